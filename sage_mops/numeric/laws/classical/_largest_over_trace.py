"""
The largest of n Laguerre eigenvalues over their sum, at beta = 1, 2 and 4.

The sum has a gamma law of shape a, and is independent of the ratio U. So if R(x) is the chance that the largest
eigenvalue is over x, then x^-a R(x) is the Laplace transform in t of P(U > 1/t) t^(a - 1)/Gamma(a).

R is a sum of n terms, of which the k-th is exp(-k x) times a function that grows only as a power. That term adds
nothing until t passes k. The others are found together, by running the recurrence of the Pfaffian on series in a
variable that marks each factor exp(-x). Without the later terms the integrand falls to the left, so the contour is a
hyperbola that opens that way. The trapezoidal rule's error is estimated.
"""

import math
from dataclasses import dataclass
from functools import partial
from itertools import count

from flint import acb, acb_series, arb, fmpq
from numpy.random import Generator, default_rng

from sage_mops._support import cached, check_time
from sage_mops.numeric.balls import as_dyadic, current_precision, refine, series_length, working_precision
from sage_mops.numeric.laws.classical._extreme_eigenvalues import ExtremeEigenvalue
from sage_mops.numeric.laws.classical._gap_pfaffians import PfaffianGap, carriers, gap_integral, whole_integral
from sage_mops.numeric.laws.core import PILOT_SIZE, Distribution, Doubles, Kind, Offers, Query
from sage_mops.numeric.laws.operations import Variable
from sage_mops.numeric.laws.weights import ABOVE, BELOW, Weight
from sage_mops.numeric.methods import PYTHON_STEP, Algorithm, function_cost, line_integral, product_cost
from sage_mops.numeric.sampling import sample_laguerre

LAPLACE = Algorithm("contour", "the inversion of the largest eigenvalue's law, as a Laplace transform")

# The tilt of the hyperbola's arms: half of that at which x^-a exp(t x) would stop falling near its saddle point.
_TILT = math.pi / 8
# From this order on, Arb's own incomplete gamma function can take minutes, uninterrupted.
_LARGE_ORDER = 1000


@cached(8)
def _real_upper_integral(weight: Weight, x: fmpq, bits: int) -> arb:
    return weight.integral(x, ABOVE)


def _upper_integral(weight: Weight, x: acb, start: fmpq) -> acb:
    """Return that of a Laguerre weight from x on. From the real ``start`` towards x, the weight grows."""
    order, rate, step = weight.tau[0], -weight.tau[1], x - start
    if order < _LARGE_ORDER or not abs(step) < start / 2:
        return refine(lambda: (rate * x).gamma_upper(order), current_precision()) / arb(rate) ** order
    return _real_upper_integral(weight, start, current_precision()) - weight.at(start) * _between(weight, start, x)


def _between(weight: Weight, start: fmpq, x: acb) -> acb:
    """Integrate a Laguerre weight, over its value at the start, by the Taylor series that Pearson's equation gives."""
    pull, rate, distance = weight.tau_at(start), -weight.tau[1], float(abs(x - start))
    small = arb(2) ** -current_precision()
    # The terms are at most exp(growth), and the sum at least about its inverse.
    growth = distance * (abs(float(pull)) + float(rate) * distance) / float(start)
    with working_precision(current_precision() + int(3 * growth) + 16):
        step, slope = x - start, arb(pull)
        before, term, total, ratio, drift = acb(0), acb(1), acb(0), step / start, rate * step
        for k in count(1):
            total += term / k
            before, term = term, (term * (slope - k) - before * drift) * ratio / k
            if k % 16 == 0:
                check_time()
                if abs(term.mid()) + abs(before.mid()) < small * abs(total.mid()):
                    break
        return total * step


@dataclass(frozen=True)
class LargestOverTrace(Distribution):
    """The law of y, where the ratio is (1 + (n - 1) y)/n."""

    weight: Weight
    n: int
    beta: int

    @property
    def support(self) -> tuple[int, int]:
        return 0, 1

    def _order(self, count: int) -> fmpq:
        """Return the shape of the sum of so many eigenvalues with this weight."""
        return count * (self.weight.exponents[0] + 1 + fmpq(self.beta, 2) * (count - 1))

    @property
    def breakpoints(self) -> tuple[fmpq, ...]:
        return tuple((fmpq(self.n, k) - 1) / (self.n - 1) for k in range(self.n - 1, 1, -1))

    def edge_order(self, end: int) -> fmpq:
        return (self._order(self.n - 1) if end else (self.n - 1) * (1 + fmpq(self.beta * self.n, 2))) - 1

    def _draw(self, size: int, generator: Generator) -> Doubles:
        return sample_laguerre(float(self.weight.exponents[0] + 1), self.n, self.beta, size, generator)

    def typical_values(self) -> Doubles:
        spectra = self._draw(PILOT_SIZE, default_rng(0))
        return (spectra[:, -1] / spectra.mean(axis=1) - 1) / (self.n - 1)

    def bound(self, x: fmpq, kind: Kind) -> arb:
        """The sum is over its mean with a chance of at least 1/3, whatever the ratio is."""
        if kind == "pdf":
            return arb.nan()
        largest = ExtremeEigenvalue(self.weight, self.n, fmpq(self.beta), BELOW, self._draw)
        tail = largest.bound((1 + (self.n - 1) * x) / self.n * self._order(self.n), "sf")
        return arb(int(kind == "cdf"), 3 * tail.abs_upper())

    def offers(self, query: Query) -> Offers:
        t, steps = self.n / (1 + (self.n - 1) * query.x), self.n * max(self.beta, 2) // 2
        # The lower tail is 1 less the upper, so the rule's goal rises as fast as the effort.
        goal = query.bits(64) - 4
        bits = query.bits(128 * (1 + steps // 16)) + steps * int(self._order(self.n)).bit_length() // 2
        each = 100 * function_cost(bits) + 25 * steps * (PYTHON_STEP + float(t) * product_cost(bits) / 3)
        yield query.offer(LAPLACE, 2 * goal * each, False, bits, partial(self._enclose, t, query.kind, goal))

    def _upper_tail(self, x: acb, length: int, saddle: fmpq) -> acb:
        """Return the terms of R with fewer than ``length`` factors exp(-x)."""
        weight = PfaffianGap(self.weight, self.n, self.beta, BELOW).regular_weight()
        edge, integrands = carriers(weight, self.beta)

        def marked(value: acb, factors: int) -> acb_series:
            return acb_series([0] * factors + [value], prec=length)

        masses = [part.mass() - marked(_upper_integral(part, x, saddle), -part.tau[1]) for part in integrands]
        with series_length(length):
            at_edge = marked((x.log() * edge.exponents[0] - x).exp(), 1)
            gap = gap_integral(weight, self.n, self.beta, BELOW, marked(x, 0), at_edge, *masses)
        return -sum(gap.coeffs()[1:], acb(0)) / whole_integral(weight, self.n, self.beta, current_precision())

    def _enclose(self, t: fmpq, kind: Kind, goal: int) -> arb:
        a, rest = self._order(self.n), self._order(self.n - 1) + 1
        # The saddle point lies between that of the sum alone, and that of the first term far out.
        saddle = as_dyadic(arb(max(a / t, rest / (t - 1))))
        width = saddle / arb(a).sqrt()
        radius = min(4, math.sqrt(float(a)) / 2)

        def integrand(v: float) -> acb:
            sine, cosine = (arb(v) / radius).sinh_cosh()
            x = saddle + width * radius * acb(math.sin(_TILT) * (1 - cosine), math.cos(_TILT) * sine)
            # Its rounding moves the node by far less than the rule's error.
            x = x.mid()
            value = self._upper_tail(x, int(t.ceil()), saddle) * (x * t - x.log() * a).exp()
            value *= acb(math.cos(_TILT) * cosine, math.sin(_TILT) * sine)
            return value * (x + (1 - a) / t) if kind == "pdf" else value

        try:
            value = line_integral(integrand, goal, is_even=True)
        except (ValueError, ZeroDivisionError):
            return arb.nan()  # A norm cannot be told from 0 at this precision.
        value *= (arb(a).lgamma() + (1 - a) * arb(t).log()).exp() * width / (2 * arb.pi())
        if kind == "pdf":
            return value * (t * t * (self.n - 1) / self.n)
        return value if kind == "sf" else 1 - value


def largest_over_trace(weight: Weight, n: int, beta: int) -> Variable:
    return Variable(LargestOverTrace(weight, n, beta), scale=1 - fmpq(1, n), shift=fmpq(1, n))
