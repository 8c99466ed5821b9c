"""Gauss rules in one variable, in coordinates in which the eigenvalues still form a beta ensemble."""

import math
from dataclasses import dataclass

import numpy
from flint import fmpq
from scipy.linalg import eigvalsh_tridiagonal

from sage_mops.numeric.laws.weights import HermiteWeight, JacobiWeight, LaguerreWeight, Weight
from sage_mops.numeric.orthogonal._ladder import Doubles, Family

# The rules are scaled like an ensemble whose beta is at most this, beyond which their equations lose digits.
_LARGEST_GAUGE = 4


@dataclass(frozen=True)
class Axis:
    """
    Increasing ``nodes`` u, which stand for ``eigenvalues``. In u the ensemble has a weight w with (sigma w)' = tau w.

    The nodes and ``log_weights`` are Gauss's for a power of w. With the repulsion ``beta`` they set the rule's scale.
    """

    nodes: Doubles
    eigenvalues: Doubles
    log_weights: Doubles
    sigma: Doubles
    tau: Doubles
    beta: float


def _recurrence(weight: Weight, count: int) -> tuple[Doubles, Doubles]:
    """Return the diagonal of Jacobi's matrix, and the entries beside it."""
    k, orders = numpy.arange(1.0, count), [float(exponent + 1) for exponent in weight.exponents]
    if not orders:
        return numpy.zeros(count), numpy.sqrt(k)
    # The matrix is B B* for a bidiagonal B with these squares, so nothing cancels.
    first, second = numpy.append(orders[0], k + orders[0]), k
    if len(orders) == 2:
        total = sum(orders)
        first *= numpy.append(1 / total, (k - 1 + total) / ((2 * k - 1 + total) * (2 * k + total)))
        second = k * (k - 1 + orders[1]) / ((2 * k - 2 + total) * (2 * k - 1 + total))
    return first + numpy.append(0, second), numpy.sqrt(first[:-1] * second)


def _gauss_rule(diagonal: Doubles, beside: Doubles) -> tuple[Doubles, Doubles]:
    """Return the nodes and the logarithms of the weights. Christoffel's sum keeps the digits of the smallest."""
    nodes = eigvalsh_tridiagonal(diagonal, beside) if len(beside) else diagonal
    before, latest, log_weights = numpy.zeros(len(nodes)), numpy.ones(len(nodes)), numpy.zeros(len(nodes))
    for center, below, above in zip(diagonal, numpy.append(0, beside), beside):
        following = ((nodes - center) * latest - below * before) / above
        growth = numpy.hypot(1, following)
        before, latest, log_weights = latest / growth, following / growth, log_weights - 2 * numpy.log(growth)
    return nodes, log_weights


def orthonormal_columns(points: Doubles, roots: Doubles, count: int) -> tuple[Doubles, Doubles, Doubles]:
    """
    Return the first orthonormal polynomials of the masses ``roots``^2 times those roots, by Lanczos's method.

    The diagonal of Jacobi's matrix follows, and the norms by which the columns were divided.
    """
    columns, diagonal, norms = numpy.zeros((count, len(points))), numpy.zeros(count), numpy.zeros(count)
    column = roots
    for k in range(count):
        for _ in range(2):
            column = column - (columns[:k] @ column) @ columns[:k]
        norms[k] = math.sqrt(column @ column)
        columns[k] = column / norms[k]
        diagonal[k] = points @ columns[k] ** 2
        column = (points - diagonal[k]) * columns[k]
    return columns.T, diagonal, norms


def _spread(family: Family, count: int, is_gaussian: bool) -> fmpq:
    """
    Return s, where the nodes are those of the weight to the power 1/s.

    They then reach as far as the polynomials of the rule, times the repulsion, have mass. Nodes beyond would get
    weights that cancel, and short of it the rule would extrapolate.
    """
    if is_gaussian or count == 1:
        return fmpq(1)
    reach = (count - family.n + family.beta * (family.n - 1)) / (count - 1)
    return fmpq(5, 8) * (reach if reach > 1 else 1)


def plain_axis(family: Family, count: int, is_gaussian: bool) -> Axis:
    """Return the axis on which u is the eigenvalue."""
    weight, spread = family.weight, _spread(family, count, is_gaussian)
    wider = type(weight)(*((exponent + 1) / spread - 1 for exponent in weight.exponents))
    unit, log_weights = _gauss_rule(*_recurrence(wider, count))
    stretch = {HermiteWeight: math.sqrt(spread), LaguerreWeight: float(spread), JacobiWeight: 1}[type(weight)]
    u = stretch * unit
    beta = float(family.beta) if is_gaussian else min(float(family.beta / spread), _LARGEST_GAUGE)
    tau = float(weight.tau[0]) + float(weight.tau[1]) * u
    return Axis(u, u, log_weights, weight.sigma_at(u), tau, beta)


def compact_axis(family: Family, count: int, is_gaussian: bool) -> Axis:
    """
    Return the axis u = x/(x + c) of a Laguerre ensemble. A Moebius map only changes the weight.

    It moves a singularity just left of 0, as of log(1 + x), much farther from the nodes.
    """
    order = float(family.weight.exponents[0] + 1)
    spread = 1 if is_gaussian else max(1, float(family.beta) / _LARGEST_GAUGE)
    repulsion = float(family.beta) * (family.n - 1)
    c, pole = order / 2 + repulsion / 4 + spread, order + 1 + repulsion

    # The weight is u^(order - 1) (1 - u)^-pole exp(-x), which a long rule for a Jacobi weight discretises.
    rough = JacobiWeight(order / spread - 1, c / spread / 2)
    points, log_masses = _gauss_rule(*_recurrence(rough, 3 * count + 100 + int(4 * math.sqrt(c))))
    log_masses -= c / spread * points / (1 - points) + (pole / spread + rough.g2) * numpy.log1p(-points)
    _, diagonal, norms = orthonormal_columns(points, numpy.exp((log_masses - log_masses.max()) / 2), count)
    u, log_weights = _gauss_rule(diagonal, norms[1:])
    tau = order * (1 - u) ** 2 + (pole - 2) * u * (1 - u) - c * u
    return Axis(u, c * u / (1 - u), log_weights, u * (1 - u) ** 2, tau, float(family.beta) / spread)
