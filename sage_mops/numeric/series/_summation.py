"""Sum a series to a given degree at one point, raising the precision until the error is small enough."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy
from flint import acb, fmpq
from numpy.typing import NDArray

from sage_mops._support import seconds_left
from sage_mops.numeric.balls import (
    MOST_EXTRA_BITS,
    Attempt,
    Gaussian,
    Number,
    OutOfReach,
    log2_size,
    modulus,
    refine,
    until_accurate,
    widened,
    working_precision,
)
from sage_mops.numeric.methods import is_within_limit
from sage_mops.numeric.series._arithmetic import (
    Arithmetic,
    Balls,
    Doubles,
    FieldElement,
    Floating,
    OutOfRange,
    Rationals,
    floating,
)
from sage_mops.numeric.series._kernel import Kernel
from sage_mops.numeric.series._plan import Method, Plan
from sage_mops.numeric.series._series import is_nonnegative
from sage_mops.numeric.series._tail import log2_sum

# The most bits that doubles are asked for: an estimated error of 1e-13.
DOUBLE_BITS = 43
# A run as short as this may as well make every bit of a double right.
NEGLIGIBLE_COST = 4.5e5
CANCELS = f"the terms cancel to more than {MOST_EXTRA_BITS} bits"


@dataclass
class PartialSum:
    value: acb  # A ball whose radius is only a part of the error.
    log2_rounding: float
    log2_sizes: NDArray  # For each degree, of the sum of the moduli of its terms.
    arithmetic: Floating

    def ball(self, log2_tail: float = -math.inf) -> acb:
        with working_precision(self.arithmetic.precision + 32):
            error = float(numpy.logaddexp2(self.log2_rounding, log2_tail))
            return widened(self.value, error, self.arithmetic.is_complex)


def _log2_rounding_of_doubles(plan: Plan, kernel: Kernel, log2_sizes: NDArray, log2_noise: NDArray) -> NDArray:
    """Estimate the rounding error at points whose moduli are at most 1."""
    # A term of degree k is k times as sensitive as its inputs; the other errors add like a random walk.
    operations = len(plan.widths) + sum(plan.parameters.orders) + plan.n
    per_degree = 1.5 + math.sqrt(operations) / 2
    if plan.method is Method.MONOMIAL:
        per_degree = 1.5  # Its coefficients come from twice the precision.
    per_degree *= 1 if plan.second is None else 2
    terms = log2_sum(log2_sizes + numpy.log2(3 + math.sqrt(plan.n) + per_degree * numpy.arange(plan.degree + 1)))
    # What underflows is multiplied by a coefficient, and by at most a polynomial at the identity.
    exponent = len(plan.widths) * plan.n * max(plan.parameters.theta.rough.real, 1)
    at_identity = min(plan.degree * math.log2(plan.n), exponent * math.log2(2 * plan.degree + 2))
    underflow = kernel.log2_largest + at_identity * (1 if plan.second is None else 2) - 600
    return numpy.logaddexp2(numpy.logaddexp2(terms - 53, log2_noise + 10 - 104), underflow)


def _log2_roundings(plan: Plan) -> float:
    """
    Bound the error of a wide sum, in units of its last place times the sum of the moduli of its terms.

    Written out, the sum adds products of the inputs. A product passes through at most `count`
    additions for each variable, and through a number of table entries for each box that is at most
    quadratic in the rows and parameters. An entry is off by less than 2^10 units and an operation,
    even a complex one, by less than 2^4. This is a proof for all but the monomial coefficients.
    """
    additions = 2 * (2 * plan.n + 1) * (plan.count + 2)
    entries = 8 * (plan.degree + 1) * (len(plan.widths) + sum(plan.parameters.orders) + 2) ** 2
    return math.log2(2**4 * additions + 2**10 * entries) + 1


def log2_rounding(
    plan: Plan, kernel: Kernel, arithmetic: Floating, log2_sizes: NDArray, log2_noise: NDArray
) -> NDArray:
    """Return log2 of the rounding error at each point, from the kernel's output at its moduli."""
    if isinstance(arithmetic, Doubles):
        return _log2_rounding_of_doubles(plan, kernel, log2_sizes, log2_noise)
    return numpy.logaddexp2(log2_sum(log2_sizes) + _log2_roundings(plan), log2_noise + 20) - arithmetic.bits


def _scaled(points: Sequence[Number], arithmetic: Arithmetic) -> tuple[int, list[Number]]:
    """Return a power of two and the points divided by it, so that their powers do not overflow doubles."""
    largest = max(map(modulus, points), default=0) if isinstance(arithmetic, Doubles) else 0
    if largest <= 1:
        return 1, list(points)
    if largest > 1e150:
        raise OutOfRange
    scale = 1 << math.ceil(math.log2(largest))
    return scale, [z * fmpq(1, scale) for z in points]


def exact_layers(plan: Plan, x: Sequence[FieldElement], arithmetic: Arithmetic) -> NDArray:
    """Return the sum of each degree."""
    point = [z for argument in plan.variables(x) for z in argument]
    return plan.kernel(arithmetic).evaluate(arithmetic.encode(point)[None], seconds_left())[0][0]


def _run(plan: Plan, x: Sequence[Number], arithmetic: Floating) -> PartialSum:
    if isinstance(arithmetic, Balls):
        with arithmetic.context():
            value = arithmetic.total(exact_layers(plan, x, arithmetic))
        sizes = _run(plan, x, floating(512, arithmetic.is_complex)).log2_sizes
        return PartialSum(value.mid(), log2_size(value.rad()), sizes, arithmetic)
    scales, arguments = zip(*(_scaled(argument, arithmetic) for argument in plan.variables(x)))
    kernel, point = plan.kernel(arithmetic, math.prod(scales)), [z for part in arguments for z in part]
    layers, sizes, noise = kernel.evaluate(arithmetic.encode(point)[None], seconds_left())
    if plan.method is not Method.SCALAR and not is_nonnegative(point):
        _, sizes, noise = kernel.evaluate(arithmetic.encode([abs(z) for z in point])[None], seconds_left())
    if not (sizes.max() < math.inf and noise[0] < math.inf):
        raise OutOfRange
    rounding = log2_rounding(plan, kernel, arithmetic, sizes[0], noise[0])
    return PartialSum(arithmetic.total(layers[0]), float(rounding), sizes[0], arithmetic)


def layer_balls(plan: Plan, x: Sequence[Number], bits: int) -> list[acb]:
    """Return a proved ball around the sum of each degree, from numbers of ``bits`` bits. The plan must not subtract."""
    arithmetic = floating(max(bits, 128), not (plan.is_real and all(z.is_real for z in x)))
    if isinstance(arithmetic, Balls):
        with arithmetic.context():
            return list(map(acb, exact_layers(plan, x, arithmetic)))
    errors = _run(plan, x, floating(128, arithmetic.is_complex)).log2_sizes + _log2_roundings(plan) - arithmetic.bits
    layers = exact_layers(plan, x, arithmetic)
    with working_precision(arithmetic.precision + 32):
        return [
            widened(z, error, arithmetic.is_complex) for z, error in zip(arithmetic.decode(layers), errors.tolist())
        ]


def first_arithmetic(plan: Plan, bits: float, is_real: bool, proved: bool) -> Floating:
    wide = floating(max(128, bits + 48), not is_real)
    if proved or bits > DOUBLE_BITS or plan.cost(wide) < NEGLIGIBLE_COST:
        return wide
    return Doubles(not is_real)


def bits_lost_to_rounding(result: PartialSum, bits: int) -> float:
    """Return the bits that would bring the rounding error ``bits`` bits below the value."""
    missing = result.log2_rounding - log2_size(result.value) + bits
    # A sum that is all noise does not tell how small the true one is.
    return missing if missing < bits - 2 else math.inf


def sum_in_range(plan: Plan, x: Sequence[Number], arithmetic: Floating) -> PartialSum:
    try:
        return _run(plan, x, arithmetic)
    except OutOfRange:
        return _run(plan, x, floating(128, arithmetic.is_complex))


def all_cancels(result: PartialSum) -> bool:
    """Return whether the sum may well be zero, which no precision would ever show."""
    return result.arithmetic.precision >= 256 and log2_size(result.value) < result.log2_rounding + 2


def exact_sum(plan: Plan, x: Sequence[Number]) -> Gaussian | None:
    """Return the exact sum if the inputs are rational and it is quick enough."""
    inputs = [*x, *(plan.second or ()), *(plan.terms or {}).values()]
    rationals = Rationals(not (plan.is_real and all(z.is_real for z in x)))
    if all(isinstance(z, Gaussian) for z in inputs) and is_within_limit(plan.cost(rationals)):
        return rationals.total(exact_layers(plan, x, rationals))
    return None


def finite_sum(
    plan: Plan, x: Sequence[Number], bits: int, proved: bool = False, exact: Callable[[], Number] | None = None
) -> acb:
    """
    Return a ball around the sum with ``bits`` bits right. Its radius is an estimate unless ``proved``.

    ``exact`` is a slower route to the sum as a number, for when it seems to be zero.
    """
    is_real = plan.is_real and all(z.is_real for z in x)
    first = first_arithmetic(plan, bits, is_real, proved).precision

    def attempt(precision: int) -> Attempt[acb]:
        arithmetic = floating(precision, not is_real)
        if precision > first and isinstance(arithmetic, Balls) and not is_within_limit(plan.cost(arithmetic) / 4):
            raise OutOfReach(f"the terms cancel, and {precision} bits would take too long")
        result = sum_in_range(plan, x, arithmetic)
        if result.log2_rounding <= log2_size(result.value) - bits:
            return Attempt(result.ball(), 0)
        if all_cancels(result) and (number := exact() if exact else exact_sum(plan, x)):
            return Attempt(refine(number.ball, bits + 16), 0)
        return Attempt(result.ball(), bits_lost_to_rounding(result, bits), result.arithmetic.precision)

    return until_accurate(attempt, first, bits + MOST_EXTRA_BITS, CANCELS)
