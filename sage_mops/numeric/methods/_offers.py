"""
The choice of method. Each method that applies makes an :class:`Offer`, and :func:`choose` runs the cheapest.

Forecasts can be too low, so a method runs under an allowance. One that finds it needs more goes back among the
offers at its new cost, and one that fails makes way for the next.
"""

import logging
import math
from bisect import insort
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, TypeVar

from sage_mops._support import TooLargeError, check_size
from sage_mops.numeric.balls import OutOfReach
from sage_mops.numeric.methods._costs import allowance, check_cost, is_affordable, is_within_limit
from sage_mops.numeric.methods._failures import NoMethod, OverMemory, TooSlow

Result = TypeVar("Result")
Other = TypeVar("Other")

# An offer as cheap as this is taken without asking for others, which would cost as much.
QUICK_COST = 2e6
# A proof is worth this much more work.
_WORTH_OF_A_PROOF = 1.25
# A method gives way only to a rival that is this many times cheaper, and never over less work than the second.
_PATIENCE, _LEAST_ALLOWANCE = 2, 2e7

_logger = logging.getLogger("sage_mops")
_names: set[str] = set()


@dataclass(frozen=True)
class Algorithm:
    """A method as users know it: its value of ``algorithm=``, and a noun phrase."""

    name: str
    description: str

    def __post_init__(self) -> None:
        _names.add(self.name)


EXACT = Algorithm("exact", "exact arithmetic")


@dataclass
class Offer(Generic[Result]):
    """
    A way to a result, with its cost in units of work, and whether it proves its error.

    One that ``is_decisive`` is tried, after any cheaper, before the later methods are asked. One that
    ``checks_its_forecast`` is tried even if it is not affordable, and gives its own reason for a refusal. Any other is
    refused with its ``advice``.
    """

    algorithm: Algorithm
    cost: float
    proved: bool
    run: Callable[[], Result]
    is_decisive: bool = False
    checks_its_forecast: bool = False
    advice: str = ""


@dataclass
class Answer(Generic[Result]):
    """A result and what it rests on. ``algorithms`` lists the methods that can serve, which takes time to find."""

    value: Result
    algorithm: Algorithm
    proved: bool
    algorithms: Callable[[], list[str]]

    def with_value(self, value: Other) -> "Answer[Other]":
        return Answer(value, self.algorithm, self.proved, self.algorithms)


def _price(offer: Offer[Any]) -> float:
    return offer.cost if offer.proved else offer.cost * _WORTH_OF_A_PROOF


def serving(offers: Iterable[Offer[Any]], proof: bool) -> list[str]:
    """Return the names of the methods that can be afforded, the cheapest first."""
    usable = [offer for offer in offers if (offer.proved or not proof) and is_within_limit(offer.cost)]
    return list(dict.fromkeys(offer.algorithm.name for offer in sorted(usable, key=_price)))


def _listed(names: Iterable[str]) -> str:
    return ", ".join(map(repr, names))


class _Choice(Generic[Result]):
    def __init__(self, offers: Iterable[Offer[Result]], algorithm: str | None, proof: bool) -> None:
        self._unasked, self._has_unasked = iter(offers), True
        self._algorithm, self._proof = algorithm, proof
        self._made: list[Offer[Result]] = []
        self._waiting: list[Offer[Result]] = []
        self._failures: list[OutOfReach | TooLargeError] = []

    def _ask(self) -> None:
        """Take offers until one is worth trying at once, or there are no more."""
        for offer in self._unasked:
            self._made.append(offer)
            if (offer.proved or not self._proof) and self._algorithm in (None, offer.algorithm.name):
                insort(self._waiting, offer, key=_price)
                if self._waiting[0].cost < QUICK_COST or self._waiting[0].is_decisive or offer.is_decisive:
                    return
        self._has_unasked = False

    def _allowance(self, offer: Offer[Result]) -> float:
        rival = self._waiting[0].cost if self._waiting else math.inf
        if not self._has_unasked and not is_affordable(rival):
            return math.inf
        return max(_PATIENCE * max(offer.cost, 0 if self._has_unasked else rival), _LEAST_ALLOWANCE)

    def _try(self, offer: Offer[Result]) -> Answer[Result] | None:
        name, allowed = offer.algorithm.name, self._allowance(offer)
        try:
            if not offer.checks_its_forecast:
                check_cost(offer.cost, offer.algorithm.description, offer.advice)
            _logger.debug("running %s, forecast at %.2g units of work; proved: %s", name, offer.cost, offer.proved)
            with allowance(allowed):
                return Answer(offer.run(), offer.algorithm, offer.proved, partial(self._serving, name))
        except (OutOfReach, TooLargeError) as failure:
            if isinstance(failure, TooSlow) and failure.cost > allowed and is_affordable(failure.cost):
                _logger.debug("%s gives way, since it needs %.2g units of work", name, failure.cost)
                revised = replace(offer, cost=failure.cost, is_decisive=False)
                self._made.append(revised)
                insort(self._waiting, revised, key=_price)
            else:
                _logger.debug("%s gave up: %s", name, failure)
                self._failures.append(failure)
            self._made = [other for other in self._made if other is not offer]
        return None

    def answer(self) -> Answer[Result]:
        self._ask()
        while self._waiting:
            if answer := self._try(self._waiting.pop(0)):
                return answer
            self._ask()
        raise _most_telling(self._failures) if self._failures else self._refusal()

    def _serving(self, chosen: str) -> list[str]:
        self._made += self._unasked
        return list(dict.fromkeys([*serving(self._made, self._proof), chosen]))

    def _refusal(self) -> Exception:
        offered = list(dict.fromkeys(offer.algorithm.name for offer in self._made))
        if not offered:
            return NoMethod("no method applies")
        if self._algorithm is None:
            return OutOfReach(f"no method proves its error here: {_listed(offered)} would estimate it")
        if self._algorithm in offered:
            return OutOfReach(f"the algorithm {self._algorithm!r} does not prove its error here")
        verdict = "does not apply to this call" if self._algorithm in _names else "is unknown"
        return ValueError(f"the algorithm {self._algorithm!r} {verdict}; choose from {_listed(offered)}")


def _most_telling(failures: Sequence[OutOfReach | TooLargeError]) -> Exception:
    """Return the failure of the method that came nearest, with the best value that any reached."""
    given_up = [failure for failure in failures if isinstance(failure, OutOfReach)]
    if len(given_up) < len(failures):
        # A partial sum is refused with this type of error, which names a recurrence if that lacked only memory.
        for shortage in given_up:
            if isinstance(shortage, OverMemory):
                check_size(shortage.size, shortage.job)
        return [failure for failure in failures if failure not in given_up][-1]

    def distance(failure: OutOfReach) -> tuple[float, float, int]:
        size = failure.size if isinstance(failure, OverMemory) else math.inf
        return size, failure.cost if isinstance(failure, TooSlow) else math.inf, -failure.bits

    nearest = min(given_up, key=distance)
    nearest.value = max(given_up, key=lambda failure: failure.bits).value
    return nearest


def choose(offers: Iterable[Offer[Result]], algorithm: str | None = None, proof: bool = False) -> Answer[Result]:
    """
    Run the cheapest offer that succeeds, of the named ``algorithm`` only, or with ``proof`` of the proved ones only.

    Offers are drawn only as they are needed, so those that are quickest to forecast should come first.
    """
    return _Choice(offers, algorithm, proof).answer()


def least_cost(offers: Iterable[Offer[Any]]) -> float:
    """Return about the cost of the offer that :func:`choose` would run."""
    least = math.inf
    for offer in offers:
        least = min(least, offer.cost)
        if least < QUICK_COST or offer.is_decisive:
            break
    return least


def needing_no_method(value: Result, algorithm: str | None) -> Answer[Result]:
    """Answer a call that every method would answer alike, such as a probability outside the support."""
    if algorithm is not None and algorithm not in _names:
        raise ValueError(f"the algorithm {algorithm!r} is unknown; choose from {_listed(sorted(_names))}")
    return Answer(value, EXACT, True, lambda: [EXACT.name])
