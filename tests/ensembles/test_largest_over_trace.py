"""The largest eigenvalue over the trace, and the tests of MANOVA under correlations."""

from fractions import Fraction

import numpy
import pytest
from scipy import integrate, stats

from sage_mops import Manova, MatrixHypergeometric, Wishart


@pytest.mark.parametrize("beta", [1, 2, 4])
@pytest.mark.parametrize("dof", [2, 2.5, 10, 3000])
def test_two_variables_give_a_beta_law(dof, beta):
    law, known = Wishart(2, dof, beta).largest_over_trace(), stats.beta((beta + 1) / 2, beta * (dof - 1) / 2)
    for u in Fraction(5001, 10000), Fraction(11, 20), *[Fraction(999, 1000)] * (dof < 20):
        t = float((2 * u - 1) ** 2)
        expected = [known.cdf(t), known.sf(t), known.pdf(t) * float(4 * (2 * u - 1))]
        assert [law.cdf(u), law.sf(u), law.pdf(u)] == pytest.approx(expected, rel=1e-11, abs=0)


@pytest.mark.parametrize(("dof", "beta"), [(3, 1), (8, 1), (5, 2)])
@pytest.mark.parametrize("u", [0.4, 0.5, 0.51, 0.9])
def test_three_variables_agree_with_quadrature_on_the_simplex(dof, beta, u):
    def density(u):
        def joint(y):
            return (u * y * (1 - u - y)) ** (beta * (dof - 2) / 2 - 1) * (
                (u - y) * (2 * u + y - 1) * (2 * y + u - 1)
            ) ** beta

        return integrate.quad(joint, (1 - u) / 2, min(u, 1 - u), epsabs=0, epsrel=1e-10)[0]

    law = Wishart(3, dof, beta).largest_over_trace()
    assert law.pdf(u) / law.pdf(0.7) == pytest.approx(density(u) / density(0.7), rel=1e-8)


@pytest.mark.parametrize(("dim", "dof", "beta"), [(4, 6, 1), (7, 3, 1), (3, 9, 2)])
def test_the_mean_is_that_of_the_largest_eigenvalue_over_that_of_the_trace(dim, dof, beta):
    X = Wishart(dim, dof, beta, 5)
    assert X.largest_over_trace().mean() == pytest.approx(X.largest_eigenvalue().mean() / (5 * dim * dof), rel=1e-10)


@pytest.mark.parametrize(("dim", "dof", "beta"), [(20, 50, 1), (20, 25, 2), (6, 10**6, 1)])
def test_large_sizes_agree_with_simulation(dim, dof, beta):
    law = Wishart(dim, dof, beta).largest_over_trace()
    x = numpy.quantile(law.rvs(20_000, random_state=1), 0.9)
    assert law.sf(x) == pytest.approx(0.1, abs=0.008)


@pytest.mark.parametrize("test", ["wilks", "pillai", "hotelling_lawley"])
@pytest.mark.parametrize("beta", [1, 2])
def test_the_statistics_under_correlations_agree_with_dense_samples(test, beta):
    random = numpy.random.default_rng(4)
    Z = random.normal(size=(40_000, 12, 5)) + (1j * random.normal(size=(40_000, 12, 5)) if beta == 2 else 0)
    x, y = Z[..., :2], Z[..., 2:] + Z[..., :3] * [0.75, 5 / 12, 0]
    roots = numpy.linalg.svd(numpy.linalg.qr(x)[0].conj().swapaxes(1, 2) @ numpy.linalg.qr(y)[0], compute_uv=False) ** 2
    sample = {
        "wilks": (1 - roots).prod(axis=1),
        "pillai": roots.sum(axis=1),
        "hotelling_lawley": (roots / (1 - roots)).sum(axis=1),
    }[test]
    law = getattr(Manova(2, 3, 9, beta, correlations=[Fraction(3, 5), Fraction(5, 13)]), test)()
    assert law.cdf(numpy.quantile(sample, [0.1, 0.5, 0.9])) == pytest.approx([0.1, 0.5, 0.9], abs=0.01)


@pytest.mark.parametrize("x", [0.01, 0.4, 1 - Fraction(1, 10**16)])
def test_wilks_lambda_under_correlations_agrees_with_quadrature(x):
    null, rho = Manova(2, 3, 7), numpy.array([0.5, 0.3])
    law, F = Manova(2, 3, 7, correlations=rho).wilks(), MatrixHypergeometric([5, 5], [1.5])
    if x > 0.9:
        # Next to 1 the roots are tiny, so the density is the null's times the empty weight.
        assert law.pdf(x) / null.wilks().pdf(x) == pytest.approx((1 - rho**2).prod() ** 5, rel=1e-13)
        return
    nodes, weights = numpy.polynomial.legendre.leggauss(30)
    low = 1 - x**0.5
    first = low + (1 - x - low) * (nodes + 1) / 2
    roots = numpy.column_stack([first, 1 - x / (1 - first)])
    values = null.joint_pdf(roots) * F.batch(roots, y=rho**2) * (1 - rho**2).prod() ** 5 / (1 - first)
    assert law.pdf(x) == pytest.approx(values @ weights * (1 - x - low), rel=1e-9)


def test_a_hundred_variables_agree_with_samples():
    law = Wishart(100, 200).largest_over_trace()
    assert law.cdf(numpy.median(law.rvs(4000, random_state=1))) == pytest.approx(0.5, abs=0.03)
