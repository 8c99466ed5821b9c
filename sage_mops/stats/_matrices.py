"""Read a small matrix, such as a contrast or a covariance. Labels that name its rows or columns give their order."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy
from numpy.typing import NDArray
from scipy.linalg import helmert

from sage_mops.stats._columns import read_sample
from sage_mops.stats._triangle import has_independent_columns, quoted_names


def labels_of(value: Any) -> tuple[list[str], list[str]]:
    """Return those of the rows and of the columns. Numbers are positions, and do not count."""
    rows = value.index if hasattr(value, "iloc") else []
    columns = value if isinstance(value, Mapping) else getattr(value, "columns", [])
    first, second = ([] if callable(axis) else [z for z in axis if isinstance(z, str)] for axis in (rows, columns))
    return first, second


def _order(labels: list[str], wanted: Sequence[str], name: str) -> list[int] | slice:
    if labels and sorted(labels) == sorted(set(wanted)):
        return [labels.index(z) for z in wanted]
    if any(label in wanted and label not in wanted[i : i + 1] for i, label in enumerate(labels)):
        raise ValueError(f"{name} is labelled {quoted_names(labels)}, where {quoted_names(wanted)} are needed")
    return slice(None)


def read_matrix(value: Any, name: str, rows: Sequence[str] = (), columns: Sequence[str] = ()) -> NDArray:
    """Return finite numbers, in the order of ``rows`` and ``columns`` if they have those labels. A list is a column."""
    read = read_sample(value if isinstance(value, Iterable) and getattr(value, "ndim", None) != 0 else [value], name)
    matrix = numpy.column_stack([column.values for column in read])
    if not matrix.size or not numpy.isfinite(matrix).all():
        raise ValueError(f"{name} must be a matrix of finite numbers, and not empty")
    own_rows, own_columns = labels_of(value)
    return matrix[_order(own_rows, rows, name)][:, _order(own_columns, columns, name)]


def read_rows(value: Any, name: str, columns: Sequence[str]) -> NDArray:
    """Read a matrix by its ``columns``. A Series stands for one row, and is left as a column."""
    if hasattr(value, "iloc") and value.ndim == 1:
        return read_matrix(value, name, rows=columns)
    return read_matrix(value, name, columns=columns)


def read_contrasts(value: object, variables: Sequence[str], name: str) -> NDArray:
    """Return a matrix with a row for each variable and independent columns."""
    dim = len(variables)
    if isinstance(value, str):
        if value != "differences":
            raise ValueError(f"{name} must be 'differences' or a matrix, not {value!r}")
        if dim < 2:
            raise ValueError("differences need at least two variables")
        return helmert(dim).T
    matrix = read_matrix(value, name, variables)
    if len(matrix) != dim:
        raise ValueError(f"{name} must have a row for each of the {dim} variables, not {len(matrix)} rows")
    if not has_independent_columns(matrix):
        raise ValueError(f"the columns of {name} must be linearly independent")
    return matrix
