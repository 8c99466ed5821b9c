"""The results of tests, which print as tables, convert to DataFrames and save."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, NamedTuple

from flint import fmpq
from sage.structure.sage_object import SageObject

from sage_mops._support import html_table, latex_table, text_table
from sage_mops.numeric.laws.manova import TESTS, Roots
from sage_mops.numeric.laws.weights import JacobiWeight

if TYPE_CHECKING:
    from pandas import DataFrame

    from sage_mops.ensembles import Manova

RECORD_COLUMNS = "statistic", "pvalue", "effect_size", "hypothesis_dof", "error_dof"


def saved_as(name: str, *arguments: object) -> tuple[Any, ...]:
    from sage_mops.stats._saving import recipe

    return recipe(name, *arguments)


def check_installed(module: str, purpose: str) -> None:
    if find_spec(module) is None:
        raise ImportError(f"{purpose} needs {module}: run `pip install {module}`, or install the extra `stats`")


def data_frame(rows: Any, index: Sequence[Any], columns: Sequence[str], names: Sequence[str] = ()) -> "DataFrame":
    """Return a table whose index has one level, or one for each of ``names``."""
    check_installed("pandas", "a DataFrame")
    import pandas

    labels = pandas.MultiIndex.from_tuples(index, names=names) if names else list(index)
    return pandas.DataFrame(rows, labels, list(columns))


def printed_pvalue(pvalue: float) -> str:
    """Give four digits, or fewer if a subnormal double holds no more."""
    return min(f"{pvalue:.4g}", repr(pvalue), key=len) if pvalue else "< 5e-324"


class Table(SageObject):
    """A result that prints as a table."""

    def _layout(self) -> tuple[str, Sequence[str], Iterable[Sequence[str]]]:
        """Return an l or an r for each column, the header and the rows."""
        raise NotImplementedError

    def _repr_(self) -> str:
        return text_table(*self._layout())

    def _repr_html_(self) -> str:
        return html_table(*self._layout()[1:])

    def _latex_(self) -> str:
        return latex_table(*self._layout())


class Outcome(NamedTuple):
    statistic: float
    pvalue: float

    def __reduce__(self) -> tuple[Any, ...]:
        return saved_as("test outcome", *self)


class Sizes(NamedTuple):
    """The arguments of the null ensemble."""

    dim: int
    hypothesis_dof: fmpq
    error_dof: fmpq
    beta: fmpq

    @classmethod
    def of(cls, null: "Manova") -> "Sizes":
        hypothesis_dof, error_dof = null._model.dofs
        return cls(int(null.n()), hypothesis_dof, error_dof, null._model.beta)

    @property
    def roots(self) -> Roots:
        dim, dof, half = self.dim, self.hypothesis_dof, self.beta / 2
        count, excess = (dim, dof - dim) if dof > dim - 1 else (int(dof), dim - dof)
        return Roots(JacobiWeight(half * (excess + 1) - 1, half * (self.error_dof - dim + 1) - 1), count, self.beta)


def _plain(value: fmpq) -> int | Fraction:
    return int(value) if value.q == 1 else Fraction(int(value.p), int(value.q))


class ManovaResult(Table, Mapping[str, Outcome]):
    r"""
    The four statistics of a MANOVA, with their exact `p`-values.

    ``wilks``, ``pillai``, ``hotelling_lawley`` and ``roy`` are its attributes and its keys. Each is a pair, named
    ``statistic`` and ``pvalue``. Its other attributes are:

    - ``hypothesis_dof``, ``error_dof`` -- the degrees of freedom
    - ``effect_sizes`` -- for each test the partial `\eta^2`. With `s` roots those are `1 - \Lambda^{1/s}`, `V/s`,
      `U/(s + U)` and `\theta`
    - ``ensemble`` -- the null ensemble, a :class:`~sage_mops.Manova`

    EXAMPLES::

        sage: from sage_mops import manova_test
        sage: result = manova_test([[8, 2], [2, 5]], [[10, 1], [1, 12]], 2, 15)
        sage: result.wilks.pvalue  # rel tol 1e-14
        0.010175896337170824
        sage: list(result)
        ['wilks', 'pillai', 'hotelling_lawley', 'roy']
        sage: round(result.effect_sizes["pillai"], 4)
        0.3603
    """

    def __init__(self, sizes: Sizes, wilks: Outcome, pillai: Outcome, hotelling_lawley: Outcome, roy: Outcome) -> None:
        self._sizes, self.hypothesis_dof, self.error_dof = sizes, _plain(sizes.hypothesis_dof), _plain(sizes.error_dof)
        self.wilks, self.pillai, self.hotelling_lawley, self.roy = wilks, pillai, hotelling_lawley, roy

    @cached_property
    def ensemble(self) -> "Manova":
        from sage_mops.ensembles import Manova

        return Manova(self._sizes.dim, self.hypothesis_dof, self.error_dof, _plain(self._sizes.beta))

    @property
    def effect_sizes(self) -> dict[str, float]:
        count, (wilks, pillai, trace, roy) = self._sizes.roots.count, (outcome.statistic for outcome in self.values())
        return dict(zip(TESTS, (1 - wilks ** (1 / count), pillai / count, trace / (count + trace), roy)))

    def to_frame(self) -> "DataFrame":
        r"""
        Return the tests as a table.

        OUTPUT: a pandas DataFrame, with a row for each test

        EXAMPLES::

            sage: from sage_mops import manova_test
            sage: list(manova_test([[8, 2], [2, 5]], [[10, 1], [1, 12]], 2, 15).to_frame().columns)
            ['statistic', 'pvalue', 'effect_size', 'hypothesis_dof', 'error_dof']
        """
        return data_frame(self._records(), list(TESTS), RECORD_COLUMNS)

    def _records(self) -> list[tuple[Any, ...]]:
        dofs = [z if isinstance(z, int) else float(z) for z in (self.hypothesis_dof, self.error_dof)]
        return [(*self[test], size, *dofs) for test, size in self.effect_sizes.items()]

    def __getitem__(self, test: str) -> Outcome:
        return {name: getattr(self, name) for name in TESTS}[test]

    def __iter__(self) -> Iterator[str]:
        return iter(TESTS)

    def __len__(self) -> int:
        return len(TESTS)

    def __reduce__(self) -> tuple[Any, ...]:
        return saved_as("ManovaResult", self.ensemble, *self.values())

    def _cells(self) -> list[tuple[str, str, str]]:
        return [(TESTS[test], f"{z.statistic:.6g}", printed_pvalue(z.pvalue)) for test, z in self.items()]

    def _layout(self) -> tuple[str, Sequence[str], Iterable[Sequence[str]]]:
        return "lrr", ("Test", "Statistic", "p-value"), self._cells()

    def _repr_(self) -> str:
        _, header, rows = self._layout()
        return "\n".join(f"{name:24}{statistic:>12}{pvalue:>12}" for name, statistic, pvalue in (header, *rows))


def four_tests(sizes: Sizes, odds: Sequence[fmpq]) -> ManovaResult:
    """``odds`` are the nonzero eigenvalues of E^-1 H."""
    roots = sizes.roots
    return ManovaResult(sizes, *(Outcome(*roots.statistic_and_pvalue(test, odds)) for test in TESTS))


class HypothesisTest(Table):
    r"""
    The ``statistic`` of a test, with its exact ``pvalue`` and an ``effect_size``. It unpacks as the first two.

    EXAMPLES::

        sage: from sage_mops.stats import sphericity
        sage: statistic, pvalue = sphericity([[1, 5], [2, 9], [0, 1], [3, 2], [2, -6]])
        sage: round(pvalue, 4)
        0.0615
    """

    def __init__(self, title: str, statistic: float, pvalue: float, effect_title: str, effect_size: float) -> None:
        self._title, self._effect_title = title, effect_title
        self.statistic, self.pvalue, self.effect_size = float(statistic), float(pvalue), float(effect_size)

    def to_frame(self) -> "DataFrame":
        r"""
        Return the test as a table.

        OUTPUT: a pandas DataFrame of one row

        EXAMPLES::

            sage: from sage_mops.stats import sphericity
            sage: list(sphericity([[1, 5], [2, 9], [0, 1], [3, 2], [2, -6]]).to_frame().columns)
            ['statistic', 'pvalue', 'effect_size']
        """
        return data_frame([(*self, self.effect_size)], [self._title], RECORD_COLUMNS[:3])

    def _fields(self) -> tuple[Any, ...]:
        return self._title, self.statistic, self.pvalue, self._effect_title, self.effect_size

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))

    def __eq__(self, other: object) -> bool:
        return self._fields() == other._fields() if isinstance(other, HypothesisTest) else NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        return saved_as("HypothesisTest", *self._fields())

    def _layout(self) -> tuple[str, Sequence[str], Iterable[Sequence[str]]]:
        row = self._title, f"{self.statistic:.6g}", printed_pvalue(self.pvalue), f"{self.effect_size:.4g}"
        return "lrrr", ("Test", "Statistic", "p-value", self._effect_title), [row]
