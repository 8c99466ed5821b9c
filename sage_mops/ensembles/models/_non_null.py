"""What the models away from the null case share: every law at beta = 2, and scalar laws for a lone eigenvalue."""

from collections.abc import Callable
from functools import partial

from flint import fmpq
from numpy.random import Generator

from sage_mops._interop import DoubleArray, as_fmpq
from sage_mops.ensembles.models._alternative import Alternative, as_doubles, spectrum_of
from sage_mops.ensembles.models._linear_statistic import sum_over_spectrum
from sage_mops.ensembles.models._model import Laws, Model, Setting
from sage_mops.numeric.balls import Number
from sage_mops.numeric.laws.classical import GammaRatio
from sage_mops.numeric.laws.core import Above, Distribution, Sampler, any_of, sampler_of
from sage_mops.numeric.laws.linear import ComplexAlternative
from sage_mops.numeric.laws.manova import Roots
from sage_mops.numeric.laws.mixtures import ExtremeNull, TiltedLaw, TiltWeights
from sage_mops.numeric.laws.non_null import ComplexAllAbove, ComplexEigenvalue, ComplexLevel, ComplexRows, SeriesRows
from sage_mops.numeric.laws.operations import Variable
from sage_mops.numeric.laws.weights import ABOVE, BELOW
from sage_mops.numeric.sampling import sample_manova

# Past this rank even a weak effect needs too many partitions.
MOST_TILT_RANK = 6
LARGEST_QUICK_DETERMINANT = 40


class NonNullModel(Model):
    """Its laws work in the scale ``unit``."""

    @property
    def unit(self) -> fmpq:
        return as_fmpq(self.setting.scale)

    def sample_times(self, factor: fmpq, size: int, generator: Generator) -> DoubleArray:
        raise NotImplementedError

    def sample(self, size: int, generator: Generator) -> DoubleArray:
        return self.sample_times(fmpq(1), size, generator)

    def in_no_scale(self) -> Sampler:
        return partial(self.sample_times, 1 / self.unit)

    def complex_rows(self) -> ComplexRows:
        """Return the moments at beta = 2. They may leave out eigenvalues that are 0."""
        raise NotImplementedError

    def lone_eigenvalue(self) -> GammaRatio:
        """Return the law of the nonzero eigenvalue, if there is only one."""
        raise NotImplementedError

    def extreme(self, purpose: str, side: int) -> Variable:
        """Return the law of the largest or the smallest nonzero eigenvalue, by a method for any beta."""
        raise NotImplementedError

    def laws(self) -> Laws:
        laws: Laws = {"eigenvalue": self._eigenvalue}
        if self.beta == 2:
            return laws | {"level": self._level, "all_above": self._all_above, "linear": self._linear}
        return laws | {"all_above": self._lone_above} if self.count == 1 else laws

    def _lone_above(self, purpose: str, low: fmpq) -> Variable:
        return Variable(Above(self._eigenvalue(purpose, 1).standard, low / self.unit), self.unit)

    def _eigenvalue(self, purpose: str, k: int) -> Variable:
        laws: list[Distribution] = [self.lone_eigenvalue()] if self.count == 1 else []
        if self.beta == 2:
            laws.append(ComplexEigenvalue(self.complex_rows(), k, self.in_no_scale()))
        try:
            if 1 < k < self.count:
                self.refuse(purpose)
            general = self.extreme(purpose, BELOW if k == 1 else ABOVE)
        except NotImplementedError:
            if not laws:
                raise
            return Variable(any_of(*laws), self.unit)
        if not laws:
            return general
        if general.scale == self.unit:
            # The first law bounds the tails, which large determinants would settle slowly.
            laws.insert(0 if self.count > LARGEST_QUICK_DETERMINANT else len(laws), general.standard)
        return Variable(any_of(*laws), self.unit)

    def _level(self, purpose: str) -> Variable:
        return Variable(ComplexLevel(self.complex_rows(), self.in_no_scale()), self.unit)

    def _linear(self, purpose: str, function: Callable[[DoubleArray], DoubleArray]) -> Variable:
        rows = self.complex_rows()
        if rows.zeros and rows.error_dof is not None:
            self.refuse(purpose)
        return sum_over_spectrum(self, ComplexAlternative(rows), self.unit, function)

    def _all_above(self, purpose: str, low: fmpq) -> Variable:
        return Variable(ComplexAllAbove(self.complex_rows(), low / self.unit), self.unit)


class AlternativeModel(NonNullModel):
    """A model that a list of eigenvalues sets apart from the null case."""

    def __init__(self, setting: Setting, alternative: Alternative) -> None:
        super().__init__(setting)
        self.alternative, self.feature = alternative, alternative.keyword

    def keywords(self) -> dict[str, object]:
        return {self.alternative.keyword: self.alternative.saved}

    def key(self) -> object:
        return self.alternative

    def description(self) -> str:
        return f", {self.alternative}"

    def _checked_weights(self, purpose: str, weights: TiltWeights) -> TiltWeights:
        if weights.rank > MOST_TILT_RANK:
            raise NotImplementedError(
                f"{purpose} is covered to rank {MOST_TILT_RANK}, and this alternative has rank {weights.rank}; at "
                "beta = 2 the law of each eigenvalue takes any rank"
            )
        return weights

    def _tilted_extreme(self, purpose: str, side: int, weights: TiltWeights) -> Variable:
        null, column = (
            ExtremeNull(self.rational_weight, self.count, self.beta, side),
            -1 if side == BELOW else -self.count,
        )
        draw = sampler_of(lambda spectra: spectra[:, [column]], self.in_no_scale())
        return Variable(TiltedLaw(null, self._checked_weights(purpose, weights), draw), self.unit)


class RootsModel(AlternativeModel):
    """The roots of MANOVA under an alternative."""

    covered = (
        "the extreme roots, power() and sample(); with one root, noncentrality or correlations the four test "
        "statistics; and at beta = 2 each root, the level density, linear statistics and the probability of an interval"
    )
    has_exact_moments = False

    @property
    def shapes(self) -> list[fmpq]:
        """With one root, these are the shapes of the null case's gamma variables above and below."""
        return [exponent + 1 for exponent in self.rational_weight.exponents]

    def _sample_roots(
        self, hypothesis: Callable[..., DoubleArray], values: list[Number], size: int, generator: Generator
    ) -> DoubleArray:
        n, (dof, error_dof) = int(as_fmpq(self.n)), map(float, self.dofs)
        doubles = as_doubles(values, self.alternative.keyword)
        return sample_manova(hypothesis, doubles, n, dof, error_dof, float(self.beta), size, generator)

    def _series_rows(self, values: list[Number], upper_count: int) -> ComplexRows:
        dof, error_dof = (exponent + self.count for exponent in self.rational_weight.exponents)
        return SeriesRows(spectrum_of(values), dof, error_dof, upper_count=upper_count)


class MixtureModel(RootsModel):
    """Roots whose density is the null's times a series of Jack polynomials, so that each law mixes tilts."""

    @property
    def weights(self) -> TiltWeights:
        raise NotImplementedError

    def extreme(self, purpose: str, side: int) -> Variable:
        return self._tilted_extreme(purpose, side, self.weights)

    def laws(self) -> Laws:
        return super().laws() | {"test": self._test}

    def _test(self, purpose: str, test: str) -> Variable:
        # The transform of Wilks' lambda sums over subsets, and so takes any rank.
        weights = self.weights if test == "wilks" else self._checked_weights(purpose, self.weights)
        return Roots(self.rational_weight, self.count, self.beta).tilted(test, weights, self.sample)
