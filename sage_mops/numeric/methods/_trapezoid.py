"""The trapezoidal rule on the real line, for functions that are analytic near it and fall quickly."""

from collections.abc import Callable
from typing import Generic, TypeVar

from flint import acb, arb

from sage_mops._support import check_time, progress
from sage_mops.numeric.balls import OutOfReach

Term = TypeVar("Term")

_MOST_HALVINGS = 12
_MOST_CANCELLED_BITS = 24


class TrapezoidRule(Generic[Term]):
    """
    The ``terms`` of a function at the multiples of ``step``, outwards from 0 until one no longer ``matters``.

    The rule looks at least as far as ``reach``, and with ``is_even`` only at the positive side.
    """

    def __init__(
        self,
        function: Callable[[float], Term],
        matters: Callable[[Term], bool],
        step: float = 1.0,
        is_even: bool = False,
        reach: float = 0,
    ) -> None:
        self._function, self._matters, self._is_even, self._reach = function, matters, is_even, reach
        self.step, self.terms = step, {0.0: function(0.0)}
        self.extend()

    def extend(self) -> None:
        """Go on outwards, if what matters has changed."""
        for side in (1,) if self._is_even else (-1, 1):
            v = side * max(side * node for node in self.terms)
            while not v or self._matters(self.terms[v]) or abs(v) <= self._reach:
                check_time()
                v += side * self.step
                self.terms[v] = self._function(v)

    def midpoints(self) -> list[float]:
        """Return the nodes that :meth:`halve` will add."""
        held = [v for v, term in self.terms.items() if self._matters(term)] or [0.0]
        first, last = 0.0 if self._is_even else min(held) - self.step, max(held) + self.step
        return [first + (i + 0.5) * self.step for i in range(round((last - first) / self.step))]

    def halve(self) -> None:
        self.terms |= {v: self._function(v) for v in progress(self.midpoints(), "quadrature")}
        self.step /= 2


def line_integral(
    function: Callable[[float], arb | acb], goal: int, is_even: bool = False, reach: float = 0, order: float = 1.5
) -> arb:
    """
    Integrate the real part of a function whose features are about 1 wide, to ``goal`` bits if its values have them.
    Where its parts cancel by more than 24 bits, the result lacks the rest.

    Halving the step squares the error. That is estimated as the last relative change to the power ``order``, which
    should be under 2 by a margin for the functions that have not yet begun to converge so.
    """
    small, peak, cancellation = arb(2) ** -(goal + 6), arb(0), arb(1)

    def term(v: float) -> arb | acb:
        nonlocal peak
        value = function(v)
        peak = peak.max(value.abs_upper())
        return value

    def total() -> arb:
        whole = sum((value.real for value in rule.terms.values()), arb(0))
        return (2 * whole - rule.terms[0].real if is_even else whole) * rule.step

    rule = TrapezoidRule(term, lambda z: z.abs_upper() * cancellation > small * peak, is_even=is_even, reach=reach)
    latest = total()
    for _ in range(_MOST_HALVINGS):
        size = abs(latest).max(peak * rule.step).abs_upper()
        if not latest.rad() < size * arb(2) ** (8 - goal):
            # This says only that the value is small. A coarse rule may have stepped over the peak.
            return arb(0, size * 2**32) if latest.is_finite() else arb.nan()
        cancellation = (size / abs(latest.mid()).max(size / 2**_MOST_CANCELLED_BITS)).mid()
        rule.extend()
        previous = total()
        rule.halve()
        latest = total()
        error = size * (abs(latest.mid() - previous.mid()) / size).abs_upper() ** order
        # The terms that were left out, and the rounding, set a floor under the error.
        omitted = 16 * small * size / cancellation
        if error < 4 * omitted + latest.rad() and latest.rad() < size * arb(2) ** (8 - goal):
            return latest + arb(0, (error + omitted).abs_upper())
    raise OutOfReach("the quadrature does not converge")
