"""
The null law of the Hotelling-Lawley trace U, by Davis's system.

Let F_p(u) be the mean of a product of p of the roots of E^-1 H, on the event U <= u, so that F_0 is the distribution
function. With A_p = a - h (p - 1) and B_p = 1 + h (m - p) - b,

    (p + u) F_p' - (m - p) F_(p+1)' = p (A_p F_(p-1) + B_p F_p),        p = 0, ..., m.

Its series at 0 starts it off, and Taylor steps carry T_p = (p + u) F_p - (m - p) F_(p+1) on. The upper tail is 1 less
F_0, so it costs precision. The errors are estimated.
"""

from dataclasses import dataclass
from functools import partial

from flint import acb, arb, arb_poly, fmpq

from sage_mops._support import cached, check_time
from sage_mops.numeric.balls import current_precision, nearest_float, working_precision
from sage_mops.numeric.holonomic import (
    Format,
    Route,
    SystemWriter,
    Term,
    Trajectory,
    number_format,
    with_estimated_errors,
)
from sage_mops.numeric.laws.manova._traces import LOST_BITS, TraceNull

ENTRIES_PER_ROOT = 12


@dataclass(frozen=True)
class HotellingLawleyNull(TraceNull):
    @property
    def support(self) -> tuple[int | None, int | None]:
        return 0, None

    @property
    def tail_order(self) -> fmpq:
        return self.b - self.h * (self.m - 1)

    @property
    def products_for_a_term(self) -> int:
        return 3000 * self.m

    def edge_order(self, end: int) -> fmpq:
        return self.m * self.a - 1

    def least_log_wilks(self, x: fmpq) -> arb:
        return arb(x).log1p()

    def _near_zero(self, u: fmpq) -> list[arb]:
        return self.series_at_zero(u, 1, self.b)[0]

    def _terrain(self, t: fmpq) -> tuple[float, float]:
        u = nearest_float(t + self.series_reach)
        return u, self.m * (float(self.a + 1) / u + float(self.b) / (self.m + u))

    def cost(self, x: fmpq, bits: int) -> float:
        numbers, route = number_format(bits + LOST_BITS, False), Route(fmpq(0), self._terrain)
        steps = route.cost(x - self.series_reach, ENTRIES_PER_ROOT * self.m, numbers) if x > self.series_reach else 0
        return self.series_cost(bits) + 1.5 * steps

    def _means_at(self, u: fmpq, numbers: Format) -> list[acb]:
        with working_precision(numbers.precision + 96):
            if u <= self.series_reach:
                return [acb(mean.mid()) for mean in self._near_zero(u)]
        t = u - self.series_reach
        Route(fmpq(0), self._terrain).check_work(t, ENTRIES_PER_ROOT * self.m, numbers)
        carried, means = _trajectory(self, numbers.precision).at(t), [acb(0)]
        with working_precision(numbers.precision + 32):
            for p in range(self.m, -1, -1):
                means.append(((carried[p] + (self.m - p) * means[-1]) / (p + u)).mid())
        return means[:0:-1]

    def series(self, x: fmpq, length: int) -> arb_poly:
        balls = with_estimated_errors(partial(self._means_at, x), current_precision() + LOST_BITS, False)
        terms, couplings, coefficients = [ball.real for ball in balls], self.odds_couplings(self.b), []
        for k in range(length):
            check_time()
            coefficients.append(terms[0])
            following = [arb(0)]
            for p in range(self.m, -1, -1):
                slope = couplings[p][0] * terms[p - 1] + (couplings[p][1] - k) * terms[p]
                following.append((slope / (k + 1) + (self.m - p) * following[-1]) / (p + x))
            terms = following[:0:-1]
        return arb_poly(coefficients)

    def cdf_and_pdf(self, x: fmpq) -> tuple[arb, arb]:
        series = self.series(x, 2)
        return series[0], series[1]


@cached(16)
def _trajectory(null: HotellingLawleyNull, bits: int) -> Trajectory:
    """T_p is the state p, F_p comes m + 1 after it, and t is u less the start."""
    m, start, writer = null.m, null.series_reach, SystemWriter(2 * null.m + 2, is_regular=True)
    for p in range(m, -1, -1):
        over = 1 / (p + start)
        writer.algebraic(m + 1 + p, [Term(p, over), Term(m + 2 + p, (m - p) * over)], -over)
    for p, (lower, same) in enumerate(null.odds_couplings(null.b)):
        writer.differential(p, [Term(m + p, lower), Term(m + 1 + p, same + 1)])
    with working_precision(bits + 96):
        means = [*null._near_zero(start), arb(0)]
        first = [(p + start) * means[p] - (m - p) * means[p + 1] for p in range(m + 1)]
    return Trajectory(*writer.finish(), Route(fmpq(0), null._terrain), first, number_format(bits, False))
