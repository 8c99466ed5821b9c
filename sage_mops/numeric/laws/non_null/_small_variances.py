"""
The largest eigenvalue at any beta when some variances are far too small to matter much.

Let x_i be the point over each variance. The series costs the sum of the x_i. But once an x_i is well past the bulk of
a gamma variable, and past the least of them, the law is smooth in 1/x_i, up to terms that are exponentially small.
So those variances are raised, by several amounts, and the results are extrapolated back. The error is estimated.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from flint import arb, fmpq

from sage_mops._support import lazy, progress
from sage_mops.numeric.balls import Gaussian, Number

# Each further node gives about this many bits.
BITS_PER_NODE = 5.5
# The first node is this many nats into the tail. It has little weight in the result.
MARGIN = 24


@dataclass(frozen=True)
class RaisedVariances:
    """``points`` holds the x_i with their counts. The gamma variables have the shape ``a``, and h is beta/2."""

    points: Sequence[tuple[Number, int]]
    a: float
    h: float
    bits: int

    @lazy
    def _origin_and_stride(self) -> tuple[int, int]:
        """The law's singularities lie within a part of the stride from the origin."""
        least, crowd = min(x.rough.real for x, _ in self.points), self.h * sum(count for _, count in self.points)
        spread = abs(least - self.a) + 2 * math.sqrt(self.a * crowd) + crowd
        return math.ceil(max(least, self.a)), math.ceil(1.5 * spread + math.sqrt(2 * MARGIN * self.a) + MARGIN)

    @property
    def nodes(self) -> int:
        return math.ceil(self.bits / BITS_PER_NODE) + 1

    def _is_far(self, x: Number) -> bool:
        origin, stride = self._origin_and_stride
        return x.rough.real > origin + self.nodes * stride

    @property
    def applies(self) -> bool:
        return min(x.rough.real for x, _ in self.points) < 1e15 and any(self._is_far(x) for x, _ in self.points)

    def at_node(self, node: int) -> list[tuple[Number, int]]:
        """Add 1/(``node`` strides) to the inverse of each far distance from the origin."""
        origin, stride = self._origin_and_stride
        one, amount = Gaussian(1), fmpq(1, node * stride)
        return [
            (one / (one / (x - origin) + amount) + origin if self._is_far(x) else x, count) for x, count in self.points
        ]

    def _extrapolations(self, function: Callable[[list[tuple[Number, int]]], arb]) -> Iterator[arb]:
        """Neville's scheme in 1/node. It takes midpoints, so that rounding shows as a failure to converge."""
        row: list[arb] = []
        for node in progress(range(1, 2 * self.nodes), "extrapolation"):
            value = function(self.at_node(node))
            if not value.rad() < 2.0**-40:
                return
            older, row = row, [value.mid()]
            for back, old in enumerate(older, 1):
                row.append(row[-1] + (row[-1] - old) * (node - back) / back)
            yield row[-1]

    def limit(self, function: Callable[[list[tuple[Number, int]]], arb]) -> arb:
        """Return the value at the true points of a smooth function, such as a logarithm, to an absolute error."""
        values: list[arb] = []
        best = arb.nan()
        for value in self._extrapolations(function):
            values.append(value)
            if len(values) < 4:
                continue
            error = (abs(value - values[-2]) + abs(values[-2] - values[-3]) / 64).abs_upper()
            if best.is_finite() and error > 16 * best.rad():
                break
            best = value + arb(0, error)
            if error < arb(2) ** -self.bits:
                break
        return best
