"""Eigenvalues with a covariance or a mean, by methods other than the mixture."""

from sage_mops.numeric.laws.non_null._complex_laws import ComplexAllAbove, ComplexEigenvalue, ComplexLevel
from sage_mops.numeric.laws.non_null._complex_rows import ComplexRows, ScaledRows, SeriesRows, Spectrum
from sage_mops.numeric.laws.non_null._correlated_wishart import (
    CorrelatedLargestEigenvalue,
    CorrelatedSmallestEigenvalue,
)
from sage_mops.numeric.laws.non_null._two_samples import TwoSampleRoot

__all__ = [
    "ComplexAllAbove", "ComplexEigenvalue", "ComplexLevel", "ComplexRows", "CorrelatedLargestEigenvalue",
    "CorrelatedSmallestEigenvalue", "ScaledRows", "SeriesRows", "Spectrum", "TwoSampleRoot",
]  # fmt: skip
