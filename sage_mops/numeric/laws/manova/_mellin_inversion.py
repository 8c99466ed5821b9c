"""
A variable between 0 and 1 whose moments M(s) are a quotient of gamma functions, by inverting that Mellin transform.

With y = -log x, the density is the integral of M(s) exp(s y)/(2 pi i x) up a contour, and either tail takes a further
factor 1/|s|. The contour is a parabola round the poles, through the saddle point, so the smaller tail does not cancel.
The trapezoidal rule's error is estimated by halving its step.

An alternative adds kappa to the offsets below, with the weights of the tilts. That multiplies M by the empty weight and
by 1F1(c; c + s; w) for a mean, or 2F1(c, order; c + s; w) for correlations, where c is the first offset below. That
series is cut off at a degree, which leaves a mixture whose omitted weight bounds the truncation.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy
from flint import acb, arb, fmpq
from numpy.random import default_rng

from sage_mops._support import lazy
from sage_mops.numeric.balls import Gaussian, as_dyadic, log2_size, working_precision
from sage_mops.numeric.holonomic import SubsetSeries, cost_within_memory, number_format
from sage_mops.numeric.laws.core import PILOT_SIZE, Distribution, Offers, Query, Sampler, as_exact
from sage_mops.numeric.laws.manova._gamma_moments import GammaMoments
from sage_mops.numeric.laws.mixtures import TiltWeights
from sage_mops.numeric.methods import Algorithm, function_cost, line_integral
from sage_mops.numeric.series import SeriesParameters

# Next to 1, s is too large for the engine, and three terms of the mean's series are enough.
LARGEST_SUMMED = 2.0**48

MELLIN = Algorithm("contour", "the inversion of a Mellin transform on a contour")


@dataclass(frozen=True)
class _Inversion:
    """The integral at one point, on s = (root + i v)^2/y - least. ``pole`` says whether it has the factor 1/s."""

    moments: GammaMoments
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
    def _root_and_clearance(self) -> tuple[float, float]:
        best, clearance = self.moments.saddle(float(self._y), self.mean), math.sqrt(self.bits) / 4
        at_zero = math.sqrt(float(self.moments.least * self._y)) if self.pole else 0
        if best < at_zero and at_zero > 2 * clearance:
            return min(max(best, clearance), at_zero - clearance), clearance
        return max(best, at_zero + clearance), clearance

    def _s(self, v: fmpq) -> Gaussian:
        return (
            Gaussian(fmpq(*self._root_and_clearance[0].as_integer_ratio()), v) ** 2 * (1 / self._y) - self.moments.least
        )

    @property
    def is_lower_tail(self) -> bool:
        return bool(self._s(fmpq(0)).real < 0)

    def _last_bump(self) -> float:
        """Return a v past which the integrand only falls. It may rise again while the parabola passes the poles."""
        y, root, moments = float(self._y), self._root_and_clearance[0], self.moments
        tilted = moments.tilted_offsets(self.mean, 0)
        if (farthest := y * (tilted / moments.rates).max()) < 1:
            return 0
        v = numpy.linspace(0, root + math.sqrt(2 * farthest), 200)
        s = (root + 1j * v[:, None]) ** 2 / y - float(moments.least)
        heights = (moments.rough_log_modulus(offsets, s) + s.real[:, 0] * y for offsets in (moments.offsets, tilted))
        return max(v[height > height[0] - self.bits * math.log(2)].max() for height in heights)

    @lazy
    def _degree(self) -> int:
        """Omit a weight that is small beside the result, which is at least about the null's and the empty weight."""
        assert self.mean is not None
        log2_tail = log2_size(self.moments.chernoff_bound(arb(self._y))[0]) if self.is_lower_tail else 0
        return self.mean.caps(32 * math.ceil((self.bits + 16 - max(log2_tail, -1e9)) / 32))[0]

    def _mean_series(self, s: Gaussian) -> SubsetSeries:
        assert self.mean is not None
        total = Gaussian(self.moments.below[0][0])
        upper = (total,) if self.mean.order is None else (total, Gaussian(self.mean.order))
        parameters = SeriesParameters(upper, (total + s,), Gaussian(self.mean.half))
        return SubsetSeries(parameters, self.mean.values, self.bits, degree=self._degree)

    def _leading_terms(self, s: acb) -> acb:
        """Enclose the mean's series by its terms to degree 2, if s is far larger than its other parameters."""
        assert self.mean is not None
        c, h, values = self.moments.below[0][0], self.mean.half, [value.ball().real for value in self.mean.values]
        trace = sum(values, arb(0))
        column = (trace * trace - sum(value * value for value in values)) / (1 + h)
        order = self.mean.order
        first, in_row, in_column, most = (
            (1, 1, 1, 1) if order is None else (order, order + 1, order - h, order + self._degree)
        )
        second = (trace * trace - column) * in_row * (c + 1) / (s + c + 1) + column * in_column * (c - h) / (s + c - h)
        # The terms of degree k sum to at most ratio^k/k!.
        ratio = trace * most * (c + self._degree) / (abs(s + c) - self._degree - h * len(values))
        rest = arb(0, (ratio**3 * abs(ratio).exp()).abs_upper())
        return 1 + first * c / (s + c) * (trace + second / 2) + acb(rest, rest)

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
        each = 3e4 + 9 * len(self.moments.offsets) * function_cost(self.bits + 40)
        if self.mean is not None:
            each += cost_within_memory(
                self._mean_series(self._s(self._step)), number_format(self.bits + 32, True), self.bits
            )
        return 5e5 + each * 2 * math.sqrt(self.bits) / float(self._step)

    def value(self) -> arb:
        size = int(max(log2_size(self._s(fmpq(self.bits)).ball()), math.log2(self.moments.offsets.max())))
        with working_precision(self.bits + 40 + size):
            log_x, constant = arb(self.x).log(), self.moments.log(acb(0))

            def term(steps: float) -> acb:
                v = self._step * as_exact(steps)
                s = self._s(v)
                value = (self.moments.log(s.ball()) - constant - s.ball() * log_x).exp()
                value *= acb(self._root_and_clearance[0], v) / (s.ball() if self.pole else 1)
                return value if self.mean is None else value * self._mean_factor(s)

            total = line_integral(
                term, self.bits - 8, is_even=True, reach=self._last_bump() / float(self._step), order=1.8
            )
            weight = 1 if self.mean is None else self.mean.empty_weight()
            return total * self._step * weight / (arb.pi() * self._y)


@dataclass(frozen=True)
class MellinLaw(Distribution):
    """
    The law with these ``moments``. Without ``draw`` it gives densities and probabilities alone.

    With a ``mean`` they are those of Wilks' lambda.
    """

    moments: GammaMoments
    draw: Sampler | None = field(default=None, compare=False)
    mean: TiltWeights | None = None

    @property
    def support(self) -> tuple[int | None, int | None]:
        return 0, 1

    def edge_order(self, end: int) -> fmpq:
        return (self.moments.decay if end else self.moments.least) - 1

    def typical_values(self) -> Iterable[float | fmpq]:
        return self.draw(PILOT_SIZE, default_rng(0))[:, 0] if self.draw else super().typical_values()

    def offers(self, query: Query) -> Offers:
        kind, bits = query.kind, query.bits(72)
        inversion = _Inversion(self.moments, self.mean, query.x, kind != "pdf", bits)

        def enclose() -> arb:
            if kind == "pdf":
                return inversion.value() / query.x
            tail = abs(inversion.value())
            return tail if (kind == "cdf") == inversion.is_lower_tail else 1 - tail

        with working_precision(bits):
            cost = inversion.cost()
        yield query.offer(MELLIN, cost, False, bits, enclose)
