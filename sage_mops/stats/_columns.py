"""Read the columns of a table as people have it: pandas, Polars, a dictionary, an array, or a list of rows."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain, compress, repeat
from numbers import Number as AnyNumber
from typing import Any, NoReturn

import numpy
from numpy.typing import NDArray

DOUBLE_ROUNDING = 2.0**-53


@dataclass(frozen=True)
class Column:
    """
    Numbers, in which NaN is missing; or a factor, whose ``values`` index its ``levels`` and in which -1 is.

    ``rounding`` is the relative error with which the numbers were stored.
    """

    name: str
    values: NDArray
    levels: tuple[str, ...] | None = None
    rounding: float = DOUBLE_ROUNDING

    def missing(self) -> NDArray[numpy.bool_]:
        return numpy.isnan(self.values) if self.levels is None else self.values < 0

    def as_factor(self) -> "Column":
        if self.levels is not None:
            return self
        if (abs(self.values) >= 2**53).any():
            raise ValueError(f"the numbers in {self.name!r} are too large to tell apart as levels; store them as text")
        levels, codes = numpy.unique(self.values, return_inverse=True)
        names = tuple(str(int(z)) if z.imag == 0 and z.real.is_integer() else str(z) for z in levels.tolist())
        return Column(self.name, numpy.where(self.missing(), -1, codes), names)

    def without_unused_levels(self) -> "Column":
        if self.levels is None:
            return self
        is_used = numpy.bincount(self.values, minlength=len(self.levels)) > 0
        if is_used.all():
            return self
        return Column(self.name, (is_used.cumsum() - 1)[self.values], tuple(compress(self.levels, is_used)))

    def numbers(self, role: str) -> "Column":
        """Return the column, after checking that it can have this role. Truth values count as 0 and 1."""
        if self.levels is None:
            return self
        if set(self.levels) <= {"False", "True"}:
            return Column(self.name, numpy.array([*(float(z == "True") for z in self.levels), math.nan])[self.values])
        shown = next((level for level in self.levels if not _looks_numeric(level)), self.levels[0])
        raise TypeError(f"{role} must hold numbers, but the column {self.name!r} holds labels such as {shown!r}")


def _looks_numeric(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def _library(value: object) -> str:
    return next(
        (
            cls.__module__.split(".")[0]
            for cls in type(value).__mro__
            if cls.__module__.startswith(("pandas", "polars"))
        ),
        "",
    )


def _from_numbers(name: str, array: NDArray) -> Column:
    rounding = (
        max(float(numpy.finfo(array.dtype).eps) / 2, DOUBLE_ROUNDING) if array.dtype.kind in "fc" else DOUBLE_ROUNDING
    )
    return Column(name, array.astype(complex if array.dtype.kind == "c" else float, copy=False), None, rounding)


def _is_missing(value: object) -> bool:
    # Only NaN differs from itself, and only pandas' NA has no answer.
    return (
        value is None
        or value is numpy.ma.masked
        or not isinstance(differs := value != value, bool | numpy.bool_)
        or bool(differs)
    )


def _is_number(value: object) -> bool:
    is_text_or_truth = isinstance(value, str | bytes | bool | numpy.bool_)
    return not is_text_or_truth and (isinstance(value, AnyNumber | Decimal) or hasattr(value, "__float__"))


def _from_objects(name: str, entries: Sequence[Any]) -> Column:
    """Read entries of any types, each distinct one once."""
    try:
        distinct = [entry for entry in dict.fromkeys(entries) if not _is_missing(entry)]
    except TypeError:
        _refuse_nested(name)
    if all(map(_is_number, distinct)):
        values = numpy.array([math.nan if _is_missing(entry) else complex(entry) for entry in entries], complex)
        return Column(name, values if values.imag.any() else values.real)
    if any(map(_is_number, distinct)):
        number, label = (next(z for z in distinct if _is_number(z) == wanted) for wanted in (True, False))
        raise TypeError(f"the column {name!r} mixes numbers, such as {number}, with labels, such as {label!r}")
    codes = {entry: code for code, entry in enumerate(sorted(distinct, key=str))}
    values = numpy.fromiter(map(codes.get, entries, repeat(-1)), numpy.intp, len(entries))
    return Column(name, values, tuple(map(str, codes)))


def _refuse_nested(name: str) -> NoReturn:
    raise TypeError(f"the column {name!r} must hold one number or label in each row") from None


def _refuse_times(name: str) -> NoReturn:
    raise TypeError(f"the column {name!r} holds dates or times: convert them to numbers, or to text for a factor")


def _from_pandas(name: str, series: Any) -> Column:
    if str(series.dtype) == "category":
        return Column(name, numpy.asarray(series.array.codes, numpy.intp), tuple(map(str, series.array.categories)))
    if hasattr(series, "sparse"):
        series = series.sparse.to_dense()
    if series.dtype.kind in "mM":
        _refuse_times(name)
    if series.dtype.kind in "iufc":
        stored = numpy.dtype(getattr(series.dtype, "numpy_dtype", series.dtype))
        return _from_numbers(name, series.to_numpy(stored if stored.kind in "fc" else float, na_value=math.nan))
    try:
        codes, distinct = series.factorize()
    except TypeError:
        _refuse_nested(name)
    # The code -1 takes the last entry.
    column = _from_objects(name, [*distinct, None])
    return replace(column, values=column.values[codes])


def _from_polars(name: str, series: Any) -> Column:
    if series.dtype.is_numeric():
        return _from_numbers(name, (series if series.dtype.is_float() else series.cast(float)).to_numpy())
    if series.dtype.is_temporal():
        _refuse_times(name)
    if series.dtype.is_nested():
        _refuse_nested(name)
    levels = series.drop_nulls().unique().sort().to_list()
    codes = series.replace_strict(levels, range(len(levels)), default=-1, return_dtype=int).to_numpy()
    return Column(name, codes, tuple(map(str, levels)))


def read_column(name: str, given: Any) -> Column:
    if hasattr(given, "columns"):
        raise TypeError(f"{name!r} must be one column, not a table")
    if _library(given) == "pandas":
        import pandas

        return _from_pandas(name, pandas.Series(given, copy=False))
    if _library(given) == "polars":
        return _from_polars(name, given)
    if (
        isinstance(given, str | bytes | Mapping | set | frozenset)
        or not isinstance(given, Iterable)
        or getattr(given, "ndim", 1) != 1
    ):
        raise TypeError(f"the column {name!r} must be a list or a one-dimensional array")
    if not isinstance(given, numpy.ndarray):
        return _from_objects(name, list(given))
    if given.dtype.kind in "mM":
        _refuse_times(name)
    if given.dtype.kind in "iufc" and not numpy.ma.is_masked(given):
        return _from_numbers(name, numpy.asarray(given))
    return _from_objects(name, given.tolist())


def check_row_order(*tables: object) -> None:
    """Rows are paired by position, so refuse pandas objects whose labels show that to be a mistake."""
    parts = (part for table in tables for part in (table.values() if isinstance(table, Mapping) else [table]))
    labels: list[Any] = [index for part in parts if hasattr(index := getattr(part, "index", None), "equals")]
    if any(len(z) == len(labels[0]) and not z.equals(labels[0]) and z.isin(labels[0]).all() for z in labels):
        raise ValueError("tables are read by position, but the indexes of these list their rows in different orders")


class Columns(Mapping[str, Column]):
    """A table's columns by name, each read when it is asked for. Those of a bare array are x0, x1, and so on."""

    def __init__(self, table: Any, name: str = "the table") -> None:
        self._read: dict[str, Column] = {}
        if _library(table) == "polars" and hasattr(table, "collect"):
            table = table.collect()
        check_row_order(table)
        pairs = self._pairs(table, name)
        self._repeated = {key for key, count in Counter(key for key, _ in pairs).items() if count > 1}
        self._given = dict(pairs)

    def _pairs(self, table: Any, name: str) -> list[tuple[str, Any]]:
        if _library(table) == "polars":
            return [(series.name, series) for series in (table.get_columns() if hasattr(table, "columns") else [table])]
        if _library(table) == "pandas" and not hasattr(table, "columns"):
            return [("x0" if getattr(table, "name", None) is None else str(table.name), table)]
        if isinstance(table, Mapping) or _library(table) == "pandas":
            return [(str(key), column) for key, column in table.items()]
        if isinstance(table, numpy.ndarray) and table.dtype.names:
            return [(key, table[key]) for key in table.dtype.names]
        if hasattr(table, "column_names"):
            return [(key, column.to_pandas()) for key, column in zip(table.column_names, table.columns)]
        if isinstance(table, str | bytes) or not isinstance(table, Iterable):
            raise TypeError(
                f"{name} must be a DataFrame, a dictionary of columns, an array or a list of rows, "
                f"not {type(table).__name__}"
            )
        rows = table if isinstance(table, numpy.ndarray) else list(table)
        if len(rows) and hasattr(rows[0], "_fields"):
            return list(zip(rows[0]._fields, _transposed(rows, name)))
        if len(rows) and isinstance(rows[0], Mapping):
            return [(str(key), [row.get(key) for row in rows]) for key in dict.fromkeys(chain.from_iterable(rows))]
        return [(f"x{i}", column) for i, column in enumerate(_transposed(rows, name))]

    def __getitem__(self, name: str) -> Column:
        if name in self._repeated:
            raise ValueError(f"several columns are named {name!r}")
        if name not in self._read:
            self._read[name] = read_column(name, self._given[name])
        return self._read[name]

    def __contains__(self, name: object) -> bool:
        return name in self._given

    def __iter__(self) -> Iterator[str]:
        return iter(self._given)

    def __len__(self) -> int:
        return len(self._given)


def _transposed(rows: Any, name: str) -> list[Any]:
    """Return the columns. A list of numbers is one column."""
    if isinstance(rows, numpy.ndarray):
        if rows.ndim > 2:
            raise ValueError(f"{name} must have a row for each observation, not {rows.ndim} dimensions")
        array = numpy.asarray(rows) if isinstance(rows, numpy.matrix) else rows
        return [array] if array.ndim == 1 else list(array.T)
    if not any(hasattr(row, "__len__") and not isinstance(row, str) for row in rows):
        return [rows]
    if len({len(row) if hasattr(row, "__len__") else None for row in rows}) > 1:
        raise ValueError(f"the rows of {name} must all have the same length")
    return list(zip(*rows))


def complete_rows(columns: Sequence[Column], nan_policy: object) -> list[Column]:
    """Return the columns without missing values, or raise an error that names the first that has any."""
    if nan_policy not in ("raise", "omit"):
        raise ValueError(f"nan_policy must be 'raise' or 'omit', not {nan_policy!r}")
    size, dropped = len(columns[0].values), numpy.zeros(len(columns[0].values), bool)
    for column in columns:
        if len(column.values) != size:
            raise ValueError(
                f"the column {column.name!r} has {len(column.values)} rows, and {columns[0].name!r} has {size}"
            )
        # One pass clears most columns.
        with numpy.errstate(over="ignore", invalid="ignore"):
            if column.levels is None and numpy.isfinite(column.values.sum()):
                continue
        if (infinite := numpy.isinf(column.values)).any():
            raise ValueError(f"the column {column.name!r} has an infinite value, at position {infinite.argmax()}")
        if (missing := column.missing()).any() and nan_policy == "raise":
            raise ValueError(
                f"the column {column.name!r} has missing values, in {missing.sum()} of {size} rows, the first at "
                f"position {missing.argmax()}; give nan_policy='omit' to leave those rows out"
            )
        dropped |= missing
    if dropped.all():
        raise ValueError("there are no rows" + " without a missing value" * bool(size))
    kept = (replace(column, values=column.values[~dropped]) if dropped.any() else column for column in columns)
    return [column.without_unused_levels() for column in kept]


def read_sample(sample: object, name: str) -> list[Column]:
    """Return all the columns, which must hold numbers."""
    table = Columns(sample, name)
    if not table:
        raise ValueError(f"{name} has no columns")
    return [column.numbers(name) for column in table.values()]
