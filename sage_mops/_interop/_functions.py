"""Users' functions of eigenvalues, as functions on arrays of doubles."""

from collections.abc import Callable

import numpy
from numpy.typing import NDArray
from sage.ext.fast_callable import fast_callable

from sage_mops._interop._rings import is_expression
from sage_mops._interop._scalars import described, native
from sage_mops._interop._types import DoubleArray, Scalar


def _as_numbers(values: object) -> NDArray:
    array = numpy.asarray(values)
    if array.dtype.kind not in "biufcO" or array.dtype.kind == "O" and any(z is None for z in array.flat):
        raise TypeError(f"f must return numbers, not {described(values)}")
    if array.dtype.kind == "O":
        array = array.astype(complex)
        return array if array.imag.any() else array.real
    return array.astype(complex if array.dtype.kind == "c" else float, copy=False)


def read_function_of_rows(f: Scalar) -> Callable[[DoubleArray], NDArray]:
    """Take a function of an array with one point a row, or a symmetric polynomial of the package."""
    function = getattr(f, "evaluate_batch", f)
    if not callable(function) or is_expression(f):
        raise TypeError(f"f must be a function of an array with one point a row, not {described(f)}")

    def at(points: DoubleArray) -> NDArray:
        # A function of one point would take a square array for its coordinates, and seem to give a value a row.
        is_square = len(points) == points.shape[1]
        given = numpy.vstack([points, points[:1]]) if is_square else points
        with numpy.errstate(all="ignore"):
            values = _as_numbers(function(given))
        if values.shape not in ((len(given),), (len(given), 1)):
            raise ValueError(
                f"f must return one number for each row of its argument, but for the shape {given.shape} it returned "
                f"the shape {values.shape}; sums and products over the eigenvalues need axis=1"
            )
        return values.ravel()[: len(points)]

    return at


def _of_one_number(f: Scalar) -> Callable[[float], object]:
    expression: Scalar = f if is_expression(f) else native(f)
    if not is_expression(expression):
        if not callable(f):
            raise TypeError(f"f must be a function of one variable, not {described(f)}")
        return f
    if len(variables := expression.variables()) != 1:
        raise ValueError(f"f must have one variable, not {variables}")
    return fast_callable(expression, vars=variables, domain=float)


def read_function_of_entries(f: Scalar) -> Callable[[DoubleArray], DoubleArray]:
    """
    Take a real function or an expression of one variable, and apply it to each entry of an array.

    One that takes no arrays is called on each float. An overflow then gives infinity, and another failure NaN.
    """
    function = _of_one_number(f)

    def at_one(x: float) -> object:
        try:
            return function(x)
        except OverflowError:
            return numpy.inf
        except (ValueError, ZeroDivisionError):
            return numpy.nan

    def at(points: DoubleArray) -> DoubleArray:
        flat = points.ravel()
        with numpy.errstate(all="ignore"):
            try:
                values = _as_numbers(function(flat.copy()))  # type: ignore[arg-type]
            except (TypeError, ValueError, AttributeError, NotImplementedError):
                values = None
            if values is None or values.shape != flat.shape:
                values = _as_numbers(list(map(at_one, flat.tolist())))
        if values.shape != flat.shape or numpy.iscomplexobj(values) and values.imag.any():
            raise ValueError("f must return one real number for each eigenvalue")
        return values.real.reshape(points.shape)

    return at
