"""Carry a solution of a system along the real axis, in Taylor steps."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy
from flint import fmpq

from sage_mops._support import progress
from sage_mops.numeric.balls import Gaussian, Number, OutOfReach, log2_size, modulus, working_precision
from sage_mops.numeric.holonomic._summation import SPARE_BITS, Rounding, Sums, log2_unit, summed
from sage_mops.numeric.holonomic._system import System

# The longest step, as a share of the distance to the nearest singular point.
REACH = 0.4
# Rounding noise may grow by e to this power within a step, and still not swamp a double.
NOISE_BUDGET = 24
# A solution that grows without oscillating does not cancel, and only has to stay in range.
GROWTH_BUDGET = 300
STEP_COST = 1e6


@dataclass(frozen=True)
class Terrain:
    """
    What limits the steps: the system's pivots, and how fast its solutions vary.

    They behave as powers up to ``stiffness`` at the singular points, and as exp(``rate`` t) far from them.
    """

    pivots: Sequence[Number]
    stiffness: float
    rate: float = 0
    oscillates: bool = False

    def _distance(self, t: fmpq) -> float:
        gaps = (modulus(Gaussian(1) - pivot * t) / modulus(pivot) for pivot in self.pivots if modulus(pivot))
        return min([abs(float(t)), *gaps])

    def _share(self) -> float:
        return min(REACH, -math.expm1(-NOISE_BUDGET / (self.stiffness + 1)))

    def _longest(self) -> float:
        return (NOISE_BUDGET if self.oscillates else GROWTH_BUDGET) / self.rate if self.rate else math.inf

    def steps(self, start: fmpq, end: fmpq) -> Iterator[tuple[fmpq, fmpq]]:
        """Yield the start and the length of each step."""
        t = start
        while t != end:
            length = min(self._share() * self._distance(t), self._longest())
            if not length > 0:
                raise OutOfReach("the path passes too near a singular point")
            h = min(short_rational(length), abs(end - t)) * (1 if end > t else -1)
            yield t, h
            t += h

    def forecast(self, start: fmpq, end: fmpq, bits: float) -> tuple[float, float]:
        """Estimate the number of steps, and of sweeps in them all."""
        low, high = sorted((abs(float(start)), abs(float(end))))
        decades = math.log(high / low)
        for pivot in filter(modulus, self.pivots):
            # Each singular point slows the steps from where they are nearest to it; the worst one is counted.
            place = min(max((1 / pivot.rough).real, low), high)
            nearest = modulus(Gaussian(1) - pivot * fmpq(*place.as_integer_ratio())) / modulus(pivot)
            approach = math.log(max(place / max(nearest, 1e-300), 1)) * (1 if place == high else 2)
            decades = max(decades, math.log(high / low) + approach)
        steps = 1 + decades / math.log1p(self._share()) + (high - low) / self._longest()
        growth = self.rate * (high - low) / steps + self.stiffness * self._share()
        return steps, steps * (terms_of_exponential(growth, bits) + bits / -math.log2(self._share()))


def short_rational(length: float) -> fmpq:
    """Round down to eight bits, which keeps the points of a path cheap."""
    mantissa, exponent = math.frexp(length)
    return int(mantissa * 256) * fmpq(2) ** (exponent - 8)


def terms_of_exponential(x: float, bits: float) -> float:
    """Estimate the degree at which the terms of exp(x) are ``bits`` bits under its value."""
    return x + math.sqrt(1.4 * bits * x) + bits / 6


def stepped(system: System, values: Sequence[Gaussian], sums: Sums, t: fmpq, h: fmpq, proved: bool = False) -> Sums:
    """
    Take all the unknowns from t to t + h.

    Unless ``proved``, the errors are left out: the series is cut off at the rounding level, so that they all
    scale with the precision.
    """
    sums.check_range()
    numbers, program, exponents, moduli = sums.numbers, system.step, sums.exponents, None
    inputs, schedule = system.step_inputs(values, t, h, numbers)
    if proved:
        # An error at the start spreads as a rounding error of a seed that much larger would.
        with working_precision(53):
            own = [log2_size(value) for value in numbers.decode(sums.values[0])]
        moduli = numpy.logaddexp2(own, sums.log2_errors()[0] - exponents[0] - log2_unit(program, numbers)) + SPARE_BITS
    rounding = Rounding.SHADOWED if proved else Rounding.LEFT_OUT
    sums = summed(
        program, schedule, numbers, inputs, sums.values[0], numbers.precision, rounding, log2_seed_moduli=moduli
    )
    sums.exponents += exponents
    sums.log2_tails += exponents[0]
    sums.log2_roundings += exponents[0]
    return sums


def continued(
    system: System, values: Sequence[Gaussian], terrain: Terrain, sums: Sums, start: fmpq, end: fmpq, proved: bool
) -> Sums:
    for t, h in progress(terrain.steps(start, end), "Taylor steps"):
        sums = stepped(system, values, sums, t, h, proved)
    return sums
