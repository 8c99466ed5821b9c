"""The time limit on calls that choose their own truncation."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf
from time import monotonic

from sage_mops._support._errors import PrecisionError
from sage_mops._support._limits import positive_setting

# No one will wait for more than a few days.
_LONGEST_WAIT = 3e5
# The machine's speed varies, so only a pace this many times too slow ends a job early.
_SLACK = 1.5
# A pace that has been measured for less time than this is mostly the cost of starting.
PACE_SECONDS = 0.5

_limit = 60.0
_deadline: ContextVar[float | None] = ContextVar("deadline", default=None)


class _Overrun(Exception):
    """The pace of a job shows that it would take about so many seconds more than it has left."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds


def time_limit() -> float:
    r"""
    Return the seconds that a call may take if it chooses its own truncation.

    OUTPUT: a float

    EXAMPLES::

        sage: from sage_mops import time_limit
        sage: time_limit()
        60.0
    """
    return _limit


def set_time_limit(seconds: object) -> None:
    r"""
    Set the time after which a call that chooses its own truncation raises :class:`PrecisionError`.

    A call that is forecast to take longer is refused at once. The limit holds for hypergeometric functions without
    ``degree``, a batch counting as one call, and for each value, quantile or mean of a law. It does not hold for
    exact algebra.

    INPUT:

    - ``seconds`` -- a positive number, or infinity for no limit

    OUTPUT: ``None``

    EXAMPLES::

        sage: from sage_mops import set_time_limit, time_limit
        sage: set_time_limit(600); time_limit()
        600.0
        sage: set_time_limit(60)
    """
    global _limit
    _limit = positive_setting(seconds, "seconds")


def seconds_left() -> float:
    """Return the time that the present call has left, which is infinite outside :func:`time_limited`."""
    deadline = _deadline.get()
    return inf if deadline is None else deadline - monotonic()


def check_time() -> None:
    """Raise the ``TimeoutError`` that the compiled kernels raise too."""
    if seconds_left() < 0:
        raise TimeoutError


def is_hopeless(seconds: float) -> bool:
    """Tell whether work forecast at ``seconds`` from its own pace so far would miss the deadline by far."""
    return seconds > _SLACK * seconds_left()


def check_pace(seconds: float) -> None:
    """Refuse the present call now if its remaining work is hopeless."""
    if is_hopeless(seconds):
        raise _Overrun(seconds - seconds_left())


def _more_time(forecast: float | None = None) -> str:
    """Return the advice to raise the limit."""
    amount = "seconds" if forecast is None else f"{float(f'{3 * forecast:.0e}'):g}"
    return f"Allow more time with sage_mops.set_time_limit({amount})."


def over_the_limit(seconds: float, advice: str = "") -> tuple[str, str]:
    """Word the refusal of a job forecast at ``seconds``: a predicate, and ``advice`` after any on the limit."""
    if not seconds <= _LONGEST_WAIT:
        return "would take far longer than the time limit", advice
    overrun = f"would take about {seconds:.2g} s, over the limit of {_limit:g} s"
    return overrun, f"{_more_time(seconds)} {advice}".strip()


@contextmanager
def time_limited(subject: str, advice: str = "") -> Iterator[None]:
    """Start the clock, unless an enclosing call has."""
    if _deadline.get() is not None:
        yield
        return
    limit = _limit
    token = _deadline.set(monotonic() + limit)
    try:
        yield
    except _Overrun as overrun:
        predicate, advice = over_the_limit(limit + overrun.seconds, advice)
        raise PrecisionError(f"{subject} at all these points {predicate}. {advice}".strip()) from None
    except TimeoutError:
        if seconds_left() > 0:
            raise  # It is from a signal handler of the user's.
        message = f"{subject} was not found within the time limit of {limit:g} s. {_more_time()} {advice}"
        raise PrecisionError(message.strip()) from None
    finally:
        _deadline.reset(token)


@contextmanager
def shorter_limit(seconds: float) -> Iterator[None]:
    """Give a side job its own few seconds, and leave it quietly when they are over."""
    token = _deadline.set(monotonic() + seconds)
    try:
        yield
    except TimeoutError:
        if seconds_left() > 0:
            raise
    finally:
        _deadline.reset(token)
