"""Read a MANOVA of statsmodels, whose design matrix is already made."""

from typing import Any

import numpy

from sage_mops.stats._columns import complete_rows, read_column
from sage_mops.stats._design import Design, given_column
from sage_mops.stats._formulas import Formula, Term


def is_statsmodels_model(value: object) -> bool:
    return all(hasattr(value, name) for name in ("endog", "exog", "exog_names", "data"))


def _terms_of_columns(model: Any, count: int) -> list[Term]:
    """Without a formula, each column is a term."""
    spec = getattr(model.data, "model_spec", None) or getattr(model.data, "design_info", None)
    terms: list[Term] = [(str(name),) for name in model.exog_names]
    for term, columns in ({} if spec is None else spec.term_slices).items():
        names = (factor.name() if hasattr(factor, "name") else factor.expr for factor in term.factors)
        terms[columns] = [tuple(name for name in names if name != "1")] * len(range(count)[columns])
    return terms


def read_model(model: Any, nan_policy: object) -> tuple[Formula, Design]:
    """Return the model with each column of its design as a covariate, so that its coefficients stay its own."""
    endog, exog = (numpy.asarray(array).reshape(len(array), -1) for array in (model.endog, model.exog))
    given = [model.endog_names] if isinstance(model.endog_names, str) else model.endog_names
    names = [*map(str, given), *map(str, model.exog_names)]
    columns = complete_rows([read_column(*pair) for pair in zip(names, (*endog.T, *exog.T))], nan_policy)
    responses, predictors = columns[: endog.shape[1]], columns[endog.shape[1] :]
    owners = _terms_of_columns(model, len(predictors))
    ones = next((j for j, column in enumerate(predictors) if (column.values == 1).all()), None)
    if ones is not None:
        owners[ones] = ()
    terms = sorted(dict.fromkeys(owners), key=bool)
    design = [given_column(terms.index(term), z.name, not term) for term, z in zip(owners, predictors)]
    variables = {column.name: column for term, column in zip(owners, predictors) if term}
    return Formula(responses, terms, variables), Design(design, variables, [] if ones is None else variables)


def formula_and_table(model: Any) -> tuple[str, Any] | None:
    """Return what a model was made from, if it is one of statsmodels with a formula."""
    return (model.formula, model.data.frame) if isinstance(getattr(model, "formula", None), str) else None
