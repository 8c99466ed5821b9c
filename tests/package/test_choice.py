"""The one chooser of methods, the precision loop and the trapezoidal rule, on methods made for the purpose."""

import math

import pytest
from flint import arb

from sage_mops._support import time_limited
from sage_mops.numeric.balls import Attempt, OutOfReach, until_accurate, working_precision
from sage_mops.numeric.methods import Algorithm, Offer, TooSlow, check_cost, choose, line_integral

SERIES, CONTOUR, MIXTURE = (Algorithm(name, name) for name in ("series", "contour", "mixture"))


def failing(*_):
    raise OutOfReach("it fails")


def test_a_quick_offer_is_taken_before_the_others_are_made():
    asked = []

    def offers():
        yield Offer(SERIES, 10, True, lambda: 1)
        asked.append(True)
        yield Offer(CONTOUR, 1, True, lambda: 2)

    answer = choose(offers())
    assert answer.value == 1 and not asked
    assert answer.algorithms() == ["contour", "series"]


def test_a_failure_falls_back_and_is_not_listed():
    answer = choose([Offer(SERIES, 1e8, True, lambda: 1), Offer(CONTOUR, 1e7, False, failing)])
    assert (answer.value, answer.proved, answer.algorithms()) == (1, True, ["series"])


@pytest.mark.parametrize(("rival", "expected"), [(lambda: "rival", "rival"), (failing, "first")])
def test_a_method_that_outgrows_its_forecast_gives_way_and_waits(rival, expected):
    def underestimated():
        check_cost(1e9, "a long sum")
        return "first"

    assert choose([Offer(SERIES, 1e7, True, underestimated), Offer(CONTOUR, 1e8, True, rival)]).value == expected


def test_a_refusal_names_the_method_that_came_nearest():
    offers = [Offer(SERIES, 1e16, True, failing), Offer(CONTOUR, 1e15, True, failing), Offer(MIXTURE, 1, True, failing)]
    with time_limited("it"), pytest.raises(TooSlow, match="it needs contour"):
        choose(offers)


def test_the_precision_rises_by_what_is_missing_or_doubles():
    tried = []

    def attempt(bits):
        tried.append(bits)
        return Attempt(bits, math.inf if bits < 200 else 1000 - bits)

    assert 1000 <= until_accurate(attempt, 64, 2000) < 1100 and tried[:3] == [64, 128, 256] and len(tried) == 4
    with pytest.raises(OutOfReach, match="500 bits"):
        until_accurate(attempt, 64, 500)


@pytest.mark.parametrize("is_even", [False, True])
@pytest.mark.parametrize("goal", [12, 60, 200])
def test_the_trapezoidal_rule_holds_its_integral(is_even, goal):
    with working_precision(300):
        ball = line_integral(lambda v: 1 / arb(v).cosh(), goal, is_even)
        assert ball.contains(arb.pi()) and ball.rel_accuracy_bits() >= goal - 2
