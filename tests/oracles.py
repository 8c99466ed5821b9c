"""Slow routes straight from the definitions. They share no code with the package."""

from functools import cache
from itertools import combinations, permutations, product
from math import factorial, prod

from sage.combinat.partition import Partition, Partitions
from sage.combinat.sf.sf import SymmetricFunctions
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ


def shapes(size, rows=None):
    return [tuple(map(int, shape)) for shape in Partitions(size) if rows is None or len(shape) <= rows]


def shapes_up_to(size, rows=None):
    return [shape for k in range(size + 1) for shape in shapes(k, rows)]


def coefficients(element):
    return {tuple(index): value for index, value in element.monomial_coefficients().items()}


def hook_products(alpha, shape):
    """The products of the lower and of the upper hooks."""
    shape = Partition(shape)
    cells = [(shape.arm_length(*cell), shape.leg_length(*cell)) for cell in shape.cells()]
    return prod(l + 1 + alpha * a for a, l in cells), prod(l + alpha * (a + 1) for a, l in cells)


def _over_monic(alpha, shape, normalization):
    lower, upper = hook_products(alpha, shape)
    return {"P": 1, "J": lower, "C": alpha ** sum(shape) * factorial(sum(shape)) / upper}[normalization]


@cache
def _gram_schmidt(alpha, field, size):
    functions = SymmetricFunctions(field)
    m, p = functions.m(), functions.p()

    def scalar(f, g):
        return sum(c * g[index] * index.centralizer_size() * alpha ** len(index) for index, c in f)

    found = {}
    for shape in reversed(shapes(size)):
        start = p(m[list(shape)])
        f = start - p.sum(scalar(start, g) / norm * g for g, norm in found.values())
        found[shape] = f, scalar(f, f)
    return {shape: m(f) for shape, (f, _) in found.items()}


def jack(alpha, shape, normalization="P"):
    """A Jack polynomial in Sage's monomials, by Gram-Schmidt."""
    monic = _gram_schmidt(alpha, alpha.parent().fraction_field(), sum(shape))[tuple(shape)]
    return _over_monic(alpha, shape, normalization) * monic


def variables(field, count):
    return PolynomialRing(field, count, "x").gens()


def explicit(monomial_coefficients, x):
    """The polynomial in x with the given coefficients in the monomial basis."""
    total = 0 * sum(x)
    for shape, value in monomial_coefficients.items():
        if len(shape) <= len(x):
            for exponents in set(permutations([*shape, *[0] * (len(x) - len(shape))])):
                total += value * prod(y**e for y, e in zip(x, exponents))
    return total


def explicit_jack(alpha, shape, x, normalization="C"):
    return explicit(coefficients(jack(alpha, shape, normalization)), x)


@cache
def _branching_weight(alpha, outer, inner):
    """Macdonald's psi: a product over the rows, but not the columns, of the strip."""

    def ratio(shape, i, j):
        arm, leg = shape[i] - j - 1, sum(part > j for part in shape[i + 1 :])
        return (alpha * arm + leg + 1) / (alpha * arm + leg + alpha)

    padded = inner + (0,) * len(outer)
    columns = {j for i, part in enumerate(outer) for j in range(padded[i], part)}
    cells = [(i, j) for i, part in enumerate(inner) if part < outer[i] for j in range(part) if j not in columns]
    return prod(ratio(inner, i, j) / ratio(outer, i, j) for i, j in cells)


def jack_values(alpha, point):
    """A function of a shape and a normalisation: the Jack polynomial at ``point``, by the branching rule."""

    @cache
    def monic(shape, count):
        if not shape or len(shape) > count:
            return int(not shape)
        strips = product(*(range(low, high + 1) for high, low in zip(shape, (*shape[1:], 0))))
        inners = [tuple(filter(None, strip)) for strip in strips if sum(map(bool, strip)) < count]
        return sum(
            _branching_weight(alpha, shape, inner)
            * point[count - 1] ** (sum(shape) - sum(inner))
            * monic(inner, count - 1)
            for inner in inners
        )

    return lambda shape, normalization="C": _over_monic(alpha, shape, normalization) * monic(tuple(shape), len(point))


def rising(a, k):
    return prod((a + i for i in range(k)), start=QQ(1))


def gaussian_moment(k):
    return 0 if k % 2 else prod(range(1, k, 2))


def gamma_moments(gamma):
    return lambda k: rising(gamma + 1, k)


def beta_moments(g1, g2):
    return lambda k: rising(g1 + 1, k) / rising(g1 + g2 + 2, k)


def integrate(polynomial, beta, moment):
    """The expectation at an even beta, term by term."""
    x, moment = polynomial.parent().gens(), cache(moment)
    repulsion = prod(((a - b) ** beta for a, b in combinations(x, 2)), start=polynomial.parent().one())

    def total(f):
        return sum(c * prod(moment(int(e)) for e in exponents) for exponents, c in f.dict().items())

    return total(polynomial * repulsion) / total(repulsion)


def second_order(f, alpha, power):
    """sum x_i^r d_i^2 + (2/alpha) sum x_i^r/(x_i - x_j) d_i, on a symmetric polynomial."""
    x = f.parent().gens()
    result = sum(a**power * f.derivative(a, 2) for a in x)
    for a, b in combinations(x, 2):
        quotient, remainder = (a**power * f.derivative(a) - b**power * f.derivative(b)).quo_rem(a - b)
        assert remainder == 0
        result += 2 / alpha * quotient
    return result


def first_order(f, power):
    return sum(a**power * f.derivative(a) for a in f.parent().gens())
