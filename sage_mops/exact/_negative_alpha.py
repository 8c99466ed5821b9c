"""
Jack polynomials in monomials at a rational alpha = p/q <= 0, without the symbolic polynomials.

The answer is the limit of the symbolic one. With alpha = (p + epsilon)/q, a coefficient with a pole of order v
needs J only up to epsilon^v, and the kernel finds so many terms. As a rule v is 0, and the cost is that of a
positive alpha.
"""

from math import factorial

from flint import fmpq, fmpz_poly

from sage_mops._support import Shape, progress
from sage_mops.exact._dominance import DominanceGraph, dominated
from sage_mops.exact._hooks import hooks
from sage_mops.exact._parameters import JackParameters, Table, Vector
from sage_mops.exact._recurrence import dominance_bounds, run_descent, word_ratio
from sage_mops.exact._sizes import check_dominated
from sage_mops.exact.arithmetic import Factored, Substitution


def limit_in_monomials(parameters: JackParameters, vector: Vector) -> Vector | None:
    """
    Return coefficients with the limits and the poles of the true ones, for the last step of a computation.

    Return ``None`` where this route does not apply, or where the poles of several terms might cancel.
    """
    limit = parameters.limit
    if limit is None or not word_ratio(parameters.field.constant(limit), max(map(sum, vector), default=0)):
        return None
    expansions = []
    for shape, coefficient in progress(vector.items(), "Jack polynomials"):
        expansion, has_pole = _one_limit(parameters, limit, shape, coefficient)
        if len(vector) == 1:
            return expansion
        if has_pole:
            return None
        expansions.append(expansion)
    return parameters.total(expansions)


def laurent_terms(parameters: JackParameters, limit: fmpq, vector: Vector) -> dict[tuple[Shape, int], Factored]:
    """Return the coefficients of epsilon^(-v) about alpha = ``limit``, by shape and by v >= 0."""
    epsilon, substitute = parameters.linear[-int(limit.p), int(limit.q)], _at_limit(parameters, limit)
    terms = {}
    for shape, value in progress(vector.items(), "coefficients"):
        while value:
            order, coefficient = _leading_term(substitute, value, epsilon)
            terms[shape, order] = coefficient
            if not order:
                break
            value -= coefficient / epsilon**order
    return terms


def _at_limit(parameters: JackParameters, limit: fmpq) -> Substitution:
    field = parameters.field
    images = [field.constant(limit) if i == field.main else field.variable(i) for i in range(field.variables)]
    return Substitution(field, field, images)


def _leading_term(substitute: Substitution, value: Factored, epsilon: Factored) -> tuple[int, Factored]:
    """Return the least v >= 0 for which epsilon^v times ``value`` has a limit, and that limit."""
    order = 0
    while True:
        try:
            return order, substitute(value * epsilon**order)
        except ZeroDivisionError:
            order += 1


def _one_limit(parameters: JackParameters, limit: fmpq, shape: Shape, coefficient: Factored) -> tuple[Vector, bool]:
    if not shape:
        return {(): coefficient}, False
    field, size, p, q = parameters.field, sum(shape), int(limit.p), int(limit.q)
    epsilon = parameters.linear[-p, q]
    order, multiplier = _leading_term(_at_limit(parameters, limit), coefficient / q**size, epsilon)
    if not multiplier:
        return {}, False
    bounds, rows = dominance_bounds([shape]), parameters.most_rows(size)
    check_dominated(bounds, rows, f"the Jack polynomial {list(shape)} in monomials", field.constant(limit))
    graph = DominanceGraph(dominated(bounds, rows), (p, q))
    leading = fmpz_poly([1])
    for hook in hooks(Table(lambda form: fmpz_poly([form[0] * q + form[1] * p, form[1]])), shape, False):
        leading *= hook
    # The coefficients of J are positive and at most size! at alpha = 1, which bounds every term of their series.
    bound = factorial(size) * max(1 - p, q) ** size
    run_descent(graph, list(map(int, leading.coeffs())), bound, order + 1)
    expansion = {}
    for index, lower in enumerate(progress(graph.shapes, "coefficients")):
        series = graph.result(index)
        if order and any(series[:order]):
            return {lower: field.one / epsilon}, True
        if series[order]:
            expansion[lower] = multiplier * series[order]
    return expansion, False
