"""Draw a large sample in pieces."""

from collections.abc import Callable

import numpy
from numpy.typing import NDArray

from sage_mops._support import check_size, progress
from sage_mops.numeric.methods import check_cost

Array = NDArray[numpy.float64]


def in_batches(draw: Callable[[int], Array], size: int, n: int, cost: int, *, dense: bool) -> Array:
    """Stack calls of ``draw``, each short enough to interrupt, if a row takes about ``cost`` operations."""
    workspace = 64 * n * n if dense else 0
    check_size(8 * size * n + workspace, f"a sample of {size} spectra of size {n}")
    check_cost(cost, f"a random matrix of size {n}")
    rows = max(1, 2_000_000 // (cost + 50))
    spectra = numpy.empty((size, n))
    for start in progress(range(0, size, rows), "sampling"):
        spectra[start : start + rows] = draw(min(rows, size - start))
    return spectra
