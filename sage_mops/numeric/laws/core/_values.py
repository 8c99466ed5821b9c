"""A law's densities and probabilities at a point, to the accuracy asked for."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar, cast

from flint import arb, fmpq

from sage_mops._support import PrecisionError
from sage_mops.numeric.balls import UNDERFLOW_BITS, Attempt, until_accurate, working_precision
from sage_mops.numeric.laws.core._distribution import GOAL_BITS, OPPOSITE, Distribution, Kind, Query, precision_to_keep
from sage_mops.numeric.laws.core._failures import limited
from sage_mops.numeric.methods import (
    DEFAULTS,
    Algorithm,
    Answer,
    Options,
    choose,
    needing_no_method,
    perturbation,
    serving,
)

Settled = TypeVar("Settled")

BOUND = Algorithm("bound", "a bound on the tail")


def enclose(law: Distribution, query: Query, algorithm: str | None = None) -> Answer[arb]:
    """Return a ball from the cheapest method, however wide it is."""
    return choose(law.offers(query), algorithm, query.proof)


def with_rising_effort(attempt: Callable[[int], Settled | None]) -> Settled:
    """Double the effort until there is a result. The methods end the search, when they can do no more."""

    def at(effort: int) -> Attempt[Settled | None]:
        result = attempt(effort)
        # A failed ball seldom has a digit by which to measure the loss, and the methods cache by precision.
        return Attempt(result, math.inf if result is None else 0)

    return cast(Settled, until_accurate(at, 1, math.inf))


def settle(
    law: Distribution, x: fmpq, kind: Kind, judge: Callable[[arb], Settled | None], options: Options = DEFAULTS
) -> Answer[Settled]:
    """Enclose a function ever more tightly, from its cheap bound on, until ``judge`` makes a result of it."""
    goal = options.bits(law.goal_bits)
    if options.algorithm in (None, BOUND.name):
        with working_precision(128):
            value = judge(law.bound(x, kind))
        if value is not None:
            query = Query(x, kind, goal, proof=options.proof)
            return Answer(value, BOUND, True, lambda: [BOUND.name, *serving(law.offers(query), options.proof)])

    def attempt(effort: int) -> Answer[Settled] | None:
        answer = enclose(law, Query(x, kind, goal, effort, options.proof), options.algorithm)
        with working_precision(max(precision_to_keep(answer.value), 128 * effort + goal)):
            value = judge(answer.value)
        return None if value is None else answer.with_value(value)

    return with_rising_effort(attempt)


def tight(ball: arb, goal: int, negligible: float) -> arb | None:
    """Return a ball if it has ``goal`` bits. One under 2^-negligible will do too, and is centred on 0."""
    if not ball.is_finite():
        return None
    if negligible < math.inf and ball.abs_upper() < arb(2) ** -negligible:
        return arb(0, ball.abs_upper())
    return ball if ball.rel_accuracy_bits() >= goal else None


def _log_of_tail(
    law: Distribution, x: fmpq, kind: Kind, judge: Callable[[arb], arb | None], options: Options
) -> Answer[arb]:
    """Near 1 it takes the other tail, which needs relative accuracy where this one would need absolute."""

    def judge_logarithm(ball: arb) -> arb | None:
        logarithm = judge(ball.log())
        return arb.nan() if logarithm is None and ball > 1 - 2.0**-16 else logarithm

    answer = settle(law, x, kind, judge_logarithm, options)
    if answer.value.is_finite():
        return answer
    return settle(law, x, OPPOSITE[kind], lambda other: judge((-other).log1p()), options)


def is_outside(law: Distribution, x: fmpq | float) -> bool:
    """Tell whether a rational, or an infinite float, is outside the support or at an end of it."""
    lower, upper = law.support
    return isinstance(x, float) or lower is not None and x <= lower or upper is not None and x >= upper


def law_answer(
    law: Distribution,
    x: fmpq | float,
    kind: Kind,
    logarithm: bool = False,
    factor: fmpq | int = 1,
    negligible: float = UNDERFLOW_BITS,
    options: Options = DEFAULTS,
) -> Answer[arb]:
    """Enclose ``factor`` times the function at ``x``, or its logarithm. Under 2^-negligible counts as 0."""
    goal, lower = options.bits(law.goal_bits), law.support[0]
    if kind == "pdf" and isinstance(x, fmpq) and x in law.support and (order := law.edge_order(int(x))) <= 0:
        if order < 0:
            return needing_no_method(arb.pos_inf(), options.algorithm)
        if options.proof:
            raise PrecisionError("the density at an end of the support is a limit, whose error is not proved")
        # The next term of the density may be a low power of the distance.
        inside = x + perturbation(6 * GOAL_BITS) * (1 if x == lower else -1)
        return replace(law_answer(law, inside, kind, logarithm, factor, negligible, options), proved=False)
    if is_outside(law, x):
        is_below = x < 0 if isinstance(x, float) else lower is not None and x <= lower
        is_certain = kind == ("sf" if is_below else "cdf")
        value = (arb(0) if is_certain else arb.neg_inf()) if logarithm else arb(int(is_certain))
        return needing_no_method(value, options.algorithm)
    assert isinstance(x, fmpq)
    judge = partial(tight, goal=goal, negligible=negligible)
    with limited("the density" if kind == "pdf" else "the probability"):
        if logarithm and kind != "pdf":
            return _log_of_tail(law, x, kind, judge, options)
        return settle(law, x, kind, lambda ball: judge((ball * factor).log() if logarithm else ball * factor), options)


def as_float(ball: arb, kind: Kind, logarithm: bool) -> float:
    """Round a function's value. At a loose tolerance a probability could otherwise pass 1."""
    return float(ball) if kind == "pdf" else min(float(ball), 0.0 if logarithm else 1.0)


def law_value(
    law: Distribution,
    x: fmpq | float,
    kind: Kind,
    logarithm: bool = False,
    factor: fmpq | int = 1,
    negligible: float = UNDERFLOW_BITS,
    options: Options = DEFAULTS,
) -> float:
    """Return :func:`law_answer` as a double."""
    return as_float(law_answer(law, x, kind, logarithm, factor, negligible, options).value, kind, logarithm)
