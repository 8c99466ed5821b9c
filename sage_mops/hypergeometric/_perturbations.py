"""
The error from moving a parameter off a value at which a method, but not the function, is singular.

That error is in proportion to the move, but not to the value, which may be near a zero. So a short run with a much
longer move measures the slope, and the move is shortened until it does not show.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from flint import acb

from sage_mops.hypergeometric._request import Request
from sage_mops.numeric.balls import Attempt, log2_size, until_accurate, widened, working_precision
from sage_mops.numeric.series import bits_to_vanish

SLOPE_BITS = 12
MOST_GAIN_BITS = 4096


def with_perturbation_error(request: Request, run: Callable[[Request, int], list[acb]]) -> list[acb]:
    """Meet a request by ``run``, whose move is small, and is halved by each unit of its second argument."""
    parameters = request.series.parameters
    # Even the longer move must be short beside the distance to a pole.
    by_row = (parameters.lower[0] - parameters.theta * row for row in range(request.series.dimension))
    start = math.ceil(max(map(bits_to_vanish, by_row)))
    rough = run(replace(request, bits=SLOPE_BITS, for_logarithm=False), start)

    def attempt(gain: int) -> Attempt[list[acb]]:
        results = run(replace(request, bits=request.bits + 1), start + gain)
        with working_precision(request.bits + 64):
            errors = (log2_size(result - other) - gain + 1 for result, other in zip(results, rough))
            results = [widened(z, error, not request.series.is_real) for z, error in zip(results, errors)]
        return Attempt(results, 0 if request.missing_bits(results) <= 0 else math.inf)

    return until_accurate(attempt, request.bits, request.bits + MOST_GAIN_BITS, "the value cannot be told from 0")
