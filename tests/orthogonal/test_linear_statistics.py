"""The law of a sum over the eigenvalues, against scalar laws, the package's other laws, cubature and samples."""

import math
import pickle

import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from sage_mops import HermiteEnsemble, JacobiEnsemble, Manova, PrecisionError, Wishart


def identity(x):
    return x


def assert_same_law(law, other, points):
    for kind in ("cdf", "sf", "pdf"):
        assert getattr(law, kind)(points) == pytest.approx(getattr(other, kind)(points), rel=1e-10, abs=0)


@pytest.mark.parametrize("beta", [1, 2, 4])
@pytest.mark.parametrize(("dim", "dof"), [(2, 2), (3, 5), (5, 3), (20, 22)])
def test_the_trace_is_a_gamma_variable(beta, dim, dof):
    gamma = stats.gamma(beta * dim * dof / 2, scale=2 / beta)
    points = [gamma.ppf(1e-30), gamma.ppf(0.3), gamma.isf(1e-20)]
    assert_same_law(Wishart(dim, dof, beta=beta).linear_statistic(identity), gamma, points)


@pytest.mark.parametrize("beta", [1, 2, 4])
def test_gaussian_matrices(beta):
    ensemble = HermiteEnsemble(5, beta=beta)
    assert_same_law(ensemble.linear_statistic(lambda x: 1 - 2 * x), stats.norm(5, 20**0.5), [-40, 4, 20])
    assert_same_law(ensemble.linear_statistic(numpy.square), stats.chi2(5 + 10 * beta), [0.5, 20, 120])


def test_the_statistics_of_manova():
    null, shifted = Manova(3, 4, 12), Manova(2, 3, 8, beta=2, noncentrality=[6])
    assert_same_law(null.linear_statistic(identity), null.pillai(), [0.1, 1, 2.9])
    assert_same_law(null.linear_statistic(lambda x: x / (1 - x)), null.hotelling_lawley(), [0.1, 1, 30])
    assert_same_law(shifted.linear_statistic(identity), shifted.pillai(), [0.1, 0.8, 1.7])
    law = null.linear_statistic(lambda x: math.log(1 - x))
    assert law.support() == (-math.inf, 0)
    assert law.cdf([-6, -0.5]) == pytest.approx(null.wilks().cdf(numpy.exp([-6, -0.5])), rel=1e-10)


def test_a_mean_makes_the_trace_a_noncentral_chi_square():
    law = Wishart(3, 5, beta=2, noncentrality=[9, 4]).linear_statistic(identity)
    assert_same_law(law, stats.ncx2(30, 26, scale=0.5), [5, 28, 90])


@pytest.mark.parametrize("dof", [2, 5])
def test_a_covariance_makes_the_trace_a_sum_of_gamma_variables(dof):
    law = Wishart(3, dof, beta=2, covariance=[1, 1, 30]).linear_statistic(identity)
    for y in (3, 30 * dof, 700):
        terms = stats.gamma(2 * dof).pdf, stats.gamma(dof, scale=30).cdf
        expected = integrate.quad(lambda x, y=y, t=terms: t[0](x) * t[1](y - x), 0, min(y, 90), epsabs=0, epsrel=1e-12)
        assert law.cdf(y) == pytest.approx(expected[0], rel=1e-10)


@pytest.mark.parametrize("alternative", [{"covariance_ratio": [4, 2]}, {"correlations": [0.7, 0.2]}])
def test_other_alternatives_match_their_level_density(alternative):
    ensemble = Manova(2, 3, 9, beta=2, **alternative)
    expected = 2 * ensemble.level_density().expect(math.log1p)
    assert ensemble.linear_statistic(numpy.log1p).mean() == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("beta", [1, 2, 4])
def test_a_capacity_matches_a_double_integral(beta):
    def density(y, x):
        return (x - y) ** beta * (x * y) ** (2 * beta - 1) * math.exp(-beta * (x + y) / 2)

    def mass(high, top):
        return integrate.dblquad(density, 0, high, 0, lambda x: min(x, top(x)), epsabs=0, epsrel=1e-11)[0]

    expected = mass(math.expm1(3), lambda x: math.exp(3) / (1 + x) - 1) / mass(150, identity)
    assert Wishart(2, 5, beta=beta).linear_statistic(numpy.log1p).cdf(3) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("ensemble", [Wishart(3, 4), Wishart(4, 3, beta=4), JacobiEnsemble(3, 0.5, 1, beta=2)], ids=str)
def test_moments_match_the_cubature(ensemble):
    law = ensemble.linear_statistic(numpy.log1p)
    for order in (1, 2, 4):
        expected = ensemble.expect(lambda x, order=order: numpy.log1p(x).sum(axis=1) ** order)
        assert law.moment(order) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("ensemble", "f"),
    [(HermiteEnsemble(5, beta=1), abs), (HermiteEnsemble(6), numpy.cos), (Wishart(3, 4, beta=2), numpy.reciprocal)],
)
def test_kinks_turns_and_heavy_tails_match_samples(ensemble, f):
    law, levels = ensemble.linear_statistic(f), numpy.array([0.02, 0.5, 0.98])
    found = law.cdf(numpy.quantile(law.rvs(40_000, random_state=1), levels))
    assert (abs(found - levels) < 4 * numpy.sqrt(levels * (1 - levels) / 40_000)).all()


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.sampled_from([1, 2, 4]), st.integers(-30, 30), st.floats(0.001, 0.999))
def test_units_and_signs_do_not_matter(beta, power, level):
    law = Wishart(3, 4, beta=beta).linear_statistic(numpy.log1p)
    other = Wishart(3, 4, beta=beta, covariance=2.0**power).linear_statistic(lambda x: 2 - numpy.log1p(x / 2.0**power))
    assert other.sf(6 - law.ppf(level)) == pytest.approx(level, rel=1e-8)


def test_it_has_the_interface_of_a_law():
    law = Wishart(4, 4, beta=2).linear_statistic(numpy.log1p)
    points = numpy.linspace(3, 7, 60)
    assert law.cdf(points)[::20].tolist() == [law.cdf(x) for x in points[::20]]
    assert law.cdf(law.ppf([1e-9, 0.5])) == pytest.approx([1e-9, 0.5], rel=1e-8)
    assert law.expect() == pytest.approx(law.mean(), rel=1e-10)
    assert law.expect(lambda x: 1, lb=5) == pytest.approx(law.sf(5), rel=1e-10)
    assert (law.support(), law.pdf(0), law.cdf(-1)) == ((0, math.inf), 0, 0)
    rough, simulated = law.explain(4, rtol=1e-3), law.explain(4, algorithm="simulation", rtol=0.1)
    assert abs(rough.value - law.cdf(4)) <= rough.error and (rough.algorithms, rough.proved) == (["transform"], False)
    assert abs(simulated.value - rough.value) < 4 * simulated.error
    assert pickle.loads(pickle.dumps(law)) == law != law.ensemble().linear_statistic(numpy.sqrt)


def test_points_far_out_in_a_tail():
    law = Wishart(2, 4, beta=2).linear_statistic(numpy.log1p)
    assert (law.cdf([1e-200, 100, 1e6]).tolist(), law.sf(100), law.pdf(100)) == ([0, 1, 1], 0, 0)
    trace = HermiteEnsemble(3).linear_statistic(identity)
    assert trace.cdf([-1e9, 1e9]).tolist() == [0, 1]
    assert trace.logsf(100) == pytest.approx(stats.norm(0, 3**0.5).logsf(100), rel=1e-10)


def test_a_quantile_needs_no_digits_of_a_steep_tail():
    quantile = Wishart(2, 2).linear_statistic(lambda x: 1 + x).ppf(1e-10)
    assert quantile == pytest.approx(2 + stats.chi2(4).ppf(1e-10), rel=1e-13)


def test_the_entropy_needs_few_digits_near_an_end():
    law = Wishart(2, 6, beta=2).linear_statistic(lambda x: 3 + x)
    assert law.entropy() == pytest.approx(stats.gamma(12).entropy(), rel=1e-10)


def test_heavy_tails_on_both_sides():
    assert HermiteEnsemble(1).linear_statistic(lambda x: x**3).cdf(-27) == pytest.approx(stats.norm.cdf(-3), rel=1e-10)
    law = Wishart(3, 4).linear_statistic(numpy.log)
    factors = [stats.chi2(dof) for dof in (4, 3, 2)]
    assert law.mean() == pytest.approx(sum(factor.expect(numpy.log) for factor in factors), rel=1e-8)
    # The product of chi squares with 4 and 3 degrees of freedom is the square of one with 6, over 4.
    below = integrate.quad(lambda x: stats.chi2.pdf(x, 6) * factors[2].cdf(4e-4 / x**2), 0, 80, points=[0.02], epsabs=0)
    assert law.cdf(math.log(1e-4)) == pytest.approx(below[0], rel=1e-7)


def test_a_symbolic_expression():
    x = pytest.importorskip("sage.symbolic.ring").SR.var("x")
    law = pickle.loads(pickle.dumps(Wishart(2, 4, beta=2).linear_statistic((1 + x).log())))
    assert law.cdf(2) == pytest.approx(Wishart(2, 4, beta=2).linear_statistic(numpy.log1p).cdf(2), rel=1e-10)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: HermiteEnsemble(3).linear_statistic(numpy.log), ValueError, "finite"),
        (lambda: Wishart(3, 2).linear_statistic(numpy.log), ValueError, "finite at 0"),
        (lambda: Wishart(3, 4).linear_statistic(lambda x: x > 1), ValueError, "constant on an interval"),
        (lambda: Wishart(3, 4).linear_statistic(lambda x: 1j * x), ValueError, "real number"),
        (lambda: Wishart(3, 4).linear_statistic(2), TypeError, "function of one variable"),
        (lambda: Wishart(3, 4, beta=3).linear_statistic(identity).cdf(9), NotImplementedError, "simulation"),
        (lambda: Wishart(3, 4).linear_statistic(identity).cdf(9, proof=True), PrecisionError, "proves"),
        (lambda: Wishart(3, 4).linear_statistic(identity).cdf(9, rtol=1e-15), PrecisionError, "only in doubles"),
        (lambda: Wishart(3, 4).linear_statistic(numpy.reciprocal).mean(), PrecisionError, "infinite"),
    ],
)
def test_bad_input_is_named(call, error, words):
    with pytest.raises(error, match=words):
        call()
