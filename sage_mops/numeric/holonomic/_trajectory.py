"""A solution of a regular system that remembers its steps, so that each further point costs one."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from threading import RLock

import numpy
from flint import acb, arb, fmpq

from sage_mops._support import progress
from sage_mops.numeric.balls import Gaussian, as_dyadic, log2_size, working_precision
from sage_mops.numeric.holonomic._solving import with_estimates
from sage_mops.numeric.holonomic._stepper import (
    NOISE_BUDGET,
    REACH,
    STEP_COST,
    short_rational,
    stepped,
    terms_of_exponential,
)
from sage_mops.numeric.holonomic._summation import Format, Sums, encoded, entry_cost, number_format
from sage_mops.numeric.holonomic._system import System
from sage_mops.numeric.methods import check_cost
from sage_mops.numeric.series import OutOfRange, Twofolds

MOST_STEPS = 200_000


@dataclass(frozen=True)
class Route:
    """
    The steps from ``start`` upwards.

    At each t, ``terrain`` gives the distance to the nearest singular point, and the largest rate at which a solution
    grows, decays or turns.
    """

    start: fmpq
    terrain: Callable[[fmpq], tuple[float, float]]

    def step(self, t: fmpq) -> fmpq:
        distance, rate = self.terrain(t)
        return short_rational(min(REACH * distance, NOISE_BUDGET / rate))

    def _points(self, end: fmpq) -> Iterator[fmpq]:
        t = self.start
        while t < end:
            yield t
            t += self.step(t)

    def cost(self, end: fmpq, entries: float, numbers: Format) -> float:
        """Estimate the work to reach ``end``, with so many entries in a sweep."""
        steps = 1 + sum(1 for _ in islice(self._points(end), MOST_STEPS))
        sweeps = terms_of_exponential(NOISE_BUDGET, numbers.precision) + numbers.precision / 5
        each = STEP_COST + sweeps * entries * entry_cost(numbers, 1)
        return math.inf if steps > MOST_STEPS else steps * each

    def check_work(self, end: fmpq, entries: float, numbers: Format) -> None:
        check_cost(self.cost(end, entries, numbers), f"a differential equation in {numbers.precision} bits")


def _as_sums(values: Sequence[acb | arb], numbers: Format) -> Sums:
    exponent = round(max(map(log2_size, values)))
    with working_precision(numbers.precision + 16):
        unit = arb((1, -exponent))
        scaled = [acb(value) * unit for value in values]
    array = encoded([Gaussian(as_dyadic(z.real), as_dyadic(z.imag)) for z in scaled], numbers)[None]
    no_errors = numpy.full(array.shape, -math.inf)
    return Sums(numbers, array, numpy.array([exponent]), no_errors, no_errors, numpy.array([True]))


def _midpoints(sums: Sums) -> list[acb]:
    return [ball.mid() for ball in sums.balls()]


class Trajectory:
    """
    The solution with the given unknowns at the start of the route. Its errors are left out.

    ``tidy`` may replace the unknowns after each step, as several solutions need if they are to stay apart.
    """

    def __init__(
        self,
        system: System,
        inputs: Sequence[Gaussian],
        route: Route,
        unknowns: Sequence[acb | arb],
        numbers: Format,
        tidy: Callable[[list[acb], fmpq], Sequence[acb | arb]] | None = None,
    ) -> None:
        self._system, self._inputs, self._route, self._tidy = system, inputs, route, tidy
        self._stops = [(route.start, _as_sums(unknowns, numbers))]
        self._lock = RLock()

    def _steps_before(self, end: fmpq) -> Iterator[tuple[fmpq, fmpq, Sums]]:
        while True:
            t, sums = self._stops[-1]
            if t + (h := self._route.step(t)) > end:
                return
            yield t, h, sums

    def at(self, point: fmpq) -> list[acb]:
        for t, h, sums in progress(self._steps_before(point), "Taylor steps"):
            sums = stepped(self._system, self._inputs, sums, t, h)
            if self._tidy:
                sums = _as_sums(self._tidy(_midpoints(sums), t + h), sums.numbers)
            with self._lock:
                # Another thread may have taken the same step.
                if self._stops[-1][0] == t:
                    self._stops.append((t + h, sums))
        t, sums = self._stops[bisect_right(self._stops, point, key=lambda stop: stop[0]) - 1]
        return _midpoints(sums if t == point else stepped(self._system, self._inputs, sums, t, point - t))


def with_estimated_errors(solve: Callable[[Format], list[acb]], bits: int, is_complex: bool) -> list[acb]:
    """
    Solve with at least ``bits`` bits and with fewer, which tells the errors.

    Past machine numbers the precision is a power of 2, so that the calls share a few trajectories.
    """
    if bits <= Twofolds.precision:
        fine, rough = number_format(Twofolds.precision, is_complex), number_format(53, is_complex)
    else:
        precision = max(1 << (bits - 1).bit_length(), 256)
        fine, rough = (
            number_format(z, is_complex) for z in (precision, 104 if precision == 256 else min(precision // 2, 512))
        )
    try:
        return with_estimates(solve(fine), fine, solve(rough), rough)
    except OutOfRange:
        return with_estimated_errors(solve, 2 * fine.precision, is_complex)
