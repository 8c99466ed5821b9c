"""
Sage's polynomials and rational functions over the rationals, as coefficients by exponent vector.

A tower, such as the fractions of QQ(a)[n], is treated as the field of all its variables, the innermost first.
Sage's own arithmetic in a tower is hundreds of times slower, so nothing here uses it.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from math import lcm

from flint import fmpz_mpoly, fmpz_mpoly_ctx
from sage.categories.rings import Rings
from sage.rings.fraction_field import FractionField_generic
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent

from sage_mops._interop._compatibility import fraction_as_given, polynomial_constructor, whole_fraction
from sage_mops._interop._types import Exponents, Ring, Scalar
from sage_mops._support import Cache, lazy

IntegerTerms = dict[Exponents, int]

# The terms of the tower elements built lately, by identity: Sage is far slower to take one apart than to build it.
_BUILT = Cache(10**6)
FEWEST_TERMS_KEPT = 2


def is_polynomial_ring(ring: object) -> bool:
    if not isinstance(ring, Parent) or ring not in Rings():
        return False
    return isinstance(ring, MPolynomialRing_base) or is_univariate(ring)


def is_univariate(ring: Ring) -> bool:
    return isinstance(ring.zero(), Polynomial)


def _polynomials_of(ring: Ring) -> Ring:
    return ring.ring() if isinstance(ring, FractionField_generic) else ring


@lru_cache(256)
def variable_names(ring: Ring) -> tuple[str, ...] | None:
    """Return the variables of ``QQ``, or of polynomials and fractions built on it; ``None`` for other rings."""
    if ring is QQ or ring is ZZ:
        return ()
    ring = _polynomials_of(ring)
    inner = variable_names(ring.base_ring()) if is_polynomial_ring(ring) else None
    if inner is None or set(inner) & set(ring.variable_names()):
        return None
    return inner + ring.variable_names()


@lru_cache(256)
def is_tower(ring: Ring) -> bool:
    return bool(variable_names(ring)) and bool(variable_names(_polynomials_of(ring).base_ring()))


def polynomial_terms(polynomial: Scalar) -> dict[Exponents, Scalar]:
    """Return the coefficients of a polynomial in its own variables."""
    if isinstance(polynomial, Polynomial):
        return {(e,): c for e, c in polynomial.dict().items()}
    return {tuple(e): c for e, c in polynomial.dict().items()}


def polynomial_from_terms(ring: Ring, terms: Mapping[Exponents, Scalar | int]) -> Scalar:
    return _univariate_from_terms(ring, terms) if is_univariate(ring) else polynomial_constructor(ring)(terms)


def _univariate_from_terms(ring: Ring, terms: Mapping[Exponents, Scalar | int]) -> Scalar:
    dense: list[Scalar | int] = [ring.base_ring().zero()] * (1 + max(terms, default=(0,))[0])
    for (exponent,), coefficient in terms.items():
        dense[exponent] = coefficient
    return polynomial_from_list(ring, dense)


def polynomial_from_list(ring: Ring, coefficients: Sequence[Scalar | int]) -> Scalar:
    # Sage would cast a lone Python integer to a C int.
    return polynomial_constructor(ring)([ring.base_ring()(coefficients[0])] if len(coefficients) == 1 else coefficients)


def as_fraction(value: Scalar) -> tuple[Scalar, Scalar]:
    """Return a rational function's numerator and denominator as polynomials."""
    if isinstance(value, FractionFieldElement):
        return value.numerator(), value.denominator()
    return value, value.parent().one()


def _spread(value: Scalar, outer: Exponents, rationals: dict[Exponents, Scalar], fractions: list) -> None:
    """Add ``value`` times a monomial of the outer variables to ``rationals``, or to ``fractions`` if it is one."""
    if isinstance(value, (Integer, Rational)):
        rationals[outer] = value
    elif not isinstance(value, FractionFieldElement):
        for exponents, coefficient in polynomial_terms(value).items():
            _spread(coefficient, exponents + outer, rationals, fractions)
    elif value.denominator().is_one():
        _spread(value.numerator(), outer, rationals, fractions)
    else:
        fractions.append((value, outer))


def _flint_fraction(value: Scalar, outer: Exponents, context: fmpz_mpoly_ctx) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    """Return ``value`` times a monomial of the outer variables as a fraction, not always reduced."""
    rationals: dict[Exponents, Scalar] = {}
    fractions: list[tuple[Scalar, Exponents]] = []
    _spread(value, outer, rationals, fractions)
    scale = lcm(*(int(c.denominator()) for c in rationals.values()))
    numerator = context.from_dict({e: int(c * scale) for e, c in rationals.items()})
    denominator = context.constant(scale)
    for fraction, monomial in fractions:
        a, b = _flint_fraction(fraction.numerator(), monomial, context)
        c, d = _flint_fraction(fraction.denominator(), (0,) * len(monomial), context)
        above, below = a * d, b * c
        common = denominator.gcd(below)
        numerator = numerator * (below / common) + above * (denominator / common)
        denominator *= below / common
    return numerator, denominator


def integer_terms(value: Scalar) -> tuple[IntegerTerms, IntegerTerms]:
    """Return the coprime numerator and denominator of a rational function, in all the variables of its ring."""
    if built := _BUILT.get(id(value)):
        return built[1:]
    context = fmpz_mpoly_ctx.get(("x", len(variable_names(value.parent()) or ())), "lex")
    numerator, denominator = _flint_fraction(value, (), context)
    common = numerator.gcd(denominator)
    return flint_terms(numerator / common), flint_terms(denominator / common)


def flint_terms(polynomial: fmpz_mpoly) -> IntegerTerms:
    return {tuple(map(int, e)): int(c) for e, c in zip(polynomial.monoms(), polynomial.coeffs())}


def normalized_denominator(denominator: Scalar) -> tuple[Scalar, Scalar | int]:
    """Return a denominator over ``ZZ`` or ``QQ`` as Sage keeps it, and the number by which that multiplied it."""
    univariate = isinstance(denominator, Polynomial)
    leading = denominator.leading_coefficient() if univariate else denominator.lc()
    if denominator.base_ring() is QQ and (univariate or denominator.is_constant()):
        return denominator / leading, 1 / leading
    return (denominator, 1) if leading > 0 else (-denominator, -1)


def from_integer_terms(ring: Ring, terms: IntegerTerms) -> Scalar:
    """Return the polynomial with these terms, in all the variables of a ring or of its field of fractions."""
    return _builder(ring)(terms)


@lru_cache(64)
def _builder(ring: Ring) -> Callable[[IntegerTerms], Scalar]:
    """Look at the ring once, since a tower's element has a polynomial of the inner variables in each term."""
    if isinstance(ring, FractionField_generic):
        numerator, one = _builder(ring.ring()), ring.ring().one()
        return lambda terms: whole_fraction(ring, numerator(terms), one)
    build = partial(_univariate_from_terms, ring) if is_univariate(ring) else polynomial_constructor(ring)
    inner = len(variable_names(ring.base_ring()) or ())
    if not inner:
        return build
    coefficient = _builder(ring.base_ring())

    def nested(terms: IntegerTerms) -> Scalar:
        coefficients: dict[Exponents, IntegerTerms] = defaultdict(dict)
        for exponents, integer in terms.items():
            coefficients[exponents[inner:]][exponents[:inner]] = integer
        return build({exponents: coefficient(inner_terms) for exponents, inner_terms in coefficients.items()})

    return nested


def as_constant(field: Ring, value: Scalar) -> Scalar:
    """Return an element of the field underneath in a tower. Given it alone, Sage would print and parse it."""
    ring = field.ring()
    constant = polynomial_constructor(ring)([value] if is_univariate(ring) else {(0,) * ring.ngens(): value})
    return whole_fraction(field, constant, ring.one())


class OverDenominator:
    """Builds the fractions of a field that have one denominator, which undoes :func:`integer_terms`."""

    def __init__(self, field: Ring, denominator: IntegerTerms) -> None:
        self._field, self._ring, self._terms = field, field.ring(), denominator
        self._inner = len(variable_names(self._ring.base_ring()) or ())

    def _lies_below(self, terms: IntegerTerms) -> bool:
        return not any(map(any, list(zip(*terms))[self._inner :]))

    def _inner_terms(self, terms: IntegerTerms) -> IntegerTerms:
        return {exponents[: self._inner]: c for exponents, c in terms.items()}

    @lazy
    def _below(self) -> "OverDenominator | None":
        base = self._ring.base_ring()
        lies_below = self._inner and base.is_field() and self._lies_below(self._terms)
        return OverDenominator(base, self._inner_terms(self._terms)) if lies_below else None

    @lazy
    def _denominator_and_unit(self) -> tuple[Scalar, Scalar | int]:
        denominator = from_integer_terms(self._ring, self._terms)
        return (denominator, 1) if self._inner else normalized_denominator(denominator)

    def fraction(self, numerator: IntegerTerms) -> Scalar:
        if self._below and self._lies_below(numerator):
            value = as_constant(self._field, self._below.fraction(self._inner_terms(numerator)))
        else:
            above, (below, unit) = from_integer_terms(self._ring, numerator), self._denominator_and_unit
            value = fraction_as_given(self._field, above if unit == 1 else above * unit, below)
        if self._inner and len(numerator) >= FEWEST_TERMS_KEPT:
            _BUILT.put(id(value), (value, numerator, self._terms), len(numerator) + len(self._terms))
        return value
