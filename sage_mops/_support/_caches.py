"""Bounded, thread-safe caches that one call empties."""

import os
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import wraps
from threading import Lock
from typing import Any, TypeVar

Result = TypeVar("Result")

_CACHES: list["Cache"] = []


class Cache:
    """Keep the most recently used values whose weights add up to at most ``capacity``."""

    def __init__(self, capacity: float) -> None:
        self._capacity = capacity
        self._entries: OrderedDict[Hashable, tuple[Any, float]] = OrderedDict()
        self._lock = Lock()
        self._load = 0.0
        _CACHES.append(self)

    def __len__(self) -> int:
        return len(self._entries)

    def get(self, key: Hashable) -> Any:
        """Return the value stored under ``key``, or ``None``."""
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: Any, weight: float = 1) -> None:
        """Store a finished value, which no one may change afterwards."""
        if weight > self._capacity:
            return
        with self._lock:
            self._load += weight - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = (value, weight)
            while self._load > self._capacity and self._entries:
                self._load -= self._entries.popitem(last=False)[1][1]

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self._load = 0.0

    def recover_from_fork(self) -> None:
        """A thread that was inside this cache does not exist in the child, so start afresh."""
        if self._lock.locked():
            self._lock = Lock()
            self.clear()


def _recover_from_fork() -> None:
    for cache in _CACHES:
        cache.recover_from_fork()


os.register_at_fork(after_in_child=_recover_from_fork)


def cached(
    capacity: float, weight: Callable[[Any], float] = lambda value: 1
) -> Callable[[Callable[..., Result]], Callable[..., Result]]:
    """Cache a function of hashable positional arguments. An interrupted call stores nothing."""

    def decorate(function: Callable[..., Result]) -> Callable[..., Result]:
        cache = Cache(capacity)

        @wraps(function)
        def lookup(*arguments: Hashable) -> Result:
            value = cache.get(arguments)
            if value is None:
                value = function(*arguments)
                cache.put(arguments, value, weight(value))
            return value

        return lookup

    return decorate


def clear_caches() -> None:
    r"""
    Empty every cache of the package.

    Each cache is bounded, so this is needed only to give memory back or to time a cold run.

    OUTPUT: ``None``

    EXAMPLES::

        sage: from sage_mops import clear_caches
        sage: clear_caches()
    """
    for cache in _CACHES:
        cache.clear()
