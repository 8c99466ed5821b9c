"""Refuse a long calculation before it starts."""

from math import inf

from sage_mops._support import PrecisionError, check_time, over_the_limit, time_limit


def product_seconds(bits: float) -> float:
    """Return about the time of a product and a sum of balls, inside one of FLINT's loops."""
    return 1e-7 + 2.5e-7 * (bits / 1024) ** 1.6


def check_forecast(seconds: float, job: str, advice: str = "") -> None:
    """Refuse ``job``, a noun phrase, if it would pass the time limit or never end."""
    check_time()
    if seconds == inf:
        raise PrecisionError(f"{job} is out of reach. {advice}".strip())
    if seconds > time_limit():
        overrun, advice = over_the_limit(seconds, advice)
        raise PrecisionError(f"{job} {overrun}. {advice}".strip())
