"""With one root the four tests are one, and its law is scalar at any sample size and effect."""

from fractions import Fraction

import mpmath
import numpy
import pytest
from algorithms import KINDS, assert_algorithms_agree
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from sage_mops import Manova, Wishart

TESTS = "wilks", "pillai", "hotelling_lawley", "roy"
ALTERNATIVES = [{}, {"noncentrality": 7}, {"correlations": 0.6}, {"covariance_ratio": [2.5]}]


def close(expected, rel=1e-14):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize("sizes", [(1, 5, 34), (4, 1, 12)])
@pytest.mark.parametrize("alternative", ALTERNATIVES, ids=str)
@pytest.mark.parametrize("beta", [1, 2, 0.7])
def test_the_four_statistics_are_functions_of_the_root(sizes, alternative, beta):
    X, x = Manova(*sizes, beta, **alternative), Fraction(3, 10)
    below, density = X.roy().cdf(x), X.roy().pdf(x)
    assert [X.wilks().sf(1 - x), X.pillai().cdf(x), X.hotelling_lawley().cdf(x / (1 - x))] == close([below] * 3)
    densities = [X.wilks().pdf(1 - x), X.pillai().pdf(x), X.hotelling_lawley().pdf(x / (1 - x)) / (1 - x) ** 2]
    assert densities == close([density] * 3)
    assert X.hotelling_lawley().ppf(below) == close(3 / 7, 1e-13)
    assert X.wilks().cdf(Manova(*sizes, beta).wilks().ppf(0.05)) == close(X.power("pillai"), 1e-12)
    assert len({X.power(test) for test in TESTS}) == 1


@settings(max_examples=30)
@given(
    st.sampled_from([(1, 1), (1, 4), (1, 2.5), (3, 1), (6, 1)]),
    st.integers(0, 40),
    st.sampled_from([1, 2, 4, 0.3, 2.5]),
    st.sampled_from(["noncentrality", "correlations", "covariance_ratio"]),
    st.integers(1, 15),
    st.sampled_from([Fraction(1, 10**6), 0.05, 0.4, 0.8, 0.97]),
)
def test_the_saddle_point_agrees_with_the_series(sizes, spare, beta, keyword, effect, x):
    value = {"noncentrality": [effect], "correlations": [effect / 20], "covariance_ratio": [effect / 4 + 0.1]}[keyword]
    law = Manova(*sizes, sizes[0] + spare, beta, **{keyword: value}).roy()
    assert_algorithms_agree(law, "saddle_point", "subsets" if keyword == "covariance_ratio" else "mixture", [x])


@pytest.mark.parametrize("beta", [1, 2, 0.4])
def test_a_lone_wishart_eigenvalue_agrees_with_the_mixture(beta):
    for dim, dof in (1, 1), (1, 30), (4, 1):
        law = Wishart(dim, dof, beta, 3, noncentrality=9).largest_eigenvalue()
        assert_algorithms_agree(law, "saddle_point", "mixture", [1e-5, 2, 60, 700])


@pytest.mark.parametrize(("dim", "dof", "error_dof"), [(1, 3, 10**3), (4, 1, 998), (1, 200, 10**6), (10, 1, 12)])
@pytest.mark.parametrize("effect", [0.01, 300, 25_800, 10**6])
def test_a_mean_gives_the_noncentral_f(dim, dof, error_dof, effect):
    above, below = dim * dof, error_dof - dim + 1
    law, known = Manova(dim, dof, error_dof, noncentrality=effect).hotelling_lawley(), stats.ncf(above, below, effect)
    for level in 0.001, 0.5, 0.999:
        assert law.cdf(known.ppf(level) * above / below) == close(level, 1e-8)


@pytest.mark.parametrize(("error_dof", "rho"), [(2000, 0.9), (10**5, 0.3), (30, 0.999)])
def test_a_correlation_gives_a_negative_binomial_mixture(error_dof, rho):
    law, counts = Manova(1, 5, error_dof, correlations=[rho]).roy(), stats.nbinom((5 + error_dof) / 2, 1 - rho**2)
    k = numpy.arange(counts.isf(1e-17))
    for x in law.ppf([0.001, 0.5, 0.999]):
        assert law.cdf(x) == close(counts.pmf(k) @ stats.beta.cdf(x, 2.5 + k, error_dof / 2), 1e-10)


@pytest.mark.parametrize("error_dof", [10**4, 10**9, 10**30])
@pytest.mark.parametrize("dof", [1, 10**4])
def test_a_ratio_rescales_the_odds(dof, error_dof):
    law, null = (Manova(1, dof, error_dof, covariance_ratio=ratio).hotelling_lawley() for ratio in (3, 1))
    for level in 1e-200, 0.3, 0.99:
        x = Fraction(null.ppf(level))
        for kind in KINDS:
            factor = 3 if kind == "pdf" else 1
            assert factor * getattr(law, kind)(3 * x) == close(getattr(null, kind)(x))


def test_far_tails_at_a_huge_effect():
    # With one degree of freedom, the root of the variable is the modulus of a normal one.
    law = Wishart(1, 1, noncentrality=10**12).largest_eigenvalue()
    with mpmath.workprec(200):
        assert law.logsf((10**6 + 5000) ** 2) == close(float(mpmath.log(mpmath.ncdf(-5000))))
        assert law.cdf((10**6 - 30) ** 2) == close(float(mpmath.ncdf(-30)))


def test_moments():
    assert Manova(1, 5, 34).wilks().mean() == close(34 / 39)
    assert Manova(1, 5, 34, noncentrality=900).hotelling_lawley().mean() == close(905 / 32, 1e-11)
    with pytest.raises(ValueError, match="only of order under 3/2"):
        Manova(1, 5, 3, correlations=0.5).hotelling_lawley().var()


@pytest.mark.parametrize(
    ("dim", "error_dof", "x"), [(50, 10**6, 0.9), (4, 10**7, 0.9), (3, 10**6, 0.5), (20_000, 10**6, 0.9)]
)
def test_far_tails_under_the_null(dim, error_dof, x):
    a, b = mpmath.mpf(error_dof - dim + 1) / 2, mpmath.mpf(dim) / 2
    with mpmath.workdps(40):
        terms = numpy.cumprod([1, *((a + b + k) / (a + 1 + k) * x for k in range(2000))])
        expected = a * mpmath.log(x) + b * mpmath.log1p(-x) - mpmath.log(a * mpmath.beta(a, b) / sum(terms))
    assert Manova(dim, 1, error_dof).wilks().logcdf(x) == close(float(expected))


def test_an_interval_and_the_level_density_of_one_variable():
    X = Manova(1, 3, 20, noncentrality=[10])
    law, low, gap = X.roy(), Fraction(3, 10), Fraction(1, 10**30)
    assert X.probability_within(0.1, 0.3) == close(law.cdf(0.3) - law.cdf(0.1))
    assert X.probability_within(0.99, 0.999) == close(law.sf(0.99) - law.sf(0.999))
    assert X.probability_within(low, low + gap) == close(law.pdf(low) * 1e-30)
    assert X.level_density().cdf(0.3) == law.cdf(0.3)
