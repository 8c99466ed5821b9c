"""The monomials and the power sums."""

from typing import Any

from sage_mops._limits import check_size
from sage_mops._partitions import Shape
from sage_mops.algebra._basis import Basis
from sage_mops.algebra._computation import compute
from sage_mops.exact._bases import Monomials, PowerSums
from sage_mops.exact._classical import reduce_power_sums

BYTES_PER_PART = 40


class MonomialBasis(Basis):
    """The parent that ``MOPS.m`` returns."""

    _exact = Monomials

    def __init__(self, algebra: Any) -> None:
        super().__init__(algebra, "m", "monomial", "m")


class PowerSumBasis(Basis):
    """The parent that ``MOPS.p`` returns."""

    _exact = PowerSums

    def __init__(self, algebra: Any) -> None:
        super().__init__(algebra, "p", "power sum", "p")

    def _check_power(self, element: Any, exponent: int) -> None:
        if self._algebra._rows is not None:
            super()._check_power(element, exponent)
        terms = len(element)
        parts = exponent * max(map(len, element._vector()), default=0)
        # A sum of several terms has at least `exponent` terms in its power.
        check_size((exponent if terms > 1 else 1) * parts * BYTES_PER_PART, f"a power sum to the power {exponent}")

    def _from_any_shapes(self, vector: dict[Shape, Any]) -> Any:
        vector = {shape: value for shape, value in vector.items() if value}
        rows = self._algebra._rows
        if rows is not None and any(len(shape) > rows for shape in vector):
            vector = compute(self._algebra, reduce_power_sums, vector, what=lambda: "a power sum")
        return self._from_shapes(vector)
