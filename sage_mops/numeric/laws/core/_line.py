"""The real line as a coordinate on a law's support, in which searches and quadrature move."""

from math import log

from flint import arb, fmpq

from sage_mops._support import PrecisionError, cached
from sage_mops.numeric.balls import as_dyadic, working_precision
from sage_mops.numeric.laws.core._distribution import Distribution


def check_resolved(u: float | arb) -> None:
    """Refuse a logarithmic coordinate whose point would be a fraction of millions of bits."""
    if not abs(float(u)) < 2**20:
        raise PrecisionError("this law has mass too close to an end of its support to be resolved")


def from_line(law: Distribution, u: float | arb) -> tuple[fmpq, fmpq]:
    """Map the real line onto the support, keeping relative accuracy at its ends. Return x and dx/du."""
    lower, upper = law.support
    with working_precision(80):
        if lower is None:
            return as_dyadic(arb(u)), fmpq(1)
        check_resolved(u)
        odds = as_dyadic(arb(u).exp())
    return (odds, odds) if upper is None else (odds / (1 + odds), odds / (1 + odds) ** 2)


def to_line(law: Distribution, x: fmpq) -> float:
    """Invert :func:`from_line`, inside the support."""
    lower, upper = law.support
    with working_precision(80):
        return float(arb(x) if lower is None else arb(x if upper is None else x / (1 - x)).log())


@cached(64)
def center_and_spread(law: Distribution) -> tuple[float, float]:
    """Return roughly where on the line the law lies, and how wide it is."""
    lower, upper = law.support

    def place(x: float | fmpq) -> float:
        if lower is None:
            return float(x)
        if isinstance(x, fmpq) and lower < x and (upper is None or x < upper):
            return to_line(law, x)
        return log(max(float(x), 1e-300)) - (log(max(1 - float(x), 1e-16)) if upper else 0)

    values = sorted(map(place, law.typical_values()))
    quarter = len(values) // 4
    center, spread = values[2 * quarter], values[3 * quarter] - values[quarter]
    if lower is not None and not 0 < spread < 12:
        # With an exponent near -1 the mass is spread thinly towards that end, and all the detail is inside.
        return max(-4.0, min(center, 4.0)), 2.0
    return center, min(spread, 4.0)


def bulk_points(law: Distribution) -> list[fmpq]:
    """Return a point on each side of the law's center, about a spread away."""
    center, spread = center_and_spread(law)
    return [from_line(law, center + side * spread)[0] for side in (-1, 1)]
