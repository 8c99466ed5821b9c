"""The distribution of the largest or smallest eigenvalue: its methods, and bounds in the tails."""

from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain

import numpy
from flint import arb, fmpq, fmpq_poly
from numpy.random import default_rng
from numpy.typing import NDArray

from sage_mops._support import cached
from sage_mops.numeric.balls import Gaussian, working_precision
from sage_mops.numeric.laws.classical._count_offers import count_offers, gap_indicator
from sage_mops.numeric.laws.classical._gamma_ratios import GammaRatio
from sage_mops.numeric.laws.classical._gap_pfaffians import PfaffianGap
from sage_mops.numeric.laws.core import (
    PILOT_SIZE,
    Distribution,
    Kind,
    Offers,
    Query,
    Sampler,
    followed_by,
    polynomial_at,
)
from sage_mops.numeric.laws.weights import (
    ABOVE,
    BELOW,
    HermiteWeight,
    JacobiWeight,
    LaguerreWeight,
    Weight,
    characteristic_moment,
)
from sage_mops.numeric.methods import Algorithm, Offer, product_cost

_LARGEST_TERMINATING_DEGREE = 1000
_LARGE_ORDER, _FAR_BITS = 1000, 100

POLYNOMIAL = Algorithm("polynomial", "an exact polynomial")


@dataclass(frozen=True)
class TerminatingGap:
    """
    A gap next to an end where the weight has an integer exponent: a polynomial times a power or exponential.

    Moving the gap onto the whole support turns that factor of the weight into a power of the
    characteristic polynomial.
    """

    weight: LaguerreWeight | JacobiWeight
    n: int
    beta: fmpq

    def offer(self, query: Query) -> Offer[arb]:
        """Offer the chance of the gap, or for a density its derivative. The polynomial serves every later point."""
        degree, bits = int(self.n * self.weight.exponents[-1]), query.bits(128)
        cost = 1e5 + degree * (min(self.n, 20) * (6000 + degree**2 / 8) + product_cost(bits))
        enclose = partial(self._derivative if query.kind == "pdf" else self._probability, query.x)
        return query.offer(POLYNOMIAL, cost, True, bits, enclose, is_decisive=True)

    def polynomial(self) -> fmpq_poly:
        return _terminating_polynomial(self)

    def order(self) -> fmpq:
        """Return the power of x in front, for a Jacobi weight."""
        return self.n * (self.weight.tau[0] + self.beta * (self.n - 1) / 2)

    def _probability(self, x: fmpq) -> arb:
        return self._factor(x) * polynomial_at(self.polynomial(), x)

    def _derivative(self, x: fmpq) -> arb:
        polynomial = self.polynomial()
        rate = self.order() / x if isinstance(self.weight, JacobiWeight) else -self.n
        return self._factor(x) * (polynomial_at(polynomial.derivative(), x) + rate * polynomial_at(polynomial, x))

    def _factor(self, x: fmpq) -> arb:
        return arb(x) ** self.order() if isinstance(self.weight, JacobiWeight) else arb(-self.n * x).exp()


@cached(16)
def _terminating_polynomial(gap: TerminatingGap) -> fmpq_poly:
    x, weight, power = fmpq_poly([0, 1]), gap.weight, int(gap.weight.exponents[-1])
    if isinstance(weight, JacobiWeight):
        moment = characteristic_moment(JacobiWeight(weight.g1, fmpq(0)), gap.n, gap.beta, power, x)
        return fmpq_poly(moment.coeffs()[::-1]) / moment(1)
    moment = characteristic_moment(LaguerreWeight(fmpq(0)), gap.n, gap.beta, power, x)
    return moment(-x) / moment(0)


@dataclass(frozen=True)
class ExtremeEigenvalue(Distribution):
    """The largest eigenvalue if ``side`` is ``BELOW``; otherwise the smallest, of a Laguerre ensemble."""

    weight: Weight
    n: int
    beta: fmpq
    side: int
    draw_spectra: Sampler = field(compare=False)

    @property
    def support(self) -> tuple[int | None, int | None]:
        return self.weight.support

    def pfaffian_gap(self) -> PfaffianGap | None:
        return PfaffianGap.if_covered(self.weight, self.n, self.beta, self.side)

    def terminating_gap(self) -> TerminatingGap | None:
        weight = self.weight
        if isinstance(weight, JacobiWeight) or isinstance(weight, LaguerreWeight) and self.side == ABOVE:
            return TerminatingGap(weight, self.n, self.beta) if weight.exponents[-1].q == 1 else None
        return None

    def _gap_offers(self, query: Query) -> Offers:
        if pfaffian := self.pfaffian_gap():
            yield pfaffian.offer(query)
        terminating = self.terminating_gap()
        if terminating and self.n * self.weight.exponents[-1] <= _LARGEST_TERMINATING_DEGREE:
            yield terminating.offer(query)
        yield from count_offers(self.weight, self.beta, gap_indicator(self.n, self.side), query)

    def offers(self, query: Query) -> Offers:
        offers = from_gap(self._gap_offers(query), query.kind, self.side)
        if self.n > 1 or isinstance(self.weight, HermiteWeight):
            return offers
        shape, *error_shape = (exponent + 1 for exponent in self.weight.exponents)
        inversions = GammaRatio(((Gaussian(1), shape),), error_shape[0] if error_shape else None).offers(query)
        # The incomplete gamma and beta functions are slow near large orders, and may cancel far from them.
        if query.effort > 1 or min([shape, *error_shape]) > _LARGE_ORDER or self._is_far_out(query.x):
            return chain((replace(offer, is_decisive=True) for offer in inversions), offers)
        return chain(offers, inversions)

    def _is_far_out(self, x: fmpq) -> bool:
        if max(self.weight.exponents) < _LARGE_ORDER:
            return False
        with working_precision(64 + max(exponent.height_bits() for exponent in self.weight.exponents)):
            return not self.weight.raised(1).at(x) > self.weight.mass() * arb(2) ** -_FAR_BITS

    def is_gap(self, kind: Kind) -> bool:
        return (kind == "cdf") == (self.side == BELOW)

    def bound(self, x: fmpq, kind: Kind) -> arb:
        gap, slope = self._bounds_on_the_gap(x)
        rest, density = self._bounds_past_the_spectrum(x)
        if kind == "pdf":
            return arb(0, min(slope, density))
        if gap < rest:
            return arb(0, gap) if self.is_gap(kind) else arb(1, gap)
        return arb(1, rest) if self.is_gap(kind) else arb(0, rest)

    def _bounds_on_the_gap(self, x: fmpq) -> list[arb]:
        """Bound the probability of the gap, and its derivative."""
        weight, n = self.weight, self.n
        if isinstance(weight, HermiteWeight):
            # The trace is normal; and the derivative is minus its mean on the gap.
            gap = arb(-n * min(x, fmpq(0)) ** 2 / 2).exp()
            return _upper_bounds(gap, (n * gap).abs_upper().sqrt())
        order = n * (weight.tau[0] + self.beta * (n - 1) / 2)
        if isinstance(weight, LaguerreWeight):
            # Chernoff's bound for the trace, which has a gamma distribution.
            ratio = n * x / order
            gap = (order * (1 - ratio + arb(ratio).log())).exp() if (1 - ratio) * self.side > 0 else arb(1)
            return _upper_bounds(gap, gap * (n + (order + n) / x))
        g1, g2 = weight.exponents
        gap = _partition_ratio(JacobiWeight(g1, fmpq(0)), n, weight, n, self.beta) * arb(x) ** order
        gap *= arb(1 - x) ** (n * min(g2, fmpq(0)))
        return _upper_bounds(gap, gap * (order / x + n * abs(g2) / (1 - x)))

    def _bounds_past_the_spectrum(self, x: fmpq) -> list[arb]:
        """Bound the complement of the gap and the density, since a distance is under the larger of its ends."""
        weight, n = self.weight, self.n
        if self.side == ABOVE:
            density = n * _partition_ratio(weight.raised(self.beta), n - 1, weight, n, self.beta) * weight.at(x)
            rise = weight.tau_at(x)
            return _upper_bounds(density * (x / rise) if rise > 0 else arb.pos_inf(), density)
        if isinstance(weight, HermiteWeight):
            # Chernoff's bound for the sum of squares; and the density is a covariance with the trace.
            order = n * (1 + self.beta * (n - 1) / 2) / 2
            ratio = max(x, fmpq(0)) ** 2 / (2 * order)
            rest = (order * (1 - ratio + arb(ratio).log())).exp() if ratio > 1 else arb(1)
            return _upper_bounds(rest, (n * rest).abs_upper().sqrt())
        power = self.beta * (n - 1)
        density = n * _partition_ratio(weight, n - 1, weight, n, self.beta) * weight.at(x) * arb(x) ** power
        # Where sigma times that bound has a falling logarithm, its slope bounds the integral.
        fall = -weight.tau_at(x) - power * weight.sigma_at(x) / x
        return _upper_bounds(density * (weight.sigma_at(x) / fall) if fall > 0 else arb.pos_inf(), density)

    def edge_order(self, end: int) -> fmpq:
        crowd = self.n if end == 0 and self.side == BELOW else 1
        return self.weight.edge_order(end, crowd, self.beta)

    def typical_values(self) -> NDArray[numpy.float64]:
        spectra = self.draw_spectra(PILOT_SIZE, default_rng(0))
        return spectra[:, -1 if self.side == BELOW else 0]


def from_gap(offers: Offers, kind: Kind, side: int) -> Offers:
    """Turn offers of the chance that all eigenvalues are on one side, or of its derivative, into those of ``kind``."""
    if kind == "pdf":
        return offers if side == BELOW else followed_by(offers, lambda slope: -slope)
    return offers if (kind == "cdf") == (side == BELOW) else followed_by(offers, lambda gap: 1 - gap)


def _upper_bounds(*balls: arb) -> list[arb]:
    return [ball.abs_upper() if ball.is_finite() else arb.pos_inf() for ball in balls]


@cached(64)
def _partition_ratio(weight: Weight, n: int, other_weight: Weight, other_n: int, beta: fmpq) -> arb:
    return weight.partition_function(n, beta) / other_weight.partition_function(other_n, beta)
