"""Laws as symbolic expressions."""

from math import prod

from flint import fmpq, fmpq_poly
from sage.rings.rational_field import QQ

from sage_mops._interop import Scalar, as_rational
from sage_mops.distributions._symbolic import IN_SYMBOLS, symbolic_function, symbolic_ring
from sage_mops.numeric.laws.classical import (
    ExtremeEigenvalue,
    PfaffianGap,
    RandomEigenvalue,
    TerminatingGap,
    gap_polynomial,
)
from sage_mops.numeric.laws.core import Distribution, Kind
from sage_mops.numeric.laws.weights import BELOW, HermiteWeight, LaguerreWeight, Weight

_COVERED = (
    "short of a general covariance or a signal, closed forms are known for level densities at beta = 1 and even "
    "beta, for extreme eigenvalues at beta = 1, 2 and 4, and at any beta for the eigenvalue next to an end of the "
    "support where the weight has an integer exponent"
)


class _SymbolsAt:
    """The ingredients of the laws at the point (x - shift)/scale, for weights with ``fmpq`` parameters."""

    def __init__(self, shift: fmpq, scale: fmpq) -> None:
        self.symbol, self._line = symbolic_ring().symbol("x"), fmpq_poly([-shift, 1]) / scale
        self.point = (self.symbol - as_rational(shift)) / as_rational(scale)

    def constant(self, value: fmpq) -> Scalar:
        return as_rational(value)

    def polynomial(self, polynomial: fmpq_poly) -> Scalar:
        terms = (as_rational(c) * self.symbol**k for k, c in enumerate(polynomial(self._line)))
        return symbolic_ring().zero().add(*terms)

    def weight(self, weight: Weight) -> Scalar:
        return weight.with_parameters(as_rational).at(self.point, IN_SYMBOLS)

    def mass(self, weight: Weight) -> Scalar:
        return weight.with_parameters(as_rational).mass(IN_SYMBOLS)

    def integral(self, weight: Weight, side: int) -> Scalar:
        if side != BELOW:
            return self.mass(weight) - self.integral(weight, BELOW)
        # Lower the exponents into (-1, 0], where the integral is most often elementary.
        base, x = weight.with_parameters(lambda g: g - g.ceil()), fmpq_poly([0, 1])
        powers = (factor ** int(g.ceil()) for factor, g in zip((x, 1 - x), weight.exponents))
        primitive, mean = base.integrate_by_parts(prod(powers, start=x**0))
        return self.weight(base.raised(1)) * self.polynomial(primitive) + as_rational(mean) * self._base(base)

    def _base(self, weight: Weight) -> Scalar:
        x, half, erf = self.point, QQ((1, 2)), symbolic_function("functions.error", "erf")
        hypergeometric = symbolic_function("functions.hypergeometric", "hypergeometric")
        if isinstance(weight, HermiteWeight):
            return self.mass(weight) * (1 + erf(x * symbolic_ring()(half * weight.rate) ** half)) / 2
        a, *rest = (as_rational(exponent) + 1 for exponent in weight.exponents)
        if isinstance(weight, LaguerreWeight):
            x *= weight.rate
            if a in (1, half):
                return self.mass(weight) * (1 - (-x).exp() if a == 1 else erf(x**half))
            return self.point**a / a * hypergeometric([a], [a + 1], -x)
        b = rest[0]
        if 1 in (a, b):
            return x**a / a if b == 1 else (1 - (1 - x) ** b) / b
        if a == b == half:
            return 2 * (x**half).arcsin()
        return x**a / a * hypergeometric([a, 1 - b], [a + 1], x)


def _terminating_formula(gap: TerminatingGap, at: _SymbolsAt, derivative: bool) -> Scalar:
    x, polynomial = at.point, gap.polynomial()
    if isinstance(gap.weight, LaguerreWeight):
        polynomial = polynomial.derivative() - gap.n * polynomial if derivative else polynomial
        return at.polynomial(polynomial) * (-gap.n * x).exp()
    if derivative:
        polynomial = polynomial.derivative() * fmpq_poly([0, 1]) + gap.order() * polynomial
    return at.polynomial(polynomial) * x ** as_rational(gap.order() - int(derivative))


def _pfaffian_formula(gap: PfaffianGap, at: _SymbolsAt) -> Scalar:
    terms = gap_polynomial(gap.weight, gap.n, gap.beta, gap.side).to_dict()
    integrands = gap.weight, gap.weight.companion(1)

    def at_values(*values: Scalar) -> Scalar:
        products = (as_rational(c) * prod(v ** int(k) for v, k in zip(values, e) if k) for e, c in terms.items())
        return symbolic_ring().zero().add(*products)

    whole = at_values(0, 0, *map(at.mass, integrands))
    value = at_values(at.point, at.weight(gap.weight.raised(1)), *(at.integral(w, gap.side) for w in integrands))
    return (value / whole).expand()


def law_formula(law: Distribution, kind: Kind, shift: fmpq, scale: fmpq) -> Scalar:
    """Return the function ``kind`` of ``law`` at (x - shift)/scale, for the symbol x."""
    at = _SymbolsAt(shift, scale)
    if isinstance(law, RandomEigenvalue):
        return law.formula(kind, at)
    if not isinstance(law, ExtremeEigenvalue):
        raise NotImplementedError(f"there is no closed form for this law: {_COVERED}")
    terminating, pfaffian = law.terminating_gap(), law.pfaffian_gap()
    if terminating:
        gap = _terminating_formula(terminating, at, kind == "pdf")
    elif pfaffian:
        gap = _pfaffian_formula(pfaffian, at)
        gap = (as_rational(scale) * gap.derivative(at.symbol)).expand() if kind == "pdf" else gap
    else:
        raise NotImplementedError(f"there is no closed form here: {_COVERED}")
    if kind == "pdf":
        return law.side * gap
    return gap if law.is_gap(kind) else 1 - gap
