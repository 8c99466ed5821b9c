"""Each method against one that shares nothing with it."""

import math
import random
from fractions import Fraction

import numpy
import pytest
from flint import fmpq
from sage.combinat.partition import Partitions
from sage.combinat.sf.sf import SymmetricFunctions
from sage.rings.rational_field import QQ

from sage_mops import MatrixHypergeometric
from sage_mops.numeric.balls import Gaussian
from sage_mops.numeric.balls._refinement import refine
from sage_mops.numeric.series._arithmetic import Rationals, floating
from sage_mops.numeric.series._plan import Method, Plan, plan_series
from sage_mops.numeric.series._schur_determinants import determinant
from sage_mops.numeric.series._series import Series, SeriesParameters
from sage_mops.numeric.series._summation import _run, exact_layers
from sage_mops.numeric.series._tail import TailBound, log2_sum


def numbers(text):
    """Read rationals; a comma joins a real and an imaginary part."""
    return tuple(
        Gaussian(*(fmpq(*Fraction(part).as_integer_ratio()) for part in word.split(","))) for word in text.split()
    )


def series(upper, lower, alpha, x, y=None):
    parameters = SeriesParameters(numbers(upper), numbers(lower), 1 / numbers(alpha)[0])
    return Series.at(parameters, numbers(x), y and numbers(y))


def definition(upper, lower, alpha, x, y, degree):
    """The sum from Sage's own Jack polynomials."""
    P, total = SymmetricFunctions(QQ).jack(t=alpha).P(), QQ(1)
    for kappa in (k for size in range(1, degree + 1) for k in Partitions(size, max_length=len(x))):
        term, polynomial = QQ(1), P(kappa).expand(len(x))
        for i, j in kappa.cells():
            term *= math.prod(a + j - i / alpha for a in upper) * alpha
            term /= math.prod(b + j - i / alpha for b in lower)
            term /= kappa.leg_length(i, j) + alpha * (kappa.arm_length(i, j) + 1)
        total += term * polynomial(x) * (polynomial(y) / polynomial([1] * len(x)) if y else 1)
    return total


@pytest.mark.parametrize("x", ["1/2 -3 2 5/7", "2 2 2", "0 3 -1 3"])
@pytest.mark.parametrize(
    ("upper", "lower"),
    [("", "7/3"), ("8/5", "37/10"), ("1/3 2", "-9/7"), ("2/5 1", "3 1/7 4"), ("-2 3 4", "")],
)
def test_exact_partial_sums_against_sage(upper, lower, x):
    upper, lower, x = ([QQ(z) for z in text.split()] for text in (upper, lower, x))
    F = MatrixHypergeometric(upper, lower, QQ("5/2"))
    for y in (None, [QQ(k) / 3 for k in range(len(x))]):
        assert F(x, y, degree=5) == definition(upper, lower, QQ("5/2"), x, y, 5)


EQUATIONS = [
    ("", ""),
    ("7/3", ""),
    ("-3 5/4", ""),
    ("", "37/10"),
    ("8/5", "-2/7"),
    ("-2 1/3", "9/7"),
    ("8/5 1,2", "22/7"),
]


@pytest.mark.parametrize(("upper", "lower"), EQUATIONS)
@pytest.mark.parametrize("alpha", ["2", "1/3"])
def test_three_kernels_agree_exactly(upper, lower, alpha):
    for x in ("1/2 -3 2 5/7 1 -1/4", "3 3 3 3 3 3"):
        given = series(upper, lower, alpha, x)
        width, degree = given.widths[0], min(13, given.last_degree)
        plans = [
            Plan(method, given.parameters, 6, tuple(min(width, degree // k) for k in range(1, 7)), degree)
            for method in (Method.MONOMIAL, Method.BRANCHING)
        ] + [plan_series(given, 13)]
        first, *others = (list(exact_layers(plan, given.x, Rationals(not given.is_real))) for plan in plans)
        assert all(layers == first for layers in others)


def test_divisor_that_vanishes_away_from_poles():
    """With c = 7/2 and alpha = 1 the recurrence would divide by zero at [2, 2, 2, 2, 2, 1]."""
    F, x = MatrixHypergeometric([Fraction(4, 3)], [Fraction(7, 2)], 1), [k / 8 for k in range(1, 8)]
    assert math.isclose(F(x, degree=35), F(x), rel_tol=1e-13)


@pytest.mark.parametrize("bits", [53, 128, 256, 512, 600])
@pytest.mark.parametrize(
    "given",
    [
        ("8/5", "37/10", "2", "9 -14 1/3 5"),
        ("8/5 1,2", "1/7 2 -7/3", "3/7", "90 -14,3 1/3"),
        ("1/3", "5/7", "3", "2 -3 4", "1/3 -1 0"),
        ("-7/3", "5/7", "3", "-6 -6 -6 -6"),
        ("1/3", "5/7", "3", "-20 1/7 4 -9"),
    ],
)
def test_rounding_error_is_within_its_bound(given, bits):
    given = series(*given)
    plan, rationals = plan_series(given, 16), Rationals(not given.is_real)
    exact = refine(rationals.total(exact_layers(plan, given.x, rationals)).ball, 1000)
    ball = _run(plan, given.x, floating(bits, not given.is_real)).ball()
    assert ball.contains(exact)
    assert ball.rel_accuracy_bits() > bits - 70 if bits > 53 else ball.rel_accuracy_bits() > 20


@pytest.mark.parametrize(
    "given",
    [
        ("8/5", "37/10", "2", "3 2 1"),
        ("40", "1/3", "1/2", "1/2 1/4"),
        ("8/5", "-20001/1000", "2", "3 2"),
        ("", "-7/3", "3", "50 20 1"),
        ("3 9/2", "1/7", "2", "1/4 1/5 1/8"),
        ("1/2", "5", "2", "3 3 3 3 2 2 2 1"),
        ("-9 -30 5", "", "2", "1/50 1/70"),
        ("-1/2", "1/3", "2", "4 3 2 1"),
        ("4 5", "-1/1000000000000000000", "1/2", "1/5 1/7 1/9"),
    ],
)
def test_tail_bound_holds_and_is_useful(given):
    given = series(*given)
    sizes = _run(plan_series(given, 120, True), given.x, floating(128, False)).log2_sizes
    degrees = range(1, min(len(sizes) - 1, 70), 3)
    slacks = [TailBound.past(given, k).log2_tail(sizes[k]) - log2_sum(sizes[k + 1 :]) for k in degrees]
    assert min(slacks) >= 0
    assert slacks[-1] < 24


@pytest.mark.parametrize(
    ("x", "y"),
    [
        ("1/10 -1/5 3/10", None),
        ("1/5 1/5 -1/10 1/5", None),
        ("1/5 1/5 1/5", None),
        ("1/10,1/5 1/10,1/5 1/4", None),
        ("1/10 -1/5 3/10", "1 1/2 1/3"),
        ("1/5 1/5 0 -1/4", "1/2 1 1/2 1/2"),
    ],
)
@pytest.mark.parametrize(("upper", "lower"), [("", ""), ("1/3", "-7/5"), ("4/3 7/3", "23/5"), ("-2", "1/2 1/3")])
def test_determinants_against_the_series(upper, lower, x, y):
    given = series(upper, lower, "1", x, y)
    value = refine(lambda: determinant(given), 60)
    partial_sum = _run(plan_series(given, 56, True), given.x, floating(128, True)).value
    assert abs(complex(value) / complex(partial_sum) - 1) < 1e-15


@pytest.mark.parametrize(
    ("upper", "lower", "alpha", "x", "y"),
    [
        ([1.3], [4.1], 2, [-3.0, -5.0, -1.0], None),
        ([1.3, 2.2], [4.1], 3, [-0.5, -0.6, -0.3], None),
        ([7.1, 2.2], [4.1], 2, [0.5, 0.4], None),
        ([1], [2.5], 2, [-4.0, -2.0, 1.0], None),
        ([0.5], [1.5], 2, [-4.0, -2.0, -3.0], None),
        ([], [], 2, [-4.0, -2.0, -3.0], [1.0, 0.5, 2.0]),
        ([1.25, 2], [2, 3.3], 2, [1.0, -2.0], None),
        # An upper parameter hides the pole, so Kummer's identity does not apply.
        ([0.5], [1], 2, [-3.0, -1.0, -2.0], None),
        ([-2], [-3], 2, [-3.0, -1.0], None),
    ],
)
def test_transformations_against_the_plain_series(upper, lower, alpha, x, y):
    F = MatrixHypergeometric(upper, lower, alpha)
    assert math.isclose(F(x, y), F(x, y, degree=130), rel_tol=2e-13)


@pytest.mark.parametrize("x", [[1.0, 1.0, 1.0], [1.0, 0.5, -0.25], [1.0, 1.0, 0.25]])
def test_gauss_value_against_the_series(x):
    """With c this large the terms fall like k^-24."""
    F = MatrixHypergeometric([0.7, 1.4], [27.3], 3)
    assert math.isclose(F(x), F(x, degree=100), rel_tol=2e-13)
    terminating = MatrixHypergeometric([-3, 1.4], [27.3], 3)
    assert math.isclose(terminating(x), terminating([Fraction(z) for z in x]), rel_tol=2e-13)


def test_large_unitary_matrix_obeys_kummer():
    x = numpy.repeat(numpy.linspace(-40, 90, 10), 2)
    left = MatrixHypergeometric([21.5], [47.25], 1).log(x)
    assert math.isclose(left, sum(x) + MatrixHypergeometric([25.75], [47.25], 1).log(-x), rel_tol=1e-13)


@pytest.mark.parametrize("seed", range(60))
def test_tail_bound_holds_for_random_parameters(seed):
    rng = random.Random(seed)
    p, q = rng.choice([(0, 1), (1, 1), (2, 1), (2, 2), (3, 2)])
    upper, lower = (" ".join(f"{rng.randint(-900, 1500)}.01e-2" for _ in range(k)) for k in (p, q))
    x = " ".join(f"{rng.randint(1, 60)}/{100 if p > q else 10}" for _ in range(3))
    given = series(upper, lower, rng.choice(["2", "1/3", "7"]), x)
    sizes = _run(plan_series(given, 60, True), given.x, floating(128, False)).log2_sizes
    for k in range(1, 50, 4):
        assert TailBound.past(given, k).log2_tail(sizes[k]) >= log2_sum(sizes[k + 1 :])
