"""The values of an element at geometric progressions and at roots of unity, and their limit."""

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.structure.parent import Parent

from sage_mops._interop import (
    Scalar,
    as_partition,
    embeds,
    flat_field,
    generators,
    is_infinite,
    read_coordinate,
    read_integer,
    read_shape,
    variable_names,
)
from sage_mops.algebra._mixins import ElementMixin
from sage_mops.algebra._specialization import in_variables
from sage_mops.algebra._through_sage import borrowed, brought_back, flat_scalar, lifted


def _coordinate(basis: Parent, value: object, name: str) -> Scalar:
    """Return a value that may lie outside the base ring."""
    scalar = read_coordinate(value, name)
    return flat_scalar(basis, scalar, name) if embeds(scalar.parent(), basis.base_ring()) else scalar


def _coordinates(basis: Parent, **values: object) -> list[Scalar]:
    """Likewise, where ``None`` asks for a new variable. Sage fails to make one over a number field."""
    ring, found = flat_field(basis.base_ring()), {}
    for name, value in reversed(values.items()):
        if value is not None:
            found[name] = _coordinate(basis, value, name)
        elif name in generators(basis.base_ring()):
            raise ValueError(f"the variable {name} is in the base ring, so pass it explicitly")
        elif variable_names(basis.base_ring()) is None:
            ring = ring[name].fraction_field()
            found[name] = ring.gen()
    return [found.get(name) for name in values]


class SpecialValues(ElementMixin):
    def principal_specialization(self, n: object = None, q: object = None) -> Scalar:
        r"""
        Return the value at `1, q, \ldots, q^{n-1}`.

        INPUT:

        - ``n`` -- the number of coordinates (default: the algebra's `n` if that is an integer, and otherwise
          infinity). As for :meth:`.evaluate`, a symbolic `n` becomes this number.
        - ``q`` -- an element of any ring (default: a new variable `q`)

        OUTPUT: an element of a ring that holds ``q``

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.J()[2].principal_specialization(2), A.J()[2].principal_specialization(3, q=1)
            (3*q^2 + 2*q + 3, 15)
        """
        basis, element = self.parent(), self
        if n is None:
            n = Infinity if basis._rows is None else basis._rows
        if is_infinite(n):
            basis._algebra._with_free_power_sums("the principal specialization with n = infinity")
            count = Infinity
        else:
            count = Integer(read_integer(n, "n"))
            if basis._rows is None:
                element = in_variables(self, int(count))
            elif count > basis._rows:
                raise ValueError(f"this element is a polynomial in {basis._rows} variables, so n cannot be {count}")
        return brought_back(basis, lifted(element).principal_specialization(count, *_coordinates(basis, q=q)))

    def exponential_specialization(self, t: object = None, q: object = 1) -> Scalar:
        r"""
        Send `p_1` to ``t`` and the other power sums to 0, or apply the `q`-analogue of that.

        INPUT:

        - ``t`` -- an element of any ring (default: a new variable `t`)
        - ``q`` -- an element of any ring (default: 1)

        OUTPUT: an element of a ring that holds ``t`` and ``q``

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.J()[2, 1].exponential_specialization()
            t^3
        """
        return borrowed(self, "exponential_specialization", *_coordinates(self.parent(), t=t, q=q))

    def eval_at_permutation_roots(self, rho: object) -> Scalar:
        r"""
        Return the value at the eigenvalues of a permutation matrix of cycle type ``rho``.

        As for :meth:`.evaluate`, a symbolic `n` becomes the size of the matrix, and an integer `n` must equal it.

        INPUT:

        - ``rho`` -- a partition

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.J()[2].eval_at_permutation_roots([2, 1])
            7
        """
        cycles = read_shape(rho, "rho")
        value = lifted(in_variables(self, sum(cycles))).eval_at_permutation_roots(as_partition(cycles))
        return brought_back(self.parent(), value)
