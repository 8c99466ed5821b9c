"""What a user may ask of any numerical result."""

import math
from dataclasses import dataclass
from typing import Any

# Forecasts and estimates of errors mean little with fewer bits than this.
FEWEST_BITS = 10


@dataclass(frozen=True)
class Options:
    """The relative error allowed, the only method to use, whether the error must be proved, and a simulation's seed."""

    rtol: float | None = None
    algorithm: str | None = None
    proof: bool = False
    seed: Any = None

    def bits(self, default: int) -> int:
        """Return the bits that must be right. They leave half of ``rtol`` to the last rounding."""
        return default if self.rtol is None else max(math.ceil(-math.log2(self.rtol)) + 1, FEWEST_BITS)

    @property
    def leaves_the_method_open(self) -> bool:
        return self.algorithm is None and not self.proof


DEFAULTS = Options()
