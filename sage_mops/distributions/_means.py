"""
The mean of a user's function, which takes doubles, over a law or an interval of it.

Near an end of the interval a double keeps few digits of the distance to it, and a function with a singularity
there is sensitive to just those. So the effect of the rounding is estimated, and if it matters the points
near the ends are given again as Sage reals of enough bits.
"""

from collections.abc import Callable
from functools import cache
from math import inf, isfinite, log2, nextafter
from sys import float_info

import numpy
from flint import fmpq
from sage.rings.real_mpfr import RealField

from sage_mops._interop import Scalar, as_rational, is_expression, native
from sage_mops.numeric.balls import nearest_float
from sage_mops.numeric.laws.core import Distribution
from sage_mops.numeric.laws.operations import RoundedAtEdge, integrate

# Closer to an end than this fraction of its size, a point has lost bits that may matter.
NEAR = fmpq(1, 2**8)

Integrand = Callable[[float | Scalar], Scalar]


def _as_callable(function: object) -> Integrand:
    """Take a callable or an expression in one variable; ``None`` is the identity."""
    if function is None:
        return lambda x: x
    expression: Scalar = function if is_expression(function) else native(function)
    if is_expression(expression):
        if len(variables := expression.variables()) > 1:
            raise ValueError(f"func must have one variable, not {variables}")
        return lambda x: expression.subs(dict.fromkeys(variables, x))
    if not callable(function):
        raise TypeError(f"func must be callable, not {function!r}")
    return function


class _Integrand:
    """A function on the interval from ``low`` to ``high``, with an estimate of what rounding a point does to it."""

    def __init__(self, function: Integrand, low: fmpq | float, high: fmpq | float, precise: bool) -> None:
        self._function, self._precise = function, precise
        self._ends = [(end, inward) for end, inward in ((low, inf), (high, -inf)) if isinstance(end, fmpq)]
        self.value_and_doubt = cache(self._value_and_doubt)

    def _value_and_doubt(self, x: fmpq) -> tuple[float, float]:
        end, inward = min(self._ends, key=lambda pair: abs(x - pair[0]), default=(None, 0))
        point = nearest_float(x)
        if end is None or not isfinite(point) or _keeps_distance(x, point, end):
            return float(self._function(point)), 0.0
        if _distance(point, end, inward) <= 0:
            point = nextafter(point, inward)
        value = float(self._function(point))
        if self._precise and (precise := self._precisely(x, end)) not in (None, value):
            return precise, 0.0
        neighbour = nextafter(point, inward)
        other = float(self._function(neighbour))
        if not (value and other and abs(value) > abs(other)):
            return value, abs(value - other)
        # Suppose that the function goes on growing as a power of the distance to the end.
        here, there = _distance(point, end, inward), _distance(neighbour, end, inward)
        if there < here * (1 + NEAR):
            return value, abs(value - other)
        order = log2(abs(value / other)) / _log2(there / here)
        rise = order * _log2(here / abs(x - end))
        return value, min(abs(value) * abs(2 ** min(rise, 1000) - 1), 1e300)

    def _precisely(self, x: fmpq, end: fmpq) -> float | None:
        lost_bits = int(_log2(abs(end / (x - end)))) if end else 0
        try:
            with numpy.errstate(all="ignore"):
                value = float(self._function(RealField(64 + max(lost_bits, 0))(as_rational(x))))
        except (ArithmeticError, AttributeError, TypeError, ValueError):
            return None
        return value if isfinite(value) else None


def _keeps_distance(x: fmpq, point: float, end: fmpq) -> bool:
    """Tell whether ``point``, the double nearest ``x``, holds nearly all the digits of the distance to ``end``."""
    is_subnormal = abs(point) < float_info.min
    return abs(x - end) > NEAR * abs(end) and not is_subnormal


def _distance(point: float, end: fmpq, inward: float) -> fmpq:
    return (fmpq(*point.as_integer_ratio()) - end) * (1 if inward > 0 else -1)


def _log2(value: fmpq) -> float:
    return log2(int(value.p)) - log2(int(value.q))


def mean_of(
    function: object, law: Distribution, point: Callable[[fmpq], fmpq], low: fmpq | float, high: fmpq | float
) -> float:
    """Return the mean of ``function(point(t))``, where t follows ``law`` and its points lie between the two ends."""

    def attempt(precise: bool) -> float:
        at = _Integrand(_as_callable(function), low, high, precise).value_and_doubt
        return integrate(law, lambda t: at(point(t))[0], lambda t: at(point(t))[1])

    try:
        return attempt(precise=False)
    except RoundedAtEdge:
        return attempt(precise=True)
