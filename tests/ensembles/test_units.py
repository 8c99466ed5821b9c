"""No result depends on the units of the variables, and the rounding of computed eigenvalues is told from content."""

import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField

from sage_mops import MOPS, Manova, MatrixHypergeometric, Wishart, manova_test

SEEDS = st.integers(0, 2**32)


def near(value, rel):
    return pytest.approx(value, rel=rel, abs=0)


def units(dim, decades=40):
    return st.lists(st.floats(-decades, decades), min_size=dim, max_size=dim).map(lambda x: 10.0 ** numpy.array(x))


def gram(generator, rows, dim, is_complex=False):
    data = generator.standard_normal((rows, dim)) + (1j * generator.standard_normal((rows, dim)) if is_complex else 0)
    return data.conj().T @ data


def in_units(covariance, scales):
    return scales[:, None] * covariance * scales


def similar(quotient, scales):
    return quotient / scales[:, None] * scales


def values(ensemble):
    return [value.rough.real for value in ensemble._model.alternative.values]


@given(SEEDS, units(4), st.integers(1, 4), st.booleans())
def test_a_noncentrality_has_its_rank_and_values_in_any_units(seed, scales, rank, is_complex):
    generator = numpy.random.default_rng(seed)
    errors, effect = gram(generator, 12, 4, is_complex), gram(generator, rank, 4, is_complex)
    omega = numpy.linalg.solve(errors, effect)
    expected = sorted(numpy.linalg.eigvals(omega).real, reverse=True)[:rank]
    for argument in similar(omega, scales), numpy.linalg.eigvals(omega):
        for ensemble in Manova(4, rank, 20, noncentrality=argument), Wishart(4, 6, noncentrality=argument):
            assert values(ensemble) == pytest.approx(expected, rel=0, abs=1e-13 * expected[0])


@given(SEEDS, units(4), st.integers(1, 4))
def test_a_covariance_ratio_has_its_rank_and_values_in_any_units(seed, scales, rank):
    generator = numpy.random.default_rng(seed)
    errors = gram(generator, 12, 4)
    ratio = numpy.linalg.solve(errors, errors + gram(generator, rank, 4))
    expected = sorted(numpy.linalg.eigvals(ratio).real, reverse=True)[:rank]
    for argument in similar(ratio, scales), numpy.linalg.eigvals(ratio):
        assert values(Manova(4, 5, 20, covariance_ratio=argument)) == near(expected, 1e-12)


@given(SEEDS, st.integers(1, 3), st.sampled_from([numpy.float64, numpy.float32]))
def test_computed_correlations_have_their_rank(seed, rank, kind):
    joint = gram(numpy.random.default_rng(seed), 30, 4 + rank)
    xx, xy, yy = joint[:4, :4], joint[:4, 4:], joint[4:, 4:]
    quotient = numpy.linalg.solve(xx, xy @ numpy.linalg.solve(yy, xy.T))
    expected = sorted(numpy.linalg.eigvals(quotient).real, reverse=True)[:rank]
    roots = numpy.emath.sqrt(numpy.linalg.eigvals(quotient.astype(kind)))
    squares = numpy.square(values(Manova(4, rank, 30, correlations=roots)))
    assert list(squares) == pytest.approx(expected, rel=0, abs=20 * float(numpy.finfo(kind).eps))


@settings(max_examples=10)
@given(SEEDS, units(3, 12))
def test_power_does_not_depend_on_units(seed, scales):
    generator = numpy.random.default_rng(seed)
    errors, effect = gram(generator, 12, 3) / 12, gram(generator, 2, 3)
    first, second = (
        Manova(3, 2, 30, noncentrality=numpy.linalg.solve(in_units(errors, s), in_units(effect, s))).power("wilks")
        for s in (numpy.ones(3), scales)
    )
    assert second == near(first, 1e-10)


@settings(max_examples=20)
@given(SEEDS, units(3), st.integers(1, 3))
def test_manova_does_not_depend_on_units(seed, scales, rank):
    generator = numpy.random.default_rng(seed)
    H, E = gram(generator, rank, 3), gram(generator, 12, 3)
    found = manova_test(in_units(H, scales), in_units(E, scales), rank, 12)
    assert numpy.array([*found.values()]) == near(numpy.array([*manova_test(H, E, rank, 12).values()]), 1e-11)


@settings(max_examples=20)
@given(SEEDS, units(3))
def test_bad_matrices_are_refused_in_any_units(seed, scales):
    generator = numpy.random.default_rng(seed)
    good, singular = gram(generator, 12, 3), gram(generator, 2, 3)
    indefinite, lopsided = singular - 1e-2 * good, good + numpy.triu(good, 1) / 100 + numpy.eye(3, k=1) / 100
    for call, message in [
        (lambda: Manova(3, 3, 9, noncentrality=similar(indefinite, scales)), "at least 0"),
        (lambda: Manova(3, 2, 9, noncentrality=similar(singular + 1e-8 * good, scales)), "allow at most 2"),
        (lambda: Manova(3, 3, 9, covariance_ratio=similar(indefinite, scales)), "positive"),
        (lambda: Wishart(3, 9, covariance=in_units(indefinite, scales)), "positive definite"),
        (lambda: Wishart(3, 9, covariance=in_units(lopsided, scales)), "symmetric"),
        (lambda: manova_test(in_units(good, scales), in_units(singular, scales), 3, 9), "E is singular"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()


@settings(max_examples=10)
@given(SEEDS, st.floats(-100, 100), st.sampled_from([1, 2]))
def test_a_wishart_matrix_follows_its_unit(seed, decades, beta):
    unit, covariance = 10.0**decades, gram(numpy.random.default_rng(seed), 12, 3) / 12
    plain, scaled = (Wishart(3, 6, beta, covariance * factor) for factor in (1, unit))
    point = numpy.array([1.0, 4.0, 9.0])
    assert scaled.sample(5, seed=1) / unit == near(plain.sample(5, seed=1), 1e-11)
    assert scaled.largest_eigenvalue().cdf(9 * unit) == near(plain.largest_eigenvalue().cdf(9), 1e-10)
    assert scaled.joint_logpdf(point * unit) + 3 * numpy.log(unit) == near(plain.joint_logpdf(point), 1e-11)


@settings(max_examples=20)
@given(SEEDS, units(3))
def test_sampled_determinants_follow_the_unit_of_each_variable(seed, scales):
    covariance = gram(numpy.random.default_rng(seed), 12, 3) / 12
    plain, scaled = (Wishart(3, 6, covariance=c).sample(5, seed=1) for c in (covariance, in_units(covariance, scales)))
    assert scaled.prod(axis=1) / scales.prod() ** 2 == near(plain.prod(axis=1), 1e-9)


@settings(max_examples=20)
@given(SEEDS, units(3), st.integers(1, 3))
def test_functions_of_a_matrix_do_not_depend_on_units(seed, scales, rank):
    generator = numpy.random.default_rng(seed)
    x = numpy.linalg.solve(gram(generator, 12, 3), gram(generator, rank, 3))
    F, zonal = MatrixHypergeometric([1.5], [3.7]), MOPS(QQ, alpha=2).C()[3]
    for function in F, zonal.evaluate:
        for argument in similar(x, scales), numpy.linalg.eigvals(x):
            assert complex(function(argument)) == near(float(function(x)), 1e-12)
    assert similar(F.gradient(similar(x, scales)), scales) == near(F.gradient(x), 1e-10)


def test_power_with_very_different_units():
    R, B = numpy.array([[1, 0.5, 0.3], [0.5, 1, 0.4], [0.3, 0.4, 1]]), numpy.array([[12, 3, 1], [3, 9, 2], [1, 2, 6]])
    scales = numpy.array([1e-8, 1, 1e8])
    omega = numpy.linalg.solve(in_units(R, scales), in_units(B, scales))
    assert Manova(3, 3, 30, noncentrality=omega).power("wilks") == pytest.approx(0.975, abs=5e-4)


@pytest.mark.parametrize(
    ("keyword", "dof", "argument", "kept"),
    [
        ("noncentrality", 3, [12.5, -3e-16, 2e-15], [12.5]),
        ("noncentrality", 3, [12.5 + 1e-15j, 1e-16j, -1e-16j], [12.5]),
        ("noncentrality", 1, [12.5, 1e-11], [12.5]),
        ("noncentrality", 3, [1e6, 3e-10, -1e-10], [1e6]),
        ("noncentrality", 1, [1e16, -0.5], [1e16]),
        ("noncentrality", 3, numpy.float32([12.5, 1e-6, -1e-6]), [12.5]),
        ("noncentrality", 3, [RealField(24)(x) for x in (12.5, -1e-6)], [12.5]),
        ("noncentrality", 3, numpy.float16([12.5, -1e-2]), [12.5]),
        ("noncentrality", 3, [12.5, 1e-11], [12.5, 1e-11]),
        ("noncentrality", 3, [1e-30, 1e-31], [1e-30, 1e-31]),
        ("noncentrality", 3, [1e16, 1.0], [1e16, 1]),
        ("noncentrality", 3, numpy.diag([1e16, 1e-3, 0]), [1e16, 1e-3]),
        ("noncentrality", 3, [12.5, QQ((1, 10**20))], [12.5, 1e-20]),
        ("covariance_ratio", 3, [2 + 1e-16j, 2 - 1e-16j, 1 + 2e-16], [2, 2]),
        ("covariance_ratio", 3, [1e16, 1.001, 1e-20], [1e16, 1.001, 1e-20]),
        ("correlations", 3, [0.5, 1e-8, 1e-8j], [0.5]),
        ("correlations", 3, [0.5 + 1e-17j, -1e-17], [0.5]),
        ("correlations", 3, [0.5, 1e-5], [0.5, 1e-5]),
        ("correlations", 10**12, [0.5, 1e-8], [0.5, 1e-8]),
    ],
)
def test_rounding_goes_and_content_stays(keyword, dof, argument, kept):
    assert values(Manova(3, dof, 30, **{keyword: argument})) == kept


@pytest.mark.parametrize(
    ("keyword", "dof", "argument", "message"),
    [
        ("noncentrality", 3, [12.5, -1e-9], "at least 0, not -1e-09"),
        ("noncentrality", 3, [-1e-20], "at least 0"),
        ("noncentrality", 3, [12.5, -1e-16, -1.0], "at least 0, not -1$"),
        ("noncentrality", 3, [12.5, -QQ((1, 10**20))], "at least 0"),
        ("noncentrality", 3, [12.5 + 1e-6j], "real"),
        ("noncentrality", 1, [12.5, 1e-9], "allow at most 1"),
        ("noncentrality", 3, [1e16, 1.0, -0.5], "in doubt"),
        ("noncentrality", 3, numpy.float32([12.5, -1e-3]), "at least 0"),
        ("covariance_ratio", 3, [2.0, -1e-17], "positive"),
        ("covariance_ratio", 3, [2.0, 1e-16 + 1e-16j], "in doubt"),
        ("correlations", 3, [0.5, -1e-8], "at least 0"),
        ("correlations", 3, [0.5, 1e-3j], "at least 0"),
        ("correlations", 3, [1 + 2e-16], "under 1"),
        ("correlations", 1, [0.5, 1e-4], "allow at most 1"),
    ],
)
def test_what_rounding_cannot_explain_is_refused(keyword, dof, argument, message):
    with pytest.raises(ValueError, match=message):
        Manova(3, dof, 30, **{keyword: argument})


def test_the_eigenvalues_of_a_complex_covariance():
    covariance = gram(numpy.random.default_rng(0), 12, 3, is_complex=True)
    computed = numpy.linalg.eigvals(covariance)
    assert computed.imag.any() and Wishart(3, 5, 2, computed) == Wishart(3, 5, 2, computed.real)


def test_a_joint_density_takes_computed_eigenvalues():
    ensemble, computed = Wishart(3, 12, beta=2), numpy.linalg.eigvals(gram(numpy.random.default_rng(0), 12, 3, True))
    assert computed.imag.any() and ensemble.joint_pdf(computed) == ensemble.joint_pdf(computed.real) > 0
    with pytest.raises(ValueError, match="real numbers"):
        ensemble.joint_pdf(computed + 1e-6j)


def test_a_small_entry_of_a_gradient_keeps_its_digits_in_any_units():
    # Near the identity the entry is 1e-25 times the limit of the divided difference of the two derivatives.
    F, x = MatrixHypergeometric([1.5], [3.7]), numpy.array([[1, 1e-25], [1e-25, 1]])
    first, second = F.gradient([1 + 2**-16, 1 - 2**-16])
    for scales in numpy.ones(2), numpy.array([1, 2.0**60]):
        assert similar(F.gradient(similar(x, scales)), scales)[0, 1] == near(1e-25 * (first - second) * 2**15, 1e-8)
