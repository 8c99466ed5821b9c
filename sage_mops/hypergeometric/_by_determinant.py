"""
A determinant of classical functions: alpha = 1 or one eigenvalue, with one or two arguments.

It costs the cube of the size, and precision where eigenvalues are close. It is always proved.
"""

import math
from functools import partial

from flint import acb

from sage_mops.hypergeometric._by_closed_form import has_closed_form
from sage_mops.hypergeometric._request import Offers, Request
from sage_mops.hypergeometric._transformations import is_on_cut
from sage_mops.numeric.balls import current_precision, refine
from sage_mops.numeric.methods import QUICK_COST, Algorithm, Offer, check_cost
from sage_mops.numeric.series import DOUBLE_BITS, Series, determinant, determinant_cost, has_determinant

# Each distinct eigenvalue costs about this many bits, or more.
LEAST_LOSS = 4

DETERMINANT = Algorithm("determinant", "a determinant of classical functions")


def _value(series: Series, bits: int) -> list[acb]:
    # The last bits of a double cost little here.
    goal = max(bits, 56) if bits >= DOUBLE_BITS else bits
    first = goal + 24 + LEAST_LOSS * len(set(series.x))

    def compute() -> acb:
        if (precision := current_precision()) > max(first, 256):
            # The forecast takes the cost of a classical value to be linear in the bits, and at many bits it is not.
            cost = determinant_cost(series, bits, precision - bits) * (1 + precision / 2000)
            check_cost(cost, f"a determinant in {precision} bits")
        return determinant(series)

    return [refine(compute, goal, lost_bits=LEAST_LOSS * len(set(series.x)))]


def determinant_offers(request: Request) -> Offers:
    series = request.series
    if request.gradient or request.degree is not None or has_closed_form(series) or not has_determinant(series):
        return
    if series.y is None and series.parameters.excess == 0 and any(map(is_on_cut, series.x)):
        return
    # A polynomial may be exactly 0, which only its own sum can show.
    cost = determinant_cost(series, request.bits) + 4 * QUICK_COST * (series.last_degree < math.inf)
    yield Offer(DETERMINANT, cost, True, partial(_value, series, request.bits))
