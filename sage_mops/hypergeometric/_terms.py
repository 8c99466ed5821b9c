"""The sum of each degree of a series, in floating point."""

from functools import partial

from flint import acb

from sage_mops.hypergeometric._by_partitions import PARTITIONS
from sage_mops.hypergeometric._by_subsets import SUBSETS
from sage_mops.hypergeometric._evaluation import simplified
from sage_mops.hypergeometric._request import Offers
from sage_mops.numeric.balls import accuracy
from sage_mops.numeric.holonomic import Rounding, SubsetSeries, fits_in_memory, has_subset_system, number_format
from sage_mops.numeric.methods import Offer, OverMemory, choose
from sage_mops.numeric.series import Series, floating, layer_balls, plan_series

# A degree whose terms cancel to this many bits beyond those asked for is taken to be 0.
CANCELLED_BITS = 400


def _offers(series: Series, degree: int, precision: int) -> Offers:
    plan = plan_series(series, degree, subtraction_free=True)
    if series.y is None and has_subset_system(series.parameters):
        problem = SubsetSeries(series.parameters, series.x, precision, degree=degree)
        numbers = number_format(max(precision, 256), problem.is_complex)

        def by_subsets() -> list[acb]:
            if not fits_in_memory(problem, numbers):
                raise OverMemory(f"a recurrence in {numbers.precision} bits", problem.size(numbers))
            return list(problem.run(numbers, precision, Rounding.SHADOWED, "value", recorded=True).terms)

        if not problem.move:
            yield Offer(SUBSETS, problem.cost(numbers, precision), True, by_subsets)
    cost = plan.cost(floating(precision, not series.is_real))
    yield Offer(PARTITIONS, cost, True, partial(layer_balls, plan, series.x, precision), checks_its_forecast=True)


def term_balls(series: Series, degree: int, bits: int) -> list[acb]:
    series = simplified(series, degree)
    balls = [acb(1)]
    if series.widths and degree:
        balls = choose(_offers(series, degree, bits + 80)).value
        if min(map(accuracy, balls)) < bits:
            balls = choose(_offers(series, degree, 2 * bits + CANCELLED_BITS)).value
    return [ball if accuracy(ball) >= bits else acb(0) for ball in balls] + [acb(0)] * (degree + 1 - len(balls))
