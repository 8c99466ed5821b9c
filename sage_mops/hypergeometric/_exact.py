"""Exact partial sums, and the formal series."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import TypeAlias

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Matrix, parent

from sage_mops._interop import (
    MatrixArgument,
    Ring,
    Scalar,
    as_element,
    common_field,
    flat_field,
    in_common_field,
    in_field,
    is_floating,
    is_infinite,
    is_symbolic_ring,
    is_tower,
    moved_to,
    narrowed,
    rational_value,
    read_coordinate,
    read_exact,
)
from sage_mops._support import check_size, partitions, progress
from sage_mops.algebra import MOPS
from sage_mops.numeric.balls import Gaussian
from sage_mops.numeric.series import Arithmetic, Method, Rationals, Series, SeriesParameters, exact_layers, plan_series

Exact: TypeAlias = Gaussian | Scalar


class FieldParameters(SeriesParameters):
    """Parameters in any exact field of Sage. A symbolic one is generic: it vanishes nowhere."""

    def as_integer(self, value: Scalar) -> int | None:
        rational = rational_value(value)
        return int(rational) if rational is not None and rational.denominator() == 1 else None

    nearly_integer = as_integer

    def may_vanish(self, value: Scalar, rows: int) -> bool:
        return True

    def low_columns(self, value: Scalar, rows: int, columns: int) -> range:
        return range(1, columns + 1)

    def split(self, value: Scalar) -> tuple[Scalar, Scalar]:
        return value, 0


def _last_degree(series: Series, degree: int | None) -> int:
    series.parameters.check_poles(series.rank, degree)
    if degree is None and series.last_degree == math.inf:
        raise ValueError(
            "the series does not terminate, so it has no value with symbolic or irrational parameters, "
            "or at a symbolic point; give a degree (the limit) for a partial sum, or rational or decimal numbers"
        )
    return int(min(series.last_degree, math.inf if degree is None else degree))


def rational_terms(series: Series, degree: int | None) -> list[Scalar]:
    """Return the sum of each degree, for Gaussian rational parameters and eigenvalues."""
    degree = _last_degree(series, degree)
    if not series.widths:
        return [QQ.one()]
    layers = exact_layers(plan_series(series, degree), series.x, Rationals(not series.is_real))
    return [as_element(Gaussian(0) + layer) for layer in layers]


def _common_ring(values: Sequence[Exact]) -> tuple[Ring, list[Scalar]]:
    """Return a field for the values. Expressions that are not rational functions stay symbolic."""
    values = [as_element(v) if isinstance(v, Gaussian) or is_floating(v) else read_coordinate(v, "x") for v in values]
    try:
        values = [read_exact(value, "an eigenvalue") for value in values]
    except TypeError:
        ring = next((r for r in map(parent, values) if is_symbolic_ring(r)), None)
        if ring is None:
            raise
        return ring, [ring(value) for value in values]
    field = common_field(values)
    return field, [moved_to(field, value, "an eigenvalue") for value in values]


@dataclass(frozen=True)
class ExactSeries:
    """A series whose parameters or entries need a field of Sage."""

    upper: Sequence[Exact]
    lower: Sequence[Exact]
    alpha: Exact
    largest_part: int | None
    arguments: Sequence[MatrixArgument]

    def sums(self, degree: int | None, by_degree: bool) -> list[Scalar]:
        """Return the whole sum alone, or that of each degree, in the smallest field that holds the inputs."""
        entries = (z for x in self.arguments for z in x.entries)
        field, values = _common_ring([*self.upper, *self.lower, self.alpha, *entries])
        if not is_tower(field):
            return self._sums_in(field, values, degree, by_degree)
        return [narrowed(value, field) for value in self._sums_in(*in_common_field(values), degree, by_degree)]

    def _sums_in(self, field: Ring, values: Sequence[Scalar], degree: int | None, by_degree: bool) -> list[Scalar]:
        taken = iter(values)
        groups = [self.upper, self.lower, [self.alpha], *(x.entries for x in self.arguments)]
        a, b, (alpha,), *entries = (tuple(next(taken) for _ in group) for group in groups)
        parameters = FieldParameters(a, b, 1 / alpha, self.largest_part)
        if any(x.is_matrix for x in self.arguments):
            matrices = [
                matrix(field, x.rows(list(z))) if x.is_matrix else matrix.diagonal(field, z)
                for x, z in zip(self.arguments, entries)
            ]
            return _sums_at_matrices(parameters, matrices, degree, by_degree)
        series = Series.at(parameters, *entries)
        degree = _last_degree(series, degree)
        if not series.widths:
            return [field.one()]
        plan = plan_series(series, degree)
        given = (*self.upper, *self.lower, self.alpha)
        if plan.method is not Method.SCALAR or not all(isinstance(z, Gaussian) and z.is_real for z in given):
            layers = exact_layers(plan, series.x, Arithmetic())
            return list(map(field, layers)) if by_degree else [field(Arithmetic().total(layers))]
        # A polynomial in the one eigenvalue, whose rational coefficients are far cheaper on their own.
        rational = SeriesParameters(tuple(self.upper), tuple(self.lower), 1 / self.alpha, self.largest_part)
        coefficients, z = rational_terms(Series.at(rational, [Gaussian(1)] * len(series.x)), degree), series.x[0]
        if by_degree:
            return [c * z**k for k, c in enumerate(coefficients)]
        return [reduce(lambda total, c: total * z + c, coefficients[::-1], field.zero())]


def _sums_at_matrices(
    parameters: SeriesParameters, matrices: Sequence[Matrix], degree: int | None, by_degree: bool
) -> list[Scalar]:
    """Sum without the eigenvalues, which need not lie in the field."""
    field, n = matrices[0].base_ring(), matrices[0].nrows()
    if is_symbolic_ring(field):
        raise TypeError("a matrix of expressions needs rational functions as entries; give its eigenvalues")
    # The number of eigenvalues that are not zero.
    rank = min(n - x.charpoly().valuation() for x in matrices)
    degree = _last_degree(Series(parameters, (field.one(),) * rank, None, rank), degree)
    C = MOPS(field, alpha=1 / parameters.theta, n=n).C()
    terms = _terms(parameters, rank, degree)
    if len(matrices) == 2:
        terms = {k: c * C[k].evaluate(matrices[1]) / C.value_at_identity(k) for k, c in terms.items()}
    whole = C.sum_of_terms(terms.items())
    parts = map(whole.homogeneous_component, range(degree + 1)) if by_degree else [whole]
    return [part.evaluate(matrices[0]) for part in parts]


def _terms(parameters: SeriesParameters, rows: int, degree: int) -> dict[tuple[int, ...], Scalar]:
    """Return the coefficients of the C_kappa that are not zero."""
    widths = parameters.widths(min(rows, degree))
    parameters.check_poles(min(rows, degree), degree)
    one = parameters.theta / parameters.theta
    count = plan_series(Series(parameters, (one,) * len(widths), None, len(widths)), degree).count
    check_size(min(count, 1e300) * (500 + 50 * degree), f"the formal series to degree {degree}")
    factors: dict[tuple[int, int], Scalar] = {}
    terms: dict[tuple[int, ...], Scalar] = {(): one}
    for size in progress(range(1, int(min(degree, sum(widths))) + 1), "formal series"):
        for shape in partitions(size, len(widths), int(min(widths[0], size))):
            box = row, column = len(shape) - 1, shape[-1] - 1
            smaller = shape[:-1] + (column,) * (column > 0)
            if column >= widths[row] or smaller not in terms:
                continue
            if box not in factors:
                content = column - row * parameters.theta
                top, bottom = (
                    math.prod((z + content for z in zs), start=one) for zs in (parameters.upper, parameters.lower)
                )
                factors[box] = top / bottom
            terms[shape] = terms[smaller] * factors[box] / size
    return terms


def formal_series(
    upper: Sequence[Exact], lower: Sequence[Exact], alpha: Exact, algebra: object, degree: int
) -> Element:
    if not isinstance(algebra, MOPS):
        raise TypeError(f"the series needs an algebra made by MOPS, not {algebra!r}")
    field = flat_field(algebra.base_ring())
    a, b, (own_alpha,) = (
        tuple(in_field(field, as_element(z), name) for z in values)
        for name, values in (("an upper parameter", upper), ("a lower parameter", lower), ("alpha", [alpha]))
    )
    if own_alpha != in_field(field, algebra.alpha(), "alpha"):
        raise ValueError(f"the function has alpha = {alpha}, but the algebra has alpha = {algebra.alpha()}")
    n = None if is_infinite(algebra.n()) else rational_value(algebra.n())
    rows = int(n) if n is not None and n.denominator() == 1 and n >= 0 else degree
    return algebra.C().sum_of_terms(_terms(FieldParameters(a, b, 1 / own_alpha), rows, degree).items())
