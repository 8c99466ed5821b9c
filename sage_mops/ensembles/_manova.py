"""The roots of multivariate analysis of variance."""

from sage_mops._interop import Scalar, rational_value
from sage_mops.ensembles._manova_statistics import ManovaStatistics
from sage_mops.ensembles.models import (
    CORRELATIONS,
    MEAN,
    RATIO,
    CorrelationsModel,
    JacobiModel,
    ManovaMeanModel,
    RatioModel,
    Setting,
    alpha_parameter,
    parameter,
    rank_and_exponent,
    read_alternative,
    size_parameter,
)
from sage_mops.numeric.laws.weights import JacobiWeight

_MODELS = {MEAN: ManovaMeanModel, RATIO: RatioModel, CORRELATIONS: CorrelationsModel}


class Manova(ManovaStatistics):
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
        setting = self._null_setting(*self._parameters.values())
        alternative = read_alternative(
            self._n,
            setting.rank,
            sum(setting.dofs),
            noncentrality=noncentrality,
            covariance_ratio=covariance_ratio,
            correlations=correlations,
        )
        self._model = (
            JacobiModel(setting) if alternative is None else _MODELS[alternative.keyword](setting, alternative)
        )

    def _null_setting(self, dim: Scalar, hypothesis_dof: Scalar, error_dof: Scalar) -> Setting:
        spare = rational_value(error_dof - dim + 1)
        if spare is not None and spare <= 0:
            raise ValueError(
                f"error_dof must be greater than dim - 1 = {dim - 1}, not {error_dof}: "
                "otherwise the error matrix is singular and the largest root is 1"
            )
        rank, g1 = rank_and_exponent(dim, hypothesis_dof, self._alpha, "hypothesis_dof")
        return self._setting(
            JacobiWeight(g1, (error_dof - dim + 1) / self._alpha - 1), rank, 1, hypothesis_dof, error_dof
        )

    def _null(self) -> "Manova":
        """Return the ensemble of the same sizes, with no alternative."""
        dim, hypothesis_dof, error_dof = map(self._result, self._parameters.values())
        return Manova(dim, hypothesis_dof, error_dof, self.beta())

    def _nonzero_part(self) -> object:
        dim, hypothesis_dof, error_dof = self._parameters.values()
        return Manova(hypothesis_dof, dim, error_dof + hypothesis_dof - dim, self.beta())
