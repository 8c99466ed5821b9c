"""The sizes and errors of balls, and the one search for a precision that suffices."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from flint import acb, arb, fmpq

from sage_mops._support import check_time
from sage_mops.numeric.balls._precision import working_precision

Result = TypeVar("Result")
Ball = TypeVar("Ball", arb, acb)

# No search adds more bits than this to those asked for.
MOST_EXTRA_BITS = 1 << 15
# Under 2 to minus this power, a number is 0 as a double.
UNDERFLOW_BITS = 1076
# An error is rounded up to this many bits.
RADIUS_BITS = 8


class OutOfReach(Exception):
    """A method gave up, with about ``bits`` bits of ``value`` right."""

    def __init__(self, reason: str, value: Any = None, advice: str = "") -> None:
        super().__init__(reason)
        self.value, self.advice = value, advice

    @property
    def bits(self) -> int:
        return 0 if self.value is None else max(0, accuracy(self.value))


def as_dyadic(ball: arb) -> fmpq:
    """Return the midpoint of a ball."""
    mantissa, exponent = ball.mid().man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def accuracy(ball: acb | arb) -> int:
    """Return the number of bits of a ball that are right, relative to its modulus."""
    return int(ball.rel_accuracy_bits()) if ball.is_finite() else -(1 << 62)


def log2_size(ball: acb | arb) -> float:
    """Return log2 of an upper bound for the modulus of a ball."""
    if not ball.is_finite():
        return math.inf
    with working_precision(53):
        mantissa, exponent = ball.abs_upper().man_exp()
    if not mantissa:
        return -math.inf
    try:
        return math.log2(int(mantissa)) + int(exponent)
    except OverflowError:
        return math.inf if exponent > 0 else -math.inf


def widened(ball: acb, log2_error: float, is_complex: bool) -> acb:
    """Add an error to the real part of a ball, or to both. Call this at a working precision."""
    if log2_error == -math.inf:
        return ball
    if math.isfinite(log2_error):
        exponent = math.floor(log2_error) - RADIUS_BITS
        error = arb(0, (int(2 ** (log2_error - math.floor(log2_error) + RADIUS_BITS)) + 1, exponent))
    else:
        error = arb(0, "inf")
    return acb(ball.real + error, ball.imag + error if is_complex else 0)


@dataclass
class Attempt(Generic[Result]):
    """
    A result, and the bits that it lacks: at most 0 if it will do, and infinite if it does not show how many.

    ``bits`` is the precision that was used, if that is more than was asked for.
    """

    result: Result
    missing_bits: float
    bits: int = 0


def shortfall(ball: arb | acb, bits: float) -> float:
    """Return the bits that a ball lacks. One that is all noise does not tell how small the true value is."""
    reached = accuracy(ball)
    return bits - reached if reached > 0 else math.inf


def until_accurate(attempt: Callable[[int], Attempt[Result]], bits: int, most_bits: float, reason: str = "") -> Result:
    """
    Return the first result that lacks nothing, from attempts with ``bits`` bits and then more.

    A failure carries the last result, or the first of its list, if that is a ball.
    """
    reached = None
    while True:
        try:
            latest = attempt(bits)
        except OutOfReach as failure:
            failure.value = reached if failure.value is None else failure.value
            raise
        if latest.missing_bits <= 0:
            return latest.result
        first = latest.result[0] if isinstance(latest.result, list) else latest.result
        reached, bits = first if isinstance(first, arb | acb) else None, max(bits, latest.bits)
        if bits >= most_bits:
            raise OutOfReach(reason or f"{bits} bits of working precision were not enough", reached)
        check_time()
        step = bits if latest.missing_bits == math.inf else math.ceil(latest.missing_bits) + 16 + bits // 16
        bits = int(min(bits + step, most_bits))


def refine(compute: Callable[[], Ball], bits: int, most_extra_bits: int = MOST_EXTRA_BITS, lost_bits: int = 0) -> Ball:
    """Return ``compute()`` at a working precision that makes ``bits`` bits of it right. ``lost_bits`` is a guess."""

    def attempt(precision: int) -> Attempt[Ball]:
        with working_precision(precision):
            ball = compute()
        return Attempt(ball, shortfall(ball, bits))

    return until_accurate(attempt, bits + 24 + lost_bits, bits + most_extra_bits)
