"""The function that is summed: its range, and its values in the units of the standard law."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy

from sage_mops.numeric.laws.core import Doubles
from sage_mops.numeric.laws.linear._grid import SMALLEST, Line

Function = Callable[[Doubles], Doubles]

_HUGE = 1e250


def _extreme(function: Function, points: Doubles, values: Doubles) -> float:
    """Return the largest value, closing in on each of the highest peaks among the increasing points."""
    padded, best = numpy.pad(values, 1, constant_values=-math.inf), float(values.max())
    peaks = numpy.flatnonzero((values > padded[:-2]) & (values >= padded[2:]))
    for k in peaks[numpy.argsort(values[peaks])[-4:]]:
        near = points
        for _ in range(16):
            near = numpy.linspace(near[max(k - 1, 0)], near[min(k + 1, len(near) - 1)], 17)
            heights = numpy.nan_to_num(function(near), nan=-math.inf, posinf=math.inf)
            k, best = heights.argmax(), max(best, float(heights.max()))
    return best


def _scan(finite_ends: int, size: float) -> tuple[Doubles, Doubles]:
    """Return increasing points all over the support, and others that are much nearer still to its ends."""
    points = size * numpy.concatenate([numpy.linspace(0, 4, 2001), numpy.geomspace(1e-20, 1e6, 1201)])
    points = numpy.concatenate([points, numpy.geomspace(1e-280, 1e140, 200)])
    farthest = numpy.concatenate([numpy.geomspace(1e-300, 1e-281, 30), numpy.geomspace(1e141, 1e150, 30)])
    if finite_ends == 2:
        points = numpy.concatenate([points[points < 1], 1 - numpy.geomspace(1e-14, 1, 1201), [1]])
        farthest = numpy.append(farthest[farthest < 1], 1 - 2.0**-53)
    if not finite_ends:
        points, farthest = numpy.append(-points, points), numpy.append(-farthest, farthest)
    return numpy.unique(points), farthest


def _supremum(function: Function, line: Line, typical: Doubles) -> float:
    points, farthest = _scan(len(line.orders), float(abs(typical).max()))
    values, spread = function(points), float(numpy.ptp(function(typical)))
    is_known = ~numpy.isnan(values)
    best = _extreme(function, points[is_known], values[is_known])
    beyond = float(numpy.nanmax(function(farthest), initial=best))
    if beyond > min(best + 1e-3 * spread, _HUGE):
        return math.inf
    return beyond if abs(beyond) > 1e-40 * spread else 0.0


def value_range(function: Function, line: Line, typical: Doubles) -> tuple[float, float]:
    """Return the least and the largest value on the support, as far as a scan shows them."""
    return 0 - _supremum(lambda x: -function(x), line, typical), _supremum(function, line, typical)


@dataclass(frozen=True, eq=False)
class Summand:
    """(``function`` - ``origin``)/``unit`` of an eigenvalue."""

    function: Function
    origin: float
    unit: float

    def values_and_noise(self, x: Doubles) -> tuple[Doubles, Doubles]:
        """Return the values, which may be NaN, and what the rounding of them and of their points may do."""
        neighbours = numpy.where(x == SMALLEST, 2 * x, x * (1 - 2.0**-52))
        given, others = numpy.split(self.function(numpy.concatenate([x, neighbours])), 2)
        values = ((given - self.origin) / self.unit).clip(-_HUGE, _HUGE)
        noise = (abs(others - given) / 2 + 2.0**-53 * abs(given)) / abs(self.unit)
        return values, numpy.nan_to_num(noise, nan=_HUGE, posinf=_HUGE)


@dataclass(frozen=True)
class Cap:
    """
    A smooth bound on the summand, at ``side`` times ``start`` and ``gap`` beyond.

    One term past ``start`` settles whether the sum passes the point in question. So the cap changes no probability
    there, and gives a heavy tail a Laplace transform.
    """

    side: int
    start: float
    gap: float

    def __call__(self, values: Doubles, noise: Doubles) -> tuple[Doubles, Doubles]:
        width, bound, signed = self.gap / 36, self.start + self.gap, self.side * values
        damping = numpy.exp(-abs(signed - bound) / width)
        capped = numpy.minimum(signed, bound) - width * numpy.log1p(damping)
        return self.side * capped, numpy.where(signed > bound, damping * noise.clip(max=self.gap), noise)
