"""What can be done with any distribution: quantiles, means, long arrays and simulation."""

from sage_mops.numeric.laws.operations._array_quantiles import fitted_quantiles
from sage_mops.numeric.laws.operations._array_values import law_values
from sage_mops.numeric.laws.operations._conditioned import conditioned, probability_of_condition
from sage_mops.numeric.laws.operations._fitted_points import DoublePoints, RationalPoints
from sage_mops.numeric.laws.operations._quadrature import RoundedAtEdge, integrate
from sage_mops.numeric.laws.operations._quantiles import quantile

__all__ = [
    "DoublePoints", "RationalPoints", "RoundedAtEdge", "conditioned", "fitted_quantiles", "integrate", "law_values",
    "probability_of_condition", "quantile",
]  # fmt: skip
