"""The four test statistics of MANOVA: their values at given roots, and their laws."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy
from flint import fmpq
from numpy.random import Generator
from numpy.typing import NDArray

from sage_mops.numeric.balls import nearest_float
from sage_mops.numeric.laws.classical import ExtremeEigenvalue
from sage_mops.numeric.laws.core import Distribution, Doubles, Odds, Sampler, law_value, sampler_of
from sage_mops.numeric.laws.manova._hotelling_lawley import HotellingLawleyNull
from sage_mops.numeric.laws.manova._mellin_inversion import MellinLaw
from sage_mops.numeric.laws.manova._pillai import PillaiNull
from sage_mops.numeric.laws.manova._traces import TraceLaw, TraceNull
from sage_mops.numeric.laws.mixtures import TiltWeights
from sage_mops.numeric.laws.operations import Variable
from sage_mops.numeric.laws.weights import BELOW, Weight
from sage_mops.numeric.sampling import sample_jacobi

# The names of the methods, and of the tests.
TESTS = {
    "wilks": "Wilks' lambda",
    "pillai": "Pillai's trace",
    "hotelling_lawley": "Hotelling-Lawley trace",
    "roy": "Roy's largest root",
}
# Each from rows of increasing roots of (H + E)^-1 H, which may be rationals.
STATISTICS: dict[str, Callable[[NDArray], NDArray]] = {
    "wilks": lambda roots: (1 - roots).prod(axis=1, keepdims=True),
    "pillai": lambda roots: roots.sum(axis=1, keepdims=True),
    "hotelling_lawley": lambda roots: (roots / (1 - roots)).sum(axis=1, keepdims=True),
    "roy": lambda roots: roots[:, -1:],
}


def rejects_small_values(test: str) -> bool:
    return test == "wilks"


def from_one_root(test: str, root: Distribution) -> Variable:
    """With one root, each statistic is a monotonic function of it."""
    if test == "wilks":
        return Variable(root, scale=fmpq(-1), shift=fmpq(1))
    return Variable(Odds(root) if test == "hotelling_lawley" else root)


@dataclass(frozen=True)
class Roots:
    """Under the null hypothesis, ``count`` nonzero roots follow a Jacobi weight."""

    weight: Weight
    count: int
    beta: fmpq

    @property
    def sizes(self) -> tuple[int, fmpq, fmpq, fmpq]:
        """The arguments of ``TraceNull``: the count, beta/2, and that times the two degrees of freedom."""
        half = self.beta / 2
        a, b = (exponent + 1 + half * (self.count - 1) for exponent in self.weight.exponents)
        return self.count, half, a, b

    def _draw(self, size: int, generator: Generator) -> Doubles:
        first, second = (float(exponent + 1) for exponent in self.weight.exponents)
        return sample_jacobi(first, second, self.count, float(self.beta), size, generator)

    def variable(self, test: str) -> Variable:
        """Return the null law of a statistic."""
        if test == "roy" or self.count == 1:
            return from_one_root(test, ExtremeEigenvalue(self.weight, self.count, self.beta, BELOW, self._draw))
        return self.tilted(test, None, self._draw)

    def tilted(self, test: str, weights: TiltWeights | None, draw_roots: Sampler) -> Variable:
        """Return the law of any statistic but Roy's, under the alternative that has these weights, if any."""
        unit = self.count if test == "pillai" else 1
        draw = sampler_of(STATISTICS[test], draw_roots, unit)
        if test == "wilks":
            return Variable(MellinLaw(TraceNull(*self.sizes).wilks_moments, draw, weights))
        null = (PillaiNull if test == "pillai" else HotellingLawleyNull)(*self.sizes)
        return Variable(TraceLaw(null, draw) if weights is None else null.tilted(weights, draw), fmpq(unit))

    def statistic_and_pvalue(self, test: str, odds: Sequence[fmpq]) -> tuple[float, float]:
        """``odds`` are the nonzero eigenvalues of E^-1 H."""
        statistic = STATISTICS[test](numpy.array([sorted(z / (1 + z) for z in odds)], object))[0, 0]
        variable = self.variable(test)
        kind = variable.standard_kind("cdf" if rejects_small_values(test) else "sf")
        return nearest_float(statistic), law_value(variable.standard, variable.to_standard(statistic), kind)
