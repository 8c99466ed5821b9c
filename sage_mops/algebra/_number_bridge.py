"""Numbers and balls between Sage or Python and the numerical layer."""

import math
from collections.abc import Iterable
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
from sage.structure.element import Element

from sage_mops._errors import PrecisionError
from sage_mops.algebra._arguments import is_sequence, rational_value
from sage_mops.algebra._bridge import as_fmpq
from sage_mops.numeric._numbers import Gaussian, Number, OutOfReach, log2_size
from sage_mops.numeric._precision import current_precision, working_precision
from sage_mops.numeric._series_summation import DOUBLE_BITS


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


def precision_error(subject: str, failure: OutOfReach, bits: int, advice: str) -> PrecisionError:
    """Return the error for a method that gave up, with what it reached."""
    reached = "no digit is known"
    if failure.bits >= 4:
        digits = min(int(failure.bits * math.log10(2)), 20)
        value = failure.value.mid() if not failure.value.imag.is_zero() else failure.value.real.mid()
        reached = f"it reached {failure.bits} bits, {value.str(digits, radius=False)}"
    return PrecisionError(f"{subject} was not found to {bits} bits: {failure}; {reached}. {advice}")
