"""
Dunkl's kernel: 0F0 and 0F1 of two arguments at any alpha, with gradients.

It costs the number of ways to pair the two lists of eigenvalues, which is n! for 0F0 and 2^n n! for 0F1 if they are
distinct, times the spread of the paired sums.
"""

import math
from functools import partial

from sage_mops.hypergeometric._request import DECISIVE_COST, Offers, Request
from sage_mops.hypergeometric._transformations import ZERO
from sage_mops.numeric.holonomic import DunklKernel, forecast_cost, has_dunkl_system, solve_accurately
from sage_mops.numeric.methods import Algorithm, Offer

PAIRINGS = Algorithm("pairings", "the recurrence over pairings of the eigenvalues")


def dunkl_offers(request: Request) -> Offers:
    series = request.series
    if (
        series.y is None
        or request.degree is not None
        or not has_dunkl_system(series.parameters)
        or not series.is_regular
    ):
        return
    x, y = (values + (ZERO,) * (series.dimension - len(values)) for values in (series.x, series.y))
    problem = DunklKernel(series.parameters, x, y, request.proved, request.gradient)
    if problem.is_usable:
        run = partial(solve_accurately, problem, request.bits, request.proved, list, request.missing_bits)
        cost = forecast_cost(problem, request.bits, request.proved)
        # If it does not fit, it runs only to refuse with its own reason.
        yield Offer(PAIRINGS, cost, request.proved, run, cost < DECISIVE_COST, checks_its_forecast=cost == math.inf)
