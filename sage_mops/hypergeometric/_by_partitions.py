"""
The sum over partitions: any pFq of one or two arguments, where the series or a transformation of it converges.

Its cost is the number of partitions, which grows as the trace to the power of the size.
"""

import math
from dataclasses import dataclass
from functools import partial

from flint import acb

from sage_mops.hypergeometric._by_closed_form import has_closed_form
from sage_mops.hypergeometric._request import DECISIVE_COST, Offers, Request, multiplied
from sage_mops.hypergeometric._transformations import Form, forms
from sage_mops.numeric.balls import MOST_EXTRA_BITS, log2_size, working_precision
from sage_mops.numeric.methods import Algorithm, Offer
from sage_mops.numeric.series import Forecast, Series, WholeSum, finite_sum, floating, plan_series

# Each form has a forecast, and each parameter its part in the bounds on the tail.
COST_TO_START, COST_OF_A_PARAMETER = 5e5, 5e5

PARTITIONS = Algorithm("partitions", "the sum over partitions")


@dataclass
class Candidate:
    """A form of the function, and the sum of its series, unless that is 1."""

    form: Form
    whole_sum: WholeSum | None

    @property
    def cost(self) -> float:
        return self.whole_sum.cost if self.whole_sum else 0

    def value(self, bits: int) -> list[acb]:
        with multiplied(self.form.factor, bits) as product:
            return [product(self.whole_sum.value() if self.whole_sum else acb(1))]


def converges(series: Series) -> bool:
    excess = series.parameters.excess
    return series.last_degree < math.inf or excess < 0 or excess == 0 and bool(series.moduli[0] < 1)


def _negative_share(series: Series) -> float:
    """Return about how much of the terms' growth cancels, from the directions of the eigenvalues."""
    points = [z.rough for z in series.x]
    share = (1 - sum(z.real for z in points) / (sum(map(abs, points)) or 1)) / 2
    return share if math.isfinite(share) and series.last_degree == math.inf else 0


def cheapest_form(series: Series, bits: int, proved: bool = False) -> Candidate | None:
    usable = [(form, Forecast(form.series)) for form in forms(series) if converges(form.series)]
    # All forms have one value, so a form whose largest term is larger must cancel by the difference.
    with working_precision(128):
        peaks = [log2_size(form.factor()) + forecast.log2_peak for form, forecast in usable]
    candidates = []
    for (form, forecast), peak in zip(usable, peaks):
        lost = peak - min(peaks) if math.isfinite(peak) and form.series.has_signs else 0
        lost = max(lost, _negative_share(form.series) * forecast.log2_peak) if form.series.widths else 0
        whole_sum = (
            WholeSum(form.series, forecast, bits, min(lost, MOST_EXTRA_BITS), proved) if form.series.widths else None
        )
        candidates.append(Candidate(form, whole_sum))
    return min(candidates, key=lambda candidate: candidate.cost, default=None)


def partition_offers(request: Request) -> Offers:
    series, bits, proved = request.series, request.bits, request.proved
    if request.gradient:
        return
    if request.degree is not None:
        plan = plan_series(series, request.degree, proved)
        cost = COST_TO_START + plan.cost(floating(bits + 48 * proved, not series.is_real))
        yield Offer(
            PARTITIONS, cost, proved, lambda: [finite_sum(plan, series.x, bits, proved)], checks_its_forecast=True
        )
    elif not has_closed_form(series) and (best := cheapest_form(series, bits, proved)):
        cost = COST_TO_START + COST_OF_A_PARAMETER * len(series.parameters.upper) ** 2 + best.cost
        is_proved = proved or best.whole_sum is None
        yield Offer(
            PARTITIONS, cost, is_proved, partial(best.value, bits), cost < DECISIVE_COST, checks_its_forecast=True
        )
