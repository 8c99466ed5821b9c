"""A number with what it rests on."""

from collections.abc import Sequence
from typing import Any

from sage.rings.real_mpfr import RealField
from sage.structure.sage_object import SageObject

from sage_mops._interop._saving import Recipe, recipe, register_saved_form
from sage_mops._interop._types import Scalar
from sage_mops._support import html_table, latex_table
from sage_mops.numeric.methods import Answer


class Explanation(SageObject):
    r"""
    A numerical result and what it rests on, as the ``explain`` methods return it.

    Its attributes are:

    - ``value`` -- what the same call returns without ``explain``
    - ``error`` -- the absolute error of ``value``, with its last rounding. For a simulation it is the standard error
    - ``proved`` -- whether ``error`` is a proved bound, and not an estimate
    - ``algorithm`` -- the name of the method that gave the value
    - ``description`` -- that method in words
    - ``algorithms`` -- the names of the methods that can serve the call within the time limit, the quickest first.
      Each is a value of ``algorithm=``

    EXAMPLES::

        sage: from sage_mops import MatrixHypergeometric
        sage: e = MatrixHypergeometric([3/2], [37/10]).explain([10, 20, 30]); e
        value       7.1634119106968...e18
        error       ... (proved)
        algorithm   subsets: the recurrence over subsets
        algorithms  subsets, ...
        sage: e.proved and e.error < 1e-13 * e.value
        True
    """

    def __init__(
        self, value: Scalar, error: Scalar, proved: bool, algorithm: str, description: str, algorithms: Sequence[str]
    ) -> None:
        self.value, self.error, self.proved = value, error, proved
        self.algorithm, self.description, self.algorithms = algorithm, description, list(algorithms)

    def _fields(self) -> tuple[object, ...]:
        return self.value, self.error, self.proved, self.algorithm, self.description, self.algorithms

    def _rows(self) -> list[tuple[str, str]]:
        standing = "proved" if self.proved else "standard error" if self.algorithm == "simulation" else "estimated"
        # Rounded up, so that what is printed is still a bound.
        error = RealField(53, rnd="RNDU")(self.error).str(digits=2, no_sci=False) if self.error else "0"
        return [
            ("value", str(self.value)),
            ("error", f"{error} ({standing})"),
            ("algorithm", f"{self.algorithm}: {self.description}"),
            ("algorithms", ", ".join(self.algorithms) or "none"),
        ]

    def _repr_(self) -> str:
        return "\n".join(f"{name:12}{text}" for name, text in self._rows())

    def _repr_html_(self) -> str:
        return html_table((), self._rows())

    def _latex_(self) -> str:
        return latex_table("ll", (), self._rows())

    def __eq__(self, other: object) -> bool:
        return self._fields() == other._fields() if isinstance(other, Explanation) else NotImplemented

    def __reduce__(self) -> Recipe:
        return recipe("Explanation", *self._fields())


def explanation(answer: Answer[Any], value: Scalar, error: Scalar) -> Explanation:
    """Describe an answer, whose value is given as the user gets it."""
    algorithm = answer.algorithm
    return Explanation(value, error, answer.proved, algorithm.name, algorithm.description, answer.algorithms())


register_saved_form("Explanation", Explanation)
