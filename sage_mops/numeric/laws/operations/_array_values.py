"""A law's densities and probabilities at many points, from its fit wherever that is accurate enough."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable

import numpy
from flint import fmpq

from sage_mops._support import progress
from sage_mops.numeric.laws.core import OPPOSITE, Distribution, Doubles, Kind, center_and_spread, from_line, law_value
from sage_mops.numeric.laws.operations._fit import FEWEST_POINTS, Fit, tolerance_and_bits
from sage_mops.numeric.laws.operations._fitted_points import Points
from sage_mops.numeric.methods import Options

# Near its zeros, the logarithm of a density needs this many more bits after the point.
_FINER_BITS = 16
_LOG_OF_UNDERFLOW = -746


def law_values(
    law: Distribution, points: Points, kind: Kind, logarithm: bool, factor: fmpq | int, options: Options
) -> Doubles:
    """Return :func:`law_value` at each of the points, which increase."""
    values, (tolerance, bits) = numpy.full(len(points), numpy.nan), tolerance_and_bits(options)

    def exactly(index: int) -> float:
        if numpy.isnan(values[index]):
            values[index] = law_value(law, points[index], kind, logarithm, factor, options=options)
        return float(values[index])

    def is_constant_beyond(index: int, tail: Kind) -> bool:
        """A tail is monotonic. A density that underflows is taken to stay so if the mass beyond underflows too."""
        if kind == "pdf":
            return not (logarithm or exactly(index) or law_value(law, points[index], tail, options=options))
        if kind == tail:
            return not logarithm and exactly(index) == 0
        return exactly(index) == (0 if logarithm else 1)

    lower, upper = law.support
    start = 0 if lower is None else bisect_right(points, fmpq(lower))
    stop = len(points) if upper is None else bisect_left(points, fmpq(upper))
    # An end of the support may have a density of its own.
    for outside in (range(start - 1), range(stop + 1, len(points))):
        if outside:
            values[outside.start : outside.stop] = exactly(outside.start)
    middle = bisect_left(points, from_line(law, center_and_spread(law)[0])[0], start, stop)
    sides: dict[Kind, range] = {"cdf": range(start, middle), "sf": range(stop - 1, middle - 1, -1)}
    for tail, inwards in sides.items():
        if len(inwards) < FEWEST_POINTS:
            continue
        constant = _leading(inwards, lambda index, tail=tail: is_constant_beyond(index, tail))
        if constant:
            values[_as_slice(inwards[:constant])] = exactly(inwards[0])
        side = _as_slice(inwards)
        for fit in _fits(law, tail, kind, logarithm, bits):
            missing = side.start + numpy.flatnonzero(numpy.isnan(values[side]))
            values[missing] = _from_fit(fit, points.some(missing), kind, logarithm, factor, tolerance, fit.bits > bits)
    for index in progress(numpy.flatnonzero(numpy.isnan(values)).tolist(), "points"):
        exactly(index)
    return values


def _leading(indices: range, holds: Callable[..., bool]) -> int:
    """Return the number of leading indices with a property that the others lack."""
    return bisect_left(indices, True, key=lambda index: not holds(index)) if holds(indices[0]) else 0


def _as_slice(indices: range) -> slice:
    return slice(min(indices[0], indices[-1]), max(indices[0], indices[-1]) + 1)


def _fits(law: Distribution, tail: Kind, kind: Kind, logarithm: bool, bits: int) -> list[Fit]:
    """Return the fits to try in turn, on the side of the center where ``tail`` is the smaller."""
    if kind == "pdf":
        return [Fit(law, kind, bits), Fit(law, kind, bits + _FINER_BITS)] if logarithm else [Fit(law, kind, bits)]
    # The center is only near the median, so next to it the other tail may be the smaller.
    return [Fit(law, tail, bits), Fit(law, OPPOSITE[tail], bits)]


def _from_fit(
    fit: Fit, points: Points, kind: Kind, logarithm: bool, factor: fmpq | int, tolerance: float, is_fine: bool
) -> Doubles:
    """Return the function ``kind``, which may be 1 less the one fitted, with NaN where it is in doubt."""
    heads, rests, errors = (numpy.full(len(points), numpy.nan) for _ in range(3))
    with numpy.errstate(all="ignore"):
        for piece in fit.cover(points):
            for cell in points.logs(piece, *piece.span(points), factor, is_fine):
                heads[cell.where], rests[cell.where], errors[cell.where] = cell.head, cell.rest, cell.error
        logs = heads + rests
        if logarithm and kind == fit.kind:
            return numpy.where(errors <= tolerance * abs(logs), logs, numpy.nan)
        underflows = logs + errors < _LOG_OF_UNDERFLOW
        values = numpy.where(underflows, 0.0, numpy.exp(logs) * (1 + ((heads - logs) + rests)))
        if kind != fit.kind:
            errors *= 1 / abs(1 - values) if logarithm else values / abs(1 - values)
            values = numpy.log1p(-values) + 0.0 if logarithm else 1 - values
        return numpy.where(underflows | (errors <= tolerance), values, numpy.nan)
