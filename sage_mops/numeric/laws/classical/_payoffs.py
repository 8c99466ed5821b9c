"""
The mean of a payoff that depends on how many eigenvalues lie under a point, for any beta: the choice of method.

``payoffs[k]`` is paid if k of them do. Payoffs of 0 and 1 give the chance of a gap, or a tail of the k-th eigenvalue.
"""

from flint import fmpq

from sage_mops.numeric.laws.classical._gap_series import SeriesCounts
from sage_mops.numeric.laws.classical._hermite_counts import HermiteCounts
from sage_mops.numeric.laws.weights import BELOW, JacobiWeight, LaguerreWeight, Weight

MeanPayoff = SeriesCounts | HermiteCounts


def gap_payoffs(n: int, side: int) -> tuple[fmpq, ...]:
    """Return 1 for the count at which all the eigenvalues are on that side, and 0 for the others."""
    return tuple(fmpq(int(count == (n if side == BELOW else 0))) for count in range(n + 1))


def mean_payoff(weight: Weight, beta: fmpq, payoffs: tuple[fmpq, ...]) -> MeanPayoff:
    if isinstance(weight, (LaguerreWeight, JacobiWeight)):
        return SeriesCounts(weight, beta, payoffs)
    return HermiteCounts(beta, payoffs)
