"""Evaluate elements at points and matrices."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy
from sage.matrix.constructor import matrix
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Matrix, get_coercion_model

from sage_mops._partitions import Shape
from sage_mops.algebra import _arguments as read
from sage_mops.algebra import _floating
from sage_mops.algebra._computation import compute
from sage_mops.algebra._specialization import in_variables
from sage_mops.exact._evaluation import monomials_at


def _in_common_ring(entries: list[Any]) -> tuple[Any, list[Any]]:
    entries = [
        read.exact(entry, "a coordinate") if isinstance(entry, (int, numpy.integer, Fraction, Decimal)) else entry
        for entry in entries
    ]
    for entry in entries:
        if not isinstance(entry, Element) or read.is_sequence(entry):
            raise TypeError(f"a coordinate must be a number or a ring element, not {entry!r}")
    try:
        ring = get_coercion_model().common_parent(QQ, *entries)
    except TypeError:
        if any(read.variable_names(entry.parent()) is None for entry in entries):
            raise TypeError("the coordinates must lie in a common ring of characteristic 0") from None
        return read.in_common_field([read.exact(entry, "a coordinate") for entry in entries])
    return ring, [ring(entry) for entry in entries]


def evaluate(element: Any, point: Any) -> Any:
    if not read.is_sequence(point):
        raise TypeError(f"point must be a list of coordinates or a square matrix, not {point!r}")
    items = list(numpy.asarray(point) if isinstance(point, numpy.ndarray) else point)
    is_matrix = bool(items) and all(map(read.is_sequence, items))
    rows = [list(row) for row in items] if is_matrix else [items]
    if is_matrix and any(len(row) != len(rows) for row in rows):
        raise ValueError("point must be a square matrix; for several points use evaluate_batch")
    element, entries = in_variables(element, len(items)), [entry for row in rows for entry in row]
    if any(map(read.is_floating, entries)):
        return _floating.evaluate_floating(element, point if isinstance(point, (Matrix, numpy.ndarray)) else items)
    algebra = element.parent()._algebra
    ring, entries = _in_common_ring(entries)
    if is_matrix:
        vector = algebra.p()(element)._vector()
        values = _power_sums_at(vector, matrix(ring, len(rows), entries))
    else:
        vector = algebra.m()(element)._vector()
        values = monomials_at(vector, entries, ring.one())
    return _pair(algebra, vector, values, ring)


def evaluate_batch(element: Any, points: Any) -> Any:
    rows = points if isinstance(points, numpy.ndarray) or not read.is_sequence(points) else list(points)
    dimensions = numpy.shape(rows) if isinstance(rows, numpy.ndarray) else _dimensions(rows)
    if len(dimensions) != 2:
        raise ValueError("points must have one row of coordinates for each point, all of one length")
    return _floating.evaluate_batch(in_variables(element, dimensions[1]), rows)


def _dimensions(rows: Any) -> tuple[int, ...]:
    if not read.is_sequence(rows) or not all(map(read.is_sequence, rows)):
        return ()
    return len(rows), *{len(row) for row in rows}


def _power_sums_at(shapes: Iterable[Shape], square: Any) -> dict[Shape, Any]:
    traces, power = [None], square
    for _ in range(max((shape[0] for shape in shapes if shape), default=0)):
        traces.append(power.trace())
        power = power * square
    return {shape: square.base_ring().prod(traces[part] for part in shape) for shape in shapes}


def _pair(algebra: Any, vector: dict[Shape, Any], values: dict[Shape, Any], ring: Any) -> Any:
    """Return the sum of coefficient times value, where the values lie in ``ring``."""
    field = algebra.base_ring()
    if read.embeds(ring, field):
        return compute(
            algebra,
            lambda parameters, left, right: parameters.field.sum([left[s] * right[s] for s in left]),
            vector,
            {shape: read.in_field(field, values[shape], "a value") for shape in vector},
            what=lambda: "the value",
        )
    constants = [read.rational_value(coefficient) for coefficient in vector.values()]
    if all(constant is not None for constant in constants):
        return ring.sum(constant * values[shape] for shape, constant in zip(vector, constants))
    names, own_names = read.variable_names(field), read.variable_names(ring)
    if names is None or own_names is None:
        return sum(coefficient * values[shape] for shape, coefficient in vector.items())
    if read.is_polynomial_ring(ring) and not set(names) & set(own_names):
        polynomials = PolynomialRing(field, own_names)
        return polynomials.sum(coefficient * polynomials(values[shape]) for shape, coefficient in vector.items())
    wider = read.function_field(dict.fromkeys(names + own_names))
    return wider.sum(
        read.in_field(wider, coefficient, "a coefficient") * read.in_field(wider, values[shape], "a value")
        for shape, coefficient in vector.items()
    )
