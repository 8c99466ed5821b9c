"""The values of basis elements at floating-point arguments."""

from collections.abc import Callable
from typing import Any

from sage_mops.algebra._arguments import rational_value
from sage_mops.algebra._bridge import as_fmpq
from sage_mops.algebra._matrix_arguments import Argument, Rows
from sage_mops.algebra._number_bridge import bits_for, common_precision, precision_error, read_number, sage_number
from sage_mops.numeric._matrix_eigenvalues import power_traces
from sage_mops.numeric._numbers import Gaussian, Number, OutOfReach
from sage_mops.numeric._polynomial_values import Polynomial, PowerSums, ShapeSum
from sage_mops.numeric._series_batch import TOLERANCE
from sage_mops.numeric._series_plan import Method
from sage_mops.numeric._series_summation import DOUBLE_BITS


def _coefficients(element: Any) -> dict[tuple[int, ...], Any]:
    terms = {}
    for shape, coefficient in element._vector().items():
        terms[shape] = read_number(coefficient, "a coefficient")
        if terms[shape] is None:
            raise ValueError(
                f"a floating-point value needs numbers, but it depends on the symbolic {coefficient}; "
                "specialize the element first, or give an exact point"
            )
    return terms


def _polynomial(element: Any, n: int) -> Polynomial:
    """Return the element in a basis that has a numerical kernel."""
    basis = element.parent()
    algebra = basis.realization_of()
    if basis is algebra.p():
        return PowerSums(_coefficients(element))
    alpha = rational_value(algebra.alpha())
    if basis is algebra.m() or alpha is None or alpha <= 0:
        return ShapeSum(Method.MONOMIAL, Gaussian(1), _coefficients(algebra.m()(element)), n)
    return ShapeSum(Method.BRANCHING, Gaussian(1 / as_fmpq(alpha)), _coefficients(algebra.P()(element)), n)


def _value(compute: Callable[[int], Any], precision: int | None) -> Any:
    try:
        return compute(bits_for(precision))
    except OutOfReach as failure:
        raise precision_error("the value", failure, precision or DOUBLE_BITS, "Give an exact point.") from None


def evaluate_floating(element: Any, points: Any) -> Any:
    """Return the value at a point or matrix with a floating-point entry, in the precision of the entries."""
    argument = Argument.read(points, "the point")
    precision = common_precision(argument.entries) or 53
    polynomial = _polynomial(element, argument.size)
    x, is_real = argument.eigenvalues()

    def from_traces() -> Number:
        power_sums = PowerSums(_coefficients(element.parent().realization_of().p()(element)))
        return power_sums.from_traces(
            dict(enumerate(power_traces(argument.rows(argument.numbers), power_sums.largest), 1))
        )

    exact = from_traces if argument.is_matrix else None
    value = _value(lambda bits: polynomial.value(x, bits, exact), precision if precision > 53 else None)
    return sage_number(value, precision, is_real and polynomial.is_real)


def evaluate_batch(element: Any, rows: Any) -> Any:
    """Return the array of the values at each row."""
    batch = Rows.read(rows)
    polynomial = _polynomial(element, batch.doubles.shape[1])
    sums = polynomial.values(batch.doubles, batch.are_exact)

    def ball_of_row(index: int) -> Any:
        return _value(lambda bits: polynomial.value(batch.numbers(index), bits), None)

    return batch.fill_in(sums.values, sums.relative_errors() > TOLERANCE, ball_of_row, "evaluate it alone")
