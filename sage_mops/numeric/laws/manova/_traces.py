"""What the null laws of the two traces of MANOVA share."""

from dataclasses import dataclass, field
from itertools import count

import numpy
from flint import acb, arb, fmpq
from numpy.random import default_rng
from numpy.typing import NDArray

from sage_mops._support import check_time, lazy
from sage_mops.numeric.balls import current_precision
from sage_mops.numeric.holonomic import short_rational
from sage_mops.numeric.laws.core import PILOT_SIZE, Distribution, Kind, Offers, Query, Sampler
from sage_mops.numeric.laws.manova._gamma_moments import GammaMoments
from sage_mops.numeric.laws.mixtures import LawFromNull, NullLaw, Recurrence, TiltedLaw, TiltWeights, tilts_at
from sage_mops.numeric.methods import PYTHON_STEP, Algorithm, product_cost

# The solutions lose about this many bits to the cancellation within a step, and to the margin of their estimate.
LOST_BITS = 64
# The series at 0 may cancel by e to about this power.
SERIES_BUDGET = 16

DAVIS = Algorithm("differential_equation", "Davis's differential system")


@dataclass(frozen=True)
class TraceNull(NullLaw):
    """There are m roots. a and b are h = beta/2 times the degrees of freedom of the hypothesis and of the error."""

    m: int
    h: fmpq
    a: fmpq
    b: fmpq

    @lazy
    def wilks_moments(self) -> GammaMoments:
        return GammaMoments.of_betas((self.b - self.h * i, self.a) for i in range(self.m))

    def recurrence(self) -> Recurrence:
        return Recurrence(self.m, self.h, self.a, self.a + self.b, factor=(1,), flow=(0, 1), drag=1)

    def cdf_and_pdf(self, x: fmpq) -> tuple[arb, arb]:
        raise NotImplementedError

    def cost(self, x: fmpq, bits: int) -> float:
        """Forecast the work of :meth:`cdf_and_pdf`."""
        raise NotImplementedError

    def series_cost(self, bits: int) -> float:
        return 3e5 + 2 * bits * (self.m + 1) * 20 * (PYTHON_STEP + product_cost(bits))

    def offers(self, query: Query) -> Offers:
        def enclose() -> arb:
            cdf, pdf = self.cdf_and_pdf(query.x)
            return pdf if query.kind == "pdf" else cdf if query.kind == "cdf" else 1 - cdf

        bits = query.bits(256 - LOST_BITS, quick=104 - LOST_BITS)
        yield query.offer(DAVIS, self.cost(query.x, bits), False, bits, enclose, checks_its_forecast=True)

    def check_point(self, x: fmpq, kind: Kind) -> None:
        """Refuse a point at which the function has no value that the method can reach."""

    @property
    def has_density_bound(self) -> bool:
        """Whether the weight falls as the roots are scaled up, on which the mixture's bound on a density rests."""
        return True

    def tilted(self, weights: TiltWeights, draw: Sampler) -> Distribution:
        return TiltedTraceLaw(self, weights, draw)

    def odds_couplings(self, b: fmpq) -> list[tuple[fmpq, fmpq]]:
        """Return p A_p and p B_p of the Hotelling-Lawley system, with this b."""
        m, h = self.m, self.h
        return [(p * (self.a - h * (p - 1)), p * (1 + h * (m - p) - b)) for p in range(m + 1)]

    @property
    def series_reach(self) -> fmpq:
        return short_rational(min(0.25, SERIES_BUDGET / float(self.m * self.a + self.b)))

    def series_at_zero(self, u: fmpq, sign: int, b: fmpq) -> tuple[list[arb], list[arb]]:
        """
        Return the F_p(u) of the Hotelling-Lawley system and their slopes, if the weight has (1 + sign t)^(-a - b).

        Past their peak the terms fall at least as fast as 2^-k. The errors are left out.
        """
        m, order, couplings = self.m, self.m * self.a, self.odds_couplings(b)
        terms, totals, slopes = [arb(0)] * (m + 2), [arb(0)] * (m + 1), [arb(0)] * (m + 1)
        ratio, tolerance = arb(sign * u), arb(2) ** -current_precision()
        for k in count():
            check_time()
            rests = [
                ((same - order - p - k + 1) * terms[p] + (m - p) * (order + p + k) * terms[p + 1]) * ratio
                for p, (_, same) in enumerate(couplings)
            ]
            terms[0] = m * rests[1] / k if k else arb(1)
            for p in range(1, m + 1):
                terms[p] = (rests[p] + couplings[p][0] * terms[p - 1]) / (p * (order + p + k))
            terms = [term.mid() for term in terms]
            totals = [total + term for total, term in zip(totals, terms)]
            slopes = [slope + (order + p + k) * terms[p] for p, slope in enumerate(slopes)]
            if k > 2 and all(abs(term) < abs(total) * tolerance for total, term in zip(totals, terms)):
                break
        front = (-self.wilks_moments.log(acb(0)).real - arb(order + 1).lgamma() + order * arb(u).log()).exp()
        fronts = [front * u**p for p in range(m + 1)]
        return [z * total for z, total in zip(fronts, totals)], [z * slope / u for z, slope in zip(fronts, slopes)]

    def least_log_wilks(self, x: fmpq) -> arb:
        """Return the least that minus the logarithm of Wilks' lambda can be, if this statistic is over x."""
        raise NotImplementedError


@dataclass(frozen=True)
class TraceLaw(LawFromNull):
    null: TraceNull
    draw: Sampler = field(compare=False)

    def typical_values(self) -> NDArray[numpy.float64]:
        return self.draw(PILOT_SIZE, default_rng(0))[:, 0]

    def bound(self, x: fmpq, kind: Kind) -> arb:
        tail, is_lower = self.null.wilks_moments.chernoff_bound(self.null.least_log_wilks(x))
        return arb(int(kind == "cdf"), tail.abs_upper()) if is_lower and kind != "pdf" else arb.nan()

    def offers(self, query: Query) -> Offers:
        self.null.check_point(query.x, query.kind)
        return self.null.offers(query)


@dataclass(frozen=True)
class TiltedTraceLaw(TiltedLaw):
    null: TraceNull

    def offers(self, query: Query) -> Offers:
        self.null.check_point(query.x, query.kind)
        return super().offers(query)

    def _partial_sum(self, x: fmpq, kind: Kind, depth: int, spare_bits: int, precision: int) -> tuple[arb, arb]:
        total, rest = super()._partial_sum(x, kind, depth, spare_bits, precision)
        if kind != "pdf" or self.null.has_density_bound:
            return total, rest
        # Estimate the omitted densities by the largest of the others, which grow only as a power of the degree.
        tilts = tilts_at(self.null, x, self.weights.caps(depth), spare_bits, self.weights).values
        largest = max(density.abs_upper() for _, density in tilts.values())
        mixture = self.weights.truncated(depth, precision)
        return total, (rest + largest * (mixture.omitted + mixture.omitted_boxes)).abs_upper()
