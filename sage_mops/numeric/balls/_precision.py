"""python-flint's working precision, which is global to the process, made safe under threads and forks."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

from flint import ctx

_lock = RLock()
# The precision to restore at the end of each open block, the outermost first.
_saved: list[int] = []


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """
    Compute with balls of ``bits`` bits, then restore the precision. Blocks may be nested.

    Other threads wait at their own block, so never wait for such a thread inside one.
    """
    with _lock:
        depth, before = len(_saved), ctx.prec
        try:
            _saved.append(before)
            ctx.prec = int(bits)
            yield
        finally:
            ctx.prec = before
            del _saved[depth:]


@contextmanager
def series_length(length: int) -> Iterator[None]:
    """Keep so many terms of FLINT's power series. Use it inside :func:`working_precision`, which holds the lock."""
    before, ctx.cap = ctx.cap, length
    try:
        yield
    finally:
        ctx.cap = before


def current_precision() -> int:
    """Return the working precision. It means something only inside :func:`working_precision`."""
    return int(ctx.prec)


def _recover_from_fork() -> None:
    """Close the blocks of a thread that does not exist in the child."""
    global _lock
    if _lock.acquire(blocking=False):
        _lock.release()
        return
    _lock = RLock()
    if _saved:
        ctx.prec = _saved[0]
        _saved.clear()


os.register_at_fork(after_in_child=_recover_from_fork)
