"""The roots of multivariate analysis of variance."""

from flint import fmpq
from numpy.random import Generator

from sage_mops._interop import DoubleArray, Scalar, as_fmpq, rational_value
from sage_mops.distributions import Variable
from sage_mops.ensembles._alternative import CORRELATIONS, MEAN, RATIO, as_doubles, read_alternative, spectrum_of
from sage_mops.ensembles._eigenvalue_law import EigenvalueLaw
from sage_mops.ensembles._jacobi import JacobiType
from sage_mops.ensembles._manova_statistics import ManovaStatistics
from sage_mops.ensembles._parameters import alpha_parameter, parameter, rank_and_exponent, size_parameter
from sage_mops.ensembles._placed import Placed
from sage_mops.numeric.balls import Gaussian
from sage_mops.numeric.laws.mixtures import TiltWeights
from sage_mops.numeric.laws.non_null import ComplexRows, ScaledRows, SeriesRows, TwoSampleRoot
from sage_mops.numeric.laws.weights import BELOW, JacobiWeight
from sage_mops.numeric.sampling import sample_manova, with_correlations, with_covariance, with_mean


class Manova(ManovaStatistics, JacobiType):
    r"""
    The eigenvalues of `(H + E)^{-1} H`, for independent Wishart matrices `H` and `E`.

    The largest, `\theta`, is Roy's statistic, and their sum is Pillai's. The eigenvalues of `E^{-1} H` are
    `\theta/(1 - \theta)`. If ``hypothesis_dof`` is under ``dim``, the difference is the number of zeros.

    INPUT:

    - ``dim`` -- the number of response variables
    - ``hypothesis_dof`` -- the degrees of freedom of `H`: a positive integer, or a number over ``dim - 1``
    - ``error_dof`` -- the degrees of freedom of `E`, over ``dim - 1``
    - ``beta`` -- 1 for real data (default), 2 for complex data, or any positive number; or give ``alpha``

    By default `H` and `E` are central, with the same covariance `\Sigma`. At most one alternative may be given:

    - ``noncentrality`` -- the matrix `\Sigma^{-1} M^* M` of `H`, or a list of its eigenvalues. A short list ends in
      zeros, and a number is a list of one
    - ``covariance_ratio`` -- the matrix `\Sigma_E^{-1} \Sigma_H`, a list of its eigenvalues, or a number that
      multiplies the identity. A short list ends in ones
    - ``correlations`` -- a list of the canonical correlations, not squared, between ``dim`` variables and
      ``hypothesis_dof`` others. The roots are the squares of those of a sample with ``hypothesis_dof + error_dof``
      degrees of freedom. A short list ends in zeros

    EXAMPLES:

    The `p`-value of Roy's test for three groups, five variables and 33 observations::

        sage: from sage_mops import Manova
        sage: X = Manova(5, 2, 30)
        sage: X.largest_eigenvalue().sf(0.45)  # rel tol 1e-13
        0.0222766900197724
        sage: X.trace_moment(1)
        5/16

    The power of that test at the level 5%, against an effect in one direction::

        sage: critical = X.largest_eigenvalue().isf(0.05)
        sage: Manova(5, 2, 30, noncentrality=[12]).largest_eigenvalue().sf(critical)  # rel tol 1e-12
        0.5186140283165301
        sage: Manova(3, 5, 10, covariance_ratio=[1, 2, 4]).largest_eigenvalue().cdf(4/5)  # rel tol 1e-14
        0.5745143331492344
    """

    _title = "MANOVA"
    _covered = (
        "the extreme roots, power() and sample(); with noncentrality the four test statistics; and at beta = 2 each "
        "root, the level density and the probability of an interval"
    )

    def __init__(
        self,
        dim: object,
        hypothesis_dof: object,
        error_dof: object,
        beta: object = None,
        *,
        alpha: object = None,
        noncentrality: object = None,
        covariance_ratio: object = None,
        correlations: object = None,
    ) -> None:
        parameters = {
            "dim": size_parameter(dim, "dim"),
            "hypothesis_dof": parameter(hypothesis_dof, "hypothesis_dof", 0),
            "error_dof": parameter(error_dof, "error_dof", 0),
        }
        super().__init__(parameters, alpha_parameter(alpha, beta, 1))
        self._describe_roots(*self._parameters.values())
        self._alternative = read_alternative(
            self._n,
            self._rank,
            self._parameters["hypothesis_dof"] + self._parameters["error_dof"],
            noncentrality=noncentrality,
            covariance_ratio=covariance_ratio,
            correlations=correlations,
        )

    def _describe_roots(self, dim: Scalar, hypothesis_dof: Scalar, error_dof: Scalar) -> None:
        spare = rational_value(error_dof - dim + 1)
        if spare is not None and spare <= 0:
            raise ValueError(
                f"error_dof must be greater than dim - 1 = {dim - 1}, not {error_dof}: "
                "otherwise the error matrix is singular and the largest root is 1"
            )
        rank, g1 = rank_and_exponent(dim, hypothesis_dof, self._alpha, "hypothesis_dof")
        self._describe(JacobiWeight(g1, (error_dof - dim + 1) / self._alpha - 1), rank)

    def _null(self) -> "Manova":
        """Return the ensemble of the same sizes, with no alternative."""
        dim, hypothesis_dof, error_dof = map(self._result, self._parameters.values())
        return Manova(dim, hypothesis_dof, error_dof, self.beta())

    def _nonzero_part(self) -> object:
        if self._alternative is not None and self._alternative.keyword == RATIO:
            return "same matrix on the range of H"
        dim, hypothesis_dof, error_dof = self._parameters.values()
        null = Manova(hypothesis_dof, dim, error_dof + hypothesis_dof - dim, self.beta())
        return null if self._alternative is None else f"{null}, {self._alternative}"

    def _dofs(self) -> tuple[fmpq, fmpq]:
        return as_fmpq(self._parameters["hypothesis_dof"]), as_fmpq(self._parameters["error_dof"])

    def _sample(self, n: int, beta: fmpq, size: int, generator: Generator) -> DoubleArray:
        if self._alternative is None:
            return super()._sample(n, beta, size, generator)
        keyword, values = self._alternative.keyword, list(self._alternative.values)
        if keyword == RATIO:
            values = self._alternative.padded(n)
        elif keyword == CORRELATIONS:
            values = [rho**2 / (Gaussian(1) - rho**2) for rho in values]
        hypothesis = {MEAN: with_mean, RATIO: with_covariance, CORRELATIONS: with_correlations}[keyword]
        dof, error_dof = map(float, self._dofs())
        return sample_manova(hypothesis, as_doubles(values, keyword), n, dof, error_dof, float(beta), size, generator)

    def _sample_in_units(self, size: int, generator: Generator) -> DoubleArray:
        n, beta = self._numerical("sampling")
        with self._naming_a_huge_parameter():
            return self._sample(n, beta, size, generator)

    def _complex_rows(self) -> ComplexRows:
        assert self._alternative is not None
        if self._alternative.keyword == RATIO:
            return ScaledRows(spectrum_of(self._alternative.padded(self._size("this law"))), *self._dofs())
        rank = self._integer_rank()
        dof, error_dof = (as_fmpq(exponent) + rank for exponent in self._weight.exponents)
        values = self._alternative.padded(rank)
        if self._alternative.keyword == MEAN:
            return SeriesRows(spectrum_of(values), dof, error_dof, upper_count=1)
        return SeriesRows(spectrum_of([rho**2 for rho in values]), dof, error_dof, upper_count=2)

    def _tilt_weights(self) -> TiltWeights:
        assert self._alternative is not None and self._alternative.keyword != RATIO
        values, beta, (dof, error_dof) = self._alternative.values, self._rational_beta(), self._dofs()
        if self._alternative.keyword == CORRELATIONS:
            return TiltWeights.of_correlations(values, dof + error_dof, beta)
        return TiltWeights.of_mean(values, beta)

    def _at_any_beta(self, side: int, purpose: str) -> Placed:
        if self._alternative is None or self._alternative.keyword != RATIO:
            return super()._at_any_beta(side, purpose)
        # The weights of a ratio fall slowly, or not at all, and 2F1 is quicker at every rank.
        (n, beta), (dof, error_dof) = self._numerical(purpose), self._dofs()
        ratios = spectrum_of(self._alternative.padded(n))
        if side == BELOW:
            return Placed(TwoSampleRoot(ratios, dof, error_dof, beta, self._draw_in_units(1)), fmpq(1))
        # Exchanging the two samples takes each root from 1.
        inverses, draw = tuple((Gaussian(1) / ratio, count) for ratio, count in ratios), self._draw_in_units(n)
        mirror_image = TwoSampleRoot(inverses, error_dof, dof, beta, lambda size, generator: 1 - draw(size, generator))
        return Placed(mirror_image, scale=fmpq(-1), shift=fmpq(1))

    def level_density(self) -> EigenvalueLaw:
        r"""
        Return the law of a root picked at random. Under an alternative `\beta` must be 2.

        Its density integrates to 1.

        EXAMPLES::

            sage: from sage_mops import Manova
            sage: Manova(2, 3, 10).level_density().mean()  # rel tol 1e-14
            0.23076923076923078
            sage: Manova(2, 3, 10, beta=2, noncentrality=[6]).level_density().mean()  # rel tol 1e-11
            0.3381144863059248
        """
        if self._alternative is None:
            return super().level_density()
        # There are no exact moments, so the law finds them by quadrature.
        self._numerical("the level density")
        self._check_full_rank("a level density")
        variable = Variable("eigenvalue", self._draw(slice(None)), *self._level())
        return EigenvalueLaw(variable, "Level density", self.level_density)
