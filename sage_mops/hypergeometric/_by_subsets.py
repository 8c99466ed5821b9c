"""
The system over subsets: 0F1, 1F1 and 2F1 of one argument at any alpha, with gradients.

It costs the trace times the number of subsets, which doubles with each distinct eigenvalue. For 2F1, Taylor steps go
where no series converges quickly. It is proved by default where its terms are positive.
"""

import math
from collections.abc import Iterator
from functools import partial

from flint import acb

from sage_mops.hypergeometric._by_partitions import converges
from sage_mops.hypergeometric._perturbations import with_perturbation_error
from sage_mops.hypergeometric._request import DECISIVE_COST, Offers, Request
from sage_mops.hypergeometric._transformations import Form, Transformation, forms, is_on_cut
from sage_mops.numeric.holonomic import (
    GaussContinuation,
    SubsetSeries,
    forecast_cost,
    has_subset_system,
    solve_accurately,
)
from sage_mops.numeric.methods import Algorithm, Offer

SUBSETS = Algorithm("subsets", "the recurrence over subsets")

# Past this degree a sum over partitions is no match, and its forecast alone takes milliseconds.
LONG_SERIES = 100
# With an eigenvalue of modulus over this, the series of 2F1 is slow enough for Taylor steps to compete.
SLOW_RADIUS = 0.9


def _needs_proof(request: Request, problem: SubsetSeries | GaussContinuation, form: Form) -> bool:
    """Tell whether to bound the rounding errors: on request, or where an exact cancellation could fool an estimate."""
    if request.proved or problem.is_positive:
        return request.proved
    return form.series.last_degree == math.inf and form.series.parameters.may_cancel_exactly


def _solved(request: Request, problem: SubsetSeries | GaussContinuation, form: Form) -> list[acb]:
    def transformed(results: list[acb]) -> list[acb]:
        return form.times_factor(*results)

    proved = _needs_proof(request, problem, form)
    return solve_accurately(problem, request.bits, proved, transformed, request.missing_bits)


def _solved_perturbed(request: Request, problem: SubsetSeries | GaussContinuation, form: Form) -> list[acb]:
    parameters, x, gradient = form.series.parameters, form.moved, request.gradient

    def run(request: Request, perturbation_bits: int) -> list[acb]:
        if isinstance(problem, GaussContinuation):
            return _solved(request, GaussContinuation(parameters, x, perturbation_bits, gradient), form)
        return _solved(request, SubsetSeries(parameters, x, perturbation_bits, gradient, request.degree), form)

    return with_perturbation_error(request, run)


def _problems(request: Request) -> Iterator[tuple[SubsetSeries | GaussContinuation, Form]]:
    """Yield each form that converges, and for 2F1 the Taylor steps if none converges quickly."""
    series, bits, gradient = request.series, request.bits, request.gradient
    unchanged = Transformation("none", series.parameters)
    if request.degree is not None:
        yield SubsetSeries(series.parameters, series.x, bits, degree=request.degree), unchanged.apply(series)
        return
    least_radius = math.inf
    for form in forms(series):
        if converges(form.series) if form.series.widths else gradient:
            problem = SubsetSeries(form.series.parameters, form.moved, bits, gradient)
            yield problem, form
            if problem.is_positive and series.parameters.excess < 0 and problem.layout.rank == series.rank < 13:
                return  # No other form would be much shorter.
            least_radius = min(least_radius, form.series.moduli[0] if form.series.last_degree == math.inf else 0)
        elif not form.series.widths:
            return
    if series.parameters.excess == 0 and least_radius > SLOW_RADIUS and not any(map(is_on_cut, series.x)):
        yield GaussContinuation(series.parameters, series.x, bits, gradient), unchanged.apply(series)


def subset_offers(request: Request) -> Offers:
    if request.series.y is not None or not has_subset_system(request.series.parameters):
        return
    for problem, form in _problems(request):
        is_bounded = _needs_proof(request, problem, form)
        cost = forecast_cost(problem, request.bits, is_bounded, request.for_logarithm)
        proved = (is_bounded or problem.is_positive) and not problem.move
        is_long = isinstance(problem, SubsetSeries) and problem.sweeps(0) > LONG_SERIES
        is_decisive = cost < DECISIVE_COST * (5 if is_long else 1)
        run = partial(_solved_perturbed if problem.move else _solved, request, problem, form)
        # If it does not fit, it runs only to refuse with its own reason.
        yield Offer(SUBSETS, cost, proved, run, is_decisive, checks_its_forecast=cost == math.inf)
