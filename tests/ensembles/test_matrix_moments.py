"""Means of a power of a Wishart matrix times traces."""

import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_mops import Wishart
from sage_mops._interop import imaginary_unit

S = matrix(QQ, [[2, 1, 0], [1, 3, 1], [0, 1, 1]])


def test_closed_forms():
    nu = QQ["nu"].gen()
    ensemble, T = Wishart(3, nu, covariance=S), S.inverse()
    assert ensemble.matrix_moment(1, 1) == nu**2 * S.trace() * S + 2 * nu * S**2
    assert ensemble.matrix_moment(-1, -1) == (2 * T**2 + (nu - 5) * T.trace() * T) / ((nu - 3) * (nu - 4) * (nu - 6))
    assert ensemble.matrix_moment(2, 0) == 3 * ensemble.matrix_moment(power=2)
    assert ensemble.matrix_moment(0, 2, 1) == ensemble.trace_moment(2, 1)


@settings(max_examples=30)
@given(
    st.lists(st.integers(1, 3), min_size=2, max_size=3),
    st.sampled_from([1, -1]),
    st.sampled_from([1, 2, 4, QQ((3, 2))]),
    st.sampled_from([S, 5]),
)
def test_the_trace_is_a_moment_of_traces(sizes, sign, beta, covariance):
    ensemble, powers = Wishart(3, 25, beta, covariance), [sign * size for size in sizes]
    assert ensemble.matrix_moment(*powers).trace() == ensemble.trace_moment(*powers)


def as_array(exact):
    return numpy.array([[complex(entry) for entry in row] for row in exact])


@pytest.mark.parametrize("powers", [(2, 1), (1, 2, 1), (-1, -2)])
def test_against_complex_matrices(powers):
    i = imaginary_unit()
    covariance = matrix([[2, 1 + i], [1 - i, 3]])
    parts = numpy.random.default_rng(1).standard_normal((2, 40000, 12, 2)) / 2**0.5
    data = (parts[0] + 1j * parts[1]) @ numpy.linalg.cholesky(as_array(covariance)).conj().T
    W = data.conj().swapaxes(1, 2) @ data
    terms = numpy.linalg.matrix_power(W, powers[0])
    for k in powers[1:]:
        terms = terms * numpy.linalg.matrix_power(W, k).trace(axis1=1, axis2=2)[:, None, None]
    exact = as_array(Wishart(2, 12, 2, covariance).matrix_moment(*powers))
    assert (abs(terms.mean(axis=0) - exact) < 4 * terms.std(axis=0) / len(terms) ** 0.5).all()


def test_refusals():
    with pytest.raises(ValueError, match="moments only of order under 2"):
        Wishart(2, 5).matrix_moment(-1, -1)
