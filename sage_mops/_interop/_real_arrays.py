"""Arrays of real points, as doubles or exactly."""

from math import inf
from sys import float_info
from typing import cast

import numpy
from flint import fmpq
from numpy.typing import NDArray
from sage.rings.integer import Integer
from sage.rings.real_double import RealDoubleElement
from sage.rings.real_mpfr import RealNumber

from sage_mops._interop._arrays import as_vector, entries_of, read_array
from sage_mops._interop._floats import DOUBLE
from sage_mops._interop._scalars import read_real_point
from sage_mops.numeric.balls import nearest_float


def _is_a_double(value: object) -> bool:
    """Tell, by its type alone for speed, whether a double holds a number exactly."""
    if isinstance(value, (float, RealDoubleElement)):
        return True
    if isinstance(value, RealNumber):
        return value.prec() <= DOUBLE and (not value or float_info.min < abs(float(value)) < inf)
    return type(value) in (int, Integer) and abs(int(cast(int, value))) <= 2**DOUBLE


def exact_doubles(array: NDArray, name: str) -> NDArray[numpy.float64] | None:
    """Return the entries in order as doubles, which may be infinite, or ``None`` if that would round one."""
    entries = array.ravel()
    if array.dtype.kind == "O":
        is_exact = all(map(_is_a_double, entries))
    elif array.dtype.kind in "iu":
        is_exact = bool(((entries >= -(2**DOUBLE)) & (entries <= 2**DOUBLE)).all()) if array.itemsize > 4 else True
    else:
        is_exact = array.dtype.char in "efd"
    if not is_exact:
        return None
    doubles = entries.astype(float)
    if numpy.isnan(doubles).any():
        raise ValueError(f"{name} must be a real number, not NaN")
    return doubles


def exact_points(array: NDArray, name: str) -> list[fmpq | float]:
    """Return the entries in order as rationals, or infinite floats."""
    return [read_real_point(value, name) for value in entries_of(array)]


def _without_imaginary_rounding(array: NDArray) -> NDArray:
    """``numpy.linalg.eigvals`` leaves a real spectrum with imaginary parts, a few last places of its largest value."""
    share = numpy.finfo(array.dtype).eps ** (2 / 3)
    allowed = share * abs(array.real).max(axis=-1 if array.ndim else None, keepdims=True, initial=0)
    return array.real if (abs(array.imag) <= allowed).all() else array


def read_doubles(values: object, name: str, length: int | None = None) -> NDArray[numpy.float64]:
    """Return finite real numbers, rounded to doubles. A SymPy or mpmath vector of this ``length`` has one dimension."""
    array = read_array(values, name)
    is_table_of_rows = hasattr(values, "shape") and array.shape[-1:] == (length,)
    if array.size == length and not is_table_of_rows:
        array = as_vector(values, array)
    if array.dtype.kind == "O":
        doubles = [nearest_float(read_real_point(entry, name)) for entry in entries_of(array)]
        array = numpy.array(doubles, dtype=float).reshape(array.shape)
    elif array.dtype.kind == "c":
        array = _without_imaginary_rounding(array)
    if array.dtype.kind == "c" or not numpy.isfinite(array := array.astype(float)).all():
        raise ValueError(f"{name} must be finite real numbers")
    return array
