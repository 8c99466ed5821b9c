"""The Hermite, Laguerre and Jacobi bases."""

from sage.structure.element import Element
from sage.structure.parent import Parent

from sage_mops._interop import Scalar, quoted, read_shape
from sage_mops._support import Shape
from sage_mops.algebra._basis import Basis
from sage_mops.algebra._computation import compute
from sage_mops.algebra._morphisms import DifferentialOperator, Expectation
from sage_mops.exact import Hermite, Jacobi, Laguerre, hermite_by_limit, inverse_expectation, mixed_moment


class OrthogonalBasis(Basis):
    r"""Polynomials orthogonal for the probability measure `\propto \prod |x_i - x_j|^\beta \prod w(x_i)`."""

    _homogeneous = False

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
        if not self[shape]:
            return self.base_ring().zero()
        what = f"the squared norm of {self[shape]}"
        return compute(self._algebra, lambda _, family: family.squared_norm(shape), self, what=lambda: what)

    def operator(self, basis: Basis | None = None) -> DifferentialOperator:
        r"""
        Return the operator whose eigenfunctions these are, as an endomorphism of ``basis``.

        In the terms of :meth:`.differential_operator` it is `\delta^{**} - E` for Hermite,
        `\delta^* + (\gamma + 1)\epsilon - E` for Laguerre, and
        `D^* + (g_1 + g_2 + 2) E - \delta^* - (g_1 + 1)\epsilon` for Jacobi.

        INPUT:

        - ``basis`` -- a basis of the same algebra (default: this one)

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

    _exact = Hermite

    def __init__(self, algebra: Parent) -> None:
        super().__init__(algebra, "hermite", "Hermite", "H")

    def _by_limit(self, shape: Shape, target: Basis) -> Element:
        """Return a basis element in ``target``, computed as a limit of Laguerre polynomials."""
        if not self[shape]:
            return target.zero()
        vector = compute(
            self._algebra,
            lambda parameters, basis: basis.from_jacks(hermite_by_limit(parameters, shape)),
            target,
            what=lambda: f"{self[shape]} in the {target.prefix()} basis",
        )
        return target._from_shapes(vector)


class LaguerreBasis(OrthogonalBasis):
    r"""
    The Laguerre polynomials, from ``MOPS.laguerre``.

    EXAMPLES::

        sage: from sage_mops import MOPS
        sage: A = MOPS(QQ, alpha=2, n=2)
        sage: A.C()(A.laguerre(0)[1, 1])
        2*C[] - 4/3*C[1] + C[1, 1]
    """

    _exact = Laguerre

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

    _exact = Jacobi

    def __init__(self, algebra: Parent, g1: Scalar, g2: Scalar) -> None:
        super().__init__(algebra, "jacobi", "Jacobi", "Jac", g1=g1, g2=g2)
