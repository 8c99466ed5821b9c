"""Read a model formula. Formulaic expands its operators, but sees only stand-ins for its variables."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import NoReturn

from sage_mops.stats._columns import Column, Columns, complete_rows
from sage_mops.stats._expressions import NAME, STRING, Expression
from sage_mops.stats._results import check_installed

# A term is the names of its variables, and the intercept has none.
Term = tuple[str, ...]

# Formulaic lists every product of a power before it drops the repeats.
_MOST_PRODUCTS = 10**6


@dataclass(frozen=True)
class Formula:
    """The responses, the terms in the order of their degree, and the column for each variable of the terms."""

    responses: list[Column]
    terms: list[Term]
    variables: dict[str, Column]


def _refuse(text: str, reason: str) -> NoReturn:
    raise ValueError(f"the formula {text!r} cannot be read: {reason}") from None


def _pieces(text: str) -> list[tuple[str, bool]]:
    """Split it into variables, such as a or log(x + 1), and the marks between them. The flag is set for a variable."""
    pieces, depth, start = [], 0, 0
    for found in re.finditer(rf"{STRING}|(?:{NAME})(?:\s*\()?|\d+\.?\d*|\*\*|%in%|\S", text):
        token = found[0]
        if not depth and token != "{" and not re.match(NAME, token):
            pieces.append((token, False))
            continue
        start = start if depth else found.start()
        depth += (token[-1] in "({") - (token in (")", "}"))
        if not depth:
            pieces.append((text[start : found.end()], True))
    if depth:
        _refuse(text, "a bracket is not closed")
    return pieces


def _expanded(text: str, pieces: list[tuple[str, bool]]) -> tuple[list[Term], dict[str, str]]:
    """Return the terms of the right side, and the text of each of their variables by its name."""
    check_installed("formulaic", "a formula")
    from formulaic.errors import FormulaicError
    from formulaic.parser import DefaultFormulaParser

    places: dict[str, str] = {}
    names: dict[str, str] = {}
    texts, marks = {}, []
    for piece, is_variable in pieces:
        if is_variable:
            is_name = re.fullmatch(NAME, piece)
            name = piece.strip("`") if is_name else piece
            place = places.setdefault(
                name if is_name else re.sub(rf"({NAME}|{STRING})|\s", r"\1", name), f"v{len(places)}"
            )
            texts[names.setdefault(place, name)] = piece
            marks.append(place)
        elif re.fullmatch(r"[-+*/:^()]|\*\*|%in%|\d+", piece):
            marks.append(piece)
        else:
            _refuse(text, f"{piece} is no operator, and a column with that in its name needs backticks")
    plain = " ".join(marks)
    for power in re.findall(r"(?:\*\*|\^) (\d+)", plain):
        if len(places) ** min(int(power), 64) > _MOST_PRODUCTS:
            raise ValueError(f"the power {power} gives the formula too many terms")
    try:
        parsed = DefaultFormulaParser().get_terms("y ~ " + plain)
    except (FormulaicError, SyntaxError) as error:
        _refuse(text, re.sub(r"\bv\d+\b", lambda found: names.get(found[0], found[0]), str(error).splitlines()[0]))
    terms = [[factor.expr for factor in term.factors if str(term) != "1"] for term in parsed.rhs]
    if numbers := [factor for term in terms for factor in term if factor not in names]:
        raise ValueError(f"the number {numbers[0]} is no variable; a column of that name needs backticks")
    return [tuple(map(names.__getitem__, term)) for term in terms], texts


def read_formula(text: str, table: Columns, nan_policy: object, ignores_coding: bool = False) -> Formula:
    pieces = _pieces(text)
    middle = next((i for i, (piece, _) in enumerate(pieces) if piece == "~"), 0)
    left, right = pieces[:middle], pieces[middle + 1 :]
    if not left or not right:
        raise ValueError(f"a formula must have responses, then ~, then terms, as in 'u + v ~ a*b', not {text!r}")
    left = [pair for pair in left if pair[0] not in ("(", ")")]
    if not re.fullmatch(r"v(\+v)*", "".join("v" if is_variable else piece for piece, is_variable in left)):
        raise ValueError(
            "the responses must be joined by +, as in 'u + v ~ a*b'. Write a difference as I(u - v), and put a name "
            "with spaces or other marks in backticks"
        )
    expressions = [Expression(piece, table, ignores_coding) for piece, is_variable in left if is_variable]
    responses = [column.numbers("a response") for expression in expressions for column in expression.responses()]
    if repeated := [name for name, count in Counter(column.name for column in responses).items() if count > 1]:
        raise ValueError(f"the response {repeated[0]!r} is listed twice")
    taken = {name for expression in expressions for name in expression.sources}
    others = [pair for name in table if name not in taken for pair in (("+", False), (f"`{name}`", True))]
    dot = [("(", False), *(others[1:] or [("1", False)]), (")", False)]
    terms, texts = _expanded(text, [z for pair in right for z in (dot if pair == (".", False) else [pair])])
    if not terms:
        raise ValueError(f"the formula {text!r} has no terms")
    used = dict.fromkeys(name for term in terms for name in term)
    if both := [column.name for column in responses if column.name in used]:
        raise ValueError(f"{both[0]!r} is on both sides of the formula")
    variables = [Expression(texts[name], table, ignores_coding).column() for name in used]
    columns = complete_rows([*responses, *variables], nan_policy)
    return Formula(columns[: len(responses)], sorted(terms, key=len), dict(zip(used, columns[len(responses) :])))
