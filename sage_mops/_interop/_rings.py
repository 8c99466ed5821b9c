"""Move exact scalars between Sage's rings. Variables are matched by name, never by position."""

from collections.abc import Iterable, Sequence
from functools import reduce

from sage.categories.pushout import pushout
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import parent

from sage_mops._interop._compatibility import is_symbolic_ring
from sage_mops._interop._polynomials import (
    OverDenominator,
    as_fraction,
    from_integer_terms,
    integer_terms,
    is_tower,
    variable_names,
)
from sage_mops._interop._sage import require
from sage_mops._interop._types import Ring, Scalar


def function_field(names: Iterable[str]) -> Ring:
    """Return the field of rational functions in ``names``, which is ``QQ`` if there are none."""
    names = list(names)
    return PolynomialRing(ZZ, names).fraction_field() if names else QQ


def flat_field(field: Ring) -> Ring:
    """Return the field in which to do Sage's arithmetic: for a tower, the plain field of all its variables."""
    return function_field(variable_names(field) or ()) if is_tower(field) else field


def flattened(value: Scalar) -> Scalar:
    return moved_to(flat_field(value.parent()), value, "a scalar")


def generators(field: Ring) -> dict[str, Scalar]:
    """Return the generators of a field and of those under it, by name."""
    names = variable_names(field)
    if names is None:
        try:
            named = dict(zip(field.variable_names(), field.gens())) | field.gens_dict_recursive()
        except (AttributeError, ValueError):
            return {}
        return {name: field(generator) for name, generator in named.items()}
    if not is_tower(field):
        return dict(zip(names, field.gens()))
    return {name: from_integer_terms(field, {tuple(int(other == name) for other in names): 1}) for name in names}


def imaginary_unit() -> Scalar:
    """Return the generator of the Gaussian rationals that is Sage's ``I``."""
    return require("sage.rings.imaginary_unit", "an exact complex number", "passagemath-pari").I


def is_expression(value: object) -> bool:
    return is_symbolic_ring(parent(value))


def embeds(ring: Ring, field: Ring) -> bool:
    """Tell whether :func:`moved_to` takes every element of ``ring``."""
    names, own_names = variable_names(field), variable_names(ring)
    if names is None or own_names is None:
        return bool(field.has_coerce_map_from(ring))
    return set(own_names) <= set(names)


def rational_value(value: Scalar) -> Rational | None:
    """Return the exact Sage element ``value`` as a rational, or ``None`` if it is not one."""
    ring = value.parent()
    if ring is QQ:
        return value
    if ring.characteristic():
        return None
    if variable_names(ring):
        above, below = as_fraction(value)
        if not (above.is_constant() and below.is_constant()):
            return None
        return rational_value(above.constant_coefficient() / below.constant_coefficient())
    try:
        return QQ(value)
    except (TypeError, ValueError):
        return None


def used_names(value: Scalar) -> list[str]:
    """Return the variables on which a rational function depends, in its ring's order."""
    names = variable_names(value.parent())
    if not names:
        return []
    used = {str(variable) for part in as_fraction(flattened(value)) for variable in part.variables()}
    return [name for name in names if name in used]


def moved_to(field: Ring, value: Scalar, name: str) -> Scalar:
    """Return an exact Sage element in ``field``."""
    ring = value.parent()
    if ring is field:
        return value
    names, own_names = variable_names(field), variable_names(ring)
    if own_names == () and not is_tower(field):
        return field(value)
    if names is None or own_names is None:
        if field.has_coerce_map_from(ring):
            return field(value)
        raise TypeError(f"{name} = {value} lies in {ring}, which does not coerce into {field}")
    parts = integer_terms(value)
    used = {variable for part in parts for exponents in part for variable, e in zip(own_names, exponents) if e}
    if missing := [variable for variable in own_names if variable in used and variable not in names]:
        raise ValueError(f"{name} = {value} uses {', '.join(missing)}, which {field} lacks")
    if not names:
        return field(rational_value(value))
    places = [own_names.index(variable) if variable in own_names else None for variable in names]
    numerator, denominator = (
        {tuple(0 if place is None else exponents[place] for place in places): c for exponents, c in part.items()}
        for part in parts
    )
    return OverDenominator(field, denominator).fraction(numerator)


def common_field(values: Sequence[Scalar]) -> Ring:
    """
    Return the smallest field that holds these exact Sage elements.

    The ring of one of the values is kept if it holds them all, so that results mix with its elements.
    """
    rings = list(dict.fromkeys(v.parent().fraction_field() for v in values if v.parent() is not QQ))
    if any(variable_names(ring) is None for ring in rings):
        return reduce(lambda field, ring: pushout(field, ring).fraction_field(), rings)
    names = list(dict.fromkeys(name for value in values for name in used_names(value)))
    wide_enough = [ring for ring in rings if set(names) <= set(variable_names(ring) or ())]
    return wide_enough[0] if wide_enough else function_field(names)


def in_common_field(values: Iterable[Scalar]) -> tuple[Ring, list[Scalar]]:
    """Return a flat :func:`common_field`, which is quick to compute in, and the values in it."""
    values = list(values)
    field = flat_field(common_field(values))
    return field, [moved_to(field, value, "a parameter") for value in values]


def narrowed(value: Scalar, field: Ring) -> Scalar:
    """Return ``value`` in ``field`` if it lies there."""
    rational = None if value.parent() is field or is_expression(value) else rational_value(value)
    try:
        return moved_to(field, value if rational is None else rational, "the result")
    except (TypeError, ValueError):
        return value
