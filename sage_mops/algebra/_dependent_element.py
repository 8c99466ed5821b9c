"""Elements of a basis that is linearly dependent at its alpha, so that their coefficients do not identify them."""

from sage.rings.integer import Integer
from sage.structure.element import Element, parent

from sage_mops._support import PoleError
from sage_mops.algebra._element import SymmetricPolynomial
from sage_mops.algebra._limits import in_monomials, top_degree
from sage_mops.algebra._tower_element import TowerElement


class DependentElement(SymmetricPolynomial):
    r"""
    An element of a basis of ``MOPS`` whose polynomials can be dependent. Calling it gives the plethysm.

    EXAMPLES::

        sage: from sage_mops import MOPS
        sage: J = MOPS(QQ, alpha=-1).J()
        sage: J[2] == J[1, 1], (J[2] - J[1, 1]).is_zero()
        (True, True)
    """

    def _polynomial(self) -> Element | None:
        """Return this element in monomials, or ``None`` if it has a pole."""
        try:
            return in_monomials(self)
        except PoleError:
            return None

    def _keeps_leading_term(self) -> bool:
        """Tell cheaply that the term with the largest index has a leading monomial, which no other can cancel."""
        basis, shapes = self.parent(), self._vector()
        top = max(shapes, key=lambda shape: (sum(shape), shape))
        return not basis._is_singular(sum(top)) or basis._has_leading_monomial(top)

    def __bool__(self) -> bool:
        if not len(self) or self._keeps_leading_term():
            return bool(len(self))
        polynomial = self._polynomial()
        return polynomial is None or bool(polynomial)

    def __eq__(self, other: Element) -> bool:
        return not self - other if parent(other) is self.parent() else super().__eq__(other)

    def __hash__(self) -> int:
        polynomial = self._polynomial()
        return 0 if polynomial is None else hash(polynomial)

    def _degree(self) -> Integer:
        polynomial = self._polynomial() if len(self) and not self._keeps_leading_term() else None
        return Integer(top_degree(self if polynomial is None else polynomial))


class DependentTowerElement(DependentElement, TowerElement):
    r"""
    The same as a ``DependentElement``, over a tower of fields.

    EXAMPLES::

        sage: from sage_mops import MOPS
        sage: J = MOPS(QQ['t'].fraction_field()['n'], alpha=-1).J()
        sage: J[2] == J[1, 1]
        True
    """
