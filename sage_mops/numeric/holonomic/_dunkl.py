"""
0F0 and 0F1 of two arguments, with their gradients in the first, as means of Dunkl's kernel.

For 0F0 the mean is over the permutations. For 0F1(c) it is over the signed permutations, at the square roots of
twice the eigenvalues, with kappa = c - 1/2 - theta (n - 1). The series starts the kernel off, and Taylor steps carry
it on. For a real 0F0 they stop where an asymptotic series can take over, so that the cost has a bound.
"""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy
from flint import acb, acb_mat, arb, fmpq
from numpy.typing import NDArray

from sage_mops.numeric.balls import Gaussian, Number, OutOfReach, modulus, total, working_precision
from sage_mops.numeric.holonomic._cosets import Cosets, Pattern
from sage_mops.numeric.holonomic._dunkl_systems import DunklSystems, dunkl_systems
from sage_mops.numeric.holonomic._program import MOST_ENTRIES
from sage_mops.numeric.holonomic._stepper import STEP_COST, Terrain, continued, terms_of_exponential
from sage_mops.numeric.holonomic._summation import (
    Format,
    Rounding,
    Schedule,
    Sums,
    as_gaussians,
    encoded,
    summed,
    sweep_cost,
)
from sage_mops.numeric.holonomic._system import split_shift
from sage_mops.numeric.series import SeriesParameters

# The series, whose terms each cost several sweeps, goes as far as t times the spread of D is this.
SERIES_REACH = 16
COST_TO_LIST_A_MOVE = 3000
BYTES_PER_MOVE = 1500


def has_dunkl_system(parameters: SeriesParameters) -> bool:
    return not parameters.upper and len(parameters.lower) <= 1 and parameters.largest_part is None


def _groups(values: Sequence[Number]) -> tuple[list[Number], tuple[int, ...]]:
    distinct, counts = zip(*sorted(Counter(values).items(), key=lambda group: -group[0].rough.real))
    return list(distinct), counts


def _root_of_twice(z: Number) -> Number:
    return z if z == 0 else Number(lambda: (2 * z.ball()).sqrt(), z.is_real and z.rough.real > 0)


def _center(values: Sequence[Number]) -> Gaussian:
    """Return a rational near the middle of the values, however close together they are."""
    ends = [z if isinstance(z, Gaussian) else Gaussian.of_machine(z.rough) for z in (values[0], values[-1])]
    return (ends[0] + ends[1]) * fmpq(1, 2)


def _least_gap(values: Sequence[Number]) -> float:
    """Return the least step down, or 0 if doubles were too coarse to put the values in decreasing order."""
    return max(min(((z - w).rough.real for z, w in pairwise(values)), default=math.inf), 0)


class DunklKernel:
    """The results are the value, and then any derivatives. ``x`` and ``y`` have the same length."""

    is_positive = False

    def __init__(
        self,
        parameters: SeriesParameters,
        x: Sequence[Number],
        y: Sequence[Number],
        proved: bool,
        gradient: bool = False,
    ) -> None:
        self._may_leap = not proved
        n, self._theta, self._given, self._gradient = len(x), parameters.theta, x, gradient
        (self._x, x_counts), (self._y, y_counts) = _groups(x), _groups(y)
        if parameters.lower:
            zeros = (next((i for i, z in enumerate(values) if z == 0), -1) for values in (self._x, self._y))
            self._pattern = Pattern(x_counts, y_counts, True, (next(zeros), next(zeros)))
            self._kappa = parameters.lower[0] - fmpq(1, 2) - self._theta * (n - 1)
            self._exponent: Number = Gaussian(0)
            moved = [list(map(_root_of_twice, values)) for values in (self._x, self._y)]
        else:
            self._pattern, self._kappa = Pattern(x_counts, y_counts), Gaussian(0)
            s, t = _center(self._x), _center(self._y)
            self._exponent = total(y) * s + total(x) * t - s * t * n
            moved = [[z - s for z in self._x], [z - t for z in self._y]]
        self._moved = moved
        left, right = (
            numpy.repeat([z.rough for z in values], counts) for values, counts in zip(moved, (x_counts, y_counts))
        )
        self.is_complex = not (parameters.is_real and all(z.is_real for values in moved for z in values))
        self._measure(left, right)
        self._stiffness = self._theta.rough.real * n * (n - 1) * (1 + self._pattern.has_signs) + 2 * n * modulus(
            self._kappa
        )

    def _measure(self, left: NDArray[numpy.complex128], right: NDArray[numpy.complex128]) -> None:
        """Find the middle and the spread of D, and the gap under its largest value."""
        self._middle, self._gap, self.lost_bits = Gaussian(0), 0.0, 0.0
        with numpy.errstate(all="ignore"):
            self._spread = float(numpy.sort(abs(left)) @ numpy.sort(abs(right)))
            if not self._spread < 1e200:
                self._spread = math.inf
            elif not self.is_complex and not self._pattern.has_signs:
                high, low = float(left.real @ right.real), float(left.real @ right.real[::-1])
                self._middle, self._spread = Gaussian.of_machine((high + low) / 2), (high - low) / 2
                # The least loss is from a swap of neighbours.
                self._gap = _least_gap(self._x) * _least_gap(self._y)

    @property
    def is_usable(self) -> bool:
        """Whether no divisor vanishes, and no derivative is asked at a branch point of the square roots."""
        if self._spread == math.inf or self._gradient and self._pattern.zeros[0] >= 0:
            return False
        if not self._kappa.is_real or self._kappa.real >= 0 or self._pattern.count() > 1e9:
            return True
        return not any((node.integer() or 0) < 0 for node in self._nodes(self._pattern.spectrum()))

    def _nodes(self, spectrum: Sequence[tuple[int, int]]) -> list[Gaussian]:
        return sorted((self._theta * u + self._kappa * v for u, v in spectrum), key=lambda node: -node.real)

    def _stops(self, bits: float) -> tuple[fmpq, fmpq]:
        """Return where the series ends, and where the steps do."""
        start = fmpq(1, 2) ** max(math.floor(math.log2(max(self._spread / SERIES_REACH, 1))), 0)
        # The terms fall to about exp(-t gap) before they grow, and the other pairings weigh no more than that.
        far = (1.2 * bits + 4 * self._stiffness) / self._gap if 0 < self._gap < math.inf and self._may_leap else 1
        return start, fmpq(1) if far > 0.5 else max(fmpq(*float(far).as_integer_ratio()), start)

    def _terrain(self) -> Terrain:
        return Terrain([], self._stiffness, self._spread, self.is_complex)

    def _moves(self) -> float:
        pattern = self._pattern
        cells = min(len(self._given), len(pattern.x) * len(pattern.y))
        return pattern.count() * (cells * (cells - 1) / 2 * (1 + pattern.has_signs) + cells * pattern.has_signs + 8)

    def size(self, numbers: Format) -> float:
        return self._moves() * BYTES_PER_MOVE

    def cost(self, numbers: Format, bits: float) -> float:
        n, pattern, moves = len(self._given), self._pattern, self._moves()
        if moves > MOST_ENTRIES or n > 200:
            return math.inf
        start, stop = self._stops(numbers.precision)
        steps, sweeps = self._terrain().forecast(start, stop, numbers.precision) if start < stop else (0, 0)
        nodes = min(pattern.count(), n**2 / 3 * (1 + 3 * pattern.has_signs))
        sweeps += nodes * terms_of_exponential(self._spread * float(start) + self._stiffness / 2, numbers.precision)
        fixed = (steps + 2) * STEP_COST + moves * COST_TO_LIST_A_MOVE
        return fixed + sweeps * sweep_cost(moves, numbers, 1)

    def _inputs(self, numbers: Format, t: fmpq | int = 1) -> list[Gaussian]:
        left, right = (as_gaussians(values, numbers) for values in self._moved)
        products = [z * w * t for z in left for w in right]
        return [Gaussian(1), self._theta, self._kappa, self._middle * t, *products, Gaussian(0)]

    def _series(self, systems: DunklSystems, numbers: Format, t: fmpq, proved: bool) -> Sums:
        nodes = self._nodes(systems.spectrum)
        wholes, rests = zip(*(split_shift(node) if node.real < 0 else (0, node) for node in nodes))
        offsets = -numpy.array(wholes)
        schedule = Schedule(offsets, numpy.ones_like(offsets), int(offsets.max()) + 1)
        inputs = encoded([*self._inputs(numbers, t), *nodes, *rests], numbers)[None]
        seeds, rounding = (
            encoded([Gaussian(1)], numbers).repeat(systems.count),
            Rounding.SHADOWED if proved else Rounding.LEFT_OUT,
        )
        return summed(systems.series, schedule, numbers, inputs, seeds, numbers.precision, rounding)

    def _asymptotic(self, systems: DunklSystems, numbers: Format, t: fmpq) -> list[acb]:
        program, inputs = systems.asymptotic_series, encoded(self._inputs(numbers, t), numbers)[None]
        schedule = Schedule(numpy.zeros(len(program.factors), int), numpy.ones(len(program.factors), int), 2)
        most = int(min(self._gap * float(t), 1e6)) + 8
        seeds = encoded([Gaussian(1), Gaussian(0)], numbers).repeat([1, systems.count - 1])
        sums = summed(
            program,
            schedule,
            numbers,
            inputs,
            seeds,
            numbers.precision,
            Rounding.LEFT_OUT,
            sweeps=most,
            asymptotic=True,
        )
        if sums.log2_tails.max() == math.inf:
            raise OutOfReach("the asymptotic series does not settle")
        return sums.balls()

    def solve(self, numbers: Format, bits: float, proved: bool) -> list[acb]:
        systems, (start, stop) = dunkl_systems(self._pattern), self._stops(numbers.precision)
        sums = self._series(systems, numbers, start, proved)
        if start < stop:
            sums = continued(systems.system, self._inputs(numbers), self._terrain(), sums, start, stop, proved)
        kernel = sums.balls()
        near, far = ([self._asymptotic(systems, numbers, t) for t in (stop, fmpq(1))]) if stop < 1 else ([], [])
        exponent_bits = int(min(modulus(self._exponent) + self._spread, 1e300)).bit_length()
        with working_precision(numbers.precision + 32 + exponent_bits):
            factor = (self._exponent + self._middle).ball().exp()
            if far:
                left, right = self._moved
                top = sum(
                    int(c) * (left[i] * right[a]).ball()
                    for (i, a), c in numpy.ndenumerate(systems.cosets.cells[0])
                    if c
                )
                growth = ((top - self._middle.ball()) * (1 - stop)).exp() * arb(stop) ** (
                    self._theta.real * systems.first_swaps
                )
                factor, kernel = factor * growth * kernel[0] / near[0], far
            weighted = [value * share for value, share in zip(kernel, systems.cosets.shares)]
            return [factor * mean for mean in (sum(weighted), *self._derivatives(systems.cosets, weighted))]

    def _derivatives(self, cosets: Cosets, weighted: list[acb]) -> list[acb]:
        """The mean of the kernel times the eigenvalue paired with x_i is the derivative in x_i."""
        if not self._gradient:
            return []
        has_signs = self._pattern.has_signs
        cells = acb_mat(cosets.cells.reshape(len(weighted), -1).tolist())
        by_cell = acb_mat(len(self._x), len(self._y), (acb_mat([weighted]) * cells).entries())
        means = (by_cell * acb_mat([[z.ball()] for z in (self._moved[1] if has_signs else self._y)])).entries()
        derivatives = {
            z: mean / count / (root.ball() if has_signs else 1)
            for z, root, mean, count in zip(self._x, self._moved[0], means, self._pattern.x)
        }
        return [derivatives[z] for z in self._given]
