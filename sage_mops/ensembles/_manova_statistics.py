"""The four test statistics of MANOVA, and their power."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy

from sage_mops._interop import (
    DoubleArray,
    Explanation,
    as_vector,
    exact_points,
    read_array,
    read_real_point,
)
from sage_mops._support import interruptible
from sage_mops.distributions import LawKeywords, law_options
from sage_mops.ensembles._eigenvalue_law import EigenvalueLaw
from sage_mops.ensembles._order_statistics import only_sampled
from sage_mops.ensembles._power import Comparison
from sage_mops.ensembles._real_ensemble import RealEnsemble
from sage_mops.numeric.laws.core import sampler_of
from sage_mops.numeric.laws.manova import STATISTICS, TESTS, from_one_root, rejects_small_values
from sage_mops.numeric.laws.operations import Variable

if TYPE_CHECKING:
    from typing_extensions import Unpack


class ManovaStatistics(RealEnsemble):
    """More methods of the MANOVA ensemble."""

    _null: Callable[..., "ManovaStatistics"]

    def _statistic_law(self, test: str, otherwise: Variable) -> EigenvalueLaw:
        draw = sampler_of(STATISTICS[test], self.sample)
        variable = self._variable("test", TESTS[test], draw, test, otherwise=otherwise)
        if self._model.count == 1:
            variable = replace(
                from_one_root(test, self._largest().standard),
                subject=variable.subject,
                draw=draw,
                exact_moment=variable.exact_moment,
            )
        return EigenvalueLaw(variable, TESTS[test], getattr(self, test))

    def roy(self) -> EigenvalueLaw:
        r"""
        Return the law of Roy's statistic, the largest root `\theta`. It is :meth:`.largest_eigenvalue`.

        R and SAS print `\lambda = \theta/(1 - \theta)` instead, the largest eigenvalue of `E^{-1} H`.

        OUTPUT: an :class:`.EigenvalueLaw`

        EXAMPLES::

            sage: from sage_mops import Manova
            sage: Manova(5, 2, 30).roy().sf(0.45)  # rel tol 1e-13
            0.0222766900197724
        """
        return self.largest_eigenvalue()

    def wilks(self) -> EigenvalueLaw:
        r"""
        Return the law of Wilks' `\Lambda = \det E/\det(H + E)`. Small values reject.

        OUTPUT: an :class:`.EigenvalueLaw`

        ALGORITHM:

        It is a product of independent beta variables, whose Mellin transform is inverted on a contour. A
        noncentrality multiplies the transform by a `{}_1F_1` of that matrix, and correlations by a `{}_2F_1`.

        REFERENCES: [Mui1982]_, Chapter 10.

        EXAMPLES::

            sage: from sage_mops import Manova
            sage: Manova(5, 3, 30).wilks().cdf(0.4)  # rel tol 1e-14
            0.03785845513384267
            sage: Manova(5, 3, 30, noncentrality=[12]).wilks().cdf(0.4)  # rel tol 1e-14
            0.3538903037107188
        """
        self._numerical("the law of Wilks' lambda")
        return self._statistic_law("wilks", only_sampled((0, 1)))

    def pillai(self) -> EigenvalueLaw:
        r"""
        Return the law of Pillai's trace `\operatorname{tr} (H + E)^{-1} H`.

        OUTPUT: an :class:`.EigenvalueLaw`

        ALGORITHM:

        Its Stieltjes transform solves Davis's differential system. An alternative gives a mixture of tilts.

        REFERENCES: [Dav1970]_.

        EXAMPLES::

            sage: from sage_mops import Manova
            sage: Manova(5, 2, 30).pillai().sf(0.6)  # rel tol 1e-14
            0.019921671726524396
            sage: Manova(5, 2, 30).pillai().mean()
            0.3125
        """
        self._numerical("the law of Pillai's trace")
        return self._statistic_law("pillai", only_sampled((0, 1), self._model.count))

    def hotelling_lawley(self) -> EigenvalueLaw:
        r"""
        Return the law of the Hotelling-Lawley trace `\operatorname{tr} E^{-1} H`.

        It has moments only of order under `\beta(\text{error\_dof} - \text{dim} + 1)/2`.

        OUTPUT: an :class:`.EigenvalueLaw`

        ALGORITHM:

        Its distribution function solves Davis's differential system. An alternative gives a mixture of tilts.

        REFERENCES: [Dav1968]_.

        EXAMPLES::

            sage: from sage_mops import Manova
            sage: Manova(5, 2, 30).hotelling_lawley().sf(1)  # rel tol 1e-14
            0.01950448761328178
            sage: Manova(5, 2, 30, noncentrality=[12, 5]).hotelling_lawley().cdf(1)  # rel tol 1e-13
            0.458353235112896
        """
        self._numerical("the law of the Hotelling-Lawley trace")
        return self._statistic_law("hotelling_lawley", only_sampled((0, None)))

    @interruptible
    def power(self, test: str, level: object = 0.05, **options: "Unpack[LawKeywords]") -> float | DoubleArray:
        r"""
        Return the chance that a test rejects the null hypothesis, when the roots follow this ensemble.

        The critical value is kept, and so is the recurrence at it, so a loop over effect sizes shares most of its work.

        INPUT:

        - ``test`` -- ``'wilks'``, ``'pillai'``, ``'hotelling_lawley'`` or ``'roy'``
        - ``level`` -- the chance of rejection under the null, or an array of such (default: 0.05)
        - ``options`` -- those of a law: ``rtol``, ``algorithm``, ``proof`` and ``seed``. The algorithm is that of the
          law under the alternative, so a simulation still has the exact critical value

        OUTPUT: a float, or an array of the shape of ``level``

        EXAMPLES::

            sage: from sage_mops import Manova
            sage: X = Manova(5, 2, 30, noncentrality=[12])
            sage: [round(X.power(test), 4) for test in ('wilks', 'pillai', 'hotelling_lawley', 'roy')]
            [0.5006, 0.4733, 0.514, 0.5186]
            sage: Manova(5, 3, 30, noncentrality=[12, 5, 2]).power("roy", rtol=1e-3)  # rel tol 1e-3
            0.5439
        """
        chosen, comparison = law_options(options), self._comparison(test)
        levels = as_vector(level, read_array(level, "level"))
        powers = numpy.array([comparison.power(z, chosen) for z in exact_points(levels, "level")], float)
        return powers.reshape(levels.shape) if levels.ndim else float(powers[0])

    @interruptible
    def explain_power(self, test: str, level: object = 0.05, **options: "Unpack[LawKeywords]") -> Explanation:
        r"""
        Return :meth:`power` at one level with what it rests on. The error includes that of the critical value.

        INPUT:

        - ``test``, ``level``, ``options`` -- as for :meth:`power`

        OUTPUT: an :class:`~sage_mops.Explanation`

        EXAMPLES::

            sage: from sage_mops import Manova
            sage: Manova(5, 2, 30, noncentrality=[12]).explain_power("roy")
            value       0.51861402831653...
            error       ... (proved)
            algorithm   mixture: a mixture over partitions of tilts of the null law
            algorithms  mixture
        """
        return self._comparison(test).explain(read_real_point(level, "level"), law_options(options))

    def _comparison(self, test: object) -> Comparison:
        if not isinstance(test, str) or test not in TESTS:
            raise ValueError(f"test must be one of {', '.join(map(repr, TESTS))}, not {test!r}")
        self._numerical("the power of a test")
        # With one root the four tests are one.
        name, null = "roy" if self._model.count == 1 else test, self._null()
        under_null, own = (getattr(ensemble, name)()._variable for ensemble in (null, self))
        return Comparison(under_null, own, tail="cdf" if rejects_small_values(name) else "sf", is_null=null == self)
