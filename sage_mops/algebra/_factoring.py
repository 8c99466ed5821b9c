"""Common divisors and factors of elements, as polynomials in the power sums."""

from collections import defaultdict
from math import prod
from typing import cast

from flint import fmpz_mpoly, fmpz_mpoly_ctx
from sage.rings.integer import Integer
from sage.structure.element import Element
from sage.structure.factorization import Factorization
from sage.structure.parent import Parent

from sage_mops._interop import flat_field, in_field, integer_terms, variable_names
from sage_mops._support import Shape
from sage_mops.algebra._division import leading_term
from sage_mops.algebra._mixins import ElementMixin
from sage_mops.algebra._through_sage import as_polynomials, brought_back, from_power_sum_polynomial
from sage_mops.exact.arithmetic import irreducible_factors


def _cleared_polynomial(power_sums: Element) -> fmpz_mpoly:
    """Return a multiple of the element as an integer polynomial in p[1], p[2], ... and the base ring's variables."""
    vector = power_sums._vector()
    parts = range(1, max(shape[0] for shape in vector if shape) + 1)
    context = fmpz_mpoly_ctx.get(("x", len(parts) + flat_field(power_sums.base_ring()).ngens()), "lex")
    total, common = context.constant(0), context.constant(1)
    for shape, value in vector.items():
        numerator, denominator = integer_terms(value)
        above = context.from_dict({(*map(shape.count, parts), *powers): c for powers, c in numerator.items()})
        below = context.from_dict({(0,) * len(parts) + powers: c for powers, c in denominator.items()})
        shared = common.gcd(below)
        total, common = total * (below / shared) + above * (common / shared), common * (below / shared)
    return total


def _from_polynomial(p: Parent, polynomial: fmpz_mpoly) -> Element:
    field = flat_field(p.base_ring())
    largest = polynomial.context().nvars() - field.ngens()
    terms: dict[Shape, dict[tuple[int, ...], Integer]] = defaultdict(dict)
    for powers, value in zip(polynomial.monoms(), polynomial.coeffs()):
        shape = tuple(part for part in range(largest, 0, -1) for _ in range(powers[part - 1]))
        terms[shape][tuple(map(int, powers[largest:]))] = Integer(int(value))
    return p._from_shapes({s: in_field(p.base_ring(), field.ring()(c), "a coefficient") for s, c in terms.items()})


def _factored_by_flint(element: Element) -> Factorization:
    """Factor an element of positive degree, in infinitely many variables, over rational functions of several."""
    basis, p = element.parent(), element.parent().realization_of().p()
    power_sums = p(element)
    _, irreducibles = irreducible_factors(_cleared_polynomial(power_sums))
    found = [(_from_polynomial(p, cast(fmpz_mpoly, factor)), int(exponent)) for factor, exponent in irreducibles]
    powers = [(factor, exponent) for factor, exponent in found if factor.degree()]
    unit = leading_term(power_sums)[1] / prod(leading_term(factor)[1] ** exponent for factor, exponent in powers)
    return Factorization([(basis(factor), exponent) for factor, exponent in powers], unit=unit, sort=False)


class Factoring(ElementMixin):
    def gcd(self, other: object) -> Element:
        r"""
        Return a greatest common divisor.

        INPUT:

        - ``other`` -- an element of this algebra

        OUTPUT: an element of the same basis

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: (A.p()[1] * A.J()[2]).gcd(A.p()[3, 1])
            p[1]
        """
        basis = self.parent()
        basis._algebra._with_free_power_sums("gcd")
        first, second = as_polynomials(self, basis._adopt(other))
        return from_power_sum_polynomial(basis, first.gcd(second))

    def factor(self) -> Factorization:
        r"""
        Return the factorisation into irreducible elements of this basis.

        OUTPUT: a ``Factorization``

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: (A.m()[1] * A.m()[2]).factor()
            m[1] * m[2]
        """
        basis = self.parent()
        basis._algebra._with_free_power_sums("factor")
        if not self:
            raise ArithmeticError("0 has no factorization")
        if not self.degree():
            return Factorization([], unit=self.counit())
        if len(variable_names(basis.base_ring()) or ()) > 1:
            # Sage refuses to factor over rational functions of several variables.
            return _factored_by_flint(self)
        factors = as_polynomials(self)[0].factor()
        powers = [(from_power_sum_polynomial(basis, factor), exponent) for factor, exponent in factors]
        powers.sort(key=lambda power: power[0].degree())
        return Factorization(powers, unit=brought_back(basis, factors.unit()), sort=False)
