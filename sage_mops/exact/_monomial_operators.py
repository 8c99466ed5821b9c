"""The differential operators on coefficients of m. Each changes one part or two, so no Jack polynomial is needed."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations_with_replacement

from sage_mops._support import Shape, progress
from sage_mops.exact._families import Family
from sage_mops.exact._operators import NAMED_OPERATORS
from sage_mops.exact._parameters import JackParameters, Table, Terms, Vector, scaled
from sage_mops.exact.arithmetic import Factored

# The power of x before the second derivative.
POWERS = {"D": 2, "D*": 2, "delta*": 1, "delta**": 0}


def operator_on_monomials(parameters: JackParameters, operator: str | Family, vector: Vector) -> Vector:
    """Apply the operator with a given name, or that of a family."""
    if isinstance(operator, Family):
        terms = operator.operator_terms().items()
        return parameters.total(scaled(operator_on_monomials(parameters, name, vector), c) for name, c in terms)
    if operator == "epsilon":
        return _derivatives(parameters, vector, order=1, drop=1)
    if operator == "E":
        return NAMED_OPERATORS[operator](parameters)(vector)
    power = POWERS[operator]
    if power == 2:
        # These are triangular, so their diagonal is that on the Jack polynomials.
        alone = NAMED_OPERATORS[operator](parameters)(vector)
    else:
        alone = _derivatives(parameters, vector, order=2, drop=2 - power)
    return parameters.total([alone, _interactions(parameters, vector, power)])


def _replaced(shape: Shape, old: tuple[int, ...], new: tuple[int, ...]) -> Shape:
    parts = [*shape, *filter(None, new)]
    for part in filter(None, old):
        parts.remove(part)
    return tuple(sorted(parts, reverse=True))


def _copies(parameters: JackParameters, shape: Shape, part: int) -> Factored | int:
    """Return the number of variables with this exponent."""
    if part:
        return shape.count(part)
    return parameters.n - len(shape) if parameters.rows is None else parameters.rows - len(shape)


def _derivatives(parameters: JackParameters, vector: Vector, order: int, drop: int) -> Vector:
    """Apply the sum of x^(order - drop) times the first or second derivative."""
    terms: Terms = defaultdict(list)
    for shape, value in progress(vector.items(), "derivatives"):
        for part in set(shape):
            if part >= order:
                lower = _replaced(shape, (part,), (part - drop,))
                weight = part if order == 1 else part * (part - 1)
                terms[lower].append(value * (_copies(parameters, lower, part - drop) * weight))
    return parameters.summed(terms)


def _pair_image(a: int, b: int, power: int) -> Iterator[tuple[int, int, int]]:
    """
    Yield (c, d, weight) for the terms x^c y^d with c >= d of (x^power d/dx - y^power d/dy)/(x - y) on m[a, b].

    The term that is m[a, b] again is left out.
    """
    degree, weights = a + b + power - 2, Counter[int]()
    for moved, other in {(a, b), (b, a)}:
        # (x^u y^v - x^v y^u)/(x - y) is a geometric sum.
        u, v = moved + power - 1, other
        for d in range(min(u, v), degree // 2 + 1) if moved and u != v else ():
            weights[d] += moved if u > v else -moved
    return ((degree - d, d, weight) for d, weight in weights.items() if weight and (degree - d, d) != (a, b))


def _interactions(parameters: JackParameters, vector: Vector, power: int) -> Vector:
    """Apply the terms that couple two variables."""
    images = Table[tuple[int, int], list](lambda pair: list(_pair_image(pair[0], pair[1], power)))
    terms: Terms = defaultdict(list)
    for shape, value in progress(vector.items(), "pairs of variables"):
        parts = sorted({*shape} if len(shape) == parameters.rows else {*shape, 0}, reverse=True)
        for a, b in combinations_with_replacement(parts, 2):
            if a == b and shape.count(a) < 2:
                continue
            for c, d, weight in images[a, b]:
                target = _replaced(shape, (a, b), (c, d))
                first, second = _copies(parameters, target, c), _copies(parameters, target, d)
                twice_the_pairs = value * first * (second - 1 if c == d else second * 2)
                terms[target].append(twice_the_pairs * weight)
    return scaled(parameters.summed(terms), parameters.field.one / parameters.alpha)
