"""The k-th largest eigenvalue, and the chance that all lie in an interval, at beta = 1, 2 and 4."""

from dataclasses import dataclass, field
from math import prod

from flint import arb, fmpq, fmpq_poly
from numpy.random import default_rng

from sage_mops._support import cached, check_time, progress
from sage_mops.numeric.laws.classical._regions import JointIntegrals
from sage_mops.numeric.laws.core import (
    MOST_BITS,
    PILOT_SIZE,
    Distribution,
    Doubles,
    Kind,
    Sampler,
    limited,
    rounded,
    settle_ball,
)


@cached(64)
def coefficient_shares(degree: int, start: int, stop: int) -> list[fmpq]:
    """Return the weights on a polynomial's values at 1, 2, ... that give the sum of a range of its coefficients."""
    z = fmpq_poly([0, 1])
    vanishing = prod((z - node for node in range(1, degree + 2)), start=z**0)
    shares = []
    for node in range(1, degree + 2):
        check_time()
        lagrange = vanishing // (z - node)
        shares.append(sum(lagrange.coeffs()[start:stop], fmpq(0)) / lagrange(node))
    return shares


@dataclass(frozen=True)
class RankedEigenvalue(Distribution):
    """
    The k-th largest eigenvalue.

    The mean of z^(the number above x) is a polynomial in z. Its first k coefficients add up to the distribution
    function. With an eigenvalue pinned at x, the k-th is the density. Interpolation finds them in O(n^4) operations.
    """

    integrals: JointIntegrals
    k: int
    draw_spectra: Sampler = field(compare=False)

    @property
    def support(self) -> tuple[int | None, int | None]:
        return self.integrals.weight.support

    @property
    def starting_bits(self) -> int:
        return self.integrals.starting_bits

    def enclose(self, x: fmpq, kind: Kind) -> arb:
        integrals, n, k = self.integrals, self.integrals.n, self.k
        integrals.check_cost((n + 1) * (2 if kind == "pdf" else 1))
        below, above = integrals.interval(None, x), integrals.interval(x, None)
        shares = coefficient_shares(n, *{"cdf": (0, k), "sf": (k, n + 1), "pdf": (k - 1, k)}[kind])
        pinned, total = integrals.point(x), arb(0)
        for z, share in enumerate(progress(shares, "determinants"), 1):
            counted = above.times(z, integrals.beta)
            value = integrals.probability(below, counted)
            total += (integrals.probability(below, pinned, counted) - value if kind == "pdf" else value) * share
            if not total.is_finite():
                return total
        return total * integrals.density(x) if kind == "pdf" else total

    def edge_order(self, end: int) -> fmpq:
        crowd = self.k if end else self.integrals.n - self.k + 1
        return self.integrals.weight.edge_order(end, crowd, self.integrals.beta)

    def typical_values(self) -> Doubles:
        return self.draw_spectra(PILOT_SIZE, default_rng(0))[:, -self.k]


@limited("the probability")
def probability_within(integrals: JointIntegrals, low: fmpq | None, high: fmpq | None) -> float:
    """Return the chance that every eigenvalue lies between two points inside the support, or its ends."""

    def enclose() -> arb:
        integrals.check_cost(2)
        return integrals.probability(integrals.interval(low, high))

    return settle_ball(enclose, rounded, integrals.starting_bits, MOST_BITS, "probability")
