"""What all bases share: indexing, coercions and products."""

from collections.abc import Iterable
from operator import add, mul, sub

from sage.categories.action import Action
from sage.categories.algebras import Algebras
from sage.categories.morphism import Morphism
from sage.combinat.free_module import CombinatorialFreeModule
from sage.combinat.partition import Partition
from sage.combinat.sf.sfa import SymmetricFunctionAlgebra_generic
from sage.combinat.skew_partition import SkewPartition
from sage.rings.integer import Integer
from sage.structure.element import parent
from sage.structure.parent import Parent

from sage_mops._interop import (
    ALL_PARTITIONS,
    Recipe,
    Ring,
    Scalar,
    allow_conversions,
    as_partition,
    as_polynomial,
    embeds,
    in_field,
    is_foreign_number_type,
    is_polynomial_ring,
    is_symbolic_ring,
    is_tower,
    quoted,
    read_shape,
    recipe,
    register_saved_form,
    variable_names,
)
from sage_mops._support import PoleError, Shape
from sage_mops.algebra._across_bases import AcrossBases
from sage_mops.algebra._basis_methods import BasisMethods
from sage_mops.algebra._computation import compute
from sage_mops.algebra._dependent_element import DependentElement, DependentTowerElement
from sage_mops.algebra._element import SymmetricPolynomial
from sage_mops.algebra._indices import (
    PartitionsWithFewParts,
    is_index,
    is_skew_shape,
    known_partition,
    read_skew_shape,
    shared_partition,
)
from sage_mops.algebra._limits import check_polynomials, converted, in_monomials, kept, top_degree, unambiguous
from sage_mops.algebra._morphisms import Coercion, DifferentialOperator, ForeignScaling
from sage_mops.algebra._polynomials import monomial_coefficients
from sage_mops.algebra._remembered import remembered
from sage_mops.algebra._ring_facts import RingFacts
from sage_mops.algebra._specialization import is_same_scalar
from sage_mops.algebra._symmetric_functions import from_sage, is_sage_basis, to_sage
from sage_mops.algebra._tower_element import TowerElement, combined
from sage_mops.exact import (
    NAMED_OPERATORS,
    SMALL_DEGREE,
    ExactBasis,
    JackParameters,
    Vector,
    check_dominated,
    scalar_product,
)

# Larger results are seldom made in a loop, and storing their partitions would slow them by a fifth.
MOST_TERMS_SHARED = 1300


def _print_order(index: Partition) -> tuple[int, list[int]]:
    return sum(index), list(index)


def _change_of_basis(_: JackParameters, target: ExactBasis, source: ExactBasis, vector: Vector) -> Vector:
    return target.take(source, vector)


def _product(_: JackParameters, basis: ExactBasis, first: Vector, second: Vector) -> Vector:
    return basis.multiply(first, second)


class Basis(BasisMethods, RingFacts, CombinatorialFreeModule):
    """A basis of ``MOPS``. Index it by a partition, and call it to rewrite an element in it."""

    # Subclasses give ``_exact``, which makes their counterpart in the exact layer.
    Element: type[SymmetricPolynomial] = SymmetricPolynomial
    _homogeneous = True
    _depends_on_alpha = True
    # Whether an index keeps its meaning when the variables become finitely many.
    _restricts = True
    # Whether the leading monomial of each element has the coefficient 1.
    _is_monic = False

    def __init__(self, algebra: Parent, method: str, name: str, prefix: str, **exponents: Scalar) -> None:
        self._algebra = algebra
        self._rows = algebra._rows
        self._method = method
        self._basis_name = name
        self._exponents = exponents
        # Whether some elements may have poles or be dependent, and whether each keeps its leading monomial.
        self._may_be_singular = algebra._degenerate and self._depends_on_alpha
        self._is_triangular = self._is_monic or not self._may_be_singular
        if not self._is_triangular:
            self.Element = DependentTowerElement if is_tower(algebra.base_ring()) else DependentElement
        elif is_tower(algebra.base_ring()):
            self.Element = TowerElement
        algebras = Algebras(algebra.base_ring()).Commutative().WithBasis()
        CombinatorialFreeModule.__init__(
            self,
            algebra.base_ring(),
            ALL_PARTITIONS if algebra._rows is None else PartitionsWithFewParts(algebra._rows),
            category=algebra.Realizations() & (algebras.Graded() if self._homogeneous else algebras.Filtered()),
            prefix=prefix,
            latex_prefix=prefix if len(prefix) == 1 else rf"\mathrm{{{prefix}}}",
            bracket=False,
            sorting_key=_print_order,
        )

    def __reduce__(self) -> Recipe:
        return recipe("method", self._algebra, self._method, *self._exponents.values())

    def _repr_(self) -> str:
        exponents = ", ".join(f"{name} = {value}" for name, value in self._exponents.items() if name != str(value))
        return f"{self._algebra} in the {self._basis_name} basis" + (f" with {exponents}" if exponents else "")

    def _latex_term(self, index: Partition) -> str:
        return f"{self.print_options()['latex_prefix']}_{{{','.join(map(str, index))}}}" if index else "1"

    def _in_algebra(self, algebra: Parent, *exponents: Scalar) -> "Basis":
        """Return the same kind of basis in another algebra."""
        return getattr(algebra, self._method)(*(exponents or self._exponents.values()))

    def _is_singular(self, degree: int) -> bool:
        """Tell whether the elements up to this degree may fail to be a basis."""
        return self._may_be_singular and self._algebra._is_singular(degree)

    def _is_finite(self, shape: Shape) -> bool:
        """Tell whether an element is known to have no pole, without expanding it."""
        return not self._depends_on_alpha or not self._algebra._has_zero_hook(shape)

    def _has_leading_monomial(self, shape: Shape) -> bool:
        """Tell whether an element is known to hold the monomial of its index, and no larger one."""
        return not self._algebra._has_zero_hook(shape)

    def _from_terms(self, terms: dict[Partition, Scalar]) -> SymmetricPolynomial:
        return self.element_class._trusted(self, terms)

    def _from_shapes(self, vector: dict[Shape, Scalar]) -> SymmetricPolynomial:
        """Return the element with these nonzero coefficients, all of whose shapes fit."""
        index = shared_partition if len(vector) <= MOST_TERMS_SHARED else as_partition
        return self._from_terms({index(shape): c for shape, c in vector.items()})

    def _from_any_shapes(self, vector: dict[Shape, Scalar]) -> SymmetricPolynomial:
        return self._from_shapes(self._fitted({shape: value for shape, value in vector.items() if value}))

    def _fitted(self, vector: dict[Shape, Scalar]) -> dict[Shape, Scalar]:
        """Return the same element without the shapes that have more than n parts."""
        rows = self._algebra._rows
        return {shape: value for shape, value in vector.items() if rows is None or len(shape) <= rows}

    def _checked_terms(self, terms: dict[Partition, Scalar]) -> dict[Partition, Scalar]:
        """Return the terms of the element that ``terms`` stands for, whoever put them together."""
        field, rows = self.base_ring(), self._algebra._rows
        if all(parent(value) is field and value and is_index(index, rows) for index, value in terms.items()):
            return terms
        vector: dict[Shape, Scalar] = {}
        for index, value in terms.items():
            shape, scalar = read_shape(index), in_field(field, value, "a coefficient")
            vector[shape] = vector[shape] + scalar if shape in vector else scalar
        return self._from_any_shapes(vector).monomial_coefficients(copy=False)

    def _monomial(self, index: object) -> SymmetricPolynomial:
        known = known_partition(index, self._rows)
        if known is not None:
            return self._from_terms({known: self.base_ring().one()})
        if is_skew_shape(index):
            return self._skew(*read_skew_shape(index))
        return self._from_any_shapes({read_shape(index): self.base_ring().one()})

    def _skew(self, outer: Shape, inner: Shape) -> SymmetricPolynomial:
        raise ValueError(f"the {self._basis_name} basis has no skew shapes: use a Jack basis, or skew_schur")

    def _jack_dual(self, element: SymmetricPolynomial, other: Parent) -> SymmetricPolynomial:
        """Return the image of an element under the Jack duality, in the algebra ``other`` with 1/alpha."""
        factor = -self._algebra.alpha()
        power_sums = self._algebra.p()(element)._vector()
        image = other.p()._from_shapes({s: (-1) ** sum(s) * factor ** len(s) * c for s, c in power_sums.items()})
        return image if self._depends_on_alpha else self._in_algebra(other)(image)

    def __getitem__(self, index: object) -> SymmetricPolynomial:
        return self._monomial(index)

    def _element_constructor_(self, value: object) -> SymmetricPolynomial:
        if isinstance(value, (list, tuple, Partition, SkewPartition)):
            return self._monomial(value)
        if isinstance(value, SymmetricPolynomial):
            return self._take(value)
        if is_sage_basis(parent(value)):
            return from_sage(self, value)
        if _has_other_variables(value, self.base_ring()):
            return self.from_polynomial(value)
        return self.term((), value)

    def _is_restriction_of(self, other: Parent) -> bool:
        """Tell whether the elements of another algebra are functions of this one's variables."""
        return not other._finite or self._algebra._finite and is_same_scalar(other.n(), self._algebra.n())

    def _coerce_map_from_(self, source: Parent) -> Morphism | bool | None:
        if is_foreign_number_type(source):
            return True
        if not isinstance(source, Basis) and not is_sage_basis(source):
            return None
        if not embeds(source.base_ring(), self.base_ring()):
            return None
        if isinstance(source, Basis) and not self._is_restriction_of(source._algebra):
            return None
        return Coercion(source, self)

    def _get_action_(self, other: Parent | type, operation: object, self_on_left: bool) -> Action | None:
        if operation is mul and (is_symbolic_ring(other) or is_foreign_number_type(other)):
            return ForeignScaling(other, self, not self_on_left)
        if self._may_be_singular and operation in (add, sub, mul) and self._prevails_over(other, self_on_left):
            return AcrossBases(other, self, not self_on_left, operation)
        return None

    def _prevails_over(self, other: Parent, self_on_left: bool) -> bool:
        """Tell whether ``other`` is another basis, whose elements Sage would bring here to combine them with ours."""
        if other is self or not isinstance(other, Basis) and not is_sage_basis(other):
            return False
        return self.has_coerce_map_from(other) and (self_on_left or not other.has_coerce_map_from(self))

    def _take(self, element: SymmetricPolynomial) -> SymmetricPolynomial:
        """Rewrite in this basis an element of any basis with the same n, or a symmetric function."""
        if not isinstance(element, SymmetricPolynomial):
            return from_sage(self, element)
        element = self._adopt(element)
        return element if element.parent() is self else remembered(self._rewrite, self, element)

    def _rewrite(self, element: SymmetricPolynomial) -> SymmetricPolynomial:
        def what() -> str:
            return f"{quoted(element)} in the {self.prefix()} basis"

        if self._may_be_singular:
            return converted(self, element, _change_of_basis, what)
        vector = compute(self._algebra, _change_of_basis, self, element.parent(), element._vector(), what=what)
        return self._from_shapes(vector)

    def _adopt(self, value: object) -> SymmetricPolynomial:
        """Return ``value`` in this algebra, in its own kind of basis where it has one."""
        if is_sage_basis(parent(value)):
            return from_sage(self, value, keep_kind=True)
        if not isinstance(value, SymmetricPolynomial):
            return self._algebra.m()(value)
        source, field = value.parent(), self.base_ring()
        if source._algebra is self._algebra:
            return value
        if not self._is_restriction_of(source._algebra):
            raise TypeError(
                f"cannot convert from {source} to {self}: n differs; for a symbolic n, the element's specialize "
                "method sets it"
            )
        if source._depends_on_alpha and not is_same_scalar(source._algebra.alpha(), self._algebra.alpha()):
            value = source._algebra.m()(value)
        elif not source._restricts and self._rows is not None:
            value = source._algebra.p()(value)
        basis = value.parent()._in_algebra(self._algebra)
        if source._rows == self._rows and source.base_ring() is field:
            # Building the partitions again would cost more than many a conversion.
            return basis._from_terms(value.monomial_coefficients())
        return basis._from_any_shapes({s: in_field(field, c, "a coefficient") for s, c in value._vector().items()})

    def _scalar(self, left: SymmetricPolynomial, right: SymmetricPolynomial) -> Scalar:
        what = "the scalar product of {} and {}"

        def value(first: SymmetricPolynomial, second: SymmetricPolynomial) -> Scalar:
            inputs = (first.parent(), first._vector(), second.parent(), second._vector())
            return compute(
                self._algebra,
                lambda _, *exact: scalar_product(*exact),
                *inputs,
                what=lambda: what.format(quoted(first), quoted(second)),
            )

        if self._algebra._degenerate and self._has_singular_scalar_product(top_degree(left, right)):
            return unambiguous(value, left, right, place=self, what=what)
        limit = value(left, right)
        check_polynomials(left, right)
        return limit

    def _has_singular_scalar_product(self, degree: int) -> bool:
        """Up to the degree n it is a polynomial in alpha. Beyond that it is known only by the norms of the J."""
        return self._rows is not None and degree > self._rows and self._algebra._is_singular(degree)

    def _check_power(self, element: SymmetricPolynomial, exponent: int) -> None:
        """Refuse a power that cannot fit, before the smaller powers on the way to it are computed."""
        length, rows = max(map(len, element._vector()), default=0), self._algebra._rows
        if length and exponent > SMALL_DEGREE:
            # The copies of the longest shape can be stacked in as many ways as the exponent has partitions.
            stacks = exponent if rows is None else min(exponent, rows // length)
            check_dominated([exponent], stacks, f"{quoted(element)} to the power {exponent}")

    def _an_element_(self) -> SymmetricPolynomial:
        return 2 * self.one() + 2 * self[1] + 3 * self[2]

    def some_elements(self) -> list[SymmetricPolynomial]:
        r"""
        Return a few elements, for ``TestSuite``.

        OUTPUT: a list

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().J().some_elements()
            [2*J[] + 2*J[1] + 3*J[2], J[1, 1]]
        """
        return [self.an_element(), self[1, 1]]

    def term(self, index: object, coeff: object = None) -> SymmetricPolynomial:
        r"""
        Return ``coeff`` times the basis element ``index``.

        INPUT:

        - ``index`` -- a partition
        - ``coeff`` -- a scalar (default: 1)

        OUTPUT: an element of this basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().J().term([2, 1], 0.5)
            1/2*J[2, 1]
        """
        scalar = in_field(self.base_ring(), 1 if coeff is None else coeff, "the coefficient")
        return self._from_any_shapes({read_shape(index): scalar})

    def sum_of_terms(self, terms: Iterable[tuple[object, object]], distinct: bool = False) -> SymmetricPolynomial:
        r"""
        Return the sum of the terms given as pairs of a partition and a coefficient.

        INPUT:

        - ``terms`` -- an iterable of such pairs
        - ``distinct`` -- whether no partition is repeated (default: ``False``)

        OUTPUT: an element of this basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS(n=2).J().sum_of_terms([([2], 3), ([1, 1, 1], 5)])
            3*J[2]
        """
        return self.sum(self.term(index, coefficient) for index, coefficient in terms)

    def sum(self, iter_of_elements: Iterable[object]) -> SymmetricPolynomial:
        r"""
        Return the sum of some elements.

        INPUT:

        - ``iter_of_elements`` -- an iterable of elements

        OUTPUT: an element of this basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.C().sum([A.C()[2], A.m()[1]])
            C[1] + C[2]
        """
        # Sage's own method adds coefficients by index, whichever basis they belong to.
        if self._may_be_singular:
            return self.linear_combination((element, 1) for element in iter_of_elements)
        elements = map(self, iter_of_elements)
        if is_tower(self.base_ring()):
            return combined(self, ((element, self.base_ring().one()) for element in elements))
        return CombinatorialFreeModule.sum(self, elements)

    def linear_combination(
        self, iter_of_elements_coeff: Iterable[tuple[object, object]], factor_on_left: bool = True
    ) -> SymmetricPolynomial:
        r"""
        Return the sum of each element times its coefficient.

        INPUT:

        - ``iter_of_elements_coeff`` -- pairs of an element and a scalar
        - ``factor_on_left`` -- ignored, since scalars commute

        OUTPUT: an element of this basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.C().linear_combination([(A.C()[2], 0.5), (A.m()[1], 3)])
            3*C[1] + 1/2*C[2]
        """
        if not self._may_be_singular:
            return self._combination(iter_of_elements_coeff)
        pairs = list(iter_of_elements_coeff)
        try:
            return self._combination(pairs)
        except PoleError:
            # The sum may lie in the span of this basis though its terms do not.
            return self(self._algebra.m()._combination(pairs))

    def _combination(self, terms: Iterable[tuple[object, object]]) -> SymmetricPolynomial:
        field = self.base_ring()
        pairs = ((self(element), in_field(field, c, "a coefficient")) for element, c in terms)
        if is_tower(field):
            return combined(self, pairs)
        return CombinatorialFreeModule.linear_combination(self, pairs)

    def one_basis(self) -> Partition:
        r"""
        Return the index of 1.

        OUTPUT: the empty partition

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().hermite().one_basis()
            []
        """
        return as_partition(())

    def degree_on_basis(self, index: Partition) -> Integer:
        r"""
        Return the degree of a basis element.

        INPUT:

        - ``index`` -- a partition

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().hermite().degree_on_basis([3, 1])
            4
        """
        return Integer(sum(index))

    def product(self, left: SymmetricPolynomial, right: SymmetricPolynomial) -> SymmetricPolynomial:
        r"""
        Return the product of two elements.

        INPUT:

        - ``left``, ``right`` -- elements of this basis

        OUTPUT: an element of this basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: H = MOPS().hermite()
            sage: H[1] * H[1]
            n*H[] + H[1, 1] + H[2]
        """
        return remembered(self._multiply, self, self(left), self(right))

    def _multiply(self, left: SymmetricPolynomial, right: SymmetricPolynomial) -> SymmetricPolynomial:
        def what() -> str:
            return f"the product of {quoted(left)} and {quoted(right)}"

        inputs = (self, left._vector(), right._vector())
        if not self._may_be_singular:
            return self._from_shapes(compute(self._algebra, _product, *inputs, what=what))
        for factor, other in (left, right), (right, left):
            if not top_degree(factor):
                return other * factor[()]
        check_polynomials(left, right)
        return kept(
            self,
            lambda: compute(self._algebra, _product, *inputs, what=what, with_zeros=True),
            lambda: in_monomials(left) * in_monomials(right),
            what,
        )

    def product_on_basis(self, left: SymmetricPolynomial, right: SymmetricPolynomial) -> SymmetricPolynomial:
        r"""
        Return the product of two basis elements.

        INPUT:

        - ``left``, ``right`` -- partitions

        OUTPUT: an element of this basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().P().product_on_basis([1], [1])
            (2*alpha/(alpha+1))*P[1, 1] + P[2]
        """
        return self.product(self[left], self[right])

    def from_polynomial(self, polynomial: object) -> SymmetricPolynomial:
        r"""
        Return the element with the same monomial coefficients as a symmetric polynomial.

        Variables that the base ring has count as scalars. An integer `n` must equal the number of the
        others.

        INPUT:

        - ``polynomial`` -- an element of a polynomial ring

        OUTPUT: an element of this basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: x, y = QQ['x, y'].gens()
            sage: MOPS(QQ, alpha=2, n=2).C().from_polynomial(x^2 + y^2)
            -1/2*C[1, 1] + C[2]
        """
        vector = monomial_coefficients(self._algebra, as_polynomial(polynomial))
        return self(self._algebra.m()._from_any_shapes(vector))

    def value_at_identity(self, kappa: object) -> Scalar:
        r"""
        Return the basis element ``kappa`` at `(1, \ldots, 1)`; `n` may be symbolic.

        INPUT:

        - ``kappa`` -- a partition

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().J().value_at_identity([2])
            alpha*n + n^2
        """
        element = self[read_shape(kappa, "kappa")]
        return compute(
            self._algebra._with_n("the value at the identity"),
            lambda _, basis, vector: basis.at_identity(vector),
            self,
            element._vector(),
            what=lambda: f"{element} at the identity",
        )

    def differential_operator(self, name: str) -> DifferentialOperator:
        r"""
        Return a differential operator as an endomorphism of this basis.

        INPUT:

        - ``name`` -- with `\partial_i = \partial/\partial x_i`, one of

          - ``'E'``: `\sum x_i \partial_i`
          - ``'epsilon'``: `\sum \partial_i`
          - ``'D*'``, ``'delta*'``, ``'delta**'``: for `r = 2, 1, 0` in turn,
            `\sum x_i^r \partial_i^2 + \frac{2}{\alpha} \sum_{i \ne j} \frac{x_i^r}{x_i - x_j} \partial_i`
          - ``'D'``: `D^* - \frac{2}{\alpha}(n - 1) E`, which does not depend on `n`

        OUTPUT: an endomorphism of the basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: p = MOPS().p()
            sage: p.differential_operator('epsilon')(p[3, 1])
            3*p[2, 1] + n*p[3]
        """
        if name not in NAMED_OPERATORS:
            raise ValueError(f"name must be one of {', '.join(map(repr, NAMED_OPERATORS))}, not {name!r}")
        if name not in ("D", "E"):
            self._algebra._with_n(f"the operator {name}")
        return DifferentialOperator(self, name)


def _has_other_variables(value: object, field: Ring) -> bool:
    ring = parent(as_polynomial(value))
    if not is_polynomial_ring(ring) or field.has_coerce_map_from(ring):
        return False
    return not set(ring.variable_names()) <= set(variable_names(field) or ())


allow_conversions(Basis, SymmetricFunctionAlgebra_generic, to_sage)
register_saved_form("element", Basis._from_shapes)
