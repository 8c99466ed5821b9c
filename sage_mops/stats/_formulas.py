"""
Read a model formula. Formulaic expands its terms, but never sees the data or evaluates a part of it.

What Formulaic would run as Python is read here instead, as arithmetic on columns with a fixed list of functions.
"""

import ast
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import count
from typing import Any, NoReturn

import numpy
from numpy.typing import NDArray

from sage_mops.stats._columns import Column, Columns, complete_rows
from sage_mops.stats._results import check_installed
from sage_mops.stats._triangle import quoted_names

# A term is the names of its variables, and the intercept has none.
Term = tuple[str, ...]

_FUNCTIONS: dict[str, Callable[[NDArray], NDArray]] = {
    "I": numpy.positive, "abs": numpy.abs, "exp": numpy.exp, "log": numpy.log, "log10": numpy.log10,
    "log1p": numpy.log1p, "log2": numpy.log2, "sqrt": numpy.sqrt,
}  # fmt: skip
_AS_FACTOR = "C", "factor"
_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
# Formulaic lists every product of a power before it drops the repeats.
_MOST_PRODUCTS = 10**6


@dataclass(frozen=True)
class Formula:
    """The responses, the terms in the order of their degree, and the column for each variable of the terms."""

    responses: list[Column]
    terms: list[Term]
    variables: dict[str, Column]


def _column(table: Columns, name: str) -> Column:
    if name in table:
        return table[name]
    close = get_close_matches(name, list(table), 1) or [z for z in table if name in z.split() or name == z.strip()][:1]
    hint = f"did you mean `{close[0]}`?" if close else f"its columns are {quoted_names(list(table)[:20])}"
    raise ValueError(f"the table has no column {name!r}; {hint}")


class _Expression:
    """The text of one variable, such as log(dose) or C(`soil type`)."""

    def __init__(self, text: str, table: Columns) -> None:
        self._text, self._table = text, table
        self._quoted = re.findall(r"`([^`]*)`", text)
        places = count()
        plain = re.sub(r"`[^`]*`", lambda _: f"Q({next(places)})", text).replace("^", "**")
        try:
            self._tree = ast.parse(plain.strip(), mode="eval").body
        except SyntaxError:
            self._refuse()

    def _refuse(self) -> NoReturn:
        raise ValueError(
            f"a formula is never run as code, and cannot hold {self._text!r}. It takes names of columns, in backticks "
            f"if need be, arithmetic inside I(...), and the functions {', '.join([*_AS_FACTOR, *list(_FUNCTIONS)[1:]])}"
        )

    def _dotted_name(self, node: ast.expr) -> str:
        if isinstance(node, ast.Attribute):
            return f"{self._dotted_name(node.value)}.{node.attr}"
        return node.id if isinstance(node, ast.Name) else self._refuse()

    def _numbers(self, node: ast.expr) -> NDArray:
        if isinstance(node, ast.Constant) and type(node.value) in (int, float):
            return numpy.asarray(node.value, float)
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
            return -self._numbers(node.operand)
        if isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
            return _OPERATORS[type(node.op)](self._numbers(node.left), self._numbers(node.right))
        if isinstance(node, ast.Call) and (function := _FUNCTIONS.get(self._function(node))):
            return function(self._numbers(node.args[0]))
        column = self._stored(node).numbers(f"the argument of {self._text}")
        self._sources.append(column)
        return column.values

    def _function(self, node: ast.Call) -> str:
        if len(node.args) != 1 or node.keywords:
            self._refuse()
        return re.sub(r"^(np|numpy|as)\.", "", self._dotted_name(node.func))

    def _stored(self, node: ast.expr) -> Column:
        if not isinstance(node, ast.Call):
            return _column(self._table, self._dotted_name(node))
        name = node.args[0].value if self._function(node) == "Q" and isinstance(node.args[0], ast.Constant) else None
        if isinstance(name, int) and name < len(self._quoted):
            name = self._quoted[name]
        return _column(self._table, name) if isinstance(name, str) else self._refuse()

    def _read(self, node: ast.expr, name: str) -> Column:
        function = self._function(node) if isinstance(node, ast.Call) else None
        if isinstance(node, ast.Call) and function in _AS_FACTOR:
            return self._read(node.args[0], name).as_factor()
        if function == "Q" or isinstance(node, ast.Name | ast.Attribute):
            return self._stored(node)
        self._sources: list[Column] = []
        with numpy.errstate(all="ignore"):
            values = self._numbers(node)
        if not self._sources:
            raise ValueError(f"{name} in the formula is a constant, and names no column")
        is_undefined = ~numpy.isfinite(values) & ~numpy.any([z.missing() for z in self._sources], axis=0)
        if is_undefined.any():
            raise ValueError(f"{name} has no finite value at position {is_undefined.argmax()}")
        return Column(name, values, None, max(column.rounding for column in self._sources))

    def columns(self, may_bind: bool) -> list[Column]:
        """Return its column, or with ``may_bind`` those of R's cbind."""
        tree = self._tree
        if may_bind and isinstance(tree, ast.Call) and self._dotted_name(tree.func) == "cbind" and not tree.keywords:
            names = (
                re.sub(r"Q\((\d+)\)", lambda found: self._quoted[int(found[1])], ast.unparse(z)) for z in tree.args
            )
            return [self._read(node, name) for node, name in zip(tree.args, names)]
        return [self._read(tree, self._text)]


def _parsed(text: str, table: Columns) -> tuple[list[Any], list[Any]]:
    check_installed("formulaic", "a formula")
    from formulaic.errors import FormulaicError
    from formulaic.parser import DefaultFormulaParser

    for power in re.findall(r"\)\s*(?:\*\*|\^)\s*(\d+)", text):
        if (len(table) if "." in text else text.count("+") + 1) ** min(int(power), 64) > _MOST_PRODUCTS:
            raise ValueError(f"the power {power} gives the formula too many terms")
    try:
        parsed = DefaultFormulaParser().get_terms(text, context={"__formulaic_variables_available__": list(table)})
    except (FormulaicError, SyntaxError) as error:
        raise ValueError(f"the formula {text!r} cannot be read: {str(error).splitlines()[0]}") from None
    sides = [list(getattr(parsed, side, ())) for side in ("lhs", "rhs")]
    if not all(sides) or not all(hasattr(term, "factors") for side in sides for term in side):
        raise ValueError(f"a formula must have responses, then ~, then terms, as in 'u + v ~ a*b', not {text!r}")
    return sides[0], sides[1]


def _columns_of(factor: Any, table: Columns, may_bind: bool = False) -> list[Column]:
    if factor.eval_method.value == "lookup":
        return [_column(table, factor.expr)]
    if factor.eval_method.value == "literal":
        raise ValueError(f"the number {factor.expr} is no variable; a column of that name needs backticks")
    return _Expression(factor.expr, table).columns(may_bind)


def read_formula(text: str, table: Columns, nan_policy: object) -> Formula:
    left, right = _parsed(text, table)
    if any(len(term.factors) > 1 for term in left):
        raise ValueError("the responses must be joined by +, as in 'u + v ~ a*b'")
    responses = [z.numbers("a response") for term in left for z in _columns_of(term.factors[0], table, True)]
    terms, variables = [], dict[str, Column]()
    for term in right:
        factors = [] if str(term) == "1" else term.factors
        variables |= {z.expr: _columns_of(z, table)[0] for z in factors if z.expr not in variables}
        terms.append(tuple(factor.expr for factor in factors))
    columns = complete_rows([*responses, *variables.values()], nan_policy)
    return Formula(columns[: len(responses)], sorted(terms, key=len), dict(zip(variables, columns[len(responses) :])))
