"""Read users' numbers, parameters and partitions exactly, or say what is wrong with them."""

from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy
from sage.categories.pushout import pushout
from sage.categories.rings import Rings
from sage.combinat.partition import Partition
from sage.rings.abc import ComplexDoubleField, ComplexField, RealDoubleField, RealField, SymbolicRing
from sage.rings.fraction_field import FractionField_generic
from sage.rings.infinity import Infinity, InfinityElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Matrix, RingElement, Vector, parent
from sage.structure.parent import Parent

from sage_mops._partitions import Shape


def exact(value: Any, name: str) -> Any:
    """
    Return ``value`` as an exact Sage element: a rational wherever it is one.

    A decimal is the exact value typed, and a rational symbolic expression becomes a fraction.
    """
    if isinstance(value, (bool, numpy.bool_)):
        raise TypeError(f"{name} must be a number or a ring element, not {value}")
    if isinstance(value, (int, numpy.integer)):
        return QQ(int(value))
    if isinstance(value, Fraction):
        return QQ((value.numerator, value.denominator))
    if isinstance(value, Decimal) and value.is_finite():
        return exact(Fraction(value), name)
    if isinstance(value, (float, numpy.floating, Decimal)):
        return _decimal(str(value), name)
    if isinstance(value, InfinityElement):
        raise ValueError(f"{name} must be finite, not {value}")
    if not isinstance(value, RingElement):
        raise TypeError(f"{name} must be a real number or a ring element, not {value!r}")
    ring = value.parent()
    if isinstance(ring, RealDoubleField):
        return _decimal(repr(float(value)), name)
    if isinstance(ring, RealField):
        return _decimal(getattr(value, "literal", None) or shortest_decimal(value), name)
    if _is_expression(value):
        return _from_expression(value, name)
    if not ring.is_exact():
        raise TypeError(f"{name} must be exact or a real decimal, not an element of {ring}")
    constant = rational_value(value)
    return value if constant is None else constant


def _is_expression(value: Any) -> bool:
    return isinstance(value.parent(), SymbolicRing)


def _decimal(text: str, name: str) -> Any:
    try:
        return exact(Fraction(text), name)
    except ValueError:
        raise ValueError(f"{name} must be finite, not {text}") from None


def shortest_decimal(value: Any) -> str:
    digits = range(2, value.prec() // 3 + 4)
    return next((t for t in (value.str(digits=d) for d in digits) if value.parent()(t) == value), str(value))


def _from_expression(expression: Any, name: str) -> Any:
    operands = expression.operands()
    if expression.is_symbol():
        return function_field([str(expression)]).gen()
    if expression.is_numeric():
        return exact(expression.pyobject(), name)
    operation = getattr(expression.operator(), "__name__", None)
    if operation in ("add_vararg", "mul_vararg"):
        _, values = in_common_field([_from_expression(operand, name) for operand in operands])
        total = values[0]
        for value in values[1:]:
            total = total + value if operation == "add_vararg" else total * value
        return exact(total, name)
    if operation == "pow" and operands[1].is_integer() and operands[1].is_numeric():
        return _from_expression(operands[0], name) ** ZZ(operands[1])
    raise TypeError(f"{name} must be a rational function of its variables, but it holds {expression}")


def as_polynomial(value: Any) -> Any:
    """Return a symbolic expression that is a polynomial as one over ``QQ``, and anything else unchanged."""
    if not isinstance(value, Element) or not _is_expression(value):
        return value
    fraction = exact(value, "the expression")
    if fraction.parent() is QQ or not fraction.denominator().is_constant():
        return value
    return fraction.numerator().change_ring(QQ) / ZZ(fraction.denominator())


def rational_value(value: Any) -> Any:
    """Return the exact Sage element ``value`` as a rational, or ``None`` if it is not one."""
    if value.parent().characteristic():
        return None
    try:
        return QQ(value)
    except (TypeError, ValueError):
        return None


def function_field(names: Iterable[str]) -> Any:
    """Return the field of rational functions in ``names``, which is ``QQ`` if there are none."""
    names = list(names)
    return PolynomialRing(ZZ, names).fraction_field() if names else QQ


def variable_names(ring: Any) -> tuple[str, ...] | None:
    """Return the variables of ``QQ``, or of polynomials or fractions over it; ``None`` for other rings."""
    if ring is QQ or ring is ZZ:
        return ()
    if isinstance(ring, FractionField_generic):
        ring = ring.ring()
    return ring.variable_names() if is_polynomial_ring(ring) and ring.base_ring() in (ZZ, QQ) else None


def is_polynomial_ring(ring: Any) -> bool:
    if not isinstance(ring, Parent) or ring not in Rings():
        return False
    return isinstance(ring, MPolynomialRing_base) or isinstance(ring.zero(), Polynomial)


def embeds(ring: Any, field: Any) -> bool:
    """Tell whether :func:`in_field` takes every element of ``ring``."""
    names, own_names = variable_names(field), variable_names(ring)
    if names is None or own_names is None:
        return bool(field.has_coerce_map_from(ring))
    return set(own_names) <= set(names)


def terms(polynomial: Any) -> dict[tuple[int, ...], Any]:
    """Return the coefficients of a polynomial in one or more variables, by tuple of exponents."""
    if isinstance(polynomial, Polynomial):
        return {(e,): c for e, c in enumerate(polynomial.list()) if c}
    return {tuple(e): c for e, c in polynomial.dict().items()}


def as_fraction(value: Any) -> tuple[Any, Any]:
    """Return a rational function's numerator and denominator as polynomials."""
    if isinstance(value.parent(), FractionField_generic):
        return value.numerator(), value.denominator()
    return value, value.parent().one()


def used_names(value: Any) -> list[str]:
    """Return the variables on which a rational function depends, in its ring's order."""
    names = variable_names(value.parent())
    if not names:
        return []
    used = {str(v) for part in as_fraction(value) for v in part.variables()}
    return [name for name in names if name in used]


def in_field(field: Any, value: Any, name: str) -> Any:
    """Return ``value`` in ``field``. Variables are matched by name, never by position."""
    if parent(value) is field:
        return value
    value = exact(value, name)
    if value.parent() is QQ:
        return field(value)
    names, own_names = variable_names(field), variable_names(value.parent())
    if names is None or own_names is None:
        if field.has_coerce_map_from(value.parent()):
            return field(value)
        raise TypeError(f"{name} = {value} lies in {value.parent()}, which does not coerce into {field}")
    missing = [variable for variable in used_names(value) if variable not in names]
    if missing:
        raise ValueError(f"{name} = {value} uses {', '.join(missing)}, which {field} lacks")
    places = [own_names.index(variable) if variable in own_names else None for variable in names]

    def moved(polynomial: Any) -> Any:
        ring, scale = field.ring(), polynomial.denominator()
        by_exponent = {
            tuple(0 if place is None else exponents[place] for place in places): ZZ(scale * coefficient)
            for exponents, coefficient in terms(polynomial).items()
        }
        if isinstance(ring.zero(), Polynomial):
            return field(ring({e: c for (e,), c in by_exponent.items()})) / scale
        return field(ring(by_exponent)) / scale

    numerator, denominator = as_fraction(value)
    return moved(numerator) / moved(denominator)


def in_common_field(values: Iterable[Any]) -> tuple[Any, list[Any]]:
    """
    Return the smallest field that holds the results of :func:`exact` given, and their images in it.

    The ring of one of the values is kept if it holds them all, so that results mix with its elements.
    """
    values = list(values)
    rings = list(dict.fromkeys(v.parent().fraction_field() for v in values if v.parent() is not QQ))
    if any(variable_names(ring) is None for ring in rings):
        field = rings[0]
        for ring in rings[1:]:
            field = pushout(field, ring).fraction_field()
    else:
        names = list(dict.fromkeys(name for value in values for name in used_names(value)))
        wide_enough = [ring for ring in rings if set(names) <= set(ring.variable_names())]
        field = wide_enough[0] if wide_enough else function_field(names)
    return field, [in_field(field, value, "a parameter") for value in values]


def is_floating(value: Any) -> bool:
    floating_fields = (RealField, RealDoubleField, ComplexField, ComplexDoubleField)
    return isinstance(value, (float, complex, numpy.inexact)) or isinstance(parent(value), floating_fields)


def is_sequence(value: Any) -> bool:
    if isinstance(value, Element):
        return isinstance(value, (Vector, Matrix, Partition))
    if isinstance(value, numpy.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping, Set))


def is_infinite(value: Any) -> bool:
    """Return whether ``value`` is plus infinity, of Sage, Python or NumPy."""
    if isinstance(value, (float, numpy.floating)):
        return bool(value == numpy.inf)
    return value is Infinity or isinstance(value, Element) and str(value) == "+Infinity"


def integer(value: Any, name: str, minimum: int = 0) -> int:
    """Return ``value`` as an ``int`` that is at least ``minimum``."""
    wanted = {0: "a nonnegative integer", 1: "a positive integer"}.get(minimum, f"an integer >= {minimum}")
    try:
        number = exact(value, name)
    except TypeError:
        raise TypeError(f"{name} must be {wanted}, not {value!r}") from None
    if number.parent() is not QQ or number.denominator() != 1 or number < minimum:
        raise ValueError(f"{name} must be {wanted}, not {value}")
    return int(number)


def jack_parameter(alpha: Any, beta: Any) -> Any:
    """Return alpha exactly, from itself or from beta = 2/alpha, or ``None`` if neither is given."""
    if alpha is not None and beta is not None:
        raise ValueError("give alpha or beta, not both: alpha = 2/beta")
    if beta is None:
        return None if alpha is None else exact(alpha, "alpha")
    beta = exact(beta, "beta")
    if beta == 0:
        raise ValueError("beta must not be 0, since alpha = 2/beta")
    return 2 / beta


def shape(value: Any, name: str = "the index") -> Shape:
    """Return a partition as a tuple without trailing zeros. An integer stands for a single row."""
    if type(value) not in (tuple, list):
        if not _is_whole(value) and not is_sequence(value):
            raise TypeError(f"{name} must be a partition, such as [2, 1], not {value!r}")
        value = [value] if _is_whole(value) else list(value)
    if not all(map(_is_whole, value)):
        raise ValueError(f"{name} {list(value)} is not a partition: its parts must be integers")
    parts = list(map(int, value))
    if parts and min(parts) < 0:
        raise ValueError(f"{name} {parts} is not a partition: its parts must not be negative")
    if parts != sorted(parts, reverse=True):
        raise ValueError(f"{name} {parts} is not a partition: its parts must not increase")
    return tuple(filter(None, parts))


def _is_whole(value: Any) -> bool:
    if isinstance(value, (int, Integer, numpy.integer)):
        return not isinstance(value, bool)
    return parent(value) is QQ and value.denominator() == 1


def arm_and_leg(kappa: Any, i: Any, j: Any, first: int) -> tuple[int, int]:
    """Return the arm and leg of a square whose row and column count from ``first``."""
    parts = shape(kappa, "kappa")
    row, column = integer(i, "the row i", first) - first, integer(j, "the column j", first) - first
    if row >= len(parts) or column >= parts[row]:
        raise ValueError(f"the square ({i}, {j}), counted from {first}, is not in {list(parts)}")
    return parts[row] - column - 1, sum(part > column for part in parts[row + 1 :])
