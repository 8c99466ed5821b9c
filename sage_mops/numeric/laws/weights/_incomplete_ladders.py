"""
Runs of regularized incomplete gamma and beta functions whose orders rise by 1.

Neighbours differ by an elementary term. So one function is summed, at the end of the run where it is smallest, and
the others follow by additions, which keep relative accuracy in both tails.
"""

from itertools import accumulate

from flint import arb, ctx, fmpq

from sage_mops.numeric.balls import OutOfReach, as_dyadic, refine
from sage_mops.numeric.laws.weights._weights import ABOVE, BELOW, JacobiWeight, LaguerreWeight, Weight

# Beside the sides BELOW and ABOVE: the derivative of the part below in log y, or in the logarithm of the odds.
SLOPE = 0


def _share(weight: Weight, point: fmpq, side: int, log_error: arb) -> arb:
    try:
        share = refine(lambda: weight.integral(point, side) / weight.mass(), ctx.prec - 8, 4 * ctx.prec)
    except OutOfReach as failure:
        share = failure.value
    return share * arb(0, log_error.abs_upper()).exp()


def _from_steps(anchor: arb, steps: list[arb], side: int) -> list[arb]:
    if side == ABOVE:
        return list(accumulate(steps[:-1], initial=anchor))
    return list(accumulate(steps[-2::-1], initial=anchor))[::-1]


def gamma_ladder(order: fmpq, count: int, y: arb, part: int) -> list[arb]:
    """Return a part of the gamma law of each order from ``order`` on, at y."""
    rising = arb(order)
    steps = [y**order * (-y).exp() * (rising + 1).rgamma()]
    for s in range(1, count):
        steps.append(steps[-1] * y / (rising + s))
    if part == SLOPE:
        return [step * (rising + s) for s, step in enumerate(steps)]
    end = order + (count - 1 if part == BELOW else 0)
    # Either tail's logarithm has a slope under order + y + 1 in log y.
    log_error = (y + end + 1) * y.rad() / y.lower()
    return _from_steps(_share(LaguerreWeight(end - 1), as_dyadic(y), part, log_error), steps, part)


def beta_ladder(first: fmpq, second: fmpq, fall: int, count: int, odds: arb, part: int) -> list[arb]:
    """The same for the beta laws of orders (first + s, second - fall s), at the given odds. ``fall`` is 0 or 1."""
    p, q, rest = arb(first), arb(second), 1 / (1 + odds)
    point = odds * rest
    steps = [point**first * rest ** (second - fall) * (p + q).gamma() * (p + 1).rgamma() * q.rgamma()]
    for s in range(1, count):
        steps.append(steps[-1] * (odds * (q - s) if fall else point * (p + q + (s - 1))) / (p + s))
    if part == SLOPE:
        return [step * (p + s) * rest**fall for s, step in enumerate(steps)]
    end = count - 1 if part == BELOW else 0
    weight, middle = JacobiWeight(first + end - 1, second - fall * end - 1), as_dyadic(odds)
    log_error = (p + q + end) * odds.rad() / odds.lower()
    return _from_steps(_share(weight, middle / (1 + middle), part, log_error), steps, part)
