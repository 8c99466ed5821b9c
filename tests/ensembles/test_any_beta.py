"""Counts of eigenvalues at any beta: against the classical routes, quadrature and exact moments."""

from fractions import Fraction

import numpy
import pytest
from flint import fmpq
from scipy.integrate import quad

from sage_mops import HermiteEnsemble, JacobiEnsemble, LaguerreEnsemble
from sage_mops.numeric.balls import current_precision, working_precision
from sage_mops.numeric.laws.classical import PfaffianGap, level_law
from sage_mops.numeric.laws.classical._counts import CountedEigenvalue
from sage_mops.numeric.laws.classical._gap_series import GapSystem
from sage_mops.numeric.laws.classical._hermite_counts import HermiteCounts
from sage_mops.numeric.laws.core import law_value
from sage_mops.numeric.laws.weights import BELOW, HermiteWeight, JacobiWeight, LaguerreWeight

POINTS = {
    HermiteWeight(): [fmpq(-9), fmpq(1, 3), fmpq(5, 2)],
    LaguerreWeight(fmpq(-1, 2)): [fmpq(1, 1000), fmpq(3), fmpq(40)],
    JacobiWeight(fmpq(2), fmpq(1, 3)): [fmpq(1, 100), fmpq(1, 2), fmpq(999, 1000)],
}


@pytest.mark.parametrize("weight", POINTS, ids=str)
@pytest.mark.parametrize(("n", "beta"), [(2, 6), (3, 1), (4, 2)])
def test_counts_give_the_classical_level_densities(weight, n, beta):
    counted, exact = CountedEigenvalue(weight, n, fmpq(beta), None, None), level_law(weight, n, fmpq(beta), None)
    for x in POINTS[weight]:
        for kind in "pdf", "cdf", "sf":
            assert law_value(counted, x, kind) == pytest.approx(law_value(exact, x, kind), rel=4e-16, abs=0)


@pytest.mark.parametrize(("n", "beta"), [(2, 1), (5, 4), (8, 1)])
def test_the_hermite_system_gives_the_pfaffian_in_both_tails(n, beta):
    counts, gap = HermiteCounts(fmpq(beta), (fmpq(0),) * n + (fmpq(1),)), PfaffianGap(HermiteWeight(), n, beta, BELOW)
    for x in fmpq(-6), fmpq(3), fmpq(13):
        with working_precision(1500):
            value, slope = gap.probability(x), gap.derivative(x)
        with working_precision(128):
            for ball, expected in (counts.probability(x), value), (counts.derivative(x), slope):
                assert ball.overlaps(expected) and ball.rel_accuracy_bits() >= 96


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
    precisions = []

    class Watched(CountedEigenvalue):
        def enclose(self, x, kind):
            precisions.append(current_precision())
            return super().enclose(x, kind)

    x = fmpq(1, 2**40)
    law = Watched(LaguerreWeight(fmpq(1, 2)), 3, fmpq(3), 2, None)
    assert law_value(law, x, "sf", logarithm=True) == pytest.approx(-law_value(law, x, "cdf"), rel=1e-15, abs=0)
    assert law_value(law, x, "cdf") > 0
    assert max(precisions) <= 256


def test_a_long_series_serves_points_well_past_its_own():
    system = GapSystem(LaguerreWeight(fmpq(2001, 2)), 3, fmpq(6))
    with working_precision(2048):
        assert system.series(3, fmpq(700)) is system.series(3, fmpq(950))
