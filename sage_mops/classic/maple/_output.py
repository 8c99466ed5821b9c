"""Write results as text, as LaTeX, or as Maple input."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from math import isnan

import numpy
from sage.misc.latex import latex
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import parent

from sage_mops._interop import (
    DOUBLE,
    Real,
    Scalar,
    as_element,
    as_fraction,
    flattened,
    generators,
    is_floating,
    is_polynomial_ring,
    is_sequence,
    native,
    polynomial_terms,
    read_array,
    read_number,
    used_names,
    variable_names,
)
from sage_mops.algebra import sum_text
from sage_mops.classic.maple._commands import symbols_in
from sage_mops.classic.maple._evalf import as_decimal, decimal_parts
from sage_mops.classic.maple._formal import Formal, formal
from sage_mops.classic.maple._names import check_names_for_maple
from sage_mops.classic.maple._values import Equation, MapleSet, Result
from sage_mops.numeric.balls import Gaussian


def _for_output(value: object) -> Formal:
    """Return a value as a formal expression whose scalars lie in flat fields."""
    ring = parent(value)
    if is_polynomial_ring(ring) and variable_names(ring) is None:
        raise ValueError(f"Maple text has no polynomials over {ring.base_ring()}")
    expression = formal(value)
    return Formal({monomial: _flat_scalar(scalar) for monomial, scalar in expression._terms.items()})


def _flat_scalar(scalar: Scalar) -> Scalar:
    if variable_names(scalar.parent()) is not None:
        return flattened(scalar)
    number = read_number(scalar, "a coefficient")
    if not isinstance(number, Gaussian):
        raise ValueError(f"{scalar} lies in {scalar.parent()}, and its generator would read back as a variable")
    return as_element(number)


def _decimal_sum(terms: list[tuple[Rational, list[str]]], times: str) -> str:
    """Write a sum of terminating decimals times factors."""
    text = ""
    for number, factors in terms:
        digits = 1 + number.numerator().nbits() + number.denominator().nbits()
        size = [] if abs(number) == 1 and any(factors) else [f"{as_decimal(abs(number), digits):g}".replace("e+", "e")]
        text += (" - " if number < 0 else " + ") + times.join(filter(None, size + factors))
    return "0" if not text else text[3:] if text.startswith(" + ") else "-" + text[3:]


def _in_decimals(expression: Formal, in_latex: bool) -> str:
    write, times = (latex, " ") if in_latex else (str, "*")
    terms = []
    for scalar, name in expression._named_terms(in_latex):
        variables = generators(scalar.parent()).values() if variable_names(scalar.parent()) else []
        parts = [
            [(c, [str(write(v**e)) for v, e in zip(variables, powers) if e]) for powers, c in part.items()]
            for part in decimal_parts(scalar)
        ]
        if len(parts) == 1:
            terms += [(c, [*factors, name]) for c, factors in parts[0]]
        else:
            above, below = (_decimal_sum(part, times) for part in parts)
            terms.append((QQ(1), [rf"\frac{{{above}}}{{{below}}}" if in_latex else f"({above})/({below})", name]))
    return _decimal_sum(terms, times)


def _by_powers(scalar: Scalar, name: str, factored: bool, in_latex: bool) -> str:
    names = scalar.parent().variable_names()
    numerator, denominator = as_fraction(scalar)
    variables = scalar.parent().gens()
    terms: dict[int, Scalar] = {}
    for exponents, coefficient in polynomial_terms(numerator).items():
        others = scalar.parent().prod(v**e for v, e, own in zip(variables, exponents, names) if own != name)
        power = exponents[names.index(name)]
        terms[power] = terms.get(power, 0) + coefficient * others / denominator
    write = latex if in_latex else str
    variable = variables[names.index(name)]
    return sum_text([(terms[e], str(write(variable**e)) if e else "") for e in sorted(terms)], factored, in_latex)


def _decimal(part: Real) -> str:
    """Return the shortest decimal that reads back as a float."""
    if isinstance(part, float):
        if isnan(part):
            raise ValueError("NaN has no form that reads back")
        return "infinity" if part > 0 else "-infinity"
    typed = part.typed()
    if part.precision <= DOUBLE and abs(typed) < 1e308 and Fraction(repr(float(typed))) == typed:
        return repr(float(typed)).replace("e+", "e")
    text = f"{as_decimal(QQ(typed.as_integer_ratio()), part.precision):g}".replace("e+", "e")
    return text if "." in text or "e" in text else text + ".0"


def _floating(parts: tuple[Real, ...]) -> str:
    real, *imaginary = map(_decimal, parts)
    if not imaginary or imaginary == ["0.0"]:
        return real
    if "infinity" in real + imaginary[0]:
        raise ValueError("a complex infinity has no form that reads back")
    return f"{real} + {imaginary[0]}*I".replace("+ -", "- ")


def written(result: Result, in_latex: bool = False) -> str:
    value = result.value
    if isinstance(value, Equation):
        return " = ".join(written(result._replace(value=side), in_latex) for side in value)
    if is_sequence(value):
        items = ", ".join(written(result._replace(value=item), in_latex) for item in _items(value))
        if isinstance(value, MapleSet):
            return rf"\left\{{{items}\right\}}" if in_latex else f"{{{items}}}"
        return rf"\left[{items}\right]" if in_latex else f"[{items}]"
    if isinstance(value, (bool, numpy.bool_, str)):
        word = f"'{value}'" if isinstance(value, str) else str(value).lower()
        return rf"\mathrm{{{word}}}" if in_latex else word
    if isinstance(parts := native(value), tuple) and not isinstance(value, Decimal):
        if in_latex:
            return str(latex(value)) if is_floating(value) else rf"\mathrm{{{_floating(parts)}}}"
        return _floating(parts)
    expression = _for_output(value)
    if result.in_decimals:
        return _in_decimals(expression, in_latex)
    if expression._is_scalar() and result.collected_in in used_names(expression._scalar()):
        return _by_powers(expression._scalar(), result.collected_in, result.factored, in_latex)
    return expression._text(result.factored, in_latex)


def _items(value: object) -> list[object]:
    """Return the items of a list, or the rows of a table."""
    return list(value if isinstance(value, (list, tuple)) else read_array(value, "the value"))


def _names_in(value: object) -> set[str]:
    if is_sequence(value):
        return set().union(*map(_names_in, _items(value)))
    if isinstance(value, str):
        return {value}
    if isinstance(value, (bool, numpy.bool_)) or isinstance(native(value), tuple):
        return set()
    return symbols_in(_for_output(value))


def for_maple(result: Result) -> str:
    check_names_for_maple(_names_in(result.value))
    return written(result)


def to_maple(value: object, factor: bool = False) -> str:
    r"""
    Return a result as Maple input, which :func:`read_maple` and the routines read back.

    Hermite, Laguerre and Jacobi polynomials are written in the basis ``C``. For LaTeX, use Sage's
    ``latex`` on the result itself.

    A variable whose name Maple reserves, such as ``gamma`` or ``D``, gets a warning. What would read back as
    something else, such as a variable named ``I``, is refused.

    INPUT:

    - ``value`` -- a scalar, an element of a basis, a formal expression, or a list of these
    - ``factor`` -- whether to factor the coefficients (default: ``False``)

    OUTPUT: a string

    EXAMPLES::

        sage: from sage_mops.classic import hermite, read_maple, to_maple
        sage: f = hermite('a', [2])
        sage: to_maple(f, factor=True)
        'C[2] - n*(a + n)/(a + 1)'
        sage: read_maple(to_maple(f)) == f
        True
    """
    return for_maple(Result(list(value) if isinstance(value, Iterator) else value, factor))
