"""What a model may supply. What it lacks is refused here."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from math import prod
from typing import NoReturn

from flint import fmpq
from numpy.random import Generator
from sage.structure.element import Element

from sage_mops._interop import DoubleArray, Ring, Scalar, as_fmpq, rational_value
from sage_mops._support import Shape, check_size, lazy, subpartitions
from sage_mops.algebra import MOPS
from sage_mops.numeric.laws.core import Sampler
from sage_mops.numeric.laws.operations import Variable
from sage_mops.numeric.laws.weights import Weight
from sage_mops.numeric.orthogonal import Family

# A model's laws by name. Each takes the arguments that the ensemble's method does.
Laws = dict[str, Callable[..., Variable]]


@dataclass(frozen=True, eq=False)
class Setting:
    """
    The null case of an ensemble: ``rank`` of its n eigenvalues are ``scale`` times those with ``weight``, the rest 0.

    ``dofs`` are those of its Wishart matrices. ``nonzero_part`` returns the null ensemble of the nonzero eigenvalues.
    """

    field: Ring
    is_symbolic: bool
    n: Scalar
    alpha: Scalar
    weight: Weight
    rank: Scalar
    scale: Scalar
    dofs: tuple[Scalar, ...]
    nonzero_part: Callable[[], object]


class Model:
    """A way to draw the matrices of an ensemble. The ensemble checks that a numerical result has no symbol."""

    # What sets the model apart from the null case, and what is then covered.
    feature = covered = ""
    has_exact_moments = True

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.n, self.rank, self.alpha, self.weight = setting.n, setting.rank, setting.alpha, setting.weight

    @property
    def beta(self) -> fmpq:
        return as_fmpq(2 / self.alpha)

    @property
    def count(self) -> int:
        """The number of nonzero eigenvalues."""
        return int(as_fmpq(self.rank))

    @property
    def dofs(self) -> list[fmpq]:
        return list(map(as_fmpq, self.setting.dofs))

    @lazy
    def rational_weight(self) -> Weight:
        return self.weight.with_parameters(as_fmpq)

    def algebra(self) -> MOPS:
        return MOPS(self.setting.field, alpha=self.alpha, n=self.n)

    def keywords(self) -> dict[str, object]:
        """Return the arguments of the ensemble that chose this model."""
        return {}

    def key(self) -> object:
        """Return what tells this model from another in the same setting."""
        return None

    def description(self) -> str:
        """Return what the name of the ensemble gains."""
        return ""

    def nonzero_part(self) -> str:
        return f"{self.setting.nonzero_part()}{self.description()}"

    def check_full_rank(self, purpose: str) -> None:
        if self.rank != self.n:
            raise ValueError(
                f"{purpose} does not exist, since this matrix has rank {self.rank} and size {self.n}; "
                f"its nonzero eigenvalues are those of the {self.nonzero_part()}"
            )

    def refuse(self, purpose: str) -> NoReturn:
        raise NotImplementedError(f"{purpose} is not covered with {self.feature}; covered are {self.covered}")

    def sample(self, size: int, generator: Generator) -> DoubleArray:
        raise NotImplementedError

    def in_no_scale(self) -> Sampler:
        """Return a sampler for the statistics that are free of the scale, which might overflow."""
        raise NotImplementedError

    def laws(self) -> Laws:
        raise NotImplementedError

    def law(self, name: str, purpose: str, *arguments: object) -> Variable:
        """Return a law, or raise ``NotImplementedError`` with the reason. A builder takes ``purpose`` first."""
        return self.laws().get(name, lambda *_: self.refuse(purpose))(purpose, *arguments)

    def expectation(self, element: Element) -> Scalar:
        self.refuse("an exact moment")

    def expectation_of_inverse(self, element: Element) -> Scalar:
        self.refuse("a moment of the inverse")

    def moment_with_both_signs(self, powers: list[int]) -> Scalar:
        self.refuse("a moment of the inverse")

    def determinant_moment(self, n: int, power: int) -> Scalar:
        self.refuse("this moment of the determinant")

    def fractional_determinant_moment(self, n: int, power: Scalar) -> Scalar:
        self.refuse("this moment of the determinant")

    def characteristic_moment(self, n: int, power: int) -> list[Scalar]:
        """Return the coefficients, from the constant one up."""
        if not self.has_exact_moments:
            self.refuse("a moment of the characteristic polynomial")
        # det(1 - X/x)^k is the terminating series 1F0(-k; X/x).
        algebra = self.algebra()
        check_size(200 * math.comb(n + power, n) ** 2, "this moment of the characteristic polynomial")
        layers: list[dict[Shape, Scalar]] = [{} for _ in range(n * power + 1)]
        for shape in subpartitions((power,) * n if power else ()):
            layers[sum(shape)][shape] = algebra.pochhammer(-power, shape) / math.factorial(sum(shape))
        return [self.expectation(algebra.C()._from_any_shapes(layer)) for layer in reversed(layers)]

    def matrix_moment(self, power: int, traces: list[int]) -> Scalar:
        """Return the mean of a nonzero power of the matrix, times the traces of other nonzero powers."""
        self.refuse("a matrix moment")

    def orthogonal_family(self, purpose: str) -> Family:
        """Return the classical ensemble of which the nonzero eigenvalues are ``setting.scale`` times a sample."""
        self.refuse(purpose)

    def normalizing_constant(self, n: int) -> Scalar:
        self.refuse("the joint density")

    def unnormalized_density(self, symbols: list[Scalar]) -> Scalar:
        self.refuse("a closed form of the joint density")

    def log_density(self, rows: DoubleArray) -> DoubleArray:
        self.refuse("the joint density")


def rescaled(element: Element, algebra: MOPS, scale: Scalar) -> Element:
    """Return a homogeneous basis's element at scale * x, in ``algebra``. Variables it lacks are 0."""
    basis = element.parent()._in_algebra(algebra)
    terms = {shape: c * scale ** sum(shape) for shape, c in element._vector().items()}
    rows = rational_value(algebra.n())
    if basis is algebra.p() and rows is not None and any(len(shape) > rows for shape in terms):
        return basis.sum_of_terms(terms.items())
    return basis._from_any_shapes(terms)


def rising(base: Scalar, count: int) -> Scalar:
    """Return Gamma(base + count) / Gamma(base)."""
    factors = prod((base + k for k in range(min(count, 0), max(count, 0))), start=base.parent().one())
    return factors if count >= 0 else 1 / factors
