"""
The non-null laws of complex matrices, from determinants.

Let L and U hold the moments below and above x. By Andreief's identity det(L + z U)/det(L + U) is the generating
function of the number of eigenvalues above x. The derivative of L has rank one, and a determinant is affine along a
matrix of rank one, so a density is exactly the difference of two such values. The determinants cancel heavily: about
ten bits for each variable, and more where eigenvalues of the alternative are close.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from math import ceil

from flint import arb, arb_mat, ctx, fmpq
from numpy.random import default_rng

from sage_mops._support import cached, progress
from sage_mops.numeric.balls import MOST_EXTRA_BITS, Attempt, accuracy, until_accurate, working_precision
from sage_mops.numeric.laws.classical import coefficient_shares
from sage_mops.numeric.laws.core import PILOT_SIZE, Distribution, Kind, Offers, Query, Sampler
from sage_mops.numeric.laws.non_null._complex_rows import ComplexRows
from sage_mops.numeric.laws.weights import ABOVE, BELOW, SLOPE
from sage_mops.numeric.methods import PYTHON_STEP, Algorithm, Offer, check_cost, function_cost, product_cost

COMPLEX_DETERMINANTS = Algorithm("determinant", "determinants of incomplete moments")
# Under this cost, no other method is worth its forecast.
DECISIVE_COST = 1e7


def _determinants_cost(rows: ComplexRows, count: int, bits: int) -> float:
    return count * rows.size**3 / 3 * product_cost(bits)


def _check_determinants(rows: ComplexRows, count: int) -> None:
    check_cost(_determinants_cost(rows, count, ctx.prec), f"determinants of size {rows.size} in {ctx.prec} bits")


def _offer(rows: ComplexRows, query: Query, count: int, enclose: Callable[[], arb], more_bits: int = 0) -> Offer[arb]:
    """The forecast guesses the precision, since measuring it takes a determinant."""
    guess = query.bits(128 + 12 * rows.size + more_bits)
    entries = rows.size * (20 * function_cost(guess) + 10 * rows.size * (PYTHON_STEP + product_cost(guess)))
    cost = 3e5 + entries + rows.series_cost(guess) + _determinants_cost(rows, count + 1, guess)

    def run() -> arb:
        return query.run(query.bits(_usual_bits(rows) + more_bits), enclose)

    return Offer(COMPLEX_DETERMINANTS, cost, True, run, is_decisive=cost < DECISIVE_COST)


@cached(64)
def _whole_determinant(rows: ComplexRows, bits: int) -> arb:
    _check_determinants(rows, 1)
    return rows.whole().det()


@cached(8)
def _whole_inverse(rows: ComplexRows, bits: int) -> arb_mat:
    _check_determinants(rows, 4)
    return rows.whole().inv(nonstop=True)


@cached(64)
def _usual_bits(rows: ComplexRows) -> int:
    """Measure what the whole determinant loses, and allow a little more for the incomplete ones."""

    def attempt(bits: int) -> Attempt[int]:
        with working_precision(bits):
            reached = min(accuracy(_whole_determinant(rows, bits)), bits)
        return Attempt(bits - reached, 0 if reached > 8 else math.inf)

    reason = "some eigenvalues of the alternative are too close to tell apart: give them as equal"
    lost = until_accurate(attempt, 128 * (1 + rows.size // 8), 2 * MOST_EXTRA_BITS, reason)
    return 64 * ceil((1.25 * lost + 2 * rows.size + 96) / 64)


@dataclass(frozen=True)
class ComplexEigenvalue(Distribution):
    """The k-th largest eigenvalue. ``draw_spectra`` gives whole spectra, in the scale of the rows."""

    rows: ComplexRows
    k: int
    draw_spectra: Sampler = field(compare=False)

    @property
    def support(self) -> tuple[int | None, int | None]:
        return self.rows.weight.support

    def offers(self, query: Query) -> Offers:
        size, is_extreme = self.rows.size, self.k in (1, self.rows.size)
        interpolation = 0 if is_extreme else 64 * ceil(size * size.bit_length() / 64)
        count = (1 if is_extreme else size + 1) * (2 if query.kind == "pdf" else 1)
        yield _offer(self.rows, query, count, partial(self._enclose, query.x, query.kind), interpolation)

    def edge_order(self, end: int) -> fmpq:
        crowd = self.k if end else self.rows.size - self.rows.zeros - self.k + 1
        return self.rows.weight.edge_order(end, crowd, beta=2)

    def typical_values(self) -> Iterable[float]:
        return self.draw_spectra(PILOT_SIZE, default_rng(0))[:, -self.k]

    def _enclose(self, x: fmpq, kind: Kind) -> arb:
        rows = self.rows
        side = ABOVE if self.k == rows.size > 1 else BELOW
        moments = rows.part(x, side)
        value = self._gap(moments)
        if kind == "pdf":
            moved = self._gap(moments + rows.part(x, SLOPE))
            return (moved - value) / rows.weight.sigma_at(x)
        return value if (kind == "cdf") == (side == BELOW) else 1 - value

    def _gap(self, moments: arb_mat) -> arb:
        """Return the distribution function from L, or for the smallest eigenvalue its complement from U."""
        rows, whole = self.rows, _whole_determinant(self.rows, ctx.prec)
        if self.k in (1, rows.size):
            _check_determinants(rows, 1)
            return moments.det() / whole
        weights = coefficient_shares(rows.size - rows.zeros, 0, self.k)
        _check_determinants(rows, len(weights))
        above = rows.whole() - moments
        terms = (weight * (moments + above * z).det() for z, weight in enumerate(progress(weights, "determinants"), 1))
        return sum(terms, arb(0)) / whole


@dataclass(frozen=True)
class ComplexLevel(Distribution):
    """An eigenvalue picked at random, from a matrix of full rank."""

    rows: ComplexRows
    draw_spectra: Sampler = field(compare=False)

    @property
    def support(self) -> tuple[int | None, int | None]:
        return self.rows.weight.support

    def offers(self, query: Query) -> Offers:
        yield _offer(self.rows, query, 4, partial(self._enclose, query.x, query.kind))

    def edge_order(self, end: int) -> fmpq:
        return self.rows.weight.exponents[end]

    def typical_values(self) -> Iterable[float]:
        return self.draw_spectra(1 + 2 * PILOT_SIZE // self.rows.size, default_rng(0)).ravel()

    def _enclose(self, x: fmpq, kind: Kind) -> arb:
        rows = self.rows
        moments = rows.part(x, {"cdf": BELOW, "sf": ABOVE, "pdf": SLOPE}[kind])
        pairs = zip(_whole_inverse(rows, ctx.prec).transpose().entries(), moments.entries())
        mean_count = sum((inverse * moment for inverse, moment in pairs), arb(0))
        return mean_count / (rows.size * (rows.weight.sigma_at(x) if kind == "pdf" else 1))


@dataclass(frozen=True)
class ComplexAllAbove(Distribution):
    """The chance that every eigenvalue of a matrix of full rank lies between ``low`` and x."""

    rows: ComplexRows
    low: fmpq

    @property
    def support(self) -> tuple[int | None, int | None]:
        return self.rows.weight.support

    def offers(self, query: Query) -> Offers:
        yield _offer(self.rows, query, 1, partial(self._enclose, query.x))

    def _enclose(self, high: fmpq) -> arb:
        rows, whole = self.rows, _whole_determinant(self.rows, ctx.prec)
        # Each entry takes the difference that cancels less.
        from_below = rows.part(high, BELOW) - rows.part(self.low, BELOW)
        from_above = rows.part(self.low, ABOVE) - rows.part(high, ABOVE)
        pairs = zip(from_below.entries(), from_above.entries())
        return arb_mat(rows.size, rows.size, [min(pair, key=arb.rad) for pair in pairs]).det() / whole
