"""Scales and conventions: every sampler, law and moment against matrices built from their definition."""

import numpy
import pytest
from scipy import linalg, stats

from sage_mops import CircularEnsemble, HermiteEnsemble, JacobiEnsemble, LaguerreEnsemble, Manova, Wishart

COUNT = 4000
# The seeds are fixed, so this is the chance that a right sampler would fail a comparison, once.
LEVEL = 1e-4


def gaussian(generator, rows, columns, beta):
    """Return matrices with standard normal components. A quaternion is a 2 by 2 complex block."""
    parts = generator.standard_normal((beta, COUNT, rows, columns))
    if beta == 1:
        return parts[0]
    a, *b = parts[::2] + 1j * parts[1::2]
    return numpy.block([[a, b[0]], [-b[0].conj(), a.conj()]]) if b else a


def adjoint(matrices):
    return matrices.conj().swapaxes(1, 2)


def spectra(matrices, beta):
    return numpy.linalg.eigvalsh(matrices)[:, :: 2 if beta == 4 else 1]


def gram(generator, dim, dof, beta, covariance=None):
    data = gaussian(generator, dof, dim, beta) / numpy.sqrt(beta)
    if covariance is not None:
        data = data @ numpy.kron(numpy.eye(2 if beta == 4 else 1), linalg.cholesky(covariance))
    return adjoint(data) @ data


def roots(generator, dim, hypothesis_dof, error_dof, beta):
    hypothesis, error = gram(generator, dim, hypothesis_dof, beta), gram(generator, dim, error_dof, beta)
    whiten = numpy.linalg.inv(numpy.linalg.cholesky(hypothesis + error))
    return spectra(whiten @ hypothesis @ adjoint(whiten), beta)


def model(name, beta):
    generator, covariance = numpy.random.default_rng(beta), [[2, 1, 0], [1, 3, 1], [0, 1, 1]]
    match name:
        case "hermite":
            entries = gaussian(generator, 3, 3, beta)
            return HermiteEnsemble(3, beta), spectra(entries + adjoint(entries), beta) / 2
        case "laguerre":
            return LaguerreEnsemble(4, beta - 1, beta), beta / 2 * spectra(gram(generator, 4, 5, beta), beta)
        case "jacobi":
            return JacobiEnsemble(3, beta - 1, 2 * beta - 1, beta=beta), roots(generator, 3, 4, 6, beta)
        case "wishart" | "singular wishart":
            dof = 6 if name == "wishart" else 2
            return Wishart(4, dof, beta), spectra(gram(generator, 4, dof, beta), beta)
        case "correlated" | "singular correlated":
            dof = 5 if name == "correlated" else 2
            return Wishart(3, dof, beta, covariance), spectra(gram(generator, 3, dof, beta, covariance), beta)
    hypothesis_dof = 5 if name == "manova" else 2
    return Manova(4, hypothesis_dof, 9, beta), roots(generator, 4, hypothesis_dof, 9, beta)


def assert_follows(values, law):
    levels = [0.02, 0.15, 0.5, 0.85, 0.98]
    counts = numpy.bincount(numpy.searchsorted(law.ppf(levels), values), minlength=6)
    assert stats.chisquare(counts, len(values) * numpy.diff([0, *levels, 1])).pvalue > LEVEL


def assert_has_mean(values, expected):
    assert stats.ttest_1samp(values, float(expected)).pvalue > LEVEL


@pytest.mark.parametrize("beta", [1, 2, 4])
@pytest.mark.parametrize(
    "name",
    ["hermite", "laguerre", "jacobi"]
    + [prefix + name for prefix in ("", "singular ") for name in ("wishart", "correlated", "manova")],
)
def test_against_dense_matrices(name, beta):
    ensemble, dense = model(name, beta)
    sampled = ensemble.sample(COUNT, seed=7)
    assert sampled.shape == dense.shape and (numpy.diff(sampled) >= 0).all()
    for ours, theirs in zip(sampled.T, dense.T):
        if abs(theirs).max() < 1e-10:
            assert not ours.any()
        else:
            assert stats.ks_2samp(ours, theirs).pvalue > LEVEL
    assert_has_mean((dense**2).sum(axis=1), ensemble.trace_moment(2))
    assert_follows(dense[:, -1], ensemble.largest_eigenvalue())
    if "singular" not in name and "correlated" not in name:
        assert_follows(dense[:, 0], ensemble.smallest_eigenvalue())
        picked = dense[numpy.arange(COUNT), numpy.arange(COUNT) % dense.shape[1]]
        assert_follows(picked, ensemble.level_density())


@pytest.mark.parametrize("beta", [1, 2, 4])
def test_circular_against_haar_matrices(beta):
    n, generator = 3, numpy.random.default_rng(beta)
    size = 2 * n if beta == 4 else n
    q, r = numpy.linalg.qr(gaussian(generator, size, size, 2))
    phases = numpy.diagonal(r, axis1=1, axis2=2)
    unitary = q * (phases / abs(phases))[:, None, :]
    if beta != 2:
        form = numpy.kron([[0, 1], [-1, 0]], numpy.eye(n)) if beta == 4 else numpy.eye(n)
        unitary = form @ unitary.swapaxes(1, 2) @ form.T @ unitary
    dense = numpy.sort(numpy.angle(numpy.linalg.eigvals(unitary)))[:, :: size // n]
    ensemble = CircularEnsemble(n, beta)
    sampled = ensemble.sample(COUNT, seed=7)
    for ours, theirs in zip([*sampled.T, *numpy.diff(sampled).T], [*dense.T, *numpy.diff(dense).T]):
        assert stats.ks_2samp(ours, theirs).pvalue > LEVEL
    for k in 1, 2, 4:
        assert_has_mean(abs(numpy.exp(1j * k * dense).sum(axis=1)) ** 2, ensemble.trace_moment(k, -k))


@pytest.mark.parametrize(
    "ensemble",
    [
        HermiteEnsemble(30, 1),
        LaguerreEnsemble(3, -0.5, 2.5),
        LaguerreEnsemble(26, 1, 2),
        JacobiEnsemble(3, 0.5, -0.3, beta=0.7),
        JacobiEnsemble(25, 1, 20, beta=1),
    ],
    ids=str,
)
def test_samplers_at_other_beta_and_size(ensemble):
    for law in ensemble.largest_eigenvalue(), ensemble.smallest_eigenvalue():
        assert_follows(law.rvs(COUNT, random_state=3), law)


def test_correlated_sampler_at_other_beta():
    law = Wishart(3, 2.5, 3, [1, 2, 6]).largest_eigenvalue()
    assert_follows(law.rvs(COUNT, random_state=3), law)


def test_tiny_eigenvalues_keep_their_law():
    # Most of these lie far below the rounding error of the largest eigenvalue.
    for ensemble in LaguerreEnsemble(3, -0.97), JacobiEnsemble(3, -0.97, 1):
        law = ensemble.smallest_eigenvalue()
        assert_follows(law.rvs(COUNT, random_state=3), law)
