"""
The probability that every eigenvalue lies on one side of x, for beta = 1, 2 and 4.

It is a determinant of incomplete moments for beta = 2, and a Pfaffian otherwise (de Bruijn). Neither is
formed. Let p_j be monic and orthogonal, with norms h_j, for the companion weight cut off at x. The
determinant is the product of the h_j. Above the diagonal, the Pfaffian's matrix is one diagonal plus the
boundary term of an integration by parts, which has rank one. Pearson's equation gives p_j(x) and h_j by a
recurrence, so the whole costs O(n) operations. It cancels heavily, as the determinant does.
"""

from dataclasses import dataclass
from functools import partial
from math import prod
from typing import Any, TypeAlias

from flint import arb, arb_poly, arb_series, ctx, fmpq

from sage_mops._support import cached, check_time
from sage_mops.numeric.balls import series_length, working_precision
from sage_mops.numeric.laws.core import GOAL_BITS, Query
from sage_mops.numeric.laws.weights import Weight
from sage_mops.numeric.methods import PYTHON_STEP, Algorithm, Offer, function_cost, perturbation, product_cost

# A ball or a Taylor series, the same throughout one calculation.
Entry: TypeAlias = Any

RECURRENCE = Algorithm("pfaffian", "a Pfaffian or a determinant of incomplete moments, by its recurrence")


def gap_integral(weight: Weight, n: int, beta: int, side: int, x: Entry, edge: Entry, *masses: Entry) -> Entry:
    """
    Return the probability of the gap, up to a factor that is free of x, as a ball or a Taylor series.

    ``edge`` is sigma w at x, or w for beta = 4. ``masses`` are the integrals over the gap's side of the
    companion weight and, for beta = 1, of the weight.
    """
    companion = weight.companion(beta)
    count = {1: n - 1, 2: n, 4: 2 * n}[beta]
    boundary = edge * side * (edge if beta == 1 else 1)
    values, norms = _cut_off_polynomials(companion, count, x, boundary, masses[0])
    if beta == 2:
        return prod(norms)
    diagonal = [h * -(2 * companion.sigma[2] * j + companion.tau[1]) for j, h in enumerate(norms[1:])]
    if beta == 4:
        return _pfaffian([boundary * p for p in values], values, diagonal)
    # The basis is w, then the derivatives of sigma w p_j; for odd n a last column holds their integrals.
    columns = [edge * p for p in values]
    rows = [masses[1], *(column * side for column in columns)]
    if n % 2:
        return _pfaffian(rows, [0, *columns, 1], [*(h * -2 for h in norms[:1]), *diagonal, 0])
    return _pfaffian(rows, [0, *columns], [norms[0] * -2, *diagonal])


def _cut_off_polynomials(weight: Weight, count: int, x: Entry, boundary: Entry, mass: Entry) -> tuple[list, list]:
    """Return p_j(x) and h_j for j < count, from integrating (sigma w f)' for f = p_j^2 and p_j p_(j+1)."""
    (s0, s1, s2), (t0, t1) = weight.sigma, weight.tau
    values, norms = [mass * 0 + 1], [mass]
    previous = link = zeros = squares = mass * 0
    for j in range(count - 1):
        check_time()
        p, h = values[j], norms[j]
        flux = boundary * p / h
        center = (flux * p - zeros * (2 * s2) - (2 * s1 * j + t0)) / (2 * s2 * j + t1)
        following = (x - center) * p - link * previous
        # The sum of the zeros of p_(j+1), and of their squares.
        zeros, squares = zeros + center, squares + center * center + link * 2
        link = (flux * following - squares * s2 - zeros * s1 - s0 * (j + 1)) / (s2 * (2 * j + 1) + t1)
        previous = p
        values.append(following)
        norms.append(h * link)
    return values[:count], norms[:count]


def _pfaffian(rows: list, columns: list, diagonal: list) -> Entry:
    """Return the Pfaffian with entries rows[i] columns[j] for i < j, plus diagonal[i] if j = i + 1."""
    leading, row = 1, rows[0]
    for k in range(0, len(columns), 2):
        leading = row * columns[k + 1] + diagonal[k] * leading
        if k + 2 < len(columns):
            row = rows[k + 2] * leading + row * diagonal[k + 1]
    return leading


def carriers(weight: Weight, beta: int) -> tuple[Weight, list[Weight]]:
    """Return the weight whose value is ``edge`` in :func:`gap_integral`, and those with its ``masses``."""
    companion = weight.companion(beta)
    return (weight.raised(1), [companion, weight]) if beta == 1 else (companion.raised(1), [companion])


def weight_series(weight: Weight, x: fmpq, length: int) -> list[arb]:
    """Return Taylor coefficients, from Pearson's equation."""
    s0, s1, s2 = weight.sigma_at(x), weight.sigma[1] + 2 * weight.sigma[2] * x, weight.sigma[2]
    t0, t1 = weight.tau_at(x), weight.tau[1]
    terms = [arb(0), weight.at(x)]
    for k in range(1, length):
        terms.append((terms[-1] * (t0 - s1 * k) + terms[-2] * (t1 - s2 * k)) / (s0 * k))
    return terms[1:]


@dataclass(frozen=True)
class PfaffianGap:
    weight: Weight
    n: int
    beta: int
    side: int

    @classmethod
    def if_covered(cls, weight: Weight, n: int, beta: fmpq, side: int) -> "PfaffianGap | None":
        if n == 1:
            return cls(weight, n, 2, side)  # A lone eigenvalue has the same law at every beta.
        return cls(weight, n, int(beta), side) if beta in (1, 2, 4) else None

    def offer(self, query: Query) -> Offer[arb]:
        """Offer the chance of the gap, or for a density its derivative. No other method is worth asking."""
        is_density, steps = query.kind == "pdf", self.n * max(self.beta, 2) // 2
        bits = query.bits(128 * (1 + steps // 16))
        cost = 1e5 + 30 * function_cost(bits) + 25 * steps * (PYTHON_STEP + product_cost(bits)) * (1 + 2 * is_density)
        enclose = partial(self._derivative if is_density else self._probability, query.x)
        return query.offer(RECURRENCE, cost, self.regular_weight() == self.weight, bits, enclose, is_decisive=True)

    def _probability(self, x: fmpq) -> arb:
        weight = self.regular_weight()
        edge, integrands = carriers(weight, self.beta)
        masses = [integrand.integral(x, self.side) for integrand in integrands]
        value = gap_integral(weight, self.n, self.beta, self.side, arb(x), edge.at(x), *masses)
        return value / whole_integral(weight, self.n, self.beta, ctx.prec)

    def _derivative(self, x: fmpq) -> arb:
        if self.n == 1:
            # The weight's integral, which is slow near a large order, drops out.
            return self.side * self.weight.at(x) / self.weight.mass()
        return self.taylor_series(x, 2)[1]

    def taylor_series(self, x: fmpq, length: int) -> arb_poly:
        weight, side = self.regular_weight(), self.side
        edge, integrands = carriers(weight, self.beta)
        masses = [(arb_poly(weight_series(w, x, length)) * side).integral() + w.integral(x, side) for w in integrands]
        polynomials = arb_poly([x, 1]), arb_poly(weight_series(edge, x, length)), *masses
        try:
            with series_length(length):
                arguments = [arb_series(polynomial, prec=length) for polynomial in polynomials]
                gap = gap_integral(weight, self.n, self.beta, side, *arguments)
        except (ValueError, ZeroDivisionError):
            # A norm cannot be told from 0 at this precision.
            return arb_poly([arb.nan()] * length)
        return arb_poly(gap.coeffs()) * (1 / whole_integral(weight, self.n, self.beta, ctx.prec))

    def regular_weight(self) -> Weight:
        # For beta = 4 and an exponent <= 0 the companion is not integrable. The formulas continue
        # analytically, and a perturbation steps off their removable singularities.
        lowest = min(self.weight.exponents, default=1)
        is_singular = self.beta == 4 and lowest <= 0
        return self.weight.raised((lowest + 1) * perturbation(GOAL_BITS)) if is_singular else self.weight


@cached(64)
def whole_integral(weight: Weight, n: int, beta: int, bits: int) -> arb:
    with working_precision(bits):
        masses = [integrand.mass() for integrand in carriers(weight, beta)[1]]
        return gap_integral(weight, n, beta, 1, arb(0), arb(0), *masses)
