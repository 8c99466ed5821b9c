"""
The tilts of a null law at one point, from its Taylor series there.

Let g[kappa](x) be the probability of a value under x, when the null density is multiplied by C_kappa over its mean.
For kappa of at most l rows, with h = beta/2, c_i = kappa_i - h (i - 1) and products over the other j <= l,

    sum_i U_i (c_i + h m)(c_i + a)(g[kappa + e_i] - g[kappa]) + sum_i D_i d(c_i)(g[kappa - e_i] - g[kappa])
        + v g[kappa]' = 0,
    U_i = prod (c_i - c_j + h)/(c_i - c_j),        D_i = (c_i + h (l - 1)) prod (c_i - c_j - h)/(c_i - c_j).

It combines two integrations by parts so that the term in row l + 1 cancels; doc/law_methods.rst has the proof.
Solving for g[kappa + e_l] loses one order of the series and a few bits with each box.
"""

from dataclasses import dataclass
from itertools import combinations, groupby
from math import ceil, lcm, prod
from typing import NamedTuple

from flint import arb, arb_poly, fmpq, fmpq_poly

from sage_mops._support import Cache, Shape, cached, progress
from sage_mops.numeric.balls import working_precision
from sage_mops.numeric.laws.mixtures._tilt_weights import REACH, SHAPE_COST, Caps, TiltWeights, capped_shapes, census
from sage_mops.numeric.methods import check_cost, product_cost

# For each row of the partitions. A calculation that loses more is repeated.
LOST_BITS_FOR_A_BOX = 1.5
_TABLES = Cache(2**32)  # weighed in bits


class Step(NamedTuple):
    """
    The identity at ``inner``, times an integer. The last of ``raised`` is the partition that it gives.

    With the recurrence's polynomials, the coefficient of g' is ``flow`` times the flow, less ``drag``.
    """

    inner: Shape
    raised: list[tuple[Shape, int]]
    lowered: list[tuple[Shape, int]]
    flow: int
    drag: int


@dataclass(frozen=True)
class Recurrence:
    """
    The constants of the identity: m = ``size``, h = ``half``, a = ``order``, and polynomials in x by coefficients.

    d(c) is ``factor`` times c - 1 + ``total_order``, or ``factor`` alone if that is ``None``. v is l h times ``flow``,
    less |kappa| times ``drag``.
    """

    size: int
    half: fmpq
    order: fmpq
    total_order: fmpq | None
    factor: tuple[int, ...]
    flow: tuple[int, ...]
    drag: int = 0

    def steps(self, caps: Caps) -> list[Step]:
        return _steps(self, caps)


def _trimmed(parts: list[int]) -> Shape:
    return tuple(parts if parts[-1] else parts[: parts.index(0)])


@cached(2**18, weight=len)
def _steps(recurrence: Recurrence, caps: Caps) -> list[Step]:
    total = recurrence.total_order
    unit = lcm(int(recurrence.half.q), int(recurrence.order.q), 1 if total is None else int(total.q))
    h, a = int(recurrence.half * unit), int(recurrence.order * unit)
    shift = None if total is None else int((total - 1) * unit)
    steps = []
    for shape in progress(capped_shapes(caps)[1:], "coefficients"):
        parts, rows = [*shape[:-1], shape[-1] - 1], len(shape)
        c = [unit * part - h * i for i, part in enumerate(parts)]
        vandermonde = prod(s - t for s, t in combinations(c, 2))
        raised, lowered = [], []
        for i, own in enumerate(c):
            up = down = below = 1
            for other in c:
                if gap := own - other:
                    up, down, below = up * (gap + h), down * (gap - h), below * gap
            rest = vandermonde // below
            if up:
                neighbour = _trimmed([*parts[:i], parts[i] + 1, *parts[i + 1 :]])
                raised.append((neighbour, rest * up * (own + h * recurrence.size) * (own + a)))
            if down and parts[i]:
                neighbour = _trimmed([*parts[:i], parts[i] - 1, *parts[i + 1 :]])
                d = unit if shift is None else own + shift
                lowered.append((neighbour, rest * down * (own + h * (rows - 1)) * d))
        flow, drag = vandermonde * unit * rows * h, vandermonde * unit**2 * recurrence.drag * sum(parts)
        steps.append(Step(_trimmed(parts), raised, lowered, flow, drag))
    return steps


class NullLaw:
    """
    The null law of a statistic that rises with every eigenvalue. Subclasses are hashable.

    The eigenvalues are positively associated, so no tilt has a larger distribution function than the null.
    """

    @property
    def support(self) -> tuple[int | None, int | None]:
        raise NotImplementedError

    @property
    def products_for_a_term(self) -> int:
        """About what each term of :meth:`series` costs, for forecasts."""
        return 0

    def recurrence(self) -> Recurrence:
        raise NotImplementedError

    def series(self, x: fmpq, length: int) -> arb_poly:
        """Enclose the first Taylor coefficients of the distribution function at x. They may be indeterminate."""
        raise NotImplementedError

    def tilts(self, x: fmpq, caps: Caps) -> dict[Shape, tuple[arb, arb]]:
        """Return the distribution function and the density of each tilt within the caps."""
        return _solved(self, x, caps)

    def edge_order(self, end: int) -> fmpq:
        raise NotImplementedError

    @property
    def breakpoints(self) -> tuple[fmpq, ...]:
        return ()

    @property
    def is_proved(self) -> bool:
        """Whether the balls of its series are proved."""
        return False

    @property
    def tail_order(self) -> fmpq | None:
        return None

    def upper_tails(self, x: fmpq) -> list[tuple[arb, arb]]:
        """
        Return any known pairs (front, z) for which every tilt has an upper tail under front z^|kappa|.

        The flow times its density must be under that bound times z (m a + |kappa|).
        """
        return []


class Tilts(NamedTuple):
    """The distribution function and the density of each tilt within ``caps``, and who first asked for them."""

    values: dict[Shape, tuple[arb, arb]]
    caps: Caps
    spare_bits: int
    made_for: TiltWeights


def tilts_at(null: NullLaw, x: fmpq, caps: Caps, spare_bits: int, weights: TiltWeights) -> Tilts:
    """Return the tilts, worked with ``spare_bits`` more than they are expected to lose. All alternatives share them."""
    key = null, x, len(caps)
    known: Tilts | None = _TABLES.get(key)
    if known and known.spare_bits >= spare_bits and all(map(int.__ge__, known.caps, caps)):
        return known
    if known and known.made_for != weights:
        # This is a power curve, so leave room for the effects to come, if that is quick.
        wider = tuple(ceil(max(pair) * 3 ** (1 / (len(caps) + 1))) for pair in zip(caps, known.caps))
        if _cost(null, caps, _precision(caps, spare_bits)) < 3e9:
            caps, spare_bits = wider, max(spare_bits, known.spare_bits) + 32
    bits = _precision(caps, spare_bits)
    check_mixture(null, weights, caps, spare_bits)
    with working_precision(bits):
        tilts = Tilts(null.tilts(x, caps), caps, spare_bits, weights)
    _TABLES.put(key, tilts, 2 * len(tilts.values) * (bits + 1024))
    return tilts


def mixture_cost(null: NullLaw, weights: TiltWeights, caps: Caps, spare_bits: int) -> float:
    return _cost(null, caps, _precision(caps, spare_bits)) + weights.cost(caps)


def check_mixture(null: NullLaw, weights: TiltWeights, caps: Caps, spare_bits: int) -> None:
    job = f"a mixture of {census(caps)[0]:.2g} partitions, to degree {caps[0]}"
    check_cost(mixture_cost(null, weights, caps, spare_bits), job, REACH)


def _precision(caps: Caps, spare_bits: int) -> int:
    return 64 * ceil((LOST_BITS_FOR_A_BOX * len(caps) * caps[0] + spare_bits) / 64)


def _cost(null: NullLaw, caps: Caps, bits: int) -> float:
    count, degree = census(caps)
    products = count * (caps[0] + 2 - degree) * (4 + 2 * len(caps)) + null.products_for_a_term * caps[0]
    return count * SHAPE_COST + products * product_cost(min(bits, 1e30) / 2)


def _solved(null: NullLaw, x: fmpq, caps: Caps) -> dict[Shape, tuple[arb, arb]]:
    recurrence, length = null.recurrence(), caps[0] + 2
    moved = [fmpq_poly(list(p))(fmpq_poly([x, 1])) for p in (recurrence.factor, recurrence.flow)]
    # Clear the denominators, since products by short integers are the quickest.
    unit = lcm(*(int(p.denom()) for p in moved))
    factor, flow = (arb_poly((p * unit).numer()) for p in moved)
    series: dict[Shape, arb_poly] = {(): null.series(x, length)}
    values: dict[Shape, tuple[arb, arb]] = {(): (series[()][0], series[()][1])}
    layers = groupby(progress(recurrence.steps(caps), "tilts"), lambda step: sum(step.inner))
    for degree, steps in layers:
        series = {shape: g for shape, g in series.items() if sum(shape) >= degree - 1}
        for inner, raised, lowered, flow_weight, drag in steps:
            g, (shape, leading) = series[inner], raised[-1]
            own = factor * sum(weight for _, weight in lowered) + unit * sum(weight for _, weight in raised)
            total = g * own - g.derivative() * (flow * flow_weight - unit * drag)
            for other, weight in raised[:-1]:
                total -= series[other] * (unit * weight)
            if lowered:
                below = series[lowered[0][0]] * lowered[0][1]
                for other, weight in lowered[1:]:
                    below += series[other] * weight
                total -= below * factor
            series[shape] = g = total.truncate(length - degree - 1) * (1 / arb(unit * leading))
            values[shape] = g[0], g[1]
    return values
