"""Cubature for an ensemble, the mean of any smooth function of its eigenvalues, and the law of a sum over them."""

from sys import float_info

import numpy

from sage_mops._interop import (
    DoubleArray,
    Explanation,
    as_fmpq,
    explanation,
    read_function_of_entries,
    read_function_of_rows,
    read_integer,
    read_options,
)
from sage_mops._support import interruptible
from sage_mops.ensembles._eigenvalue_law import EigenvalueLaw
from sage_mops.ensembles._order_statistics import OrderStatistics, only_sampled
from sage_mops.numeric.balls import nearest_float
from sage_mops.numeric.laws.core import limited, sampler_of
from sage_mops.numeric.orthogonal import Family, exact_rule, mean


class NumericalMeans(OrderStatistics):
    """More methods of the ensembles with real eigenvalues."""

    def _family(self, purpose: str) -> Family:
        self._numerical(purpose)
        return self._model.orthogonal_family(purpose)

    def _spectra(self, nodes: DoubleArray) -> DoubleArray:
        """Put the nonzero eigenvalues in the ensemble's scale, after the zeros."""
        scale = nearest_float(as_fmpq(self._model.setting.scale))
        if not float_info.min * 1e20 < scale < float_info.max / 1e20:
            raise OverflowError("the eigenvalues are outside the range of doubles; rescale the covariance")
        return numpy.pad(nodes * scale, ((0, 0), (self._size("a cubature") - nodes.shape[1], 0)))

    @interruptible
    @limited("the cubature")
    def cubature(self, degree: object) -> tuple[DoubleArray, DoubleArray]:
        r"""
        Return a rule that gives the mean of every symmetric polynomial of some degree, but for rounding.

        It does so for any that has this degree in each eigenvalue. A rule that is over the limit of memory or of time
        is refused before it is built.

        INPUT:

        - ``degree`` -- a nonnegative integer `d`

        OUTPUT: the nodes, with a row of increasing eigenvalues each, and their weights. There are `\binom{n + d}{n}`,
        of which a few may be negative. At an even `\beta` and a high enough degree they are fewer, and positive.

        ALGORITHM: the nodes are the `n`-subsets of the nodes of one Gauss rule; see :doc:`/orthogonal`.

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: X = Wishart(3, 5)
            sage: nodes, weights = X.cubature(4); nodes.shape
            (35, 3)
            sage: float(weights @ (nodes^4).sum(axis=1))  # rel tol 1e-13
            22785.0
            sage: X.trace_moment(4)
            22785
        """
        family = self._family("a cubature")
        rule = exact_rule(family, read_integer(degree, "degree"))
        return self._spectra(rule.nodes), rule.weights

    @interruptible
    @limited("the mean")
    def expect(self, f: object, rtol: object = 1e-10, *, explain: bool = False) -> float | complex | Explanation:
        r"""
        Return the mean of a smooth symmetric function of the eigenvalues.

        The error is estimated, not enclosed: no rule sees a feature between its nodes. A function that is not symmetric
        or not finite raises ``ValueError``, and one that is too rough :class:`~sage_mops.PrecisionError`.

        INPUT:

        - ``f`` -- a function that takes an array with one point a row, and returns a real or complex value for each
        - ``rtol`` -- the relative error allowed (default: `10^{-10}`). If the mean is under a thousandth of that of
          `|f|`, the error is relative to that thousandth
        - ``explain`` -- whether to return an :class:`~sage_mops.Explanation`, with the estimated error (default:
          ``False``)

        OUTPUT: a real or complex float, or an :class:`~sage_mops.Explanation`

        ALGORITHM: ever larger rules like those of :meth:`cubature`, until their results agree

        EXAMPLES::

            sage: import numpy
            sage: from sage_mops import HermiteEnsemble, Wishart
            sage: HermiteEnsemble(4).expect(lambda x: numpy.cos(x/2).prod(axis=1))  # rel tol 1e-10
            0.053703235495389565
            sage: e = Wishart(4, 6).expect(lambda x: numpy.log1p(x).sum(axis=1), explain=True)
            sage: e.value  # rel tol 1e-10
            6.5010844233777
            sage: e.error < 1e-9, e.proved
            (True, False)
        """
        family, function = self._family("the mean of a function"), read_function_of_rows(f)
        answer = mean(family, lambda nodes: function(self._spectra(nodes)), read_options(rtol).rtol or 1e-10)
        return explanation(answer, *answer.value) if explain else answer.value[0]

    def linear_statistic(self, f: object) -> EigenvalueLaw:
        r"""
        Return the law of the sum of ``f`` over the eigenvalues.

        It is covered for `\beta = 1, 2, 4`, and at `\beta = 2` with a covariance, a mean or another alternative; any
        other can be simulated. Since ``f`` is known only in doubles, the default ``rtol`` is `10^{-10}`, and no error
        is proved. The law can be saved if ``f`` can, as NumPy's functions and symbolic expressions can.

        INPUT:

        - ``f`` -- a real function or expression of one variable, which is smooth but for a few kinks and nowhere
          constant. One that takes NumPy arrays is quicker

        OUTPUT: an :class:`~.EigenvalueLaw`

        ALGORITHM: the Laplace transform is a determinant, or a Pfaffian of [Bru1955]_; see :doc:`/orthogonal`.

        EXAMPLES:

        The probability that a Rayleigh channel with 2 and 4 antennas carries under 2 nats::

            sage: import numpy
            sage: from sage_mops import Wishart
            sage: Wishart(2, 4, beta=2).linear_statistic(numpy.log1p).cdf(2)  # rel tol 1e-10
            0.05101927890747103
        """
        self._numerical("the law of a linear statistic")
        function = read_function_of_entries(f)
        draw = sampler_of(lambda spectra: function(spectra).sum(axis=1, keepdims=True), self.sample)
        variable = self._variable("linear", "linear statistic", draw, function, otherwise=only_sampled((None, None)))
        return EigenvalueLaw(variable, "Linear statistic", self.linear_statistic, f)
