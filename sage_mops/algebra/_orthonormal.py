"""The orthogonal bases in doubles: their values by recurrence, and projections onto them."""

import math

import numpy
from flint import arb, fmpq
from numpy.typing import NDArray
from sage.structure.element import Element
from sage.structure.parent import Parent

from sage_mops._interop import (
    Rows,
    SagePartition,
    as_fmpq,
    as_partition,
    is_sequence,
    rational_value,
    read_doubles,
    read_function_of_rows,
    read_integer,
    read_options,
    read_shape,
)
from sage_mops._support import Shape, interruptible
from sage_mops.numeric.balls import working_precision
from sage_mops.numeric.laws.core import limited
from sage_mops.numeric.orthogonal import (
    Family,
    combination_values,
    orthonormal_coefficients,
    orthonormal_values,
    shapes_to_degree,
)

# The recurrence takes its parameters and their products in pairs of doubles.
_LARGEST_PARAMETER = 10**12


def _family(basis: Parent, purpose: str) -> Family:
    algebra, numbers = basis.realization_of(), []
    if algebra._rows is None or algebra._rows < 1:
        raise ValueError(f"{purpose} needs a positive integer n, not {algebra.n()}")
    for name, value in {"alpha": algebra.alpha(), **basis._exponents}.items():
        number, bound = rational_value(value), 0 if name == "alpha" else -1
        if number is None or number <= bound:
            raise ValueError(f"{purpose} needs a rational {name} over {bound}, as an ensemble has, not {value}")
        if not 1 < (number - bound) * _LARGEST_PARAMETER < _LARGEST_PARAMETER**2:
            raise ValueError(f"{purpose} works in doubles, for which {name} = {value} is too extreme")
        numbers.append(as_fmpq(number))
    return Family(basis._weight(*numbers[1:]), algebra._rows, 2 / numbers[0])


def _squared_norm(basis: Parent, shape: Shape) -> fmpq:
    return as_fmpq(rational_value(basis.squared_norm(shape)))


def _read_shapes(degree: object, partitions: object, n: int) -> list[Shape]:
    if (degree is None) == (partitions is None):
        raise TypeError("give either degree or partitions")
    if partitions is None:
        return shapes_to_degree(read_integer(degree, "degree"), n)
    try:
        given = list(partitions)  # type: ignore[call-overload]
    except TypeError:
        given = [partitions]
    if not all(map(is_sequence, given)):
        raise TypeError(f"partitions must be a list of partitions, such as [[2, 1]], not {partitions!r}")
    shapes = [read_shape(shape, "the index") for shape in given]
    for shape in shapes:
        if len(shape) > n:
            raise ValueError(f"{list(shape)} has more than n = {n} parts, so its polynomial is 0 and has no norm")
    return shapes


@interruptible
def vandermonde(basis: Parent, points: object, degree: object, partitions: object) -> NDArray:
    family = _family(basis, "vandermonde")
    shapes = _read_shapes(degree, partitions, family.n)
    if isinstance(points, numpy.ndarray) and points.dtype == float and math.isfinite(points.sum()):
        doubles = numpy.asarray(points)
    else:
        doubles = read_doubles(points, "the points")
    if doubles.shape != (0,) and (doubles.ndim != 2 or doubles.shape[1] != family.n):
        raise ValueError(f"the points must be rows of n = {family.n} coordinates, not the shape {doubles.shape}")
    return orthonormal_values(family, shapes, doubles)


@interruptible
def project(basis: Parent, f: object, degree: object, rtol: object) -> dict[SagePartition, float | complex]:
    family, function = _family(basis, "project"), read_function_of_rows(f)
    shapes = shapes_to_degree(read_integer(degree, "degree"), family.n)
    with limited("the projection"):
        coefficients = orthonormal_coefficients(family, function, shapes, read_options(rtol).rtol or 1e-10)
    projection = {}
    for shape, coefficient in zip(shapes, coefficients.tolist()):
        squared_norm = _squared_norm(basis, shape)
        with working_precision(64):
            factor = float(arb(squared_norm).rsqrt())
        if not 1e-290 < factor < 1e290:
            raise OverflowError(f"the norm of {basis[shape]} is outside the range of doubles; lower the degree")
        projection[as_partition(shape)] = coefficient * factor
    return projection


def values_by_recurrence(element: Element, batch: Rows, tolerance: float) -> NDArray | None:
    """Return the values at the rows, with NaN for any in doubt, or ``None`` if the recurrence does not apply."""
    basis = element.parent()
    if not (hasattr(basis, "_weight") and batch.are_exact and numpy.isrealobj(batch.doubles)):
        return None
    try:
        family = _family(basis, "the recurrence")
    except ValueError:
        return None
    coefficients = {shape: rational_value(c) for shape, c in element._vector().items()}
    if not coefficients or any(c is None for c in coefficients.values()):
        return None
    terms = {shape: (as_fmpq(c), _squared_norm(basis, shape)) for shape, c in coefficients.items()}
    return combination_values(family, terms, batch.doubles, tolerance)
