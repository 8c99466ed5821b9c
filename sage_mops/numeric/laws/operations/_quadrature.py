"""Means of functions, by the trapezoidal rule after a double exponential substitution."""

from collections.abc import Callable
from functools import partial
from math import fsum, inf, isfinite
from typing import NamedTuple

from flint import arb, fmpq
from numpy import errstate

from sage_mops._support import PrecisionError, cached
from sage_mops.numeric.balls import UNDERFLOW_BITS, accuracy, as_dyadic, nearest_float, working_precision
from sage_mops.numeric.laws.core import (
    GOAL_BITS,
    Distribution,
    Segment,
    as_exact,
    center_and_spread,
    check_resolved,
    from_line,
    law_value,
    limited,
    segments,
    settle,
)
from sage_mops.numeric.laws.operations._fit import Fit
from sage_mops.numeric.methods import Options, TrapezoidRule

Integrand = Callable[[fmpq], float]

TOLERANCE = 1e-11
TOTAL_TOLERANCE = 1e-13
# Most means are found before a step this short. From it on, a fit of the density is quicker than the nodes.
FITTED_STEP = 2**-5
# Quadrature skips a density under 2^-SHALLOW_BITS, which is costly, unless the function makes up for it.
SHALLOW_BITS = 160
# No node lies much beyond such a mass, so a term that still matters there is never followed by small ones.
_NEAR_UNDERFLOW = 1e-295
_DIVERGENCE = "the quadrature did not converge: the function must be smooth and not 0, with a finite mean"


class RoundedAtEdge(PrecisionError):
    """The rounding of the points near an end spoils a mean."""

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return PrecisionError, self.args


class _Node(NamedTuple):
    point: fmpq
    mass: float
    term: float


class _Chart(NamedTuple):
    """The substitution u = center + spread * sinh(v) on a segment."""

    segment: Segment
    center: float
    spread: float

    def point(self, v: float) -> tuple[fmpq, fmpq]:
        """Return x and dx/dv."""
        with working_precision(80):
            u = self.center + self.spread * arb(v).sinh()
            if not self.segment.is_whole_line:
                check_resolved(u)
            x, slope = self.segment.point(u)
            return x, slope * as_dyadic(self.spread * arb(v).cosh())


@cached(64)
def _charts(law: Distribution) -> list[_Chart]:
    """Return a chart for each segment, centred where it has most mass, and the one with the law's center first."""
    center, spread = center_and_spread(law)
    if not law.breakpoints:
        return [_Chart(segments(law)[0], center, spread)]
    x, slope = from_line(law, center)
    width = slope * as_exact(spread)
    charts = []
    for segment in segments(law):
        low, high = segment.low, segment.high
        margin = width if low is None or high is None else min(width, (high - low) / 2)
        start = x if low is None else max(x, low + margin)
        start = start if high is None else min(start, high - margin)
        with working_precision(80):
            u = segment.coordinate(start)
        chart = _Chart(segment, float(u), min(nearest_float(width / segment.point(u)[1]), 2.0))
        charts.append((abs(start - x), chart))
    return [chart for _, chart in sorted(charts, key=lambda pair: pair[0])]


@cached(2**14)
def _point_and_mass(law: Distribution, chart: int, v: float, negligible: int) -> tuple[fmpq, float]:
    """Return the point at v, and the density of v there, from the law's fit if that reaches it."""
    x, slope = _charts(law)[chart].point(v)
    for piece in Fit(law, "pdf").known():
        if piece.low <= x <= piece.high and piece.error_above(float(logarithm := piece.at(x))) < TOTAL_TOLERANCE / 8:
            with working_precision(128):
                return x, float(logarithm.exp() * slope)
    if law.goal_bits < GOAL_BITS:
        return x, settle(law, x, "pdf", lambda density: _rough_mass(density * slope, law.goal_bits)).value
    return x, law_value(law, x, "pdf", factor=slope, negligible=negligible)


def _rough_mass(ball: arb, bits: int) -> float | None:
    """A law that rests on doubles loses digits towards its ends, where a mass needs few."""
    is_enough = accuracy(ball) >= bits or ball.rad() < 2.0**-52 and accuracy(ball) >= 8
    return float(ball) if is_enough else 0.0 if ball.abs_upper() < 2.0**-64 else None


def log_density_at_node(law: Distribution, x: fmpq, factor: fmpq) -> float:
    """Return the logarithm of ``factor`` times the density, with as many digits as the mass of that node has."""
    try:
        return law_value(law, x, "pdf", True, factor)
    except PrecisionError:
        if law.goal_bits >= GOAL_BITS:
            raise
        return law_value(law, x, "pdf", True, factor, options=Options(rtol=0.01))


def _exceeds(function: Integrand, x: fmpq, limit: float) -> bool:
    """Far out in a tail, a function may overflow or be undefined at the rounded point."""
    try:
        with errstate(all="ignore"):
            return not abs(function(x)) <= limit
    except (ArithmeticError, ValueError):
        return True


@limited("the mean")
def integrate(law: Distribution, function: Integrand, doubt: Integrand = lambda x: 0.0) -> float:
    """
    Return the mean of a smooth function, whose own error at a point is about ``doubt``.

    The step is halved until two sums agree and the same nodes give the density a total of 1.
    """
    largest, total_tolerance = 0.0, max(TOTAL_TOLERANCE, 2.0**-law.goal_bits)

    def node_at(chart: int, v: float) -> _Node:
        nonlocal largest
        x, mass = _point_and_mass(law, chart, v, SHALLOW_BITS)
        if not mass and _exceeds(function, x, largest * 2.0 ** (SHALLOW_BITS - 60)):
            x, mass = _point_and_mass(law, chart, v, UNDERFLOW_BITS)
        try:
            term = mass * function(x) if mass else 0.0
        except OverflowError:
            raise PrecisionError("the function overflows a double where the law still has mass") from None
        if not isfinite(term) or mass < _NEAR_UNDERFLOW and abs(term) > 1e-3 * largest > 0:
            raise PrecisionError(_DIVERGENCE)
        largest = max(largest, abs(term))
        return _Node(x, mass, term)

    def matters(node: _Node) -> bool:
        return node.mass > 1e-17 or abs(node.term) > 1e-17 * largest

    rules = [TrapezoidRule(partial(node_at, chart), matters, step=0.25) for chart in range(len(_charts(law)))]
    estimate = inf
    while (step := rules[0].step) > 2**-10:
        nodes = [node for rule in rules for node in rule.terms.values()]
        previous, estimate = estimate, step * fsum(node.term for node in nodes)
        size = step * fsum(abs(node.term) for node in nodes)
        total = step * fsum(node.mass for node in nodes)
        if step * fsum(node.mass * doubt(node.point) for node in nodes if node.mass) > TOLERANCE * size / 4:
            raise RoundedAtEdge(
                "the function is too steep at an end of the interval to be given rounded points: it must have a "
                "finite mean, and take Sage's real numbers, as 1/(1 - x) and log(1 - x) do"
            )
        # A function that is 0 at every node may be anything between them.
        if size and abs(estimate - previous) <= TOLERANCE * size and abs(total - 1) < total_tolerance:
            return estimate
        if step / 2 <= FITTED_STEP and (held := [node.point for node in nodes if node.mass]):
            low, high = min(held), max(held)
            points = (chart.point(v)[0] for chart, rule in zip(_charts(law), rules) for v in rule.midpoints())
            Fit(law, "pdf").cover(sorted(x for x in points if low <= x <= high))
        for rule in rules:
            rule.halve()
    raise PrecisionError(_DIVERGENCE)
