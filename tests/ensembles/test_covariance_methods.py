"""The three methods for an extreme eigenvalue with a covariance, against each other and against other routes."""

from collections import Counter
from fractions import Fraction

import numpy
import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_mops import MatrixHypergeometric, Wishart, log_multivariate_gamma
from sage_mops.numeric.balls import Gaussian, working_precision
from sage_mops.numeric.laws.core import law_value
from sage_mops.numeric.laws.non_null._correlated_wishart import (
    CorrelatedLargestEigenvalue,
    CorrelatedSmallestEigenvalue,
)
from sage_mops.numeric.laws.non_null._small_variances import RaisedVariances
from sage_mops.numeric.laws.weights import ABOVE, BELOW


def rational(value):
    return fmpq(*Fraction(value).as_integer_ratio())


def standard(side, variances, dof, beta=1):
    spectrum = tuple((Gaussian(rational(z)), count) for z, count in Counter(variances).items())
    kind = CorrelatedLargestEigenvalue if side == BELOW else CorrelatedSmallestEigenvalue
    return kind(spectrum, rational(dof), rational(beta), None)


def points(law, x):
    return law._points(rational(x))


def assert_overlap(first, second, bits=50):
    assert first.overlaps(second) and min(first.rel_accuracy_bits(), second.rel_accuracy_bits()) >= bits


@settings(max_examples=8)
@given(st.lists(st.integers(1, 12), min_size=2, max_size=6), st.integers(0, 6), st.integers(4, 16), st.booleans())
def test_contours_agree_with_the_series_for_both_extremes(variances, exponent, tenths, wants_slope):
    dof = len(variances) + 1 + 2 * exponent
    for side, x in (BELOW, max(variances) * dof * tenths / 10), (ABOVE, min(variances) * dof * tenths / 40):
        law = standard(side, variances, dof)
        with working_precision(150):
            _, by_contours = law._contour_offer(rational(x), wants_slope)
            assert_overlap(by_contours(), next(law._offers(rational(x), wants_slope))[1]())


@pytest.mark.parametrize("dof", [1, 2, 3.5])
def test_contours_take_few_and_fractional_degrees_of_freedom(dof):
    law = standard(BELOW, [1, 2, 3, 5], dof)
    with working_precision(128):
        _, by_contours = law._contour_offer(rational(11), False)
        assert_overlap(by_contours(), law._by_series(points(law, 11), False))


@pytest.mark.parametrize(("dim", "dof"), [(7, 7), (12, 100_000), (21, 30)])
def test_contours_at_the_identity_give_the_null_laws(dim, dof):
    X = Wishart(dim, dof)
    for side, null in (BELOW, X.largest_eigenvalue()), (ABOVE, X.smallest_eigenvalue()):
        law, x = standard(side, [1] * dim, dof), null.rvs(random_state=1)
        with working_precision(128):
            _, by_contours = law._contour_offer(rational(x / 2), False)
            assert float(by_contours()) == pytest.approx(null.cdf(x) if side == BELOW else null.sf(x), rel=4e-16)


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
    law = standard(BELOW, variances, dof, beta)
    raised = RaisedVariances(points(law, x), float(law.a), beta / 2, 60)
    assert raised.applies
    with working_precision(104):
        assert_overlap(law._by_extrapolation(raised, wants_slope), law._by_series(points(law, x), wants_slope), 48)


def test_extrapolation_agrees_with_the_contours_at_a_condition_of_a_million():
    law = standard(BELOW, [1, 0.999, 0.5, 1e-3, 1e-6], 20_000)
    with working_precision(104):
        _, by_contours = law._contour_offer(rational(10_100), False)
        assert_overlap(by_contours(), law._by_extrapolation(RaisedVariances(points(law, 10_100), 1e4, 0.5, 60), False))


def test_contours_agree_with_the_pfaffian_of_the_hypergeometric_function():
    variances, dof, x = [1 + Fraction(k, 12) for k in range(24)], 30, 115
    a, upper, rates = Fraction(dof, 2), Fraction(25, 2), [x / z for z in variances]
    logarithm = MatrixHypergeometric([upper], [a + upper]).log(rates, prec=90)
    gammas = log_multivariate_gamma(upper, 24, prec=90) - log_multivariate_gamma(a + upper, 24, prec=90)
    with working_precision(128):
        expected = (
            arb(str(logarithm + gammas)) + sum(arb(z).log() * rational(a) - z for z in map(rational, rates))
        ).exp()
    assert law_value(standard(BELOW, variances, dof), fmpq(x), "cdf") == pytest.approx(float(expected), rel=1e-15)


@pytest.mark.parametrize(("side", "dof", "beta"), [(BELOW, 30, 1), (ABOVE, 16, 1), (ABOVE, 100_000, 1), (BELOW, 3, 1)])
def test_badly_conditioned_laws_agree_with_dense_samples(side, dof, beta):
    variances, random = numpy.geomspace(1, 1e6, 16), numpy.random.default_rng(4)
    factors = numpy.triu(random.standard_normal((4000, min(dof, 16), 16)))
    index = numpy.arange(min(dof, 16))
    factors[:, index, index] = numpy.sqrt(random.chisquare(dof - index, (4000, len(index))))
    values = (
        numpy.linalg.svd(factors * numpy.sqrt(variances[::-1]), compute_uv=False)[:, 0 if side == BELOW else -1] ** 2
    )
    chance = law_value(standard(side, variances.tolist(), dof, beta), rational(numpy.quantile(values, 0.3) / 2), "cdf")
    assert chance == pytest.approx(0.3, abs=4 * (0.21 / 4000) ** 0.5)


@pytest.mark.parametrize("side", [BELOW, ABOVE])
@pytest.mark.parametrize("x", [fmpq(1, 10), fmpq(3), fmpq(60), fmpq(400)])
def test_cheap_bounds_hold_the_values(side, x):
    law = standard(side, [1, 2, 2, 7], 9)
    for kind in "pdf", "cdf", "sf":
        with working_precision(300):
            assert law.bound(x, kind).overlaps(law.enclose(x, kind))


def test_far_under_the_smallest_eigenvalue():
    law = Wishart(3, 10**5, covariance=[1, 1000, 10**6]).smallest_eigenvalue()
    assert (law.cdf(1), law.sf(1), law.pdf(1), law.logsf(1)) == (0, 1, 0, 0)
    assert Wishart(3, 5, covariance=[1, 2, 4]).smallest_eigenvalue().sf(1e-300) == 1


@pytest.mark.parametrize("kind", ["cdf", "sf", "pdf"])
@pytest.mark.parametrize("x", [Fraction(1, 1000), Fraction(1, 2), 3, 20])
@pytest.mark.parametrize(("variances", "dof", "beta"), [([1, 1], 9, 2), ([1, 2, 2], 12, 1), ([1, 3], 13, 3)])
def test_the_bounds_on_the_smallest_eigenvalue_hold(variances, dof, beta, x, kind):
    law = standard(ABOVE, variances, dof, beta)
    with working_precision(400):
        assert law.bound(rational(x), kind).contains(law.enclose(rational(x), kind))


@pytest.mark.parametrize("kind", ["cdf", "pdf"])
def test_far_under_a_complex_spectrum_the_series_replaces_the_determinant(kind):
    law, x = Wishart(40, 40, beta=2, covariance=[2] + [1] * 39).largest_eigenvalue()._standard, fmpq(1, 10)
    with working_precision(128):
        series = law.bound(x, kind)
    with working_precision(4096):
        determinant = law.enclose(x, kind)
    assert min(series.rel_accuracy_bits(), determinant.rel_accuracy_bits()) > 100
    assert series.overlaps(determinant)
