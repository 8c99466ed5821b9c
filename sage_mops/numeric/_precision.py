"""python-flint's working precision, which is global to the process, made safe under threads."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

from flint import ctx

_LOCK = RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """
    Compute with balls of ``bits`` bits, then restore the precision. Blocks may be nested.

    Other threads wait at their own block, so never wait for such a thread inside one.
    """
    with _LOCK:
        saved = ctx.prec
        ctx.prec = int(bits)
        try:
            yield
        finally:
            ctx.prec = saved


def current_precision() -> int:
    """Return the working precision. It means something only inside :func:`working_precision`."""
    return int(ctx.prec)
