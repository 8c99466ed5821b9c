"""
The design matrix of a formula, in any coding of its factors.

A column is a product with one part for each variable. For a factor, that is a vector of values at its levels. For a
covariate it is the pair (constant, slope). Two codings of a model span the same space, so the change from one to the
other follows from the inner products of those short vectors, without the data.
"""

import math
from collections.abc import Iterable
from functools import cache
from itertools import product
from typing import Literal, NamedTuple

import numpy
from numpy.typing import NDArray

from sage_mops.stats._columns import Column
from sage_mops.stats._formulas import Formula, Term
from sage_mops.stats._triangle import lengths, origin_of

INTERCEPT = "Intercept"

Coding = Literal["treatment", "sum"]


class _Part(NamedTuple):
    """What a variable gives to a column: its slope, or for a factor that of a level, with or without a contrast."""

    variable: str
    level: int | None = None
    is_contrast: bool = False


class DesignColumn(NamedTuple):
    term: int
    name: str
    parts: tuple[_Part, ...]


def term_name(term: Term) -> str:
    return ":".join(term) or INTERCEPT


def _structure(formula: Formula) -> list[list[list[tuple[str, bool]]]]:
    """Ask Formulaic, for each term, which products it adds to the model, and which of their factors need contrasts."""
    import pandas
    from formulaic import Formula as Expanded

    aliases = {f"v{i}": name for i, name in enumerate(formula.variables)}
    places = {name: alias for alias, name in aliases.items()}
    stand_in = {
        alias: [0.0, 1.0] if formula.variables[name].levels is None else pandas.Categorical([0, 1])
        for alias, name in aliases.items()
    }
    terms = [":".join(map(places.__getitem__, term)) or "1" for term in formula.terms]
    spec = Expanded(terms, _ordering="none").get_model_matrix(pandas.DataFrame(stand_in, index=[0, 1])).model_spec
    return [
        [[(aliases[part.factor.expr], part.reduced) for part in scoped.factors] for scoped in entry.scoped_terms]
        for entry in spec.structure
    ]


def _check_cells(formula: Formula) -> None:
    rows = len(formula.responses[0].values)
    for term in formula.terms:
        factors = {name: column for name in term if (column := formula.variables[name]).levels is not None}
        shape = [len(column.levels or ()) for column in factors.values()]
        if 1 in shape:
            raise ValueError(f"the factor {list(factors)[shape.index(1)]!r} is constant: it has only one level")
        if math.prod(shape) >= rows:
            raise ValueError(
                f"there are too few rows, {rows}, for the {math.prod(shape)} levels of {term_name(term)!r}. Numbers "
                "that are stored as text are taken for levels"
            )
        if len(shape) > 1:
            cells = numpy.ravel_multi_index([column.values for column in factors.values()], shape)
            if not (counts := numpy.bincount(cells, minlength=math.prod(shape))).all():
                levels = zip(factors.items(), numpy.unravel_index(counts.argmin(), shape))
                cell = " and ".join(f"{name} = {(column.levels or ())[level]!r}" for (name, column), level in levels)
                raise ValueError(
                    f"{term_name(term)!r} has an empty cell: no row has {cell}. Leave out the interaction, or join its "
                    "factors into one. If one is nested in another, number its levels anew within each of the other's"
                )


def formula_columns(formula: Formula) -> list[DesignColumn]:
    """Return the columns of full rank, named as in the coding against each factor's first level."""
    _check_cells(formula)

    def choices(name: str, is_reduced: bool) -> list[tuple[str, _Part]]:
        if (levels := formula.variables[name].levels) is None:
            return [(name, _Part(name))]
        kept = list(enumerate(levels))[is_reduced:]
        return [(f"{name}[{'T.' * is_reduced}{level}]", _Part(name, i, is_reduced)) for i, level in kept]

    columns = []
    for index, products in enumerate(_structure(formula)):
        for factors in products:
            # The first factor varies fastest, as in R.
            for chosen in product(*(choices(*factor) for factor in reversed(factors))):
                name = ":".join(label for label, _ in reversed(chosen)) or INTERCEPT
                columns.append(DesignColumn(index, name, tuple(part for _, part in chosen)))
    return columns


def given_column(term: int, name: str, is_intercept: bool) -> DesignColumn:
    """Return a column that is the covariate of this name, or 1."""
    return DesignColumn(term, name, () if is_intercept else (_Part(name),))


class Design:
    """
    The columns as they are fitted: by term, in the sum coding, and with covariates about an origin of their own.

    A covariate keeps the origin 0 if moving it would change the model.
    """

    def __init__(self, columns: list[DesignColumn], variables: dict[str, Column], movable: Iterable[str]) -> None:
        order = sorted(range(len(columns)), key=lambda j: columns[j].term)
        self.columns, self._variables = [columns[j] for j in order], variables
        # The place of each column as it was given.
        self.shown = numpy.argsort(order)
        self.origins = dict.fromkeys(variables, 0.0) | {name: origin_of(variables[name]).real for name in movable}

    @property
    def has_intercept(self) -> bool:
        return not self.columns[0].parts

    def _at_levels(self, part: _Part, coding: Coding) -> NDArray:
        vector = numpy.zeros(len(self._variables[part.variable].levels or ()))
        vector[0] = -1 if part.is_contrast and coding == "sum" else 0
        vector[part.level] = 1
        return vector

    def fill(self, rows: slice, block: NDArray) -> None:
        @cache
        def values(part: _Part) -> NDArray:
            stored = self._variables[part.variable].values[rows]
            return stored - self.origins[part.variable] if part.level is None else self._at_levels(part, "sum")[stored]

        for j, column in enumerate(self.columns):
            block[:, j] = math.prod(map(values, column.parts))

    def roundings(self, triangle: NDArray, rows: int) -> NDArray:
        """Return the relative error of each column that the storage of its covariates explains."""
        relative = {}
        for column, size in zip(self.columns, lengths(triangle)):
            if len(column.parts) == 1 and column.parts[0].level is None:
                name = column.parts[0].variable
                far = abs(self.origins[name]) * math.sqrt(rows) / size if size else 0
                relative[name] = self._variables[name].rounding * (1 + far)
        covariates = ([z.variable for z in column.parts if z.level is None] for column in self.columns)
        return numpy.array(
            [sum(relative.get(z, self._variables[z].rounding) for z in names) for names in covariates], float
        )

    def _vectors(self, name: str, coding: Coding, origin: float) -> NDArray:
        """Return what a variable gives to each column, as rows."""
        levels = self._variables[name].levels
        rows = []
        for column in self.columns:
            part = next((part for part in column.parts if part.variable == name), None)
            if levels is None:
                rows.append(numpy.array([-origin, 1] if part else [1, 0], float))
            else:
                rows.append(self._at_levels(part, coding) if part else numpy.ones(len(levels)))
        return numpy.array(rows)

    def conversion(self, coding: Coding) -> NDArray:
        """Return the matrix that takes the fitted coefficients to those of a coding, with every origin at 0."""
        own = numpy.ones((len(self.columns),) * 2)
        mixed = own.copy()
        for name, origin in self.origins.items():
            target = self._vectors(name, coding, 0)
            # Means over the levels keep the products of many factors in range.
            means = target / len(self._variables[name].levels or [1])
            own, mixed = own * (means @ target.T), mixed * (means @ self._vectors(name, "sum", origin).T)
        return numpy.linalg.solve(own, mixed)


def movable_covariates(formula: Formula) -> list[str]:
    """Return the covariates whose terms all stay in the model without them, so that their origin does not matter."""
    terms = set(map(frozenset, formula.terms))
    covariates = (name for name, column in formula.variables.items() if column.levels is None)
    return [name for name in covariates if all(term - {name} in terms for term in terms)]
