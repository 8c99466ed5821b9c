"""What a distribution is, its value at a point, and coordinates on its support."""

from sage_mops.numeric.laws.core._combinations import Above, Odds, Uncovered, any_of
from sage_mops.numeric.laws.core._distribution import (
    GOAL_BITS,
    MOST_BITS,
    OPPOSITE,
    PILOT_SIZE,
    Distribution,
    Kind,
    Offers,
    Query,
    Sampler,
    followed_by,
    polynomial_at,
    sampler_of,
)
from sage_mops.numeric.laws.core._failures import limited
from sage_mops.numeric.laws.core._line import bulk_points, center_and_spread, check_resolved, from_line, to_line
from sage_mops.numeric.laws.core._segments import Doubles, Segment, as_exact, segment_above, segments
from sage_mops.numeric.laws.core._values import (
    as_float,
    enclose,
    is_outside,
    law_answer,
    law_value,
    settle,
    with_rising_effort,
)

__all__ = [
    "Above", "Distribution", "Doubles", "GOAL_BITS", "Kind", "MOST_BITS", "OPPOSITE", "Odds", "Offers", "PILOT_SIZE",
    "Query", "Sampler", "Segment", "Uncovered", "any_of", "as_exact", "as_float", "bulk_points", "center_and_spread",
    "check_resolved", "enclose", "followed_by", "from_line", "is_outside", "law_answer", "law_value", "limited",
    "polynomial_at", "sampler_of", "segment_above", "segments", "settle", "to_line", "with_rising_effort",
]  # fmt: skip
