"""The k-th largest eigenvalue, and the chance that all lie in an interval, at beta = 1, 2 and 4."""

from dataclasses import dataclass, field
from functools import partial
from math import prod

from flint import arb, fmpq, fmpq_poly
from numpy.random import default_rng

from sage_mops._support import cached, check_time, progress
from sage_mops.numeric.laws.classical._counts import CountedEigenvalue
from sage_mops.numeric.laws.classical._regions import DETERMINANTS, JointIntegrals
from sage_mops.numeric.laws.core import (
    PILOT_SIZE,
    Distribution,
    Doubles,
    Kind,
    Offers,
    Query,
    Sampler,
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

    def offers(self, query: Query) -> Offers:
        integrals, bits = self.integrals, query.bits(self.integrals.usual_bits)
        cost = integrals.cost((integrals.n + 1) * (2 if query.kind == "pdf" else 1), bits, query.x)
        yield query.offer(DETERMINANTS, cost, True, bits, partial(self._enclose, query.x, query.kind), is_decisive=True)
        counted = CountedEigenvalue(
            integrals.weight, integrals.n, fmpq(integrals.beta), integrals.n - self.k, self.draw_spectra
        )
        yield from counted.offers(query)

    def _enclose(self, x: fmpq, kind: Kind) -> arb:
        integrals, n, k = self.integrals, self.integrals.n, self.k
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


@dataclass(frozen=True)
class AllAbove(Distribution):
    """The chance that every eigenvalue lies between ``low`` and x, as a distribution function that stops short of 1."""

    integrals: JointIntegrals
    low: fmpq

    @property
    def support(self) -> tuple[int | None, int | None]:
        return self.integrals.weight.support

    def offers(self, query: Query) -> Offers:
        integrals, bits = self.integrals, query.bits(self.integrals.usual_bits)

        def enclose() -> arb:
            return integrals.probability(integrals.interval(self.low, query.x))

        yield query.offer(DETERMINANTS, integrals.cost(2, bits, query.x), True, bits, enclose)
