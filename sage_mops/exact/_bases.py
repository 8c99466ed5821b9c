"""The homogeneous bases as maps on coefficients, and the route between any two bases."""

from functools import partial

from sage_mops._support import Shape, centralizer_size, progress
from sage_mops.exact._classical import (
    monomials_to_power_sums,
    multiply_monomials,
    multiply_power_sums,
    power_sums_to_monomials,
)
from sage_mops.exact._into_jacks import into_jacks
from sage_mops.exact._into_schurs import into_schurs, suits_schurs
from sage_mops.exact._jack import jacks_to_monomials, jacks_to_power_sums
from sage_mops.exact._pairings import by_pairings
from sage_mops.exact._parameters import JackParameters, Table, Vector, by_degree
from sage_mops.exact._products import multiply_jacks, multiply_schurs, suits_tableaux
from sage_mops.exact.arithmetic import Factored


class Basis:
    """A basis, known by its maps to and from J."""

    def __init__(self, parameters: JackParameters) -> None:
        self.parameters = parameters

    def to_jacks(self, vector: Vector) -> Vector:
        raise NotImplementedError

    def from_jacks(self, vector: Vector) -> Vector:
        raise NotImplementedError

    def to_monomials(self, vector: Vector) -> Vector:
        return jacks_to_monomials(self.parameters, self.to_jacks(vector))

    def to_power_sums(self, vector: Vector) -> Vector:
        return jacks_to_power_sums(self.parameters, self.to_jacks(vector))

    def take(self, source: "Basis", vector: Vector) -> Vector:
        """Rewrite in this basis a vector of ``source``, as the last step of a computation."""
        return self.from_jacks(source.to_jacks(vector))

    def multiply(self, left: Vector, right: Vector) -> Vector:
        return self.from_jacks(multiply_jacks(self.parameters, self.to_jacks(left), self.to_jacks(right)))

    def at_identity(self, vector: Vector) -> Factored:
        parameters, weights = self.parameters, self.parameters.identity_weights()
        return parameters.field.sum([c * parameters.over_boxes(s, weights) for s, c in self.to_jacks(vector).items()])


class Classical(Basis):
    """A basis that does not depend on alpha."""

    def at_identity(self, vector: Vector) -> Factored:
        n = self.parameters.n
        return self.parameters.field.sum([c * n ** len(s) for s, c in self.to_power_sums(vector).items()])


class Monomials(Classical):
    def to_jacks(self, vector: Vector) -> Vector:
        return into_jacks(self.parameters, vector, are_power_sums=False)

    def from_jacks(self, vector: Vector) -> Vector:
        return jacks_to_monomials(self.parameters, vector)

    def to_monomials(self, vector: Vector) -> Vector:
        return vector

    def to_power_sums(self, vector: Vector) -> Vector:
        return monomials_to_power_sums(self.parameters, vector)

    def take(self, source: Basis, vector: Vector) -> Vector:
        if isinstance(source, (Classical, ThroughPowerSums)):
            return source.to_monomials(vector)
        return jacks_to_monomials(self.parameters, source.to_jacks(vector), final=True)

    def multiply(self, left: Vector, right: Vector) -> Vector:
        return multiply_monomials(self.parameters, left, right)


class PowerSums(Classical):
    def to_jacks(self, vector: Vector) -> Vector:
        return into_jacks(self.parameters, vector, are_power_sums=True)

    def from_jacks(self, vector: Vector) -> Vector:
        return jacks_to_power_sums(self.parameters, vector)

    def to_monomials(self, vector: Vector) -> Vector:
        return power_sums_to_monomials(self.parameters, vector)

    def to_power_sums(self, vector: Vector) -> Vector:
        return vector

    def take(self, source: Basis, vector: Vector) -> Vector:
        if isinstance(source, (Classical, ThroughPowerSums)):
            return source.to_power_sums(vector)
        return jacks_to_power_sums(self.parameters, source.to_jacks(vector), final=True)

    def multiply(self, left: Vector, right: Vector) -> Vector:
        return multiply_power_sums(self.parameters, left, right)


class Jacks(Basis):
    """The Jack polynomials C, J, P or Q, or with ``dual`` their dual basis under the Jack scalar product."""

    def __init__(self, parameters: JackParameters, normalization: str, dual: bool = False) -> None:
        super().__init__(parameters)
        self._normalization = normalization
        own, other = parameters.over_j, parameters.dual_over_j
        if dual:
            own, other = other, own
        self.over_j = partial(own, normalization)
        self._duals: dict[Shape, Factored] = Table(partial(other, normalization))
        self.dual_over_j = self._duals.__getitem__

    def to_jacks(self, vector: Vector) -> Vector:
        return {shape: value * self.over_j(shape) for shape, value in vector.items()}

    def from_jacks(self, vector: Vector) -> Vector:
        return {shape: value / self.over_j(shape) for shape, value in vector.items()}

    def take(self, source: Basis, vector: Vector) -> Vector:
        if not isinstance(source, Classical):
            return super().take(source, vector)
        result: Vector = {}
        for component in by_degree(vector).values():
            if isinstance(source, Monomials) and suits_schurs(self.parameters, component):
                result |= self._from_schurs(into_schurs(self.parameters, component))
                continue
            found = by_pairings(self.parameters, component, isinstance(source, PowerSums), self.dual_over_j)
            result |= super().take(source, component) if found is None else found
        return result

    def _from_schurs(self, vector: Vector) -> Vector:
        if self._normalization in ("P", "Q"):
            return vector
        return self.from_jacks(Jacks(self.parameters, "P").to_jacks(vector))

    def multiply(self, left: Vector, right: Vector) -> Vector:
        if self._normalization in ("P", "Q") and suits_tableaux(self.parameters, left, right):
            return multiply_schurs(self.parameters, left, right)
        return super().multiply(left, right)


class ThroughPowerSums(Basis):
    """A basis that is known by its maps to and from the power sums."""

    def from_power_sums(self, vector: Vector) -> Vector:
        raise NotImplementedError

    def to_jacks(self, vector: Vector) -> Vector:
        return into_jacks(self.parameters, self.to_power_sums(vector), are_power_sums=True)

    def from_jacks(self, vector: Vector) -> Vector:
        return self.from_power_sums(jacks_to_power_sums(self.parameters, vector))

    def to_monomials(self, vector: Vector) -> Vector:
        return power_sums_to_monomials(self.parameters, self.to_power_sums(vector))

    def take(self, source: Basis, vector: Vector) -> Vector:
        return self.from_power_sums(source.to_power_sums(vector))


class HallDuals(ThroughPowerSums):
    """The dual of a Jack basis under Hall's product: the image of its Jack dual under p_r -> alpha p_r."""

    def __init__(self, parameters: JackParameters, normalization: str) -> None:
        super().__init__(parameters)
        self._jacks = Jacks(parameters, normalization, dual=True)

    def _twisted(self, power_sums: Vector, sign: int) -> Vector:
        return {shape: value * self.parameters.alpha ** (sign * len(shape)) for shape, value in power_sums.items()}

    def to_power_sums(self, vector: Vector) -> Vector:
        return self._twisted(self._jacks.to_power_sums(vector), 1)

    def from_power_sums(self, vector: Vector) -> Vector:
        return self._jacks.take(PowerSums(self.parameters), self._twisted(vector, -1))

    def multiply(self, left: Vector, right: Vector) -> Vector:
        return self._jacks.multiply(left, right)


def transition(source: Basis, target: Basis, shapes: list[Shape]) -> dict[tuple[int, int], Factored]:
    """Return the nonzero entries of the matrix whose rows are the elements of ``source`` in ``target``."""
    parameters = source.parameters
    parameters.is_whole_degree = True
    columns = {shape: column for column, shape in enumerate(shapes)}
    entries = {}
    for row, shape in enumerate(progress(shapes, "rows")):
        for index, value in target.take(source, {shape: parameters.field.one}).items():
            if index in columns:
                entries[row, columns[index]] = value
    return entries


def scalar_product(first: Basis, left: Vector, second: Basis, right: Vector) -> Factored:
    """Return the Jack scalar product. With an integer n it is the one that keeps the norms of the J."""
    parameters = first.parameters
    degrees = set(map(sum, left)) | set(map(sum, right))
    stable = all(parameters.most_rows(degree) == degree for degree in degrees)
    if stable and (isinstance(first, Classical) or isinstance(second, Classical)):
        left, right = first.to_power_sums(left), second.to_power_sums(right)
        norms = {s: parameters.alpha ** len(s) * centralizer_size(s) for s in left.keys() & right.keys()}
    else:
        left, right = first.to_jacks(left), second.to_jacks(right)
        norms = {s: parameters.jack_norm(s) for s in left.keys() & right.keys()}
    return parameters.field.sum([left[shape] * right[shape] * norm for shape, norm in norms.items()])
