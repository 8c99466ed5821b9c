"""
The one place where exact numbers cross between Sage and FLINT.

A bridge's ``load`` takes an element of its Sage ``ring`` to a ``Factored`` of its ``field``, and ``store`` takes it
back. ``main`` is the index of that field's main variable.
"""

from collections.abc import Callable, Sequence
from functools import partial

from flint import fmpq, fmpz, fmpz_mpoly, fmpz_poly
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from sage_mops._interop._compatibility import fraction_as_given, polynomial_constructor, whole_fraction
from sage_mops._interop._polynomials import (
    IntegerTerms,
    OverDenominator,
    as_constant,
    flint_terms,
    integer_terms,
    is_tower,
    normalized_denominator,
    polynomial_from_list,
    polynomial_from_terms,
    polynomial_terms,
    variable_names,
)
from sage_mops._interop._rings import rational_value
from sage_mops._interop._shared_products import SharedProducts
from sage_mops._interop._types import Ring, Scalar
from sage_mops.exact.arithmetic import Expander, Factored, FunctionField, Substitution

Polynomials = int | fmpz | fmpz_poly | fmpz_mpoly | list[int]


def as_fmpq(constant: Scalar) -> fmpq:
    """Return a Sage rational, or a constant of a field of rational functions, as FLINT's."""
    rational: Rational = constant if type(constant) in (Integer, Rational) else rational_value(constant)
    return fmpq(int(rational.numerator()), int(rational.denominator()))


def as_rational(value: fmpq | int) -> Rational:
    numerator, denominator = Integer(int(value.numerator)), int(value.denominator)
    return Rational(numerator) if denominator == 1 else numerator / Integer(denominator)


class RationalBridge:
    """Between ``QQ`` and the constants of a field with ``spare`` variables."""

    def __init__(self, ring: Ring, spare: int = 0, main: int = 0) -> None:
        self.ring = ring
        self.field = FunctionField(spare, main)
        self.names: tuple[str, ...] = ()

    def load(self, value: Scalar) -> Factored:
        if value.is_one():
            return self.field.one
        return self.field.constant(as_fmpq(value))

    def store(self, value: Factored) -> Scalar:
        return as_rational(value.scale)


def _integers(polynomial: list[int] | fmpz_poly | fmpz_mpoly) -> list[int]:
    return polynomial if isinstance(polynomial, list) else list(map(int, polynomial.coeffs()))


def _multivariate(
    field: FunctionField, make: Callable[[object], Scalar], polynomial: list[int] | fmpz_poly | fmpz_mpoly
) -> Scalar:
    coefficients = _integers(polynomial)
    exponents = (
        polynomial.monoms() if isinstance(polynomial, fmpz_mpoly) else field.exponents_of_main(len(coefficients))
    )
    return make(dict(zip(exponents, coefficients)))


class FractionBridge(RationalBridge):
    """Between Sage's rational functions over ``ZZ`` or ``QQ`` and a field with ``spare`` more variables."""

    def __init__(self, ring: Ring, spare: int = 0, main: int = 0) -> None:
        self.names = ring.variable_names()
        self.ring, self.field = ring, FunctionField(len(self.names) + spare, main)
        self._polynomials = ring.ring()
        self._one = self._polynomials.one()
        self.is_univariate = isinstance(self._one, Polynomial)
        self._over_rationals = self._polynomials.base_ring() is QQ
        self._padding = (0,) * spare
        self._inverses: dict[Scalar, Factored] = {}
        self._denominators: dict[tuple[int, ...], tuple[Scalar, Scalar]] = {}
        self._expander = Expander(self.field)
        self._make = polynomial_constructor(self._polynomials)
        self._shared = (
            None if self.is_univariate else SharedProducts(self._one, partial(_multivariate, self.field, self._make))
        )

    def _load_polynomial(self, polynomial: Scalar) -> Factored:
        field = self.field
        if polynomial.is_one():
            return field.one
        if polynomial.is_constant():
            return super().load(polynomial.constant_coefficient())
        scale = polynomial.denominator() if self._over_rationals else 1
        integral = polynomial_terms(polynomial * scale if scale != 1 else polynomial)
        flint = field.polynomial({e + self._padding: int(c) for e, c in integral.items()})
        return field.attach(flint, field.one / int(scale))

    def load(self, value: Scalar) -> Factored:
        numerator, denominator = self._load_polynomial(value.numerator()), value.denominator()
        if denominator.is_one():
            return numerator
        if denominator not in self._inverses:
            self._inverses[denominator] = self.field.one / self._load_polynomial(denominator)
        return numerator * self._inverses[denominator]

    def store_polynomial(self, polynomial: Polynomials) -> Scalar:
        """Take an integer, a FLINT polynomial, or a list of integers by power of the main variable."""
        if not isinstance(polynomial, (list, fmpz_poly, fmpz_mpoly)):
            return self._polynomials(Integer(int(polynomial)))
        if not self.is_univariate:
            return _multivariate(self.field, self._make, polynomial)
        if isinstance(polynomial, fmpz_mpoly):
            return polynomial_from_terms(self._polynomials, flint_terms(polynomial))
        return polynomial_from_list(self._polynomials, _integers(polynomial))

    def _expanded(self, value: Factored, sign: int) -> Scalar:
        """Return the numerator (sign 1) or the denominator (sign -1)."""
        found = None if self.is_univariate else self._expander.terms(value, sign)
        if found is not None:
            return self._make(found)
        return self.store_polynomial(value.numerator() if sign > 0 else value.denominator())

    def store(self, value: Factored | list[int]) -> Scalar:
        if isinstance(value, list):
            return whole_fraction(self.ring, self.store_polynomial(value), self._one)
        value = value.reduced()
        key = value.denominator_key()
        if key not in self._denominators:
            self._denominators[key] = normalized_denominator(self._expanded(value, -1))
        denominator, unit = self._denominators[key]
        numerator = self._shared.numerator(value) if self._shared else None
        if numerator is None:
            numerator = self._expanded(value, 1)
        if unit != 1:
            numerator *= unit
        return fraction_as_given(self.ring, numerator, denominator)


def _is_in_main_variable(value: Factored) -> bool:
    polynomials = [value.cofactor, *(factor for factor, _ in value.factors())]
    return not any(isinstance(polynomial, fmpz_mpoly) for polynomial in polynomials)


class TowerBridge(RationalBridge):
    """Likewise for a tower of fields, which is flattened on the way in and stacked again on the way out."""

    def __init__(self, ring: Ring, spare: int = 0, main: int = 0) -> None:
        self.names = variable_names(ring) or ()
        self.ring, self.field = ring, FunctionField(len(self.names) + spare, main)
        self._padding = (0,) * spare
        self._expander = Expander(self.field)
        self._inverses: dict[frozenset, Factored] = {}
        self._over: dict[tuple[int, ...], OverDenominator] = {}
        # A value in alpha alone is one of the field underneath, whose bridge is quicker.
        below = ring.ring().base_ring()
        is_below = below.is_field() and not is_tower(below) and not spare and main < below.ngens()
        self._below = FractionBridge(below, len(self.names) - below.ngens(), main) if is_below else None

    def _load_terms(self, terms: IntegerTerms) -> Factored:
        padded = {e + self._padding: c for e, c in terms.items()} if self._padding else terms
        return self.field.attach(self.field.polynomial(padded), self.field.one)

    def load(self, value: Scalar) -> Factored:
        numerator, denominator = integer_terms(value)
        key = frozenset(denominator.items())
        if key not in self._inverses:
            self._inverses[key] = self.field.one / self._load_terms(denominator)
        return self._load_terms(numerator) * self._inverses[key]

    def _terms(self, value: Factored, sign: int) -> IntegerTerms:
        found = self._expander.terms(value, sign)
        if found is not None:
            return found
        polynomial = value.numerator() if sign > 0 else value.denominator()
        return flint_terms(self.field.context.constant(1) * self.field.lift(polynomial))

    def store(self, value: Factored | list[int]) -> Scalar:
        if self._below and self._below.is_univariate and (isinstance(value, list) or _is_in_main_variable(value)):
            return as_constant(self.ring, self._below.store(value))
        if isinstance(value, list):
            value = self.field.attach(fmpz_poly(value), self.field.one)
        value = value.reduced()
        key = value.denominator_key()
        if key not in self._over:
            self._over[key] = OverDenominator(self.ring, self._terms(value, -1))
        return self._over[key].fraction(self._terms(value, 1))


def bridge_type(ring: Ring) -> type[RationalBridge] | None:
    """Return the class that carries ``ring`` to FLINT, or ``None`` if FLINT cannot hold it."""
    names = variable_names(ring)
    if names is None:
        return None
    return TowerBridge if is_tower(ring) else FractionBridge if names else RationalBridge


class LimitBridge:
    """
    A bridge with one more variable for each of ``values``, which ``store`` substitutes at the end.

    That gives the limit of the symbolic result at special parameters. It also serves fields that FLINT
    cannot hold, such as number fields, whose irrational elements must all be among ``values``.
    """

    def __init__(self, ring: Ring, values: Sequence[Scalar]) -> None:
        kind = bridge_type(ring)
        own = len(variable_names(ring) or ())
        self.ring, self._values = ring, values
        self._wide = (kind or RationalBridge)(ring, len(values), main=own if values else 0)
        self.field = self._wide.field
        self.variables = [self.field.variable(own + i) for i in range(len(values))]
        self._narrow = kind(ring) if kind else None
        if self._narrow:
            target = self._narrow.field
            images = [*map(target.variable, range(own)), *map(self._narrow.load, values)]
            self._substitute = Substitution(self.field, target, images)

    def load(self, value: Scalar) -> Factored:
        return self._wide.load(value if self._narrow else rational_value(value))

    def _evaluate(self, polynomial: Polynomials) -> Scalar:
        polynomial = self.field.context.constant(1) * self.field.lift(polynomial)
        total = self.ring.zero()
        for exponents, coefficient in polynomial.to_dict().items():
            powers = (value ** int(e) for value, e in zip(self._values, exponents) if e)
            total += int(coefficient) * self.ring.prod(powers)
        return total

    def store(self, value: Factored | list[int]) -> Scalar:
        """Raise ``ZeroDivisionError`` at a pole."""
        if isinstance(value, list):
            value = self.field.attach(fmpz_poly(value), self.field.one)
        if self._narrow:
            return self._narrow.store(self._substitute(value))
        value = value.reduced()
        return self._evaluate(value.numerator()) / self._evaluate(value.denominator())
