"""
Costs, in units of work. A unit is a product and a sum of doubles in a compiled loop.

Methods are ranked by cost alone, so a call takes the same method on every machine. The speed of the machine decides
only what fits in the time limit, and is measured only when that is in doubt.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import perf_counter

from flint import arb, arb_mat

from sage_mops._support import check_time, over_the_limit, seconds_left, time_limit
from sage_mops.numeric.balls import OutOfReach, working_precision
from sage_mops.numeric.methods._failures import TooSlow

# An operation on small numbers, called from Python.
PYTHON_STEP = 400
# A job that would fit at this pace, some fifty times the usual, needs no measurement.
_SLOWEST_UNIT_SECONDS = 5e-8
_PROBE_BITS, _PROBE_STEPS, _PROBE_SIZE, _PROBE_RUNS = 256, 300, 16, 7
_STEP_COST, _DETERMINANT_COST = 330, 145_000
_SECONDS_BETWEEN_PROBES = 1

_best_pace, _next_probe = math.inf, -math.inf
_allowance: ContextVar[float] = ContextVar("allowance", default=math.inf)


def product_cost(bits: float) -> float:
    """Return the cost of a product and a sum of balls, inside one of FLINT's loops."""
    return 100 + 250 * (bits / 1024) ** 1.6


def function_cost(bits: float) -> float:
    """Return the cost of the logarithm or the exponential of a complex ball."""
    return 1500 + 12_000 * (bits / 1024) ** 1.65


def _least_seconds(job: Callable[[], object]) -> float:
    def timed() -> float:
        start = perf_counter()
        job()
        return perf_counter() - start

    return min(timed() for _ in range(_PROBE_RUNS))


def _probe() -> float:
    """Time the interpreter and FLINT on jobs of known cost, for a few milliseconds in all."""
    with working_precision(_PROBE_BITS):
        x, indices = arb(2).sqrt(), range(_PROBE_SIZE)
        matrix = arb_mat([[1 / (x + 3 * i - 2 * j) + (i == j) for j in indices] for i in indices])
        interpreted = _least_seconds(lambda: [x * x + x for _ in range(_PROBE_STEPS)]) / (_PROBE_STEPS * _STEP_COST)
        compiled = _least_seconds(matrix.det) / _DETERMINANT_COST
    return math.sqrt(interpreted * compiled)


def _unit_seconds() -> float:
    """Return the best pace seen. A probe may fall in a busy moment, so a later one can put it right."""
    global _best_pace, _next_probe
    if perf_counter() > _next_probe:
        _best_pace, _next_probe = min(_best_pace, _probe()), perf_counter() + _SECONDS_BETWEEN_PROBES
    return _best_pace


def seconds_for(cost: float) -> float:
    """Return the time that a job should take on this machine."""
    return cost * _unit_seconds()


def is_within_limit(cost: float) -> bool:
    """Tell whether a job should take less than the time limit."""
    return cost < math.inf and (cost * _SLOWEST_UNIT_SECONDS < time_limit() or seconds_for(cost) < time_limit())


def is_affordable(cost: float) -> bool:
    """Tell whether a job may start: it is within its :func:`allowance`, and within the time limit if that holds."""
    return cost < math.inf and cost <= _allowance.get() and (seconds_left() == math.inf or is_within_limit(cost))


@contextmanager
def allowance(cost: float) -> Iterator[None]:
    """Let no job start that costs more than this."""
    token = _allowance.set(min(cost, _allowance.get()))
    try:
        yield
    finally:
        _allowance.reset(token)


def check_cost(cost: float, job: str, advice: str = "") -> None:
    """Give up before ``job``, a noun phrase, unless it is affordable."""
    check_time()
    if cost == math.inf:
        raise OutOfReach(f"it needs {job}, which is too large for any limit", advice=advice)
    if not is_affordable(cost):
        raise TooSlow(f"it needs {job}", cost, advice=advice)


def reason_and_advice(failure: OutOfReach, last_advice: str) -> tuple[str, str]:
    """Word a failure for the user."""
    advice = f"{failure.advice} {last_advice}".strip()
    if not isinstance(failure, TooSlow):
        return str(failure), advice
    overrun, advice = over_the_limit(seconds_for(failure.cost), advice)
    return f"{failure}, which {overrun}", advice
