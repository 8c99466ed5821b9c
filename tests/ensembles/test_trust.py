"""What a law's results rest on: explanations, algorithms, proofs, tolerances and refusals."""

import logging
import pickle
import re
from fractions import Fraction

import numpy
import pytest
from algorithms import KINDS
from hypothesis import given, settings
from hypothesis import strategies as st

import sage_mops
from sage_mops import HermiteEnsemble, JacobiEnsemble, LaguerreEnsemble, Manova, PrecisionError, TracyWidom, Wishart
from sage_mops.numeric.methods import _costs

TESTS = "wilks", "pillai", "hotelling_lawley", "roy"
LAWS = [
    HermiteEnsemble(3).smallest_eigenvalue(),
    HermiteEnsemble(3, 2.5).largest_eigenvalue(),
    HermiteEnsemble(4, 1).eigenvalue(2),
    HermiteEnsemble(3, 4).level_density(),
    LaguerreEnsemble(3, 2, beta=1).smallest_eigenvalue(),
    LaguerreEnsemble(3, Fraction(1, 7), beta=3).smallest_eigenvalue(),
    LaguerreEnsemble(4, -0.5, beta=4).largest_eigenvalue(),
    LaguerreEnsemble(3, 0.5, beta=2).level_density(),
    JacobiEnsemble(3, 1, 2, beta=2).smallest_eigenvalue(),
    JacobiEnsemble(4, 0.5, 3, beta=1).eigenvalue(3),
    Wishart(3, 9).condition_number(),
    Wishart(4, 9).sphericity(),
    Wishart(3, 8, covariance=[1, 2, 300]).largest_eigenvalue(),
    Wishart(3, 8, covariance=[1, 2, 3]).smallest_eigenvalue(),
    Wishart(3, 5, 2, [1, 2, 3]).largest_eigenvalue(),
    Wishart(3, 5, 2, [1, 2, 3]).smallest_eigenvalue(),
    Wishart(3, 2, 2, noncentrality=[4, 1]).eigenvalue(2),
    Wishart(3, 1, 2, [1, 2, 3]).largest_eigenvalue(),
    Manova(3, 4, 12, 2, covariance_ratio=[3, 0.5]).roy(),
    Manova(3, 4, 12, covariance_ratio=[3, 0.5]).smallest_eigenvalue(),
    Manova(3, 2, 12, 2, correlations=[0.5, 0.2]).roy(),
    Manova(1, 4, 12, 2, correlations=[0.5]).wilks(),
    *(getattr(Manova(4, 3, 25, **keywords), test)() for test in TESTS for keywords in ({}, {"noncentrality": 5})),
    TracyWidom(1),
    Manova(5, 10, 40).edge_limit(),
]
laws, levels = st.sampled_from(LAWS), st.sampled_from([1e-4, 0.03, 0.4, 0.8, 0.999])
kinds = st.sampled_from([*KINDS, "logcdf", "logsf"])


def point(law, level):
    return law.ppf(level, rtol=1e-3)


@pytest.fixture
def set_limit():
    before = sage_mops.time_limit()
    yield sage_mops.set_time_limit
    sage_mops.set_time_limit(before)


@pytest.mark.parametrize("law", LAWS, ids=str)
@settings(max_examples=3)
@given(levels, kinds)
def test_all_methods_that_offer_a_call_agree_within_their_errors(law, level, kind):
    x = point(law, level)
    chosen = law.explain(x, kind)
    assert chosen.value == getattr(law, kind)(x) and chosen.algorithm in chosen.algorithms
    assert 0 < chosen.error < 2e-16 * abs(chosen.value)
    for name in chosen.algorithms:
        other = law.explain(x, kind, algorithm=name)
        assert other.algorithm == name and abs(other.value - chosen.value) <= other.error + chosen.error


@pytest.mark.parametrize("law", LAWS, ids=str)
@settings(max_examples=3)
@given(levels, kinds, st.sampled_from([0.3, 1e-3, 1e-7, 1e-11]))
def test_a_looser_tolerance_is_met_and_its_error_holds(law, level, kind, rtol):
    x = point(law, level)
    exact, loose = getattr(law, kind)(x), law.explain(x, kind, rtol=rtol)
    assert abs(loose.value - exact) <= loose.error + 2e-16 * abs(exact) and loose.error <= rtol * abs(exact)


@pytest.mark.parametrize("law", LAWS, ids=str)
def test_a_proof_is_given_wherever_explain_has_one(law):
    x = point(law, 0.3)
    explained = law.explain(x)
    try:
        ball = law.enclosure(x, prec=150)
    except PrecisionError as error:
        assert not explained.proved and "no method proves" in str(error)
        with pytest.raises(PrecisionError, match="no method proves"):
            law.cdf(x, proof=True)
    else:
        assert ball.rad() < 2.0**-149 and abs(ball - ball.parent()(explained.value)).upper() <= explained.error
        assert law.explain(x, proof=True).proved and ball in law.enclosure(x)


@settings(max_examples=30)
@given(laws, levels, st.sampled_from(["ppf", "isf"]), st.sampled_from([None, 1e-2, 1e-6, 1e-10]))
def test_a_quantile_lies_within_its_error(law, level, kind, rtol):
    exact, explained = getattr(law, kind)(level), law.explain(level, kind, rtol=rtol)
    size = max(abs(exact), 1 if law.support()[0] < 0 else 0)
    assert explained.value == getattr(law, kind)(level, rtol=rtol)
    assert abs(explained.value - exact) <= explained.error + 1e-15 * size
    assert explained.error <= (rtol or 1e-14) * size


def test_a_quantile_is_enclosed():
    ball = LaguerreEnsemble(3, 0).smallest_eigenvalue().enclosure(0.5, "ppf")
    assert ball.parent()(2).log().overlaps(3 * ball) and ball.rad() < 1e-15


@settings(max_examples=12)
@given(laws, kinds, st.sampled_from([1e-2, 1e-6, 1e-10]))
def test_a_long_array_meets_a_tolerance(law, kind, rtol):
    points = numpy.linspace(point(law, 0.01), point(law, 0.99), 200)
    values = getattr(law, kind)(points, rtol=rtol)
    assert values[::40] == pytest.approx(getattr(law, kind)(points[::40]), rel=rtol, abs=0)


def test_an_array_with_a_proof_has_the_numbers_of_single_calls():
    law, points = Wishart(3, 7).largest_eigenvalue(), numpy.linspace(1, 40, 100)
    assert law.sf(points, proof=True).tolist() == [law.sf(x) for x in points]
    levels = numpy.linspace(0.01, 0.99, 50)
    assert law.ppf(levels, rtol=1e-5) == pytest.approx(law.ppf(levels, algorithm="pfaffian"), rel=1e-5)


@pytest.mark.parametrize("test", TESTS)
def test_a_power_meets_its_tolerance(test):
    X = Manova(4, 2, 25, noncentrality=[8, 2])
    exact = X.explain_power(test, 0.01)
    assert exact.value == X.power(test, 0.01) and exact.error < 1e-14 and exact.proved == (test == "roy")
    for rtol in 1e-2, 1e-6:
        loose = X.explain_power(test, 0.01, rtol=rtol)
        assert abs(loose.value - exact.value) <= loose.error <= rtol * exact.value
    if test != "roy":
        with pytest.raises(PrecisionError, match="no method proves"):
            X.power(test, proof=True)


def forecasts(caplog, job):
    caplog.clear()
    with caplog.at_level(logging.DEBUG, "sage_mops"):
        job()
    return [float(work) for work in re.findall(r"running \w+, forecast at (\S+) units", caplog.text)]


def test_a_looser_tolerance_takes_less_work(caplog):
    law = Manova(5, 3, 30, noncentrality=[12, 5, 2]).roy()
    [loose], [full] = (forecasts(caplog, lambda rtol=rtol: law.sf(0.45, rtol=rtol)) for rtol in (1e-3, None))
    assert 4 * loose < full


def test_values_that_need_no_method():
    law = Wishart(3, 7).largest_eigenvalue()
    outside, far = law.explain(-1), law.explain(10**5, "sf")
    assert (outside.value, outside.error, outside.algorithm, outside.proved) == (0, 0, "exact", True)
    assert (far.value, far.algorithm, far.proved) == (0, "bound", True) and 0 < far.error < 1e-320
    assert law.explain(-1, "logcdf").value == -numpy.inf and law.enclosure(-1, "sf") == 1
    assert law.enclosure(10**4, "sf").log().center() == pytest.approx(law.logsf(10**4), rel=1e-15)


def test_the_density_at_an_end_is_not_proved():
    law = LaguerreEnsemble(3, 0).smallest_eigenvalue()
    assert (law.explain(0, "pdf").value, law.explain(0, "pdf").proved) == (3, False)
    with pytest.raises(PrecisionError, match="is a limit"):
        law.pdf(0, proof=True)


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"algorithm": "quickest"}, ValueError, "'quickest' is unknown; choose from 'pfaffian', 'series'"),
        ({"algorithm": "contour"}, ValueError, "does not apply to this call; choose from 'pfaffian'"),
        ({"algorithm": 3}, TypeError, "algorithm must be"),
        ({"rtol": 0}, ValueError, "between 0 and 1"),
        ({"rtol": float("nan")}, ValueError, "between 0 and 1"),
        ({"rtol": "1e-3"}, TypeError, "real number"),
        ({"rtol": 1e-20}, ValueError, "is a double"),
        ({"proof": "no"}, TypeError, "True or False"),
        ({"tol": 0.1}, TypeError, "unexpected keyword argument 'tol'"),
        ({"algorithm": "simulation", "proof": True}, ValueError, "proves nothing"),
    ],
)
def test_bad_keywords(keywords, error, message):
    law = Wishart(3, 7).largest_eigenvalue()
    for call in law.cdf, law.isf, law.explain:
        with pytest.raises(error, match=message):
            call(0.5, **keywords)


def test_a_refusal_says_which_tolerances_would_fit(set_limit, monkeypatch):
    monkeypatch.setattr(_costs, "_unit_seconds", lambda: 1e-9)
    law = Manova(8, 5, 40, noncentrality=[24, 18, 12, 8, 4]).roy()
    set_limit(100)
    with pytest.raises(PrecisionError, match="With rtol=.* it should fit.*'simulation'.*rtol=") as caught:
        law.sf(0.5)
    loose, simulated = map(float, re.findall(r"rtol=([\d.e-]+\d)", str(caught.value)))
    assert loose == 1e-6 and 1e-5 < simulated < 0.1


def test_an_explanation_prints_and_is_saved():
    explained = Manova(5, 2, 30).pillai().explain(0.6, "sf", algorithm="differential_equation")
    assert pickle.loads(pickle.dumps(explained)) == explained
    for text in repr(explained), explained._repr_html_(), explained._latex_():
        assert "0.0199216717265" in text and "(estimated)" in text and "Davis" in text
