"""The joint density of eigenvalues: in doubles, and in balls where those lose their digits."""

import math
from collections.abc import Callable
from functools import partial
from itertools import combinations
from math import prod
from sys import float_info

import numpy
from flint import arb, fmpq
from numpy.typing import NDArray

from sage_mops._interop import DoubleArray
from sage_mops._support import PrecisionError
from sage_mops.numeric.balls import (
    MOST_EXTRA_BITS,
    Attempt,
    OutOfReach,
    nearest_float,
    until_accurate,
    working_precision,
)
from sage_mops.numeric.laws.weights import Weight

# A sum whose terms are larger than it by more than this keeps under 11 digits in doubles.
MOST_CANCELLATION = 2.0**16


def _log_constant(weight: Weight, n: int, beta: fmpq, scale: fmpq) -> arb:
    return (weight.partition_function(n, beta) * arb(scale) ** n).log()


def _settled(logarithm: Callable[[], arb]) -> float:
    def attempt(bits: int) -> Attempt[arb]:
        with working_precision(bits):
            value = logarithm()
        is_settled = value.is_finite() and (value.rad() < 2.0**-56 or value.rel_accuracy_bits() >= 56)
        return Attempt(value, 0 if is_settled else math.inf)

    try:
        return float(until_accurate(attempt, 256, MOST_EXTRA_BITS))
    except OutOfReach as failure:
        raise PrecisionError(f"the joint density was not found: {failure}") from None


def _in_balls(weight: Weight, beta: fmpq, scale: fmpq, row: DoubleArray) -> float:
    """Return the logarithm at distinct eigenvalues where the weight is positive and finite."""
    x = [fmpq(*value.as_integer_ratio()) / scale for value in row.tolist()]
    gaps = [abs(s - t) for s, t in combinations(x, 2)]

    def logarithm() -> arb:
        density = prod(map(arb, gaps), start=arb(1)) ** beta * prod(map(weight.at, x))
        return density.log() - _log_constant(weight, len(x), beta, scale)

    return _settled(logarithm)


def _is_normal(values: DoubleArray | float) -> NDArray[numpy.bool_]:
    sizes = numpy.abs(numpy.asarray(values))
    return (float_info.min <= sizes) & (sizes <= float_info.max)


def log_densities(weight: Weight, beta: fmpq, scale: fmpq, rows: DoubleArray) -> DoubleArray:
    """Return the logarithm at each row of eigenvalues, which are ``scale`` times those that follow the weight."""
    n = rows.shape[1]
    constant = _settled(partial(_log_constant, weight, n, beta, scale))
    log_units = _settled(lambda: arb(scale).log() * (n * (n - 1) // 2))
    unit = numpy.float64(nearest_float(scale))
    with numpy.errstate(over="ignore"):
        # A point that is not 0 keeps its sign and stays finite, so that it is neither a zero nor a pole.
        sizes = numpy.clip(abs(rows) / unit, float_info.min, float_info.max)
        x = numpy.where(rows == 0, 0.0, numpy.copysign(sizes, rows))
        weights = weight.log_at(x).sum(axis=1)
        # Dividing by the scale first would round away the gap between close eigenvalues.
        gaps = (abs(rows[:, :i] - rows[:, i : i + 1]) for i in range(n))
        log_gaps = sum((numpy.log(gap).sum(axis=1) for gap in gaps), numpy.zeros(len(rows)))
        values = weights + float(beta) * (log_gaps - log_units) - constant
        is_out_of_range = ~_is_normal(unit) | ((rows != 0) & ~_is_normal(rows / unit)).any(axis=1)

    lower, upper = weight.support
    lower_end = -numpy.inf if lower is None else lower
    upper_end = numpy.inf if upper is None else upper
    is_outside = ((x < lower_end) | (x > upper_end)).any(axis=1)
    is_singular = is_outside | numpy.isneginf(log_gaps)
    for end, exponent in zip((lower_end, upper_end), weight.exponents):
        is_singular |= (x == end).any(axis=1) & bool(exponent)

    largest_term = numpy.maximum(abs(weights), max(abs(constant), float(beta) * abs(log_units)))
    has_overflowed = numpy.isposinf(log_gaps)
    has_cancelled = largest_term > MOST_CANCELLATION * numpy.maximum(abs(values), 1)
    for index in numpy.flatnonzero((has_cancelled | has_overflowed | is_out_of_range) & ~is_singular):
        values[index] = _in_balls(weight, beta, scale, rows[index])
    return numpy.where(is_outside, -numpy.inf, values)


def _circular_log_constant(n: int, beta: fmpq) -> arb:
    return n * ((2 * arb.pi()).log() - arb(1 + beta / 2).lgamma()) + arb(1 + n * beta / 2).lgamma()


def _circular_in_balls(beta: fmpq, angles: list[float]) -> arb:
    chords = (abs(2 * ((arb(s) - t) / 2).sin()) for s, t in combinations(angles, 2))
    return prod(chords, start=arb(1)).log() * beta - _circular_log_constant(len(angles), beta)


def circular_log_densities(beta: fmpq, rows: DoubleArray) -> DoubleArray:
    """Return the logarithm at each row of angles."""
    n = rows.shape[1]
    constant = _settled(partial(_circular_log_constant, n, beta))
    log_chords, noise = numpy.zeros(len(rows)), numpy.zeros(len(rows))
    is_out_of_range, has_equal_angles = numpy.zeros(len(rows), bool), numpy.zeros(len(rows), bool)
    for i in range(n):
        with numpy.errstate(over="ignore"):
            gaps = abs(rows[:, :i] - rows[:, i : i + 1])
        is_out_of_range |= ~_is_normal(gaps / 2).all(axis=1)
        has_equal_angles |= (gaps == 0).any(axis=1)
        chords = abs(2 * numpy.sin(gaps / 2))
        log_chords += numpy.log(chords).sum(axis=1)
        # The rounding of a gap weighs most where it is nearly a whole turn, and so the chord is short.
        noise += (gaps / chords).sum(axis=1)
    values = float(beta) * log_chords - constant
    has_cancelled = float(beta) * noise + abs(constant) > MOST_CANCELLATION * numpy.maximum(abs(values), 1)
    for index in numpy.flatnonzero((has_cancelled | is_out_of_range) & ~has_equal_angles):
        values[index] = _settled(partial(_circular_in_balls, beta, rows[index].tolist()))
    return numpy.where(has_equal_angles, -numpy.inf, values)
