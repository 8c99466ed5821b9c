"""What a law needs to know about its random variable, and the variable's moments."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import comb, inf

from flint import fmpq

from sage_mops.numeric.balls import nearest_float
from sage_mops.numeric.laws.core import OPPOSITE, Distribution, Kind, Sampler, bulk_points, limited
from sage_mops.numeric.laws.operations._quadrature import integrate


@dataclass(frozen=True)
class Variable:
    """
    ``shift + scale * y``, where y follows ``standard``.

    ``subject`` labels an axis, and ``draw`` samples the variable, which without it is sampled by inversion.
    ``exact_moment`` gives the mean of a power, if that is known.
    """

    standard: Distribution
    scale: fmpq = field(default_factory=lambda: fmpq(1))
    shift: fmpq = field(default_factory=fmpq)
    subject: str = "variable"
    draw: Sampler | None = None
    exact_moment: Callable[[int], fmpq] | None = None

    @property
    def sign(self) -> int:
        return 1 if self.scale > 0 else -1

    def standard_kind(self, kind: Kind) -> Kind:
        """Return the function of the standard law that gives this function of the variable."""
        return kind if self.scale > 0 else OPPOSITE[kind]

    def point(self, y: fmpq) -> fmpq:
        return self.shift + self.scale * y

    def from_standard(self, y: fmpq | float) -> fmpq | float:
        """Map a rational, or an infinite float."""
        return y * self.sign if isinstance(y, float) else self.point(y)

    def to_standard(self, x: fmpq | float) -> fmpq | float:
        return x * self.sign if isinstance(x, float) else (x - self.shift) / self.scale

    def support(self) -> list[fmpq | float]:
        ends = [infinite if end is None else fmpq(end) for end, infinite in zip(self.standard.support, (-inf, inf))]
        return [self.from_standard(end) for end in ends][:: self.sign]

    def _check_moment(self, order: int) -> None:
        limit = self.standard.tail_order
        if limit is not None and order >= limit:
            raise ValueError(f"the {self.subject} has moments only of order under {limit}, and this has order {order}")

    def moment(self, order: int, center: fmpq | int = 0) -> fmpq:
        """Return the mean of (x - center)^order, as a rational so that no scale overflows."""
        self._check_moment(order)
        if self.exact_moment:
            exact = self.exact_moment
            return sum((comb(order, k) * exact(k) * (-center) ** (order - k) for k in range(order + 1)), fmpq(0))
        if not order:
            return fmpq(1)
        # Subtracting exactly keeps the digits of a law that is narrow beside its mean.
        unit = max(abs(self.point(y) - center) for y in bulk_points(self.standard))
        mean = integrate(self.standard, lambda y: nearest_float((self.point(y) - center) / unit) ** order)
        return fmpq(*mean.as_integer_ratio()) * unit**order

    @limited("the moment")
    def central_moment(self, order: int) -> fmpq:
        self._check_moment(order)
        rough_mean = self.moment(1)
        return self.moment(order, rough_mean + self.moment(1, rough_mean))
