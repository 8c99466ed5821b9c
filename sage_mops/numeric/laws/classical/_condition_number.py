"""
The largest eigenvalue over the smallest, at beta = 1, 2 and 4.

Pin the largest eigenvalue at u. The ratio is under c if the others lie in (u/c, u), and its density pins another
at u/c. The trapezoidal rule integrates over u, on nodes that are the same for every c and so share their moments.
The terms are enclosed. The rule's own error is estimated, from the change when its step is halved.
"""

from dataclasses import dataclass, field
from functools import partial
from math import log2

from flint import arb, ctx, fmpq
from numpy.random import default_rng

from sage_mops._support import cached
from sage_mops.numeric.balls import as_dyadic, working_precision
from sage_mops.numeric.laws.classical._extreme_eigenvalues import ExtremeEigenvalue
from sage_mops.numeric.laws.classical._regions import JointIntegrals
from sage_mops.numeric.laws.core import (
    PILOT_SIZE,
    Distribution,
    Doubles,
    Kind,
    Offers,
    Query,
    Sampler,
    center_and_spread,
    from_line,
)
from sage_mops.numeric.laws.weights import BELOW
from sage_mops.numeric.methods import Algorithm, line_integral

# The nodes are evenly spaced within about this many spreads of the center, and thin out beyond.
_EVEN_SPREADS = 6
_NODES_FOR_A_BIT = 2.5

QUADRATURE = Algorithm("quadrature", "the quadrature of determinants over the largest eigenvalue")


@dataclass(frozen=True)
class ConditionNumber(Distribution):
    """The law of the ratio less 1, for two or more positive eigenvalues."""

    integrals: JointIntegrals
    draw_spectra: Sampler = field(compare=False)

    @property
    def support(self) -> tuple[int, None]:
        return 0, None

    @property
    def tail_order(self) -> fmpq:
        return self.integrals.weight.exponents[0] + 1

    def edge_order(self, end: int) -> fmpq:
        """All the eigenvalues crowd together: anywhere, or against the upper end."""
        n, beta, exponents = self.integrals.n, self.integrals.beta, self.integrals.weight.exponents
        powers = [fmpq(n - 1), *(n * (exponent + 1) for exponent in exponents[1:])]
        return min(powers) + beta * n * (n - 1) // 2 - 1

    def typical_values(self) -> Doubles:
        spectra = self.draw_spectra(PILOT_SIZE, default_rng(0))
        return (spectra[:, -1] - spectra[:, 0]) / spectra[:, 0].clip(1e-300)

    def offers(self, query: Query) -> Offers:
        bits = query.bits(self.integrals.usual_bits + 64)
        # More effort mostly makes up for cancellation, so the rule's own goal rises slowly with it.
        goal = query.goal + 4 + round(6 * log2(query.effort))
        cost = _NODES_FOR_A_BIT * goal * self.integrals.cost(4 if query.kind == "pdf" else 2, bits)
        yield query.offer(QUADRATURE, cost, False, bits, partial(self._enclose, query.x, query.kind, goal))

    def _enclose(self, x: fmpq, kind: Kind, goal: int) -> arb:
        smaller: Kind = "cdf" if x < from_line(self, center_and_spread(self)[0])[0] else "sf"
        summed = kind if kind == "pdf" else smaller
        value = line_integral(lambda v: self._term(v, 1 + x, summed), goal)
        return value if kind == summed else 1 - value

    def _term(self, v: float, ratio: fmpq, kind: Kind) -> arb:
        integrals = self.integrals
        largest, slope = _node(self, v)
        smallest = largest / ratio
        between, top = integrals.interval(smallest, largest), integrals.point(largest)
        value = integrals.probability(between, top) - integrals.probability(between)
        if kind == "sf":
            value = _pinned_largest(integrals, largest, ctx.prec) - value
        elif kind == "pdf":
            bottom = integrals.point(smallest)
            value = integrals.probability(bottom, between, top) - integrals.probability(bottom, between) - value
            value *= integrals.density(smallest) * (smallest / ratio)
        return value * integrals.density(largest) * slope


@cached(2**12)
def _node(law: ConditionNumber, v: float) -> tuple[fmpq, fmpq]:
    """Return u and du/dv."""
    integrals = law.integrals
    largest = ExtremeEigenvalue(integrals.weight, integrals.n, fmpq(integrals.beta), BELOW, law.draw_spectra)
    center, spread = center_and_spread(largest)
    with working_precision(128):
        angle = arb(v) / _EVEN_SPREADS
        point, slope = from_line(largest, center + spread * angle.sinh() * _EVEN_SPREADS)
        return point, slope * as_dyadic(spread * angle.cosh())


@cached(2**12)
def _pinned_largest(integrals: JointIntegrals, x: fmpq, bits: int) -> arb:
    below = integrals.interval(None, x)
    return integrals.probability(below, integrals.point(x)) - integrals.probability(below)
