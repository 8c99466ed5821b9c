"""
Look for a jump or a kink where a small cubature has no node, such as next to an end of the support.

One eigenvalue moves over the whole support while the others stay. The trapezoidal rule on the even points of a fine
grid agrees with that on the odd points to rounding, unless the function is rough along that line.
"""

from collections.abc import Callable

import numpy
from numpy.typing import NDArray
from scipy.special import expit, log_expit

from sage_mops.numeric.laws.weights import Weight
from sage_mops.numeric.orthogonal._ladder import Doubles

_POINTS = 2**13
# The density fades out smoothly at this logarithm of its share of the peak, so that the ends of the grid add nothing.
_FADING = -42


def _coordinate(weight: Weight, x: Doubles) -> Doubles:
    """Map the support onto the whole line."""
    lower, upper = weight.support
    return x if lower is None else numpy.log(x) - (0 if upper is None else numpy.log1p(-x))


def _points_and_log_weights(weight: Weight, u: Doubles) -> tuple[Doubles, Doubles]:
    """Invert that map. The weights are those for du."""
    lower, upper = weight.support
    if lower is None:
        return u, -u * u / 2
    powers = [float(exponent + 1) for exponent in weight.exponents]
    if upper is None:
        x = numpy.exp(u.clip(-700, 300))
        return x, powers[0] * u - x
    return expit(u).clip(1e-300, 1 - 2.0**-53), powers[0] * log_expit(u) + powers[1] * log_expit(-u)


def roughness(weight: Weight, beta: float, function: Callable[[Doubles], NDArray], rows: Doubles) -> float:
    """Return the largest relative disagreement on the lines through some typical ``rows`` of eigenvalues."""
    known = _coordinate(weight, rows)
    v, width = numpy.linspace(-8, 8, _POINTS), float(known.std()) or 1
    x, log_weights = _points_and_log_weights(weight, known.mean() + width * numpy.sinh(v))
    worst, spacing = 0.0, float(rows.std()) / rows.shape[1] or 1
    for i, row in enumerate(rows):
        others = numpy.delete(row, -(i % 2))
        # The repulsion is rounded off, since its own kinks are not the function's.
        logarithms = log_weights + beta * numpy.log(numpy.hypot(x[:, None] - others, spacing)).sum(axis=1)
        logarithms -= logarithms.max()
        kept = numpy.flatnonzero(logarithms > _FADING - 6)
        masses = numpy.exp(logarithms[kept] - numpy.exp(_FADING - logarithms[kept])) * numpy.cosh(v[kept])
        masses /= numpy.bincount(kept % 2, masses, 2)[kept % 2]
        values = function(numpy.sort(numpy.column_stack([x[kept], numpy.tile(others, (len(kept), 1))]), axis=1))
        if size := float(masses @ abs(values)):
            # With large exponents the masses come from large logarithms, and have their rounding.
            noise = 2.0**-50 * abs(log_weights[kept]).max()
            worst = max(worst, abs((masses * values) @ (-1.0) ** kept) / size - noise)
    return worst
