"""Cubature, means and projections, against exact moments, determinants and hypergeometric functions."""

import math

import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from sage_mops import (
    MOPS,
    HermiteEnsemble,
    JacobiEnsemble,
    LaguerreEnsemble,
    Manova,
    MatrixHypergeometric,
    PrecisionError,
    TooLargeError,
    Wishart,
)

# isort: split

from sage.rings.rational_field import QQ

BETAS = st.sampled_from([QQ(1) / 5, QQ(4) / 5, 1, 2, 3, 4, QQ(11) / 2, 10])
EXPONENTS = st.sampled_from([QQ(-9) / 10, QQ(-1) / 2, 0, QQ(1) / 3, 2, 50])


@st.composite
def families(draw):
    n, beta = draw(st.integers(1, 4)), draw(BETAS)
    kinds = [(HermiteEnsemble, "hermite"), (LaguerreEnsemble, "laguerre"), (JacobiEnsemble, "jacobi")]
    count = draw(st.integers(0, 2))
    (ensemble, name), exponents = kinds[count], [draw(EXPONENTS) for _ in range(count)]
    return ensemble(n, *exponents, beta=beta), getattr(MOPS(QQ, beta=beta, n=n), name)(*exponents)


@settings(max_examples=80, derandomize=True, deadline=None)
@given(families(), st.integers(0, 5))
def test_the_polynomials_are_orthonormal_under_the_cubature(family, degree):
    nodes, weights = family[0].cubature(2 * degree)
    table = family[1].vandermonde(nodes, degree)
    assert abs(table.T @ (table * weights[:, None]) - numpy.eye(table.shape[1])).max() < 1e-10


def test_orthonormality_holds_far_out_in_the_tail():
    nodes, weights = LaguerreEnsemble(3, 1, beta=1).cubature(28)
    table = MOPS(QQ, alpha=2, n=3).laguerre(1).vandermonde(nodes, 14)
    assert abs(table.T @ (table * weights[:, None]) - numpy.eye(table.shape[1])).max() < 1e-10


@pytest.mark.parametrize(
    "ensemble",
    [
        Wishart(3, 5),
        Wishart(4, 2, beta=4, covariance=QQ(1) / 1000),
        Wishart(2, QQ(7) / 2, beta=3, covariance=7),
        Manova(3, 2, 9),
        Manova(2, 4, 7, beta=2),
        HermiteEnsemble(7, beta=1),
    ],
    ids=str,
)
@pytest.mark.parametrize("powers", [(), (2,), (3, 1), (3, 2, 1)])
def test_a_rule_gives_the_exact_moments(ensemble, powers):
    nodes, weights = ensemble.cubature(sum(powers))
    values = math.prod(((nodes**k).sum(axis=1) for k in powers), start=numpy.ones(len(nodes)))
    assert nodes.shape[1] == ensemble.n()
    assert weights @ values == pytest.approx(float(ensemble.trace_moment(*powers)), rel=1e-12)


def andreief(n, g, weight, low, high):
    def gram(h):
        def moment(k):
            return quad(lambda x: x**k * h(x) * weight(x), low, high, epsabs=0, epsrel=1e-13)[0]

        moments = list(map(moment, range(2 * n)))
        return numpy.linalg.det([moments[i : i + n] for i in range(n)])

    return gram(g) / gram(lambda x: 1)


def test_complex_means_match_the_determinant_of_andreief():
    mean = Wishart(3, 4, beta=2).expect(lambda x: numpy.sqrt(1 + x).prod(axis=1))
    assert mean == pytest.approx(andreief(3, lambda x: (1 + x) ** 0.5, lambda x: x * math.exp(-x), 0, 90), rel=1e-10)
    mean = JacobiEnsemble(3, 1, 0, beta=2).expect(lambda x: 1 / (1 + 9 * x * x).prod(axis=1))
    assert mean == pytest.approx(andreief(3, lambda x: 1 / (1 + 9 * x * x), lambda x: x, 0, 1), rel=1e-10)


@pytest.mark.parametrize(("n", "beta"), [(1, 1), (4, 1), (3, QQ(4) / 5), (3, 7), (6, 1), (6, 4)])
def test_the_error_covers_a_hypergeometric_function(n, beta):
    a = 2 + QQ(beta) * (n - 1) / 2
    expected = MatrixHypergeometric([a], [2 * a + 1], beta=beta)([3.0] * n)
    found = JacobiEnsemble(n, 1, 2, beta=beta).expect(lambda x: numpy.exp(3 * x.sum(axis=1)), explain=True)
    assert abs(found.value - expected) <= found.error <= 1e-10 * expected and not found.proved


@pytest.mark.parametrize("s", [0.2, -1, 0.25j])
@pytest.mark.parametrize("rtol", [1e-4, 1e-10])
def test_the_trace_of_a_wishart_matrix_is_a_chi_square(s, rtol):
    mean = Wishart(3, 5).expect(lambda x: numpy.exp(s * x.sum(axis=1)), rtol)
    assert mean == pytest.approx((1 - 2 * s) ** -7.5, rel=rtol)


def test_a_mean_of_zero_and_a_polynomial_of_the_package():
    assert abs(HermiteEnsemble(3, beta=1).expect(lambda x: numpy.sin(x).sum(axis=1))) < 1e-13
    element = MOPS(QQ, alpha=2, n=3).C()[2, 1]
    assert Wishart(3, 2).expect(element) == pytest.approx(float(Wishart(3, 2).expectation(element)), rel=1e-12)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(families())
def test_a_projection_recovers_the_exact_expansion(family):
    basis = family[1]
    expansion = basis(basis.realization_of().p()[3, 1])
    found = basis.project(lambda x: (x**3).sum(axis=1) * x.sum(axis=1), 3)
    size = math.sqrt(basis.expectation()(expansion * expansion))
    assert {sum(shape) for shape in found} == {0, 1, 2, 3}
    for shape, coefficient in found.items():
        assert abs(coefficient - float(expansion[shape])) * math.sqrt(basis.squared_norm(shape)) < 1e-10 * size


def test_a_projection_matches_the_generating_function():
    found = MOPS(QQ, alpha=2, n=3).hermite().project(lambda x: numpy.exp(x.sum(axis=1) / 2), 6)
    expected = {shape: math.exp(3 / 8) / 2 ** sum(shape) / math.factorial(sum(shape)) for shape in found}
    assert found == pytest.approx({shape: float(c) for shape, c in expected.items()}, abs=1e-11)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: HermiteEnsemble(3).expect(lambda x: x[:, 0]), ValueError, "symmetric"),
        (lambda: HermiteEnsemble(3).expect(lambda x: (x * numpy.roll(x, 1, 1) ** 2).sum(1)), ValueError, "symmetric"),
        (lambda: HermiteEnsemble(3).expect(lambda x: numpy.log(x).sum(axis=1)), ValueError, "finite"),
        (lambda: HermiteEnsemble(3).expect(lambda x: x.sum()), ValueError, "axis=1"),
        (lambda: HermiteEnsemble(3).expect(3), TypeError, "function"),
        (lambda: HermiteEnsemble(3).expect(lambda x: x.sum(axis=1), rtol=0), ValueError, "rtol"),
        (lambda: HermiteEnsemble(1).expect(lambda x: abs(x).sum(axis=1)), PrecisionError, "too rough"),
        (lambda: Wishart(2, 3).expect(lambda x: numpy.exp(x).sum(1)), (PrecisionError, ValueError), "finite|grows"),
        (lambda: Wishart(30, 40).cubature(20), TooLargeError, "subsets of 30"),
        (lambda: Wishart(30, 40).expect(lambda x: x.sum(axis=1)), TooLargeError, "subsets of 30"),
        (lambda: LaguerreEnsemble(3, 1, beta=31).cubature(28), PrecisionError, "rounding"),
        (lambda: Wishart(2, 3).cubature(-1), ValueError, "degree"),
        (lambda: Wishart(2, QQ["d"].gen()).cubature(2), ValueError, "depends on d"),
        (lambda: Wishart(2, 3, covariance=[1, 2]).cubature(2), NotImplementedError, "covariance"),
    ],
)
def test_bad_input_is_named(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_a_jump_beyond_the_first_nodes_is_not_missed():
    below = JacobiEnsemble(3, 0, 0, beta=2).expect(lambda x: 1.0 * (x.max(axis=1) < 0.99), rtol=0.03)
    above = Wishart(2, 2, beta=2).expect(lambda x: 1.0 * (x.min(axis=1) > 0.03), rtol=0.03)
    assert (below, above) == pytest.approx((0.99**9, math.exp(-0.06)), rel=0.03)
    with pytest.raises(PrecisionError, match="rough"):
        MOPS(QQ, alpha=1, n=2).jacobi(0, 0).project(lambda x: 1.0 * (x.max(axis=1) < 0.995), 1)


@pytest.mark.parametrize("dof", [10**4, 10**6, 10**8])
def test_a_narrow_ensemble_is_not_taken_for_a_rough_function(dof):
    assert Wishart(3, dof).expect(lambda x: (x.sum(axis=1) - 3 * dof) ** 2) == pytest.approx(6 * dof, rel=1e-9)
