"""
Laguerre and Jacobi means of products of power sums whose exponents have both signs.

Let T be such a product, theta = 1/alpha, and g the exponent of the weight at 0. For d >= 0, integration by parts along
x^(d+1) brings down

    L_d T = (theta sum_(0<=i<=d) p_i p_(d-i) + ((d + 1)(1 - theta) + g) p_d) T + sum_r r p_(r+d) T/p_r.

For Laguerre, E[p_k T] = E[L_(k-1) T]. For Jacobi, E[L_k T + g2 p_k T] = E[L_(k-1) T]. Summed over the positive parts,
the left side is the Jacobi operator in the highest positive degree, where Jack polynomials make it diagonal. So the
positive degree falls to 0, the negative one never grows, and Kadell's integral finishes.
"""

from collections import defaultdict
from collections.abc import Iterator

from sage_mops._support import Shape, progress
from sage_mops.exact._bases import PowerSums
from sage_mops.exact._classical import reduce_power_sums
from sage_mops.exact._expectations import inverse_expectation
from sage_mops.exact._families import Family, Jacobi, Laguerre
from sage_mops.exact._parameters import Terms, Vector
from sage_mops.exact.arithmetic import Factored

# A coefficient, and the exponents of the power sums that it multiplies.
Term = tuple[Factored, tuple[int, ...]]


def _joined(coefficient: Factored, d: int, others: tuple[int, ...]) -> Iterator[Term]:
    return ((coefficient * r, (*others[:i], r + d, *others[i + 1 :])) for i, r in enumerate(others))


def _by_parts(family: Family, coefficient: Factored, d: int, others: tuple[int, ...]) -> Iterator[Term]:
    """Yield the terms of a multiple of L_d T."""
    one = family.parameters.field.one
    theta = one / family.parameters.alpha
    yield from ((coefficient * theta, (i, d - i, *others)) for i in range(d + 1))
    yield coefficient * ((one - theta) * (d + 1) + family.exponents[0]), (d, *others)
    yield from _joined(coefficient, d, others)


def _laguerre_step(family: Family, positive: Vector, negative: tuple[int, ...]) -> Iterator[Term]:
    for shape, value in positive.items():
        yield from _by_parts(family, value, shape[-1] - 1, shape[:-1] + negative)


def _jacobi_step(family: Family, positive: Vector, negative: tuple[int, ...]) -> Iterator[Term]:
    power_sums = PowerSums(family.parameters)
    jacks = power_sums.to_jacks(reduce_power_sums(family.parameters, positive))
    solution = power_sums.from_jacks({shape: (c / family.eigenvalue(shape)).reduced() for shape, c in jacks.items()})
    for shape, value in solution.items():
        for k in set(shape):
            i, coefficient = shape.index(k), value.reduced() * (k * shape.count(k))
            rest = shape[:i] + shape[i + 1 :]
            yield from _by_parts(family, coefficient, k - 1, rest + negative)
            yield from ((c, rest + powers) for c, powers in _joined(-coefficient, k, negative))


_STEPS = {Laguerre: _laguerre_step, Jacobi: _jacobi_step}


def mixed_moment(family: Family, powers: tuple[int, ...]) -> Factored:
    """Return the mean of the product of the p_k over ``powers``, continued to where the integral diverges."""
    if type(family) not in _STEPS:
        raise NotImplementedError(f"the {type(family).__name__} weight has no formula for negative powers")
    parameters, step = family.parameters, _STEPS[type(family)]
    # By positive degree, and then by the negative exponents, the terms whose mean is still to be found.
    levels: dict[int, dict[tuple[int, ...], Terms]] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))

    def add(coefficient: Factored, exponents: tuple[int, ...]) -> None:
        shape: Shape = tuple(sorted((k for k in exponents if k > 0), reverse=True))
        negative = tuple(sorted(k for k in exponents if k < 0))
        levels[sum(shape)][negative][shape].append(coefficient * parameters.n ** exponents.count(0))

    add(parameters.field.one, powers)
    for degree in progress(range(max(levels), 0, -1), "mixed moment"):
        for negative, terms in levels.pop(degree, {}).items():
            for term in step(family, parameters.summed(terms), negative):
                add(*term)
    inverses = parameters.total(
        {tuple(-k for k in negative): parameters.field.sum(terms[()]).reduced()}
        for negative, terms in levels[0].items()
    )
    return inverse_expectation(family, PowerSums(parameters), reduce_power_sums(parameters, inverses))
