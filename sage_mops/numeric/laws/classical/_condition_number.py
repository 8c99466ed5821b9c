"""
The largest eigenvalue over the smallest, at beta = 1, 2 and 4.

Pin the largest eigenvalue at u. The ratio is under c if the others lie in (u/c, u), and its density pins another
at u/c. The trapezoidal rule integrates over u, on nodes that are the same for every c and so share their moments.
The terms are enclosed. The rule's own error is estimated, from the change when its step is halved.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import log2

from flint import arb, ctx, fmpq
from numpy.random import default_rng

from sage_mops._support import cached, progress
from sage_mops.numeric.balls import OutOfReach, as_dyadic, working_precision
from sage_mops.numeric.laws.classical._extreme_eigenvalues import ExtremeEigenvalue
from sage_mops.numeric.laws.classical._regions import JointIntegrals
from sage_mops.numeric.laws.core import PILOT_SIZE, Distribution, Doubles, Kind, Sampler, center_and_spread, from_line
from sage_mops.numeric.laws.weights import BELOW

# The nodes are evenly spaced within about this many spreads of the center, and thin out beyond.
_EVEN_SPREADS = 6
_MOST_HALVINGS = 12
_FEWEST_DETERMINANTS = 100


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

    @property
    def starting_bits(self) -> int:
        return self.integrals.starting_bits + 64

    def edge_order(self, end: int) -> fmpq:
        """All the eigenvalues crowd together: anywhere, or against the upper end."""
        n, beta, exponents = self.integrals.n, self.integrals.beta, self.integrals.weight.exponents
        powers = [fmpq(n - 1), *(n * (exponent + 1) for exponent in exponents[1:])]
        return min(powers) + beta * n * (n - 1) // 2 - 1

    def typical_values(self) -> Doubles:
        spectra = self.draw_spectra(PILOT_SIZE, default_rng(0))
        return (spectra[:, -1] - spectra[:, 0]) / spectra[:, 0].clip(1e-300)

    def enclose(self, x: fmpq, kind: Kind) -> arb:
        self.integrals.check_cost(_FEWEST_DETERMINANTS)
        smaller: Kind = "cdf" if x < from_line(self, center_and_spread(self)[0])[0] else "sf"
        summed = kind if kind == "pdf" else smaller
        # More bits mostly make up for cancellation, so the rule's own goal rises slowly with them.
        goal = 60 + round(6 * log2(max(ctx.prec / self.starting_bits, 1)))
        value = _trapezoid(lambda v: self._term(v, 1 + x, summed), goal)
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


def _trapezoid(term: Callable[[float], arb], goal: int) -> arb:
    """Integrate a positive function with one peak over the line, to ``goal`` bits if its values have them."""
    terms = {0.0: term(0.0)}
    small = arb(2) ** -(goal + 6)
    peak = terms[0.0].abs_upper()
    for direction in (-1.0, 1.0):
        v = 0.0
        while not terms[v].abs_upper() < small * peak:
            if not terms[v].is_finite():
                return arb.nan()
            v += direction
            terms[v] = term(v)
            peak = max(peak, terms[v].abs_upper())
    step, total = 1.0, sum(terms.values(), arb(0))
    for _ in range(_MOST_HALVINGS):
        if total.rel_accuracy_bits() < goal:
            # This says only that the value is small. A coarse rule may have stepped over the peak.
            return arb(0, total.abs_upper() * 2**32)
        peak = max(value.abs_upper() for value in terms.values())
        held = [v for v, value in terms.items() if value.abs_upper() >= small * peak]
        first, count = min(held) - step, round((max(held) - min(held)) / step) + 2
        midpoints = [first + (i + 0.5) * step for i in range(count)]
        terms |= {v: term(v) for v in progress(midpoints, "quadrature")}
        step /= 2
        previous, total = total, sum(terms.values(), arb(0)) * step
        # Halving the step squares the error of an analytic function. Count on half as much gain.
        change = abs((total.mid() - previous.mid()) / total.mid()).abs_upper()
        if total.rel_accuracy_bits() >= goal and change**1.5 < arb(2) ** -goal:
            return total * arb(1, (change**1.5 + 16 * small).abs_upper())
    raise OutOfReach("the integral over the largest eigenvalue does not converge")
