"""
1F1(N/2; c) and 2F1(N/2, b; c) at alpha = 2 as Pfaffians of size N, at a cost that is linear in the matrix's size.

By Cauchy's identity each is a mean of h(y_1) ... h(y_N), where h(y) = det(1 - y X)^(-1/2): for 2F1 over a real
Jacobi ensemble, and for 1F1 over its confluent limit. De Bruijn's formula makes that Pf M/Pf A, where A holds the
weight's skew moments, M[j, k] = sum h_l h_m A[j + l, k + m], and for odd N a last column holds the plain moments.
Pearson's equation gives A[r, s] = mu_r mu_s B[r, s] with B[r + 1, s] = B[r, s] + gamma_r w_(r + s)/mu_s, so M
takes one product of polynomials and one of matrices. The Pfaffian cancels heavily, by up to three times the largest
eigenvalue.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from operator import mul, truediv
from typing import TypeAlias

import numpy
from flint import acb, acb_mat, acb_poly, arb, arb_mat, arb_poly, fmpq
from numpy.typing import NDArray
from scipy.special import betaln

from sage_mops._support import memory_limit, progress
from sage_mops.numeric.balls import (
    Attempt,
    Gaussian,
    Number,
    OutOfReach,
    accuracy,
    modulus,
    until_accurate,
    widened,
    working_precision,
)
from sage_mops.numeric.methods import PYTHON_STEP, check_cost, perturbation
from sage_mops.numeric.series._series import Series, bits_to_vanish
from sage_mops.numeric.series._tail import log2_sum

Ball: TypeAlias = arb | acb

MOST_LENGTH = 2**21
MOST_SIZE = 2000
# The product of matrices goes in pieces of this length, which can be interrupted.
PIECE = 64


@dataclass(frozen=True)
class SkewWeight:
    """The weight whose moments are mu_r = (top)_r/(bottom)_r, or 1/(bottom)_r without ``top``."""

    top: Gaussian | None
    bottom: Gaussian

    def _orders(self) -> list[Gaussian]:
        return [self.bottom] if self.top is None else [self.top, self.bottom - self.top, self.bottom]

    @property
    def is_integrable(self) -> bool:
        """Otherwise the formula holds by continuation, and the bound on its tail is only an estimate."""
        return all(z.is_real and z.real > 0 for z in self._orders())

    def regular(self, bits: int) -> "SkewWeight":
        """Step off the parameters at which both Pfaffians vanish or have a pole."""
        if all((order := (2 * z).integer()) is None or order > 0 for z in self._orders()):
            return self
        move = perturbation(bits)
        return SkewWeight(None if self.top is None else self.top + move, self.bottom + 2 * move)

    def sequences(self, count: int, ball: Callable[[Number], Ball]) -> tuple[list[Ball], list[Ball], list[Ball]]:
        """Return ``count`` terms of mu and of gamma, and twice as many of w."""
        one = ball(Gaussian(1))

        def rises(start: Gaussian | None, length: int) -> list[Ball]:
            return [one if start is None else ball(start + r) for r in range(length)]

        def products(above: list[Ball], below: list[Ball]) -> list[Ball]:
            return list(accumulate(map(truediv, above[:-1], below), mul, initial=one))

        tops = rises(self.top, count)
        mu = products(tops, rises(self.bottom, count))
        doubled = [2 * one] * (2 * count) if self.top is None else rises(2 * self.top, 2 * count)
        return (
            mu,
            [1 / (top * moment) for top, moment in zip(tops, mu)],
            products(doubled, rises(2 * self.bottom, 2 * count)),
        )

    def log2_growth(self, count: int) -> NDArray[numpy.float64]:
        """Return log2 of g_(r+1)/g_r, where g_0 = 1 and |A[r, s]| is at most a constant times g_r g_s."""
        steps = numpy.arange(count)
        # Without an integral, a factor near 0 need not be in A as it is in g. The constant covers a small divisor.
        least = 1e-300 if self.is_integrable else 1
        above = 2 if self.top is None else abs(self.top.rough + steps).clip(least)
        return numpy.log2(above / abs(self.bottom.rough + steps).clip(least))

    def log2_constant(self, count: int) -> float:
        if not self.is_integrable:
            power = 1 + sum(max(-z.rough.real, abs(z.rough.imag), 0) for z in self._orders())
            return 64 + 2 * power * math.log2(2 * count) + 2 * bits_to_vanish(2 * self.bottom)
        if self.top is None:
            return 0
        a, b, _ = (z.rough.real for z in self._orders())
        return float(2 * betaln(a, b) - betaln(2 * a, 2 * b)) / math.log(2)


def _pfaffian(rows: list[list[Ball]]) -> Ball:
    """Eliminate two rows and columns at a time. ``rows[i]`` holds the entries to the right of the diagonal."""
    value = rows[0][0]
    for _ in progress(range(len(rows) // 2 - 1), "Pfaffian"):
        (corner, *first), second, *rest = rows
        first = [entry / corner for entry in first]
        rows = [
            [entry - first[i] * second[j] + first[j] * second[i] for j, entry in enumerate(row, i + 1)]
            for i, row in enumerate(rest)
        ]
        value *= rows[0][0]
    return value


class HalfIntegerPfaffian:
    """
    The function whose upper parameter number ``index`` is half a positive integer.

    If it ``is_perturbed``, the other parameters move by under 2^-``perturbation_bits``, which its error leaves out.
    """

    def __init__(self, series: Series, index: int, bits: int, perturbation_bits: int) -> None:
        parameters, self._x = series.parameters, series.x
        self.size = size = int((2 * parameters.upper[index]).real.p)
        top = parameters.upper[1 - index] - fmpq(size - 1, 2) if len(parameters.upper) == 2 else None
        given = SkewWeight(top, parameters.lower[0] - (size - 1))
        self._weight, self.is_proved = given.regular(perturbation_bits), given.is_integrable
        self.is_perturbed = self._weight != given
        self._is_real, self._bits, self._moduli = series.is_real, bits, series.moduli
        self._perturbation_loss = (
            (perturbation_bits + 32) * min(size, 1 + abs(given.bottom.rough)) / 2 if self.is_perturbed else 0
        )

    def _truncation(self, precision: int) -> tuple[int, float, float] | None:
        """Return the number of terms of h to keep, and log2 of the bounds on what that does to M and its column."""
        radius, half, count = self._moduli[0] * (1 + 1e-12), len(self._x) / 2, 256
        least = -min(z.rough.real for z in self._weight._orders()) + 2
        while count <= MOST_LENGTH:
            steps, growth = numpy.arange(count), self._weight.log2_growth(count)
            # |h_l| is at most the coefficient in (1 - radius y)^(-n/2).
            terms = (math.log2(radius) + numpy.log2((half + steps) / (steps + 1)) + growth).cumsum()
            later = growth if self._weight.top is None else growth.clip(0)
            ratios = math.log2(radius) + numpy.log2(numpy.maximum((half + steps) / (steps + 1), 1)) + later
            shifts = max(growth[: self.size].cumsum().max(), 0)
            smallest, constant = growth[: self.size].sum(), self._weight.log2_constant(count)
            # For 1F1 the bounds are 2^l times the terms that make up an entry.
            true_peak = max((terms - (steps + 1) * (self._weight.top is None)).max(), 0)
            goal = 2 * true_peak - max(terms.max(), 0) - precision + 2 * min(smallest, 0) - max(constant, 0)
            done = numpy.flatnonzero((terms < goal) & (ratios < -1e-9) & (steps > max(least, int(terms.argmax()))))
            if done.size:
                last = int(done[0])
                tail = terms[last] - math.log2(-math.expm1(ratios[last] * math.log(2))) + shifts + 1
                whole = numpy.logaddexp2(numpy.logaddexp2(0, log2_sum(terms[:last])) + shifts, tail)
                return last + 1, float(constant + whole + tail + 2), float(tail + max(constant, 0))
            count *= 4
        return None

    def _first_precision(self) -> int:
        """Guess the bits that cancel: the terms grow with the largest eigenvalue, and the last pivot with the N-th."""
        sizes = self._moduli if self._weight.top is None else -numpy.log1p(-self._moduli) * modulus(self._weight.top)
        sizes = numpy.maximum(sizes - (modulus(self._weight.bottom) if self._weight.top is None else 0), 0)
        lost = 1.45 * (3 * sizes[0] - sizes[max(self.size - 2, 0) : self.size].sum())
        conditioning = self.size * (6 + math.log2(self.size + modulus(self._weight.bottom)))
        return int(min(self._bits + 64 + lost + conditioning + self._perturbation_loss, 2**40))

    def cost(self, precision: int | None = None) -> float:
        if self.size > MOST_SIZE or not max(self._moduli[0], *map(modulus, self._weight._orders())) < 1e12:
            return math.inf
        precision = precision or self._first_precision()
        truncation = self._truncation(precision) if precision < 2**24 else None
        if truncation is None or self.size * truncation[0] * (precision + 500) > memory_limit() * 1e9:
            return math.inf
        product, length, size = 50 + 20 * (precision / 256) ** 1.6, truncation[0] + self.size, self.size
        in_python = length * (3 * len(set(self._x)) + 4 * size + 20) + size**3 / 2
        return (in_python * (PYTHON_STEP + product) + length * (size**2 + 500) * product) * (
            1 if self._is_real else 3.5
        )

    def _ball(self, number: Number) -> Ball:
        return number.ball().real if self._is_real else number.ball()

    def _generating_function(self, length: int) -> list[Ball]:
        """Return the h_l, from the logarithmic derivative, whose terms are positive if the eigenvalues are."""
        groups = [(self._ball(z), count) for z, count in Counter(self._x).items()]
        zero = self._ball(Gaussian(0))
        h, shares = [zero + 1], [zero] * len(groups)
        for k in progress(range(1, length), "series"):
            shares = [(share + count * h[-1]) * z for share, (z, count) in zip(shares, groups)]
            h.append(sum(shares, zero) / (2 * k))
        return h

    def _ratio(self, length: int, log2_error: float, log2_column_error: float) -> acb:
        size, count = self.size, length + self.size
        polynomial: Callable[..., arb_poly | acb_poly] = arb_poly if self._is_real else acb_poly
        matrix: Callable[..., arb_mat | acb_mat] = arb_mat if self._is_real else acb_mat
        (mu, gamma, w), h = self._weight.sequences(count, self._ball), self._generating_function(length)
        first_row = [-total * moment for total, moment in zip(accumulate(map(mul, gamma, w), initial=0), mu)]

        def with_error(ball: Ball, log2_radius: float) -> Ball:
            wide = widened(acb(ball), log2_radius, not self._is_real)
            return wide.real if self._is_real else wide

        def pfaffian(h: list[Ball], log2_error: float, log2_column_error: float) -> Ball:
            span = len(h) + size - 1
            backwards = polynomial(h[::-1])
            against_w, against_first = (
                (backwards * polynomial(values)).right_shift(len(h) - 1)
                for values in (w[: span + len(h) + size], first_row[:span])
            )
            correlations = [against_w[r] for r in range(span + size)]
            plains, steps = [], []
            for j in progress(range(size), "skew moments"):
                *tails, plain = accumulate(reversed(list(map(mul, h, mu[j:]))))
                plains.append(plain)
                steps.append([*map(mul, [plain] * j + tails[::-1], gamma), *[0] * (size - j)])
            sums = matrix(size, size)
            for start in progress(range(0, span, PIECE), "skew moments"):
                hankel = [correlations[r : r + size] for r in range(start, min(start + PIECE, span))]
                sums += matrix([row[start : start + PIECE] for row in steps]) * matrix(hankel)
            rows = [
                [with_error(plain * against_first[k] + sums[j, k], log2_error) for k in range(j + 1, size)]
                + [with_error(plain, log2_column_error)] * (size % 2)
                for j, plain in enumerate(plains)
            ]
            return _pfaffian(rows + [[]] * (size % 2))

        return acb(pfaffian(h, log2_error, log2_column_error) / pfaffian(h[:1], -math.inf, -math.inf))

    def _attempt(self, precision: int) -> Attempt[acb]:
        truncation = self._truncation(precision)
        if truncation is None:
            raise OutOfReach("the entries of the Pfaffian need too many terms")
        check_cost(self.cost(precision), f"a Pfaffian in {precision} bits")
        with working_precision(precision):
            ball = self._ratio(*truncation)
        # The bounds on the tails grow with the loss, so even a ball that holds 0 tells how much is missing.
        return Attempt(ball, min(self._bits + 10 - accuracy(ball), precision * 2 // 3))

    def value(self) -> acb:
        return until_accurate(self._attempt, self._first_precision(), math.inf)
