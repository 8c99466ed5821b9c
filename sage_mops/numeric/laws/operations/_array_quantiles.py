"""Many quantiles at once, by Newton's method on the pieces of the fit of a tail."""

from dataclasses import dataclass

import numpy
from flint import arb, fmpq

from sage_mops.numeric.balls import working_precision
from sage_mops.numeric.laws.core import Distribution, Doubles, Kind, as_exact, center_and_spread, from_line, to_line
from sage_mops.numeric.laws.operations._fit import Fit, tolerance_and_bits
from sage_mops.numeric.laws.operations._pieces import FIT_PRECISION, Piece
from sage_mops.numeric.laws.operations._quantiles import quantile
from sage_mops.numeric.methods import Options

# One quantile costs about this many values.
_VALUES_FOR_A_QUANTILE = 10
_FEWEST_LEVELS = 8
_STEEPEST = 4
_NEWTON_STEPS = 3


@dataclass(frozen=True)
class _Grid:
    """Evenly spaced points on a law's line. They stand for the values that searches would ask for."""

    law: Distribution
    first: float
    last: float
    size: int

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, index: int) -> fmpq:
        return from_line(self.law, self.first + (self.last - self.first) * index / (self.size - 1))[0]


def fitted_quantiles(
    law: Distribution, kind: Kind, tails: Doubles, shift: fmpq, scale: fmpq, options: Options
) -> Doubles:
    """
    Return ``shift + scale * y`` where the tail ``kind`` of y has each mass in (0, 1/2], or NaN if that is in doubt.

    The scale is positive.
    """
    order = numpy.argsort(tails)
    masses, found = tails[order], numpy.full(len(tails), numpy.nan)
    if len(tails) < _FEWEST_LEVELS:
        return found
    tolerance, bits = tolerance_and_bits(options)
    fit, targets, spread = Fit(law, kind, bits), numpy.log(masses), center_and_spread(law)[1]

    def invert(pieces: tuple[Piece, ...]) -> None:
        with numpy.errstate(all="ignore"):
            for piece in pieces:
                u = numpy.full(len(targets), numpy.nan)
                _solve(piece, piece.middle, piece.radius, targets, u, spread, tolerance)
                is_solved = numpy.isfinite(x := piece.segment.points(u, shift, scale))
                found[order[is_solved]] = x[is_solved]

    invert(known := fit.known())
    missing = masses[numpy.isnan(found[order])]
    if len(missing) >= _FEWEST_LEVELS and (grid := _grid_over(law, kind, missing, options)):
        invert(tuple(piece for piece in fit.cover(grid) if not any(piece is old for old in known)))
    return found


def _grid_over(law: Distribution, kind: Kind, masses: Doubles, options: Options) -> _Grid | None:
    """Return a grid that reaches just past the quantiles of the first and last mass."""
    ends = []
    for mass in map(as_exact, (masses[0], masses[-1])):
        y = quantile(law, mass if kind == "cdf" else 1 - mass, options)
        if isinstance(y, float) or y in law.support:
            return None
        ends.append(to_line(law, y))
    margin = center_and_spread(law)[1] / 1024
    return _Grid(law, min(ends) - margin, max(ends) + margin, _VALUES_FOR_A_QUANTILE * len(masses))


def _solve(
    piece: Piece, middle: arb, radius: arb, targets: Doubles, roots: Doubles, spread: float, tolerance: float
) -> None:
    """Fill in the coordinates within ``radius`` of ``middle`` at which the piece takes the increasing targets."""
    cell = piece.cell(middle, radius)
    head = float(cell.center)
    start, stop = numpy.searchsorted(targets, [head - 1.001 * cell.reach, head + 1.001 * cell.reach])
    if start == stop:
        return
    targets, roots = targets[start:stop], roots[start:stop]
    if cell.slope > _STEEPEST:
        with working_precision(FIT_PRECISION):
            half = radius / 2
            middles = [middle - half, middle + half]
        for each in middles:
            _solve(piece, each, half, targets, roots, spread, tolerance)
        return
    grid = numpy.linspace(-1, 1, 257)
    heights = cell.changes(grid)
    rising = slice(None, None, 1 if heights[-1] > heights[0] else -1)
    t = numpy.interp(targets - head, heights[rising], grid[rising], numpy.nan, numpy.nan)
    inside = numpy.flatnonzero(numpy.isfinite(t))
    t, wanted = t[inside], targets[inside] - head
    for _ in range(_NEWTON_STEPS):
        changes = cell.changes(t)
        rates, misses = cell.rates(t, changes), changes - wanted
        t -= misses / rates
    u = float(middle) + float(radius) * t
    doubt = (piece.cell_error(cell) + abs(misses)) * float(radius) / abs(rates)
    # In a logarithmic coordinate an absolute error is a relative one of the point.
    allowed = tolerance * (numpy.maximum(abs(u), spread) if piece.segment.is_whole_line else 1)
    is_sure = (doubt <= allowed) & (abs(t) <= 1)
    roots[inside[is_sure]] = u[is_sure]
