"""Long arrays, which are read from a fit, against single calls and closed forms; and the laws' time limit."""

import math
from dataclasses import dataclass, field
from fractions import Fraction

import numpy
import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR, RealField
from scipy.stats import kstest

from sage_mops import (
    HermiteEnsemble,
    JacobiEnsemble,
    LaguerreEnsemble,
    Manova,
    PrecisionError,
    TracyWidom,
    Wishart,
    clear_caches,
    set_time_limit,
    time_limit,
)
from sage_mops.distributions import Law
from sage_mops.numeric.balls._refinement import OutOfReach
from sage_mops.numeric.laws.core import Distribution
from sage_mops.numeric.laws.operations._variable import Variable
from sage_mops.numeric.methods._failures import TooSlow
from sage_mops.numeric.methods._offers import EXACT

FUNCTIONS = ["pdf", "cdf", "sf", "logpdf", "logcdf", "logsf"]
LAWS = [
    Wishart(3, 5, covariance=QQ((1, 3))).largest_eigenvalue(),
    Wishart(2, 2, covariance=1e-200).smallest_eigenvalue(),
    Wishart(2, 1000, beta=2).smallest_eigenvalue(),
    JacobiEnsemble(4, 0.5, 3, beta=2).smallest_eigenvalue(),
    JacobiEnsemble(3, -0.5, -0.5).level_density(),
    HermiteEnsemble(6, beta=4).level_density(),
    HermiteEnsemble(4, beta=1).smallest_eigenvalue(),
    LaguerreEnsemble(3, 2, beta=2.5).smallest_eigenvalue(),
    Wishart(3, 4).eigenvalue(2),
    TracyWidom(4),
    Wishart(50, 10**6).edge_limit(),
    Manova(5, 10, 40).edge_limit(),
]


def close(expected, rel=1e-13):
    return pytest.approx(expected, rel=rel, abs=1e-320)


@dataclass(frozen=True)
class Triangle(Distribution):
    """The density 6x on (0, 1/3), and 3(1 - x) after it. It counts its values."""

    is_declared: bool = True
    calls: list = field(default_factory=list, compare=False)
    support = (0, 1)

    @property
    def breakpoints(self):
        return (fmpq(1, 3),) if self.is_declared else ()

    def offers(self, query):
        yield query.offer(EXACT, 0, True, query.bits(128), lambda: self.enclose(query.x, query.kind))

    def enclose(self, x, kind):
        self.calls.append(x)
        if kind == "pdf":
            return arb(min(6 * x, 3 * (1 - x)))
        below = 3 * x * x if 3 * x < 1 else 1 - 3 * (1 - x) ** 2 / 2
        return arb(below if kind == "cdf" else 1 - below)

    def edge_order(self, end):
        return fmpq(1)

    def typical_values(self):
        return [0.15, 0.3, 0.45, 0.6]


def law_of(distribution):
    clear_caches()
    return Law(Variable(distribution))


@settings(max_examples=70)
@given(st.sampled_from(LAWS), st.sampled_from(FUNCTIONS), st.sampled_from([3, 12, 60, 305]), st.integers(0, 99))
def test_an_array_agrees_with_single_calls(law, name, depth, seed):
    """The fits of earlier examples are kept, so this also varies the history."""
    random, function = numpy.random.default_rng(seed), getattr(law, name)
    low, high = law.ppf(10.0**-depth), law.isf(10.0**-depth)
    points = numpy.concatenate([random.uniform(low, high, 1500), law.rvs(500, seed)])
    values = function(points)
    chosen = [*random.integers(len(points), size=12), points.argmin(), points.argmax(), *abs(values).argsort()[:3]]
    assert values[chosen].tolist() == close([function(points[index]) for index in chosen])


@pytest.mark.parametrize("law", LAWS, ids=str)
def test_quantiles_of_an_array(law):
    random = numpy.random.default_rng(0)
    levels = numpy.concatenate([[0, 1, 0.5, 1 - 2**-53], 10 ** random.uniform(-40, 0, 100), random.random(200)])
    chosen = [0, 1, 2, 3, 10, 20, 150, 200, 250]
    floor = 1e-14 if law.support()[0] < 0 else 1e-320
    for function in law.ppf, law.isf:
        expected = [function(levels[index]) for index in chosen]
        assert function(levels)[chosen].tolist() == pytest.approx(expected, rel=1e-13, abs=floor)


def test_every_point_of_a_steep_tail():
    """P(smallest > x) is exp(-4x), whose exponent a double holds exactly."""
    law = LaguerreEnsemble(4, 0).smallest_eigenvalue()
    x = numpy.concatenate([numpy.random.default_rng(1).uniform(0, 175, 10**5), numpy.geomspace(1e-250, 1, 10**4)])
    tail = numpy.exp(-4 * x)
    log_of_rest = numpy.where(tail < 0.5, numpy.log1p(-tail.clip(0, 0.5)), numpy.log(-numpy.expm1(-4 * x)))
    for function, expected in (law.sf, tail), (law.pdf, 4 * tail), (law.logsf, -4 * x), (law.logcdf, log_of_rest):
        numpy.testing.assert_allclose(function(x), expected, rtol=1e-13)


def test_ends_infinities_and_underflow():
    special = [-math.inf, -1, 0, 5e-324, 1e-300, 1, 2, 1e300, math.inf]
    for law in JacobiEnsemble(2, 0, -0.5).largest_eigenvalue(), Wishart(2, 3).smallest_eigenvalue():
        points = numpy.concatenate([special, numpy.linspace(0.01, 0.99, 191)]).reshape(20, 10)
        for function in law.pdf, law.cdf, law.sf:
            values = function(points)
            assert values.shape == (20, 10) and values[0, :9].tolist() == close(list(map(function, special)))


@pytest.mark.parametrize(
    "convert",
    [lambda k: QQ((k, 3)), lambda k: Fraction(k, 3), lambda k: RR(k) / 3, lambda k: RealField(99)(k) / 3, int],
)
def test_entries_are_not_rounded(convert):
    law, points = Wishart(2, 3, beta=2).smallest_eigenvalue(), [convert(k) for k in range(1000, 0, -5)]
    assert law.sf(points)[::9].tolist() == close([law.sf(x) for x in points[::9]], 2e-14)


def test_other_types_of_array():
    law = Wishart(2, 3).largest_eigenvalue()
    for points in numpy.linspace(1, 9, 99, dtype="f"), numpy.arange(99), numpy.linspace(1, 9, 99, dtype="g"):
        assert law.sf(points)[::9].tolist() == close([law.sf(x) for x in points[::9]])
    levels = [1 - QQ((1, 2**k)) for k in range(1, 99)]
    assert law.ppf(levels)[::30].tolist() == close([law.ppf(q) for q in levels[::30]])
    lower, upper = law.interval(numpy.linspace(0, 0.99, 100))
    assert (lower[90], upper[90]) == close(law.interval(0.9))


@pytest.mark.parametrize(
    ("name", "entry", "error", "message"),
    [
        ("cdf", math.nan, ValueError, "not NaN"),
        ("cdf", 1j, TypeError, "real number"),
        ("cdf", True, TypeError, "real number"),
        ("ppf", 1.5, ValueError, r"\[0, 1\], not 1.5"),
        ("isf", -math.inf, ValueError, r"\[0, 1\], not -inf"),
    ],
)
def test_a_bad_entry_of_a_long_array(name, entry, error, message):
    with pytest.raises(error, match=message):
        getattr(LAWS[0], name)([0.5] * 100 + [entry])


def test_a_fit_takes_few_values_and_is_kept():
    triangle, x = Triangle(), numpy.random.default_rng(2).random(10**5)
    law = law_of(triangle)
    numpy.testing.assert_allclose(law.pdf(x), numpy.minimum(6 * x, 3 * (1 - x)), rtol=1e-13)
    assert len(triangle.calls) < 333
    triangle.calls.clear()
    law.pdf(x[::-3])
    assert len(triangle.calls) <= 2  # The outermost points are tried for underflow.


def test_a_kink_that_is_not_declared_costs_only_time():
    x = numpy.random.default_rng(3).random(20000)
    law = law_of(Triangle(is_declared=False))
    numpy.testing.assert_allclose(law.pdf(x), numpy.minimum(6 * x, 3 * (1 - x)), rtol=1e-13)
    numpy.testing.assert_allclose(law.sf(x), numpy.where(3 * x < 1, 1 - 3 * x * x, 1.5 * (1 - x) ** 2), rtol=1e-13)


def test_quadrature_and_quantiles_respect_breakpoints():
    law, q = law_of(Triangle()), numpy.random.default_rng(4).random(5000)
    assert law.stats() == close((4 / 9, 7 / 162), 1e-12)
    assert law.expect(lb=QQ((1, 6)), ub=QQ((2, 3))) == close(7 / 108 + 13 / 54, 1e-12)
    expected = numpy.where(3 * q < 1, numpy.sqrt(q / 3), 1 - numpy.sqrt((1 - q) / 1.5))
    numpy.testing.assert_allclose(law.ppf(q), expected, rtol=1e-13)


def test_a_mean_reads_the_fit():
    triangle = Triangle()
    law = law_of(triangle)
    cold, cold_calls = law.expect(lambda x: math.cos(40 * x)), len(triangle.calls)
    clear_caches()
    law.pdf(numpy.linspace(0, 1, 10**4))
    triangle.calls.clear()
    assert law.expect(lambda x: math.cos(40 * x)) == pytest.approx(cold, abs=1e-13)
    assert len(triangle.calls) < cold_calls


def test_kolmogorov_smirnov():
    law = Wishart(2, 6).largest_eigenvalue()
    samples = law.rvs(200000, 5)
    assert kstest(samples, law.cdf).pvalue > 0.01 > kstest(1.01 * samples, law.cdf).pvalue


def test_many_degrees_of_freedom():
    mean, variance, skewness, _ = Wishart(1, 10**8).largest_eigenvalue().stats("mvsk")
    assert (mean, variance, skewness) == close((1e8, 2e8, math.sqrt(8e-8)), 1e-11)


def test_a_divergent_mean_is_refused():
    with pytest.raises(PrecisionError, match="finite mean"):
        JacobiEnsemble(1, 0, 0).largest_eigenvalue().expect(lambda x: 1 / (1 - x))


@pytest.fixture
def no_time():
    limit = time_limit()
    clear_caches()
    set_time_limit(1e-9)
    yield
    set_time_limit(limit)


@pytest.mark.parametrize(
    "call",
    [
        lambda law: law.cdf(3),
        lambda law: law.logsf(numpy.linspace(1, 9, 500)),
        lambda law: law.ppf(0.3),
        lambda law: law.var(),
        lambda law: law.entropy(),
        lambda law: law.expect(lb=1, ub=2),
        lambda law: law.ensemble().probability_within(1, 2),
    ],
)
def test_the_time_limit(no_time, call):
    with pytest.raises(PrecisionError, match="set_time_limit"):
        call(Wishart(3, 5).largest_eigenvalue())


@pytest.mark.parametrize(
    ("failure", "message"),
    [
        (TooSlow("it needs many terms", 1e12), r"many terms, which would take about .*set_time_limit\(\d+\)"),
        (
            TooSlow("it needs many terms", 1e18),
            r"many terms, which would take far longer than the time limit\.$",
        ),
        (OutOfReach("the path is blocked"), r"the probability was not found: the path is blocked\.$"),
    ],
)
def test_a_refusal_is_explained(failure, message):
    class Refusing(Triangle):
        def enclose(self, x, kind):
            raise failure

    with pytest.raises(PrecisionError, match=message):
        law_of(Refusing()).cdf(0.5)
