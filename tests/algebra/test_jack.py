"""Jack polynomials, their products and their combinatorics against the definitions."""

from math import comb, factorial, prod

import oracles
import pytest
from oracles import coefficients, shapes, shapes_up_to
from sage.combinat.partition import Partition
from sage.combinat.sf.sf import SymmetricFunctions
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_mops import MOPS

K = ZZ["a"].fraction_field()
a = K.gen()
HUGE = QQ((10**19 + 7, 10**19 + 9))
ALPHAS = [a, 1 / a, (a**2 + 1) / (3 * a - 2), QQ(1), QQ((3, 7)), QQ((2**40, 3)), HUGE]


def algebra(alpha, n=None):
    return MOPS(alpha.parent(), alpha=alpha, n=n)


@pytest.mark.parametrize("name", "CJP")
@pytest.mark.parametrize("alpha", ALPHAS, ids=str)
def test_gram_schmidt(alpha, name):
    A = algebra(alpha)
    basis = getattr(A, name)()
    for shape in shapes_up_to(6):
        expected = oracles.jack(alpha, shape, name)
        assert coefficients(A.m()(basis[shape])) == coefficients(expected)
        assert coefficients(A.p()(basis[shape])) == coefficients(expected.parent().realization_of().p()(expected))


@pytest.mark.parametrize("n", [None, 0, 1, 2, 4])
@pytest.mark.parametrize("alpha", ALPHAS, ids=str)
def test_into_the_jack_basis(alpha, n):
    A = algebra(alpha, n)
    functions = SymmetricFunctions(A.base_ring())
    for ours, theirs in (A.m(), functions.m()), (A.p(), functions.p()):
        for shape in shapes_up_to(6):
            total = functions.m().sum(c * oracles.jack(alpha, s) for s, c in coefficients(A.P()(ours[shape])).items())
            assert all(n is not None and len(s) > n for s in coefficients(total - theirs[list(shape)]))


def test_sage_jack_polynomials():
    field = QQ["t"].fraction_field()
    A, functions = MOPS(field, alpha=field.gen()), SymmetricFunctions(field)
    for shape in shapes_up_to(5):
        assert coefficients(A.m()(A.J()[shape])) == coefficients(functions.m()(functions.jack().J()[list(shape)]))


@pytest.mark.parametrize("alpha", [a, QQ((5, 3))], ids=str)
def test_many_word_coefficients(alpha):
    """Stanley's formulas for one row and for the last monomial, far past 64 bits."""
    A = algebra(alpha)
    for shape, value in coefficients(A.m()(A.J()[26])).items():
        rows = prod(prod(1 + i * alpha for i in range(part)) / QQ(factorial(part)) for part in shape)
        assert value == factorial(26) * rows
    assert A.m()(A.J()[12, 9, 4, 1])[[1] * 26] == factorial(26)


@pytest.mark.parametrize("alpha", [a, QQ((5, 3))], ids=str)
@pytest.mark.parametrize("step_cost", [0, 1e9], ids=["scalar products", "interpolation"])
def test_each_route_into_the_jack_basis(alpha, step_cost, monkeypatch):
    monkeypatch.setattr("sage_mops.exact._into_jacks.STEP_PER_UNIT_OF_DEGREE", step_cost)
    A, point = algebra(alpha, 4), [2, 3, -1, 5]
    m, p, J, value = A.m(), A.p(), A.J(), oracles.jack_values(QQ((5, 3)), point)
    for element in m[9, 4, 2], p[14, 1] / alpha - p[5, 5, 5], m[15]:
        total = sum(K(c)(QQ((5, 3))) * value(shape, "J") for shape, c in coefficients(J(element)).items())
        assert total == K(element.evaluate(point))(QQ((5, 3)))
    assert J(m(J[7, 5, 3] - 2 * J[6, 6, 3])) == J[7, 5, 3] - 2 * J[6, 6, 3]


def test_degree_100_in_three_variables():
    A = MOPS(QQ, alpha=1, n=3)
    x, exponents = [2, 3, 5], [52, 31, 20]
    schur = matrix([[y**e for y in x] for e in exponents]).det() / matrix([[y**e for y in x] for e in (2, 1, 0)]).det()
    assert A.P()[50, 30, 20].evaluate(x) == schur
    B = algebra(a, 3)
    assert B.m()(B.P()[50, 30, 20]).evaluate(x)(1) == schur
    assert A.C()(A.p()[1] ** 100) == A.C().sum_of_terms((s, 1) for s in A.C().indices().subset(100))


@pytest.mark.parametrize("n", [None, 2, 3])
@pytest.mark.parametrize("alpha", [a, QQ((3, 7))], ids=str)
def test_products_against_monomials(alpha, n):
    A = algebra(alpha, n)
    for first in shapes_up_to(4):
        for second in shapes_up_to(3):
            expected = oracles.jack(alpha, first) * oracles.jack(alpha, second)
            expected = {s: c for s, c in coefficients(expected).items() if n is None or len(s) <= n}
            for basis in A.P(), A.m(), A.p():
                assert coefficients(A.m()(basis(A.P()[first]) * basis(A.P()[second]))) == expected


@pytest.mark.parametrize("pair", [((4, 3, 1), (3, 2, 2)), ((6, 3, 2, 1), (2, 1, 1)), ((5, 5), (1, 1, 1))])
def test_larger_products(pair):
    A = algebra(QQ((3, 7)))
    first, second = (A.J()[shape] for shape in pair)
    assert A.m()(first * second) == A.m()(first) * A.m()(second)


@pytest.mark.parametrize("alpha", [a, QQ(1)], ids=str)
def test_monomial_and_power_sum_arithmetic_against_sage(alpha):
    A, functions = algebra(alpha), SymmetricFunctions(QQ)
    for shape in shapes(9):
        assert coefficients(A.p()(A.m()[shape])) == coefficients(functions.p()(functions.m()[list(shape)]))
        assert coefficients(A.m()(A.p()[shape])) == coefficients(functions.m()(functions.p()[list(shape)]))
        for other in shapes(5):
            expected = functions.m()[list(shape)] * functions.m()[list(other)]
            assert coefficients(A.m()[shape] * A.m()[other]) == coefficients(expected)


def test_binomials_from_their_definition():
    A, x = algebra(a), oracles.variables(K, 4)

    def normalized(shape):
        polynomial = oracles.explicit_jack(a, shape, x)
        return polynomial / polynomial(1, 1, 1, 1)

    for shape in shapes_up_to(4):
        expansion = sum(A.binomial(shape, inner) * normalized(inner) for inner in shapes_up_to(4))
        assert normalized(shape)(*(1 + y for y in x)) == expansion


def test_binomials_of_large_shapes_sum_to_the_ordinary_ones():
    A = algebra(a)
    for outer, size in ((7, 6, 5, 4, 3, 2, 1), 6), ((40,) * 40, 4):
        assert sum(A.binomial(outer, inner) for inner in shapes(size)) == comb(sum(outer), size)
    B = algebra(a, 7)
    laguerre = B.C()(B.laguerre(0)[7, 6, 5, 4, 3, 2, 1])
    for inner in (3, 2, 1), (2, 2), (1, 1, 1):
        ratio = laguerre[inner] / laguerre[[]] * B.pochhammer(1 + 6 / a, inner) * B.C().value_at_identity(inner)
        assert A.binomial((7, 6, 5, 4, 3, 2, 1), inner) == (-1) ** sum(inner) * ratio


def test_hooks_norms_and_values_at_the_identity():
    A = MOPS(K, alpha=a, n=5)
    for shape in shapes_up_to(5):
        lower, upper = oracles.hook_products(a, shape)
        cells = Partition(shape).cells()
        assert A.lower_hook_product(shape) == prod(A.lower_hook(shape, *cell) for cell in cells) == lower
        assert A.upper_hook_product(shape) == prod(A.upper_hook(shape, *cell) for cell in cells) == upper
        assert A.J()[shape].scalar(A.J()[shape]) == A.m()(A.J()[shape]).scalar(A.J()[shape]) == lower * upper
        assert A.pochhammer(a + 3, shape) == prod(oracles.rising(a + 3 - i / a, r) for i, r in enumerate(shape))
        assert A.C().value_at_identity(shape) == oracles.explicit_jack(a, shape, [1] * 5)
        for basis in A.m(), A.p(), A.hermite():
            assert basis.value_at_identity(shape) == basis[shape].evaluate([1] * 5)


@pytest.mark.parametrize("name", "PC")
def test_skew_polynomials_split_the_variables(name):
    basis = getattr(algebra(a), name)()
    x, y = [2, 3, -1], [5, 7]
    for shape in shapes(5):
        split = sum(
            basis.skew(shape, inner).evaluate(x) * oracles.explicit_jack(a, inner, y, name) for inner in shapes_up_to(5)
        )
        assert split == oracles.explicit_jack(a, shape, x + y, name)


def test_skew_j_is_adjoint_to_the_product():
    J = algebra(a).J()
    for shape in shapes(6):
        for inner in (2,), (2, 1, 1):
            for other in shapes(6 - sum(inner)):
                assert J.skew(shape, inner).scalar(J[other]) == J[shape].scalar(J[inner] * J[other])


def test_skew_shape_with_more_rows_than_variables():
    P = algebra(QQ(1), 2).P()
    assert P.skew([1, 1, 1], [1]) == P[1, 1]
