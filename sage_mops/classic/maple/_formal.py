"""Polynomials in the symbols m[...], p[...], C[...], J[...] and P[...], before alpha and n are known."""

from collections import Counter
from math import comb

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject

from sage_mops._interop import (
    Recipe,
    Scalar,
    as_element,
    common_field,
    float_parts,
    in_common_field,
    in_field,
    is_floating,
    moved_to,
    read_complex_parameter,
    read_exact,
    read_shape,
    recipe,
    register_saved_form,
)
from sage_mops._support import PoleError, Shape, check_size
from sage_mops.algebra import MOPS, SymmetricPolynomial, sum_text
from sage_mops.exact import BYTES_PER_TERM

Symbol = tuple[str, Shape]
# Symbols in order, each with its exponent.
Monomial = tuple[tuple[Symbol, int], ...]

JACK_NAMES = ("C", "J", "P")
BASIS_NAMES = ("m", "p", *JACK_NAMES)
# In the place of a basis, these are more likely a slip than a symbol for the number of variables.
NEAR_BASIS_NAMES = ("c", "j", "M", "Q", "Z")


class Formal(SageObject):
    """
    A formal expression. One made from a result remembers where that holds: ``alpha`` if it has Jack
    polynomials, and ``rows`` if terms with more parts were left out.
    """

    __array_ufunc__ = None  # NumPy numbers on the left then defer to the reflected operators.

    def __init__(self, terms: dict[Monomial, Scalar], alpha: Scalar = None, rows: int | None = None) -> None:
        self._terms = {monomial: value for monomial, value in terms.items() if value}
        self._alpha, self._rows = alpha, rows

    def __reduce__(self) -> Recipe:
        return recipe("formal", self._terms, self._alpha, self._rows)

    def _is_scalar(self) -> bool:
        return set(self._terms) <= {()}

    def _scalar(self) -> Scalar:
        return self._terms.get((), QQ(0))

    def _scalars(self) -> list[Scalar]:
        return [*self._terms.values(), *([] if self._alpha is None else [self._alpha])]

    def __add__(self, other: object) -> "Formal":
        return total([self, formal(other)])

    __radd__ = __add__

    def __neg__(self) -> "Formal":
        return self * -1

    def __pos__(self) -> "Formal":
        return self

    def __sub__(self, other: object) -> "Formal":
        return self + -formal(other)

    def __rsub__(self, other: object) -> "Formal":
        return -self + other

    def __mul__(self, other: object) -> "Formal":
        other = formal(other)
        check_size(len(self._terms) * len(other._terms) * BYTES_PER_TERM, "this formal product")
        left, right = _in_one_field([self, other])
        terms: dict[Monomial, Scalar] = {}
        for first, a in left.items():
            for second, b in right.items():
                monomial = tuple(sorted((Counter(dict(first)) + Counter(dict(second))).items()))
                terms[monomial] = terms[monomial] + a * b if monomial in terms else a * b
        return Formal(terms, *_shared_origin([self, other]))

    __rmul__ = __mul__

    def _inverse(self) -> "Formal":
        if not self._is_scalar():
            raise ValueError("only a scalar can be a divisor or have a negative power")
        if not self:
            raise ZeroDivisionError("division by zero")
        return Formal({(): 1 / self._scalar()})

    def __truediv__(self, other: object) -> "Formal":
        return self * formal(other)._inverse()

    def __rtruediv__(self, other: object) -> "Formal":
        return self._inverse() * other

    def __pow__(self, exponent: object) -> "Formal":
        power = read_exact(exponent, "an exponent")
        if power.parent() is not QQ or power.denominator() != 1:
            raise ValueError(f"an exponent must be an integer, not {exponent}")
        base = self if power >= 0 else self._inverse()
        power = abs(int(power))
        if not base or not power:
            return base if power else formal(1)
        if len(base._terms) == 1:
            [(monomial, value)] = base._terms.items()
            terms = {tuple((symbol, e * power) for symbol, e in monomial): value**power}
            return Formal(terms, self._alpha, self._rows)
        check_size(comb(power + len(base._terms) - 1, power) * (BYTES_PER_TERM + power), "this formal power")
        result = base
        for _ in range(power - 1):
            result *= base
        return result

    def __bool__(self) -> bool:
        return bool(self._terms)

    def __eq__(self, other: object) -> bool:
        """Compare as written; against an element of an algebra, compare in that algebra."""
        try:
            if isinstance(other, SymmetricPolynomial):
                return self._equals_element(other)
            return not self - other
        except (TypeError, ValueError):
            return False

    def _equals_element(self, element: Element) -> bool:
        basis = element.parent()
        try:
            return bool(self._in(basis) == element)
        except PoleError:
            return bool(self._in(basis.realization_of().m()) == element)

    def __hash__(self) -> int:
        return hash(frozenset(self._terms))

    def _parts(self, algebra: MOPS) -> list[Element]:
        """Return elements of ``algebra`` that add up to this, each in the cheapest basis for its products."""
        field = algebra.base_ring()
        if self._alpha is not None and not _equal(self._alpha, algebra.alpha()):
            raise ValueError(f"the expression holds Jack polynomials for alpha = {self._alpha}, not {algebra.alpha()}")
        if self._rows is not None and (algebra._rows is None or algebra._rows > self._rows):
            raise ValueError(
                f"the expression holds a result for n = {self._rows} variables, so n cannot be {algebra.n()}"
            )
        parts: dict[Parent, list[Element]] = {}
        for monomial, value in self._terms.items():
            names = {name for (name, _), _ in monomial}
            is_one_family = len(names) == 1 or bool(names) and names <= {*JACK_NAMES}
            degree = sum(sum(shape) * e for (_, shape), e in monomial)
            # Where the Jack polynomials are no basis, they may not hold a product.
            is_held = is_one_family and not (sum(e for _, e in monomial) > 1 and algebra._is_singular(degree))
            basis = getattr(algebra, min(names) if is_held else "m")()
            factors = [basis(getattr(algebra, name)()[shape]) ** e for (name, shape), e in monomial]
            product = basis.prod(factors) if len(factors) != 1 else factors[0]
            parts.setdefault(basis, []).append(product * in_field(field, value, "a coefficient"))
        return [basis.sum(elements) for basis, elements in parts.items()]

    def _in(self, basis: Parent) -> Element:
        return basis.sum(self._parts(basis.realization_of()))

    def _text(self, factored: bool = False, in_latex: bool = False) -> str:
        return sum_text(self._named_terms(in_latex), factored, in_latex)

    def _named_terms(self, in_latex: bool) -> list[tuple[Scalar, str]]:
        """Return each coefficient with the text of its monomial, the highest degree first."""

        def power(symbol: Symbol, exponent: int) -> str:
            name, shape = symbol
            if in_latex:
                return f"{name}_{{{','.join(map(str, shape))}}}" + (f"^{{{exponent}}}" if exponent > 1 else "")
            return f"{name}[{','.join(map(str, shape))}]" + (f"^{exponent}" if exponent > 1 else "")

        order = sorted(self._terms, key=lambda term: (sum(sum(s) * e for (_, s), e in term), term), reverse=True)
        return [(self._terms[term], (" " if in_latex else "*").join(power(*f) for f in term)) for term in order]

    def _repr_(self) -> str:
        return self._text()

    def _latex_(self) -> str:
        return self._text(in_latex=True)


def _equal(first: Scalar, second: Scalar) -> bool:
    _, (first, second) = in_common_field([read_exact(first, "alpha"), read_exact(second, "alpha")])
    return bool(first == second)


def _shared_origin(expressions: list[Formal]) -> tuple[Scalar, int | None]:
    alphas = [expression._alpha for expression in expressions if expression._alpha is not None]
    for alpha in alphas[1:]:
        if not _equal(alpha, alphas[0]):
            raise ValueError(f"the expression mixes Jack polynomials for alpha = {alphas[0]} and {alpha}")
    rows = [expression._rows for expression in expressions if expression._rows is not None]
    return alphas[0] if alphas else None, min(rows, default=None)


def _in_one_field(expressions: list[Formal]) -> list[dict[Monomial, Scalar]]:
    values = [value for expression in expressions for value in expression._terms.values()]
    if len({value.parent() for value in values} - {QQ}) <= 1:
        return [expression._terms for expression in expressions]
    field = common_field(values)
    return [{monomial: moved_to(field, c, "a coefficient") for monomial, c in e._terms.items()} for e in expressions]


def total(expressions: list[Formal]) -> Formal:
    terms: dict[Monomial, Scalar] = {}
    for summand in _in_one_field(expressions):
        for monomial, value in summand.items():
            terms[monomial] = terms[monomial] + value if monomial in terms else value
    return Formal(terms, *_shared_origin(expressions))


def _monomial(name: str, shape: Shape) -> Monomial:
    return (((name, shape), 1),) if shape else ()


def formal(value: object) -> Formal:
    """Return a scalar, a formal expression or an element of an algebra as a formal expression."""
    if isinstance(value, Formal):
        return value
    if not isinstance(value, SymmetricPolynomial):
        is_complex_float = is_floating(value) and len(float_parts(value)) == 2
        read = read_complex_parameter if is_complex_float else read_exact
        scalar = as_element(read(value, "a coefficient"))
        return Formal({(): scalar.parent().fraction_field()(scalar)})
    algebra = value.parent().realization_of()
    if value.parent().prefix() not in BASIS_NAMES:
        value = (algebra.m() if algebra._is_singular(value.degree()) else algebra.C())(value)
    name = value.parent().prefix()
    terms = {_monomial(name, shape): coefficient for shape, coefficient in value._vector().items()}
    return Formal(terms, algebra.alpha() if name in JACK_NAMES else None, algebra._rows)


def simplest(expression: Formal) -> Scalar:
    """Return an expression with no symbols of a basis as a scalar."""
    if not expression._is_scalar():
        return expression
    scalar = read_exact(expression._scalar(), "a scalar")
    return ZZ(scalar) if scalar.parent() is QQ and scalar.denominator() == 1 else scalar


class FormalBasis(SageObject):
    r"""
    One of the formal ``m``, ``p``, ``C``, ``J`` and ``P``: index it with a partition.

    EXAMPLES::

        sage: from sage_mops.classic import m, C, J
        sage: (m[2] + m[1, 1] / 2)^2
        m[2]^2 + 1/4*m[1,1]^2 + m[1,1]*m[2]
        sage: a = polygen(ZZ, 'a')
        sage: (a + 1) * J[2, 1] * C[1] - 3
        (a + 1)*C[1]*J[2,1] - 3
    """

    def __init__(self, name: str) -> None:
        self._name = name

    def __reduce__(self) -> Recipe:
        return recipe("formal basis", self._name)

    def __getitem__(self, kappa: object) -> Formal:
        return Formal({_monomial(self._name, read_shape(kappa, f"the index of {self._name}")): QQ(1)})

    def _repr_(self) -> str:
        return self._name


FORMAL_BASES = {name: FormalBasis(name) for name in BASIS_NAMES}
m, p, C, J, P = FORMAL_BASES.values()

register_saved_form("formal", Formal)
register_saved_form("formal basis", FORMAL_BASES.__getitem__)
