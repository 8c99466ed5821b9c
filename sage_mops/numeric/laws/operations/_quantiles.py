"""Quantiles, as roots of the logarithm of the nearer tail, which is nearly linear far out."""

from functools import cache
from math import copysign, inf, log

from flint import arb, fmpq
from scipy.optimize import brentq

from sage_mops.numeric.laws.core import Distribution, Kind, center_and_spread, from_line, limited, settle

# A point within exp(-FARTHEST) of an end rounds to it, at any scale that a double can hold.
FARTHEST = 1500
# A tail this far under its target needs no accuracy.
FAR_UNDER = 2.0**-40
# Small enough to steer the search, and large enough that its square is no zero.
LEAST_EXCESS = 1e-150


def _log_ratio(law: Distribution, u: float, kind: Kind, target: fmpq) -> float:
    """
    Return the logarithm of a tail over its target, with the right sign however flat the law is.

    It is 0 only if the density puts the root within 2^-64 of ``u``.
    """
    x, slope = from_line(law, u)

    def judge(tail: arb) -> float | None:
        ratio = tail / target
        if not ratio.is_finite():
            return None
        if ratio < FAR_UNDER:
            return log(FAR_UNDER)
        logarithm = ratio.log()
        if logarithm.is_finite() and logarithm.rel_accuracy_bits() >= 16 and logarithm.rad() < 2.0**-56:
            return copysign(max(abs(float(logarithm)), LEAST_EXCESS), 1 if logarithm > 0 else -1)
        is_near = abs(ratio - 1) < 2.0**-56
        return 0.0 if is_near and abs(tail - target) * 2**64 < law.enclose(x, "pdf") * slope else None

    return settle(law, x, kind, judge)


@limited("the quantile")
def quantile(law: Distribution, probability: fmpq) -> fmpq | float:
    """Return the point with ``probability`` below it, as a rational or an infinite float."""
    if probability in (0, 1):
        end = law.support[int(probability)]
        infinite_end = inf if probability else -inf
        return infinite_end if end is None else fmpq(end)
    kind: Kind = "cdf" if 2 * probability <= 1 else "sf"
    tail, sign = (probability, 1) if kind == "cdf" else (1 - probability, -1)
    is_deep = tail.q.bit_length() - tail.p.bit_length() >= 64

    @cache
    def excess(u: float) -> float:
        return sign * _log_ratio(law, u, kind, tail)

    start, step = center_and_spread(law)
    step *= -1 if excess(start) > 0 else 1
    while excess(start) * excess(start + step) > 0:
        start, step = start + step, step * (1.6 if is_deep else 1.3)
        if abs(start) > FARTHEST and (end := law.support[start > 0]) is not None:
            return fmpq(end)
    return from_line(law, brentq(excess, start, start + step, xtol=1e-16, maxiter=1000))[0]
