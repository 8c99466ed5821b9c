"""The three methods for an extreme eigenvalue with a covariance, against each other and against other routes."""

from fractions import Fraction

import numpy
import pytest
from algorithms import assert_algorithms_agree
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_mops import MatrixHypergeometric, Wishart, log_multivariate_gamma
from sage_mops.numeric.balls import working_precision
from sage_mops.numeric.laws.core._distribution import Query
from sage_mops.numeric.laws.core._values import enclose
from sage_mops.numeric.laws.weights import ABOVE, BELOW


def rational(value):
    return fmpq(*Fraction(value).as_integer_ratio())


def extreme(side, variances, dof, beta=1):
    X = Wishart(len(variances), dof, beta, variances)
    return X.largest_eigenvalue() if side == BELOW else X.smallest_eigenvalue()


@settings(max_examples=8)
@given(st.lists(st.integers(1, 12), min_size=1, max_size=5), st.integers(0, 6), st.integers(4, 16), st.booleans())
def test_contours_agree_with_the_series_for_both_extremes(variances, exponent, tenths, wants_slope):
    variances = [*variances, variances[0] + 1]
    dof = len(variances) + 1 + 2 * exponent
    for side, x in (BELOW, max(variances) * dof * tenths / 5), (ABOVE, min(variances) * dof * tenths / 20):
        kinds = ["pdf"] if wants_slope else ["cdf" if side == BELOW else "sf"]
        assert_algorithms_agree(extreme(side, variances, dof), "contour", "subsets", [x], kinds)


@pytest.mark.parametrize("dof", [2, 3.5])
def test_contours_take_few_and_fractional_degrees_of_freedom(dof):
    assert_algorithms_agree(extreme(BELOW, [1, 2, 3, 5], dof), "contour", "subsets", [22], ["cdf"])


def test_one_degree_of_freedom_gives_a_quadratic_form():
    assert_algorithms_agree(extreme(BELOW, [1, 2, 3, 5], 1), "saddle_point", "subsets", [0.001, 22, 400])
    assert_algorithms_agree(extreme(BELOW, [1, 2, 3, 5], 1), "contour", "subsets", [22], ["cdf"])


@pytest.mark.parametrize(("dim", "dof"), [(7, 7), (12, 100_000), (21, 30)])
def test_contours_next_to_the_identity_give_the_null_laws(dim, dof):
    X, variances = Wishart(dim, dof), [1] * (dim - 1) + [1 + Fraction(1, 10**30)]
    for side, null in (BELOW, X.largest_eigenvalue()), (ABOVE, X.smallest_eigenvalue()):
        law, x, kind = extreme(side, variances, dof), null.rvs(random_state=1), "cdf" if side == BELOW else "sf"
        assert getattr(law, kind)(x, algorithm="contour") == pytest.approx(getattr(null, kind)(x), rel=4e-16)


@pytest.mark.parametrize("wants_slope", [False, True])
@pytest.mark.parametrize(
    ("variances", "dof", "beta", "x"),
    [
        ([1, 0.01, 0.002], 5, 2.5, 9),
        ([1, 0.9, 0.01, 0.001], 30, 4, 50),
        ([1, 0.1], 4000, 0.7, 1500),
        ([1, 0.001], 3, 1, 12),
    ],
)
def test_extrapolation_agrees_with_the_long_series(variances, dof, beta, x, wants_slope):
    law, kinds = extreme(BELOW, variances, dof, beta), ["pdf" if wants_slope else "cdf"]
    assert_algorithms_agree(law, "extrapolation", "subsets", [2 * x / beta], kinds)


def test_extrapolation_agrees_with_the_contours_at_a_condition_of_a_million():
    law = extreme(BELOW, [1, 0.999, 0.5, 1e-3, 1e-6], 20_000)
    assert_algorithms_agree(law, "extrapolation", "contour", [20_200], ["cdf"])


def test_contours_agree_with_the_pfaffian_of_the_hypergeometric_function():
    variances, dof, x = [1 + Fraction(k, 12) for k in range(24)], 30, 115
    a, upper, rates = Fraction(dof, 2), Fraction(25, 2), [x / z for z in variances]
    logarithm = MatrixHypergeometric([upper], [a + upper]).log(rates, prec=90)
    gammas = log_multivariate_gamma(upper, 24, prec=90) - log_multivariate_gamma(a + upper, 24, prec=90)
    with working_precision(128):
        expected = (
            arb(str(logarithm + gammas)) + sum(arb(z).log() * rational(a) - z for z in map(rational, rates))
        ).exp()
    assert extreme(BELOW, variances, dof).cdf(2 * x, algorithm="contour") == pytest.approx(float(expected), rel=1e-15)


@pytest.mark.parametrize(("side", "dof", "beta"), [(BELOW, 30, 1), (ABOVE, 16, 1), (ABOVE, 100_000, 1), (BELOW, 3, 1)])
def test_badly_conditioned_laws_agree_with_dense_samples(side, dof, beta):
    variances, random = numpy.geomspace(1, 1e6, 16), numpy.random.default_rng(4)
    factors = numpy.triu(random.standard_normal((4000, min(dof, 16), 16)))
    index = numpy.arange(min(dof, 16))
    factors[:, index, index] = numpy.sqrt(random.chisquare(dof - index, (4000, len(index))))
    values = (
        numpy.linalg.svd(factors * numpy.sqrt(variances[::-1]), compute_uv=False)[:, 0 if side == BELOW else -1] ** 2
    )
    chance = extreme(side, variances, dof, beta).cdf(numpy.quantile(values, 0.3))
    assert chance == pytest.approx(0.3, abs=4 * (0.21 / 4000) ** 0.5)


@pytest.mark.parametrize("side", [BELOW, ABOVE])
@pytest.mark.parametrize("x", [fmpq(1, 10), fmpq(3), fmpq(60), fmpq(400)])
def test_cheap_bounds_hold_the_values(side, x):
    law = extreme(side, [1, 2, 2, 7], 9)._standard
    for kind in "pdf", "cdf", "sf":
        with working_precision(300):
            assert law.bound(x, kind).overlaps(enclose(law, Query(x, kind, effort=2)).value)


def test_far_under_the_smallest_eigenvalue():
    law = Wishart(3, 10**5, covariance=[1, 1000, 10**6]).smallest_eigenvalue()
    assert (law.cdf(1), law.sf(1), law.pdf(1), law.logsf(1)) == (0, 1, 0, 0)
    assert Wishart(3, 5, covariance=[1, 2, 4]).smallest_eigenvalue().sf(1e-300) == 1


@pytest.mark.parametrize("kind", ["cdf", "sf", "pdf"])
@pytest.mark.parametrize("x", [Fraction(1, 1000), Fraction(1, 2), 3, 20])
@pytest.mark.parametrize(("variances", "dof", "beta"), [([1, 2], 9, 4), ([1, 2, 2], 12, 1), ([1, 3], 13, 3)])
def test_the_bounds_on_the_smallest_eigenvalue_hold(variances, dof, beta, x, kind):
    law = extreme(ABOVE, variances, dof, beta)._standard
    with working_precision(400):
        assert law.bound(rational(x), kind).contains(enclose(law, Query(rational(x), kind, effort=4)).value)


@pytest.mark.parametrize("kind", ["cdf", "pdf"])
def test_far_under_a_complex_spectrum_the_series_replaces_the_determinant(kind):
    law = Wishart(40, 40, beta=2, covariance=[2] + [1] * 39).largest_eigenvalue()
    explained = law.explain(0.1, f"log{kind}")
    assert explained.algorithm == "subsets"
    assert explained.value == pytest.approx(getattr(law, f"log{kind}")(0.1, algorithm="determinant"), rel=4e-16)
