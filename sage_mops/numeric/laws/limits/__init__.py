"""The Tracy-Widom laws."""

from sage_mops.numeric.laws.limits._tracy_widom import TracyWidomDistribution, edge_limit

__all__ = [
    "TracyWidomDistribution", "edge_limit",
]  # fmt: skip
