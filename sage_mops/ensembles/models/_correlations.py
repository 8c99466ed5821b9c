"""Canonical correlations between two sets of variables."""

from flint import fmpq
from numpy.random import Generator

from sage_mops._interop import DoubleArray
from sage_mops.ensembles.models._non_null import MixtureModel
from sage_mops.numeric.balls import Gaussian
from sage_mops.numeric.laws.classical import GammaRatio
from sage_mops.numeric.laws.mixtures import TiltWeights
from sage_mops.numeric.laws.non_null import ComplexRows
from sage_mops.numeric.sampling import with_correlations


class CorrelationsModel(MixtureModel):
    def sample_times(self, factor: fmpq, size: int, generator: Generator) -> DoubleArray:
        odds = [rho**2 / (Gaussian(1) - rho**2) for rho in self.alternative.values]
        return self._sample_roots(with_correlations, odds, size, generator)

    def complex_rows(self) -> ComplexRows:
        return self._series_rows([rho**2 for rho in self.alternative.padded(self.count)], upper_count=2)

    def lone_eigenvalue(self) -> GammaRatio:
        """The shape above gains a negative binomial variable, of order a + b."""
        (a, b), (rho,), one = self.shapes, self.alternative.values, Gaussian(1)
        return GammaRatio(((one / (one - rho**2), a + b), (one, -b)), b)

    @property
    def weights(self) -> TiltWeights:
        return TiltWeights.of_correlations(self.alternative.values, sum(self.dofs, fmpq(0)), self.beta)
