"""A sum at many points, on all cores, with an error estimate for each point."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy
from numpy.typing import NDArray

from sage_mops._support import TooLargeError, check_size, map_on_cores, memory_limit, seconds_left
from sage_mops.numeric.methods import is_within_limit
from sage_mops.numeric.series._arithmetic import Doubles, OutOfRange, WideFloats
from sage_mops.numeric.series._kernel import Kernel
from sage_mops.numeric.series._plan import MOST_DEGREE, Method, Plan, plan_series
from sage_mops.numeric.series._series import Series
from sage_mops.numeric.series._summation import DOUBLE_BITS, log2_rounding
from sage_mops.numeric.series._tail import Forecast, TailBound
from sage_mops.numeric.series._whole_sum import log2_last_size, next_degree

TOLERANCE = 2.0**-DOUBLE_BITS
LANES = 8
CHUNK_COST = 1e7


@dataclass
class BatchSums:
    """For each point: the value, log2 of its error, and log2 of the sizes of the last three degrees."""

    values: NDArray
    log2_errors: NDArray
    log2_last: NDArray

    @classmethod
    def of(cls, values: NDArray, log2_errors: NDArray) -> "BatchSums":
        """Return sums whose last degrees are not known."""
        return cls(values, log2_errors, numpy.full((len(values), 3), math.inf))

    @classmethod
    def unknown(cls, count: int, is_complex: bool) -> "BatchSums":
        return cls.of(numpy.zeros(count, complex if is_complex else float), numpy.full(count, math.inf))

    def relative_errors(self) -> NDArray:
        with numpy.errstate(all="ignore"):
            relative = numpy.exp2(self.log2_errors - numpy.log2(abs(self.values)))
        return numpy.where(numpy.isfinite(self.values) & ~numpy.isnan(relative), relative, math.inf)

    def place(self, rows: NDArray, values: NDArray, log2_errors: NDArray, log2_last: NDArray) -> None:
        self.values[rows], self.log2_errors[rows] = values, log2_errors
        self.log2_last[rows, 3 - log2_last.shape[1] :] = log2_last


def _sum_chunk(
    plan: Plan, kernel: Kernel, arithmetic: Doubles | WideFloats, points: NDArray, start: int
) -> list[NDArray]:
    layers, sizes, noise = kernel.evaluate(arithmetic.encode_array(points), seconds_left())
    signed = ((points.real < 0) | (points.imag != 0)).any(axis=1)
    if plan.method is not Method.SCALAR and signed.any():
        _, sizes[signed], noise[signed] = kernel.evaluate(arithmetic.encode_array(abs(points[signed])), seconds_left())
    sizes[:, :start] = -math.inf
    with numpy.errstate(all="ignore"):
        values = arithmetic.row_totals(numpy.ascontiguousarray(layers[:, start:]))
        floor = numpy.maximum(numpy.log2(abs(values)) - 53, -1060)
        errors = numpy.maximum(log2_rounding(plan, kernel, arithmetic, sizes, noise), floor)
    return [values, errors, sizes[:, -3:].copy()]


def _sum_in_chunks(
    plan: Plan, arithmetic: Doubles | WideFloats, points: NDArray, scale: int, start: int
) -> list[NDArray]:
    lanes = LANES if isinstance(arithmetic, Doubles) else 1
    worker_size = lanes * plan.bytes_for_a_point(arithmetic)
    check_size(plan.size(arithmetic) + worker_size, f"a batch of sums of degree {plan.degree}")
    kernel = plan.kernel(arithmetic, scale)
    cost = plan.cost(arithmetic) / lanes + 20 * arithmetic.slowdown * (plan.degree + 1)
    step = lanes * math.ceil(CHUNK_COST / cost / lanes)
    chunks = [points[i : i + step] / float(scale) for i in range(0, len(points), step)]
    room = (memory_limit() * 1e9 - plan.size(arithmetic)) / max(worker_size, 1)
    parts = map_on_cores(partial(_sum_chunk, plan, kernel, arithmetic, start=start), chunks, room, kernel.cancel)
    return [numpy.concatenate(arrays) for arrays in zip(*parts)]


def finite_sums(plan: Plan, points: NDArray, are_exact: bool, start: int = 0) -> BatchSums:
    """
    Sum from degree ``start`` on at each row of ``points``. The error is infinite where nothing is known, as
    it is everywhere if the sums do not fit in memory.

    Sums that doubles do not get right are repeated in 128 bits if the points themselves ``are_exact``.
    """
    is_complex = numpy.iscomplexobj(points) or not plan.is_real
    points, sums = points[:, : plan.n], BatchSums.unknown(len(points), is_complex)
    largest = abs(points).max(axis=1)
    # Points share a scale as long as the powers of the smaller ones stay clear of underflow.
    exponents = numpy.ceil(numpy.log2(largest.clip(1, 1e200)))
    groups = numpy.ceil(exponents * min(plan.degree, 200) / 200)
    for group in numpy.unique(groups[numpy.isfinite(groups)]):
        rows = groups == group
        with suppress(OutOfRange, TooLargeError):
            scale = 1 << int(exponents[rows].max())
            sums.place(rows, *_sum_in_chunks(plan, Doubles(is_complex), points[rows], scale, start))
    rows = (sums.relative_errors() > TOLERANCE) & numpy.isfinite(largest)
    wide = WideFloats(128, is_complex)
    if are_exact and rows.any() and is_within_limit(plan.cost(wide)):
        with suppress(TooLargeError):
            sums.place(rows, *_sum_in_chunks(plan, wide, points[rows], 1, start))
    return sums


def whole_sums(envelope: Series, points: NDArray, are_exact: bool, start: int) -> BatchSums:
    """Sum a series at each row of ``points``, whose moduli in order are at most those of ``envelope``."""
    sums = BatchSums.unknown(len(points), numpy.iscomplexobj(points) or not envelope.parameters.is_real)
    pending = numpy.arange(len(points))
    degree = Forecast(envelope).degree(DOUBLE_BITS + 12)
    while degree <= MOST_DEGREE:
        plan = plan_series(envelope, int(degree), scalar=bool((points == points[:, :1]).all()))
        arithmetic = Doubles(numpy.iscomplexobj(sums.values))
        if not is_within_limit(plan.cost(arithmetic)) or LANES * plan.size(arithmetic) > memory_limit() * 1e9:
            break
        part = finite_sums(plan, points[pending], are_exact, start)
        # The floor covers a last degree that underflowed.
        last = numpy.maximum(log2_last_size(plan, part.log2_last), part.log2_errors - 200)
        with numpy.errstate(invalid="ignore"):
            tails = TailBound.past(envelope, plan.degree).log2_tail(last)
            sums.values[pending] = part.values
            sums.log2_errors[pending] = numpy.logaddexp2(part.log2_errors, tails)
            short = (tails > part.log2_errors - 2) & (part.relative_errors() < TOLERANCE)
        short &= sums.relative_errors()[pending] > TOLERANCE / 8
        pending = pending[short]
        if not pending.size:
            break
        sizes, goals = part.log2_last[short], part.log2_errors[short] - 3
        worst = (tails[short] - goals).argmax()
        degree = next_degree(envelope, plan.degree, sizes[worst], goals[worst])
    return sums
