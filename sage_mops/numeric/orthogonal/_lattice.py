"""The part of Young's lattice under some shapes, laid out for the ladder."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from sage_mops._support import Shape, check_size, count_subpartitions, partitions

_BYTES_FOR_A_SHAPE, _BYTES_FOR_A_PART = 400, 300


def _check_count(count: float, n: int) -> None:
    check_size(count * (_BYTES_FOR_A_SHAPE + _BYTES_FOR_A_PART * n), "the recurrence through these partitions")


def shapes_to_degree(degree: int, n: int) -> list[Shape]:
    """Return the shapes with at most n rows, by size and then in decreasing lexicographic order."""
    _check_count(degree, n)
    counts = [1] + [0] * degree
    for height in range(1, min(n, degree) + 1):
        for start in range(height):
            counts[start::height] = accumulate(counts[start::height])
        _check_count(sum(counts), n)
    return [shape for size in range(degree + 1) for shape in partitions(size, n)]


def _without_a_box(shape: Shape) -> Iterator[tuple[int, Shape]]:
    for row, (part, below) in enumerate(zip(shape, (*shape[1:], 0))):
        if part > below:
            yield row, (*shape[:row], part - 1, *shape[row + 1 :]) if part > 1 else shape[:row]


def _closure(wanted: Sequence[Shape], n: int) -> list[Shape]:
    """Return the shapes inside any that is wanted, by size."""
    _check_count(count_subpartitions(max(wanted, key=sum)), n)
    layers: list[set[Shape]] = [set() for _ in range(max(map(sum, wanted)) + 1)]
    for shape in wanted:
        layers[sum(shape)].add(shape)
    count = 0
    for size in range(len(layers) - 1, 0, -1):
        layers[size - 1].update(smaller for shape in layers[size] for _, smaller in _without_a_box(shape))
        _check_count(count := count + len(layers[size]), n)
    return [shape for layer in layers for shape in sorted(layer)]


class Lattice:
    """
    The tables of ``Lattice`` in ``cpp/rungs.hpp``, for distinct shapes of at most n rows.

    ``columns`` gives each shape's place among the wanted, and ``cost`` is the work for one point.
    """

    def __init__(self, wanted: Sequence[Shape], n: int) -> None:
        shapes, places = _closure(wanted, n), {shape: column for column, shape in enumerate(wanted)}
        self.n, self.width, self.columns = n, len(wanted), [places.get(shape, -1) for shape in shapes]
        self.parts = [part for shape in shapes for part in shape + (0,) * (n - len(shape))]
        self.sources, self.targets, self.slots = [-1] * len(self.parts), [-1] * len(self.parts), 0
        starts = {shape: n * index for index, shape in enumerate(shapes)}
        self.coefficients = 0
        free: list[int] = []
        # Backwards, an edge takes a slot where it is read and gives it up where it is written.
        for shape, start in reversed(starts.items()):
            edges = list(_without_a_box(shape))
            for row, smaller in edges:
                if not free:
                    free.append(self.slots)
                    self.slots += 1
                self.sources[start + row] = self.targets[starts[smaller] + row] = free.pop()
            written = [slot for slot in self.targets[start : start + n] if slot >= 0]
            free += written
            self.coefficients += len(edges) + len(written) * (2 * len(edges) + 7)
        self.cost = n * self.coefficients + self.width
