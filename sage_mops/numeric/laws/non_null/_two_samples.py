"""
Roy's root when the two covariances differ, at any beta and any rank.

Let d_i be the eigenvalues of their ratio, u_i = x/(x + d_i (1 - x)), h = beta/2 and A = 1 + h (m - 1), and let a and
b be h times the degrees of freedom. The distribution function is a constant times

    prod u_i^a (1 - u_i)^b 2F1(A, a + b; a + A; u) = prod u_i^a 2F1(a, A - b; a + A; u),

which the system over subsets sums. The cost doubles with each distinct d_i, and rises as a u_i nears 1,
unless the second form terminates.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from math import prod

from flint import arb, ctx, fmpq
from numpy.random import default_rng

from sage_mops.numeric.balls import Gaussian, Number, accuracy, as_dyadic
from sage_mops.numeric.holonomic import GaussContinuation, SubsetSeries, forecast_cost, solve_accurately
from sage_mops.numeric.laws.classical import ExtremeEigenvalue
from sage_mops.numeric.laws.core import PILOT_SIZE, Distribution, Kind, Offers, Query, Sampler
from sage_mops.numeric.laws.non_null._complex_rows import Spectrum
from sage_mops.numeric.laws.weights import BELOW, JacobiWeight
from sage_mops.numeric.methods import Algorithm
from sage_mops.numeric.series import SeriesParameters

_REACH = "The work doubles with each distinct eigenvalue of covariance_ratio, except at beta = 2."

GAUSS = Algorithm("subsets", "2F1 by the recurrence over subsets")
Problem = SubsetSeries | GaussContinuation


@dataclass(frozen=True)
class TwoSampleRoot(Distribution):
    """``draw`` gives rows whose last entries follow this law."""

    spectrum: Spectrum
    hypothesis_dof: fmpq
    error_dof: fmpq
    beta: fmpq
    draw: Sampler = field(compare=False)

    @property
    def support(self) -> tuple[int | None, int | None]:
        return 0, 1

    @property
    def dim(self) -> int:
        return sum(count for _, count in self.spectrum)

    def _null(self) -> ExtremeEigenvalue:
        half, dim, dof = self.beta / 2, self.dim, self.hypothesis_dof
        rank, excess = (dim, dof - dim) if dof > dim - 1 else (int(dof), dim - dof)
        weight = JacobiWeight(half * (excess + 1) - 1, half * (self.error_dof - dim + 1) - 1)
        return ExtremeEigenvalue(weight, rank, self.beta, BELOW, self.draw)

    def edge_order(self, end: int) -> fmpq:
        return self._null().edge_order(end)

    def typical_values(self) -> Iterable[float]:
        return self.draw(PILOT_SIZE, default_rng(0))[:, -1]

    def bound(self, x: fmpq, kind: Kind) -> arb:
        # The root rises with each d_i. The score for their common scale is over -m b, which bounds the density.
        largest = max(as_dyadic(ratio.ball().real.upper()) for ratio, _ in self.spectrum)
        tail = self._null().bound(x / (x + largest * (1 - x)), "sf").abs_upper()
        if kind == "pdf":
            tail *= self.dim * self.beta / 2 * self.error_dof / (x * (1 - x))
        return arb(int(kind == "cdf"), tail.abs_upper()) if tail.is_finite() else arb.nan()

    def offers(self, query: Query) -> Offers:
        bits = query.bits(80)
        points = [
            u for ratio, count in self.spectrum for u in [Gaussian(query.x) / (ratio * (1 - query.x) + query.x)] * count
        ]
        ways = sorted(self._ways(points, bits - 8, query.kind == "pdf"), key=lambda way: way[0])
        for cost, problem, power in ways:
            enclose = partial(self._enclose, query.x, query.kind, points, problem, power)
            yield query.offer(GAUSS, cost, not (problem and problem.move), bits, enclose, advice=_REACH)

    def _enclose(self, x: fmpq, kind: Kind, points: list[Number], problem: Problem | None, power: fmpq) -> arb:
        half, bits = self.beta / 2, ctx.prec - 8
        a, b, corner = half * self.hypothesis_dof, half * self.error_dof, 1 + half * (self.dim - 1)
        value, gradient = arb(1), [arb(0)] * self.dim
        if problem:
            balls = solve_accurately(
                problem, bits, True, list, lambda balls: min(bits - min(map(accuracy, balls)), bits)
            )
            value, *gradient = (ball.real for ball in balls)
        pairs = [(u.ball().real, (Gaussian(1) - u).ball().real) for u in points]
        front = prod((u**a * rest**power for u, rest in pairs), start=arb(1))
        for drop in (half * i for i in range(self.dim)):
            front *= arb(a + b - drop).gamma() * arb(corner - drop).gamma()
            front /= arb(b - drop).gamma() * arb(a + corner - drop).gamma()
        if kind != "pdf":
            return front * value if kind == "cdf" else 1 - front * value
        slope = sum((a * rest - power * u) * value + u * rest * part for (u, rest), part in zip(pairs, gradient))
        return front * slope / (x * (1 - x))

    def _ways(self, points: list[Number], bits: int, gradient: bool) -> Iterator[tuple[float, Problem | None, fmpq]]:
        """Yield each way to 2F1, or ``None`` if that is 1, between its cost and the power of the 1 - u_i."""
        half = self.beta / 2
        a, b, corner = half * self.hypothesis_dof, half * self.error_dof, 1 + half * (self.dim - 1)

        def gauss(*upper: fmpq) -> SeriesParameters:
            return SeriesParameters(tuple(map(Gaussian, upper)), (Gaussian(a + corner),), Gaussian(half))

        if b == corner:
            yield 1e5, None, fmpq(0)
            return
        series = SubsetSeries(gauss(corner, a + b), points, bits, gradient)
        yield forecast_cost(series, bits, True), series, b
        if max(u.rough.real for u in points) < 0.9:
            return
        steps = GaussContinuation(gauss(corner, a + b), points, bits, gradient)
        yield forecast_cost(steps, bits, True), steps, b
        if b > corner and (b - corner).q == 1:
            # Its signs alternate, at a cost of about two bits for each degree.
            polynomial = SubsetSeries(gauss(a, corner - b), points, bits, gradient)
            yield forecast_cost(polynomial, bits + 2 * self.dim * int(b - corner), True), polynomial, fmpq(0)
