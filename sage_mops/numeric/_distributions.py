"""Probabilities, quantiles and means in doubles, from a distribution that can be enclosed in balls."""

from collections.abc import Callable
from math import fsum, inf, isfinite, log
from typing import Any, Literal

from flint import arb, arb_poly, fmpq, fmpq_poly
from numpy import errstate
from scipy.optimize import brentq

from sage_mops._caches import cached
from sage_mops._errors import PrecisionError
from sage_mops._progress import progress
from sage_mops.numeric._precision import working_precision

Kind = Literal["pdf", "cdf", "sf"]

_UNDERFLOW_BITS = 1076
_GOAL_BITS = 56
# Quadrature skips a density under 2^-_SHALLOW_BITS, which is costly, unless the function makes up for it.
_SHALLOW_BITS = 160
# A point within exp(-_FARTHEST) of an end rounds to it, at any scale that a double can hold.
_FARTHEST = 1500
_DIVERGENCE = "the quadrature did not converge: the function must be smooth and not 0, with a finite mean"


class Distribution:
    """A continuous distribution. Subclasses are hashable, and enclose its functions inside the support."""

    @property
    def support(self) -> tuple[int | None, int | None]:
        raise NotImplementedError

    @property
    def starting_bits(self) -> int:
        return 128

    @property
    def most_bits(self) -> int:
        return max(2**16, 16 * self.starting_bits)

    def enclose(self, x: fmpq, kind: Kind) -> arb:
        raise NotImplementedError

    def bound(self, x: fmpq, kind: Kind) -> arb:
        """Return a cheap enclosure, which may settle a value far out in a tail."""
        return arb.nan()

    def edge_order(self, end: int) -> fmpq:
        """Return the order to which the density vanishes at the finite end 0 or 1."""
        raise NotImplementedError

    def typical_values(self) -> Any:
        """Return a small fixed sample, from which searches start."""
        raise NotImplementedError


def evaluate(
    law: Distribution,
    x: Any,
    kind: Kind,
    logarithm: bool = False,
    factor: Any = 1,
    negligible: int = _UNDERFLOW_BITS,
) -> float:
    """Return ``factor`` times the function at ``x``, or its logarithm. Under 2^-negligible counts as 0."""
    lower, upper = law.support
    if kind == "pdf" and x in (lower, upper) and (order := law.edge_order(int(x))) <= 0:
        if order < 0:
            return inf
        x += (1 - 2 * x) * fmpq(1, 2**400)
    below = x < 0 if isinstance(x, float) else lower is not None and x <= lower
    above = x > 0 if isinstance(x, float) else upper is not None and x >= upper
    if below or above:
        certain = kind == ("sf" if below else "cdf")
        return (0.0 if certain else -inf) if logarithm else float(certain)

    def rounded(enclose: Callable[[fmpq, Kind], arb], bits: int) -> float | None:
        with working_precision(bits):
            ball = enclose(x, kind) * factor
            ball = ball.log() if logarithm else ball
            if not ball.is_finite():
                return None
            if ball.abs_upper() < arb(2) ** -negligible:
                return 0.0
            return float(ball) if ball.rel_accuracy_bits() >= _GOAL_BITS else None

    value, bits = rounded(law.bound, 128), law.starting_bits
    while value is None:
        if bits > law.most_bits:
            raise PrecisionError(
                f"{bits // 2} bits do not settle this {'log' * logarithm}{kind}: the point is too far out in a tail"
            )
        value, bits = rounded(law.enclose, bits), 2 * bits
    return value


def polynomial_at(polynomial: fmpq_poly, x: fmpq) -> arb:
    return arb_poly(polynomial.numer())(arb(x)) / polynomial.denom()


def _as_rational(ball: arb) -> fmpq:
    mantissa, exponent = ball.mid().man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def _from_line(law: Distribution, u: Any) -> tuple[fmpq, fmpq]:
    """Map the real line onto the support, keeping relative accuracy at its ends. Return x and dx/du."""
    lower, upper = law.support
    with working_precision(80):
        if lower is None:
            return _as_rational(arb(u)), fmpq(1)
        if not abs(u) < 2**20:
            raise PrecisionError("this law has mass too close to an end of its support to be resolved")
        odds = _as_rational(arb(u).exp())
    return (odds, odds) if upper is None else (odds / (1 + odds), odds / (1 + odds) ** 2)


@cached(64)
def _center_and_spread(law: Distribution) -> tuple[float, float]:
    lower, upper = law.support
    values = sorted(map(float, law.typical_values()))
    if lower is not None:
        values = [log(max(x, 1e-300)) - (log(max(1 - x, 1e-16)) if upper else 0) for x in values]
    quarter = len(values) // 4
    center, spread = values[2 * quarter], values[3 * quarter] - values[quarter]
    if lower is not None and not 0 < spread < 12:
        # With an exponent near -1 the mass is spread thinly towards that end, and all the detail is inside.
        return max(-4.0, min(center, 4.0)), 2.0
    return center, min(spread, 4.0)


def quantile(law: Distribution, probability: fmpq) -> Any:
    """Return the point with ``probability`` below it, as a rational or an infinite float."""
    if probability in (0, 1):
        end = law.support[int(probability)]
        return fmpq(end) if end is not None else inf if probability else -inf
    kind: Kind = "cdf" if 2 * probability <= 1 else "sf"
    tail, sign = (probability, 1) if kind == "cdf" else (1 - probability, -1)
    depth = int(tail.q.bit_length() - tail.p.bit_length())
    known: dict[float, float] = {}

    def excess(u: float) -> float:
        # The logarithm is nearly linear in the tails. Values far under the target need no accuracy.
        if u not in known:
            ratio = evaluate(law, _from_line(law, u)[0], kind, factor=1 / tail, negligible=40)
            known[u] = sign * log(min(max(ratio, 2.0**-39), 1e300))
        return known[u]

    start, step = _center_and_spread(law)
    step *= -1 if excess(start) > 0 else 1
    while excess(start) * excess(start + step) > 0:
        start, step = start + step, step * (1.3 if depth < 64 else 1.6)
        if abs(start) > _FARTHEST and (end := law.support[start > 0]) is not None:
            return fmpq(end)
    return _from_line(law, brentq(excess, start, start + step, xtol=1e-16, maxiter=400))[0]


@cached(2**14)
def _node(law: Distribution, v: float, negligible: int) -> tuple[fmpq, float]:
    """Return the point at v and the density of v there, where u = center + spread * sinh(v)."""
    center, spread = _center_and_spread(law)
    with working_precision(80):
        x, slope = _from_line(law, center + spread * arb(v).sinh())
        slope *= _as_rational(spread * arb(v).cosh())
    return x, evaluate(law, x, "pdf", factor=slope, negligible=negligible)


def _exceeds(function: Callable[[fmpq], float], x: fmpq, limit: float) -> bool:
    """Far out in a tail, a function may overflow or be undefined at the rounded point."""
    try:
        with errstate(all="ignore"):
            return not abs(function(x)) <= limit
    except (ArithmeticError, ValueError):
        return True


def integrate(law: Distribution, function: Callable[[fmpq], float]) -> float:
    """
    Return the mean of a smooth function, by the trapezoidal rule after a double exponential substitution.

    The step is halved until two sums agree and the same nodes give the density a total of 1.
    """
    terms: dict[float, tuple[float, float]] = {}
    largest = 0.0

    def visit(v: float) -> bool:
        nonlocal largest
        x, mass = _node(law, v, _SHALLOW_BITS)
        if not mass and _exceeds(function, x, largest * 2.0 ** (_SHALLOW_BITS - 60)):
            x, mass = _node(law, v, _UNDERFLOW_BITS)
        try:
            terms[v] = mass, mass * function(x) if mass else 0.0
        except OverflowError:
            raise PrecisionError("the function overflows a double where the law still has mass") from None
        if not isfinite(terms[v][1]):
            raise PrecisionError(_DIVERGENCE)
        largest = max(largest, abs(terms[v][1]))
        return mass > 1e-17 or abs(terms[v][1]) > 1e-17 * largest

    step = 0.25
    ends = [0.0, 0.0]
    visit(0.0)
    for side, direction in enumerate((-step, step)):
        while visit(ends[side] + direction):
            ends[side] += direction
        ends[side] += direction
    estimate = inf
    while step > 2**-10:
        previous, estimate = estimate, step * fsum(value for _, value in terms.values())
        size = step * fsum(abs(value) for _, value in terms.values())
        total = step * fsum(mass for mass, _ in terms.values())
        # A function that is 0 at every node may be anything between them.
        if size and abs(estimate - previous) <= 1e-11 * size and abs(total - 1) < 1e-13:
            return estimate
        step /= 2
        for i in progress(range(1, round((ends[1] - ends[0]) / step), 2), "quadrature"):
            visit(ends[0] + i * step)
    raise PrecisionError(_DIVERGENCE)
