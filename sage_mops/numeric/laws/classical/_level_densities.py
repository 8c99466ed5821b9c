"""
The distribution of an eigenvalue picked at random, for even beta and for beta = 1.

Write w for the weight scaled to mass 1, F for its distribution function and v for its companion at
beta = 1, scaled likewise. The density is w P for even beta, where P is a moment of the characteristic
polynomial. For beta = 1 it is v P + w Q for odd n, and v P + c w Q (F - 1/2) for even n, with
c = mass(w)^2 / mass(v). The polynomials are exact, and Pearson's equation integrates every term.
"""

from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple, Protocol

import numpy
from flint import arb, fmpq, fmpq_poly
from numpy.random import default_rng
from numpy.typing import NDArray

from sage_mops._support import cached
from sage_mops.numeric.laws.classical._counts import CountedEigenvalue
from sage_mops.numeric.laws.core import PILOT_SIZE, Distribution, Kind, Offers, Query, Sampler, polynomial_at
from sage_mops.numeric.laws.weights import ABOVE, BELOW, Value, Weight, characteristic_moment
from sage_mops.numeric.methods import Algorithm, function_cost, product_cost

KERNEL = Algorithm("polynomial", "exact polynomials times the weight and its integral")


class Ingredients(Protocol):
    """The values at one point from which the formulas are built, as balls or as symbols."""

    def constant(self, value: fmpq) -> Value: ...
    def polynomial(self, polynomial: fmpq_poly) -> Value: ...
    def weight(self, weight: Weight) -> Value: ...
    def integral(self, weight: Weight, side: int) -> Value: ...
    def mass(self, weight: Weight) -> Value: ...


class _Weighted(NamedTuple):
    """The function w P, which is (sigma w primitive)' + mean w."""

    weight: Weight
    polynomial: fmpq_poly
    primitive: fmpq_poly
    mean: fmpq

    def scaled(self, factor: fmpq) -> "_Weighted":
        return _Weighted(self.weight, self.polynomial * factor, self.primitive * factor, self.mean * factor)


def _weighted(weight: Weight, polynomial: fmpq_poly) -> _Weighted:
    return _Weighted(weight, polynomial, *weight.integrate_by_parts(polynomial))


class _Parts(NamedTuple):
    plain: list[_Weighted]
    # For beta = 1 and even n: w Q, and v times its primitive, which integration by parts leaves.
    crossed: list[_Weighted]


@cached(16)
def _parts(weight: Weight, n: int, beta: fmpq) -> _Parts:
    x = fmpq_poly([0, 1])
    if beta not in (1, 2) or n == 1:
        part = _weighted(weight, characteristic_moment(weight, n - 1, beta, int(beta) if n > 1 else 0, x))
        return _Parts([part.scaled(1 / part.mean)], [])
    # The Christoffel-Darboux kernel of the companion. At beta = 1 it lacks one eigenvalue, which
    # w p_(n-1) times a primitive of w p_(n-2) supplies.
    companion, count = weight.companion(int(beta)), n if beta == 2 else n - 1
    top, second = (characteristic_moment(companion, size, fmpq(2), 1, x) for size in (count, count - 1))
    norm = n * _weighted(companion, second * second).mean
    kernel = (top.derivative() * second - top * second.derivative()) / norm
    if beta == 2:
        return _Parts([_weighted(weight, kernel)], [])
    factor = -(weight.sigma[2] * (n - 2) + weight.tau[1]) / norm
    outer, inner = _weighted(weight, top), _weighted(weight, second)
    main = _weighted(companion, kernel + factor * top * inner.primitive)
    if n % 2:
        return _Parts([main, outer.scaled(1 / (n * outer.mean))], [])
    outer = outer.scaled(factor * inner.mean)
    return _Parts([main], [outer, _weighted(companion, outer.primitive)])


class _BallsAt:
    """The ingredients of the formulas at a rational point."""

    def __init__(self, x: fmpq) -> None:
        self._x = x

    def constant(self, value: fmpq) -> arb:
        return arb(value)

    def polynomial(self, polynomial: fmpq_poly) -> arb:
        return polynomial_at(polynomial, self._x)

    def weight(self, weight: Weight) -> arb:
        return weight.at(self._x)

    def integral(self, weight: Weight, side: int) -> arb:
        return weight.integral(self._x, side)

    def mass(self, weight: Weight) -> arb:
        return weight.mass()


def _part_value(part: _Weighted, kind: Kind, at: Ingredients) -> Value:
    if kind == "pdf":
        return at.weight(part.weight) * at.polynomial(part.polynomial) / at.mass(part.weight)
    side = BELOW if kind == "cdf" else ABOVE
    value = side * at.weight(part.weight.raised(1)) * at.polynomial(part.primitive)
    if part.mean:
        value += at.constant(part.mean) * at.integral(part.weight, side)
    return value / at.mass(part.weight)


@dataclass(frozen=True)
class RandomEigenvalue(Distribution):
    weight: Weight
    n: int
    beta: fmpq
    draw_spectra: Sampler = field(compare=False)

    @property
    def support(self) -> tuple[int | None, int | None]:
        return self.weight.support

    def formula(self, kind: Kind, at: Ingredients) -> Value:
        """Return the function from the ingredients that ``at`` supplies, as balls or as symbols."""
        plain, crossed = _parts(self.weight, self.n, self.beta)
        total = sum(_part_value(part, kind, at) for part in plain)
        if crossed:
            outer, left_over = crossed
            mass = at.mass(self.weight)
            centered = (2 * at.integral(self.weight, BELOW) / mass - 1) * mass**2 / (2 * at.mass(left_over.weight))
            total += _part_value(outer, kind, at) * centered
            if kind != "pdf":
                total -= _part_value(left_over, kind, at)
        return total

    def offers(self, query: Query) -> Offers:
        bits, degree = query.bits(128), self.n * max(int(self.beta), 2)
        cost = 3e5 + 30 * function_cost(bits) + degree * (3e4 + degree**2 + product_cost(bits))
        enclose = partial(self.formula, query.kind, _BallsAt(query.x))
        # The polynomials serve every later point.
        yield query.offer(KERNEL, cost, True, bits, enclose, is_decisive=True, checks_its_forecast=True)
        yield from CountedEigenvalue(self.weight, self.n, self.beta, None, self.draw_spectra).offers(query)

    def edge_order(self, end: int) -> fmpq:
        return self.weight.exponents[end]

    def typical_values(self) -> NDArray[numpy.float64]:
        return self.draw_spectra(1 + 2 * PILOT_SIZE // self.n, default_rng(0)).ravel()


def level_law(weight: Weight, n: int, beta: fmpq, draw_spectra: Sampler) -> Distribution:
    if n > 1 and beta != 1 and (beta / 2).q != 1:
        return CountedEigenvalue(weight, n, beta, None, draw_spectra)
    return RandomEigenvalue(weight, n, beta, draw_spectra)
