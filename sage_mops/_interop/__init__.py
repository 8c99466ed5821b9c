"""
Everything that crosses the package's edge. Private.

It starts Sage, reads users' scalars, partitions, matrices and arrays, carries numbers between Sage and
FLINT, and keeps the registry of saved forms.
"""

import sage_mops._interop._sage  # noqa: F401

# isort: split

from sage_mops._interop._arrays import as_vector, is_sequence, read_array, read_list
from sage_mops._interop._balls import as_element, bits_for, precision_error, rounded_error, sage_ball, sage_number
from sage_mops._interop._batches import Rows, as_double, fill_in
from sage_mops._interop._bridge import FractionBridge, LimitBridge, as_fmpq, as_rational, bridge_type
from sage_mops._interop._compatibility import (
    ADAMS_OPERATOR,
    allow_conversions,
    allow_plethysm,
    basis_over,
    combination,
    is_symbolic_ring,
    parts_of,
    plethysm_keywords,
    printed_terms,
    replace_tensor_products,
    tensor_factors,
)
from sage_mops._interop._explanation import Explanation, explanation
from sage_mops._interop._floats import DOUBLE, Real, decimal_bits, float_parts
from sage_mops._interop._functions import read_function_of_entries, read_function_of_rows
from sage_mops._interop._matrices import MatrixArgument
from sage_mops._interop._options import for_doubles, read_options
from sage_mops._interop._polynomials import (
    as_fraction,
    integer_terms,
    is_polynomial_ring,
    is_tower,
    polynomial_terms,
    variable_names,
)
from sage_mops._interop._real_arrays import exact_doubles, exact_points, read_doubles
from sage_mops._interop._rings import (
    common_field,
    embeds,
    flat_field,
    flattened,
    function_field,
    generators,
    imaginary_unit,
    in_common_field,
    is_expression,
    moved_to,
    narrowed,
    rational_value,
    used_names,
)
from sage_mops._interop._sage import require
from sage_mops._interop._saving import Recipe, recipe, register_saved_form, restore
from sage_mops._interop._scalars import (
    as_polynomial,
    common_precision,
    in_field,
    is_floating,
    is_foreign_number_type,
    is_infinite,
    native,
    precision_of,
    quoted,
    read_complex_parameter,
    read_coordinate,
    read_exact,
    read_integer,
    read_jack_parameter,
    read_number,
    read_real_point,
    significant_bits,
)
from sage_mops._interop._seeds import random_generator, read_counts
from sage_mops._interop._shapes import ALL_PARTITIONS, SagePartition, as_partition, read_arm_and_leg, read_shape
from sage_mops._interop._types import DoubleArray, Exponents, Ring, Scalar

__all__ = [
    "ADAMS_OPERATOR", "ALL_PARTITIONS", "DOUBLE", "DoubleArray", "Explanation", "Exponents", "FractionBridge",
    "LimitBridge", "MatrixArgument", "Real", "Recipe", "Ring", "Rows", "SagePartition", "Scalar", "allow_conversions",
    "allow_plethysm", "as_double", "as_element", "as_fmpq", "as_fraction", "as_partition", "as_polynomial",
    "as_rational", "as_vector", "basis_over", "bits_for", "bridge_type", "combination", "common_field",
    "common_precision", "decimal_bits", "embeds", "exact_doubles", "exact_points", "explanation", "fill_in",
    "flat_field", "flattened", "float_parts", "for_doubles", "function_field", "generators",
    "imaginary_unit", "in_common_field", "in_field", "integer_terms", "is_expression", "is_floating",
    "is_foreign_number_type", "is_infinite", "is_polynomial_ring", "is_sequence", "is_symbolic_ring", "is_tower",
    "moved_to", "narrowed", "native", "parts_of", "plethysm_keywords", "polynomial_terms",
    "precision_error", "precision_of", "printed_terms", "quoted", "random_generator", "rational_value",
    "read_arm_and_leg", "read_array", "read_complex_parameter", "read_coordinate", "read_counts", "read_doubles",
    "read_exact", "read_integer", "read_jack_parameter", "read_list", "read_number", "read_options", "read_real_point",
    "read_shape", "recipe", "register_saved_form", "require", "restore", "rounded_error", "sage_ball", "sage_number",
    "replace_tensor_products", "significant_bits", "tensor_factors", "used_names", "variable_names",
    "read_function_of_entries", "read_function_of_rows",
]  # fmt: skip
