"""Changes of basis and products among monomials and power sums."""

from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import accumulate, zip_longest
from math import comb, prod
from typing import Any

from sage_mops._partitions import Shape
from sage_mops._progress import progress
from sage_mops.exact._monomials import from_power_sums, monomial_product, symmetry_count, to_power_sums
from sage_mops.exact._parameters import Parameters, Terms, Vector
from sage_mops.exact._sizes import FEW_PARTS, check_coarsenings, check_dominated


def over_common_factor(
    parameters: Parameters, vector: Vector, transform: Callable[[dict[Shape, Any]], dict[Shape, Any]]
) -> Vector:
    """Apply a map with an integer matrix to plain polynomials."""
    if not vector:
        return {}
    field = parameters.field
    [(common, numerators)] = field.share(list(vector.values()))
    image = transform(dict(zip(vector, numerators)))
    return {shape: field.attach(value, common) for shape, value in image.items() if value}


def power_sums_to_monomials(parameters: Parameters, vector: Vector) -> Vector:
    rows = parameters.most_rows(max(map(len, vector), default=0))
    check_coarsenings(vector, rows, "the expansion of these power sums in monomials")
    return over_common_factor(parameters, vector, lambda plain: from_power_sums(plain, rows))


def monomials_to_power_sums(parameters: Parameters, vector: Vector) -> Vector:
    check_coarsenings(vector, max(map(len, vector), default=0), "the expansion of these monomials in power sums")
    augmented = {shape: value / symmetry_count(shape) for shape, value in vector.items()}
    return over_common_factor(parameters, augmented, to_power_sums)


def reduce_power_sums(parameters: Parameters, vector: Vector) -> Vector:
    """Rewrite the power sums with more than n parts by those with at most n."""
    if all(map(parameters.fits, vector)):
        return vector
    return monomials_to_power_sums(parameters, power_sums_to_monomials(parameters, vector))


def multiply_power_sums(parameters: Parameters, left: Vector, right: Vector) -> Vector:
    terms: Terms = defaultdict(list)
    for first, a in progress(left.items(), "product"):
        for second, b in right.items():
            terms[tuple(sorted(first + second, reverse=True))].append(a * b)
    return reduce_power_sums(parameters, parameters.summed(terms))


def _check_product(parameters: Parameters, first: Shape, second: Shape) -> None:
    """Each part of one shape goes onto one of the other's distinct parts, or onto a new row."""
    if len(first) + len(second) > FEW_PARTS:
        matchings = min(
            prod(comb(count + len(set(other)), count) for count in Counter(shape).values())
            for shape, other in ((first, second), (second, first))
        )
        bounds = list(accumulate(map(sum, zip_longest(first, second, fillvalue=0))))
        rows = parameters.most_rows(len(first) + len(second))
        check_dominated(bounds, rows, "this product of monomials", most=matchings)


def multiply_monomials(parameters: Parameters, left: Vector, right: Vector) -> Vector:
    if not left or not right:
        return {}
    _check_product(parameters, max(left, key=len), max(right, key=len))
    field = parameters.field
    (first_common, first_plain), (second_common, second_plain) = field.share(list(left.values()), list(right.values()))
    totals: dict[Shape, Any] = defaultdict(int)
    for first, a in progress(zip(left, first_plain), "product", len(left)):
        for second, b in zip(right, second_plain):
            value, rows = a * b, parameters.most_rows(len(first) + len(second))
            for shape, count in monomial_product(first, second, rows).items():
                totals[shape] += value * count
    common = first_common * second_common
    return {shape: field.attach(value, common) for shape, value in totals.items() if value}
