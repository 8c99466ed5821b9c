"""The recurrence for the orthogonal polynomials, against their Jack expansions and determinants."""

import tracemalloc

import numpy
import pytest
from flint import arb, arb_mat, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_mops import MOPS, HermiteEnsemble, JacobiEnsemble, LaguerreEnsemble, TooLargeError
from sage_mops.numeric.balls import working_precision

# isort: split

from sage.combinat.partition import Partitions
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField

ALPHAS = st.sampled_from([QQ(1) / 7, QQ(1) / 2, 1, 2, QQ(7) / 3, 40])
EXPONENTS = st.sampled_from([QQ(-9) / 10, QQ(-1) / 2, 0, QQ(1) / 3, 2, 500])


@st.composite
def bases(draw):
    algebra = MOPS(QQ, alpha=draw(ALPHAS), n=draw(st.integers(1, 4)))
    name, count = draw(st.sampled_from([("hermite", 0), ("laguerre", 1), ("jacobi", 2)]))
    return getattr(algebra, name)(*(draw(EXPONENTS) for _ in range(count)))


def shape_and_points(data, basis):
    n = int(basis.realization_of().n())
    shape = sorted(data.draw(st.lists(st.integers(0, 5), min_size=n, max_size=n)), reverse=True)
    coordinate = st.one_of(st.integers(0, 64), st.integers(-2000, 4000)).map(lambda k: k / 64)
    return shape, data.draw(st.lists(st.lists(coordinate, min_size=n, max_size=n), min_size=1, max_size=9))


def exact_value(element, point):
    return RealField(200)(element.evaluate([QQ(x.as_integer_ratio()) for x in point]))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(bases(), st.data())
def test_orthonormal_values_match_the_exact_polynomial(basis, data):
    shape, points = shape_and_points(data, basis)
    norm = RealField(200)(basis.squared_norm(shape)).sqrt()
    expected = [float(exact_value(basis[shape], point) / norm) for point in points]
    assert basis.vandermonde(points, partitions=[shape])[:, 0] == pytest.approx(expected, rel=1e-12, abs=1e-12)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(bases(), st.data())
def test_a_batch_keeps_relative_accuracy(basis, data):
    shape, points = shape_and_points(data, basis)
    element = basis[shape] - QQ(data.draw(st.integers(-3, 3))) / 7 * basis[1]
    expected = [float(exact_value(element, point)) for point in points]
    assert element.evaluate_batch(points) == pytest.approx(expected, rel=2e-13, abs=0)


def test_a_batch_at_and_beside_a_zero():
    hermite = MOPS(QQ, alpha=2, n=3).hermite()
    points = [[-1.5, 0, 1.5], [-1.5, 2.0**-60, 1.5], [-1.5, 2.0**-300, 1.5], [0, 0, 0]]
    expected = [float(exact_value(hermite[4, 2, 1], list(map(float, point)))) for point in points]
    assert hermite[4, 2, 1].evaluate_batch(points) == pytest.approx(expected, rel=2e-13, abs=0)


def scalar_polynomials(name, x, count):
    """Return the orthonormal polynomials of one variable, for the exponents 0, with the package's signs."""
    if name == "hermite":
        return [(x / arb(2).sqrt()).hermite_h(k) / (arb(k).fac() * 2**k).sqrt() for k in range(count)]
    if name == "laguerre":
        return [x.laguerre_l(k) for k in range(count)]
    return [(1 - 2 * x).legendre_p(k) * arb(2 * k + 1).sqrt() for k in range(count)]


@pytest.mark.parametrize(("n", "degree"), [(3, 100), (8, 30)])
@pytest.mark.parametrize("name", ["hermite", "laguerre", "jacobi"])
def test_high_degrees_match_a_quotient_of_determinants(name, n, degree):
    exponents = {"hermite": (), "laguerre": (0,), "jacobi": (0, 0)}[name]
    ensemble = {"hermite": HermiteEnsemble, "laguerre": LaguerreEnsemble, "jacobi": JacobiEnsemble}[name]
    points = ensemble(n, *exponents, beta=2).sample(3, seed=1)
    # One coordinate far from the rest makes doubles lose every digit.
    points[0, -1] = {"hermite": 15, "laguerre": 120, "jacobi": 1}[name]
    shapes = [list(shape) + [0] * (n - len(shape)) for shape in Partitions(degree, max_length=n)]
    shapes = shapes[:: len(shapes) // 25] + shapes[-1:]
    values = getattr(MOPS(QQ, alpha=1, n=n), name)(*exponents).vandermonde(points, partitions=shapes)
    with working_precision(1200):
        for point, row in zip(points.tolist(), values):
            table = [scalar_polynomials(name, arb(fmpq(*x.as_integer_ratio())), degree + n) for x in point]

            def determinant(shape, table=table):
                return arb_mat([[p[part + n - 1 - j] for j, part in enumerate(shape)] for p in table]).det()

            expected = [float(determinant(shape) / determinant([0] * n)) for shape in shapes]
            assert row == pytest.approx(expected, rel=1e-12, abs=1e-12)


def test_columns_and_rows_do_not_depend_on_their_company():
    basis, points = MOPS(QQ, alpha=2, n=3).laguerre(1), numpy.random.default_rng(0).gamma(2, size=(21, 3))
    shapes = [shape for size in range(6) for shape in Partitions(size, max_length=3)]
    table = basis.vandermonde(points, degree=5)
    assert (basis.vandermonde(points, partitions=[shapes[7], [], shapes[7]]) == table[:, [7, 0, 7]]).all()
    for count in (0, 1, 3, 9):
        assert (basis.vandermonde(points[:count], degree=5) == table[:count]).all()
    assert basis.vandermonde(numpy.asfortranarray(points[:, ::-1]), 5) == pytest.approx(table, abs=1e-12)
    assert MOPS(alpha=2, n=3).laguerre(1).vandermonde(points.tolist(), 5) == pytest.approx(table)


def test_memory_follows_the_result_and_not_the_lattice():
    basis, points = MOPS(QQ, alpha=2, n=4).hermite(), numpy.random.default_rng(0).normal(size=(1_000_000, 4))
    tracemalloc.start()
    values = basis.vandermonde(points, partitions=[[6, 4, 2]])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.25 * values.nbytes


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda A: A.hermite().vandermonde([[1, 2]]), TypeError, "either degree or partitions"),
        (lambda A: A.hermite().vandermonde([[1, 2]], partitions=[2, 1]), TypeError, "list of partitions"),
        (lambda A: A.hermite().vandermonde([[1, 2]], partitions=[[1, 1, 1]]), ValueError, "more than n = 2 parts"),
        (lambda A: A.hermite().vandermonde([[1, 2, 3]], 2), ValueError, "n = 2 coordinates"),
        (lambda A: A.hermite().vandermonde([[1, numpy.nan]], 2), ValueError, "not NaN"),
        (lambda A: A.hermite().vandermonde([[1, 1j]], 2), TypeError, "real number"),
        (lambda A: A.hermite().vandermonde([[1, 1e200]], 2), OverflowError, "row 0"),
        (lambda A: A.hermite().vandermonde([[1, 2]], 10**6), TooLargeError, "recurrence"),
        (lambda A: A.laguerre(-2).vandermonde([[1, 2]], 2), ValueError, "gamma over -1"),
        (lambda A: MOPS(n=2).hermite().vandermonde([[1, 2]], 2), ValueError, "rational alpha"),
        (lambda A: MOPS(alpha=2).hermite().vandermonde([[1, 2]], 2), ValueError, "integer n"),
    ],
)
def test_bad_input_is_named(call, error, words):
    with pytest.raises(error, match=words):
        call(MOPS(QQ, alpha=2, n=2))
