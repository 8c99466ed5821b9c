"""
pFq with p = q + 1 at the identity, where the series converges only as a power.

Let S(M) sum the partitions whose first row is at most M. Those with j rows near M in length leave out a series in
M^(-s_j - i), where s_j = j (sum b - sum a - theta (n - j)), with logarithms where two exponents meet. Fitting that
form to values of S gives the limit. The error is estimated, from fits that end at different M.
"""

import math
from collections import Counter
from itertools import accumulate

import numpy
from flint import acb, acb_mat, arb

from sage_mops.numeric.balls import (
    Attempt,
    Gaussian,
    accuracy,
    log2_size,
    total,
    until_accurate,
    widened,
    working_precision,
)
from sage_mops.numeric.methods import check_cost
from sage_mops.numeric.series._arithmetic import floating
from sage_mops.numeric.series._plan import MOST_DEGREE, Method, Plan
from sage_mops.numeric.series._series import Series
from sage_mops.numeric.series._summation import layer_balls

FIRST_LENGTH = 24
MOST_UNKNOWNS = 150


def _exponent(series: Series, rows: int) -> Gaussian:
    parameters = series.parameters
    return (total(parameters.lower) - total(parameters.upper) - parameters.theta * (len(series.x) - rows)) * rows


def converges_at_identity(series: Series) -> bool:
    return bool(_exponent(series, 1).real > 0)


def _plan(series: Series, length: int) -> Plan:
    widths = tuple(int(min(width, length)) for width in series.widths)
    return Plan(Method.SCALAR, series.parameters, 1, widths, sum(widths), dimension=len(series.x), by_first_row=True)


def _last_growth(series: Series) -> float:
    """Return about the last length at which the term of one row grows. It may first have fallen out of sight."""
    parameters, theta = series.parameters, series.parameters.theta.rough.real
    upper = [*(a.rough for a in parameters.upper), len(series.x) * theta]
    lower = [*(b.rough for b in parameters.lower), theta, 1]
    lengths = 0.5 + 1.05 ** numpy.arange(1000)
    with numpy.errstate(all="ignore"):
        above, below = (numpy.log(abs(1 + numpy.outer(1 / lengths, part))).sum(axis=1) for part in (upper, lower))
    # The margin is for rounding, where the terms are all but level.
    return float(lengths[above > below + 1e-12].max(initial=0))


def _first_length(series: Series, bits: int) -> int:
    """The expansion sets in only past the negative parameters, and where the terms fall for good."""
    parameters = series.parameters.upper + series.parameters.lower
    onset = max(_last_growth(series), *(-z.rough.real for z in parameters))
    return int(min(max(FIRST_LENGTH, bits / 2, 2 * onset), 2**40))


def identity_cost(series: Series, bits: int) -> float:
    length = _first_length(series, bits)
    if length > MOST_DEGREE:
        return math.inf
    return 2e7 + 2 * _plan(series, length).cost(floating(256, not series.is_real))


def _basis(series: Series, count: int) -> list[tuple[Gaussian, int]]:
    """Return the leading exponents, each with a power of the logarithm."""
    endless = sum(width == math.inf for width in series.widths)
    exponents = [_exponent(series, rows) + i for rows in range(1, endless + 1) for i in range(count)]
    ranked = sorted(Counter(exponents).items(), key=lambda item: item[0].real)
    return [(exponent, power) for exponent, copies in ranked for power in range(copies)][:count]


def _limit(series: Series, sums: list[acb], length: int) -> acb:
    count = min(length // 2, MOST_UNKNOWNS)
    lengths, basis = range(length, 0, -(length // (2 * count)))[: count + 1], _basis(series, count)
    logarithms = [(arb(m) / length).log() for m in lengths]
    rows = [[acb(1), *((-s.ball() * u).exp() * math.prod([u] * power) for s, power in basis)] for u in logarithms]
    return acb_mat(rows).solve(acb_mat([[sums[m]] for m in lengths]), nonstop=True)[0, 0]


def at_identity(series: Series, bits: int) -> acb:
    def attempt(length: int) -> Attempt[acb]:
        # The fit cancels several bits for each unknown.
        precision = bits + 64 + 10 * min(length // 2, MOST_UNKNOWNS)
        plan = _plan(series, length)
        cost = 2 * plan.cost(floating(precision, not series.is_real))
        check_cost(cost, f"a sum at the identity with rows of length {length}")
        layers = layer_balls(plan, series.x, precision)
        with working_precision(2 * precision):
            sums = list(accumulate(layers))
            first, second, last = (
                _limit(series, sums, m) for m in (length - 2 * (length // 8), length - length // 8, length)
            )
            # The last change would do if the fits improved steadily. One that is small by chance gives way.
            error = max(log2_size(last - second), log2_size(second - first) - length / 8)
            reached = widened(last, error + 2, not series.is_real)
        # The length stands for the precision. Its cost is a high power, so it grows slowly.
        return Attempt(reached, min(bits - accuracy(reached), max(length // 2 - 16, 1)))

    return until_accurate(attempt, _first_length(series, bits), math.inf)
