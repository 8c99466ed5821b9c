"""A distribution conditioned on an interval, and moved so that its support is a standard one."""

from dataclasses import dataclass
from typing import cast

from flint import arb, ctx, fmpq

from sage_mops._support import PrecisionError, cached, check_time
from sage_mops.numeric.balls import as_dyadic, working_precision
from sage_mops.numeric.laws.core import Distribution, Kind
from sage_mops.numeric.laws.operations._quantiles import quantile


@cached(64)
def _below(law: Distribution, x: fmpq, bits: int) -> arb:
    if x in law.support:
        return arb(int(x == law.support[1]))
    with working_precision(bits):
        return law.enclose(x, "cdf")


@dataclass(frozen=True)
class Conditioned(Distribution):
    """
    The law of t, where ``start + width * t`` follows ``law`` given that t > 0, and t < 1 if ``bounded``.

    Only the density is available, which is all that quadrature needs.
    """

    law: Distribution
    start: fmpq
    width: fmpq
    bounded: bool

    @property
    def support(self) -> tuple[int, int | None]:
        return 0, 1 if self.bounded else None

    @property
    def breakpoints(self) -> tuple[fmpq, ...]:
        places = ((point - self.start) / self.width for point in self.law.breakpoints)
        return tuple(sorted(t for t in places if t > 0 and (t < 1 or not self.bounded)))

    @property
    def starting_bits(self) -> int:
        return self.law.starting_bits

    def point(self, t: fmpq) -> fmpq:
        return self.start + self.width * t

    def _ends(self) -> tuple[arb, arb]:
        """Return the distribution function of ``law`` at the two ends."""
        far = _below(self.law, self.point(fmpq(1)), ctx.prec) if self.bounded else arb(int(self.width > 0))
        return _below(self.law, self.start, ctx.prec), far

    def _settled_ends(self) -> tuple[fmpq, fmpq]:
        bits = self.starting_bits
        while bits <= self.most_bits:
            check_time()
            with working_precision(bits):
                near, far = self._ends()
                if (far - near).rel_accuracy_bits() >= 64:
                    return as_dyadic(near), as_dyadic(far)
            bits *= 2
        raise PrecisionError("the interval is too far out in a tail for its probability to be settled")

    def enclose(self, x: fmpq, kind: Kind) -> arb:
        near, far = self._ends()
        return self.law.enclose(self.point(x), "pdf") * self.width / (far - near)

    def bound(self, x: fmpq, kind: Kind) -> arb:
        return self.law.bound(self.point(x), "pdf") * abs(self.width) / probability_of_condition(self)

    def typical_values(self) -> list[fmpq]:
        near, far = self._settled_ends()
        levels = (near + (far - near) * k / 8 for k in (1, 3, 5, 7))
        # Only the levels 0 and 1 have infinite quantiles.
        return [(cast(fmpq, quantile(self.law, level)) - self.start) / self.width for level in levels]


@cached(64)
def probability_of_condition(part: Conditioned) -> fmpq:
    """Return the probability of the interval, to 64 bits."""
    near, far = part._settled_ends()
    return abs(far - near)


def conditioned(law: Distribution, low: fmpq | None, high: fmpq | None) -> Conditioned:
    """Condition on an interval inside the support, with ``None`` for at most one infinite end."""
    if low is not None:
        width = fmpq(1) if high is None else high - low
        return Conditioned(law, low, width, bounded=high is not None)
    if high is None:
        raise ValueError("at most one end of the interval may be infinite")
    return Conditioned(law, high, fmpq(-1), bounded=False)
