"""Wishart matrices with any covariance, or with a mean: their parameters, samples and laws."""

from functools import partial

import numpy
from flint import fmpq
from numpy.random import Generator
from numpy.typing import NDArray
from sage.rings.rational_field import QQ

from sage_mops._interop import DoubleArray, Scalar, as_fmpq, in_field, rational_value, variable_names
from sage_mops._support import lazy
from sage_mops.distributions import Variable, symbolic_ring
from sage_mops.ensembles._alternative import MEAN, as_doubles, read_alternative, spectrum_of
from sage_mops.ensembles._covariance import NumericalCovariance, read_covariance
from sage_mops.ensembles._eigenvalue_law import EigenvalueLaw
from sage_mops.ensembles._parameters import alpha_parameter, parameter, rank_and_exponent, size_parameter
from sage_mops.ensembles._placed import Placed
from sage_mops.ensembles._wishart_density import log_joint_density
from sage_mops.ensembles._wishart_moments import WishartMoments
from sage_mops.numeric.balls import nearest_float
from sage_mops.numeric.laws.manova import BetaProduct
from sage_mops.numeric.laws.mixtures import TiltWeights
from sage_mops.numeric.laws.non_null import (
    ComplexLargestEigenvalue,
    ComplexRows,
    CorrelatedLargestEigenvalue,
    CorrelatedSmallestEigenvalue,
    ScaledRows,
    SeriesRows,
)
from sage_mops.numeric.laws.weights import BELOW, LaguerreWeight
from sage_mops.numeric.sampling import sample_noncentral_wishart, sample_wishart


class Wishart(WishartMoments):
    r"""
    The eigenvalues of `W = X^* X`, where `X` has ``dof`` independent normal rows of length ``dim``.

    So the mean of `W` is ``dof`` times the covariance, for every `\beta`. With the identity as covariance the
    eigenvalues are `2/\beta` times those of the Laguerre ensemble with
    `\gamma = \beta(\text{dof} - \text{dim} + 1)/2 - 1`. If ``dof`` is under ``dim``, the difference is the
    number of zeros.

    INPUT:

    - ``dim`` -- a positive integer or a symbol
    - ``dof`` -- a positive integer, a number over ``dim - 1``, or a symbol
    - ``beta`` -- 1 for real data (default), 2 for complex data, or any positive number; or give ``alpha``
    - ``covariance`` -- a positive definite matrix, a list of its eigenvalues, or a number that multiplies
      the identity (default: 1); entries may be symbolic
    - ``noncentrality`` -- if `X` has the mean `M`, the matrix `\Sigma^{-1} M^* M` or a list of its eigenvalues. A
      short list ends in zeros, and a number is a list of one. The covariance `\Sigma` must then be a multiple of
      the identity, and the mean of `W` gains `M^* M`

    REFERENCES: [Jam1964]_ and [Mui1982]_ for the densities. [HNTT2013]_ finds the law of the largest eigenvalue under a
    covariance from a differential system.

    EXAMPLES::

        sage: from sage_mops import Wishart
        sage: Wishart(20, 30).largest_eigenvalue().cdf(80)  # rel tol 1e-14
        0.16543999159143016
        sage: nu, a, b = QQ['nu, a, b'].gens()
        sage: Wishart(2, nu, covariance=[a, b]).trace_cumulant(1, 1)
        2*nu*a^2 + 2*nu*b^2
        sage: W = Wishart(3, 5, covariance=[1/2, 1/4, 1/6])
        sage: W.largest_eigenvalue().cdf(3)  # abs tol 1e-11
        0.517987899059

    Complex matrices have every law at any covariance. A signal of rank two in real noise::

        sage: Wishart(4, 10, beta=2, covariance=[1, 2, 3, 4]).smallest_eigenvalue().sf(8)  # rel tol 1e-14
        0.1046967359308685
        sage: W = Wishart(2, 7, noncentrality=[9, 3]); W
        Wishart ensemble with dim = 2, dof = 7, beta = 1, noncentrality = [9, 3]
        sage: W.largest_eigenvalue().cdf(20)  # rel tol 1e-14
        0.608508455844412
        sage: W.trace_moment(1)
        26
    """

    _title = "Wishart"
    _covered = (
        "the extreme eigenvalues, polynomial moments of the eigenvalues and sample(), and at beta = 2 each "
        "eigenvalue, the level density and the probability of an interval"
    )

    def __init__(
        self,
        dim: object,
        dof: object,
        beta: object = None,
        covariance: object = None,
        *,
        alpha: object = None,
        noncentrality: object = None,
    ) -> None:
        size, exact_alpha = size_parameter(dim, "dim"), alpha_parameter(alpha, beta, 1)
        variance, self._matrix = read_covariance(covariance, size)
        self._is_complex = self._matrix is not None and variable_names(self._matrix.base_ring()) is None
        if self._is_complex and exact_alpha not in (1, QQ((1, 2))):
            raise ValueError(f"a complex covariance needs beta = 2 or 4, not {2 / exact_alpha}")
        entries = [] if self._matrix is None or self._is_complex else self._matrix.list()
        symbols = [entry for entry in entries if rational_value(entry) is None]
        super().__init__({"dim": size, "dof": parameter(dof, "dof", 0)}, exact_alpha, variance, *symbols)
        self._dof = self._parameters["dof"]
        self._variance = in_field(self._field, variance, "covariance")
        rank, gamma = rank_and_exponent(self._n, self._dof, self._alpha, "dof")
        self._describe(LaguerreWeight(gamma), rank, self._alpha * self._variance)
        self._alternative = read_alternative(self._n, rank, self._dof, noncentrality=noncentrality)
        if self._alternative is not None and self._matrix is not None:
            raise NotImplementedError(
                "noncentrality is covered only where the covariance is a multiple of the identity: otherwise the law "
                "depends on the eigenvectors of both"
            )

    def _keywords(self) -> dict[str, object]:
        covariance = self._result(self._variance) if self._matrix is None else list(map(list, self._matrix.rows()))
        return {**super()._keywords(), "covariance": covariance}

    def _key(self) -> tuple[object, ...]:
        return *super()._key(), self._keywords()["covariance"]

    def _repr_(self) -> str:
        if self._matrix is not None:
            return f"{super()._repr_()} and a general covariance"
        return super()._repr_() + ("" if self._variance == 1 else f", covariance = {self._variance}")

    def _nonzero_part(self) -> object:
        if self._matrix is not None:
            return "matrix X X*, whose rows are correlated"
        central = Wishart(self._dof, self._n, self.beta(), self._variance)
        return central if self._alternative is None else f"{central}, {self._alternative}"

    def _sample(self, n: int, beta: fmpq, size: int, generator: Generator) -> DoubleArray:
        if self._matrix is None and self._alternative is None:
            return super()._sample(n, beta, size, generator)
        return self._sample_times(fmpq(1), size, generator)

    def _unit(self) -> fmpq:
        return as_fmpq(self._scale) * (1 if self._matrix is None else self._covariance.unit)

    def _sample_in_units(self, size: int, generator: Generator) -> DoubleArray:
        return self._sample_times(1 / self._unit(), size, generator)

    def _sample_times(self, factor: fmpq, size: int, generator: Generator) -> DoubleArray:
        dof, beta = float(as_fmpq(self._dof)), float(self._rational_beta())
        if self._alternative is not None:
            omegas, n = as_doubles(list(self._alternative.values), MEAN), self._size("sampling")
            spectra = sample_noncentral_wishart(omegas, n, dof, beta, size, generator)
            return spectra * nearest_float(factor * as_fmpq(self._variance))
        spectra = sample_wishart(self._covariance.variances, dof, beta, size, generator)
        return spectra * nearest_float(factor * self._covariance.unit / self._covariance.headroom)

    def _normalizing_constant(self, n: int) -> Scalar:
        ring = symbolic_ring()
        return super()._normalizing_constant(n) * ring(self._determinant()) ** ring(self._dof / self._alpha)

    def _log_density(self, rows: NDArray[numpy.float64], beta: fmpq) -> NDArray[numpy.float64]:
        if self._matrix is None:
            return super()._log_density(rows, beta)
        self._check_full_rank("the joint density")
        gamma = as_fmpq(self._weight.exponents[0])
        return numpy.array([log_joint_density(self._covariance, gamma, beta, row) for row in rows.tolist()])

    def _check_invariant(self, purpose: str) -> None:
        super()._check_invariant(purpose)
        if self._matrix is not None:
            raise NotImplementedError(
                f"{purpose} is covered only where the covariance is a multiple of the identity; any "
                "covariance has moments, the extreme eigenvalues, joint_pdf() and sample(), and at beta = 2 each "
                "eigenvalue, the level density and the probability of an interval"
            )

    def _is_by_determinants(self, purpose: str) -> bool:
        return super()._is_by_determinants(purpose) or self._matrix is not None and self._alpha == 1

    def _complex_rows(self) -> ComplexRows:
        if self._alternative is None:
            return ScaledRows(self._covariance.spectrum, as_fmpq(self._dof), None)
        rank, gamma = self._integer_rank(), as_fmpq(self._weight.exponents[0])
        return SeriesRows(spectrum_of(self._alternative.padded(rank)), gamma + rank, None, upper_count=0)

    def _tilt_weights(self) -> TiltWeights:
        assert self._alternative is not None
        return TiltWeights.of_mean(self._alternative.values, self._rational_beta())

    def _non_null_extreme(self, side: int, purpose: str) -> Placed | None:
        _, beta = self._numerical(purpose)
        if self._matrix is not None and beta == 2 and side == BELOW:
            return Placed(ComplexLargestEigenvalue(self._complex_rows(), 1, self._sample_in_units), self._unit())
        if self._matrix is None or beta == 2:
            return super()._non_null_extreme(side, purpose)
        arguments = (
            self._covariance.spectrum,
            as_fmpq(self._dof),
            beta,
            partial(self._sample_times, 1 / self._covariance.unit),
        )
        if side == BELOW:
            return Placed(CorrelatedLargestEigenvalue(*arguments), self._unit())
        if not (smallest := CorrelatedSmallestEigenvalue(*arguments)).is_covered:
            raise NotImplementedError(
                f"with a covariance, {purpose} is covered for beta = 1 and 2, and wherever beta (dof - dim + 1)/2 is "
                f"an integer, not {smallest.exponent + 1}; the largest eigenvalue and sample() take any beta"
            )
        return Placed(smallest, self._unit())

    def sphericity(self) -> EigenvalueLaw:
        r"""
        Return the law of Mauchly's statistic `\det W/(\operatorname{tr} W/m)^m`, where `m` is ``dim``.

        It tests that the covariance is a multiple of the identity, and small values reject. Only that case is covered.

        ALGORITHM:

        The statistic is a product of independent beta variables, whose Mellin transform is inverted on a contour.

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(6, 20).sphericity().cdf(1/6)  # rel tol 1e-14
            0.04791543624436812
        """
        purpose = "the law of the sphericity statistic"
        n, beta = self._numerical(purpose)
        self._check_invariant(purpose)
        if n == 1 or self._rank != n:
            cause = "1, since dim is 1" if n == 1 else "0, since dof is under dim"
            raise ValueError(f"the sphericity statistic has no density: it is always {cause}")

        def draw(size: int, generator: Generator) -> DoubleArray:
            spectra = self._standard_sampler(self._weight.with_parameters(as_fmpq))(size, generator)
            return (spectra / spectra.mean(axis=1, keepdims=True)).prod(axis=1, keepdims=True).clip(max=1)

        factors = tuple((beta / 2 * (as_fmpq(self._dof) - i), i * (beta / 2 + fmpq(1, n))) for i in range(1, n))
        law = BetaProduct(factors, draw)
        variable = Variable("sphericity", draw, law, exact_moment=law.null_moment)
        return EigenvalueLaw(variable, "Sphericity statistic", self.sphericity)

    @lazy
    def _covariance(self) -> NumericalCovariance:
        return NumericalCovariance(self._matrix)
