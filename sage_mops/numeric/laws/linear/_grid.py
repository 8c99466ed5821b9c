"""
Gauss's rule on panels of the line v, where an eigenvalue is v, exp(v) or a logistic function of v.

In v a weight and a logarithm have no singular ends.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy.special import expit

from sage_mops.numeric.laws.core import Doubles

ORDER = 32
SMALLEST = 1e-300
# Where the weight has fallen by this power of e, no tail that a double can hold has any mass.
_DEPTH = 1500


@cache
def gauss_tables() -> tuple[NDArray, ...]:
    """
    Return the nodes and weights on [-1, 1], and two matrices that act on values times the roots of the weights.

    The first gives the coefficients of the orthonormal polynomials. The second is the form with the kernel sign(t - s).
    """
    nodes, weights = legendre.leggauss(ORDER)
    degrees = numpy.arange(ORDER)
    analysis = (legendre.legvander(nodes, ORDER - 1) * numpy.sqrt(numpy.outer(weights, degrees + 0.5))).T
    skew = numpy.diag(2 / numpy.sqrt(4.0 * degrees[1:] ** 2 - 1), 1)
    return nodes, weights, analysis, analysis.T @ (skew - skew.T) @ analysis


@dataclass(frozen=True)
class Line:
    """A classical weight in v. Its ``orders`` are 1 more than its exponents, and v is 0 at its peak."""

    orders: tuple[float, ...]

    @property
    def _offset(self) -> float:
        return sum(sign * math.log(order) for sign, order in zip((1, -1), self.orders))

    def eigenvalues(self, v: Doubles) -> Doubles:
        """Return the eigenvalues, which stay inside the support."""
        if len(self.orders) == 2:
            return expit(v + self._offset).clip(SMALLEST, 1 - 2.0**-53)
        return (self.orders[0] * numpy.exp(v)).clip(SMALLEST) if self.orders else v

    def abscissas(self, v: Doubles, peak: float) -> Doubles:
        """Return the eigenvalues less a constant, with all their digits near v = ``peak``."""
        return -expit(-v - self._offset) if len(self.orders) == 2 and peak + self._offset > 0 else self.eigenvalues(v)

    def log_weight(self, v: Doubles) -> Doubles:
        """Return the logarithm of the weight times dx/dv, less a constant."""
        if len(self.orders) < 2:
            return self.orders[0] * (v - numpy.expm1(v)) if self.orders else -v * v / 2
        (a, b), shares = self.orders, numpy.array(self.orders) / sum(self.orders)
        left, right = v.clip(max=0), v.clip(min=0)
        rests = numpy.log1p(shares[0] * numpy.expm1(left)) + numpy.log1p(shares[1] * numpy.expm1(-right))
        return a * left - b * right - (a + b) * rests

    def panels(self) -> Doubles:
        """Return rows of ends that widen away from the peak. They reach far, since a tilt can move all the mass."""
        width = min(math.sqrt(sum(1 / order for order in self.orders)) or 1, 1)
        reaches = [max(_DEPTH / order, 750) for order in self.orders]
        low, high = reaches if len(reaches) == 2 else (reaches[0], 32) if reaches else (1e6, 1e6)
        left, right = (2 * width * 2.0 ** numpy.arange(math.ceil(math.log2(end / width))) for end in (low, high))
        cuts = numpy.concatenate([-left[::-1], [0], right])
        return numpy.column_stack([cuts[:-1], cuts[1:]])


def nodes_and_weights(panels: Doubles) -> tuple[Doubles, Doubles]:
    nodes, weights, *_ = gauss_tables()
    middles, radii = panels.mean(axis=1, keepdims=True), numpy.diff(panels) / 2
    return (middles + radii * nodes).ravel(), (radii * weights).ravel()


def halved(panels: Doubles, chosen: NDArray) -> Doubles:
    result = numpy.repeat(panels, 1 + chosen, axis=0)
    firsts = numpy.flatnonzero(chosen) + numpy.arange(chosen.sum())
    result[firsts, 1] = result[firsts + 1, 0] = panels[chosen].mean(axis=1)
    return result


def are_unresolved(columns: NDArray, noise: Doubles) -> NDArray:
    """
    Tell on which panels the rule errs for a product of two columns, which hold values times the roots of the weights.

    The error is the coefficient of twice the order, and is extrapolated. ``noise`` is the values' relative rounding.
    """
    values = columns.reshape(-1, ORDER, columns.shape[1]) / abs(columns).max()
    coefficients = abs(gauss_tables()[2] @ values).max(axis=2)
    size, middle, last = (coefficients[:, part].max(axis=1) for part in (slice(None), slice(12, 16), slice(-4, None)))
    error = last * numpy.maximum(last, size * (last / numpy.maximum(middle, last).clip(SMALLEST)) ** 2)
    floor = (abs(values).max(axis=2) * noise.reshape(-1, ORDER)).max(axis=1)
    return (error > 2e-15) & (last > 4 * floor)
