"""The time limit on a law's results, and the errors of the methods that give up."""

from collections.abc import Iterator
from contextlib import contextmanager

from sage_mops._support import PrecisionError, time_limited
from sage_mops.numeric.balls import OutOfReach
from sage_mops.numeric.methods import reason_and_advice


@contextmanager
def limited(subject: str) -> Iterator[None]:
    """Run under the time limit, unless an enclosing call does, and turn a refusal into the package's error."""
    with time_limited(subject):
        try:
            yield
        except OutOfReach as failure:
            reason, advice = reason_and_advice(failure, "")
            raise PrecisionError(f"{subject} was not found: {reason}. {advice}".strip()) from None
