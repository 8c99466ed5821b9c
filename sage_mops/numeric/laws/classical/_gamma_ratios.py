"""
The law of a lone eigenvalue, under any alternative, at a cost that depends neither on the sample nor on the effect.

That of a Wishart matrix is a variable Q whose generating function, the mean of exp(s Q), is

    prod (1 - s d_j)^(-c_j) exp(mean s/(1 - s)),

and a root of MANOVA has the odds Q/Y, where Y is an independent gamma variable of shape b. Let M(s) be the generating
function of Q - t Y, or of Q - t. The tail on the side of a contour is the integral of M(s)/(2 pi i s) up it, and the
density of t has b/(1 + s t), or 1, in place of 1/s. The contour passes through the saddle point, so nothing cancels.

M falls only as a power, and where one shape dwarfs the other it oscillates as it does. So the contour is a hyperbola,
which leans to the side where the integrand varies least. The trapezoidal rule's error is estimated.
"""

import math
from dataclasses import dataclass

from flint import acb, arb, fmpq
from scipy.optimize import brentq

from sage_mops._support import check_time
from sage_mops.numeric.balls import (
    Gaussian,
    Number,
    as_dyadic,
    current_precision,
    log2_size,
    nearest_float,
    working_precision,
)
from sage_mops.numeric.laws.core import Distribution, Offers, Query
from sage_mops.numeric.methods import Algorithm, function_cost, line_integral

SADDLE_POINT = Algorithm("saddle_point", "the inversion of a generating function through its saddle point")

# The tilt of the hyperbola's arms: half of that at which a normal law's generating function would stop falling.
_TILT = math.pi / 8
# The first step of the rule, in the parameter of the hyperbola.
_STEP = 0.5


@dataclass(frozen=True)
class GammaRatio(Distribution):
    """
    ``terms`` holds each d_j with its c_j, and ``error_shape`` is b, or ``None`` for a Wishart matrix.

    With a mean, the largest d_j is 1.
    """

    terms: tuple[tuple[Number, fmpq], ...]
    error_shape: fmpq | None
    mean: Number = Gaussian(0)

    @property
    def support(self) -> tuple[int, int | None]:
        return 0, None if self.error_shape is None else 1

    @property
    def shape(self) -> fmpq:
        return sum((shape for _, shape in self.terms), fmpq(0))

    def edge_order(self, end: int) -> fmpq:
        return (self.error_shape if end and self.error_shape is not None else self.shape) - 1

    def typical_values(self) -> list[fmpq]:
        """Take the logarithm of Q/Y for a normal variable."""
        with working_precision(self.lost_bits() + 64):
            terms, mean = [(d.ball().real, c) for d, c in self.terms], self.mean.ball().real
            first, second = (k * mean + sum(c * d**k for d, c in terms) for k in (1, 2))
            spreads = [second / first**2, arb(0 if self.error_shape is None else 1 / self.error_shape)]
            deviation = sum((spread + spread**2 for spread in spreads), arb(0)).sqrt().min(16)
            odds = [as_dyadic(first / (self.error_shape or 1) * (deviation * k * 2 / 3).exp()) for k in range(-2, 2)]
        return odds if self.error_shape is None else [t / (1 + t) for t in odds]

    def lost_bits(self) -> int:
        """Return the bits before the point of the terms that make up log M."""
        with working_precision(53):
            shapes = [*(c for _, c in self.terms), self.error_shape or 1]
            return math.ceil(max(log2_size(self.mean.ball()), *(log2_size(arb(c)) for c in shapes), 0))

    def offers(self, query: Query) -> Offers:
        x, kind = query.x, query.kind
        t = x if self.error_shape is None else x / (1 - x)
        # A difference of two values needs more digits of each as the effort rises.
        goal = query.bits(60)
        bits = query.bits(96) + self.lost_bits() + (int(t).bit_length() if self.error_shape is None else 0)

        def enclose() -> arb:
            inversion = _Inversion(self, arb(t), kind == "pdf")
            value = inversion.integral(goal)
            if kind == "pdf":
                return value if self.error_shape is None else value / (1 - x) ** 2
            return value if (kind == "sf") == inversion.is_upper_tail else 1 - value

        nodes = 2 * goal * (1 + min(nearest_float(3 / (self.shape + (self.error_shape or 3))), 1e100))
        cost = 1e6 + nodes * (2e4 + (len(self.terms) + 3) * function_cost(bits))
        yield query.offer(SADDLE_POINT, cost, False, bits, enclose)


class _Inversion:
    """The integral at one point. Its balls have the working precision at which it is made."""

    def __init__(self, law: GammaRatio, t: arb, is_density: bool) -> None:
        self._mean, self._drift = law.mean.ball().real, t if law.error_shape is None else arb(0)
        # Each factor of M is a power -c of 1 - s d.
        self._factors = [(d.ball().real, arb(c)) for d, c in law.terms]
        highest = 1 / max(d.upper() for d, _ in self._factors)
        if law.error_shape is None:
            # No saddle point lies past this.
            lowest, self._constant = -2 * (law.shape + self._mean + 1) / t, arb(1)
        else:
            lowest, self._constant = -1 / t, arb(law.error_shape if is_density else 1)
            self._factors.append((-t, arb(law.error_shape + int(is_density))))
        self._has_pole = False
        self.is_upper_tail = bool(self._derivatives(arb(0))[0].mid() < 0)
        if not is_density:
            self._has_pole = True
            lowest, highest = (arb(0), highest) if self.is_upper_tail else (lowest, arb(0))
        self._saddle = self._saddle_between(lowest, highest)
        width = 1 / self._derivatives(self._saddle)[1].sqrt()
        self._width = width.min(self._saddle - lowest).min(highest - self._saddle).mid()

    def _derivatives(self, s: arb) -> tuple[arb, arb]:
        """Return the first two of the logarithm of the integrand."""
        rates = [(d / (1 - s * d), c) for d, c in self._factors] + ([(-1 / s, arb(1))] if self._has_pole else [])
        first, second = (sum((c * rate**k for rate, c in rates), arb(0)) for k in (1, 2))
        if not self._mean.is_zero():
            first, second = first + self._mean / (1 - s) ** 2, second + 2 * self._mean / (1 - s) ** 3
        return first - self._drift, second

    def _saddle_between(self, lowest: arb, highest: arb) -> arb:
        def point(u: float) -> arb:
            distance = (highest - lowest) / (1 + arb(abs(u)).exp())
            return (lowest + distance if u < 0 else highest - distance).mid()

        def widths_past(u: float) -> float:
            first, second = self._derivatives(point(u))
            # A point that cannot be told from an end is past the saddle point.
            ratio = first / second.sqrt()
            return float(ratio.mid().atan()) if ratio.is_finite() else math.copysign(1, u)

        far = -1.0 if widths_past(0) > 0 else 1.0
        while widths_past(far) * far < 0:
            far *= 2
        s = point(brentq(widths_past, 0, far, xtol=1e-3 / math.sqrt(1 + min(float(self._size()), 1e24))))
        # With huge shapes, the saddle is narrower than a double can place it.
        for _ in range(current_precision().bit_length()):
            first, second = self._derivatives(s)
            if not first * first > second / 16:
                break
            s = (s - first / second).mid()
        return s

    def _size(self) -> arb:
        return sum((abs(c) for _, c in self._factors), self._mean + self._drift)

    def _log_integrand(self, v: float, lean: int) -> acb:
        """Return a logarithm that is continuous for v >= 0. The integrand includes ds/(i dv), in widths."""
        sine, cosine = arb(v).sinh_cosh()
        across, up = lean * math.sin(_TILT), math.cos(_TILT)
        s = self._saddle + self._width * acb(across * (cosine - 1), up * sine)
        total = acb(up * cosine, -across * sine).log() - s * self._drift
        for d, c in self._factors:
            total -= c * (1 - s * d).log()
        if not self._mean.is_zero():
            total += self._mean * s / (1 - s)
        return total - (s if self.is_upper_tail else -s).log() if self._has_pole else total

    def _best_lean(self, goal: int) -> int:
        """
        Walk the three contours, always the one that has varied least, until one is negligible.

        From there the contour could go straight up, where the integrand only falls.
        """
        start = self._log_integrand(0, 0)
        walks = [(0.0, lean, 0.0, start) for lean in (-1, 0, 1)]
        while True:
            check_time()
            variation, lean, v, last = walks.pop(walks.index(min(walks, key=lambda walk: walk[0])))
            if not (last - start).real > -goal * math.log(2):
                return lean
            here = self._log_integrand(v + _STEP, lean)
            change = here - last
            # A fall is no work for the rule, while a turn or a rise is.
            work = _STEP + abs(float(change.imag)) / 4 + max(float(change.real), 0)
            walks.append((variation + work, lean, v + _STEP, here))

    def integral(self, goal: int) -> arb:
        if not (self._width > 0 and self._log_integrand(0, 0).rad() < 1):
            return arb.nan()
        lean = self._best_lean(goal)
        total = line_integral(lambda steps: self._log_integrand(steps * _STEP, lean).exp(), goal, is_even=True)
        return total * self._constant * self._width * _STEP / (2 * arb.pi())
