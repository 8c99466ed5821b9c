"""
A piecewise polynomial fit of the logarithm of a density or a tail, which is kept with the law.

A piece interpolates at Chebyshev points, taken in Leja's order: the next is always where the error should be
largest. So every exact value first checks the polynomial so far, and the piece is done once several in a row
agree with it. That takes 20 to 40 values. A stretch that converges slowly is halved, and one that holds too few
of the points asked for is left out. The error is estimated by those checks, and is not enclosed.

Where a density ripples, it has zeros near the real line that slow the fit of its logarithm. So on a stretch where
the function keeps its order of magnitude, the same values fit the function itself, and the first to agree is taken.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from math import exp, inf, log

import numpy
from flint import arb, arb_poly, fmpq

from sage_mops._support import Cache, PrecisionError, progress
from sage_mops.numeric.balls import working_precision
from sage_mops.numeric.laws.core import (
    GOAL_BITS,
    Distribution,
    Kind,
    Segment,
    center_and_spread,
    from_line,
    limited,
    segment_above,
    settle,
)
from sage_mops.numeric.laws.operations._pieces import FIT_PRECISION, Piece, SortedPoints
from sage_mops.numeric.methods import DEFAULTS, Options

# The bits after the point to which a logarithm is fitted.
USUAL_BITS = 48
# What is read from a fit has at most this relative error, unless a looser one is allowed.
FIT_TOLERANCE = 8e-14
# Fewer points than this are quicker one by one.
FEWEST_POINTS = 48
# Under this a value underflows, and its logarithm needs only relative accuracy.
_DEEP = -800
_AGREEMENTS = 3
_MOST_NODES = 128
_PATIENCE = 80
# The function itself is fitted too while its logarithm spans less than this.
_NARROW_SPAN = 8
_PIECES = Cache(2**12)


@cache
def _nodes() -> list[float]:
    """Return Chebyshev points of [-1, 1], each as far from those before it as a product of distances can be."""
    grid = numpy.sin(numpy.pi * numpy.arange(-512, 513) / 1024)
    nodes, distances = [-1.0], grid + 1
    while len(nodes) < _MOST_NODES:
        nodes.append(float(grid[distances.argmax()]))
        distances *= 2 * abs(grid - nodes[-1])
    return nodes


def may_fit(options: Options) -> bool:
    """Tell whether a fit, whose error is estimated, may stand for values with these options."""
    return options.leaves_the_method_open and (options.rtol is None or options.rtol >= FIT_TOLERANCE)


def tolerance_and_bits(options: Options) -> tuple[float, int]:
    """Return the error allowed in what is read from a fit, and the bits of the fit."""
    if options.rtol is None or options.rtol < 2 * FIT_TOLERANCE:
        return FIT_TOLERANCE, USUAL_BITS
    return options.rtol / 2, min(options.bits(GOAL_BITS) + 5, USUAL_BITS)


def _exact_logarithm(law: Distribution, y: fmpq, kind: Kind, bits: int) -> arb:
    def judge(ball: arb) -> arb | None:
        if not ball > 0:
            return None
        logarithm = ball.log()
        is_deep = logarithm < _DEEP and logarithm.rel_accuracy_bits() >= bits + 10
        return logarithm.mid() if is_deep or logarithm.rad() < 2.0**-bits else None

    with limited("a value for the fit"):
        return settle(law, y, kind, judge, Options(2.0 ** (1 - bits)) if bits < GOAL_BITS else DEFAULTS).value


class _Interpolant:
    """Newton's form, with the amount by which each new value missed the polynomial before it."""

    def __init__(self) -> None:
        self.polynomial, self._vanishing = arb_poly([]), arb_poly([1])
        self._misses: list[float] = []

    def add(self, t: arb, value: arb) -> None:
        miss = (value - self.polynomial(t)).mid()
        self.polynomial += self._vanishing * (miss / self._vanishing(t)).mid()
        self._vanishing *= arb_poly([-t, 1])
        self._misses.append(abs(float(miss)))

    def agrees(self, tolerance: float) -> bool:
        return len(self._misses) >= 2 * _AGREEMENTS and max(self._misses[-_AGREEMENTS:]) <= tolerance

    def is_hopeless(self, tolerance: float) -> bool:
        """Tell whether, at the rate of the last eight nodes, the misses will not fall to the tolerance in time."""
        if len(self._misses) < 16:
            return False
        now, before = max(self._misses[-4:]), max(self._misses[-12:-8])
        if now <= tolerance:
            return False
        return not now < before or len(self._misses) + 8 * log(now / tolerance) / log(before / now) > _PATIENCE


@dataclass(frozen=True)
class Fit:
    """The logarithm of the function ``kind`` of a law, to ``bits`` bits after the point."""

    law: Distribution
    kind: Kind
    bits: int = USUAL_BITS

    def known(self) -> tuple[Piece, ...]:
        """Return the pieces made so far, from left to right."""
        return _PIECES.get(self) or ()

    def cover(self, points: SortedPoints) -> tuple[Piece, ...]:
        """Add the pieces that are quicker than these points one by one, and return all the pieces."""
        pieces = self.known()
        if len(points) >= FEWEST_POINTS and self.law.goal_bits >= GOAL_BITS:
            for low, high in self._gaps(pieces, points[0], points[len(points) - 1]):
                for piece in self._pieces_between(low, high, points):
                    pieces = tuple(sorted((*pieces, piece), key=lambda each: each.low))
                    _PIECES.put(self, pieces, len(pieces))
        return pieces

    def _gaps(self, pieces: tuple[Piece, ...], low: fmpq, high: fmpq) -> list[tuple[fmpq, fmpq]]:
        """Return the stretches that have no piece, cut at the breakpoints and ever more widely in the tails."""
        ends = [end for piece in pieces for end in (piece.low, piece.high)]
        inner = [cut for cut in (*ends, *self.law.breakpoints, *self._tail_cuts(low, high)) if low < cut < high]
        cuts = sorted({low, high, *map(fmpq, inner)})
        return [(a, b) for a, b in zip(cuts, cuts[1:]) if not any(p.low <= a and b <= p.high for p in pieces)]

    def _tail_cuts(self, low: fmpq, high: fmpq) -> Iterator[fmpq]:
        center, spread = center_and_spread(self.law)
        yield from_line(self.law, center)[0]
        for side, end in ((-1, low), (1, high)):
            distance = 5 * spread
            while 0 < distance < 2**19 and side * (end - (cut := from_line(self.law, center + side * distance)[0])) > 0:
                yield cut
                distance *= 4

    def _pieces_between(self, low: fmpq, high: fmpq, points: SortedPoints) -> Iterator[Piece]:
        start, stop = bisect_right(points, low), bisect_left(points, high)
        if stop - start < FEWEST_POINTS:
            return
        segment = segment_above(self.law, low)
        low = points[start] if low == segment.low else low
        high = points[stop - 1] if high == segment.high else high
        with working_precision(FIT_PRECISION):
            first, last = segment.coordinate(low), segment.coordinate(high)
            middle, radius = ((first + last) / 2).mid(), ((last - first) / 2).mid()
            # The nodes have 80 bits, and must be distinct.
            if not radius > 2.0**-60 * (abs(middle) + 1):
                return
        try:
            piece = self._interpolated(low, high, segment, middle, radius, min((stop - start) * 3 // 4, _MOST_NODES))
        except PrecisionError:
            return  # A point may need less than a node does. If not, it raises its own error.
        if piece:
            yield piece
        else:
            cut = segment.point(middle)[0]
            yield from self._pieces_between(low, cut, points)
            yield from self._pieces_between(cut, high, points)

    def _interpolated(
        self, low: fmpq, high: fmpq, segment: Segment, middle: arb, radius: arb, most_nodes: int
    ) -> Piece | None:
        logarithm, function = _Interpolant(), _Interpolant()
        lowest, highest, unit = inf, -inf, None
        for node in progress(_nodes()[:most_nodes], "fit"):
            with working_precision(FIT_PRECISION):
                y = low if node == -1 else high if node == 1 else segment.point(middle + radius * node)[0]
            value = _exact_logarithm(self.law, y, self.kind, self.bits + 8)
            lowest, highest = min(lowest, float(value)), max(highest, float(value))
            if lowest == -inf:
                return None
            unit = lowest if unit is None else unit
            is_narrow = lowest > _DEEP and highest - lowest < _NARROW_SPAN
            with working_precision(FIT_PRECISION):
                t = ((segment.coordinate(y) - middle) / radius).mid()
                logarithm.add(t, value)
                if is_narrow:
                    function.add(t, (value - unit).exp())
            tolerance = 2.0**-self.bits * (-highest if highest < _DEEP else 1)
            if logarithm.agrees(tolerance):
                return Piece(low, high, segment, middle, radius, logarithm.polynomial, 2 * tolerance, None)
            if is_narrow and function.agrees(absolute := tolerance * exp(lowest - unit)):
                return Piece(low, high, segment, middle, radius, function.polynomial, 2 * absolute, unit)
            # A ripple shows no convergence until the nodes resolve it.
            if not is_narrow and logarithm.is_hopeless(tolerance):
                break
        return None
