"""The stretches of a support on which a law is analytic, each with the real line as its coordinate."""

from bisect import bisect_right
from dataclasses import dataclass

import numpy
from flint import arb, fmpq
from numpy.typing import NDArray
from scipy.special import expit

from sage_mops._support import cached
from sage_mops.numeric.balls import as_dyadic, nearest_float, working_precision
from sage_mops.numeric.laws.core._distribution import Distribution

Doubles = NDArray[numpy.float64]


@dataclass(frozen=True)
class Segment:
    """
    An open interval, with the coordinate u = log(y - low) - log(high - y), less the term of an infinite end.

    A power of the distance to an end is analytic in u. On the whole line u = y.
    """

    low: fmpq | None
    high: fmpq | None

    @property
    def is_whole_line(self) -> bool:
        return self.low is None and self.high is None

    def moved(self, shift: fmpq, scale: fmpq) -> "Segment":
        """Return the image under a map with a positive scale."""
        return Segment(*(None if end is None else shift + scale * end for end in (self.low, self.high)))

    def coordinate(self, y: fmpq) -> arb:
        if self.is_whole_line:
            return arb(y)
        above = fmpq(1) if self.low is None else y - self.low
        return arb(above if self.high is None else above / (self.high - y)).log()

    def point(self, u: arb) -> tuple[fmpq, fmpq]:
        """Return y, with 80 bits of its distance to each end, and dy/du."""
        with working_precision(80):
            if self.low is None:
                if self.high is None:
                    return as_dyadic(+u), fmpq(1)
                distance = as_dyadic((-u).exp())
                return self.high - distance, distance
            odds = as_dyadic(u.exp())
        if self.high is None:
            return self.low + odds, odds
        width = self.high - self.low
        return self.low + width * odds / (1 + odds), width * odds / (1 + odds) ** 2

    def points(self, u: Doubles, shift: fmpq, scale: fmpq) -> Doubles:
        """Return ``shift + scale * y`` in doubles, measured from the nearer end."""
        image, unit = self.moved(shift, scale), nearest_float(scale)
        if image.low is None:
            if image.high is None:
                return nearest_float(shift) + unit * u
            return nearest_float(image.high) - unit * numpy.exp(-u)
        if image.high is None:
            return nearest_float(image.low) + unit * numpy.exp(u)
        distance = nearest_float(image.high - image.low) * expit(-abs(u))
        return numpy.where(u < 0, nearest_float(image.low) + distance, nearest_float(image.high) - distance)

    def advances(self, x: Doubles, shift: fmpq, scale: fmpq) -> Doubles:
        """
        Return u at each of the increasing points ``x = shift + scale * y``, less u at the first.

        Nothing cancels, so each is right to a few units in its own last place.
        """
        image, steps = self.moved(shift, scale), x - x[0]
        if self.is_whole_line:
            return steps / nearest_float(scale)
        total = numpy.zeros(len(x))
        if image.low is not None:
            total += numpy.log1p(steps / nearest_float(as_exact(x[0]) - image.low))
        if image.high is not None:
            total += numpy.log1p(steps / (nearest_float(image.high - as_exact(x[-1])) + (x[-1] - x)))
        return total


def as_exact(x: float) -> fmpq:
    return fmpq(*x.as_integer_ratio())


@cached(64)
def segments(law: Distribution) -> list[Segment]:
    low, high = (None if end is None else fmpq(end) for end in law.support)
    ends = [low, *sorted(map(fmpq, law.breakpoints)), high]
    return [Segment(*pair) for pair in zip(ends, ends[1:])]


def segment_above(law: Distribution, y: fmpq) -> Segment:
    """Return the segment that holds ``y`` or starts there."""
    return segments(law)[bisect_right(sorted(law.breakpoints), y)]
