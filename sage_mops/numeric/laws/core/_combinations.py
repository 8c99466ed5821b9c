"""Laws that have no method of their own."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

from flint import arb, fmpq

from sage_mops.numeric.balls import working_precision
from sage_mops.numeric.laws.core._distribution import Distribution, Kind, Offers, Query, followed_by, precision_to_keep
from sage_mops.numeric.laws.core._line import center_and_spread, to_line
from sage_mops.numeric.laws.core._values import enclose
from sage_mops.numeric.methods import Offer


@dataclass(frozen=True)
class AnyOf(Distribution):
    """One law, with the methods of several classes. The first describes it, and bounds its tails."""

    laws: tuple[Distribution, ...]

    @property
    def support(self) -> tuple[int | None, int | None]:
        return self.laws[0].support

    @property
    def breakpoints(self) -> tuple[fmpq, ...]:
        return self.laws[0].breakpoints

    @property
    def tail_order(self) -> fmpq | None:
        return self.laws[0].tail_order

    def offers(self, query: Query) -> Offers:
        return chain.from_iterable(law.offers(query) for law in self.laws)

    def bound(self, x: fmpq, kind: Kind) -> arb:
        return self.laws[0].bound(x, kind)

    def edge_order(self, end: int) -> fmpq:
        return self.laws[0].edge_order(end)

    def typical_values(self) -> Iterable[float | fmpq]:
        return self.laws[0].typical_values()


def any_of(*laws: Distribution) -> Distribution:
    return laws[0] if len(laws) == 1 else AnyOf(laws)


@dataclass(frozen=True)
class Odds(Distribution):
    """The law of y/(1 - y), where y follows ``law`` between 0 and 1."""

    law: Distribution

    @property
    def support(self) -> tuple[int, None]:
        return 0, None

    @property
    def tail_order(self) -> fmpq:
        return self.law.edge_order(1) + 1

    def offers(self, query: Query) -> Offers:
        offers = self.law.offers(replace(query, x=query.x / (1 + query.x)))
        return followed_by(offers, lambda density: density / (1 + query.x) ** 2) if query.kind == "pdf" else offers

    def bound(self, x: fmpq, kind: Kind) -> arb:
        return self.law.bound(x / (1 + x), kind) / ((1 + x) ** 2 if kind == "pdf" else 1)

    def edge_order(self, end: int) -> fmpq:
        return self.law.edge_order(0)

    def typical_values(self) -> list[float | fmpq]:
        return [y / max(1 - y, 1e-16) if isinstance(y, float) else y / (1 - y) for y in self.law.typical_values()]


@dataclass(frozen=True)
class Above(Distribution):
    """The chance that a variable lies between ``low`` and x, as a distribution function that stops short of 1."""

    law: Distribution
    low: fmpq

    @property
    def support(self) -> tuple[int | None, int | None]:
        return self.law.support

    def offers(self, query: Query) -> Offers:
        # The difference of the two smaller tails cancels least.
        kind: Kind = "sf" if to_line(self.law, self.low) > center_and_spread(self.law)[0] else "cdf"

        def difference(offer: Offer[arb]) -> arb:
            balls = offer.run(), enclose(self.law, replace(query, x=self.low, kind=kind), offer.algorithm.name).value
            with working_precision(max(map(precision_to_keep, balls))):
                return abs(balls[0] - balls[1])

        for offer in self.law.offers(replace(query, kind=kind)):
            yield replace(offer, cost=2 * offer.cost, run=partial(difference, offer))


@dataclass(frozen=True)
class Uncovered(Distribution):
    """A law that can only be sampled, with the reason."""

    ends: tuple[int | None, int | None]
    reason: str

    @property
    def support(self) -> tuple[int | None, int | None]:
        return self.ends

    def offers(self, query: Query) -> Offers:
        raise NotImplementedError(self.reason)

    def edge_order(self, end: int) -> fmpq:
        raise NotImplementedError(self.reason)

    def typical_values(self) -> Iterable[float]:
        raise NotImplementedError(self.reason)
