"""
The Hermite, Laguerre and Jacobi polynomials.

Each family's operator is a diagonal part less a part that removes boxes, so its eigenfunctions come
from one descent through the subpartitions.
"""

from collections.abc import Iterator
from itertools import combinations
from math import factorial

from sage_mops._support import Shape, progress, subpartitions
from sage_mops.exact._bases import Basis
from sage_mops.exact._operators import (
    Operator,
    diagonal,
    laguerre_lowering,
    laplacian,
    lowering_weights,
    pochhammer_start,
)
from sage_mops.exact._parameters import BoxWeights, JackParameters, Table, Vector, by_degree, rho_form, scaled
from sage_mops.exact._sizes import check_subpartitions
from sage_mops.exact._young_lattice import additions, terms_above, terms_below
from sage_mops.exact.arithmetic import Factored


class Family(Basis):
    """Orthogonal polynomials with leading term ``sign^k C``. Subclasses give those with leading term J."""

    sign = -1
    exponents: tuple[Factored, ...] = ()

    def monic_to_jacks(self, vector: Vector) -> Vector:
        raise NotImplementedError

    def jacks_to_monic(self, vector: Vector) -> Vector:
        raise NotImplementedError

    def eigenvalue(self, shape: Shape) -> Factored:
        raise NotImplementedError

    def lowering(self) -> Operator:
        raise NotImplementedError

    def operator_terms(self) -> dict[str, Factored]:
        """Return the operator as a combination of the named ones."""
        raise NotImplementedError

    def kadell_weights(self, is_inverse: bool) -> BoxWeights:
        """Return the factors, by box, of E[J]/J(1, ..., 1), or of that for the inverse of the matrix."""
        raise NotImplementedError(f"the {type(self).__name__} weight has no product formula for these means")

    def operator(self, jacks: Vector) -> Vector:
        return self.parameters.total([diagonal(self.eigenvalue)(jacks), self.lowering()(jacks)])

    def squared_norm(self, shape: Shape) -> Factored:
        raise NotImplementedError

    def _norm_by_boxes(self, shape: Shape) -> Factored:
        """Return the part of the squared norm that the three families share."""
        parameters = self.parameters
        norm = parameters.over_boxes(shape, parameters.identity_weights()) * parameters.over_j("C", shape)
        for exponent in self.exponents:
            norm *= parameters.over_boxes(shape, parameters.plus_content(pochhammer_start(parameters, exponent)))
        return norm * factorial(sum(shape))

    def _leading(self, shape: Shape) -> Factored:
        return self.parameters.over_j("C", shape) * self.sign ** sum(shape)

    def _check_size(self, vector: Vector) -> None:
        if vector:
            job = f"the {type(self).__name__} expansion"
            check_subpartitions(self.parameters, max(vector, key=sum), job, self.parameters.n, *self.exponents)

    def to_jacks(self, vector: Vector) -> Vector:
        self._check_size(vector)
        return self.monic_to_jacks({shape: value * self._leading(shape) for shape, value in vector.items()})

    def from_jacks(self, vector: Vector) -> Vector:
        self._check_size(vector)
        return {shape: value / self._leading(shape) for shape, value in self.jacks_to_monic(vector).items()}


class _Exponential(Family):
    """A family that is exp(-lowering/step) of the Jack polynomials; lowering removes ``step`` boxes."""

    step: int

    def eigenvalue(self, shape: Shape) -> Factored:
        return self.parameters.field.constant(-sum(shape))

    def squared_norm(self, shape: Shape) -> Factored:
        return self._norm_by_boxes(shape)

    def series(self, size: int, component: Vector, sign: int) -> Iterator[Vector]:
        """Yield the terms of exp(sign * lowering/step) on a homogeneous vector."""
        lowering, one = self.lowering(), self.parameters.field.one
        yield component
        for removed in progress(range(self.step, size + 1, self.step), type(self).__name__):
            component = lowering(scaled(component, one / (sign * removed)))
            yield component

    def _exponential(self, vector: Vector, sign: int) -> Vector:
        components = progress(by_degree(vector).items(), "degrees")
        return self.parameters.total(term for item in components for term in self.series(*item, sign))

    def monic_to_jacks(self, vector: Vector) -> Vector:
        return self._exponential(vector, -1)

    def jacks_to_monic(self, vector: Vector) -> Vector:
        return self._exponential(vector, 1)


class Hermite(_Exponential):
    sign, step = 1, 2

    def lowering(self) -> Operator:
        return laplacian(self.parameters)

    def operator_terms(self) -> dict[str, Factored]:
        one = self.parameters.field.one
        return {"delta**": one, "E": -one}


class Laguerre(_Exponential):
    step = 1

    def __init__(self, parameters: JackParameters, gamma: Factored) -> None:
        super().__init__(parameters)
        self.exponents = (gamma,)

    def lowering(self) -> Operator:
        return laguerre_lowering(self.parameters, self.exponents[0])

    def operator_terms(self) -> dict[str, Factored]:
        one = self.parameters.field.one
        return {"delta*": one, "epsilon": self.exponents[0] + 1, "E": -one}

    def kadell_weights(self, is_inverse: bool) -> BoxWeights:
        parameters, [gamma] = self.parameters, self.exponents
        if not is_inverse:
            return parameters.plus_content(pochhammer_start(parameters, gamma))
        below = parameters.plus_content(-gamma)
        return Table(lambda box: -parameters.field.one / below[box])


class Jacobi(Family):
    """
    The divisors here can vanish at special parameters. So that this always raises
    ``ZeroDivisionError``, zero coefficients stay in the descents.
    """

    def __init__(self, parameters: JackParameters, g1: Factored, g2: Factored) -> None:
        super().__init__(parameters)
        self.exponents = (g1, g2)
        self.total_start = pochhammer_start(parameters, g1) + pochhammer_start(parameters, g2)
        self._weights = lowering_weights(parameters, g1)
        self._forms: dict[Shape, tuple[int, int, int]] = Table(lambda shape: (sum(shape), *rho_form(shape)))
        self._gaps = Table(self._gap_of_form)

    def _gap_of_form(self, form: tuple[int, int, int]) -> Factored:
        size, a, b = form
        rho = self.parameters.linear[a, b] * 2 / self.parameters.alpha
        return (self.total_start * size + rho).split()

    def _gap(self, upper: Shape, lower: Shape) -> Factored:
        (k, a, b), (s, c, d) = self._forms[upper], self._forms[lower]
        return self._gaps[k - s, a - c, b - d]

    def eigenvalue(self, shape: Shape) -> Factored:
        return self._gap(shape, ())

    def lowering(self) -> Operator:
        lowering = laguerre_lowering(self.parameters, self.exponents[0])
        return lambda vector: scaled(lowering(vector), -1)

    def operator_terms(self) -> dict[str, Factored]:
        one, (g1, g2) = self.parameters.field.one, self.exponents
        return {"D*": one, "E": g1 + g2 + 2, "delta*": -one, "epsilon": -g1 - 1}

    def kadell_weights(self, is_inverse: bool) -> BoxWeights:
        parameters, (g1, g2) = self.parameters, self.exponents
        # For the inverse, the partition is turned round and negated.
        start = pochhammer_start(parameters, g1)
        above, below = map(parameters.plus_content, (-start - g2, -g1) if is_inverse else (start, self.total_start))
        return Table(lambda box: above[box] / below[box])

    def _polynomial(self, top: Shape, coefficient: Factored) -> Vector:
        field = self.parameters.field
        level = {top: field.one}
        result = dict(level)
        for _ in progress(range(sum(top)), "Jacobi"):
            terms = terms_below(self.parameters, level, self._weights)
            level = {s: (field.sum(values) / -self._gap(top, s)).reduced() for s, values in terms.items()}
            result |= level
        return scaled(result, coefficient)

    def monic_to_jacks(self, vector: Vector) -> Vector:
        return self.parameters.total(self._polynomial(*term) for term in progress(vector.items(), "polynomials"))

    def jacks_to_monic(self, vector: Vector) -> Vector:
        """Pair with the eigenvectors of the transposed operator, each found by an ascent."""
        field = self.parameters.field
        region: set[Shape] = set()
        for shape in sorted(vector, key=sum, reverse=True):
            if shape not in region:
                region.update(subpartitions(shape))
        result = {}
        for bottom in progress(region, "Jacobi"):
            level, paired = {bottom: field.one}, []
            while level:
                paired += [value * vector[shape] for shape, value in level.items() if shape in vector]
                terms = terms_above(self.parameters, level, additions(level, region.__contains__), self._weights)
                level = {s: (field.sum(values) / self._gap(s, bottom)).reduced() for s, values in terms.items()}
            if total := field.sum(paired):
                result[bottom] = total
        return result

    def squared_norm(self, shape: Shape) -> Factored:
        """Use Heckman and Opdam's product over roots, with the empty rows telescoped so that n may be symbolic."""
        field, length = self.parameters.field, len(shape)
        theta = field.one / self.parameters.alpha

        def rising(multiple: Factored | int, shift: int, count: int) -> list[Factored]:
            return [(self.total_start - theta * multiple + (shift + t)).split() for t in range(count)]

        above, below = [], []
        for i, part in enumerate(shape):
            above += rising(i + length - 1, -1, part) + rising(self.parameters.n + i, 0, part)
            below += rising(i + length, 0, part) + rising(2 * i, -1, 2 * part) + rising(2 * i, 0, 2 * part)
        for (i, first), (j, second) in combinations(enumerate(shape), 2):
            above += rising(i + j - 1, -1, first + second) + rising(i + j + 1, 0, first + second)
            below += rising(i + j, -1, first + second) + rising(i + j, 0, first + second)
        return field.product(above, below) * self._norm_by_boxes(shape)
