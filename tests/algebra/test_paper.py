"""The tables and examples of Dumitriu, Edelman and Shuman's paper, with its misprints corrected."""

from math import factorial, prod

import pytest
from oracles import coefficients, shapes
from sage.combinat.partition import Partition

from sage_mops import MOPS

A = MOPS()
a, n, g, g1, g2 = A.base_ring().gens()
m, p, C, J, P = A.m(), A.p(), A.C(), A.J(), A.P()
H, L, Jac = A.hermite(), A.laguerre(), A.jacobi()
u, v, w = g * a + n, g1 * a + n, (g1 + g2) * a + 2 * n

TABLES = [
    (J[1], m[1]),
    (J[2], (1 + a) * m[2] + 2 * m[1, 1]),
    (J[1, 1], 2 * m[1, 1]),
    (J[3], (1 + a) * (1 + 2 * a) * m[3] + 3 * (1 + a) * m[2, 1] + 6 * m[1, 1, 1]),
    (J[2, 1], (2 + a) * m[2, 1] + 6 * m[1, 1, 1]),
    (J[1, 1, 1], 6 * m[1, 1, 1]),
    (
        J[4],
        (1 + a) * (1 + 2 * a) * ((1 + 3 * a) * m[4] + 4 * m[3, 1])
        + 6 * (1 + a) ** 2 * m[2, 2]
        + 12 * (1 + a) * m[2, 1, 1]
        + 24 * m[1, 1, 1, 1],
    ),
    (J[3, 1], 2 * (1 + a) ** 2 * m[3, 1] + 4 * (1 + a) * m[2, 2] + 2 * (5 + 3 * a) * m[2, 1, 1] + 24 * m[1, 1, 1, 1]),
    (J[2, 2], 2 * (2 + a) * (1 + a) * m[2, 2] + 4 * (2 + a) * m[2, 1, 1] + 24 * m[1, 1, 1, 1]),
    (J[2, 1, 1], 2 * (3 + a) * m[2, 1, 1] + 24 * m[1, 1, 1, 1]),
    (J[1, 1, 1, 1], 24 * m[1, 1, 1, 1]),
    (H[1], C[1]),
    (H[2], C[2] - n * (n + a) / (1 + a)),
    (H[1, 1], C[1, 1] + n * (n - 1) / (1 + a)),
    (H[3], C[3] - 3 * (n + a) * (n + 2 * a) / ((1 + 2 * a) * (1 + a)) * C[1]),
    (H[2, 1], C[2, 1] - 6 * (n - 1) * (n + a) * (a - 1) / ((1 + 2 * a) * (2 + a)) * C[1]),
    (H[1, 1, 1], C[1, 1, 1] + 3 * a * (n - 1) * (n - 2) / ((2 + a) * (1 + a)) * C[1]),
    (L[1], -C[1] + (u + a - 1) * n / a),
    (L[2], C[2] + (u + 2 * a - 1) * (n + a) / (a * (1 + a)) * (-2 * C[1] + (u + a - 1) * n / a)),
    (L[1, 1], C[1, 1] + (u + a - 2) * (n - 1) / (1 + a) * (-2 * C[1] + (u + a - 1) * n / a)),
    (Jac[1], -C[1] + (v + a - 1) * n / (w - 2 + 2 * a)),
    (
        Jac[2],
        C[2]
        + (v + 2 * a - 1) * (n + a) / ((w - 2 + 4 * a) * (1 + a)) * (-2 * C[1] + (v + a - 1) * n / (w - 2 + 3 * a)),
    ),
    (
        Jac[1, 1],
        C[1, 1]
        + a * (v + a - 2) * (n - 1) / ((w - 4 + 2 * a) * (1 + a)) * (-2 * C[1] + (v + a - 1) * n / (w - 3 + 2 * a)),
    ),
]


@pytest.mark.parametrize(("element", "expansion"), TABLES, ids=[str(row[0]) for row in TABLES])
def test_tables(element, expansion):
    assert coefficients(expansion.parent()(element)) == coefficients(expansion)


def test_normalisations_and_values_at_the_identity():
    for shape in shapes(5):
        lower, upper = A.lower_hook_product(shape), A.upper_hook_product(shape)
        assert J[shape] == lower * P[shape]
        assert C[shape] == a**5 * 120 / upper * P[shape]
        assert J.value_at_identity(shape) == a**5 * A.pochhammer(n / a, shape)
        assert P.value_at_identity(shape) == a**5 / lower * A.pochhammer(n / a, shape)
        assert C.value_at_identity(shape) == a**10 * 120 / (lower * upper) * A.pochhammer(n / a, shape)
        assert (A.binomial(shape, []), A.binomial(shape, [1]), A.binomial(shape, [6])) == (1, 5, 0)
    assert C.sum(C[shape] for shape in shapes(5)) == p[1] ** 5


def test_installation_check():
    B = MOPS(n=2)
    assert B.m()(B.P()[3]) == B.m()[3] + 3 / (1 + 2 * a) * B.m()[2, 1]


def test_worked_example():
    B = MOPS(n=3)
    z = B.J()[2, 1] * B.C()[1, 1, 1]
    assert coefficients(B.m()(z)) == {(3, 2, 1): 6 * a**2 / (1 + a), (2, 2, 2): 36 * a**2 / ((1 + a) * (2 + a))}
    assert coefficients(B.C()(z)) == {(3, 2, 1): (2 + 3 * a) * (1 + 2 * a) ** 2 / (120 * a * (1 + a))}
    assert B.hermite().expectation()(z) == -36 * (a - 1) * (a + 3) / ((1 + a) * (2 + a))


def test_expectations_of_jack_polynomials_are_values_at_zero():
    for shape in shapes(4):
        assert L.expectation()(C[shape]) == C(L[shape])[[]]
        assert H.expectation()(C[shape]) == C(H[shape])[[]]
        assert Jac.expectation()(C[shape]) == Jac(C[shape])[[]] != C(Jac[shape])[[]]


def test_determinant_moments_and_their_duality():
    quartic = a**4 + 10 * a**3 + 45 * a**2 + 80 * a + 89
    for B, shape, expected in (MOPS(n=5), [2] * 5, quartic / a**4), (MOPS(alpha=1 / a, n=2), [5, 5], -a * quartic):
        assert B.hermite().expectation()(B.C()[shape]) / B.C().value_at_identity(shape) == expected


def test_sixth_trace_moment():
    expected = (15 * a**3 - 32 * a**2 + 32 * a - 15) * n + (32 * a**2 - 54 * a + 32) * n**2 + (22 * a - 22) * n**3
    assert H.expectation()(m[6]) == (expected + 5 * n**4) / a**3


def test_conjecture_proved_by_stanley():
    for k in range(1, 7):
        contents = {s: prod((j - i / a for i, j in Partition(s).cells()[1:]), start=a**0) for s in shapes(k)}
        assert m(C.sum_of_terms(contents.items())) == factorial(k - 1) * m[k]
