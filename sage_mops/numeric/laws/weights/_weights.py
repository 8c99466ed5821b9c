"""
The Hermite, Laguerre and Jacobi weights.

Each satisfies Pearson's equation (sigma w)' = tau w, with sigma of degree at most 2 and tau of degree 1.
The algebraic methods take parameters from any field; those that return balls need ``fmpq``.
A ``side`` is ``BELOW`` for the part of the support below a point, ``ABOVE`` for the part above it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import log1p, prod
from typing import Any, TypeAlias

import numpy
from flint import arb, ctx, fmpq, fmpq_poly
from numpy.typing import NDArray
from scipy.special import xlog1py, xlogy

from sage_mops.numeric.laws.weights._incomplete_sums import ascending_sum, asymptotic_sum

BELOW, ABOVE = 1, -1
# Up to this order, Arb's incomplete gamma function is several times as quick as a sum in Python.
_LARGEST_QUICK_ORDER = 64

# An ``fmpq``, or an element of one of Sage's fields, which this layer cannot name.
Parameter: TypeAlias = Any
# A ball, or one of Sage's symbolic expressions.
Value: TypeAlias = Any


class Functions:
    """The special functions in a weight and its integrals. These give balls; a subclass may give expressions."""

    def number(self, value: Parameter) -> Parameter:
        return fmpq(value)

    def pi(self) -> Value:
        return arb.pi()

    def exp(self, x: Parameter) -> Value:
        return arb(x).exp()

    def power(self, base: Parameter, exponent: Parameter) -> Value:
        return arb(base) ** exponent

    def gamma(self, x: Parameter) -> Value:
        return arb(x).gamma()

    def reciprocal_gamma(self, x: Parameter) -> Value:
        return arb(x).rgamma()


IN_BALLS = Functions()


def _is_tight(ball: arb) -> bool:
    return ball.rel_accuracy_bits() > ctx.prec - 32


class Weight:
    sigma: tuple[int, int, int]
    support: tuple[int | None, int | None]

    @property
    def tau(self) -> tuple[Parameter, Parameter]:
        raise NotImplementedError

    @property
    def exponents(self) -> tuple[Parameter, ...]:
        """The order of vanishing at each finite end of the support."""
        raise NotImplementedError

    def edge_order(self, end: int, crowd: int, beta: fmpq | int) -> fmpq:
        """
        Return the order to which an eigenvalue's density vanishes at a finite end, if it is the ``crowd``-th from it.

        That many eigenvalues must lie within its distance of the end, and they repel each other.
        """
        return crowd * (self.exponents[end] + 1 + fmpq(beta) * (crowd - 1) / 2) - 1

    def sigma_at(self, x: Parameter) -> Parameter:
        return self.sigma[0] + x * (self.sigma[1] + x * self.sigma[2])

    def tau_at(self, x: Parameter) -> Parameter:
        return self.tau[0] + x * self.tau[1]

    def raised(self, power: Parameter) -> "Weight":
        """Return sigma^power w."""
        raise NotImplementedError

    def squared(self) -> "Weight":
        raise NotImplementedError

    def companion(self, beta: int) -> "Weight":
        """Return the weight whose orthogonal polynomials make the ensemble's form nearly diagonal."""
        return self.squared().raised(1) if beta == 1 else self.raised(-1) if beta == 4 else self

    def integrate_by_parts(self, polynomial: fmpq_poly) -> tuple[fmpq_poly, fmpq]:
        """Return Q and c such that w times the polynomial is (sigma w Q)' + c w."""
        (s0, s1, s2), (t0, t1) = self.sigma, self.tau
        left = [*polynomial.coeffs(), fmpq(0)]
        primitive = [fmpq(0)] * len(left)
        for j in reversed(range(polynomial.degree())):
            primitive[j] = left[j + 1] / (s2 * j + t1)
            left[j] -= (s1 * j + t0) * primitive[j]
            left[j - 1] -= s0 * j * primitive[j]
        return fmpq_poly(primitive), left[0]

    def with_parameters(self, convert: Callable[[Parameter], Parameter]) -> "Weight":
        """Return the same weight with its exponents moved to another field."""
        raise NotImplementedError

    def at(self, x: Parameter, functions: Functions = IN_BALLS) -> Value:
        raise NotImplementedError

    def log_at(self, x: NDArray[numpy.float64]) -> NDArray[numpy.float64]:
        """Return the logarithm in doubles, at points of the support."""
        raise NotImplementedError

    def integral(self, x: fmpq, side: int) -> arb:
        raise NotImplementedError

    def mass(self, functions: Functions = IN_BALLS) -> Value:
        return self.partition_function(1, functions.number(2), functions)

    def partition_function(self, n: int, beta: Parameter, functions: Functions = IN_BALLS) -> Value:
        """Return the integral of Mehta or Selberg: |Vandermonde|^beta times the weights, continued in the exponents."""
        half = beta / 2
        total = self._elementary_factor(n, half, functions)
        for j in range(1, n):
            total *= functions.gamma(1 + (j + 1) * half) / functions.gamma(1 + half)
        for end in range(len(self.exponents)):
            total = prod(map(functions.gamma, self.selberg_factors(end, n, half)), start=total)
        return prod(map(functions.reciprocal_gamma, self.selberg_divisors(n, half)), start=total)

    def selberg_factors(self, end: int, n: int, half: Parameter) -> list[Parameter]:
        """Return the arguments of the gamma functions that the exponent at one end brings to that integral."""
        return [self.exponents[end] + 1 + j * half for j in range(n)]

    def selberg_divisors(self, n: int, half: Parameter) -> list[Parameter]:
        """Return the arguments of the gamma functions that divide it, which hold every exponent."""
        return []

    def _elementary_factor(self, n: int, half: Parameter, functions: Functions) -> Value:
        return functions.power(1, 0)


@dataclass(frozen=True)
class HermiteWeight(Weight):
    """exp(-rate x^2 / 2)"""

    rate: int = 1
    sigma = (1, 0, 0)
    support = (None, None)

    @property
    def tau(self) -> tuple[Parameter, Parameter]:
        return 0, -self.rate

    @property
    def exponents(self) -> tuple[Parameter, ...]:
        return ()

    def raised(self, power: Parameter) -> Weight:
        return self

    def squared(self) -> Weight:
        return HermiteWeight(2 * self.rate)

    def with_parameters(self, convert: Callable[[Parameter], Parameter]) -> Weight:
        return self

    def at(self, x: Parameter, functions: Functions = IN_BALLS) -> Value:
        return functions.exp(-self.rate * x * x / 2)

    def log_at(self, x: NDArray[numpy.float64]) -> NDArray[numpy.float64]:
        return -self.rate * x * x / 2

    def integral(self, x: fmpq, side: int) -> arb:
        return self.mass() * (arb(-side * x) * arb(fmpq(self.rate, 2)).sqrt()).erfc() / 2

    def _elementary_factor(self, n: int, half: Parameter, functions: Functions) -> Value:
        root = functions.number(n) / 2
        return functions.power(2 * functions.pi(), root) / functions.power(self.rate, root * (1 + (n - 1) * half))


@dataclass(frozen=True)
class LaguerreWeight(Weight):
    """x^gamma exp(-rate x)"""

    gamma: Parameter
    rate: Parameter = 1
    sigma = (0, 1, 0)
    support = (0, None)

    @property
    def tau(self) -> tuple[Parameter, Parameter]:
        return self.gamma + 1, -self.rate

    @property
    def exponents(self) -> tuple[Parameter, ...]:
        return (self.gamma,)

    def raised(self, power: Parameter) -> Weight:
        return LaguerreWeight(self.gamma + power, self.rate)

    def squared(self) -> Weight:
        return LaguerreWeight(2 * self.gamma, 2 * self.rate)

    def with_parameters(self, convert: Callable[[Parameter], Parameter]) -> Weight:
        return LaguerreWeight(convert(self.gamma), self.rate)

    def at(self, x: Parameter, functions: Functions = IN_BALLS) -> Value:
        return functions.power(x, self.gamma) * functions.exp(-self.rate * x)

    def log_at(self, x: NDArray[numpy.float64]) -> NDArray[numpy.float64]:
        return xlogy(float(self.gamma), x) - self.rate * x

    def integral(self, x: fmpq, side: int) -> arb:
        # Arb's own incomplete gamma function can take minutes, uninterrupted, near a large order.
        point, order, front = self.rate * x, self.gamma + 1, self.raised(1).at(x)
        if point > max(order, ctx.prec):
            summed, part = ABOVE, front * asymptotic_sum(order, point) / point
        elif 0 < order <= _LARGEST_QUICK_ORDER and _is_tight(quick := arb(point).gamma_lower(arb(order))):
            summed, part = BELOW, quick / arb(self.rate) ** order
        else:
            summed, part = BELOW, front * ascending_sum(point, fmpq(1), 0, order + 1) / order
        return part if side == summed else self.mass() - part

    def _elementary_factor(self, n: int, half: Parameter, functions: Functions) -> Value:
        return functions.power(1 / functions.number(self.rate), n * (self.gamma + 1 + (n - 1) * half))


@dataclass(frozen=True)
class JacobiWeight(Weight):
    """x^g1 (1 - x)^g2"""

    g1: Parameter
    g2: Parameter
    sigma = (0, 1, -1)
    support = (0, 1)

    @property
    def tau(self) -> tuple[Parameter, Parameter]:
        return self.g1 + 1, -(self.g1 + self.g2 + 2)

    @property
    def exponents(self) -> tuple[Parameter, ...]:
        return self.g1, self.g2

    def raised(self, power: Parameter) -> Weight:
        return JacobiWeight(self.g1 + power, self.g2 + power)

    def squared(self) -> Weight:
        return JacobiWeight(2 * self.g1, 2 * self.g2)

    def with_parameters(self, convert: Callable[[Parameter], Parameter]) -> Weight:
        return JacobiWeight(convert(self.g1), convert(self.g2))

    def reflected(self) -> "JacobiWeight":
        return JacobiWeight(self.g2, self.g1)

    def at(self, x: Parameter, functions: Functions = IN_BALLS) -> Value:
        return functions.power(x, self.g1) * functions.power(1 - x, self.g2)

    def log_at(self, x: NDArray[numpy.float64]) -> NDArray[numpy.float64]:
        return xlogy(float(self.g1), x) + xlog1py(float(self.g2), -x)

    def integral(self, x: fmpq, side: int) -> arb:
        # Arb's own incomplete beta function loses every digit when a + b is an inexact integer.
        mirror = self.reflected()
        if self._series_length(x) <= mirror._series_length(1 - x):
            summed, part = BELOW, self._integral_by_series(x)
        else:
            summed, part = ABOVE, mirror._integral_by_series(1 - x)
        return part if side == summed else self.mass() - part

    def _series_length(self, x: fmpq) -> float:
        distance = float(1 - x)
        if not 1e-300 < distance < 1:
            return 0.0 if distance == 1 else float("inf")
        peak = float((self.g1 + self.g2 + 2) * x - self.g1 - 1) / distance
        return max(peak, 0) - 0.7 * ctx.prec / log1p(-distance)

    def _integral_by_series(self, x: fmpq) -> arb:
        total = ascending_sum(x, self.g1 + self.g2 + 2, 1, self.g1 + 2)
        return total * self.raised(1).at(x) / (self.g1 + 1)

    def selberg_divisors(self, n: int, half: Parameter) -> list[Parameter]:
        return [self.g1 + self.g2 + 2 + (n - 1 + j) * half for j in range(n)]
