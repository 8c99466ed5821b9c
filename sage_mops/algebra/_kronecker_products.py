"""The operations that treat an element as a character of symmetric groups."""

from sage.rings.integer import Integer
from sage.structure.element import Element

from sage_mops._interop import read_integer
from sage_mops.algebra._mixins import ElementMixin
from sage_mops.algebra._through_sage import borrowed, borrowed_with


class KroneckerProducts(ElementMixin):
    def itensor(self, x: object) -> Element:
        r"""
        Return the Kronecker product, for which `p_\lambda * p_\mu = \delta z_\lambda p_\lambda`.

        INPUT:

        - ``x`` -- an element of ours or of Sage's

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.m()[2].itensor(A.m()[1, 1])
            -m[2]
        """
        return borrowed_with(self, "itensor", x)

    internal_product = kronecker_product = inner_tensor = itensor

    def reduced_kronecker_product(self, x: object) -> Element:
        r"""
        Return the stable limit of Kronecker products with a long first row added.

        INPUT:

        - ``x`` -- an element of ours or of Sage's

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.m()[1].reduced_kronecker_product(A.m()[1])
            m[] + m[1] + 2*m[1, 1] + m[2]
        """
        return borrowed_with(self, "reduced_kronecker_product", x)

    def left_padded_kronecker_product(self, x: object) -> Element:
        r"""
        Return the stable Kronecker product with a long first row added on the left only.

        INPUT:

        - ``x`` -- an element of ours or of Sage's

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.m()[1].left_padded_kronecker_product(A.m()[1])
            m[1] + 2*m[1, 1] + m[2]
        """
        return borrowed_with(self, "left_padded_kronecker_product", x)

    def arithmetic_product(self, x: object) -> Element:
        r"""
        Return the arithmetic product, which multiplies degrees.

        INPUT:

        - ``x`` -- an element of ours or of Sage's

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.m()[2].arithmetic_product(A.m()[1, 1])
            0
        """
        return borrowed_with(self, "arithmetic_product", x)

    def inner_plethysm(self, x: object) -> Element:
        r"""
        Return this function at the eigenvalues of the representation whose characteristic is ``x``.

        INPUT:

        - ``x`` -- an element of ours or of Sage's

        OUTPUT: a symmetric function

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.m()[2].inner_plethysm(A.m()[1, 1])
            m[1, 1] + m[2]
        """
        return borrowed_with(self, "inner_plethysm", x)

    def internal_coproduct(self) -> Element:
        r"""
        Apply `p_r \mapsto p_r \otimes p_r`, the adjoint of :meth:`itensor`.

        OUTPUT: a sum of tensors

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.m()[1, 1].internal_coproduct()
            2*m[1, 1] # m[1, 1] + m[1, 1] # m[2] + m[2] # m[1, 1]
        """
        return borrowed(self, "internal_coproduct")

    kronecker_coproduct = internal_coproduct

    def character_to_frobenius_image(self, n: object) -> Element:
        r"""
        Return the characteristic of the class function that this is on permutation matrices of size ``n``.

        INPUT:

        - ``n`` -- a nonnegative integer

        OUTPUT: a symmetric function of degree ``n``

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.p()[1].character_to_frobenius_image(3)
            1/2*p[1, 1, 1] + 1/2*p[2, 1]
        """
        return borrowed(self, "character_to_frobenius_image", Integer(read_integer(n, "n", 0)))
