"""The series of the incomplete gamma and beta functions, with their tails enclosed."""

from flint import arb, ctx, fmpq

from sage_mops._support import check_time


def ascending_sum(x: fmpq, upper: fmpq, rise: int, lower: fmpq) -> arb:
    """Sum the series that starts with 1 and whose k-th ratio is x (upper + k rise) / (lower + k)."""
    point, term, total, tolerance = arb(x), arb(1), arb(0), arb(2) ** -ctx.prec
    while True:
        check_time()
        for _ in range(16):
            total += term
            step = upper / lower
            term = term * point * step.p / step.q
            upper, lower = upper + rise, lower + 1
        # The ratios move monotonically to x * rise.
        ratio = x * max(upper / lower, fmpq(rise))
        if ratio < 1 and (tail := term.abs_upper() / (1 - ratio)) <= tolerance * total.abs_upper():
            return total + arb(0, tail.upper())


def asymptotic_sum(order: fmpq, x: fmpq) -> arb:
    """Return x^(1 - order) exp(x) Gamma(order, x), for x over both the order and the precision."""
    numerator, denominator = int(order.p), int(order.q)
    divisor, term, total, tolerance = arb(x * denominator), arb(1), arb(0), arb(2) ** -ctx.prec
    while True:
        check_time()
        for _ in range(16):
            total += term
            numerator -= denominator
            term = term * numerator / divisor
        # What is left is the term times the same function of the new order.
        tail = term.abs_upper() / (1 - max(numerator - denominator, 0) / divisor)
        if tail < tolerance:
            return total + arb(0, tail.upper())
