"""Laws of the largest and smallest eigenvalue, against published values and independent formulas."""

import math
from fractions import Fraction as F

import mpmath
import numpy
import pytest
from algorithms import assert_algorithms_agree
from flint import arb, arb_mat, fmpq
from scipy import stats

from sage_mops import (
    HermiteEnsemble,
    JacobiEnsemble,
    LaguerreEnsemble,
    Manova,
    MatrixHypergeometric,
    PrecisionError,
    Wishart,
)
from sage_mops.numeric.balls import working_precision
from sage_mops.numeric.laws.core._distribution import Query
from sage_mops.numeric.laws.core._values import enclose
from sage_mops.numeric.laws.weights._weights import ABOVE, BELOW, JacobiWeight, LaguerreWeight


def near(expected, relative=1e-13):
    return pytest.approx(expected, rel=relative, abs=0)


# The first two are closed forms from R's rootWishart; the others are dense Pfaffians at 300 digits.
@pytest.mark.parametrize(
    ("dim", "dof", "x", "expected"),
    [
        (2, 2, 7, 0.89977106053168446253),
        (2, 5, 7, 0.49203397899233314255),
        (5, 10, 20, 0.40207265016167285669),
        (20, 30, 80, 0.16543999159143016545),
        (40, 60, 200, 0.90032199589767020786),
    ],
)
def test_wishart_reference_values(dim, dof, x, expected):
    assert Wishart(dim, dof).largest_eigenvalue().cdf(x) == near(expected, 1e-15)
    assert Wishart(dof, dim).largest_eigenvalue().cdf(x) == near(expected, 1e-15)


def test_wishart_reference_quantile_and_mean():
    assert Wishart(5, 10).largest_eigenvalue().ppf(0.95) == near(31.576406589581, 1e-12)
    assert Wishart(2, 2).largest_eigenvalue().mean() == near(2 + math.pi / 2)


def test_correlated_reference_values():
    # Koev's mhg, summed to degree 170.
    variances = [F(1, 2), F(1, 4), F(1, 6)]
    for dof, x, expected, error in (5, 3, 0.517987899059, 1e-11), (30, 20, 0.865388, 2e-6):
        law = Wishart(3, dof, covariance=variances).largest_eigenvalue()
        assert law.cdf(x) == pytest.approx(expected, abs=error)


def test_roy_reference_values():
    # Dense Pfaffians at 300 digits, for Roy's (s, m, n) = (2, 0, 5) and (10, -1/2, 94.5).
    for ensemble in JacobiEnsemble(2, 0, 5), Manova(2, 3, 13), Manova(3, 2, 14):
        assert ensemble.largest_eigenvalue().cdf(0.565) == near(0.95021464883982705774)
        assert ensemble.largest_eigenvalue().ppf(0.95) == near(0.564642201800192, 1e-12)
    for ensemble in JacobiEnsemble(10, -0.5, 94.5), Manova(10, 10, 200):
        assert ensemble.largest_eigenvalue().cdf(0.2) == near(0.96549662354506791092)


def test_gaussian_matrix_is_positive_definite():
    assert HermiteEnsemble(2, beta=1).smallest_eigenvalue().sf(0) == near((2 - math.sqrt(2)) / 4, 1e-15)


def test_one_hypothesis_degree_of_freedom_is_hotellings_test():
    law = Manova(6, 1, 20).largest_eigenvalue()
    assert law.sf([0.1, 0.5, 0.99]) == near(stats.beta(3, 7.5).sf([0.1, 0.5, 0.99]), 1e-12)


def dense_gap(moments, n, beta):
    """Return the determinant or Pfaffian of the moments, formed in full."""
    if beta == 2:
        return arb_mat([[moments[i + j] for j in range(n)] for i in range(n)]).det()
    skew = [[(j - i) * moments[i + j - 1] for j in range(2 * n)] for i in range(2 * n)]
    return arb_mat(skew).det().sqrt()


@pytest.mark.parametrize("beta", [2, 4])
@pytest.mark.parametrize("exponent", [F(-1, 2), 0, F(7, 2)])
def test_recurrence_equals_the_dense_determinant(beta, exponent):
    n, g = 9, fmpq(exponent.numerator, exponent.denominator)
    laguerre, jacobi = LaguerreEnsemble(n, exponent, beta), JacobiEnsemble(n, exponent, exponent, beta=beta)
    cases = [
        (laguerre.largest_eigenvalue().cdf(30), lambda a: arb(30).gamma_lower(a), arb.gamma),
        (laguerre.smallest_eigenvalue().sf(2), lambda a: arb(2).gamma_upper(a), arb.gamma),
        (
            jacobi.largest_eigenvalue().cdf(0.875),
            lambda a: arb(0.875).beta_lower(a, g + 1),
            lambda a: a.gamma() * arb(g + 1).gamma() / (a + g + 1).gamma(),
        ),
    ]
    with working_precision(600):
        orders = [arb(g + 1 + k) for k in range(4 * n)]
        for value, part, whole in cases:
            ratio = dense_gap(list(map(part, orders)), n, beta) / dense_gap(list(map(whole, orders)), n, beta)
            assert value == near(float(ratio), 1e-15)


def dense_real_wishart_cdf(dim, dof, x):
    """Return de Bruijn's Pfaffian in the monomial basis, for an even dim, over Selberg's constant."""
    y, first = arb(x) / 2, arb(dof - dim + 1) / 2
    single = [y.gamma_lower(first + i) for i in range(dim)]
    double = [(2 * y).gamma_lower(2 * first + k) / 2 ** (2 * first + k) for k in range(2 * dim)]
    skew = [[arb(0)] * dim for _ in range(dim)]
    for j in range(dim):
        # The integral of t^(a_j - 1) exp(-t) gamma(a_i, t), raised in i from i = j.
        nested = single[j] ** 2 / 2
        for i in range(j + 1, dim):
            nested = (first + i - 1) * nested - double[i - 1 + j]
            skew[i][j] = 2 * nested - single[i] * single[j]
            skew[j][i] = -skew[i][j]
    constant = math.prod((first + j / 2).gamma() * arb(1.5 + j / 2).gamma() / arb(1.5).gamma() for j in range(dim))
    return arb_mat(skew).det().sqrt() * math.factorial(dim) / constant


@pytest.mark.parametrize("x", [400, 580, 1100])
def test_both_tails_at_dimension_100(x):
    law = Wishart(100, 200).largest_eigenvalue()
    with working_precision(2500):
        expected = dense_real_wishart_cdf(100, 200, x)
        assert (1 - expected).rel_accuracy_bits() > 60
        assert (law.cdf(x), law.sf(x)) == near((float(expected), float(1 - expected)), 1e-15)


WEIGHTS = [
    LaguerreWeight(fmpq(1, 3)),
    LaguerreWeight(fmpq(0)),
    LaguerreWeight(fmpq(2)),
    JacobiWeight(fmpq(1, 2), fmpq(2)),
    JacobiWeight(fmpq(0), fmpq(0)),
    JacobiWeight(fmpq(-1, 2), fmpq(-1, 2)),
    JacobiWeight(fmpq(7, 3), fmpq(-1, 3)),
]


def extreme(weight, n, beta, side):
    exponents = [F(int(g.p), int(g.q)) for g in weight.exponents]
    X = (LaguerreEnsemble if isinstance(weight, LaguerreWeight) else JacobiEnsemble)(n, *exponents, beta=beta)
    return X.largest_eigenvalue() if side == BELOW else X.smallest_eigenvalue()


@pytest.mark.parametrize("weight", WEIGHTS, ids=str)
@pytest.mark.parametrize("beta", [1, 2, 4])
@pytest.mark.parametrize("n", [1, 2, 3, 4, 5])
def test_series_equals_pfaffian(weight, beta, n):
    for side in (BELOW, ABOVE) if isinstance(weight, LaguerreWeight) else (BELOW,):
        assert_algorithms_agree(extreme(weight, n, beta, side), "series", "pfaffian", [0.3, 0.99])


@pytest.mark.parametrize("beta", [F(1, 3), 3, 6])
def test_series_equals_terminating_polynomial(beta):
    for weight, side in (WEIGHTS[2], ABOVE), (WEIGHTS[3], BELOW):
        assert_algorithms_agree(extreme(weight, 4, beta, side), "series", "polynomial", [0.3, 0.99])


def test_series_ball_holds_the_value_at_low_precision():
    for weight, x in (WEIGHTS[0], 60), (WEIGHTS[6], F(9, 10)):
        law = extreme(weight, 4, 2, BELOW)
        for kind in "cdf", "pdf":
            rough = law.enclosure(x, kind, prec=200, rtol=1e-3, algorithm="series")
            assert (
                law.enclosure(x, kind, prec=200, algorithm="pfaffian") in rough
                and 1e-40 < rough.rad() / rough.mid() < 1e-3
            )


def gamma_ratio(n, half_beta, a, b):
    return math.prod(math.gamma(a - j * half_beta) / math.gamma(b - j * half_beta) for j in range(n))


@pytest.mark.parametrize("beta", [F(1, 2), 3])
def test_laws_are_the_hypergeometric_functions(beta):
    n, g, h = 3, F(1, 3), F(beta) / 2
    a, b = g + 1 + h * (n - 1), 1 + h * (n - 1)
    confluent = MatrixHypergeometric([a], [a + b], alpha=1 / h)
    expected = gamma_ratio(n, h, b, a + b) * 4 ** (n * a) * float(confluent([-4] * n))
    assert LaguerreEnsemble(n, g, beta).largest_eigenvalue().cdf(4) == near(expected, 1e-12)

    g2, x = F(3, 4), F(2, 5)
    gauss = MatrixHypergeometric([a, -g2], [a + b], alpha=1 / h)
    constant = gamma_ratio(n, h, b, a + b) * gamma_ratio(n, h, a + b + g2, b + g2)
    expected = constant * x ** (n * a) * float(gauss([x] * n))
    assert JacobiEnsemble(n, g, g2, beta=beta).largest_eigenvalue().cdf(x) == near(expected, 1e-12)
    assert JacobiEnsemble(n, g2, g, beta=beta).smallest_eigenvalue().sf(1 - x) == near(expected, 1e-12)

    terminating = MatrixHypergeometric([-2, n * h + 1], [], alpha=1 / h)
    law = LaguerreEnsemble(n, 2, beta).smallest_eigenvalue()
    ratios = [law.pdf(x) / x ** (2 * n) * math.exp(n * x) / terminating([F(-1, x)] * (n - 1)) for x in (1, 5)]
    assert float(ratios[0]) == near(float(ratios[1]), 1e-12)


@pytest.mark.parametrize(("beta", "dof"), [(1, 4), (1, 2), (3, F(7, 2)), (4, 1)])
def test_correlated_law_is_constantines_formula(beta, dof):
    h, variances, x = F(beta, 2), [1, 2, 2, 5], 3
    a, b, rates = h * dof, 1 + 3 * h, [h * x / variance for variance in variances]
    series = MatrixHypergeometric([a], [a + b], alpha=1 / h)([-rate for rate in rates])
    expected = gamma_ratio(4, h, b, a + b) * math.prod(rates) ** a * float(series)
    assert Wishart(4, dof, beta, variances).largest_eigenvalue().cdf(x) == near(expected, 1e-12)


@pytest.mark.parametrize("x", [2, 40, 900])
def test_correlated_complex_law_is_a_determinant(x):
    variances, dof = [1, 2, 3, 7], 6

    def determinant(limit):
        rows = [[s**k * mpmath.gammainc(k, 0, limit / s) for k in range(dof - 3, dof + 1)] for s in variances]
        return mpmath.det(rows)

    law = Wishart(4, dof, 2, variances).largest_eigenvalue()
    with mpmath.workdps(150):
        whole = determinant(mpmath.inf)
        cdf, pdf = determinant(mpmath.mpf(x)) / whole, mpmath.diff(determinant, x) / whole
        assert (law.cdf(x), law.sf(x), law.pdf(x)) == near((float(cdf), float(1 - cdf), float(pdf)), 1e-15)


def test_correlated_law_depends_on_the_eigenvalues_alone():
    root = math.sqrt(5)
    expected = Wishart(2, 4, 2, [(5 - root) / 2, (5 + root) / 2]).largest_eigenvalue().cdf(20)
    for covariance in [[2, 1], [1, 3]], numpy.array([[2, 1j], [-1j, 3]]):
        assert Wishart(2, 4, 2, covariance).largest_eigenvalue().cdf(20) == near(expected)


def test_small_spike_at_dimension_30_is_near_no_spike():
    spiked = Wishart(30, 40, covariance=[1] * 29 + [1 + F(1, 10**20)]).largest_eigenvalue()
    assert spiked.cdf(130) == near(Wishart(30, 40).largest_eigenvalue().cdf(130), 1e-15)


def test_general_beta_against_quadrature():
    def mass(x):
        # With s = t + u^2 the integrand is smooth.
        def inner(t):
            return mpmath.quad(lambda u: u**6 * mpmath.sqrt(t + u * u) * mpmath.exp(-u * u), [0, 2, 8])

        return mpmath.quad(lambda t: mpmath.sqrt(t) * mpmath.exp(-2 * t) * inner(t), [x, 4, 30])

    law = LaguerreEnsemble(2, F(1, 2), F(5, 2)).smallest_eigenvalue()
    assert law.sf(1) == near(float(mass(1) / mass(0)), 1e-11)


LAWS = [
    getattr(ensemble, side)()
    for ensemble in (
        HermiteEnsemble(5, 1),
        HermiteEnsemble(3, 4),
        Wishart(4, 7, 2),
        LaguerreEnsemble(3, F(-1, 2), 4),
        LaguerreEnsemble(3, F(1, 2), 3),
        Manova(3, 4, 30),
        JacobiEnsemble(3, F(-1, 3), 2, beta=F(5, 2)),
    )
    for side in ("largest_eigenvalue", "smallest_eigenvalue")
] + [Wishart(3, 2, covariance=[1, 2, 4]).largest_eigenvalue()]


@pytest.mark.parametrize("law", LAWS, ids=str)
def test_functions_of_a_law_agree(law):
    lower, upper = law.ppf(0.3), law.isf(0.3)
    nodes, weights = numpy.polynomial.legendre.leggauss(40)
    mass = (upper - lower) / 2 * weights @ law.pdf((upper + lower) / 2 + (upper - lower) / 2 * nodes)
    assert mass == near(0.4, 1e-11)
    assert (law.cdf(lower), law.sf(lower), law.logcdf(lower)) == near((0.3, 0.7, math.log(0.3)), 1e-12)
    assert law.cdf(law.ppf(1e-30)) == near(1e-30, 1e-10)


@pytest.mark.parametrize("law", LAWS, ids=str)
def test_probabilities_stay_in_range_far_out(law):
    points = [
        -math.inf,
        -1e300,
        -1e5,
        -30,
        0,
        5e-324,
        1e-100,
        1e-5,
        0.5,
        1 - 1e-16,
        1,
        90,
        1e5,
        1e300,
        math.inf,
    ]
    cdf, sf = law.cdf(points), law.sf(points)
    assert cdf[0] == sf[-1] == 0 and (numpy.diff(cdf) >= 0).all() and (numpy.diff(sf) <= 0).all()
    assert cdf + sf == near(numpy.ones(len(points)), 3e-16)
    assert (law.pdf(points) >= 0).all()


@pytest.mark.parametrize("law", LAWS, ids=str)
def test_cheap_bounds_hold_the_values(law):
    standard = law._standard
    points = [fmpq(k, 100) for k in (-600, -50, 1, 20, 60, 99, 300, 2000, 9000)]
    lower, upper = standard.support
    with working_precision(1500):
        for x in points:
            if (lower is None or x > lower) and (upper is None or x < upper):
                for kind in "pdf", "cdf", "sf":
                    assert standard.bound(x, kind).overlaps(enclose(standard, Query(x, kind, effort=8)).value)


def test_one_dimension_is_the_classical_law():
    x = numpy.array([1e-3, 0.4, 0.97])
    for ensemble, expected in [
        (HermiteEnsemble(1, 3), stats.norm()),
        (Wishart(1, 5), stats.chi2(5)),
        (LaguerreEnsemble(1, F(-1, 2), 7), stats.gamma(0.5)),
        (JacobiEnsemble(1, F(1, 3), F(2, 3), beta=5), stats.beta(4 / 3, 5 / 3)),
    ]:
        for law in ensemble.largest_eigenvalue(), ensemble.smallest_eigenvalue(), ensemble.level_density():
            for method in "pdf", "cdf", "sf", "logpdf", "logcdf", "ppf", "isf":
                assert getattr(law, method)(x) == near(getattr(expected, method)(x), 1e-11)
            # Older SciPy takes the logarithm of a rounded sf, which loses digits near 1.
            assert law.logsf(x) == near(numpy.log1p(-expected.cdf(x)), 1e-11)
        assert law.stats("mvsk") == pytest.approx(expected.stats("mvsk"), abs=1e-11)


def test_very_many_degrees_of_freedom():
    law = Wishart(1, 200_000).largest_eigenvalue()
    with mpmath.workdps(30):
        expected = mpmath.gammainc(100_000, 100_500, regularized=True)
    assert law.sf(201_000) == near(float(expected), 1e-15)


def test_two_extremes_of_two_eigenvalues_add_to_the_trace():
    for ensemble in (
        HermiteEnsemble(2, 4),
        LaguerreEnsemble(2, F(1, 3), 3),
        JacobiEnsemble(2, F(-1, 2), 4, beta=5),
    ):
        laws = ensemble.largest_eigenvalue(), ensemble.smallest_eigenvalue()
        assert sum(law.moment(2) for law in laws) == near(float(ensemble.trace_moment(2)), 1e-12)


def test_density_at_the_ends():
    assert LaguerreEnsemble(4, 0, 3).smallest_eigenvalue().pdf(0) == 4
    assert LaguerreEnsemble(4, F(-1, 2)).smallest_eigenvalue().pdf(0) == math.inf
    assert JacobiEnsemble(3, 0, 0, beta=2).largest_eigenvalue().pdf([0, 1]).tolist() == [0, 9]


def test_out_of_reach_is_an_error():
    with pytest.raises(PrecisionError, match="would take"):
        Wishart(3, 5).largest_eigenvalue().logsf(10**7)
    with pytest.raises(PrecisionError, match="distinct eigenvalues"):
        Wishart(40, 50, beta=4, covariance=range(1, 41)).largest_eigenvalue().cdf(3000)
    with pytest.raises(PrecisionError, match="finite mean"):
        Wishart(1, 2).largest_eigenvalue().expect(lambda x: 1 / x)


def test_means_that_come_from_far_in_the_tail():
    law = Wishart(1, 2).largest_eigenvalue()
    assert law.moment(60) == near(2**60 * math.factorial(60))
    assert law.expect(lambda x: math.exp(0.45 * x)) == near(10, 1e-12)
    assert law.expect(math.log) == near(math.log(2) - numpy.euler_gamma, 1e-12)


def test_quantile_too_close_to_an_end_for_a_double():
    ensemble = JacobiEnsemble(2, F(-999, 1000), F(-999, 1000), beta=4)
    assert (ensemble.smallest_eigenvalue().ppf(0.01), ensemble.largest_eigenvalue().isf(0.01)) == (0, 1)


def test_mean_with_an_exponent_near_minus_one():
    assert LaguerreEnsemble(1, F(-999, 1000)).smallest_eigenvalue().mean() == near(0.001, 1e-12)
