"""
Random spectra for any beta, one sorted spectrum a row.

The models are those of Dumitriu and Edelman (Hermite, Laguerre), Edelman and Sutton (Jacobi), and Killip
and Nenciu (circular).
"""

from collections.abc import Callable
from typing import Any

import numpy
from numpy.random import Generator
from scipy.linalg import eigvalsh_tridiagonal
from scipy.special import expit

from sage_mops._limits import check_size
from sage_mops._progress import progress
from sage_mops.numeric._weights import JacobiWeight, LaguerreWeight, Weight

Array = Any

# Up to this size one call on a stack of dense matrices beats a loop over tridiagonal ones.
_LARGEST_STACKED = 24


def _in_batches(draw: Callable[[int], Array], size: int, n: int, cost: int, dense: bool) -> Array:
    """Stack calls of ``draw``, each short enough to interrupt, if a row takes about ``cost`` operations."""
    check_size(8 * size * n + 64 * n * n * dense, f"a sample of {size} spectra of size {n}")
    rows = max(1, 2_000_000 // (cost + 50))
    spectra = numpy.empty((size, n))
    for start in progress(range(0, size, rows), "sampling"):
        spectra[start : start + rows] = draw(min(rows, size - start))
    return spectra


def _banded(diagonal: Array, above: Array) -> Array:
    size, n = diagonal.shape
    matrices, index = numpy.zeros((size, n, n)), numpy.arange(n)
    matrices[:, index, index] = diagonal
    matrices[:, index[:-1], index[1:]] = above
    return matrices


def _tridiagonal_spectra(diagonal: Array, above: Array) -> Array:
    if diagonal.shape[1] <= _LARGEST_STACKED:
        return numpy.linalg.eigvalsh(_banded(diagonal, above), UPLO="U")
    return numpy.array([eigvalsh_tridiagonal(d, e, lapack_driver="sterf") for d, e in zip(diagonal, above)])


def _bidiagonal_spectra(diagonal: Array, above: Array) -> Array:
    """Return the squared singular values of bidiagonal matrices, given the squares of their entries."""
    gram = diagonal.copy()
    gram[:, 1:] += above
    spectra = _tridiagonal_spectra(gram, numpy.sqrt(diagonal[:, :-1] * above))
    # Squaring loses the tiny eigenvalues. The bidiagonal SVD keeps their relative accuracy.
    for row in numpy.flatnonzero(spectra[:, 0] < 1e-9 * spectra[:, -1]):
        matrix = _banded(numpy.sqrt(diagonal[row : row + 1]), numpy.sqrt(above[row : row + 1]))[0]
        spectra[row] = numpy.linalg.svd(matrix, compute_uv=False)[::-1] ** 2
    return spectra


def _beta_and_complement(generator: Generator, first: Array, second: Array, rows: int) -> tuple[Array, Array]:
    """Return beta variables and 1 less each, both right in relative terms however small the shapes are."""

    def log_gamma(shape: Array) -> Array:
        size = (rows, len(shape))
        return numpy.log(generator.gamma(shape + 1, size=size)) - generator.standard_exponential(size) / shape

    log_odds = log_gamma(first) - log_gamma(second)
    return expit(log_odds), expit(-log_odds)


def sample_eigenvalues(weight: Weight, n: int, beta: Any, size: int, generator: Generator) -> Array:
    steps = float(beta) / 2 * numpy.arange(n - 1, -1, -1)
    shapes = [float(exponent + 1) + steps for exponent in weight.exponents]

    def draw(rows: int) -> Array:
        if isinstance(weight, JacobiWeight):
            cosines, sines = _beta_and_complement(generator, shapes[0], shapes[1], rows)
            primed, primed_sines = _beta_and_complement(generator, steps[:-1], shapes[0][1:] + shapes[1][-1], rows)
            above = sines[:, :-1] * primed
            cosines[:, 1:] *= primed_sines
            return numpy.minimum(_bidiagonal_spectra(cosines, above), 1)
        squares = generator.gamma(steps[:-1], size=(rows, n - 1))
        if isinstance(weight, LaguerreWeight):
            return _bidiagonal_spectra(generator.gamma(shapes[0], size=(rows, n)), squares)
        return _tridiagonal_spectra(generator.standard_normal((rows, n)), numpy.sqrt(squares))

    return _in_batches(draw, size, n, n * n, False)


def sample_angles(n: int, beta: float, size: int, generator: Generator) -> Array:
    """Return the angles, in [-pi, pi], of the eigenvalues of random CMV matrices."""

    def draw(rows: int) -> Array:
        squares = numpy.ones((rows, n))
        squares[:, :-1] = generator.beta(1, beta / 2 * numpy.arange(n - 1, 0, -1), (rows, n - 1))
        verblunsky = numpy.sqrt(squares) * numpy.exp(2j * numpy.pi * generator.random((rows, n)))
        factors = numpy.zeros((2, rows, n + 1, n + 1), dtype=complex)
        factors[1, :, 0, 0] = 1
        for k in range(n):
            factor = factors[k % 2]
            factor[:, k, k], factor[:, k + 1, k + 1] = verblunsky[:, k].conj(), -verblunsky[:, k]
            factor[:, k, k + 1] = factor[:, k + 1, k] = numpy.sqrt(1 - squares[:, k])
        unitary = factors[0, :, :n, :n] @ factors[1, :, :n, :n]
        return numpy.sort(numpy.angle(numpy.linalg.eigvals(unitary)))

    return _in_batches(draw, size, n, n * n * (n + 8), True)


def sample_wishart(variances: Array, dof: float, beta: float, size: int, generator: Generator) -> Array:
    """Return spectra of X*X, where the independent columns of X have the given variances."""
    n = len(variances)
    rank = n if dof > n - 1 else int(dof)
    scales = numpy.sqrt(numpy.sort(variances)[::-1])

    def lengths(entries: Any, shape: Any) -> Array:
        return numpy.sqrt(generator.gamma(beta / 2 * entries, 2 / beta, shape))

    def by_bartlett(rows: int) -> Array:
        factor = generator.standard_normal((rows, rank, n))
        if beta == 2:
            factor = (factor + 1j * generator.standard_normal(factor.shape)) / numpy.sqrt(2)
        factor, index = numpy.triu(factor), numpy.arange(rank)
        factor[:, index, index] = lengths(dof - index, (rows, rank))
        return numpy.linalg.svd(factor * scales, compute_uv=False)

    def by_columns(rows: int) -> Array:
        # In the singular basis of the columns so far, only the lengths of a new one's entries matter.
        singular: Array = numpy.empty((rows, 0))
        for column, scale in enumerate(scales):
            index = numpy.arange(k := singular.shape[1])
            arrow = numpy.zeros((rows, k + (column < rank), k + 1))
            arrow[:, index, index] = singular
            arrow[:, :k, k] = scale * lengths(1, (rows, k))
            if column < rank:
                arrow[:, k, k] = scale * lengths(dof - k, rows)
            singular = numpy.linalg.svd(arrow, compute_uv=False)
        return singular

    def draw(rows: int) -> Array:
        singular = by_bartlett(rows) if beta in (1, 2) else by_columns(rows)
        return numpy.pad(singular[:, ::-1] ** 2, ((0, 0), (n - rank, 0)))

    return _in_batches(draw, size, n, n**3 + 8 * n * n, True)
