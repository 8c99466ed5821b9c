"""A Wishart matrix whose covariance is no multiple of the identity."""

from functools import partial

import numpy
from flint import fmpq
from numpy.random import Generator
from sage.structure.element import Element, Matrix

from sage_mops._interop import DoubleArray, Scalar, flattened
from sage_mops._support import lazy
from sage_mops.distributions import symbolic_ring
from sage_mops.ensembles.models._covariance_matrix import NumericalCovariance
from sage_mops.ensembles.models._laguerre import LaguerreModel
from sage_mops.ensembles.models._model import Setting
from sage_mops.ensembles.models._non_null import NonNullModel
from sage_mops.ensembles.models._wishart_density import log_joint_density
from sage_mops.ensembles.models._wishart_moments import WishartMoments
from sage_mops.numeric.balls import nearest_float
from sage_mops.numeric.laws.classical import GammaRatio
from sage_mops.numeric.laws.non_null import (
    ComplexRows,
    CorrelatedLargestEigenvalue,
    CorrelatedSmallestEigenvalue,
    ScaledRows,
)
from sage_mops.numeric.laws.operations import Variable
from sage_mops.numeric.laws.weights import BELOW
from sage_mops.numeric.sampling import sample_wishart


class CovarianceModel(NonNullModel):
    feature = "a covariance that is not a multiple of the identity"
    covered = (
        "moments, the extreme eigenvalues, joint_pdf() and sample(), and at beta = 2 each eigenvalue, the level "
        "density, linear statistics and the probability of an interval"
    )

    def __init__(self, setting: Setting, matrix: Matrix) -> None:
        super().__init__(setting)
        self._matrix, self._null = matrix, LaguerreModel(setting)
        self._moments = WishartMoments(self._null, matrix)

    @lazy
    def _covariance(self) -> NumericalCovariance:
        return NumericalCovariance(self._matrix)

    @property
    def unit(self) -> fmpq:
        return super().unit * self._covariance.unit

    def keywords(self) -> dict[str, object]:
        return {"covariance": self.key()}

    def key(self) -> object:
        return list(map(list, self._matrix.rows()))

    def description(self) -> str:
        return " and a general covariance"

    def nonzero_part(self) -> str:
        return "matrix X X*, whose rows are correlated"

    def expectation(self, element: Element) -> Scalar:
        return self._moments.expectation(element)

    def expectation_of_inverse(self, element: Element) -> Scalar:
        return self._moments.expectation_of_inverse(element)

    def moment_with_both_signs(self, powers: list[int]) -> Scalar:
        return self._moments.moment_with_both_signs(powers)

    def matrix_moment(self, power: int, traces: list[int]) -> Matrix:
        return self._moments.matrix_moment(power, traces)

    def determinant_moment(self, n: int, power: int) -> Scalar:
        return self._null.determinant_moment(n, power) * self._moments.determinant() ** power

    def _determinant_power(self, power: Scalar) -> Scalar:
        return symbolic_ring()(self._moments.determinant()) ** symbolic_ring()(power)

    def fractional_determinant_moment(self, n: int, power: Scalar) -> Scalar:
        self.check_full_rank("a fractional moment of the determinant")
        return self._null.fractional_determinant_moment(n, power) * self._determinant_power(flattened(power))

    def normalizing_constant(self, n: int) -> Scalar:
        self.check_full_rank("the joint density")
        return self._null.normalizing_constant(n) * self._determinant_power(self.setting.dofs[0] / self.alpha)

    def log_density(self, rows: DoubleArray) -> DoubleArray:
        self.check_full_rank("the joint density")
        gamma = self.rational_weight.exponents[0]
        return numpy.array([log_joint_density(self._covariance, gamma, self.beta, row) for row in rows.tolist()])

    def sample_times(self, factor: fmpq, size: int, generator: Generator) -> DoubleArray:
        spectra = sample_wishart(self._covariance.variances, float(self.dofs[0]), float(self.beta), size, generator)
        return spectra * nearest_float(factor * self._covariance.unit / self._covariance.headroom)

    def complex_rows(self) -> ComplexRows:
        return ScaledRows(self._covariance.spectrum, self.dofs[0], None)

    def lone_eigenvalue(self) -> GammaRatio:
        return GammaRatio(
            tuple((variance, self.beta / 2 * count) for variance, count in self._covariance.spectrum), None
        )

    def extreme(self, purpose: str, side: int) -> Variable:
        draw = partial(self.sample_times, 1 / self._covariance.unit)
        arguments = self._covariance.spectrum, self.dofs[0], self.beta, draw
        if side == BELOW:
            return Variable(CorrelatedLargestEigenvalue(*arguments), self.unit)
        if self.rank != self.n:
            self.refuse(purpose)
        if not (smallest := CorrelatedSmallestEigenvalue(*arguments)).is_covered:
            raise NotImplementedError(
                f"with a covariance, {purpose} is covered for beta = 1 and 2, and wherever beta (dof - dim + 1)/2 is "
                f"an integer, not {smallest.exponent + 1}; the largest eigenvalue takes any beta"
            )
        return Variable(smallest, self.unit)
