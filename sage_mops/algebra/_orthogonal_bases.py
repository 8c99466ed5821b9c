"""The Hermite, Laguerre and Jacobi bases."""

from numpy.typing import NDArray
from sage.structure.element import Element
from sage.structure.parent import Parent

from sage_mops._interop import SagePartition, Scalar, quoted, rational_value, read_shape, used_names, variable_names
from sage_mops._support import Shape, cached
from sage_mops.algebra import _orthonormal
from sage_mops.algebra._basis import Basis
from sage_mops.algebra._computation import compute
from sage_mops.algebra._limits import check_polynomials, compute_in, top_degree, unambiguous
from sage_mops.algebra._morphisms import DifferentialOperator, Expectation
from sage_mops.exact import (
    Hermite,
    Jacobi,
    Laguerre,
    cheapest_product,
    hermite_by_limit,
    inverse_expectation,
    mixed_moment,
)
from sage_mops.numeric.laws.weights import HermiteWeight, JacobiWeight, LaguerreWeight

MOST_REMEMBERED_TESTS = 4096


class OrthogonalBasis(Basis):
    r"""Polynomials orthogonal for the probability measure `\propto \prod |x_i - x_j|^\beta \prod w(x_i)`."""

    _homogeneous = False

    def _has_singular_moments(self, degree: int) -> bool:
        """Tell whether the mean of a monomial up to this degree may have a pole. Each divides by alpha."""
        return bool(degree) and not self._algebra.alpha()

    def _multiply(self, left: Element, right: Element) -> Element:
        if self._may_be_singular and self._is_singular(top_degree(left) + top_degree(right)):
            return super()._multiply(left, right)
        vector = compute(
            self._algebra,
            lambda _, *inputs: cheapest_product(*inputs),
            self,
            left._vector(),
            right._vector(),
            what=lambda: f"the product of {quoted(left)} and {quoted(right)}",
        )
        return self._from_shapes(vector)

    def expectation(self) -> Expectation:
        r"""
        Return the expectation over this basis's ensemble, as a morphism into the base ring.

        It takes an element of any basis, by the cheapest route for that basis.

        OUTPUT: a linear map. For a symbolic `n` its Hermite and Laguerre values hold at every `n`, and its Jacobi
        values where `2n` exceeds the degree; see :ref:`symbolic-n`.

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(beta=2)
            sage: E = A.hermite().expectation()
            sage: E(A.p()[6])
            5*n^4 + 10*n^2
            sage: A.laguerre().expectation()(A.C()[1])
            n^2 + n*gamma
        """
        return Expectation(self)

    def _inverse_expectation(self, element: Element) -> Scalar:
        """Return the mean of an element of this algebra at the inverse. The caller checks that it exists."""
        return compute(
            self._algebra,
            lambda _, *inputs: inverse_expectation(*inputs),
            self,
            element.parent(),
            element._vector(),
            what=lambda: f"the mean of {quoted(element)} at the inverse",
        )

    def _mixed_moment(self, powers: tuple[int, ...]) -> Scalar:
        """Likewise for a product of power sums with exponents of either sign."""
        what = f"the moment with the powers {list(powers)}"
        return compute(self._algebra, lambda _, family: mixed_moment(family, powers), self, what=lambda: what)

    def squared_norm(self, kappa: object) -> Scalar:
        r"""
        Return the expectation of the square of a basis element, from its product formula.

        INPUT:

        - ``kappa`` -- a partition

        OUTPUT: a scalar. For a symbolic `n` a Jacobi norm holds at `n > |\kappa|`, and the others at every `n`.

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().hermite().squared_norm([2])
            (2*alpha*n + 2*n^2)/(alpha + 1)
        """
        shape = read_shape(kappa, "kappa")
        element, what = self[shape], "the squared norm of {}"
        if not len(element):
            return self.base_ring().zero()

        def norm(f: Element) -> Scalar:
            if f is not element:
                return self.expectation()(f * f)
            return compute(self._algebra, lambda _, exact: exact.squared_norm(shape), self, what=lambda: what.format(f))

        if self._may_be_singular and self._has_singular_moments(2 * sum(shape)):
            return unambiguous(norm, element, place=self, what=what)
        check_polynomials(element)
        return norm(element)

    def vandermonde(self, points: object, degree: object = None, partitions: object = None) -> NDArray:
        r"""
        Return the values in doubles of the orthonormal polynomials ``self[kappa]/sqrt(self.squared_norm(kappa))``.

        The error of each is estimated at under `10^{-12}` times the larger of its modulus and 1. The parameters must
        be those of an ensemble: rational, with `\alpha > 0` and the exponents over `-1`.

        INPUT:

        - ``points`` -- real numbers, with one point a row. They are rounded to doubles
        - ``degree`` -- take all the partitions of up to this size with at most `n` parts, by size and then in the order
          of Sage's ``Partitions``
        - ``partitions`` -- or take these

        OUTPUT: a NumPy array with a row for each point and a column for each partition

        ALGORITHM: a recurrence along Young's lattice, on polynomials that are symmetric in all the variables but one;
        see :doc:`/orthogonal`. No polynomial is expanded.

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: H = MOPS(QQ, alpha=2, n=2).hermite()
            sage: H.vandermonde([[1, 2]], degree=2).tolist()  # rel tol 1e-13
            [[1.0, 2.1213203435596424, 1.5877132402714713, 2.0412414523193148]]
            sage: B = MOPS(QQ, alpha=2, n=3).jacobi(0, 0)
            sage: float(B.vandermonde([[1/8, 1/2, 7/8]], partitions=[[12, 8, 4]])[0, 0])  # rel tol 1e-13
            -0.9279670300659594
        """
        return _orthonormal.vandermonde(self, points, degree, partitions)

    def project(self, f: object, degree: object, *, rtol: object = 1e-10) -> dict[SagePartition, float | complex]:
        r"""
        Return the coefficients of the best approximation of ``f`` in mean square, by a polynomial of some degree.

        INPUT:

        - ``f`` -- a smooth symmetric function, which takes an array with one point a row and returns a value for each
        - ``degree`` -- the total degree
        - ``rtol`` -- the estimated error of the coefficient of each orthonormal polynomial, over the mean of `|f|`
          (default: `10^{-10}`)

        OUTPUT: a dictionary from each partition ``kappa`` to the coefficient of ``self[kappa]``, in the order of
        :meth:`vandermonde`

        ALGORITHM: as for :meth:`~.RealEnsemble.expect`, and with its errors

        EXAMPLES::

            sage: import numpy
            sage: from sage_mops import MOPS
            sage: H = MOPS(QQ, alpha=2, n=2).hermite()
            sage: H.project(lambda x: numpy.exp(x.sum(axis=1)), 2)  # rel tol 1e-10
            {[]: 2.718281828459045, [1]: 2.718281828459045, [1, 1]: 1.3591409142295225, [2]: 1.3591409142295225}
        """
        return _orthonormal.project(self, f, degree, rtol)

    def operator(self, basis: Basis | None = None) -> DifferentialOperator:
        r"""
        Return the operator whose eigenfunctions these are, as an endomorphism of ``basis``.

        In the terms of :meth:`.differential_operator` it is `\delta^{**} - E` for Hermite,
        `\delta^* + (\gamma + 1)\epsilon - E` for Laguerre, and
        `D^* + (g_1 + g_2 + 2) E - \delta^* - (g_1 + 1)\epsilon` for Jacobi.

        INPUT:

        - ``basis`` -- a basis of the same algebra (default: this one)

        OUTPUT: an endomorphism of the basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: H, p = A.hermite(), A.p()
            sage: H.operator()(H[2, 1])
            -3*H[2, 1]
            sage: H.operator(p)(p[1, 1])
            2*n*p[] - 2*p[1, 1]
        """
        if basis is not None and (not isinstance(basis, Basis) or basis._algebra is not self._algebra):
            raise TypeError(f"basis must be a basis of {self._algebra}, not {basis!r}")
        return DifferentialOperator(self if basis is None else basis, self)

    def eigenvalue(self, kappa: object) -> Scalar:
        r"""
        Return the eigenvalue of :meth:`operator` on a basis element.

        INPUT:

        - ``kappa`` -- a partition

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS(n=1).jacobi().eigenvalue([3])
            3*g1 + 3*g2 + 12
        """
        shape = read_shape(kappa, "kappa")
        return compute(self._algebra, lambda _, family: family.eigenvalue(shape), self, what=lambda: "the eigenvalue")


class HermiteBasis(OrthogonalBasis):
    r"""
    The Hermite polynomials, from ``MOPS.hermite``.

    EXAMPLES::

        sage: from sage_mops import MOPS
        sage: A = MOPS(QQ, alpha=2, n=2)
        sage: A.C()(A.hermite()[1, 1])
        2/3*C[] + C[1, 1]
    """

    _exact, _weight = Hermite, HermiteWeight

    def __init__(self, algebra: Parent) -> None:
        super().__init__(algebra, "hermite", "Hermite", "H")

    def _by_limit(self, shape: Shape, target: Basis) -> Element:
        """Return a basis element in ``target``, computed as a limit of Laguerre polynomials."""
        if not len(self[shape]):
            return target.zero()
        return compute_in(
            target,
            lambda parameters, basis: basis.from_jacks(hermite_by_limit(parameters, shape)),
            what=lambda: f"{self[shape]} in the {target.prefix()} basis",
        )


class LaguerreBasis(OrthogonalBasis):
    r"""
    The Laguerre polynomials, from ``MOPS.laguerre``.

    EXAMPLES::

        sage: from sage_mops import MOPS
        sage: A = MOPS(QQ, alpha=2, n=2)
        sage: A.C()(A.laguerre(0)[1, 1])
        2*C[] - 4/3*C[1] + C[1, 1]
    """

    _exact, _weight = Laguerre, LaguerreWeight

    def __init__(self, algebra: Parent, gamma: Scalar) -> None:
        super().__init__(algebra, "laguerre", "Laguerre", "L", gamma=gamma)


class JacobiBasis(OrthogonalBasis):
    r"""
    The Jacobi polynomials, from ``MOPS.jacobi``.

    EXAMPLES::

        sage: from sage_mops import MOPS
        sage: A = MOPS(QQ, alpha=2, n=2)
        sage: A.C()(A.jacobi(0, 0)[1, 1])
        2/5*C[] - 2/3*C[1] + C[1, 1]
    """

    _exact, _weight = Jacobi, JacobiWeight

    def __init__(self, algebra: Parent, g1: Scalar, g2: Scalar) -> None:
        super().__init__(algebra, "jacobi", "Jacobi", "Jac", g1=g1, g2=g2)
        self._may_be_singular = self._may_be_singular or not _are_ordinary(algebra, g1 + g2 + 2)

    def _is_singular(self, degree: int) -> bool:
        return self._may_be_singular and (super()._is_singular(degree) or self._has_singular_moments(degree))

    def _is_finite(self, shape: Shape) -> bool:
        return not shape or super()._is_finite(shape) and not _has_zero_divisor(self, len(shape), shape[0])

    def _has_singular_moments(self, degree: int) -> bool:
        rows = degree if self._rows is None else min(degree, self._rows)
        return super()._has_singular_moments(degree) or bool(degree) and _has_zero_divisor(self, rows, degree)


def _are_ordinary(algebra: Parent, total: Scalar) -> bool:
    """Tell at a glance that no divisor vanishes in any degree. ``total`` is g1 + g2 + 2, and no hook vanishes."""
    if variable_names(algebra.base_ring()) is None:
        return False
    constant = rational_value(total)
    if constant is not None and algebra._rows is not None:
        return bool(constant > 0)
    of_alpha, of_n = set(used_names(algebra.alpha())), set(used_names(algebra.n()))
    return bool(set(used_names(total)) - of_alpha - of_n) or constant is not None and bool(of_n - of_alpha)


@cached(MOST_REMEMBERED_TESTS)
def _has_zero_divisor(basis: JacobiBasis, rows: int, columns: int) -> bool:
    """
    Tell whether a Jacobi polynomial or moment within so many rows and columns may have a pole.

    They divide by g1 + g2 + 2 + 2(n - 1)/alpha plus the contents of at most two boxes.
    """
    alpha, n = basis._algebra.alpha(), basis._algebra.n()
    total = sum(basis._exponents.values()) + 2
    widths = (rational_value((height - 2 * (n - 1)) / alpha - total) for height in range(2 * rows - 1))
    return any(width is not None and width.denominator() == 1 and 0 <= width <= 2 * columns - 2 for width in widths)
