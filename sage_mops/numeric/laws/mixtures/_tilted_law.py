"""
A non-null law as a mixture of the tilts of its null law.

No tilt has a larger distribution function than the null, nor an upper tail over 1. If the weight falls as the
eigenvalues are scaled up, the flow times a tilt's density is at most m a + |kappa| times its distribution function. So
the omitted weight encloses the truncation of all three functions, and it is lowered until that is small beside the
result.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from math import ceil, inf, isfinite

from flint import arb, ctx, fmpq, fmpq_poly
from numpy.random import default_rng

from sage_mops.numeric.balls import MOST_EXTRA_BITS, Attempt, OutOfReach, log2_size, until_accurate, working_precision
from sage_mops.numeric.laws.core import GOAL_BITS, PILOT_SIZE, Distribution, Kind, Offers, Query, Sampler
from sage_mops.numeric.laws.mixtures._tilt_recurrence import NullLaw, check_mixture, mixture_cost, tilts_at
from sage_mops.numeric.laws.mixtures._tilt_weights import TiltWeights
from sage_mops.numeric.methods import FEWEST_BITS, Algorithm

# A short first sum tells the size of the result, and so where to truncate.
PILOT_BITS = 8

TILTS = Algorithm("mixture", "a mixture over partitions of tilts of the null law")


def _rounded_up(bits: float, step: int) -> int:
    return step * ceil(bits / step)


@dataclass(frozen=True)
class LawFromNull(Distribution):
    """A null law or a mixture of its tilts. Tilting changes neither the support nor the singularities."""

    null: NullLaw

    @property
    def support(self) -> tuple[int | None, int | None]:
        return self.null.support

    @property
    def breakpoints(self) -> tuple[fmpq, ...]:
        return self.null.breakpoints

    @property
    def tail_order(self) -> fmpq | None:
        return self.null.tail_order

    def edge_order(self, end: int) -> fmpq:
        return self.null.edge_order(end)


@dataclass(frozen=True)
class TiltedLaw(LawFromNull):
    """``draw`` gives rows whose last entries follow this law."""

    weights: TiltWeights
    draw: Sampler = field(compare=False)

    def typical_values(self) -> Iterable[float]:
        # Refuse first what no search could finish, since a strong effect is slow to sample too.
        check_mixture(self.null, self.weights, self.weights.caps(FEWEST_BITS), GOAL_BITS)
        return self.draw(PILOT_SIZE, default_rng(0))[:, -1]

    def _density_bound(self, x: fmpq, mass: arb, boxes: arb) -> arb:
        recurrence = self.null.recurrence()
        return (mass * (recurrence.size * recurrence.order) + boxes) / fmpq_poly(list(recurrence.flow))(x)

    def bound(self, x: fmpq, kind: Kind) -> arb:
        radii = []
        for front, z in self.null.upper_tails(x):
            mass, boxes = self.weights.generating_bound(z)
            radii.append(front * (z * self._density_bound(x, mass, boxes) if kind == "pdf" else mass))
        finite = [radius.abs_upper() for radius in radii if radius.is_finite()]
        return arb(int(kind == "cdf"), min(finite)) if finite else arb.nan()

    def _partial_sum(self, x: fmpq, kind: Kind, depth: int, spare_bits: int, precision: int) -> tuple[arb, arb]:
        """Return the sum that omits about 2^-depth of the weights, and a bound on the rest."""
        tilts = tilts_at(self.null, x, self.weights.caps(depth), spare_bits, self.weights).values
        mixture = self.weights.truncated(depth, precision)
        with working_precision(precision):
            if kind == "sf":
                terms = (weight * (1 - tilts[shape][0]) for shape, weight in mixture.terms.items())
                return sum(terms, arb(0)), mixture.omitted
            column = 1 if kind == "pdf" else 0
            total = sum((weight * tilts[shape][column] for shape, weight in mixture.terms.items()), arb(0))
            rest = self._density_bound(x, mixture.omitted, mixture.omitted_boxes) if kind == "pdf" else mixture.omitted
            return total, (rest * tilts[()][0]).abs_upper()

    def offers(self, query: Query) -> Offers:
        goal = query.bits(64) - 4
        try:
            cost = mixture_cost(self.null, self.weights, self.weights.caps(goal), 64 + goal // 2)
        except OutOfReach:
            cost = inf
        enclose = partial(self._enclose, query.x, query.kind, goal)
        yield query.offer(TILTS, cost, self.null.is_proved, query.bits(128), enclose, checks_its_forecast=True)

    def _enclose(self, x: fmpq, kind: Kind, goal: int) -> arb:
        """Aim at ``goal`` bits, but stop at an absolute error that falls as the precision rises."""
        # At rank one a short sum would cost nearly as much as the whole.
        depth = PILOT_BITS if self.weights.rank > 1 else goal + PILOT_BITS
        precision, floor = ctx.prec, -4 * ctx.prec / 3
        check_mixture(self.null, self.weights, self.weights.caps(goal), 64 + depth // 2)

        def attempt(spare_bits: int) -> Attempt[arb]:
            nonlocal depth, precision
            total, rest = self._partial_sum(x, kind, depth, spare_bits, precision)
            if not (total.is_finite() and rest.is_finite()):
                return Attempt(arb.nan(), 3 * spare_bits)
            size, rounding, truncation = log2_size(total), log2_size(total.rad()), log2_size(rest)
            allowed, missing = max(size - goal, floor), 0.0
            is_noise = rounding > max(size - 2, floor)
            if not is_noise and truncation > allowed:
                # A short sum may be far under the result, so its size is trusted only so far.
                deeper = _rounded_up(min(truncation - allowed + 2, max(depth, goal + 32)), 4)
                depth, missing = depth + deeper, deeper / 4
            if rounding > allowed:
                # Noise does not tell how small the result is, nor always how many bits are missing.
                missing += max(spare_bits, min(rounding + goal, 4 * spare_bits)) if is_noise else rounding - allowed
                precision = max(precision, self._cancelled_bits(size) + ctx.prec)
            return Attempt(total + arb(0, rest), missing)

        return until_accurate(attempt, 64 + depth // 2, 4 * MOST_EXTRA_BITS, "the mixture cancels too far")

    def _cancelled_bits(self, size: float) -> int:
        """Return how much weights of both signs may cancel in a sum of about 2^size. Others need no more bits."""
        if all(s.rough.real > 0 for s in self.weights.values) or not isfinite(size):
            return 0
        return _rounded_up(log2_size(self.weights.generating_bound(arb(1))[0]) - min(size, 0), 64)
