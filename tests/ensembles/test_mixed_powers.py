"""Moments with powers of both signs, against direct integration, closed forms and simulation."""

from math import prod

import numpy
import pytest
from oracles import beta_moments, gamma_moments, integrate
from sage.matrix.constructor import matrix
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_mops import MOPS, HermiteEnsemble, JacobiEnsemble, LaguerreEnsemble, Manova, Wishart
from sage_mops.ensembles.models._matrix_moments import MatrixMoments

alpha, n, gamma, g1, g2 = MOPS().base_ring().gens()
POWERS = [(1, -1), (2, -1), (1, -3), (3, -2), (2, 1, -1, -2), (1, 1, 1, 1, -1), (4, 0, -1, -1, -1)]


def integrated(size, beta, moments, g, powers):
    """Times a power of the determinant, which the weight gives back, the traces are polynomials."""
    x = PolynomialRing(QQ, size, "x").gens()
    order, determinant = -sum(k for k in powers if k < 0), prod(x)
    traces = prod(sum(y**k if k >= 0 else (determinant // y) ** -k for y in x) for k in powers)
    return integrate(traces, beta, moments(g - order)) / integrate(determinant**order, beta, moments(g - order))


@pytest.mark.parametrize("powers", POWERS, ids=str)
@pytest.mark.parametrize(("size", "beta"), [(1, 2), (2, 6), (3, 2), (3, 4)])
def test_against_direct_integration(size, beta, powers):
    g, h = QQ((7, 3)), QQ((-1, 2))
    laguerre = integrated(size, beta, gamma_moments, g, powers)
    jacobi = integrated(size, beta, lambda first: beta_moments(first, h), g, powers)
    assert LaguerreEnsemble(size, g, beta).trace_moment(*powers) == laguerre
    assert JacobiEnsemble(size, g, h, beta=beta).trace_moment(*powers) == jacobi
    dof, error_dof = (2 * (exponent + 1) / beta + size - 1 for exponent in (g, h))
    assert Wishart(size, dof, beta, 5).trace_moment(*powers) == QQ((10, beta)) ** sum(powers) * laguerre
    assert Manova(size, dof, error_dof, beta).trace_moment(*powers) == jacobi


@pytest.mark.parametrize("powers", POWERS[:5], ids=str)
def test_symbolic_parameters(powers):
    values = {alpha: QQ((1, 2)), n: 3, gamma: 5, g1: 5, g2: 2}
    laguerre, jacobi = LaguerreEnsemble(n, gamma, alpha=alpha), JacobiEnsemble(n, g1, g2, alpha=alpha)
    assert laguerre.trace_moment(*powers).subs(values) == integrated(3, 4, gamma_moments, 5, powers)
    assert jacobi.trace_moment(*powers).subs(values) == integrated(3, 4, lambda g: beta_moments(g, 2), 5, powers)


def test_the_trace_is_independent_of_the_direction():
    ensemble = LaguerreEnsemble(n, gamma, alpha=alpha)
    shape = ensemble.trace_moment(1)
    assert ensemble.trace_moment(1, 1, -3) == (shape - 3) * (shape - 2) * ensemble.trace_moment(-3)
    assert ensemble.trace_cumulant(1, -1) == -n / gamma
    assert LaguerreEnsemble(3, 4, beta=2).trace_moment(1, -1) == 15


def test_closed_forms_with_a_covariance():
    nu, a, b, c = QQ["nu, a, b, c"].fraction_field().gens()
    S = matrix([[a, b], [b, c]])
    ensemble, T = Wishart(2, nu, covariance=S), S.inverse()
    # From E[W_ij (W^-1)_kl] = (nu S_ij T_kl - delta_ik delta_jl - delta_il delta_jk)/(nu - dim - 1).
    assert ensemble.trace_moment(1, -1) == (nu * S.trace() * T.trace() - 4) / (nu - 3)
    assert ensemble.matrix_moment(1, -1) == (nu * T.trace() * S - 2) / (nu - 3)
    assert ensemble.matrix_moment(-1, 1) == (nu * S.trace() * T - 2) / (nu - 3)


@pytest.mark.parametrize("powers", [(3, -2), (2, 1, -1, -2), (1, 1, 1, 1, -1)], ids=str)
def test_the_matrix_recurrence_agrees_with_the_eigenvalues(powers):
    moments = MatrixMoments(gamma, alpha, dict.fromkeys(range(-4, 5), n))
    assert moments.of_traces(powers) == Wishart(n, gamma, alpha=alpha).trace_moment(*powers)


@pytest.mark.parametrize("beta", [1, 2])
def test_a_covariance_against_dense_matrices(beta):
    generator, dof, count = numpy.random.default_rng(beta), 24, 100_000
    covariance = numpy.array([[2, 1], [1, 3]]) if beta == 1 else numpy.array([[2, 1j], [-1j, 3]])
    normal = sum(unit * generator.standard_normal((count, dof, 2)) for unit in (1, 1j)[:beta]) / beta**0.5
    rows = normal @ numpy.linalg.cholesky(covariance).conj().T
    W = rows.conj().transpose(0, 2, 1) @ rows
    ensemble = Wishart(2, dof, beta, covariance.tolist())
    for power, *others in (2, -1, -1), (-2, 1, 1), (-1, 2, 1, -2):
        traces = prod(numpy.linalg.matrix_power(W, k).trace(axis1=1, axis2=2) for k in others)
        draws = numpy.linalg.matrix_power(W, power) * traces[:, None, None]
        exact = ensemble.matrix_moment(power, *others)
        errors = numpy.array([[complex(z) for z in row] for row in exact]) - draws.mean(axis=0)
        assert (abs(errors) < 4 * draws.std(axis=0) / count**0.5).all()
        assert exact.trace() == ensemble.trace_moment(power, *others)


def test_odd_beta_against_samples():
    for ensemble in LaguerreEnsemble(4, 9, beta=0.7), JacobiEnsemble(4, 9, 0.5, beta=1), Manova(3, 25, 6):
        x = ensemble.sample(100_000, seed=1)
        draws = prod((x**k).sum(axis=1) for k in (3, 1, -2, -1))
        assert abs(draws.mean() - float(ensemble.trace_moment(3, 1, -2, -1))) < 4 * draws.std() / len(x) ** 0.5


def test_divergence():
    for failing in (
        lambda: LaguerreEnsemble(2, 1).trace_moment(9, -2),
        lambda: LaguerreEnsemble(n, 1).trace_moment(1, -1, -1),
        lambda: LaguerreEnsemble(1, 1).trace_moment(1, -3),
        lambda: JacobiEnsemble(2, 0, 5).trace_cumulant(1, -1),
        lambda: Manova(3, 4, 9).trace_moment(1, -1),
        lambda: Wishart(3, 4, covariance=[1, 2, 3]).trace_moment(1, -1),
        lambda: Wishart(3, 6, covariance=[1, 2, 3]).matrix_moment(3, -2),
    ):
        with pytest.raises(ValueError, match="moments only of order under"):
            failing()
    with pytest.raises(ValueError, match="rank 2"):
        Wishart(3, 2).trace_moment(1, -1)
    with pytest.raises(ValueError, match="no moments"):
        HermiteEnsemble(2).trace_moment(2, -2)
    with pytest.raises(NotImplementedError, match="not covered with noncentrality"):
        Wishart(2, 9, noncentrality=[1]).trace_moment(1, -1)


def test_the_powers_of_one_eigenvalue_cancel():
    assert LaguerreEnsemble(1, 0).trace_moment(5, -3) == 2
    assert HermiteEnsemble(1).trace_moment(5, -1) == 3
    assert Wishart(1, 1, covariance=[[7]]).matrix_moment(-2, 3) == matrix([[7]])
