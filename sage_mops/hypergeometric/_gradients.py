"""The derivatives of pFq in the eigenvalues of its first argument, and in the entries of a matrix."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import accumulate
from operator import add, mul

from flint import acb, acb_mat, fmpq

from sage_mops._support import progress
from sage_mops.hypergeometric._evaluation import evaluate, offers
from sage_mops.hypergeometric._request import Offers, Request
from sage_mops.hypergeometric._transformations import without_common_parameters
from sage_mops.numeric.balls import (
    Attempt,
    Number,
    OutOfReach,
    log2_size,
    modulus,
    until_accurate,
    widened,
    working_precision,
)
from sage_mops.numeric.methods import QUICK_COST, Algorithm, Offer, Options, choose, least_cost, needing_no_method
from sage_mops.numeric.series import Series, SeriesParameters, is_scalar, map_distinct

DIFFERENCES = Algorithm("differences", "central differences of values")

# Differences need several values of three times the bits, so they are no match for a method as cheap as this.
LEAST_DIFFERENCES_COST = 2e7
# The precision may double this many times.
MOST_DOUBLINGS = 6
# A small entry of a gradient may have this many bits fewer than the largest. One that is 0 never has any.
MOST_LOST_BITS = 12
BITS_FOR_A_ZERO = 360


def _with_zeros(parameters: SeriesParameters, x: Sequence[Number], y: Sequence[Number] | None) -> Series:
    # The derivative at a zero eigenvalue needs one more row than the value does.
    rows = min(sum(z != 0 for z in x) + 1, len(x), len(x) if y is None else sum(z != 0 for z in y))
    parameters.check_poles(rows, None)
    return Series(without_common_parameters(parameters, len(x)), tuple(x), None if y is None else tuple(y), len(x))


def _first_depth(bits: int) -> int:
    return bits // 2 + 16


def _value_request(request: Request, x: Sequence[Number], depth: int) -> Request:
    """Ask for a value from which differences with a step of 2^-depth keep their bits."""
    return Request(Series.at(request.series.parameters, x, request.series.y), request.bits + 16 + 2 * depth)


def _by_differences(request: Request) -> list[acb]:
    """Take central differences at high precision. The step falls until the function is straight across it."""
    series = request.series

    def attempt(depth: int) -> Attempt[list[acb]]:
        at_middle = _value_request(request, series.x, depth)
        middle, derivatives = evaluate(at_middle).value, {}
        for z in progress(set(series.x), "derivatives"):
            step, place = fmpq(2) ** (math.frexp(max(modulus(z), 1))[1] - depth), series.x.index(z)
            points = ([*series.x[:place], z + k * step, *series.x[place + 1 :]] for k in (-1, 1, 2))
            try:
                below, above, beyond = (evaluate(_value_request(request, x, depth)).value for x in points)
            except ValueError:
                raise OutOfReach("the point is too near the edge of the function's domain for a derivative") from None
            with working_precision(at_middle.bits + 32):
                # The error of a central difference is about a third of the third difference.
                error = log2_size(beyond - 3 * (above - middle) - below) + 2
                derivatives[z] = widened(above - below, error, not series.is_real) / (2 * step)
        results = [middle, *(derivatives[z] for z in series.x)]
        return Attempt(results, 0 if request.missing_bits(results) <= 0 else math.inf)

    depth = _first_depth(request.bits)
    return until_accurate(attempt, depth, depth << MOST_DOUBLINGS, "the differences do not settle")


def _offers(request: Request) -> Offers:
    for offer in offers(request):
        yield replace(offer, is_decisive=offer.cost < LEAST_DIFFERENCES_COST)
    series, depth = request.series, _first_depth(request.bits)
    # A step parts repeated eigenvalues, and adds one where there was a zero.
    moved = [series.x[0] + fmpq(1, 2**depth), *series.x[1:]]
    each = least_cost(offers(_value_request(request, moved, depth))) + QUICK_COST
    cost = (1 + 3 * len(set(series.x))) * each
    # If no method gives the values, it runs only to refuse with their reason.
    yield Offer(DIFFERENCES, cost, False, partial(_by_differences, request), checks_its_forecast=cost == math.inf)


def derivatives(
    parameters: SeriesParameters, x: Sequence[Number], y: Sequence[Number] | None, bits: int, options: Options
) -> list[acb]:
    """Return the value, and the derivative in each of ``x``."""
    if y is not None and is_scalar(y):
        value, *slopes = derivatives(parameters, map_distinct(lambda z: z * y[0], x), None, bits, options)
        with working_precision(bits + 32):
            return [value, *(slope * y[0].ball() for slope in slopes)]
    request = Request(_with_zeros(parameters, x, y), bits, proved=options.proof, gradient=True)
    if not request.series.widths:
        return needing_no_method([acb(1)] + [acb(0)] * len(x), options.algorithm).value
    return choose(_offers(request), options.algorithm, options.proof).value


def _projectors(rows: Sequence[Sequence[Number]], distinct: Sequence[Number]) -> list[acb_mat]:
    """Return the projector onto each eigenspace: the product of (X - w)/(z - w) over the other eigenvalues."""
    matrix = acb_mat([[z.ball() for z in row] for row in rows])
    factors = [matrix - z.ball() for z in distinct]
    before, after = (list(accumulate(part, mul, initial=matrix * 0 + 1)) for part in (factors, factors[::-1]))
    if not all(entry.contains(0) for entry in before[-1].entries()):
        raise ValueError("the gradient in a matrix needs one that can be diagonalised; give its eigenvalues instead")
    gaps = [math.prod((z.ball() - w.ball() for w in distinct if w != z), start=acb(1)) for z in distinct]
    return [first * second * (1 / gap) for first, second, gap in zip(before, after[-2::-1], gaps)]


def in_matrix(
    rows: Sequence[Sequence[Number]], x: Sequence[Number], slopes: Callable[[int], list[acb]], bits: int
) -> list[acb]:
    """Return the derivative in each entry, row by row, given those in the eigenvalues to some bits."""
    distinct, first = list(dict.fromkeys(x)), bits + 4

    def attempt(wanted: int) -> Attempt[list[acb]]:
        by_eigenvalue = dict(zip(x, slopes(wanted)))
        with working_precision(4 * wanted + 16 * len(x)):
            parts = (projector * by_eigenvalue[z] for z, projector in zip(distinct, _projectors(rows, distinct)))
            entries = reduce(add, parts).transpose().entries()
        errors, sizes = [log2_size(z.rad()) for z in entries], [log2_size(z.mid()) for z in entries]
        # Which entries are small depends on the units of the variables, so each needs digits of its own.
        has_digits = all(error <= size - bits + MOST_LOST_BITS for error, size in zip(errors, sizes))
        will_do = max(errors) <= max(sizes) - bits and (has_digits or wanted >= BITS_FOR_A_ZERO)
        return Attempt(entries, 0 if will_do else math.inf)

    return until_accurate(
        attempt, first, first << MOST_DOUBLINGS, "the eigenvectors of the matrix are too nearly parallel"
    )
