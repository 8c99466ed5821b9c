"""
Skew moments on a contour: the integrals of sign(t' - t) f(t) g(t'), where f and g are a weight times powers of
(s - center)/scale.

The weight is exp(sign s) s^power prod (1 - s/x)^(-1/2), up to a constant phase, against d log s. The rule is the
trapezoidal one, with the sine integral in place of the sign (Stenger). If the integrand is analytic in a strip of
half-width d, its error is about exp(-pi d/step) times the integrals of the moduli along the strip's edges. Those are
found in doubles, and set the step. The balls cover the rounding alone.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul
from typing import Protocol

import numpy
from flint import acb, arb, arb_mat, arb_poly, fmpq
from numpy.typing import NDArray
from scipy.special import logsumexp

from sage_mops._support import Cache, check_time, lazy
from sage_mops.numeric.balls import current_precision, working_precision

Complexes = NDArray[numpy.complex128]

# The share of the distance to the nearest singularity that counts as the strip.
STRIP = 0.85
SAMPLES_PER_WIDTH = 3
_SINE_INTEGRALS = Cache(2**28)  # weighed in bits


class Contour(Protocol):
    """A path s(t) for real t, which meets no singularity while the imaginary part of t is under ``clearance``."""

    @property
    def clearance(self) -> float: ...

    def middle(self) -> float:
        """Return a t near the peak of the weight."""

    def rough(self, t: Complexes) -> tuple[Complexes, Complexes]:
        """Return log s and its derivative."""

    def ball(self, t: arb) -> tuple[acb, acb]:
        """Likewise in balls."""


@dataclass(frozen=True)
class Parabola:
    """s = (root + i t)^2, which comes from minus infinity, goes round 0 and returns."""

    root: float
    clearance: float

    def middle(self) -> float:
        return 0

    def rough(self, t: Complexes) -> tuple[Complexes, Complexes]:
        r = self.root + 1j * t
        return 2 * numpy.log(r), 2j / r

    def ball(self, t: arb) -> tuple[acb, acb]:
        r = acb(self.root, t)
        return 2 * r.log(), acb(0, 2) / r


@dataclass(frozen=True)
class Ray:
    """From 0 to infinity at the angle ``clearance``. Under exp(``knee``) it closes in on 0 double exponentially."""

    knee: float
    clearance: float
    log_peak: float

    def middle(self) -> float:
        return self.log_peak - self.knee

    def rough(self, t: Complexes) -> tuple[Complexes, Complexes]:
        z = t + 1j * self.clearance
        return self.knee + z - numpy.exp(-z), 1 + numpy.exp(-z)

    def ball(self, t: arb) -> tuple[acb, acb]:
        z = acb(t, self.clearance)
        bend = (-z).exp()
        return self.knee + z - bend, 1 + bend


@dataclass(frozen=True)
class SkewMoments:
    """
    The moments with the powers under ``count``, to about ``bits`` bits of their integrands.

    ``points`` holds the x with their multiplicities. If the contour ``encloses`` them, each factor is s/x - 1.
    """

    contour: Contour
    sign: int
    power: fmpq
    points: Sequence[tuple[arb, int]]
    encloses: bool
    center: int
    scale: int
    count: int
    bits: int

    def _rough_logarithms(self, t: Complexes) -> tuple[Complexes, Complexes, Complexes]:
        """Return s, the logarithm of the product of roots, and that of the whole weight."""
        log_s, slope = self.contour.rough(t)
        roots = numpy.zeros_like(log_s)
        for x, copies in self.points:
            # Rescaling by a positive number keeps the branch, and avoids overflow.
            ratio = log_s - float(x.log())
            scale = ratio.real.clip(min=0)
            factor = numpy.exp(-scale) - numpy.exp(ratio - scale)
            roots -= copies / 2 * (numpy.log(-factor if self.encloses else factor) + scale)
        s = numpy.exp(log_s)
        return s, roots, self.sign * s + float(self.power) * log_s + roots + numpy.log(slope)

    def _log_moduli(self, t: Complexes) -> NDArray[numpy.float64]:
        s, _, weight = self._rough_logarithms(t)
        return weight.real + numpy.arange(self.count)[:, None] * numpy.log(abs(s - self.center) / self.scale + 1)

    @lazy
    def _survey(self) -> tuple[float, range]:
        """Return the step, and the nodes as multiples of it."""
        width, wanted, middle = STRIP * self.contour.clearance, self.bits * math.log(2), self.contour.middle()
        spacing, ends = width / SAMPLES_PER_WIDTH, [-8, 8]
        while True:
            t = middle + spacing * numpy.arange(ends[0], ends[1] + 1) + 0j
            moduli = self._log_moduli(t)
            matters = (moduli > moduli.max(axis=1, keepdims=True) - wanted).any(axis=0)
            if not (matters[0] or matters[-1]):
                break
            check_time()
            ends = [end + end // 4 * int(is_short) for end, is_short in zip(ends, matters[[0, -1]])]
        first, last = numpy.flatnonzero(matters)[[0, -1]]
        t = t[first - 1 : last + 2]
        sizes = logsumexp(moduli, axis=1)
        edges = logsumexp([self._log_moduli(t + side * width) for side in (1j, -1j)], axis=(0, 2))
        step = math.pi * width / (wanted + (edges - sizes).max())
        return step, range(math.floor(t[0].real / step), math.ceil(t[-1].real / step) + 1)

    @property
    def nodes(self) -> int:
        return len(self._survey[1])

    def _samples(self, nodes: range) -> list[list[acb]]:
        """Return the step times the integrand, by power and node."""
        step = self._survey[0]
        phases = self._rough_logarithms(step * numpy.array(nodes) + 0j)[1].imag
        rates, values, distances = [(1 / x, copies) for x, copies in self.points], [], []
        for node, phase in zip(nodes, phases.tolist()):
            log_s, slope = self.contour.ball(arb(step) * node)
            s = log_s.exp()
            factors = [s * rate - 1 if self.encloses else 1 - s * rate for rate, _ in rates]
            product = math.prod(z if copies == 1 else z**copies for z, (_, copies) in zip(factors, rates))
            # One root serves all the factors, once the doubles have told its branch.
            turn = acb(0, phase).exp()
            root = (product * turn * turn).rsqrt() * turn
            values.append((self.sign * s + self.power * log_s).exp() * root * slope * step)
            distances.append((s - self.center) / self.scale)
        samples = [values]
        for _ in range(self.count - 1):
            check_time()
            samples.append(list(map(mul, samples[-1], distances)))
        return samples

    def of_symmetric_contour(self) -> arb_mat:
        """Return the moments over i, if conjugation takes the contour to its reverse."""
        samples = self._samples(range(max(self._survey[1].stop, 1 - self._survey[1].start)))
        # The real parts are odd and the imaginary ones even, so only their cross terms count.
        sums = [[z.imag - z.real for z in row[:0:-1]] + [z.imag + z.real for z in row] for row in samples]
        return _skew_products(sums, sums)

    def of_both_banks(self, cross_sign: int) -> arb_mat:
        """Return the imaginary part of the moments plus ``cross_sign`` conj(I_j) I_k, where I are the integrals."""
        samples = self._samples(self._survey[1])
        real, imaginary = [[z.real for z in row] for row in samples], [[z.imag for z in row] for row in samples]
        crossed = arb_mat([[sum(row)] for row in real]) * arb_mat([list(map(sum, imaginary))])
        half = _skew_products(real, imaginary) + crossed * cross_sign
        return half - half.transpose()


def _smooth_signs(count: int) -> list[arb]:
    """Return 2 Si(pi k)/pi for k under ``count``."""
    bits = -(-current_precision() // 128) * 128
    known = _SINE_INTEGRALS.get(bits) or []
    if len(known) < count:
        with working_precision(bits):
            known = known + [2 * (arb.pi() * k).si() / arb.pi() for k in range(len(known), count)]
        _SINE_INTEGRALS.put(bits, known, count * (bits + 384))
    return known[:count]


def _skew_products(left: list[list[arb]], right: list[list[arb]]) -> arb_mat:
    count = len(left[0])
    signs = _smooth_signs(count)
    kernel = arb_poly([-z for z in signs[:0:-1]] + signs)
    before = []
    for row in left:
        check_time()
        convolution = arb_poly(row) * kernel
        before.append([convolution[k] for k in range(count - 1, 2 * count - 1)])
    return arb_mat(before) * arb_mat(right).transpose()
