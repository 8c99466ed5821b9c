"""What the values of pFq rest on: explanations, algorithms, proofs and tolerances."""

from fractions import Fraction

import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_mops import MatrixHypergeometric, PrecisionError


@st.composite
def calls(draw):
    upper = draw(st.lists(st.sampled_from([0.5, 1.5, 2, 1.6, -2, -1.3, 5.6]), max_size=2))
    lower = draw(st.sampled_from([[3.7], [4.25], [13.7], [7.3, 5.1]] + [[]] * (len(upper) < 2)))
    F = MatrixHypergeometric(upper, lower, draw(st.sampled_from([2, 1, 0.5, Fraction(5, 3)])))
    scale = 0.04 if len(upper) > len(lower) else draw(st.sampled_from([0.03, 0.4]))
    x = draw(st.lists(st.integers(-15, 15).filter(bool).map(lambda k: scale * k), min_size=1, max_size=3))
    return F, x, draw(st.sampled_from([None, None, [0.5, -0.25, 1][: len(x)]]))


@settings(max_examples=120)
@given(calls(), st.sampled_from([None, None, 0.1, 1e-5, 1e-10, 1e-25]), st.booleans())
def test_all_methods_that_offer_a_call_are_within_their_errors(call, rtol, log):
    F, x, y = call
    exact, chosen = (F.log if log else F)(x, y, prec=200), F.explain(x, y, rtol=rtol, log=log)
    assert chosen.value == (F.log if log else F)(x, y, rtol=rtol) and chosen.algorithm in chosen.algorithms
    for name in chosen.algorithms:
        other = F.explain(x, y, rtol=rtol, log=log, algorithm=name)
        assert other.algorithm == name
        assert abs(exact.parent()(other.value) - exact) <= other.error + abs(exact) * 1e-58
        assert other.error <= (rtol or 5e-13) * abs(exact)


@settings(max_examples=40)
@given(calls())
def test_a_proof_holds_the_value(call):
    F, x, y = call
    exact, explained = F(x, y, prec=200), F.explain(x, y, proof=True)
    assert explained.proved and abs(exact.parent()(explained.value) - exact) <= explained.error + abs(exact) * 1e-58
    assert F.enclosure(x, y, rtol=1e-4).overlaps(F.enclosure(x, y, prec=200))


def test_an_estimate_is_no_proof():
    F = MatrixHypergeometric([0.5, 0.6, 0.7], [3.1, 4.2])
    assert (F.explain([1.0, 1.0]).algorithm, F.explain([1.0, 1.0]).proved) == ("extrapolation", False)
    with pytest.raises(PrecisionError, match="no method proves its error here: 'extrapolation' would estimate it"):
        F([1.0, 1.0], proof=True)


def test_an_algorithm_that_cannot_serve_is_an_error_that_lists_the_others():
    F = MatrixHypergeometric([1], [3])
    with pytest.raises(ValueError, match="'quickest' is unknown; choose from 'subsets', 'partitions', 'pfaffian'"):
        F([1, 2], algorithm="quickest")
    with pytest.raises(ValueError, match="'determinant' does not apply"):
        F.batch([[1, 2]], algorithm="determinant")
    with pytest.raises(ValueError, match="is unknown"):
        F([0, 0], algorithm="quickest")
    with pytest.raises(ValueError, match="cannot meet rtol=1e-30; raise prec"):
        F([1, 2], prec=60, rtol=1e-30)


@pytest.mark.parametrize(
    "options", [{"rtol": 1e-4}, {"rtol": 1e-15}, {"proof": True}, {"algorithm": "subsets"}], ids=str
)
def test_a_batch_and_a_gradient_take_the_options(options):
    F, rows = MatrixHypergeometric([1.6], [3.7]), numpy.random.default_rng(2).uniform(-8, 8, (6, 3))
    rel = options.get("rtol", 2e-13)
    values, gradients = F.batch(rows, gradient=True, **options)
    assert values == pytest.approx([float(F(row, prec=80)) for row in rows], rel=rel, abs=0)
    expected = numpy.array([F.gradient(row, algorithm="differences", rtol=3e-16) for row in rows])
    assert gradients == pytest.approx(expected, rel=rel, abs=0)


def test_a_gradient_far_out_takes_differences(caplog):
    with caplog.at_level("DEBUG", "sage_mops"):
        [slope] = MatrixHypergeometric([0.5], [1.5]).gradient([-1e7])
    # The function is sqrt(pi)/(2 sqrt(-x)), to far more digits than a double has.
    assert slope == pytest.approx(numpy.pi**0.5 / 4 * 1e-7**1.5, rel=1e-13)
    assert "running differences" in caplog.text and "running subsets" not in caplog.text
