"""
Small conversions and products of basis elements, kept between calls.

In a loop over small partitions, setting up a computation costs more than the computation. The results for single
basis elements are therefore kept, and sums of a few of them are put together in Sage's arithmetic.
"""

from collections.abc import Callable
from itertools import product
from math import prod

from sage.combinat.partition import Partition
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from sage_mops._interop import Scalar, is_tower
from sage_mops._support import Cache, PoleError

# A row is the result for one basis element, or one pair of them: a row of the operation's matrix.
LARGEST_FACTOR = 8
MOST_ROWS = 24
CAPACITY_IN_TERMS = 100_000

_ROWS = Cache(CAPACITY_IN_TERMS)


def is_plain_multiplier(scalar: Scalar) -> bool:
    """
    Tell whether Sage multiplies by a scalar quickly, and into the form that the exact layer would give.

    It is slow in a tower. It leaves 1/(1 - a) as it is, and over ``QQ`` in several variables also a/2/(b + 1).
    """
    field = scalar.parent()
    if not isinstance(field, FractionField_generic):
        return True
    if is_tower(field):
        return False
    denominator = scalar.denominator()
    if denominator.base_ring() is ZZ:
        return bool(denominator.lc() > 0)
    return isinstance(denominator, Polynomial) and denominator.base_ring() is QQ


def _is_worth_keeping(target: Parent, sources: list[Parent], terms: list[dict[Partition, Scalar]]) -> bool:
    """Sage is slow on large fractions, so beyond the rationals only one row is used, and scaled only if numeric."""
    if target._may_be_singular and prod(map(len, terms)) != 1:
        # Several combinations may stand for one polynomial there, and the choice must not depend on what is kept.
        return False
    if target.base_ring() is QQ:
        return prod(map(len, terms)) <= MOST_ROWS
    if not all(len(factor) == 1 for factor in terms) or not all(basis._homogeneous for basis in (target, *sources)):
        return False
    coefficients = [c for factor in terms for c in factor.values() if not c.is_one()]
    return not coefficients or target._algebra._has_rational_alpha and all(map(is_plain_multiplier, coefficients))


def _is_first_sum(target: Parent, sources: list[Parent]) -> bool:
    """A sweep over a parameter meets each algebra once, and there one computation is quicker than one for each row."""
    key = (target, *sources)
    if _ROWS.get(key) is not None:
        return False
    _ROWS.put(key, {})
    return True


def _row(
    operation: Callable[..., Element], target: Parent, sources: list[Parent], indices: tuple[Partition, ...]
) -> dict[Partition, Scalar]:
    key = (target, *sources, *indices)
    row = _ROWS.get(key)
    if row is None:
        one = target.base_ring().one()
        factors = [basis._from_terms({index: one}) for basis, index in zip(sources, indices)]
        row = operation(*factors).monomial_coefficients(copy=False)
        _ROWS.put(key, row, 1 + len(row))
    return row


def remembered(operation: Callable[..., Element], target: Parent, *factors: Element) -> Element:
    """Return ``operation(*factors)``: the conversion of one element into ``target``, or the product of two there."""
    sources = [factor.parent() for factor in factors]
    terms = [factor.monomial_coefficients(copy=False) for factor in factors]
    if not _is_worth_keeping(target, sources, terms):
        return operation(*factors)
    if any(sum(index) > LARGEST_FACTOR for factor in terms for index in factor):
        return operation(*factors)
    if prod(map(len, terms)) > 1 and _is_first_sum(target, sources):
        return operation(*factors)
    total: dict[Partition, Scalar] = {}
    for choice in product(*(factor.items() for factor in terms)):
        indices, coefficients = zip(*choice)
        try:
            row = _row(operation, target, sources, indices)
        except PoleError:
            break
        scalar = prod(coefficients[1:], start=coefficients[0])
        if not total and scalar.is_one():
            total = row.copy()
            continue
        for index, value in row.items():
            known = total.get(index)
            entry = value * scalar if known is None else known + value * scalar
            if entry:
                total[index] = entry
            else:
                del total[index]
    else:
        return target._from_terms(total)
    # The poles of the terms may cancel. If they do not, the error names the whole input.
    return operation(*factors)
