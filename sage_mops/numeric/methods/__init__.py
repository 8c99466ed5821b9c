"""What every numerical method shares: its offer, the choice among offers, costs, and a rule of quadrature."""

from sage_mops.numeric.methods._costs import (
    PYTHON_STEP,
    allowance,
    check_cost,
    function_cost,
    is_affordable,
    is_within_limit,
    product_cost,
    reason_and_advice,
    seconds_for,
)
from sage_mops.numeric.methods._failures import NoMethod, OverMemory, TooSlow
from sage_mops.numeric.methods._offers import (
    EXACT,
    QUICK_COST,
    Algorithm,
    Answer,
    Offer,
    choose,
    least_cost,
    needing_no_method,
    serving,
)
from sage_mops.numeric.methods._options import DEFAULTS, FEWEST_BITS, Options
from sage_mops.numeric.methods._perturbation import perturbation
from sage_mops.numeric.methods._trapezoid import TrapezoidRule, line_integral

__all__ = [
    "Algorithm", "Answer", "DEFAULTS", "EXACT", "FEWEST_BITS", "NoMethod", "Offer", "Options", "OverMemory",
    "PYTHON_STEP", "QUICK_COST", "TooSlow", "TrapezoidRule", "allowance", "check_cost", "choose", "function_cost",
    "is_affordable", "is_within_limit", "least_cost", "line_integral", "needing_no_method", "perturbation",
    "product_cost", "reason_and_advice", "seconds_for", "serving",
]  # fmt: skip
