"""The parent that owns the bases."""

from inspect import FullArgSpec, getfullargspec

from sage.categories.algebras import Algebras
from sage.combinat.sf.sf import SymmetricFunctions
from sage.misc.misc import inject_variable
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from sage_mops._interop import (
    Recipe,
    Ring,
    Scalar,
    bridge_type,
    common_field,
    function_field,
    generators,
    in_field,
    is_infinite,
    is_tower,
    rational_value,
    read_exact,
    read_integer,
    read_jack_parameter,
    read_list,
    recipe,
    register_saved_form,
    used_names,
    variable_names,
)
from sage_mops._support import Shape, boxes, conjugate
from sage_mops.algebra._classical_bases import MonomialBasis, PowerSumBasis
from sage_mops.algebra._combinatorics import Combinatorics
from sage_mops.algebra._interpolation_basis import InterpolationBasis
from sage_mops.algebra._jack_bases import HallDualBasis, JackBasis
from sage_mops.algebra._orthogonal_bases import HermiteBasis, JacobiBasis, LaguerreBasis
from sage_mops.algebra._printing import FactoredForm
from sage_mops.algebra._ring_facts import RingFacts
from sage_mops.algebra._specialization import as_field

DEFAULT_NAMES = ("alpha", "n", "gamma", "g1", "g2")
KEYWORDS = ["alpha", "beta", "n"]
SIGNATURE = FullArgSpec(["base_ring"], None, None, (None,), KEYWORDS, dict.fromkeys(KEYWORDS), {})
DEFAULT_SHORTHANDS = ("m", "p", "C", "J", "P", "Q", "Qp")
# The method that makes each basis, by its prefix.
SHORTHANDS = {name: name for name in DEFAULT_SHORTHANDS} | {
    "H": "hermite",
    "L": "laguerre",
    "Jac": "jacobi",
    "I": "interpolation",
}


class MOPS(Combinatorics, RingFacts, UniqueRepresentation, Parent):
    r"""
    The symmetric polynomials in `n` variables, with the Jack parameter `\alpha`.

    INPUT:

    - ``base_ring`` -- an exact field of characteristic 0 (default: the rational functions of
      ``alpha, n, gamma, g1, g2`` and of any variable in the other arguments). A domain stands for
      its field of fractions, and Sage's ``SymmetricFunctions`` for its base ring.
    - ``alpha`` or ``beta`` -- the Jack parameter, `\alpha = 2/\beta` (default: the ring's generator
      ``alpha``). A decimal is the exact value typed.
    - ``n`` -- a nonnegative integer, a symbol or infinity (default: the ring's generator ``n``, and
      infinity if it has none)

    EXAMPLES::

        sage: from sage_mops import MOPS
        sage: A = MOPS()
        sage: m, p, C, J, H = A.m(), A.p(), A.C(), A.J(), A.hermite()
        sage: C(m[2])
        -1/alpha*C[1, 1] + C[2]
        sage: H.expectation()(p[2])
        (alpha*n + n^2 - n)/alpha

    With an integer `n`, only partitions with at most `n` parts are used::

        sage: B = MOPS(QQ, beta=1, n=2); B
        Symmetric polynomials in 2 variables over Rational Field with alpha = 2
        sage: B.m()(B.C()[3])
        3/5*m[2, 1] + m[3]

    At a singular parameter an element stands for its limit; see :ref:`special-values`::

        sage: B = MOPS(QQ, alpha=-2)
        sage: B.m()(B.J()[2, 1])
        6*m[1, 1, 1]
    """

    @staticmethod
    def __classcall__(
        cls: type["MOPS"],
        base_ring: object = None,
        *misplaced: object,
        alpha: object = None,
        beta: object = None,
        n: object = None,
    ) -> Parent:
        if misplaced:
            raise TypeError(
                f"only the base ring goes by position: type MOPS(ring, alpha={misplaced[0]}), or beta=, or n="
            )
        if isinstance(base_ring, SymmetricFunctions):
            functions: Parent = base_ring
            base_ring = functions.base_ring()
        alpha = read_jack_parameter(alpha, beta)
        n = None if n is None else _read_n(n)
        given = [value for value in (alpha, n) if value is not None and value is not Infinity]
        field = _default_field(given) if base_ring is None else as_field(base_ring)
        if n is None:
            n = generators(field).get("n", Infinity)
        n = n if n is Infinity else in_field(field, n, "n")
        return UniqueRepresentation.__classcall__(cls, field, alpha=_parameter(field, alpha, "alpha"), n=n)

    def __init__(self, base_ring: Ring = None, *, alpha: Scalar = None, beta: None = None, n: Scalar = None) -> None:
        # The arguments arrive normalised, but Python's help shows this signature.
        self._alpha, self._n = alpha, n
        # A symbolic n counts as finite. Only an integer n limits the rows of partitions.
        self._finite = n is not Infinity
        rows = rational_value(n) if self._finite else None
        self._rows = None if rows is None else int(rows)
        constant = rational_value(alpha)
        # At such an alpha a hook can vanish, so results are found as limits.
        self._degenerate = constant is not None and constant <= 0
        # At alpha = -p/q a hook vanishes if it spans a multiple of p rows and the same multiple of q columns.
        self._zero_hook = (0, 0) if constant is None else (-int(constant.numerator()), int(constant.denominator()))
        symbols = used_names(alpha) + (used_names(n) if self._finite else [])
        self._main_variable = (variable_names(base_ring) or ()).index(symbols[0]) if symbols else 0
        self._has_rational_alpha = constant is not None
        self._bridge_type = bridge_type(base_ring)
        Parent.__init__(self, base=base_ring, category=Algebras(base_ring).Commutative().WithRealizations())

    def __call__(self, x: object = 0, *args: object, **kwds: object) -> Element:
        return Parent.__call__(self, x, *args, **kwds)

    # Sage's help takes the signature of a class from its __call__, and asks an instance for its own.
    vars(__call__)["_sage_argspec_"] = lambda: SIGNATURE

    def _sage_argspec_(self) -> FullArgSpec:
        return getfullargspec(self.__call__)

    def __reduce__(self) -> Recipe:
        return recipe("MOPS", self.base_ring(), alpha=self._alpha, n=self._n if self._finite else float("inf"))

    def _repr_(self) -> str:
        count = self._n if self._finite else "infinitely many"
        alpha = "" if str(self._alpha) == "alpha" else f" with alpha = {self._alpha}"
        return f"Symmetric polynomials in {count} variable{'s' * (self._rows != 1)} over {self.base_ring()}{alpha}"

    def _with(self, alpha: object, n: object) -> "MOPS":
        return MOPS(self.base_ring(), alpha=alpha, n=n)

    def _over(self, field: Ring, alpha: Scalar, n: Scalar) -> "MOPS":
        return MOPS(field, alpha=alpha, n=n)

    def _has_zero_hook(self, shape: Shape) -> bool:
        if not self._degenerate:
            return False
        (p, q), heights = self._zero_hook, conjugate(shape)
        arms_and_legs = ((shape[i] - j - 1, heights[j] - i - 1) for i, j in boxes(shape))
        return any(q * leg - p * arm in (p, -q) for arm, leg in arms_and_legs)

    def _is_singular(self, degree: int) -> bool:
        """Tell whether a hook vanishes in some shape of at most this size."""
        p, q = self._zero_hook
        return self._degenerate and degree >= p + q and (self._rows is None or self._rows >= max(p, 1))

    def _with_free_power_sums(self, purpose: str) -> "MOPS":
        """Return this algebra, after checking that no integer n puts relations between its power sums."""
        if self._rows is not None:
            raise ValueError(
                f"{purpose} needs infinitely many variables, and n = {self._rows} here: "
                "work with n=infinity or a symbolic n, and restrict the result"
            )
        return self

    def _with_n(self, purpose: str) -> "MOPS":
        """Return this algebra, after checking that n is an integer or a symbol."""
        if not self._finite:
            raise ValueError(
                f"{purpose} needs the number of variables n, and n is infinite here: "
                "give MOPS an n, or a base ring with a generator n"
            )
        return self

    def alpha(self) -> Scalar:
        r"""
        Return the Jack parameter.

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS(QQ, beta=0.4).alpha()
            5
        """
        return self._alpha

    def n(self) -> Scalar:
        r"""
        Return the number of variables: an element of the base ring, or infinity.

        OUTPUT: a scalar or infinity

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().n(), MOPS(n=3).n(), MOPS(QQ, alpha=2).n()
            (n, 3, +Infinity)
        """
        return self._n

    def m(self) -> MonomialBasis:
        r"""
        Return the basis of monomial symmetric polynomials.

        OUTPUT: a :class:`.Basis`

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: m = MOPS().m()
            sage: m[2] * m[1]
            m[2, 1] + m[3]
        """
        return MonomialBasis(self)

    monomial = a_realization = m

    def p(self) -> PowerSumBasis:
        r"""
        Return the basis of power sums.

        With an integer `n`, an index with more than `n` parts is reduced.

        OUTPUT: a :class:`.Basis`

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS(n=2).p()[1, 1, 1]
            3*p[2, 1] - 2*p[3]
        """
        return PowerSumBasis(self)

    powersum = power = p

    def C(self) -> JackBasis:
        r"""
        Return the Jack polynomials normalised by `\sum_{\kappa \vdash k} C_\kappa = p_1^k`.

        At `\alpha = 2` these are the statisticians' zonal polynomials.

        OUTPUT: a :class:`.JackBasis`

        REFERENCES: [Mui1982]_, Chapter 7, for the zonal case; [DES2007]_, Section 2.3.

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.C()(A.p()[1, 1, 1])
            C[1, 1, 1] + C[2, 1] + C[3]
        """
        return JackBasis(self, "C")

    def J(self) -> JackBasis:
        r"""
        Return the Jack polynomials whose coefficient of `m_{1^k}` is `k!`.

        OUTPUT: a :class:`.JackBasis`

        REFERENCES: [Sta1989]_.

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.m()(A.J()[2])
            2*m[1, 1] + (alpha+1)*m[2]
        """
        return JackBasis(self, "J")

    def P(self) -> JackBasis:
        r"""
        Return the Jack polynomials whose leading monomial has coefficient 1.

        OUTPUT: a :class:`.JackBasis`

        REFERENCES: [Mac1995]_, Section VI.10.

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.m()(A.P()[2])
            (2/(alpha+1))*m[1, 1] + m[2]
        """
        return JackBasis(self, "P")

    def Q(self) -> JackBasis:
        r"""
        Return the Jack polynomials `J_\kappa/c'_\kappa`, which are dual to `P` for the Jack scalar product.

        OUTPUT: a :class:`.JackBasis`

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.P()(A.Q()[2])
            ((alpha+1)/(2*alpha^2))*P[2]
        """
        return JackBasis(self, "Q")

    def Qp(self) -> HallDualBasis:
        r"""
        Return the dual of `P` for Hall's scalar product. It needs infinitely many variables, or a symbolic `n`.

        OUTPUT: a :class:`.HallDualBasis`

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.p()(A.Qp()[2])
            1/2*p[1, 1] + 1/2*p[2]
        """
        return HallDualBasis(self._with_free_power_sums("the Qp basis"), "P")

    def interpolation(self) -> InterpolationBasis:
        r"""
        Return the interpolation, or shifted, Jack polynomials of Knop and Sahi.

        `I_\kappa` is `P_\kappa` plus terms of lower degree, and vanishes at `x_i = \lambda_i + (n - i)/\alpha`
        unless `\lambda` contains `\kappa`. The number `n` may be symbolic, and products do not depend on it.

        OUTPUT: an :class:`.InterpolationBasis`

        ALGORITHM: at those points `I_\kappa` is a multiple of the binomial of `\lambda` and `\kappa`, so
        binomial inversion on Young's lattice expands any symmetric polynomial in this basis.

        REFERENCES: [KS1996]_.

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.m()(A.interpolation()[1]).factored()
            -n*(n - 1)/(2*alpha)*m[] + m[1]
        """
        return InterpolationBasis(self._with_n("the interpolation basis"))

    def hermite(self) -> HermiteBasis:
        r"""
        Return the orthogonal polynomials for the weight `e^{-x^2/2}`, with leading term `C_\kappa`.

        OUTPUT: an :class:`.OrthogonalBasis`

        REFERENCES: [DES2007]_, Section 2.7, with the corrections in :doc:`paper`.

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.C()(A.hermite()[2]).factored()
            -n*(alpha + n)/(alpha + 1)*C[] + C[2]
        """
        return HermiteBasis(self._with_n("the Hermite basis"))

    def laguerre(self, gamma: object = None) -> LaguerreBasis:
        r"""
        Return the orthogonal polynomials for `x^\gamma e^{-x}`, with leading term `(-1)^k C_\kappa`.

        INPUT:

        - ``gamma`` -- the exponent (default: the ring's generator ``gamma``)

        OUTPUT: an :class:`.OrthogonalBasis`

        REFERENCES: [DES2007]_, Section 2.7, with the corrections in :doc:`paper`.

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2, n=3)
            sage: A.C()(A.laguerre(gamma=1/2)[1])
            15/2*C[] - C[1]
        """
        return LaguerreBasis(self._with_n("the Laguerre basis"), _parameter(self.base_ring(), gamma, "gamma"))

    def jacobi(self, g1: object = None, g2: object = None) -> JacobiBasis:
        r"""
        Return the orthogonal polynomials for `x^{g_1} (1-x)^{g_2}`, with leading term `(-1)^k C_\kappa`.

        INPUT:

        - ``g1``, ``g2`` -- the exponents (default: the ring's generators of those names)

        OUTPUT: an :class:`.OrthogonalBasis`

        REFERENCES: [DES2007]_, Section 2.7, with the corrections in :doc:`paper`.

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2, n=1)
            sage: A.m()(A.jacobi(g1=0, g2=0)[2])
            1/6*m[] - m[1] + m[2]
        """
        field = self.base_ring()
        return JacobiBasis(self._with_n("the Jacobi basis"), _parameter(field, g1, "g1"), _parameter(field, g2, "g2"))

    def inject_shorthands(self, shorthands: object = None, verbose: bool = True) -> None:
        r"""
        Define global names for the bases.

        INPUT:

        - ``shorthands`` -- a list of names, or ``'all'`` for all that this algebra has (default: ``m``, ``p``,
          ``C``, ``J``, ``P``, ``Q`` and ``Qp``). The others are ``H``, ``L``, ``Jac`` and ``I``.
        - ``verbose`` -- whether to print what is defined

        OUTPUT: ``None``

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS(QQ, alpha=2).inject_shorthands(verbose=False)
            sage: m(J[2])
            2*m[1, 1] + 3*m[2]
        """
        is_preset = shorthands is None or shorthands == "all"
        if is_preset:
            names = list(SHORTHANDS if shorthands else DEFAULT_SHORTHANDS)
        else:
            names = list(map(str, read_list(shorthands, "shorthands", "a list of names, or 'all'")))
        if unknown := [name for name in names if name not in SHORTHANDS]:
            raise ValueError(f"no basis is called {unknown[0]}: the shorthands are {', '.join(SHORTHANDS)}")
        for name in names:
            try:
                basis = getattr(self, SHORTHANDS[name])()
            except ValueError:
                if is_preset:
                    continue
                raise
            if verbose:
                print(f"Defining {name} as shorthand for {basis}")
            inject_variable(name, basis, warn=False)

    def factored(self, scalar: Scalar) -> FactoredForm:
        r"""
        Return a scalar in a form that prints factored, in text and in LaTeX.

        INPUT:

        - ``scalar`` -- an element of the base ring

        OUTPUT: an object that is only for printing

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.factored(A.C().value_at_identity([1, 1]))
            alpha*n*(n - 1)/(alpha + 1)
        """
        return FactoredForm(in_field(self.base_ring(), scalar, "the scalar"))


def _read_n(n: object) -> Scalar:
    if is_infinite(n):
        return Infinity
    exact = read_exact(n, "n")
    return QQ(read_integer(exact, "n")) if exact.parent() is QQ else exact


def _default_field(values: list[Scalar]) -> Ring:
    if any(variable_names(value.parent()) is None or is_tower(value.parent()) for value in values):
        return common_field(values)
    names = [name for value in values for name in used_names(value)]
    return function_field(dict.fromkeys([*DEFAULT_NAMES, *names]))


def _parameter(field: Ring, value: object, name: str) -> Scalar:
    if value is not None:
        return in_field(field, value, name)
    named = generators(field)
    if name not in named:
        raise ValueError(
            f"give a value for {name}, as {name}=...: the base ring, {field}, has no generator of that name"
        )
    return named[name]


register_saved_form("MOPS", MOPS)
