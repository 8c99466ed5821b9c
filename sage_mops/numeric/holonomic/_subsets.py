"""0F1, 1F1 and 2F1 of one argument, with their gradients, from the systems over subsets."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, chain

from flint import acb, fmpq

from sage_mops._support import lazy
from sage_mops.numeric.balls import Gaussian, Number, are_real, modulus, working_precision
from sage_mops.numeric.holonomic._program import LANES, MOST_ENTRIES
from sage_mops.numeric.holonomic._stepper import STEP_COST, Terrain, continued, terms_of_exponential
from sage_mops.numeric.holonomic._subset_systems import choose_layout, subset_series, subset_system
from sage_mops.numeric.holonomic._summation import (
    Format,
    Rounding,
    Sums,
    as_gaussians,
    encoded,
    has_lanes,
    summed,
    sweep_cost,
    without_overflow,
)
from sage_mops.numeric.methods import perturbation
from sage_mops.numeric.series import SeriesParameters, is_nonnegative

ZERO, ONE = Gaussian(0), Gaussian(1)
# Taylor steps keep a second program, which is longer and has three times the states.
BYTES_PER_ENTRY, BYTES_PER_STEPPED_ENTRY = 160, 600
COST_TO_START = 5e5
COST_TO_BUILD_AN_ENTRY = 150
# A sweep of 2F1 has up to 16 blocks, and each waits for the one before it.
COST_BETWEEN_BLOCKS = 800


def has_subset_system(parameters: SeriesParameters) -> bool:
    return len(parameters.lower) == 1 and len(parameters.upper) <= 2 and parameters.largest_part is None


def _peak_degrees(parameters: SeriesParameters, sizes: Sequence[float]) -> float:
    """Add up the k at which the terms of the classical function, at an argument of each size, stop growing."""
    a, b = ([min(modulus(z), 1e100) for z in parameters.upper] + [0, 0])[:2]
    c = min(max(parameters.lower[0].rough.real, 0), 1e100)
    # Solve k (k + c) = size (k + a)(k + b), without the upper parameters that are missing.
    square, linear, constant = ((0, 0, 1), (0, 1, a), (1, a + b, a * b))[len(parameters.upper)]
    found = 0.0
    for size in sizes:
        leading, middle = 1 - size * square, c - size * linear
        root = math.hypot(middle, 2 * math.sqrt(leading * size * constant))
        found += (root - middle) / (2 * leading) if middle <= 0 else 2 * size * constant / (root + middle)
    return found


def _grouped(x: Sequence[Number], keeps_a_zero: bool) -> list[list[Number]]:
    """Group equal eigenvalues, the rarest first. Zeros change nothing, but one has the derivative of all."""
    groups: dict[Number, list[Number]] = {}
    for z in x:
        groups.setdefault(z, []).append(z)
    if groups.pop(ZERO, None) and keeps_a_zero:
        groups[ZERO] = [ZERO]
    return sorted(groups.values(), key=len)


class SubsetSeries:
    """
    The series at ``x``, whole or up to ``degree``. Its results are the value, and then any derivatives.

    A divisor may vanish where the function has no pole. The lower parameter is then moved by ``move``, and the
    result is not proved. For 1F1 the system sums exp(tilt) times the function, which cancels less.
    """

    def __init__(
        self,
        parameters: SeriesParameters,
        x: Sequence[Number],
        bits: int,
        gradient: bool = False,
        degree: int | None = None,
    ) -> None:
        self._x, self._gradient = x, gradient
        groups = _grouped(x, gradient)
        listed = list(chain.from_iterable(groups))
        widths = parameters.widths(len(listed))
        last = min(sum(widths), math.inf if degree is None else degree)
        self.fixed_sweeps = None if last == math.inf else int(last) + 1
        self.layout = choose_layout(len(parameters.upper), list(map(len, groups)), max(len(widths), 1))
        self.eigenvalues = [listed[start] for start in accumulate(self.layout.multiplicities[:-1], initial=0)]
        self._roughs = [z.rough for z in listed]
        self.move = self._move(parameters, bits, last)
        self.parameters = replace(parameters, lower=(parameters.lower[0] + self.move,)) if self.move else parameters
        self.is_tilted = self.layout.upper_count == 1 and self.fixed_sweeps is None
        self._tilt = self._choose_tilt()
        self.is_complex = not (parameters.is_real and are_real(self.eigenvalues))
        self._entries = self.layout.entries()

    def _move(self, parameters: SeriesParameters, bits: int, last: float) -> fmpq:
        """Return the move of the lower parameter, which is 0 unless a divisor vanishes by the degree ``last``."""
        c, theta = parameters.lower[0], parameters.theta.real
        if not c.is_real or c.real > theta * (self.layout.rank - 1):
            return fmpq(0)
        shifts = [size * (c.real - theta * (size - 1)) for size in range(1, self.layout.rank + 1)]
        if not any(shift.q == 1 and -last - self.layout.rank <= int(shift) <= 0 for shift in shifts):
            return fmpq(0)
        # The true poles are at least 1/rank away, and the logarithm's derivative grows slowly with the argument.
        return perturbation(bits + self.layout.rank.bit_length())

    def _choose_tilt(self) -> Gaussian:
        """For 1F1, offset the most that a subset's eigenvalues can be negative, so that the terms cancel little."""
        negatives = sorted([z.real for z in self._roughs if z.real < 0])[: self.layout.rank]
        return Gaussian.of_machine(min(-sum(negatives), 1e300)) if self.is_tilted and negatives else ZERO

    @lazy
    def inputs(self) -> list[Number]:
        return self.layout.inputs(self.parameters, self.eigenvalues, self._tilt)

    @lazy
    def is_positive(self) -> bool:
        if self.is_complex or not is_nonnegative(self.eigenvalues):
            return False
        upper, (c,), theta = self.parameters.upper, self.parameters.lower, self.parameters.theta.real
        top = theta * (self.layout.rank - 1)
        pull = sum(a.real for a in upper) - c.real + 1 - theta if len(upper) == 2 else 0
        return bool(pull >= 0 and all(z.real > top for z in (*upper, c)))

    @lazy
    def _peak(self) -> float:
        """A guess at the degree of the largest term."""
        sizes = sorted([min(abs(z), 1e100) for z in self._roughs], reverse=True)[: self.layout.rank]
        if self.layout.upper_count == 2 and sizes[0] >= 1:
            return math.inf
        lowest = self.parameters.lower[0].rough.real - self.parameters.theta.rough.real * (self.layout.rank - 1)
        return _peak_degrees(self.parameters, sizes) + max(-lowest, 0) * self.layout.rank

    @lazy
    def lost_bits(self) -> float:
        """A guess at the bits that cancel."""
        if self.is_positive:
            return 0
        # How far each eigenvalue is from the direction in which the terms do not cancel.
        turns = [abs(cmath.phase(z)) for z in self._roughs if z] or [0]
        share = sum(min(turn, math.pi - turn) if self._tilt != 0 else turn for turn in turns) / len(turns)
        peak = min(self._peak, self.fixed_sweeps or math.inf, 1e100)
        oscillation = peak * 3 * math.sin(share / 2) ** 2
        return oscillation + (math.log2(int(self.move.q)) if self.move else 0)

    def sweeps(self, bits: float) -> float:
        """Estimate the number of terms. Each takes one sweep of the program."""
        if self.fixed_sweeps is not None:
            return self.fixed_sweeps
        count = terms_of_exponential(self._peak + self._tilt.rough.real * (self.layout.rank < len(self._roughs)), bits)
        if self.layout.upper_count == 1:
            return max(count, terms_of_exponential(self._tilt.rough.real, bits))
        if self.layout.upper_count == 2 and (radius := max(map(abs, self._roughs))):
            return count + bits / -math.log2(radius) if radius < 1 else math.inf
        return count

    def stored_entries(self, numbers: Format) -> float:
        return self._entries * (LANES if self.layout.in_lanes and not has_lanes(numbers) else 1)

    def size(self, numbers: Format) -> float:
        return self.stored_entries(numbers) * BYTES_PER_ENTRY

    def sweep_cost(self, numbers: Format) -> float:
        if self.stored_entries(numbers) > MOST_ENTRIES:
            return math.inf
        lanes = LANES if self.layout.in_lanes else 1
        return sweep_cost(self._entries, numbers, lanes) + COST_BETWEEN_BLOCKS * (self.layout.upper_count == 2)

    def cost(self, numbers: Format, bits: float) -> float:
        start = COST_TO_START + self._entries * COST_TO_BUILD_AN_ENTRY
        return start + self.sweeps(bits) * self.sweep_cost(numbers)

    def rounding(self, proved: bool) -> Rounding:
        return Rounding.POSITIVE if self.is_positive else Rounding.SHADOWED if proved else Rounding.LEFT_OUT

    def run(
        self, numbers: Format, bits: float, rounding: Rounding, outputs: str, t: fmpq | int = 1, recorded: bool = False
    ) -> Sums:
        """Sum at t times the eigenvalues."""
        inputs, schedule = subset_system(self.layout)[0].series_inputs(as_gaussians(self.inputs, numbers), t, numbers)
        program, seeds = subset_series(self.layout, outputs), encoded([ONE], numbers)
        sweeps = None if outputs == "all" else self.fixed_sweeps
        return summed(program, schedule, numbers, inputs, seeds, bits, rounding, sweeps=sweeps, recorded=recorded)

    def results(self, value: acb, derivatives: Sequence[acb], bits: int) -> list[acb]:
        """Undo the tilt, and give each of the eigenvalues its derivative."""
        by_eigenvalue = dict(zip(self.eigenvalues, derivatives))
        found = [value] + [by_eigenvalue[z] for z in self._x] if self._gradient else [value]
        if self._tilt == 0:
            return found
        with working_precision(bits + 32 + int(self._tilt.real.floor()).bit_length()):
            factor = (-self._tilt).ball().exp()
            return [ball * factor for ball in found]

    def solve(self, numbers: Format, bits: float, proved: bool) -> list[acb]:
        value, *derivatives = self.run(
            numbers, bits, self.rounding(proved), "gradient" if self._gradient else "value"
        ).balls()
        return self.results(value, derivatives, numbers.precision)

    def proved(self, bits: int) -> list[acb]:
        """Return the proved results of one run with ``bits`` bits, however many of them cancel."""
        return without_overflow(lambda numbers: self.solve(numbers, bits, proved=True), bits, self.is_complex)


class GaussContinuation:
    """2F1 along the ray from 0 to ``x``, which gives the principal branch: the series, and then Taylor steps."""

    is_positive = False

    def __init__(self, parameters: SeriesParameters, x: Sequence[Number], bits: int, gradient: bool = False) -> None:
        self._series = series = SubsetSeries(parameters, x, bits, gradient)
        self.is_complex, self.move = series.is_complex, series.move
        self.lost_bits = math.log2(int(series.move.q)) if series.move else 0
        radius, rank = max(map(modulus, x)), series.layout.rank
        self._start = fmpq(1, 2) ** min(max(math.ceil(math.log2(min(radius, 1e300)) + 1), 1), 1000)
        exponents = sum(map(modulus, parameters.upper + parameters.lower)) / 2 + parameters.theta.rough.real * rank
        self._terrain = Terrain(series.eigenvalues, rank * exponents)
        self._is_in_range = radius < 1e290 and exponents < 1e100

    def size(self, numbers: Format) -> float:
        return self._series.stored_entries(numbers) * BYTES_PER_STEPPED_ENTRY

    def cost(self, numbers: Format, bits: float) -> float:
        if not self._is_in_range:
            return math.inf
        steps, sweeps = self._terrain.forecast(self._start, fmpq(1), numbers.precision)
        sweeps += 2 * self._terrain.stiffness + numbers.precision
        return steps * STEP_COST + 2 * sweeps * self._series.sweep_cost(numbers)

    def solve(self, numbers: Format, bits: float, proved: bool) -> list[acb]:
        series, (system, singles) = self._series, subset_system(self._series.layout)
        sums = series.run(
            numbers, numbers.precision, Rounding.SHADOWED if proved else Rounding.LEFT_OUT, "all", self._start
        )
        sums = continued(
            system, as_gaussians(series.inputs, numbers), self._terrain, sums, self._start, fmpq(1), proved
        )
        value, *derivatives = sums.chosen([0, *singles]).balls()
        return series.results(value, derivatives, numbers.precision)
