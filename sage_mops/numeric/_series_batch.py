"""A sum at many points in doubles, on all cores, with an error estimate for each point."""

import math
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy

from sage_mops._limits import check_size, memory_limit
from sage_mops._progress import progress
from sage_mops.numeric._series import Series
from sage_mops.numeric._series_arithmetic import Doubles, OutOfRange
from sage_mops.numeric._series_kernel import Kernel
from sage_mops.numeric._series_plan import MOST_DEGREE, Method, Plan, plan_series
from sage_mops.numeric._series_summation import (
    DOUBLE_BITS,
    MOST_SECONDS,
    log2_last_size,
    log2_rounding_of_doubles,
    next_degree,
)
from sage_mops.numeric._series_tail import Forecast, log2_tail_factor

LANES = 8
CHUNK_SECONDS = 0.01


@dataclass
class Sums:
    """For each point: the value, log2 of its error, and log2 of the sizes of the last three degrees."""

    values: Any
    log2_errors: Any
    log2_last: Any

    @classmethod
    def unknown(cls, count: int, is_complex: bool) -> "Sums":
        values = numpy.zeros(count, complex if is_complex else float)
        return cls(values, numpy.full(count, math.inf), numpy.full((count, 3), math.inf))

    def log2_relative_errors(self) -> Any:
        with numpy.errstate(divide="ignore", invalid="ignore"):
            relative = self.log2_errors - numpy.log2(numpy.abs(self.values))
        return numpy.where(numpy.isfinite(self.values) & ~numpy.isnan(relative), relative, math.inf)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _sum_chunk(plan: Plan, kernel: Kernel, points: Any) -> tuple[Any, Any, Any]:
    layers, sizes, noise = kernel.evaluate(points)
    if plan.method is not Method.SCALAR:
        signed = ((points.real < 0) | (points.imag != 0)).any(axis=1)
        if signed.any():
            _, sizes[signed], noise[signed] = kernel.evaluate(abs(points[signed]).astype(points.dtype))
    with numpy.errstate(over="ignore", invalid="ignore"):
        errors = log2_rounding_of_doubles(plan, kernel, sizes, noise)
        return layers[:, ::-1].sum(axis=1), errors, sizes[:, -3:].copy()


def finite_sums(plan: Plan, points: Any) -> Sums:
    """Sum at each row of ``points``. Where doubles overflow the error is infinite."""
    arithmetic = Doubles(numpy.iscomplexobj(points) or not plan.is_real)
    points = points[:, : plan.n].astype(complex if arithmetic.is_complex else float)
    largest = numpy.abs(points).max()
    scale = 1 << math.ceil(math.log2(min(max(largest, 1), 1e200)))
    try:
        kernel = plan.kernel(arithmetic, scale)
    except OutOfRange:
        return Sums.unknown(len(points), arithmetic.is_complex)
    points = numpy.ascontiguousarray(points / float(scale))
    lanes_size = LANES * plan.bytes_for_a_point(arithmetic)
    check_size(plan.size(arithmetic) + lanes_size, f"a batch of sums of degree {plan.degree}")
    seconds = plan.seconds(arithmetic) / LANES + 2e-8 * (plan.degree + 1)
    step = LANES * math.ceil(CHUNK_SECONDS / seconds / LANES)
    chunks = [points[start : start + step] for start in range(0, len(points), step)]
    room = (memory_limit() * 1e9 - plan.size(arithmetic)) / max(lanes_size, 1)
    workers = int(min(_cores(), len(chunks), room))
    if workers <= 1:
        parts = [_sum_chunk(plan, kernel, chunk) for chunk in progress(chunks, "summing")]
    else:
        with ThreadPoolExecutor(workers) as pool:
            try:
                jobs = [pool.submit(_sum_chunk, plan, kernel, chunk) for chunk in chunks]
                parts = [job.result() for job in progress(jobs, "summing")]
            except BaseException:
                kernel.cancel()
                pool.shutdown(cancel_futures=True)
                raise
    return Sums(*map(numpy.concatenate, zip(*parts)))


def whole_sums(envelope: Series, points: Any) -> Sums:
    """Sum a series at each row of ``points``, whose moduli in order are at most those of ``envelope``."""
    sums = Sums.unknown(len(points), numpy.iscomplexobj(points) or not envelope.parameters.is_real)
    pending = numpy.arange(len(points))
    degree = Forecast(envelope).degree(DOUBLE_BITS + 12)
    while degree <= MOST_DEGREE:
        plan = plan_series(envelope, int(degree), scalar=bool((points == points[:, :1]).all()))
        arithmetic = Doubles(numpy.iscomplexobj(sums.values))
        if plan.seconds(arithmetic) > MOST_SECONDS or LANES * plan.size(arithmetic) > memory_limit() * 1e9:
            break
        part = finite_sums(plan, points[pending])
        factor = log2_tail_factor(envelope, plan.degree)
        # The floor covers a last degree that underflowed.
        last = numpy.maximum(log2_last_size(plan, part.log2_last), part.log2_errors - 200)
        with numpy.errstate(invalid="ignore"):
            tails = last + factor if factor > -math.inf else numpy.full(len(pending), factor)
            sums.values[pending] = part.values
            sums.log2_errors[pending] = numpy.logaddexp2(part.log2_errors, tails)
            short = (tails > part.log2_errors - 1) & (part.log2_relative_errors() < -DOUBLE_BITS)
        pending = pending[short]
        if not pending.size:
            break
        sizes = part.log2_last[short] - part.log2_errors[short, None]
        degree = next_degree(envelope, plan.degree, sizes[sizes[:, -1].argmax()], -4)
    return sums
