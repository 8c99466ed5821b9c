"""Random-matrix ensembles: exact moments, laws of eigenvalues, and samplers."""

import sage_mops._interop  # noqa: F401

# isort: split
from sage_mops.ensembles._circular import CircularEnsemble
from sage_mops.ensembles._hermite import HermiteEnsemble
from sage_mops.ensembles._jacobi import JacobiEnsemble
from sage_mops.ensembles._laguerre import LaguerreEnsemble
from sage_mops.ensembles._manova import Manova
from sage_mops.ensembles._sums_of_squares import read_test as read_test
from sage_mops.ensembles._wishart import Wishart

__all__ = [
    "CircularEnsemble",
    "HermiteEnsemble",
    "JacobiEnsemble",
    "LaguerreEnsemble",
    "Manova",
    "Wishart",
]
