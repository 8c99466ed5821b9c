"""The operators and scalar products that depend on the q and t of Macdonald theory."""

from sage.rings.integer import Integer
from sage.structure.element import Element
from sage.structure.parent import Parent

from sage_mops._interop import Scalar, generators, read_integer, read_list
from sage_mops.algebra._mixins import ElementMixin
from sage_mops.algebra._through_sage import borrowed, borrowed_with, flat_scalar


def _given_or_generator(basis: Parent, value: object, name: str) -> Scalar:
    """Return a parameter, by default the generator with its name."""
    if value is None and (value := generators(basis.base_ring()).get(name)) is None:
        raise ValueError(f"give a value for {name}: the base ring has no generator of that name")
    return flat_scalar(basis, value, name)


class MacdonaldOperators(ElementMixin):
    def _q_and_t(self, q: object, t: object) -> tuple[Scalar, Scalar]:
        """As in Sage's Jack bases, t is alpha unless it is given."""
        basis = self.parent()
        if t is None and basis._depends_on_alpha:
            t = basis._algebra.alpha()
        return _given_or_generator(basis, q, "q"), _given_or_generator(basis, t, "t")

    def theta_qt(self, q: object = None, t: object = None) -> Element:
        r"""
        Multiply each `p_r` by `(1 - q^r)/(1 - t^r)`.

        Here, and in the other operators and scalar products, ``q`` and ``t`` default to the generators with those
        names, except that ``t`` is `\alpha` in a basis that depends on it.

        INPUT:

        - ``q``, ``t`` -- scalars

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.p()[2].theta_qt(q=2, t=3)
            3/8*p[2]
        """
        return borrowed(self, "theta_qt", *self._q_and_t(q, t))

    def omega_qt(self, q: object = None, t: object = None) -> Element:
        r"""
        Apply :meth:`omega` and :meth:`theta_qt`.

        INPUT:

        - ``q``, ``t`` -- scalars; see :meth:`theta_qt` for the defaults

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.p()[2].omega_qt(q=2, t=3)
            -3/8*p[2]
        """
        return borrowed(self, "omega_qt", *self._q_and_t(q, t))

    def nabla(self, q: object = None, t: object = None, power: object = 1) -> Element:
        r"""
        Apply a power of the operator nabla of Macdonald theory.

        INPUT:

        - ``q``, ``t`` -- scalars; see :meth:`theta_qt` for the defaults
        - ``power`` -- an integer (default: 1)

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ['q, t'], alpha=2)
            sage: A.m()[1, 1].nabla()
            (q+t+1)*m[1, 1] + m[2]
        """
        return borrowed(self, "nabla", *self._q_and_t(q, t), Integer(read_integer(power, "power", None)))

    def scalar_qt(self, x: object, q: object = None, t: object = None) -> Scalar:
        r"""
        Return Macdonald's scalar product.

        INPUT:

        - ``x`` -- an element of ours or of Sage's
        - ``q``, ``t`` -- scalars; see :meth:`theta_qt` for the defaults

        OUTPUT: a scalar

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.p()[2].scalar_qt(A.p()[2], q=2, t=3)
            3/4
        """
        return borrowed_with(self, "scalar_qt", x, *self._q_and_t(q, t))

    def scalar_t(self, x: object, t: object = None) -> Scalar:
        r"""
        Return the scalar product of Hall and Littlewood.

        INPUT:

        - ``x`` -- an element of ours or of Sage's
        - ``t`` -- a scalar; see :meth:`theta_qt` for the default

        OUTPUT: a scalar

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.p()[2].scalar_t(A.p()[2], t=3)
            -1/4
        """
        return self.scalar_qt(x, 0, t)

    scalar_hl = scalar_t

    def hl_creation_operator(self, nu: object, t: object = None) -> Element:
        r"""
        Apply the vertex operator of a list of integers ``nu``, which builds Hall-Littlewood polynomials.

        INPUT:

        - ``nu`` -- a list of integers
        - ``t`` -- a scalar; see :meth:`theta_qt` for the default

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.m()[1].hl_creation_operator([1], t=3)
            4*m[1, 1] + 3*m[2]
        """
        parts = [
            Integer(read_integer(part, "a part of nu", None)) for part in read_list(nu, "nu", "a list of integers")
        ]
        return borrowed(self, "hl_creation_operator", parts, self._q_and_t(0, t)[1])
