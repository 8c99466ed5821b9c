"""
The non-null laws of complex matrices, from determinants.

Let L and U hold the moments below and above x. By Andreief's identity det(L + z U)/det(L + U) is the generating
function of the number of eigenvalues above x. The derivative of L has rank one, and a determinant is affine along a
matrix of rank one, so a density is exactly the difference of two such values. The determinants cancel heavily: about
ten bits for each variable, and more where eigenvalues of the alternative are close.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import ceil

from flint import arb, arb_mat, ctx, fmpq
from numpy.random import default_rng

from sage_mops._support import PrecisionError, cached, progress
from sage_mops.numeric.balls import MOST_EXTRA_BITS, accuracy, working_precision
from sage_mops.numeric.laws.classical import coefficient_shares
from sage_mops.numeric.laws.core import (
    MOST_BITS,
    PILOT_SIZE,
    Distribution,
    Kind,
    Sampler,
    check_forecast,
    limited,
    product_seconds,
    rounded,
    settle_ball,
)
from sage_mops.numeric.laws.non_null._complex_rows import ComplexRows
from sage_mops.numeric.laws.weights import ABOVE, BELOW, SLOPE


def _check_determinants(rows: ComplexRows, count: int) -> None:
    seconds = count * rows.size**3 / 3 * product_seconds(ctx.prec)
    check_forecast(seconds, f"a law from determinants of size {rows.size} with {ctx.prec} bits")


@cached(64)
def _whole_determinant(rows: ComplexRows, bits: int) -> arb:
    _check_determinants(rows, 1)
    return rows.whole().det()


@cached(8)
def _whole_inverse(rows: ComplexRows, bits: int) -> arb_mat:
    _check_determinants(rows, 4)
    return rows.whole().inv(nonstop=True)


@cached(64)
def _starting_bits(rows: ComplexRows) -> int:
    """Measure what the whole determinant loses, and allow a little more for the incomplete ones."""
    bits = 128 * (1 + rows.size // 8)
    while bits <= 2 * MOST_EXTRA_BITS:
        with working_precision(bits):
            reached = min(accuracy(_whole_determinant(rows, bits)), bits)
        if reached > 8:
            return 64 * ceil((1.25 * (bits - reached) + 2 * rows.size + 96) / 64)
        bits *= 2
    raise PrecisionError("some eigenvalues of the alternative are too close to tell apart: give them as equal")


@dataclass(frozen=True)
class ComplexEigenvalue(Distribution):
    """The k-th largest eigenvalue. ``draw_spectra`` gives whole spectra, in the scale of the rows."""

    rows: ComplexRows
    k: int
    draw_spectra: Sampler = field(compare=False)

    @property
    def support(self) -> tuple[int | None, int | None]:
        return self.rows.weight.support

    @property
    def starting_bits(self) -> int:
        size = self.rows.size
        interpolation = 0 if self.k in (1, size) else 64 * ceil(size * size.bit_length() / 64)
        return _starting_bits(self.rows) + interpolation

    def edge_order(self, end: int) -> fmpq:
        crowd = self.k if end else self.rows.size - self.rows.zeros - self.k + 1
        return self.rows.weight.edge_order(end, crowd, beta=2)

    def typical_values(self) -> Iterable[float]:
        return self.draw_spectra(PILOT_SIZE, default_rng(0))[:, -self.k]

    def enclose(self, x: fmpq, kind: Kind) -> arb:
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

    @property
    def starting_bits(self) -> int:
        return _starting_bits(self.rows)

    def edge_order(self, end: int) -> fmpq:
        return self.rows.weight.exponents[end]

    def typical_values(self) -> Iterable[float]:
        return self.draw_spectra(1 + 2 * PILOT_SIZE // self.rows.size, default_rng(0)).ravel()

    def enclose(self, x: fmpq, kind: Kind) -> arb:
        rows = self.rows
        moments = rows.part(x, {"cdf": BELOW, "sf": ABOVE, "pdf": SLOPE}[kind])
        pairs = zip(_whole_inverse(rows, ctx.prec).transpose().entries(), moments.entries())
        mean_count = sum((inverse * moment for inverse, moment in pairs), arb(0))
        return mean_count / (rows.size * (rows.weight.sigma_at(x) if kind == "pdf" else 1))


def _between(rows: ComplexRows, low: fmpq | None, high: fmpq | None) -> arb_mat:
    if low is None:
        return rows.whole() if high is None else rows.part(high, BELOW)
    if high is None:
        return rows.part(low, ABOVE)
    # Each entry takes the difference that cancels less.
    from_below = rows.part(high, BELOW) - rows.part(low, BELOW)
    from_above = rows.part(low, ABOVE) - rows.part(high, ABOVE)
    pairs = zip(from_below.entries(), from_above.entries())
    return arb_mat(rows.size, rows.size, [min(pair, key=arb.rad) for pair in pairs])


def complex_within(rows: ComplexRows, low: fmpq | None, high: fmpq | None) -> float:
    """Return the probability that every eigenvalue lies from ``low`` to ``high``. ``None`` is an infinite end."""
    top = rows.weight.support[1]
    low = None if low is None or low <= 0 else low
    high = None if high is None or top is not None and high >= top else high
    end = top if high is None else high
    is_empty = end is not None and end <= (low or 0)
    leaves_out_zeros = low is not None and rows.zeros > 0
    if is_empty or leaves_out_zeros:
        return 0.0

    def enclose() -> arb:
        whole = _whole_determinant(rows, ctx.prec)
        return _between(rows, low, high).det() / whole

    with limited("the probability"):
        bits = _starting_bits(rows)
        return settle_ball(enclose, rounded, bits, max(MOST_BITS, 16 * bits), "probability")
