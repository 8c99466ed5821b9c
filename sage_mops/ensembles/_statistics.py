"""Read a user's symmetric polynomial as an element of an ensemble's own algebra."""

from collections.abc import Iterable

from sage.rings.infinity import Infinity
from sage.structure.element import Element, parent

from sage_mops._interop import (
    Ring,
    Scalar,
    common_field,
    generators,
    is_polynomial_ring,
    rational_value,
    variable_names,
)
from sage_mops.algebra import MOPS, SymmetricPolynomial, is_sage_basis, specialize
from sage_mops.ensembles.models import rescaled


def ring_of_statistics(field: Ring, statistics: Iterable[object]) -> Ring:
    """Return a field that holds ``field`` and the coefficients of the statistics."""
    rings = [field]
    for statistic in statistics:
        home = parent(statistic)
        if isinstance(statistic, SymmetricPolynomial) or is_sage_basis(home) or is_polynomial_ring(home):
            rings.append(home.base_ring())
    fields = [ring.fraction_field() for ring in rings if ring.is_exact()]
    return common_field([g for field in fields for g in (generators(field).values() or field.gens())])


def read_statistic(statistic: object, algebra: MOPS, exponents: dict[str, Scalar], reserved: set[str]) -> Element:
    """
    Return ``statistic`` in a homogeneous basis of ``algebra``.

    The generators that stand for its alpha and n, and those named in ``exponents``, take the ensemble's
    values, unless they are among the variables ``reserved`` by the ensemble's parameters.
    """
    field, home = algebra.base_ring(), parent(statistic)
    if isinstance(statistic, SymmetricPolynomial):
        return _from_other_algebra(statistic, algebra, exponents, reserved)
    if is_sage_basis(home):
        return algebra.m()._adopt(statistic)
    if is_polynomial_ring(home) and not set(home.variable_names()) <= set(variable_names(field) or ()):
        if rational_value(algebra.n()) is None:
            raise ValueError(f"a polynomial in named variables needs an integer size, not {algebra.n()}")
        return algebra.m().from_polynomial(statistic)
    try:
        return algebra.m().term([], statistic)
    except (TypeError, ValueError):
        raise TypeError(
            "expected an element of a MOPS algebra, a symmetric function or a symmetric element of a "
            f"polynomial ring, not {statistic!r}"
        ) from None


def _from_other_algebra(element: Element, algebra: MOPS, exponents: dict[str, Scalar], reserved: set[str]) -> Element:
    source, field = element.parent().realization_of(), algebra.base_ring()
    count = None if source.n() is Infinity else rational_value(source.n())
    if count is not None and count != rational_value(algebra.n()):
        raise ValueError(f"this is a polynomial in {count} variables, and there are {algebra.n()} eigenvalues")
    free = set(variable_names(source.base_ring()) or ()) - reserved
    values = {name: value for name, value in exponents.items() if name in free}
    for name, own, wanted in ("alpha", source.alpha(), algebra.alpha()), ("n", source.n(), algebra.n()):
        if str(own) in free:
            values[name] = wanted
    element = MOPS(field, alpha=source.alpha(), n=source.n()).m()._adopt(element)
    element = specialize(element, values)
    source = element.parent().realization_of()
    if element.parent() not in (source.m(), source.p()):
        if source.alpha() != algebra.alpha():
            element = source.m()(element)
        elif not (element.parent()._homogeneous and element.parent()._restricts):
            element = source.C()(element)
    return rescaled(element, algebra, 1)
