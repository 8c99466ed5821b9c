"""The laws of the MANOVA statistics and of sphericity: against F laws, quadrature, each other and whole tests."""

import math
import pickle
from fractions import Fraction

import numpy
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import hyp1f1
from scipy import stats
from scipy.integrate import quad

from sage_mops import Manova, PrecisionError, Wishart, clear_caches
from sage_mops.numeric.balls import working_precision
from sage_mops.numeric.laws.manova import _hotelling_lawley, _pillai

TESTS = ["wilks", "pillai", "hotelling_lawley", "roy"]


def near(expected, tolerance=1e-13):
    return pytest.approx(expected, rel=tolerance, abs=0)


@settings(max_examples=15)
@given(
    st.integers(1, 12), st.integers(0, 150), st.sampled_from([1, 2]), st.sampled_from([1e-9, 0.3, 1e-25]), st.booleans()
)
def test_one_root_has_the_f_law_in_both_tails(dim, spare, beta, level, is_upper):
    X, a, b = Manova(dim, 1, dim + spare, beta), beta * dim / 2, beta * (spare + 1) / 2
    tail = Fraction(stats.beta.ppf(level, b, a) if is_upper else stats.beta.ppf(level, a, b))
    odds = (1 - tail) / tail if is_upper else tail / (1 - tail)
    expected = X.roy().sf(odds / (1 + odds)) if is_upper else X.roy().cdf(odds / (1 + odds))
    assert expected == near(level, 1e-9)
    small, large = ("cdf", "sf") if is_upper else ("sf", "cdf")
    assert getattr(X.hotelling_lawley(), large)(odds) == near(expected, 1e-15)
    assert getattr(X.pillai(), large)(odds / (1 + odds)) == near(expected, 1e-15)
    assert getattr(X.wilks(), small)(1 / (1 + odds)) == near(expected, 1e-15)


@pytest.mark.parametrize(("dim", "dof"), [(2, 7), (20, 300), (9, 9), (3, 100_000)])
def test_wilks_at_two_roots_is_the_square_of_a_beta_variable(dim, dof):
    root, law = Manova(1, 2 * dim, 2 * (dof - dim + 1)).roy(), Manova(dim, 2, dof).wilks()
    for level in 1e-80, 0.01, 0.5, 1 - 1e-12:
        x = Fraction(root.isf(level)) if level > 1e-9 or dof > 50 else 1 - Fraction(1, 10**9)
        assert law.cdf((1 - x) ** 2) == near(root.sf(x), 1e-15)
        assert law.sf((1 - x) ** 2) == near(root.cdf(x), 1e-15)
        assert law.pdf((1 - x) ** 2) == near(root.pdf(x) / float(2 * (1 - x)), 1e-15)


@pytest.mark.parametrize("X", [Manova(2, 5, 9), Manova(2, 3, 4, beta=2), Manova(2, 4, 6, beta=2.5)], ids=str)
def test_densities_at_two_roots_agree_with_quadrature(X):
    def integral(function, low, high):
        return 2 * quad(function, low, high, epsabs=0, epsrel=1e-12)[0]

    for v in 0.375, 1, 1.25:
        assert X.pillai().pdf(v) == near(integral(lambda t, v=v: X.joint_pdf([t, v - t]), max(v - 1, 0), v / 2), 1e-11)

    def of_odds(s, t):
        return X.joint_pdf([s / (1 + s), t / (1 + t)]) / ((1 + s) * (1 + t)) ** 2

    for u in 0.125, 3, 50:
        assert X.hotelling_lawley().pdf(u) == near(integral(lambda t, u=u: of_odds(t, u - t), 0, u / 2), 1e-11)


@pytest.mark.parametrize("test", TESTS[:3])
def test_exact_moments_agree_with_the_integral_of_the_density(test):
    law = getattr(Manova(3, 2, 14), test)()
    assert law.expect(lambda x: x * x) == near(law.moment(2), 1e-11)


def test_pillai_has_probabilities_where_its_density_is_unbounded():
    assert Manova(2, 2, 2).pillai().cdf(1) == 0.5
    shifted = Manova(2, 2, 2, noncentrality=3).pillai()
    assert shifted.cdf(1) == near(shifted.cdf(1 - 2.0**-53))
    for law in shifted, Manova(2, 2, 2).pillai():
        with pytest.raises(PrecisionError, match="unbounded at 1"):
            law.pdf(1)


def test_a_cusp_too_sharp_to_step_off_is_refused():
    with pytest.raises(PrecisionError, match="too steep at 1"):
        Manova(2, 2, Fraction(101, 50)).pillai().pdf(1)


def test_a_noncentral_density_of_pillai_beside_a_pole():
    # The roots there are 1 and 0, where the likelihood ratio is exp(-2 w) 1F1(a + b; a; w), with w = 3 beta/2.
    beta, point = Fraction(1, 4), 1 + Fraction(1, 10**40)
    expected = Manova(2, 2, 2, beta).pillai().pdf(point) * float(hyp1f1(0.5, 0.25, 0.375)) / math.exp(0.75)
    assert Manova(2, 2, 2, beta, noncentrality=[3, 3]).pillai().pdf(point) == near(expected, 1e-15)


def test_pillai_next_to_its_ends():
    # The law starts as Gamma_m(a + b)/(Gamma_m(b) Gamma(m a + 1)) v^(m a), here with m = 2, a = 5/2 and b = 27/2.
    def leading(a, b, v):
        gammas = sum(math.lgamma(a + b - i / 2) - math.lgamma(b - i / 2) for i in range(2))
        return gammas - math.lgamma(2 * a + 1) + 2 * a * math.log(v)

    law, gap = Manova(5, 2, 30).pillai(), Fraction(1, 10**300)
    assert law.logcdf(gap) == near(leading(2.5, 13.5, gap))
    assert law.logsf(2 - gap) == near(leading(13.5, 2.5, gap))
    shifted = Manova(5, 2, 30, noncentrality=12).pillai()
    assert shifted.cdf(1e-30) == near(math.exp(leading(2.5, 13.5, 1e-30) - 6), 1e-12)
    # Where every root is 1, the likelihood ratio is exp(-6) 1F1(a + b; a; 6).
    point = 2 - Fraction(1, 10**11)
    assert shifted.sf(point) == near(law.sf(point) * float(hyp1f1(16, 2.5, 6)) / math.exp(6), 1e-9)


@pytest.mark.parametrize(
    ("m", "a", "b", "x"),
    [(8, 28, 38, fmpq(7, 15)), (8, 14, 6, fmpq(49, 100)), (6, 6, 306, fmpq(1, 10)), (4, 2, 104, fmpq(12, 25))],
)
def test_pillais_two_methods_agree(m, a, b, x):
    null = _pillai.PillaiNull(m, fmpq(1, 2), fmpq(a), fmpq(b))
    with working_precision(448):
        cdf, pdf = null.cdf_and_pdf(x)
        for kind, expected in ("cdf", cdf), ("sf", 1 - cdf), ("pdf", pdf):
            found = _pillai.PillaiInversion(null, x, 80).value(kind)
            assert found.overlaps(expected) and min(z.rel_accuracy_bits() for z in (found, expected)) > 56


@pytest.mark.parametrize("gap", [Fraction(1, 10**12), Fraction(1, 10**14), Fraction(1, 10**40)])
def test_noncentral_wilks_next_to_one(gap):
    # To first order the likelihood ratio there is exp(-tr w) (1 + (a + b) tr w (1 - x)/(m a + 1)).
    ratio = math.exp(-8.5) * (1 + 16 * 8.5 / 6 * float(gap))
    expected = Manova(5, 2, 30).wilks().sf(1 - gap) * ratio
    assert Manova(5, 2, 30, noncentrality=[12, 5]).wilks().sf(1 - gap) == near(expected, 1e-15)


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("level", [1e-7, 1e-12])
def test_power_keeps_its_digits_when_the_critical_value_is_next_to_an_end(test, level):
    # The root is then 1 but for about level^2, where the likelihood ratio is exp(-5/2) 1F1(2; 3/2; 5/2).
    expected = level * float(hyp1f1(2, 1.5, 2.5)) / math.exp(2.5)
    assert Manova(3, 1, 3, noncentrality=5).power(test, level) == near(expected)


def test_infinite_moments_are_refused():
    with pytest.raises(ValueError, match="only of order under 3/2"):
        Manova(3, 2, 5).hotelling_lawley().var()


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(("dim", "dof", "effect"), [(1, 12, 7), (6, 40, 90)])
def test_power_at_one_root_is_that_of_the_noncentral_f_law(test, dim, dof, effect):
    degrees = dim, dof - dim + 1
    expected = stats.ncf(*degrees, effect).cdf(stats.f(*degrees).isf(0.01))
    assert 1 - Manova(dim, 1, dof, noncentrality=effect).power(test, 0.01) == pytest.approx(
        expected, rel=1e-9, abs=2e-16
    )


def test_noncentral_densities_at_two_roots_agree_with_the_determinant_at_beta_two():
    X, null, effects = Manova(2, 3, 8, beta=2, noncentrality=[6, 2]), Manova(2, 3, 8, beta=2), (6, 2)

    def density(s, t):
        rows = [[float(hyp1f1(10, 2, w * z)) for z in (s, t)] for w in effects]
        return null.joint_pdf([s, t]) * numpy.linalg.det(rows) / (s - t) / 4 / math.exp(8) * 2 / 10

    def integral(function, low, high):
        return 2 * quad(function, low, high, epsabs=0, epsrel=1e-12)[0]

    assert X.pillai().pdf(1.25) == near(integral(lambda t: density(t, 1.25 - t), 0.25, 0.625), 1e-11)
    assert X.wilks().pdf(0.25) == near(integral(lambda t: density(t, 1 - 0.25 / (1 - t)) / (1 - t), 0, 0.5), 1e-11)

    def of_odds(t):
        return density(t / (1 + t), (3 - t) / (4 - t)) / ((1 + t) * (4 - t)) ** 2

    assert X.hotelling_lawley().pdf(3) == near(integral(of_odds, 0, 1.5), 1e-11)


def whole_tests(dim, hypothesis_dof, error_dof, effects, size, random):
    """Return the four statistics of simulated normal data."""
    rows = random.standard_normal((size, hypothesis_dof + error_dof, dim))
    rows[:, range(len(effects)), range(len(effects))] += numpy.sqrt(effects)
    H, E = (part.transpose(0, 2, 1) @ part for part in (rows[:, :hypothesis_dof], rows[:, hypothesis_dof:]))
    odds = numpy.linalg.eigvals(numpy.linalg.solve(E, H)).real
    shares = odds / (1 + odds)
    return dict(zip(TESTS, [(1 - shares).prod(axis=1), shares.sum(axis=1), odds.sum(axis=1), shares.max(axis=1)]))


@pytest.mark.parametrize(("sizes", "effects"), [((5, 2, 30), [12, 5]), ((3, 6, 12), [4, 2, 1]), ((12, 4, 60), [25])])
def test_level_and_power_agree_with_simulated_tests(sizes, effects):
    size, random = 30_000, numpy.random.default_rng(5)
    null, shifted = (whole_tests(*sizes, z, size, random) for z in ([], effects))
    for test in TESTS:
        law = getattr(Manova(*sizes), test)()
        sign, critical = (-1, law.ppf(0.05)) if test == "wilks" else (1, law.isf(0.05))
        for statistics, chance in (null, 0.05), (shifted, Manova(*sizes, noncentrality=effects).power(test)):
            rejected = (sign * statistics[test] > sign * critical).mean()
            assert rejected == pytest.approx(chance, abs=4 * math.sqrt(chance * (1 - chance) / size))


@pytest.mark.parametrize("test", TESTS[:3])
def test_twenty_variables_agree_with_the_laws_own_samples(test):
    law = getattr(Manova(20, 25, 300), test)()
    point = numpy.quantile(law.rvs(4000, random_state=2), 0.9)
    assert law.cdf(point) == pytest.approx(0.9, abs=4 * math.sqrt(0.09 / 4000))


def test_a_power_curve_shares_one_recurrence(monkeypatch):
    lengths, series = [], _hotelling_lawley.HotellingLawleyNull.series
    monkeypatch.setattr(
        _hotelling_lawley.HotellingLawleyNull, "series", lambda *given: lengths.append(given[-1]) or series(*given)
    )
    clear_caches()
    curve = [Manova(4, 3, 40, noncentrality=w).power("hotelling_lawley") for w in range(30, 0, -1)]
    assert curve == sorted(curve, reverse=True) and curve[-1] > 0.05
    assert sum(length > 2 for length in lengths) <= 2


@pytest.mark.parametrize("beta", [1, 2, 0.5])
def test_sphericity_of_size_two_is_a_beta_variable(beta):
    expected = stats.beta(beta * 3, (beta + 1) / 2)
    assert Wishart(2, 7, beta, covariance=5).sphericity().cdf(0.25) == near(expected.cdf(0.25))


def test_sphericity_agrees_with_dense_samples():
    rows = numpy.random.default_rng(6).standard_normal((20_000, 25, 12))
    W = rows.transpose(0, 2, 1) @ rows
    statistics = numpy.linalg.det(W) / (numpy.trace(W, axis1=1, axis2=2) / 12) ** 12
    assert Wishart(12, 25).sphericity().cdf(numpy.quantile(statistics, 0.1)) == pytest.approx(0.1, abs=0.009)


@pytest.mark.parametrize("test", TESTS)
def test_the_laws_are_saved(test):
    law = getattr(Manova(3, 2, 14, noncentrality=[2]), test)()
    assert pickle.loads(pickle.dumps(law)) == law


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Manova(3, 2, 9).power("Roy"), ValueError, "test must be one of"),
        (lambda: Manova(3, 2, 9).power("roy", 5), ValueError, "between 0 and 1"),
        (lambda: Manova(3, 2, 9, covariance_ratio=[2]).wilks().cdf(0.5), NotImplementedError, "extreme roots"),
        (lambda: Manova(8, 8, 20, noncentrality=range(1, 9)).pillai().isf(0.5), NotImplementedError, "to rank 6"),
        (
            lambda: Wishart(3, 9, covariance=[1, 2, 3]).sphericity().sf(0.5),
            NotImplementedError,
            "multiple of the identity",
        ),
        (lambda: Wishart(3, 2).sphericity(), ValueError, "always 0"),
    ],
)
def test_what_is_not_covered_is_refused(call, error, message):
    with pytest.raises(error, match=message):
        call()
