"""
The Hastings-McLeod solution of q'' = s q + 2 q^3, with u = int (t - s) q^2 and v = int q, both over t > s.

On the right q is the Airy function, to a relative error under its square. On the left it has a divergent series.
Between them a table of Taylor polynomials carries it leftwards, which multiplies an error by about
exp(0.94 |s|^1.5). The two meeting points give each of the three parts over 100 bits. The balls' radii are
estimates, and are tested by how well the parts agree where they meet.
"""

from operator import mul
from typing import NamedTuple

from flint import arb, arb_poly, ctx, fmpq

from sage_mops._support import cached, progress
from sage_mops.numeric.balls import as_dyadic, working_precision

LEFT, RIGHT = -20, 24
_GOOD_BITS = 100
_TABLE_PRECISION = 288
_STEPS_IN_A_UNIT = 4
# The series on the left is at its best near this term when s = LEFT.
_SERIES_TERMS = 42


class State(NamedTuple):
    q: arb
    u: arb
    u_slope: arb
    v: arb


def hastings_mcleod(s: arb) -> State:
    if s.mid() >= RIGHT:
        return by_airy_function(s)
    return by_series(s) if s.mid() < LEFT else by_table(s)


def by_airy_function(s: arb) -> State:
    ai, slope, _, _ = s.airy()
    u = (2 * s * s * ai * ai - 2 * s * slope * slope - ai * slope) / 3
    doubt = arb(1, (ai * ai).abs_upper())
    return State(ai * doubt, u * doubt, (s * ai * ai - slope * slope) * doubt, _airy_integral(s, ai, slope) * doubt)


def _airy_integral(s: arb, ai: arb, slope: arb) -> arb:
    """Integrate by parts again and again. What is left is the weight times the integral of Ai(t) (s/t)^k."""
    total, weight, k = arb(0), arb(1), 0
    while weight > arb(2) ** -ctx.prec and (k + 1) * (k + 2) < s**3:
        total -= weight * (slope + (k + 1) * ai / s) / s
        weight *= (k + 1) * (k + 2) / s**3
        k += 3
    return total * arb(1, 2 * weight.abs_upper())


@cached(1)
def _series() -> tuple[list[fmpq], list[fmpq]]:
    """Return the coefficients of A and A^2, where q = sqrt(t/2) A(t^-3) and t = -s."""
    a, square = [fmpq(1)], [fmpq(1)]
    for k in range(_SERIES_TERMS):
        # The equation is A^3 - A = sum of (9 k^2 - 1/4) a_k z^(k + 1). First leave out the new coefficient.
        partial_square = sum(map(mul, a[1:], a[:0:-1]), fmpq(0))
        partial_cube = partial_square + sum(map(mul, a[1:], square[:0:-1]), fmpq(0))
        a.append(((9 * k * k - fmpq(1, 4)) * a[k] - partial_cube) / 2)
        square.append(partial_square + 2 * a[-1])
    return a, square


def by_series(s: arb) -> State:
    """The constants of u and v are those of Deift, Its and Krasovsky, and of Baik, Buckingham and DiFranco."""
    (a, square), t = _series(), -s
    z, log_two, root = t**-3, arb.const_log2(), (t / 2).sqrt()
    zeta_slope = fmpq(1, 12) - arb.const_glaisher().log()

    def summed(coefficients: list[fmpq]) -> arb:
        left_out = 4 * abs(coefficients[-1] * z ** (len(coefficients) - 1))
        return arb_poly(coefficients)(z) + arb(0, left_out.abs_upper())

    # The term k = 1 of q^2 integrates twice to the logarithm.
    once = [b / (4 - 6 * k) for k, b in enumerate(square)]
    twice = [fmpq(0) if k == 1 else b / (3 - 3 * k) for k, b in enumerate(once)]
    u = t**3 * summed(twice) + t.log() / 8 - log_two / 24 - zeta_slope
    v = root * t * summed([2 * c / (3 - 6 * k) for k, c in enumerate(a)]) + log_two / 2
    return State(root * summed(a), u, -t * t * summed(once), v)


def _taylor_polynomial(s: fmpq, value: arb, slope: arb) -> arb_poly:
    """Return q about s, to the terms that matter a step away."""
    q: list[arb] = [value, slope]
    square: list[arb] = []
    # Errors made on the left have less far to grow.
    tolerance = abs(value) * 2.0 ** (-240 + 1.3 * max(-float(s), 0) ** 1.5)
    while not abs(q[-1]) + abs(q[-2]) < tolerance * _STEPS_IN_A_UNIT ** (len(q) - 2):
        k = len(square)
        backwards = q[k::-1]
        square.append(sum(map(mul, q, backwards), arb(0)))
        cube = sum(map(mul, square, backwards), arb(0))
        q.append(((q[k] * s + (q[k - 1] if k else 0) + 2 * cube) / ((k + 1) * (k + 2))).mid())
    return arb_poly(q)


@cached(1)
def _table() -> list[tuple[arb_poly, ...]]:
    """Return the polynomials of the state about each point from RIGHT down, a step apart."""
    rows: list[tuple[arb_poly, ...]] = []
    with working_precision(_TABLE_PRECISION):
        step, slope = arb(fmpq(-1, _STEPS_IN_A_UNIT)), arb(RIGHT).airy()[1]
        state = by_airy_function(arb(RIGHT))
        for index in progress(range((RIGHT - LEFT) * _STEPS_IN_A_UNIT + 1), "Painleve II"):
            q = _taylor_polynomial(RIGHT - fmpq(index, _STEPS_IN_A_UNIT), state.q.mid(), slope.mid())
            u_slope = (q * q).truncate(len(q)).integral() + state.u_slope.mid()
            rows.append((q, u_slope.integral() + state.u.mid(), u_slope, state.v.mid() - q.integral()))
            state, slope = State(*(polynomial(step) for polynomial in rows[-1])), q.derivative()(step)
    return rows


def by_table(s: arb) -> State:
    index = int(((RIGHT - as_dyadic(s)) * _STEPS_IN_A_UNIT).floor())
    offset, doubt = s - RIGHT + fmpq(index, _STEPS_IN_A_UNIT), arb(1, 2.0**-_GOOD_BITS)
    return State(*(polynomial(offset) * doubt for polynomial in _table()[index]))
