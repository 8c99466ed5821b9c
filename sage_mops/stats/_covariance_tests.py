"""Exact tests on covariance matrices."""

import math
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise
from typing import Any

import numpy
from flint import arb, fmpq
from numpy.typing import NDArray
from scipy.linalg import orth

from sage_mops._support import interruptible
from sage_mops.numeric.balls import as_dyadic, nearest_float, working_precision
from sage_mops.numeric.laws.classical import ExtremeEigenvalue, largest_over_trace
from sage_mops.numeric.laws.core import as_exact, law_value
from sage_mops.numeric.laws.manova import (
    GammaMoments,
    MellinLaw,
    equal_covariance_moments,
    independence_moments,
    sphericity_moments,
)
from sage_mops.numeric.laws.operations import Variable
from sage_mops.numeric.laws.weights import BELOW, LaguerreWeight
from sage_mops.numeric.sampling import sample_laguerre
from sage_mops.stats._columns import Column, Columns, check_row_order, complete_rows, read_column, read_sample
from sage_mops.stats._matrices import read_contrasts, read_matrix
from sage_mops.stats._results import HypothesisTest
from sage_mops.stats._triangle import Scatter, lengths, ratio_roots, triangle_of


def _lower_tail(moments: GammaMoments, logarithm: float) -> float:
    """Return the chance that the variable with these moments has a logarithm under the one given."""
    if logarithm >= 0:
        return 1.0
    # The point must keep the digits of its distance to 1.
    with working_precision(80 + max(-math.frexp(logarithm)[1], 0)):
        return law_value(MellinLaw(moments), as_dyadic(arb(logarithm).exp()), "cdf")


def _divergence(roots: NDArray) -> float:
    """Return the sum of r - 1 - log r over their squares. Where the r have the mean 1, it is minus that of log r."""
    logarithms = 2 * numpy.log(roots)
    return float((numpy.expm1(logarithms) - logarithms).sum())


def _split(sample: object, groups: object, nan_policy: str) -> dict[str, list[Column]]:
    if isinstance(groups, str):
        table = Columns(sample, "the sample")
        if groups not in table:
            raise ValueError(f"the table has no column {groups!r}")
        factor, columns = table[groups], [table[name].numbers("the sample") for name in table if name != groups]
    else:
        check_row_order(sample, groups)
        factor, columns = read_column("groups", groups), read_sample(sample, "the sample")
    factor, *columns = complete_rows([factor.as_factor(), *columns], nan_policy)
    order = numpy.argsort(factor.values, kind="stable")
    parts = zip(factor.levels or (), numpy.split(order, numpy.bincount(factor.values).cumsum()[:-1]))
    return {f"the group {level!r}": [replace(z, values=z.values[rows]) for z in columns] for level, rows in parts}


@interruptible
def equal_covariances(*samples: object, groups: object = None, nan_policy: str = "raise") -> HypothesisTest:
    r"""
    Test that normal samples have one covariance matrix, by Box's `M`.

    With `n_i` degrees of freedom and the covariance `S_i` in each sample, and `S` pooled from all,
    `M = \sum n_i (\log\det S - \log\det S_i)`. The test is sensitive to tails that are not normal.

    INPUT:

    - ``samples`` -- two or more tables of the same variables, with a row for each observation
    - ``groups`` -- to split one table instead: a label for each row, or the name of the column that holds them
    - ``nan_policy`` -- ``'raise'`` (default), or ``'omit'`` to leave out the rows with missing values

    OUTPUT: a :class:`HypothesisTest`. Its statistic is `M`, before any scaling, and its effect size `M/\sum n_i`

    REFERENCES: [Box1949]_; [Mui1982]_, Section 8.2, for the moments.

    EXAMPLES::

        sage: import numpy
        sage: from sage_mops.stats import equal_covariances
        sage: random = numpy.random.default_rng(1r)
        sage: samples = [random.normal(size=(n, 4)) * scale for n, scale in [(8, 1.0r), (10, 1.4r), (7, 1.8r)]]
        sage: equal_covariances(*samples)
        Test      Statistic   p-value   M per dof
        Box's M     28.2658    0.4554       1.285
    """
    if groups is None:
        if len(samples) < 2:
            raise ValueError("give at least two samples as separate arguments, or one table and groups=labels")
        names = (f"sample {i}" for i in range(1, len(samples) + 1))
        read = {name: complete_rows(read_sample(z, name), nan_policy) for name, z in zip(names, samples)}
    elif len(samples) == 1:
        read = _split(samples[0], groups, nan_policy)
    else:
        raise ValueError(f"with groups, give one table, not {len(samples)}")
    if len(read) < 2:
        raise ValueError(f"the test needs at least two samples, not {len(read)}")
    first = [column.name for column in next(iter(read.values()))]
    for subject, columns in read.items():
        own = [column.name for column in columns]
        if len(own) != len(first) or not own or any(z != w and z in first for z, w in zip(own, first)):
            raise ValueError(
                f"the samples must have the same variables in the same order, but {subject} has {own} "
                f"and the first has {first}"
            )
    scatters = [Scatter.of(columns).checked(subject) for subject, columns in read.items()]
    if len({scatter.half_beta for scatter in scatters}) > 1:
        raise ValueError("the samples must be all real or all complex")
    dofs, pooled = [scatter.dof for scatter in scatters], triangle_of(numpy.vstack([z.triangle for z in scatters]))
    total = sum(dofs)
    statistic = sum(z.dof * _divergence(ratio_roots(z.triangle, pooled) * math.sqrt(total / z.dof)) for z in scatters)
    pvalue = _lower_tail(equal_covariance_moments(len(first), dofs, scatters[0].half_beta), -statistic / total)
    return HypothesisTest("Box's M", statistic, pvalue, "M per dof", statistic / total)


def mauchly(scatter: Scatter, contrasts: NDArray | None, subject: str) -> HypothesisTest:
    if contrasts is not None:
        scatter = scatter.transformed(orth(contrasts / lengths(contrasts)))
    if scatter.dim < 2:
        raise ValueError("sphericity needs at least two variables, or two contrasts: one is always spherical")
    triangle = scatter.checked(subject).triangle
    triangle = triangle / (lengths(lengths(triangle)) / math.sqrt(scatter.dim))
    # The diagonal gives the determinant accurately in any units, and this sum does not cancel near sphericity.
    logarithm = -_divergence(abs(triangle.diagonal())) - float((abs(numpy.triu(triangle, 1)) ** 2).sum())
    pvalue = _lower_tail(sphericity_moments(scatter.dim, fmpq(scatter.dof), scatter.half_beta), logarithm)
    epsilon = scatter.dim / (abs(triangle.conj().T @ triangle) ** 2).sum()
    return HypothesisTest("Mauchly's W", math.exp(logarithm), pvalue, "Epsilon", epsilon)


@interruptible
def sphericity(sample: object, *, contrasts: object = None, nan_policy: str = "raise") -> HypothesisTest:
    r"""
    Test that the covariance of a normal sample is a multiple of the identity, by Mauchly's `W`.

    `W = \det S/(\operatorname{tr} S/m)^m`, where `S` is the covariance of the `m` variables about their mean. It does
    not change if all the variables get another unit.

    INPUT:

    - ``sample`` -- a table, with a row for each observation
    - ``contrasts`` -- ``'differences'`` to test the differences between the variables, which is the condition of a
      repeated-measures ANOVA; or a matrix, whose columns span the combinations to test
    - ``nan_policy`` -- ``'raise'`` (default), or ``'omit'`` to leave out the rows with missing values

    OUTPUT: a :class:`HypothesisTest`. Its effect size is Greenhouse and Geisser's `\epsilon`, which is 1 for a sphere

    REFERENCES: [Mau1940]_.

    EXAMPLES::

        sage: import numpy
        sage: from sage_mops.stats import sphericity
        sage: sphericity(numpy.random.default_rng(3r).normal(size=(12, 4)) * [1r, 1r, 2r, 3r])
        Test          Statistic   p-value   Epsilon
        Mauchly's W    0.215086    0.1118    0.6421
    """
    scatter = Scatter.of(complete_rows(read_sample(sample, "the sample"), nan_policy))
    return mauchly(
        scatter, None if contrasts is None else read_contrasts(contrasts, scatter.names, "contrasts"), "the sample"
    )


def joint_scatter(blocks: dict[str, Any], nan_policy: str) -> tuple[Scatter, list[list[str]]]:
    """Return the scatter of tables that lie side by side, and the names of the columns of each."""
    read = {name: read_sample(block, name) for name, block in blocks.items()}
    check_row_order(*blocks.values())
    columns = [replace(z, name=f"{z.name} of {name}") for name, block in read.items() for z in block]
    scatter = Scatter.of(complete_rows(columns, nan_policy)).checked("the joint sample")
    return scatter, [[column.name for column in block] for block in read.values()]


@interruptible
def independence(*blocks: object, nan_policy: str = "raise") -> HypothesisTest:
    r"""
    Test that several sets of jointly normal variables are independent.

    The statistic is Wilks' `\Lambda = \det S/\prod \det S_{ii}`, where `S_{ii}` is the covariance of a block.

    INPUT:

    - ``blocks`` -- two or more tables or single columns, which have a row for each of the same observations
    - ``nan_policy`` -- ``'raise'`` (default), or ``'omit'`` to leave out the rows with missing values in any block

    OUTPUT: a :class:`HypothesisTest`. Its effect size is `1 - \Lambda`, the `R^2` if there are two blocks and one is a
    single column

    REFERENCES: [Mui1982]_, Section 11.2.

    EXAMPLES::

        sage: from sage_mops.stats import independence
        sage: independence([1, 2, 3, 4, 5, 6], [2, 1, 4, 3, 7, 5], [1, 0, 0, 1, 1, 0])
        Test            Statistic   p-value   1 - lambda
        Wilks' lambda    0.308844     0.293       0.6912
    """
    if len(blocks) < 2:
        raise ValueError(f"the test needs at least two blocks, not {len(blocks)}")
    scatter, names = joint_scatter({f"block {i}": block for i, block in enumerate(blocks, 1)}, nan_policy)
    dims, logarithm = list(map(len, names)), 0.0
    for start, stop in pairwise(accumulate(dims)):
        roots = ratio_roots(scatter.triangle[:start, start:stop], scatter.triangle[start:stop, start:stop])
        logarithm -= float(numpy.log1p(roots**2).sum())
    pvalue = _lower_tail(independence_moments(dims, fmpq(scatter.dof), scatter.half_beta), logarithm)
    return HypothesisTest("Wilks' lambda", math.exp(logarithm), pvalue, "1 - lambda", -math.expm1(logarithm))


@interruptible
def largest_eigenvalue_test(sample: object, variance: object = None, *, nan_policy: str = "raise") -> HypothesisTest:
    r"""
    Test that a normal sample is white noise, against a first principal component that stands out.

    There may be more variables than rows.

    INPUT:

    - ``sample`` -- a table, with a row for each observation
    - ``variance`` -- that of the noise in each variable, if it is known
    - ``nan_policy`` -- ``'raise'`` (default), or ``'omit'`` to leave out the rows with missing values

    OUTPUT: a :class:`HypothesisTest`. Its statistic is the largest eigenvalue of the covariance about the mean, over
    ``variance`` if that is given and otherwise over the trace. Its effect size is the latter ratio

    REFERENCES: [Joh2001]_.

    EXAMPLES::

        sage: import numpy
        sage: from sage_mops.stats import largest_eigenvalue_test
        sage: sample = numpy.random.default_rng(3r).normal(size=(30, 4)) * [1r, 1r, 1r, 3r]
        sage: largest_eigenvalue_test(sample).pvalue < 0.01, largest_eigenvalue_test(sample, variance=1).pvalue < 1e-4
        (True, True)
    """
    scatter = Scatter.of(complete_rows(read_sample(sample, "the sample"), nan_policy))
    count, half = min(scatter.dim, scatter.dof), scatter.half_beta
    if count < (2 if variance is None else 1):
        raise ValueError("the test needs two rows; and unless the variance is given, three rows and two variables")
    if (is_constant := lengths(scatter.triangle) <= scatter.errors).any():
        raise ValueError(
            f"in the sample, the column {scatter.names[is_constant.argmax()]!r} is constant, so it is not noise"
        )
    roots = numpy.linalg.svd(scatter.triangle, compute_uv=False)[:count]
    share = 1 / (1 + as_exact(float(((roots[1:] / roots[0]) ** 2).sum())))
    weight = LaguerreWeight(half * (abs(scatter.dim - scatter.dof) + 1) - 1)
    if variance is None:
        title, statistic, variable = (
            "Largest eigenvalue over trace",
            share,
            largest_over_trace(weight, count, int(2 * half)),
        )
    else:
        noise = read_matrix(variance, "variance")
        if noise.size != 1 or not noise.real.item() > 0 or noise.imag.item():
            raise ValueError(f"variance must be one positive number, not {variance}")
        title, statistic = (
            "Largest eigenvalue",
            as_exact(float(roots[0])) ** 2 / as_exact(noise.real.item()) / scatter.dof,
        )
        draw = partial(sample_laguerre, float(weight.gamma + 1), count, float(2 * half))
        variable = Variable(ExtremeEigenvalue(weight, count, 2 * half, BELOW, draw), 1 / (half * scatter.dof))
    pvalue = law_value(variable.standard, variable.to_standard(statistic), "sf")
    return HypothesisTest(title, nearest_float(statistic), pvalue, "Share of variance", nearest_float(share))
