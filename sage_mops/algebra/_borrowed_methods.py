"""The methods of an element that Sage's symmetric functions carry out: plethysms, and the rest by inheritance."""

from sage.rings.integer import Integer
from sage.structure.element import Element

from sage_mops._interop import ADAMS_OPERATOR, read_integer
from sage_mops.algebra._factoring import Factoring
from sage_mops.algebra._kronecker_products import KroneckerProducts
from sage_mops.algebra._macdonald_operators import MacdonaldOperators
from sage_mops.algebra._schur_positivity import SchurPositivity
from sage_mops.algebra._special_values import SpecialValues
from sage_mops.algebra._through_sage import borrowed, flat_scalar, plethysm


class BorrowedMethods(SpecialValues, MacdonaldOperators, KroneckerProducts, SchurPositivity, Factoring):
    """Unless it says otherwise, each needs infinitely many variables, or a symbolic n."""

    def plethysm(self, x: object, include: object = None, exclude: object = None) -> Element:
        r"""
        Return the plethysm `f[x]`, in the basis of ``x``; ``f(x)`` does the same.

        For the value at a point, see :meth:`.evaluate`.

        As in Sage, `p_r` raises the variables of the base ring in ``x`` to the power `r`, and that holds for
        `\alpha` and `n` too. The number of variables may be an integer for ``x``, but not for `f`.

        INPUT:

        - ``x`` -- an element of ours or of Sage's, a tensor of them, or a scalar
        - ``include``, ``exclude`` -- a list of the only variables to raise, or of those to leave alone

        OUTPUT: an element of the same kind as ``x``

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: p, alpha = A.p(), A.alpha()
            sage: p[2](alpha * p[3]), p[2](alpha * p[3], exclude=[alpha])
            (alpha^2*p[6], alpha*p[6])
        """
        return plethysm(self, x, include, exclude)

    __call__ = plethysm

    def omega(self) -> Element:
        r"""
        Apply the involution `p_r \mapsto (-1)^{r-1} p_r`. See also :meth:`.omega_jack`.

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.J()[2].omega()
            4/3*J[1, 1] - 1/3*J[2]
        """
        return borrowed(self, "omega")

    omega_involution = omega

    def antipode(self) -> Element:
        r"""
        Apply the antipode `p_r \mapsto -p_r`.

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.J()[2].antipode()
            4/3*J[1, 1] - 1/3*J[2]
        """
        return borrowed(self, "antipode")

    def coproduct(self) -> Element:
        r"""
        Return `f(x, y)` for two sets of variables, in the tensor square of this basis.

        OUTPUT: a sum of tensors

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.J()[2].coproduct()
            J[] # J[2] + 2*J[1] # J[1] + J[2] # J[]
        """
        return borrowed(self, "coproduct")

    def theta(self, a: object) -> Element:
        r"""
        Multiply each `p_r` by ``a``.

        INPUT:

        - ``a`` -- a scalar

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.p()[2, 1].theta(3)
            9*p[2, 1]
        """
        return borrowed(self, "theta", flat_scalar(self.parent(), a, "a"))

    def adams_operator(self, n: object) -> Element:
        r"""
        Apply `p_r \mapsto p_{nr}`.

        INPUT:

        - ``n`` -- a positive integer

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.m()[2, 1].adams_operator(2)
            m[4, 2]
        """
        return borrowed(self, ADAMS_OPERATOR, Integer(read_integer(n, "n", 1)))

    def verschiebung(self, n: object) -> Element:
        r"""
        Apply the adjoint of :meth:`adams_operator` for Hall's product.

        INPUT:

        - ``n`` -- a positive integer

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.p()[4, 2].verschiebung(2)
            4*p[2, 1]
        """
        return borrowed(self, "verschiebung", Integer(read_integer(n, "n", 1)))

    def derivative_with_respect_to_p1(self, n: object = 1) -> Element:
        r"""
        Differentiate ``n`` times by `p_1`, as a polynomial in the power sums.

        INPUT:

        - ``n`` -- a nonnegative integer (default: 1)

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.J()[3].derivative_with_respect_to_p1()
            3*J[2]
        """
        return borrowed(self, "derivative_with_respect_to_p1", Integer(read_integer(n, "n", 0)))

    def bernstein_creation_operator(self, n: object) -> Element:
        r"""
        Apply the operator that puts a first row of length ``n`` on a Schur function.

        INPUT:

        - ``n`` -- an integer

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.m()[1].bernstein_creation_operator(2)
            2*m[1, 1, 1] + m[2, 1]
        """
        return borrowed(self, "bernstein_creation_operator", Integer(read_integer(n, "n", None)))
