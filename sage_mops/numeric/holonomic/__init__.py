"""
One compiled summation and one Taylor stepper for first-order systems, and the systems of pFq.

Along a ray, pFq and its relatives solve a linear system with polynomial coefficients. Its series costs a fixed
amount for each degree, where a sum over partitions costs a power of the degree.
"""

from sage_mops.numeric.holonomic._batch import generic_series, subset_sums
from sage_mops.numeric.holonomic._dunkl import DunklKernel, has_dunkl_system
from sage_mops.numeric.holonomic._power_series import PowerSeries
from sage_mops.numeric.holonomic._program import Block
from sage_mops.numeric.holonomic._small_systems import SystemWriter, Term
from sage_mops.numeric.holonomic._solving import cost_within_memory, fits_in_memory, forecast_cost, solve_accurately
from sage_mops.numeric.holonomic._stepper import short_rational
from sage_mops.numeric.holonomic._subsets import GaussContinuation, SubsetSeries, has_subset_system
from sage_mops.numeric.holonomic._summation import Format, Rounding, entry_cost, number_format
from sage_mops.numeric.holonomic._system import Equations, System
from sage_mops.numeric.holonomic._table import Table
from sage_mops.numeric.holonomic._trajectory import Route, Trajectory, with_estimated_errors

__all__ = [
    "Block", "DunklKernel", "Equations", "Format", "GaussContinuation", "PowerSeries", "Rounding", "Route",
    "SubsetSeries", "System", "SystemWriter", "Table", "Term", "Trajectory", "cost_within_memory", "entry_cost",
    "fits_in_memory", "forecast_cost", "generic_series", "has_dunkl_system", "has_subset_system", "number_format",
    "short_rational", "solve_accurately", "subset_sums", "with_estimated_errors",
]  # fmt: skip
