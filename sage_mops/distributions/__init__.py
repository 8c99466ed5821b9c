"""A law with the methods of a frozen SciPy distribution, its plots and its closed forms. Knows no ensemble."""

import sage_mops._interop  # noqa: F401

# isort: split
from sage_mops.distributions._law import Law
from sage_mops.distributions._results import (
    LawKeywords,
    answer_at,
    explain_at,
    explained_double,
    law_options,
    values_at,
)
from sage_mops.distributions._symbolic import IN_SYMBOLS, symbolic_gamma, symbolic_pi, symbolic_ring
from sage_mops.distributions._tracy_widom import TracyWidom

__all__ = [
    "IN_SYMBOLS", "Law", "LawKeywords", "TracyWidom", "answer_at", "explain_at", "explained_double", "law_options",
    "symbolic_gamma", "symbolic_pi", "symbolic_ring", "values_at",
]  # fmt: skip
