"""The laws of Wilks' lambda and of the two traces."""

from sage_mops.numeric.laws.manova._gamma_moments import (
    GammaMoments,
    equal_covariance_moments,
    independence_moments,
    sphericity_moments,
)
from sage_mops.numeric.laws.manova._mellin_inversion import MellinLaw
from sage_mops.numeric.laws.manova._statistics import STATISTICS, TESTS, Roots, from_one_root, rejects_small_values
from sage_mops.numeric.laws.manova._traces import TraceNull

__all__ = [
    "GammaMoments", "MellinLaw", "Roots", "STATISTICS", "TESTS", "TraceNull", "equal_covariance_moments",
    "from_one_root", "independence_moments", "rejects_small_values", "sphericity_moments",
]  # fmt: skip
