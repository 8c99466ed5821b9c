"""What Sage asks of any ring, answered for the algebra and for its bases."""

from collections.abc import Callable, Iterable
from typing import NoReturn

from sage.categories.semigroups import Semigroups
from sage.combinat.sf.sf import SymmetricFunctions
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.structure.element import Element
from sage.structure.parent import Parent

from sage_mops._interop import Ring


class RingFacts:
    """This is a polynomial ring over a field, in the first n power sums or in all of them."""

    _rows: int | None
    base_ring: Callable[[], Ring]

    def is_field(self, proof: bool = True) -> bool:
        r"""
        Tell whether this is a field, which it is only in no variables.

        INPUT:

        - ``proof`` -- ignored

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().is_field(), MOPS(n=0).J().is_field()
            (False, True)
        """
        return self._rows == 0

    def is_integral_domain(self, proof: bool = True) -> bool:
        r"""
        Return ``True``: a polynomial ring over a field is an integrally closed domain with unique factorisation.

        INPUT:

        - ``proof`` -- ignored

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().J().is_integral_domain(), MOPS().is_integrally_closed()
            (True, True)
        """
        return True

    is_integrally_closed = is_unique_factorization_domain = is_integral_domain

    def krull_dimension(self) -> Integer:
        r"""
        Return an integer `n`, and otherwise infinity.

        OUTPUT: an integer or infinity

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS(n=3).krull_dimension(), MOPS().J().krull_dimension()
            (3, +Infinity)
        """
        return Infinity if self._rows is None else Integer(self._rows)

    def free_module(self, base: object = None, basis: object = None, map: bool = True) -> NoReturn:
        r"""
        Refuse, since Sage's ``FreeModule`` has finite rank.

        INPUT:

        - ``base``, ``basis``, ``map`` -- ignored

        OUTPUT: none; it raises an error

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().J().free_module()
            Traceback (most recent call last):
            ...
            NotImplementedError: there is a basis element for each partition; for one degree, use a basis's
            homogeneous_component or transition_matrix
        """
        raise NotImplementedError(
            "there is a basis element for each partition; for one degree, use a basis's "
            "homogeneous_component or transition_matrix"
        )

    def subsemigroup(self, generators: object, one: object = None, category: object = None) -> Parent:
        r"""
        Return the set of all products of some elements.

        INPUT:

        - ``generators`` -- a list of elements
        - ``one``, ``category`` -- as for Sage's semigroups

        OUTPUT: a semigroup

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: p = MOPS().p()
            sage: p.subsemigroup([p[1]]).an_element()
            p[1]
        """
        if not isinstance(generators, Iterable) or isinstance(generators, Element):
            raise TypeError(f"generators must be a list of elements, not {generators!r}")
        return Semigroups.ParentMethods.subsemigroup(self, generators, one, category)

    def symmetric_function_ring(self) -> Parent:
        r"""
        Return Sage's symmetric functions over the same ring, whose bases convert to and from ours.

        OUTPUT: a ``SymmetricFunctions``

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: P = MOPS(QQ, alpha=2).P()
            sage: P.symmetric_function_ring().h()(P[2])
            -1/3*h[1, 1] + 4/3*h[2]
        """
        return SymmetricFunctions(self.base_ring())
