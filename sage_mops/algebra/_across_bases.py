"""Sums and products across bases, where the basis that Sage would choose may not hold the result."""

from collections.abc import Callable
from contextlib import suppress

from sage.categories.action import Action
from sage.structure.element import Element
from sage.structure.parent import Parent

from sage_mops._support import PoleError
from sage_mops.algebra._limits import in_monomials, top_degree
from sage_mops.algebra._spans import by_leading_terms
from sage_mops.exact import count_dominated

# A search of the span expands every basis element of a degree. Beyond this many, the monomials serve sooner.
MOST_SHAPES_SEARCHED = 100


def _moved(basis: Parent, element: Element) -> Element | None:
    degree = top_degree(element)
    if element.parent()._depends_on_alpha or not basis._is_singular(degree):
        return basis(element)
    if count_dominated([degree], degree if basis._rows is None else basis._rows) <= MOST_SHAPES_SEARCHED:
        return basis(element)
    return by_leading_terms(basis, in_monomials(element))


class AcrossBases(Action):
    """An operation of ``other`` with ``basis``, whose result lies in ``basis`` if it can, and else in monomials."""

    def __init__(self, other: Parent, basis: Parent, from_left: bool, operation: Callable[..., Element]) -> None:
        Action.__init__(self, other, basis, from_left, operation)

    def _applied(self, other: Element, element: Element) -> Element:
        return self.operation()(*((other, element) if self.is_left() else (element, other)))

    def _act_(self, other: Element, element: Element) -> Element:
        basis = element.parent()
        other = basis._adopt(other)
        with suppress(PoleError):
            if (moved := _moved(basis, other)) is not None:
                # Dependent elements can add up to 0 with coefficients that do not.
                return self._applied(moved, element) or basis.zero()
        return self._applied(in_monomials(other), in_monomials(element))
