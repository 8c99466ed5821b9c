"""The methods for large arguments: against the sum over partitions, the determinant, each other and identities."""

import math
from fractions import Fraction

import numpy
import pytest
from flint import acb, arb, fmpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sage.rings.real_arb import RealBallField
from sage.rings.real_mpfr import RealField

from sage_mops import MatrixHypergeometric
from sage_mops._interop import as_fmpq, as_rational, imaginary_unit
from sage_mops.hypergeometric._by_subsets import subset_offers
from sage_mops.hypergeometric._request import Request
from sage_mops.numeric.balls import Gaussian, working_precision
from sage_mops.numeric.holonomic import Rounding, SubsetSeries, number_format
from sage_mops.numeric.series import Series, SeriesParameters, plan_series
from sage_mops.numeric.series._arithmetic import Rationals
from sage_mops.numeric.series._summation import exact_layers


def numbers(text):
    """Read rationals; a comma joins a real and an imaginary part."""
    return tuple(
        Gaussian(*(fmpq(*Fraction(part).as_integer_ratio()) for part in word.split(","))) for word in text.split()
    )


def series(upper, lower, alpha, x, y=None):
    parameters = SeriesParameters(numbers(upper), numbers(lower), 1 / numbers(alpha)[0])
    return Series.at(parameters, numbers(x), y and numbers(y))


def in_sage(z):
    return as_rational(z.real) + (as_rational(z.imag) * imaginary_unit() if z.imag else 0)


def results(algorithm, point, bits, proved=False):
    """Return the value by one method, as a list of one complex ball. 43 bits are the default accuracy."""
    parameters = point.parameters
    upper, lower = (list(map(in_sage, part)) for part in (parameters.upper, parameters.lower))
    F = MatrixHypergeometric(upper, lower, 1 / in_sage(parameters.theta))
    lists = [[*map(in_sage, z), *[0] * (point.dimension - len(z))] for z in (point.x, point.y) if z]
    if not proved:
        value = F(*lists, algorithm=algorithm, prec=None if bits == 43 else bits + 2)
        with working_precision(bits + 64):
            return [
                acb(*(as_fmpq(RealField(bits + 64)(part).exact_rational()) for part in (value.real(), value.imag())))
            ]
    ball = F.enclosure(*lists, algorithm=algorithm, prec=bits + 4)
    with working_precision(bits + 64):
        balls = map(RealBallField(bits + 4), (ball.real(), ball.imag()))
        parts = ((part.mid().exact_rational(), part.rad().exact_rational()) for part in balls)
        return [acb(*(arb(*map(as_fmpq, part)) for part in parts))]


def assert_agree(values, expected, bits):
    with working_precision(bits + 100):
        for value in values:
            assert abs(value.mid() / expected.mid() - 1) < arb(2) ** -bits


SPECTRA = ["1/2 -1/3 2/5 5/7 -1/9 1/4", "2/3 2/3 2/3", "1/2 1/2 -1/3 1/5 1/7 1/8 1/8", "1/3,1/2 -1/4 1/5,-1/5"]
PARAMETERS = [("", "37/10"), ("8/5", "37/10"), ("8/5 23/10", "37/10"), ("1,2 -3/7", "-13/11,1"), ("6/5", "41/10")]


@pytest.mark.parametrize("x", SPECTRA)
@pytest.mark.parametrize(("upper", "lower"), PARAMETERS)
@pytest.mark.parametrize("alpha", ["2", "5/3"])
def test_each_degree_of_the_recurrence_is_that_of_the_exact_sum_over_partitions(upper, lower, alpha, x):
    point, degree = series(upper, lower, alpha, x), 7
    problem = SubsetSeries(point.parameters, point.x, 400, degree=degree)
    terms = problem.run(number_format(512, problem.is_complex), 400, Rounding.SHADOWED, "value", recorded=True).terms
    layers = exact_layers(plan_series(point, degree), point.x, Rationals(not point.is_real))
    assert len(terms) == len(layers) == degree + 1
    with working_precision(700):
        for term, layer in zip(terms, layers):
            assert term.overlaps((Gaussian(0) + layer).ball()) and term.rad() < 1e-120


@pytest.mark.parametrize("bits", [43, 150])
@pytest.mark.parametrize(
    ("upper", "lower", "x"),
    [
        ("", "9/2", "10000 3000 20 700"),
        ("", "9/2", "-400 -300 20"),
        ("28/5", "137/10", "200 -150 3 40 40 -7"),
        ("8/5", "37/10", "90 80 70 60 50 40"),
        ("1,1", "7/2,-2", "30,40 -20,5 0,-60"),
        ("-7/3", "-9/4", "12 30 -5"),
        ("8/5 23/10", "57/10", "-100 -50 -3"),
        ("8/5 23/10", "57/10", "0.999999 0.99 -1000000"),
        ("8/5 23/10", "37/10", "3,1/100 -2,-5 1/2"),
        ("21/2 40", "61/4", "0.9 0.8 0.7 0.6 0.5"),
    ],
)
def test_the_system_over_subsets_agrees_with_the_determinant(upper, lower, x, bits):
    point = series(upper, lower, "1", x)
    [expected] = results("determinant", point, bits + 20)
    assert_agree(results("subsets", point, bits), expected, bits)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from(["8/5", "-3", "2", "-7/3", "121/2", "1/2,2"]), max_size=2),
    st.sampled_from(["373/100", "12", "-22/13", "401/4", "3,1"]),
    st.lists(st.sampled_from(["0", "1/2", "-3/5", "1/3", "1/3,1/2", "1/1000000", "-1/7"]), min_size=4, max_size=8),
    st.sampled_from([1, 100]),
)
def test_the_rows_of_the_determinant_follow_their_recurrence(upper, lower, x, scale):
    moved = [z * (scale if len(upper) < 2 else 1) for z in numbers(" ".join(x))]
    point = Series.at(series(" ".join(upper), lower, "1", "1").parameters, moved)
    assume(point.widths)
    [expected] = results("determinant", point, 100)
    assert_agree(results("subsets", point, 60), expected, 60)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("y", [None, [Fraction(k, 8) for k in range(1, 7)]])
def test_the_determinant_takes_a_parameter_that_doubles_round_to_a_pole(y):
    def near_the_pole(distance):
        parameters = series("247/4 11", str(3 + distance), "1", "1").parameters
        point = Series.at(parameters, numbers("1/16 1/8 3/16 1/4 5/16 3/8"), y and numbers(" ".join(map(str, y))))
        [value] = results("determinant", point, 60)
        return value

    # Three of the six rows have a factor that vanishes, so the pole is of the third order.
    ratio = near_the_pole(Fraction(1, 10**40)) / near_the_pole(Fraction(1, 10**14))
    assert float(ratio.real) == pytest.approx(1e78, rel=1e-6)


def test_a_huge_eigenvalue_leaves_the_other_rows_of_the_determinant_their_precision():
    point = series("8/5 23/10", "537/10", "1", " ".join(["-1e300", *(f"{k}/60" for k in range(1, 30))]))
    # As the eigenvalue falls, the function tends to a multiple of its power -8/5.
    nearer = Series.at(point.parameters, numbers(" ".join(["-1e200", *(f"{k}/60" for k in range(1, 30))])))
    [far], [near] = results("determinant", point, 60), results("determinant", nearer, 60)
    assert float((far / near).real) == pytest.approx(1e-160, rel=1e-13, abs=0)


@pytest.mark.parametrize(("upper", "lower", "largest"), [("2", "1607/10", 20), ("1 23/10", "1607/10", 0.75)])
def test_a_determinant_of_size_100_agrees_with_the_sum_over_few_rows(upper, lower, largest):
    point = series(upper, lower, "1", " ".join(str(Fraction(largest) * k / 100) for k in range(1, 101)))
    [expected] = results("determinant", point, 60)
    assert_agree(results("partitions", point, 43), expected, 43)


@pytest.mark.parametrize(
    ("upper", "lower", "x"),
    [("8/5", "37/10", "30 -20 7 1"), ("", "9/2", "300 -100 20"), ("8/5 23/10", "57/10", "-100 -50 0.999")],
)
def test_proved_results_hold_the_determinant(upper, lower, x):
    point = series(upper, lower, "1", x)
    [expected] = results("determinant", point, 300, proved=True)
    for ball in results("subsets", point, 53, proved=True):
        assert ball.contains(expected) and ball.rel_accuracy_bits() >= 53


@pytest.mark.parametrize(
    ("upper", "lower", "x"),
    [
        ("7/2", "137/10", "200 150 3 40 41 7"),
        ("3", "47/10", "-60 50 3 3 11"),
        ("16/5", "87/10", "-100 -80 -30 -1"),
        ("5/2,0", "7,1", "10,20 -5 8"),
        ("5/2 23/10", "87/10", "0.9 0.5 -0.7 0.1"),
        ("23/10 2", "87/10", "-30 -5 -1/2"),
    ],
)
def test_the_pfaffian_agrees_with_the_system_over_subsets(upper, lower, x):
    point = series(upper, lower, "2", x)
    assert_agree(results("pfaffian", point, 80), results("subsets", point, 100)[0], 80)


@pytest.mark.parametrize("alpha", ["2", "5/3", "1/2"])
@pytest.mark.parametrize(
    ("lower", "x", "y"),
    [
        ("", "1 -2 1/2", "2 1/3 -1"),
        ("", "1 1 2 0", "2 1/3 1/3 1/3"),
        ("", "1,1 -1 1/2", "2 0,1 -1"),
        ("37/10", "1 -2 1/2", "2 1/3 1"),
        ("37/10", "3 3 0", "2 1 0"),
        ("-1/7,1", "3 2", "2 1,1"),
    ],
)
def test_dunkls_kernel_agrees_with_the_sum_over_partitions(lower, x, y, alpha):
    point = series("", lower, alpha, x, y)
    assert_agree(results("pairings", point, 70), results("partitions", point, 80)[0], 70)


@pytest.mark.parametrize(
    ("lower", "x", "y"),
    [
        ("", "100 -200 50 3", "2 1/3 -1 4"),
        ("", "100000 200000 350000", "-1 -2 -5"),
        ("", "100 100 100 7 7 7 7 7", "1 1 1 1 2 2 3 3"),
        ("", "0,30 0,10 0,-5", "1 2 3"),
        ("9/2", "1000 200 30", "20 10 3"),
        ("9/2", "-100 200", "20 10"),
    ],
)
def test_dunkls_kernel_agrees_with_the_determinant(lower, x, y):
    point = series("", lower, "1", x, y)
    [expected] = results("determinant", point, 100)
    assert_agree(results("pairings", point, 43), expected, 43)


def test_a_proved_kernel_holds_the_determinant():
    point = series("", "", "1", "10 -20 5", "2 1/3 -1")
    [ball] = results("pairings", point, 53, proved=True)
    assert ball.contains(results("determinant", point, 300, proved=True)[0]) and ball.rel_accuracy_bits() >= 53


def gauss_sum(a, b, c, n, alpha):
    with working_precision(200):
        shifts = [c - fmpq(i) / alpha for i in range(n)]
        return math.prod(
            arb(d).gamma() * arb(d - a - b).gamma() / arb(d - a).gamma() / arb(d - b).gamma() for d in shifts
        )


@pytest.mark.parametrize(("n", "alpha"), [(2, 2), (3, 3), (4, 2)])
def test_a_sum_at_the_identity_tends_to_gausss(n, alpha):
    """An upper and a lower parameter 10^-30 apart leave 2F1, but only the extrapolation can find that."""
    near = Fraction(7, 3) + Fraction(1, 10**30)
    value = MatrixHypergeometric([1.25, 2.1, near], [9, Fraction(7, 3)], alpha)([1] * n)
    assert float(value) == pytest.approx(float(gauss_sum(fmpq(5, 4), fmpq(21, 10), 9, n, alpha)), rel=2e-13)


def test_a_sum_at_the_identity_agrees_with_the_classical_one():
    with working_precision(100):
        # Dixon's sum for 3F2(3, 1/2, 1/4; 7/2, 15/4; 1).
        top, bottom = (fmpq(5, 2), fmpq(7, 4), fmpq(7, 2), fmpq(15, 4)), (4, fmpq(13, 4), 2, fmpq(9, 4))
        expected = math.prod(acb(z).gamma() for z in top) / math.prod(acb(z).gamma() for z in bottom)
    assert float(MatrixHypergeometric([3, 0.5, 0.25], [3.5, 3.75])([1])) == pytest.approx(
        float(expected.real), rel=2e-13
    )


tenths = st.integers(1, 120).map(lambda k: Fraction(10 * k + 3, 100))
alphas = st.sampled_from([2, Fraction(1, 2), Fraction(5, 3)])


def spectra(low, high):
    return st.lists(st.floats(low, high).filter(lambda z: abs(z) > 1e-3), min_size=2, max_size=5).map(numpy.array)


def one_offer(upper, lower, alpha, x):
    """The logarithm from the system at these very parameters, so that no identity is used on the way."""
    point = series(" ".join(map(str, upper)), str(lower), str(alpha), " ".join(str(Fraction(z)) for z in x))
    offers = list(subset_offers(Request(point, 50)))
    # The untransformed series is offered first, and the continuation last.
    offer = offers[-1] if len(upper) == 2 and point.moduli[0] > 0.9 else offers[0]
    with working_precision(100):
        return float(abs(offer.run()[0]).log())


@settings(max_examples=25)
@given(tenths, tenths, alphas, spectra(-500, 500))
def test_kummers_identity(a, c, alpha, x):
    assume(a != c + 8)
    left, right = one_offer([a], c + 8, alpha, x), one_offer([c + 8 - a], c + 8, alpha, -x)
    assert left == pytest.approx(right + math.fsum(x), abs=1e-12)
    assert MatrixHypergeometric([a], [c + 8], alpha).log(x).real() == pytest.approx(left, abs=1e-13, rel=2e-13)


@settings(max_examples=12)
@given(tenths, tenths, tenths, alphas, spectra(-1000, 0.8))
def test_eulers_and_pfaffs_identities(a, b, c, alpha, x):
    c, x = c + 8, [*map(Fraction, x[:3]), Fraction(19, 20), Fraction(-40)]
    value, logarithm = one_offer([a, b], c, alpha, x), math.fsum(math.log1p(-z) for z in x)
    assert value == pytest.approx(one_offer([c - a, c - b], c, alpha, x) + (c - a - b) * logarithm, abs=2e-12)
    assert value == pytest.approx(one_offer([c - a, b], c, alpha, [z / (z - 1) for z in x]) - b * logarithm, abs=2e-12)


def test_the_pfaffian_at_fifty_eigenvalues_has_the_value_of_its_merged_neighbour():
    """Fifty distinct eigenvalues within 10^-20 of two values differ from those by about that much."""
    F = MatrixHypergeometric([10.5], [40.25])
    merged = [Fraction(30)] * 25 + [Fraction(70)] * 25
    spread = [z + Fraction(i, 10**22) for i, z in enumerate(merged)]
    assert F.log(spread) == pytest.approx(F.log(merged), rel=2e-13)
