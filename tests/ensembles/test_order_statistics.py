"""The k-th eigenvalue, intervals and the condition number, against quadrature, dense matrices and other laws."""

import math
import pickle
from itertools import combinations

import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.rational_field import QQ
from scipy.special import betainc
from scipy.stats import beta as beta_law
from scipy.stats import kstest

from sage_mops import HermiteEnsemble, JacobiEnsemble, LaguerreEnsemble, Manova, PrecisionError, Wishart

BETAS = [1, 2, 4]


def close(expected, rel=1e-13):
    return pytest.approx(expected, rel=rel, abs=0)


def ordered_integral(ensemble, weight, beta, *groups):
    """Integrate the joint density with ``count`` eigenvalues in each (low, high, count), by nested Gauss rules."""
    nodes, weights = numpy.polynomial.legendre.leggauss(40)
    points, total = [], numpy.ones(())
    for low, high, count in groups:
        for _ in range(count):
            low = numpy.asarray(low)[..., None]
            total = total[..., None] * weights * (high - low) / 2
            low = low + (high - low) * (nodes + 1) / 2
            points = [*(x[..., None] for x in points), low]
    density = math.prod(map(weight, points)) * math.prod((y - x) ** beta for x, y in combinations(points, 2))
    return (total * density).sum() * math.factorial(len(points)) / float(ensemble.normalizing_constant())


@pytest.mark.parametrize("beta", BETAS)
@pytest.mark.parametrize("n", [2, 3])
def test_intervals_against_quadrature(n, beta):
    for ensemble, weight, low, high in [
        (HermiteEnsemble(n, beta), lambda x: numpy.exp(-x * x / 2), -1, 2),
        (HermiteEnsemble(n, beta), lambda x: numpy.exp(-x * x / 2), 11, 12),
        (LaguerreEnsemble(n, -0.5, beta), lambda x: x**-0.5 * numpy.exp(-x), 1, 6),
        (JacobiEnsemble(n, 1.5, -0.5, beta=beta), lambda x: x**1.5 * (1 - x) ** -0.5, 0.25, 0.75),
    ]:
        expected = ordered_integral(ensemble, weight, beta, (low, high, n))
        assert ensemble.probability_within(low, high) == close(expected, 1e-12)


@pytest.mark.parametrize("beta", BETAS)
@pytest.mark.parametrize("x", [2.0**-30, 0.375, 0.96875])
def test_the_middle_of_three_against_quadrature(x, beta):
    ensemble = JacobiEnsemble(3, 2, 1, beta=beta)
    counts = [
        ordered_integral(ensemble, lambda t: t * t * (1 - t), beta, (0, x, 3 - above), (x, 1, above))
        for above in range(4)
    ]
    law = ensemble.eigenvalue(2)
    assert [law.cdf(x), law.sf(x)] == close([sum(counts[:2]), sum(counts[2:])], 1e-12)


@settings(max_examples=25)
@given(st.integers(3, 7), st.sampled_from(BETAS), st.integers(0, 2), st.integers(1, 99), st.integers(-1, 6))
def test_the_ranks_add_up_to_the_level_density(n, beta, family, percent, twice_exponent):
    g = QQ((twice_exponent, 2))
    ensemble, x = [
        (HermiteEnsemble(n, beta), percent / 8 - 6),
        (LaguerreEnsemble(n, g, beta), percent / 4),
        (JacobiEnsemble(n, g, 1 - g / 4, beta=beta), percent / 100),
    ][family]
    for name in "pdf", "cdf", "sf":
        total = sum(getattr(ensemble.eigenvalue(k), name)(x) for k in range(1, n + 1))
        assert total == close(n * getattr(ensemble.level_density(), name)(x))


def test_far_tails_mirror_each_other():
    ensemble = HermiteEnsemble(6, beta=1)
    assert ensemble.eigenvalue(2).logsf(40) == close(ensemble.eigenvalue(5).logcdf(-40))
    assert ensemble.eigenvalue(3).pdf(15) == close(ensemble.eigenvalue(4).pdf(-15))
    assert 0 < ensemble.eigenvalue(3).pdf(15) < 1e-100


def test_the_means_add_up_to_the_trace():
    assert sum(Wishart(3, 5, covariance=2).eigenvalue(k).mean() for k in (1, 2, 3)) == close(30, 1e-11)


def test_the_density_at_an_end():
    """Two eigenvalues crowd together, so it vanishes as a square root although the weight has a pole."""
    law = LaguerreEnsemble(3, -0.75).eigenvalue(2)
    assert law.pdf(0) == 0 and law.pdf(4e-100) == close(2 * law.pdf(1e-100))


@pytest.mark.parametrize("beta", [1, 2])
@pytest.mark.parametrize("dof", [4, 9])
def test_against_dense_matrices(dof, beta):
    random, shape = numpy.random.default_rng(dof), (20000, dof, 6)
    data = random.normal(size=shape) if beta == 1 else random.normal(size=(*shape, 2)) @ [1, 1j] / math.sqrt(2)
    spectra, ensemble = numpy.linalg.eigvalsh(data.conj().transpose(0, 2, 1) @ data), Wishart(6, dof, beta)
    for k in 2, 4:
        assert kstest(spectra[:, -k], ensemble.eigenvalue(k).cdf).pvalue > 1e-3
    assert kstest(ensemble.eigenvalue(3).rvs(5000, 1), spectra[:, -3]).pvalue > 1e-3
    for low in -1, 0.5:
        share = ((spectra[:, 0] > low) & (spectra[:, -1] < 22)).mean()
        assert ensemble.probability_within(low, 22) == pytest.approx(share, abs=0.012)
    if dof > 6:
        law = ensemble.condition_number()
        assert law.cdf(30) == pytest.approx((spectra[:, -1] < 30 * spectra[:, 0]).mean(), abs=0.012)
        assert kstest(law.rvs(5000, 1), spectra[:, -1] / spectra[:, 0]).pvalue > 1e-3


@pytest.mark.parametrize("beta", BETAS)
@pytest.mark.parametrize(("gamma", "c"), [(-0.5, 1 + 2**-20), (-0.5, 30), (2, 3), (2, 1e9), (40, 1.5), (40, 20)])
def test_the_condition_number_at_size_two(gamma, c, beta):
    """The square of (c - 1)/(c + 1) has a beta law."""
    law, a, b = LaguerreEnsemble(2, gamma, beta).condition_number(), (beta + 1) / 2, gamma + 1
    square, rest = ((c - 1) / (c + 1)) ** 2, 4 * c / (c + 1) ** 2
    if square < 0.5:
        cdf, sf, density = betainc(a, b, square), beta_law.sf(square, a, b), beta_law.pdf(square, a, b)
    else:
        cdf, sf, density = beta_law.sf(rest, b, a), betainc(b, a, rest), beta_law.pdf(rest, b, a)
    assert [law.cdf(c), law.sf(c), law.pdf(c)] == close([cdf, sf, density * 4 * (c - 1) / (c + 1) ** 3])
    assert law.logcdf(c) == close(math.log(cdf) if cdf < 0.5 else math.log1p(-sf))


@pytest.mark.parametrize("beta", BETAS)
def test_the_jacobi_condition_number_against_quadrature(beta):
    ensemble, (nodes, weights) = JacobiEnsemble(3, 1, 2, beta=beta), numpy.polynomial.legendre.leggauss(20)

    def cdf(c):
        u, s, t = numpy.meshgrid(*[(nodes + 1) / 2] * 3)
        first = u * (1 / c + (1 - 1 / c) * s)
        second = first + (u - first) * t
        density = ensemble.joint_pdf(numpy.stack([first, second, u], -1)) * u * (1 - 1 / c) * (u - first)
        return 6 * numpy.einsum("ijk,i,j,k", density, *[weights / 2] * 3)

    law = ensemble.condition_number()
    assert [law.cdf(2), law.sf(9)] == close([cdf(2), 1 - cdf(9)], 1e-12)
    assert law.pdf(4) == close((cdf(4.0001) - cdf(3.9999)) / 0.0002, 1e-7)


def test_the_mean_condition_number():
    """At this size and weight P(ratio > c) = (4c/(c + 1)^2)^3."""
    assert LaguerreEnsemble(2, 2).condition_number().mean() == close(18 / 5, 1e-11)


def test_the_ends_at_any_beta():
    ensemble = LaguerreEnsemble(3, 2, beta=2.5)
    assert ensemble.eigenvalue(1) == ensemble.largest_eigenvalue()
    assert ensemble.eigenvalue(3) == ensemble.smallest_eigenvalue()
    assert ensemble.probability_within(0, 9) == ensemble.largest_eigenvalue().cdf(9)
    assert ensemble.probability_within(2, math.inf) == ensemble.smallest_eigenvalue().sf(2)
    jacobi = JacobiEnsemble(3, 2, 1, beta=3)
    assert jacobi.probability_within(0.125, 1) == jacobi.smallest_eigenvalue().sf(0.125)
    assert Wishart(5, 3, 2.5).eigenvalue(3).sf(1) == close(Wishart(3, 5, 2.5).smallest_eigenvalue().sf(1))
    assert LaguerreEnsemble(1, 0, beta=3).probability_within(1, 2) == close(math.exp(-1) - math.exp(-2))


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [(-1, 2, 1), (-math.inf, math.inf, 1), (0.5, 0.5, 0), (1, 2, 0), (-2, -1, 0), (0, 0, 0), (math.inf, math.inf, 0)],
)
def test_certain_and_impossible_intervals(low, high, expected):
    for ensemble in Manova(3, 4, 5), Manova(3, 2, 5):
        assert ensemble.probability_within(low, high) == expected


def test_saving():
    laws = [Wishart(4, 6).eigenvalue(2), Wishart(4, 6).eigenvalue(3), Manova(3, 4, 5).condition_number()]
    assert pickle.loads(pickle.dumps(laws)) == laws and len(set(laws)) == 3


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Wishart(3, 5).eigenvalue(0), ValueError, "k must be a positive integer"),
        (lambda: Wishart(3, 5).eigenvalue(4), ValueError, "at most the number of eigenvalues, 3"),
        (lambda: Wishart(5, 2).eigenvalue(5), ValueError, "always 0"),
        (lambda: Wishart(3, QQ["t"].gen()).eigenvalue(2), ValueError, "depends on t"),
        (lambda: Wishart(3, 5, 3).condition_number().cdf(2), NotImplementedError, "beta = 1, 2 and 4, not 3"),
        (lambda: Wishart(3, 5, 3).probability_within(1, 2), NotImplementedError, "beta = 1, 2 and 4, not 3"),
        (lambda: Wishart(3, 5, 4, [1, 2, 3]).eigenvalue(2).cdf(2), NotImplementedError, "covered"),
        (lambda: Wishart(3, 5, 4, [1, 2, 3]).probability_within(1, 2), NotImplementedError, "covered"),
        (lambda: Wishart(3, 5, 4, [1, 2, 3]).condition_number().cdf(2), NotImplementedError, "covered"),
        (lambda: Wishart(3, 5).probability_within(2, 1), ValueError, "low must not be over high"),
        (lambda: Wishart(3, 5).probability_within(math.nan, 1), ValueError, "NaN"),
        (lambda: Wishart(5, 3).condition_number(), ValueError, "rank 3"),
        (lambda: Wishart(1, 3).condition_number(), ValueError, "always 1"),
        (lambda: HermiteEnsemble(3).condition_number(), ValueError, "positive eigenvalues"),
        (lambda: Wishart(3, 6).condition_number().var(), ValueError, "only of order under 2"),
        (lambda: Wishart(300, 600).eigenvalue(2).cdf(1600), PrecisionError, "would take about"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
