"""The laws of the Hermite, Laguerre and Jacobi ensembles."""

from sage_mops.numeric.laws.classical._condition_number import ConditionNumber
from sage_mops.numeric.laws.classical._count_offers import gap_indicator
from sage_mops.numeric.laws.classical._counts import CountedEigenvalue
from sage_mops.numeric.laws.classical._extreme_eigenvalues import ExtremeEigenvalue, TerminatingGap, from_gap
from sage_mops.numeric.laws.classical._gamma_ratios import GammaRatio
from sage_mops.numeric.laws.classical._gap_pfaffians import PfaffianGap, weight_series
from sage_mops.numeric.laws.classical._gap_polynomials import gap_polynomial
from sage_mops.numeric.laws.classical._gap_series import GapSystem, connection
from sage_mops.numeric.laws.classical._largest_over_trace import largest_over_trace
from sage_mops.numeric.laws.classical._level_densities import RandomEigenvalue, level_law
from sage_mops.numeric.laws.classical._order_statistics import AllAbove, RankedEigenvalue, coefficient_shares
from sage_mops.numeric.laws.classical._regions import JointIntegrals

__all__ = [
    "AllAbove", "ConditionNumber", "CountedEigenvalue", "ExtremeEigenvalue", "GammaRatio", "GapSystem",
    "JointIntegrals", "PfaffianGap", "RandomEigenvalue", "RankedEigenvalue", "TerminatingGap", "coefficient_shares",
    "connection", "from_gap", "gap_indicator", "gap_polynomial", "largest_over_trace", "level_law", "weight_series",
]  # fmt: skip
