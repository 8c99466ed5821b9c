"""The multivariate analysis of variance of a linear model."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy
from numpy.typing import NDArray

from sage_mops._support import interruptible
from sage_mops.numeric.laws.manova import TESTS
from sage_mops.stats._columns import Columns
from sage_mops.stats._covariance_tests import mauchly
from sage_mops.stats._design import Design, formula_columns, movable_covariates, term_name
from sage_mops.stats._formulas import Formula, Term, read_formula
from sage_mops.stats._linear_fit import LinearFit, fitted
from sage_mops.stats._matrices import labels_of, read_contrasts, read_rows
from sage_mops.stats._results import RECORD_COLUMNS, HypothesisTest, ManovaResult, Table, data_frame, saved_as
from sage_mops.stats._statsmodels import formula_and_table, is_statsmodels_model, read_model
from sage_mops.stats._triangle import has_independent_columns, quoted_names

if TYPE_CHECKING:
    from pandas import DataFrame


def _key(name: str) -> frozenset[str]:
    """A term's name does not depend on the order of its variables, on spaces, or on the marks round a name."""
    return frozenset(re.sub(r"^(C|factor)\((.*)\)$", r"\2", z).strip("`") for z in name.replace(" ", "").split(":"))


def _check_field(fit: LinearFit, names: str, *matrices: Any) -> None:
    if any(map(numpy.iscomplexobj, matrices)) and not numpy.iscomplexobj(fit.triangle):
        raise ValueError(f"{names} must be real, since the data are")


class ManovaTable(Table, Mapping[str, ManovaResult]):
    r"""
    A :class:`ManovaResult` for each term of a linear model, by the term's name.

    Its attributes are:

    - ``typ`` -- the type of its sums of squares
    - ``rows`` -- the number of observations that it used
    - ``coefficients`` -- a DataFrame, with a column for each response. As in R and statsmodels, each level of a factor
      is compared with the first

    EXAMPLES::

        sage: from sage_mops.stats import manova
        sage: data = {"u": [1, 2, 4, 5, 7, 7, 9], "v": [3, 1, 2, 6, 4, 7, 5], "a": list("xxxyyyy")}
        sage: table = manova("u + v ~ a", data)
        sage: list(table), list(table.coefficients.index), table.rows
        (['a'], ['Intercept', 'a[T.y]'], 7)
    """

    def __init__(self, results: dict[str, ManovaResult], typ: int, fit: LinearFit, M: Any) -> None:
        self._results, self._fit, self._M = results, fit, None if M is None else numpy.asarray(M)
        self.typ, self.rows = typ, fit.rows

    @property
    def coefficients(self) -> "DataFrame":
        return data_frame(self._fit.coefficients(), self._fit.names, self._fit.responses)

    def _read_left(self, L: Any) -> NDArray:
        names = self._fit.names
        if isinstance(L, str) or isinstance(L, list | tuple) and L and all(isinstance(name, str) for name in L):
            L = [{name: 1} for name in ([L] if isinstance(L, str) else L)]
        if isinstance(L, Mapping) or hasattr(L, "iloc") and L.ndim == 1 and labels_of(L)[0]:
            L = [dict(L)]
        elif hasattr(L, "iloc") and labels_of(L)[1]:
            L = L.to_dict("records")
        if isinstance(L, list | tuple) and L and all(isinstance(row, Mapping) for row in L):
            if unknown := [name for row in L for name in row if name not in names]:
                raise ValueError(f"there is no coefficient {unknown[0]!r}; they are {quoted_names(names)}")
            L = [[row.get(name, 0) for name in names] for row in L]
        matrix = read_rows(L, "L", names)
        matrix = matrix.T if matrix.shape == (len(names), 1) else matrix
        if matrix.shape[1] != len(names):
            raise ValueError(
                f"L must have a column for each coefficient, {quoted_names(names)}, not {matrix.shape[1]} columns"
            )
        if not has_independent_columns(matrix.T):
            raise ValueError("the rows of L must be linearly independent")
        return matrix

    @interruptible
    def test(self, L: object, M: object = None, C: object = 0) -> ManovaResult:
        r"""
        Test the hypothesis `L B M = C` on the matrix `B` of ``coefficients``.

        INPUT:

        - ``L`` -- a matrix with a column for each coefficient; or the name of a coefficient, a dictionary of weights
          by name, or a list of either, with one for each row
        - ``M`` -- a matrix with a row for each response, or ``'differences'``; by default that of :func:`manova`
        - ``C`` -- a matrix, or a number for all its entries (default: 0)

        OUTPUT: a :class:`ManovaResult`

        EXAMPLES:

        Hotelling's test that the mean of the first group is `(2, 2)`::

            sage: from sage_mops.stats import manova
            sage: data = {"u": [1, 2, 4, 5, 7, 7, 9], "v": [3, 1, 2, 6, 4, 7, 5], "a": list("xxxyyyy")}
            sage: round(manova("u + v ~ a", data).test("Intercept", C=[2, 2]).wilks.pvalue, 3)
            0.944
        """
        left, responses = self._read_left(L), self._fit.responses
        right = self._M if M is None else read_contrasts(M, responses, "M")
        shape = len(left), len(responses) if right is None else right.shape[1]
        target = read_rows(C, "C", responses if right is None else labels_of(M)[1])
        target = target.T if shape[0] == 1 and target.shape[1] == 1 else target
        if target.size > 1 and target.shape != shape:
            raise ValueError(
                f"C must be a number or a {shape[0]} by {shape[1]} matrix, not {target.shape[0]} by {target.shape[1]}"
            )
        _check_field(self._fit, "L, M and C", left, right, target)
        return self._fit.hypothesis(left @ self._fit.conversion, right, target)

    @interruptible
    def sphericity(self) -> HypothesisTest:
        r"""
        Test the residuals for sphericity, by Mauchly's `W`, in the combinations ``M`` if :func:`manova` had any.

        OUTPUT: a :class:`HypothesisTest`, as from :func:`sphericity`

        EXAMPLES::

            sage: from sage_mops.stats import manova
            sage: data = {"u": [1, 2, 4, 5, 7, 7, 9], "v": [3, 1, 2, 6, 4, 7, 5], "a": list("xxxyyyy")}
            sage: manova("u + v ~ a", data).sphericity().pvalue > 0.05
            True
        """
        return mauchly(self._fit.residuals, self._M, "the residuals")

    def to_frame(self) -> "DataFrame":
        r"""
        Return all the tests as one table.

        OUTPUT: a pandas DataFrame, whose index has the levels ``term`` and ``test``

        EXAMPLES::

            sage: from sage_mops.stats import manova
            sage: data = {"u": [1, 2, 4, 5, 7, 7, 9], "v": [3, 1, 2, 6, 4, 7, 5], "a": list("xxxyyyy")}
            sage: manova("u + v ~ a", data).to_frame().shape
            (4, 5)
        """
        records = [record for result in self.values() for record in result._records()]
        return data_frame(records, [(term, test) for term in self for test in TESTS], RECORD_COLUMNS, ["term", "test"])

    def __getitem__(self, term: str) -> ManovaResult:
        matches = (
            [term]
            if term in self._results
            else [z for z in self._results if isinstance(term, str) and _key(z) == _key(term)]
        )
        if len(matches) != 1:
            raise KeyError(f"there is no term {term!r}; they are {quoted_names(self._results)}")
        return self._results[matches[0]]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def __reduce__(self) -> tuple[Any, ...]:
        return saved_as(
            "ManovaTable", self._results, self.typ, self._fit, None if self._M is None else self._M.tolist()
        )

    def _layout(self) -> tuple[str, Sequence[str], Iterable[Sequence[str]]]:
        rows = []
        for term, result in self.items():
            heads = [(term, f"{result.hypothesis_dof}, {result.error_dof}"), *[("", "")] * 3]
            rows += [
                (*head, *cells, f"{size:.3f}")
                for head, cells, size in zip(heads, result._cells(), result.effect_sizes.values())
            ]
        return "lllrrr", (f"Term (type {'I' * self.typ})", "dof", "Test", "Statistic", "p-value", "Partial eta2"), rows


def _read_type(typ: object) -> int:
    for number in 1, 2, 3:
        if not isinstance(typ, bool) and str(typ).upper() in (str(number), "I" * number):
            return number
    raise ValueError(f"typ must be 1, 2 or 3, not {typ!r}")


def _from_formula(text: str, table: object, nan_policy: object, ignores_coding: bool = False) -> tuple[Formula, Design]:
    formula = read_formula(text, Columns(table), nan_policy, ignores_coding)
    return formula, Design(formula_columns(formula), formula.variables, movable_covariates(formula))


def _fit(formula: Formula, design: Design) -> LinearFit:
    is_complex = any(numpy.iscomplexobj(column.values) for column in formula.responses)
    if not is_complex and any(numpy.iscomplexobj(column.values) for column in formula.variables.values()):
        raise ValueError("a complex covariate needs complex responses")
    return fitted(design, list(map(term_name, formula.terms)), formula.responses, is_complex)


def _tests_of_terms(
    formula: Formula, design: Design, fit: LinearFit, typ: int, M: NDArray | None
) -> dict[str, ManovaResult]:
    terms, owners = formula.terms, numpy.array([column.term for column in design.columns])
    _check_field(fit, "M", M)
    results, sum_coding = {}, design.conversion("sum") if typ == 3 else None
    for index, term in enumerate(terms):
        tested = numpy.flatnonzero(owners == index).tolist()
        if not tested or not (term or typ == 3 or M is not None or len(terms) == 1):
            continue
        if sum_coding is not None:
            results[term_name(term)] = fit.hypothesis(sum_coding[tested], M)
        else:
            is_given = [i < index if typ == 1 else not set(term) <= set(other) for i, other in enumerate(terms)]
            results[term_name(term)] = fit.after([j for j, i in enumerate(owners) if is_given[i]], tested, M)
    return results


def _depends_on_coding(terms: list[Term], typ: int) -> bool:
    sets = set(map(frozenset, terms))
    return typ == 3 or typ == 2 and not all(term - {name} in sets for term in sets for name in term)


def _recoded(text: str, table: object, typ: int, original: LinearFit) -> tuple[Formula, Design, LinearFit]:
    """Fit a statsmodels model again from its formula: its design matrix no longer shows its factors."""
    try:
        formula, design = _from_formula(text, table, "omit", ignores_coding=True)
    except ValueError as error:
        raise ValueError(f"type {'I' * typ} must code the model's factors anew, and cannot: {error}") from None
    fit = _fit(formula, design)
    if not fit.is_same_model(original):
        raise ValueError("the table of this model has changed since it was made; give its formula and table instead")
    return formula, design, fit


@interruptible
def manova(
    formula: object, table: object = None, typ: object = 2, *, M: object = None, nan_policy: str = "raise"
) -> ManovaTable:
    r"""
    Return the four exact tests of each term of a multivariate linear model.

    INPUT:

    - ``formula`` -- the responses, then ``~``, then the terms, as in ``'u + v ~ a*b + x'``; or a ``MANOVA`` of
      statsmodels. A column of text, of truth values or of categories is a factor, and so is ``C(column)``
    - ``table`` -- a pandas or Polars DataFrame, a dictionary of columns, or an array
    - ``typ`` -- the sums of squares: 1 tests each term after those before it, 2 (default) after all that do not
      contain it, and 3 after all the others, with the effects of each factor summing to 0
    - ``M`` -- to test combinations of the responses: a matrix with a row for each response, or ``'differences'`` for
      repeated measures. The ``Intercept`` then tests whether the responses differ, and each other term whether it
      interacts with them
    - ``nan_policy`` -- ``'raise'`` (default), or ``'omit'`` to leave out the rows with missing values

    OUTPUT: a :class:`ManovaTable`

    EXAMPLES::

        sage: from sage_mops.stats import manova
        sage: data = {"u": [1, 2, 4, 5, 7, 7, 9, 6], "v": [3, 1, 2, 6, 4, 7, 5, 9], "a": list("xxxyyyzz")}
        sage: manova("u + v ~ a", data)
        Term (type II)   dof    Test                     Statistic   p-value   Partial eta2
        a                2, 5   Wilks' lambda            0.0685445   0.01857          0.738
                                Pillai's trace            0.932953   0.09849          0.466
                                Hotelling-Lawley trace     13.5672   0.01254          0.872
                                Roy's largest root        0.931345   0.01213          0.931
    """
    number = _read_type(typ)
    if is_statsmodels_model(formula):
        if table is not None:
            raise TypeError("a statsmodels model holds its own data, so give no table; give typ by its name")
        model, design = read_model(formula, nan_policy)
    elif isinstance(formula, str):
        model, design = _from_formula(formula, table, nan_policy)
    else:
        raise TypeError(
            f"formula must be text, such as 'u + v ~ a*b', or a statsmodels MANOVA, not {type(formula).__name__}"
        )
    fit = analysed = _fit(model, design)
    if _depends_on_coding(model.terms, number) and (source := formula_and_table(formula)):
        model, design, analysed = _recoded(*source, number, fit)
    contrasts = None if M is None else read_contrasts(M, fit.responses, "M")
    return ManovaTable(_tests_of_terms(model, design, analysed, number, contrasts), number, fit, contrasts)
