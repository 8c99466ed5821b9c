"""The least-squares fit of a multivariate linear model, and its hypotheses."""

import math
from collections.abc import Sequence
from typing import Any

import numpy
from flint import fmpq
from numpy.typing import NDArray
from scipy.linalg import solve_triangular

from sage_mops._support import check_size
from sage_mops.numeric.laws.core import as_exact
from sage_mops.stats._columns import Column
from sage_mops.stats._design import INTERCEPT, Design
from sage_mops.stats._results import ManovaResult, Sizes, four_tests, saved_as
from sage_mops.stats._triangle import (
    Scatter,
    factored,
    first_dependency,
    lengths,
    origin_of,
    quoted_names,
    ratio_roots,
    triangle_of,
    uncertainties,
)


class LinearFit:
    """
    ``triangle`` is the factor of the design's columns, then the responses', whose uncertainties are ``errors``.

    ``conversion`` takes its coefficients to those that the user knows by ``names``. ``terms`` has the term of each.
    """

    def __init__(
        self,
        triangle: Any,
        errors: Any,
        rows: int,
        conversion: Any,
        names: list[str],
        terms: list[str],
        responses: list[str],
    ) -> None:
        self.triangle, self.errors, self.conversion = map(numpy.asarray, (triangle, errors, conversion))
        self.rows, self.names, self.terms, self.responses = rows, names, terms, responses
        self.rank = len(names)

    def __reduce__(self) -> tuple[Any, ...]:
        arrays = self.triangle.tolist(), self.errors.tolist(), self.rows, self.conversion.tolist()
        return saved_as("linear fit", *arrays, self.names, self.terms, self.responses)

    @property
    def residuals(self) -> Scatter:
        k = self.rank
        return Scatter(self.triangle[k:, k:], self.errors[k:], self.responses, self.rows - k)

    def is_same_model(self, other: "LinearFit") -> bool:
        """Tell whether the responses have the same lengths, whole and as residuals, as they do in another coding."""
        if (self.rows, self.rank, self.triangle.shape) != (other.rows, other.rank, other.triangle.shape):
            return False
        parts = ((self.triangle[row:, self.rank :], other.triangle[row:, self.rank :]) for row in (0, self.rank))
        return all(numpy.allclose(lengths(own), lengths(theirs), 1e-8, 0) for own, theirs in parts)

    def _fitted_coefficients(self) -> NDArray:
        k = self.rank
        return solve_triangular(self.triangle[:k, :k], self.triangle[:k, k:])

    def coefficients(self) -> NDArray:
        return self.conversion @ self._fitted_coefficients()

    def checked_residuals(self, M: NDArray | None) -> Scatter:
        """Return the scatter of the errors in the combinations M of the responses, unless it is singular."""
        k, residuals = self.rank, self.residuals if M is None else self.residuals.transformed(M)
        if residuals.dof < residuals.dim:
            raise ValueError(
                f"there are too few rows: {k} coefficients and {residuals.dim} responses need "
                f"{k + residuals.dim}, and there are {self.rows}"
            )
        fitted = self.triangle[:k, k:] if M is None else self.triangle[:k, k:] @ M
        whole = numpy.block([[self.triangle[:k, :k], fitted], [numpy.zeros((residuals.dim, k)), residuals.triangle]])
        _check_independent(
            whole,
            numpy.concatenate([self.errors[:k], residuals.errors]),
            [*self.terms, *residuals.names],
            k,
            "response",
        )
        return residuals

    def _tests(self, hypothesis: NDArray, residuals: Scatter) -> ManovaResult:
        """The hypothesis has the sums of squares and products of these rows."""
        sizes = Sizes(residuals.dim, fmpq(len(hypothesis)), fmpq(residuals.dof), 2 * residuals.half_beta)
        return four_tests(sizes, [as_exact(root) ** 2 for root in ratio_roots(hypothesis, residuals.triangle).tolist()])

    def after(self, given: Sequence[int], tested: Sequence[int], M: NDArray | None) -> ManovaResult:
        """Test some columns of the design, in the model that has only those and the ``given``."""
        k, chosen = self.rank, [*given, *tested]
        rows = triangle_of(self.triangle[:k, [*chosen, *range(k, self.triangle.shape[1])]])[
            len(given) : len(chosen), len(chosen) :
        ]
        return self._tests(rows if M is None else rows @ M, self.checked_residuals(M))

    def hypothesis(self, L: NDArray, M: NDArray | None, C: NDArray | float = 0) -> ManovaResult:
        """Test L B M = C, where B holds the coefficients as they are fitted."""
        estimates = L @ self._fitted_coefficients()
        spread = triangle_of(solve_triangular(self.triangle[: self.rank, : self.rank], L.conj().T, trans="C"))
        misses = (estimates if M is None else estimates @ M) - C
        return self._tests(solve_triangular(spread, misses, trans="C"), self.checked_residuals(M))


def _check_independent(triangle: NDArray, errors: NDArray, names: list[str], start: int, role: str) -> None:
    if dependency := first_dependency(triangle, errors, start):
        name = names[dependency[0]]
        others = [names[i] for i in dependency[1] if names[i] != INTERCEPT]
        if others == [name] * len(others) and others:
            raise ValueError(
                f"the {role} {name!r} cannot be estimated: its columns are collinear, as when a covariate is "
                "constant in a group"
            )
        cause = f"is collinear with {quoted_names(z for z in others if z != name)}" if others else "is constant"
        raise ValueError(f"the {role} {name!r} {cause}")


def fitted(design: Design, terms: list[str], responses: list[Column], is_complex: bool) -> LinearFit:
    k, rows = len(design.columns), len(responses[0].values)
    if rows <= k:
        raise ValueError(f"there are too few rows: {k} coefficients leave no degrees of freedom in {rows} rows")
    check_size(100 * (k + len(responses)) ** 2, f"a model with {k} coefficients")
    origins = numpy.array([origin_of(column) if design.has_intercept else 0 for column in responses])

    def fill(part: slice, block: NDArray) -> None:
        design.fill(part, block)
        for j, (column, origin) in enumerate(zip(responses, origins), k):
            numpy.subtract(column.values[part], origin, out=block[:, j])

    triangle = factored(fill, rows, k + len(responses), is_complex)
    roundings = numpy.concatenate([design.roundings(triangle, rows), [column.rounding for column in responses]])
    errors = uncertainties(triangle, roundings, numpy.concatenate([numpy.zeros(k), abs(origins) * math.sqrt(rows)]))
    if design.has_intercept:
        errors[0] = 0
        triangle[0, k:] += triangle[0, 0] * origins
    owners = [terms[column.term] for column in design.columns]
    _check_independent(triangle[:k, :k], errors, owners, 0, "term")
    names = [design.columns[j].name for j in design.shown]
    return LinearFit(
        triangle, errors, rows, design.conversion("treatment")[design.shown], names, owners, [z.name for z in responses]
    )
