"""The Laguerre weight, which the eigenvalues of a Wishart matrix follow if its covariance is a multiple of 1."""

from sage.matrix.special import identity_matrix

from sage_mops._interop import DoubleArray, Scalar, as_fmpq
from sage_mops.algebra import MOPS
from sage_mops.distributions import symbolic_ring
from sage_mops.ensembles.models._model import Laws
from sage_mops.ensembles.models._positive import PositiveModel
from sage_mops.ensembles.models._wishart_moments import WishartMoments
from sage_mops.numeric.laws.classical import largest_over_trace
from sage_mops.numeric.laws.core import sampler_of
from sage_mops.numeric.laws.manova import MellinLaw, sphericity_moments
from sage_mops.numeric.laws.operations import Variable
from sage_mops.numeric.laws.weights import ABOVE, LaguerreWeight, Weight
from sage_mops.numeric.sampling import sample_laguerre


def sphericity_statistic(spectra: DoubleArray) -> DoubleArray:
    return (spectra / spectra.mean(axis=1, keepdims=True)).prod(axis=1, keepdims=True).clip(max=1)


class LaguerreModel(PositiveModel):
    family = staticmethod(MOPS.laguerre)
    tridiagonal = staticmethod(sample_laguerre)

    def _symbolic_weight(self) -> Weight:
        ring = symbolic_ring()
        return LaguerreWeight(ring(self.weight.exponents[0]), 1 / ring(self.setting.scale))

    def matrix_moment(self, power: int, traces: list[int]) -> Scalar:
        return WishartMoments(self, identity_matrix(self.setting.field, int(as_fmpq(self.n)))).matrix_moment(
            power, traces
        )

    def laws(self) -> Laws:
        return super().laws() | {"sphericity": self._sphericity, "largest_over_trace": self._largest_over_trace}

    def _smallest(self) -> Variable:
        return Variable(self._extreme(self.rational_weight, ABOVE), self.scale)

    def _sphericity(self, purpose: str) -> Variable:
        moments = sphericity_moments(self.count, self.dofs[0], self.beta / 2)
        law = MellinLaw(moments, sampler_of(sphericity_statistic, self.in_no_scale()))
        return Variable(law, exact_moment=moments.moment)

    def _largest_over_trace(self, purpose: str) -> Variable:
        beta = self._classical_beta(purpose, "largest_eigenvalue() takes any beta")
        return largest_over_trace(self.rational_weight, self.count, beta)
