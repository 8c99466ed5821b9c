"""The methods that a basis shares with those of Sage's ``SymmetricFunctions``."""

from collections import Counter
from collections.abc import Callable

from sage.combinat.partition import Partition
from sage.combinat.sf.sf import SymmetricFunctions
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from sage_mops._interop import Scalar, as_partition, read_integer, read_shape
from sage_mops._support import partitions
from sage_mops.algebra._computation import compute
from sage_mops.algebra._indices import read_skew_shape
from sage_mops.algebra._mixins import BasisMixin
from sage_mops.algebra._specialization import over_ring
from sage_mops.algebra._symmetric_functions import is_sage_basis, sage_counterpart
from sage_mops.algebra._through_sage import brought_back, sage_power_sums
from sage_mops.exact import check_transition, transition


class BasisMethods(BasisMixin):
    """The methods that every basis shares with Sage's."""

    def basis_name(self) -> str:
        r"""
        Return the name of this basis.

        OUTPUT: a string

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().J().basis_name()
            'Jack J'
        """
        return self._basis_name

    def change_ring(self, R: object) -> Parent:
        r"""
        Return the same basis over another field.

        The field must hold the parameters on which the basis depends. If it lacks one of the others, `n`
        becomes infinite and `\alpha` becomes 1.

        INPUT:

        - ``R`` -- an exact field of characteristic 0

        OUTPUT: a basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS(alpha=2).J().change_ring(QQ)
            Symmetric polynomials in infinitely many variables over Rational Field with alpha = 2 in the Jack J basis
        """
        return over_ring(self, R)

    def transition_matrix(self, basis: Parent, n: object) -> Element:
        r"""
        Return the matrix whose rows are this basis's elements of degree ``n``, written in ``basis``.

        Rows and columns follow ``Partitions(n)``, less those with more parts than an integer number of
        variables. As in Sage, terms of lower degree are left out.

        INPUT:

        - ``basis`` -- a basis of ours or of Sage's
        - ``n`` -- the degree

        OUTPUT: a matrix

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.J().transition_matrix(A.p(), 3)
            [2*alpha^2   3*alpha         1]
            [   -alpha alpha - 1         1]
            [        2        -3         1]
        """
        degree = read_integer(n, "the degree")
        if not isinstance(basis, BasisMethods) and not is_sage_basis(basis):
            raise TypeError(f"basis must be a basis of MOPS or of SymmetricFunctions, not {basis!r}")
        check_transition(degree, self._rows, self.base_ring().is_prime_field())
        shapes = list(partitions(degree, self._rows))
        is_ours = isinstance(basis, BasisMethods) and basis._algebra is self._algebra
        if is_ours and not (basis._depends_on_alpha and self._algebra._is_singular(degree)):
            columns = shapes
            entries = compute(
                self._algebra,
                lambda _, source, target: transition(source, target, shapes),
                self,
                basis,
                what=lambda: f"the matrix from {self.prefix()} to {basis.prefix()} in degree {degree}",
            )
        else:
            columns = list(partitions(degree, getattr(basis, "_rows", None)))
            images = [basis(self[shape]) for shape in shapes]
            indices = list(enumerate(map(Partition, columns)))
            entries = {(i, j): image.coefficient(index) for i, image in enumerate(images) for j, index in indices}
        width = len(columns)
        flat = [basis.base_ring().zero()] * (len(shapes) * width)
        for (i, j), value in entries.items():
            flat[i * width + j] = value
        return MatrixSpace(basis.base_ring(), len(shapes), width)(flat, coerce=False)

    def dual_basis(
        self,
        scalar: Callable[[Partition], Scalar] | None = None,
        scalar_name: str = "",
        basis_name: str | None = None,
        prefix: str | None = None,
    ) -> Parent:
        r"""
        Return the dual basis for Hall's scalar product, as in Sage. For the Jack product, `P` and `Q` are dual.

        The dual of a Jack basis is a basis of this algebra. Those of ``m`` and ``p`` are Sage's, and so are
        the ones with other names, or for the product with `\langle p_\mu, p_\mu \rangle` = ``scalar(mu)``.

        INPUT:

        - ``scalar`` -- a function of a partition (default: that of Hall's product)
        - ``scalar_name``, ``basis_name``, ``prefix`` -- names to print, as in Sage

        OUTPUT: a basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.P().dual_basis() is A.Qp()
            True
            sage: A.J()[2, 1].scalar_hall(A.J().dual_basis()[2, 1])
            1
        """
        self._algebra._with_free_power_sums("a dual basis")
        if not self._homogeneous:
            raise ValueError(f"the {self._basis_name} basis has no dual basis, since it is not homogeneous")
        if self._depends_on_alpha and (scalar, basis_name, prefix) == (None, None, None):
            return self._hall_dual()
        return sage_counterpart(self).dual_basis(scalar, scalar_name, basis_name, prefix)

    def _borrowed(self, name: str, *arguments: object) -> Element:
        """These functions do not depend on the number of variables, so they restrict to any n."""
        return brought_back(self, getattr(sage_power_sums(self), name)(*arguments))

    def skew_schur(self, x: object) -> Element:
        r"""
        Return the skew Schur function of a skew partition, or of a pair of partitions.

        INPUT:

        - ``x`` -- the skew shape

        OUTPUT: an element of this basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().m().skew_schur([[2, 1], [1]])
            2*m[1, 1] + m[2]
        """
        algebra = self._algebra
        return self(algebra._with(1, algebra.n()).P().skew(*read_skew_shape(x)))

    def coproduct(self, element: object) -> Element:
        r"""
        Return the coproduct of an element, in the tensor square of this basis.

        INPUT:

        - ``element`` -- an element of this algebra

        OUTPUT: a sum of tensors

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: p = MOPS().p()
            sage: p.coproduct(p[2])
            p[] # p[2] + p[2] # p[]
        """
        return self(element).coproduct()

    def antipode(self, element: object) -> Element:
        r"""
        Return the antipode of an element, in this basis.

        INPUT:

        - ``element`` -- an element of this algebra

        OUTPUT: an element of this basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: m = MOPS().m()
            sage: m.antipode(m[1, 1])
            m[1, 1] + m[2]
        """
        return self(element).antipode()

    def counit(self, element: object) -> Scalar:
        r"""
        Return the value of an element at 0.

        INPUT:

        - ``element`` -- an element of this algebra

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: J = MOPS().J()
            sage: J.counit(J[1] + 3)
            3
        """
        return self(element).counit()

    def gessel_reutenauer(self, lam: object) -> Element:
        r"""
        Return the higher Lie character of a partition, in this basis.

        INPUT:

        - ``lam`` -- a partition

        OUTPUT: an element of this basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().p().gessel_reutenauer([3])
            1/3*p[1, 1, 1] - 1/3*p[3]
        """
        return self._borrowed("gessel_reutenauer", as_partition(read_shape(lam, "lam")))

    higher_lie_character = gessel_reutenauer

    def lehrer_solomon(self, lam: object) -> Element:
        r"""
        Return the Whitney homology character of a partition, in this basis.

        INPUT:

        - ``lam`` -- a partition

        OUTPUT: an element of this basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().p().lehrer_solomon([2])
            1/2*p[1, 1] + 1/2*p[2]
        """
        # Sage 9.5 lacks this. Equal parts give h (if odd) or e (if even) of the sign twist of their Lie character.
        functions = SymmetricFunctions(QQ)
        p, h, e = functions.p(), functions.h(), functions.e()
        result = p.one()
        for part, count in Counter(read_shape(lam, "lam")).items():
            result *= p((h if part % 2 else e)[count]).plethysm(p.gessel_reutenauer([part]).omega())
        return brought_back(self, result)

    whitney_homology_character = lehrer_solomon

    def Eulerian(self, n: object, j: object, k: object = None) -> Element:
        r"""
        Return the Eulerian symmetric function for ``n`` letters, ``j`` excedances and ``k`` fixed points.

        INPUT:

        - ``n``, ``j`` -- nonnegative integers
        - ``k`` -- a nonnegative integer; by default, sum over all

        OUTPUT: an element of this basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().m().Eulerian(3, 1)
            4*m[1, 1, 1] + 3*m[2, 1] + 2*m[3]
        """
        fixed_points = None if k is None else read_integer(k, "k")
        return self._borrowed("Eulerian", read_integer(n, "n"), read_integer(j, "j"), fixed_points)
