"""
Densities and tails from the Laplace transform, on a vertical line near the saddle point.

The trapezoidal rule there sums a Fourier series. Its terms may fall only as a power, because the law is not smooth at
an end of its support, so they are tapered by a window. That converges fast at any point where the law is smooth.
Points share a line, and the transform on it, with their neighbours.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy
from flint import arb
from numpy.typing import NDArray
from scipy.special import erfc

from sage_mops._support import cached
from sage_mops.numeric.balls import OutOfReach
from sage_mops.numeric.laws.core import Doubles
from sage_mops.numeric.laws.linear._grid import ORDER
from sage_mops.numeric.laws.linear._summand import Cap
from sage_mops.numeric.laws.linear._tilts import EPSILON, Sum, Tilted, tilted, untilted
from sage_mops.numeric.methods import TrapezoidRule, check_cost

_MOST_SADDLE_STEPS = 100
# The first period of the series, over 1/c and over the tilted deviation. Likewise its first highest frequency.
_PERIOD_FOR_THE_TILT, _PERIOD_FOR_THE_SPREAD, _FIRST_CUTOFF = 48, 24, 14
_MOST_VALUES = 6e8
# The error of a window is judged against windows that are shorter by these factors.
_SHORTER_WINDOWS = 0.8, 0.64


@dataclass(frozen=True, eq=False)
class Contour:
    """The line with real part ``c``, on which the sum has this ``deviation``. It serves points within ``reach``."""

    total: Sum
    c: float
    caps: tuple[Cap, ...]
    panels: Doubles
    deviation: float
    reach: float


def _off_the_cap(total: Sum, y: float, c: float, caps: tuple[Cap, ...], state: Tilted) -> Contour:
    """
    Return the contour for a saddle. Under a heavy tail, the tilted law has a second hump at the cap.

    Its deviation then says little. If the cap is far beyond the point, a lower tilt removes the hump at little loss.
    """
    hump = sum(float(state.form.masses @ (cap.side * state.values > cap.start + cap.gap / 2)) for cap in caps)
    fall = math.log(max(hump / EPSILON, 1)) / abs(caps[0].start + caps[0].gap / 2) if caps else 0
    if 0 < fall < 0.75 * abs(c) and fall * abs(y) < 6:
        c -= math.copysign(fall, c)
        state, hump = tilted(total, c, caps, state.panels), 0
    deviation = state.mean_and_deviation(total.ensemble.count)[1]
    width = math.hypot(deviation, 1 / c)
    return Contour(total, c, caps, state.panels, max(deviation, width / 4), 1 / abs(c) if hump > 1e-3 else width)


def through_saddle(total: Sum, y: float, c: float, caps: tuple[Cap, ...]) -> Contour:
    """Find roughly the least of exp(-c y)/|c| times the transform, on the side of 0 where ``c`` starts."""
    side, size, low, high, panels = math.copysign(1, c), abs(c), 0.0, math.inf, None
    for _ in range(_MOST_SADDLE_STEPS):
        state = tilted(total, side * size, caps, panels)
        mean, deviation = state.mean_and_deviation(total.ensemble.count)
        excess, width, panels = side * (mean - y) - 1 / size, math.hypot(deviation, 1 / size), state.panels
        if abs(excess) < width / 2 or high < (1 + 1e-9) * low:
            return _off_the_cap(total, y, side * size, caps, state)
        low, high = (low, size) if excess > 0 else (size, high)
        # Near a finite end the mean falls as 1/c, where Newton's step would only double c.
        step = -excess / width / (width * size)
        size *= max(1 + step, 1 / 8) if step < 0.5 else 1 / (1 - step) if step < 0.97 else 8 if step > 1.03 else 32
        if not low < size < high or high < 2 * low:
            size = math.sqrt(low) * math.sqrt(high)
        if not 0 < size < 1e300:
            break
    raise OutOfReach("the point is too close to an end of the support for a function in doubles")


class _Series(NamedTuple):
    """The transform at c + i ``frequencies`` over that at c, whose logarithm is ``log_mass``."""

    frequencies: Doubles
    terms: NDArray
    cutoff: float
    log_mass: float
    rounding: float
    noise: float


@cached(64)
def _resolved(contour: Contour, cutoff: float) -> Tilted:
    def probe(values: Doubles, form: object) -> tuple[NDArray, float]:
        return numpy.exp(1j * frequency * values), frequency

    frequency = 0.85 * cutoff * untilted(contour.total).form.powers_of_m
    start = tilted(contour.total, contour.c, contour.caps, contour.panels).heavy_panels()
    return tilted(contour.total, contour.c, contour.caps, start, probe).finished()


@cached(256)
def _series(contour: Contour, halvings: int, doublings: int) -> _Series:
    period = max(_PERIOD_FOR_THE_TILT / abs(contour.c), _PERIOD_FOR_THE_SPREAD * contour.deviation) * 2**halvings
    step, cutoff = 2 * math.pi / period, _FIRST_CUTOFF / contour.deviation * 2**doublings
    state, ensemble = _resolved(contour, cutoff), contour.total.ensemble
    form, count = state.form, cutoff / step * ORDER * len(state.panels)
    if count > _MOST_VALUES:
        raise OutOfReach(
            "its series converges too slowly, as it does close to a point where the density is not smooth",
            advice="A looser rtol needs fewer terms.",
        )
    check_cost(count * ensemble.cost(), "the Laplace transform of the statistic")
    masses = form.masses
    center = float(masses @ state.values / masses.sum())
    offsets = numpy.where(masses > 0, state.values - center, 0)
    known: list[tuple[complex, bool]] = []

    def term(t: float) -> tuple[complex, bool]:
        """Terms are found a block at a time, and matter until a whole block is negligible."""
        if (k := round(t / step)) >= len(known):
            frequencies = step * numpy.arange(k, k + 32)
            block = form.means(numpy.exp(1j * frequencies[:, None] * offsets))
            block *= numpy.exp(1j * frequencies * (ensemble.count * center))
            known.extend(zip(block.tolist(), (frequencies < cutoff) & (abs(block).max() > EPSILON / 64)))
        return known[k]

    rule = TrapezoidRule(term, lambda pair: pair[1], step, is_even=True)
    terms = numpy.array([value for value, _ in rule.terms.values()])
    logs = [*form.log_terms(), *(-part for part in untilted(contour.total).form.log_terms())]
    growth = max(form.growth, untilted(contour.total).form.growth)
    rounding = EPSILON * (16 * ensemble.count * growth + math.hypot(*logs))
    noise = 3 * float(numpy.linalg.norm(masses * state.noise)) + EPSILON * ensemble.count * abs(center)
    return _Series(step * numpy.arange(len(terms)), terms, cutoff, math.fsum(logs), rounding, noise)


class _Estimate(NamedTuple):
    """A value over exp(``logarithm``), and its errors: from the period, from the last frequency, and from rounding."""

    logarithm: float
    value: float
    aliasing: float
    truncation: float
    rounding: float


def _estimate(contour: Contour, series: _Series, y: float, is_density: bool) -> _Estimate:
    t, c, step = series.frequencies, contour.c, series.frequencies[1]
    terms = series.terms * numpy.exp(-1j * t * y) * (1 if is_density else abs(c) / (c + 1j * t) * math.copysign(1, c))
    terms[0] /= 2

    def window(share: float) -> Doubles:
        return erfc(11.6 * (t / (share * series.cutoff) - 0.5)) / 2

    tapered = window(1) * terms
    truncation = 2 * max(abs(tapered.real.sum() - window(share) @ terms.real) for share in _SHORTER_WINDOWS)
    if (rest := 4 * abs(terms[-max(len(t) // 4, 1) :]).sum()) < truncation or t[-1] < series.cutoff:
        tapered, truncation = terms, rest if t[-1] >= series.cutoff else 0
    value, moduli = float(tapered.real.sum()), abs(tapered)
    # Half the period leaves the even terms, and doubling it at least squares the error.
    change = abs(2 * tapered[::2].real.sum() - value)
    aliasing = change * math.sqrt(min(change / max(abs(value), 1e-300), 1))
    # The phases of successive terms err independently, but an error of the summand moves the whole sum.
    slope = abs(c * value) + abs((t * tapered).imag.sum())
    rounding = series.rounding * (abs(value) + numpy.linalg.norm(moduli) + moduli.sum() / 8)
    rounding += (series.noise + EPSILON * abs(y)) * (slope + numpy.linalg.norm(t * moduli))
    logarithm = series.log_mass - c * y + math.log(step / math.pi / (1 if is_density else abs(c)))
    return _Estimate(logarithm, value, float(aliasing), float(truncation), float(rounding))


def inverse(contour: Contour, y: float, is_density: bool, refinements: int) -> arb:
    """Return the density, or the tail on the side of c. Each refinement attacks the larger error."""
    halvings = doublings = 0
    for left in range(refinements, -1, -1):
        found = _estimate(contour, _series(contour, halvings, doublings), y, is_density)
        error = found.aliasing + found.truncation + found.rounding
        if not math.isfinite(error + found.logarithm):
            raise OutOfReach("the point is too far out for a function in doubles")
        if left and found.aliasing + found.truncation < found.rounding / 4:
            share = error / abs(found.value) if found.value else 1
            advice = f"Ask for rtol={10 ** math.ceil(math.log10(8 * share)):g}." if share < 1e-4 else ""
            raise OutOfReach(f"f is known only in doubles, which leave a relative error of {share:.1g}", advice=advice)
        if found.aliasing > found.truncation:
            halvings += 1
        else:
            doublings += 1
    return arb(found.value, error) * arb(found.logarithm).exp()
