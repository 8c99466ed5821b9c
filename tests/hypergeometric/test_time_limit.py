"""The limits on time and memory, by forecast and by the clock, and the advice of their errors."""

import logging
import re
from contextlib import nullcontext

import numpy
import pytest

import sage_mops
from sage_mops import MatrixHypergeometric, PrecisionError, TooLargeError
from sage_mops._support import _progress, _time, paced, time_limited
from sage_mops.hypergeometric import _evaluation
from sage_mops.hypergeometric._by_determinant import DETERMINANT
from sage_mops.hypergeometric._by_partitions import partition_offers
from sage_mops.numeric.balls._refinement import OutOfReach
from sage_mops.numeric.holonomic import SubsetSeries
from sage_mops.numeric.methods._offers import Offer

F = MatrixHypergeometric([5.6], [13.7])
HARD = numpy.linspace(1000, 2000, 19)


@pytest.fixture
def set_limit():
    before = sage_mops.time_limit()
    yield sage_mops.set_time_limit
    sage_mops.set_time_limit(before)


@pytest.mark.parametrize(
    ("call", "takes_degree"),
    [
        (lambda: F(HARD), True),
        (lambda: F.log(HARD), True),
        (lambda: F.enclosure(HARD), True),
        (lambda: F.batch([HARD, HARD]), True),
        (lambda: F.gradient(HARD), False),
        (lambda: F.batch([HARD], gradient=True), False),
    ],
)
def test_a_long_call_is_refused_by_its_forecast_with_advice_that_fits(call, takes_degree, set_limit):
    set_limit(5)
    with pytest.raises(PrecisionError, match=r"would take about .* over the limit of 5 s.*set_time_limit") as caught:
        call()
    assert ("degree=" in str(caught.value)) == takes_degree
    assert "prec" not in str(caught.value)


def test_the_clock_stops_a_call_whose_forecast_was_wrong(set_limit, monkeypatch, interruptible):
    monkeypatch.setattr(SubsetSeries, "cost", lambda *_: 1000)
    set_limit(0.2)
    with pytest.raises(PrecisionError, match="within the time limit of 0.2 s"):
        F(numpy.linspace(1e5, 2e5, 13))


@pytest.mark.parametrize(
    ("function", "point", "count", "options"),
    [
        (F, numpy.linspace(10, 200, 10), 400_000, {"log": True}),
        (F, numpy.linspace(10, 200, 10), 400_000, {"log": True, "gradient": True}),
        (MatrixHypergeometric([], []), numpy.linspace(1, 30, 5), 100_000, {"y": [1, 2, 3, 4, 5]}),
    ],
)
def test_a_long_batch_is_refused_by_its_pace(function, point, count, options, set_limit):
    set_limit(20)
    with pytest.raises(PrecisionError, match="at all these points would take about .* over the limit of 20 s"):
        function.batch(numpy.tile(point, (count, 1)), **options)


@pytest.mark.parametrize("dear", [3, 1000])
def test_a_pace_is_judged_by_rows_from_the_whole_batch(dear, set_limit, monkeypatch):
    clock, seen = [0.0], []
    for module in (_progress, _time):
        monkeypatch.setattr(module, "monotonic", lambda: clock[0])
    set_limit(60)
    with pytest.raises(PrecisionError, match="about 1e.03 s") if dear > 3 else nullcontext(), time_limited("it"):
        for row in paced(range(1000), "rows"):
            seen.append(row)
            clock[0] += 1 if row < dear else 0.01
    assert sorted(seen) == list(range(1000)) if dear == 3 else len(seen) < 10


@pytest.mark.parametrize(("count", "share"), [(1000, 0.05), (300, 0.15), (100, 0.55)])
def test_dear_rows_at_random_places_do_not_refuse_a_batch_that_fits(count, share, set_limit, monkeypatch):
    clock = [0.0]
    for module in (_progress, _time):
        monkeypatch.setattr(module, "monotonic", lambda: clock[0])
    set_limit(60)
    for seed in range(200):
        costs = numpy.where(numpy.random.default_rng(seed).permutation(count) < share * count, 1, 0.002)
        seen = []
        with time_limited("it"):
            for row in paced(range(count), "rows"):
                seen.append(row)
                clock[0] += costs[row]
        assert sorted(seen) == list(range(count))


@pytest.fixture
def set_gigabytes():
    before = sage_mops.memory_limit()
    yield sage_mops.set_memory_limit
    sage_mops.set_memory_limit(before)


def test_the_memory_forecast_counts_the_taylor_steps(set_gigabytes):
    # These steps take 0.13 GB, over three times as much as the series.
    set_gigabytes(0.08)
    with pytest.raises(PrecisionError, match="over the limit of 0.08 GB"):
        MatrixHypergeometric([2.1, 1.3], [7.3], alpha=3)(numpy.linspace(-2, 0.6, 15))


@pytest.mark.parametrize(
    "call",
    [
        lambda: F.log(numpy.linspace(5, 100, 12)),
        lambda: F.gradient(numpy.linspace(5, 100, 12), log=True),
        lambda: F.batch([numpy.linspace(5, 100, 12)], log=True),
        lambda: MatrixHypergeometric([1.6], [3.7]).log(numpy.linspace(5, 30, 10)),
        lambda: MatrixHypergeometric([], []).log(numpy.linspace(5, 100, 6), numpy.linspace(1, 3, 6)),
        lambda: MatrixHypergeometric([1.61], [3.73]).enclosure(numpy.linspace(5, 100, 9)).mid(),
        lambda: MatrixHypergeometric([1.2, 2.3], [7.7, 8.9])(numpy.linspace(1, 5, 6)),
        lambda: F(numpy.linspace(5, 100, 12), degree=300),
        lambda: F.batch([numpy.linspace(5, 100, 12)], degree=300),
        lambda: F.terms(numpy.linspace(5, 100, 12), 100),
    ],
)
def test_the_advice_on_memory_leads_to_the_value(call, set_gigabytes):
    expected, found, refusals = call(), None, 0
    set_gigabytes(1e-4)
    # A run may show that it needs more bits, and so more memory again.
    while found is None and refusals < 3:
        try:
            found = call()
        except (PrecisionError, TooLargeError) as refusal:
            needed = re.search(r"needs about (\S+) GB.*set_memory_limit", str(refusal))
            set_gigabytes(1.01 * float(needed[1]))
            refusals += 1
    assert refusals > 0 and sage_mops.memory_limit() < 0.1
    assert found == pytest.approx(expected, rel=2e-13)


@pytest.mark.parametrize(("size", "largest", "reason"), [(60, 100, "any limit"), (26, 1e6, "time limit")])
def test_more_memory_is_not_advised_where_it_would_not_do(size, largest, reason):
    with pytest.raises(PrecisionError, match=reason) as refusal:
        MatrixHypergeometric([30.6], [73.7]).log(numpy.linspace(5, largest, size))
    assert "set_memory_limit" not in str(refusal.value)


@pytest.mark.parametrize("degree", [60, 150])
def test_a_batch_of_partial_sums_reaches_as_far_as_a_call(degree):
    rows = [numpy.linspace(5, 100, 10), numpy.linspace(-1, 2, 10)]
    assert F.batch(rows, degree) == pytest.approx([F(row, degree=degree) for row in rows], rel=2e-13)


def test_a_sum_that_outgrows_its_forecast_gives_way_to_the_determinant(caplog):
    G, x = MatrixHypergeometric([10.6], [223.7], 1), numpy.linspace(0.15, 3, 100)
    with caplog.at_level(logging.DEBUG, "sage_mops"):
        explained = G.explain(x)
    assert "partitions gives way" in caplog.text and explained.algorithm == "determinant"
    assert explained.value == pytest.approx(G(x, prec=200), rel=2e-13)


def test_a_sum_that_gave_way_is_finished_if_its_rival_fails(monkeypatch):
    def give_up():
        raise OutOfReach("it fails")

    G, x = MatrixHypergeometric([10.6], [223.7], 1), numpy.linspace(0.15, 3, 70)
    expected = G(x, prec=200)

    def rival_offers(request):
        [offer] = partition_offers(request)
        yield Offer(DETERMINANT, 1.3 * offer.cost, True, give_up)

    monkeypatch.setattr(_evaluation, "METHODS", [rival_offers, partition_offers])
    assert G(x) == pytest.approx(expected, rel=2e-13)


def test_a_given_degree_has_no_limit(set_limit):
    expected = F([1.0, 2.0, 3.0])
    set_limit(1e-9)
    assert F([1.0, 2.0, 3.0], degree=60) == pytest.approx(expected, rel=2e-13)


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), "soon", None])
def test_the_limit_is_a_positive_number(seconds):
    with pytest.raises((TypeError, ValueError), match="seconds"):
        sage_mops.set_time_limit(seconds)
