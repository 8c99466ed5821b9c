"""The errors of a call, with only the advice that works for it."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from sage_mops._interop import precision_error
from sage_mops._support import time_limited
from sage_mops.numeric.balls import OutOfReach

PARTIAL_SUM = "degree= gives a partial sum."


class Diverges(ValueError):
    """The series has no sum at this point, though it has partial sums."""


@contextmanager
def explained(subject: str, bits: int, *, takes_degree: bool, is_limited: bool = True) -> Iterator[None]:
    """Run under the time limit, and turn the failures of methods into the package's errors."""
    advice = PARTIAL_SUM if takes_degree else ""
    with time_limited(subject, advice) if is_limited else nullcontext():
        try:
            yield
        except OutOfReach as failure:
            raise precision_error(subject, failure, bits, advice) from None
        except Diverges as error:
            raise ValueError(f"{error}; {advice[:-1]}" if advice else str(error)) from None
