"""Quantiles, as roots of the logarithm of the nearer tail, which is nearly linear far out."""

import math
from dataclasses import replace
from functools import cache
from math import copysign, inf, log
from typing import NamedTuple

from flint import arb, fmpq
from scipy.optimize import brentq

from sage_mops.numeric.balls import accuracy
from sage_mops.numeric.laws.core import GOAL_BITS, Distribution, Kind, center_and_spread, from_line, limited, settle
from sage_mops.numeric.methods import DEFAULTS, Answer, Options, needing_no_method

# A point within exp(-FARTHEST) of an end rounds to it, at any scale that a double can hold.
FARTHEST = 1500
# A tail this far under its target needs no accuracy.
FAR_UNDER = 2.0**-40
# Small enough to steer the search, and large enough that its square is no zero.
LEAST_EXCESS = 1e-150
# By default a root is known to 2 to minus this power, on the law's line.
ROOT_BITS = 64
# Under a loose tolerance the tails have this many bits more than the root.
SPARE_BITS = 8


class _Search:
    """The search for the point on a law's line that has ``probability`` below it."""

    def __init__(self, law: Distribution, probability: fmpq, options: Options) -> None:
        self._law, self._bits = law, ROOT_BITS
        self._kind: Kind = "cdf" if 2 * probability <= 1 else "sf"
        self._target = probability if self._kind == "cdf" else 1 - probability
        self._center, self._spread = center_and_spread(law)
        if law.goal_bits < GOAL_BITS:
            # Such a law has no bits to spare. A tail is still refined until it shows its side of the root.
            self._bits = options.bits(law.goal_bits) + 1
            self._options = replace(options, rtol=2.0 ** -(self._bits // 2))
        elif options.bits(GOAL_BITS) + SPARE_BITS < GOAL_BITS:
            # The root is found as closely beside the law's spread as beside its own size.
            self._bits = options.bits(GOAL_BITS) + 1 - min(math.floor(math.log2(self._spread)), 0)
            self._options = replace(options, rtol=2.0 ** -(options.bits(GOAL_BITS) + SPARE_BITS))
        else:
            self._options = replace(options, rtol=None)
        self.excess = cache(self._excess)

    def _is_at_root(self, x: fmpq, slope: fmpq, miss: arb) -> bool:
        options = replace(self._options, algorithm=None)
        density = settle(self._law, x, "pdf", lambda ball: ball if accuracy(ball) > 1 else None, options).value
        return abs(miss) * 2**self._bits < density * slope

    def _excess(self, u: float) -> Answer[float]:
        """
        Return the logarithm of the tail over its target, with the sign of ``u`` less the root however flat the law is.

        It is 0 only if the density puts the root close enough to ``u``.
        """
        (x, slope), target = from_line(self._law, u), self._target
        goal = self._options.bits(GOAL_BITS)

        def judge(tail: arb) -> float | None:
            ratio = tail / target
            if not ratio.is_finite():
                return None
            if ratio < FAR_UNDER:
                return log(FAR_UNDER)
            logarithm = ratio.log()
            if accuracy(logarithm) >= goal // 8 and logarithm.rad() < 2.0**-goal:
                return copysign(max(abs(float(logarithm)), LEAST_EXCESS), 1 if logarithm > 0 else -1)
            is_near = abs(ratio - 1) < 2.0 ** -(goal - goal // 8 - 2)
            return 0.0 if is_near and self._is_at_root(x, slope, tail - target) else None

        answer = settle(self._law, x, self._kind, judge, self._options)
        return answer if self._kind == "cdf" else answer.with_value(-answer.value)

    def root(self) -> float:
        """Return the root, which is infinite if its point rounds to an end of the support."""

        def excess(u: float) -> float:
            return self.excess(u).value

        is_deep = self._target.q.bit_length() - self._target.p.bit_length() >= 64
        start, step = self._center, self._spread * (-1 if excess(self._center) > 0 else 1)
        while excess(start) * excess(start + step) > 0:
            start, step = start + step, step * (1.6 if is_deep else 1.3)
            if abs(start) > FARTHEST and self._law.support[start > 0] is not None:
                return copysign(inf, start)
        return float(brentq(excess, start, start + step, xtol=max(1e-16, 2.0**-self._bits), maxiter=1000))

    def beside(self, root: float, side: int) -> Answer[float]:
        """Return a place on one side of the true root, with the answer that shows it."""
        if math.isinf(root):
            root = copysign(FARTHEST, root)
        distance = max(2.0**-self._bits, 2.0**-53 * max(abs(root), min(self._spread, 1)))
        while not (answer := self.excess(root + side * distance)).value * side > 0:
            distance *= 2
        return answer.with_value(root + side * distance)


def _end(law: Distribution, is_upper: bool) -> fmpq | float:
    end = law.support[is_upper]
    return (inf if is_upper else -inf) if end is None else fmpq(end)


def _point(law: Distribution, u: float) -> fmpq | float:
    return _end(law, u > 0) if math.isinf(u) else from_line(law, u)[0]


@limited("the quantile")
def quantile(law: Distribution, probability: fmpq, options: Options = DEFAULTS) -> fmpq | float:
    """Return the point with ``probability`` below it, as a rational or an infinite float."""
    if probability in (0, 1):
        return needing_no_method(_end(law, probability == 1), options.algorithm).value
    return _point(law, _Search(law, probability, options).root())


class Bracket(NamedTuple):
    """A quantile, and two points between which the true one lies."""

    point: fmpq | float
    low: fmpq | float
    high: fmpq | float


@limited("the quantile")
def bracketed_quantile(law: Distribution, probability: fmpq, options: Options) -> Answer[Bracket]:
    """Return :func:`quantile` with its bracket, which is proved if the tails at both its ends are."""
    if probability in (0, 1):
        return needing_no_method(Bracket(*[_end(law, probability == 1)] * 3), options.algorithm)
    search = _Search(law, probability, options)
    root = search.root()
    sides = [search.beside(root, side) for side in (-1, 1) if root != side * inf]
    points = [_point(law, u) for u in (root, *(answer.value for answer in sides))]
    answer = replace(sides[0], proved=all(answer.proved for answer in sides))
    return answer.with_value(Bracket(points[0], min(points), max(points)))
