"""The three families, their operators and their expectations against explicit integrals."""

from functools import partial
from math import comb, prod

import oracles
import pytest
from oracles import coefficients, first_order, second_order, shapes, shapes_up_to
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_mops import MOPS
from sage_mops.exact import Family, JackParameters, Jacks, PowerSums, expectation, inverse_expectation, mixed_moment
from sage_mops.exact.arithmetic import FunctionField

GAMMA, G1, G2 = QQ((2, 3)), QQ((-1, 2)), QQ((7, 5))
FAMILIES = {
    "hermite": (lambda A: A.hermite(), oracles.gaussian_moment),
    "laguerre": (lambda A: A.laguerre(GAMMA), oracles.gamma_moments(GAMMA)),
    "jacobi": (lambda A: A.jacobi(G1, G2), oracles.beta_moments(G1, G2)),
}
each_family = pytest.mark.parametrize("name", FAMILIES)


@each_family
@pytest.mark.parametrize(("beta", "n"), [(2, 3), (4, 3), (6, 2)])
def test_gram_schmidt_by_integration(name, beta, n):
    A = MOPS(QQ, beta=beta, n=n)
    family, moment = FAMILIES[name][0](A), FAMILIES[name][1]
    x, found = oracles.variables(QQ, n), []
    for shape in shapes_up_to(4, n):
        f = oracles.explicit_jack(A.alpha(), shape, x) * (1 if name == "hermite" else (-1) ** sum(shape))
        f -= sum(oracles.integrate(f * g, beta, moment) / norm * g for g, norm in found)
        found.append((f, oracles.integrate(f * f, beta, moment)))
        assert family[shape].expand() == f
        assert family.squared_norm(shape) == found[-1][1]
        assert family.from_polynomial(f) == family[shape]


@each_family
@pytest.mark.parametrize(("beta", "n"), [(4, 1), (4, 2), (4, 3), (2, 4)])
def test_expectations_by_integration(name, beta, n):
    A, symbolic = MOPS(QQ, beta=beta, n=n), MOPS()
    E, general = (FAMILIES[name][0](algebra).expectation() for algebra in (A, symbolic))
    for method in "mpC":
        for shape in shapes_up_to(6):
            element = getattr(A, method)()[shape]
            expected = oracles.integrate(element.expand(), beta, FAMILIES[name][1])
            assert E(element) == expected
            assert general(getattr(symbolic, method)()[shape])(A.alpha(), n, 0, 0, 0) == expected


def test_symbolic_exponents_by_integration():
    A = MOPS(beta=2, n=2)
    _, _, gamma, g1, g2 = A.base_ring().gens()
    for family, moment in (A.laguerre(), oracles.gamma_moments(gamma)), (A.jacobi(), oracles.beta_moments(g1, g2)):
        for element in A.p()[3, 1], A.m()[2, 2], A.hermite()[2, 1]:
            assert family.expectation()(element) == oracles.integrate(element.expand(), 2, moment)


@pytest.mark.parametrize("name", ["hermite", "laguerre", "jacobi"])
def test_orthogonality_with_every_parameter_symbolic(name):
    A = MOPS()
    family, p = getattr(A, name)(), A.p()
    for first in shapes_up_to(3):
        for second in shapes_up_to(2) + [first]:
            expected = family.squared_norm(first) if first == second else 0
            assert family.expectation()(p(family[first]) * p(family[second])) == expected


def test_operators_on_explicit_polynomials():
    field = ZZ["alpha"].fraction_field()
    A, alpha = MOPS(field, n=3), field.gen()
    definitions = {
        "D*": lambda f: second_order(f, alpha, 2),
        "delta*": lambda f: second_order(f, alpha, 1),
        "delta**": lambda f: second_order(f, alpha, 0),
        "D": lambda f: second_order(f, alpha, 2) - 4 / alpha * first_order(f, 1),
        "E": lambda f: first_order(f, 1),
        "epsilon": lambda f: first_order(f, 0),
    }
    D, delta, laplacian, _, E, epsilon = definitions.values()
    eigenproblems = [
        (A.C(), D),
        (A.hermite(), lambda f: laplacian(f) - E(f)),
        (A.laguerre(GAMMA), lambda f: delta(f) - E(f) + (GAMMA + 1) * epsilon(f)),
        (A.jacobi(G1, G2), lambda f: D(f) + (G1 + G2 + 2) * E(f) - delta(f) - (G1 + 1) * epsilon(f)),
    ]
    for shape in [*shapes_up_to(3, 3), (3, 2, 1)]:
        monomial = A.m()[shape]
        for name, operator in definitions.items():
            assert A.m().differential_operator(name)(monomial).expand() == operator(monomial.expand())
        for basis, operator in eigenproblems:
            f = basis[shape].expand()
            assert operator(f) == basis.eigenvalue(shape) * f
            assert basis.operator()(basis[shape]) == basis.eigenvalue(shape) * basis[shape]
            assert basis.operator()(monomial).expand() == operator(monomial.expand())


def test_classical_polynomials_in_one_variable():
    A = MOPS(n=1)
    _, _, gamma, g1, g2 = A.base_ring().gens()
    for k in range(9):
        hermite = {k - j: (-1) ** (j // 2) * comb(k, j) * oracles.gaussian_moment(j) for j in range(0, k + 1, 2)}
        laguerre = {j: (-1) ** j * comb(k, j) * oracles.rising(gamma + j + 1, k - j) for j in range(k + 1)}
        jacobi = {j: c.subs({gamma: g1}) if j < k else c for j, c in laguerre.items()}
        jacobi = {j: c / oracles.rising(g1 + g2 + k + j + 1, k - j) for j, c in jacobi.items()}
        for family, expected in (A.hermite(), hermite), (A.laguerre(), laguerre), (A.jacobi(), jacobi):
            assert {sum(s): c for s, c in coefficients(A.m()(family[k])).items()} == expected


def test_harer_zagier_recurrence_to_degree_60():
    A = MOPS(ZZ["n"], alpha=1)
    n, E = A.n(), A.hermite().expectation()
    moments = [n, n**2]
    for k in range(2, 31):
        moments.append(((4 * k - 2) * n * moments[-1] + (k - 1) * (2 * k - 1) * (2 * k - 3) * moments[-2]) / (k + 1))
    assert E(A.p()[60]) == moments[30]
    B = MOPS(QQ, alpha=1, n=3)
    assert B.hermite().expectation()(B.p()[60]) == moments[30](3)


def test_determinant_shortcut_against_the_other_routes():
    A = MOPS()
    E = A.hermite().expectation()
    for shape in (2, 2, 2), (3, 3), (4,), (3, 3, 3, 3), (1, 1, 1):
        assert E(A.C()[shape]) == E(A.p()(A.C()[shape])) == A.hermite()(A.C()[shape])[[]]


def test_gue_determinant_moment():
    """E[det^2] at beta = 2 is the Christoffel-Darboux kernel at 0: n! times the sum of He_j(0)^2/j!."""
    A = MOPS(QQ, beta=2, n=10)
    factorials = [prod(range(1, j + 1)) for j in range(11)]
    expected = factorials[10] * sum(QQ(oracles.gaussian_moment(j)) ** 2 / factorials[j] for j in range(11))
    assert A.hermite().expectation()(A.m()[[2] * 10]) == expected


@each_family
def test_round_trip_at_a_larger_degree(name):
    A = MOPS(QQ, alpha=QQ((3, 5)), n=6)
    family = FAMILIES[name][0](A)
    assert family(A.C()(family[5, 3, 2, 1])) == family[5, 3, 2, 1]
    assert all(family.expectation()(A.C()(family[shape])) == 0 for shape in shapes(8, 6))


@pytest.mark.parametrize("source", [PowerSums, partial(Jacks, normalization="J")])
def test_an_unknown_family_has_no_moments(source):
    class Meixner(Family):
        def __init__(self, parameters):
            super().__init__(parameters)
            self.exponents = (parameters.field.one,)

    field = FunctionField(0)
    parameters = JackParameters(field, field.constant(2), field.constant(3))
    family = Meixner(parameters)
    for mean in expectation, inverse_expectation:
        with pytest.raises(NotImplementedError, match="Meixner"):
            mean(family, source(parameters), {(2,): field.one})
    with pytest.raises(NotImplementedError, match="Meixner"):
        mixed_moment(family, (1, -1))
    for formula in family.eigenvalue, family.squared_norm:
        with pytest.raises(NotImplementedError):
            formula((2,))
