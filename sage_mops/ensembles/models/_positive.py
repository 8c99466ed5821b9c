"""Positive matrices, whose inverse and determinant have moments by the integrals of Selberg and Kadell."""

from collections.abc import Callable
from math import prod

from sage.rings.rational_field import QQ
from sage.structure.element import Element

from sage_mops._interop import Scalar, flattened, in_field, rational_value
from sage_mops.distributions import symbolic_gamma, symbolic_ring
from sage_mops.ensembles.models._classical import ClassicalModel
from sage_mops.ensembles.models._model import rescaled, rising


class PositiveModel(ClassicalModel):
    def check_inverse_moment(self, order: Scalar | int) -> None:
        self.check_full_rank("the inverse")
        limit = rational_value(self.weight.tau[0])
        if limit is not None and order >= limit:
            raise ValueError(
                f"the inverse has moments only of order under {limit} in each eigenvalue, and this has order {order}"
            )

    def checked_for_inverse(self, element: Element) -> Element:
        """Return ``element`` in Jack polynomials, after checking that its mean at the inverse exists."""
        jacks = element.parent().realization_of().C()(element)
        if order := max((shape[0] for shape in jacks._vector() if shape), default=0):
            self.check_inverse_moment(order)
        return jacks

    def expectation_of_inverse(self, element: Element) -> Scalar:
        algebra = element.parent().realization_of()
        scale = in_field(algebra.base_ring(), self.setting.scale, "the scale")
        jacks = rescaled(self.checked_for_inverse(element), algebra, 1 / scale)
        return self.family(algebra, *self.weight.exponents)._inverse_expectation(jacks)

    def moment_with_both_signs(self, powers: list[int]) -> Scalar:
        # As one eigenvalue tends to 0, the others keep the positive traces away from 0.
        self.check_inverse_moment(-sum(k for k in powers if k < 0))
        family = self.family(self.algebra(), *self.weight.exponents)
        return self.setting.scale ** sum(powers) * family._mixed_moment(tuple(powers))

    def _selberg_ratio(self, n: int, gamma_ratio: Callable[[Scalar], Scalar]) -> Scalar:
        """Return the factor by which Selberg's integral grows with the exponent at 0, from that of Gamma."""
        weight, half = self.weight, 1 / self.alpha
        above, below = weight.selberg_factors(0, n, half), weight.selberg_divisors(n, half)
        return prod(map(gamma_ratio, above)) / prod(map(gamma_ratio, below))

    def determinant_moment(self, n: int, power: int) -> Scalar:
        if power < 0:
            self.check_inverse_moment(-power)
        if self.rank != self.n:
            return self.setting.field(int(power == 0))
        return self.setting.scale ** (n * power) * self._selberg_ratio(n, lambda start: rising(start, power))

    def fractional_determinant_moment(self, n: int, power: Scalar) -> Scalar:
        self.check_full_rank("a fractional moment of the determinant")
        if power.parent() is QQ and power < 0:
            self.check_inverse_moment(-power)
        ring = symbolic_ring()
        exponent = ring(flattened(power))
        ratio = self._selberg_ratio(n, lambda start: symbolic_gamma(ring(start) + exponent) / symbolic_gamma(start))
        return ring(self.setting.scale) ** (n * exponent) * ratio
