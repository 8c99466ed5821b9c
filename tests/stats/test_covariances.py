"""Tests on covariances and correlations: their statistics from the definitions, and their levels by simulation."""

import pickle

import mpmath
import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from tables import study

from sage_mops import Wishart
from sage_mops.stats import (
    canonical_correlation,
    equal_covariances,
    independence,
    largest_eigenvalue_test,
    manova,
    sphericity,
)

DATA = study()
Y = DATA[["u", "v", "w", "x"]]
TESTS = {
    "box": lambda Z: equal_covariances(Z[:5], Z[5:11], Z[11:]),
    "sphericity": sphericity,
    "repeated": lambda Z: sphericity(Z, contrasts="differences"),
    "independence": lambda Z: independence(Z[:, :2], Z[:, 2], Z[:, 3:]),
    "canonical": lambda Z: canonical_correlation(Z[:, :2], Z[:, 2:]).hotelling_lawley,
    "share": largest_eigenvalue_test,
    "largest": lambda Z: largest_eigenvalue_test(Z, 2 if numpy.iscomplexobj(Z) else 1),
    "wide": lambda Z: largest_eigenvalue_test(Z.T),
}


def close(expected, rel=1e-11):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize("name", TESTS)
@pytest.mark.parametrize("is_complex", [False, True])
def test_the_level(name, is_complex):
    random = numpy.random.default_rng(7)
    samples = random.normal(size=(120, 16, 4)) + (1j * random.normal(size=(120, 16, 4)) if is_complex else 0) + 3
    assert stats.kstest([TESTS[name](sample).pvalue for sample in samples], "uniform").pvalue > 1e-3


def test_boxs_test_at_small_sizes_agrees_with_a_long_simulation():
    random, dofs = numpy.random.default_rng(3), numpy.array([3, 4, 7])
    A = numpy.array([stats.wishart.rvs(n, numpy.eye(3), 200_000, random) for n in dofs])
    M = (
        dofs.sum() * numpy.linalg.slogdet(A.sum(axis=0) / dofs.sum())[1]
        - dofs @ numpy.linalg.slogdet(A / dofs[:, None, None, None])[1]
    )
    for scale in 1, 3, 8:
        result = equal_covariances(*(random.normal(size=(n + 1, 3)) * scale ** (n == 4) for n in dofs))
        share = (result.statistic < M).mean()
        assert result.pvalue == pytest.approx(share, abs=4 * (share * (1 - share) / len(M)) ** 0.5)


@pytest.mark.parametrize(
    ("first", "second", "scale"), [(2, 2, 3), (5, 40, 1.01), (8, 11, 1e4), (200_000, 300_000, 1.02)]
)
def test_boxs_test_of_one_variable_is_a_two_sided_f_test(first, second, scale):
    random = numpy.random.default_rng(first)
    x, y = random.normal(size=first), scale * random.normal(size=second)
    n, m = first - 1, second - 1
    with mpmath.workdps(40):
        share = mpmath.mpf(n * x.var(ddof=1)) / (n * x.var(ddof=1) + mpmath.mpf(m * y.var(ddof=1)))

        def statistic(t):
            return -n * mpmath.log(t * (n + m) / n) - m * mpmath.log((1 - t) * (n + m) / m)

        middle = mpmath.mpf(n) / (n + m)
        ends = (middle, 1 - mpmath.mpf(10) ** -35) if share < middle else (mpmath.mpf(10) ** -35, middle)
        other = mpmath.findroot(
            lambda t: statistic(t) - statistic(share), ends, solver="bisect", maxsteps=200, verify=False
        )
        low, high = sorted([share, other])
        expected = stats.beta.cdf(float(low), n / 2, m / 2) + stats.beta.cdf(float(1 - high), m / 2, n / 2)
        assert list(equal_covariances(x, y)) == close([float(statistic(share)), expected], 1e-9)


def test_the_statistics_are_their_definitions_and_those_of_r():
    groups = [group for _, group in Y.groupby(DATA.a)]
    pooled = sum((len(z) - 1) * z.cov() for z in groups) / 38
    box = sum((len(z) - 1) * numpy.log(numpy.linalg.det(pooled) / numpy.linalg.det(z.cov())) for z in groups)
    assert equal_covariances(*groups).statistic == close(box)
    assert (
        equal_covariances(*groups)
        == equal_covariances(Y, groups=DATA.a)
        == equal_covariances(Y.assign(g=DATA.a), groups="g")
    )
    assert independence(*Y.to_numpy().T).statistic == close(numpy.linalg.det(Y.corr()))
    values = numpy.linalg.eigvalsh(Y.cov())
    assert largest_eigenvalue_test(Y).statistic == close(values[-1] / values.sum())
    known = largest_eigenvalue_test(Y, 1.5)
    assert list(known) == close([values[-1] / 1.5, Wishart(4, 40, 1, 1.5).largest_eigenvalue().sf(40 * values[-1])])
    # From mauchly.test and cancor of R 4.5.3.
    assert sphericity(Y[["u", "v", "w"]]).statistic == close(0.478478013567842)
    correlations = canonical_correlation(Y[["u", "v"]], Y[["w", "x"]]).correlations
    assert correlations == close([0.6643027351287653, 0.0163330508865484])


def test_three_tests_of_two_blocks_are_one():
    x, y = Y[["u"]], Y[["v", "w", "x"]]
    expected = manova("v + w + x ~ u", DATA)["u"].wilks
    assert list(independence(x, y)) == close(list(expected)) and list(canonical_correlation(y, x).wilks) == close(
        list(expected)
    )
    assert independence(DATA.u, DATA.v).pvalue == close(stats.pearsonr(DATA.u, DATA.v).pvalue)


@pytest.mark.parametrize("is_complex", [False, True])
def test_the_weights_give_the_canonical_variates(is_complex):
    random = numpy.random.default_rng(0)
    Z = (random.normal(size=(30, 5)) + (1j * random.normal(size=(30, 5)) if is_complex else 0)) @ random.normal(
        size=(5, 5)
    )
    result, Z = canonical_correlation(Z[:, :3], Z[:, 3:]), Z - Z.mean(axis=0)
    u, v = Z[:, :3] @ result.x_weights, Z[:, 3:] @ result.y_weights
    for first, second, expected in (u, u, [1, 1]), (v, v, [1, 1]), (u, v, result.correlations):
        assert first.conj().T @ second / 29 == pytest.approx(numpy.diag(expected), abs=1e-12)


@settings(max_examples=25)
@given(
    st.sampled_from(list(TESTS)[:6]),
    st.lists(st.sampled_from([1, -3, 2.0**-500, 2.0**400]), min_size=4, max_size=4),
    st.sampled_from([0, 2**40]),
)
def test_units_and_origins_do_not_matter(name, units, origin):
    Z = (Y.to_numpy() * 1000).round()
    scales = units if name in ("box", "independence", "canonical") else units[0]
    assert list(TESTS[name]((Z + origin) * scales)) == close(list(TESTS[name](Z)))


def test_a_sphere_and_a_needle():
    assert list(sphericity([[1, 0], [-1, 0], [0, 1], [0, -1]])) == pytest.approx([1, 1], abs=1e-14)
    needle = sphericity(Y[["u", "v"]] * [1, 1e-12])
    assert needle.pvalue == 0
    assert needle.statistic == close(4e-24 * numpy.linalg.det(Y[["u", "v"]].cov()) / DATA.u.var() ** 2)


def test_missing_rows_are_left_out_of_every_block():
    holed = Y.assign(u=Y.u.mask(Y.index == 2), x=Y.x.mask(Y.index == 9))
    result = canonical_correlation(holed[["u", "v"]], holed[["w", "x"]], nan_policy="omit")
    assert result == canonical_correlation(*(holed.dropna()[names] for names in (["u", "v"], ["w", "x"])))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sphericity(Y.assign(w=Y.w.mask(Y.index == 4))), "column 'w' has missing values"),
        (lambda: sphericity(Y.assign(w=2.5)), "column 'w' is constant"),
        (lambda: sphericity(Y.assign(x=Y.u + Y.w)), "column 'x' is collinear with 'u', 'w'"),
        (lambda: sphericity(Y[:4]), "too few rows"),
        (lambda: sphericity(DATA), "column 'a' holds labels"),
        (lambda: sphericity(Y.u), "at least two variables"),
        (lambda: sphericity([[1, 2], [3]]), "same length"),
        (lambda: sphericity("data.csv"), "must be a DataFrame"),
        (lambda: equal_covariances(Y), "at least two samples"),
        (lambda: equal_covariances(Y, Y[:3]), "sample 2 has too few rows"),
        (lambda: equal_covariances(Y, Y[["v", "u", "w", "x"]]), "same order"),
        (lambda: independence(Y.u, Y.v[:30]), "has 30 rows"),
        (lambda: independence(Y.u, Y.v[::-1]), "rows in different orders"),
        (lambda: canonical_correlation(Y, Y.u), "'u of y' is collinear with 'u of x'"),
        (lambda: largest_eigenvalue_test(Y, -1), "positive"),
    ],
)
def test_an_error_names_its_cause(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_results_print_and_are_saved():
    for result in sphericity(Y), canonical_correlation(Y[["u", "v"]], Y[["w", "x"]]):
        again = pickle.loads(pickle.dumps(result))
        assert again == result and repr(again) == repr(result) and again.to_frame().equals(result.to_frame())
        assert "p-value" in result._repr_html_() and "p-value" in result._latex_()


def test_groups_in_another_order_are_refused():
    frame = study()
    with pytest.raises(ValueError, match="different orders"):
        equal_covariances(frame[["u", "v"]].sort_values("u"), groups=frame.a)
