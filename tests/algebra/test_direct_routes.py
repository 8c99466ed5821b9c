"""The routes that need no Jack expansion, each against the one through the Jack basis."""

from itertools import combinations
from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import coefficients, shapes_up_to
from sage.combinat.sf.sf import SymmetricFunctions
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_mops import MOPS, PoleError, TooLargeError, clear_caches
from sage_mops.algebra._basis import Basis
from sage_mops.algebra._orthogonal_bases import OrthogonalBasis
from sage_mops.exact import NAMED_OPERATORS, _bases, _pieri
from sage_mops.exact._slater import slater_coefficients

K = ZZ["t, u, v"].fraction_field()
t, u, v = K.gens()
ALPHAS = st.sampled_from([t, *map(QQ, (2, 1, "1/2", "2/3", 3, 0, -1, -2, "-1/2", "-3/2", "-17/5"))])
SIZES = st.sampled_from([1, 2, 3, 4, 7, u, u, -t, 2 - 2 * t])
EXPONENTS = st.sampled_from([v, *map(QQ, (0, 1, "-1/2", "1/2", "2/7", -1, -2, -3, "-5/2"))])
FAMILIES = st.one_of(
    st.tuples(st.just("hermite")),
    st.tuples(st.just("laguerre"), EXPONENTS),
    st.tuples(st.just("jacobi"), EXPONENTS, EXPONENTS),
)


def sums(degree, size=2):
    values = st.sampled_from([1, 1, -1, QQ((2, 3)), 2**70])
    return st.lists(st.tuples(st.sampled_from(shapes_up_to(degree)), values), min_size=1, max_size=size)


def outcome(job, *replacements):
    with pytest.MonkeyPatch.context() as patch:
        for replacement in replacements:
            patch.setattr(*replacement)
        clear_caches()
        try:
            return coefficients(job())
        except PoleError as error:
            return str(error)
        finally:
            clear_caches()


def family_of(algebra, family):
    return getattr(algebra, family[0])(*family[1:])


def check_product(alpha, n, family, left, right):
    basis = family_of(MOPS(K, alpha=alpha, n=n), family)

    def job():
        return basis.sum_of_terms(left) * basis.sum_of_terms(right)

    by_jacks = outcome(job, (OrthogonalBasis, "_multiply", Basis._multiply))
    assert outcome(job, (_pieri, "_is_cheaper", lambda *_: True)) == by_jacks


@settings(max_examples=150)
@given(ALPHAS, SIZES, FAMILIES, sums(4), sums(3))
def test_pieri_rules_agree_with_the_jack_route(alpha, n, family, left, right):
    check_product(alpha, n, family, left, right)


@settings(max_examples=100)
@given(ALPHAS, SIZES, FAMILIES, st.sampled_from(shapes_up_to(6)[7:]), st.integers(1, 4))
def test_elementary_pieri_rules_agree_with_the_jack_route(alpha, n, family, shape, height):
    symbols = sum(value in (t, u, v) for value in (alpha, n, *family[1:]))
    check_product(alpha, n, family, [(shape, 1)], [([1] * min(height, 2 if symbols > 1 else 4), 3), ([1], 1)])


@pytest.mark.parametrize("family", [("hermite",), ("laguerre", 1), ("jacobi", 1, 2), ("jacobi", -0.5, -0.5)])
def test_large_products_are_symmetric_in_the_norms(family):
    algebra = MOPS(QQ, alpha=2, n=4)
    basis, kappa = family_of(algebra, family), [60, 40, 20, 5]
    for factor in basis(algebra.m()[2, 1]), basis(algebra.m()[1, 1, 1, 1]):
        for mu, coefficient in list(basis[kappa] * factor)[::40]:
            assert coefficient * basis.squared_norm(mu) == (basis[mu] * factor)[kappa] * basis.squared_norm(kappa)


def test_a_large_product_with_symbolic_parameters():
    algebra = MOPS()
    laguerre = algebra.laguerre()
    assert len(laguerre[60, 50, 40, 30, 20, 10] * algebra.p()[1]) == 14


def test_a_product_of_two_large_polynomials_is_refused():
    laguerre = MOPS(QQ, alpha=2, n=6).laguerre(1)
    with pytest.raises(TooLargeError):
        laguerre[60, 50, 40, 30, 20, 10] * laguerre[60, 50, 40, 30, 20, 10]


@settings(max_examples=200)
@given(ALPHAS, SIZES, st.one_of(st.sampled_from(list(NAMED_OPERATORS)), FAMILIES), sums(6, 3))
def test_operators_on_monomials_agree_with_the_jack_route(alpha, n, name, terms):
    algebra = MOPS(K, alpha=alpha, n=n)
    m, p = algebra.m(), algebra.p()
    operator = m.differential_operator(name) if isinstance(name, str) else family_of(algebra, name).operator(m)
    element = m.sum_of_terms(terms)
    found, expected = outcome(lambda: operator(element)), outcome(lambda: operator(p(element)))
    assert found == expected or isinstance(found, str) and isinstance(expected, str)


def test_operators_on_monomials_in_infinitely_many_variables():
    algebra = MOPS(n=Infinity)
    jack = algebra.J()[4, 2, 1]
    for name in "D", "E":
        assert algebra.m().differential_operator(name)(algebra.m()(jack)) == jack.parent().differential_operator(name)(
            jack
        )


def test_the_moore_read_state_has_the_highest_weight():
    algebra = MOPS(QQ, alpha=-3, n=10)
    m = algebra.m()
    state = m(algebra.P()[8, 8, 6, 6, 4, 4, 2, 2])
    assert not m.differential_operator("epsilon")(state)
    assert m.differential_operator("D*")(state) == algebra.P().eigenvalue([8, 8, 6, 6, 4, 4, 2, 2]) * state


@settings(max_examples=150)
@given(st.sampled_from([1, 2, 3, 5, u, Infinity]), st.sampled_from("CJPQ"), sums(10, 5))
def test_schur_expansions_agree_with_the_jack_route(n, name, terms):
    algebra = MOPS(K, alpha=1, n=n)

    def job():
        return getattr(algebra, name)()(algebra.m().sum_of_terms(terms))

    assert outcome(job) == outcome(job, (_bases, "suits_schurs", lambda *_: False))


def test_schur_expansions_agree_with_sage():
    algebra, functions = MOPS(QQ, alpha=1), SymmetricFunctions(QQ)
    for shape in [5, 4, 2, 1, 1], [13], [3, 3, 3, 3], [2] + [1] * 11:
        assert coefficients(algebra.P()(algebra.m()[shape])) == coefficients(functions.s()(functions.m()[shape]))


def laughlin_state(n):
    return MOPS(QQ, alpha=1, n=n).P()(MOPS(QQ, alpha=-2, n=n).P()[range(2 * n - 2, 0, -2)])


def test_laughlin_states_in_slater_determinants():
    point = [2, 3, -1, 5, 7]
    assert laughlin_state(5).evaluate(point) == prod((x - y) ** 2 for x, y in combinations(point, 2))
    state = laughlin_state(8)
    # The most even determinant has the coefficient (2n - 1)!!, up to its sign.
    assert (len(state), state[[7] * 8]) == (5294, prod(range(1, 16, 2)))


@pytest.mark.parametrize("shape", [(3,), (1, 1, 1), (1, 2), (2, 2)])
def test_the_kernel_refuses_shapes_outside_its_bounds(shape):
    with pytest.raises(ValueError):
        slater_coefficients({shape: 1}, [2, 3])
