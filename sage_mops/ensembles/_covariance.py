"""Read a covariance matrix exactly."""

from collections import Counter
from typing import Any

import numpy
from flint import fmpq_mat
from sage.matrix.constructor import matrix
from sage.rings.abc import ComplexDoubleField, ComplexField, NumberField_quadratic, SymbolicRing
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Matrix, Vector, parent

from sage_mops.algebra._arguments import in_common_field, rational_value
from sage_mops.ensembles._inputs import parameter, to_flint
from sage_mops.numeric._matrix_eigenvalues import eigenvalues
from sage_mops.numeric._numbers import Gaussian, Number

Rows = list[list[Any]]


def _is_sequence(value: Any) -> bool:
    if isinstance(value, Element):
        return isinstance(value, (Matrix, Vector))
    return isinstance(value, (list, tuple, range)) or numpy.ndim(value) > 0


def _real_and_imaginary(entry: Any) -> tuple[Any, Any]:
    home = parent(entry)
    parts: tuple[Any, Any] = entry, 0
    if isinstance(entry, (complex, numpy.complexfloating)):
        parts = entry.real, entry.imag
    elif isinstance(home, (ComplexField, ComplexDoubleField, NumberField_quadratic)):
        parts = entry.real(), entry.imag()
    elif isinstance(home, SymbolicRing) and not entry.variables():
        parts = entry.real_part(), entry.imag_part()
    real, imaginary = (parameter(part, "an entry of the covariance") for part in parts)
    return real, imaginary


def _is_rounded(entry: Any) -> bool:
    return isinstance(entry, (float, complex, numpy.inexact)) or (
        isinstance(entry, Element) and not entry.parent().is_exact() and not isinstance(entry.parent(), SymbolicRing)
    )


def _entries(covariance: Any, dim: int) -> Rows:
    rows = list(covariance if isinstance(covariance, (list, tuple, Element)) else numpy.asarray(covariance))
    if len(rows) == dim and not any(map(_is_sequence, rows)):
        return [[rows[i] if i == j else 0 for j in range(dim)] for i in range(dim)]
    if len(rows) != dim or not all(_is_sequence(row) and len(row) == dim for row in rows):
        raise ValueError(f"covariance must be a {dim} by {dim} matrix, its {dim} eigenvalues, or a number")
    return [list(row) for row in rows]


def read_covariance(covariance: Any, dim: Any) -> tuple[Any, Any]:
    """Return the variance and ``None`` for a multiple of the identity; otherwise 1 and a matrix."""
    if not _is_sequence(covariance):
        return parameter(1 if covariance is None else covariance, "covariance", 0), None
    if rational_value(dim) is None:
        raise ValueError(f"a covariance matrix needs an integer dim, not {dim}")
    size = int(dim)
    given = [entry for row in _entries(covariance, size) for entry in row]
    parts = [_real_and_imaginary(entry) for entry in given]
    field, values = in_common_field(value for pair in parts for value in pair)
    real, imaginary = (matrix(field, size, size, values[start::2]) for start in (0, 1))
    _check_hermitian(real, imaginary, QQ((1, 10**14)) if any(map(_is_rounded, given)) else 0)
    real, imaginary = (real + real.transpose()) / 2, (imaginary - imaginary.transpose()) / 2
    if field is QQ:
        _check_positive(real, imaginary)
    if imaginary:
        if field is not QQ:
            raise ValueError("a complex covariance must have numbers as entries")
        from sage.rings.number_field.number_field import QuadraticField

        real = real + QuadraticField(-1, "I").gen() * imaginary
    elif real.is_scalar():
        return parameter(real[0, 0], "covariance", 0), None
    real.set_immutable()
    return QQ(1), real


def _check_hermitian(real: Any, imaginary: Any, rounding: Any) -> None:
    defects = (real - real.transpose()).dict(), (imaginary + imaginary.transpose()).dict()
    for (i, j), defect in (item for entries in defects for item in entries.items()):
        if real.base_ring() is not QQ or defect**2 > rounding**2 * abs(real[i, i] * real[j, j]):
            raise ValueError(f"covariance must be symmetric or Hermitian, but its entry ({i}, {j}) is not")


def _check_positive(real: Any, imaginary: Any) -> None:
    if imaginary:
        real = real.augment(-imaginary).stack(imaginary.augment(real))
    # The roots of the characteristic polynomial of -S are real, so its signs tell whether all are negative.
    polynomial = fmpq_mat([[-to_flint(entry) for entry in row] for row in real.rows()]).charpoly()
    if not all(coefficient > 0 for coefficient in polynomial.coeffs()):
        raise ValueError("covariance must be positive definite")


def covariance_spectrum(covariance: Any) -> tuple[tuple[Number, int], ...]:
    """Return the distinct eigenvalues of a matrix of numbers, with their multiplicities."""
    rows = [[Gaussian(*map(to_flint, _real_and_imaginary(entry))) for entry in row] for row in covariance]
    return tuple(Counter(eigenvalues(rows)[0]).items())
