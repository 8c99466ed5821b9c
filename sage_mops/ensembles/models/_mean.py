"""A mean in a Wishart matrix, or in the hypothesis of MANOVA."""

from math import prod

from flint import fmpq
from numpy.random import Generator
from sage.structure.element import Element

from sage_mops._interop import DoubleArray, Scalar, as_fmpq, as_rational, in_field
from sage_mops.algebra import MOPS
from sage_mops.ensembles.models._alternative import MEAN, as_doubles, spectrum_of
from sage_mops.ensembles.models._model import rescaled
from sage_mops.ensembles.models._non_null import AlternativeModel, MixtureModel
from sage_mops.numeric.balls import Gaussian, nearest_float
from sage_mops.numeric.laws.classical import GammaRatio
from sage_mops.numeric.laws.mixtures import TiltWeights
from sage_mops.numeric.laws.non_null import ComplexRows, SeriesRows
from sage_mops.numeric.laws.operations import Variable
from sage_mops.numeric.sampling import sample_noncentral_wishart, with_mean


class WishartMeanModel(AlternativeModel):
    covered = (
        "the extreme eigenvalues, polynomial moments of the eigenvalues and sample(), and at beta = 2 each "
        "eigenvalue, the level density, linear statistics and the probability of an interval"
    )

    def expectation(self, element: Element) -> Scalar:
        """The mean of C_kappa(h W) is the Laguerre polynomial at -h times the noncentrality, with h = beta/2."""
        field, power_sums = (
            element.base_ring(),
            self.alternative.power_sums(max(map(sum, element._vector()), default=0)),
        )
        algebra, alpha = MOPS(field, alpha=self.alpha, n=self.rank), in_field(field, self.alpha, "alpha")
        jacks = algebra.C()(rescaled(element, algebra, in_field(field, self.setting.scale, "the scale")))._vector()
        terms = algebra.p()(algebra.laguerre(*self.weight.exponents)._from_any_shapes(jacks))._vector()
        traces = [as_rational(total) / (-alpha) ** k for k, total in enumerate(power_sums)]
        return sum((c * prod(traces[k] for k in shape) for shape, c in terms.items()), field.zero())

    def determinant_moment(self, n: int, power: int) -> Scalar:
        if power < 0:
            return super().determinant_moment(n, power)
        return self.expectation(self.algebra().P()[[power] * n if power else []])

    def sample_times(self, factor: fmpq, size: int, generator: Generator) -> DoubleArray:
        omegas, n = as_doubles(list(self.alternative.values), MEAN), int(as_fmpq(self.n))
        spectra = sample_noncentral_wishart(omegas, n, float(self.dofs[0]), float(self.beta), size, generator)
        return spectra * nearest_float(factor * self.unit * self.beta / 2)

    def complex_rows(self) -> ComplexRows:
        spectrum = spectrum_of(self.alternative.padded(self.count))
        return SeriesRows(spectrum, self.rational_weight.exponents[0] + self.count, None, upper_count=0)

    def lone_eigenvalue(self) -> GammaRatio:
        terms = ((Gaussian(1), self.rational_weight.exponents[0] + 1),)
        return GammaRatio(terms, None, self.alternative.values[0] * (self.beta / 2))

    def extreme(self, purpose: str, side: int) -> Variable:
        return self._tilted_extreme(purpose, side, TiltWeights.of_mean(self.alternative.values, self.beta))


class ManovaMeanModel(MixtureModel):
    @property
    def weights(self) -> TiltWeights:
        return TiltWeights.of_mean(self.alternative.values, self.beta)

    def sample_times(self, factor: fmpq, size: int, generator: Generator) -> DoubleArray:
        return self._sample_roots(with_mean, list(self.alternative.values), size, generator)

    def complex_rows(self) -> ComplexRows:
        return self._series_rows(self.alternative.padded(self.count), upper_count=1)

    def lone_eigenvalue(self) -> GammaRatio:
        a, b = self.shapes
        return GammaRatio(((Gaussian(1), a),), b, self.weights.values[0])
