"""
Exact multivariate tests, straight from a table of data.

The tests start none of Sage's mathematics, and import pandas only if they need it.
"""

from sage_mops.stats._canonical import CanonicalCorrelation, canonical_correlation
from sage_mops.stats._covariance_tests import equal_covariances, independence, largest_eigenvalue_test, sphericity
from sage_mops.stats._manova import ManovaTable, manova
from sage_mops.stats._manova_test import manova_test
from sage_mops.stats._results import HypothesisTest, ManovaResult
from sage_mops.stats._results import Outcome as Outcome
from sage_mops.stats._sample_size import SampleSize, sample_size

__all__ = [
    "CanonicalCorrelation", "HypothesisTest", "ManovaResult", "ManovaTable", "SampleSize", "canonical_correlation",
    "equal_covariances", "independence", "largest_eigenvalue_test", "manova", "manova_test", "sample_size",
    "sphericity",
]  # fmt: skip
