"""Published values of Jack polynomials and of Gaussian moments."""

import pytest
from oracles import coefficients
from sage.rings.rational_field import QQ

from sage_mops import MOPS

# Sources: Jiu and Koutschan's zonal.tex, quoting Muirhead p. 238 (alpha = 2); the jackR tests
# (alpha = 1/2); SymPy's issue 23405 (alpha = 3/2); the README of Haskell's jackpolynomials (J[3, 1]).
JACK = [
    ("2", "C", [4], {(4,): "1", (3, 1): "4/7", (2, 2): "18/35", (2, 1, 1): "12/35", (1, 1, 1, 1): "8/35"}),
    ("2", "C", [3, 1], {(4,): "0", (3, 1): "24/7", (2, 2): "16/7", (2, 1, 1): "88/21", (1, 1, 1, 1): "32/7"}),
    ("2", "C", [2, 2], {(4,): "0", (3, 1): "0", (2, 2): "16/5", (2, 1, 1): "32/15", (1, 1, 1, 1): "16/5"}),
    ("2", "C", [2, 1, 1], {(4,): "0", (3, 1): "0", (2, 2): "0", (2, 1, 1): "16/3", (1, 1, 1, 1): "64/5"}),
    ("2", "C", [1, 1, 1, 1], {(4,): "0", (3, 1): "0", (2, 2): "0", (2, 1, 1): "0", (1, 1, 1, 1): "16/5"}),
    ("2", "C", [2, 1], {(2, 1): "12/5", (1, 1, 1): "18/5"}),
    ("2", "C", [8, 2, 2], {(7, 4, 1): "0"}),
    ("1/2", "C", [4], {(4,): "1", (3, 1): "8/5", (2, 2): "9/5", (2, 1, 1): "12/5", (1, 1, 1, 1): "16/5"}),
    ("3/2", "J", [2, 1], {(2, 1): "7/2", (1, 1, 1): "6"}),
    ("2", "J", [3, 1], {(3, 1): "18", (2, 2): "12"}),
]

# Coefficients by power of n. GUE: OEIS A035309. GOE, times 2^(k/2): P.-J. De Smet's calculations, which
# agree with Ledoux (2009).
TRACES = [
    (2, 2, {2: 1}),
    (2, 4, {3: 2, 1: 1}),
    (2, 6, {4: 5, 2: 10}),
    (2, 8, {5: 14, 3: 70, 1: 21}),
    (2, 10, {6: 42, 4: 420, 2: 483}),
    (2, 12, {7: 132, 5: 2310, 3: 6468, 1: 1485}),
    (2, 14, {8: 429, 6: 12012, 4: 66066, 2: 56628}),
    (2, 16, {9: 1430, 7: 60060, 5: 570570, 3: 1169740, 1: 225225}),
    (1, 2, {2: 1, 1: 1}),
    (1, 4, {3: 2, 2: 5, 1: 5}),
    (1, 6, {4: 5, 3: 22, 2: 52, 1: 41}),
    (1, 8, {5: 14, 4: 93, 3: 374, 2: 690, 1: 509}),
]


@pytest.mark.parametrize(("alpha", "name", "shape", "expected"), JACK)
def test_jack_coefficients(alpha, name, shape, expected):
    A = MOPS(QQ, alpha=QQ(alpha))
    found = A.m()(getattr(A, name)()[shape])
    assert {index: found[index] for index in expected} == {index: QQ(c) for index, c in expected.items()}


def test_zonal_in_power_sums():
    # From the Sage question "Jack Symmetric Function and Expansion in Power Symmetric Basis" (2022).
    A = MOPS(QQ, alpha=2)
    assert coefficients(A.p()(A.J()[2, 2])) == {(1, 1, 1, 1): 1, (2, 1, 1): 2, (2, 2): 7, (3, 1): -8, (4,): -2}


@pytest.mark.parametrize(("beta", "k", "expected"), TRACES)
def test_gaussian_traces(beta, k, expected):
    A = MOPS(beta=beta)
    moment = sum(c * A.n() ** e for e, c in expected.items()) / A.alpha() ** (k // 2)
    E = A.hermite().expectation()
    assert E(A.p()[k]) == E(A.C()(A.p()[k])) == moment


def test_variance_of_a_gue_trace():
    # By Wick enumeration; the question is math.stackexchange.com/questions/4044769.
    A = MOPS(beta=2)
    E, p, n = A.hermite().expectation(), A.p(), A.n()
    assert E(p[4, 4]) - E(p[4]) ** 2 == 36 * n**4 + 60 * n**2
