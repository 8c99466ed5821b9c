"""
The law of Pillai's trace V, over the number m of roots, under the null and under each tilt.

The density is singular at each integer, so the path goes round them. Let S_p(z) be the mean of a product of p roots
over z - V. With A_p = a - h (p - 1) and B_p = a + b - h (p - 1), Davis's system is

    T_p = (p - z) S_p + (m - p) S_(p+1),        T_p' = p (A_p S_(p-1) - B_p S_p).

The moments give S far above the point v, and Taylor steps bring it down, with the mean H of log(z - V). There the upper
tail is Im H/pi, and the density -Im S_0/pi. A small tail costs precision. The errors are estimated.

Next to either end the series at 0 is summed instead, since m - V has this law with a and b exchanged. With many roots
or in a far tail it is quicker to invert the mean of exp(s V), which the moments give, and that loses no bits to a tail.

The same system gives the repeated integrals of the density from those values. The tilts are linear in them, since

    sum_i U_i (c_i + h m)(c_i + a)/(c_i + a + b) g[kappa + e_i]'
        = (|kappa| + l h v) g[kappa]' + sum_i D_i (c_i - 1 + a + b)(g[kappa] - g[kappa - e_i]),

in the notation of the tilt recurrence; doc/law_methods.rst has the proof.
"""

import math
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, zip_longest

from flint import acb, acb_poly, arb, arb_poly, fmpq

from sage_mops._support import PrecisionError, Shape, cached, check_time, progress
from sage_mops.numeric.balls import Gaussian, current_precision, nearest_float, working_precision
from sage_mops.numeric.holonomic import (
    Format,
    Route,
    SystemWriter,
    Term,
    Trajectory,
    short_rational,
    with_estimated_errors,
)
from sage_mops.numeric.laws.core import GOAL_BITS, OPPOSITE, Kind, Offers, Query
from sage_mops.numeric.laws.manova._pillai_moments import LAPLACE, PillaiInversion, couplings, moment_rows
from sage_mops.numeric.laws.manova._traces import LOST_BITS, TraceNull
from sage_mops.numeric.laws.mixtures import Caps, Step
from sage_mops.numeric.methods import perturbation

ENTRIES_PER_ROOT = 12
# At an integer point, a function that varies as a lower power than this would need too small a perturbation.
LEAST_ORDER = fmpq(2, 25)
# The Taylor steps come about this near an integer point.
NEAREST_APPROACH = 2.0**-80
# The inversion is planned in doubles, which cancel at larger sizes.
LARGEST_PLANNED = 2**24


@dataclass(frozen=True)
class PillaiNull(TraceNull):
    @property
    def support(self) -> tuple[int | None, int | None]:
        return 0, 1

    @property
    def breakpoints(self) -> tuple[fmpq, ...]:
        return tuple(fmpq(p, self.m) for p in range(1, self.m))

    @property
    def products_for_a_term(self) -> int:
        return 10_000 * self.m

    @property
    def has_density_bound(self) -> bool:
        return self.b >= 1 + self.h * (self.m - 1)

    def _exponent(self, p: int) -> fmpq:
        """The power of v - p in the singular part of the distribution function: p roots are near 1, the rest near 0."""
        return (self.m - p) * (self.a - self.h * p) + p * (self.b - self.h * (self.m - p))

    def edge_order(self, end: int) -> fmpq:
        return self._exponent(end * self.m) - 1

    def least_log_wilks(self, x: fmpq) -> arb:
        return -self.m * (arb(-x).log1p() if 2 * x < 1 else arb(1 - x).log())

    def _above(self, v: fmpq, bits: int) -> tuple[fmpq, list[acb]]:
        """Return a height at which the moments converge, and there each T_p and then H."""
        moments, m = _moments(self, bits), self.m
        with working_precision(bits + 32):
            # The remainder is at most the last moment over |z|^k Im z.
            radius = float(moments[0][bits + 8].real.root(bits + 8))
            height = short_rational(max(math.sqrt(max(4.2 * radius**2 - float(v) ** 2, 0)), radius / 2))
            z = acb(v, height)
            means = [*(series(1 / z) / z for series in moments), acb(0)]
            logarithm = z.log() - moments[0].right_shift(1).integral()(1 / z)
            return height, [*((p - z) * means[p] + (m - p) * means[p + 1] for p in range(m + 1)), logarithm]

    def _terrain(self, v: fmpq, height: fmpq, exponents: list[float], t: fmpq) -> tuple[float, float]:
        distances = [math.hypot(nearest_float(v - p), nearest_float(height - t)) for p in range(self.m + 1)]
        return min(distances), max(exponent / distance for exponent, distance in zip(exponents, distances))

    def _on_the_axis(self, v: fmpq, numbers: Format) -> list[acb]:
        """Return H and each S_p. T_p is the state p, H the next, and the S_p follow; z is v + i (height - t)."""
        m, (height, first), down = self.m, self._above(v, numbers.precision), Gaussian(0, -1)
        writer = SystemWriter(2 * m + 3, is_regular=True)
        for p in range(m, -1, -1):
            over = 1 / Gaussian(p - v, -height)
            writer.algebraic(m + 2 + p, [Term(p, over), Term(m + 3 + p, over * (p - m))], over * down)
        for p, (lower, same) in enumerate(couplings(self)):
            writer.differential(p, [Term(m + 1 + p, down * lower), Term(m + 2 + p, down * -same)])
        writer.differential(m + 1, [Term(m + 2, down)])
        route = Route(fmpq(0), partial(self._terrain, v, height, [float(self._exponent(p)) + 2 for p in range(m + 1)]))
        route.check_work(height, ENTRIES_PER_ROOT * m, numbers)
        *carried, logarithm = Trajectory(*writer.finish(), route, first, numbers).at(height)
        with working_precision(numbers.precision + 32):
            means = [acb(0)]
            for p in range(m, -1, -1):
                means.append(((carried[p] - (m - p) * means[-1]) / (p - v)).mid())
        return [logarithm, *means[:0:-1]]

    def check_point(self, x: fmpq, kind: Kind) -> None:
        v = self.m * x
        if v.q == 1 and (order := self._exponent(int(v)) - (kind == "pdf")) < LEAST_ORDER:
            fault = "unbounded" if order <= 0 else "too steep"
            raise PrecisionError(f"the {kind} of Pillai's trace is {fault} at {v}; give a point beside it")

    def _regular_point(self, x: fmpq) -> fmpq:
        """Step off an integer, by little enough for each function that :meth:`check_point` lets by."""
        v = self.m * x
        if v.q != 1:
            return v
        exponent = self._exponent(int(v))
        order = exponent - 1 if exponent - 1 >= LEAST_ORDER else exponent
        return v + perturbation(math.ceil(GOAL_BITS / min(float(order), 1)))

    @property
    def _mirror(self) -> "PillaiNull":
        """The law of m - V."""
        return PillaiNull(self.m, self.h, self.b, self.a)

    def _near_zero(self, v: fmpq, numbers: Format) -> list[acb]:
        """Return the distribution function, then the densities. Under 1, no root meets its upper limit."""
        with working_precision(numbers.precision + 96):
            means, densities = self.series_at_zero(v, -1, 1 + self.h * (self.m - 1) - self.a - self.b)
            return [acb(value.mid()) for value in (means[0], *densities)]

    def _cdf_and_densities(self, v: fmpq) -> tuple[arb, list[arb]]:
        """The density p is weighted by a product of p roots."""
        bits = current_precision() + LOST_BITS
        if v <= self.series_reach:
            cdf, *near = with_estimated_errors(partial(self._near_zero, v), bits, False)
            return cdf.real, [density.real for density in near]
        if self.m - v <= self._mirror.series_reach:
            sf, mirrored = self._mirror._cdf_and_densities(self.m - v)
            # Expand the product of p factors 1 - t.
            rows = ([(-1) ** j * math.comb(p, j) * mirrored[j] for j in range(p + 1)] for p in range(self.m + 1))
            return 1 - sf, [sum(row, arb(0)) for row in rows]
        logarithm, *means = with_estimated_errors(partial(self._on_the_axis, v), bits, True)
        return 1 - logarithm.imag / arb.pi(), [-mean.imag / arb.pi() for mean in means]

    def cdf_and_pdf(self, x: fmpq) -> tuple[arb, arb]:
        cdf, densities = self._cdf_and_densities(self._regular_point(x))
        return cdf, self.m * densities[0]

    def _has_inversion(self, x: fmpq) -> bool:
        return self.m * x > self.series_reach and self.a + self.b < LARGEST_PLANNED

    def cost(self, x: fmpq, bits: int) -> float:
        """The Taylor steps pay for each bit of a tail, as the effort rises, and for passing close to an integer."""
        v = self.m * x
        if v <= self.series_reach:
            return self.series_cost(bits)
        depth = PillaiInversion(self, x, bits).tail_bits() if self._has_inversion(x) else 0
        closeness = -math.log2(max(abs(nearest_float(v - (v + fmpq(1, 2)).floor())), NEAREST_APPROACH))
        return 1e6 * self.m * (self.m + 1) / 2 * max(1 + depth / 100, bits / 256) ** 2 * (1 + closeness / 4)

    def offers(self, query: Query) -> Offers:
        x, kind = query.x, query.kind
        if 2 * x > 1:
            yield from self._mirror.offers(replace(query, x=1 - x, kind=OPPOSITE[kind]))
            return
        offers = list(super().offers(query))
        if self._has_inversion(x):
            bits = query.bits(96) - 16
            ways = (PillaiInversion(self, x, bits), kind), (PillaiInversion(self._mirror, 1 - x, bits), OPPOSITE[kind])
            inversion, its_kind = min(ways, key=lambda way: way[0].cost())
            offers.append(query.offer(LAPLACE, inversion.cost(), False, bits, partial(inversion.value, its_kind)))
        yield from sorted(offers, key=lambda offer: offer.cost)

    def _repeated_integrals(self, v: fmpq, length: int) -> arb_poly:
        """Return the density, the distribution function and its integrals from 0, as the coefficients."""
        cdf, means = self._cdf_and_densities(v)
        coefficients = [means[0]]
        for j in range(length - 1):
            check_time()
            before, means = [*means, arb(0)], []
            for p, (lower, same) in enumerate(couplings(self)):
                known = (v - p) * before[p] - (self.m - p) * before[p + 1] + (lower * means[-1] if p else 0)
                means.append(known / (j + same) if j or p else cdf)
            coefficients.append(means[0])
        return arb_poly(coefficients)

    def _raised_weights(self, step: Step) -> list[tuple[Shape, fmpq]]:
        def content(outer: Shape) -> fmpq:
            return next(
                old - self.h * i
                for i, (old, new) in enumerate(zip_longest(step.inner, outer, fillvalue=0))
                if old < new
            )

        return [(outer, weight / (content(outer) + self.a + self.b)) for outer, weight in step.raised]

    def tilts(self, x: fmpq, caps: Caps) -> dict[Shape, tuple[arb, arb]]:
        v, length = self._regular_point(x), caps[0] + 2
        integrals: dict[Shape, arb_poly] = {(): self._repeated_integrals(v, length)}
        for step in progress(self.recurrence().steps(caps), "tilts"):
            own, (*others, (shape, leading)) = integrals[step.inner], self._raised_weights(step)
            # The j-th integral of v f is v times that of f, less j times the next.
            total = own * (step.drag + step.flow * v) - own.right_shift(1).derivative().left_shift(1) * step.flow
            for other, weight in step.lowered:
                total += (own - integrals[other]).right_shift(1) * weight
            for other, share in others:
                total -= integrals[other] * share
            integrals[shape] = total.truncate(length - sum(shape)) * (1 / leading)
        return {shape: (series[1], self.m * series[0]) for shape, series in integrals.items()}


@cached(16)
def _moments(null: PillaiNull, bits: int) -> list[acb_poly]:
    """Return for each p the series whose k-th term is the mean of V^k times p roots, for k up to ``bits`` + 8."""
    with working_precision(bits + 32):
        return [acb_poly(list(column)) for column in zip(*islice(moment_rows(null), bits + 9))]
