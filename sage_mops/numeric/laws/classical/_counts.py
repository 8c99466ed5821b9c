"""Laws that are means of a function of the number of eigenvalues under a point, for any beta."""

from dataclasses import dataclass, field

import numpy
from flint import arb, fmpq
from numpy.random import default_rng
from numpy.typing import NDArray

from sage_mops.numeric.laws.classical._count_offers import count_offers
from sage_mops.numeric.laws.classical._extreme_eigenvalues import ExtremeEigenvalue
from sage_mops.numeric.laws.core import PILOT_SIZE, Distribution, Kind, Offers, Query, Sampler
from sage_mops.numeric.laws.weights import BELOW, HermiteWeight, JacobiWeight, Weight


@dataclass(frozen=True)
class CountedEigenvalue(Distribution):
    """The eigenvalue with ``place`` others under it, or one picked at random if that is ``None``."""

    weight: Weight
    n: int
    beta: fmpq
    place: int | None
    draw_spectra: Sampler = field(compare=False)

    @property
    def support(self) -> tuple[int | None, int | None]:
        return self.weight.support

    def offers(self, query: Query) -> Offers:
        chances = [fmpq(k, self.n) if self.place is None else fmpq(int(k > self.place)) for k in range(self.n + 1)]
        by_count = tuple(1 - chance if query.kind == "sf" else chance for chance in chances)
        return count_offers(self.weight, self.beta, by_count, query)

    def bound(self, x: fmpq, kind: Kind) -> arb:
        """Each tail is under that of an extreme eigenvalue."""
        is_mirrored = isinstance(self.weight, HermiteWeight) and x < 0
        largest = ExtremeEigenvalue(self.weight, self.n, self.beta, BELOW, self.draw_spectra)
        tail = largest.bound(-x if is_mirrored else x, "sf").abs_upper()
        if kind != "pdf":
            return arb(int((kind == "cdf") != is_mirrored), tail)
        if isinstance(self.weight, JacobiWeight):
            return arb.nan()
        # The density is a covariance of the count with the trace, over x for the Laguerre weight.
        variance = self.n * (self.weight.tau[0] + self.beta * self.n + 1) / self.weight.sigma_at(x) ** 2
        return arb(0, (tail * variance).abs_upper().sqrt().abs_upper())

    def edge_order(self, end: int) -> fmpq:
        between = 0 if self.place is None else self.n - 1 - self.place if end else self.place
        return self.weight.edge_order(end, between + 1, self.beta)

    def typical_values(self) -> NDArray[numpy.float64]:
        spectra = self.draw_spectra(PILOT_SIZE, default_rng(0))
        return spectra.ravel() if self.place is None else spectra[:, self.place]
