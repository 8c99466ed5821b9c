"""A distribution, whose methods offer balls around its densities and probabilities."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy
from flint import arb, arb_poly, fmpq, fmpq_poly
from numpy.random import Generator
from numpy.typing import NDArray

from sage_mops.numeric.balls import OutOfReach, working_precision
from sage_mops.numeric.methods import Algorithm, Offer

Kind = Literal["pdf", "cdf", "sf"]
# What each function becomes when the variable changes sign: the two tails change places.
OPPOSITE: dict[Kind, Kind] = {"pdf": "pdf", "cdf": "sf", "sf": "cdf"}

# Given a count and a generator: a row for each random matrix, holding its values that follow some law.
Sampler = Callable[[int, Generator], NDArray[numpy.float64]]

GOAL_BITS = 56
MOST_BITS = 2**16
PILOT_SIZE = 16
# With a goal up to this, a method may first try machine numbers.
LOOSE_BITS = 28

Offers = Iterator[Offer[arb]]


@dataclass
class Query:
    """
    A function of a law at a point inside its support, with ``goal`` bits right.

    ``effort`` doubles whenever a ball is too wide. With ``proof``, a method that can prove its error should.
    """

    x: fmpq
    kind: Kind
    goal: int = GOAL_BITS
    effort: int = 1
    proof: bool = False

    def bits(self, usual: int, quick: int | None = None) -> int:
        """
        Return the precision for a method that starts from ``usual`` bits at the default goal.

        ``quick`` is a precision at which it is much quicker, and that is worth a first try at a loose goal.
        """
        if quick and self.goal <= LOOSE_BITS:
            return quick if self.effort == 1 else usual * self.effort // 2
        return usual * self.effort + self.goal - GOAL_BITS

    def run(self, bits: int, enclose: Callable[[], arb]) -> arb:
        """Enclose at a working precision, unless the effort has risen without end."""
        if bits > MOST_BITS + self.goal and self.effort > 16:
            raise OutOfReach(f"{bits // 2} bits do not settle it, since the point is too far out in a tail")
        with working_precision(bits):
            return enclose()

    def offer(
        self, algorithm: Algorithm, cost: float, proved: bool, bits: int, enclose: Callable[[], arb], **details: Any
    ) -> Offer[arb]:
        return Offer(algorithm, cost, proved, partial(self.run, bits, enclose), **details)


def followed_by(offers: Iterable[Offer[arb]], finish: Callable[[arb], arb]) -> Offers:
    """Yield the offers with ``finish`` applied to their balls, at a precision that rounds nothing away."""

    def run(offer: Offer[arb]) -> arb:
        ball = offer.run()
        with working_precision(precision_to_keep(ball)):
            return finish(ball)

    return (replace(offer, run=partial(run, offer)) for offer in offers)


def precision_to_keep(ball: arb) -> int:
    """Return a precision at which a ball, or 1 less it, loses none of the bits that a result could use."""
    return max(ball.bits(), 128) + 32


class Distribution:
    """A continuous distribution. Subclasses are hashable, so that fits and series are kept with them."""

    # The bits of a value by default. A law that rests on doubles has fewer.
    goal_bits = GOAL_BITS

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

    def offers(self, query: Query) -> Offers:
        """Yield an offer from each method that applies, those that are quickest to forecast first."""
        raise NotImplementedError

    def bound(self, x: fmpq, kind: Kind) -> arb:
        """Return a cheap and proved enclosure, which may settle a value far out in a tail."""
        return arb.nan()

    def edge_order(self, end: int) -> fmpq:
        """Return the order to which the density vanishes at the finite end 0 or 1."""
        raise NotImplementedError

    def typical_values(self) -> Iterable[float | fmpq]:
        """Return a small fixed sample, from which searches start."""
        raise NotImplementedError


def polynomial_at(polynomial: fmpq_poly, x: fmpq) -> arb:
    return arb_poly(polynomial.numer())(arb(x)) / polynomial.denom()


def sampler_of(
    statistic: Callable[[NDArray[numpy.float64]], NDArray[numpy.float64]], draw_spectra: Sampler, unit: int = 1
) -> Sampler:
    """Return the sampler of a statistic of the spectra, in some unit. It may be infinite."""

    def draw(size: int, generator: Generator) -> NDArray[numpy.float64]:
        spectra = draw_spectra(size, generator)
        with numpy.errstate(divide="ignore", over="ignore"):
            return statistic(spectra) / unit

    return draw
