"""What a distribution is, its value at a point, and coordinates on its support."""

from sage_mops.numeric.laws.core._distribution import (
    GOAL_BITS,
    MOST_BITS,
    OPPOSITE,
    PILOT_SIZE,
    UNDERFLOW_BITS,
    Distribution,
    Kind,
    Sampler,
    law_value,
    polynomial_at,
    rounded,
    settle,
    settle_ball,
)
from sage_mops.numeric.laws.core._failures import limited
from sage_mops.numeric.laws.core._forecasts import check_forecast, product_seconds
from sage_mops.numeric.laws.core._line import bulk_points, center_and_spread, check_resolved, from_line, to_line
from sage_mops.numeric.laws.core._segments import Doubles, Segment, as_exact, segment_above, segments

__all__ = [
    "Distribution", "Doubles", "GOAL_BITS", "Kind", "MOST_BITS", "OPPOSITE", "PILOT_SIZE", "Sampler", "Segment",
    "UNDERFLOW_BITS", "as_exact", "bulk_points", "center_and_spread", "check_forecast", "check_resolved", "from_line",
    "law_value", "limited", "polynomial_at", "product_seconds", "rounded", "segment_above", "segments", "settle",
    "settle_ball", "to_line",
]  # fmt: skip
