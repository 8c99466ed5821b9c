"""At singular parameters every operation keeps the polynomial, or raises ``PoleError``."""

import operator
import pickle
from contextlib import suppress
from itertools import combinations
from math import prod

import pytest
import singular_oracle as oracle
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracles import coefficients, shapes_up_to
from sage.categories.tensor import tensor
from sage.combinat.free_module import CombinatorialFreeModule_Tensor
from sage.combinat.partition import Partition
from sage.combinat.sf.sf import SymmetricFunctions
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ

from sage_mops import MOPS, PoleError, classic
from sage_mops._interop import tensor_factors

NEGATIVE = [QQ(value) for value in (-1, -1, -2, -2, "-1/2", "-1/2", -3, "-1/3", "-3/2", 0)]
EXPONENTS = [(QQ(g1), QQ(g2)) for g1, g2 in [(0, 0), (-1, -1), (-1, -2), ("1/2", "-7/2"), (-2, -2), (1, -6), (-3, 1)]]
HOMOGENEOUS, FAMILIES = ["m", "p", "C", "J", "P", "Q"], ["hermite", "laguerre", "jacobi"]
NAMES = [*HOMOGENEOUS, *FAMILIES, "interpolation"]
POINT = [QQ(2), QQ(-3), QQ((5, 7))]


@st.composite
def algebras(draw):
    """An algebra, and the names of the bases that are worth trying in it."""
    n = draw(st.sampled_from([1, 2, 2, 3, 3]))
    if draw(st.integers(0, 3)):
        return MOPS(QQ, alpha=draw(st.sampled_from(NEGATIVE)), n=n), NAMES
    return MOPS(QQ, alpha=draw(st.sampled_from([1, 2])), n=n), ["jacobi", "jacobi", "jacobi", "laguerre", "m", "P"]


def basis_of(algebra, name, exponents=()):
    return getattr(algebra, name)(*exponents[: {"laguerre": 1, "jacobi": 2}.get(name, 0)])


def draw_basis(draw, algebra, names):
    return basis_of(algebra, draw(st.sampled_from(names)), draw(st.sampled_from(EXPONENTS)))


def draw_element(draw, basis, degree):
    shapes = st.sampled_from(shapes_up_to(degree, basis.realization_of().n())[::-1])
    terms = draw(st.dictionaries(shapes, st.sampled_from([1, 1, -1, 2]), min_size=1, max_size=3))
    return basis.sum_of_terms(terms.items())


@st.composite
def elements(draw, *degrees, one_basis=False):
    """Elements of one algebra, and another of its bases."""
    algebra, names = draw(algebras())
    bases = [draw_basis(draw, algebra, names) for _ in degrees]
    found = [draw_element(draw, bases[0] if one_basis else basis, degree) for basis, degree in zip(bases, degrees)]
    return *found, draw_basis(draw, algebra, names)


def parameters(basis):
    algebra = basis.realization_of()
    return QQ(algebra.alpha()), int(algebra.n()), tuple(map(QQ, basis._exponents.values()))


def meaning(element):
    """The explicit polynomial by the oracle, or ``None`` at a pole."""
    terms = {shape: QQ(value) for shape, value in coefficients(element).items()}
    return oracle.polynomial(element.parent()._method, terms, *parameters(element.parent()))


def is_polynomial(element):
    """The oracle approaches the exponents along a line, where a few more limits exist than in the plane."""
    try:
        element.parent().realization_of().m()(element)
    except PoleError:
        assert meaning(element) is None or element.parent().prefix() == "Jac"
        return False
    return True


def check(result, expected):
    point = POINT[: expected.parent().ngens()]
    assert meaning(result) == expected and result.evaluate(point) == expected(*point)


def unless_refused(job):
    try:
        return job()
    except PoleError:
        return None


@settings(max_examples=400)
@given(elements(4))
def test_conversions(drawn):
    f, target = drawn
    image = unless_refused(lambda: target(f))
    if not is_polynomial(f):
        assert image is None or meaning(image) == meaning(f)
        return
    m = target.realization_of().m()
    # A basis must take back every polynomial that it gave.
    for result in f, f.parent()(m(f)), pickle.loads(pickle.dumps(f)), *([] if image is None else [image]):
        check(result, meaning(f))
        assert result == f
    assert image is not None or target._is_singular(4)


@settings(max_examples=400)
@given(elements(3, 3), st.sampled_from([operator.add, operator.sub, operator.mul]))
def test_arithmetic_across_bases_is_never_refused(drawn, operation):
    f, g, _ = drawn
    assume(is_polynomial(f) and is_polynomial(g) and (f.parent() is not g.parent() or operation is not operator.mul))
    check(operation(f, g), operation(meaning(f), meaning(g)))
    assert (f == g) == (g == f) == (not f != g) == (f - g).is_zero() == (meaning(f) == meaning(g))  # noqa: SIM202


@settings(max_examples=400)
@given(elements(3, 2, one_basis=True), st.booleans())
def test_products_powers_and_quotients(drawn, is_power):
    f, g, _ = drawn
    basis, m = f.parent(), f.parent().realization_of().m()
    f = g if is_power else f
    found = unless_refused(lambda: g**2 if is_power else f * g)
    if not is_polynomial(f) or not is_polynomial(g):
        assert found is None or not min(f.degree(), g.degree())
    elif found is None:
        with pytest.raises(PoleError):
            basis(m(f) * m(g))
    else:
        check(found, meaning(f) * meaning(g))
        if meaning(g):
            check(found / g, meaning(f))


@settings(max_examples=200)
@given(elements(4))
def test_what_an_element_says_of_itself(drawn):
    f, _ = drawn
    assume(is_polynomial(f))
    expected, twin = meaning(f), f.parent()(f.parent().realization_of().m()(f))
    assert bool(f) == bool(expected) and f.is_unit() == expected.is_unit()
    assert f.degree() == max(expected.degree(), 0) and f.counit() == expected.constant_coefficient()
    assert f.expand() == expected and hash(f) == hash(twin)


@settings(max_examples=300)
@given(elements(4), st.sampled_from(["E", "epsilon", "D*", "delta*", "delta**", *FAMILIES]), st.sampled_from(EXPONENTS))
def test_operators(drawn, name, exponents):
    f, target = drawn
    algebra = target.realization_of()
    assume(is_polynomial(f) and algebra.alpha())
    exponents = exponents[: {"laguerre": 1, "jacobi": 2}.get(name, 0)]
    expected = oracle.operator(name, meaning(f), algebra.alpha(), exponents)
    is_family = name in FAMILIES
    apply = basis_of(algebra, name, exponents).operator(target) if is_family else target.differential_operator(name)
    found = unless_refused(lambda: apply(f))
    if found is None:
        with pytest.raises(PoleError):
            target(expected)
    else:
        check(found, expected)


@settings(max_examples=300)
@given(elements(4), st.sampled_from(FAMILIES), st.sampled_from(EXPONENTS))
def test_expectations(drawn, name, exponents):
    f, _ = drawn
    family = f.parent() if f.parent()._method in FAMILIES else basis_of(f.parent().realization_of(), name, exponents)
    found = unless_refused(lambda: family.expectation()(f))
    if not is_polynomial(f):
        assert found is None
    elif found is None:
        assert family._has_singular_moments(4)
    else:
        assert found == oracle.mean(family._method, meaning(f), *parameters(family))


@settings(max_examples=100)
@given(algebras(), st.sampled_from(FAMILIES), st.sampled_from(EXPONENTS), st.sampled_from([(1,), (2,), (1, 1)]))
def test_squared_norms(drawn, name, exponents, shape):
    family = basis_of(drawn[0], name, exponents)
    found = unless_refused(lambda: family.squared_norm(shape))
    assume(found is not None)
    assert found == oracle.mean(name, meaning(family[shape]) ** 2, *parameters(family))


def in_power_sums(polynomial):
    functions = SymmetricFunctions(QQ)
    terms = oracle.monomial_coefficients(polynomial).items()
    return functions.p()(functions.m().sum_of_terms((Partition(shape), value) for shape, value in terms))


@settings(max_examples=300)
@given(elements(3, 3))
def test_scalar_products_and_their_adjoints(drawn):
    f, g, _ = drawn
    algebra = f.parent().realization_of()
    m, found, skewed = algebra.m(), unless_refused(lambda: f.scalar(g)), unless_refused(lambda: f.skew_by(g))
    if not is_polynomial(f) or not is_polynomial(g):
        assert found is None and skewed is None
        return
    if algebra.n() == 3:
        left, right = in_power_sums(meaning(f)), in_power_sums(meaning(g))
        assert found == sum(c * right[s] * s.centralizer_size() * algebra.alpha() ** len(s) for s, c in left)
    assert found is None or found == m(meaning(f)).scalar(m(meaning(g)))
    if skewed is not None:
        check(skewed, meaning(m(meaning(f)).skew_by(m(meaning(g)))))


@settings(max_examples=200)
@given(st.data(), algebras(), st.sampled_from(EXPONENTS), st.integers(0, 2))
def test_specialization(data, drawn, exponents, order):
    algebra, names = drawn
    alpha, n, name = algebra.alpha(), int(algebra.n()), data.draw(st.sampled_from(names))
    A = MOPS(n=n)
    general, target = getattr(A, name)(), basis_of(algebra, name, exponents)
    plain, monomials = draw_element(data.draw, general, 3), draw_element(data.draw, A.m(), 3)
    f = (A.alpha() - alpha) ** order * plain + general(monomials)
    found = unless_refused(lambda: f.specialize(alpha=alpha, **target._exponents))
    terms = {shape: oracle.t**order * QQ(value) for shape, value in coefficients(plain).items()}
    # On a line through singular exponents, alpha - alpha_0 would not be the only small quantity.
    assume(name != "jacobi" or not order)
    expected = oracle.polynomial(name, terms, *parameters(target))
    if expected is None:
        assert found is None or meaning(found) is None
    elif found is not None:
        check(found, expected + oracle.polynomial("m", {s: QQ(c) for s, c in coefficients(monomials).items()}, 1, n))
    else:
        assert target._is_singular(3)


@settings(max_examples=150)
@given(st.sampled_from(NEGATIVE), st.integers(1, 3), st.data(), st.sampled_from(["C", "J", "P", "m", "p"]))
def test_classic_routines(alpha, n, data, name):
    symbol = st.tuples(st.sampled_from(["C", "J", "P", "m", "p"]), st.sampled_from(shapes_up_to(3, n)[1:]))
    first, second, third = symbols = data.draw(st.tuples(symbol, symbol, symbol))
    f, g, h = polynomials = [oracle.polynomial(kind, {shape: 1}, alpha, n) for kind, shape in symbols]
    assume(all(polynomial is not None for polynomial in polynomials))
    text = "{}*{} + {}".format(*(f"{kind}{list(shape)}" for kind, shape in (first, second, third)))
    found = unless_refused(lambda: classic.jack2jack(alpha, text, n, name))
    if found is None:
        with pytest.raises(PoleError):
            getattr(MOPS(QQ, alpha=alpha, n=n), name)()(f * g + h)
    else:
        check(found, f * g + h)
    if alpha:
        assert classic.expHjacks(alpha, text, n) == oracle.mean("hermite", f * g + h, alpha, n, ())
    expected = oracle.polynomial("hermite", {first[1]: 1}, alpha, n)
    for routine in (classic.hermite, classic.hermite2) if expected is not None else ():
        check(routine(alpha, first[1], n, "m"), expected)
        with suppress(PoleError):
            check(routine(alpha, first[1], n, name), expected)


def in_two_sets(tensor_):
    """The explicit polynomial of a tensor of two factors, by the oracle."""
    first, second = tensor_factors(tensor_.parent())
    slices = {}
    for (left, right), value in tensor_:
        slices.setdefault(right, []).append((left, value))
    by_exponents = {}
    for right, terms in slices.items():
        for exponents, value in meaning(first.sum_of_terms(terms)).dict().items():
            by_exponents.setdefault(tuple(exponents), []).append((right, value))
    return {exponents: f for exponents, terms in by_exponents.items() if (f := meaning(second.sum_of_terms(terms)))}


def explicit_tensor(*pairs):
    total = {}
    for f, g in pairs:
        for exponents, value in f.dict().items():
            total[tuple(exponents)] = total.get(tuple(exponents), 0) + value * g
    return {exponents: f for exponents, f in total.items() if f}


@settings(max_examples=150)
@given(elements(3, 2, 2))
def test_tensors(drawn):
    f, g, h, target = drawn
    assume(all(map(is_polynomial, (f, g, h))))
    m, (a, b, c) = target.realization_of().m(), map(meaning, (f, g, h))
    first, second, in_monomials = tensor([f, g]), tensor([g, h]), tensor([m(f), m(g)])
    assert first == in_monomials and in_monomials == first and not first - in_monomials
    assert bool(first) == bool(a * b) and (first == second) == (explicit_tensor((a, b)) == explicit_tensor((b, c)))
    assert in_two_sets(first + second) == explicit_tensor((a, b), (b, c))
    assert pickle.loads(pickle.dumps(first)) == first
    with suppress(PoleError):
        assert in_two_sets(first * second) == explicit_tensor((a * b, b * c))
    with suppress(PoleError):
        assert in_two_sets(target.tensor_square()(first)) == explicit_tensor((a, b))


def test_tensors_of_dependent_elements():
    Z = MOPS(QQ, alpha=-1)
    C, J, m = Z.C(), Z.J(), Z.m()
    assert tensor([m[1], J[2]]) == tensor([m[1], J[1, 1]]) and not tensor([tensor([m[1], m[1]]), J[2] - J[1, 1]])
    assert len({tensor([m[1], J[2]]), tensor([m[1], J[1, 1]])}) == 1
    s = SymmetricFunctions(QQ).s()
    assert tensor([s[1], J[2]]) == tensor([s[1], J[1, 1]])
    # A saved product may name Sage's own class.
    assert CombinatorialFreeModule_Tensor((J, J), category=J.tensor_square().category()) is J.tensor_square()
    square = C[2] + C[1, 1]
    assert square.coproduct() == m(square).coproduct() and J[2].coproduct() == m(J[2]).coproduct()
    assert tensor([square, C[1]]) * tensor([C[1], C[1]]) == tensor([m[1] ** 3, m[1] ** 2])


def test_the_square_of_the_laughlin_state():
    Z = MOPS(QQ, alpha=-2, n=3)
    m, P = Z.m(), Z.P()
    f = P[4, 2]
    assert (f * f).parent() is P and (f * f).evaluate([1, 2, 4]) == 1296
    assert (f**3).expand() == prod((x - y) ** 6 for x, y in combinations(oracle.variables(3), 2))
    assert coefficients(f - m(f)) == coefficients(m(f) - f) == {} and coefficients(P(m(f))) == {(4, 2): 1}
    assert f.scalar(f) == m(f).scalar(m(f)) == Z.upper_hook_product([4, 2]) / Z.lower_hook_product([4, 2])


def test_the_moore_read_state():
    Z = MOPS(QQ, alpha=-3, n=8)
    m, root = Z.m(), [6, 6, 4, 4, 2, 2]
    f = Z.P()[root]
    assert f == m(f) and m(f) == f and f != m[root] and (f - m(f)).is_zero()
    assert m(f + m[root]) == m(f) + m[root] == m(Z.J()[root] / Z.lower_hook_product(root) + m[root])


def test_a_polynomial_outside_the_span():
    Z = MOPS(QQ, alpha=-1)
    m, P, s = Z.m(), Z.P(), SymmetricFunctions(QQ).s()
    with pytest.raises(PoleError, match="no combination of the P there; work in the m basis"):
        P(m[2])
    assert coefficients(P[1, 1] + m[2]) == {(1, 1): 1, (2,): 1} and (P[1, 1] + m[2]).parent() is m
    assert P[1, 1] + s[2] == s[2] + P[1, 1] == m[2] + 2 * m[1, 1] and P[1, 1] != s[2]
    assert coefficients(P.sum([m[2], m[1, 1], -m[2]])) == {(1, 1): 1}
    assert MOPS(QQ, alpha=2).P()[2] != MOPS(alpha=-1).P()[1, 1]


def test_elements_with_poles():
    Z = MOPS(QQ, alpha=-1)
    C, J, P = Z.C(), Z.J(), Z.P()
    assert P[2] == C[2] and P[2] != Z.m()[2] and P[2] != C[1, 1] and P[2] * P[[]] == P[2]
    assert C[1, 1] + P[2] == Z.p()[1, 1] == C[1] ** 2
    for job in lambda: J[2] * P[2], lambda: J[2].scalar(P[2]), lambda: P[2] ** 2:
        with pytest.raises(PoleError):
            job()


@pytest.mark.parametrize(
    "ring", [QQ["q"], QQ["q"].fraction_field()["r"], QQ["q, r"], QuadraticField(2)], ids=["one", "tower", "two", "root"]
)
def test_other_rings(ring):
    Z = MOPS(ring, alpha=-2, n=3)
    m, q = Z.m(), Z.base_ring()(ring.gen())
    for f in q * Z.P()[4, 2] + 1, q * Z.J()[3, 1] + Z.J()[2, 1], (q + 1) * Z.C()(Z.p()[1] ** 3) + Z.C()[3]:
        assert m(f * f.parent()[1]) == m(f) * m[1] and f.parent()(m(f)) == f and not f - m(f)


def test_a_substitution_in_the_coefficients_keeps_the_polynomial():
    t = QQ["t"].gen()
    A = MOPS(t.parent(), alpha=t)
    f = A.P()(A.J()[2])
    assert coefficients(f.map_coefficients(lambda c: c(t=-1), QQ)) == coefficients(f.specialize(t=-1)) == {(1, 1): 2}


def test_a_symbolic_n_in_the_jacobi_basis():
    A = MOPS(alpha=1)
    for g in QQ((-1, 2)), -1, -2:
        for shape in shapes_up_to(3):
            for point in POINT[:1], POINT[:2]:
                with suppress(PoleError):
                    assert A.jacobi(g, g)(A.m()[shape]).evaluate(point) == A.m()[shape].evaluate(point)
    assert A.jacobi(-1, -1)(A.m()[2]).evaluate([3]) == 9


@pytest.mark.parametrize("alpha", [-1, -2, QQ((-1, 2))])
@pytest.mark.parametrize("name", ["C", "J", "P", "Q", "Qp"])
def test_infinitely_many_variables(alpha, name):
    Z, p = MOPS(QQ, alpha=alpha), SymmetricFunctions(QQ).p()
    basis, answered = getattr(Z, name)(), 0
    for shape in shapes_up_to(4):
        f = basis[shape]
        if (function := unless_refused(f.to_symmetric_function)) is None:
            continue
        dual = p.sum((-1) ** s.size() * (-alpha) ** len(s) * c * p[s] for s, c in p(function))
        assert basis(function) == f
        for method, expected in [(f.omega, function.omega()), (f.antipode, function.antipode()), (f.omega_jack, dual)]:
            if (found := unless_refused(method)) is not None:
                answered += 1
                assert p(found) == expected
        if (row := unless_refused(lambda: Z.m().transition_matrix(basis, sum(shape))[-1])) is not None:  # noqa: B023
            assert basis.sum_of_terms(zip(shapes_up_to(sum(shape))[-len(row) :], row)) == Z.m()[[1] * sum(shape)]
    assert answered > 5
