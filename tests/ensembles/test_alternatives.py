"""Non-null ensembles: their laws against quadrature and dense matrices, their moments, and their interface."""

import inspect
import pickle
from itertools import product
from math import factorial

import numpy
import pytest
from algorithms import assert_algorithms_agree
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from scipy import special, stats

from sage_mops import MOPS, Manova, MatrixHypergeometric, PrecisionError, Wishart
from sage_mops._interop import imaginary_unit

COUNT = 6000
# The seeds are fixed, so this is the chance that a right sampler would fail a comparison, once.
LEVEL = 1e-4


def near(value, rel=1e-14):
    return pytest.approx(value, rel=rel, abs=0)


def ranked(ensemble, k, x, kind="cdf"):
    return getattr(ensemble.eigenvalue(k), kind)(x)


@pytest.mark.parametrize(
    ("ensemble", "x", "expected"),
    [
        # By Gauss quadrature of the joint density in two dimensions.
        (Wishart(2, 7, noncentrality=[9, 3]), 20, 0.608508455844412),
        (Manova(5, 2, 30, noncentrality=[12]), 0.45, 0.625898961797941),
        (Manova(5, 2, 30, noncentrality=[12, 5]), 0.45, 0.539747046585484),
        # By a Pfaffian of generating functions.
        (Wishart(20, 300, noncentrality=[150]), 500, 0.41063131760276483),
        # By the tilt recurrence, which is not the route taken for these.
        (Manova(10, 12, 100, beta=2, noncentrality=[20, 8]), 0.4, 0.8845250623583533),
        (Manova(3, 5, 10, covariance_ratio=[1, 2, 4]), 0.8, 0.5745143331492344),
    ],
)
def test_reference_values(ensemble, x, expected):
    assert ensemble.largest_eigenvalue().cdf(x) == near(expected)


@pytest.mark.parametrize("beta", [1, 2, 4, 0.6])
def test_one_variable_has_the_classical_laws(beta):
    x = numpy.array([0.05, 0.5, 0.97])
    wishart = Wishart(1, 5, beta, 3, noncentrality=7).largest_eigenvalue()
    assert wishart.pdf(100 * x) == near(stats.ncx2(5 * beta, 7 * beta, scale=3 / beta).pdf(100 * x), 1e-12)
    ratio = x / (1 - x) * 9 / 4
    mean, variance = (Manova(1, 4, 9, beta, **{key: 3}) for key in ("noncentrality", "covariance_ratio"))
    assert mean.smallest_eigenvalue().cdf(x) == near(stats.ncf(4 * beta, 9 * beta, 3 * beta).cdf(ratio), 1e-12)
    assert variance.smallest_eigenvalue().sf(x) == near(stats.f(4 * beta, 9 * beta).sf(ratio / 3), 1e-12)
    a, b = 2 * beta, 4.5 * beta
    fisher = stats.beta(a, b).pdf(x) * 0.64 ** (a + b) * special.hyp2f1(a + b, a + b, a, 0.36 * x)
    assert Manova(1, 4, 9, beta, correlations=0.6).largest_eigenvalue().pdf(x) == near(fisher, 1e-12)


def by_quadrature(null, likelihood_ratio, low, high, nodes):
    """Integrate the joint density over the ordered eigenvalues from ``low`` to ``high``."""
    n = int(null.n())
    t, w = numpy.polynomial.legendre.leggauss(nodes)
    shares, weights = (numpy.array(list(product(axis, repeat=n))) for axis in ((t + 1) / 2, w / 2))
    heights = (high - low) * shares.cumprod(axis=1)
    volumes = (weights * heights / shares).prod(axis=1)
    return factorial(n) * (volumes * null.joint_pdf(low + heights) * likelihood_ratio(low + heights)).sum()


@pytest.mark.parametrize(("dim", "beta"), [(2, 1), (2, 2), (2, 3), (3, 1), (3, 2)])
@pytest.mark.parametrize("case", ["wishart", "noncentrality", "correlations"])
def test_against_quadrature_of_the_joint_density(dim, beta, case):
    dof, error_dof, h = dim + 1, dim + 3, beta / 2
    a, total, effect = h * dof, h * (dof + error_dof), numpy.array([0.5, 0.25, 0.125][:dim])
    if case == "wishart":
        null, ensemble, x = Wishart(dim, dof, beta), Wishart(dim, dof, beta, noncentrality=effect), 1.5
        upper, y, front = [], h * h * effect, numpy.exp(-h * effect.sum())
    else:
        null, ensemble, x = Manova(dim, dof, error_dof, beta), Manova(dim, dof, error_dof, beta, **{case: effect}), 0.3
        upper, y, front = [total], h * effect, numpy.exp(-h * effect.sum())
        if case == "correlations":
            upper, y, front = [total, total], effect**2, (1 - effect**2).prod() ** total
    F = MatrixHypergeometric(upper, [a], beta=beta)

    def ratio(rows):
        return front * numpy.array([float(F(row, y, degree=24)) for row in rows])

    nodes = 16 if dim == 2 else 9
    tolerance = 1e-13 if dim == 2 else 1e-5
    assert ensemble.largest_eigenvalue().cdf(x) == near(by_quadrature(null, ratio, 0, x, nodes), tolerance)
    if beta == 2:
        inside = ensemble.probability_within(QQ(x) / 3, QQ(x))
        assert inside == near(by_quadrature(null, ratio, x / 3, x, nodes), tolerance)


def gaussian(generator, rows, columns, beta):
    """Return matrices with entries of variance 1. A quaternion is a 2 by 2 complex block."""
    parts = generator.standard_normal((beta, COUNT, rows, columns)) / numpy.sqrt(beta)
    if beta == 1:
        return parts[0]
    a, *b = parts[::2] + 1j * parts[1::2]
    return numpy.block([[a, b[0]], [-b[0].conj(), a.conj()]]) if b else a


def diagonal(values, rows, columns, beta):
    block = numpy.zeros((rows, columns))
    block[range(len(values)), range(len(values))] = values
    return numpy.kron(numpy.eye(2 if beta == 4 else 1), block)


def gram(data):
    return data.conj().swapaxes(1, 2) @ data


def dense_model(case, dim, dof, beta):
    generator, error_dof = numpy.random.default_rng(dof + beta), 7
    data, noise = gaussian(generator, dof, dim, beta), gram(gaussian(generator, error_dof, dim, beta))
    effect = {"correlations": [0.45, 0.2], "covariance_ratio": [4, 1, 0.3], "covariance": [4, 4, 0.3]}.get(case, [5, 2])
    if case == "correlations":
        first, second = (gaussian(generator, dof + error_dof, size, beta) for size in (dof, dim))
        own = numpy.sqrt(1 - numpy.array([*effect, 0]) ** 2)
        second = first @ diagonal(effect, dof, dim, beta) + second @ diagonal(own, dim, dim, beta)
        data = numpy.linalg.qr(first)[0].conj().swapaxes(1, 2) @ second
        noise = gram(second) - gram(data)
    elif case.startswith("covariance"):
        data = data @ diagonal(numpy.sqrt(effect), dim, dim, beta)
    else:
        data = data + diagonal(numpy.sqrt(effect), dof, dim, beta)
    if case in ("wishart", "covariance"):
        keywords = {"covariance": effect} if case == "covariance" else {"covariance": 3, "noncentrality": effect}
        ensemble, matrices = Wishart(dim, dof, beta, **keywords), gram(data) * (3 if case == "wishart" else 1)
    else:
        ensemble = Manova(dim, dof, error_dof, beta, **{case: effect})
        matrices = numpy.linalg.solve(gram(data) + noise, gram(data))
    return ensemble, numpy.sort(numpy.linalg.eigvals(matrices).real)[:, :: 2 if beta == 4 else 1]


def check_against(cdf, sample):
    point = float(f"{numpy.median(sample):.4g}")
    assert stats.binomtest(int((sample < point).sum()), len(sample), cdf(point)).pvalue > LEVEL


@pytest.mark.parametrize("dof", [2, 5])
@pytest.mark.parametrize(
    ("case", "beta"),
    [*product(["wishart", "noncentrality", "covariance_ratio", "correlations"], [1, 2, 4]), ("covariance", 2)],
)
def test_against_dense_matrices(case, beta, dof):
    ensemble, dense = dense_model(case, 3, dof, beta)
    drawn = ensemble.sample(3 * COUNT, seed=1)
    assert (numpy.diff(drawn) >= 0).all() and not drawn[:, : max(3 - dof, 0)].any()
    for k in range(1, min(dof, 3) + 1):
        assert stats.ks_2samp(drawn[:, -k], dense[:, -k]).pvalue > LEVEL
    check_against(ensemble.largest_eigenvalue().cdf, dense[:, -1])
    if dof > 3:
        check_against(ensemble.smallest_eigenvalue().cdf, dense[:, 0])
    if beta == 2:
        check_against(lambda x: ranked(ensemble, 2, x), dense[:, 1])
    if beta == 2 and dof > 3:
        check_against(ensemble.level_density().cdf, dense[range(COUNT), numpy.arange(COUNT) % 3])


@pytest.mark.parametrize(
    "ensemble",
    [
        Wishart(3, 2.5, beta=0.6, noncentrality=[9, 6, 2]),
        Wishart(3, 2.25, noncentrality=[4, 4]),
        Manova(4, 2, 5.5, beta=3, noncentrality=[5, 3]),
        Manova(2, 1.5, 4, beta=0.5, correlations=[0.6, 0.5]),
        Manova(3, 2.5, 2.5, beta=2.5, covariance_ratio=[3, 0.2]),
    ],
)
def test_samples_where_there_are_no_matrices(ensemble):
    check_against(ensemble.largest_eigenvalue().cdf, ensemble.sample(20000, seed=2)[:, -1])


def test_samples_of_high_rank_have_the_exact_moments():
    ensemble = Wishart(6, 5.5, beta=0.7, noncentrality=[30, 12, 12, 5, 2, 1])
    spectra = ensemble.sample(COUNT, seed=3)
    for power in (1, 2, 3):
        assert stats.ttest_1samp((spectra**power).sum(axis=1), float(ensemble.trace_moment(power))).pvalue > LEVEL


@settings(max_examples=25)
@given(st.lists(st.integers(1, 4), min_size=2, max_size=5), st.integers(1, 8), st.integers(1, 90))
def test_complex_covariance_agrees_with_the_series_over_subsets(variances, dof, x):
    ensemble = Wishart(len(variances) + 1, dof, beta=2, covariance=[*variances, 5])
    assert_algorithms_agree(ensemble.largest_eigenvalue(), "determinant", "subsets", [x])


@settings(max_examples=15)
@given(st.lists(st.sampled_from([0.1, 1, 2, 30]), min_size=1, max_size=3), st.integers(1, 6), st.integers(1, 19))
def test_complex_two_samples_agree_with_2f1(ratios, dof, twentieths):
    ensemble, x = Manova(4, dof, 6, beta=2, covariance_ratio=[*ratios, 3]), QQ((twentieths, 20))
    assert_algorithms_agree(ensemble.largest_eigenvalue(), "determinant", "subsets", [x], ("cdf", "sf", "pdf"))


@pytest.mark.parametrize("error_dof", [3, 6, 6.5])
def test_two_samples_near_the_upper_end(error_dof):
    ensemble, x = Manova(3, 4, error_dof, beta=2, covariance_ratio=[3, 0.5]), QQ((999, 1000))
    assert_algorithms_agree(ensemble.largest_eigenvalue(), "determinant", "subsets", [x], ("sf", "pdf"))


@pytest.mark.parametrize("beta", [1, 2, 2.5])
def test_a_vanishing_alternative_gives_the_null_laws(beta):
    tiny, null = QQ(10) ** -30, Manova(3, 4, 4, beta)
    pairs = [(Wishart(3, 4, beta, noncentrality=[tiny, tiny]), Wishart(3, 4, beta), [0, 0.5, 30])]
    for keywords in {"noncentrality": tiny}, {"correlations": [tiny] * 3}, {"covariance_ratio": [1 + tiny]}:
        pairs.append((Manova(3, 4, 4, beta, **keywords), null, [0, 0.1, 0.8, 1]))
    if beta == 2:
        pairs.append((Wishart(3, 3, 2, [1, 1 + tiny, 1 - tiny]), Wishart(3, 3, 2), [0, 0.5, 30]))
    for ensemble, central, x in pairs:
        for name in ["largest_eigenvalue", "smallest_eigenvalue", "level_density"][: 3 if beta == 2 else 2]:
            assert getattr(ensemble, name)().pdf(x) == near(getattr(central, name)().pdf(x))


@pytest.mark.parametrize(
    ("ensemble", "x"),
    [
        (Wishart(5, 7, beta=2, covariance=[[2 + (i == j) * i for i in range(1, 6)] for j in range(1, 6)]), 20),
        (Wishart(5, 5, beta=2, covariance=2, noncentrality=[9, 9, 1]), 11),
        (Manova(5, 6, 9, beta=2, correlations=[0.9, 0.5, 0.5]), QQ((1, 2))),
    ],
)
def test_the_eigenvalues_make_up_the_level_density(ensemble, x):
    ends = ensemble.largest_eigenvalue(), ensemble.smallest_eigenvalue()
    for kind in ("cdf", "sf", "pdf"):
        total = sum(getattr(law, kind)(x) for law in ends) + sum(ranked(ensemble, k, x, kind) for k in (2, 3, 4))
        assert total / 5 == near(getattr(ensemble.level_density(), kind)(x))
    top = 1 - QQ(10) ** -30 if isinstance(ensemble, Manova) else 10**4
    within = [ensemble.probability_within(QQ(10) ** -30, x), ensemble.probability_within(x, top)]
    assert within == near([ends[0].cdf(x), ends[1].sf(x)])


def test_the_level_density_has_the_exact_moments():
    for ensemble in Wishart(3, 4, beta=2, noncentrality=[6, 1]), Wishart(3, 4, beta=2, covariance=[1, 5, 5]):
        law = ensemble.level_density()
        assert law.expect(lambda x: x**3) == near(law.moment(3), 1e-10)


def test_a_large_ill_conditioned_covariance():
    ensemble = Wishart(50, 10**5, beta=2, covariance=numpy.geomspace(1, 1e6, 50))
    spectra = ensemble.sample(400, seed=4)
    check_against(ensemble.largest_eigenvalue().cdf, spectra[:, -1])
    check_against(ensemble.smallest_eigenvalue().cdf, spectra[:, 0])


def test_noncentral_moments():
    nu, omega = QQ["nu"].gen(), matrix(QQ, [[2, 1], [1, 1]])
    ensemble = Wishart(2, nu, covariance=5, noncentrality=omega)
    assert ensemble.trace_moment(1) == 5 * (2 * nu + 3) and ensemble.trace_cumulant(1, 1) == 25 * (4 * nu + 12)
    assert ensemble.trace_moment(2) == 25 * (2 * nu * (nu + 3) + 6 * (nu + 3) + 7)
    determinant = 25 * (nu * (nu - 1) + 3 * (nu - 1) + 1)
    assert ensemble.determinant_moment(1) == determinant
    assert list(ensemble.characteristic_polynomial_moment()) == [determinant, -5 * (2 * nu + 3), 1]
    wide, tall = Wishart(5, 2, beta=3, noncentrality=[4, 1]), Wishart(2, 5, beta=3, noncentrality=[4, 1])
    assert wide.trace_moment(3, 2) == tall.trace_moment(3, 2) and wide.determinant_moment(1) == 0


P = MOPS().p()
CALLS = {
    "characteristic_polynomial_moment": [(), (2,)],
    "determinant_moment": [(1,), (-1,), (0.5,)],
    "cubature": [(2,)],
    "expect": [(lambda x: x.sum(axis=1),)],
    "expectation": [(P[2],)],
    "linear_statistic": [(numpy.log1p,)],
    "inverse_expectation": [(P[1],)],
    "joint_logpdf": [([0.2, 0.4],)],
    "joint_pdf": [([0.2, 0.4],)],
    "matrix_moment": [(1,), (-1,), (1, 1), (0, 1)],
    "power": [("roy",)],
    "explain_power": [("roy",)],
    "probability_within": [(0.1, 0.9)],
    "eigenvalue": [(1,), (2,)],
    "sample": [(3, 1)],
    "trace_cumulant": [(1, 1)],
    "trace_moment": [(1,), (-1,)],
}


@pytest.mark.parametrize("beta", [1, 2])
@pytest.mark.parametrize("keyword", ["wishart", "noncentrality", "covariance_ratio", "correlations"])
def test_no_method_answers_for_the_null_case(keyword, beta):
    if keyword == "wishart":
        ensemble, null = Wishart(2, 7, beta, noncentrality=[0.5]), Wishart(2, 7, beta)
    else:
        ensemble, null = Manova(2, 7, 9, beta, **{keyword: [0.5]}), Manova(2, 7, 9, beta)
    names = {name for name, _ in inspect.getmembers(type(null), inspect.isfunction) if name[0] != "_"}

    def answer(ensemble, name, arguments):
        value = getattr(ensemble, name)(*arguments)
        return value.cdf(max(value.support()[0], 0) + 0.4) if hasattr(value, "cdf") else str(value)

    assert len(names) > 15
    for name in names - {"alpha", "base_ring", "beta", "n"}:
        for arguments in CALLS.get(name, [()]):
            try:
                found = answer(ensemble, name, arguments)
            except NotImplementedError as error:
                assert "covered" in str(error)
            else:
                assert found != answer(null, name, arguments), name


def test_identity_and_saving():
    golden = [[2, 1], [1, 1]]
    ensembles = [
        Wishart(2, 5),
        Wishart(2, 5, noncentrality=[3]),
        Wishart(2, 5, covariance=2, noncentrality=[3]),
        Wishart(2, 5, noncentrality=golden),
        Wishart(2, 5, beta=2, noncentrality=matrix([[2, imaginary_unit()], [-imaginary_unit(), 5]])),
        Manova(2, 3, 9),
        Manova(2, 3, 9, covariance_ratio=golden),
        *(Manova(2, 3, 9, **{keyword: [0.5]}) for keyword in ("noncentrality", "covariance_ratio", "correlations")),
    ]
    for ensemble in ensembles:
        copy = pickle.loads(pickle.dumps(ensemble))
        assert hash(copy) == hash(ensemble) and repr(copy) == repr(ensemble)
        assert [other for other in ensembles if other == copy] == [ensemble]
        law = ensemble.largest_eigenvalue()
        assert pickle.loads(pickle.dumps(law)).cdf(0.5) == law.cdf(0.5)
    assert len(set(map(repr, ensembles))) == len(ensembles)
    assert Wishart(2, 5, noncentrality=[[1, 2], [1, 2]]) == Wishart(2, 5, noncentrality=(0, 3.0)) == ensembles[1]
    assert Wishart(2, 5, noncentrality=[[1, 1], [1, 2]]) == ensembles[3]
    assert Manova(2, 3, 9, covariance_ratio=2) == Manova(2, 3, 9, covariance_ratio=[2, 2])
    for null in Manova(2, 3, 9, correlations=[]), Manova(2, 3, 9, covariance_ratio=1), ensembles[-1]._null():
        assert null == ensembles[5] and pickle.dumps(null) == pickle.dumps(ensembles[5])


def test_irrational_eigenvalues():
    roots = [(3 + 5**0.5) / 2, (3 - 5**0.5) / 2]
    for beta, keyword in product([1, 2], ["noncentrality", "covariance_ratio"]):
        exact, rounded = (Manova(2, 3, 9, beta, **{keyword: value}) for value in ([[2, 1], [1, 1]], roots))
        assert exact.largest_eigenvalue().pdf(0.5) == near(rounded.largest_eigenvalue().pdf(0.5))


def test_a_computed_matrix_keeps_its_rank():
    generator = numpy.random.default_rng(5)
    mean, factor = generator.standard_normal((2, 6)), generator.standard_normal((9, 6))
    omega = numpy.linalg.solve(factor.T @ factor, mean.T @ mean)
    values = Manova(6, 2, 20, noncentrality=omega)._model.alternative.values
    assert [value.rough.real for value in values] == near(sorted(numpy.linalg.eigvals(omega).real)[:-3:-1], 1e-12)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Wishart(2, 5, noncentrality=[-1]), ValueError, "at least 0"),
        (lambda: Wishart(2, 5, noncentrality=[[0, 1], [-1, 0]]), ValueError, "must be real"),
        (lambda: Wishart(2, 5, noncentrality=[[1, 2], [2, 0]]), ValueError, "at least 0"),
        (lambda: Wishart(2, 5, noncentrality=[[0, 1], [0, 0]]), ValueError, "nilpotent"),
        (lambda: Wishart(2, 5, noncentrality=[1, 2, 3]), ValueError, "at most dim = 2"),
        (lambda: Wishart(3, 5, noncentrality=[[1, 0], [0, 1]]), ValueError, "3 by 3"),
        (lambda: Wishart(3, 1, noncentrality=[1, 2]), ValueError, "allow at most 1"),
        (lambda: Wishart(2, 5, noncentrality=[float("nan")]), ValueError, "noncentrality"),
        (lambda: Wishart(2, 5, noncentrality=[QQ["w"].gen()]), TypeError, "rationals or decimals"),
        (lambda: Wishart(QQ["n"].gen(), 5, noncentrality=[1]), ValueError, "integer dim"),
        (lambda: Wishart(2, 5, covariance=[1, 2], noncentrality=[1]), NotImplementedError, "multiple of the identity"),
        (lambda: Manova(2, 3, 9, noncentrality=[1], correlations=[0.5]), ValueError, "one alternative"),
        (lambda: Manova(2, 3, 9, correlations=[1]), ValueError, "under 1"),
        (lambda: Manova(2, 3, 9, covariance_ratio=[0, 2]), ValueError, "positive"),
        (lambda: Manova(3, 2, 9, noncentrality=[1]).smallest_eigenvalue(), ValueError, r"noncentrality = \[1\]"),
        (lambda: Manova(3, 3, 9, noncentrality=[1]).level_density().cdf(0.5), NotImplementedError, "beta = 2"),
        (lambda: Wishart(7, 9, noncentrality=[1] * 7).largest_eigenvalue().mean(), NotImplementedError, "to rank 6"),
        (lambda: Wishart(5, 9, noncentrality=[1e6] * 4).largest_eigenvalue().cdf(1e6), PrecisionError, "time limit"),
        (lambda: Wishart(5, 9, beta=2, noncentrality=1e12).largest_eigenvalue().cdf(1), PrecisionError, "time limit"),
        (lambda: Manova(2, 3, 9, correlations=1 - 1e-12).largest_eigenvalue().cdf(0.5), PrecisionError, "any limit"),
        (
            lambda: Manova(40, 50, 90, covariance_ratio=range(2, 42)).largest_eigenvalue().cdf(0.9),
            PrecisionError,
            "distinct eigenvalue",
        ),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
