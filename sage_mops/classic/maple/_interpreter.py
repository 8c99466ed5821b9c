"""Evaluate parsed text. Only the routines and a few commands of Maple can be called."""

from collections.abc import Iterator
from decimal import Decimal
from difflib import get_close_matches
from inspect import signature
from math import comb, inf
from typing import Any, NoReturn, cast

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_mops._interop import (
    Scalar,
    function_field,
    imaginary_unit,
    is_floating,
    polynomial_terms,
    precision_of,
    read_exact,
    read_integer,
    variable_names,
)
from sage_mops._support import TooLargeError
from sage_mops.classic.maple._commands import COMMANDS, substituted, symbols_in
from sage_mops.classic.maple._evalf import check_digits
from sage_mops.classic.maple._formal import FORMAL_BASES, JACK_NAMES, NEAR_BASIS_NAMES, Formal, formal, simplest, total
from sage_mops.classic.maple._names import CONSTANTS, IRRATIONAL_CONSTANTS, warn_if_misread
from sage_mops.classic.maple._routines import ROUTINES
from sage_mops.classic.maple._syntax import MAX_LENGTH, Node, located, parse
from sage_mops.classic.maple._values import Equation, MapleSet, Result, check_ordered

# A power is one call that cannot be interrupted, so a few characters must not ask for a huge one.
MAX_POWER_BITS = 10**8
MAX_POWER_DEGREE = 10**4
MAX_DECIMAL_EXPONENT = 10**5


def _number(text: str) -> Integer | Decimal:
    if text.lstrip("-").isdigit():
        return ZZ(text, 10)
    exponent = text.lower().partition("e")[2]
    if len(exponent) > 12 or abs(int(exponent or 0)) > MAX_DECIMAL_EXPONENT:
        raise ValueError(f"a decimal exponent may be at most {MAX_DECIMAL_EXPONENT}")
    return Decimal(text)


def _check_power(base: Formal, exponent: Scalar) -> None:
    power = abs(int(exponent)) if exponent in ZZ else 0
    polynomials = [
        polynomial_terms(part) if variable_names(value.parent()) else {(): part}
        for value in base._terms.values()
        if variable_names(value.parent()) is not None
        for part in (value.numerator(), value.denominator())
    ]
    for terms in polynomials:
        height = max(QQ(c).height() for c in terms.values()) * len(terms)
        degree, variables = max(map(sum, terms)), sum(map(any, zip(*terms)))
        bits = power * int(height - 1).bit_length()
        rank = min(variables, len(terms) - 1)
        if power * degree > MAX_POWER_DEGREE or bits * comb(power * degree + rank, rank) > MAX_POWER_BITS:
            raise TooLargeError("this power is too large to expand")


class _Interpreter:
    """A node is evaluated by the method named after its kind, as ``_sum`` for a sum, which is given its value."""

    def __init__(self, text: str, names: set[str]) -> None:
        self._text = text
        # One field for the whole text keeps long sums cheap, and their printed order fixed.
        self._symbols = sorted(names)
        self._assigned: dict[str, object] = {}
        # Arithmetic takes a routine's float as exact, so its bits are followed here: the fewest that went
        # into the value being computed, and into each stored one.
        self._precision = inf
        self._precisions: dict[str, float] = {}

    def run(self, statements: list[Node]) -> Iterator[tuple[Result, bool]]:
        for statement in statements:
            name, expression = statement.value
            self._precision = inf
            if expression.kind == "name" and expression.value == "restart" and name is None:
                self._assigned.clear()
            elif expression.kind == "quoted" and expression.value == name:
                self._assigned.pop(name, None)
            elif (result := self._result(expression)).value is not None:
                if name is not None:
                    # As a node, an assignment that is refused gets its line and column.
                    self._result(Node("assignment", (name, result.value), statement.offset))
                self._store("%", result.value)
                yield result, statement.kind != ":" or statement is statements[-1]

    def _assignment(self, parts: tuple[str, object]) -> None:
        name, value = parts
        if name in ("Digits", "Order", "I", *CONSTANTS):
            raise ValueError(f"{name} cannot be set here")
        if name in symbols_in(value):
            raise ValueError(f"{name} cannot be defined by itself")
        self._store(name, value)

    def _store(self, name: str, value: object) -> None:
        self._assigned[name] = value
        self._precisions[name] = self._precision

    def _recalled(self, name: str) -> object:
        """Return a stored value with the names in it that were assigned since replaced, as Maple does."""
        value = self._assigned[name]
        self._precision = min(self._precision, self._precisions[name])
        if isinstance(value, str) and value in self._assigned:
            return self._recalled(value)
        later = symbols_in(value) & self._assigned.keys()
        return substituted(value, {symbol: self._recalled(symbol) for symbol in later}) if later else value

    def _result(self, node: Node) -> Result:
        try:
            result = getattr(self, "_ditto" if node.kind == "%" else f"_{node.kind}")(node.value)
        except (ArithmeticError, MemoryError, TypeError, ValueError) as error:
            if not hasattr(error, "offset"):
                error.offset = node.offset  # type: ignore[union-attr]
                error.args = (located(self._text, node.offset, str(error) or type(error).__name__),)
            raise
        except RecursionError:
            too_deep = ValueError(located(self._text, node.offset, "operations are nested too deeply"))
            too_deep.offset = node.offset  # type: ignore[attr-defined]
            raise too_deep from None
        return result if isinstance(result, Result) else Result(result)

    def _value(self, node: Node) -> object:
        return self._result(node).value

    def _expression(self, node: Node) -> Formal:
        value = self._value(node)
        if isinstance(value, (list, bool, Equation)) or value is None:
            raise TypeError("only scalars and polynomials can be added, multiplied or raised to powers")
        return formal(self._unassigned(value) if isinstance(value, str) else value)

    _number = staticmethod(_number)

    def _name(self, name: str) -> object:
        if name in self._assigned:
            return self._recalled(name)
        warn_if_misread(name)
        return self._unassigned(name)

    def _unassigned(self, name: str) -> object:
        if name in CONSTANTS:
            return CONSTANTS[name]
        if name == "I":
            return imaginary_unit()
        if name in IRRATIONAL_CONSTANTS:
            raise ValueError(f"{name} is not rational: give a decimal, or another name for a symbol")
        symbols = self._symbols if name in self._symbols else [name]
        return function_field(symbols).gen(symbols.index(name))

    def _quoted(self, name: str) -> object:
        """Quotes delay evaluation. A name that may stand for a basis stays text, for the routine to read."""
        return name if name in (*FORMAL_BASES, *NEAR_BASIS_NAMES) else self._unassigned(name)

    def _string(self, name: str) -> NoReturn:
        raise TypeError(f"in Maple, double quotes make a string: write {name} or '{name}'")

    def _argument(self, node: Node) -> object:
        """Evaluate an argument of a routine, which takes a name as text too, as it does from Python."""
        if node.kind == "string":
            return self._value(node._replace(kind="quoted"))
        if node.kind == "list" and all(item.kind == "string" for item in node.value):
            return list(map(self._argument, node.value))
        # Quotes only delay evaluation, so a bare C, J or P names a basis too.
        is_basis = node.kind == "name" and node.value in JACK_NAMES and node.value not in self._assigned
        return node.value if is_basis else self._value(node)

    def _ditto(self, _: None) -> object:
        if "%" not in self._assigned:
            raise ValueError("there is no earlier result")
        return self._recalled("%")

    def _list(self, items: list[Node]) -> list[object]:
        values: list[object] = []
        for item in items:
            value = self._value(item)
            values += cast(list[object], value) if item.kind == "copies" else [value]
        return values

    def _set(self, items: list[Node]) -> MapleSet:
        return MapleSet(self._list(items))

    def _copies(self, parts: tuple[Node, Node]) -> list[object]:
        count = read_integer(self._value(parts[1]), "the number of copies")
        if count > MAX_LENGTH:
            raise ValueError(f"the number of copies may be at most {MAX_LENGTH}")
        return [self._value(parts[0])] * count

    def _equation(self, sides: tuple[Node, Node]) -> Equation:
        return Equation(*map(self._value, sides))

    def _indexed(self, parts: tuple[str, list[Node]]) -> object:
        name, indices = parts[0], self._list(parts[1])
        if name in FORMAL_BASES:
            if name in self._assigned:
                raise ValueError(f"{name} has been given a value, so it is no longer a basis")
            index = indices[0] if len(indices) == 1 else indices
            check_ordered(index, f"the index of {name}")
            return FORMAL_BASES[name][index]
        raise ValueError(f"only {', '.join(FORMAL_BASES)} take an index; write a variable as {name}1, not {name}[1]")

    def _call(self, parts: tuple[str, list[Node]]) -> object:
        name, arguments = parts
        functions = ROUTINES | COMMANDS
        if name not in functions:
            hint = "".join(f"; did you mean {close}?" for close in get_close_matches(name, functions, 1))
            raise ValueError(f"{name} is not a routine{hint or ' (a product needs *)'}")
        outer_precision, self._precision = self._precision, inf
        values = list(map(self._argument if name in ROUTINES else self._value, arguments))
        try:
            signature(functions[name]).bind(*values)
        except TypeError as error:
            raise TypeError(f"{name}({', '.join(signature(functions[name]).parameters)}): {error}") from None
        if name == "evalf" and len(values) == 2:
            check_digits(values[1], self._precision)
        result = functions[name](*values)
        value = result.value if isinstance(result, Result) else result
        own_precision = precision_of(value) if is_floating(value) else None
        self._precision = min(outer_precision, self._precision, own_precision or inf)
        return result

    def _negative(self, node: Node) -> object:
        if node.kind == "number":
            return _number("-" + node.value)
        if node.kind == "name" and node.value == "infinity":
            return -Infinity
        return simplest(-self._expression(node))

    def _inverse(self, node: Node) -> object:
        return simplest(self._expression(node)._inverse())

    def _sum(self, terms: list[Node]) -> object:
        return simplest(total([self._expression(term) for term in terms]))

    def _product(self, factors: list[Node]) -> object:
        result = self._expression(factors[0])
        for factor in factors[1:]:
            result *= self._expression(factor)
        return simplest(result)

    def _power(self, parts: tuple[Node, Node]) -> object:
        base, exponent = self._expression(parts[0]), simplest(self._expression(parts[1]))
        _check_power(base, read_exact(exponent, "an exponent"))
        return simplest(base**exponent)


def run(text: str, max_length: int = MAX_LENGTH) -> Iterator[tuple[Result, bool]]:
    """Yield each statement's result, and whether Maple's ``;`` or its being the last asks to print it."""
    statements, names = parse(text, max_length)
    assigned = {statement.value[0] for statement in statements}
    return _Interpreter(text, names - {*assigned, *CONSTANTS, *FORMAL_BASES, "I", "MOPS", "restart"}).run(statements)


def last_value(text: str, max_length: int = MAX_LENGTH) -> Any:
    """Return the value of the last statement; a decimal that stands alone stays a ``Decimal``."""
    values = [result.value for result, _ in run(text, max_length)]
    return values[-1] if values else None


def read_maple(text: str, max_length: int = MAX_LENGTH) -> Any:
    r"""
    Evaluate text in Maple's syntax and return the value of its last statement.

    The text is parsed, never run as Python. It may call the 30 routines.

    ``gamma`` is a variable, never Euler's constant. ``NULL``, ``Digits``, ``Order``, ``FAIL`` and ``undefined`` are
    variables too, with a warning, since Maple would read them otherwise.

    INPUT:

    - ``text`` -- a string, with brackets nested at most 100 deep
    - ``max_length`` -- the most characters to accept (default: a million)

    OUTPUT: a scalar, a list, a formal expression or an element of a basis

    EXAMPLES::

        sage: from sage_mops.classic import read_maple
        sage: read_maple("expH(a, m[2], n);")
        (a*n + n^2 - n)/a
        sage: read_maple("m[2] * (1 +* a)")
        Traceback (most recent call last):
        ...
        ValueError: line 1, column 12, at '* a)': expected a number, a name or a bracket
    """
    if not isinstance(text, str):
        raise TypeError(f"text must be a string, not {text!r}")
    return with_exact_decimals(last_value(text, read_integer(max_length, "max_length")))


def with_exact_decimals(value: object) -> object:
    if isinstance(value, list):
        return type(value)(map(with_exact_decimals, value))
    return read_exact(value, "a decimal") if isinstance(value, Decimal) else value
