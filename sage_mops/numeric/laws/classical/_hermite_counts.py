"""
The chance that so many Hermite eigenvalues lie under x, for any beta.

On the event that j of them do, let E_p be the mean of (x - x_1) ... (x - x_p). With h = beta/2, every j gives

    E_p' = (n - p)(E_(p+1) - x E_p) + p (1 + h (n - p)) E_(p-1),

and the n + 1 solutions add up to a polynomial one. The larger j is, the faster its solution grows from the left. So
any k solutions, carried in from far to the left, come to span those with the k largest j; and their mirror images
span those with the smallest. Splitting the polynomial between two such spaces gives the chance of at least so many.
For all n, one solution is enough, scaled to end at 1. The errors are estimated, from two precisions.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy
from flint import acb, arb, arb_mat, fmpq

from sage_mops._support import cached, check_time
from sage_mops.numeric.balls import Gaussian, accuracy, nearest_float, working_precision
from sage_mops.numeric.holonomic import (
    Block,
    Equations,
    Format,
    Route,
    System,
    Table,
    Trajectory,
    forecast_cost,
    number_format,
    solve_accurately,
)
from sage_mops.numeric.laws.core import Query
from sage_mops.numeric.methods import Algorithm, Offer

ENTRIES_PER_STATE = 7
# What an entry takes in the program, beside its share of the numbers.
ENTRY_BYTES = 100

FROM_THE_LEFT = Algorithm("differential_equation", "a differential system, solved from far to the left")


@cached(8)
def _system(n: int, copies: int) -> System:
    """Its inputs are 1 and h. The copies lie one after another."""
    table, p = Table(1), numpy.arange(n + 1)
    lower = table.add([0, 1], numpy.stack([p, p * (n - p)], axis=1)[:, None, :])
    same, upper = table.add_each(0, p - n, 1), table.add_each(0, n - p)
    p, first = numpy.tile(p, copies), numpy.arange(copies).repeat(n + 1) * (n + 1)
    entries = (first + (p - 1).clip(0), lower[p]), (first + p, same[p]), (first + (p + 1).clip(max=n), upper[p])
    equations, no_shift = Equations(Block.of(first + p, *entries), 0 * p), numpy.zeros((1, 1), int)
    return System(table, len(p), 2, [equations], no_shift, no_shift, is_regular=True)


def _edge(n: int, beta: fmpq) -> float:
    return math.sqrt(2 * float(beta) * (n - 1))


def _tail_bits(edge: float, x: float) -> float:
    """Estimate minus log2 of the chance of an eigenvalue past x."""
    return max(x - edge, 0) * math.sqrt(max(x * x - edge * edge, 0)) / 2 / math.log(2)


def _route(n: int, beta: fmpq, start: int) -> Route:
    return Route(fmpq(start), lambda x: (2.0, n * (abs(float(x)) + 1 + _edge(n, beta) / 2)))


def _kept_apart(n: int, scale: float, bits: int, unknowns: list[acb], x: fmpq) -> list[arb]:
    """Eliminate with pivoting. Each solution changes only by a factor and by those before it."""
    columns = [[z.real for z in unknowns[start : start + n + 1]] for start in range(0, len(unknowns), n + 1)]
    with working_precision(bits + 64):
        units = [arb(abs(float(x)) + scale) ** -p for p in range(n + 1)]
        for j, column in enumerate(columns):
            pivot = max(range(n + 1), key=lambda p: abs(column[p] * units[p]).mid())
            columns[j] = column = [(z / column[pivot]).mid() for z in column]
            for later in range(j + 1, len(columns)):
                share = columns[later][pivot]
                columns[later] = [(z - share * own).mid() for z, own in zip(columns[later], column)]
    return [z for column in columns for z in column]


@cached(12)
def _from_the_left(n: int, beta: fmpq, copies: int, start: int, bits: int) -> Trajectory:
    # Almost any values would do. Far to the left, the distances from x are about x for the eigenvalues above it, and
    # 1/x for those under it.
    seeds = [
        arb(start) ** min(p, 2 * above - p) * (-1) ** max(p - above, 0) for above in range(copies) for p in range(n + 1)
    ]
    tidy = partial(_kept_apart, n, 1 + _edge(n, beta) / 2, bits) if copies > 1 else None
    inputs = [Gaussian(1), Gaussian(beta / 2)]
    return Trajectory(_system(n, copies), inputs, _route(n, beta, start), seeds, number_format(bits, False), tidy)


@dataclass(frozen=True)
class _AtPoint:
    """The mean of ``by_count`` at x, or its derivative, as a problem for ``solve_accurately``."""

    beta: fmpq
    by_count: tuple[fmpq, ...]
    x: fmpq
    derivative: bool
    bits: int

    is_complex = is_positive = False

    @property
    def n(self) -> int:
        return len(self.by_count) - 1

    @property
    def is_gap(self) -> bool:
        return not any(self.by_count[:-1])

    @property
    def lost_bits(self) -> float:
        """The bits that cancel in a tail, rounded up so that points share a few precisions, and so their steps."""
        x = nearest_float(self.x)
        lost = _tail_bits(_edge(self.n, self.beta), max(x, 0) if self.is_gap else abs(x))
        if self.is_gap and not self.derivative:
            lost = 0  # The chance of a gap is a quotient, in which nothing cancels.
        needed = self.bits + 30 + min(lost, 1e6) + 20 + self.n
        return max(2 ** math.ceil(math.log2(needed)), 256) - self.bits - 30

    def _ends(self, bits: int) -> tuple[int, int]:
        """Return where the solutions start, and a point past which no eigenvalue counts."""
        edge, x = _edge(self.n, self.beta), min(abs(nearest_float(self.x)), 1e9)
        far = math.ceil(edge + math.sqrt(1.4 * bits))
        while _tail_bits(edge, far - 1) > bits:
            far -= 1
        if self.is_gap:
            depth = 0 if self.x >= 0 else 2 ** math.ceil(math.log2(max(x, 4)))
            return -math.ceil(math.sqrt(max(depth, 4) ** 2 + 1.4 * bits)), far
        while far < x + 1:
            far += far // 2
        return -far, far

    @property
    def _entries(self) -> float:
        return ENTRIES_PER_STATE * (self.n + 1 if self.is_gap else 1.5 * (self.n + 1) ** 2)

    def size(self, numbers: Format) -> float:
        return self._entries * (ENTRY_BYTES + numbers.precision / 8)

    def cost(self, numbers: Format, bits: float) -> float:
        start, far = self._ends(numbers.precision)
        end = max(fmpq(far), self.x) if self.is_gap else abs(self.x)
        return _route(self.n, self.beta, start).cost(end, self._entries, numbers)

    def _polynomial_solution(self) -> arb_mat:
        means = [arb(1), arb(self.x)]
        for p in range(1, self.n):
            means.append(self.x * means[p] - p * self.beta / 2 * means[p - 1])
        return arb_mat([means]).transpose()

    def _split(self, left: Sequence[acb], right: Sequence[acb]) -> list[arb]:
        """Return the first two means, with each count weighted by its entry of ``by_count``."""
        n, whole = self.n, self._polynomial_solution()
        rising = [[z.real for z in left[start : start + n + 1]] for start in range(0, len(left), n + 1)]
        falling = [
            [z.real * (-1) ** p for p, z in enumerate(right[start : start + n + 1])]
            for start in range(0, len(right), n + 1)
        ]
        total = [self.by_count[0] * whole[p, 0] for p in (0, 1)]
        for k in range(1, n + 1):
            if rise := self.by_count[k] - self.by_count[k - 1]:
                check_time()
                at_least = rising[: n + 1 - k]
                shares = (
                    arb_mat(at_least + falling[:k]).transpose().solve(whole, nonstop=True, algorithm="approx").entries()
                )
                total = [
                    z + rise * sum(c * column[p] for c, column in zip(shares, at_least)) for p, z in enumerate(total)
                ]
        return total

    def solve(self, numbers: Format, bits: float, proved: bool) -> list[acb]:
        start, far = self._ends(numbers.precision)
        trajectory = _from_the_left(self.n, self.beta, 1 if self.is_gap else self.n, start, numbers.precision)
        here, there = trajectory.at(self.x), trajectory.at(fmpq(far) if self.is_gap else -self.x)
        with working_precision(numbers.precision + 64 + 4 * self.n):
            mean, first = (
                (self.by_count[-1] * z / there[0] for z in here[:2]) if self.is_gap else self._split(here, there)
            )
            return [acb(self.n * (first - self.x * mean) if self.derivative else mean).mid()]


def hermite_offer(beta: fmpq, by_count: tuple[fmpq, ...], query: Query) -> Offer[arb]:
    """Offer the mean of ``by_count[k]``, where k is the number of eigenvalues under x, or its derivative."""
    bits = query.bits(128) - 32
    problem = _AtPoint(beta, by_count, query.x, query.kind == "pdf", bits)

    def enclose() -> arb:
        return solve_accurately(problem, bits, False, list, lambda balls: bits - accuracy(balls[0]))[0].real

    # The steps are longest where most of the route lies, outside the spectrum.
    cost = forecast_cost(problem, bits, False) / 2
    return query.offer(FROM_THE_LEFT, cost, False, bits + 32, enclose, checks_its_forecast=True)
