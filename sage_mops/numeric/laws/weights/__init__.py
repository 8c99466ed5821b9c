"""The Hermite, Laguerre and Jacobi weights, and their integrals."""

from sage_mops.numeric.laws.weights._characteristic_moments import characteristic_moment
from sage_mops.numeric.laws.weights._incomplete_ladders import SLOPE, beta_ladder, gamma_ladder
from sage_mops.numeric.laws.weights._weights import (
    ABOVE,
    BELOW,
    Functions,
    HermiteWeight,
    JacobiWeight,
    LaguerreWeight,
    Value,
    Weight,
)

__all__ = [
    "ABOVE", "BELOW", "Functions", "HermiteWeight", "JacobiWeight", "LaguerreWeight", "SLOPE", "Value", "Weight",
    "beta_ladder", "characteristic_moment", "gamma_ladder",
]  # fmt: skip
