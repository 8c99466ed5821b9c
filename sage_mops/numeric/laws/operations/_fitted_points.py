"""Sorted points, exact or in doubles, and a piece of a fit evaluated at them."""

from collections.abc import Iterator
from dataclasses import dataclass
from sys import float_info
from typing import NamedTuple

import numpy
from flint import arb, fmpq
from numpy.typing import NDArray

from sage_mops.numeric.balls import nearest_float, working_precision
from sage_mops.numeric.laws.core import Doubles, as_exact
from sage_mops.numeric.laws.operations._pieces import FIT_PRECISION, ROUNDING, Piece

_STEEPEST = 16


class Logs(NamedTuple):
    """The logarithms ``head + rest`` of the points in ``where``. Their error is ``error`` and a rounding."""

    where: slice
    head: float
    rest: Doubles
    error: float


def _split(logarithm: arb, factor: fmpq | int) -> tuple[float, float]:
    """Return two doubles whose sum is the logarithm of the value times ``factor``."""
    with working_precision(FIT_PRECISION):
        logarithm += arb(factor).log()
        return float(logarithm), float(logarithm - float(logarithm))


def _at_one_point(piece: Piece, y: fmpq, index: int, factor: fmpq | int) -> Logs:
    head, rest = _split(logarithm := piece.at(y), factor)
    return Logs(slice(index, index + 1), head, numpy.array([rest]), piece.error_above(float(logarithm)))


@dataclass(frozen=True)
class RationalPoints:
    values: list[fmpq]

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: int) -> fmpq:
        return self.values[index]

    def some(self, indices: NDArray[numpy.intp]) -> "RationalPoints":
        return RationalPoints([self.values[index] for index in indices])

    def logs(self, piece: Piece, start: int, stop: int, factor: fmpq | int, relative: bool) -> Iterator[Logs]:
        for index in range(start, stop):
            yield _at_one_point(piece, self[index], index, factor)


@dataclass(frozen=True)
class DoublePoints:
    """The points y for which ``shift + scale * y`` are ``values``. The scale is positive."""

    values: Doubles
    shift: fmpq
    scale: fmpq

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: int) -> fmpq:
        return (as_exact(self.values[index]) - self.shift) / self.scale

    def some(self, indices: NDArray[numpy.intp]) -> "DoublePoints":
        return DoublePoints(self.values[indices], self.shift, self.scale)

    def logs(self, piece: Piece, start: int, stop: int, factor: fmpq | int, relative: bool) -> Iterator[Logs]:
        """Yield the logarithms a cell at a time. If ``relative``, cells shrink where the logarithm nears 0."""
        if stop - start == 1:
            yield _at_one_point(piece, self[start], start, factor)
        elif stop > start and (logs := self._in_one_cell(piece, start, stop, factor, relative)):
            yield logs
        elif stop > start:
            middle = (start + stop) // 2
            yield from self.logs(piece, start, middle, factor, relative)
            yield from self.logs(piece, middle, stop, factor, relative)

    def _in_one_cell(self, piece: Piece, start: int, stop: int, factor: fmpq | int, relative: bool) -> Logs | None:
        x = self.values[start:stop]
        advances = piece.segment.advances(x, self.shift, self.scale)
        radius = float(advances[-1]) / 2
        if not all(float_info.min < size < numpy.inf for size in (radius, x[-1] - x[0], nearest_float(self.scale))):
            return None
        with working_precision(FIT_PRECISION):
            cell = piece.cell(piece.segment.coordinate(self[start]) + radius, arb(radius))
        head, rest = _split(cell.center, factor)
        allowed = min(_STEEPEST, abs(head) / 2) if relative else max(_STEEPEST, piece.error / ROUNDING)
        if not cell.slope <= allowed or piece.unit is not None and cell.reach > 1:
            return None
        return Logs(slice(start, stop), head, rest + cell.changes(advances / radius - 1), piece.cell_error(cell))


Points = RationalPoints | DoublePoints
