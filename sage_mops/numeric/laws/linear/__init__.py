"""The law of the sum of a function over the eigenvalues, from its Laplace transform."""

from sage_mops.numeric.laws.linear._forms import Ensemble, NullEnsemble
from sage_mops.numeric.laws.linear._grid import Line
from sage_mops.numeric.laws.linear._law import linear_statistic
from sage_mops.numeric.laws.linear._rows import ComplexAlternative

__all__ = ["ComplexAlternative", "Ensemble", "Line", "NullEnsemble", "linear_statistic"]
