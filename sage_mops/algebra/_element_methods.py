"""The methods that an element shares with Sage's symmetric functions, and that are done here."""

from collections.abc import Callable

from sage.categories.map import Map
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.structure.element import Element

from sage_mops._interop import Ring, Scalar, in_field, read_integer
from sage_mops._support import Shape
from sage_mops.algebra._limits import check_polynomials, in_monomials
from sage_mops.algebra._mixins import ElementMixin
from sage_mops.algebra._specialization import over_ring, with_parameters_moved


def _converted(field: Ring, value: object) -> Scalar:
    """Read a scalar, or else take whatever Sage converts, such as a truth value. Sage would evaluate text."""
    try:
        return in_field(field, value, "a coefficient")
    except (TypeError, ValueError):
        if isinstance(value, (str, bytes)):
            raise
        return field(value)


class ElementMethods(ElementMixin):
    """Methods with the names and meanings that they have in Sage."""

    def scalar_jack(self, x: object, t: object = None) -> Scalar:
        r"""
        Return the Jack scalar product with the parameter ``t``; by default it is :meth:`.scalar`.

        INPUT:

        - ``x`` -- an element of ours or of Sage's
        - ``t`` -- a scalar (default: `\alpha`)

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.J()[2].scalar_jack(A.J()[2]), A.p()[2, 1].scalar_jack(A.p()[2, 1], t=3)
            (2*alpha^3 + 2*alpha^2, 18)
        """
        if t is None:
            return self.scalar(x)
        basis = self.parent()
        algebra = basis._algebra
        other = algebra._with(in_field(basis.base_ring(), t, "t"), algebra.n())
        if other is algebra:
            return self.scalar(x)
        return other.p()(algebra.p()(self)).scalar(algebra.p()(basis._adopt(x)))

    def scalar_hall(self, x: object) -> Scalar:
        r"""
        Return Hall's scalar product, for which the Schur functions are orthonormal. Sage calls it ``scalar``.

        INPUT:

        - ``x`` -- an element of ours or of Sage's

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.J()[2].scalar_hall(SymmetricFunctions(QQ).s()[2])
            alpha + 1
        """
        return self.scalar_jack(x, 1)

    def scalar_zonal(self, x: object) -> Scalar:
        r"""
        Return the Jack scalar product with the parameter 2.

        INPUT:

        - ``x`` -- an element of ours or of Sage's

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.P()[2].scalar_zonal(A.P()[2])
            8/3
        """
        return self.scalar_jack(x, 2)

    def skew_by_hall(self, x: object) -> Element:
        r"""
        Apply the adjoint, for :meth:`scalar_hall`, of multiplication by ``x``. Sage calls it ``skew_by``.

        INPUT:

        - ``x`` -- an element of ours or of Sage's

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.p()[3, 2].skew_by_hall(A.p()[2])
            2*p[3]
        """
        basis = self.parent()
        schur = basis._algebra._with(1, basis._algebra.n()).P()
        return basis(schur(self).skew_by(schur(basis._adopt(x))))

    def _restricted(self, keep: Callable[[Shape], bool]) -> Element:
        return self.parent()._from_shapes({shape: c for shape, c in self._vector().items() if keep(shape)})

    def restrict_degree(self, d: object, exact: bool = True) -> Element:
        r"""
        Return the terms whose index has size ``d``, or without ``exact`` at most ``d``.

        INPUT:

        - ``d`` -- a nonnegative integer
        - ``exact`` -- a boolean (default: ``True``)

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: f = A.J()[1] + A.J()[2] + A.J()[2, 1]
            sage: f.restrict_degree(2), f.restrict_degree(2, exact=False)
            (J[2], J[1] + J[2])
        """
        degree = read_integer(d, "d", None)
        return self._restricted(lambda shape: sum(shape) == degree if exact else sum(shape) <= degree)

    def restrict_partition_lengths(self, l: object, exact: bool = True) -> Element:
        r"""
        Return the terms whose index has ``l`` parts, or without ``exact`` at most ``l``.

        INPUT:

        - ``l`` -- a nonnegative integer
        - ``exact`` -- a boolean (default: ``True``)

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.m()(A.J()[3]).restrict_partition_lengths(2)
            9*m[2, 1]
        """
        length = read_integer(l, "l", None)
        return self._restricted(lambda shape: len(shape) == length if exact else len(shape) <= length)

    def restrict_parts(self, n: object) -> Element:
        r"""
        Return the terms whose index has no part above ``n``.

        INPUT:

        - ``n`` -- a nonnegative integer

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.m()(A.J()[3]).restrict_parts(2)
            6*m[1, 1, 1] + 9*m[2, 1]
        """
        largest = read_integer(n, "n", None)
        return self._restricted(lambda shape: max(shape, default=0) <= largest)

    def counit(self) -> Scalar:
        r"""
        Return the value at 0, which is the coefficient of 1 in the monomials.

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2, n=2)
            sage: A.hermite()[1, 1].counit()
            2/3
        """
        basis = self.parent()
        if basis._may_be_singular and not basis._homogeneous:
            return in_monomials(self).coefficient([])
        check_polynomials(self)
        return (self if basis._homogeneous else basis._algebra.C()(self)).coefficient([])

    degree_zero_coefficient = counit

    def is_unit(self) -> bool:
        r"""
        Tell whether this is a nonzero scalar.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.J()(3).is_unit(), A.J()[1].is_unit()
            (True, False)
        """
        return bool(self) and not self.degree()

    def is_nilpotent(self) -> bool:
        r"""
        Tell whether this is 0, the only nilpotent element.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.J()[1].is_nilpotent()
            False
        """
        return not self

    def additive_order(self) -> Integer:
        r"""
        Return 1 for zero, and otherwise infinity.

        OUTPUT: an integer or infinity

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.J()[1].additive_order()
            +Infinity
        """
        return Infinity if self else Integer(1)

    def map_coefficients(self, f: Callable[[Scalar], object], new_base_ring: object = None) -> Element:
        r"""
        Apply ``f`` to each coefficient.

        With ``new_base_ring``, or a morphism ``f`` into another ring, the result lies in the same kind of basis
        over that ring. If the ring lacks `\alpha` or another parameter of the basis, and ``f`` is a substitution,
        the parameter is sent through ``f`` too. Otherwise the rules are those of the basis's ``change_ring``.

        INPUT:

        - ``f`` -- a function or a morphism
        - ``new_base_ring`` -- the ring of its values (default: the same ring, or the codomain of ``f``)

        OUTPUT: an element of the same kind of basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: t = polygen(QQ, 't'); A = MOPS(t.parent(), alpha=t)
            sage: A.m()(A.J()[2]).map_coefficients(lambda c: c(t=2), new_base_ring=QQ)
            2*m[1, 1] + 3*m[2]
        """
        basis = self.parent()
        ring = f.codomain() if new_base_ring is None and isinstance(f, Map) else new_base_ring
        if ring is not None:
            basis = over_ring(basis, ring, f)
        field = basis.base_ring()

        def image(element: Element) -> dict[Shape, Scalar]:
            return {shape: _converted(field, f(c)) for shape, c in element._vector().items()}

        if basis is self.parent():
            return basis._from_any_shapes(image(self))
        return with_parameters_moved(self, basis, image)

    def change_ring(self, R: object) -> Element:
        r"""
        Return this element in the same basis over another field.

        INPUT:

        - ``R`` -- an exact field of characteristic 0

        OUTPUT: an element of the basis over ``R``

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.J()[2].change_ring(QQ['t']).base_ring()
            Fraction Field of Univariate Polynomial Ring in t over Rational Field
        """
        basis = self.parent().change_ring(R)
        return basis.sum_of_terms(self._vector().items())

    def omega_jack(self) -> Element:
        r"""
        Apply the Jack duality `p_r \mapsto (-1)^{r-1} \alpha p_r`.

        It sends `P_\kappa` to `Q_{\kappa'}` at `1/\alpha`.
        The result lies in the algebra with `1/\alpha`: in `Q` for an element of `P`, and the other way round; in
        the same basis for `C`, `J`, ``m`` and ``p``; and otherwise in ``p``.

        OUTPUT: an element of the dual algebra

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: f = A.P()[3, 1].omega_jack()
            sage: f, f.parent().realization_of().alpha()
            (Q[2, 1, 1], 1/alpha)
        """
        basis = self.parent()
        algebra = basis._algebra._with_free_power_sums("the Jack duality")
        if not algebra.alpha():
            raise ValueError("the Jack duality needs 1/alpha, and alpha is 0 here")
        return basis._jack_dual(self, algebra._with(1 / algebra.alpha(), algebra.n()))
