"""The tilt recurrence in exact arithmetic, its weights against Jack polynomials, and its laws against other routes."""

from functools import cache
from math import comb, factorial

import pytest
from algorithms import assert_algorithms_agree
from flint import arb, arb_poly, fmpq, fmpq_poly
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.rational_field import QQ

from sage_mops import MOPS, Manova, Wishart, clear_caches
from sage_mops._interop import as_fmpq, as_rational
from sage_mops._support import partitions
from sage_mops.numeric.balls import Gaussian, working_precision
from sage_mops.numeric.laws.core import law_value
from sage_mops.numeric.laws.core._distribution import Query
from sage_mops.numeric.laws.core._values import enclose
from sage_mops.numeric.laws.mixtures import ExtremeNull, NullLaw, Recurrence, TiltedLaw, TiltWeights
from sage_mops.numeric.laws.mixtures import _tilt_recurrence as recurrence_module
from sage_mops.numeric.laws.weights import ABOVE, BELOW, JacobiWeight, LaguerreWeight

X = fmpq_poly([0, 1])
TERMS = 3


def exact_tilts(weight, n, beta):
    """
    Return the first terms of g[kappa](x)/x^(m a), up to a common factor, from exact moments.

    Below x the eigenvalues are x times some Y with the weight y^g on [0, 1], and the rest of the weight is a series.
    """
    A = MOPS(QQ, beta=as_rational(beta), n=n)
    C, exponents = A.C(), list(map(as_rational, weight.exponents))
    is_jacobi = len(exponents) == 2
    inside = A.jacobi(exponents[0], 0).expectation()
    whole = (A.jacobi(*exponents) if is_jacobi else A.laguerre(*exponents)).expectation()

    def layer(j):
        terms = (C[s] * (A.pochhammer(-exponents[1], s) if is_jacobi else (-1) ** j) for s in partitions(j))
        return A.m()(C.sum(terms) / factorial(j))

    layers = [layer(j) for j in range(TERMS)]

    @cache
    def tilt(shape):
        jack = C[list(shape)]
        return X ** sum(shape) * fmpq_poly([as_fmpq(inside(A.m()(jack) * f) / whole(jack)) for f in layers])

    return tilt


@pytest.mark.parametrize(
    ("weight", "n", "beta", "degree"),
    [
        (JacobiWeight(fmpq(1, 2), fmpq(7, 2)), 4, fmpq(1), 7),
        (JacobiWeight(fmpq(2, 7), fmpq(5, 3)), 5, fmpq(7, 10), 6),
        (JacobiWeight(fmpq(1), fmpq(3)), 3, fmpq(4), 7),
        (LaguerreWeight(fmpq(-1, 2)), 4, fmpq(1), 7),
        (LaguerreWeight(fmpq(3, 11)), 6, fmpq(5, 2), 6),
    ],
)
def test_the_recurrence_holds_exactly(weight, n, beta, degree):
    half, tilt = beta / 2, exact_tilts(weight, n, beta)
    orders = [exponent + 1 + half * (n - 1) for exponent in weight.exponents]
    total = sum(orders) if len(orders) == 2 else None
    recurrence = Recurrence(n, half, orders[0], total, (0, 1), weight.sigma)
    steps = recurrence.steps((degree,) * min(n, 4))
    assert max(len(step.raised[-1][0]) for step in steps) == min(n, 4)
    for inner, raised, lowered, flow, _ in steps:
        g = tilt(inner)
        residual = sum(w * (tilt(shape) - g) for shape, w in raised) + X * sum(w * (tilt(s) - g) for s, w in lowered)
        residual += flow * (fmpq_poly(list(weight.sigma)) // X) * (X * g.derivative() + n * orders[0] * g)
        assert residual.truncate(sum(inner) + TERMS) == 0, inner


@pytest.mark.parametrize("order", [None, fmpq(7, 3)])
@pytest.mark.parametrize("values", [(3, 2, 2, 1), (4, -3, 1)])
def test_weights_are_jack_polynomials_and_the_rest_is_bounded(order, values):
    point, beta = [fmpq(v, 64) for v in values], fmpq(7, 5)
    weights = TiltWeights(tuple(map(Gaussian, point)), beta / 2, order)
    short, long = weights.truncated(10), weights.truncated(36)
    A = MOPS(QQ, beta=as_rational(beta), n=len(point))
    with working_precision(128):
        for shape in (shape for shape in long.terms if sum(shape) <= 7):
            exact = A.C()[list(shape)].evaluate(list(map(as_rational, point))) / factorial(sum(shape))
            exact *= 1 if order is None else A.pochhammer(as_rational(order), shape)
            assert abs(long.terms[shape] / weights.empty_weight() - as_fmpq(exact)) < 1e-35
        assert abs(sum(long.terms.values()) - 1) < long.omitted < 2.0**-35
        dropped = {shape: abs(weight) for shape, weight in long.terms.items() if shape not in short.terms}
        assert 0 < sum(dropped.values()) < short.omitted < 2.0**-9
        assert sum(weight * sum(shape) for shape, weight in dropped.items()) < short.omitted_boxes


def values(law, x):
    return [law_value(law, x, kind) for kind in ("cdf", "sf", "pdf")]


def fractions(low, high, denominator):
    return st.integers(low, high).map(lambda k: QQ((k, denominator)))


@settings(max_examples=24)
@given(st.data())
def test_tilts_agree_with_determinants(data):
    dim, dof = data.draw(st.integers(1, 5)), data.draw(st.integers(1, 7))
    keyword = data.draw(st.sampled_from(["wishart", "noncentrality", "correlations"]))
    sizes = fractions(1, 5, 16) if keyword == "correlations" else fractions(1, 8, 8)
    effect = data.draw(st.lists(sizes, min_size=1, max_size=min(dim, dof, 3)))
    if keyword == "wishart":
        ensemble, x = Wishart(dim, dof, beta=2, noncentrality=effect), data.draw(fractions(1, 120, 4))
    else:
        ensemble = Manova(dim, dof, dim + data.draw(st.integers(0, 6)), beta=2, **{keyword: effect})
        x = data.draw(fractions(1, 19, 20))
    side = data.draw(st.sampled_from([BELOW, ABOVE] if dof >= dim else [BELOW]))
    law = ensemble.largest_eigenvalue() if side == BELOW else ensemble.smallest_eigenvalue()
    assert_algorithms_agree(law, "mixture", "determinant", [x / 8 if side == ABOVE else x], rel=1e-15)


@pytest.mark.parametrize(("effect", "x"), [([2, 1, 1, 0.5], 20), ([0.25] * 5, 20), ([10], 150), ([10, 3], 0.001)])
def test_high_rank_and_far_tails(effect, x):
    law = Wishart(5, 8, beta=2, noncentrality=effect).largest_eigenvalue()
    assert_algorithms_agree(law, "mixture", "determinant", [x], ["sf" if x > 1 else "cdf"], rel=1e-15)


def spiked(ensemble, variances, dof, side):
    beta = as_fmpq(ensemble.beta())
    null = ExtremeNull(ensemble._model.rational_weight, ensemble._model.count, beta, side)
    # A variance under 1 gives weights of both signs.
    spikes = sorted((1 - 1 / as_fmpq(variance) for variance in variances), key=abs, reverse=True)
    return TiltedLaw(null, TiltWeights(tuple(map(Gaussian, spikes)), beta / 2, beta / 2 * dof), None)


@settings(max_examples=12)
@given(
    st.sampled_from([1, 4, QQ((7, 10)), 3]),
    st.integers(1, 5),
    st.lists(st.sampled_from([QQ((9, 10)), QQ((9, 8)), QQ((5, 4))]), min_size=1, max_size=2),
    fractions(2, 19, 20),
    st.booleans(),
)
def test_spikes_agree_with_the_series_over_subsets(beta, dof, variances, x, is_smallest):
    side = ABOVE if is_smallest and dof >= 3 else BELOW
    ensemble = Manova(3, dof, 6, beta, covariance_ratio=variances)
    law = ensemble.smallest_eigenvalue() if side == ABOVE else ensemble.largest_eigenvalue()
    mixture = spiked(ensemble, variances, dof, side)
    assert values(mixture, as_fmpq(x)) == pytest.approx([law.cdf(x), law.sf(x), law.pdf(x)], rel=1e-15, abs=0)
    law = Wishart(3, dof, beta, [*variances, 1, 1][:3]).largest_eigenvalue()
    mixture = spiked(Wishart(3, dof, beta), variances, dof, BELOW)
    assert law_value(mixture, as_fmpq(10 * x * beta), "sf") == pytest.approx(law.sf(20 * x), rel=1e-15, abs=0)


def test_the_cheap_bounds_hold():
    laws = [
        (Wishart(2, 3, noncentrality=[2, 1]).largest_eigenvalue(), 60),
        (Wishart(2, 3, noncentrality=[5]).smallest_eigenvalue(), 30),
        (Manova(2, 3, 20, covariance_ratio=[3, 0.5]).largest_eigenvalue(), fmpq(99, 100)),
    ]
    for law, x in laws:
        for kind in ("cdf", "sf", "pdf"):
            with working_precision(128):
                bound = law._standard.bound(fmpq(x), kind)
                assert bound.rad() < 1e-3 and bound.contains(enclose(law._standard, Query(fmpq(x), kind)).value)


def test_a_power_curve_shares_its_recurrence(monkeypatch):
    runs, solved = [], recurrence_module._solved
    monkeypatch.setattr(recurrence_module, "_solved", lambda *arguments: runs.append(1) or solved(*arguments))

    def power(effect):
        return Manova(10, 4, 100, noncentrality=[effect]).largest_eigenvalue().sf(0.25)

    clear_caches()
    curve = [power(effect) for effect in range(1, 41)]
    assert len(runs) <= 4 and curve == sorted(curve)
    clear_caches()
    assert power(7) == pytest.approx(curve[6], rel=1e-15)


class TraceNull(NullLaw):
    """The Hotelling-Lawley trace of two real roots, with 3 and 15 degrees of freedom."""

    support = (0, None)

    def recurrence(self):
        return Recurrence(2, fmpq(1, 2), fmpq(3, 2), fmpq(9), factor=(1,), flow=(0, 1), drag=1)

    def series(self, x, length):
        # With s and p the sum and the product of its two terms, the density is proportional to (1 + s + p)^-9.
        def inverse_power(shift, k):
            return arb_poly([(-1) ** j * comb(k + j - 1, j) / arb(x + shift) ** (k + j) for j in range(length)])

        return 1 - inverse_power(1, 7) * 15 + inverse_power(2, 15) * (7 * 4**8)


def test_another_null_law_plugs_in():
    ensemble, u = Manova(2, 3, 15, noncentrality=[4, 2]), fmpq(1, 2)
    law = TiltedLaw(TraceNull(), TiltWeights.of_mean([Gaussian(4), Gaussian(2)], fmpq(1)), None)
    roots = ensemble.sample(200000, seed=1)
    assert law_value(law, u, "cdf") == pytest.approx(((roots / (1 - roots)).sum(axis=1) < 0.5).mean(), abs=0.004)


def test_a_weak_eigenvalue_costs_few_partitions():
    strong, mixed = (TiltWeights.of_mean([Gaussian(40), Gaussian(w)], fmpq(1)) for w in (40, fmpq(1, 10)))
    assert 4 * len(mixed.truncated(60).terms) < len(strong.truncated(60).terms)
