"""Write results as text, as LaTeX, or as Maple input."""

from typing import Any

from sage.combinat.partition import Partition
from sage.misc.latex import latex
from sage.rings.infinity import Infinity
from sage.structure.element import parent

from sage_mops.algebra import _arguments as read
from sage_mops.algebra._printing import sum_text
from sage_mops.classic._formal import Formal, formal


def _flattened(value: Any) -> Formal:
    """Return a value as a formal expression; a polynomial over rational functions becomes one of them."""
    ring = parent(value)
    if not read.is_polynomial_ring(ring) or read.variable_names(ring) is not None:
        return formal(value)
    variables = [formal(read.function_field([name]).gen()) for name in ring.variable_names()]
    result = formal(0)
    for exponents, coefficient in read.terms(value).items():
        term = formal(coefficient)
        for variable, exponent in zip(variables, exponents):
            term *= variable**exponent
        result += term
    return result


def _by_powers(scalar: Any, name: str, factored: bool, in_latex: bool) -> str:
    names = scalar.parent().variable_names()
    numerator, denominator = read.as_fraction(scalar)
    variables = scalar.parent().gens()
    terms: dict[int, Any] = {}
    for exponents, coefficient in read.terms(numerator).items():
        others = scalar.parent().prod(v**e for v, e, own in zip(variables, exponents, names) if own != name)
        power = exponents[names.index(name)]
        terms[power] = terms.get(power, 0) + coefficient * others / denominator
    write = latex if in_latex else str
    variable = variables[names.index(name)]
    return sum_text([(terms[e], str(write(variable**e)) if e else "") for e in sorted(terms)], factored, in_latex)


def _real(value: Any) -> str:
    """Return the shortest decimal that reads back as ``value``."""
    if isinstance(value, float) or value.prec() == 53 and float(value) == value:
        return repr(float(value)).replace("e+", "e")
    return read.shortest_decimal(value)


def written(value: Any, factored: bool = False, in_latex: bool = False, collected_in: str | None = None) -> str:
    if isinstance(value, (list, tuple, Partition)):
        items = ", ".join(written(item, factored, in_latex, collected_in) for item in value)
        return rf"\left[{items}\right]" if in_latex else f"[{items}]"
    if isinstance(value, bool) or value is Infinity or isinstance(value, str):
        word = f"'{value}'" if isinstance(value, str) else "infinity" if value is Infinity else str(value).lower()
        return rf"\mathrm{{{word}}}" if in_latex else word
    if read.is_floating(value):
        if in_latex:
            return str(latex(value))
        real, imaginary = (value.real(), value.imag()) if callable(value.real) else (value.real, value.imag)
        return _real(real) + (f" {'-' if imaginary < 0 else '+'} {_real(abs(imaginary))}*I" if imaginary else "")
    expression = _flattened(value)
    if collected_in and expression._is_scalar() and collected_in in read.used_names(expression._scalar()):
        return _by_powers(expression._scalar(), collected_in, factored, in_latex)
    return expression._text(factored, in_latex)


def to_maple(value: Any, factor: bool = False) -> str:
    r"""
    Return a result as Maple input, which :func:`read_maple` and the routines read back.

    Hermite, Laguerre and Jacobi polynomials are written in the basis ``C``. For LaTeX, use Sage's
    ``latex`` on the result itself.

    INPUT:

    - ``value`` -- a scalar, an element of a basis, a formal expression, or a list of these
    - ``factor`` -- whether to factor the coefficients (default: ``False``)

    EXAMPLES::

        sage: from sage_mops.classic import hermite, read_maple, to_maple
        sage: f = hermite('a', [2])
        sage: to_maple(f, factor=True)
        'C[2] - n*(a + n)/(a + 1)'
        sage: read_maple(to_maple(f)) == f
        True
    """
    return written(value, factor)
