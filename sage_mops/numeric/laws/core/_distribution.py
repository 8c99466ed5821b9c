"""A distribution that can be enclosed in balls, and its densities and probabilities in doubles."""

from collections.abc import Callable, Iterable
from math import inf
from typing import Literal, TypeVar

import numpy
from flint import arb, arb_poly, fmpq, fmpq_poly
from numpy.random import Generator
from numpy.typing import NDArray

from sage_mops._support import PrecisionError, check_time
from sage_mops.numeric.balls import working_precision
from sage_mops.numeric.laws.core._failures import limited

Kind = Literal["pdf", "cdf", "sf"]
# What each function becomes when the variable changes sign: the two tails change places.
OPPOSITE: dict[Kind, Kind] = {"pdf": "pdf", "cdf": "sf", "sf": "cdf"}
Settled = TypeVar("Settled")

# Given a count and a generator: a row for each random matrix, holding its values that follow some law.
Sampler = Callable[[int, Generator], NDArray[numpy.float64]]

UNDERFLOW_BITS = 1076
GOAL_BITS = 56
MOST_BITS = 2**16
PILOT_SIZE = 16


class Distribution:
    """A continuous distribution. Subclasses are hashable, and enclose its functions inside the support."""

    @property
    def support(self) -> tuple[int | None, int | None]:
        raise NotImplementedError

    @property
    def breakpoints(self) -> tuple[fmpq, ...]:
        """The points inside the support where the density is not analytic. Fits and quadrature stop at them."""
        return ()

    @property
    def tail_order(self) -> fmpq | None:
        """The order from which moments are infinite, or ``None`` if all exist."""
        return None

    @property
    def starting_bits(self) -> int:
        return 128

    @property
    def most_bits(self) -> int:
        return max(MOST_BITS, 16 * self.starting_bits)

    def enclose(self, x: fmpq, kind: Kind) -> arb:
        raise NotImplementedError

    def bound(self, x: fmpq, kind: Kind) -> arb:
        """Return a cheap enclosure, which may settle a value far out in a tail."""
        return arb.nan()

    def edge_order(self, end: int) -> fmpq:
        """Return the order to which the density vanishes at the finite end 0 or 1."""
        raise NotImplementedError

    def typical_values(self) -> Iterable[float | fmpq]:
        """Return a small fixed sample, from which searches start."""
        raise NotImplementedError


def _value_outside(kind: Kind, logarithm: bool, is_below: bool) -> float:
    is_certain = kind == ("sf" if is_below else "cdf")
    if logarithm:
        return 0.0 if is_certain else -inf
    return float(is_certain)


def law_value(
    law: Distribution,
    x: fmpq | float,
    kind: Kind,
    logarithm: bool = False,
    factor: fmpq | int = 1,
    negligible: int = UNDERFLOW_BITS,
) -> float:
    """Return ``factor`` times the function at ``x``, or its logarithm. Under 2^-negligible counts as 0."""
    if isinstance(x, float):
        return _value_outside(kind, logarithm, is_below=x < 0)
    lower, upper = law.support
    if kind == "pdf" and x in (lower, upper) and (order := law.edge_order(int(x))) <= 0:
        if order < 0:
            return inf
        inward = 1 if x == lower else -1
        x += fmpq(inward, 2**400)
    is_below = lower is not None and x <= lower
    is_above = upper is not None and x >= upper
    if is_below or is_above:
        return _value_outside(kind, logarithm, is_below)

    def judge(ball: arb) -> float | None:
        return rounded((ball * factor).log() if logarithm else ball * factor, negligible)

    with limited(f"the {kind}"):
        return _log_of_tail(law, x, kind) if logarithm and kind != "pdf" else settle(law, x, kind, judge)


def _log_of_tail(law: Distribution, x: fmpq, kind: Kind) -> float:
    """Near 1 it takes the other tail, which needs relative accuracy where this one would need absolute."""

    def judge(ball: arb) -> float | None:
        value = rounded(ball.log())
        if value is None and ball > 1 - 2.0**-16:
            return settle(law, x, OPPOSITE[kind], lambda other: rounded((-other).log1p()))
        return value

    return settle(law, x, kind, judge)


def rounded(ball: arb, negligible: int = UNDERFLOW_BITS) -> float | None:
    """Return a ball as a double, if it is tight enough. Under 2^-negligible counts as 0."""
    if not ball.is_finite():
        return None
    if ball.abs_upper() < arb(2) ** -negligible:
        return 0.0
    return float(ball) if ball.rel_accuracy_bits() >= GOAL_BITS else None


def settle(law: Distribution, x: fmpq, kind: Kind, judge: Callable[[arb], Settled | None]) -> Settled:
    """Enclose a function ever more tightly, from its cheap bound on, until ``judge`` makes a number of it."""
    with working_precision(128):
        value = judge(law.bound(x, kind))
    if value is not None:
        return value
    return settle_ball(lambda: law.enclose(x, kind), judge, law.starting_bits, law.most_bits, kind)


def settle_ball(
    enclose: Callable[[], arb], judge: Callable[[arb], Settled | None], bits: int, most_bits: int, subject: str
) -> Settled:
    """Double the working precision from ``bits`` until ``judge`` makes a number of the ball."""
    while bits <= most_bits:
        check_time()
        with working_precision(bits):
            value = judge(enclose())
        if value is not None:
            return value
        # A failed ball seldom has a digit by which to measure the loss, and the methods cache by precision.
        bits *= 2
    raise PrecisionError(f"{most_bits} bits do not settle this {subject}: the point is too far out in a tail")


def polynomial_at(polynomial: fmpq_poly, x: fmpq) -> arb:
    return arb_poly(polynomial.numer())(arb(x)) / polynomial.denom()
