# cython: boundscheck=False, wraparound=False, cdivision=True
"""
A symmetric polynomial times Vandermonde's determinant, in Slater determinants: its expansion in Schur functions.

The variables join the determinant one at a time. After k of them a shape stands for the Schur function of its first
k parts in those variables, times the monomial function of its other parts in the rest. The next variable y brings
the factor prod (x_i - y), which moves a vertical strip of boxes from row k into the rows above, with a sign for each
box. So each pass works in place on one array over the dominated shapes.

Sums are taken modulo a power of two. A result is a signed sum of at most rows! inputs, which sets the width.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint64_t

from sage_mops.exact.arithmetic.words cimport add_multiple, from_integer, subtract_multiple, to_integer

from math import factorial

from sage_mops._support import check_shape, check_size

cdef int64_t MOST_SHAPES = 1LL << 48


@cython.final
cdef class Expansion:
    """The shapes whose partial sums are within ``bounds``, numbered in increasing lexicographic order."""

    cdef int rows, size, largest, width, joining, most_moved
    cdef int64_t count
    cdef list buffers
    cdef int64_t* bounds
    cdef int64_t* parts
    cdef int64_t* sums
    cdef int64_t* tails
    cdef int64_t* table
    cdef uint64_t* words
    cdef uint64_t* target
    cdef dict found

    def __init__(self, list bounds, int width):
        cdef int row, used, part
        cdef int64_t ways
        self.rows, self.size, self.largest = len(bounds), bounds[len(bounds) - 1], bounds[0]
        self.width, self.buffers = width, []
        self.bounds, self.parts = self.zeros(self.rows), self.zeros(self.rows + 1)
        self.sums, self.tails = self.zeros(self.rows + 1), self.zeros(self.rows + 1)
        self.table = self.zeros(<object>(self.rows + 1) * (self.size + 1) * (self.largest + 2))
        for row in range(self.rows):
            self.bounds[row] = bounds[row]
        for part in range(1, self.largest + 2):
            self.below(self.rows, self.size)[part] = 1
        for row in range(self.rows - 1, -1, -1):
            for used in range(self.size + 1):
                ways = 0
                for part in range(self.largest + 1):
                    if used + part <= self.bounds[row]:
                        ways = min(MOST_SHAPES, ways + self.below(row + 1, used + part)[part + 1])
                    self.below(row, used)[part + 1] = ways
        self.count = self.below(0, 0)[self.largest + 1]
        if self.count == MOST_SHAPES:
            raise MemoryError("the Schur expansion has too many terms")
        self.words = <uint64_t*>self.zeros(<object>self.count * width)

    cdef int64_t* zeros(self, object count) except NULL:
        check_size(8 * count, "the Schur expansion")
        cdef bytearray memory = bytearray(8 * count + 8)
        self.buffers.append(memory)
        return <int64_t*><char*>memory

    cdef inline int64_t* below(self, int row, int64_t used) noexcept:
        """Return, by part, the number of ways to go on from ``used`` boxes with a smaller part in this row."""
        return self.table + (<int64_t>row * (self.size + 1) + used) * (self.largest + 2)

    cdef int store(self, tuple shape, object value) except -1:
        cdef int64_t index = 0, used = 0, part
        cdef int row
        check_shape(shape)
        if len(shape) > self.rows or sum(shape) != self.size:
            raise ValueError(f"{list(shape)} has the wrong size, or too many parts")
        for row in range(len(shape)):
            part = shape[row]
            if used + part > self.bounds[row]:
                raise ValueError(f"{list(shape)} is not within the bounds")
            index += self.below(row, used)[part]
            used += part
        from_integer(self.words + index * self.width, value, self.width)
        return 0

    cdef int visit(self, int row, int64_t index) except -1:
        """Go through the shapes in order: the last pass collects them, and the others join a variable."""
        cdef int64_t used = self.sums[row], part, most
        cdef int64_t* before
        if used == self.size:
            self.target = self.words + index * self.width
            if self.found is not None:
                value = to_integer(self.target, self.width)
                if value:
                    self.found[tuple([self.parts[part] for part in range(row)])] = value
            elif row > self.joining:
                self.join(row)
            return PyErr_CheckSignals()
        before, most = self.below(row, used), self.parts[row - 1] if row else self.largest
        for part in range(1, most + 1):
            if before[part + 1] > before[part]:
                self.parts[row], self.sums[row + 1] = part, used + part
                self.visit(row + 1, index + before[part])
        return 0

    cdef void join(self, int length) noexcept:
        """Number the rows from the joining one on, for each size of strip, and then add the strips."""
        cdef int k = self.joining, moved, row
        cdef int64_t used, index, waiting
        self.most_moved = min(k, self.parts[k])
        for moved in range(1, self.most_moved + 1):
            used, index, waiting = self.sums[k] + moved, 0, self.parts[k] - moved
            # What is left of the joining part sinks below the larger parts, and the rows after it stay as they are.
            row = k
            while row + 1 < length and self.parts[row + 1] > waiting:
                index += self.below(row, used)[self.parts[row + 1]]
                used, row = used + self.parts[row + 1], row + 1
                if used > self.bounds[row - 1]:
                    index = -1
                    break
            if index >= 0:
                index += self.below(row, used)[waiting]
                for row in range(row + 1, length):
                    index += self.below(row, self.sums[row])[self.parts[row]]
            self.tails[moved] = index
        self.add_strips(0, 0, 0, True)

    cdef void add_strips(self, int row, int moved, int64_t index, bint above_grew) noexcept:
        cdef int64_t part
        cdef int64_t* before
        cdef uint64_t* source
        while row < self.joining:
            if self.sums[row + 1] + moved > self.bounds[row]:
                return
            part, before = self.parts[row], self.below(row, self.sums[row] + moved)
            if moved < self.most_moved and self.sums[row + 1] + moved < self.bounds[row]:
                if above_grew or part < self.parts[row - 1]:
                    self.add_strips(row + 1, moved + 1, index + before[part + 1], True)
            index, above_grew, row = index + before[part], False, row + 1
        if moved and self.tails[moved] >= 0:
            source = self.words + (index + self.tails[moved]) * self.width
            if moved % 2:
                subtract_multiple(self.target, source, 1, self.width)
            else:
                add_multiple(self.target, source, 1, self.width)


def slater_coefficients(dict monomials, list bounds):
    """
    Return the nonzero coefficients of the Schur functions, from those of monomials of one positive degree.

    ``bounds`` has, for each variable, a bound on the sum of the parts down to that row. The last is the degree.
    """
    if not bounds or bounds[0] < 1 or bounds != sorted(bounds):
        raise ValueError("the bounds must be positive, and must not decrease")
    largest = factorial(len(bounds)) * max(map(abs, monomials.values()), default=0)
    cdef Expansion expansion = Expansion(bounds, (largest.bit_length() + 1) // 64 + 1)
    for shape, value in monomials.items():
        expansion.store(shape, value)
    for row in range(1, len(bounds)):
        expansion.joining = row
        expansion.visit(0, 0)
    expansion.found = {}
    expansion.visit(0, 0)
    return expansion.found
