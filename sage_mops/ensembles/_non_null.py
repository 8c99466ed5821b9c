"""What Wishart and MANOVA share away from their null cases: the choice of method, and the refusals."""

from flint import fmpq
from numpy.random import Generator
from sage.structure.element import Element

from sage_mops._interop import DoubleArray, Scalar, as_fmpq
from sage_mops.ensembles._alternative import Alternative
from sage_mops.ensembles._placed import Placed
from sage_mops.ensembles._positive_ensemble import PositiveEnsemble
from sage_mops.numeric.laws.core import Sampler
from sage_mops.numeric.laws.mixtures import ExtremeNull, TiltedLaw, TiltWeights
from sage_mops.numeric.laws.non_null import ComplexEigenvalue, ComplexLevel, ComplexRows, complex_within
from sage_mops.numeric.laws.weights import ABOVE, BELOW

# Past this rank even a weak effect needs too many partitions.
MOST_TILT_RANK = 6
# Past this size, a mixture of rank one is quicker than determinants.
LARGEST_QUICK_DETERMINANT = 40


class NonNullEnsemble(PositiveEnsemble):
    """An ensemble that may have an ``_alternative``. Its ``_weight`` is always that of the null case."""

    _alternative: Alternative | None
    # What is covered under an alternative.
    _covered: str

    def _keywords(self) -> dict[str, object]:
        alternative = {} if self._alternative is None else {self._alternative.keyword: self._alternative.saved}
        return {**super()._keywords(), **alternative}

    def _key(self) -> tuple[object, ...]:
        return *super()._key(), self._alternative

    def _repr_(self) -> str:
        return super()._repr_() + ("" if self._alternative is None else f", {self._alternative}")

    def _check_null(self, purpose: str) -> None:
        if self._alternative is not None:
            raise NotImplementedError(
                f"{purpose} is not covered with {self._alternative.keyword}; covered are {self._covered}"
            )

    def _check_invariant(self, purpose: str) -> None:
        self._check_null(purpose)

    def _expectation(self, element: Element) -> Scalar:
        self._check_null("an exact moment")
        return super()._expectation(element)

    def _expectation_of_inverse(self, element: Element) -> Scalar:
        self._check_null("a moment of the inverse")
        return super()._expectation_of_inverse(element)

    def _moment_with_both_signs(self, powers: list[int]) -> Scalar:
        self._check_null("a moment of the inverse")
        return super()._moment_with_both_signs(powers)

    def _determinant_moment(self, n: int, power: int) -> Scalar:
        self._check_null("this moment of the determinant")
        return super()._determinant_moment(n, power)

    def _fractional_determinant_moment(self, n: int, power: Scalar) -> Scalar:
        self._check_null("this moment of the determinant")
        return super()._fractional_determinant_moment(n, power)

    def _characteristic_moment(self, power: int) -> list[Scalar]:
        self._check_null("a moment of the characteristic polynomial")
        return super()._characteristic_moment(power)

    def _normalizing_constant(self, n: int) -> Scalar:
        self._check_null("the joint density")
        return super()._normalizing_constant(n)

    def _log_density(self, rows: DoubleArray, beta: fmpq) -> DoubleArray:
        self._check_null("the joint density")
        return super()._log_density(rows, beta)

    def _is_by_determinants(self, purpose: str) -> bool:
        return self._numerical(purpose)[1] == 2 and self._alternative is not None

    def _complex_rows(self) -> ComplexRows:
        """Return the moments at beta = 2. They may leave out eigenvalues that are 0."""
        raise NotImplementedError

    def _tilt_weights(self) -> TiltWeights:
        """Return the weights with which the alternative mixes the tilts of any null law."""
        raise NotImplementedError

    def _unit(self) -> fmpq:
        """Return the scale in which the non-null laws work."""
        return as_fmpq(self._scale)

    def _sample_in_units(self, size: int, generator: Generator) -> DoubleArray:
        raise NotImplementedError

    def _draw_in_units(self, k: int) -> Sampler:
        return lambda size, generator: self._sample_in_units(size, generator)[:, [-k]]

    def _by_determinants(self, k: int) -> Placed:
        return Placed(ComplexEigenvalue(self._complex_rows(), k, self._sample_in_units), self._unit())

    def _at_any_beta(self, side: int, purpose: str) -> Placed:
        n, beta = self._numerical(purpose)
        weights = self._tilt_weights()
        if weights.rank > MOST_TILT_RANK:
            raise NotImplementedError(
                f"{purpose} is covered to rank {MOST_TILT_RANK}, or at any rank for beta = 2, and this alternative "
                f"has rank {weights.rank}; sample() takes any rank"
            )
        null = ExtremeNull(self._weight.with_parameters(as_fmpq), self._integer_rank(), beta, side)
        return Placed(TiltedLaw(null, weights, self._draw_in_units(1 if side == BELOW else n)), self._unit())

    def _non_null_extreme(self, side: int, purpose: str) -> Placed | None:
        """Return the law of an extreme eigenvalue, or ``None`` to leave it to the methods of the null case."""
        (size, _), alternative = self._numerical(purpose), self._alternative
        is_large_spike = alternative is not None and alternative.rank == 1 and self._rank > LARGEST_QUICK_DETERMINANT
        if self._is_by_determinants(purpose) and not is_large_spike:
            return self._by_determinants(1 if side == BELOW else size)
        return None if alternative is None else self._at_any_beta(side, purpose)

    def _largest(self) -> Placed:
        return self._non_null_extreme(BELOW, "the law of the largest eigenvalue") or super()._largest()

    def _smallest(self) -> Placed:
        return self._non_null_extreme(ABOVE, "the law of the smallest eigenvalue") or super()._smallest()

    def _ranked(self, k: int) -> Placed:
        if not self._is_by_determinants("the law of this eigenvalue"):
            return super()._ranked(k)
        if k > self._rank:
            self._check_full_rank("a density of this eigenvalue")
        return self._by_determinants(k)

    def _level(self) -> Placed:
        if not self._is_by_determinants("the level density"):
            return super()._level()
        return Placed(ComplexLevel(self._complex_rows(), self._sample_in_units), self._unit())

    def _within(self, low: fmpq | None, high: fmpq | None) -> float:
        if not self._is_by_determinants("the probability of an interval"):
            return super()._within(low, high)
        if self._rank != self._n and low is not None and low > 0:
            return 0.0
        return complex_within(self._complex_rows(), *(None if x is None else x / self._unit() for x in (low, high)))
