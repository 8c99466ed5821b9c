"""The null laws of the extreme Laguerre and Jacobi eigenvalues, as Taylor series at a point."""

from dataclasses import dataclass

from flint import arb, arb_poly, ctx, fmpq

from sage_mops.numeric.laws.classical import (
    GapSystem,
    PfaffianGap,
    connection,
    gap_indicator,
    weight_series,
)
from sage_mops.numeric.laws.core import GOAL_BITS
from sage_mops.numeric.laws.mixtures._tilt_recurrence import NullLaw, Recurrence
from sage_mops.numeric.laws.weights import ABOVE, BELOW, JacobiWeight, LaguerreWeight, Weight
from sage_mops.numeric.methods import perturbation


def _moved_solution(system: GapSystem, j: int, x: fmpq, length: int) -> arb_poly:
    rim = x + (min(x, (1 - x) / 2) if system.carry else min(x, fmpq(length))) / 2
    system.check_work(j, rim)
    moved = system.series(j, rim).taylor(x, length)
    exponent, decay = system.exponent(j), system.decay(system.n)
    front = JacobiWeight(exponent, decay) if system.carry else LaguerreWeight(exponent, decay)
    return (moved * arb_poly(weight_series(front, x, length))).truncate(length)


def _by_series(weight: LaguerreWeight | JacobiWeight, n: int, beta: fmpq, side: int, x: fmpq, length: int) -> arb_poly:
    if isinstance(weight, JacobiWeight) and (1 - x) * 4 * (n + 1) < 1:
        mirrored = _by_series(weight.reflected(), n, beta, -side, 1 - x, length)
        return arb_poly([c * (-1) ** k for k, c in enumerate(mirrored.coeffs())])
    system = GapSystem(weight, n, beta)
    shares = connection(system, gap_indicator(n, side), ctx.prec)
    return sum((_moved_solution(system, j, x, length) * share for j, share in shares.items()), arb_poly([]))


@dataclass(frozen=True)
class ExtremeNull(NullLaw):
    """The largest of n eigenvalues if ``side`` is ``BELOW``, and otherwise the smallest."""

    weight: Weight
    n: int
    beta: fmpq
    side: int

    @property
    def support(self) -> tuple[int | None, int | None]:
        return self.weight.support

    @property
    def products_for_a_term(self) -> int:
        return 500 * self.n * (2 if self.beta == 4 else 1)

    @property
    def is_proved(self) -> bool:
        return self._regular_weight() == self.weight

    def _pfaffian(self) -> PfaffianGap | None:
        return PfaffianGap.if_covered(self.weight, self.n, self.beta, self.side)

    def _regular_weight(self) -> Weight:
        """Step off removable singularities. The recurrence magnifies any mismatch, so it takes the same step."""
        if pfaffian := self._pfaffian():
            return pfaffian.regular_weight()
        if isinstance(self.weight, LaguerreWeight) and self.side == BELOW:
            return self.weight
        return self.weight.raised(min(min(self.weight.exponents) + 1, fmpq(1)) * perturbation(GOAL_BITS))

    def recurrence(self) -> Recurrence:
        weight, half = self._regular_weight(), self.beta / 2
        orders = [exponent + 1 + half * (self.n - 1) for exponent in weight.exponents]
        total = orders[0] + orders[1] if isinstance(weight, JacobiWeight) else None
        return Recurrence(self.n, half, orders[0], total, factor=(0, 1), flow=weight.sigma)

    def series(self, x: fmpq, length: int) -> arb_poly:
        weight = self._regular_weight()
        assert isinstance(weight, (LaguerreWeight, JacobiWeight))
        if pfaffian := self._pfaffian():
            gap = pfaffian.taylor_series(x, length)
        else:
            gap = _by_series(weight, self.n, self.beta, self.side, x, length)
        return 1 - gap if self.side == ABOVE else gap

    def edge_order(self, end: int) -> fmpq:
        crowd = self.n if (end == 0) == (self.side == BELOW) else 1
        return self.weight.edge_order(end, crowd, self.beta)

    def upper_tails(self, x: fmpq) -> list[tuple[arb, arb]]:
        if not isinstance(self.weight, LaguerreWeight):
            return []
        # Chernoff's bounds for the trace, which under a tilt has the gamma law of order m a + |kappa|.
        order, trace = self.n * self.recurrence().order, x * (1 if self.side == BELOW else self.n)
        growths = [1 + arb(2) ** power for power in range(-8, 6)]
        return [((trace * (1 / z - 1)).exp() * z**order, z) for z in growths]
