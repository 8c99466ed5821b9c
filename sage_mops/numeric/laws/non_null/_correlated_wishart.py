"""
The extreme eigenvalues of h W, where W is a Wishart matrix of size m with any covariance, and h = beta/2.

Let X be the point times the inverse of the covariance, a = h dof and A = 1 + h (m - 1). By Constantine's formula and
Kummer's relation, the largest eigenvalue is under the point with the chance

    Gamma_m(A)/Gamma_m(a + A) det(X)^a exp(-tr X) 1F1(A; a + A; X),

whose terms are positive. If g = a - A is a whole number, the smallest is over the point with the chance exp(-tr X)
times the series of exp(tr X) cut off at rows of length g, which is 1F1(-g; -g; X). The engine sums both over the
subsets of the distinct variances. The other methods are an extrapolation in the small variances, and for beta = 1 a
determinant of contour integrals.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from typing import ClassVar

import numpy
from flint import acb, arb, fmpq
from numpy.random import default_rng
from numpy.typing import NDArray

from sage_mops._support import Cache
from sage_mops.numeric.balls import Gaussian, Number, accuracy, as_dyadic, current_precision, total, working_precision
from sage_mops.numeric.holonomic import (
    PowerSeries,
    Rounding,
    SubsetSeries,
    cost_within_memory,
    forecast_cost,
    number_format,
    solve_accurately,
)
from sage_mops.numeric.laws.classical import ExtremeEigenvalue, from_gap
from sage_mops.numeric.laws.core import GOAL_BITS, PILOT_SIZE, Distribution, Kind, Offers, Query, Sampler, followed_by
from sage_mops.numeric.laws.non_null._complex_rows import Spectrum
from sage_mops.numeric.laws.non_null._real_covariance import ContourGap
from sage_mops.numeric.laws.non_null._small_variances import RaisedVariances
from sage_mops.numeric.laws.weights import ABOVE, BELOW, LaguerreWeight
from sage_mops.numeric.methods import Algorithm
from sage_mops.numeric.series import SeriesParameters

Points = Sequence[tuple[Number, int]]

SUBSET_SERIES = Algorithm("subsets", "1F1 by the recurrence over subsets")
RAISED = Algorithm("extrapolation", "an extrapolation in the small variances")
CONTOURS = Algorithm("contour", "a determinant of contour integrals")

# The other methods cost more than this.
DECISIVE_COST = 3e7
REACH = (
    "A far tail needs more bits. Near the median, beta = 1 and 2 are covered to a size of about 50, and other beta to "
    "about 12 distinct eigenvalues or a few spikes in a larger size."
)
# A series this short is summed a little past the point and kept, so that it serves the next points too.
MOST_KEPT_TERMS, COST_TO_KEEP_A_TERM = 5000, 1.5e4
AHEAD = fmpq(9, 8)
_KEPT_SERIES = Cache(2**30)  # weighed in bits


@dataclass(frozen=True)
class _CorrelatedExtreme(Distribution):
    """``spectrum`` holds the distinct eigenvalues of the covariance, with their multiplicities."""

    spectrum: Spectrum
    dof: fmpq
    beta: fmpq
    draw_spectra: Sampler = field(compare=False)

    side: ClassVar[int]

    @property
    def support(self) -> tuple[int | None, int | None]:
        return 0, None

    @property
    def dim(self) -> int:
        return sum(count for _, count in self.spectrum)

    @property
    def a(self) -> fmpq:
        """The shape of the gamma law of each whitened diagonal entry."""
        return self.beta / 2 * self.dof

    @property
    def exponent(self) -> fmpq:
        """The g of the formulas above: the exponent of the weight at 0."""
        return self.a - 1 - self.beta / 2 * (self.dim - 1)

    def typical_values(self) -> NDArray[numpy.float64]:
        spectra = self.draw_spectra(PILOT_SIZE, default_rng(0))
        return spectra[:, -1 if self.side == BELOW else 0] * float(self.beta / 2)

    def _is_gap(self, kind: Kind) -> bool:
        return (kind == "cdf") == (self.side == BELOW)

    def _bounds_on_tails(self, x: fmpq) -> tuple[arb, arb]:
        """Bound the chance of the gap, and that of its complement."""
        points = [(x / variance.ball().real, count) for variance, count in self.spectrum]
        least = min(point.lower() for point, _ in points)
        # The gap bounds the whitened trace, and each diagonal entry. Both have gamma laws.
        gap = _chernoff(sum((point * count for point, count in points), arb(0)), self.a * self.dim, self.side)
        nearest = least if self.side == BELOW else max(point.upper() for point, _ in points)
        gap = gap.min(_chernoff(nearest, self.a, self.side))
        # Each eigenvalue grows with each variance.
        rank = self.dim if self.exponent > -1 else int(self.dof)
        weight = LaguerreWeight(self.exponent if rank == self.dim else self.beta / 2 * (self.dim - rank + 1) - 1)
        null = ExtremeEigenvalue(weight, rank, self.beta, self.side, self.draw_spectra)
        rest = null.bound(as_dyadic(nearest), "sf" if self.side == BELOW else "cdf").abs_upper()
        return gap, rest.min(_chernoff(nearest, self.a * self.dim, ABOVE)) if self.side == BELOW else rest

    def bound(self, x: fmpq, kind: Kind) -> arb:
        gap, rest = self._bounds_on_tails(x)
        if kind == "pdf":
            # The covariance of either event with the whitened trace is x times the density.
            return arb(0, ((self.a * self.dim * gap.min(rest)).abs_upper().sqrt() / x).abs_upper())
        if gap < rest:
            return arb(int(not self._is_gap(kind)), gap.abs_upper())
        return arb(int(self._is_gap(kind)), rest.abs_upper())

    def _points(self, x: fmpq) -> Points:
        return [(Gaussian(x) / variance, count) for variance, count in self.spectrum]

    def offers(self, query: Query) -> Offers:
        offers: Offers = (
            replace(offer, is_decisive=offer.cost < DECISIVE_COST, advice=REACH)
            for offer in chain(self._gap_offers(query), self._contour_offers(query))
        )
        if query.kind == "pdf":
            offers = followed_by(offers, lambda slope: slope / query.x)
        return from_gap(offers, query.kind, self.side)

    def _gap_offers(self, query: Query) -> Offers:
        """Offer the chance of the gap, or for a density its derivative in the logarithm of the point."""
        raise NotImplementedError

    def _contour_offers(self, query: Query) -> Offers:
        if self.beta != 1:
            return
        # The coarser of its two rules must have some bits too.
        bits = max(query.bits(104) - 24, 56) + (self.dim // 2 if self.side == BELOW else 3 * self.dim // 2)
        with working_precision(2 * bits + 8 * self.dim + 128):
            gap = ContourGap([(z.ball().real, count) for z, count in self._points(query.x)], self.a, self.side, bits)
        yield query.offer(CONTOURS, gap.cost(), False, bits, partial(gap.value, query.kind == "pdf"))

    def _series(
        self, upper: fmpq, lower: fmpq, points: Points, wants_slope: bool, bits: int = GOAL_BITS
    ) -> SubsetSeries:
        """``bits`` sizes the perturbation of a lower parameter that needs one."""
        parameters = SeriesParameters((Gaussian(upper),), (Gaussian(lower),), Gaussian(self.beta / 2))
        return SubsetSeries(parameters, _listed(points), bits, gradient=wants_slope)


def _listed(points: Points) -> list[Number]:
    return [x for x, count in points for _ in range(count)]


def _chernoff(x: arb, shape: fmpq, side: int) -> arb:
    """Bound the chance that a gamma variable is on one side of x."""
    ratio = x / shape
    return (shape * (1 - ratio + ratio.log())).exp() if (1 - ratio) * side > 0 else arb(1)


def _times_exponential(points: Points, order: fmpq, value: acb, *derivatives: acb) -> arb:
    """Return exp(-tr X) times the value; or given its gradient, t d/dt of t^order times that along t X, at t = 1."""
    trace = total(_listed(points)).ball()
    if derivatives:
        value = value * (order - trace) + sum(x.ball() * slope for x, slope in zip(_listed(points), derivatives))
    return (value * (-trace).exp()).real


@dataclass(frozen=True)
class _KeptSeries:
    """The series, with the logarithm of its factor and the trace at its reach, and the factor's power of the point."""

    series: PowerSeries
    log_factor: arb
    trace: arb
    order: fmpq

    def at(self, x: fmpq, wants_slope: bool) -> arb:
        with working_precision(current_precision() + 48):
            ratio, value = arb(x / self.series.reach), self.series.value(x)
            if wants_slope:
                value = self.series.slope(x) + value * (self.order - self.trace * ratio)
            return value * (self.log_factor + self.order * ratio.log() - self.trace * ratio).exp()


class CorrelatedLargestEigenvalue(_CorrelatedExtreme):
    side = BELOW

    def edge_order(self, end: int) -> fmpq:
        return self.a * self.dim - 1

    def _positive_series(self, points: Points, wants_slope: bool) -> SubsetSeries:
        upper = self.a - self.exponent
        return self._series(upper, upper + self.a, points, wants_slope)

    def _cost(self, points: Points, bits: int) -> float:
        return cost_within_memory(self._positive_series(points, False), number_format(bits, False), bits)

    def _by_series(self, points: Points, wants_slope: bool) -> arb:
        series, bits = self._positive_series(points, wants_slope), current_precision()
        results = series.proved(bits)
        with working_precision(bits + 96):
            return self._log_factor(points).exp() * _times_exponential(points, self.a * self.dim, *results)

    def _log_factor(self, points: Points) -> arb:
        half = self.beta / 2
        gammas = (arb(1 + half * j).lgamma() - arb(1 + half * j + self.a).lgamma() for j in range(self.dim))
        return sum(gammas, arb(0)) + sum(x.ball().real.log() * (self.a * count) for x, count in points)

    def _keep_series(self, x: fmpq, wants_slope: bool) -> arb:
        bits, points = current_precision(), self._points(AHEAD * x)
        run = partial(
            self._positive_series(points, False).run, rounding=Rounding.POSITIVE, outputs="value", recorded=True
        )
        series = PowerSeries.recorded(lambda numbers: run(numbers, numbers.precision), AHEAD * x, bits)
        with working_precision(bits + 96):
            kept = _KeptSeries(series, self._log_factor(points), total(_listed(points)).ball().real, self.a * self.dim)
        _KEPT_SERIES.put((self, bits), kept, series.count * (bits + 384))
        return kept.at(x, wants_slope)

    def _by_extrapolation(self, raised: RaisedVariances, wants_slope: bool) -> arb:
        def logarithm(points: Points) -> arb:
            value = self._by_series(points, wants_slope)
            with working_precision(current_precision() + 64):
                return (value if wants_slope else value / (1 - value)).log()

        odds = raised.limit(logarithm).exp()
        # Written so, the ball stays as narrow as the smaller tail.
        return odds if wants_slope else 1 - 1 / (1 + odds) if odds > 1 else odds / (1 + odds)

    def _gap_offers(self, query: Query) -> Offers:
        x, wants_slope, bits = query.x, query.kind == "pdf", query.bits(104, quick=53)
        points, kept = self._points(x), _KEPT_SERIES.get((self, bits))
        if kept and x < kept.series.reach:
            yield query.offer(SUBSET_SERIES, 1e5, True, bits, partial(kept.at, x, wants_slope))
        else:
            terms = self._positive_series(points, False).sweeps(bits)
            is_short = terms < MOST_KEPT_TERMS
            enclose = (
                partial(self._keep_series, x, wants_slope)
                if is_short
                else partial(self._by_series, points, wants_slope)
            )
            yield query.offer(
                SUBSET_SERIES,
                self._cost(points, bits) + is_short * COST_TO_KEEP_A_TERM * min(terms, MOST_KEPT_TERMS),
                True,
                bits,
                enclose,
            )
        # More effort is nearly always wanted against cancellation, not for more digits of the result.
        bits = 104 * query.effort
        raised = RaisedVariances(points, float(self.a), float(self.beta / 2), query.goal - 2 + bits // 16)
        if raised.applies:
            cost = raised.nodes * self._cost(raised.at_node(raised.nodes // 2 + 1), bits)
            yield query.offer(RAISED, 1.2 * cost, False, bits, partial(self._by_extrapolation, raised, wants_slope))


class CorrelatedSmallestEigenvalue(_CorrelatedExtreme):
    side = ABOVE

    @property
    def is_covered(self) -> bool:
        return self.beta == 1 or self.exponent.q == 1

    def edge_order(self, end: int) -> fmpq:
        return self.exponent

    def _gap_offers(self, query: Query) -> Offers:
        points, wants_slope, bits = self._points(query.x), query.kind == "pdf", query.bits(104)
        if self.exponent == 0:
            # The series is the constant 1.
            gradient = [acb(0)] * self.dim if wants_slope else []
            yield query.offer(
                SUBSET_SERIES, 1e5, True, bits, partial(_times_exponential, points, fmpq(0), acb(1), *gradient)
            )
        elif self.exponent.q == 1:
            series = self._series(-self.exponent, -self.exponent, points, wants_slope, bits)
            proved = query.proof and not series.move

            def enclose() -> arb:
                results = solve_accurately(series, bits, proved, list, lambda balls: bits - min(map(accuracy, balls)))
                return _times_exponential(points, fmpq(0), *results)

            yield query.offer(SUBSET_SERIES, forecast_cost(series, bits, proved), proved, bits, enclose)
