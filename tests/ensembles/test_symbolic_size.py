"""Where a formula in a symbolic n holds, as the manual states it."""

from functools import partial
from itertools import product

import pytest
from oracles import beta_moments, coefficients, integrate, shapes_up_to, variables
from sage.rings.rational_field import QQ

from sage_mops import MOPS, CircularEnsemble, HermiteEnsemble, JacobiEnsemble, LaguerreEnsemble, Manova, Wishart
from sage_mops.classic import expH, expJ, expL

n = QQ["n"].fraction_field().gen()
HALF = QQ((1, 2))
BETAS, SIZES = [1, 2, 4], range(1, 5)
POSITIVE = shapes_up_to(5)[1:]
NEGATIVE = [(-2,), (-1, -1), (1, -1), (2, -2), (3, -1, -1), (2, 2, -1)]
# Their sums are integers and half-integers, at which factors cancel.
EXPONENTS = [(-HALF, -HALF), (-HALF, 0), (0, 0), (HALF, -HALF), (1 + HALF, -HALF)]


def degree(powers):
    return sum(k for k in powers if k > 0)


def failures(ensemble, powers):
    formula = ensemble(n).trace_moment(*powers)
    poles = [size for size in SIZES if not formula.denominator()(size)]
    return [size for size in SIZES if size in poles or formula(size) != ensemble(size).trace_moment(*powers)]


@pytest.mark.parametrize("beta", BETAS)
def test_hermite_laguerre_and_wishart_hold_at_every_size(beta):
    for powers in POSITIVE:
        assert not failures(lambda size: HermiteEnsemble(size, beta), powers)
        assert not failures(lambda size: Wishart(size, 2, beta), powers)
    for powers in POSITIVE + NEGATIVE:
        assert not failures(lambda size: LaguerreEnsemble(size, 2, beta), powers)
        assert not failures(lambda size: Wishart(size, 9, beta), powers)


def test_jacobi_fails_only_where_a_factor_vanishes():
    found = 0
    for (g1, g2), powers, beta in [*product(EXPONENTS, POSITIVE, BETAS), *product(EXPONENTS[-1:], NEGATIVE, BETAS)]:
        k = degree(powers)
        boxes = [(i, j) for i in range(1, k + 1) for j in range(1, k // i + 1)]
        for size in failures(partial(JacobiEnsemble, g1=g1, g2=g2, beta=beta), powers):
            found += 1
            assert 2 * size <= k and any(g1 + g2 + 1 + j + (2 * size - 1 - i) * beta * HALF == 0 for i, j in boxes)
    assert found


@pytest.mark.parametrize("beta", BETAS)
def test_manova_and_circular(beta):
    for powers in POSITIVE:
        for size in failures(lambda size: Manova(size, 1, size, beta), powers):
            assert 1 + size <= degree(powers) - 1
        circular = partial(CircularEnsemble, beta=beta)
        assert all(size < degree(powers) for size in failures(circular, (*powers, *(-k for k in powers))))


@pytest.mark.parametrize(("g1", "g2"), EXPONENTS)
def test_an_integer_size_is_always_right(g1, g2):
    general = MOPS(alpha=1)
    for size, powers in product((1, 2), POSITIVE):
        x = variables(QQ, size)
        statistic = x[0].parent().prod(sum(y**k for y in x) for k in powers)
        expected = integrate(statistic, 2, beta_moments(g1, g2))
        assert JacobiEnsemble(size, g1, g2, beta=2).trace_moment(*powers) == expected
        assert expJ(1, f"p{list(powers)}", g1, g2, size) == expected
        formula = general.jacobi().expectation()(general.p()[powers])
        assert formula.subs(n=size).subs(g1=g1, g2=g2) == expected


def test_classic_routines():
    for size in SIZES:
        assert expH(2, "m[2,1,1]", "n")(size) == expH(2, "m[2,1,1]", size)
        assert expL(2, "m[2,1,1]", 0, "n")(size) == expL(2, "m[2,1,1]", 0, size)
        assert (expJ(1, "p[2]", -HALF, -HALF, "n")(size) == expJ(1, "p[2]", -HALF, -HALF, size)) == (size > 1)


@pytest.mark.parametrize("alpha", [HALF, 1, 2])
def test_polynomials(alpha):
    def bases(algebra):
        plain = [algebra.hermite(), algebra.laguerre(0), algebra.interpolation(), algebra.p()]
        return [*plain, algebra.jacobi(-HALF, -HALF)]

    general = MOPS(n.parent(), alpha=alpha)
    for size, shape in product(SIZES, shapes_up_to(4)):
        special = MOPS(n.parent(), alpha=alpha, n=size)
        for formal, basis in zip(bases(general), bases(special)):
            is_jacobi = basis.prefix() == "Jac"
            if not is_jacobi or len(shape) <= size:
                assert general.C()(formal[shape]).specialize(n=size) == special.C()(basis[shape])
            if basis.prefix() in ("H", "L") or is_jacobi and sum(shape) < size:
                assert formal.squared_norm(shape)(size) == basis.squared_norm(shape)
            if basis.prefix() != "p" and (not is_jacobi or sum(shape) <= size):
                found = {s: c(size) for s, c in coefficients(formal(general.m()[shape])).items() if len(s) <= size}
                assert basis.sum_of_terms(found.items()) == basis(special.m()[shape])
