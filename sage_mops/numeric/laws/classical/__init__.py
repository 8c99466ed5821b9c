"""The laws of the Hermite, Laguerre and Jacobi ensembles."""

from sage_mops.numeric.laws.classical._condition_number import ConditionNumber
from sage_mops.numeric.laws.classical._counts import CountedEigenvalue
from sage_mops.numeric.laws.classical._extreme_eigenvalues import ExtremeEigenvalue, TerminatingGap
from sage_mops.numeric.laws.classical._gap_pfaffians import PfaffianGap, carriers, gap_integral, whole_integral
from sage_mops.numeric.laws.classical._gap_polynomials import gap_polynomial
from sage_mops.numeric.laws.classical._gap_series import GapSystem, connection
from sage_mops.numeric.laws.classical._level_densities import RandomEigenvalue, level_law
from sage_mops.numeric.laws.classical._order_statistics import RankedEigenvalue, coefficient_shares, probability_within
from sage_mops.numeric.laws.classical._payoffs import gap_payoffs
from sage_mops.numeric.laws.classical._regions import JointIntegrals

__all__ = [
    "ConditionNumber", "CountedEigenvalue", "ExtremeEigenvalue", "GapSystem", "JointIntegrals", "PfaffianGap",
    "RandomEigenvalue", "RankedEigenvalue", "TerminatingGap", "carriers", "coefficient_shares", "connection",
    "gap_integral", "gap_payoffs", "gap_polynomial", "level_law", "probability_within", "whole_integral",
]  # fmt: skip
