"""What is asked of a method."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from flint import acb

from sage_mops.numeric.balls import UNDERFLOW_BITS, OutOfReach, accuracy, log2_size, refine, working_precision
from sage_mops.numeric.methods import Offer
from sage_mops.numeric.series import Series

# A derivative this many bits under the largest needs no relative accuracy of its own. Nor does one whose quotient
# by the value is 0 as a double.
NEGLIGIBLE_BITS = 40
# The later methods take so long over their forecasts that a series this cheap does not wait for them.
DECISIVE_COST = 1e7


@dataclass(frozen=True)
class Request:
    """
    The function of ``series`` to ``bits`` bits, as a list of balls: the value, and then any derivatives.

    With ``gradient`` the series keeps its zero eigenvalues. With ``for_logarithm`` a method may give fewer bits of
    a value whose logarithm is large.
    """

    series: Series
    bits: int
    degree: int | None = None
    proved: bool = False
    gradient: bool = False
    for_logarithm: bool = False
    algorithm: str | None = None

    def missing_bits(self, results: Sequence[acb]) -> float:
        """Return the bits that the worst of the results lacks. At 0 or under, they meet the request."""
        value, *derivatives = results
        size = log2_size(value) if self.for_logarithm or derivatives else 0
        # A large logarithm needs fewer bits of the value, by as many as it has before the point.
        spare = math.floor(math.log2(abs(size) * math.log(2))) if self.for_logarithm and 8 < abs(size) < math.inf else 0
        # However large the logarithm, the value must be told from 0.
        missing: list[float] = [min(max(self.bits - spare, 8) - accuracy(value), self.bits)]
        floor = max(max(map(log2_size, derivatives), default=-math.inf) - NEGLIGIBLE_BITS, size - UNDERFLOW_BITS)
        for derivative in derivatives:
            missing.append(min(self.bits + min(-accuracy(derivative), log2_size(derivative.rad()) - floor), self.bits))
        return max(missing)


Offers = Iterator[Offer[list[acb]]]


@contextmanager
def multiplied(factor: Callable[[], acb], bits: int) -> Iterator[Callable[[acb], acb]]:
    """Yield the product with a factor, and apply it to what a failure had reached."""
    multiplier = refine(factor, bits + 24)

    def product(value: acb) -> acb:
        with working_precision(max(bits, 53) + 32):
            return value * multiplier

    try:
        yield product
    except OutOfReach as failure:
        failure.value = None if failure.value is None else product(failure.value)
        raise
