"""
The mean of a product of one function m over the eigenvalues, under a weight that is tilted, on a grid.

It is a determinant of integrals of m at beta = 2 (Andreief), and a Pfaffian at beta = 1 and 4 (de Bruijn). The basis is
orthonormal for the tilted weight, so that those matrices are well conditioned however far out the tilt has moved it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy
from numpy.typing import NDArray

from sage_mops.numeric.laws.core import Doubles
from sage_mops.numeric.laws.linear._grid import ORDER, Line, gauss_tables, nodes_and_weights
from sage_mops.numeric.orthogonal import orthonormal_columns


def pfaffians(matrices: NDArray) -> NDArray:
    """Return the Pfaffians of a stack, by Parlett and Reid's elimination with pivots."""
    stack, product, each = matrices.copy(), numpy.ones(len(matrices), matrices.dtype), numpy.arange(len(matrices))
    while stack.shape[1]:
        k = 1 + abs(stack[:, 0, 1:]).argmax(axis=1)
        stack[each, 1], stack[each, k] = stack[each, k], stack[each, 1]
        stack[each, :, 1], stack[each, :, k] = stack[each, :, k], stack[each, :, 1]
        pivots = stack[:, 0, 1]
        product *= numpy.where(k == 1, pivots, -pivots)
        update = stack[:, 1, 2:, None] * (stack[:, 0, 2:] / numpy.where(pivots == 0, 1, pivots)[:, None])[:, None]
        stack = stack[:, 2:, 2:] + update - update.transpose(0, 2, 1)
    return product


class Form:
    """
    The matrix of the integrals of m times ``left`` and ``right``, whose determinant is the mean up to exp(``logs``).

    The columns hold values times the roots of the rule's weights. ``growth`` is how much the form magnifies rounding.
    """

    is_skew, powers_of_m = False, 0.5

    def __init__(self, left: Doubles, right: Doubles, logs: Sequence[float], growth: float = 1) -> None:
        self.left, self.right, self.logs, self.growth = left, right, logs, growth

    @property
    def masses(self) -> Doubles:
        """Roughly the mean number of eigenvalues at each node."""
        return abs(self.left * self.right).sum(axis=1)

    def finished(self) -> "Form":
        """Return the form with all its digits. One that only steers a search may have fewer."""
        return self

    def matrices(self, m: NDArray) -> NDArray:
        """Return the matrix for each row of values of m."""
        size, total = self.left.shape[1], 0
        step = max(2**19 // size**2, ORDER)
        parts = numpy.concatenate([m.real, m.imag]) if numpy.iscomplexobj(m) else m
        for start in range(0, len(self.left), step):
            rows = slice(start, start + step)
            total += parts[:, rows] @ (self.left[rows, :, None] * self.right[rows, None]).reshape(-1, size**2)
        stack = numpy.reshape(total, (-1, size, size))
        return stack[: len(m)] + 1j * stack[len(m) :] if numpy.iscomplexobj(m) else stack

    def series(self, terms: Doubles) -> Doubles:
        """Return the coefficients of the matrix, from those of m as a power series."""
        return self.matrices(terms)

    def means(self, m: NDArray) -> NDArray:
        """Return the mean for each row of values of m, over that for 1."""
        stack = self.matrices(numpy.vstack([numpy.ones(m.shape[1]), m]))
        values = (pfaffians if self.is_skew else numpy.linalg.det)(stack * math.exp(-self._log_root(stack[0].real)))
        return values[1:] / values[0]

    @staticmethod
    def _log_root(matrix: Doubles) -> float:
        return float(numpy.linalg.slogdet(matrix)[1]) / len(matrix)

    def log_terms(self) -> list[float]:
        """Return numbers whose sum is the logarithm of the tilted ensemble's mass, up to a constant."""
        matrix = self.matrices(numpy.ones((1, len(self.left))))[0]
        return [*self.logs, self._log_root(matrix) * len(matrix) / (1 + self.is_skew)]

    def cumulants(self, values: Doubles, order: int) -> Doubles:
        """Return the cumulants of the sum of a function, from the first on, by the series of the log determinant."""
        series = self.series(numpy.array([values**k / math.factorial(k) for k in range(order + 1)]))
        ratios = numpy.linalg.solve(series[0], series)
        slopes: list[Doubles] = []
        for k in range(order):
            slopes.append((k + 1) * ratios[k + 1] - sum(ratios[j] @ slopes[k - j] for j in range(1, k + 1)))
        return numpy.array([math.factorial(k) * slope.trace() for k, slope in enumerate(slopes)]) / (1 + self.is_skew)


class _QuaternionForm(Form):
    """``right`` holds the derivatives of the polynomials."""

    is_skew = True

    @property
    def masses(self) -> Doubles:
        return (self.left**2).sum(axis=1) / 2

    def matrices(self, m: NDArray) -> NDArray:
        stack = super().matrices(m)
        return stack - stack.transpose(0, 2, 1)


class _RealForm(Form):
    """The double integrals with the kernel sign(y - x). At an odd size the single integrals border them."""

    is_skew, powers_of_m = True, 1

    def __init__(self, columns: Doubles, logs: Sequence[float], panels: Doubles) -> None:
        super().__init__(columns, columns, logs)
        self._radii, self._roots = numpy.diff(panels) / 2, numpy.sqrt(nodes_and_weights(panels)[1])

    @property
    def masses(self) -> Doubles:
        sizes = numpy.linalg.norm(self.left, axis=1) * self._roots
        return sizes * (self.left.shape[1] / sizes.sum())

    def _paired(self, first: NDArray, second: NDArray) -> NDArray:
        size, count = self.left.shape[1], len(first)
        columns = self.left.T.reshape(size, -1, ORDER)
        inner = second.reshape(count, 1, -1, ORDER) * columns
        roots = self._roots.reshape(-1, ORDER)
        totals = numpy.einsum("tjpk,pk->tjp", inner, roots)
        beyond = totals.sum(axis=2, keepdims=True) - 2 * totals.cumsum(axis=2) + totals
        signed = (inner.reshape(-1, ORDER) @ gauss_tables()[3].T).reshape(inner.shape) * self._radii
        signed += beyond[..., None] * roots
        signed = signed.reshape(count, size, -1) * first[:, None]
        return (signed.reshape(count * size, -1) @ self.left).reshape(count, size, size)

    def _bordered(self, stack: NDArray, m: NDArray) -> NDArray:
        if stack.shape[1] % 2:
            stack = numpy.pad(stack, ((0, 0), (0, 1), (0, 1)))
            stack[:, -1, :-1] = 2 * (m * self._roots) @ self.left
        return (stack - stack.transpose(0, 2, 1)) / 2

    def matrices(self, m: NDArray) -> NDArray:
        parts = numpy.array_split(m, min(len(m), 1 + m.size * self.left.shape[1] // 2**16))
        return self._bordered(numpy.concatenate([self._paired(part, part) for part in parts]), m)

    def series(self, terms: Doubles) -> Doubles:
        sums = [self._paired(terms[: k + 1], terms[k::-1]).sum(axis=0) for k in range(len(terms))]
        return self._bordered(numpy.array(sums), terms)


def tilted_basis(line: Line, v: Doubles, log_roots: Doubles, count: int) -> tuple[Doubles, Doubles, list[float]]:
    """
    Return the orthonormal polynomials times the roots of the masses, and their derivatives likewise.

    Numbers follow whose sum is the logarithm of the product of the norms of the monic polynomials.
    """
    top = log_roots.max()
    x = line.abscissas(v, v[log_roots.argmax()])
    roots = numpy.exp(log_roots - top)
    unit = float(abs(x) @ roots**2 / (roots @ roots)) or 1.0
    x = numpy.where(roots > 0, x, 0) / unit
    columns, diagonal, norms = orthonormal_columns(x, roots, count)
    slopes = numpy.zeros((count + 1, len(x)))
    for k in range(count - 1):
        slopes[k + 1] = ((x - diagonal[k]) * slopes[k] + columns[:, k] - norms[k] * slopes[k - 1]) / norms[k + 1]
    logs = [count * top, math.comb(count, 2) * math.log(unit), *(numpy.arange(count, 0, -1) * numpy.log(norms))]
    return columns, slopes[:-1].T / unit, logs


class Ensemble:
    """``count`` eigenvalues on a line. Subclasses are hashable."""

    line: Line
    count: int

    def log_envelope(self, panels: Doubles) -> Doubles:
        """Return at the nodes the logarithm of a weight that the eigenvalues follow but for their repulsion."""
        return self.line.log_weight(nodes_and_weights(panels)[0])

    def form(self, panels: Doubles, tilt: Doubles) -> Form:
        """Return the form for the weight times exp(``tilt``), which is given at the nodes."""
        raise NotImplementedError

    def cost(self) -> float:
        """Return the work of a mean for each node."""
        return 40 + 2.0 * self.count**2


@dataclass(frozen=True)
class NullEnsemble(Ensemble):
    line: Line
    count: int
    beta: int

    def cost(self) -> float:
        return {1: 2.0 * self.count * (self.count + 30), 2: 0, 4: 2.0 * self.count**2}[self.beta] + super().cost() / 2

    def form(self, panels: Doubles, tilt: Doubles) -> Form:
        v, weights = nodes_and_weights(panels)
        log_roots = (self.line.log_weight(v) + tilt) / min(self.beta, 2) + numpy.log(weights) / 2
        columns, slopes, logs = tilted_basis(self.line, v, log_roots, self.count * (1 + (self.beta == 4)))
        if self.beta == 1:
            return _RealForm(columns, logs, panels)
        return Form(columns, columns, 2 * logs) if self.beta == 2 else _QuaternionForm(columns, slopes, logs)
