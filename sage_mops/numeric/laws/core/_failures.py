"""The time limit on a law's results, and the errors of the methods that give up."""

from collections.abc import Iterator
from contextlib import contextmanager

from sage_mops._support import PrecisionError, over_the_limit, time_limited
from sage_mops.numeric.balls import OutOfReach, TooSlow

_BY_SAMPLING = "Sampling gives an estimate."


@contextmanager
def limited(subject: str) -> Iterator[None]:
    """Run under the time limit, unless an enclosing call does, and turn a refusal into the package's error."""
    with time_limited(subject, _BY_SAMPLING):
        try:
            yield
        except OutOfReach as failure:
            raise PrecisionError(f"{subject} was not found: {_reason_and_advice(failure)}") from None


def _reason_and_advice(failure: OutOfReach) -> str:
    if not isinstance(failure, TooSlow):
        return f"{failure}. {_BY_SAMPLING}"
    overrun, advice = over_the_limit(failure.seconds, _BY_SAMPLING)
    return f"{failure}, which {overrun}. {advice}"
