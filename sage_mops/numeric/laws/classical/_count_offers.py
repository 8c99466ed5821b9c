"""
The mean of a function of how many eigenvalues lie under a point, for any beta.

``by_count[k]`` is its value if k of them do. Zeros and ones give the chance of a gap, or a tail of the k-th eigenvalue.
"""

from flint import fmpq

from sage_mops.numeric.laws.classical._gap_from_infinity import GapFromInfinity
from sage_mops.numeric.laws.classical._gap_series import series_offer
from sage_mops.numeric.laws.classical._hermite_counts import hermite_offer
from sage_mops.numeric.laws.core import Offers, Query, followed_by
from sage_mops.numeric.laws.weights import BELOW, JacobiWeight, LaguerreWeight, Weight


def gap_indicator(n: int, side: int) -> tuple[fmpq, ...]:
    """Return 1 for the count at which all the eigenvalues are on that side, and 0 for the others."""
    return tuple(fmpq(int(count == (n if side == BELOW else 0))) for count in range(n + 1))


def count_offers(weight: Weight, beta: fmpq, by_count: tuple[fmpq, ...], query: Query) -> Offers:
    """Offer the mean of ``by_count``, or for a density its derivative."""
    if not isinstance(weight, (LaguerreWeight, JacobiWeight)):
        yield hermite_offer(beta, by_count, query)
        return
    yield series_offer(weight, beta, by_count, query)
    if isinstance(weight, LaguerreWeight) and not any(by_count[1:]):
        gap = GapFromInfinity(weight, len(by_count) - 1, beta)
        yield from followed_by([gap.offer(query)], lambda value: by_count[0] * value)
