"""The elements of every basis."""

from functools import partial

from numpy.typing import NDArray
from sage.arith.power import generic_power
from sage.combinat.partition import Partition
from sage.modules.with_basis.indexed_element import IndexedFreeModuleElement
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element, parent
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from sage_mops._interop import (
    Recipe,
    Scalar,
    embeds,
    in_field,
    is_floating,
    parts_of,
    quoted,
    read_exact,
    read_integer,
    read_shape,
    recipe,
    used_names,
)
from sage_mops._support import PoleError, Shape
from sage_mops.algebra import _points, _polynomials, _specialization, _symmetric_functions
from sage_mops.algebra._borrowed_methods import BorrowedMethods
from sage_mops.algebra._division import exact_quotient
from sage_mops.algebra._element_methods import ElementMethods
from sage_mops.algebra._indices import shared_partition
from sage_mops.algebra._limits import are_equal, check_polynomials, compute_in, in_monomials, top_degree, unambiguous
from sage_mops.algebra._printing import FactoredForm
from sage_mops.exact import ExactBasis, JackParameters, Vector, skew_jacks

MOST_TERMS_BY_PARTS = 100


def _same(first: Scalar, second: Scalar) -> bool:
    # Sage compares fractions by multiplying across, which for large ones costs more than computing them.
    alike = isinstance(first, FractionFieldElement) and first.denominator() == second.denominator()
    return bool(first.numerator() == second.numerator() if alike else first == second)


def _skew(
    parameters: JackParameters, target: ExactBasis, source: ExactBasis, vector: Vector, other: ExactBasis, by: Vector
) -> Vector:
    return target.from_jacks(skew_jacks(parameters, source.to_jacks(vector), other.to_jacks(by)))


def _equals_in_algebra(element: Element, other: Element) -> bool:
    try:
        other = element.parent()._adopt(other)
    except PoleError:
        return False
    return element == other if other.parent() is element.parent() else are_equal(element, other)


class SymmetricPolynomial(ElementMethods, BorrowedMethods, IndexedFreeModuleElement):
    r"""
    An element of a basis of ``MOPS``. Calling it gives the plethysm.

    EXAMPLES::

        sage: from sage_mops import MOPS
        sage: A = MOPS(QQ, alpha=2)
        sage: f = A.J()[2] * A.J()[1]
        sage: f, f.coefficient([3]), f / A.J()[1], A.p()[2](A.p()[3])
        (4/5*J[2, 1] + 1/5*J[3], 1/5, J[2], p[6])
    """

    __array_ufunc__ = None  # NumPy numbers on the left then defer to Sage's arithmetic.
    _same_scalars = staticmethod(_same)
    _by_parts: dict[tuple[Scalar, ...], Scalar] | None = None

    def __init__(self, basis: Parent, terms: dict[Partition, Scalar]) -> None:
        # Every constructor that Sage provides ends here, and most of them check nothing.
        IndexedFreeModuleElement.__init__(self, basis, basis._checked_terms(terms))

    @classmethod
    def _trusted(cls, basis: Parent, terms: dict[Partition, Scalar]) -> "SymmetricPolynomial":
        element = cls.__new__(cls)
        IndexedFreeModuleElement.__init__(element, basis, terms)
        return element

    def __reduce__(self) -> Recipe:
        return recipe("element", self.parent(), self._vector())

    def _vector(self) -> dict[Shape, Scalar]:
        return {
            tuple(map(int, parts_of(index))): value for index, value in self.monomial_coefficients(copy=False).items()
        }

    def __getitem__(self, kappa: object) -> Scalar:
        if not isinstance(kappa, Partition):
            kappa = shared_partition(read_shape(kappa, "kappa"))
        table = self._by_parts
        return self._look_up(kappa) if table is None else table.get(tuple(parts_of(kappa)), self._zero)

    def _look_up(self, index: Partition) -> Scalar:
        """A short element also gets a table with quicker keys, for the lookups that follow."""
        terms = self.monomial_coefficients(copy=False)
        self._zero = self.base_ring().zero()
        if len(terms) <= MOST_TERMS_BY_PARTS:
            self._by_parts = {tuple(parts_of(key)): value for key, value in terms.items()}
        return terms.get(index, self._zero)

    def __copy__(self) -> Element:
        """Elements never change. Sage 9.5 would make a copy without coefficients."""
        return self

    def _richcmp_(self, other: Element, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return IndexedFreeModuleElement._richcmp_(self, other, op)
        return (self == other) == (op == op_EQ)

    def __eq__(self, other: Element) -> bool:
        mine, theirs = self.parent(), parent(other)
        if mine is theirs:
            left, right = self.monomial_coefficients(copy=False), other.monomial_coefficients(copy=False)
            return left.keys() == right.keys() and all(self._same_scalars(c, right[k]) for k, c in left.items())
        # Sage would rewrite one side in the basis of the other, which at a singular parameter may not hold it.
        if mine._may_be_singular and mine._prevails_over(theirs, True):
            return _equals_in_algebra(self, other)
        if isinstance(other, SymmetricPolynomial) and theirs._may_be_singular:
            if theirs._prevails_over(mine, False):
                return _equals_in_algebra(other, self)
            if mine.has_coerce_map_from(theirs):
                return _equals_in_algebra(self, other)
        return IndexedFreeModuleElement.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        equal = self.__eq__(other)
        return not equal if isinstance(equal, bool) else IndexedFreeModuleElement.__ne__(self, other)

    __hash__ = IndexedFreeModuleElement.__hash__

    def _acted_upon_(self, scalar: Scalar, self_on_left: bool = False) -> Element:
        # Sage would multiply the coefficients by any object that is not one of its elements.
        ring, field = parent(scalar), self.base_ring()
        if ring is not field:
            if isinstance(scalar, Element) and not embeds(ring, field) and not is_floating(scalar):
                return None
            try:
                scalar = in_field(field, scalar, "a scalar")
            except TypeError:
                return None
        return self._scaled(scalar, self_on_left)

    def _scaled(self, scalar: Scalar, self_on_left: bool) -> Element:
        return IndexedFreeModuleElement._acted_upon_(self, scalar, self_on_left)

    def __truediv__(self, divisor: object) -> Element:
        if isinstance(divisor, SymmetricPolynomial) or _symmetric_functions.is_sage_basis(parent(divisor)):
            element: Element = divisor
            if element.degree():
                return exact_quotient(*self._in_one_algebra(element))
            divisor = element.counit()
        return self * ~in_field(self.base_ring(), divisor, "the divisor")

    __floordiv__ = __truediv__

    def _in_one_algebra(self, other: Element) -> tuple[Element, Element]:
        """As in a product, the wider ring and the fewer variables prevail."""
        mine, theirs = self.parent(), other.parent()
        if not mine.has_coerce_map_from(theirs) and theirs.has_coerce_map_from(mine):
            return theirs._adopt(self), other
        return self, mine._adopt(other)

    def __invert__(self) -> Element:
        return self.parent().one() / self

    def __pow__(self, exponent: object, modulus: None = None) -> Element:
        if list(self._vector()) == [()]:
            return self.parent()(self[[]] ** ZZ(read_exact(exponent, "the exponent")))
        power = read_integer(exponent, "the exponent")
        self.parent()._check_power(self, power)
        try:
            return generic_power(self, power)
        except PoleError:
            # The basis may hold this power though not a smaller one.
            return self.parent()(in_monomials(self) ** power)

    def coefficient(self, kappa: object) -> Scalar:
        r"""
        Return the coefficient of the basis element ``kappa``.

        INPUT:

        - ``kappa`` -- a partition

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.m()(A.J()[3, 1]).coefficient([2, 2])
            4*alpha + 4
        """
        return self[kappa]

    def evaluate(self, point: object) -> Scalar:
        r"""
        Return the value at a point, or at the eigenvalues of a square matrix.

        The result is exact unless an entry is a floating-point number. A symbolic `n` becomes the number
        of coordinates, and an integer `n` must equal it.

        INPUT:

        - ``point`` -- a list of coordinates, or a square matrix

        OUTPUT: an element of a ring that holds the coefficients and the entries

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: J = MOPS().J()
            sage: J[2, 1].evaluate([1, 2, 3])
            48*alpha + 132
            sage: J[1, 1].evaluate(matrix([[1, 2], [3, 4]]))
            -4
            sage: MOPS(QQ, alpha=3).C()[3, 2].evaluate([2.5, -1.0, 7.25])  # rel tol 1e-13
            22109.4893973214
        """
        return _points.evaluate(self, point)

    def evaluate_batch(self, points: object) -> NDArray:
        r"""
        Return a NumPy array of the floating-point values at the rows of ``points``.

        INPUT:

        - ``points`` -- an array or a list, with a row for each point

        OUTPUT: an array with an entry for each row

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: H = MOPS(QQ, alpha=2, n=2).hermite()
            sage: H[1, 1].evaluate_batch([[1, 2], [0, 0.5]]).tolist()  # rel tol 1e-13
            [3.3333333333333335, 0.6666666666666666]
        """
        return _points.evaluate_batch(self, points)

    def expand(self, n: object = None, alphabet: object = "x") -> Scalar:
        r"""
        Return this element as a polynomial in ``n`` variables.

        INPUT:

        - ``n`` -- the number of variables; needed unless the algebra's `n` is an integer
        - ``alphabet`` -- the variables' names, or their common prefix

        OUTPUT: an element of a polynomial ring over the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().J()[2].expand(2)
            (alpha + 1)*x0^2 + 2*x0*x1 + (alpha + 1)*x1^2
            sage: MOPS(QQ, alpha=2, n=2).hermite()[1, 1].expand(alphabet='x, y')
            4/3*x*y + 2/3
        """
        return _polynomials.expand(self, n, alphabet)

    def specialize(self, **values: object) -> Element:
        r"""
        Substitute values for generators of the base ring, in the coefficients and the basis alike.

        The result lies in the same kind of basis of the algebra with the new parameters, over the same
        ring. ``alpha``, ``beta`` and ``n`` also name the algebra's parameters when those are generators
        with other names, and ``n`` may replace infinity. At a singular parameter the result is the limit
        of the polynomial; see :ref:`special-values`.

        INPUT:

        - ``values`` -- the new value of each generator, by its name

        OUTPUT: an element of the algebra with the new parameters

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.C()(A.hermite()[2]).specialize(beta=1, n=3)
            -5*C[] + C[2]
            sage: A.m()(A.P()[2]).specialize(alpha=-1)
            Traceback (most recent call last):
            ...
            PoleError: (2/(alpha+1))*m[1, 1] + m[2] has a pole at alpha = -1
        """
        for name, exponent in self.parent()._exponents.items():
            if name in values and not any(name in used_names(c) for c in (exponent, *self.coefficients())):
                raise ValueError(f"cannot specialize {name}: it is {exponent} here, not a generator")
        return _specialization.specialize(self, values)

    specialise = specialize

    def subs(self, in_dict: dict | None = None, **values: object) -> Element:
        r"""
        Do the same as :meth:`specialize`, with the arguments of Sage's ``subs``.

        INPUT:

        - ``in_dict`` -- a dictionary from generators to their values
        - ``values`` -- further values, by name

        OUTPUT: an element of the algebra with the new parameters

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: (A.alpha() * A.C()[1]).subs({A.alpha(): 2})
            2*C[1]
        """
        return self.specialize(**{str(variable): value for variable, value in (in_dict or {}).items()}, **values)

    substitute = subs

    def degree(self) -> Integer:
        r"""
        Return the highest degree of a term; 0 for zero, as for Sage's symmetric functions.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: C = MOPS().C()
            sage: (C[2, 1] + C[1]).degree()
            3
        """
        return self._degree()

    def _degree(self) -> Integer:
        return ZZ(top_degree(self))

    def factored(self) -> FactoredForm:
        r"""
        Return a form of this element that prints its coefficients factored, in text and in LaTeX.

        OUTPUT: an object that is only for printing

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: f = A.m()(A.J()[3]).factored(); f
            6*m[1, 1, 1] + 3*(alpha + 1)*m[2, 1] + (alpha + 1)*(2*alpha + 1)*m[3]
            sage: latex(A.m()(A.P()[2]).factored())
            \frac{2}{\alpha + 1} m_{1,1} + m_{2}
        """
        return FactoredForm(self)

    def scalar(self, other: object) -> Scalar:
        r"""
        Return the Jack scalar product, `\langle p_\lambda, p_\mu \rangle = \delta \alpha^{\ell} z_\lambda`.

        This is :meth:`.scalar_jack`. Sage's ``scalar`` is Hall's product, which here is :meth:`.scalar_hall`.

        With an integer `n` it is the product in which the Jack polynomials stay orthogonal and keep their
        norms, which differs from the formula above in degrees over `n`.

        INPUT:

        - ``other`` -- an element of ours or of Sage's

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: J = MOPS().J()
            sage: J[2].scalar(J[2]), J[2].scalar(J[1, 1])
            (2*alpha^3 + 2*alpha^2, 0)
        """
        basis = self.parent()
        return basis._scalar(self, other if parent(other) is basis else basis._adopt(other))

    def skew_by(self, other: object) -> Element:
        r"""
        Apply the adjoint, for :meth:`scalar`, of multiplication by ``other``.

        That is the Jack product. Sage's ``skew_by`` uses Hall's, and here is :meth:`.skew_by_hall`.

        INPUT:

        - ``other`` -- an element of ours or of Sage's

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: p = MOPS().p()
            sage: p[3, 2].skew_by(p[2])
            2*alpha*p[3]
        """
        basis, what = self.parent(), "{} skewed by {}"
        factor = basis._adopt(other)

        def skewed(element: Element, by: Element, target: Parent) -> Element:
            inputs = (element.parent(), element._vector(), by.parent(), by._vector())
            return compute_in(target, _skew, *inputs, what=lambda: what.format(quoted(element), quoted(by)))

        check_polynomials(self, factor)
        if basis._algebra._degenerate and basis._has_singular_scalar_product(top_degree(self)):
            unambiguous(partial(skewed, target=basis._algebra.m()), self, factor, place=basis, what=what)
        return skewed(self, factor, basis)

    def to_symmetric_function(self, basis: Parent = None) -> Element:
        r"""
        Return this element in a basis of Sage's ``SymmetricFunctions``; ``basis(element)`` does the same.

        With an integer `n` the result is one of the symmetric functions that restrict to this element.

        INPUT:

        - ``basis`` -- the target (default: the monomials over the same ring)

        OUTPUT: an element of ``basis``

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: C = MOPS(QQ, alpha=2).C()
            sage: C[2].to_symmetric_function()
            2/3*m[1, 1] + m[2]
            sage: SymmetricFunctions(QQ).zonal()(C[1, 1])
            4/3*Z[1, 1]
        """
        return _symmetric_functions.to_sage(self, basis)
