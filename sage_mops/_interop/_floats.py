"""Floating-point numbers of any library, in one form."""

import numbers
import sys
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import inf, isfinite, nan
from typing import Any

import numpy
from sage.rings import abc
from sage.rings.infinity import InfinityElement
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element

from sage_mops._interop._compatibility import is_unregistered_mpf
from sage_mops._interop._types import Scalar

DOUBLE = 53
# Past this a number written out as a fraction takes over 100 MB.
LARGEST_EXPONENT = 10**9


@dataclass(frozen=True)
class Rounded:
    """
    A finite floating-point number, with the two things that it can mean.

    As a point it is ``value``: the binary number, or the digits typed if they were kept. As a parameter it is
    ``typed()``: the shortest decimal that rounds to it.
    """

    value: Fraction
    precision: int
    typed: Callable[[], Fraction]
    is_binary: bool = True


# A float stands for an infinity or NaN.
Real = Rounded | float


def decimal_bits(digits: int) -> int:
    """Return a precision at which every decimal of so many digits reads back."""
    return max(DOUBLE, digits * 10 // 3 + 3)


def shortest_decimal(value: Scalar) -> str:
    """Return the shortest decimal that reads back as a Sage real number."""
    digits = range(2, value.prec() // 3 + 4)
    return next((t for t in (value.str(digits=d) for d in digits) if value.parent()(t) == value), str(value))


def _shortest(value: Fraction, precision: int) -> Fraction:
    rounded = RealField(precision)(QQ(value.as_integer_ratio()))
    return Fraction(Decimal(shortest_decimal(rounded)))


def _check_exponent(exponent: int) -> None:
    if abs(exponent) > LARGEST_EXPONENT:
        raise ValueError(f"a number near 2^{exponent} is too large or too small to be read exactly")


def _from_binary(mantissa: int, exponent: int, precision: int) -> Rounded:
    _check_exponent(exponent)
    value = mantissa * Fraction(2) ** exponent
    return Rounded(value, precision, partial(_shortest, value, precision))


def typed_digits(value: float | numpy.floating) -> Decimal:
    """Return the shortest decimal that rounds to a finite machine number."""
    return Decimal(float.__repr__(value) if isinstance(value, float) else numpy.format_float_scientific(value))


def _from_machine(value: float | numpy.floating) -> Real:
    if not numpy.isfinite(value):
        return float(value)
    return Rounded(Fraction(*value.as_integer_ratio()), DOUBLE, lambda: Fraction(typed_digits(value)))


def _from_decimal(value: Decimal) -> Real:
    if not value.is_finite():
        return nan if value.is_nan() else float(value)
    _check_exponent(value.adjusted() * 10 // 3)
    return Rounded(Fraction(value), DOUBLE, lambda: Fraction(value), is_binary=False)


def _from_sage(value: Scalar) -> Real:
    if value.is_NaN() or value.is_infinity():
        return float(value)
    sign, mantissa, exponent = map(int, value.sign_mantissa_exponent())
    number = _from_binary(sign * mantissa, exponent if mantissa else 0, int(value.precision()))
    if getattr(value, "literal", None) and value.base == 10:
        digits = Fraction(Decimal(value.literal))
        return Rounded(digits, number.precision, lambda: digits)
    return number


def _from_multiprecision(value: Any) -> Real:
    """Read the ``_mpf_`` that mpmath, SymPy and gmpy2 share: a sign, a mantissa, an exponent and a length."""
    sign, mantissa, exponent, length = map(int, value._mpf_)
    if not mantissa:
        special = float(value)
        return _from_machine(0.0) if isfinite(special) else special
    # mpmath keeps the precision in a context, and the others in each number.
    precision = getattr(value, "precision", None) or getattr(value, "_prec", None)
    if not precision:
        precision = (value.context if hasattr(value, "context") else sys.modules["mpmath"].mp).prec
    return _from_binary(-mantissa if sign else mantissa, exponent, max(int(precision), length))


def _from_older_gmpy2(value: Any) -> Real:
    if value.is_zero() or not value.is_finite():
        return _from_machine(float(value))
    mantissa, exponent = map(int, value.as_mantissa_exp())
    return _from_binary(mantissa, exponent, value.precision)


def _real_float(value: Any) -> Real | None:
    if isinstance(value, (float, numpy.floating)):
        return _from_machine(value)
    if isinstance(value, Decimal):
        return _from_decimal(value)
    if isinstance(value, InfinityElement):
        return inf if value > 0 else -inf if value < 0 else nan
    if isinstance(value, Element):
        ring = value.parent()
        if isinstance(ring, abc.RealDoubleField):
            return _from_machine(float(value))
        return _from_sage(value) if isinstance(ring, abc.RealField) else None
    if type(value).__name__ == "mpfr" and not hasattr(value, "_mpf_"):
        return _from_older_gmpy2(value)
    is_real = isinstance(value, numbers.Real) or is_unregistered_mpf(type(value))
    return _from_multiprecision(value) if is_real and hasattr(value, "_mpf_") else None


def float_parts(value: Any) -> tuple[Real, ...]:
    """Return a real floating-point number alone, the two parts of a complex one, and nothing for all else."""
    real = _real_float(value)
    if real is not None:
        return (real,)
    if isinstance(value, Element):
        is_complex = isinstance(value.parent(), (abc.ComplexField, abc.ComplexDoubleField))
        parts = (value.real(), value.imag()) if is_complex else ()
    else:
        is_number = isinstance(value, numbers.Complex) or type(value).__name__ == "mpc"
        is_complex = is_number and not isinstance(value, numbers.Real)
        parts = (value.real, value.imag) if is_complex else ()
    return tuple(part for part in map(_real_float, parts) if part is not None)
