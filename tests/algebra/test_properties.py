"""Seeded property tests over bases and parameters."""

from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import coefficients, shapes_up_to
from sage.rings.rational_field import QQ

from sage_mops import MOPS, PoleError

HOMOGENEOUS, FAMILIES = ["m", "p", "C", "J", "P"], ["hermite", "laguerre", "jacobi"]
names = st.sampled_from(HOMOGENEOUS + FAMILIES)
shapes = st.sampled_from(shapes_up_to(5))
terms = st.dictionaries(st.sampled_from(shapes_up_to(4)), st.integers(-3, 3), max_size=3)
sizes = st.integers(1, 5)


def rationals(low, high):
    return st.builds(lambda p, q: QQ((p, q)), st.integers(low, high), st.integers(1, 3))


positive = rationals(1, 7)
exponents = st.tuples(positive, positive).map(lambda pair: (pair[0] - 1, pair[1] - 1))


def basis(algebra, name, values):
    return getattr(algebra, name)(*values[: {"laguerre": 1, "jacobi": 2}.get(name, 0)])


@settings(max_examples=120)
@given(names, names, terms, st.none() | positive, st.none() | sizes, exponents, exponents)
def test_round_trips(first, second, vector, alpha, n, these, those):
    A = MOPS(alpha=alpha, n=n)
    source, target = basis(A, first, these), basis(A, second, those)
    element = source.sum_of_terms(vector.items())
    assert coefficients(source(target(element))) == coefficients(element)


@settings(max_examples=80)
@given(st.sampled_from(FAMILIES), shapes, shapes, positive, sizes, exponents)
def test_orthogonality(name, first, second, alpha, n, values):
    A = MOPS(QQ, alpha=alpha, n=n)
    family = basis(A, name, values)
    E, f = family.expectation(), A.m()(family[first])
    assert E(f * f) == family.squared_norm(first)
    assert first == second or E(f * A.m()(family[second])) == 0


def outcome(compute):
    try:
        return coefficients(compute())
    except PoleError:
        return "pole"


@settings(max_examples=300)
@given(names, names, st.sampled_from(shapes_up_to(4)), rationals(-5, 5), sizes, exponents, st.booleans())
def test_specializing_alpha_before_or_after(first, second, shape, alpha, n, values, squared):
    def convert(A):
        element = basis(A, first, values)[shape]
        return element * element.parent()[1, 1] if squared else basis(A, second, values)(element)

    after = outcome(lambda: convert(MOPS(n=n)).specialize(alpha=alpha))
    assert outcome(lambda: convert(MOPS(QQ, alpha=alpha, n=n))) == after


@settings(max_examples=150)
@given(st.sampled_from(FAMILIES), st.sampled_from(shapes_up_to(3)), positive, sizes, rationals(-9, 4), rationals(-9, 4))
def test_specializing_everything_before_or_after(name, shape, alpha, n, g, h):
    A, B = MOPS(), MOPS(QQ, alpha=alpha, n=n)
    general = A.C()(getattr(A, name)()[shape]).specialize(alpha=alpha, n=n)
    after = outcome(lambda: general.specialize(gamma=g, g1=g, g2=h))
    assert outcome(lambda: B.C()(basis(B, name, (g, h))[shape])) == after
