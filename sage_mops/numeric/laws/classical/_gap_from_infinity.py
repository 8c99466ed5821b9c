"""
The chance that all n Laguerre eigenvalues lie above x, for any beta, from the solution that decays fastest.

The solutions at 0 of ``_gap_series`` add up to it only by cancelling thousands of bits. But going down from infinity
it outgrows every other. With the weight x^g exp(-x), h = beta/2 and the exponents e_j of that file, the chance is
exp(-n x) G_0, where

    x G_p' = (e_(n-p) + p x) G_p + (n - p + 1)(1 + h (n - p)) x G_(p-1) + (p + 1) G_(p+1).

Far out, G is x^(n g) times an asymptotic series in 1/x, which is Tricomi's function of a scalar matrix. Taylor steps
bring it in from there. The errors are estimated, from two precisions.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy
from flint import acb, arb, fmpq

from sage_mops._support import cached, progress
from sage_mops.numeric.balls import (
    Attempt,
    Gaussian,
    OutOfReach,
    accuracy,
    current_precision,
    nearest_float,
    until_accurate,
    working_precision,
)
from sage_mops.numeric.holonomic import (
    Block,
    Equations,
    Format,
    Route,
    System,
    Table,
    Trajectory,
    entry_cost,
    number_format,
    with_estimated_errors,
)
from sage_mops.numeric.laws.core import Query
from sage_mops.numeric.laws.weights import LaguerreWeight
from sage_mops.numeric.methods import Algorithm, Offer

# The inputs of the system. Its unknowns are the G_p / scale^p, which are positive and of like sizes.
ONE, HALF_BETA, RISE, OVER_SCALE, HALF_BETA_OVER_SCALE, SCALE, ZERO = range(7)
# For the forecast: the work of the steps for each factor e by which the other solutions fall, that of a term of the
# asymptotic series for each unknown, and the exponent that would keep steps as short as the singular point 0 does.
ENTRIES_PER_FALL, COST_PER_FALL = 35, 1.3e4
COST_PER_TERM = 8000
NEAR_ZERO = 48

FROM_INFINITY = Algorithm("differential_equation", "a differential system, solved from infinity")


@cached(8)
def _system(n: int) -> System:
    """The variable is t = -x, since a route runs upwards."""
    table, p = Table(1), numpy.arange(n + 1)
    others = n - p

    def weights(inputs: list[int], counts: list[numpy.ndarray], power: int) -> numpy.ndarray:
        return table.add(inputs, numpy.stack(counts, axis=1)[:, None, :], power)

    exponents, decays = weights([RISE, HALF_BETA], [others, others * (others - 1)], 0), weights([ONE], [-p], 1)
    ways = -(others + 1) * (p > 0)
    lower = weights([OVER_SCALE, HALF_BETA_OVER_SCALE], [ways, ways * others], 1)
    upper = weights([SCALE], [(p + 1) * (p < n)], 0)
    block = Block.of(p, (p, exponents), (p, decays), ((p - 1).clip(0), lower), ((p + 1).clip(max=n), upper))
    no_shift = numpy.array([[ZERO]])
    return System(table, n + 1, ZERO + 1, [Equations(block, 0 * p)], no_shift, 0 * no_shift)


@dataclass(frozen=True)
class GapFromInfinity:
    weight: LaguerreWeight
    n: int
    beta: fmpq

    @property
    def scale(self) -> fmpq:
        return -1 - self.beta * self.n / 2

    def exponent(self, j: int) -> fmpq:
        return j * (self.weight.gamma + 1 + self.beta * (j - 1) / 2)

    def start(self, bits: int) -> int:
        """Return a point from which on the asymptotic series has ``bits`` bits: a far tail of the spectrum."""
        edge = 2 * nearest_float(self.beta) * self.n
        return math.ceil(edge + 2 * math.sqrt(edge * bits) + bits + max(nearest_float(self.weight.gamma), 0))

    def route(self, bits: int) -> Route:
        stiffness = nearest_float(self.exponent(self.n))
        return Route(fmpq(-self.start(bits)), lambda t: (-float(t), self.n + stiffness / -float(t)))

    def _cost(self, x: fmpq, bits: int) -> float:
        point = nearest_float(x)
        if point < 1e-250:
            return math.inf
        start = max(self.start(bits), min(point, 1e250))
        end = min(point, start)
        # How far the other solutions fall on the way, as a power of e.
        fall = self.n * (start - end) + (nearest_float(self.exponent(self.n)) + NEAR_ZERO) * math.log(start / end)
        each = (self.n + 1) * ENTRIES_PER_FALL * entry_cost(number_format(bits, False), 1) * (bits / 256) ** 0.8
        terms = bits + nearest_float(self.beta) * self.n**2
        return fall * (each + COST_PER_FALL) + terms * (self.n + 1) * COST_PER_TERM * (1 + (bits / 1024) ** 2)

    def _asymptotic_sums(self, x: fmpq, bits: int) -> list[arb] | None:
        """Sum until two terms in a row are negligible in every G_p, or return ``None`` if the balls grow too wide."""
        n, rows, power = self.n, range(self.n + 1), self.n * self.weight.gamma
        lower = [arb((n - p + 1) * (1 + self.beta * (n - p) / 2)) for p in rows]
        gaps, over_x, small = [arb(power - self.exponent(n - p)) for p in rows], 1 / arb(x), arb(2) ** -bits
        terms = [arb(1)]
        for p in rows[1:]:
            terms.append(-lower[p] * terms[-1] / p)
        sums, negligible = terms, 0
        # The terms grow for good from about the degree x on, once the rows of their partitions are past g.
        most = int(min(2 * x + abs(power) + n * n * self.beta, fmpq(2**40)))
        for k in progress(range(most), "series"):
            before = [*terms, arb(0)]
            rests = [((gaps[p] - k) * before[p] - (p + 1) * before[p + 1]) * over_x for p in rows]
            terms = [-rests[1] / (k + 1)]
            for p in rows[1:]:
                terms.append((rests[p] - lower[p] * terms[-1]) / p)
            sums = [total + term for total, term in zip(sums, terms)]
            if min(accuracy(sums[0]), accuracy(sums[-1])) < bits:
                return None
            negligible = negligible + 1 if all(abs(term) < small * abs(z) for term, z in zip(terms, sums)) else 0
            if negligible == 2:
                return sums if min(map(accuracy, sums)) >= bits else None
        raise OutOfReach("the asymptotic series does not settle")

    def far_out(self, x: fmpq, bits: int) -> list[arb]:
        """Return the unknowns at a point that is at least ``start(bits)``."""

        def attempt(precision: int) -> Attempt[list[arb]]:
            with working_precision(precision):
                sums = self._asymptotic_sums(x, bits + 8)
            return Attempt(sums or [arb.nan()], 0 if sums else math.inf)

        sums = until_accurate(attempt, 2 * bits, math.inf)
        with working_precision(2 * bits + int(abs(self.n * self.weight.gamma)).bit_length() + 32):
            whole, free = (w.partition_function(self.n, self.beta) for w in (self.weight, LaguerreWeight(fmpq(0))))
            factor = free / whole * arb(x) ** (self.n * self.weight.gamma)
            return [factor * total / self.scale**p for p, total in enumerate(sums)]

    def _solve(self, x: fmpq, derivative: bool, numbers: Format) -> list[acb]:
        bits = numbers.precision
        is_far = x >= self.start(bits)
        mean, first, *_ = self.far_out(x, bits) if is_far else _trajectory(self, bits).at(-x)
        with working_precision(bits + 64 + int(self.n * x).bit_length()):
            value = (self.exponent(self.n) / x - self.n) * mean + first * self.scale / x if derivative else mean
            # The error of a derivative goes with the parts that cancel in it.
            size = (self.exponent(self.n) / x + self.n) * mean if derivative else mean
            return [acb(z * arb(-self.n * x).exp()).mid() for z in (value, size)]

    def _enclose(self, x: fmpq, derivative: bool) -> arb:
        value, size = with_estimated_errors(partial(self._solve, x, derivative), current_precision(), False)
        return value.real + arb(0, size.real.rad())

    def offer(self, query: Query) -> Offer[arb]:
        """Offer the chance of the gap, or for a density its derivative."""
        bits, enclose = 256 * query.effort, partial(self._enclose, query.x, query.kind == "pdf")
        return query.offer(FROM_INFINITY, self._cost(query.x, bits), False, bits, enclose)


@cached(12)
def _trajectory(gap: GapFromInfinity, bits: int) -> Trajectory:
    half, scale = gap.beta / 2, gap.scale
    inputs = [Gaussian(z) for z in (fmpq(1), half, gap.weight.gamma + 1, 1 / scale, half / scale, scale, fmpq(0))]
    unknowns = gap.far_out(fmpq(gap.start(bits)), bits)
    return Trajectory(_system(gap.n), inputs, gap.route(bits), unknowns, number_format(bits, False))
