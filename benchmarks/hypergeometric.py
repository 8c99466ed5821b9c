"""
Time MatrixHypergeometric, beside a peer if one is given.

    python benchmarks/hypergeometric.py [--peer FILE.py]

The peer is a Python file that offers ``mhg(M, alpha, a, b, x)``, and ``mhg(M, alpha, a, b, x, y)`` for two
arguments. Both sides sum to the same degree, and every timing includes setting up the coefficients.
"""

import argparse
import runpy
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy

from sage_mops import MatrixHypergeometric, clear_caches

FUNCTIONS = {
    "1F1": ([1.6], [3.7]),
    "0F1": ([], [3.7]),
    "2F1": ([1.6, 2.3], [3.7]),
    "2F3": ([1.6, 2.3], [3.7, 4.2, 5.1]),
}
# Function, degree, points, arguments, and the ratio aimed at.
CASES = [
    *((name, *size) for name in ("1F1", "0F1", "2F1") for size in [(30, 1, 1, 5), (40, 1, 1, 15), (30, 500, 1, 100)]),
    ("2F3", 30, 1, 1, 1),
    ("2F3", 40, 1, 1, 1),
    ("1F1", 30, 1, 2, 1),
    ("1F1", 40, 1, 2, 1),
]
# The peer takes one point at a time, so a few rows of a batch give its time for a point.
PEER_POINTS = 5


def best_time(function: Callable[[], Any], seconds: float = 0.4) -> tuple[float, Any]:
    times: list[float] = []
    while len(times) < 2 or sum(times) < seconds:
        clear_caches()
        start = time.perf_counter()
        value = function()
        times.append(time.perf_counter() - start)
    return min(times), value


def ours(name: str, degree: int, rows: Any, second: list[Any]) -> list[float]:
    F = MatrixHypergeometric(*FUNCTIONS[name], alpha=2)
    return list(F.batch(rows, degree)) if len(rows) > 1 else [float(F(rows[0], *second, degree=degree))]


def theirs(mhg: Callable[..., float], name: str, degree: int, rows: Any, second: list[Any]) -> list[float]:
    return [mhg(degree, 2.0, *FUNCTIONS[name], row, *second) for row in rows]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--peer", help="a Python file that offers mhg(M, alpha, a, b, x)")
    peer = parser.parse_args().peer
    mhg = runpy.run_path(peer)["mhg"] if peer else None
    points = 1 - 0.9 * numpy.random.default_rng(1).random((501, 10))
    print(f"{'n = 10, alpha = 2':34}{'ms a point':>11}" + ("   peer's   ratio  target  difference" if mhg else ""))
    for name, degree, count, arguments, target in CASES:
        rows, second = points[:count], [points[-1]] * (arguments - 1)
        seconds, values = best_time(partial(ours, name, degree, rows, second))
        label = f"{name}, degree {degree}" + f", {count} points" * (count > 1) + ", two arguments" * len(second)
        line = f"{label:34}{1e3 * seconds / count:11.3f}"
        if mhg:
            peer_seconds, expected = best_time(partial(theirs, mhg, name, degree, rows[:PEER_POINTS], second))
            each = peer_seconds / len(expected)
            difference = max(abs(value / other - 1) for value, other in zip(values, expected))
            line += f"{1e3 * each:9.1f}{each * count / seconds:8.1f}{target:8}{difference:12.0e}"
        print(line, flush=True)


if __name__ == "__main__":
    main()
