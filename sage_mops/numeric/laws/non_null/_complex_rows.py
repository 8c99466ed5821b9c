"""
The matrices of incomplete moments behind the non-null laws of complex matrices.

At beta = 2 the joint density is det[x_k^j] det[f_i(x_k)] times the weights, with one function f_i for each
eigenvalue of the alternative. An eigenvalue of multiplicity p brings f and p - 1 derivatives in the parameter. Here
the entry (i, j) is the integral of x^j f_i w, up to factors of rows and columns that are free of the interval.
"""

import math
from dataclasses import dataclass
from math import inf

from flint import arb, arb_mat, ctx, fmpq

from sage_mops._support import cached, check_size, progress
from sage_mops.numeric.balls import Number, nearest_float, working_precision
from sage_mops.numeric.laws.weights import BELOW, SLOPE, JacobiWeight, LaguerreWeight, Weight, beta_ladder, gamma_ladder
from sage_mops.numeric.methods import check_cost, product_cost

# Distinct eigenvalues, with their multiplicities.
Spectrum = tuple[tuple[Number, int], ...]


@dataclass(frozen=True)
class ComplexRows:
    """``error_dof`` is ``None`` for a Wishart matrix. For MANOVA, ``dof`` is that of the hypothesis."""

    spectrum: Spectrum
    dof: fmpq
    error_dof: fmpq | None

    @property
    def size(self) -> int:
        return sum(count for _, count in self.spectrum)

    @property
    def zeros(self) -> int:
        """The number of eigenvalues that are 0. They count as lying below every point."""
        return 0 if self.dof > self.size - 1 else self.size - int(self.dof)

    @property
    def weight(self) -> Weight:
        """The null weight of the other eigenvalues, which has their support and their exponents."""
        at_zero = fmpq(self.zeros) or self.dof - self.size
        return LaguerreWeight(at_zero) if self.error_dof is None else JacobiWeight(at_zero, self.error_dof - self.size)

    def series_cost(self, bits: int) -> float:
        """Forecast the series in the entries, if they have any."""
        return 0

    def whole(self) -> arb_mat:
        raise NotImplementedError

    def part(self, x: fmpq, part: int) -> arb_mat:
        """Return the integrals BELOW or ABOVE x, or for SLOPE the integrands times sigma(x), which have rank one."""
        raise NotImplementedError


@dataclass(frozen=True)
class ScaledRows(ComplexRows):
    """
    A covariance, or a ratio of two: f = exp(-x/s), or (1 + x/s)^-N in the odds x of a root.

    Each entry is a constant times an incomplete gamma or beta function. With fewer degrees of freedom than variables
    some orders are 0 or less, and in the limit those laws are masses at 0.
    """

    def whole(self) -> arb_mat:
        return arb_mat(_scaled_totals(self, ctx.prec))

    def part(self, x: fmpq, part: int) -> arb_mat:
        totals, rows = iter(_scaled_totals(self, ctx.prec)), []
        for scale, count in progress(self.spectrum, "incomplete moments"):
            shares = [arb(int(part == BELOW))] * self.zeros + self._ladder(x, scale.ball().real, count, part)
            rows += [[total * share for total, share in zip(next(totals), shares[p:])] for p in range(count)]
        return arb_mat(rows)

    def _ladder(self, x: fmpq, scale: arb, count: int, part: int) -> list[arb]:
        first, length = self.dof - self.size + 1 + self.zeros, self.size + count - 1 - self.zeros
        if self.error_dof is None:
            return gamma_ladder(first, length, arb(x) / scale, part)
        return beta_ladder(first, self.error_dof + count - 1 - self.zeros, 1, length, arb(x / (1 - x)) / scale, part)


@cached(16)
def _scaled_totals(rows: ScaledRows, bits: int) -> list[list[arb]]:
    first, columns, totals = rows.dof - rows.size + 1, range(rows.size), []
    for scale, count in rows.spectrum:
        value = scale.ball().real
        powers = [value**j for j in columns]
        for p in range(count):
            row = [power * arb(first + j).rising(p) for j, power in enumerate(powers)]
            if rows.error_dof is not None:
                row = [entry * arb(rows.error_dof - j).rising(count - 1 - p) for j, entry in enumerate(row)]
            totals.append(row)
    return totals


@dataclass(frozen=True)
class SeriesRows(ComplexRows):
    """
    A mean, or squared canonical correlations: f = 0F1(c; s x), 1F1(N; c; s x) or 2F1(N, N; c; s x).

    Here c = dof - size + 1 must be positive and N = c + error_dof. ``upper_count`` tells how often N occurs. The
    series is integrated term by term, and its terms are positive.
    """

    upper_count: int

    @property
    def lower(self) -> fmpq:
        return self.dof - self.size + 1

    @property
    def upper(self) -> fmpq:
        return self.lower + (self.error_dof or 0)

    def term_cost(self, bits: int) -> float:
        return len(self.spectrum) * (2e4 + 3 * self.size * product_cost(bits))

    def series_cost(self, bits: int) -> float:
        largest = max(value.rough.real for value, _ in self.spectrum)
        if self.upper_count == 2:
            length = (2 * nearest_float(self.upper) * largest + bits) / max(1 - largest, 1e-100)
        else:
            length = largest + math.sqrt(2 * bits * largest) + bits / 3
        return length * self.term_cost(bits)

    def whole(self) -> arb_mat:
        series = _series(self, ctx.prec)
        return self._summed(series, series.moments, arb(1))

    def part(self, x: fmpq, part: int) -> arb_mat:
        series = _series(self, ctx.prec)

        def ladder(part: int) -> list[arb]:
            if self.error_dof is None:
                return gamma_ladder(self.lower, len(series.moments), arb(x), part)
            second = self.error_dof - self.size + 1
            return beta_ladder(self.lower, second, 0, len(series.moments), arb(x / (1 - x)), part)

        shares = ladder(part)
        # The part below x falls with the order, and its slope is at most the order times itself.
        below = shares if part == BELOW else ladder(BELOW) if part == SLOPE else None
        last_share = arb(1) if below is None else below[series.coefficients.ncols()]
        return self._summed(series, [moment * share for moment, share in zip(series.moments, shares)], last_share)

    def _summed(self, series: "_Series", moments: list[arb], last_share: arb) -> arb_mat:
        size, length = self.size, series.coefficients.ncols()
        sums = (series.coefficients * arb_mat([moments[k : k + size] for k in range(length)])).tolist()
        omitted = [arb(0, (moment * last_share).abs_upper()) for moment in series.moments[length:]]
        rows = [[entry + tail * error for entry, error in zip(row, omitted)] for row, tail in zip(sums, series.tails)]
        return arb_mat(rows + [moments[p : p + size] for p in range(size - len(rows))])

    def growth(self, p: int, k: int) -> fmpq:
        """Return the ratio of the coefficient k + 1 to the one before, in the p-th derivative of f at s = 1."""
        return (self.upper + p + k) ** self.upper_count / ((self.lower + p + k) * (k + 1))

    def moment_growth(self, s: int) -> fmpq:
        order = self.lower + s
        return order if self.error_dof is None else order / (self.upper - self.size + 1 + s)

    def ratio_bound(self, p: int, k: int) -> fmpq:
        """Bound, over all columns and at s = 1, the ratios of terms from the k-th on. It falls with k."""
        widest = self.lower + p + k + self.size - 1
        return self.growth(p, k) * widest / (1 if self.error_dof is None else self.upper - self.size + 1 + p + k)


@dataclass(frozen=True)
class _Series:
    """The first coefficients of each f with s > 0, bounds on the rest in units of the next moment, and the moments."""

    coefficients: arb_mat
    tails: list[arb]
    moments: list[arb]


def _length(rows: SeriesRows, value: arb, p: int, bits: int) -> int:
    """Return a number of terms after which the rest is about 2^-bits of the sum."""

    def check(length: float) -> None:
        check_cost(length * rows.term_cost(bits), "the series for so strong an alternative")
        check_size(length * rows.size * (bits / 8 + 64) * 2, "the series for this alternative")

    with working_precision(64):
        peak = 1
        while not value * rows.ratio_bound(p, peak) < 1:
            peak += 1 + peak // 16
            if peak > 2**60:
                check(inf)
        check(peak)
        # Sum the logarithms of the ratios in strides, each at its first and largest.
        length, log_term, goal = peak, arb(0), -(bits + 32) * arb(2).log()
        while log_term > goal:
            stride = 1 + (length - peak) // 32
            log_term += stride * (value * rows.ratio_bound(p, length)).log()
            length += stride
    check(length)
    return length + p


@cached(8)
def _series(rows: SeriesRows, bits: int) -> _Series:
    functions = [(value.ball().real, p) for value, count in rows.spectrum if value != 0 for p in range(count)]
    length = max(_length(rows, value, p, bits) for value, p in functions)
    coefficients, tails, growths = [], [], {}
    for value, p in progress(functions, "series"):
        if p not in growths:
            growths[p] = [arb(rows.growth(p, k)) for k in range(length - p)]
        row = [arb(0)] * p + [arb(1)]
        for growth in growths[p]:
            row.append(row[-1] * value * growth)
        # The last factors leave room for the order, by which a slope may exceed a probability.
        room = 1 - value * rows.ratio_bound(p, length - p)
        tails.append(row.pop() * (rows.lower + length + rows.size + 1) / room**2)
        coefficients.append(row)
    moments = [arb(1)]
    for s in range(length + 2 * rows.size):
        moments.append(moments[-1] * rows.moment_growth(s))
    return _Series(arb_mat(coefficients), tails, moments)
