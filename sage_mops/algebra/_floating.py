"""The values of basis elements at floating-point arguments."""

from collections.abc import Callable

import numpy
from flint import acb
from numpy.typing import NDArray
from sage.structure.element import Element

from sage_mops._interop import (
    MatrixArgument,
    Rows,
    Scalar,
    as_double,
    as_fmpq,
    bits_for,
    common_precision,
    fill_in,
    precision_error,
    rational_value,
    read_number,
    sage_number,
)
from sage_mops._support import Shape, interruptible
from sage_mops.algebra._orthonormal import values_by_recurrence
from sage_mops.numeric.balls import Gaussian, Number, OutOfReach, power_traces
from sage_mops.numeric.series import DOUBLE_BITS, TOLERANCE, Method, NumericPolynomial, PowerSumCombination, ShapeSum


def _coefficients(element: Element) -> dict[Shape, Number]:
    terms = {}
    for shape, coefficient in element._vector().items():
        number = read_number(coefficient, "a coefficient")
        if number is None:
            raise ValueError(
                f"a floating-point value needs numbers, but it depends on the symbolic {coefficient}; "
                "specialize the element first, or give an exact point"
            )
        terms[shape] = number
    return terms


def _polynomial(element: Element, n: int) -> NumericPolynomial:
    """Return the element in a basis that has a numerical kernel."""
    basis = element.parent()
    algebra = basis.realization_of()
    if basis is algebra.p():
        return PowerSumCombination(_coefficients(element))
    alpha = rational_value(algebra.alpha())
    if basis is algebra.m() or alpha is None or alpha <= 0:
        return ShapeSum(Method.MONOMIAL, Gaussian(1), _coefficients(algebra.m()(element)), n)
    return ShapeSum(Method.BRANCHING, Gaussian(1 / as_fmpq(alpha)), _coefficients(algebra.P()(element)), n)


def _value(compute: Callable[[int], acb], precision: int | None) -> acb:
    try:
        return compute(bits_for(precision))
    except OutOfReach as failure:
        raise precision_error("the value", failure, precision or DOUBLE_BITS, "Give an exact point.") from None


@interruptible
def evaluate_floating(element: Element, argument: MatrixArgument) -> Scalar:
    """Return the value at a point or matrix with a floating-point entry, in the precision of the entries."""
    precision = common_precision(argument.entries) or 53
    polynomial = _polynomial(element, argument.size)
    x, is_real = argument.eigenvalues()

    def from_traces() -> Number:
        power_sums = PowerSumCombination(_coefficients(element.parent().realization_of().p()(element)))
        return power_sums.from_traces(
            dict(enumerate(power_traces(argument.rows(argument.numbers), power_sums.largest), 1))
        )

    exact = from_traces if argument.is_matrix else None
    value = _value(lambda bits: polynomial.value(x, bits, exact), precision if precision > 53 else None)
    return sage_number(value, precision, is_real and polynomial.is_real)


@interruptible
def evaluate_rows(element: Element, batch: Rows) -> NDArray:
    """Return the array of the values at each row, by the recurrence of an orthogonal basis wherever that serves."""
    values = values_by_recurrence(element, batch, TOLERANCE)
    if values is None:
        return _by_expansion(element, batch, numpy.ones(len(batch), bool))
    if (missing := numpy.isnan(values)).any():
        values[missing] = _by_expansion(element, batch, missing)
    return values


def _by_expansion(element: Element, batch: Rows, wanted: NDArray) -> NDArray:
    """Return the values at the wanted rows. Those that doubles do not settle are evaluated alone."""
    polynomial = _polynomial(element, batch.doubles.shape[1])
    sums = polynomial.values(batch.doubles[wanted], batch.are_exact)

    def value_of_row(index: int) -> complex:
        x, _ = batch.row(index).eigenvalues()
        return as_double(_value(lambda bits: polynomial.value(x, bits), None), "evaluate it alone")

    values, missing = numpy.zeros(len(batch), sums.values.dtype), wanted.copy()
    values[wanted], missing[wanted] = sums.values, sums.relative_errors() > TOLERANCE
    values = fill_in(values, missing, value_of_row)
    if polynomial.is_real and numpy.iscomplexobj(values):
        values.imag[batch.are_self_conjugate()] = 0
    return values[wanted]
