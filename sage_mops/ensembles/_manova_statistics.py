"""The four test statistics of MANOVA, and their power."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy
from flint import fmpq
from numpy.random import Generator
from sage.combinat.partition import Partitions
from sage.rings.rational_field import QQ

from sage_mops._interop import DoubleArray, as_fmpq, as_rational, as_vector, exact_points, read_array
from sage_mops._support import PrecisionError, cached, interruptible
from sage_mops.algebra import MOPS
from sage_mops.distributions import Variable
from sage_mops.ensembles._alternative import MEAN
from sage_mops.ensembles._eigenvalue_law import EigenvalueLaw
from sage_mops.ensembles._non_null import MOST_TILT_RANK, NonNullEnsemble
from sage_mops.numeric.balls import nearest_float
from sage_mops.numeric.laws.core import Distribution, Sampler
from sage_mops.numeric.laws.manova import BetaProduct, HotellingLawleyNull, PillaiNull, TraceLaw, TraceNull
from sage_mops.numeric.laws.operations import quantile

# The names of the methods, and of the tests.
TESTS = {
    "wilks": "Wilks' lambda",
    "pillai": "Pillai's trace",
    "hotelling_lawley": "Hotelling-Lawley trace",
    "roy": "Roy's largest root",
}


def rejects_small_values(test: str) -> bool:
    return test == "wilks"


@cached(256)
def _critical_value(null: EigenvalueLaw, test: str, level: fmpq) -> fmpq:
    """
    Return it as a rational, since a double keeps few digits of its distance to an end of the support.

    It is kept so that the points of a power curve meet the same tilts.
    """
    variable = null._variable
    critical = variable.from_standard(quantile(variable.standard, level if rejects_small_values(test) else 1 - level))
    if isinstance(critical, float) or critical in variable.support():
        raise PrecisionError(f"the critical value at the level {nearest_float(level)} is too near an end of its range")
    return critical


def _hotelling_lawley_moment(null: TraceNull, order: int) -> fmpq:
    """The mean of C_kappa is its value at the identity times (a)_kappa over (-1)^|kappa| (1 + h (m - 1) - b)_kappa."""
    algebra = MOPS(QQ, alpha=QQ(1 / as_rational(null.h)), n=null.m)
    jacks, top, bottom = algebra.C(), as_rational(null.a), as_rational(1 + null.h * (null.m - 1) - null.b)
    shapes = Partitions(order, max_length=null.m)
    terms = (jacks.value_at_identity(s) * algebra.pochhammer(top, s) / algebra.pochhammer(bottom, s) for s in shapes)
    return as_fmpq((-1) ** order * sum(terms))


class ManovaStatistics(NonNullEnsemble):
    """More methods of the MANOVA ensemble."""

    _null: Callable[..., "ManovaStatistics"]

    def _sizes(self, purpose: str) -> tuple[int, fmpq, fmpq, fmpq]:
        """Return the arguments of ``TraceNull``: the count of nonzero roots, beta/2, and that times their two dofs."""
        half, rank = self._numerical(purpose)[1] / 2, self._integer_rank()
        if self._alternative is not None and self._alternative.keyword != MEAN:
            raise NotImplementedError(
                f"{purpose} is covered under the null and with noncentrality; {self._alternative.keyword} is covered "
                "for roy() and sample()"
            )
        a, b = (as_fmpq(exponent) + 1 + half * (rank - 1) for exponent in self._weight.exponents)
        return rank, half, a, b

    def _draw_statistic(self, statistic: Callable[[DoubleArray], DoubleArray], unit: int = 1) -> Sampler:
        def draw(size: int, generator: Generator) -> DoubleArray:
            with numpy.errstate(divide="ignore"):
                return statistic(self.sample(size, generator))[:, None] / unit

        return draw

    def _trace_law(self, null: TraceNull, draw: Sampler) -> Distribution:
        if self._alternative is None:
            return TraceLaw(null, draw)
        if self._alternative.rank > MOST_TILT_RANK:
            raise NotImplementedError(
                f"the laws of the traces are covered to rank {MOST_TILT_RANK}, and this alternative has rank "
                f"{self._alternative.rank}; wilks() and sample() reach further"
            )
        return null.tilted(self._tilt_weights(), draw)

    def _statistic_law(self, test: str, variable: Variable, null_moment: Callable[[int], fmpq]) -> EigenvalueLaw:
        variable = variable if self._alternative else replace(variable, exact_moment=null_moment)
        return EigenvalueLaw(variable, TESTS[test], getattr(self, test))

    def roy(self) -> EigenvalueLaw:
        r"""
        Return the law of Roy's statistic, the largest root `\theta`. It is :meth:`.largest_eigenvalue`.

        R and SAS print `\lambda = \theta/(1 - \theta)` instead, the largest eigenvalue of `E^{-1} H`.

        EXAMPLES::

            sage: from sage_mops import Manova
            sage: Manova(5, 2, 30).roy().sf(0.45)  # rel tol 1e-13
            0.0222766900197724
        """
        return self.largest_eigenvalue()

    def wilks(self) -> EigenvalueLaw:
        r"""
        Return the law of Wilks' `\Lambda = \det E/\det(H + E)`. Small values reject.

        ALGORITHM:

        It is a product of independent beta variables, whose Mellin transform is inverted on a contour. A
        noncentrality multiplies the transform by a `{}_1F_1` of that matrix.

        REFERENCES: [Mui1982]_, Chapter 10.

        EXAMPLES::

            sage: from sage_mops import Manova
            sage: Manova(5, 3, 30).wilks().cdf(0.4)  # rel tol 1e-14
            0.03785845513384267
            sage: Manova(5, 3, 30, noncentrality=[12]).wilks().cdf(0.4)  # rel tol 1e-14
            0.3538903037107188
        """
        null = TraceNull(*self._sizes("the law of Wilks' lambda"))
        draw = self._draw_statistic(lambda roots: (1 - roots).prod(axis=1))
        law = BetaProduct(null.wilks_factors, draw, self._tilt_weights() if self._alternative else None)
        return self._statistic_law("wilks", Variable(TESTS["wilks"], draw, law), law.null_moment)

    def pillai(self) -> EigenvalueLaw:
        r"""
        Return the law of Pillai's trace `\operatorname{tr} (H + E)^{-1} H`.

        ALGORITHM:

        Its Stieltjes transform solves Davis's differential system. A noncentrality gives a mixture of tilts.

        REFERENCES: [Dav1970]_.

        EXAMPLES::

            sage: from sage_mops import Manova
            sage: Manova(5, 2, 30).pillai().sf(0.6)  # rel tol 1e-14
            0.019921671726524396
            sage: Manova(5, 2, 30).pillai().mean()
            0.3125
        """
        null, total = PillaiNull(*self._sizes("the law of Pillai's trace")), partial(numpy.sum, axis=1)
        law = self._trace_law(null, self._draw_statistic(total, null.m))
        variable = Variable(TESTS["pillai"], self._draw_statistic(total), law, fmpq(null.m))
        return self._statistic_law("pillai", variable, lambda order: as_fmpq(self.trace_moment(*[1] * order)))

    def hotelling_lawley(self) -> EigenvalueLaw:
        r"""
        Return the law of the Hotelling-Lawley trace `\operatorname{tr} E^{-1} H`.

        It has moments only of order under `\beta(\text{error\_dof} - \text{dim} + 1)/2`.

        ALGORITHM:

        Its distribution function solves Davis's differential system. A noncentrality gives a mixture of tilts.

        REFERENCES: [Dav1968]_.

        EXAMPLES::

            sage: from sage_mops import Manova
            sage: Manova(5, 2, 30).hotelling_lawley().sf(1)  # rel tol 1e-14
            0.01950448761328178
            sage: Manova(5, 2, 30, noncentrality=[12, 5]).hotelling_lawley().cdf(1)  # rel tol 1e-13
            0.458353235112896
        """
        null = HotellingLawleyNull(*self._sizes("the law of the Hotelling-Lawley trace"))
        draw = self._draw_statistic(lambda roots: (roots / (1 - roots)).sum(axis=1))
        variable = Variable(TESTS["hotelling_lawley"], draw, self._trace_law(null, draw))
        return self._statistic_law("hotelling_lawley", variable, partial(_hotelling_lawley_moment, null))

    @interruptible
    def power(self, test: str, level: object = 0.05) -> float | DoubleArray:
        r"""
        Return the chance that a test rejects the null hypothesis, when the roots follow this ensemble.

        The critical value is kept, and so is the recurrence at it, so a loop over effect sizes shares most of its work.

        INPUT:

        - ``test`` -- ``'wilks'``, ``'pillai'``, ``'hotelling_lawley'`` or ``'roy'``
        - ``level`` -- the chance of rejection under the null, or an array of such (default: 0.05)

        EXAMPLES::

            sage: from sage_mops import Manova
            sage: X = Manova(5, 2, 30, noncentrality=[12])
            sage: [round(X.power(test), 4) for test in ('wilks', 'pillai', 'hotelling_lawley', 'roy')]
            [0.5006, 0.4733, 0.514, 0.5186]
        """
        if not isinstance(test, str) or test not in TESTS:
            raise ValueError(f"test must be one of {', '.join(map(repr, TESTS))}, not {test!r}")
        law, null = getattr(self, test)(), getattr(self._null(), test)()

        def at(level: fmpq | float) -> float:
            if isinstance(level, float) or not 0 < level < 1:
                raise ValueError(f"level must lie strictly between 0 and 1, not {nearest_float(level)}")
            if self._alternative is None:
                return nearest_float(level)
            critical = as_rational(_critical_value(null, test, level))
            return float(law.cdf(critical) if rejects_small_values(test) else law.sf(critical))

        levels = as_vector(level, read_array(level, "level"))
        powers = numpy.array([at(z) for z in exact_points(levels, "level")], float).reshape(levels.shape)
        return powers if powers.ndim else float(powers)
