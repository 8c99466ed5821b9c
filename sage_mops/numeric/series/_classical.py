"""
The classical pFq of one variable in balls, by a route whose cost is known before it starts.

Arb chooses an expansion by the size of the argument alone. With large parameters that expansion may not
converge, and Arb then works for minutes in a call that cannot be interrupted. So it chooses only where the
parameters are small, or the argument dwarfs them. Elsewhere it sums a number of terms found here, and bounds the rest.
"""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy
from flint import acb
from numpy.typing import NDArray

from sage_mops._support import check_time
from sage_mops.numeric.balls import Gaussian, Number, OutOfReach, current_precision, modulus, working_precision
from sage_mops.numeric.methods import PYTHON_STEP, product_cost
from sage_mops.numeric.series._series import bits_to_vanish

Point = TypeVar("Point", complex, acb)

SMALL_PARAMETER = 40
# Arb's connection formulas for 2F1 serve up to here, where no series converges quickly.
MODERATE_PARAMETER = 2000
MOST_TERMS = 2**20
CALL_COST = 3e4


def _log2_factors(parameter: Gaussian, k: NDArray) -> NDArray:
    """Return log2 |parameter + k|, which is finite even where doubles take the parameter for a negative integer."""
    logarithms, bits = numpy.log2(abs(parameter.rough + k)), bits_to_vanish(parameter)
    return numpy.maximum(logarithms, -bits) if bits else logarithms


@dataclass(frozen=True)
class ClassicalFunction:
    upper: tuple[Gaussian, ...]
    lower: tuple[Gaussian, ...]

    @property
    def _orders(self) -> tuple[int, int]:
        return len(self.upper), len(self.lower)

    def _suits_arb(self, z: complex) -> bool:
        size = max(map(modulus, self.upper + self.lower), default=0)
        if size <= SMALL_PARAMETER:
            return True
        if self._orders == (2, 1):
            return size <= MODERATE_PARAMETER and min(abs(z), abs(z / (z - 1)) if z != 1 else 1) > 0.95
        return self._orders == (1, 1) and abs(z) > 8 * size or self._orders == (0, 1) and abs(z) > 16 * size * size

    def _transformed(self, z: complex) -> "ClassicalFunction | None":
        """Return the function on the other side of Kummer's or Pfaff's identity, if that is the one to sum."""
        if self._orders == (1, 1) and z.real < 0:
            return ClassicalFunction((self.lower[0] - self.upper[0],), self.lower)
        if self._orders == (2, 1) and abs(z - 1) > 1:
            return ClassicalFunction((self.upper[0], self.lower[0] - self.upper[1]), self.lower)
        return None

    def _moved(self, z: Point) -> Point:
        return -z if self._orders == (1, 1) else z / (z - 1)

    def _terms(self, z: complex, bits: int) -> float:
        """Return how many terms bring the series ``bits`` bits under its first, with every later ratio under 1."""
        count = 64
        # Arb's bound on the tail holds only past the negative parameters.
        least = max([0, *(-b.rough.real for b in self.lower)]) + 2
        while count <= MOST_TERMS and (abs(z) < 1 or len(self.upper) <= len(self.lower)):
            k = numpy.arange(count)
            with numpy.errstate(divide="ignore"):
                ratios = numpy.log2(abs(z) / (k + 1)) + sum(_log2_factors(a, k) for a in self.upper)
                ratios -= sum(_log2_factors(b, k) for b in self.lower)
            # The bound also takes each upper parameter to be as far above its partner as it is away from it.
            pairs = zip(self.upper, [*self.lower, Gaussian(1)])
            bound = abs(z) * math.prod(1 + modulus(a - b) / abs(b.rough + k + 1e-9) for a, b in pairs)
            bound /= math.prod(abs(b.rough + k + 1e-9) for b in [*self.lower, Gaussian(1)][len(self.upper) :])
            enough = numpy.flatnonzero((ratios.cumsum() < -bits) & (bound < (1 + min(abs(z), 0.98)) / 2) & (k > least))
            if enough.size:
                return int(enough[0]) + 2
            count *= 4
        return math.inf

    def cost(self, z: Number, bits: int) -> float:
        """Estimate the work for a value at a low precision. It is infinite where no route is safe."""
        if self._suits_arb(z.rough):
            if self._orders in ((0, 0), (1, 0), (0, 1), (1, 1), (2, 1)):
                return CALL_COST * (3 if self._orders == (2, 1) else 1)
            # Arb has only the series, whose terms cancel by as many bits as it takes them to peak.
            peak = min(modulus(z), 1e30) ** (1 / max(len(self.lower) + 1 - len(self.upper), 1))
            return CALL_COST + 3 * peak * product_cost(bits + peak)
        other = self._transformed(z.rough)
        terms = other._terms(self._moved(z.rough), bits) if other else self._terms(z.rough, bits)
        return 10 * CALL_COST + PYTHON_STEP * terms

    def value(self, z: Number) -> acb:
        check_time()
        if self._suits_arb(z.rough):
            return self._by_arb(z)
        other = self._transformed(z.rough)
        if other is None:
            return self._by_series(z.ball())
        factor = z.ball().exp() if self._orders == (1, 1) else (1 - z.ball()) ** -self.upper[0].ball()
        return factor * other._by_series(self._moved(z.ball()))

    def _hypgeom(self, z: acb, terms: int = -1) -> acb:
        """Sum so many terms and bound the rest, or by default let Arb choose."""
        return z.hypgeom([a.ball() for a in self.upper], [b.ball() for b in self.lower], n=terms)

    def _by_series(self, z: acb) -> acb:
        terms = self._terms(complex(z.mid()), current_precision())
        if terms == math.inf:
            raise OutOfReach("a classical function in the determinant needs too many terms")
        return self._hypgeom(z, int(terms))

    def _by_arb(self, z: Number) -> acb:
        if self._orders != (2, 1):
            return self._hypgeom(z.ball())
        (a, b), (c,) = self.upper, self.lower
        # Balls cannot tell that a difference is an integer, where the connection formulas need a limit.
        differences = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": a + b - c}
        flags = {name: value.integer() is not None for name, value in differences.items()}
        # Near an integer they cancel, and where that leaves it few bits Arb turns to a slow quadrature.
        lost = max(bits_to_vanish(sign * value) for value in differences.values() for sign in (1, -1))
        with working_precision(current_precision() + 3 * int(lost)):
            return z.ball().hypgeom_2f1(a.ball(), b.ball(), c.ball(), **flags)
