"""Random-matrix ensembles: exact moments, laws of eigenvalues, and samplers."""

import sage_mops._sage  # noqa: F401
from sage_mops.ensembles._circular import CircularEnsemble
from sage_mops.ensembles._classical import HermiteEnsemble, JacobiEnsemble, LaguerreEnsemble
from sage_mops.ensembles._manova import Manova
from sage_mops.ensembles._wishart import Wishart

__all__ = ["CircularEnsemble", "HermiteEnsemble", "JacobiEnsemble", "LaguerreEnsemble", "Manova", "Wishart"]
