"""The Jack polynomials in their four normalisations, and their duals for Hall's product."""

from math import prod

from sage.combinat.partition import Partition
from sage.structure.element import Element
from sage.structure.parent import Parent

from sage_mops._interop import Recipe, Scalar, read_shape, recipe
from sage_mops._support import Shape, cached, conjugate
from sage_mops.algebra._basis import Basis
from sage_mops.algebra._limits import compute_in, top_degree
from sage_mops.algebra._morphisms import DifferentialOperator
from sage_mops.algebra._remembered import is_plain_multiplier
from sage_mops.exact import (
    ExactBasis,
    HallDuals,
    JackParameters,
    Jacks,
    Vector,
    laplace_beltrami_eigenvalue,
    skew_jacks,
)

MOST_REMEMBERED_NORMS = 4096


class JackFamily(Basis):
    """What Sage's Jack bases have besides the methods of every basis."""

    @property
    def t(self) -> Scalar:
        return self._algebra.alpha()

    def jack_family(self) -> Parent:
        r"""
        Return the algebra, which has the bases ``P``, ``Q``, ``J`` and ``Qp`` as Sage's family does.

        OUTPUT: a :class:`~sage_mops.MOPS`

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().P().jack_family().J()[2]
            J[2]
        """
        return self._algebra

    def c1(self, part: object) -> Scalar:
        r"""
        Return the product of the lower hooks, which is `J/P`.

        INPUT:

        - ``part`` -- a partition

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().P().c1([2, 1])
            alpha + 2
        """
        return self._algebra.lower_hook_product(part)

    def c2(self, part: object) -> Scalar:
        r"""
        Return the product of the upper hooks, which is `J/Q`.

        INPUT:

        - ``part`` -- a partition

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().P().c2([2, 1])
            2*alpha^3 + alpha^2
        """
        return self._algebra.upper_hook_product(part)

    def scalar_jack_basis(self, part1: object, part2: object = None) -> Scalar:
        r"""
        Return the Jack scalar product of two basis elements, or of one with itself.

        INPUT:

        - ``part1`` -- a partition
        - ``part2`` -- a partition (default: ``part1``)

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().P().scalar_jack_basis([2])
            2*alpha^2/(alpha + 1)
        """
        return self[part1].scalar(self[part1 if part2 is None else part2])


class JackBasis(JackFamily):
    r"""
    The Jack polynomials, from ``MOPS.C``, ``MOPS.J``, ``MOPS.P`` or ``MOPS.Q``.

    Index the basis by a partition or a skew shape, and call it to rewrite an element in it. As in Sage, the
    attribute ``t`` is the Jack parameter.

    EXAMPLES::

        sage: from sage_mops import MOPS
        sage: A = MOPS(QQ, alpha=2)
        sage: J = A.J()
        sage: J[1] * J[1], J(A.p()[2]), J[[2, 1], [1]]
        (2/3*J[1, 1] + 1/3*J[2], -1/3*J[1, 1] + 1/3*J[2], 10/3*J[1, 1] + 8/3*J[2])
    """

    def __init__(self, algebra: Parent, normalization: str) -> None:
        self._is_monic = normalization == "P"
        super().__init__(algebra, normalization, f"Jack {normalization}", normalization)

    def _is_finite(self, shape: Shape) -> bool:
        return self._method == "J" or super()._is_finite(shape)

    def _exact(self, parameters: JackParameters) -> Jacks:
        return Jacks(parameters, self._method)

    def _skew(self, outer: Shape, inner: Shape) -> Element:
        return self.skew(outer, inner)

    def _hall_dual(self) -> Parent:
        return HallDualBasis(self._algebra, self._method)

    def _jack_dual(self, element: Element, other: Parent) -> Element:
        if self._method == "C":
            if self._is_singular(top_degree(element)):
                return other.C()(super()._jack_dual(element, other))
            return other.C()(self._algebra.J()(element).omega_jack())
        vector = {conjugate(shape): value for shape, value in element._vector().items()}
        if self._method == "J":
            return other.J()._from_shapes({s: value * self.t ** sum(s) for s, value in vector.items()})
        return (other.Q() if self._method == "P" else other.P())._from_shapes(vector)

    def _scalar(self, left: Element, right: Element) -> Scalar:
        """Jack polynomials are orthogonal, so only the common indices count. One of them needs just its norm."""
        other = right.parent()
        if not isinstance(other, JackBasis) or self._may_be_singular:
            return super()._scalar(left, right)
        mine, theirs = left.monomial_coefficients(copy=False), right.monomial_coefficients(copy=False)
        shorter, longer = (mine, theirs) if len(mine) < len(theirs) else (theirs, mine)
        common = [index for index in shorter if index in longer]
        if not common:
            return self.base_ring().zero()
        multipliers = [c for c in (mine[common[0]], theirs[common[0]]) if not c.is_one()]
        if len(common) > 1 or not all(map(is_plain_multiplier, multipliers)):
            return super()._scalar(
                self._from_terms({index: mine[index] for index in common}),
                other._from_terms({index: theirs[index] for index in common}),
            )
        return prod(multipliers, start=_norm(self, other, common[0]))

    def operator(self) -> DifferentialOperator:
        r"""
        Return the Laplace-Beltrami operator `D^*`, whose eigenfunctions these are.

        OUTPUT: an endomorphism of the basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: J = MOPS(QQ, alpha=2, n=3).J()
            sage: J.operator()(J[2, 1])
            7*J[2, 1]
        """
        return self.differential_operator("D*")

    def eigenvalue(self, kappa: object) -> Scalar:
        r"""
        Return the eigenvalue `\rho_\kappa + 2k(n - 1)/\alpha` of :meth:`operator`.

        INPUT:

        - ``kappa`` -- a partition of `k`

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().J().eigenvalue([2])
            (2*alpha + 4*n - 4)/alpha
        """
        return self._algebra._with_n("the eigenvalue")._of_shape("the eigenvalue", laplace_beltrami_eigenvalue, kappa)

    def skew(self, kappa: object, mu: object) -> Element:
        r"""
        Return the skew Jack polynomial of shape ``kappa/mu``.

        For `J` it is Stanley's, with `\langle J_{\kappa/\mu}, f \rangle = \langle J_\kappa, J_\mu f \rangle`.
        For `P`, `Q` and `C` it is defined by `P_\kappa(x, y) = \sum_\mu P_{\kappa/\mu}(x) P_\mu(y)`, as in
        Macdonald's book. With an integer `n`, ``kappa`` may have more than `n` parts. Indexing the basis by a
        skew shape does the same.

        INPUT:

        - ``kappa``, ``mu`` -- partitions

        OUTPUT: an element of this basis

        REFERENCES: [Sta1989]_; [Mac1995]_, Section VI.10.

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS(QQ, alpha=1).P().skew([2, 1], [1])
            P[1, 1] + P[2]
            sage: MOPS().J().skew([2], [1])
            2*alpha*J[1]
        """
        outer, inner = read_shape(kappa, "kappa"), read_shape(mu, "mu")

        def job(parameters: JackParameters, target: ExactBasis, basis: Jacks) -> Vector:
            by = basis.over_j(inner)
            if self._method != "J":
                by = parameters.field.one / (by * parameters.jack_norm(inner))
            skewed = skew_jacks(parameters, {outer: basis.over_j(outer)}, {inner: by})
            return target.from_jacks({shape: value for shape, value in skewed.items() if parameters.fits(shape)})

        name = f"{self._method}{list(outer)}/{list(inner)}"
        return compute_in(self, job, self, what=lambda: name)


@cached(MOST_REMEMBERED_NORMS)
def _norm(first: JackBasis, second: JackBasis, index: Partition) -> Scalar:
    return Basis._scalar(first, first[index], second[index])


class HallDualBasis(JackFamily):
    r"""
    The dual of a Jack basis for Hall's scalar product, from ``MOPS.Qp`` or from ``dual_basis``.

    EXAMPLES::

        sage: from sage_mops import MOPS
        sage: A = MOPS(QQ, alpha=2)
        sage: A.m()(A.Qp()[2]), A.Qp()[2].scalar_hall(A.P()[2])
        (m[1, 1] + m[2], 1)
    """

    _restricts = False

    def __init__(self, algebra: Parent, normalization: str) -> None:
        self._normalization = normalization
        name, prefix = (
            ("Jack Qp", "Qp") if normalization == "P" else (f"dual Jack {normalization}", f"d{normalization}")
        )
        super().__init__(algebra, prefix, name, prefix)

    def __reduce__(self) -> Recipe:
        return recipe("method", self._hall_dual(), "dual_basis")

    def _exact(self, parameters: JackParameters) -> HallDuals:
        return HallDuals(parameters, self._normalization)

    def _has_leading_monomial(self, shape: Shape) -> bool:
        return False

    def _in_algebra(self, algebra: Parent, *exponents: Scalar) -> Basis:
        return JackBasis(algebra, self._normalization).dual_basis()

    def _hall_dual(self) -> Parent:
        return JackBasis(self._algebra, self._normalization)
