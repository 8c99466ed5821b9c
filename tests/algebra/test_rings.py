"""Every operation gives the same answer over every kind of ring, with coefficients past 2^64."""

import pickle
from math import factorial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import shapes_up_to
from sage.combinat.sf.sf import SymmetricFunctions
from sage.rings.finite_rings.integer_mod import Mod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_mops import MOPS, CircularEnsemble, HermiteEnsemble, JacobiEnsemble, MatrixHypergeometric, Wishart, classic

RINGS = {
    "ZZ(t)": ZZ["t"],
    "QQ(t)": QQ["t"],
    "sparse": PolynomialRing(QQ, "t", sparse=True),
    "multivariate in one": PolynomialRing(QQ, 1, "t"),
    "ZZ(u, t)": ZZ["u, t"],
    "QQ(t, u) lex": PolynomialRing(QQ, "t, u", order="lex"),
    "QQ(t)(u)": QQ["t"].fraction_field()["u"],
    "ZZ(u)(t)": ZZ["u"].fraction_field()["t"],
    "QQ(t)(u, v)": QQ["t"].fraction_field()["u, v"],
    "ZZ[t][u]": ZZ["t"]["u"],
    "QQ(u, v)(w)(t)": QQ["u, v"].fraction_field()["w"].fraction_field()["t"],
}
FIELDS = {name: ring.fraction_field() for name, ring in RINGS.items()}
POINT = {"t": QQ((7, 3)), "u": QQ(5), "v": QQ(11), "w": QQ(13)}
HUGE = 2**70 + 1
every_field = pytest.mark.parametrize("field", FIELDS.values(), ids=FIELDS)
shapes = st.sampled_from(shapes_up_to(4))


def variable(field, name):
    ring = field.ring() if field.is_field() else field
    if ring is ZZ:
        return None
    if name in ring.variable_names():
        return field(ring(name))
    inner = None if ring.base_ring() is QQ else variable(ring.base_ring(), name)
    return inner and field(inner)


def at_point(value):
    """Substitute by walking down the tower, which shares nothing with the package."""
    ring = value.parent()
    if ring in (ZZ, QQ):
        return QQ(value)
    if ring.is_field():
        return at_point(value.numerator()) / at_point(value.denominator())
    total = QQ(0)
    for exponents, coefficient in value.dict().items():
        powers = zip(ring.variable_names(), exponents if hasattr(exponents, "__len__") else [exponents])
        total += at_point(coefficient) * QQ.prod(POINT[name] ** e for name, e in powers)
    return total


def terms(element):
    return {shape: value for shape, coefficient in element if (value := at_point(coefficient))}


def parameters(field):
    t = variable(field, "t")
    return t, variable(field, "u") or field(5)


@every_field
@settings(max_examples=6)
@given(shapes, shapes, st.sampled_from([1, HUGE, -(2**40), QQ((3, HUGE))]))
def test_operations_commute_with_substitution(field, first, second, scalar):
    def results(ring, t, n):
        A = MOPS(ring, alpha=t, n=n)
        L = A.laguerre(t / 2)
        f = A.J().term(first, scalar)
        elements = [A.m()(f), A.p()(A.P()[first]), A.C()(L[second]), f * A.J()[second], L(f), f.skew_by(A.p()[1])]
        scalars = [L.expectation()(f), f.scalar(A.m()[first]), A.binomial(first, second), A.pochhammer(n, first)]
        assert all(value.base_ring() is ring for value in elements) and all(c.parent() is ring for c in scalars)
        return list(map(terms, elements)), list(map(at_point, scalars))

    found, expected = results(field, *parameters(field)), results(QQ, POINT["t"], POINT["u"])
    # A symbolic n keeps the shapes with more than 5 parts.
    assert [{s: c for s, c in element.items() if len(s) <= 5} for element in found[0]] == expected[0]
    assert found[1] == expected[1]


@every_field
def test_methods_commute_with_substitution(field):
    def results(ring, t, n):
        A = MOPS(ring, alpha=t)
        I, f = MOPS(ring, alpha=t, n=n).interpolation(), HUGE * A.J()[2, 1] + t * A.J()[1]
        elements = [f.omega(), f.omega_jack(), f.coproduct(), f(A.p()[2] + 1), A.Qp()(f), f * A.Q()[2] / A.P()[2]]
        elements += [f.itensor(f), f.skew_by_hall(A.m()[1]), A.P()[[3, 1], [1]], I(f), I[2] * I[1], f.theta(t)]
        scalars = [f.scalar_hall(f), f.scalar(A.Q()[2, 1]), A.jack_character([3, 2], [2, 2, 1]), f(3)]
        scalars += [f.principal_specialization(3, t), *A.m().transition_matrix(A.C(), 7)[5]]
        assert all(value.base_ring() is ring for value in elements) and all(c.parent() is ring for c in scalars)
        return list(map(terms, elements)), list(map(at_point, scalars))

    t, n = parameters(field)
    assert results(field, t, n) == results(QQ, POINT["t"], POINT["u"])
    p = MOPS(field, alpha=t).p()
    assert p[2](t * p[1]) == t**2 * p[2] and p[2](t * p[1], exclude=[t]) == t * p[2]


@every_field
def test_large_constants_cross_in_both_directions(field):
    A = MOPS(field, alpha=variable(field, "t"))
    column = A.m()(A.J()[[1] * 25])
    assert column.coefficient([1] * 25) == factorial(25) and A.J()(column) == A.J()[[1] * 25]
    assert at_point(A.m()(A.J()[14]).coefficient([1] * 14)) == factorial(14)
    assert pickle.loads(pickle.dumps(column)) == column
    assert classic.read_maple(classic.to_maple(column)) == column
    assert str(column.factored()).startswith(f"{factorial(25)}*m[")
    schur = SymmetricFunctions(field).s()
    assert schur(A.J()[[1] * 13]) == factorial(13) * schur[[1] * 13]


@every_field
def test_specializing_and_moving_between_rings(field):
    t, n = parameters(field)
    A, flat = MOPS(field, alpha=1 / t, n=n), ZZ["t, u"].fraction_field()
    f = HUGE * A.C()(A.hermite()[2, 2])
    names = {"t": POINT["t"]} | ({"u": POINT["u"]} if variable(field, "u") else {})
    assert terms(f.specialize(**names)) == terms(f)
    B = MOPS(flat, alpha=1 / flat("t"), n=flat("u") if "u" in names else 5)
    assert terms(B.C()(f)) == terms(f) and A.C()(B.C()(f)) == f


@every_field
def test_ensembles_and_series(field):
    def results(t, n):
        wishart = Wishart(2, n, covariance=[[t, 1], [1, HUGE]])
        return [
            HermiteEnsemble(n, alpha=t).trace_cumulant(2, 4),
            HermiteEnsemble(3, alpha=t).determinant_moment(2),
            JacobiEnsemble(2, n, t).determinant_moment(2),
            JacobiEnsemble(2, n, t).characteristic_polynomial_moment(2)[1],
            CircularEnsemble(n, alpha=t).trace_moment(2, -2),
            wishart.trace_moment(-1),
            wishart.matrix_moment(2)[0, 1],
            MatrixHypergeometric([-2, n], [HUGE], t)([t, 2]),
            MOPS(t.parent(), alpha=t).J()[2, 1].evaluate([n, t, HUGE]),
            classic.expL(t, classic.m[2] * HUGE, n, 2),
        ]

    found = results(*parameters(field))
    assert all(value.parent() is field for value in found)
    assert list(map(at_point, found)) == results(POINT["t"], POINT["u"])


@pytest.mark.parametrize("build", [lambda x: MOPS(alpha=x), HermiteEnsemble, lambda x: MatrixHypergeometric([x], [])])
def test_a_finite_characteristic_is_refused(build):
    with pytest.raises(TypeError, match="characteristic 0"):
        build(Mod(2, 5))


@given(shapes, st.sampled_from(["m", "p", "C", "J", "P", "hermite"]), st.sampled_from([None, 3]))
def test_algebras_that_differ_in_alpha_hold_the_same_functions(shape, name, n):
    n = 3 if name == "hermite" else n
    first, second = MOPS(QQ, alpha=QQ((1, 3)), n=n), MOPS(QQ, alpha=2, n=n)
    f = getattr(first, name)()[shape]
    moved = second.P()(f)
    count = n or 4
    assert moved.expand(count) == f.expand(count)
    assert moved == f and f == moved and f + moved == 2 * f
    assert (f == getattr(second, name)()[shape]) == (f.expand(count) == getattr(second, name)()[shape].expand(count))


@pytest.mark.parametrize("large", [2**40, 2**70])
def test_denominators_whose_factors_differ_by_a_large_number(large):
    B = MOPS()
    c = -3 / ((B.n() + large) * (B.n() + 1) * (2 * B.n() - B.alpha()) ** 2)
    assert B.m()(c * B.J()[2])[2] == c * (B.alpha() + 1)
    assert str(B.factored((B.n() + large) * (B.n() + 1))) == f"(n + 1)*(n + {large})"
