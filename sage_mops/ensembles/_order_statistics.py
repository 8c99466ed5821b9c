"""The laws of the ordered eigenvalues beyond the two extremes, and the limit law of the largest."""

from collections.abc import Callable
from math import inf

import numpy
from flint import fmpq
from numpy.random import Generator

from sage_mops._interop import DoubleArray, Scalar, as_fmpq, read_integer, read_real_point
from sage_mops._support import interruptible
from sage_mops.distributions import Variable, drawn_by_inversion
from sage_mops.ensembles._eigenvalue_law import EigenvalueLaw
from sage_mops.ensembles._ensemble import Ensemble
from sage_mops.ensembles._placed import Placed
from sage_mops.numeric.laws.classical import (
    ConditionNumber,
    CountedEigenvalue,
    JointIntegrals,
    RankedEigenvalue,
    probability_within,
)
from sage_mops.numeric.laws.core import OPPOSITE, Kind, Sampler, law_value
from sage_mops.numeric.laws.limits import edge_limit
from sage_mops.numeric.laws.weights import Weight


def _ordinal(k: int) -> str:
    return f"{k}{'th' if k % 100 in (11, 12, 13) else {1: 'st', 2: 'nd', 3: 'rd'}.get(k % 10, 'th')}"


def _tail(placed: Placed, x: fmpq, kind: Kind) -> float:
    standard_kind = kind if placed.scale > 0 else OPPOSITE[kind]
    return law_value(placed.standard, (x - placed.shift) / placed.scale, standard_kind)


class OrderStatistics(Ensemble):
    """More methods of the ensembles with real eigenvalues."""

    # RealEnsemble supplies these.
    _weight: Weight
    _scale: Scalar
    _rank: Scalar
    _draw: Callable[..., Sampler]
    _check_full_rank: Callable[..., None]
    _largest: Callable[..., Placed]
    _numerical_weight: Callable[..., Weight]
    _smallest: Callable[..., Placed]
    _smallest_of: Callable[..., Placed]
    _standard_sampler: Callable[..., Sampler]
    largest_eigenvalue: Callable[..., EigenvalueLaw]
    smallest_eigenvalue: Callable[..., EigenvalueLaw]

    def _integer_rank(self) -> int:
        return int(as_fmpq(self._rank))

    def _classical_beta(self, purpose: str, advice: str) -> int:
        beta = self._rational_beta()
        if beta not in (1, 2, 4):
            raise NotImplementedError(f"{purpose} is covered for beta = 1, 2 and 4, not {beta}; {advice}")
        return int(beta)

    def _joint_integrals(self, purpose: str) -> JointIntegrals:
        weight, rank = self._numerical_weight(purpose), self._integer_rank()
        advice = "the law of each eigenvalue, and sample(), take any beta"
        return JointIntegrals(weight, rank, 2 if rank == 1 else self._classical_beta(purpose, advice))

    def _ranked(self, k: int) -> Placed:
        """Return the law of the k-th largest eigenvalue, for 1 < k < n and k at most the rank."""
        purpose = f"the law of the {_ordinal(k)} largest eigenvalue"
        if k == self._rank:
            return self._smallest_of(self._numerical_weight(purpose))
        if (beta := self._rational_beta()) not in (1, 2, 4):
            weight, rank = self._numerical_weight(purpose), self._integer_rank()
            law = CountedEigenvalue(weight, rank, beta, rank - k, self._standard_sampler(weight))
            return Placed(law, as_fmpq(self._scale))
        integrals = self._joint_integrals(purpose)
        return Placed(RankedEigenvalue(integrals, k, self._standard_sampler(integrals.weight)), as_fmpq(self._scale))

    def _within(self, low: fmpq | None, high: fmpq | None) -> float:
        """Return the chance that every eigenvalue lies between two points inside the support, or its ends."""
        integrals, scale = self._joint_integrals("the probability of an interval"), as_fmpq(self._scale)
        return probability_within(integrals, *(None if end is None else end / scale for end in (low, high)))

    def eigenvalue(self, k: object) -> EigenvalueLaw:
        r"""
        Return the law of the ``k``-th largest eigenvalue, counted from 1.

        ALGORITHM:

        For `\beta` = 1, 2 or 4 the mean of `z^N`, where `N` eigenvalues lie above `x`, is a determinant or a Pfaffian
        of incomplete moments. Its coefficients are found by interpolation, in balls. For other `\beta`, the chances
        of all the counts solve one linear differential system.

        EXAMPLES::

            sage: from sage_mops import LaguerreEnsemble, Wishart
            sage: law = LaguerreEnsemble(5, 2).eigenvalue(2); law
            2nd largest eigenvalue of the Laguerre ensemble with n = 5, gamma = 2, beta = 1
            sage: law.cdf(7)  # rel tol 1e-14
            0.599103361101384
            sage: Wishart(5, 2).eigenvalue(3)
            Traceback (most recent call last):
            ...
            ValueError: the 3rd largest eigenvalue is always 0 and has no density, since this matrix has rank 2
        """
        k, (n, _) = read_integer(k, "k", 1), self._numerical("the law of an eigenvalue")
        if k > n:
            raise ValueError(f"k must be at most the number of eigenvalues, {n}, not {k}")
        subject = f"{_ordinal(k)} largest eigenvalue"
        if k > self._rank:
            raise ValueError(f"the {subject} is always 0 and has no density, since this matrix has rank {self._rank}")
        if k in (1, n):
            return self.largest_eigenvalue() if k == 1 else self.smallest_eigenvalue()
        variable = Variable(subject, self._draw(slice(n - k, n - k + 1)), *self._ranked(k))
        return EigenvalueLaw(variable, subject, self.eigenvalue, k)

    @interruptible
    def probability_within(self, low: object, high: object) -> float:
        r"""
        Return the probability that every eigenvalue lies in the closed interval from ``low`` to ``high``.

        An end may be infinite. If both lie inside the support, `\beta` must be 1, 2 or 4. The zero eigenvalues
        of a singular matrix count.

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble, LaguerreEnsemble
            sage: LaguerreEnsemble(3, 3/2).probability_within(1, 6)  # rel tol 1e-14
            0.20894789314438303
            sage: HermiteEnsemble(2, beta=1).probability_within(0, oo)  # rel tol 1e-14
            0.14644660940672624
        """
        n, _ = self._numerical("the probability of an interval")
        start, stop = read_real_point(low, "low"), read_real_point(high, "high")
        if start == inf and stop == inf or start == -inf and stop == -inf:
            return 0.0
        if start == inf or stop == -inf or isinstance(start, fmpq) and isinstance(stop, fmpq) and start > stop:
            raise ValueError(f"low must not be over high, not {low} and {high}")
        first, last = self._weight.support
        # An end that cuts nothing off the support becomes None.
        bottom = start if isinstance(start, fmpq) and (first is None or start > first) else None
        top = stop if isinstance(stop, fmpq) and (last is None or stop < last) else None
        if bottom is None:
            return 1.0 if top is None else _tail(self._largest(), top, "cdf")
        if self._rank != n or bottom == top or last is not None and bottom >= last:
            return 0.0
        if top is None:
            return _tail(self._smallest(), bottom, "sf")
        with self._naming_a_huge_parameter():
            return self._within(bottom, top)

    def condition_number(self) -> EigenvalueLaw:
        r"""
        Return the law of the largest eigenvalue over the smallest, for `\beta` = 1, 2 or 4.

        For a Wishart matrix `X^* X`, that is the square of the condition number of `X`. If the weight vanishes
        as `x^g` at 0, moments exist only of order under `g + 1`.

        ALGORITHM:

        The probability of an interval is integrated over the largest eigenvalue by the trapezoidal rule, whose
        error is estimated and not enclosed.

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(5, 20).condition_number().cdf(8)  # rel tol 1e-13
            0.910935567883457
            sage: Wishart(3, 3).condition_number().mean()
            Traceback (most recent call last):
            ...
            ValueError: the condition number has moments only of order under 1/2, and this has order 1
        """
        purpose = "the law of the condition number"
        n, _ = self._numerical(purpose)
        if self._weight.support[0] is None:
            raise ValueError("the condition number needs positive eigenvalues, and these take both signs")
        self._check_full_rank(purpose)
        if n == 1:
            raise ValueError("the condition number of a matrix of size 1 is always 1, and has no density")
        integrals = self._joint_integrals(purpose)
        draw_spectra = self._standard_sampler(integrals.weight)

        def draw(size: int, generator: Generator) -> DoubleArray:
            spectra = draw_spectra(size, generator)
            with numpy.errstate(divide="ignore", over="ignore"):
                return spectra[:, -1:] / spectra[:, :1]

        variable = Variable("condition number", draw, ConditionNumber(integrals, draw_spectra), shift=fmpq(1))
        return EigenvalueLaw(variable, "Condition number", self.condition_number)

    def edge_limit(self) -> EigenvalueLaw:
        r"""
        Return the :class:`~sage_mops.TracyWidom` law, centred and scaled to approximate the largest eigenvalue.

        It is a limit, whose error falls as `n^{-2/3}`; ``largest_eigenvalue`` is exact. For the Jacobi and MANOVA
        ensembles the variable that is centred and scaled is `\log(x/(1 - x))`, and the law returned is that of
        `x`. The value of `\beta` must be 1, 2 or 4.

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: W = Wishart(100, 200)
            sage: W.edge_limit().isf(0.05), W.largest_eigenvalue().isf(0.05)  # abs tol 0.01
            (593.88, 593.79)
        """
        purpose = "the edge limit"
        weight, scale = self._numerical_weight(purpose), as_fmpq(self._scale)
        beta = self._classical_beta(purpose, "largest_eigenvalue() gives the exact law")
        limit = edge_limit(weight, self._integer_rank(), beta)
        variable = drawn_by_inversion("largest eigenvalue", limit.standard, scale * limit.scale, scale * limit.shift)
        return EigenvalueLaw(variable, "Tracy-Widom limit of the largest eigenvalue", self.edge_limit)
