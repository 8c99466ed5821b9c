"""Rationals, rational functions and their fields as plain data, so that any Sage reads a saved file."""

from collections.abc import Callable
from typing import Any

from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import parent

from sage_mops._caches import cached
from sage_mops._saving import FORMAT_VERSION, restore
from sage_mops.algebra._arguments import terms, variable_names
from sage_mops.algebra._indices import PartitionsWithFewParts
from sage_mops.algebra._printing import FactoredForm


class _Call:
    """Pickles as a call of one of ``BUILDERS``."""

    def __init__(self, name: str, *arguments: Any) -> None:
        self._call: tuple[Any, ...] = (FORMAT_VERSION, name, arguments, {})

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, self._call


def plain(value: Any) -> Any:
    """Return a stand-in that pickles as plain data and unpickles as ``value``."""
    if type(value) in (tuple, list):
        return type(value)(map(plain, value))
    if type(value) is dict:
        return {key: plain(item) for key, item in value.items()}
    if value is QQ:
        return _Call("rational field")
    if _is_function_field(value):
        return _plain_field(value)
    if parent(value) is ZZ:
        return _Call("integer", int(value))
    if parent(value) is QQ:
        return _Call("rational", int(value.numerator()), int(value.denominator()))
    if _is_function_field(parent(value)):
        return _Call("fraction", plain(value.parent()), *_fraction_data(value))
    return value


@cached(16)
def _plain_field(field: Any) -> _Call:
    """Return one object for each field, which a pickle then holds once."""
    ring = field.ring()
    order = None if isinstance(ring.zero(), Polynomial) else ring.term_order().name()
    return _Call("function field", ring.base_ring() is QQ, ring.variable_names(), order)


def _is_function_field(ring: Any) -> bool:
    if not isinstance(ring, FractionField_generic) or not variable_names(ring):
        return False
    if isinstance(ring.ring().zero(), Polynomial):
        return ring.ring() is PolynomialRing(ring.ring().base_ring(), ring.variable_name())
    return ring.ring().term_order().name() in ("degrevlex", "deglex", "lex")


def _fraction_data(value: Any) -> list[dict[tuple[int, ...], Any]]:
    """Return numerator and denominator by exponents; a coefficient is an ``int`` or a pair of them."""
    return [
        {
            tuple(map(int, e)): int(c) if c.denominator() == 1 else (int(c.numerator()), int(c.denominator()))
            for e, c in terms(part).items()
        }
        for part in (value.numerator(), value.denominator())
    ]


def _function_field(over_rationals: bool, names: tuple[str, ...], order: str | None) -> Any:
    scalars = QQ if over_rationals else ZZ
    if order is None:
        return PolynomialRing(scalars, names[0]).fraction_field()
    return PolynomialRing(scalars, len(names), names, order=order).fraction_field()


def _fraction(field: Any, *parts: dict[tuple[int, ...], Any]) -> Any:
    ring = field.ring()
    univariate = isinstance(ring.zero(), Polynomial)
    numerator, denominator = (
        ring({e[0] if univariate else e: ring.base_ring()(c) for e, c in part.items()}) for part in parts
    )
    return field._element_class(field, numerator, denominator, coerce=False, reduce=False)


def _method(owner: Any, name: str, *arguments: Any) -> Any:
    return getattr(owner, name)(*arguments)


# Saved files name these keys: add to them, and never change one.
BUILDERS: dict[str, Callable[..., Any]] = {
    "integer": ZZ,
    "rational": lambda numerator, denominator: QQ((numerator, denominator)),
    "rational field": lambda: QQ,
    "function field": _function_field,
    "fraction": _fraction,
    "method": _method,
    "factored": FactoredForm,
    "partitions": PartitionsWithFewParts,
    "element": lambda basis, coefficients: basis._from_shapes(coefficients),
}
