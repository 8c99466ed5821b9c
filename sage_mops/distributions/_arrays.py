"""A variable's functions and quantiles at a number or an array: one by one if it is short, and else from a fit."""

from functools import partial
from math import inf, isfinite
from sys import float_info

import numpy
from flint import fmpq
from numpy.typing import NDArray

from sage_mops._interop import DoubleArray, exact_doubles, exact_points, is_sequence, read_array, read_real_point
from sage_mops._support import PrecisionError, progress
from sage_mops.distributions._refusals import advising
from sage_mops.numeric.balls import nearest_float
from sage_mops.numeric.laws.core import OPPOSITE, Kind, law_value
from sage_mops.numeric.laws.operations import (
    DoublePoints,
    RationalPoints,
    Variable,
    fitted_quantiles,
    law_values,
    may_fit,
    quantile,
)
from sage_mops.numeric.methods import Options

# A shorter array gets exactly the numbers that single calls do.
LONG_ARRAY = 64
LONG_ARRAY_OF_LEVELS = 16


def shaped(values: list[float] | DoubleArray, array: NDArray) -> float | DoubleArray:
    return numpy.asarray(values, dtype=float).reshape(array.shape) if array.ndim else float(values[0])


def computed_values(
    variable: Variable, own_kind: Kind, logarithm: bool, x: object, options: Options
) -> float | DoubleArray:
    law, kind = variable.standard, variable.standard_kind(own_kind)
    factor = 1 / abs(variable.scale) if kind == "pdf" else 1

    def single(y: fmpq | float) -> float:
        try:
            return law_value(law, y, kind, logarithm, factor, options=options)
        except (PrecisionError, NotImplementedError):
            with advising(variable, own_kind, variable.from_standard(y), options):
                raise

    def together(points: DoublePoints | RationalPoints) -> DoubleArray:
        with advising(variable, own_kind, None, options):
            return law_values(law, points, kind, logarithm, factor, options)

    if isinstance(x, float) and isfinite(x):
        return single(variable.to_standard(fmpq(*x.as_integer_ratio())))
    if not is_sequence(x):
        return single(variable.to_standard(read_real_point(x, "x")))
    array = read_array(x, "x")
    if array.size < LONG_ARRAY or not may_fit(options):
        points = [variable.to_standard(point) for point in exact_points(array, "x")]
        return shaped([single(y) for y in progress(points, "points")], array)
    if (doubles := exact_doubles(array, "x")) is not None:
        sign = variable.sign
        distinct, places = numpy.unique(sign * doubles, return_inverse=True)
        is_finite = numpy.isfinite(distinct)
        finite = DoublePoints(distinct[is_finite], sign * variable.shift, abs(variable.scale))
        values = numpy.where(distinct < 0, single(-inf), single(inf))
        values[is_finite] = together(finite)
        return shaped(values[places], array)
    points = [variable.to_standard(point) for point in exact_points(array, "x")]
    rationals = sorted({y for y in points if isinstance(y, fmpq)})
    table = dict(zip(rationals, together(RationalPoints(rationals))))
    return shaped([table[y] if isinstance(y, fmpq) else single(y) for y in points], array)


def _probability(level: fmpq | float) -> fmpq:
    if not 0 <= level <= 1:
        raise ValueError(f"a probability must lie in [0, 1], not {nearest_float(level)}")
    return fmpq(*level.as_integer_ratio()) if isinstance(level, float) else level


def tail_mass(level: fmpq | float, is_confidence: bool = False) -> fmpq:
    return (1 - _probability(level)) / 2 if is_confidence else _probability(level)


def computed_quantiles(
    variable: Variable, own_kind: Kind, array: NDArray, is_confidence: bool, options: Options
) -> float | DoubleArray:
    """Return the points where a tail is each q of the array, or (1 - q)/2 if q is a confidence."""
    kind = variable.standard_kind(own_kind)
    tail, is_long = (
        partial(tail_mass, is_confidence=is_confidence),
        array.size >= LONG_ARRAY_OF_LEVELS and may_fit(options),
    )

    def single(mass: fmpq) -> float:
        return nearest_float(
            variable.from_standard(quantile(variable.standard, mass if kind == "cdf" else 1 - mass, options))
        )

    doubles = exact_doubles(array, "a probability") if is_long else None
    if doubles is None:
        masses = list(map(tail, exact_points(array, "a probability")))
        if not is_long:
            return shaped([single(mass) for mass in progress(masses, "quantiles")], array)
        near, far = numpy.array([(nearest_float(mass), nearest_float(1 - mass)) for mass in masses]).T
        points = _from_fit(variable, kind, near, far, options)
        for index in progress(numpy.flatnonzero(numpy.isnan(points)).tolist(), "quantiles"):
            points[index] = single(masses[index])
        return shaped(points, array)
    levels, places = numpy.unique(doubles, return_inverse=True)
    for end in levels[0], levels[-1]:
        _probability(float(end))
    near = (1 - levels) / 2 if is_confidence else levels
    points = _from_fit(variable, kind, near, 1 - near, options)
    for index in progress(numpy.flatnonzero(numpy.isnan(points)).tolist(), "quantiles"):
        points[index] = single(tail(float(levels[index])))
    return shaped(points[places], array)


def _from_fit(
    variable: Variable, kind: Kind, masses: DoubleArray, complements: DoubleArray, options: Options
) -> DoubleArray:
    """Return the points where the tail ``kind`` has these masses, each from its smaller tail, or NaN."""
    points, sign = numpy.full(len(masses), numpy.nan), variable.sign
    if not float_info.min < nearest_float(abs(variable.scale)) < inf:
        return points
    for side, tails, is_smaller in ((kind, masses, masses <= 0.5), (OPPOSITE[kind], complements, masses > 0.5)):
        chosen = is_smaller & (tails > float_info.min)
        found = fitted_quantiles(
            variable.standard, side, tails[chosen], sign * variable.shift, abs(variable.scale), options
        )
        points[chosen] = sign * found + 0.0
    return points
