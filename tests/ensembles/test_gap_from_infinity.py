"""The smallest Laguerre eigenvalue from infinity, against the series at 0, Pfaffians and polynomials."""

from fractions import Fraction

import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_mops import LaguerreEnsemble, PrecisionError
from sage_mops.numeric.balls import working_precision
from sage_mops.numeric.laws.classical import PfaffianGap
from sage_mops.numeric.laws.classical._extreme_eigenvalues import TerminatingGap
from sage_mops.numeric.laws.classical._gap_from_infinity import GapFromInfinity
from sage_mops.numeric.laws.classical._gap_series import GapSystem, _combined
from sage_mops.numeric.laws.classical._payoffs import gap_payoffs
from sage_mops.numeric.laws.weights import LaguerreWeight
from sage_mops.numeric.laws.weights._weights import ABOVE

POINTS = [fmpq(1, 10**12), fmpq(1, 3), fmpq(7), fmpq(150), fmpq(2000)]


def assert_encloses(gap, x, exact):
    for derivative in False, True:
        with working_precision(256):
            ball = gap.evaluate(x, derivative)
        with working_precision(20_000 if x > 100 else 2048):
            expected = exact(derivative)
            assert expected.rel_accuracy_bits() > 260 and ball.overlaps(expected)
        # Near 0 the derivative is a small difference.
        assert ball.rel_accuracy_bits() > 150 or derivative and ball.rad() < arb(2) ** -150


@pytest.mark.parametrize(("n", "beta", "gamma"), [(1, 2, fmpq(1, 3)), (4, 1, fmpq(-1, 2)), (5, 2, fmpq(83, 2))])
def test_it_gives_the_classical_laws(n, beta, gamma):
    weight = LaguerreWeight(gamma)
    gap, known = GapFromInfinity(weight, n, fmpq(beta)), PfaffianGap(weight, n, beta, ABOVE)
    for x in POINTS:
        assert_encloses(gap, x, lambda derivative, x=x: (known.derivative if derivative else known.probability)(x))


@pytest.mark.parametrize(("n", "beta", "gamma"), [(3, fmpq(7, 10), 0), (8, fmpq(3), 2), (4, fmpq(20), 30)])
def test_it_gives_the_polynomials_of_integer_exponents(n, beta, gamma):
    weight = LaguerreWeight(fmpq(gamma))
    gap, known = GapFromInfinity(weight, n, beta), TerminatingGap(weight, n, beta)
    for x in POINTS:
        assert_encloses(gap, x, lambda derivative, x=x: (known.derivative if derivative else known.probability)(x))


@settings(max_examples=15)
@given(st.integers(1, 5), st.integers(1, 60), st.integers(-96, 900).filter(lambda k: k % 97), st.integers(1, 200))
def test_it_gives_the_series_at_zero(n, tenths_of_beta, numerator, sixteenths):
    # With a prime denominator in gamma, no two exponents differ by an integer.
    weight, beta, x = LaguerreWeight(fmpq(numerator, 97)), fmpq(tenths_of_beta, 10), fmpq(sixteenths, 16)
    system, payoffs = GapSystem(weight, n, beta), gap_payoffs(n, ABOVE)
    assert_encloses(GapFromInfinity(weight, n, beta), x, lambda derivative: _combined(system, payoffs, x, derivative))


# The values are from the series at 0, with up to 12,288 bits.
@pytest.mark.parametrize(
    ("n", "gamma", "beta", "kind", "x", "expected"),
    [
        (20, Fraction(7, 3), Fraction(5, 2), "sf", 8, 1.9577265935117707e-53),
        (30, Fraction(7, 3), 3, "sf", 2, 4.0014842160011636e-17),
        (5, Fraction(2001, 2), 3, "cdf", 850, 0.020828732080293694),
        (10, Fraction(1, 2), 3, "logsf", 100, -985.0737960517641),
    ],
)
def test_laws_whose_series_cancel_thousands_of_bits(n, gamma, beta, kind, x, expected):
    law = LaguerreEnsemble(n, gamma, beta=beta).smallest_eigenvalue()
    assert getattr(law, kind)(x) == pytest.approx(expected, rel=3e-16, abs=0)


@pytest.mark.parametrize("power", [17, 18, 19, 25, 50, 300, 400])
def test_a_huge_point_keeps_its_error_estimate(power):
    weight, beta, x = LaguerreWeight(fmpq(2)), fmpq(5, 2), fmpq(10) ** power
    with working_precision(256):
        ball = GapFromInfinity(weight, 7, beta).evaluate(x, False)
    with working_precision(4096):
        assert ball.contains(TerminatingGap(weight, 7, beta).probability(x))
    assert 200 < ball.rel_accuracy_bits() < 250
    law = LaguerreEnsemble(7, Fraction(1, 3), beta=Fraction(5, 2)).smallest_eigenvalue()
    assert law.logsf(10**power) == pytest.approx(-7 * float(f"1e{power}"), rel=1e-14)


def test_a_series_is_refused_by_its_forecast_at_a_point_beyond_the_doubles():
    system = GapSystem(LaguerreWeight(fmpq(1, 3)), 3, fmpq(5, 2))
    with pytest.raises(PrecisionError, match="out of reach"), working_precision(256):
        system.check_work(0, fmpq(10) ** 400)
