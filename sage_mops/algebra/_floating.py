"""Floating-point arguments and results, and the values of basis elements at them."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy
from flint import acb, arb, fmpq
from sage.rings import abc
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.infinity import InfinityElement
from sage.rings.integer_ring import ZZ
from sage.rings.real_arb import RealBallField
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element, Matrix

from sage_mops._errors import PrecisionError
from sage_mops._progress import progress
from sage_mops.algebra._arguments import is_sequence, rational_value
from sage_mops.numeric._lazy import lazy
from sage_mops.numeric._matrix_eigenvalues import eigenvalues, power_traces
from sage_mops.numeric._numbers import Gaussian, Number, OutOfReach, log2_size
from sage_mops.numeric._polynomial_values import Polynomial, PowerSums, ShapeSum
from sage_mops.numeric._precision import current_precision, working_precision
from sage_mops.numeric._series_arithmetic import Arithmetic, modulus
from sage_mops.numeric._series_batch import TOLERANCE
from sage_mops.numeric._series_plan import Method
from sage_mops.numeric._series_summation import DOUBLE_BITS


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


def _plain(value: Any) -> Any:
    """Return the number inside a symbolic expression that is only a number."""
    is_expression = isinstance(value, Element) and isinstance(value.parent(), abc.SymbolicRing)
    return value.pyobject() if is_expression and value.is_numeric() else value


def precision_of(value: Any) -> int | None:
    """Return the bits of a floating-point number, at least 53, or ``None`` for anything else."""
    value = _plain(value)
    if isinstance(value, (float, complex, numpy.inexact, Decimal)):
        return 53
    if not isinstance(value, Element):
        return None
    if isinstance(value.parent(), abc.SymbolicRing):
        return common_precision(value.operands())
    floating = (abc.RealField, abc.RealDoubleField, abc.ComplexField, abc.ComplexDoubleField)
    return max(int(value.parent().precision()), 53) if isinstance(value.parent(), floating) else None


def common_precision(values: Iterable[Any]) -> int | None:
    """Return the least precision among the floating-point values, as Sage's coercion does."""
    return min(filter(None, map(precision_of, values)), default=None)


def real_and_imaginary(value: Any) -> tuple[Any, Any]:
    """Return the parts of a floating-point number."""
    value = _plain(value)
    if isinstance(value, Element):
        is_real = isinstance(value.parent(), (abc.RealField, abc.RealDoubleField))
        return (value, 0) if is_real else (value.real(), value.imag())
    return value.real, value.imag


def as_fmpq(rational: Any) -> Any:
    return fmpq(int(rational.numerator()), int(rational.denominator()))


def _exact_float(value: Any, name: str) -> Any:
    try:
        if getattr(value, "literal", None) and value.base == 10:
            return fmpq(*Fraction(value.literal).as_integer_ratio())
        if isinstance(value, Element) and isinstance(value.parent(), abc.RealField):
            return as_fmpq(value.exact_rational())
        return fmpq(*(float(value) if isinstance(value, Element) else value).as_integer_ratio())
    except (ValueError, OverflowError):
        raise ValueError(f"{name} must be finite, but it holds {value}") from None


def read_number(value: Any, name: str) -> Number | None:
    """Return a number, or ``None`` if it is symbolic. A float is its binary value, a literal as typed."""
    value = _plain(value)
    if isinstance(value, (bool, numpy.bool_)):
        raise TypeError(f"{name} must hold numbers, not {value}")
    if isinstance(value, (int, numpy.integer)):
        return Gaussian(int(value))
    if isinstance(value, Fraction):
        return Gaussian(fmpq(value.numerator, value.denominator))
    ring = value.parent() if isinstance(value, Element) else None
    if isinstance(ring, abc.SymbolicRing):
        if value.is_infinity() or str(value) == "NaN":
            raise ValueError(f"{name} must be finite, but it holds {value}")
        return None if value.variables() else _irrational(value, name)
    if precision_of(value):
        return Gaussian(*(_exact_float(part, name) for part in real_and_imaginary(value)))
    if isinstance(value, InfinityElement):
        raise ValueError(f"{name} must be finite, but it holds {value}")
    if ring is None or not hasattr(ring, "fraction_field") or is_sequence(value):
        raise TypeError(f"{name} must hold numbers, not {value!r}")
    if not ring.is_exact() or ring.characteristic():
        raise TypeError(f"{name} must hold real or complex numbers, not elements of {ring}")
    rational = rational_value(value)
    if rational is not None:
        return Gaussian(as_fmpq(rational))
    if not ComplexBallField().has_coerce_map_from(ring):
        return None
    real, imag = rational_value(value.real()), rational_value(value.imag())
    return _irrational(value, name) if real is None or imag is None else Gaussian(as_fmpq(real), as_fmpq(imag))


def _irrational(value: Any, name: str) -> Number:
    def ball() -> Any:
        z = ComplexBallField(current_precision())(value)
        return acb(_flint_ball(z.real()), _flint_ball(z.imag()))

    try:
        with working_precision(128):
            first = ball()
    except (TypeError, ValueError):
        raise TypeError(f"{name} holds {value}, which cannot be enclosed; round it with .n(prec)") from None
    return Gaussian(0) if first.is_zero() else Number(ball, first.imag.is_zero())


def _flint_ball(ball: Any) -> Any:
    return arb(as_fmpq(ball.mid().exact_rational()), as_fmpq(ball.rad().exact_rational()))


def sage_number(ball: Any, precision: int, is_real: bool) -> Any:
    """Round the midpoint of a complex ball to a Sage real or complex number."""
    if abs(log2_size(ball)) > 2.0**61 and not ball.is_zero():
        raise OverflowError("the value is beyond the exponents of Sage's real numbers; take its logarithm")
    field = RealField(precision)
    real, imag = (
        field(ZZ(int(mantissa))) * field(2) ** ZZ(int(exponent))
        for mantissa, exponent in (ball.real.mid().man_exp(), ball.imag.mid().man_exp())
    )
    return real if is_real else ComplexField(precision)(real, imag)


def sage_ball(ball: Any, precision: int, is_real: bool) -> Any:
    """Return a Sage ball that contains a complex ball, or its real part."""
    field = RealBallField(precision)

    def enclose(point: Any) -> Any:
        mantissa, exponent = point.man_exp()
        return field(ZZ(int(mantissa))) << ZZ(int(exponent))

    real, imag = (enclose(part.mid()).add_error(enclose(part.rad())).round() for part in (ball.real, ball.imag))
    return real if is_real else ComplexBallField(precision)(real, imag)


def bits_for(precision: int | None) -> int:
    """Return the bits that must be right in a result of this precision; ``None`` is the default accuracy."""
    return DOUBLE_BITS if precision is None else precision + 2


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


def precision_error(subject: str, failure: OutOfReach, bits: int, advice: str) -> PrecisionError:
    """Return the error for a method that gave up, with what it reached."""
    reached = "no digit is known"
    if failure.bits >= 4:
        digits = min(int(failure.bits * math.log10(2)), 20)
        value = failure.value.mid() if not failure.value.imag.is_zero() else failure.value.real.mid()
        reached = f"it reached {failure.bits} bits, {value.str(digits, radius=False)}"
    return PrecisionError(f"{subject} was not found to {bits} bits: {failure}; {reached}. {advice}")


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
