"""
Solve a problem in ever wider numbers until its errors are small enough.

Where a run cannot bound its own rounding errors cheaply, they are estimated from the run before it. The recurrences
are linear, so their errors are proportional to the precision, even when they swamp the result.
"""

import math
from collections.abc import Callable
from typing import Protocol

from flint import acb, arb

from sage_mops._support import memory_limit
from sage_mops.numeric.balls import MOST_EXTRA_BITS, Attempt, until_accurate, working_precision
from sage_mops.numeric.holonomic._summation import UNBOUNDED_BITS, Format, has_lanes, number_format
from sage_mops.numeric.methods import OverMemory, check_cost
from sage_mops.numeric.series import CANCELS, DOUBLE_BITS, Doubles, OutOfRange, Twofolds

# The estimate from one run is one sample of the noise, and is taken to be this many bits too low.
SAFETY_BITS = 12


class Problem(Protocol):
    @property
    def is_complex(self) -> bool:
        """Whether the recurrence needs complex numbers."""

    @property
    def is_positive(self) -> bool:
        """Whether no term is negative, so that each bounds its own rounding error."""

    @property
    def lost_bits(self) -> float:
        """A guess at the bits that cancel."""

    def cost(self, numbers: Format, bits: float) -> float:
        """Estimate the work for one run, given the memory."""

    def size(self, numbers: Format) -> float:
        """Estimate the bytes for one run."""

    def solve(self, numbers: Format, bits: float, proved: bool) -> list[acb]:
        """Return balls that cover the tails, and if ``proved`` or positive the rounding errors too."""


def _first_formats(problem: Problem, bits: int, proved: bool) -> list[Format]:
    """Return the numbers of the first run, or of the first two where a rough run must give the error of the next."""
    wide = number_format(max(bits + problem.lost_bits + 30, Twofolds.precision), problem.is_complex)
    if proved or problem.is_positive:
        return [Doubles(problem.is_complex) if problem.is_positive and bits <= DOUBLE_BITS else wide]
    return [number_format(53 if has_lanes(wide) else min(wide.precision // 3, 512), problem.is_complex), wide]


def fits_in_memory(problem: Problem, numbers: Format) -> bool:
    return problem.size(numbers) <= memory_limit() * 1e9


def cost_within_memory(problem: Problem, numbers: Format, bits: float) -> float:
    """Estimate the work for one run, which is infinite if it does not fit."""
    return problem.cost(numbers, bits) if fits_in_memory(problem, numbers) else math.inf


def _check_limits(problem: Problem, numbers: Format, bits: float) -> None:
    job = f"a recurrence in {numbers.precision} bits"
    check_cost(problem.cost(numbers, _tolerance(numbers, bits) + problem.lost_bits), job)
    if not fits_in_memory(problem, numbers):
        raise OverMemory(job, problem.size(numbers))


def _tolerance(numbers: Format, wanted: float) -> float:
    """Return the bits by which the tails must be under the sums."""
    return min(numbers.precision + 3, (max(wanted, 48) if wanted >= DOUBLE_BITS else wanted) + 12)


def forecast_cost(problem: Problem, bits: int, proved: bool, for_logarithm: bool = False) -> float:
    formats = _first_formats(problem, bits, proved)
    # The error of doubles grows with the length of a series, but no faster than the logarithm of its sum does.
    if isinstance(formats[-1], Doubles) and not for_logarithm and bits > DOUBLE_BITS - 8:
        formats = [Twofolds(problem.is_complex)]
    # A proof for terms of both signs also runs the recurrence of their moduli.
    shadow = 1.3 if proved and not problem.is_positive else 1
    return shadow * sum(cost_within_memory(problem, numbers, bits + problem.lost_bits) for numbers in formats)


def with_estimates(values: list[acb], numbers: Format, rougher: list[acb], rough_numbers: Format) -> list[acb]:
    """Widen each value by its distance from a rougher run, scaled down to its own precision."""
    # The errors are kept as balls, since a machine number cannot hold the logarithm of a huge value closely enough.
    least_share = arb((1, -rough_numbers.precision))
    scale = arb((1, rough_numbers.precision + SAFETY_BITS - numbers.precision))
    found = []
    with working_precision(numbers.precision + 32):
        for value, other in zip(values, rougher):
            middle = value.mid()
            error = arb(0, max((middle - other.mid()).abs_upper(), middle.abs_upper() * least_share) * scale)
            found.append(acb(value.real + error, value.imag + error if numbers.is_complex else 0))
    return found


def _run(problem: Problem, numbers: Format, bits: float, proved: bool) -> tuple[list[acb], Format]:
    """Return the results, and the numbers that gave them, which are wider if these overflow."""
    _check_limits(problem, numbers, bits)
    try:
        return problem.solve(numbers, _tolerance(numbers, bits), proved), numbers
    except OutOfRange:
        return _run(
            problem, number_format(max(UNBOUNDED_BITS, 2 * numbers.precision), numbers.is_complex), bits, proved
        )


def solve_accurately(
    problem: Problem,
    bits: int,
    proved: bool,
    finish: Callable[[list[acb]], list[acb]],
    missing_bits: Callable[[list[acb]], float],
) -> list[acb]:
    """Return ``finish`` of the first results for which that has no ``missing_bits``."""
    *rough, first = _first_formats(problem, bits, proved)
    # The rough run is of no use without the next.
    _check_limits(problem, first, bits)
    wanted = float(bits)
    earlier = _run(problem, rough[0], wanted, proved) if rough else None

    def attempt(precision: int) -> Attempt[list[acb]]:
        nonlocal earlier, wanted
        precision = max(precision, earlier[1].precision + 32) if earlier else precision
        values, numbers = latest = _run(problem, number_format(precision, problem.is_complex), wanted, proved)
        if earlier:
            values, earlier = with_estimates(values, numbers, *earlier), latest
        with working_precision(numbers.precision + 32):
            values = finish(values)
            missing = missing_bits(values)
        # A result that is all noise does not tell how small the true one is.
        is_noise = missing > bits - 4
        wanted = 2 * numbers.precision if is_noise else wanted + missing
        return Attempt(values, math.inf if is_noise else missing, numbers.precision)

    return until_accurate(attempt, first.precision, bits + problem.lost_bits + MOST_EXTRA_BITS, CANCELS)
