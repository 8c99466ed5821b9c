"""
The triangular factor of a table of numbers, which holds all its sums of squares and products.

It is found by QR, a block of rows at a time, so neither the squares nor a copy of the table is formed. Each column
keeps its own relative accuracy, whatever its units.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy
from flint import fmpq
from numpy.typing import NDArray
from scipy.linalg import get_lapack_funcs, solve_triangular

from sage_mops._support import progress
from sage_mops.stats._columns import DOUBLE_ROUNDING, Column

# A block of this many numbers stays in the cache.
_BLOCK_ENTRIES = 2**15
# A column is taken to be off by this many roundings from the factorisation, and by this many from its storage.
_FACTORING_ROUNDINGS, _STORED_ROUNDINGS = 1000, 8

# Given a range of rows and an array, it writes those rows of the table into the array.
Filler = Callable[[slice, NDArray], None]


def triangle_of(matrix: NDArray) -> NDArray:
    return numpy.asarray(numpy.linalg.qr(matrix, "r"))


def factored(fill: Filler, rows: int, width: int, is_complex: bool) -> NDArray:
    height = max(_BLOCK_ENTRIES // width, 4 * width)
    triangle = numpy.zeros((0, width), complex if is_complex else float)
    (factor,) = get_lapack_funcs(("geqrf",), (triangle,))
    for start in progress(range(0, rows, height), "rows"):
        block = numpy.empty((len(triangle) + min(height, rows - start), width), triangle.dtype, order="F")
        block[: len(triangle)] = triangle
        fill(slice(start, start + height), block[len(triangle) :])
        triangle = numpy.triu(factor(block, lwork=64 * width, overwrite_a=True)[0][:width])
    if not numpy.isfinite(triangle).all():
        raise OverflowError("the sums of squares of these columns overflow a double: use smaller units")
    return triangle


def origin_of(column: Column) -> complex:
    """Return a value amid the column, to be taken off it. That is exact for a constant or for a far origin."""
    sample = column.values[:: len(column.values) // 101 + 1]
    return numpy.sort(sample)[len(sample) // 2].item()


def lengths(matrix: NDArray) -> NDArray:
    """Return those of the columns, even where their squares would overflow."""
    return numpy.hypot.reduce(abs(matrix), axis=0, initial=0)


def uncertainties(triangle: NDArray, roundings: NDArray, offsets: NDArray) -> NDArray:
    """Return the length of the error in each column, whose stored values were ``offsets`` longer."""
    sizes = lengths(triangle)
    return _FACTORING_ROUNDINGS * DOUBLE_ROUNDING * sizes + _STORED_ROUNDINGS * roundings * (sizes + offsets)


def first_dependency(triangle: NDArray, errors: NDArray, start: int = 0) -> tuple[int, list[int]] | None:
    """Return the first column that those before it give to within the errors, and which of them take part."""
    for j in range(start, triangle.shape[1]):
        weights = abs(solve_triangular(triangle[:j, :j], triangle[:j, j], check_finite=False)) if j else numpy.zeros(0)
        doubt = errors[j] + weights @ errors[:j]
        if abs(triangle[j, j]) <= doubt:
            shares = weights * abs(triangle.diagonal()[:j])
            return j, numpy.flatnonzero(shares > max(doubt, 1e-9 * lengths(triangle[1:, j]))).tolist()
    return None


def has_independent_columns(matrix: NDArray) -> bool:
    """Rows may differ greatly in size, as the units of variables do, so both they and the columns are scaled."""
    for axis in 0, 1, 0:
        sizes = abs(matrix).max(axis=axis, keepdims=True)
        matrix = matrix / numpy.where(sizes > 0, sizes, 1)
    return bool(numpy.linalg.matrix_rank(matrix, 1e-10) == matrix.shape[1])


def quoted_names(names: Iterable[str]) -> str:
    return ", ".join(map(repr, dict.fromkeys(names)))


@dataclass(frozen=True)
class Scatter:
    """The columns of a sample about their means: R* R is their matrix of sums of squares and products."""

    triangle: NDArray
    errors: NDArray
    names: list[str]
    dof: int

    @classmethod
    def of(cls, columns: Sequence[Column]) -> "Scatter":
        rows, origins = len(columns[0].values), [origin_of(column) for column in columns]

        def fill(part: slice, block: NDArray) -> None:
            block[:, 0] = 1
            for j, (column, origin) in enumerate(zip(columns, origins), 1):
                numpy.subtract(column.values[part], origin, out=block[:, j])

        is_complex = any(numpy.iscomplexobj(column.values) for column in columns)
        whole = factored(fill, rows, len(columns) + 1, is_complex)[:, 1:]
        roundings = numpy.array([column.rounding for column in columns])
        errors = uncertainties(whole, roundings, numpy.abs(origins) * math.sqrt(rows))
        return cls(whole[1:], errors, [column.name for column in columns], rows - 1)

    @property
    def dim(self) -> int:
        return self.triangle.shape[1]

    @property
    def half_beta(self) -> fmpq:
        return fmpq(2 if numpy.iscomplexobj(self.triangle) else 1, 2)

    def transformed(self, matrix: NDArray) -> "Scatter":
        """Return that of the combinations of the columns that the columns of ``matrix`` give."""
        names = [f"contrast {j + 1}" for j in range(matrix.shape[1])]
        return Scatter(triangle_of(self.triangle @ matrix), self.errors @ abs(matrix), names, self.dof)

    def checked(self, subject: str) -> "Scatter":
        """Return it, unless it is singular."""
        if self.dof < self.dim:
            raise ValueError(
                f"{subject} has too few rows: {self.dim} variables need as many degrees of freedom for their "
                f"covariance, and there are {self.dof}"
            )
        if dependency := first_dependency(self.triangle, self.errors):
            name, others = self.names[dependency[0]], [self.names[i] for i in dependency[1]]
            cause = f"is collinear with {quoted_names(others)}" if others else "is constant"
            raise ValueError(f"in {subject}, the column {name!r} {cause}, so the covariance is singular")
        return self


def ratio_roots(numerator: NDArray, triangle: NDArray) -> NDArray:
    """Return the singular values of ``numerator`` times the inverse of ``triangle``, the largest first."""
    return numpy.linalg.svd(solve_triangular(triangle, numerator.T, trans="T"), compute_uv=False)
