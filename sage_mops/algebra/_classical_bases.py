"""The monomials and the power sums."""

from typing import Any

from sage_mops.algebra._basis import Basis
from sage_mops.algebra._computation import compute
from sage_mops.exact._bases import Monomials, PowerSums
from sage_mops.exact._classical import reduce_power_sums
from sage_mops.exact._partitions import Shape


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

    def _from_any_shapes(self, vector: dict[Shape, Any]) -> Any:
        vector = {shape: value for shape, value in vector.items() if value}
        rows = self._algebra._rows
        if rows is not None and any(len(shape) > rows for shape in vector):
            vector = compute(self._algebra, reduce_power_sums, vector, what=lambda: "a power sum")
        return self._from_shapes(vector)
