"""
The orthonormal Hermite, Laguerre and Jacobi polynomials at real points, by the recurrence of ``cpp/rungs.hpp``.

The recurrence magnifies rounding where one coordinate lies much farther out than the rest. It is linear, so a run in
doubles that measures its own error also tells how many bits each point needs, and only those points are repeated.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy
from flint import arb, fmpq
from numpy.typing import NDArray

from sage_mops._support import Shape, check_size, map_on_cores, memory_limit
from sage_mops.numeric.balls import as_dyadic, log2_size, working_precision
from sage_mops.numeric.laws.weights import Weight
from sage_mops.numeric.orthogonal._kernel import Kernel
from sage_mops.numeric.orthogonal._lattice import Lattice

Doubles = NDArray[numpy.float64]

# The estimated error of a value, over the larger of its modulus and 1.
TOLERANCE = 4e-13
# The kernel's precisions past doubles, each with the time that it takes beside them.
_SLOWDOWNS = {104: 8, 192: 150, 448: 400, 1280: 2000}
_SPARE_BITS, _DIGIT_BITS, _LANES = 4, 48, 8
_CHUNK_COST, _CHUNK_VALUES = 2e7, 2**19
# The errors of so many points are held at once.
_BLOCK = 2**15


@dataclass(frozen=True)
class Family:
    """The ensemble of n eigenvalues with a rational weight."""

    weight: Weight
    n: int
    beta: fmpq


def _digits(number: arb, bits: int) -> list[float]:
    """Write a number for ``from_digits`` of the kernel."""
    if (size := log2_size(number)) < -1000:
        return [0.0]
    power, count = math.ceil(size), bits // _DIGIT_BITS + 2
    whole = int((as_dyadic(number) * fmpq(2) ** (count * _DIGIT_BITS - power)).floor())
    digits = [abs(whole) >> _DIGIT_BITS * k & (1 << _DIGIT_BITS) - 1 for k in range(count)]
    digits[-1] = abs(whole) >> _DIGIT_BITS * (count - 1)
    return [math.ldexp(1 if whole > 0 else -1, power - _DIGIT_BITS), *map(float, digits)]


class Ladder:
    """The polynomials of distinct shapes, or their combination with the ``weights`` at a working precision."""

    def __init__(self, family: Family, shapes: Sequence[Shape], weights: Callable[[], list[arb]] = list) -> None:
        self._family, self._weights, self._lattice = family, weights, Lattice(shapes, family.n)
        self._kernels: dict[int, Kernel] = {}

    def _kernel(self, bits: int) -> Kernel:
        if bits not in self._kernels:
            check_size(self._lattice.coefficients * (bits / 4 + 32), f"the recurrence in {bits} bits")
            exponents = self._family.weight.exponents
            with working_precision(bits + 128):
                parameters = [_digits(arb(c), bits + 64) for c in (self._family.beta / 2, *exponents, 0, 0)]
                weights = [_digits(c, bits + 64) for c in self._weights()]
            self._kernels[bits] = Kernel(len(exponents), self._lattice, parameters, weights, bits)
        return self._kernels[bits]

    def _chunks(self, count: int, slowdown: float = 1) -> list[slice]:
        """Cut the points into runs that bound the memory, and the wait for an interrupt."""
        step = min(_CHUNK_COST / (slowdown * self._lattice.cost), _CHUNK_VALUES / self._lattice.width)
        lanes = _LANES if slowdown <= _SLOWDOWNS[104] else 1
        length = lanes * math.ceil(step / lanes)
        return [slice(start, start + length) for start in range(0, count, length)]

    def _on_cores(self, job: Callable[[slice], None], chunks: list[slice]) -> None:
        workspace = 2 * 8 * _LANES * self._lattice.slots * (2 * self._family.n + 2)
        check_size(workspace, "the recurrence through these partitions")
        map_on_cores(job, chunks, memory_limit() * 1e9 / max(workspace, 1))

    def in_doubles(self, points: Doubles, values: Doubles) -> Doubles:
        """Fill in a row of values for each point, and return the errors that ``Batch`` of the kernel describes."""
        kernel, errors = self._kernel(53), numpy.empty(len(points))

        def fill(rows: slice) -> None:
            kernel.run(numpy.ascontiguousarray(points[rows]), values[rows], errors[rows])

        self._on_cores(fill, self._chunks(len(points)))
        return errors

    def repeat(self, bits: int, points: Doubles, values: Doubles, rows: NDArray[numpy.intp]) -> None:
        """Compute some rows again in one of the wider precisions."""

        def fill(chunk: slice) -> None:
            part = numpy.empty((len(rows[chunk]), values.shape[1]))
            kernel.run(numpy.ascontiguousarray(points[rows[chunk]]), part, numpy.empty(len(part)))
            values[rows[chunk]] = part

        if len(rows):
            kernel = self._kernel(bits)
            self._on_cores(fill, self._chunks(len(rows), _SLOWDOWNS[bits]))

    def values(self, points: Doubles, tolerances: Doubles | float = TOLERANCE) -> Doubles:
        """Return a row for each point, with errors under its tolerance times the larger of a value and 1."""
        check_size(8 * len(points) * self._lattice.width, "this matrix of values")
        table, allowed = numpy.empty((len(points), self._lattice.width)), numpy.broadcast_to(tolerances, len(points))
        for block in _blocks(len(points)):
            values = table[block]
            excess = self.in_doubles(points[block], values)
            if not numpy.isfinite(excess).all():
                row = block.start + numpy.isfinite(excess).argmin()
                raise OverflowError(f"row {row} lies so far out that the polynomials overflow doubles")
            left = numpy.flatnonzero(excess > allowed[block])
            for bits, gain in _gains():
                is_enough = numpy.ldexp(excess[left], -gain) <= allowed[block][left]
                self.repeat(bits, points[block], values, left[is_enough])
                # Products of pairs of doubles overflow a little before doubles do.
                left = left[~(is_enough & _are_finite(values, left))]
        return table


def _are_finite(values: Doubles, rows: NDArray[numpy.intp]) -> NDArray[numpy.bool_]:
    return numpy.array([numpy.isfinite(values[row]).all() for row in rows], bool)


def _blocks(count: int) -> Iterator[slice]:
    return (slice(start, start + _BLOCK) for start in range(0, count, _BLOCK))


def _gains() -> Iterator[tuple[int, int]]:
    """Yield each wider precision, with the bits by which it lessens the errors of doubles."""
    return ((bits, bits - 53 - _SPARE_BITS) for bits in _SLOWDOWNS)


def orthonormal_values(family: Family, shapes: Sequence[Shape], points: Doubles) -> Doubles:
    """Return a row for each point and a column for each shape."""
    places = {shape: column for column, shape in enumerate(dict.fromkeys(shapes))}
    if not shapes or not len(points):
        return numpy.empty((len(points), len(shapes)))
    values = Ladder(family, list(places)).values(points)
    return values if len(places) == len(shapes) else values[:, [places[shape] for shape in shapes]]


def combination_values(
    family: Family, terms: Mapping[Shape, tuple[fmpq, fmpq]], points: Doubles, tolerance: float
) -> Doubles:
    """
    Return the sum of c sqrt(h) times the orthonormal polynomial, over the ``terms`` (c, h), at each point.

    It is NaN where it cannot be had within the relative ``tolerance`` and the range of doubles.
    """
    with working_precision(64):
        power = math.ceil(max(log2_size(arb(h).sqrt() * c) for c, h in terms.values()))
        least = min(log2_size(arb(h).sqrt() * c) for c, h in terms.values())
    if least < power - 800:
        return numpy.full(len(points), numpy.nan)
    ladder = Ladder(family, list(terms), lambda: [arb(h).sqrt() * c * arb(2) ** -power for c, h in terms.values()])
    values = numpy.empty(len(points))
    for block in _blocks(len(points)):
        values[block] = _with_relative_accuracy(ladder, points[block], tolerance, power)
    return values


def _with_relative_accuracy(ladder: Ladder, points: Doubles, tolerance: float, power: int) -> Doubles:
    """Return a ladder's combination times 2^power, or NaN."""
    column = numpy.empty((len(points), 1))
    errors, values = ladder.in_doubles(points, column), column[:, 0]
    is_known = numpy.isfinite(errors) & (errors > 1e-280)
    values[~is_known] = numpy.nan
    left = numpy.flatnonzero(is_known & ~(errors <= tolerance * abs(values)))
    for bits, gain in _gains():
        ladder.repeat(bits, points, column, left)
        left = left[~(numpy.ldexp(errors[left], -gain) < tolerance * abs(values[left]))]
    # What the widest numbers cannot tell from 0 is 0, if no double lies that close to it.
    is_zero = (values[left] == 0) & (numpy.log2(errors[left]) + power - gain < -1075)
    zeros = left[is_zero]
    values[left] = numpy.nan
    with numpy.errstate(over="ignore", under="ignore"):
        values = numpy.ldexp(values, max(-4000, min(power, 4000)))
    values[~((abs(values) > 1e-307) & numpy.isfinite(values))] = numpy.nan
    values[zeros] = 0
    return values
