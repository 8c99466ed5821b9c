"""Wishart matrices with any covariance, or with a mean."""

from flint import fmpq
from sage.matrix.special import identity_matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from sage_mops._interop import in_field, rational_value, read_integer
from sage_mops.ensembles._eigenvalue_law import EigenvalueLaw
from sage_mops.ensembles._order_statistics import only_sampled
from sage_mops.ensembles._real_ensemble import RealEnsemble
from sage_mops.ensembles.models import (
    CovarianceModel,
    LaguerreModel,
    WishartMeanModel,
    alpha_parameter,
    is_complex,
    parameter,
    rank_and_exponent,
    read_alternative,
    read_covariance,
    size_parameter,
    sphericity_statistic,
)
from sage_mops.numeric.laws.core import sampler_of
from sage_mops.numeric.laws.weights import LaguerreWeight


class Wishart(RealEnsemble):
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
        variance, matrix = read_covariance(covariance, size)
        self._is_complex = matrix is not None and is_complex(matrix)
        if self._is_complex and exact_alpha not in (1, QQ((1, 2))):
            raise ValueError(f"a complex covariance needs beta = 2 or 4, not {2 / exact_alpha}")
        entries = [] if matrix is None or self._is_complex else matrix.list()
        symbols = [entry for entry in entries if rational_value(entry) is None]
        super().__init__({"dim": size, "dof": parameter(dof, "dof", 0)}, exact_alpha, variance, *symbols)
        self._dof = self._parameters["dof"]
        self._variance = in_field(self._field, variance, "covariance")
        rank, gamma = rank_and_exponent(self._n, self._dof, self._alpha, "dof")
        setting = self._setting(LaguerreWeight(gamma), rank, self._alpha * self._variance, self._dof)
        mean = read_alternative(self._n, rank, self._dof, noncentrality=noncentrality)
        if matrix is None:
            self._model = LaguerreModel(setting) if mean is None else WishartMeanModel(setting, mean)
        elif mean is None:
            self._model = CovarianceModel(setting, matrix)
        else:
            raise NotImplementedError(
                "noncentrality is covered only where the covariance is a multiple of the identity: otherwise the law "
                "depends on the eigenvectors of both"
            )

    def _keywords(self) -> dict[str, object]:
        return {"covariance": self._result(self._variance)} | super()._keywords()

    def _key(self) -> tuple[object, ...]:
        return *super()._key(), self._result(self._variance)

    def _repr_(self) -> str:
        return super()._repr_() + ("" if self._variance == 1 else f", covariance = {self._variance}")

    def _nonzero_part(self) -> object:
        return Wishart(self._dof, self._n, self.beta(), self._variance)

    def matrix_moment(self, power: object, *trace_powers: object) -> Matrix:
        r"""
        Return the exact mean of the matrix `W^r \prod_i \operatorname{tr} W^{k_i}`.

        INPUT:

        - ``power`` -- the integer `r`
        - ``trace_powers`` -- the integers `k_i`

        OUTPUT: a matrix of size ``dim``. The powers may have any signs, and the mean exists under the condition of
        :meth:`~.Ensemble.trace_moment`.

        ALGORITHM:

        With traces, integration by parts in the normal entries lowers the degree by one.

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: W = Wishart(2, 10, covariance=[[2, 1], [1, 3]])
            sage: W.matrix_moment(1)
            [20 10]
            [10 30]
            sage: W.matrix_moment(-1)
            [ 3/35 -1/35]
            [-1/35  2/35]
            sage: W.matrix_moment(1, 2)
            [45600 28800]
            [28800 74400]
            sage: W.matrix_moment(1, -1)
            [18/7 10/7]
            [10/7    4]
        """
        power = read_integer(power, "power", None)
        traces, n = [read_integer(k, "a power", None) for k in trace_powers], self._size("a matrix")
        if not power or n == 1:
            return identity_matrix(self._ring, n) * self.trace_moment(*([power, *traces] if power else traces))
        moment = self._model.matrix_moment(power, list(filter(None, traces))) * self._n ** traces.count(0)
        return moment if self._is_complex else moment.apply_map(self._result, self._ring)

    def sphericity(self) -> EigenvalueLaw:
        r"""
        Return the law of Mauchly's statistic `\det W/(\operatorname{tr} W/m)^m`, where `m` is ``dim``.

        It tests that the covariance is a multiple of the identity, and small values reject. In any other case the law
        can only be simulated.

        OUTPUT: an :class:`.EigenvalueLaw`

        ALGORITHM:

        The statistic is a product of independent beta variables, whose Mellin transform is inverted on a contour.

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(6, 20).sphericity().cdf(1/6)  # rel tol 1e-14
            0.04791543624436812
        """
        n, _ = self._numerical("the law of the sphericity statistic")
        if n == 1 or self._model.rank != n:
            cause = "1, since dim is 1" if n == 1 else "0, since dof is under dim"
            raise ValueError(f"the sphericity statistic has no density: it is always {cause}")
        with self._naming_a_huge_parameter():
            draw = sampler_of(sphericity_statistic, self._model.in_no_scale())
        variable = self._variable("sphericity", "sphericity", draw, otherwise=only_sampled((0, 1)))
        return EigenvalueLaw(variable, "Sphericity statistic", self.sphericity)

    def largest_over_trace(self) -> EigenvalueLaw:
        r"""
        Return the law of the largest eigenvalue over the trace: the first principal component's share of the variance.

        It tests for a signal in noise of an unknown level. It is covered for `\beta` = 1, 2 and 4 under the null
        hypothesis, that the covariance is a multiple of the identity, and can otherwise be simulated.

        OUTPUT: an :class:`.EigenvalueLaw`

        ALGORITHM:

        The ratio is independent of the trace, so the law of the largest eigenvalue is a Laplace transform of this one.
        It is inverted on a contour.

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(2, 10).largest_over_trace().sf(4/5)  # rel tol 1e-14
            0.134217728
        """
        self._numerical("the law of the largest eigenvalue over the trace")
        if (n := self._model.count) == 1:
            raise ValueError("the largest eigenvalue over the trace has no density: at rank 1 it is always 1")
        with self._naming_a_huge_parameter():
            draw = sampler_of(lambda x: x[:, -1:] / x.sum(axis=1, keepdims=True), self._model.in_no_scale())
        otherwise = only_sampled((0, 1), 1 - fmpq(1, n), fmpq(1, n))
        variable = self._variable("largest_over_trace", "largest eigenvalue over the trace", draw, otherwise=otherwise)
        return EigenvalueLaw(variable, "Largest eigenvalue over the trace", self.largest_over_trace)
