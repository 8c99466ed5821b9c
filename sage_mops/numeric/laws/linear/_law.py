"""
The sum of a function over the eigenvalues, at beta = 1, 2 and 4.

Its Laplace transform is the mean of a product, and so a determinant or a Pfaffian. The function is the user's, and is
known only in doubles. So the law has fewer digits than the others, and all its errors are estimated.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy
from flint import arb, fmpq

from sage_mops._support import cached
from sage_mops.numeric.balls import UNDERFLOW_BITS, OutOfReach, nearest_float
from sage_mops.numeric.laws.core import (
    Distribution,
    Doubles,
    Offers,
    Query,
    as_exact,
    center_and_spread,
    from_line,
    limited,
    to_line,
)
from sage_mops.numeric.laws.linear._forms import Ensemble
from sage_mops.numeric.laws.linear._inversion import Contour, inverse, through_saddle
from sage_mops.numeric.laws.linear._summand import Cap, Function, Summand, value_range
from sage_mops.numeric.laws.linear._tilts import Sum, cumulants, untilted
from sage_mops.numeric.laws.operations import Variable
from sage_mops.numeric.methods import Algorithm

TRANSFORM = Algorithm("transform", "the inversion of a Laplace transform that is a determinant or a Pfaffian")

_GOAL_BITS, _MOMENT_TOLERANCE = 34, 1e-10
_TOO_FAR = "the point is too far out for a function in doubles"
_USUAL_VALUES, _MOST_NARROWINGS = 2e5, 40


@dataclass(frozen=True, eq=False)
class LinearStatistic(Distribution):
    """The law of ``total``, whose summands lie between ``low`` and ``high``. ``pilot`` is a sample of it."""

    total: Sum
    low: float
    high: float
    pilot: Doubles

    goal_bits = _GOAL_BITS

    @property
    def support(self) -> tuple[int | None, int | None]:
        return (None, None) if math.isinf(self.low) else (0, None if math.isinf(self.high) else 1)

    def typical_values(self) -> Doubles:
        return self.pilot

    def edge_order(self, end: int) -> fmpq:
        """Only the sign matters. Near an end the tilted law is a gamma law, whose shape is 1 more than the order."""
        center = from_line(self, center_and_spread(self)[0])[0]
        y = end + (center - end) / 2**20
        with limited("the density at the end of the support"), numpy.errstate(all="ignore"):
            contour = _contour_for(self, y)
        power = (contour.c * contour.deviation) ** 2
        return fmpq(0 if abs(power - 1) < 0.01 else 1 if power > 1 else -1)

    def offers(self, query: Query) -> Offers:
        cost = _USUAL_VALUES * self.total.ensemble.cost() * query.effort
        yield query.offer(TRANSFORM, cost, False, 128, partial(self._enclose, query), checks_its_forecast=True)

    def _enclose(self, query: Query) -> arb:
        origin, spread = center_and_spread(self)
        distance = to_line(self, query.x) - origin
        is_direct = query.kind in ("pdf", "sf" if distance >= 0 else "cdf")
        try:
            value = _value(self, query.x, query.kind == "pdf", query.effort.bit_length() - 1)
        except OutOfReach:
            # Too far out to be found, a tail is still under any that is nearer, which may round to nothing.
            step, small = math.copysign(3 * spread, distance), arb(2) ** -(UNDERFLOW_BITS + 200 if is_direct else 80)
            while query.effort == 1 and abs(step) < abs(distance):
                if (bound := _value(self, from_line(self, origin + step)[0], False, 0).abs_upper()) < small:
                    return arb(int(not is_direct), bound)
                step *= 1.15
            raise
        return value if is_direct else 1 - value

    def bulk(self) -> tuple[float, float]:
        """Return about the median, and the distance between the quartiles."""
        lower, middle, upper = numpy.quantile(self.pilot, [0.25, 0.5, 0.75])
        return float(middle), float(upper - lower)

    def caps(self, side: int, ends: tuple[float, float]) -> tuple[Cap, ...]:
        """Return the caps on an unbounded summand that are harmless between two points, in the tail on this side."""
        count, (center, spread) = self.total.ensemble.count, self.bulk()
        if math.isfinite(self.high if side > 0 else self.low):
            return ()
        if math.isfinite(self.low):
            return (Cap(1, ends[1], ends[1] / 4),)
        # With no bound on the other side, the other terms are taken to be no less than they ever are in practice.
        # Two of them are never that far out at once.
        others = min(count - 1, 1) * (side * untilted(self.total).extent()[side < 0] - 10 * spread)
        return (Cap(side, side * ends[side > 0] - others, abs(ends[side > 0] - center) / 4 + 2 * spread),)


@cached(512)
def _contour_of_cell(law: LinearStatistic, index: int, width: float) -> Contour | None:
    """Return a contour for all of a cell of the law's line, or ``None`` if it is too wide for one."""
    origin, side = center_and_spread(law)[0], 1 if index >= 0 else -1
    low, y, high = (nearest_float(from_line(law, origin + (index + k) * width)[0]) for k in (0, 0.5, 1))
    if not low < y < high:
        raise OutOfReach("the point is too close to an end of the support for a function in doubles")
    start, (center, spread) = side / law.bulk()[1], law.bulk()
    if side > 0 and math.isinf(law.high):
        start = 1 / (spread + abs(y - center) / 8)
    elif math.isfinite(law.low):
        distance = y if side < 0 else 1 - y
        start *= max((center if side < 0 else 1 - center) / distance, 1)
    contour = through_saddle(law.total, y, start, law.caps(side, (low, high)))
    return contour if high - low < 3 * contour.reach else None


def _contour_for(law: LinearStatistic, y: fmpq) -> Contour:
    origin, spread = center_and_spread(law)
    width, place = 1.5 * spread if math.isinf(law.low) else min(1.5 * spread, 1), to_line(law, y) - origin
    for _ in range(_MOST_NARROWINGS):
        if math.isfinite(place) and (contour := _contour_of_cell(law, math.floor(place / width), width)):
            return contour
        width /= 2
    raise OutOfReach(_TOO_FAR)


def _value(law: LinearStatistic, y: fmpq, is_density: bool, refinements: int) -> arb:
    """Return the density, or the tail away from the center."""
    try:
        with numpy.errstate(all="ignore"):
            return inverse(_contour_for(law, y), nearest_float(y), is_density, refinements)
    except numpy.linalg.LinAlgError:
        raise OutOfReach(_TOO_FAR) from None


@cached(256)
def _cumulant(law: LinearStatistic, order: int) -> fmpq:
    (center, spread), count = law.bulk(), law.total.ensemble.count
    with limited("the moment"), numpy.errstate(all="ignore"):
        found, errors = cumulants(law.total, center / count, spread, order)
        # The spread is about 1.35 deviations, so the second size is about a Gaussian moment.
        if not errors[-1] < _MOMENT_TOLERANCE * max(abs(found[-1]), math.sqrt(math.factorial(order)) / 1.35**order):
            raise OutOfReach(f"that of order {order} is infinite, or rounding hides it")
    return as_exact(float(found[-1])) * as_exact(spread) ** order + (order == 1) * count * as_exact(center / count)


def _moment(law: LinearStatistic, scale: fmpq, shift: fmpq, order: int) -> fmpq:
    """The moments are exact functions of the cumulants, so that the central ones lose no digits."""
    found = [_cumulant(law, k) * scale**k + (shift if k == 1 else 0) for k in range(1, order + 1)]
    moments = [fmpq(1)]
    for k in range(order):
        moments.append(sum((math.comb(k, j) * found[j] * moments[k - j] for j in range(k + 1)), fmpq(0)))
    return moments[-1]


def linear_statistic(ensemble: Ensemble, function: Function, spectra: Doubles, constant: fmpq) -> Variable:
    """Return a constant plus the sum of a function over the eigenvalues, of which ``spectra`` is a sample."""
    count, values = ensemble.count, function(spectra)
    with numpy.errstate(all="ignore"):
        low, high = value_range(function, ensemble.line, spectra.ravel())
    lower, middle, upper = numpy.quantile(values.sum(axis=1), [0.25, 0.5, 0.75])
    if math.isinf(low) and math.isinf(high):
        origin, unit, ends = middle / count, upper - lower, (low, high)
    elif math.isinf(low) or math.isinf(high):
        origin = high if math.isinf(low) else low
        unit, ends = middle - count * origin, (0.0, math.inf)
    else:
        origin, unit, ends = low, count * (high - low), (0.0, 1 / count)
    summand = Summand(function, float(origin), float(unit))
    law = LinearStatistic(Sum(ensemble, summand), *ends, ((values - origin) / unit).sum(axis=1))
    scale, shift = as_exact(summand.unit), constant + count * as_exact(summand.origin)
    return Variable(law, scale, shift, exact_moment=partial(_moment, law, scale, shift))
