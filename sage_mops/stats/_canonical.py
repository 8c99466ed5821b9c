"""Canonical correlations between two sets of variables."""

import math
from typing import Any

import numpy
from flint import fmpq
from scipy.linalg import solve_triangular

from sage_mops._support import interruptible
from sage_mops.numeric.laws.core import as_exact
from sage_mops.stats._covariance_tests import joint_scatter
from sage_mops.stats._results import ManovaResult, Sizes, four_tests, saved_as
from sage_mops.stats._triangle import lengths


class CanonicalCorrelation(ManovaResult):
    r"""
    A :class:`ManovaResult` for the hypothesis that two sets of variables are independent. It also has:

    - ``correlations`` -- an array of the canonical correlations, the largest first
    - ``x_weights``, ``y_weights`` -- arrays with a column for each correlation. A table, less its means, times such a
      column is a canonical variate, whose variance is 1

    EXAMPLES::

        sage: from sage_mops.stats import canonical_correlation
        sage: result = canonical_correlation([1, 2, 3, 4, 5, 6], [2, 1, 4, 3, 7, 5])
        sage: result.correlations, result.x_weights
        (array([0.79179...]), array([[0.5345...]]))
    """

    def __init__(self, tests: ManovaResult, correlations: Any, x_weights: Any, y_weights: Any) -> None:
        super().__init__(tests._sizes, *tests.values())
        self.correlations, self.x_weights, self.y_weights = map(numpy.array, (correlations, x_weights, y_weights))

    def __reduce__(self) -> tuple[Any, ...]:
        arrays = (array.tolist() for array in (self.correlations, self.x_weights, self.y_weights))
        return saved_as("CanonicalCorrelation", ManovaResult(self._sizes, *self.values()), *arrays)

    def _cells(self) -> list[tuple[str, str, str]]:
        return [*super()._cells(), *((f"Correlation {i}", f"{z:.6g}", "") for i, z in enumerate(self.correlations, 1))]


@interruptible
def canonical_correlation(x: object, y: object, *, nan_policy: str = "raise") -> CanonicalCorrelation:
    r"""
    Return the canonical correlations between two sets of variables, with four exact tests that all are 0.

    The tests hold if either set is normal.

    INPUT:

    - ``x``, ``y`` -- tables or single columns, which have a row for each of the same observations
    - ``nan_policy`` -- ``'raise'`` (default), or ``'omit'`` to leave out the rows with missing values in either

    OUTPUT: a :class:`CanonicalCorrelation`

    REFERENCES: [Mui1982]_, Section 11.3.

    EXAMPLES::

        sage: import numpy
        sage: from sage_mops.stats import canonical_correlation
        sage: random = numpy.random.default_rng(4r)
        sage: x = random.normal(size=(25, 3))
        sage: result = canonical_correlation(x, random.normal(size=(25, 4)) + x[:, :1] / 2r)
        sage: result.correlations.round(4r), round(result.pillai.pvalue, 4)
        (array([0.8245, 0.4438, 0.051 ]), 0.0224)
    """
    scatter, (x_names, y_names) = joint_scatter({"x": x, "y": y}, nan_policy)
    p, q, triangle = len(x_names), len(y_names), scatter.triangle
    # Regressing y on x gives the odds of each squared correlation, which keep their digits next to 1.
    left, roots, right = numpy.linalg.svd(solve_triangular(triangle[p:, p:], triangle[:p, p:].T, trans="T").T, False)
    x_weights = solve_triangular(triangle[:p, :p], left)
    y_weights = solve_triangular(triangle[p:, p:], right.conj().T) / numpy.hypot(1, roots)
    # The variable of x that is most correlated with each variate gets a positive correlation.
    loadings = (triangle[:p, :p] / lengths(triangle[:p, :p])).conj().T @ left
    leading = loadings[abs(loadings).argmax(axis=0), range(len(roots))]
    scales = math.sqrt(scatter.dof) * abs(leading) / leading
    sizes = Sizes(p, fmpq(q), fmpq(scatter.dof - q), 2 * scatter.half_beta)
    tests = four_tests(sizes, [as_exact(root) ** 2 for root in roots.tolist()])
    return CanonicalCorrelation(tests, roots / numpy.hypot(1, roots), x_weights * scales, y_weights * scales)
