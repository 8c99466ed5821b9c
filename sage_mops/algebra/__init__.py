"""Parents, bases, coercions and morphisms. :class:`MOPS` is the way in; the modules are private."""

import sage_mops._interop

# isort: split

import sage_mops.algebra._singular_tensors  # noqa: F401
from sage_mops.algebra._computation import pole as pole
from sage_mops.algebra._element import SymmetricPolynomial as SymmetricPolynomial
from sage_mops.algebra._mops import MOPS
from sage_mops.algebra._printing import sum_text as sum_text
from sage_mops.algebra._specialization import specialize as specialize
from sage_mops.algebra._specialization import substitution as substitution
from sage_mops.algebra._symmetric_functions import is_sage_basis as is_sage_basis

__all__ = ["MOPS"]
