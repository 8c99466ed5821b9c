"""
Write a polynomial in a basis at a singular parameter, where the elements may be dependent or have poles.

A combination with constant coefficients stands for its limit, so its poles must cancel and its finite part must be
the polynomial. That is a linear system in the Laurent coefficients of the elements about alpha.
"""

from sage.matrix.constructor import matrix
from sage.structure.element import Element
from sage.structure.parent import Parent

from sage_mops._interop import Scalar, as_fmpq
from sage_mops._support import PoleError, Shape, partitions, progress
from sage_mops.algebra._computation import compute
from sage_mops.exact import ExactBasis, JackParameters, check_transition, laurent_terms

# The degree and the shape of a monomial, and the order of a pole. The largest place is that of the leading term.
Place = tuple[int, Shape, int]
Expansion = dict[Place, Scalar]


def _finite_terms(polynomial: Element) -> Expansion:
    return {(sum(shape), shape, 0): value for shape, value in polynomial._vector().items()}


def _expansion(basis: Parent, shape: Shape) -> Expansion:
    """Return the poles and the finite part of a basis element, or nothing if it has a pole in the exponents."""
    algebra = basis._algebra

    def job(parameters: JackParameters, exact: ExactBasis) -> dict:
        return laurent_terms(parameters, as_fmpq(algebra.alpha()), exact.to_monomials({shape: parameters.field.one}))

    try:
        return _finite_terms(algebra.m()(basis[shape]))
    except PoleError:
        if not algebra._degenerate:
            return {}
    try:
        terms = compute(algebra, job, basis, what=lambda: str(basis[shape]))
    except PoleError:
        return {}
    return {(sum(lower), lower, order): value for (lower, order), value in terms.items()}


def _without_leading_terms(basis: Parent, polynomial: Element) -> tuple[dict[Shape, Scalar], Expansion]:
    """Take away basis elements while one has the right leading term. Return their coefficients, and the remainder."""
    found, remainder, zero = {}, _finite_terms(polynomial), basis.base_ring().zero()
    while remainder:
        _, shape, _ = top = max(remainder)
        expansion = _expansion(basis, shape)
        if max(expansion, default=None) != top or top[2]:
            break
        found[shape] = multiple = remainder[top] / expansion[top]
        for place, value in expansion.items():
            if entry := remainder.pop(place, zero) - multiple * value:
                remainder[place] = entry
    return found, remainder


def _solved(basis: Parent, terms: Expansion) -> dict[Shape, Scalar] | None:
    field, degrees = basis.base_ring(), {degree for degree, _, _ in terms}
    check_transition(max(degrees), basis._rows, field.is_prime_field())
    sizes = sorted(degrees) if basis._homogeneous else range(max(degrees) + 1)
    # Elimination prefers the first columns, and the last shapes of a degree have the shortest expansions.
    shapes = [shape for size in sizes for shape in sorted(partitions(size, basis._rows))]
    columns = [*(_expansion(basis, shape) for shape in progress(shapes, "basis elements")), terms]
    rows = {place: row for row, place in enumerate(set().union(*columns))}
    entries = {(rows[place], j): value for j, column in enumerate(columns) for place, value in column.items()}
    reduced = matrix(field, len(rows), len(columns), entries, sparse=False).echelon_form()
    if len(shapes) in reduced.pivots():
        return None
    return {shapes[column]: reduced[row, len(shapes)] for row, column in enumerate(reduced.pivots())}


def by_leading_terms(basis: Parent, polynomial: Element) -> Element | None:
    """Return an element of ``basis`` for one of the monomial basis, if taking away leading terms finds it."""
    found, remainder = _without_leading_terms(basis, polynomial)
    return None if remainder else basis._from_shapes(found)


def in_span(basis: Parent, polynomial: Element) -> Element | None:
    """Return an element of ``basis`` for one of the monomial basis, if there is any."""
    found, remainder = _without_leading_terms(basis, polynomial)
    if not remainder:
        return basis._from_shapes(found)
    rest = None if basis._is_triangular else _solved(basis, remainder)
    if rest is None:
        return None
    element = basis._from_shapes(found) + basis._from_any_shapes(rest)
    # The Laurent terms in alpha say nothing of a pole in the exponents that several Jacobi polynomials share.
    return element if not basis._exponents or basis._algebra.m()(element) == polynomial else None
