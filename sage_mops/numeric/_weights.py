"""
The Hermite, Laguerre and Jacobi weights.

Each satisfies Pearson's equation (sigma w)' = tau w, with sigma of degree at most 2 and tau of degree 1.
The algebraic methods take parameters from any field; those that return balls need ``fmpq``.
A ``side`` is ``BELOW`` for the part of the support below a point, ``ABOVE`` for the part above it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import log1p
from typing import Any

from flint import arb, ctx, fmpq, fmpq_poly

BELOW, ABOVE = 1, -1


class Weight:
    sigma: tuple[int, int, int]
    support: tuple[int | None, int | None]

    @property
    def tau(self) -> tuple[Any, Any]:
        raise NotImplementedError

    @property
    def exponents(self) -> tuple[Any, ...]:
        """The order of vanishing at each finite end of the support."""
        raise NotImplementedError

    def sigma_at(self, x: Any) -> Any:
        return self.sigma[0] + x * (self.sigma[1] + x * self.sigma[2])

    def tau_at(self, x: Any) -> Any:
        return self.tau[0] + x * self.tau[1]

    def raised(self, power: Any) -> "Weight":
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

    def with_parameters(self, convert: Callable[[Any], Any]) -> "Weight":
        """Return the same weight with its exponents moved to another field."""
        raise NotImplementedError

    def at(self, x: fmpq) -> arb:
        raise NotImplementedError

    def integral(self, x: fmpq, side: int) -> arb:
        raise NotImplementedError

    def mass(self) -> arb:
        return self.partition_function(1, fmpq(2))

    def partition_function(self, n: int, beta: fmpq) -> arb:
        """Return the integral of |Vandermonde|^beta times the weights, continued in the exponents."""
        half, total = beta / 2, arb(1)
        for j in range(n):
            total *= self._selberg_factor(j, n, half) * arb(1 + (j + 1) * half).gamma()
        return total / arb(1 + half).gamma() ** n

    def _selberg_factor(self, j: int, n: int, half: fmpq) -> arb:
        raise NotImplementedError


@dataclass(frozen=True)
class HermiteWeight(Weight):
    """exp(-rate x^2 / 2)"""

    rate: int = 1
    sigma = (1, 0, 0)
    support = (None, None)

    @property
    def tau(self) -> tuple[Any, Any]:
        return 0, -self.rate

    @property
    def exponents(self) -> tuple[Any, ...]:
        return ()

    def raised(self, power: Any) -> Weight:
        return self

    def squared(self) -> Weight:
        return HermiteWeight(2 * self.rate)

    def with_parameters(self, convert: Callable[[Any], Any]) -> Weight:
        return self

    def at(self, x: fmpq) -> arb:
        return arb(-self.rate * x * x / 2).exp()

    def integral(self, x: fmpq, side: int) -> arb:
        return self.mass() * (arb(-side * x) * arb(fmpq(self.rate, 2)).sqrt()).erfc() / 2

    def _selberg_factor(self, j: int, n: int, half: fmpq) -> arb:
        return (2 * arb.pi() / self.rate).sqrt() / arb(self.rate) ** (j * half)


@dataclass(frozen=True)
class LaguerreWeight(Weight):
    """x^gamma exp(-rate x)"""

    gamma: Any
    rate: int = 1
    sigma = (0, 1, 0)
    support = (0, None)

    @property
    def tau(self) -> tuple[Any, Any]:
        return self.gamma + 1, -self.rate

    @property
    def exponents(self) -> tuple[Any, ...]:
        return (self.gamma,)

    def raised(self, power: Any) -> Weight:
        return LaguerreWeight(self.gamma + power, self.rate)

    def squared(self) -> Weight:
        return LaguerreWeight(2 * self.gamma, 2 * self.rate)

    def with_parameters(self, convert: Callable[[Any], Any]) -> Weight:
        return LaguerreWeight(convert(self.gamma), self.rate)

    def at(self, x: fmpq) -> arb:
        return arb(x) ** self.gamma * arb(-self.rate * x).exp()

    def integral(self, x: fmpq, side: int) -> arb:
        # Arb's own incomplete gamma function can take minutes, uninterrupted, near a large order.
        point, order, front = self.rate * x, self.gamma + 1, self.raised(1).at(x)
        if point > max(order, ctx.prec):
            summed, part = ABOVE, front * _asymptotic_sum(order, point) / point
        else:
            summed, part = BELOW, front * _ascending_sum(point, fmpq(1), 0, order + 1) / order
        return part if side == summed else self.mass() - part

    def _selberg_factor(self, j: int, n: int, half: fmpq) -> arb:
        order = self.gamma + 1 + j * half
        return arb(order).gamma() / arb(self.rate) ** (order + j * half)


@dataclass(frozen=True)
class JacobiWeight(Weight):
    """x^g1 (1 - x)^g2"""

    g1: Any
    g2: Any
    sigma = (0, 1, -1)
    support = (0, 1)

    @property
    def tau(self) -> tuple[Any, Any]:
        return self.g1 + 1, -(self.g1 + self.g2 + 2)

    @property
    def exponents(self) -> tuple[Any, ...]:
        return self.g1, self.g2

    def raised(self, power: Any) -> Weight:
        return JacobiWeight(self.g1 + power, self.g2 + power)

    def squared(self) -> Weight:
        return JacobiWeight(2 * self.g1, 2 * self.g2)

    def with_parameters(self, convert: Callable[[Any], Any]) -> Weight:
        return JacobiWeight(convert(self.g1), convert(self.g2))

    def reflected(self) -> "JacobiWeight":
        return JacobiWeight(self.g2, self.g1)

    def at(self, x: fmpq) -> arb:
        return arb(x) ** self.g1 * arb(1 - x) ** self.g2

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
        total = _ascending_sum(x, self.g1 + self.g2 + 2, 1, self.g1 + 2)
        return total * self.raised(1).at(x) / (self.g1 + 1)

    def _selberg_factor(self, j: int, n: int, half: fmpq) -> arb:
        first, second = self.g1 + 1 + j * half, self.g2 + 1 + j * half
        return arb(first).gamma() * arb(second).gamma() * arb(first + second + (n - 1 - j) * half).rgamma()


def _ascending_sum(x: fmpq, upper: fmpq, rise: int, lower: fmpq) -> arb:
    """Sum the series that starts with 1 and whose k-th ratio is x (upper + k rise) / (lower + k)."""
    point, term, total, tolerance = arb(x), arb(1), arb(0), arb(2) ** -ctx.prec
    while True:
        for _ in range(16):
            total += term
            step = upper / lower
            term = term * point * step.p / step.q
            upper, lower = upper + rise, lower + 1
        # The ratios move monotonically to x * rise.
        ratio = x * max(upper / lower, fmpq(rise))
        if ratio < 1 and (tail := term.abs_upper() / (1 - ratio)) <= tolerance * total.abs_upper():
            return total + arb(0, tail.upper())


def _asymptotic_sum(order: fmpq, x: fmpq) -> arb:
    """Return x^(1 - order) exp(x) Gamma(order, x), for x over both the order and the precision."""
    point, term, total, tolerance = arb(x), arb(1), arb(0), arb(2) ** -ctx.prec
    while True:
        total += term
        order = order - 1
        term = term * order.p / order.q / point
        # What is left is the term times the same function of the new order.
        tail = term.abs_upper() / (1 - max(order - 1, fmpq(0)) / x)
        if tail < tolerance:
            return total + arb(0, tail.upper())
