"""The derivatives of pFq in the eigenvalues of its first argument, and in the entries of a matrix."""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import accumulate
from operator import add, mul

from flint import acb, acb_mat, fmpq

from sage_mops._support import progress
from sage_mops.hypergeometric._evaluation import by_best_method, evaluate
from sage_mops.hypergeometric._request import Request
from sage_mops.hypergeometric._transformations import without_common_parameters
from sage_mops.numeric.balls import (
    Number,
    OutOfReach,
    OverMemory,
    TooSlow,
    log2_size,
    modulus,
    widened,
    working_precision,
)
from sage_mops.numeric.series import Series, SeriesParameters, is_scalar, map_distinct

MOST_ROUNDS = 5
# A small entry of a gradient may have this many bits fewer than the largest. One that is 0 never has any.
MOST_LOST_BITS = 12
ROUNDS_FOR_A_ZERO = 3


def _with_zeros(parameters: SeriesParameters, x: Sequence[Number], y: Sequence[Number] | None) -> Series:
    # The derivative at a zero eigenvalue needs one more row than the value does.
    rows = min(sum(z != 0 for z in x) + 1, len(x), len(x) if y is None else sum(z != 0 for z in y))
    parameters.check_poles(rows, None)
    return Series(without_common_parameters(parameters, len(x)), tuple(x), None if y is None else tuple(y), len(x))


def _by_differences(request: Request) -> list[acb]:
    """Take central differences at high precision. The step falls until the function is straight across it."""
    series, bits = request.series, request.bits

    def value(x: Sequence[Number], precision: int) -> acb:
        return evaluate(Request(Series.at(series.parameters, x, series.y), precision))

    depth = bits // 2 + 16
    for _ in range(MOST_ROUNDS):
        precision = bits + 16 + 2 * depth
        middle, derivatives = value(series.x, precision), {}
        for z in progress(set(series.x), "derivatives"):
            step, place = fmpq(2) ** (math.frexp(max(modulus(z), 1))[1] - depth), series.x.index(z)
            try:
                below, above, beyond = (
                    value([*series.x[:place], z + k * step, *series.x[place + 1 :]], precision) for k in (-1, 1, 2)
                )
            except ValueError:
                raise OutOfReach("the point is too near the edge of the function's domain for a derivative") from None
            with working_precision(precision + 32):
                # The error of a central difference is about a third of the third difference.
                error = log2_size(beyond - 3 * (above - middle) - below) + 2
                derivatives[z] = widened(above - below, error, not series.is_real) / (2 * step)
        results = [middle, *(derivatives[z] for z in series.x)]
        if request.missing_bits(results) <= 0:
            return results
        depth *= 3
    raise OutOfReach("the differences do not settle")


def derivatives(parameters: SeriesParameters, x: Sequence[Number], y: Sequence[Number] | None, bits: int) -> list[acb]:
    """Return the value, and the derivative in each of ``x``."""
    if y is not None and is_scalar(y):
        value, *slopes = derivatives(parameters, map_distinct(lambda z: z * y[0], x), None, bits)
        with working_precision(bits + 32):
            return [value, *(slope * y[0].ball() for slope in slopes)]
    request = Request(_with_zeros(parameters, x, y), bits, gradient=True)
    if not request.series.widths:
        return [acb(1)] + [acb(0)] * len(x)
    try:
        results = by_best_method(request)
    except (TooSlow, OverMemory) as failure:
        try:
            return _by_differences(request)
        except OutOfReach:
            raise failure from None
    except OutOfReach:
        results = None
    return results or _by_differences(request)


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
    distinct, wanted = list(dict.fromkeys(x)), bits + 4
    for rounds in range(1, MOST_ROUNDS + 1):
        by_eigenvalue = dict(zip(x, slopes(wanted)))
        with working_precision(4 * wanted + 16 * len(x)):
            parts = (projector * by_eigenvalue[z] for z, projector in zip(distinct, _projectors(rows, distinct)))
            entries = reduce(add, parts).transpose().entries()
        errors, sizes = [log2_size(z.rad()) for z in entries], [log2_size(z.mid()) for z in entries]
        # Which entries are small depends on the units of the variables, so each needs digits of its own.
        has_digits = all(error <= size - bits + MOST_LOST_BITS for error, size in zip(errors, sizes))
        if max(errors) <= max(sizes) - bits and (has_digits or rounds >= ROUNDS_FOR_A_ZERO):
            return entries
        wanted *= 3
    raise OutOfReach("the eigenvectors of the matrix are too nearly parallel")
