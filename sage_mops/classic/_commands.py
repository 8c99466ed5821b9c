"""The few commands of Maple itself that text may call."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

from sage.combinat.partition import Partition
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField

from sage_mops.algebra import _arguments as read
from sage_mops.algebra._computation import pole
from sage_mops.algebra._specialization import substitution
from sage_mops.classic._formal import Formal, formal, simplest

MAX_DIGITS = 10**5


class Equation(NamedTuple):
    left: Any
    right: Any


class Result(NamedTuple):
    """A statement's value, and how the statement asked for it to be printed."""

    value: Any
    factored: bool = False
    collected_in: Any = None


def _variable(value: Any, role: str) -> str:
    value = read.exact(value, role)
    if [str(value)] != read.used_names(value):
        raise ValueError(f"{role} must be a variable, not {value}")
    return str(value)


def _holds_no_symbols(value: Any) -> bool:
    plain = isinstance(value, (bool, str, Decimal, Partition, Equation))
    return plain or value is None or value is Infinity or read.is_floating(value)


def symbols_in(value: Any) -> set[str]:
    if isinstance(value, list):
        return set().union(*map(symbols_in, value))
    scalars = [] if _holds_no_symbols(value) else formal(value)._scalars()
    return {name for scalar in scalars for name in read.used_names(scalar)}


def substituted(value: Any, settings: dict[str, Any]) -> Any:
    """Return a value with scalars in the place of some of its symbols."""
    if isinstance(value, list):
        return [substituted(item, settings) for item in value]
    settings = {
        name: read.exact(settings[name], f"the value of {name}") for name in settings.keys() & symbols_in(value)
    }
    if not settings:
        return value
    expression = formal(value)
    field, _ = read.in_common_field([*expression._scalars(), *settings.values()])
    values = {name: read.in_field(field, scalar, name) for name, scalar in settings.items()}
    image = substitution(field, values, lambda: pole("the expression", settings))
    terms = {monomial: image(read.in_field(field, c, "a coefficient")) for monomial, c in expression._terms.items()}
    alpha = expression._alpha and image(read.in_field(field, expression._alpha, "alpha"))
    return simplest(Formal(terms, alpha, expression._rows))


def _subs(*arguments: Any) -> Result:
    """Apply the equations in turn to the last argument; those in one set or list act together."""
    if len(arguments) < 2:
        raise TypeError("subs takes equations such as a = 1, and then an expression")
    value = arguments[-1]
    for group in arguments[:-1]:
        equations = group if isinstance(group, list) else [group]
        if not all(isinstance(equation, Equation) for equation in equations):
            raise TypeError("subs takes equations such as a = 1, and then an expression")
        value = substituted(value, {_variable(left, "the left side"): right for left, right in equations})
    return Result(value)


def _collect(value: Any, variable: Any) -> Result:
    name = _variable(variable, "the second argument")
    for coefficient in formal(value)._terms.values():
        if name in read.used_names(read.as_fraction(coefficient)[1]):
            raise ValueError(f"the expression must be a polynomial in {name}")
    return Result(value, collected_in=name)


def _evalf(value: Any, digits: Any = 15) -> Result:
    digits = read.integer(digits, "the number of digits", 1)
    if digits > (15 if read.is_floating(value) else MAX_DIGITS):
        raise ValueError(f"{digits} digits are not to be had; for more than 15, the argument must be exact")
    number = read.exact(value, "the argument")
    if number.parent() is not QQ:
        raise ValueError(f"the argument must be a number, not {number}")
    return Result(RealField(max(53, digits * 10 // 3 + 3))(number))


def _with(package: Any) -> Result:
    if str(package).upper() != "MOPS":
        raise ValueError(f"only MOPS is available, not {package}")
    return Result(None)


# Results are always reduced, so these mostly choose a form for printing.
COMMANDS: dict[str, Callable[..., Result]] = {
    "factor": lambda value: Result(value, factored=True),
    "simplify": lambda value: Result(value),
    "normal": lambda value: Result(value),
    "expand": lambda value: Result(value),
    "collect": _collect,
    "taylor": _collect,
    "evalf": _evalf,
    "subs": _subs,
    "eval": lambda value, equations: _subs(equations, value),
    "with": _with,
}
