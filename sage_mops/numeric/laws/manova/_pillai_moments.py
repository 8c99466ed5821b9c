"""The moments of Pillai's trace V under the null, and its law from their generating function."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from flint import acb, acb_poly, arb, fmpq

from sage_mops._support import cached, check_time, lazy
from sage_mops.numeric.balls import nearest_float, working_precision
from sage_mops.numeric.holonomic import short_rational
from sage_mops.numeric.laws.core import Kind
from sage_mops.numeric.laws.manova._traces import TraceNull
from sage_mops.numeric.methods import Algorithm, product_cost

# The line of the inversion keeps this many widths of its integrand from the pole at 0.
POLE_CLEARANCE = 4

LAPLACE = Algorithm("contour", "the inversion of a Laplace transform on a line")


def couplings(null: TraceNull) -> list[tuple[fmpq, fmpq]]:
    """Return p A_p and p B_p of Davis's system."""
    a, b, h = null.a, null.b, null.h
    return [(p * (a - h * (p - 1)), p * (a + b - h * (p - 1))) for p in range(null.m + 1)]


def moment_rows(null: TraceNull) -> Iterator[list[arb]]:
    """For each k, yield the means of V^k times a product of p roots. No term is negative."""
    m, weights = null.m, [(arb(lower), arb(same)) for lower, same in couplings(null)]
    before = [arb(0)] * (m + 2)
    for k in count():
        check_time()
        row = [m * before[1] if k else arb(1)]
        for p, (lower, same) in enumerate(weights[1:], 1):
            row.append((lower * row[-1] + k * (p * before[p] + (m - p) * before[p + 1])) / (k + same))
        yield row
        before = [*row, arb(0)]


@cached(16)
def _generating_function(null: TraceNull, radius: fmpq, bits: int) -> tuple[acb_poly, arb]:
    """Return the series of the mean of exp(``radius`` z V), and about its remainder for |z| <= 1."""
    with working_precision(bits):
        terms, factor, total, tolerance = [], arb(1), arb(0), arb(2) ** -bits
        for k, row in enumerate(moment_rows(null), 1):
            terms.append(factor * row[0])
            factor, total = factor * radius / k, total + terms[-1]
            if terms[-1] < total * tolerance:
                break
        return acb_poly(terms), terms[-1] * len(terms)


@dataclass(frozen=True)
class PillaiInversion:
    """
    The integral of M(s) exp(-s v) up a line near its saddle point, where M(s) is the mean of exp(s V) and v = m x.

    That is the density, and a factor 1/s gives the tail on the side of the line. The trapezoidal rule of step 2 pi/L
    adds the tails at each v + n L, which Chernoff's bound limits. The integrand falls only as a power, so this needs
    large sizes, and what is left of it is estimated. The work is planned as if each root had the weight
    t^a (1 - t)^b, and lay at its peak.
    """

    null: TraceNull
    x: fmpq
    bits: int

    def _peak(self, s: float) -> float:
        a, b = float(self.null.a), float(self.null.b)
        gap = a + b - s
        root = math.hypot(gap, 2 * math.sqrt(a * s)) if s > 0 else math.sqrt(gap**2 + 4 * a * s)
        return 2 * a / (gap + root) if gap > 0 else (root - gap) / (2 * s)

    def _rough_log(self, s: float) -> float:
        """Return about log M(s)."""
        a, b, t = float(self.null.a), float(self.null.b), self._peak(s)
        return self.null.m * (s * t + a * math.log(t * (a + b) / a) + b * math.log(max(1 - t, 1e-16) * (a + b) / b))

    @lazy
    def _line_and_width(self) -> tuple[float, float]:
        """The real part of s, and the standard deviation of the integrand along the line."""
        a, b, x = float(self.null.a), float(self.null.b), nearest_float(self.x)
        saddle, width = b / (1 - x) - a / x, math.sqrt((a / x**2 + b / (1 - x) ** 2) / self.null.m)
        return math.copysign(max(abs(saddle), POLE_CLEARANCE * width), saddle), width

    @property
    def _shift(self) -> float:
        """Chernoff's bounds are taken this far to either side of the line."""
        line, width = self._line_and_width
        return min(abs(line), width * math.sqrt(self.bits) / 2)

    @lazy
    def _height(self) -> float:
        """The largest Im s that should be needed: the integrand falls about as that of a gamma law."""
        (line, width), m = self._line_and_width, self.null.m
        # Each end of the support gives M(s) a part that falls as a power, but far from that end it may be negligible.
        ends = {0: self.null.a, m: self.null.b}.items()
        powers = [power for end, power in ends if self._rough_log(line) - line * end < 1.5 * self.bits]
        near_end = self.null.b if line > 0 else self.null.a
        shape = float(m * min([near_end, *powers]))
        return 1.4 * width * math.sqrt(shape * math.expm1(min(1.6 * self.bits / shape, 40)))

    @property
    def _radius(self) -> float:
        line = self._line_and_width[0]
        return max(math.hypot(line, self._height), abs(line) + 2 * self._shift)

    @property
    def _precision(self) -> int:
        lowest = self._line_and_width[0] - self._shift
        lost = (self._rough_log(self._radius) - self._rough_log(lowest)) / math.log(2)
        return 128 * math.ceil((1.1 * max(lost, 0) + self.bits + 128) / 128)

    def cost(self) -> float:
        m, peak = self.null.m, self._radius * self.null.m * self._peak(self._radius)
        terms = peak + math.sqrt(2 * peak * self._precision) + self._precision / 4
        nodes = min(self._height * self.bits / self._shift / 6, 1e6)
        return terms * (m * 3000 + (2 * m + nodes) * product_cost(self._precision))

    def tail_bits(self) -> float:
        """Return about minus log2 of the nearer tail."""
        line = self._line_and_width[0]
        return max(line * float(self.null.m * self.x) - self._rough_log(line), 0) / math.log(2)

    def value(self, kind: Kind) -> arb:
        (line, width), v, radius = self._line_and_width, self.null.m * self.x, short_rational(self._radius)
        series, remainder = _generating_function(self.null, radius, self._precision)

        def integrand(s: acb) -> acb:
            return (series(s / radius) + acb(arb(0, remainder), arb(0, remainder))) * (-s * v).exp()

        with working_precision(self._precision):
            middle, shift = integrand(acb(line)).real, arb(self._shift)
            chernoff = sum(integrand(acb(line + side * shift)).real for side in (-1, 1))
            period = (((chernoff / middle).log() + self.bits * math.log(2)) / shift).mid()
            step, total, small = 2 * arb.pi() / period, arb(0), 0
            for j in count():
                check_time()
                s = acb(line, j * step)
                if not abs(s) < radius:
                    return arb.nan()
                term = integrand(s)
                total += (term if kind == "pdf" else term / s).real * (2 if j else 1)
                small = small + 1 if abs(term) < middle * arb(2) ** -self.bits else 0
                if small == 3:
                    break
            aliased = chernoff / (shift * period).expm1() * (abs(line) + shift + width if kind == "pdf" else 1)
            omitted = j * middle * arb(2) ** -self.bits / period / (1 if kind == "pdf" else abs(s))
            result = abs(total) / period + arb(0, (aliased + omitted).abs_upper())
            if kind == "pdf":
                return self.null.m * result
            return result if (kind == "sf") == (line > 0) else 1 - result
