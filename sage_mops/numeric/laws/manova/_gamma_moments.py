"""Moments that are quotients of gamma functions, as those of the likelihood ratios of normal samples are."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy
from flint import acb, arb, fmpq
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.special import loggamma

from sage_mops._support import lazy
from sage_mops.numeric.balls import log2_size, working_precision
from sage_mops.numeric.laws.core import Doubles
from sage_mops.numeric.laws.mixtures import TiltWeights

# Each (offset, rate) stands for Gamma(offset + rate s).
Gammas = tuple[tuple[fmpq, fmpq], ...]

# Under this y, the shape of the integrand of the inversion no longer changes.
LEAST_SURVEYED = 1e-100
BEYOND_DOUBLES = 2**1024


@dataclass(frozen=True)
class GammaMoments:
    """
    The mean M(s) of a variable to the power s, as the gamma functions ``above`` over those ``below``.

    The rates on both sides have the same sum, and a factor C^s makes 1 the upper end of the variable.
    """

    above: Gammas
    below: Gammas

    @classmethod
    def of_betas(cls, shapes: Iterable[tuple[fmpq, fmpq]]) -> "GammaMoments":
        """Return those of a product of independent beta variables."""
        above, below = zip(*(((p, fmpq(1)), (p + q, fmpq(1))) for p, q in shapes))
        return cls(above, below)

    @lazy
    def _signed(self) -> list[tuple[int, fmpq, fmpq]]:
        return [(sign, *gamma) for sign, gammas in ((1, self.above), (-1, self.below)) for gamma in gammas]

    @lazy
    def least(self) -> fmpq:
        """The first pole of M is at minus this."""
        return min(offset / rate for offset, rate in self.above)

    @property
    def decay(self) -> fmpq:
        """M falls as s to minus this power."""
        return sum((sign * (fmpq(1, 2) - offset) for sign, offset, _ in self._signed), fmpq(0))

    @lazy
    def _in_doubles(self) -> Doubles:
        if max(offset for _, offset, _ in self._signed) >= BEYOND_DOUBLES:
            raise OverflowError(
                "beta times the degrees of freedom is too large: laws use doubles, which end near 1e308"
            )
        rows = [(sign, offset, rate, offset / rate - self.least) for sign, offset, rate in self._signed]
        return numpy.array(rows, float).T

    @property
    def offsets(self) -> Doubles:
        return self._in_doubles[1]

    @property
    def rates(self) -> Doubles:
        return self._in_doubles[2]

    def moment(self, order: int) -> fmpq:
        """Return M at an integer, if all the rates are 1."""
        return math.prod(
            ((offset + k) ** sign for sign, offset, _ in self._signed for k in range(order)), start=fmpq(1)
        )

    def log(self, s: acb) -> acb:
        """Return a logarithm of M, up to a term that is free of s."""
        total = acb(0)
        for sign, offset, rate in self._signed:
            term = (s + offset).lgamma() if rate == 1 else (s * rate + offset).lgamma() - s * (rate * arb(rate).log())
            total = total + term if sign > 0 else total - term
        return total

    def rough_log_modulus(self, offsets: Doubles, s: NDArray[numpy.complex128]) -> Doubles:
        """Return the real part of :meth:`log` at a column of points, with other offsets."""
        signs, _, rates, _ = self._in_doubles
        return (loggamma(offsets + rates * s) - s * rates * numpy.log(rates)).real @ signs

    def _rises(self, mean: TiltWeights | None, s: float) -> Doubles:
        """Return what the partition that matters most at s adds to each offset."""
        rises = numpy.zeros(len(self._signed))
        if mean is not None:
            rows = slice(len(self.above), len(self.above) + len(mean.values))
            c, w = self.offsets[rows], numpy.array([value.rough.real for value in mean.values])
            # Solve k (c + s + k) = (pull + slope k)(c + k), where the terms of a row stop growing.
            pull, slope = (w, 0 * w) if mean.order is None else (w * float(mean.order), w)
            half_gap = (c + s - pull - slope * c) / 2
            root = numpy.hypot(half_gap, numpy.sqrt((1 - slope) * pull * c))
            rises[rows] = numpy.divide(
                pull * c, root + half_gap, out=(root - half_gap) / (1 - slope), where=half_gap > 0
            )
        return rises

    def tilted_offsets(self, mean: TiltWeights | None, s: float) -> Doubles:
        return self.offsets + self._rises(mean, s)

    def saddle(self, y: float, mean: TiltWeights | None = None) -> float:
        """Return roughly the r for which s = r^2/y - least makes M(s) exp(s y) least."""
        (signs, _, rates, places), y = self._in_doubles, max(y, LEAST_SURVEYED)

        def excess(log_r: float) -> float:
            z = math.exp(2 * log_r) / y
            moved = places + self._rises(mean, z - float(self.least))
            # The digamma function is about log(z + 1/2) - 1/z. The rates cancel the logarithm of z itself.
            slopes = rates * numpy.log1p((moved + 0.5 / rates) / z) - 1 / (z + moved)
            return float(-(slopes @ signs) / y - 1)

        return math.exp(brentq(excess, -20, 30, xtol=1e-7)) if excess(-20) > 0 > excess(30) else 1.0

    def chernoff_bound(self, y: arb) -> tuple[arb, bool]:
        """Bound a tail of the variable at exp(-y), and tell whether it is the lower one."""
        rough = max(float(y), LEAST_SURVEYED)
        s = arb(self.saddle(rough) ** 2 / rough) - self.least
        with working_precision(128 + max(int(log2_size(s)), 0)):
            return (self.log(acb(s)) - self.log(acb(0)) + s * y).real.exp(), bool(s < 0)


def sphericity_moments(dim: int, dof: fmpq, half: fmpq) -> GammaMoments:
    """Return those of det W/(tr W/dim)^dim, where ``half`` is beta/2."""
    return GammaMoments.of_betas((half * (dof - i), i * (half + fmpq(1, dim))) for i in range(1, dim))


def independence_moments(dims: Sequence[int], dof: fmpq, half: fmpq) -> GammaMoments:
    """Return those of det W over the determinants of its diagonal blocks."""
    blocks = zip(dims[1:], accumulate(dims))
    return GammaMoments.of_betas(
        (half * (dof - before - j), half * before) for dim, before in blocks for j in range(dim)
    )


def equal_covariance_moments(dim: int, dofs: Sequence[int], half: fmpq) -> GammaMoments:
    """Return those of exp(-M/N), where M is Box's statistic and N is the sum of the degrees of freedom."""
    total = sum(dofs)
    above = tuple((half * (dof - j), fmpq(dof, total)) for dof in dofs for j in range(dim))
    return GammaMoments(above, tuple((half * (total - j), fmpq(1)) for j in range(dim)))
