"""
A product of independent beta variables, such as Wilks' lambda, by inverting its Mellin transform M(s).

With y = -log x, the density is the integral of M(s) exp(s y)/(2 pi i x) up a contour, and either tail takes a further
factor 1/|s|. The contour is a parabola round the poles, through the saddle point, so the smaller tail does not cancel.
The trapezoidal rule's error is estimated by halving its step.

A mean in the hypothesis adds kappa to the second parameters, with the weights of the tilts. That multiplies M by
exp(-tr w) 1F1(c; c + s; w), where w is beta/2 times the noncentrality and c is the first factor's total. That series
is cut off at a degree, which leaves a mixture whose omitted weight bounds the truncation.
"""

import math
from dataclasses import dataclass, field

import numpy
from flint import acb, arb, fmpq
from numpy.random import default_rng
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.special import loggamma

from sage_mops._support import lazy
from sage_mops.numeric.balls import Gaussian, as_dyadic, log2_size, working_precision
from sage_mops.numeric.holonomic import SubsetSeries, cost_within_memory, number_format
from sage_mops.numeric.laws.core import PILOT_SIZE, Distribution, Offers, Query, Sampler, as_exact
from sage_mops.numeric.laws.mixtures import TiltWeights
from sage_mops.numeric.methods import Algorithm, function_cost, line_integral
from sage_mops.numeric.series import SeriesParameters

Factors = tuple[tuple[fmpq, fmpq], ...]

# Under this y, the shape of the integrand no longer changes.
LEAST_SURVEYED = 1e-100
# Next to 1, s is too large for the engine, and three terms of the mean's series are enough.
LARGEST_SUMMED = 2.0**48
BEYOND_DOUBLES = 2**1024

MELLIN = Algorithm("contour", "the inversion of a Mellin transform on a contour")


def log_mellin(factors: Factors, s: acb) -> acb:
    """Return a logarithm of the mean of the product to the power s, up to a term that is free of s."""
    return sum(((s + p).lgamma() - (s + (p + q)).lgamma() for p, q in factors), acb(0))


def _second_parameters(factors: Factors, mean: TiltWeights | None, s: float) -> NDArray[numpy.float64]:
    """Return the second parameters, raised by the rows of the partition that matters most at s."""
    p, q = numpy.array(factors, float).T
    w = numpy.zeros(len(p))
    if mean is not None:
        w[: len(mean.values)] = [value.rough.real for value in mean.values]
    half_gap = (p + q + s - w) / 2
    root = numpy.hypot(half_gap, numpy.sqrt(w * (p + q)))
    return q + numpy.divide(w * (p + q), root + half_gap, out=root - half_gap, where=half_gap > 0)


def saddle(factors: Factors, mean: TiltWeights | None, y: float) -> float:
    """Return roughly the r for which s = r^2/y - min p makes M(s) exp(s y) least."""
    if max(map(max, factors)) >= BEYOND_DOUBLES:
        raise OverflowError("beta times the degrees of freedom is too large: laws use doubles, which end near 1e308")
    least = min(p for p, _ in factors)
    offsets = numpy.array([float(p - least) for p, _ in factors])

    def excess(log_r: float) -> float:
        z = math.exp(2 * log_r) / y
        q, z = _second_parameters(factors, mean, z - float(least)), z + offsets
        # The digamma function is about log(z + 1/2) - 1/z.
        return float((numpy.log1p(q / (z + 0.5)) + q / z / (z + q)).sum() / y - 1)

    return math.exp(brentq(excess, -20, 30, xtol=1e-7)) if excess(-20) > 0 > excess(30) else 1.0


def chernoff_bound(factors: Factors, y: arb) -> tuple[arb, bool]:
    """Bound a tail of the product at exp(-y), and tell whether it is the lower one."""
    rough = max(float(y), LEAST_SURVEYED)
    s = arb(saddle(factors, None, rough) ** 2 / rough) - min(p for p, _ in factors)
    with working_precision(128 + max(int(log2_size(s)), 0)):
        return (log_mellin(factors, acb(s)) - log_mellin(factors, acb(0)) + s * y).real.exp(), bool(s < 0)


@dataclass(frozen=True)
class _Inversion:
    """The integral at one point, on s = (root + i v)^2/y - min p. ``pole`` says whether it has the factor 1/s."""

    factors: Factors
    mean: TiltWeights | None
    x: fmpq
    pole: bool
    bits: int

    @lazy
    def _y(self) -> fmpq:
        """About -log x. Any value would give the same integral."""
        with working_precision(64):
            return as_dyadic(-(arb(self.x - 1).log1p() if 2 * self.x > 1 else arb(self.x).log()))

    @lazy
    def _least(self) -> fmpq:
        return min(p for p, _ in self.factors)

    @lazy
    def _root_and_clearance(self) -> tuple[float, float]:
        best, clearance = saddle(self.factors, self.mean, max(float(self._y), LEAST_SURVEYED)), math.sqrt(self.bits) / 4
        at_zero = math.sqrt(float(self._least * self._y)) if self.pole else 0
        if best < at_zero and at_zero > 2 * clearance:
            return min(max(best, clearance), at_zero - clearance), clearance
        return max(best, at_zero + clearance), clearance

    def _s(self, v: fmpq) -> Gaussian:
        return Gaussian(fmpq(*self._root_and_clearance[0].as_integer_ratio()), v) ** 2 * (1 / self._y) - self._least

    @property
    def is_lower_tail(self) -> bool:
        return bool(self._s(fmpq(0)).real < 0)

    def _last_bump(self) -> float:
        """Return a v past which the integrand only falls. It may rise again while the parabola passes the poles."""
        y, root = float(self._y), self._root_and_clearance[0]
        p, q = numpy.array(self.factors, float).T
        tilted = q if self.mean is None else _second_parameters(self.factors, self.mean, 0)
        if y * (p + tilted).max() < 1:
            return 0
        v = numpy.linspace(0, root + math.sqrt(2 * y * (p + tilted).max()), 200)
        s = (root + 1j * v[:, None]) ** 2 / y - p.min()
        heights = ((loggamma(p + s) - loggamma(p + z + s)).sum(axis=1).real + s.real[:, 0] * y for z in (q, tilted))
        return max(v[height > height[0] - self.bits * math.log(2)].max() for height in heights)

    @lazy
    def _degree(self) -> int:
        """Omit a weight that is small beside the result, which is at least about the null's and the empty weight."""
        assert self.mean is not None
        log2_tail = log2_size(chernoff_bound(self.factors, arb(self._y))[0]) if self.is_lower_tail else 0
        return self.mean.caps(32 * math.ceil((self.bits + 16 - max(log2_tail, -1e9)) / 32))[0]

    def _mean_series(self, s: Gaussian) -> SubsetSeries:
        assert self.mean is not None
        total = Gaussian(sum(self.factors[0]))
        parameters = SeriesParameters((total,), (total + s,), Gaussian(self.mean.half))
        return SubsetSeries(parameters, self.mean.values, self.bits, degree=self._degree)

    def _leading_terms(self, s: acb) -> acb:
        """Enclose the mean's series by its terms to degree 2, if s is far larger than its other parameters."""
        assert self.mean is not None
        c, h, values = sum(self.factors[0]), self.mean.half, [value.ball().real for value in self.mean.values]
        trace = sum(values, arb(0))
        column = (trace * trace - sum(value * value for value in values)) / (1 + h)
        second = (trace * trace - column) * (c + 1) / (s + c + 1) + column * (c - h) / (s + c - h)
        # The terms of degree k sum to at most ratio^k/k!.
        ratio = trace * (c + self._degree) / (abs(s + c) - self._degree - h * len(values))
        rest = arb(0, (ratio**3 * abs(ratio).exp()).abs_upper())
        return 1 + c / (s + c) * (trace + second / 2) + acb(rest, rest)

    def _mean_factor(self, s: Gaussian) -> acb:
        if abs(s.ball()) > LARGEST_SUMMED:
            return self._leading_terms(s.ball())
        return self._mean_series(s).proved(self.bits + 32)[0]

    @lazy
    def _step(self) -> fmpq:
        """The rule of this step already has half the bits, which leaves a difference to judge the next by."""
        clearance = self._root_and_clearance[1]
        return as_exact(4 * math.pi * clearance / (0.8 * self.bits + 4 * clearance**2 + 12))

    def cost(self) -> float:
        each = 2e4 + 12 * len(self.factors) * function_cost(self.bits + 40)
        if self.mean is not None:
            each += cost_within_memory(
                self._mean_series(self._s(self._step)), number_format(self.bits + 32, True), self.bits
            )
        return 5e5 + each * 2 * math.sqrt(self.bits) / float(self._step)

    def value(self) -> arb:
        size = int(max(log2_size(self._s(fmpq(self.bits)).ball()), log2_size(arb(sum(self.factors[0])))))
        with working_precision(self.bits + 40 + size):
            log_x, constant = arb(self.x).log(), log_mellin(self.factors, acb(0))

            def term(steps: float) -> acb:
                v = self._step * as_exact(steps)
                s = self._s(v)
                value = (log_mellin(self.factors, s.ball()) - constant - s.ball() * log_x).exp()
                value *= acb(self._root_and_clearance[0], v) / (s.ball() if self.pole else 1)
                return value if self.mean is None else value * self._mean_factor(s)

            total = line_integral(
                term, self.bits - 8, is_even=True, reach=self._last_bump() / float(self._step), order=1.8
            )
            weight = 1 if self.mean is None else self.mean.empty_weight()
            return total * self._step * weight / (arb.pi() * self._y)


@dataclass(frozen=True)
class BetaProduct(Distribution):
    """``factors`` holds each (p, q). With a ``mean``, p falls by beta/2 from each to the next, and q is constant."""

    factors: Factors
    draw: Sampler = field(compare=False)
    mean: TiltWeights | None = None

    @property
    def support(self) -> tuple[int | None, int | None]:
        return 0, 1

    def null_moment(self, order: int) -> fmpq:
        return math.prod(((p + k) / (p + q + k) for p, q in self.factors for k in range(order)), start=fmpq(1))

    def edge_order(self, end: int) -> fmpq:
        return (sum((q for _, q in self.factors), fmpq(0)) if end else min(p for p, _ in self.factors)) - 1

    def typical_values(self) -> NDArray[numpy.float64]:
        return self.draw(PILOT_SIZE, default_rng(0))[:, 0]

    def offers(self, query: Query) -> Offers:
        kind, bits = query.kind, query.bits(72)
        inversion = _Inversion(self.factors, self.mean, query.x, kind != "pdf", bits)

        def enclose() -> arb:
            if kind == "pdf":
                return inversion.value() / query.x
            tail = abs(inversion.value())
            return tail if (kind == "cdf") == inversion.is_lower_tail else 1 - tail

        with working_precision(bits):
            cost = inversion.cost()
        yield query.offer(MELLIN, cost, False, bits, enclose)
