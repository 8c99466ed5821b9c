"""What can be done with any distribution: quantiles, means, long arrays and simulation."""

from sage_mops.numeric.laws.operations._array_quantiles import fitted_quantiles
from sage_mops.numeric.laws.operations._array_values import law_values
from sage_mops.numeric.laws.operations._conditioned import conditioned, probability_of_condition
from sage_mops.numeric.laws.operations._fit import may_fit
from sage_mops.numeric.laws.operations._fitted_points import DoublePoints, RationalPoints
from sage_mops.numeric.laws.operations._quadrature import RoundedAtEdge, integrate, log_density_at_node
from sage_mops.numeric.laws.operations._quantiles import bracketed_quantile, quantile
from sage_mops.numeric.laws.operations._simulation import (
    SIMULATION,
    Estimate,
    rtol_within_reach,
    simulated_quantiles,
    simulated_tails,
)
from sage_mops.numeric.laws.operations._variable import Variable

__all__ = [
    "DoublePoints", "Estimate", "RationalPoints", "RoundedAtEdge", "SIMULATION", "Variable", "bracketed_quantile",
    "conditioned", "fitted_quantiles", "integrate", "law_values", "may_fit", "probability_of_condition", "quantile",
    "rtol_within_reach", "simulated_quantiles", "simulated_tails",
    "log_density_at_node",
]  # fmt: skip
