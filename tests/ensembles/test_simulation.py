"""Simulation on request: its standard errors, its seeds, and the laws that have no other method."""

import numpy
import pytest
from scipy import stats

from sage_mops import HermiteEnsemble, LaguerreEnsemble, Manova, PrecisionError, TracyWidom, Wishart

SIMULATED = {"algorithm": "simulation", "rtol": 0.05}


@pytest.mark.parametrize(
    ("law", "kind", "x"),
    [
        (Wishart(3, 6).largest_eigenvalue(), "sf", 15),
        (Wishart(3, 6).largest_eigenvalue(), "logcdf", 8),
        (HermiteEnsemble(4).level_density(), "cdf", -1),
        (HermiteEnsemble(1).largest_eigenvalue(), "ppf", 0.5),
        (Manova(3, 4, 12).smallest_eigenvalue(), "isf", 0.1),
        (Manova(3, 2, 12, noncentrality=4).pillai(), "sf", 0.7),
        (Wishart(3, 8).condition_number(), "ppf", 0.8),
        (TracyWidom(2), "cdf", -2),
    ],
    ids=str,
)
def test_the_standard_error_is_that_of_the_estimates(law, kind, x):
    exact = getattr(law, kind)(x)
    results = [law.explain(x, kind, seed=seed, **SIMULATED) for seed in range(60)]
    scores = numpy.array([(result.value - exact) / result.error for result in results])
    assert abs(scores.mean()) < 0.5 and 0.65 < scores.std() < 1.35
    assert not any(result.proved or "simulation" in result.algorithms for result in results)
    assert all(2 * result.error <= 0.05 * max(abs(result.value), 1.5 * (kind == "ppf")) for result in results)


def test_a_seed_fixes_the_result_in_a_call_and_in_an_array():
    law, points = Wishart(3, 6).largest_eigenvalue(), [-1, 8, 12, 20, numpy.inf]
    assert law.sf(points, **SIMULATED).tolist() == [law.explain(x, "sf", **SIMULATED).value for x in points]
    assert law.ppf([0, 0.2, 0.7], **SIMULATED).tolist() == [law.ppf(q, **SIMULATED) for q in (0, 0.2, 0.7)]
    assert law.sf(12, seed=1, **SIMULATED) == law.sf(12, seed=1, **SIMULATED) != law.sf(12, seed=2, **SIMULATED)


def test_a_certain_event_has_an_error():
    explained = Wishart(3, 6).largest_eigenvalue().explain(1000, **SIMULATED)
    assert explained.value == 1 and 0 < explained.error < 0.025


def test_a_rare_event_and_a_density_are_refused():
    law = Wishart(3, 6).largest_eigenvalue()
    with pytest.raises(PrecisionError, match="too rare for a simulation"):
        law.sf(1000, algorithm="simulation", rtol=1e-4)
    with pytest.raises(PrecisionError, match=r"simulation to rtol=1e-07 would take.*rtol=\S+ should fit"):
        law.sf(12, algorithm="simulation", rtol=1e-7)
    with pytest.raises(PrecisionError, match="too rare for a simulation"):
        law.isf(1e-17, algorithm="simulation")
    with pytest.raises(ValueError, match="no density"):
        law.pdf(12, **SIMULATED)


def test_a_law_with_no_other_method_is_simulated():
    variances, generator = numpy.array([1.0, 2.0, 6.0]), numpy.random.default_rng(3)
    X = Wishart(3, 7, covariance=variances)
    spectra = numpy.linalg.eigvalsh(stats.wishart.rvs(7, numpy.diag(variances), 40_000, generator))
    cases = [
        (X.eigenvalue(2), spectra[:, 1]),
        (X.level_density(), spectra),
        (X.condition_number(), spectra[:, 2] / spectra[:, 0]),
        (X.sphericity(), spectra.prod(axis=1) / spectra.mean(axis=1) ** 3),
    ]
    for law, sample in cases:
        x = numpy.quantile(sample, 0.6)
        assert law.cdf(x, algorithm="simulation") == pytest.approx(0.6, abs=0.016)
        assert law.explain(x, **SIMULATED).algorithms == []
        with pytest.raises(NotImplementedError, match="not covered with a covariance.*algorithm='simulation'"):
            law.cdf(x)
    inside = ((spectra > 2) & (spectra < 50)).all(axis=1).mean()
    assert X.probability_within(2, 50, algorithm="simulation") == pytest.approx(inside, abs=0.016)


def test_an_interval_and_a_power_agree_with_their_exact_values():
    X = LaguerreEnsemble(3, 1.5)
    assert X.probability_within(1, 6, algorithm="simulation") == pytest.approx(X.probability_within(1, 6), rel=0.02)
    Y = Manova(4, 3, 25, noncentrality=[9, 2])
    for test in "wilks", "roy":
        assert Y.power(test, algorithm="simulation") == pytest.approx(Y.power(test), rel=0.02)


@pytest.mark.parametrize(
    "call",
    [
        lambda: Manova(3, 3, 2.1, noncentrality=[5]).power("wilks", **SIMULATED),
        lambda: Manova(3, 3, 2.05).hotelling_lawley().sf(1e30, **SIMULATED),
        lambda: Manova(3, 3, 2.05).wilks().ppf(0.1, **SIMULATED),
        lambda: Manova(3, 2, 10**16, noncentrality=[10]).power("wilks", **SIMULATED),
        lambda: Wishart(2, 10**32).largest_eigenvalue().cdf(10**32 + 10**16, **SIMULATED),
    ],
)
def test_a_result_that_rounding_would_decide_is_refused(call):
    with pytest.raises(PrecisionError, match="its samples are doubles"):
        call()
