"""
The one reader of scalars.

:func:`native` turns a number of any library into a Sage element or the parts of a float, through protocols
alone. A new type of number is taught there; every other function here is a view of its result.
"""

import numbers
from collections.abc import Iterable
from decimal import Decimal
from functools import reduce
from math import inf, isnan
from operator import add, index, mul
from typing import Any, TypeGuard

import numpy
from flint import fmpq, fmpz
from sage.rings import abc
from sage.rings.complex_arb import ComplexBallField
from sage.rings.infinity import InfinityElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Element, RingElement, parent

from sage_mops._interop._balls import enclosed_constant
from sage_mops._interop._bridge import as_fmpq
from sage_mops._interop._compatibility import is_unregistered_mpf
from sage_mops._interop._floats import DOUBLE, Real, Rounded, float_parts, typed_digits
from sage_mops._interop._rings import function_field, in_common_field, is_expression, moved_to, rational_value
from sage_mops._interop._sage import require
from sage_mops._interop._types import Ring, Scalar
from sage_mops.numeric.balls import Gaussian, Number

Native = Scalar | tuple[Real, ...]


def type_name(value: object) -> str:
    kind = type(value)
    return kind.__name__ if kind.__module__ == "builtins" else f"{kind.__module__.split('.')[0]}.{kind.__name__}"


def described(value: object) -> str:
    """Return a value and its type, for an error."""
    return f"{quoted(value)} of type {type_name(value)}"


def quoted(value: object, longest: int = 60) -> str:
    text = " ".join(repr(value).split())
    return text if len(text) <= longest else text[:longest] + "..."


def _native_expression(expression: Scalar) -> Native | None:
    if expression.is_numeric() or expression.is_infinity():
        return native(expression.pyobject())
    return float_parts(float("nan")) if str(expression) == "NaN" else expression


def _from_sympy(value: Any) -> Native | None:
    """Take an expression through its own conversion to Sage."""
    if value.is_Number:
        return float_parts(float(value))  # The finite numbers have other protocols.
    require("sage.symbolic.all", "a SymPy expression", "passagemath-symbolics")
    try:
        return native(value._sage_())
    except (AttributeError, NotImplementedError, TypeError, ValueError):
        return None


def _from_rational(value: Any) -> Rational:
    # Older SymPy names the two parts p and q.
    parts = (value.p, value.q) if hasattr(value, "q") else (value.numerator, value.denominator)
    return QQ(tuple(map(int, parts)))


def native(value: Any) -> Native | None:
    """Return a Sage ring element, the parts of a floating-point number, or ``None`` for what is no scalar."""
    if isinstance(value, (bool, numpy.bool_, numpy.timedelta64)):
        return None
    if isinstance(value, int):
        return Integer(int(value))
    if isinstance(value, numpy.ndarray):
        return None if value.ndim or numpy.ma.is_masked(value) else native(numpy.asarray(value)[()])
    if parts := float_parts(value):
        return parts
    if isinstance(value, Element):
        if is_expression(value):
            return _native_expression(value)
        return value if isinstance(value, RingElement) else None
    if isinstance(value, (numbers.Integral, fmpz)):
        return Integer(index(value))
    if isinstance(value, (numbers.Rational, fmpq)):
        return _from_rational(value)
    is_sympy_scalar = hasattr(value, "_sage_") and getattr(value, "is_scalar", None) is True
    return _from_sympy(value) if is_sympy_scalar else None


def is_foreign_number_type(source: object) -> bool:
    """Tell whether a source that Sage's coercion asks about is a type of real number from another library."""
    if not isinstance(source, type):
        return False
    is_number = issubclass(source, (numbers.Real, Decimal, fmpz, fmpq)) or is_unregistered_mpf(source)
    return is_number and not issubclass(source, (int, numpy.integer, Element))


def _is_plain_float(value: object) -> TypeGuard[float]:
    """The commonest input, which need not pass through every protocol."""
    return type(value) is float and -inf < value < inf


def _finite(value: object, name: str, wanted: str) -> Scalar | tuple[Rounded, ...]:
    scalar = native(value)
    if scalar is None:
        raise TypeError(f"{name} must {wanted}, not {described(value)}")
    if isinstance(scalar, tuple):
        if not all(isinstance(part, Rounded) for part in scalar):
            raise ValueError(f"{name} must be finite, not {value}")
    elif scalar.parent().characteristic():
        raise TypeError(f"{name} must be of characteristic 0, not an element of {scalar.parent()}")
    return scalar


def is_floating(value: object) -> bool:
    """Tell whether a value is a binary floating-point number, real or complex."""
    parts = float_parts(value[()] if isinstance(value, numpy.ndarray) and not value.ndim else value)
    return bool(parts) and not isinstance(value, InfinityElement) and getattr(parts[0], "is_binary", True)


def significant_bits(value: Any) -> int | None:
    """Return the bits of a binary float, at most the 53 in which it was likely computed; ``None`` for all else."""
    if not is_floating(value):
        return None
    if isinstance(value, (numpy.generic, numpy.ndarray)) and value.dtype.kind in "fc":
        return min(numpy.finfo(value.dtype.name).nmant + 1, DOUBLE)
    return min([DOUBLE, *(part.precision for part in float_parts(value) if isinstance(part, Rounded))])


def is_infinite(value: object) -> bool:
    """Tell whether a value is plus infinity."""
    scalar = native(value)
    return isinstance(scalar, tuple) and scalar == (inf,)


def precision_of(value: object) -> int | None:
    """Return the bits of a floating-point number or of an expression that holds some, at least 53; else ``None``."""
    if type(value) is float:
        return DOUBLE
    scalar: Scalar = native(value)
    if isinstance(scalar, tuple):
        return max(getattr(scalar[0], "precision", DOUBLE), DOUBLE)
    return common_precision(scalar.operands()) if is_expression(scalar) else None


def common_precision(values: Iterable[object]) -> int | None:
    """Return the least precision among the floating-point values, as Sage's coercion does."""
    return min(filter(None, map(precision_of, values)), default=None)


def read_exact(value: object, name: str) -> Scalar:
    """
    Return a parameter as an exact Sage element: a rational wherever it is one.

    A decimal is the exact value typed, and a rational symbolic expression becomes a fraction.
    """
    if type(value) is Rational:
        return value
    wanted = "be a real number or a ring element"
    scalar = _finite(value, name, wanted)
    if isinstance(scalar, tuple):
        if len(scalar) > 1:
            raise TypeError(f"{name} must {wanted}, not {described(value)}")
        return QQ(scalar[0].typed().as_integer_ratio())
    if is_expression(scalar):
        return _rational_function(scalar, name)
    if not scalar.parent().is_exact():
        raise TypeError(f"{name} must be exact or a real decimal, not an element of {scalar.parent()}")
    constant = rational_value(scalar)
    return scalar if constant is None else constant


def _rational_function(expression: Scalar, name: str) -> Scalar:
    if expression.is_symbol():
        return function_field([str(expression)]).gen()
    operands, operation = expression.operands(), getattr(expression.operator(), "__name__", None)
    if operation in ("add_vararg", "mul_vararg"):
        _, values = in_common_field([read_exact(operand, name) for operand in operands])
        return read_exact(reduce(add if operation == "add_vararg" else mul, values), name)
    if operation == "pow" and operands[1].is_integer() and operands[1].is_numeric():
        return read_exact(operands[0], name) ** ZZ(operands[1])
    raise TypeError(f"{name} must be a rational function of its variables, but it holds {expression}")


def read_complex_parameter(value: object, name: str) -> Gaussian | Scalar:
    """Return a parameter as a Gaussian rational if it is one, and otherwise as :func:`read_exact` does."""
    if _is_plain_float(value):
        return Gaussian(fmpq(*typed_digits(value).as_integer_ratio()))
    scalar = _finite(value, name, "be a number or a ring element")
    if isinstance(scalar, tuple):
        return Gaussian(*(fmpq(*part.typed().as_integer_ratio()) for part in scalar))
    element = read_exact(scalar, name)
    number = read_number(element, name)
    return number if isinstance(number, Gaussian) else element


def in_field(field: Ring, value: object, name: str) -> Scalar:
    """Return a parameter in ``field``."""
    return value if parent(value) is field else moved_to(field, read_exact(value, name), name)


def as_polynomial(value: object) -> object:
    """Return a symbolic expression that is a polynomial as one over ``QQ``, and anything else unchanged."""
    if not is_expression(native(value)):
        return value
    fraction = read_exact(value, "the expression")
    if fraction.parent() is QQ or not fraction.denominator().is_constant():
        return value
    return fraction.numerator().change_ring(QQ) / ZZ(fraction.denominator())


def read_coordinate(value: object, name: str) -> Scalar:
    """Return a coordinate that is not a binary float as an element of any Sage ring."""
    if isinstance(value, RingElement):
        return value
    scalar = _finite(value, name, "be a number or a ring element")
    return read_exact(value, name) if isinstance(scalar, tuple) or scalar.parent() is ZZ else scalar


def read_number(value: object, name: str) -> Number | None:
    """Return a point as a complex number, or ``None`` if it is symbolic. A float is its binary value."""
    if _is_plain_float(value):
        return Gaussian.of_machine(value)
    scalar = _finite(value, name, "hold numbers")
    if isinstance(scalar, tuple):
        return Gaussian(*(fmpq(*part.value.as_integer_ratio()) for part in scalar))
    if is_expression(scalar):
        return None if scalar.variables() else enclosed_constant(scalar, name)
    ring = scalar.parent()
    if not hasattr(ring, "fraction_field") or not ring.is_exact():
        raise TypeError(f"{name} must hold real or complex numbers, not elements of {ring}")
    if (rational := rational_value(scalar)) is not None:
        return Gaussian(as_fmpq(rational))
    if not ComplexBallField().has_coerce_map_from(ring):
        return None
    real, imag = rational_value(scalar.real()), rational_value(scalar.imag())
    return enclosed_constant(scalar, name) if real is None or imag is None else Gaussian(as_fmpq(real), as_fmpq(imag))


def read_real_point(value: object, name: str) -> fmpq | float:
    """Return a real point as :func:`read_number` reads it, or an infinite float. An irrational one is rounded."""
    scalar = native(value)
    if isinstance(scalar, tuple) and isinstance(scalar[0], float) and len(scalar) == 1:
        if isnan(scalar[0]):
            raise ValueError(f"{name} must be a real number, not NaN")
        return scalar[0]
    if isinstance(value, Element) and isinstance(value.parent(), (abc.RealBallField, abc.RealIntervalField)):
        return read_real_point(float(value.center()), name)
    is_complex_float = isinstance(scalar, tuple) and len(scalar) > 1 and not isinstance(value, Element)
    number = None if scalar is None or is_complex_float else read_number(value, name)
    if number is None or not number.is_real:
        raise TypeError(f"{name} must be a real number, not {described(value)}")
    return number.real if isinstance(number, Gaussian) else read_real_point(number.rough.real, name)


def read_integer(value: object, name: str, minimum: int | None = 0) -> int:
    """Return a value as an ``int`` that is at least ``minimum``."""
    names = {None: "an integer", 0: "a nonnegative integer", 1: "a positive integer"}
    wanted = names.get(minimum, f"an integer >= {minimum}")
    try:
        number = read_exact(value, name)
    except TypeError:
        raise TypeError(f"{name} must be {wanted}, not {described(value)}") from None
    if number.parent() is not QQ or number.denominator() != 1 or minimum is not None and number < minimum:
        raise ValueError(f"{name} must be {wanted}, not {value}")
    return int(number)


def read_jack_parameter(alpha: object, beta: object) -> Scalar | None:
    """Return alpha exactly, from itself or from beta = 2/alpha, or ``None`` if neither is given."""
    if alpha is not None and beta is not None:
        raise ValueError("give alpha or beta, not both: alpha = 2/beta")
    if beta is None:
        return None if alpha is None else read_exact(alpha, "alpha")
    exact_beta = read_exact(beta, "beta")
    if exact_beta == 0:
        raise ValueError("beta must not be 0, since alpha = 2/beta")
    return 2 / exact_beta
