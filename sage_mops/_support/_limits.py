"""Refuse jobs that cannot fit before they start."""

from decimal import Decimal
from typing import Any

from sage_mops._support._errors import TooLargeError

_GIGABYTE = 10**9
_limit = 12.0


def memory_limit() -> float:
    r"""
    Return the estimated size, in gigabytes, above which a job is refused.

    OUTPUT: a float

    EXAMPLES::

        sage: from sage_mops import memory_limit
        sage: memory_limit()
        12.0
    """
    return _limit


def set_memory_limit(gigabytes: object) -> None:
    r"""
    Set the estimated size above which a job raises :class:`TooLargeError`.

    A hypergeometric function without ``degree`` tries its other methods, and then raises :class:`PrecisionError`.

    INPUT:

    - ``gigabytes`` -- a positive number, or infinity to refuse nothing

    OUTPUT: ``None``

    EXAMPLES::

        sage: from sage_mops import memory_limit, set_memory_limit
        sage: set_memory_limit(64); memory_limit()
        64.0
        sage: set_memory_limit(12)
    """
    global _limit
    _limit = positive_setting(gigabytes, "gigabytes")


def positive_setting(value: Any, name: str) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a number, not {value!r}") from None
    if not number > 0:
        raise ValueError(f"{name} must be positive, not {value}")
    return number


def check_size(size: float, job: str) -> None:
    """Raise ``TooLargeError`` if ``job``, of about ``size`` bytes, is over the limit."""
    if size > _limit * _GIGABYTE:
        raise TooLargeError(
            f"{job} needs about {Decimal(size) / _GIGABYTE:.3g} GB, over the limit of {_limit:g} GB; "
            "raise the limit with sage_mops.set_memory_limit(gigabytes)"
        )
