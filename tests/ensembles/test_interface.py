"""Arguments, errors, seeds, saving and plots."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction as F

import numpy
import pytest
from flint import ctx

import sage_mops._interop  # noqa: F401

# isort: split
from sage.matrix.constructor import matrix
from sage.misc.randstate import set_random_seed
from sage.modules.free_module_element import vector
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR

from sage_mops import (
    MOPS,
    CircularEnsemble,
    HermiteEnsemble,
    JacobiEnsemble,
    LaguerreEnsemble,
    Manova,
    TooLargeError,
    Wishart,
)
from sage_mops.distributions._symbolic import symbolic_ring

SR = symbolic_ring()
t = QQ["t"].gen()
u, v = QQ["u, v"].gens()
LAW = Wishart(2, 3).largest_eigenvalue()

ENSEMBLES = [
    HermiteEnsemble(3),
    HermiteEnsemble(3, 1),
    HermiteEnsemble(t, alpha=1 / t),
    LaguerreEnsemble(3, 0.5),
    JacobiEnsemble(2, u, v, beta=4),
    CircularEnsemble(3),
    Manova(3, 2, 9),
    Wishart(2, 3),
    Wishart(2, 3, covariance=2),
    Wishart(2, 3, covariance=[1, 2]),
    Wishart(2, t, covariance=[u, v]),
    Wishart(2, 3, 2, [[2, 1j], [-1j, 3]]),
]


@pytest.mark.parametrize("ensemble", ENSEMBLES, ids=str)
def test_saving_equality_and_hash(ensemble):
    copy = pickle.loads(pickle.dumps(ensemble))
    assert hash(copy) == hash(ensemble) and copy.trace_moment(2) == ensemble.trace_moment(2)
    assert [other for other in ENSEMBLES if other == copy] == [ensemble]


def test_saving_a_law():
    copy = pickle.loads(pickle.dumps(LAW))
    assert copy == LAW != Wishart(2, 3).smallest_eigenvalue()
    assert hash(copy) == hash(LAW) and copy.cdf(4) == LAW.cdf(4)


def test_forms_of_parameters():
    assert LaguerreEnsemble(numpy.int64(3), RR(0.1), alpha=2) == LaguerreEnsemble(3, F(1, 10), beta=1.0)
    assert str(HermiteEnsemble(SR.symbol("N")).trace_moment(2)) == "N^2"
    expected = Wishart(2, 3, covariance=[F(1, 2), 2])
    for covariance in numpy.diag([0.5, 2]), matrix(RR, [[0.5, 0], [0, 2]]), vector(QQ, [0.5, 2]), (0.5, 2):
        assert Wishart(2, 3, covariance=covariance) == expected
    assert Wishart(2, 3, covariance=3 * numpy.eye(2)).smallest_eigenvalue().sf(6) == pytest.approx(
        math.exp(-2), rel=1e-13, abs=0
    )
    assert Wishart(2, 3, covariance=[[1, 0.1 + 0.2], [0.3, 1]]).trace_moment(1) == 6


def test_forms_of_points():
    expected = LAW.cdf(2)
    assert type(expected) is float
    for point in 2.0, F(2), QQ(2), RR(2), SR(2), numpy.float32(2), numpy.array(2):
        assert LAW.cdf(point) == expected
    assert LAW.cdf(SR(2).sqrt()) == LAW.cdf(math.sqrt(2))
    assert LAW.cdf([Infinity, -Infinity, RR("inf")]).tolist() == [1, 0, 1]
    assert LAW.cdf(numpy.full((2, 3), 2)).tolist() == [[expected] * 3] * 2
    assert LAW.cdf(vector(QQ, [2, 2])).tolist() == [expected] * 2
    assert LAW.cdf([]).shape == (0,)
    assert HermiteEnsemble(2).smallest_eigenvalue().ppf([0, 1]).tolist() == [-math.inf, math.inf]


def test_seeds():
    ensemble = Manova(3, 4, 9)
    first = ensemble.sample(5, seed=1)
    assert (first == ensemble.sample(5, numpy.random.default_rng(1))).all()
    assert (first != ensemble.sample(5, seed=2)).all()
    set_random_seed(4)
    first, second = ensemble.sample(5), ensemble.sample(5)
    set_random_seed(4)
    assert (first == ensemble.sample(5)).all() and (first != second).all()
    for ensemble in HermiteEnsemble(1), CircularEnsemble(1), JacobiEnsemble(1, 0, 0):
        assert (ensemble.sample(0).shape, ensemble.sample(2).shape) == ((0, 1), (2, 1))
    assert type(LAW.rvs()) is float


def test_threads_agree_and_leave_the_precision_alone():
    laws, before = [Wishart(dim, 40).largest_eigenvalue() for dim in range(10, 30)], ctx.prec
    with ThreadPoolExecutor(4) as pool:
        values = list(pool.map(lambda law: law.sf(300), laws))
    assert values == [law.sf(300) for law in laws] and ctx.prec == before


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: HermiteEnsemble(0), ValueError, "n must be a positive integer"),
        (lambda: HermiteEnsemble(2.5), ValueError, "n must be a positive integer"),
        (lambda: HermiteEnsemble("n"), TypeError, "n must be"),
        (lambda: HermiteEnsemble(2, -1), ValueError, "beta must be greater than 0"),
        (lambda: HermiteEnsemble(2, alpha=0), ValueError, "alpha must be greater than 0"),
        (lambda: HermiteEnsemble(2, 1, alpha=2), ValueError, "not both"),
        (lambda: JacobiEnsemble(2, 0, -1), ValueError, "g2 must be greater than -1"),
        (lambda: Wishart(4, 2.5), ValueError, "integer or greater than dim - 1"),
        (lambda: Wishart(2, 0), ValueError, "dof must be greater than 0"),
        (lambda: Manova(4, 2, 3), ValueError, "error_dof must be greater"),
        (lambda: Wishart(2, 3, covariance=[[1, 2], [2, 1]]), ValueError, "positive definite"),
        (lambda: Wishart(2, 3, covariance=[1, 0]), ValueError, "positive definite"),
        (lambda: Wishart(2, 3, covariance=[[2, 1], [0, 2]]), ValueError, "symmetric"),
        (lambda: Wishart(2, 3, 2, [[2, 1j], [1j, 2]]), ValueError, "Hermitian"),
        (lambda: Wishart(2, 3, 1, [[2, 1j], [-1j, 2]]), ValueError, "beta = 2 or 4"),
        (lambda: Wishart(2, 3, covariance=[1, 2, 3]), ValueError, "2 by 2"),
        (lambda: Wishart(2, 3, covariance=[1, math.nan]), ValueError, "finite"),
        (lambda: Wishart(t, 3, covariance=[1, 2]), ValueError, "integer dim"),
        (lambda: Wishart(2, t).sample(1), ValueError, "depends on t"),
        (lambda: Wishart(2, 3, covariance=[1, t]).largest_eigenvalue(), ValueError, "depends on t"),
        (lambda: Wishart(t, 3).determinant_moment(1), ValueError, "integer dim"),
        (lambda: Wishart(2, t).characteristic_polynomial_moment(1, "t"), ValueError, "another name"),
        (lambda: Wishart(4, 2).smallest_eigenvalue(), ValueError, "dim = 2, dof = 4"),
        (lambda: Manova(4, 2, 9).level_density(), ValueError, "hypothesis_dof = 4, error_dof = 7"),
        (lambda: Wishart(4, 2).joint_pdf([0, 0, 1, 2]), ValueError, "rank 2"),
        (lambda: Wishart(2, 3).joint_pdf([1, 2, 3]), ValueError, "expected 2 eigenvalues"),
        (lambda: Wishart(2, 3).trace_moment(0.5), ValueError, "must be an integer"),
        (lambda: Wishart(2, 3).expectation(u * u + v), ValueError, "not symmetric"),
        (lambda: Wishart(3, 3).expectation(u + v), ValueError, "2 variables"),
        (lambda: Wishart(t, 3).expectation(u + v), ValueError, "integer size"),
        (lambda: Wishart(3, 3).expectation(MOPS(n=2).p()[1]), ValueError, "2 variables"),
        (
            lambda: Wishart(2, 3).expectation(SR.symbol("a") / SR.symbol("b")),
            TypeError,
            "expected an element",
        ),
        (lambda: Wishart(2, 3).expectation("p[2]"), TypeError, "expected an element"),
        (lambda: Wishart(2, 3).sample(-1), ValueError, "size must be"),
        (lambda: Wishart(2, 3).sample(10**12), TooLargeError, "over the limit"),
        (
            lambda: Wishart(2, 4, 3, [1, 2]).smallest_eigenvalue().cdf(1),
            NotImplementedError,
            "is an integer, not 9/2",
        ),
        (lambda: Wishart(2, 3, 1, [1, 2]).level_density().pdf(1), NotImplementedError, "multiple of the identity"),
        (
            lambda: Wishart(2, 3, 3).largest_eigenvalue().exact(),
            NotImplementedError,
            "closed forms are known",
        ),
        (lambda: LAW.cdf(math.nan), ValueError, "NaN"),
        (lambda: LAW.cdf("2"), TypeError, "real number"),
        (lambda: LAW.cdf(1j), TypeError, "real number"),
        (lambda: LAW.cdf(t), TypeError, "real number"),
        (lambda: LAW.ppf(1.5), ValueError, r"\[0, 1\]"),
        (lambda: LAW.exact("ppf"), ValueError, "kind must be"),
        (lambda: LAW.plot(3, 1), ValueError, "xmin < xmax"),
    ],
)
def test_errors_name_the_cause(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("kind", ["pdf", "cdf", "sf"])
def test_histogram_lies_under_the_curve(kind):
    # The window cuts off half of the mass, which must not inflate the bars.
    picture = LAW.plot((1, 5), kind=kind, samples=40000, seed=1, bins=8, plot_points=20)
    bars, curve = picture
    assert curve.ydata == pytest.approx(getattr(LAW, kind)(curve.xdata), rel=1e-13, abs=0)
    centers = (numpy.array(bars.xdata[1:-1:2]) + bars.xdata[2::2]) / 2
    assert bars.ydata[1:-1:2] == pytest.approx(getattr(LAW, kind)(centers), abs=0.008)
    assert picture._extra_kwds["axes_labels"][0] == "largest eigenvalue"


def test_plot_with_a_pole_can_be_saved(tmp_path):
    Manova(2, 2, 2).level_density().plot(plot_points=20).save(str(tmp_path / "law.png"))
    assert (tmp_path / "law.png").read_bytes().startswith(b"\x89PNG")
