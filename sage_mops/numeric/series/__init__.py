"""Sums over partitions: hypergeometric series, and symmetric polynomials at a point."""

from sage_mops.numeric.series._arithmetic import (
    Arithmetic,
    Balls,
    Doubles,
    OutOfRange,
    Rationals,
    Twofolds,
    WideFloats,
    floating,
)
from sage_mops.numeric.series._batch import LANES, TOLERANCE, BatchSums, finite_sums, whole_sums
from sage_mops.numeric.series._identity import at_identity, converges_at_identity, identity_cost
from sage_mops.numeric.series._pfaffians import HalfIntegerPfaffian
from sage_mops.numeric.series._plan import Method, plan_series
from sage_mops.numeric.series._polynomial_values import NumericPolynomial, PowerSumCombination, ShapeSum
from sage_mops.numeric.series._schur_determinants import determinant, determinant_cost, has_determinant
from sage_mops.numeric.series._series import (
    Series,
    SeriesParameters,
    bits_to_vanish,
    is_nonnegative,
    is_scalar,
    map_distinct,
)
from sage_mops.numeric.series._summation import CANCELS, DOUBLE_BITS, exact_layers, exact_sum, finite_sum, layer_balls
from sage_mops.numeric.series._tail import Forecast
from sage_mops.numeric.series._whole_sum import WholeSum

__all__ = [
    "Arithmetic", "Balls", "BatchSums", "CANCELS", "DOUBLE_BITS", "Doubles", "Forecast", "HalfIntegerPfaffian", "LANES",
    "Method", "NumericPolynomial", "OutOfRange", "PowerSumCombination", "Rationals", "Series", "SeriesParameters",
    "ShapeSum", "TOLERANCE", "Twofolds", "WholeSum", "WideFloats", "at_identity", "bits_to_vanish",
    "converges_at_identity", "determinant", "determinant_cost", "exact_layers", "exact_sum", "finite_sum",
    "finite_sums", "floating", "has_determinant", "identity_cost", "is_nonnegative", "is_scalar", "layer_balls",
    "map_distinct", "plan_series", "whole_sums",
]  # fmt: skip
