"""
The weights with which an alternative mixes the tilts of a null law.

The tilt by a partition kappa multiplies the null density by C_kappa(X)/E[C_kappa(X)]. With k = |kappa|, a mean has
the weights exp(-tr s) C_kappa(s)/k!, and a covariance or a correlation det(1 - s)^a (a)_kappa C_kappa(s)/k!.

A truncation caps, for each j, the number of boxes from row j down. Multiplying s_j, ..., s_r by z > 1 multiplies
C_kappa by at least z to that number, so the generating function bounds what a cap omits (Chernoff). A weak
eigenvalue of the alternative therefore costs few partitions.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import ceil, comb, exp, inf, lgamma, log, log1p, prod
from typing import NamedTuple

import numpy
from flint import arb, fmpq
from scipy.optimize import minimize_scalar

from sage_mops._support import Shape, cached, check_size, progress
from sage_mops.numeric.balls import Attempt, Gaussian, Number, shortfall, until_accurate, working_precision
from sage_mops.numeric.methods import check_cost

# For each row, the most boxes in it and below it.
Caps = tuple[int, ...]

SHAPE_COST = 6e4
BYTES_FOR_A_SHAPE = 2000
# Partitions are counted in a table of at most this size, and in coarser units beyond it.
MOST_COUNTED_BOXES = 128
REACH = "The work grows as the size of the effect to the power of its rank."


class Mixture(NamedTuple):
    """Weights by partition. The rest have moduli with a sum under ``omitted``, or ``omitted_boxes`` times |kappa|."""

    terms: dict[Shape, arb]
    omitted: arb
    omitted_boxes: arb
    caps: Caps


@dataclass(frozen=True)
class TiltWeights:
    """``values`` are one or more nonzero s, by falling modulus. ``half`` is beta/2, and ``order`` is a or ``None``."""

    values: tuple[Number, ...]
    half: fmpq
    order: fmpq | None

    @classmethod
    def of_mean(cls, noncentrality: Sequence[Number], beta: fmpq) -> "TiltWeights":
        return cls._sorted([omega * (beta / 2) for omega in noncentrality], beta / 2, None)

    @classmethod
    def of_correlations(cls, correlations: Sequence[Number], total_dof: fmpq, beta: fmpq) -> "TiltWeights":
        return cls._sorted([rho**2 for rho in correlations], beta / 2, beta / 2 * total_dof)

    @classmethod
    def _sorted(cls, values: list[Number], half: fmpq, order: fmpq | None) -> "TiltWeights":
        return cls(tuple(sorted((s for s in values if s != 0), key=lambda s: -abs(s.rough))), half, order)

    @property
    def rank(self) -> int:
        """The most rows of a partition with a weight."""
        if self.order is not None and (dof := self.order / self.half).q == 1:
            return min(len(self.values), int(dof))
        return len(self.values)

    def truncated(self, bits: int, precision: int = 128) -> Mixture:
        """Return all but about 2^-bits of the weights, each with ``precision`` bits."""
        return _mixture(self, bits, precision)

    def caps(self, bits: int) -> Caps:
        """Return the caps of that truncation, without the work of its weights."""
        return tuple(cap for cap, _ in _cuts(self, bits))

    def cost(self, caps: Caps) -> float:
        """Forecast the work for the weights. Pieri's rule visits the shorter partitions whatever their caps."""
        rows = len(self.values) - 1
        shorter = exp(min(rows * log(caps[0] + rows * (rows + 1) / 2) - 2 * lgamma(rows + 1), 200))
        return (census(caps)[0] / 3 + shorter * comb(rows + 1, (rows + 1) // 2) / 4) * SHAPE_COST

    def generating_bound(self, z: arb, row: int = 0) -> tuple[arb, arb]:
        """Bound the sums of |weight| z^b and of |weight| z^b |kappa|, where b counts the boxes from ``row`` down."""
        moduli = [abs(s.ball().real) * (z if i >= row else 1) for i, s in enumerate(self.values)]
        if self.order is None:
            trace = sum(moduli, arb(0))
            total = self.empty_weight() * trace.exp()
            return total, total * trace
        if not all(s < 1 for s in moduli):
            return arb.pos_inf(), arb.pos_inf()
        total = self.empty_weight() * prod((1 - s for s in moduli), start=arb(1)) ** -self.order
        return total, total * self.order * sum(s / (1 - s) for s in moduli)

    def empty_weight(self) -> arb:
        if self.order is None:
            return (-sum((s.ball().real for s in self.values), arb(0))).exp()
        return prod(((Gaussian(1) - s).ball().real for s in self.values), start=arb(1)) ** self.order


@cached(256)
def _cuts(weights: TiltWeights, bits: int) -> list[tuple[int, float]]:
    """Return for each row its cap, and the logarithm of the z that bounds what the cap omits."""
    signed = [min(s.rough.real, 1e100) for s in weights.values]
    moduli, order = [max(abs(s), 1e-100) for s in signed], weights.order
    if order is not None and moduli[0] > 1 - 1e-9:
        check_cost(inf, "the mixture for so strong an alternative", REACH)

    def log_factor(s: float) -> float:
        return s if order is None else -float(order) * log1p(-s)

    needed = (bits + log(weights.rank, 2)) * log(2) + sum(log_factor(abs(s)) - log_factor(s) for s in signed)
    cuts = []
    for row in range(weights.rank):

        def boxes(log_z: float, rest: list[float] = moduli[row:]) -> float:
            return (needed + sum(log_factor(s * exp(log_z)) - log_factor(s) for s in rest)) / log_z

        widest = log(3 + needed / moduli[row]) if order is None else -log(moduli[row]) * (1 - 1e-4)
        best = minimize_scalar(boxes, bounds=(widest * 1e-6, widest), options={"xatol": widest * 1e-3})
        cuts.append((ceil(best.fun), float(best.x)))
    return cuts


@cached(256)
def census(caps: Caps) -> tuple[float, float]:
    """Return about the number of partitions within the caps, and their mean degree, without listing them."""
    top, below = min(float(caps[0]), 1e30), caps[1] if len(caps) > 1 else 0
    if below > MOST_COUNTED_BOXES:
        unit = min(below / MOST_COUNTED_BOXES, 1e30)
        count, degree = census(tuple(int(cap * MOST_COUNTED_BOXES // below) for cap in caps))
        return count * unit ** min(len(caps), 8), degree * unit
    # The number of ways to fill the rows from some row down, by the part in that row and the boxes in all.
    ways, (parts, boxes) = numpy.zeros((below + 1, below + 1)), numpy.ogrid[: below + 1, : below + 1]
    ways[0, 0] = 1
    for cap in reversed(caps[1:]):
        ways = ways.cumsum(axis=0)[parts, boxes - parts] * ((parts <= boxes) & (boxes <= cap))
    ways *= (top - boxes - parts + 1).clip(0)
    return float(ways.sum()), float((ways * (top + boxes + parts) / 2).sum() / ways.sum())


@cached(2**18, weight=len)
def capped_shapes(caps: Caps) -> list[Shape]:
    """Return the partitions within the caps, by degree and then in decreasing lexicographic order."""
    check_size(census(caps)[0] * BYTES_FOR_A_SHAPE, "the mixture for this alternative")
    shapes: list[Shape] = [()]
    for row in reversed(range(len(caps))):
        # A part must leave room for one as long in each row above it.
        ranges = [
            range(tail[0] if tail else 0, min((caps[i] - sum(tail)) // (row - i + 1) for i in range(row + 1)) + 1)
            for tail in shapes
        ]
        shapes = [(part, *tail) if part else () for tail, parts in zip(shapes, ranges) for part in parts]
    return sorted(sorted(shapes, reverse=True), key=sum)


class _JackValues:
    """
    P_kappa at one point, from its elementary symmetric functions.

    If kappa has l rows, Pieri's rule for e_l times kappa less its first column holds P_kappa once, and otherwise only
    partitions that it dominates. With as many rows as variables there is no other.
    """

    def __init__(self, values: Sequence[arb], half: fmpq) -> None:
        self._count, self._half, self._unit = len(values), int(half.p), int(half.q)
        self._elementary = [arb(1)]
        for value in values:
            self._elementary = [e + value * f for e, f in zip([*self._elementary, arb(0)], [arb(0), *self._elementary])]
        self._known: dict[Shape, arb] = {(0,) * self._count: arb(1)}

    def __getitem__(self, shape: Shape) -> arb:
        wanted = shape + (0,) * (self._count - len(shape))
        known, pending = self._known, [wanted]
        while pending:
            top = pending.pop()
            if top in known:
                continue
            rows = self._count - top.count(0)
            inner = tuple(part - 1 for part in top[:rows]) + top[rows:]
            others = self._other_strips(inner, rows)
            if missing := [other for other in (inner, *(other for other, _, _ in others)) if other not in known]:
                pending += [top, *missing]
                continue
            value = self._elementary[rows] * known[inner]
            for other, numerator, denominator in others:
                value -= known[other] * numerator / denominator
            known[top] = value
        return known[wanted]

    def _other_strips(self, inner: Shape, size: int) -> list[tuple[Shape, int, int]]:
        """Return each vertical strip on ``inner`` but the highest, with the two terms of its coefficient."""
        h, unit, found = self._half, self._unit, []
        for strip in list(combinations(range(self._count), size))[1:]:
            gaps = [unit * (inner[i] - inner[j]) + h * (j - i) for j in strip for i in range(j) if i not in strip]
            if h not in gaps:
                outer = tuple(part + (i in strip) for i, part in enumerate(inner))
                found.append((outer, prod((d - h) * (d - unit + h) for d in gaps), prod(d * (d - unit) for d in gaps)))
        return found


def _terms(weights: TiltWeights, shapes: list[Shape]) -> dict[Shape, arb]:
    h, unit = int(weights.half.p), int(weights.half.q)
    jacks = _JackValues([s.ball().real for s in weights.values], weights.half)
    factors: dict[Shape, arb] = {(): weights.empty_weight()}
    terms = dict(factors)
    for shape in progress(shapes[1:], "weights"):
        # C_kappa/k! is P_kappa over the product of the (arm + 1 + h leg). Add the last box of the last row.
        *above, last = shape
        hooks = [unit * (part - last + 1) + h * (len(above) - i) for i, part in enumerate(above)]
        factor = factors[(*above, last - 1) if last > 1 else shape[:-1]]
        factor = factor * prod(hook - h for hook in hooks) / (last * prod(hooks))
        if weights.order is not None:
            factor *= weights.order + (last - 1) - weights.half * len(above)
        factors[shape], terms[shape] = factor, factor * jacks[shape]
    return terms


@cached(2**18, weight=lambda mixture: len(mixture.terms) + 256)
def _mixture(weights: TiltWeights, bits: int, precision: int) -> Mixture:
    caps = weights.caps(bits)
    check_cost(weights.cost(caps), f"the weights to degree {caps[0]}", REACH)
    shapes = capped_shapes(caps)
    omitted, omitted_boxes = arb(0), arb(0)
    with working_precision(128):
        for row, (cap, log_z) in enumerate(_cuts(weights, bits)):
            z = arb(log_z).exp()
            mass, boxes = weights.generating_bound(z, row)
            omitted, omitted_boxes = omitted + mass / z ** (cap + 1), omitted_boxes + boxes / z ** (cap + 1)
        omitted, omitted_boxes = omitted.abs_upper(), omitted_boxes.abs_upper()
    # Pieri's rule subtracts. With s of both signs a weight may vanish, so the errors are weighed in their sum.

    def attempt(bits: int) -> Attempt[Mixture]:
        with working_precision(bits):
            terms = _terms(weights, shapes)
            missing = shortfall(sum(map(abs, terms.values()), arb(0)), precision)
        return Attempt(Mixture(terms, omitted, omitted_boxes, caps), missing)

    return until_accurate(attempt, precision + 32 + caps[0] * (len(weights.values) - 1), inf)
