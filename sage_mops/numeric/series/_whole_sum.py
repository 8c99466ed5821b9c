"""Sum a convergent series at one point, raising the degree and the precision until the error is small enough."""

import math
from dataclasses import replace

import numpy
from flint import acb
from numpy.typing import NDArray

from sage_mops._support import check_time, memory_limit, time_limit
from sage_mops.numeric.balls import MOST_EXTRA_BITS, Attempt, Gaussian, OutOfReach, log2_size, refine, until_accurate
from sage_mops.numeric.methods import OverMemory, TooSlow, is_affordable, is_within_limit, seconds_for
from sage_mops.numeric.series._arithmetic import Doubles, Floating, floating
from sage_mops.numeric.series._plan import MOST_DEGREE, MOST_PARTITIONS, Method, Plan, plan_series
from sage_mops.numeric.series._series import Series
from sage_mops.numeric.series._summation import (
    CANCELS,
    NEGLIGIBLE_COST,
    PartialSum,
    all_cancels,
    bits_lost_to_rounding,
    exact_sum,
    first_arithmetic,
    sum_in_range,
)
from sage_mops.numeric.series._tail import Forecast, TailBound, columns_to_examine

# A forecast that is out of reach gets a run of this length, to check it and to have something to report.
TRIAL_COST = 3e8
MOST_DOUBLE_EXPONENT = 1023


def log2_last_size(plan: Plan, log2_sizes: NDArray) -> NDArray:
    """Return the size of the last degree. One that may have dropped by chance follows the two before it."""
    if plan.degree < 2 or plan.method is not Method.MONOMIAL:
        return log2_sizes[..., -1]
    with numpy.errstate(invalid="ignore"):
        trend = numpy.minimum(log2_sizes[..., -2] - log2_sizes[..., -3], 0)
    return numpy.fmax(log2_sizes[..., -1], log2_sizes[..., -2] + trend)


def _log2_tail(series: Series, plan: Plan, result: PartialSum, proved: bool) -> float:
    bound = TailBound.past(series, plan.degree)
    if math.isinf(bound.log2_factor):
        return bound.log2_factor
    if proved and series.y is not None:
        # C(y) / C(I) is at most the k-th power of the largest modulus, so one argument majorises two.
        moduli = [Gaussian.of_machine(z) for z in series.moduli]
        single = sum_in_range(replace(plan, second=None, n=len(moduli)), moduli, floating(128, not series.is_real))
        return float(bound.log2_tail(single.log2_sizes[-1]))
    last = float(log2_last_size(plan, result.log2_sizes))
    if isinstance(result.arithmetic, Doubles):
        last = max(last, result.log2_rounding - 200)  # It may have underflowed.
    return float(bound.log2_tail(last))


def next_degree(series: Series, last: int, log2_sizes: NDArray, log2_goal: float) -> int:
    """Extrapolate the sizes to a degree, at most about four times the last, whose tail is below the goal."""
    sizes = numpy.maximum(log2_sizes, -1e9)
    slope = (sizes[-1] - sizes[-3]) / 2 if last > 1 else 0
    k = numpy.arange(last + 1, 4 * last + 16)
    if series.parameters.excess:
        slopes = slope + min(series.parameters.excess, 0) * numpy.log2(k / max(last, 1))
    else:
        limit = math.log2(series.moduli[0])
        slopes = limit + (slope - limit) * last / k
    predicted = sizes[-1] + slopes.cumsum()
    place = int(numpy.argmax(predicted < log2_goal)) if predicted[-1] < log2_goal else len(k)
    while place < len(k) and TailBound.past(series, int(k[place])).log2_tail(predicted[place]) > log2_goal:
        place += 1 + int(k[place]) // 16
    return int(k[min(place, len(k) - 1)])


def _highest_degree(series: Series, degree: float, arithmetic: Floating, most_cost: float, proved: bool) -> int:
    """Return the highest degree up to the given one whose sum is affordable and fits in memory."""

    def fits(degree: int) -> bool:
        plan = plan_series(series, degree, proved)
        cost = plan.cost(arithmetic)
        return cost <= most_cost and is_affordable(cost) and plan.size(arithmetic) <= memory_limit() * 1e9

    if degree < 1000 and fits(int(degree)):
        return int(degree)
    top = int(min(degree, MOST_DEGREE))
    low, high = 0, min(top, 32)
    while fits(high):
        if high == top:
            return top
        low, high = high, min(2 * high, top)
    while high - low > 1 + low // 64:
        middle = (low + high) // 2
        low, high = (middle, high) if fits(middle) else (low, middle)
    return low


class WholeSum:
    """
    A convergent series with ``bits`` bits right, of which ``lost_bits`` are expected to cancel.

    The radius is an estimate unless ``proved``.
    """

    def __init__(self, series: Series, forecast: Forecast, bits: int, lost_bits: float, proved: bool) -> None:
        self._series, self._bits, self._proved = series, bits, proved
        self._wanted = self._expected = forecast.degree(bits + lost_bits + 12)
        plan = self._plan(self._wanted)
        self._first = first_arithmetic(plan, bits + (lost_bits if lost_bits > 6 else 0), series.is_real, proved)
        if forecast.log2_peak > MOST_DOUBLE_EXPONENT:
            self._first = floating(max(self._first.precision, 128), not series.is_real)
        self.cost = plan.cost(self._first)
        self._most_cost = math.inf
        self._latest: PartialSum | None = None
        self._reached: acb | None = None

    def _plan(self, degree: float) -> Plan:
        return plan_series(self._series, int(min(degree, MOST_DEGREE + 1)), self._proved)

    def _extend(self, result: PartialSum, log2_goal: float) -> None:
        degree = len(result.log2_sizes) - 1
        self._wanted = min(next_degree(self._series, degree, result.log2_sizes, log2_goal), self._series.last_degree)

    def _next_plan(self, arithmetic: Floating) -> Plan:
        """Return the plan of the degree wanted, or of a lower one that would show better what is needed."""
        degree = _highest_degree(self._series, self._wanted, arithmetic, self._most_cost, self._proved)
        if self._latest and degree < self._wanted:
            last, needed = len(self._latest.log2_sizes) - 1, self._plan(self._wanted).cost(arithmetic)
            is_forecast_checked = self._plan(last).cost(self._latest.arithmetic) > _trial_cost() / 4
            # One that would fit in the time limit is held back by a rival.
            has_rival = is_within_limit(needed) and not is_affordable(needed)
            if degree <= last or has_rival or is_forecast_checked and not is_affordable(needed / 2):
                raise _too_long(self._series, self._wanted, arithmetic, self._reached)
        return self._plan(degree)

    def _attempt(self, precision: int) -> Attempt[acb]:
        """Raise the degree until the tail is small, or the rounding shows that this precision will not do."""
        series, arithmetic = self._series, floating(precision, not self._series.is_real)
        if self._latest and log2_size(self._latest.value) < self._latest.log2_rounding + 2:
            # The value is unknown, so sum as far as the new precision can see.
            gain = arithmetic.precision - self._latest.arithmetic.precision
            self._extend(self._latest, self._latest.log2_rounding - gain)
        while True:
            check_time()
            plan = self._next_plan(arithmetic)
            self._latest = result = sum_in_range(plan, series.x, arithmetic)
            arithmetic, size = result.arithmetic, log2_size(result.value)
            tail, goal = _log2_tail(series, plan, result, self._proved), size - self._bits
            self._reached, self._most_cost = result.ball(tail), max(30 * plan.cost(arithmetic), 3 * _trial_cost())
            is_quick = plan.cost(arithmetic) < NEGLIGIBLE_COST and arithmetic.precision > 53
            tail_goal = min(goal - 2, size - 56) if is_quick else goal - 2
            if result.log2_rounding <= goal and tail <= tail_goal:
                return Attempt(self._reached, 0)
            if tail == math.inf and not columns_to_examine(series, plan.degree):
                raise OutOfReach("the terms of the series go on too long for its tail to be bounded")
            if tail > tail_goal:
                self._extend(result, tail_goal - 3)
            if self._wanted > 4 * plan.degree:
                # The end is not in sight, so the forecast is all there is.
                self._wanted = max(self._wanted, self._expected)
            if result.log2_rounding > goal:
                is_complete = plan.degree >= series.last_degree
                if is_complete and all_cancels(result) and (number := exact_sum(plan, series.x)):
                    return Attempt(refine(number.ball, self._bits + 16), 0)
                return Attempt(self._reached, bits_lost_to_rounding(result, self._bits), arithmetic.precision)

    def value(self) -> acb:
        self._wanted, self._latest, self._reached = self._expected, None, None
        self._most_cost = math.inf if is_affordable(self.cost) else _trial_cost()
        return until_accurate(self._attempt, self._first.precision, self._bits + MOST_EXTRA_BITS, CANCELS)


def _trial_cost() -> float:
    """Return the cost of a run that checks a forecast, which is at most a twentieth of the time limit."""
    return TRIAL_COST if is_within_limit(20 * TRIAL_COST) else time_limit() / seconds_for(20)


def _too_long(series: Series, degree: float, arithmetic: Floating, reached: acb | None) -> OutOfReach:
    plan = plan_series(series, int(min(degree, MOST_DEGREE + 1)))
    if plan.count == math.inf:
        return OutOfReach("the series converges too slowly to be summed", reached)
    reason = (
        f"the series needs degree {degree} or so at {arithmetic.precision} bits, which is {plan.count:.1e} partitions"
    )
    cost, size = plan.cost(arithmetic), plan.size(arithmetic)
    if plan.count > MOST_PARTITIONS and plan.method is not Method.SCALAR:
        return OutOfReach(f"{reason}, too many for any limit", reached)
    if is_within_limit(cost) and size > memory_limit() * 1e9:
        return OverMemory(f"a sum over partitions to degree {plan.degree}", size, reached)
    return TooSlow(reason, cost, reached)
