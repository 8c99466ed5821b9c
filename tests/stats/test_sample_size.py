"""The least sample: against the noncentral F law, and against the tests themselves on simulated data."""

import pickle

import numpy
import pandas
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from tables import study

from sage_mops import Manova
from sage_mops.stats import canonical_correlation, manova, sample_size


@settings(max_examples=25)
@given(st.integers(1, 5), st.sampled_from([0.003, 0.2, 1, 30]), st.sampled_from([0.1, 0.8, 0.999]), st.integers(1, 3))
def test_two_groups_follow_the_noncentral_f(dim, distance, target, ratio):
    def power(steps):
        dof = steps * (1 + ratio) - dim - 1
        return (
            stats.ncf.sf(stats.f.isf(0.05, dim, dof), dim, dof, distance**2 * steps * ratio / (1 + ratio))
            if dof > 0
            else 0
        )

    needed = sample_size([[0] * dim, [3 * distance] + [0] * (dim - 1)], 9, power=target, ratios=[2, 2 * ratio])
    steps = needed.group_sizes[0]
    assert needed.group_sizes == [steps, ratio * steps] and power(steps - 1) < target <= power(steps)
    assert needed.power == pytest.approx(power(steps), rel=1e-4)


@pytest.mark.parametrize("test", ["wilks", "pillai", "hotelling_lawley", "roy"])
def test_one_observation_fewer_falls_short(test):
    total = sample_size(correlations=[0.5, 0.2], dims=(2, 3), test=test).total
    short, enough = (Manova(2, 3, n - 4, correlations=[0.5, 0.2]).power(test) for n in (total - 1, total))
    assert short < 0.8 <= enough


def test_the_tests_reject_as_often_as_planned():
    random, means, covariance = numpy.random.default_rng(5), numpy.array([[0, 0], [1, 0], [0, 2]]), [[1, 0.6], [0.6, 4]]
    plan, other = (
        sample_size(means, covariance, power=0.6, ratios=[1, 1, 2]),
        sample_size(correlations=0.6, dims=(2, 2), power=0.6),
    )
    labels, rejections = numpy.repeat(range(3), plan.group_sizes), []
    for _ in range(250):
        Y = means[labels] + random.multivariate_normal([0, 0], covariance, plan.total)
        x, y = random.normal(size=(2, other.total, 2))
        results = (
            manova("x0 + x1 ~ C(x2)", numpy.column_stack([Y, labels]))["x2"],
            canonical_correlation(x, y + x * [0.75, 0]),
        )
        rejections.append([result.wilks.pvalue < 0.05 for result in results])
    assert numpy.mean(rejections, axis=0) == pytest.approx([plan.power, other.power], abs=0.1)


def test_units_do_not_matter():
    means, covariance, units = (
        numpy.array([[0, 0], [1, 0], [0, 2]]),
        numpy.array([[1, 0.6], [0.6, 4]]),
        numpy.array([1e-90, 1e70]),
    )
    assert (
        sample_size((means + 1000) * units, covariance * numpy.outer(units, units)).total
        == sample_size(means, covariance).total
    )


def test_the_curve_is_plotted_and_the_result_saved():
    from matplotlib.figure import Figure

    needed = sample_size([0, 0.5, 1], 1)
    totals, powers = needed.plot(ax=Figure().subplots()).lines[0].get_data()
    assert (numpy.diff(powers) > 0).all() and totals[powers >= 0.8][0] == needed.total
    assert pickle.loads(pickle.dumps(needed)) == needed and needed.to_frame().total.item() == int(needed)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"means": [1, 1], "covariance": 1}, "no effect"),
        ({"means": [0, 1e-9], "covariance": 1}, "too small"),
        ({"means": [[0, 0], [1, 1]], "covariance": [[1, 2], [2, 1]]}, "positive definite"),
        ({"means": [[0, 0], [1, 1]], "covariance": [1, 2, 3]}, "must be 2 by 2"),
        ({"means": [0, 1], "covariance": 1, "power": 80}, "between 0 and 1"),
        ({"means": [0, 1], "covariance": 1, "ratios": [1, 1.5]}, "positive integers"),
        ({"correlations": [0.5, 0.2], "dims": (1, 3)}, "at most 1"),
        ({"correlations": 0.5}, "correlations and dims"),
    ],
)
def test_an_error_names_its_cause(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        sample_size(**arguments)


def test_labels_give_the_order_of_variables_and_groups():
    frame = study()
    means, covariance = frame.groupby("a")[["u", "v", "w"]].mean(), frame[["u", "v", "w"]].cov()
    expected = sample_size(means.to_numpy(), covariance.to_numpy(), ratios=[1.0, 2.0, 3.0])
    ratios = pandas.Series({"z": 3, "x": 1, "y": 2})
    assert sample_size(means, covariance.loc[list("wuv"), list("vwu")], ratios=ratios) == expected
