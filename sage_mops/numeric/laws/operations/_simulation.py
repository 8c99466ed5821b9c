"""
Probabilities and quantiles by simulation, which is never chosen unasked.

Samples are drawn until twice the standard error is within the tolerance. The sizes of the batches are fixed, so a
seed gives the same result on any machine, and at one point as in an array.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from time import monotonic
from typing import NamedTuple

import numpy
from flint import fmpq
from numpy.random import Generator, default_rng

from sage_mops._support import check_size, check_time, over_the_limit, shorter_limit, time_limit
from sage_mops.numeric.balls import OutOfReach, nearest_float
from sage_mops.numeric.laws.core import Doubles, Kind, Sampler, limited
from sage_mops.numeric.methods import Algorithm, allowance

SIMULATION = Algorithm("simulation", "a sample of random matrices")
DEFAULT_RTOL = 1e-2

_FIRST_BATCH, _LARGEST_BATCH = 16, 2**16
# The spread of fewer samples than this says too little.
_FEWEST_SAMPLES = 256
# Samples are doubles, which cannot be trusted to tell points this close, in relative terms.
_RESOLUTION = 1e-11
# No pace is judged from less time than this.
_PILOT_SECONDS = 0.2
# A pilot draws no matrix that costs more than this.
_PILOT_COST = 2e8


class Estimate(NamedTuple):
    value: float
    standard_error: float


def _batches(draw: Sampler, generator: Generator) -> Iterator[Doubles]:
    drawn = 0
    while True:
        check_time()
        rows = draw(min(max(drawn // 2, _FIRST_BATCH), _LARGEST_BATCH), generator)
        if numpy.isnan(rows).any():
            raise OutOfReach("its samples are beyond the range of doubles")
        drawn += len(rows)
        yield rows


class _Tail:
    """The share of a row on one side of a point: its sum and the sum of its squares."""

    def __init__(self, x: float, kind: Kind, logarithm: bool) -> None:
        self.point, self._kind, self._logarithm = x, kind, logarithm
        self._count, self._total, self._squares = 0, 0.0, 0.0

    def add(self, rows: Doubles) -> None:
        shares = (rows <= self.point if self._kind == "cdf" else rows > self.point).mean(axis=1)
        self._count += len(rows)
        self._total, self._squares = self._total + shares.sum(), self._squares + shares @ shares

    def estimate(self) -> tuple[Estimate, float]:
        """Return it with its relative standard error. Where that is unknown, it is a lower bound."""
        mean = float(self._total / self._count)
        # One more sample on each side keeps the error from being 0 when all have fallen on one.
        error = math.sqrt(max(self._squares - self._total * mean, 0) + 2) / self._count
        if not self._logarithm:
            return Estimate(mean, error), error / max(mean, 1 / self._count)
        logarithm = math.log(max(mean, 0.5 / self._count))
        error /= math.exp(logarithm)
        return Estimate(logarithm, error), error / max(-logarithm, 1 / self._count)


class _Quantile:
    """An order statistic, whose error is read from those a binomial deviation to each side."""

    def __init__(self, level: fmpq) -> None:
        self._level, self._tail = nearest_float(level), max(nearest_float(min(level, 1 - level)), 1e-100)
        self.point, self._batches = math.nan, list[Doubles]()

    def add(self, rows: Doubles) -> None:
        self._batches.append(rows)

    def estimate(self) -> tuple[Estimate, float]:
        rows, level = numpy.concatenate(self._batches), self._level
        check_size(3 * rows.nbytes, "the sample for this quantile")
        deviation = math.sqrt(self._tail * (1 - self._tail) / len(rows))
        if (nearness := 5 * deviation / self._tail) > 1:
            # The sample has too few points beyond the quantile.
            return Estimate(math.nan, math.inf), nearness
        levels = [0.25, 0.75, level - 2 * deviation, level, level + 2 * deviation]
        first, third, low, middle, high = map(float, numpy.quantile(rows, levels, method="inverted_cdf"))
        self.point = middle
        # A quantile of a law with both signs may be 0, and is then judged beside the spread.
        size = max(abs(middle), third - first) if rows.min() < 0 else middle
        return Estimate(middle, (high - low) / 4), (high - low) / 4 / size if size else math.inf


class _Range:
    """The least and the largest sample so far."""

    def __init__(self, ends: Sequence[float]) -> None:
        self._ends, self._seen = ends, [math.inf, -math.inf]

    def add(self, rows: Doubles) -> None:
        self._seen = [min(self._seen[0], rows.min()), max(self._seen[1], rows.max())]

    def check(self, x: float) -> None:
        """Refuse a point next to an end to which samples have been rounded, or in a law too narrow for doubles."""
        reached = [end for end, seen in zip(self._ends, self._seen) if end == seen]
        is_at_end = any(abs(x) * _RESOLUTION > 1 if math.isinf(end) else abs(x - end) < _RESOLUTION for end in reached)
        if is_at_end or self._seen[1] - self._seen[0] < _RESOLUTION * abs(x):
            raise OutOfReach(f"its samples are doubles, whose rounding would decide which of them lie past {x:.17g}")


def _rtol_in_time(relative_error: float, seconds: float) -> float:
    """Return a round tolerance that fits the time limit, given what so many seconds have reached."""
    least = 2 * relative_error * math.sqrt(2 * seconds / time_limit())
    unit = 10.0 ** math.floor(math.log10(least)) if 0 < least < 1 else 1
    return math.ceil(least / unit) * unit if least < 1 else 1


def _check_pace(seconds: float, drawn: int, relative_error: float, is_rare: bool, rtol: float) -> None:
    # The error of a rare event is itself rough at first.
    if seconds > _PILOT_SECONDS and (needed := seconds * (2 * relative_error / rtol) ** 2) > 3 * time_limit():
        if is_rare:
            raise OutOfReach(f"the event is too rare for a simulation to rtol={rtol:g}: {drawn} samples hardly met it")
        overrun, advice = over_the_limit(needed, f"rtol={_rtol_in_time(relative_error, seconds):.1g} should fit.")
        raise OutOfReach(f"a simulation to rtol={rtol:g} {overrun}", advice=advice)


def _simulated(
    draw: Sampler, ends: Sequence[float], generator: Generator, targets: Sequence[_Tail | _Quantile], rtol: float
) -> list[Estimate]:
    found: dict[int, Estimate] = {}
    start, drawn, batches, seen = monotonic(), 0, _batches(draw, generator), _Range(ends)
    while len(found) < len(targets):
        rows = next(batches)
        seen.add(rows)
        drawn += len(rows)
        for index, target in enumerate(targets):
            if index in found:
                continue
            target.add(rows)
            estimate, relative_error = target.estimate()
            if drawn >= _FEWEST_SAMPLES:
                seen.check(target.point)
            if drawn >= _FEWEST_SAMPLES and 2 * relative_error <= rtol:
                found[index] = estimate
            else:
                # A quantile that the sample has not yet reached only needs enough points beyond it.
                needed_error = relative_error * (rtol / 2 if math.isnan(estimate.value) else 1)
                _check_pace(monotonic() - start, drawn, needed_error, relative_error > 0.5, rtol)
    return [found[index] for index in range(len(targets))]


@limited("the probability")
def simulated_tails(
    draw: Sampler,
    ends: Sequence[float],
    generator: Generator,
    points: Sequence[float],
    kind: Kind,
    logarithm: bool,
    rtol: float | None,
) -> list[Estimate]:
    return _simulated(draw, ends, generator, [_Tail(x, kind, logarithm) for x in points], rtol or DEFAULT_RTOL)


@limited("the quantile")
def simulated_quantiles(
    draw: Sampler, ends: Sequence[float], generator: Generator, levels: Sequence[fmpq], rtol: float | None
) -> list[Estimate]:
    return _simulated(draw, ends, generator, [_Quantile(level) for level in levels], rtol or DEFAULT_RTOL)


def rtol_within_reach(draw: Sampler, x: float | None, kind: Kind, level: fmpq) -> float | None:
    """Return a tolerance that a simulation should reach in time, for a tail at x or else a quantile."""
    target, start = _Quantile(level) if x is None else _Tail(x, kind, False), monotonic()
    relative_error = math.inf
    seconds, failures = min(_PILOT_SECONDS, time_limit() / 5), (OutOfReach, ArithmeticError, ValueError, MemoryError)
    with suppress(*failures), shorter_limit(2 * seconds), allowance(_PILOT_COST):
        for rows in _batches(draw, default_rng(0)):
            target.add(rows)
            relative_error = target.estimate()[1]
            if relative_error < 0.05 or monotonic() - start > seconds:
                break
    return min(_rtol_in_time(relative_error, monotonic() - start), 0.5) if relative_error < 0.5 else None
