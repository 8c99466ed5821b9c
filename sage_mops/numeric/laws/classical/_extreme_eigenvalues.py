"""The distribution of the largest or smallest eigenvalue: the choice of method, and bounds in the tails."""

from dataclasses import dataclass, field

import numpy
from flint import arb, fmpq, fmpq_poly
from numpy.random import default_rng
from numpy.typing import NDArray

from sage_mops._support import cached
from sage_mops.numeric.laws.classical._gap_pfaffians import PfaffianGap
from sage_mops.numeric.laws.classical._payoffs import MeanPayoff, gap_payoffs, mean_payoff
from sage_mops.numeric.laws.core import PILOT_SIZE, Distribution, Kind, Sampler, polynomial_at
from sage_mops.numeric.laws.weights import (
    ABOVE,
    BELOW,
    HermiteWeight,
    JacobiWeight,
    LaguerreWeight,
    Weight,
    characteristic_moment,
)

_LARGEST_TERMINATING_DEGREE = 1000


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

    starting_bits = 128

    def polynomial(self) -> fmpq_poly:
        return _terminating_polynomial(self)

    def order(self) -> fmpq:
        """Return the power of x in front, for a Jacobi weight."""
        return self.n * (self.weight.tau[0] + self.beta * (self.n - 1) / 2)

    def probability(self, x: fmpq) -> arb:
        return self._factor(x) * polynomial_at(self.polynomial(), x)

    def derivative(self, x: fmpq) -> arb:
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

    @property
    def starting_bits(self) -> int:
        return self._gap().starting_bits

    def pfaffian_gap(self) -> PfaffianGap | None:
        return PfaffianGap.if_covered(self.weight, self.n, self.beta, self.side)

    def terminating_gap(self) -> TerminatingGap | None:
        weight = self.weight
        if isinstance(weight, JacobiWeight) or isinstance(weight, LaguerreWeight) and self.side == ABOVE:
            return TerminatingGap(weight, self.n, self.beta) if weight.exponents[-1].q == 1 else None
        return None

    def _gap(self) -> PfaffianGap | TerminatingGap | MeanPayoff:
        if pfaffian := self.pfaffian_gap():
            return pfaffian
        terminating = self.terminating_gap()
        if terminating and self.n * self.weight.exponents[-1] <= _LARGEST_TERMINATING_DEGREE:
            return terminating
        return mean_payoff(self.weight, self.beta, gap_payoffs(self.n, self.side))

    def enclose(self, x: fmpq, kind: Kind) -> arb:
        if kind == "pdf":
            return self.side * self._gap().derivative(x)
        gap = self._gap().probability(x)
        return gap if self.is_gap(kind) else 1 - gap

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


def _upper_bounds(*balls: arb) -> list[arb]:
    return [ball.abs_upper() if ball.is_finite() else arb.pos_inf() for ball in balls]


@cached(64)
def _partition_ratio(weight: Weight, n: int, other_weight: Weight, other_n: int, beta: fmpq) -> arb:
    return weight.partition_function(n, beta) / other_weight.partition_function(other_n, beta)
