"""Fraction-free algorithms on tuples and FLINT polynomials. Private, and free of Sage."""

from sage_mops.exact._bases import Basis as ExactBasis
from sage_mops.exact._bases import HallDuals, Jacks, Monomials, PowerSums, scalar_product, transition
from sage_mops.exact._binomials import binomial
from sage_mops.exact._characters import jack_character
from sage_mops.exact._classical import (
    augmented,
    orbit_size,
    plain_augmented_to_power_sums,
    plain_monomial_product,
    plain_power_sum_product,
    plain_power_sums_to_monomials,
    reduce_power_sums,
)
from sage_mops.exact._evaluation import monomials_at
from sage_mops.exact._expectations import expectation, inverse_expectation
from sage_mops.exact._families import Family, Hermite, Jacobi, Laguerre
from sage_mops.exact._hermite_limit import hermite_by_limit
from sage_mops.exact._interpolation import Interpolation
from sage_mops.exact._mixed_moments import mixed_moment
from sage_mops.exact._monomial_operators import operator_on_monomials
from sage_mops.exact._negative_alpha import laurent_terms
from sage_mops.exact._operators import NAMED_OPERATORS, laplace_beltrami_eigenvalue
from sage_mops.exact._parameters import JackParameters, Vector, scaled
from sage_mops.exact._pieri import cheapest_product
from sage_mops.exact._products import skew_jacks
from sage_mops.exact._sizes import BYTES_PER_TERM, SMALL_DEGREE, check_dominated, check_transition, count_dominated

__all__ = [
    "BYTES_PER_TERM", "ExactBasis", "Family", "HallDuals", "Hermite", "Interpolation", "JackParameters", "Jacks",
    "Jacobi", "Laguerre", "Monomials", "NAMED_OPERATORS", "PowerSums", "SMALL_DEGREE", "Vector", "augmented",
    "binomial", "cheapest_product", "check_dominated", "check_transition", "count_dominated", "expectation",
    "hermite_by_limit", "inverse_expectation", "jack_character", "laplace_beltrami_eigenvalue", "laurent_terms",
    "mixed_moment", "monomials_at", "operator_on_monomials", "orbit_size", "plain_augmented_to_power_sums",
    "plain_monomial_product", "plain_power_sum_product", "plain_power_sums_to_monomials", "reduce_power_sums",
    "scalar_product", "scaled", "skew_jacks", "transition",
]  # fmt: skip
