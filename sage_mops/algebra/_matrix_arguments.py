"""Read a matrix argument, or a batch of points, for numerical work."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy
from sage.structure.element import Matrix

from sage_mops._progress import progress
from sage_mops.algebra._arguments import is_sequence
from sage_mops.algebra._number_bridge import (
    read_number,
)
from sage_mops.numeric._lazy import lazy
from sage_mops.numeric._matrix_eigenvalues import eigenvalues
from sage_mops.numeric._numbers import Gaussian, Number, log2_size
from sage_mops.numeric._series_arithmetic import Arithmetic, modulus


@dataclass
class Argument:
    """A matrix argument as the user gave it: its eigenvalues, or its rows of entries."""

    name: str
    entries: list[Any]
    size: int
    is_matrix: bool

    @classmethod
    def read(cls, value: Any, name: str) -> "Argument":
        if isinstance(value, Matrix):
            value = value.rows() if value.ncols() else []
        elif isinstance(value, numpy.ndarray):
            value = _unmasked(value, name).tolist()
        if not is_sequence(value):
            raise TypeError(f"{name} must be a list of eigenvalues or a square matrix, not {value!r}")
        items = list(value)
        if not items:
            raise ValueError(f"{name} is empty: it needs at least one eigenvalue")
        if not any(map(is_sequence, items)):
            return cls(name, items, len(items), False)
        rows = [list(item) if is_sequence(item) else [] for item in items]
        if any(len(row) != len(rows) for row in rows):
            lengths = " or ".join(map(str, sorted(set(map(len, rows)))))
            raise ValueError(f"{name} is not square: it has {len(rows)} rows of length {lengths}")
        return cls(name, [entry for row in rows for entry in row], len(rows), True)

    def rows(self, entries: list[Any]) -> list[list[Any]]:
        return [entries[i : i + self.size] for i in range(0, len(entries), self.size)]

    @lazy
    def numbers(self) -> list[Any]:
        """The entries as numbers, with ``None`` for the symbolic ones."""
        return [read_number(entry, self.name) for entry in self.entries]

    def eigenvalues(self) -> tuple[list[Number], bool]:
        """Return the eigenvalues, and whether they are closed under conjugation."""
        numbers = self.numbers
        for entry, number in zip(self.entries, numbers):
            if number is None:
                raise ValueError(f"a numerical value needs numbers, but {self.name} holds {entry}")
        if not self.is_matrix:
            # Equal irrational entries must become one object, to count as a repeated eigenvalue.
            known: dict[Any, Number] = {}
            values = [
                z if isinstance(z, Gaussian) else known.setdefault(entry, z) for entry, z in zip(self.entries, numbers)
            ]
            return values, all(z.is_real for z in values) or _is_self_conjugate(values)
        if not all(isinstance(z, Gaussian) for z in numbers):
            raise TypeError(
                f"the matrix {self.name} has irrational entries: give its eigenvalues, or round it with .n()"
            )
        return eigenvalues(self.rows(numbers))


def _is_self_conjugate(values: list[Any]) -> bool:
    if not all(isinstance(z, Gaussian) for z in values):
        return False
    return sorted((z.real, z.imag) for z in values) == sorted((z.real, -z.imag) for z in values)


def _unmasked(array: Any, name: str) -> Any:
    if numpy.ma.is_masked(array):
        raise ValueError(f"{name} has masked entries")
    return numpy.asarray(array)


@dataclass
class Rows:
    """A batch of points. A row that doubles cannot approximate is NaN in ``doubles``."""

    given: Any
    doubles: Any = None
    are_exact: bool = True

    @classmethod
    def read(cls, value: Any) -> "Rows":
        given = _table(value)
        if given.ndim != 2:
            raise ValueError("the points must form two dimensions, with one row for each point")
        if not given.size:
            raise ValueError("the batch is empty: it needs at least one point and one coordinate")
        rows = cls(given)
        if given.dtype.char in "efdFD" or given.dtype.kind in "iu" and -(2**53) < given.min() <= given.max() < 2**53:
            rows.doubles = given.astype(complex if given.dtype.kind == "c" else float)
            for index in numpy.flatnonzero(~numpy.isfinite(given).all(axis=1)).tolist():
                rows.numbers(index)  # This raises the error that names the entry.
            return rows
        numbers = [z for index in range(len(given)) for z in rows.numbers(index)]
        doubles = numpy.array([_double(z) for z in numbers]).reshape(given.shape)
        rows.doubles = doubles if doubles.imag.any() else doubles.real.copy()
        rows.are_exact = bool(numpy.isfinite(doubles).all()) and all(z == Gaussian.of_machine(z.rough) for z in numbers)
        return rows

    def numbers(self, index: int) -> list[Number]:
        return Argument(f"row {index}", self.given[index].tolist(), self.given.shape[1], False).eigenvalues()[0]

    @staticmethod
    def fill_in(values: Any, missing: Any, ball_of_row: Callable[[int], Any], advice: str) -> Any:
        """Compute one by one the values that are not yet right. Minus infinity comes as a float."""
        for index in progress(numpy.flatnonzero(missing).tolist(), "hard points"):
            try:
                ball = ball_of_row(index)
            except (ArithmeticError, ValueError) as error:
                raise type(error)(f"row {index}: {error}") from None
            value = complex(ball if isinstance(ball, float) else ball.mid())
            if not (isinstance(ball, float) or ball.is_zero() or -1022 < log2_size(ball) < 1024):
                raise OverflowError(f"row {index}: the value is outside the range of doubles; {advice}")
            if value.imag and not numpy.iscomplexobj(values):
                values = values.astype(complex)
            values[index] = value if numpy.iscomplexobj(values) else value.real
        return values


def _table(rows: Any) -> Any:
    """Return the rows as an array, without rounding any entry."""
    if isinstance(rows, numpy.ndarray):
        return _unmasked(rows, "the batch")
    if not is_sequence(rows):
        raise TypeError(f"the points must be an array with one row for each point, not {rows!r}")
    rows = [list(row) if is_sequence(row) else None for row in rows]
    if None in rows:
        return numpy.empty(len(rows))
    if len(set(map(len, rows))) > 1:
        raise ValueError("the rows must all have the same length")
    entries = [entry for row in rows for entry in row]
    is_plain = set(map(type, entries)) <= {float, complex, numpy.float64, numpy.complex128}
    array = numpy.array(entries) if is_plain else Arithmetic().encode(entries)
    return array.reshape(len(rows), len(rows[0]) if rows else 0)


def _double(number: Number) -> complex:
    return number.rough if 1e-300 < modulus(number) < 1e300 or number == 0 else complex(math.nan, not number.is_real)
