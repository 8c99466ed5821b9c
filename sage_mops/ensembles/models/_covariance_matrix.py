"""Read a covariance matrix exactly, and find its eigenvalues."""

from collections import Counter
from math import log10

import numpy
from flint import fmpq, fmpq_mat
from numpy.typing import NDArray
from sage.matrix.constructor import matrix
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from sage_mops._interop import (
    MatrixArgument,
    Scalar,
    as_fmpq,
    as_rational,
    common_field,
    imaginary_unit,
    in_common_field,
    is_sequence,
    narrowed,
    rational_value,
    read_complex_parameter,
    significant_bits,
    variable_names,
)
from sage_mops._support import lazy
from sage_mops.ensembles.models._parameters import parameter
from sage_mops.numeric.balls import Gaussian, eigenvalues
from sage_mops.numeric.laws.non_null import Spectrum
from sage_mops.numeric.sampling import graded_eigenvalues

# Doubles reach about 1022 bits each way from 1, and the samples spread beyond the variances.
WIDEST_SPAN_IN_BITS = 900
MOST_HEADROOM_IN_BITS = 990


def _real_and_imaginary(entry: object) -> tuple[Scalar, Scalar]:
    name = "an entry of the covariance"
    value = read_complex_parameter(entry, name)
    if isinstance(value, Gaussian):
        return as_rational(value.real), as_rational(value.imag)
    return parameter(value, name), QQ(0)


def _entries(covariance: object, dim: int) -> list[object]:
    """Return the entries of the matrix, row by row."""
    try:
        given = MatrixArgument.read(covariance, "covariance")
    except ValueError as error:
        raise ValueError(f"{_shapes_allowed(dim)}: {error}") from None
    if given.size != dim:
        raise ValueError(_shapes_allowed(dim))
    if given.is_matrix:
        return given.entries
    return [given.entries[i] if i == j else 0 for i in range(dim) for j in range(dim)]


def _shapes_allowed(dim: int) -> str:
    return f"covariance must be a {dim} by {dim} matrix, its {dim} eigenvalues, or a number"


def _asymmetry_allowed(entries: list[object]) -> Rational:
    """Allow half the digits of floats to differ, as they do in the computed inverse of an ill-conditioned matrix."""
    bits = min(filter(None, map(significant_bits, entries)), default=None)
    return QQ(0) if bits is None else QQ((1, 10 ** round(bits * log10(2) / 2)))


def read_covariance(covariance: object, dim: Scalar) -> tuple[Scalar, Matrix | None]:
    """Return the variance and ``None`` for a multiple of the identity; otherwise 1 and a matrix."""
    if not is_sequence(covariance):
        return parameter(1 if covariance is None else covariance, "covariance", 0), None
    if (count := rational_value(dim)) is None:
        raise ValueError(f"a covariance matrix needs an integer dim, not {dim}")
    size = int(count)
    given = _entries(covariance, size)
    parts = [_real_and_imaginary(entry) for entry in given]
    scalars = [value for pair in parts for value in pair]
    ring = common_field(scalars)
    field, values = in_common_field(scalars)
    real, imaginary = (matrix(field, size, size, values[start::2]) for start in (0, 1))
    _check_hermitian(real, imaginary, _asymmetry_allowed(given))
    real, imaginary = (real + real.transpose()) / 2, (imaginary - imaginary.transpose()) / 2
    if field is QQ:
        _check_positive(real, imaginary)
    if imaginary:
        if field is not QQ:
            raise ValueError("a complex covariance must have numbers as entries")
        real = real + imaginary_unit() * imaginary
    elif real.is_scalar():
        return parameter(narrowed(real[0, 0], ring), "covariance", 0), None
    elif ring is not field:
        real = real.apply_map(lambda entry: narrowed(entry, ring), ring)
    real.set_immutable()
    return QQ(1), real


def is_complex(covariance: Matrix) -> bool:
    return variable_names(covariance.base_ring()) is None


def _check_hermitian(real: Matrix, imaginary: Matrix, rounding: Rational) -> None:
    defects = (real - real.transpose()).dict(), (imaginary + imaginary.transpose()).dict()
    for (i, j), defect in (item for entries in defects for item in entries.items()):
        if real.base_ring() is not QQ or defect**2 > rounding**2 * abs(real[i, i] * real[j, j]):
            raise ValueError(f"covariance must be symmetric or Hermitian, but its entry ({i}, {j}) is not")


def _check_positive(real: Matrix, imaginary: Matrix) -> None:
    if imaginary:
        real = real.augment(-imaginary).stack(imaginary.augment(real))
    # The roots of the characteristic polynomial of -S are real, so its signs tell whether all are negative.
    polynomial = fmpq_mat([[-as_fmpq(entry) for entry in row] for row in real.rows()]).charpoly()
    if not all(coefficient > 0 for coefficient in polynomial.coeffs()):
        raise ValueError("covariance must be positive definite")


class NumericalCovariance:
    """A covariance of numbers, as ``unit`` times a matrix whose largest entry is near 1."""

    def __init__(self, covariance: Matrix) -> None:
        rows = [[Gaussian(*map(as_fmpq, _real_and_imaginary(entry))) for entry in row] for row in covariance]
        largest = max(row[i].real for i, row in enumerate(rows))
        # A power of 4, so that scaling rounds nothing, in the variances or in their roots.
        self.unit = fmpq(4) ** int((largest.p.bit_length() - largest.q.bit_length()) // 2)
        self._rows = [[entry * (1 / self.unit) for entry in row] for row in rows]

    @lazy
    def spectrum(self) -> Spectrum:
        """The distinct eigenvalues in that unit, with their multiplicities."""
        return tuple(Counter(eigenvalues(self._rows)[0]).items())

    @lazy
    def headroom(self) -> fmpq:
        """A power of 4 that lifts the smallest variances clear of underflow. It is 1 unless they span 270 decades."""
        smallest = min(row[i].real for i, row in enumerate(self._rows))
        span = int(smallest.q.bit_length() - smallest.p.bit_length())
        return fmpq(4) ** (min(max(span - WIDEST_SPAN_IN_BITS, 0), MOST_HEADROOM_IN_BITS) // 2)

    @lazy
    def variances(self) -> NDArray[numpy.float64]:
        """All of them times ``headroom``, as doubles, which is much quicker."""
        return graded_eigenvalues([[entry * self.headroom for entry in row] for row in self._rows])
