"""
The chance that so many Laguerre or Jacobi eigenvalues lie under x, for any beta.

Let E_p be the mean of the p-th elementary symmetric function of the x - x_i on such an event, so that E_0 is
its probability. Integration by parts closes a linear system for E_0, ..., E_n, whose exponents at 0 are
e_j = j (g + 1 + beta (j - 1)/2), where the weight behaves as x^g. The solution with exponent e_n belongs
to all n under x: it is the 1F1 or 2F1 of a scalar matrix, at O(n) operations a term and with no sum
over partitions. A smaller count combines the solutions from its own on, the j-th weighted by the part of the
integral where j eigenvalues scale with x, which is a continued Selberg integral (Forrester and Rains).

With E = exp(-n x) G, or (1 - x)^(n (g2 + 1 + beta (n - 1)/2)) G, the coefficients of x^(e + k) obey

    (k + e - e_(n-p)) G[p, k] = lower[p] G[p-1, k-1] + R[p, k]
    R[p, k] = carry R[p, k-1] + same[p] G[p, k-1] + upper[p] G[p+1, k]

where carry is 0 for Laguerre and 1 for Jacobi. For e = e_n every term is positive.
"""

import math
from collections import Counter
from dataclasses import dataclass, replace

from flint import arb, fmpq

from sage_mops._support import Cache, cached, memory_limit, progress
from sage_mops.numeric.balls import Gaussian, current_precision, log2_size, nearest_float, working_precision
from sage_mops.numeric.holonomic import PowerSeries, System, SystemWriter, Term, entry_cost, number_format
from sage_mops.numeric.laws.core import GOAL_BITS, MOST_BITS, Query
from sage_mops.numeric.laws.weights import JacobiWeight, LaguerreWeight
from sage_mops.numeric.methods import Algorithm, Offer, OverMemory, check_cost, perturbation

_SERIES = Cache(2**31)  # weighed in bits
# A series is made about this much longer than is needed, so that it serves the next points too.
_AHEAD = fmpq(5, 4)
# Where the solutions cancel, a run with so many bits measures the loss.
_TRIAL_BITS = 256
# From about this size on, the terms of a series overflow pairs of doubles.
_LEAST_OVERFLOWING = 40
_COST_TO_START, _COST_TO_KEEP_A_TERM = 5e5, 1e4

SERIES = Algorithm("series", "the power series of a differential system")


@dataclass(frozen=True)
class GapSystem:
    weight: LaguerreWeight | JacobiWeight
    n: int
    beta: fmpq

    @property
    def carry(self) -> int:
        return -self.weight.sigma[2]

    @property
    def advice(self) -> str:
        return "" if self.beta in (1, 2, 4) else "Larger sizes and farther tails are covered for beta = 1, 2 and 4."

    def exponent(self, j: int) -> fmpq:
        return j * (self.weight.tau[0] + self.beta * (j - 1) / 2)

    def resonance(self, first: int) -> int:
        """Return the most exponents from ``first`` on that differ by integers, less 1. They make poles that cancel."""
        return max(Counter(z - z.floor() for z in map(self.exponent, range(first, self.n + 1))).values()) - 1

    def decay(self, j: int) -> fmpq:
        return j * (self.weight.exponents[1] + 1 + self.beta * (j - 1) / 2) if self.carry else fmpq(j)

    def _upper(self, p: int) -> fmpq:
        return (p + 1) * (self.carry * self.beta * (2 * self.n - 2 - p) / 2 - self.weight.tau[1])

    def _equations(self, j: int) -> tuple[System, list[Gaussian]]:
        """G[p] is the state p, and R[p] comes n + 1 after it."""
        n, writer = self.n, SystemWriter(2 * self.n + 2)
        for p in range(n, -1, -1):
            same, lower = self.decay(n) - self.decay(n - p), (n - p + 1) * (1 + self.beta * (n - p) / 2)
            writer.algebraic(n + 1 + p, [Term(p, same, 1), Term(p + 1, self._upper(p) if p < n else 0)], self.carry)
            terms = [Term(p - 1, lower if p else 0, 1), Term(n + 1 + p, 1)]
            writer.differential(p, terms, self.exponent(j) - self.exponent(n - p))
        return writer.finish()

    def _constant_terms(self, j: int) -> list[fmpq]:
        n = self.n
        means, remainders = [fmpq(1)] + [fmpq(0)] * n, [fmpq(0)] * (n + 1)
        for p in range(n - j):
            remainders[p] = (self.exponent(j) - self.exponent(n - p)) * means[p]
            means[p + 1] = remainders[p] / self._upper(p)
        return means + remainders

    def _reach(self, x: fmpq, bits: int) -> fmpq:
        if self.carry:
            return min(1 - (1 - x) / _AHEAD, x * _AHEAD)
        # Each unit of reach adds at most n terms, to about this many.
        terms = self.n * max(x - self.weight.tau[0], fmpq(0)) + bits + (bits * self.exponent(self.n)).ceil().isqrt()
        wanted = x + min((_AHEAD - 1) * terms / self.n, x / 2)
        # The reach multiplies every weight of the recurrence, and short numbers multiply quickly.
        return fmpq(wanted.floor()) if wanted > x + 2 else wanted

    def _terms(self, solution: int, x: fmpq, bits: int) -> float:
        """Estimate the length of a solution's series, and of those after it."""
        reach, exponent = self._reach(x, bits), self.exponent(solution)
        if self.carry:
            terms = nearest_float((max(self.decay(self.n) * reach - exponent, fmpq(0)) + bits) / (1 - reach))
        else:
            terms = _terms_to_fall(nearest_float(self.n * reach), nearest_float(exponent), bits)
        return terms + nearest_float(self.exponent(self.n) - exponent) / 2

    def cost(self, first: int, x: fmpq, bits: int) -> float:
        """Estimate the work for the solutions from ``first`` on."""
        each = 9 * self.n * entry_cost(number_format(bits, False), 1) + _COST_TO_KEEP_A_TERM
        return self._terms(first, x, bits) * each * (self.n + 1 - first)

    def lost_bits(self, first: int, x: fmpq) -> float:
        """Guess what cancels among the solutions from ``first`` on: the weight's fall, for each but one."""
        point = nearest_float(x)
        fall = -nearest_float(self.decay(1)) * math.log1p(-min(point, 0.999)) if self.carry else point
        return (self.n - first) * min(fall, 1e100) / math.log(2)

    def check_work(self, first: int, x: fmpq) -> None:
        bits = current_precision()
        job = f"a series for beta = {self.beta} in {bits} bits"
        check_cost(self.cost(first, x, bits), job, self.advice)
        if (size := self._terms(first, x, bits) * (bits + 1000)) > memory_limit() * 1e9:
            raise OverMemory(job, size)

    def series(self, j: int, x: fmpq) -> PowerSeries:
        """Return G[0] for the solution that starts with x^(e_j), without that power, with a reach past x."""
        bits = current_precision()
        series = _SERIES.get((self, j, bits))
        if series is None or not x < series.reach:
            series = PowerSeries.of(*self._equations(j), self._constant_terms(j), self._reach(x, bits), bits)
            _SERIES.put((self, j, bits), series, series.count * (bits + 384))
        return series

    def solution(self, j: int, x: fmpq, derivative: bool) -> arb:
        """Return E_0 of that solution, or its derivative."""
        series, exponent, decay = self.series(j, x), self.exponent(j), self.decay(self.n)
        factor = arb(x) ** exponent * (arb(1 - x) ** decay if self.carry else arb(-decay * x).exp())
        if not derivative:
            return factor * series.value(x)
        return factor * (series.slope(x) / x + series.value(x) * (exponent / x - decay / (1 - self.carry * x)))


def _terms_to_fall(argument: float, lower: float, bits: int) -> float:
    """Estimate the k at which argument^k / (lower)_k is ``bits`` bits under its largest value."""
    peak, count = max(argument, lower, 1), float(bits)
    if peak == math.inf:
        return math.inf
    # Past the peak the terms fall ever faster, on the whole at about the rate that they have halfway.
    for _ in range(12):
        rate = math.log2((peak + 0.4 * count) / max(argument, 1e-300))
        count = math.sqrt(count * bits / max(rate, 1e-9))
    return max(argument - lower, 0) + count


def _moved(system: GapSystem, amount: fmpq) -> GapSystem:
    """Return the system whose exponent at 0 is larger by ``amount``."""
    weight = system.weight
    if isinstance(weight, JacobiWeight):
        return replace(system, weight=JacobiWeight(weight.g1 + amount, weight.g2))
    return replace(system, weight=LaguerreWeight(weight.gamma + amount))


def _sine_binomials(n: int, half: fmpq) -> list[list[arb]]:
    """Return the binomial coefficients with sin(pi h k) in place of each k. Pascal's rule has no division by 0."""
    cosines, rows = [arb.cos_pi_fmpq(half * k) for k in range(n + 1)], [[arb(1)]]
    for j in range(1, n + 1):
        inner = (cosines[k] * rows[-1][k] + cosines[j - k] * rows[-1][k - 1] for k in range(1, j))
        rows.append([arb(1), *inner, arb(1)])
    return rows


@cached(32)
def connection(system: GapSystem, by_count: tuple[fmpq, ...], bits: int) -> dict[int, arb]:
    """Return the coefficient of each solution in the mean of ``by_count``."""
    n, beta, g = system.n, system.beta, system.weight.exponents[0]
    half, whole, least = (
        beta / 2,
        system.weight.partition_function(n, beta),
        min(k for k, z in enumerate(by_count) if z),
    )
    binomials, shares = _sine_binomials(n, half) if least < n else [], {}
    for j in range(least, n + 1):
        total, sines = arb(by_count[j]), arb(1)
        for count in range(j - 1, least - 1, -1):
            sines *= arb.sin_pi_fmpq(g + 1 + half * count) / arb.sin_pi_fmpq(g + 2 + half * (j + count - 1))
            total += by_count[count] * binomials[j][count] * sines
        inner, outer = JacobiWeight(g, fmpq(0)), _moved(system, beta * j).weight
        shares[j] = (
            total * math.comb(n, j) * inner.partition_function(j, beta) * outer.partition_function(n - j, beta) / whole
        )
    return shares


def series_offer(
    weight: LaguerreWeight | JacobiWeight, beta: fmpq, by_count: tuple[fmpq, ...], query: Query
) -> Offer[arb]:
    """Offer the mean of ``by_count[k]``, where k is the number of eigenvalues under x, or its derivative."""
    n, x, derivative, sign = len(by_count) - 1, query.x, query.kind == "pdf", 1
    # Where one solution is enough at 0, expand at 1 only when close to it, since that takes n + 1.
    if isinstance(weight, JacobiWeight) and (1 - x) * (2 if any(by_count[:-1]) else 4 * (n + 1)) < 1:
        weight, by_count, x, sign = weight.reflected(), by_count[::-1], 1 - x, -1 if derivative else 1
    system, first = GapSystem(weight, n, beta), min(k for k, value in enumerate(by_count) if value)
    is_proved, lost = first == n or not system.resonance(0), system.lost_bits(first, x)
    if not is_proved:
        lost += system.resonance(first) * perturbation(GOAL_BITS).height_bits()
        system = _moved(system, min(weight.tau[0], fmpq(1)) * perturbation(GOAL_BITS))
    bits, combine = (query.bits(104), _combined) if first == n else (query.bits(_TRIAL_BITS), _cancelling)
    cost = _COST_TO_START * (n + 1 - first) + system.cost(first, x, bits if n < _LEAST_OVERFLOWING else max(bits, 256))
    if lost > _TRIAL_BITS / 2:
        cost += system.cost(first, x, bits + math.ceil(min(lost, MOST_BITS)))
    return query.offer(
        SERIES, cost, is_proved, bits, lambda: sign * combine(system, by_count, x, derivative), advice=system.advice
    )


def _cancelling(system: GapSystem, by_count: tuple[fmpq, ...], x: fmpq, derivative: bool) -> arb:
    """Combine several solutions at the precision that a trial shows them to need."""
    trial_bits = min(current_precision(), _TRIAL_BITS)
    with working_precision(trial_bits):
        trial = _combined(system, by_count, x, derivative)
    bits = _with_lost_bits(current_precision(), trial)
    if bits == trial_bits:
        return trial
    with working_precision(bits):
        return _combined(system, by_count, x, derivative)


def _with_lost_bits(bits: int, trial: arb) -> int:
    """Add the bits that the trial lost, if they are most. The recurrence is linear, so any precision loses as many."""
    if not (trial.is_finite() and trial.contains(0) and trial.rad() > 1):
        return bits
    needed = bits + min(_TRIAL_BITS + log2_size(trial.rad()), MOST_BITS)
    # Neighbouring points should agree on the precision, so that they share their series.
    step = max(2 ** math.floor(math.log2(needed)) // 4, _TRIAL_BITS)
    return step * math.ceil(needed / step)


def _combined(system: GapSystem, by_count: tuple[fmpq, ...], x: fmpq, derivative: bool) -> arb:
    shares = connection(system, by_count, current_precision())
    system.check_work(min(shares), x)
    return sum((shares[j] * system.solution(j, x, derivative) for j in progress(shares, "series")), arb(0))
