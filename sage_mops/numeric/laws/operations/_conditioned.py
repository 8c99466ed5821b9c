"""A distribution conditioned on an interval, and moved so that its support is a standard one."""

from dataclasses import dataclass, replace
from typing import cast

from flint import arb, fmpq

from sage_mops._support import cached
from sage_mops.numeric.balls import accuracy, as_dyadic, working_precision
from sage_mops.numeric.laws.core import (
    GOAL_BITS,
    Distribution,
    Kind,
    Offers,
    Query,
    enclose,
    followed_by,
    limited,
    with_rising_effort,
)
from sage_mops.numeric.laws.operations._quantiles import quantile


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
    def goal_bits(self) -> int:  # type: ignore[override]
        return self.law.goal_bits

    def point(self, t: fmpq) -> fmpq:
        return self.start + self.width * t

    def offers(self, query: Query) -> Offers:
        factor = abs(self.width) / probability_of_condition(self)
        return followed_by(self.law.offers(replace(query, x=self.point(query.x))), lambda density: density * factor)

    def bound(self, x: fmpq, kind: Kind) -> arb:
        return self.law.bound(self.point(x), "pdf") * abs(self.width) / probability_of_condition(self)

    def typical_values(self) -> list[fmpq]:
        near, far = _levels(self)
        levels = (near + (far - near) * k / 8 for k in (1, 3, 5, 7))
        # Only the levels 0 and 1 have infinite quantiles.
        return [(cast(fmpq, quantile(self.law, level)) - self.start) / self.width for level in levels]


@cached(64)
def _levels(part: Conditioned) -> tuple[fmpq, fmpq]:
    """Return the distribution function of the whole law at the two ends, so that their difference has 64 bits."""
    law, bits = part.law, 64 if part.goal_bits >= GOAL_BITS else part.goal_bits

    def below(x: fmpq, effort: int) -> arb:
        return arb(int(x == law.support[1])) if x in law.support else enclose(law, Query(x, "cdf", effort=effort)).value

    def attempt(effort: int) -> tuple[fmpq, fmpq] | None:
        near = below(part.start, effort)
        far = below(part.point(fmpq(1)), effort) if part.bounded else arb(int(part.width > 0))
        with working_precision(128):
            return (as_dyadic(near), as_dyadic(far)) if accuracy(far - near) >= bits else None

    with limited("the probability of the interval"):
        return with_rising_effort(attempt)


@cached(64)
def probability_of_condition(part: Conditioned) -> fmpq:
    """Return the probability of the interval, to 64 bits."""
    near, far = _levels(part)
    return abs(far - near)


def conditioned(law: Distribution, low: fmpq | None, high: fmpq | None) -> Conditioned:
    """Condition on an interval inside the support, with ``None`` for at most one infinite end."""
    if low is not None:
        width = fmpq(1) if high is None else high - low
        return Conditioned(law, low, width, bounded=high is not None)
    if high is None:
        raise ValueError("at most one end of the interval may be infinite")
    return Conditioned(law, high, fmpq(-1), bounded=False)
