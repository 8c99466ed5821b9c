"""
Integrals of the joint density at beta = 1, 2 and 4, with the eigenvalues confined to intervals and points.

By the formulas of Andreief and de Bruijn, each is a determinant or a Pfaffian of moments. Give the s-th of several
regions a factor z_s, and the integral generates the numbers of eigenvalues in them. A region that is one point pins
an eigenvalue there, so densities need no derivative. Every such integral is positive, so a Pfaffian is the square
root of a determinant. The cost is O(n^3), and the determinant loses about 12 bits for each row.

The basis is x^j w, except at beta = 1: there it is w and the derivatives of sigma w x^j, whose primitives are known.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import arb, arb_mat, ctx, fmpq

from sage_mops._support import cached, check_size, check_time, lazy
from sage_mops.numeric.balls import nearest_float
from sage_mops.numeric.laws.weights import BELOW, Weight
from sage_mops.numeric.methods import PYTHON_STEP, Algorithm

# At 1000 bits, for each of the order^3 products that a determinant is counted as.
_PRODUCT_COST = 100

DETERMINANTS = Algorithm("determinant", "determinants of incomplete moments")


class Region(NamedTuple):
    """The matrix of a region alone, and at beta = 1 the column of the integrals of the basis over it."""

    matrix: arb_mat
    masses: arb_mat

    def times(self, z: int, beta: int) -> "Region":
        return Region(self.matrix * (z * z if beta == 1 else z), self.masses * z)


def _wedge(first: arb_mat, second: arb_mat) -> arb_mat:
    product = first * second.transpose()
    return product - product.transpose()


def _powers(x: fmpq, count: int, first: arb) -> list[arb]:
    powers, point = [first], arb(x)
    for _ in range(count - 1):
        powers.append(powers[-1] * point)
    return powers[:count]


def _moments(weight: Weight, count: int, x: fmpq | None) -> list[arb]:
    """Return the integrals of t^j w below x, or over the whole support, from that of (sigma w t^j)'."""
    (s0, s1, s2), (t0, t1) = weight.sigma, weight.tau
    moments = [weight.mass() if x is None else weight.integral(x, BELOW)]
    edges = [arb(0)] * count if x is None else _powers(x, count, weight.raised(1).at(x))
    for j in range(count - 1):
        known = moments[j] * (t0 + j * s1) + moments[j - 1] * (j * s0)
        moments.append((edges[j] - known) / (t1 + j * s2))
    return moments


@dataclass(frozen=True)
class JointIntegrals:
    weight: Weight
    n: int
    beta: int

    @lazy
    def _hash(self) -> int:
        """Hashing a weight's fractions costs as much as a small determinant."""
        return hash((self.weight, self.n, self.beta))

    def __hash__(self) -> int:
        return self._hash

    @property
    def order(self) -> int:
        """The size of the matrices. At beta = 1 and odd n, a last column holds the integrals of the basis."""
        return {1: self.n + self.n % 2, 2: self.n, 4: 2 * self.n}[self.beta]

    @property
    def usual_bits(self) -> int:
        return 64 * (2 + self.order // 5)

    def cost(self, determinants: int, bits: int, x: fmpq | None = None) -> float:
        each = 5e4 + self.order**2 * 3 * PYTHON_STEP + self.order**3 * _PRODUCT_COST * (bits / 1000) ** 1.5
        return self.point_cost(bits, x) + determinants * each

    def point_cost(self, bits: int, x: fmpq | None = None) -> float:
        """Forecast the incomplete integrals at a new point. Near the mode, their series lengthen with the exponents."""
        order = max(self.weight.exponents, default=fmpq(0)) + 1
        terms = math.sqrt(bits * min(nearest_float(order), 1e30))
        if x is not None and (pull := abs(self.weight.tau_at(x))):
            terms = min(terms, bits * nearest_float(1 + order / pull))
        return (2 if self.beta == 1 else 1) * (1e5 + 6 * terms * PYTHON_STEP)

    def _column(self, entries: Sequence[arb | int]) -> arb_mat:
        return arb_mat(self.order, 1, [*entries, *[0] * (self.order - len(entries))])

    def _form(self, moments: list[arb]) -> arb_mat:
        """Return the matrix at beta = 2 or 4."""
        rows = range(self.order)
        if self.beta == 2:
            return arb_mat([moments[i : i + self.n] for i in rows])
        return arb_mat([[moments[i + j - 1] * (j - i) for j in rows] for i in rows])

    def _below(self, x: fmpq | None) -> Region:
        check_size(self.order**2 * (ctx.prec + 400), f"a determinant of size {self.order} in {ctx.prec} bits")
        weight, n = self.weight, self.n
        if self.beta != 1:
            return Region(self._form(_moments(weight, 2 * self.order - 1, x)), self._column([]))
        mass = weight.mass() if x is None else weight.integral(x, BELOW)
        primitives = [arb(0)] * (n - 1) if x is None else _powers(x, n - 1, weight.raised(1).at(x))
        plain = _moments(weight.companion(1), 2 * n, x)
        s0, s1, s2 = weight.sigma
        raised = [plain[k] * s0 + plain[k + 1] * s1 + plain[k + 2] * s2 for k in range(2 * n - 4)]
        upper = arb_mat(self.order, self.order)
        for j, primitive in enumerate(primitives):
            upper[0, j + 1] = mass * primitive - 2 * plain[j]
            for i in range(j):
                upper[i + 1, j + 1] = raised[i + j - 1] * (j - i)
        return Region(upper - upper.transpose(), self._column([mass, *primitives]))

    def interval(self, low: fmpq | None, high: fmpq | None) -> Region:
        """Return the region between two points inside the support, where ``None`` is its end."""
        whole = _region_below(self, high, ctx.prec)
        if low is None:
            return whole
        start = _region_below(self, low, ctx.prec)
        matrix = whole.matrix - start.matrix
        if self.beta == 1:
            matrix += _wedge(whole.masses, start.masses)
        return Region(matrix, whole.masses - start.masses)

    def point(self, x: fmpq) -> Region:
        """
        Return a point with the mass of the whole weight, to be corrected by the factor :meth:`density`.

        With its own mass, a point in a tail would be lost in the rounding of the other regions.
        """
        mass = _mass(self.weight, ctx.prec)
        if self.beta != 1:
            return Region(self._form(_powers(x, 2 * self.order - 1, mass)), self._column([]))
        powers = _powers(x, self.n - 1, mass)
        tau, sigma = arb(self.weight.tau_at(x)), arb(self.weight.sigma_at(x))
        basis = [tau * power + sigma * j * powers[j - 1] for j, power in enumerate(powers)]
        return Region(arb_mat(self.order, self.order), self._column([mass, *basis]))

    def density(self, x: fmpq) -> arb:
        return self.weight.at(x) / _mass(self.weight, ctx.prec)

    def _determinant(self, regions: Sequence[Region]) -> arb:
        check_time()
        matrix, masses = regions[0]
        for region in regions[1:]:
            matrix = matrix + region.matrix
            if self.beta == 1:
                matrix, masses = matrix + _wedge(masses, region.masses), masses + region.masses
        if self.beta == 1 and self.n % 2:
            matrix = matrix + _wedge(masses, self._column([0] * self.n + [1]))
        return matrix.det()

    def probability(self, *regions: Region) -> arb:
        """Return the integral over regions that run from left to right, divided by that over the support."""
        whole = _whole_determinant(self, ctx.prec)
        if whole.contains(0):
            return arb.nan()
        ratio = self._determinant(regions) / whole
        if self.beta == 2:
            return ratio
        if ratio > 0:
            return ratio.sqrt()
        return arb(0, ratio.abs_upper().sqrt()) if ratio.is_finite() else ratio


@cached(2**29, lambda region: region.matrix.nrows() ** 2 * (ctx.prec + 400))
def _region_below(integrals: JointIntegrals, x: fmpq | None, bits: int) -> Region:
    return integrals._below(x)


@cached(64)
def _mass(weight: Weight, bits: int) -> arb:
    return weight.mass()


@cached(64)
def _whole_determinant(integrals: JointIntegrals, bits: int) -> arb:
    return integrals._determinant([integrals.interval(None, None)])
