"""The orthogonal families in doubles: their values, cubature for their ensembles, and means of functions."""

from sage_mops.numeric.orthogonal._cubature import exact_rule
from sage_mops.numeric.orthogonal._gauss import orthonormal_columns
from sage_mops.numeric.orthogonal._ladder import Family, combination_values, orthonormal_values
from sage_mops.numeric.orthogonal._lattice import shapes_to_degree
from sage_mops.numeric.orthogonal._means import mean, orthonormal_coefficients

__all__ = [
    "Family", "combination_values", "exact_rule", "mean", "orthonormal_coefficients", "orthonormal_columns",
    "orthonormal_values", "shapes_to_degree",
]  # fmt: skip
