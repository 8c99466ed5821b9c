"""Numbers to any precision, the working precision, and the eigenvalues of an exact matrix."""

from sage_mops.numeric.balls._matrix_eigenvalues import eigenvalues, is_self_conjugate, power_traces
from sage_mops.numeric.balls._numbers import Gaussian, Number, are_gaussian, are_real, modulus, nearest_float, total
from sage_mops.numeric.balls._precision import current_precision, series_length, working_precision
from sage_mops.numeric.balls._refinement import (
    MOST_EXTRA_BITS,
    UNDERFLOW_BITS,
    Attempt,
    OutOfReach,
    accuracy,
    as_dyadic,
    log2_size,
    refine,
    shortfall,
    until_accurate,
    widened,
)

__all__ = [
    "Attempt", "Gaussian", "MOST_EXTRA_BITS", "Number", "OutOfReach", "UNDERFLOW_BITS", "accuracy", "are_gaussian",
    "are_real", "as_dyadic", "current_precision", "eigenvalues", "is_self_conjugate", "log2_size", "modulus",
    "nearest_float", "power_traces", "refine", "series_length", "shortfall", "total", "until_accurate", "widened",
    "working_precision",
]  # fmt: skip
