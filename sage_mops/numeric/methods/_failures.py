"""The ways in which a method gives up. The public calls turn them into ``PrecisionError``."""

from typing import Any

from sage_mops._support import memory_limit
from sage_mops.numeric.balls import OutOfReach


class NoMethod(OutOfReach):
    """No method made an offer."""


class TooSlow(OutOfReach):
    """A method gave up because its next step has a ``cost`` that it cannot afford."""

    def __init__(self, reason: str, cost: float, value: Any = None, advice: str = "") -> None:
        super().__init__(reason, value, advice)
        self.cost = cost


class OverMemory(OutOfReach):
    """A method gave up because ``job``, which would fit in the time limit, needs about ``size`` bytes."""

    def __init__(self, job: str, size: float, value: Any = None) -> None:
        reason = f"{job} needs about {size / 1e9:.3g} GB, over the limit of {memory_limit():g} GB"
        super().__init__(reason, value, "Allow more memory with sage_mops.set_memory_limit(gigabytes).")
        self.job, self.size = job, size
