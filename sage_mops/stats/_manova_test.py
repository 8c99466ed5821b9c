"""The four tests of MANOVA, from sums of squares and products."""

from sage_mops._support import interruptible
from sage_mops.stats._results import ManovaResult, Sizes, four_tests


@interruptible
def manova_test(H: object, E: object, hypothesis_dof: object, error_dof: object, beta: object = None) -> ManovaResult:
    r"""
    Return the four statistics of a multivariate analysis of variance, with their exact `p`-values.

    Roy's statistic here is the largest eigenvalue `\theta` of `(H + E)^{-1} H`. R, SAS and statsmodels print
    `\theta/(1 - \theta)`, and a `p`-value that is only a lower bound.

    INPUT:

    - ``H``, ``E`` -- the sums of squares and products of the hypothesis and of the error, as square matrices from
      NumPy, pandas or Sage, or as lists of rows
    - ``hypothesis_dof``, ``error_dof`` -- their degrees of freedom
    - ``beta`` -- by default 1, or 2 if an entry is not real

    OUTPUT: a table, whose attributes ``wilks``, ``pillai``, ``hotelling_lawley`` and ``roy`` each have a
    ``statistic`` and a ``pvalue``

    EXAMPLES::

        sage: from sage_mops import manova_test
        sage: manova_test([[8, 2], [2, 5]], [[10, 1], [1, 12]], 2, 15)
        Test                       Statistic     p-value
        Wilks' lambda               0.400673     0.01018
        Pillai's trace              0.720539    0.003905
        Hotelling-Lawley trace       1.19328     0.01797
        Roy's largest root          0.452908     0.04714
        sage: manova_test([[8, 2], [2, 5]], [[1, 2], [2, 4]], 2, 15)
        Traceback (most recent call last):
        ...
        ValueError: E is singular: a variable is a linear combination of the others, ...
    """
    from sage_mops.ensembles import read_test

    null, odds = read_test(H, E, hypothesis_dof, error_dof, beta)
    return four_tests(Sizes.of(null), odds)
