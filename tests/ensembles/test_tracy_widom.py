"""The Tracy-Widom laws against Fredholm determinants, and the edge limits against the exact laws."""

import math
import pickle
import subprocess
import sys
from functools import cache

import numpy
import pytest
from flint import arb, arb_mat
from scipy.stats import kstest

from sage_mops import HermiteEnsemble, JacobiEnsemble, LaguerreEnsemble, Manova, TracyWidom, Wishart
from sage_mops.numeric.balls import working_precision
from sage_mops.numeric.laws.limits._painleve import LEFT, RIGHT, by_airy_function, by_series, by_table


@cache
def fredholm(s, size=80):
    """Return F_1(s), F_2(s) and F_4(s / sqrt 2), from det(1 -+ Ai(x + y + s)) on (0, oo) by Gauss's rule."""
    half_length = (14 - s if s < 8 else 24 / math.sqrt(s)) / 2
    rule = [arb.legendre_p_root(size, k, weight=True) for k in range(size)]
    nodes = [((x + 1) * half_length, (w * half_length).sqrt()) for x, w in rule]
    kernel = arb_mat([[(x + y + s).airy_ai() * a * b for x, a in nodes] for y, b in nodes])
    one = arb_mat([[int(i == j) for i in range(size)] for j in range(size)])
    minus, plus = (one - kernel).det(), (one + kernel).det()
    return {1: minus, 2: minus * plus, 4: (minus + plus) / 2}


@pytest.mark.parametrize("s", [-7, -2.3, 0.5, 9, 26])
@pytest.mark.parametrize("beta", [1, 2, 4])
def test_against_fredholm_determinants(beta, s):
    law = TracyWidom(beta)
    with working_precision(400):
        cdf = fredholm(s)[beta]
        expected = [float(value) for value in (cdf, 1 - cdf, cdf.log())]
        x = (arb(s) / arb(2).sqrt() if beta == 4 else arb(s)).mid().fmpq()
    assert [law.cdf(x), law.sf(x), law.logcdf(x)] == pytest.approx(expected, rel=1e-14, abs=0)


def test_the_three_parts_meet():
    """The table knows nothing of the series on the left, nor of its constants."""
    with working_precision(256):
        for other, s in (by_series, LEFT), (by_airy_function, RIGHT - 0.125):
            for first, second in zip(by_table(arb(s)), other(arb(s))):
                assert abs(first.mid() / second.mid() - 1) < 2.0**-100


@pytest.mark.parametrize("beta", [1, 2, 4])
def test_the_density_integrates_to_the_tails(beta):
    law, (nodes, weights) = TracyWidom(beta), numpy.polynomial.legendre.leggauss(20)
    for start in -22, -3, 2, 30:
        tail = law.logcdf if start < 0 else law.logsf
        x = start + (nodes + 1) / 2
        rise = weights @ numpy.exp(law.logpdf(x) - tail(x)) / 2
        assert abs(tail(start + 1) - tail(start)) == pytest.approx(rise, rel=1e-11)


@pytest.mark.parametrize(
    ("beta", "left", "right"), [(1, 1 / 24, 2 / 3), (2, 1 / 12, 4 / 3), (4, 2**1.5 / 24, 2**2.75 / 3)]
)
def test_logarithms_far_out(beta, left, right):
    law = TracyWidom(beta)
    assert [law.logcdf(-1e60), law.logsf(1e100)] == pytest.approx([-left * 1e180, -right * 1e150], rel=1e-14)
    assert law.cdf([-1e300, 1e300]).tolist() == [0, 1]


def test_samples():
    law = TracyWidom(1)
    assert kstest(law.rvs(10**5, 1), law.cdf).pvalue > 0.01
    assert law.rvs(3, 7).tolist() == law.rvs(3, 7).tolist() and isinstance(law.rvs(), float)
    assert len(law.plot(samples=100, seed=1)) == 2


def test_saving():
    laws = [TracyWidom(1), TracyWidom(4), Wishart(5, 9).edge_limit(), Manova(3, 5, 9).edge_limit()]
    assert pickle.loads(pickle.dumps(laws)) == laws and len({*laws, TracyWidom(1.0)}) == 4
    program = "import pickle, sys; assert 0.83 < pickle.load(sys.stdin.buffer).cdf(0) < 0.84"
    subprocess.run([sys.executable, "-c", program], input=pickle.dumps(laws[0]), check=True)


@pytest.mark.parametrize("beta", [1, 2, 4])
@pytest.mark.parametrize(
    "family",
    [
        HermiteEnsemble,
        lambda n, beta: LaguerreEnsemble(n, n, beta),
        lambda n, beta: Wishart(3 * n, n, beta, covariance=5),
        lambda n, beta: Manova(n, 2 * n, 8 * n, beta),
    ],
)
def test_the_edge_limit_is_of_second_order(family, beta):
    """Eight times the size divides the error by about 4. With a wrong centre it would be 2, or less."""
    levels, errors = numpy.array([0.2, 0.5, 0.9]), []
    for ensemble in family(6, beta), family(48, beta):
        errors.append(abs(ensemble.largest_eigenvalue().cdf(ensemble.edge_limit().ppf(levels)) - levels).max())
    assert errors[1] < min(errors[0] / 3, 0.03)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: TracyWidom(3), NotImplementedError, "beta = 1, 2 and 4, not 3"),
        (lambda: TracyWidom("1"), TypeError, "beta must"),
        (lambda: TracyWidom(1).exact(), NotImplementedError, "no closed form"),
        (lambda: HermiteEnsemble(5, 3).edge_limit(), NotImplementedError, "beta = 1, 2 and 4, not 3"),
        (lambda: Wishart(2, 5, covariance=[1, 2]).edge_limit(), NotImplementedError, "the edge limit"),
        (lambda: Manova(5, 9, 5).edge_limit(), ValueError, "error_dof over dim"),
        (lambda: JacobiEnsemble(1, -0.9, 3).edge_limit(), ValueError, "more degrees of freedom"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
