"""
A piece of a fit, and its expansion in doubles about a short stretch.

A value with 13 digits needs 13 decimals of its logarithm, which a double of size 700 lacks. In a steep tail, the
rounding of the coordinate costs as much. So a piece is expanded again, in balls, about cells over which it varies
little. Doubles then hold only the place in the cell, and the change in the logarithm.
"""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from math import exp, inf, log1p
from typing import Protocol

import numpy
from flint import arb, arb_poly, fmpq
from numpy.polynomial.polynomial import polyder

from sage_mops.numeric.balls import working_precision
from sage_mops.numeric.laws.core import Doubles, Segment

FIT_PRECISION = 256
# The rounding error of a polynomial on [-1, 1], argument included, for each unit of the bound on its slope.
ROUNDING = 2.0**-50


class SortedPoints(Protocol):
    """Increasing points inside the support, which need be made exact only when they are looked at."""

    def __len__(self) -> int: ...
    def __getitem__(self, index: int, /) -> fmpq: ...


def _horner(coefficients: Doubles, t: Doubles) -> Doubles:
    total = numpy.full(len(t), coefficients[-1])
    for coefficient in coefficients[-2::-1]:
        total *= t
        total += coefficient
    return total


class Cell:
    """
    The logarithm ``center + p(t)`` on [-1, 1], or ``center + log(1 + p(t))``, where p(0) = 0.

    It stays within ``reach`` of the center, and its slope is under ``slope``. Either may be infinite.
    """

    def __init__(self, center: arb, coefficients: list[arb], is_logarithm: bool) -> None:
        self.center, self._is_logarithm = center, is_logarithm
        doubles = numpy.array([0.0, *map(float, coefficients), 0.0])
        sizes = abs(doubles)
        self.reach, self.slope = float(sizes.sum()), float(numpy.arange(len(sizes)) @ sizes)
        matters = numpy.cumsum(sizes[::-1]) > ROUNDING * self.slope / 16
        self._coefficients = doubles[: max(2, int(matters.sum()))]
        if not is_logarithm:
            least = 1 - self.reach
            self.reach, self.slope = (-log1p(-self.reach), self.slope / least) if least > 0 else (inf, inf)

    def changes(self, t: Doubles) -> Doubles:
        """Return the logarithm less the center."""
        values = _horner(self._coefficients, t)
        return values if self._is_logarithm else numpy.log1p(values)

    def rates(self, t: Doubles, changes: Doubles) -> Doubles:
        """Return the derivative of the logarithm, given :meth:`changes` there."""
        slopes = _horner(polyder(self._coefficients), t)
        return slopes if self._is_logarithm else slopes * numpy.exp(-changes)


@dataclass(frozen=True)
class Piece:
    """
    A polynomial in (u - middle)/radius, which from ``low`` to ``high`` is within ``error`` of the logarithm.

    If there is a ``unit``, it is that near the function itself, divided by exp(unit).
    """

    low: fmpq
    high: fmpq
    segment: Segment
    middle: arb
    radius: arb
    polynomial: arb_poly
    error: float
    unit: float | None

    def at(self, y: fmpq) -> arb:
        """Return the logarithm."""
        with working_precision(FIT_PRECISION):
            return self._logarithm(self.polynomial((self.segment.coordinate(y) - self.middle) / self.radius))

    def _logarithm(self, value: arb) -> arb:
        return (value if self.unit is None else value.log() + self.unit).mid()

    def error_above(self, logarithm: float) -> float:
        """Return the error of the logarithm wherever that is at least the given one."""
        return self.error if self.unit is None else self.error * exp(min(self.unit - logarithm, 700))

    def cell(self, middle: arb, radius: arb) -> Cell:
        """Expand in (u - middle)/radius, for another middle and radius."""
        with working_precision(FIT_PRECISION):
            line = arb_poly([(middle - self.middle) / self.radius, radius / self.radius])
            first, *others = self.polynomial(line).coeffs() or [arb(0)]
            coefficients = others if self.unit is None else [other / first for other in others]
            return Cell(self._logarithm(first), coefficients, is_logarithm=self.unit is None)

    def cell_error(self, cell: Cell) -> float:
        return self.error_above(float(cell.center) - cell.reach) + ROUNDING * cell.slope

    def span(self, points: SortedPoints) -> tuple[int, int]:
        """Return the range of the indices of the points that the piece holds."""
        return bisect_left(points, self.low), bisect_right(points, self.high)
