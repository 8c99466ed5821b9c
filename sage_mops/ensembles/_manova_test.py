"""The four tests of MANOVA on data."""

from collections.abc import Iterator, Mapping
from math import prod
from typing import NamedTuple

from flint import fmpq
from sage.structure.sage_object import SageObject

from sage_mops._interop import Recipe, as_rational, html_table, latex_table, recipe, register_saved_form
from sage_mops._support import interruptible
from sage_mops.ensembles._manova import Manova
from sage_mops.ensembles._manova_roots import SumsOfSquares, check_labels, roots
from sage_mops.ensembles._manova_statistics import TESTS, rejects_small_values
from sage_mops.numeric.balls import nearest_float

_HEADER = ("Test", "Statistic", "p-value")


class Outcome(NamedTuple):
    statistic: float
    pvalue: float

    def __reduce__(self) -> Recipe:
        return recipe("test outcome", *self)


def _printed_pvalue(pvalue: float) -> str:
    """Give four digits, or fewer if a subnormal double holds no more."""
    return min(f"{pvalue:.4g}", repr(pvalue), key=len) if pvalue else "< 5e-324"


class ManovaResult(SageObject, Mapping[str, Outcome]):
    r"""
    The four statistics of a MANOVA, with their exact `p`-values.

    ``wilks``, ``pillai``, ``hotelling_lawley`` and ``roy`` are its attributes and its keys. Each is a pair, named
    ``statistic`` and ``pvalue``. ``ensemble`` is the null ensemble.

    EXAMPLES::

        sage: from sage_mops import manova_test
        sage: result = manova_test([[8, 2], [2, 5]], [[10, 1], [1, 12]], 2, 15)
        sage: result.wilks.pvalue  # rel tol 1e-14
        0.010175896337170824
        sage: list(result)
        ['wilks', 'pillai', 'hotelling_lawley', 'roy']
    """

    def __init__(
        self, ensemble: Manova, wilks: Outcome, pillai: Outcome, hotelling_lawley: Outcome, roy: Outcome
    ) -> None:
        self.ensemble = ensemble
        self.wilks, self.pillai, self.hotelling_lawley, self.roy = wilks, pillai, hotelling_lawley, roy

    def __getitem__(self, test: str) -> Outcome:
        return {name: getattr(self, name) for name in TESTS}[test]

    def __iter__(self) -> Iterator[str]:
        return iter(TESTS)

    def __len__(self) -> int:
        return len(TESTS)

    def __reduce__(self) -> Recipe:
        return recipe("ManovaResult", self.ensemble, *self.values())

    def _cells(self) -> list[tuple[str, str, str]]:
        return [(TESTS[test], f"{z.statistic:.6g}", _printed_pvalue(z.pvalue)) for test, z in self.items()]

    def _repr_(self) -> str:
        return "\n".join(
            f"{name:24}{statistic:>12}{pvalue:>12}" for name, statistic, pvalue in (_HEADER, *self._cells())
        )

    def _repr_html_(self) -> str:
        return html_table(_HEADER, self._cells())

    def _latex_(self) -> str:
        return latex_table("lrr", _HEADER, self._cells())


@interruptible
def manova_test(H: object, E: object, hypothesis_dof: object, error_dof: object, beta: object = None) -> ManovaResult:
    r"""
    Return the four statistics of a multivariate analysis of variance, with their exact `p`-values.

    Roy's statistic here is the largest eigenvalue `\theta` of `(H + E)^{-1} H`. R, SAS and statsmodels print
    `\theta/(1 - \theta)`, and a `p`-value that is only a lower bound.

    INPUT:

    - ``H``, ``E`` -- the sums of squares and products of the hypothesis and of the error, as square matrices from
      NumPy, pandas or Sage, or as lists of rows
    - ``hypothesis_dof``, ``error_dof`` -- their degrees of freedom
    - ``beta`` -- by default 1, or 2 if an entry is not real

    OUTPUT: a table, whose attributes ``wilks``, ``pillai``, ``hotelling_lawley`` and ``roy`` each have a
    ``statistic`` and a ``pvalue``

    EXAMPLES::

        sage: from sage_mops import manova_test
        sage: manova_test([[8, 2], [2, 5]], [[10, 1], [1, 12]], 2, 15)
        Test                       Statistic     p-value
        Wilks' lambda               0.400673     0.01018
        Pillai's trace              0.720539    0.003905
        Hotelling-Lawley trace       1.19328     0.01797
        Roy's largest root          0.452908     0.04714
        sage: manova_test([[8, 2], [2, 5]], [[1, 2], [2, 4]], 2, 15)
        Traceback (most recent call last):
        ...
        ValueError: E is singular: a variable is a linear combination of the others, ...
    """
    hypothesis, errors = SumsOfSquares.read(H, "H"), SumsOfSquares.read(E, "E")
    dim, is_real = len(errors.rows), hypothesis.is_real and errors.is_real
    if len(hypothesis.rows) != dim:
        raise ValueError(f"H and E must have the same size, not {len(hypothesis.rows)} and {dim}")
    check_labels(H, E)
    null = Manova(dim, hypothesis_dof, error_dof, (1 if is_real else 2) if beta is None else beta)
    if null._numerical("a test")[1] == 1 and not is_real:
        raise ValueError("H and E have complex entries, so beta cannot be 1")
    odds = roots(hypothesis, errors, null._model.count)
    shares = [root / (1 + root) for root in odds]
    statistics = {
        "wilks": prod((1 - share for share in shares), start=fmpq(1)),
        "pillai": sum(shares, fmpq(0)),
        "hotelling_lawley": sum(odds, fmpq(0)),
        "roy": shares[0],
    }

    def outcome(test: str) -> Outcome:
        law, statistic = getattr(null, test)(), statistics[test]
        return Outcome(
            nearest_float(statistic), (law.cdf if rejects_small_values(test) else law.sf)(as_rational(statistic))
        )

    return ManovaResult(null, *map(outcome, TESTS))


register_saved_form("test outcome", Outcome)
register_saved_form("ManovaResult", ManovaResult)
