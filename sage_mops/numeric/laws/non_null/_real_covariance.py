"""
The extreme eigenvalues of a real Wishart matrix with any covariance, as the root of a determinant of size dim + 1.

Let x be the point times the inverse eigenvalues of twice the covariance, a = dof/2 and Q(s) = prod (1 - s/x_i). Up to
an elementary factor, each gap is the Pfaffian of the skew moments K of w = exp(s) s^(-a - 1/2) Q^(-1/2) on a Hankel
contour: round all the x_i for the largest eigenvalue, and round 0 alone for the smallest. Either Pfaffian cancels by
as much as the x_i spread. But the two matrices differ only by products of integrals between branch points. By the
period relations, the inverse of that difference is R B R', where B holds the skew moments of 1/(s Q w) along both
banks of the positive axis, and R is the Bezoutian of w's Pearson equation. So

    gap^2 = det(1 + constant K R B R'),

with K on the contour of the other gap. Both contours pass through the saddle point s = a, so the cost depends neither
on the condition number nor on the degrees of freedom. It is a few hundred nodes times dim^2 products. The
quadrature's error is estimated from a second, coarser rule.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import arb, arb_mat, arb_poly, fmpq

from sage_mops._support import lazy
from sage_mops.numeric.balls import working_precision
from sage_mops.numeric.laws.non_null._skew_quadrature import Parabola, Ray, SkewMoments
from sage_mops.numeric.laws.weights import BELOW

# Past these, doubles cannot place the contours, or the parabola is pinched too hard.
MOST_DOF = 10**11
LEAST_CLEARANCE = 0.02
# The coarser rule aims this much lower, and the finer one is credited with part of the difference.
COARSER_BITS, CREDITED_BITS = 32, 18


@dataclass(frozen=True)
class ContourGap:
    """The chance that all the eigenvalues are on ``side`` of a point. ``points`` holds the x_i and their counts."""

    points: Sequence[tuple[arb, int]]
    a: fmpq
    side: int
    bits: int

    @lazy
    def _size(self) -> int:
        return sum(copies for _, copies in self.points) + 1

    @lazy
    def _center(self) -> int:
        return int(self.a.floor())

    @lazy
    def _scale(self) -> int:
        """The width of the saddle. Powers of the distance in this unit keep the matrices balanced."""
        return math.isqrt(self._center) + self._size

    @property
    def working_bits(self) -> int:
        """The powers are an ill-conditioned basis, which magnifies rounding far more than the rule's error."""
        return self.bits + 32 + 6 * self._size + self._center.bit_length()

    @lazy
    def _parabola(self) -> Parabola:
        roots = [float(x.sqrt()) for x, _ in self.points]
        clearance, saddle = math.sqrt(self.bits) / 5, math.sqrt(float(self.a))
        if self.side != BELOW:
            return Parabola(max(saddle, max(roots) + clearance), clearance)
        clearance = min(clearance, min(roots) / 2)
        return Parabola(min(max(saddle, clearance), min(roots) - clearance), clearance)

    @lazy
    def _ray(self) -> Ray:
        order = float(self.a) + self._size / 2
        lowest = min(math.log(float(self.a) + 0.5), *(float(x.log()) for x, _ in self.points))
        return Ray(lowest - 2, min(0.6, math.sqrt(0.12 * self.bits / order)), math.log(float(self.a) + 0.5))

    @lazy
    def _moments(self) -> tuple[SkewMoments, SkewMoments]:
        common = self._center, self._scale, self._size + 1, self.bits
        primal = SkewMoments(self._parabola, 1, fmpq(1, 2) - self.a, self.points, self.side != BELOW, *common)
        return primal, SkewMoments(self._ray, -1, fmpq(1, 2) + self.a, self.points, False, *common)

    def cost(self) -> float:
        if 2 * self.a > MOST_DOF or self._parabola.clearance < LEAST_CLEARANCE or self._parabola.root > MOST_DOF:
            return math.inf
        nodes, product = sum(moments.nodes for moments in self._moments), (self.working_bits / 256) ** 1.3
        return 5e6 + nodes * (8e4 + self._size * (8000 + 1e4 * product + 100 * self._size * product))

    def _bezoutians(self) -> tuple[arb_mat, arb_mat]:
        """Return R in the same powers as the moments, and the part of it that grows with the point."""
        s, size = arb_poly([self._center, self._scale]), self._size
        q = math.prod(((1 - s * (1 / x)) ** copies for x, copies in self.points), start=arb_poly([1]))
        sigma = s * q
        tau = sigma + q * (fmpq(1, 2) - self.a) + s * q.derivative() * fmpq(1, 2 * self._scale)
        whole = [[tau[j + k + 1] - (k + 1) * sigma[j + k + 2] / self._scale for k in range(size)] for j in range(size)]
        growing = [[sigma[j + k + 1] for k in range(size)] for j in range(size)]
        return arb_mat(whole) / self._scale, arb_mat(growing) / self._scale

    def _with_slope(self, moments: arb_mat) -> tuple[arb_mat, arb_mat]:
        """Split off the last power, which gives the moments of the weight times s + s', less twice the center."""
        places = range(self._size)
        slope = [[moments[j + 1, k] + moments[j, k + 1] for k in places] for j in places]
        return arb_mat([[moments[j, k] for k in places] for j in places]), arb_mat(slope) * self._scale

    def _by_one_rule(self, wants_slope: bool) -> arb:
        primal, dual = self._moments
        # The weight on the banks is real next to 0 for the largest eigenvalue, and at infinity for the smallest.
        turn = -1 if self.side != BELOW and self._size % 2 else 1
        k, k_slope = self._with_slope(primal.of_symmetric_contour() * (turn / (8 * arb.pi() ** 2)))
        b, b_slope = self._with_slope(dual.of_both_banks(turn))
        r, r_slope = self._bezoutians()
        inner = r * b * r.transpose()
        matrix = k * inner + 1
        probability = matrix.det().sqrt()
        if not wants_slope or not probability.is_finite():
            return probability
        moved = r_slope * b * r.transpose()
        inner_slope = moved - moved.transpose() - r * b_slope * r.transpose()
        return probability * matrix.solve(k_slope * inner + k * inner_slope, nonstop=True).trace() / 2

    def value(self, wants_slope: bool) -> arb:
        """Return the chance of the gap, or its derivative in the logarithm of the point."""
        coarser = replace(self, bits=self.bits - COARSER_BITS)
        with working_precision(self.working_bits):
            rough = coarser._by_one_rule(wants_slope)
            if not rough.is_finite():
                return rough
            fine = self._by_one_rule(wants_slope)
            change = abs(fine.mid() - rough.mid()) + abs(fine) * arb(2) ** -coarser.bits
            # A rule that has not begun to converge says nothing of the next.
            credit = CREDITED_BITS if change < abs(fine) / 256 else 0
            return fine + arb(0, (change / 2**credit).abs_upper())
