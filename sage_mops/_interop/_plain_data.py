"""Rationals, rational functions and their fields as calls on plain data, so that any Sage reads a saved file."""

from collections.abc import Callable
from typing import Any

from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Element, parent

from sage_mops._interop._compatibility import fraction_as_given
from sage_mops._interop._polynomials import (
    is_tower,
    is_univariate,
    polynomial_from_terms,
    polynomial_terms,
    variable_names,
)
from sage_mops._interop._types import Exponents, Ring, Scalar

# The name of a builder, and its arguments.
PlainCall = tuple[Any, ...]
# A coefficient is an integer, or a numerator and a denominator.
PlainTerms = dict[Exponents, int | tuple[int, int]]


def is_plain_field(ring: object) -> bool:
    """Tell whether :func:`_function_field` rebuilds this very ring."""
    if not isinstance(ring, FractionField_generic) or not variable_names(ring) or is_tower(ring):
        return False
    if is_univariate(ring.ring()):
        return ring.ring() is PolynomialRing(ring.ring().base_ring(), ring.variable_name())
    return ring.ring().term_order().name() in ("degrevlex", "deglex", "lex")


def plain_call_for_field(field: Ring) -> PlainCall:
    ring = field.ring()
    order = None if is_univariate(ring) else ring.term_order().name()
    return "function field", ring.base_ring() is QQ, ring.variable_names(), order


def plain_call(value: Element) -> PlainCall | None:
    """Return the name of a builder and its arguments, or ``None`` if Sage is to save the value itself."""
    ring = parent(value)
    if value is QQ:
        return ("rational field",)
    if ring is ZZ:
        return "integer", int(value)
    if ring is QQ:
        return "rational", int(value.numerator()), int(value.denominator())
    if is_plain_field(ring):
        return "fraction", ring, _plain_terms(value.numerator()), _plain_terms(value.denominator())
    return None


def _plain_terms(polynomial: Scalar) -> PlainTerms:
    return {
        tuple(map(int, e)): int(c) if c.denominator() == 1 else (int(c.numerator()), int(c.denominator()))
        for e, c in polynomial_terms(polynomial).items()
    }


def _function_field(over_rationals: bool, names: tuple[str, ...], order: str | None) -> Ring:
    scalars = QQ if over_rationals else ZZ
    if order is None:
        return PolynomialRing(scalars, names[0]).fraction_field()
    return PolynomialRing(scalars, len(names), names, order=order).fraction_field()


def _fraction(field: Ring, *parts: PlainTerms) -> Scalar:
    ring = field.ring()
    numerator, denominator = (
        polynomial_from_terms(ring, {e: ring.base_ring()(c) for e, c in part.items()}) for part in parts
    )
    return fraction_as_given(field, numerator, denominator)


PLAIN_BUILDERS: dict[str, Callable[..., object]] = {
    "integer": ZZ,
    "rational": lambda numerator, denominator: QQ((numerator, denominator)),
    "rational field": lambda: QQ,
    "function field": _function_field,
    "fraction": _fraction,
}
