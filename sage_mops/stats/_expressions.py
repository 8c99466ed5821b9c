"""The variables of a formula, such as log(dose): arithmetic on columns with a fixed list of functions, never code."""

import ast
import operator
import re
from collections.abc import Callable
from difflib import get_close_matches
from typing import NoReturn

import numpy
from numpy.typing import NDArray

from sage_mops.stats._columns import Column, Columns
from sage_mops.stats._triangle import quoted_names

NAME = r"`[^`]*`|(?<![\w.])(?:[^\W\d]|\.[^\W\d])[\w.]*"
STRING = r"'[^']*'|\"[^\"]*\""


def _center(values: NDArray) -> NDArray:
    return values - numpy.nanmean(values)


def _scale(values: NDArray) -> NDArray:
    return _center(values) / numpy.nanstd(values, ddof=1)


_FUNCTIONS: dict[str, Callable[[NDArray], NDArray]] = {
    "I": numpy.positive, "abs": numpy.abs, "center": _center, "exp": numpy.exp, "log": numpy.log, "log10": numpy.log10,
    "log1p": numpy.log1p, "log2": numpy.log2, "scale": _scale, "sqrt": numpy.sqrt,
}  # fmt: skip
_AS_FACTOR = "C", "factor"
_OPERATORS = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}  # fmt: skip


def _column(table: Columns, name: str) -> Column:
    if name in table:
        return table[name]
    close = get_close_matches(name, list(table), 1) or [z for z in table if name in z.split() or name == z.strip()][:1]
    hint = f"did you mean `{close[0]}`?" if close else f"its columns are {quoted_names(list(table)[:20])}"
    raise ValueError(f"the table has no column {name!r}; {hint}")


class Expression:
    """``sources`` names the columns that have been read. With ``ignores_coding``, C(a, Sum) is C(a)."""

    def __init__(self, text: str, table: Columns, ignores_coding: bool) -> None:
        self._text, self._table, self._ignores_coding = text, table, ignores_coding
        self._names: list[str] = []
        self.sources: list[str] = []
        try:
            # Python would reject some names, such as yield, and respell others, so it sees only their numbers.
            self._tree = ast.parse(re.sub(rf"{STRING}|{NAME}|[{{}}^]", self._in_python, text), mode="eval").body
        except (SyntaxError, ValueError):
            self._refuse()

    def _in_python(self, found: re.Match[str]) -> str:
        if not re.fullmatch(NAME, token := found[0]):
            return {"^": "**", "{": "(", "}": ")"}.get(token, token)
        self._names.append(token.strip("`"))
        return f"_{len(self._names) - 1}"

    def _as_written(self, node: ast.expr) -> str:
        return re.sub(r"\b_(\d+)\b", lambda found: self._names[int(found[1])], ast.unparse(node))

    def _refuse(self) -> NoReturn:
        raise ValueError(
            f"a formula is never run as code, and cannot hold {self._text!r}. It takes names of columns, in backticks "
            f"if need be, arithmetic inside I(...), and the functions {', '.join([*_AS_FACTOR, *list(_FUNCTIONS)[1:]])}"
        )

    def _name(self, node: ast.expr) -> str:
        return self._names[int(node.id[1:])] if isinstance(node, ast.Name) else self._refuse()

    def _function(self, node: ast.expr) -> str:
        return re.sub(r"^(np|numpy|as)\.", "", self._name(node.func)) if isinstance(node, ast.Call) else ""

    def _argument(self, node: ast.expr) -> ast.expr:
        if not isinstance(node, ast.Call) or not node.args:
            self._refuse()
        if len(node.args) > 1 or node.keywords:
            if self._function(node) != "C":
                self._refuse()
            if not self._ignores_coding:
                raise ValueError(f"give C only a column, not {self._text!r}: each type of test sets its own coding")
        return node.args[0]

    def _stored(self, node: ast.expr) -> Column:
        if self._function(node) == "Q" and isinstance(quoted := self._argument(node), ast.Constant):
            self.sources.append(str(quoted.value))
        else:
            self.sources.append(self._name(node))
        return _column(self._table, self.sources[-1])

    def _numbers(self, node: ast.expr) -> NDArray:
        if isinstance(node, ast.Constant) and type(node.value) in (int, float):
            return numpy.asarray(node.value, float)
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
            return -self._numbers(node.operand)
        if isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
            return _OPERATORS[type(node.op)](self._numbers(node.left), self._numbers(node.right))
        if function := _FUNCTIONS.get(self._function(node)):
            return function(self._numbers(self._argument(node)))
        return self._stored(node).numbers(f"the argument of {self._text}").values

    def _read(self, node: ast.expr, name: str) -> Column:
        if self._function(node) in _AS_FACTOR:
            return self._read(self._argument(node), name).as_factor()
        if self._function(node) == "Q" or isinstance(node, ast.Name):
            return self._stored(node)
        first = len(self.sources)
        with numpy.errstate(all="ignore"):
            values = self._numbers(node)
        if not (sources := [self._table[z] for z in self.sources[first:]]):
            raise ValueError(f"{name} in the formula is a constant, and names no column")
        is_undefined = ~numpy.isfinite(values) & ~numpy.any([z.missing() for z in sources], axis=0)
        if is_undefined.any():
            raise ValueError(f"{name} has no finite value at position {is_undefined.argmax()}")
        return Column(name, values, None, max(column.rounding for column in sources))

    def column(self) -> Column:
        return self._read(self._tree, self._text)

    def responses(self) -> list[Column]:
        """Return its column, or those of R's cbind."""
        tree = self._tree
        if not isinstance(tree, ast.Call) or self._function(tree) != "cbind":
            return [self.column()]
        if not tree.args and not tree.keywords:
            self._refuse()
        named = [(node, self._as_written(node)) for node in tree.args]
        named += [(z.value, self._names[int(z.arg[1:])] if z.arg else self._refuse()) for z in tree.keywords]
        return [self._read(*pair) for pair in named]
