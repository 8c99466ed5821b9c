"""The smallest Laguerre eigenvalue from infinity, against the series at 0, Pfaffians and polynomials."""

from fractions import Fraction

import pytest
from algorithms import assert_error_holds
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_mops import LaguerreEnsemble, PrecisionError
from sage_mops.numeric.laws.core._distribution import Query
from sage_mops.numeric.laws.core._values import enclose

POINTS = [Fraction(1, 10**12), Fraction(1, 3), 7, 150, 2000]


def assert_agrees(n, gamma, beta, points, proved_by):
    law = LaguerreEnsemble(n, gamma, beta=beta).smallest_eigenvalue()
    for x in points:
        for kind in "logsf", "logpdf":
            assert_error_holds(law, x, kind, "differential_equation", proved_by)


@pytest.mark.parametrize(("n", "beta", "gamma"), [(2, 2, Fraction(1, 3)), (4, 1, -0.5), (5, 2, 41.5)])
def test_it_gives_the_classical_laws(n, beta, gamma):
    assert_agrees(n, gamma, beta, POINTS, "pfaffian")


@pytest.mark.parametrize(("n", "beta", "gamma"), [(3, 0.7, 0), (8, 3, 2), (4, 20, 30)])
def test_it_gives_the_polynomials_of_integer_exponents(n, beta, gamma):
    assert_agrees(n, gamma, beta, POINTS, "polynomial")


@settings(max_examples=15)
@given(st.integers(2, 5), st.integers(1, 60), st.integers(-96, 900).filter(lambda k: k % 97), st.integers(1, 200))
def test_it_gives_the_series_at_zero(n, tenths_of_beta, numerator, sixteenths):
    # With a prime denominator in gamma, no two exponents differ by an integer.
    # With a prime denominator in gamma, no two exponents differ by an integer.
    assert_agrees(n, Fraction(numerator, 97), Fraction(tenths_of_beta, 10), [Fraction(sixteenths, 16)], "series")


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
    law = LaguerreEnsemble(7, 2, beta=2.5).smallest_eigenvalue()
    ball = enclose(law._standard, Query(fmpq(10) ** power, "sf"), "differential_equation").value
    assert ball.contains(enclose(law._standard, Query(fmpq(10) ** power, "sf", effort=16), "polynomial").value)
    assert 200 < ball.rel_accuracy_bits() < 250
    law = LaguerreEnsemble(7, Fraction(1, 3), beta=Fraction(5, 2)).smallest_eigenvalue()
    assert law.logsf(10**power) == pytest.approx(-7 * float(f"1e{power}"), rel=1e-14)


def test_a_series_is_refused_by_its_forecast_at_a_point_beyond_the_doubles():
    law = LaguerreEnsemble(3, Fraction(1, 3), beta=2.5).smallest_eigenvalue()
    with pytest.raises(PrecisionError, match="too large for any limit"):
        law.logsf(10**400, algorithm="series")
