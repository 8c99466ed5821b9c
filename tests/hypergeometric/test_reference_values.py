"""Values and identities from other libraries, many of them inputs that those libraries get wrong."""

import cmath
import math
from fractions import Fraction

import numpy
import pytest
from scipy.linalg import toeplitz

from sage_mops import MatrixHypergeometric, PoleError, log_multivariate_gamma, multivariate_gamma


def spaced(n):
    """The n eigenvalues that step from just above 1/10 up to 1."""
    return [Fraction(1, 10) + Fraction(9 * k, 10 * n) for k in range(1, n + 1)]


def function(upper, lower, alpha=2):
    return MatrixHypergeometric(*([Fraction(z) for z in part.split()] for part in (upper, lower)), alpha)


@pytest.mark.parametrize(
    ("upper", "lower", "x", "degree", "expected", "tolerance"),
    [
        # The reference page of Koev's mhg 1.5, recomputed at 300 bits.
        ("0.1 0.2", "0.3 0.4", [0.5, 0.6, 0.7], 20, 3.1349120032618961374, 1e-14),
        # The tests of the R package HypergeoMat, recomputed.
        ("1 2", "3", [0.2, 0.5], 10, 1.7941289445614303, 1e-14),
        ("1 2", "3", [0.2j, 0.5], 10, 1.5138104247330437 + 0.20576184012910312j, 1e-14),
        # The branching rule at 300 bits.
        ("1.5", "3.7", spaced(3), 30, 2.4178401951173781413479341192, 1e-14),
        ("1.5", "3.7", spaced(5), 30, 3.76831137482306322469535107695, 1e-14),
        ("1.5", "3.7", spaced(10), 30, 10.9789442893747658952471808938, 1e-14),
        # The output of mhg 1.5 and mhgi.
        ("1.6", "3.7", spaced(10), 30, 12.888035489538169, 1e-12),
        ("1.6", "3.7", spaced(10), 40, 12.888035489538169, 1e-12),
        ("1.6", "3.7", spaced(20), 30, 108.65765784166572, 1e-12),
        ("1.5", "3.7", [0.5] * 10, 60, 7.401993886882034, 1e-13),
    ],
)
def test_partial_sums(upper, lower, x, degree, expected, tolerance):
    F, floats = function(upper, lower), [z * 1.0 for z in x]
    assert cmath.isclose(F(floats, degree=degree), expected, rel_tol=tolerance)
    assert cmath.isclose(F.batch([floats] * 3, degree)[2], expected, rel_tol=tolerance)


@pytest.mark.parametrize(
    ("upper", "lower", "x", "expected", "tolerance"),
    [
        # Gauss's ratio of gamma functions.
        ("1 2", "9", [1, 1, 1], 28 / 11, 1e-13),
        # mhg on the Kummer transform; on the series itself it gives 25.63.
        ("1.5", "3.7", [-10, -20, -30], 3.4305355333136e-5, 1e-11),
        # exp(tr X) and det(I - X)^-2.
        ("", "", [-10, -15], 1.3887943864964020595e-11, 1e-13),
        ("", "", [100, 50], 1.3937095806663796973e65, 1e-13),
        ("2", "", [-1.5, 0.5], 16 / 25, 1e-13),
        # Bingham constants, from the series of det(I - tX)^(-1/2) at 60 digits.
        ("0.5", "1.5", [0, -30, -60], 0.011938707829987257712, 1e-13),
        ("0.5", "2", [0, -300, -600, -900], 0.000044394924590333100887, 1e-13),
    ],
)
def test_whole_functions(upper, lower, x, expected, tolerance):
    F = function(upper, lower)
    for value in (F(x), F.batch([x])[0], F.enclosure(x).mid(), F.log(x).exp()):
        assert math.isclose(value, expected, rel_tol=tolerance)


def test_pole():
    with pytest.raises(PoleError, match=r"1/2 is a pole.*\[1, 1\]"):
        function("1.3", "0.5")([0.2, 0.3])


def test_unitary_integral():
    """The README of IntU.jl; the value is e^3.5 - e^2.5."""
    F, x, y = function("", "", 1), [1, 2], [0.5, 1.5]
    for value in (F(x, y), F(x, y, degree=50)):
        assert math.isclose(value, 20.932957997988840313, rel_tol=1e-13)


@pytest.mark.parametrize("degree", [None, 30])
def test_identities_at_a_toeplitz_matrix(degree):
    """From the tests of HypergeoMat. With a degree, no side can use the identity itself."""
    X, identity, (a, b, c) = toeplitz([3, 2, 1]) / 100, numpy.eye(3), (2.25, 3.5, 5.75)

    def F(upper, lower, matrix):
        return MatrixHypergeometric(upper, lower)(matrix, degree=degree)

    determinant = numpy.linalg.det(identity - X)
    for left, right in [
        (F([], [], 10 * X), math.exp(0.9)),
        (F([a], [], X), determinant**-a),
        (F([a], [b], X), math.exp(0.09) * F([b - a], [b], -X)),
        (F([a, b], [c], X), determinant**-b * F([c - a, b], [c], -X @ numpy.linalg.inv(identity - X))),
    ]:
        assert math.isclose(left, right, rel_tol=1e-13)


def test_multivariate_gamma():
    """From pull request 28 of gonum/mathext, and mpmath."""
    assert abs(log_multivariate_gamma(10, 5) - 58.893841851237397) < 1e-13
    assert cmath.isclose(multivariate_gamma(2 + 1j, 2), 0.6122036054397053 + 0.4519217022778625j, rel_tol=1e-14)
