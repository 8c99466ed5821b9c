"""
Keep the polynomial that a result stands for, at a singular parameter.

An element stands for the limit of its expansion in monomials. The limits of the coefficients of a result need not
make the limit of the result: a coefficient that tends to 0 may multiply a basis element with a pole. And where they
have poles, other coefficients may serve.
"""

from collections.abc import Callable
from contextlib import suppress

from sage.structure.element import Element
from sage.structure.parent import Parent

from sage_mops._interop import Scalar, quoted
from sage_mops._support import PoleError, Shape
from sage_mops.algebra._computation import Input, compute, parameters_of, pole
from sage_mops.algebra._spans import in_span
from sage_mops.exact import ExactBasis, JackParameters, Monomials, Vector


def in_monomials(element: Element) -> Element:
    return element.parent()._algebra.m()(element)


def top_degree(*elements: Element) -> int:
    """Return the largest size of an index."""
    return max((sum(index) for element in elements for index in element.monomial_coefficients(copy=False)), default=0)


def check_polynomials(*elements: Element) -> None:
    """Raise ``PoleError`` if an element has no limit."""
    for element in elements:
        basis = element.parent()
        if basis._may_be_singular and not all(map(basis._is_finite, element._vector())):
            in_monomials(element)


def are_equal(first: Element, second: Element) -> bool:
    """Tell whether the difference of two elements of one algebra tends to 0."""
    polynomials = []
    for element in first, second:
        with suppress(PoleError):
            polynomials.append(in_monomials(element))
    if polynomials:
        return len(polynomials) == 2 and polynomials[0] == polynomials[1]

    def job(parameters: JackParameters, left: ExactBasis, plus: Vector, right: ExactBasis, minus: Vector) -> Vector:
        return Monomials(parameters).from_jacks(parameters.total([left.to_jacks(plus), right.to_jacks(minus)]))

    inputs = (first.parent(), first._vector(), second.parent(), (-second)._vector())
    try:
        return not compute(first.parent()._algebra, job, *inputs, what=lambda: "the difference")
    except PoleError:
        return False


def spanned(basis: Parent, polynomial: Element, what: Callable[[], str]) -> Element:
    """Return an element of the monomial basis in ``basis``."""
    element = in_span(basis, polynomial)
    if element is None:
        reason = f"it is a polynomial, but no combination of the {basis.prefix()} there; work in the m basis"
        raise PoleError(f"{pole(what(), parameters_of(basis))}: {reason}")
    return element


def kept(
    basis: Parent,
    limits: Callable[[], dict[Shape, Scalar]],
    polynomial: Callable[[], Element],
    what: Callable[[], str],
) -> Element:
    """
    Return a result in ``basis``, with the limits of its coefficients if they make the right polynomial.

    ``limits`` gives those, with the ones that are 0 in the limit only. ``polynomial`` gives the result in monomials.
    """
    try:
        vector = limits()
    except PoleError:
        return spanned(basis, polynomial(), what)
    element = basis._from_any_shapes(vector)
    if all(map(basis._is_finite, vector)):
        return element
    expected = polynomial()
    with suppress(PoleError):
        if in_monomials(element) == expected:
            return element
    return spanned(basis, expected, what)


def compute_in(basis: Parent, job: Callable[..., Vector], *inputs: Input, what: Callable[[], str]) -> Element:
    """Return the element of ``basis`` that ``job(parameters, basis, *inputs)`` gives. The job must take any basis."""
    algebra = basis._algebra
    if not basis._may_be_singular:
        return basis._from_shapes(compute(algebra, job, basis, *inputs, what=what))
    return kept(
        basis,
        lambda: compute(algebra, job, basis, *inputs, what=what, with_zeros=True),
        lambda: compute_in(algebra.m(), job, *inputs, what=what),
        what,
    )


def converted(basis: Parent, element: Element, job: Callable[..., Vector], what: Callable[[], str]) -> Element:
    """Return an element of the same algebra in a basis that may be singular. ``job`` is the change of basis."""
    source = element.parent()
    if not source._depends_on_alpha and basis._is_triangular and basis._is_singular(top_degree(element)):
        # The coefficients are unique, and this finds them without a symbol for alpha.
        return spanned(basis, in_monomials(element), what)
    inputs = (source, element._vector())
    try:
        check_polynomials(element)
    except PoleError:
        # An element with a pole may still change its normalisation, and then cancel in a sum.
        renamed = basis._from_shapes(compute(basis._algebra, job, basis, *inputs, what=what))
        if are_equal(renamed, element):
            return renamed
        raise
    return compute_in(basis, job, *inputs, what=what)


def unambiguous(value: Callable[..., Scalar], *elements: Element, place: Parent, what: str) -> Scalar:
    """
    Return the value of a map that has poles itself, provided that it has the same on the limits of the elements.

    ``place`` is the basis whose parameters make the poles, and ``what`` has a ``{}`` for each element.
    """
    limit = value(*elements)
    check_polynomials(*elements)
    if any(element.parent()._depends_on_alpha for element in elements):
        with suppress(PoleError):
            if value(*map(in_monomials, elements)) == limit:
                return limit
        error = pole(what.format(*map(quoted, elements)), parameters_of(place))
        raise PoleError(f"{error}: its limit depends on the basis; compute with a symbol and substitute")
    return limit
