"""A law that remembers which ensemble made it."""

from collections.abc import Callable
from types import MethodType
from typing import cast

from sage.structure.sage_object import SageObject

from sage_mops._interop import Recipe, recipe
from sage_mops.distributions import Law
from sage_mops.numeric.laws.operations import Variable


class EigenvalueLaw(Law):
    r"""
    The law of a statistic of an ensemble's eigenvalues.

    EXAMPLES::

        sage: from sage_mops import HermiteEnsemble
        sage: HermiteEnsemble(3).level_density()
        Level density of the Hermite ensemble with n = 3, beta = 2
    """

    def __init__(self, variable: Variable, title: str, maker: Callable[..., Law], *arguments: object) -> None:
        """``maker(*arguments)`` returns this law. That call is its identity and its saved form, and nothing more."""
        super().__init__(variable)
        method = cast(MethodType, maker)
        self._title = title
        self._call = (method.__self__, method.__name__, *arguments)

    def _repr_(self) -> str:
        return f"{self._title} of the {self.ensemble()}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EigenvalueLaw) and self._call == other._call

    def __hash__(self) -> int:
        return hash(self._call)

    def __reduce__(self) -> Recipe:
        return recipe("method", *self._call)

    def ensemble(self) -> SageObject:
        r"""
        Return the ensemble whose eigenvalue this is.

        OUTPUT: an :class:`.Ensemble`

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble
            sage: HermiteEnsemble(3).level_density().ensemble()
            Hermite ensemble with n = 3, beta = 2
        """
        return self._call[0]
