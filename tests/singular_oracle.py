"""
Explicit polynomials at singular parameters, from the definitions. It shares no code with the package.

Each basis element is found at alpha + t and g1 + s. A combination stands for its limit as s and then t go to 0.
A positive alpha is no limit, so there t goes first.
"""

from functools import cache
from math import factorial, prod

from oracles import explicit, first_order, hook_products, jack_values, second_order, shapes_up_to
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

POLYNOMIALS = QQ["s, t"]
FIELD = POLYNOMIALS.fraction_field()
s, t = FIELD.gens()


def variables(n, field=QQ):
    return PolynomialRing(field, n, "x").gens()


def operator(name, f, alpha, exponents=()):
    """A named operator, or that of a family, on an explicit polynomial."""
    euler, epsilon = first_order(f, 1), first_order(f, 0)
    if name == "hermite":
        return second_order(f, alpha, 0) - euler
    if name == "laguerre":
        return second_order(f, alpha, 1) + (exponents[0] + 1) * epsilon - euler
    if name == "jacobi":
        return (
            second_order(f, alpha, 2) + (sum(exponents) + 2) * euler - operator("laguerre", f, alpha, exponents) - euler
        )
    if name in ("E", "epsilon"):
        return euler if name == "E" else epsilon
    return second_order(f, alpha, {"D*": 2, "delta*": 1, "delta**": 0}[name])


def monomial_coefficients(f):
    return {tuple(filter(None, e)): c for e, c in f.dict().items() if list(e) == sorted(e, reverse=True)}


@cache
def _operator_on_monomial(name, shape, alpha, n, exponents):
    """The operators are affine in 1/alpha and the exponents, so they are applied over the rationals."""
    f, zeros = explicit({shape: 1}, variables(n)), (0,) * len(exponents)
    at_one = operator(name, f, QQ(1), zeros)
    parts = [(FIELD(1), at_one), (1 / alpha - 1, operator(name, f, QQ((1, 2)), zeros) - at_one)]
    for i, exponent in enumerate(exponents):
        parts.append((exponent, operator(name, f, QQ(1), (*zeros[:i], 1, *zeros[i + 1 :])) - at_one))
    return _sum((weight, monomial_coefficients(part)) for weight, part in parts)


def _sum(pairs):
    total = {}
    for weight, terms in pairs:
        for shape, value in terms.items():
            total[shape] = total.get(shape, 0) + weight * value
    return {shape: value for shape, value in total.items() if value}


def _completed(name, top, shape, alpha, n, exponents):
    """The eigenfunction with the given leading terms. Each operator is triangular on monomials."""
    found = dict(top)
    eigenvalue = _operator_on_monomial(name, shape, alpha, n, exponents).get(shape, 0)
    for lower in sorted(shapes_up_to(sum(shape) - 1, n), key=lambda index: (sum(index), index), reverse=True):
        total = sum(
            c * _operator_on_monomial(name, index, alpha, n, exponents).get(lower, 0) for index, c in found.items()
        )
        if total:
            found[lower] = total / (eigenvalue - _operator_on_monomial(name, lower, alpha, n, exponents).get(lower, 0))
    return found


def _interpolating(top, shape, alpha, n):
    """The polynomial with these leading terms that vanishes at the nodes of all smaller shapes."""
    lower = shapes_up_to(sum(shape) - 1, n)
    field = QQ["t"].fraction_field()
    nodes = [[part + (n - i) / field(alpha) for i, part in enumerate((*index, *[0] * n)[:n], 1)] for index in lower]
    system = matrix(field, [[explicit({index: 1}, node) for index in lower] for node in nodes])
    values = vector(field, [-explicit({index: field(c) for index, c in top.items()}, node) for node in nodes])
    return top | dict(zip(lower, map(FIELD, system.solve_right(values))))


@cache
def _jack(normalization, shape, alpha, n):
    moved = QQ["t"].fraction_field().gen() + alpha
    polynomial = jack_values(moved, variables(n, moved.parent()))(shape, normalization.replace("Q", "C"))
    if normalization == "Q":
        polynomial *= hook_products(moved, shape)[0] / (moved ** sum(shape) * factorial(sum(shape)))
    return {index: FIELD(value) for index, value in monomial_coefficients(polynomial).items()}


@cache
def moved_element(name, shape, alpha, n, exponents):
    """The monomial coefficients of a basis element, in s and t."""
    if name == "m" or not shape:
        return {shape: FIELD(1)}
    if name == "p":
        return monomial_coefficients(prod(sum(x**part for x in variables(n)) for part in shape))
    if name in ("C", "J", "P", "Q"):
        return _jack(name, shape, alpha, n)
    if name == "interpolation":
        return _interpolating(_jack("P", shape, alpha, n), shape, alpha + t, n)
    top = _sum([(1 if name == "hermite" else (-1) ** sum(shape), _jack("C", shape, alpha, n))])
    moved = (exponents[0] + s, *exponents[1:]) if exponents else ()
    return _completed(name, top, shape, alpha + t, n, moved)


def limit(value, alpha):
    """The limit of a scalar, or ``None`` at a pole."""
    value = FIELD(value)
    for variable in POLYNOMIALS.gens()[:: -1 if alpha > 0 else 1]:
        below = value.denominator().subs({variable: 0})
        if not below:
            return None
        value = FIELD(value.numerator().subs({variable: 0})) / below
    return QQ(value)


def polynomial(name, terms, alpha, n, exponents=()):
    """The polynomial that a combination stands for, or ``None`` at a pole."""
    total = _sum((value, moved_element(name, shape, alpha, n, exponents)) for shape, value in terms.items())
    limits = {shape: limit(value, alpha) for shape, value in total.items()}
    return None if any(value is None for value in limits.values()) else explicit(limits, variables(n))


@cache
def moved_moment(name, shape, alpha, n, exponents):
    """The mean of a monomial in s and t, from the fact that the operator's images have the mean 0."""
    if not shape:
        return FIELD(1)
    moved = (exponents[0] + s, *exponents[1:]) if exponents else ()
    image = _operator_on_monomial(name, shape, alpha + t, n, moved)
    others = sum(c * moved_moment(name, lower, alpha, n, exponents) for lower, c in image.items() if lower != shape)
    return -others / image[shape]


def mean(name, f, alpha, n, exponents):
    """The limit of the mean of an explicit polynomial, or ``None`` at a pole."""
    terms = monomial_coefficients(f).items()
    return limit(sum(c * moved_moment(name, shape, alpha, n, exponents) for shape, c in terms), alpha)
