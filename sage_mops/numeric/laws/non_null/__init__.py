"""Eigenvalues with a covariance or a mean, by methods other than the mixture."""

from sage_mops.numeric.laws.non_null._complex_laws import ComplexEigenvalue, ComplexLevel, complex_within
from sage_mops.numeric.laws.non_null._complex_rows import ComplexRows, ScaledRows, SeriesRows, Spectrum
from sage_mops.numeric.laws.non_null._correlated_wishart import (
    ComplexLargestEigenvalue,
    CorrelatedLargestEigenvalue,
    CorrelatedSmallestEigenvalue,
)
from sage_mops.numeric.laws.non_null._two_samples import TwoSampleRoot

__all__ = [
    "ComplexEigenvalue", "ComplexLargestEigenvalue", "ComplexLevel", "ComplexRows", "CorrelatedLargestEigenvalue",
    "CorrelatedSmallestEigenvalue", "ScaledRows", "SeriesRows", "Spectrum", "TwoSampleRoot", "complex_within",
]  # fmt: skip
