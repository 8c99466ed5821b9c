"""Run a program on given numbers, and say how far its sums can be trusted."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import TypeAlias, TypeVar

import numpy
from flint import acb, arb
from numpy.typing import NDArray

from sage_mops._support import available_cores, seconds_left
from sage_mops.numeric.balls import Gaussian, Number, as_dyadic, refine, widened, working_precision
from sage_mops.numeric.holonomic._program import Indices, Program
from sage_mops.numeric.series import Balls, Doubles, OutOfRange, Twofolds, WideFloats

Format: TypeAlias = Doubles | Twofolds | WideFloats | Balls
Result = TypeVar("Result")

MOST_SWEEPS = 2**50
# The narrowest numbers whose exponent does not overflow.
UNBOUNDED_BITS = 256
# With fewer entries in a sweep, one core is quicker than several.
FEWEST_SHARED_ENTRIES = 60_000
MOST_HELPERS = 7
# This covers the products of errors, and the rounding of the bounds themselves.
SPARE_BITS = 0.25
# The `Outcome` of cpp/summation.hpp that says that doubles overflowed or underflowed.
OUT_OF_RANGE = 2


def number_format(bits: float, is_complex: bool) -> Format:
    """Return the fastest numbers of the engine that have at least ``bits`` bits."""
    if bits <= Twofolds.precision:
        return Doubles(is_complex) if bits <= Doubles.precision else Twofolds(is_complex)
    return WideFloats(256 if bits <= 256 else 512, is_complex) if bits <= 512 else Balls(math.ceil(bits), is_complex)


def without_overflow(run: Callable[[Format], Result], bits: float, is_complex: bool) -> Result:
    """Run in the fastest numbers with ``bits`` bits, and again in wider ones if doubles overflow or underflow."""
    try:
        return run(number_format(bits, is_complex))
    except OutOfRange:
        return run(number_format(max(bits, UNBOUNDED_BITS), is_complex))


def has_lanes(numbers: Format) -> bool:
    """Tell whether the engine runs these numbers in vector registers, as it does doubles and their pairs."""
    return numbers.precision <= Twofolds.precision


def entry_cost(numbers: Format, lanes: int) -> float:
    """Estimate the work for one entry of a program, all its lanes together."""
    if has_lanes(numbers):
        cost = (1 if isinstance(numbers, Doubles) else 3) * (1 if lanes == 1 else 1.2)
    elif isinstance(numbers, WideFloats):
        cost = lanes * (35 if numbers.precision == 256 else 90)
    else:
        cost = lanes * (350 + 3 * (numbers.precision / 128) ** 1.7)
    return cost * (3.5 if numbers.is_complex else 1)


def _helpers(entries: float, numbers: Format, lanes: int) -> int:
    """Return the number of further threads for a sweep of so many entries. Balls hold Python's lock."""
    is_large = entries * (1 if has_lanes(numbers) else lanes) >= FEWEST_SHARED_ENTRIES
    return min(available_cores() - 1, MOST_HELPERS) if is_large and not isinstance(numbers, Balls) else 0


def sweep_cost(entries: float, numbers: Format, lanes: int) -> float:
    """Estimate the cost of one sweep. Its threads share the memory, so each adds less than the last."""
    return entries * entry_cost(numbers, lanes) / (1 + _helpers(entries, numbers, lanes)) ** 0.7


def log2_unit(program: Program, numbers: Format) -> float:
    """Bound the relative error that one sweep adds to a term."""
    slack = 0.0 if isinstance(numbers, Doubles) else 4
    if isinstance(numbers, Twofolds):
        # The errors of a long sum gather in one double.
        slack += math.log2(1 + max(len(block.masks) for block in program.blocks) / 32)
    return math.log2(program.kernel.roundings) + slack + 2 * numbers.is_complex - numbers.precision


def as_gaussians(values: Sequence[Number], numbers: Format) -> list[Gaussian]:
    """Round the irrational values, well within the error that the engine allows for its inputs."""

    def rounded(value: Number) -> Gaussian:
        ball = refine(value.ball, numbers.precision + 16)
        return Gaussian(as_dyadic(ball.real), as_dyadic(ball.imag))

    return [value if isinstance(value, Gaussian) else rounded(value) for value in values]


def encoded(values: Sequence[Gaussian], numbers: Format) -> NDArray:
    with numbers.context():
        return numbers.encode(values)


@dataclass(frozen=True)
class Schedule:
    """For each factor and lane, its offset and its first sweep. No factor grows after the sweep ``least``."""

    offsets: Indices
    starts: Indices
    least: int = 0


class Rounding(IntEnum):
    """How the rounding errors of a run are accounted for."""

    LEFT_OUT = 0  # The caller compares two precisions.
    POSITIVE = 1  # Nothing is negative, so each term bounds its own error.
    SHADOWED = 2  # The recurrence of moduli runs alongside.


@dataclass
class Sums:
    """For each problem and output: a value to be multiplied by 2^exponent, and log2 of two kinds of error."""

    numbers: Format
    values: NDArray
    exponents: Indices
    log2_tails: NDArray[numpy.float64]
    log2_roundings: NDArray[numpy.float64]
    in_range: NDArray[numpy.bool_]
    terms: Sequence[acb] = ()

    def log2_errors(self) -> NDArray[numpy.float64]:
        return numpy.logaddexp2(self.log2_tails, self.log2_roundings)

    def check_range(self) -> None:
        if not all(self.in_range.tolist()):
            raise OutOfRange

    def chosen(self, outputs: Sequence[int]) -> "Sums":
        values, tails, roundings = (
            part[:, outputs].copy() for part in (self.values, self.log2_tails, self.log2_roundings)
        )
        return replace(self, values=values, log2_tails=tails, log2_roundings=roundings)

    def balls(self) -> list[acb]:
        """Return the sums of the first problem."""
        self.check_range()
        exponents = [int(self.exponents[0])] * self.values.shape[1]
        return _balls(self.numbers, self.values[0], exponents, self.log2_errors()[0])


def _balls(numbers: Format, values: NDArray, exponents: list[int], log2_errors: NDArray[numpy.float64]) -> list[acb]:
    with working_precision(numbers.precision + 32):
        return [
            widened(value * arb((1, exponent)) if exponent else value, error, numbers.is_complex)
            for value, exponent, error in zip(numbers.decode(values), exponents, log2_errors.tolist())
        ]


def summed(
    program: Program,
    schedule: Schedule,
    numbers: Format,
    inputs: NDArray,
    seeds: NDArray,
    bits: float,
    rounding: Rounding,
    *,
    sweeps: int | None = None,
    asymptotic: bool = False,
    recorded: bool = False,
    log2_seed_moduli: NDArray[numpy.float64] | None = None,
) -> Sums:
    """
    Sum until the tails are ``bits`` bits under the sums, for each row of ``inputs``.

    With ``sweeps``, sum just so many terms; but an ``asymptotic`` series may stop at small terms before that.
    """
    kernel, lanes = (program.kernel, program.table.lanes) if has_lanes(numbers) else (program.scalar_kernel, 1)
    unit, is_finite = log2_unit(program, numbers), sweeps is not None and not asymptotic
    with numbers.context():
        values, tails, sizes, exponents, outcomes, record = kernel.solve(
            numbers.bits,
            numbers.is_complex,
            inputs,
            seeds,
            schedule.offsets.reshape(-1, lanes),
            schedule.starts.reshape(-1, lanes),
            least=MOST_SWEEPS if is_finite else schedule.least,
            most=MOST_SWEEPS if sweeps is None else sweeps,
            log2_tolerance=-bits,
            log2_unit=unit,
            seconds=seconds_left(),
            shadowed=rounding is Rounding.SHADOWED,
            asymptotic=asymptotic,
            recorded=recorded,
            log2_seed_moduli=log2_seed_moduli,
            helpers=_helpers(program.entries, numbers, program.table.lanes),
        )
    tails = numpy.full_like(tails, -math.inf) if is_finite else tails + SPARE_BITS
    errors = numpy.full_like(sizes, -math.inf) if rounding is Rounding.LEFT_OUT else sizes + (unit + SPARE_BITS)
    sums = Sums(numbers, values, exponents, tails, errors, outcomes != OUT_OF_RANGE)
    if record:
        sums.check_range()
        terms, term_exponents, term_sizes = record
        term_errors = term_sizes + numpy.log2(numpy.arange(1, len(terms) + 1)) + unit + SPARE_BITS
        sums.terms = _balls(numbers, terms, term_exponents.tolist(), term_errors)
    return sums
