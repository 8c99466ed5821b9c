"""A batch of points, one to a row, whose values go into an array of doubles."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy
from flint import acb
from numpy.typing import NDArray

from sage_mops._interop._arrays import entries_of, read_array
from sage_mops._interop._matrices import MatrixArgument
from sage_mops._interop._scalars import described
from sage_mops._support import paced
from sage_mops.numeric.balls import Gaussian, Number, log2_size, modulus


@dataclass
class Rows:
    """``doubles`` approximates ``given``, with NaN where it cannot; ``are_exact`` if it rounds nothing."""

    given: NDArray
    doubles: NDArray
    are_exact: bool

    @classmethod
    def read(cls, value: object, name: str = "the batch") -> "Rows":
        given = read_array(value, name)
        if not given.ndim:
            raise TypeError(f"the points must be an array with one row for each point, not {described(value)}")
        if given.shape == (0,):
            given = given.reshape(0, 0)
        if given.ndim != 2:
            raise ValueError("the points must form two dimensions, with one row of coordinates for each point")
        if len(given) and not given.size:
            raise ValueError(f"the rows of {name} are empty: each needs at least one coordinate")
        if _fits_doubles(given):
            rows = cls(given, given.astype(complex if given.dtype.kind == "c" else float), True)
            for index in numpy.flatnonzero(~numpy.isfinite(given).all(axis=1)).tolist():
                rows.row(index).eigenvalues()  # This raises the error that names the entry.
            return rows
        numbers = [z for index in range(len(given)) for z in _row(given, index).eigenvalues()[0]]
        doubles = numpy.array([_double(z) for z in numbers], complex).reshape(given.shape)
        are_exact = bool(numpy.isfinite(doubles).all()) and all(z == Gaussian.of_machine(z.rough) for z in numbers)
        return cls(given, doubles if doubles.imag.any() else doubles.real.copy(), are_exact)

    def __len__(self) -> int:
        return len(self.given)

    def row(self, index: int) -> MatrixArgument:
        return _row(self.given, index)

    def are_self_conjugate(self) -> NDArray[numpy.bool_]:
        """Tell for each row whether its entries that are not real come in conjugate pairs."""
        if not numpy.iscomplexobj(self.doubles):
            return numpy.ones(len(self), bool)
        if not self.are_exact:
            return numpy.array([self.row(index).eigenvalues()[1] for index in range(len(self))])
        return (numpy.sort(self.doubles) == numpy.sort(self.doubles.conj())).all(axis=1)


def _row(given: NDArray, index: int) -> MatrixArgument:
    return MatrixArgument(f"row {index}", entries_of(given[index]), given.shape[1], False)


def _fits_doubles(array: NDArray) -> bool:
    if array.dtype.kind in "iu" and array.size:
        return bool(-(2**53) < array.min() <= array.max() < 2**53)
    return array.dtype.char in "efdFD"


def _double(number: Number) -> complex:
    return number.rough if 1e-300 < modulus(number) < 1e300 or number == 0 else complex(math.nan, not number.is_real)


@contextmanager
def naming_the_row(index: int) -> Iterator[None]:
    try:
        yield
    except (ArithmeticError, ValueError) as error:
        raise type(error)(f"row {index}: {error}") from None


def as_double(ball: acb, advice: str) -> complex:
    """Round a ball that a double can hold to full precision. It may be minus infinity."""
    if not (ball.is_zero() or not ball.is_finite() or -1022 < log2_size(ball) < 1024):
        raise OverflowError(f"the value is outside the range of doubles; {advice}")
    return complex(ball.mid())


def fill_in(values: NDArray, missing: NDArray, value_of_row: Callable[[int], complex | NDArray]) -> NDArray:
    """Compute one by one the rows that are ``missing``. The array becomes complex if one of them is."""
    for index in paced(numpy.flatnonzero(missing).tolist(), "hard points"):
        with naming_the_row(index):
            value = numpy.asarray(value_of_row(index))
        if value.imag.any() and not numpy.iscomplexobj(values):
            values = values.astype(complex)
        values[index] = value if numpy.iscomplexobj(values) else value.real
    return values
