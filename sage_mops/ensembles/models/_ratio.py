"""Two samples whose covariances differ."""

from flint import fmpq
from numpy.random import Generator

from sage_mops._interop import DoubleArray, as_fmpq
from sage_mops.ensembles.models._alternative import spectrum_of
from sage_mops.ensembles.models._non_null import RootsModel
from sage_mops.numeric.balls import Gaussian, Number
from sage_mops.numeric.laws.classical import GammaRatio
from sage_mops.numeric.laws.core import sampler_of
from sage_mops.numeric.laws.non_null import ComplexRows, ScaledRows, TwoSampleRoot
from sage_mops.numeric.laws.operations import Variable
from sage_mops.numeric.laws.weights import BELOW
from sage_mops.numeric.sampling import with_covariance


class RatioModel(RootsModel):
    @property
    def _ratios(self) -> list[Number]:
        return self.alternative.padded(int(as_fmpq(self.n)))

    def nonzero_part(self) -> str:
        return "same matrix on the range of H"

    def sample_times(self, factor: fmpq, size: int, generator: Generator) -> DoubleArray:
        return self._sample_roots(with_covariance, self._ratios, size, generator)

    def complex_rows(self) -> ComplexRows:
        return ScaledRows(spectrum_of(self._ratios), *self.dofs)

    def lone_eigenvalue(self) -> GammaRatio:
        shape = self.beta / 2 * self.dofs[0]
        return GammaRatio(tuple((ratio, shape * count) for ratio, count in spectrum_of(self._ratios)), self.shapes[1])

    def extreme(self, purpose: str, side: int) -> Variable:
        # The weights of a mixture would fall slowly, or not at all, and 2F1 is quicker at every rank.
        ratios, (dof, error_dof) = spectrum_of(self._ratios), self.dofs
        if side == BELOW:
            return Variable(TwoSampleRoot(ratios, dof, error_dof, self.beta, self.sample))
        if self.rank != self.n:
            self.refuse(purpose)
        # Exchanging the two samples takes each root from 1.
        inverses = tuple((Gaussian(1) / ratio, count) for ratio, count in ratios)
        draw = sampler_of(lambda roots: 1 - roots[:, :1], self.sample)
        return Variable(TwoSampleRoot(inverses, error_dof, dof, self.beta, draw), scale=fmpq(-1), shift=fmpq(1))
