"""Counts of eigenvalues at any beta: against the classical routes, quadrature and exact moments."""

from fractions import Fraction

import numpy
import pytest
from algorithms import KINDS, assert_algorithms_agree, assert_error_holds
from flint import fmpq
from scipy.integrate import quad

from sage_mops import HermiteEnsemble, JacobiEnsemble, LaguerreEnsemble
from sage_mops.numeric.balls import working_precision
from sage_mops.numeric.laws.classical._counts import CountedEigenvalue
from sage_mops.numeric.laws.classical._gap_series import GapSystem
from sage_mops.numeric.laws.core import law_value
from sage_mops.numeric.laws.weights import LaguerreWeight

ENSEMBLES = {
    "Hermite": (HermiteEnsemble, "differential_equation", [-9, Fraction(1, 3), 2.5]),
    "Laguerre": (lambda n, beta: LaguerreEnsemble(n, -0.5, beta), "series", [Fraction(1, 1000), 3, 40]),
    "Jacobi": (lambda n, beta: JacobiEnsemble(n, 2, Fraction(1, 3), beta=beta), "series", [0.01, 0.5, 0.999]),
}


@pytest.mark.parametrize("name", ENSEMBLES)
@pytest.mark.parametrize(("n", "beta"), [(2, 6), (3, 1), (4, 2)])
def test_counts_give_the_classical_level_densities(name, n, beta):
    make, algorithm, points = ENSEMBLES[name]
    assert_algorithms_agree(make(n, beta).level_density(), algorithm, "polynomial", points)


@pytest.mark.parametrize(("n", "beta"), [(2, 1), (5, 4), (8, 1)])
def test_the_hermite_system_gives_the_pfaffian_in_both_tails(n, beta):
    for x in -6, 3, 13:
        for kind in KINDS:
            assert_error_holds(
                HermiteEnsemble(n, beta).largest_eigenvalue(), x, kind, "differential_equation", "pfaffian"
            )


def marginal(X, x, low, high):
    return quad(lambda y: X.joint_pdf([x, y]), low, high, epsabs=0, epsrel=1e-12)[0]


@pytest.mark.parametrize("beta", [Fraction(7, 10), Fraction(5, 2), 3])
def test_pairs_of_eigenvalues_agree_with_quadrature(beta):
    for X, x, low, high in [
        (HermiteEnsemble(2, beta), 0.75, -12, 12),
        (LaguerreEnsemble(2, 1, beta=beta), 2.5, 0, 70),
        (JacobiEnsemble(2, 1, 2, beta=beta), 0.625, 0, 1),
    ]:
        under, over = (marginal(X, x, *ends) for ends in ((low, x), (x, high)))
        assert X.level_density().pdf(x) == pytest.approx(under + over, rel=1e-11)
        assert X.largest_eigenvalue().pdf(x) == pytest.approx(2 * under, rel=1e-11)
        assert X.smallest_eigenvalue().pdf(x) == pytest.approx(2 * over, rel=1e-11)


@pytest.mark.parametrize(
    "X", [HermiteEnsemble(3, 2.5), LaguerreEnsemble(3, 0.5, beta=3), JacobiEnsemble(3, 0, 1.5, beta=0.5)], ids=str
)
def test_level_densities_have_the_exact_moments(X):
    assert X.level_density().expect(lambda x: x**4) == pytest.approx(float(X.trace_moment(4)) / 3, rel=1e-11)


def test_a_larger_hermite_ensemble_agrees_with_its_samples():
    X = HermiteEnsemble(12, 0.7)
    largest = X.sample(40_000, seed=3)[:, -1]
    for level in 0.05, 0.5, 0.99:
        error = numpy.sqrt(level * (1 - level) / len(largest))
        assert X.largest_eigenvalue().cdf(numpy.quantile(largest, level)) == pytest.approx(level, abs=4 * error)


def test_the_logarithm_of_a_tail_near_one_comes_from_the_other_tail():
    efforts = []

    class Watched(CountedEigenvalue):
        def offers(self, query):
            efforts.append(query.effort)
            return super().offers(query)

    x = fmpq(1, 2**40)
    law = Watched(LaguerreWeight(fmpq(1, 2)), 3, fmpq(3), 2, None)
    assert law_value(law, x, "sf", logarithm=True) == pytest.approx(-law_value(law, x, "cdf"), rel=1e-15, abs=0)
    assert law_value(law, x, "cdf") > 0
    assert max(efforts) == 1


def test_a_long_series_serves_points_well_past_its_own():
    system = GapSystem(LaguerreWeight(fmpq(2001, 2)), 3, fmpq(6))
    with working_precision(2048):
        assert system.series(3, fmpq(700)) is system.series(3, fmpq(950))
