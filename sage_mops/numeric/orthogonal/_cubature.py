"""
Cubature for a beta ensemble, on the n-subsets of N nodes.

The values there determine a symmetric polynomial of degree N - n in each variable, so one set of weights integrates
all of those. They are stationary for the generator of the ensemble's diffusion, which keeps that space. At an even
beta the repulsion is a polynomial, and the product of Gauss rules does better.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy
from numpy.typing import NDArray
from scipy.linalg import solve_triangular
from scipy.special import logsumexp

from sage_mops._support import TooLargeError, check_size, check_time
from sage_mops.numeric.balls import OutOfReach
from sage_mops.numeric.methods import check_cost
from sage_mops.numeric.orthogonal._gauss import Axis, plain_axis
from sage_mops.numeric.orthogonal._ladder import Doubles, Family, orthonormal_values

AxisMaker = Callable[[Family, int, bool], Axis]

_SHORTEST_RESTART, _MOST_RESTARTS = 40, 200
# The residual that is sought, and that which will do once rounding stalls the search, beside the operator's size.
_RESIDUAL, _STALLED_RESIDUAL = 6e-16, 2e-14
_WORST_DEFECT = 1e-8


@dataclass(frozen=True)
class Rule:
    """A row of increasing eigenvalues for each weight. The weights' errors are about ``doubts``."""

    nodes: Doubles
    weights: Doubles
    doubts: Doubles


def _subsets(count: int, n: int) -> NDArray[numpy.intp]:
    """Return a column for each n-subset of range(count), in colexicographic order."""
    subsets = numpy.zeros((0, 1), numpy.intp)
    for size in range(1, n + 1):
        tops = numpy.arange(size - 1, count - n + size)
        lengths = numpy.array([math.comb(top, size - 1) for top in tops.tolist()])
        heads = numpy.arange(lengths.sum()) - numpy.repeat(lengths.cumsum() - lengths, lengths)
        subsets = numpy.vstack([subsets[:, heads], numpy.repeat(tops, lengths)])
    return subsets


def _reciprocal_gaps(nodes: Doubles) -> Doubles:
    gaps = nodes[:, None] - nodes
    numpy.fill_diagonal(gaps, numpy.inf)
    return 1 / gaps


class _Generator:
    """
    The transpose of the sum of sigma D^2 + (tau + beta sigma h) D over the variables, on values times ``roots``.

    Here h is the sum of the reciprocals of a variable's distances from the others. A symmetric polynomial times
    Vandermonde's is alternating, and on that each derivative is one matrix, applied beside every (n - 1)-subset.
    """

    def __init__(self, axis: Axis, beta: float, subsets: NDArray[numpy.intp], log_vandermonde: Doubles) -> None:
        n, count, inverse = len(subsets), len(axis.nodes), _reciprocal_gaps(axis.nodes)
        log_scales = numpy.log(abs(inverse) + numpy.eye(count)).sum(axis=1) - axis.log_weights / 2
        signs = (-1.0) ** numpy.arange(count)
        first = inverse * numpy.outer(signs, signs) * numpy.exp(log_scales - log_scales[:, None])
        first += numpy.diag(inverse.sum(axis=1))
        self._first, self._own = first, axis.sigma[:, None] * (first @ first) + axis.tau[:, None] * first
        self._gauge = numpy.exp((axis.beta / 2 - 1) * (log_vandermonde - log_vandermonde.mean()))

        # A subset without its i-th member has a rank of its own, and that member a column in the row of that rank.
        binomials = numpy.zeros((n + 1, count), numpy.intp)
        for size in range(1, n + 1):
            binomials[size, : count - n + size + 1] = [math.comb(a, size) for a in range(count)[: count - n + size + 1]]
        ranks = sum((binomials[i, subsets[i]] for i in range(1, n)), numpy.zeros_like(subsets[0]))
        self._places = numpy.empty_like(subsets)
        self._table = numpy.zeros((math.comb(count, n - 1), count))
        self._drift, self._potential = numpy.zeros_like(self._table), numpy.zeros(subsets.shape[1])
        for i, members in enumerate(subsets):
            self._places[i] = ranks * count + members
            if i + 1 < n:
                ranks += binomials[i + 1, members] - binomials[i + 1, subsets[i + 1]]
            reciprocals = inverse[members, subsets]
            h, sigma = reciprocals.sum(axis=0), axis.sigma[members]
            self._drift.ravel()[self._places[i]] = (beta - 2) * sigma * h
            self._potential += sigma * ((1 - beta) * h * h + (reciprocals**2).sum(axis=0)) - axis.tau[members] * h
        self.size = abs(self._potential) + abs(numpy.diag(self._own))[subsets].sum(axis=0)

    def __call__(self, vector: Doubles) -> Doubles:
        scaled, table = vector * self._gauge, self._table
        for parity, signed in enumerate((scaled, -scaled)):
            for places in self._places[parity::2]:
                table.ravel()[places] = signed
        moved = table @ self._own
        moved += (table * self._drift) @ self._first
        total = self._potential * scaled
        for i, places in enumerate(self._places):
            (numpy.subtract if i % 2 else numpy.add)(total, moved.take(places), out=total)
        return total / self._gauge


def _restart(size: int) -> int:
    return max(_SHORTEST_RESTART, min(250, 4_000_000 // size))


def _minimal_residual_step(operator: Callable[[Doubles], Doubles], residual: Doubles, goal: float) -> Doubles:
    """Return the correction from one cycle of GMRES. SciPy's orthogonalises a vector at a time, which is slower."""
    length = _restart(len(residual))
    basis, hessenberg = numpy.empty((length + 1, len(residual))), numpy.zeros((length + 1, length))
    norm, null = numpy.linalg.norm(residual), numpy.eye(1, length + 1)[0]
    basis[0] = residual / norm
    for k in range(1, length + 1):
        check_time()
        vector = operator(basis[k - 1])
        for _ in range(1 if k < _SHORTEST_RESTART else 2):
            shares = basis[:k] @ vector
            vector -= shares @ basis[:k]
            hessenberg[:k, k - 1] += shares
        hessenberg[k, k - 1] = max(float(numpy.linalg.norm(vector)), 1e-100)
        basis[k] = vector / hessenberg[k, k - 1]
        # The residual falls as the left null vector of Hessenberg's matrix grows. Rounding allows about this much.
        null[k] = -(null[:k] @ hessenberg[:k, k - 1]) / hessenberg[k, k - 1]
        if numpy.linalg.norm(null) * max(goal / norm, 1e-9) > 1:
            break
    q, r = numpy.linalg.qr(hessenberg[: k + 1, :k])
    return solve_triangular(r, norm * q[0]) @ basis[:k]


def _stationary(generator: _Generator, roots: Doubles) -> tuple[Doubles, float]:
    """Return the null vector whose product with ``roots`` is 1, and its residual beside the generator's size."""
    size = float(generator.size @ roots**2)
    vector, previous = roots, math.inf

    def operator(v: Doubles) -> Doubles:
        return generator(v) / size - (roots @ v) * roots

    for _ in range(_MOST_RESTARTS):
        residual, scale = -roots - operator(vector), float(numpy.linalg.norm(vector))
        norm = float(numpy.linalg.norm(residual))
        if norm <= _RESIDUAL * scale or previous / 2 < norm < _STALLED_RESIDUAL * scale:
            return vector, norm
        vector, previous = vector + _minimal_residual_step(operator, residual, _RESIDUAL * scale / 2), norm
    raise OutOfReach("the weights of the cubature do not converge")


def _is_gaussian(family: Family, count: int) -> bool:
    """Tell whether the product of Gauss rules is exact to a higher degree than interpolation."""
    return family.n == 1 or (family.beta / 2).q == 1 and count - 1 >= family.beta * (family.n - 1) - family.n


def node_count(family: Family, degree: int) -> int:
    """Return the least N whose rule is exact to this degree in each variable."""
    gaussian = (degree + int(family.beta * (family.n - 1))) // 2 + 1
    return gaussian if _is_gaussian(family, gaussian) else family.n + degree


def rule_cost(family: Family, count: int) -> float:
    """Return the work of the rule on ``count`` nodes."""
    n = family.n
    if math.lgamma(count + 1) - math.lgamma(n + 1) - math.lgamma(count - n + 1) > 600:
        return math.inf
    size, table = math.comb(count, n), count * math.comb(count, n - 1)
    cost = 4.0 * size * n * (n + 2) + 30.0 * count**2
    return cost if _is_gaussian(family, count) else cost + 10 * count * (table * (4 + count / 10) + size * (20 + 3 * n))


def check_rule(family: Family, count: int) -> None:
    """Refuse a rule that is over the limit of memory or of time."""
    n, is_gaussian = family.n, _is_gaussian(family, count)
    job = f"a cubature on the subsets of {n} among {count} nodes"
    if (cost := rule_cost(family, count)) == math.inf:
        raise TooLargeError(f"{job} is too large for any memory")
    size, table = math.comb(count, n), count * math.comb(count, n - 1)
    for_the_solver = 0 if is_gaussian else size * (_restart(size) + 8) + 5 * table + 8 * count**2
    check_size(8 * (size * (4 * n + 5) + for_the_solver), job)
    check_cost(cost, job)


def subset_rule(family: Family, count: int, make_axis: AxisMaker = plain_axis) -> Rule:
    """Return the rule on the subsets of ``count`` nodes, unless it is too large."""
    check_rule(family, count)
    n, beta, is_gaussian = family.n, float(family.beta), _is_gaussian(family, count)
    size = math.comb(count, n)
    axis, subsets = make_axis(family, count, is_gaussian), _subsets(count, n)
    log_vandermonde = numpy.zeros(size)
    if n > 1:
        log_gaps = numpy.log(abs(axis.nodes[:, None] - axis.nodes) + numpy.eye(count))
        for i, j in combinations(range(n), 2):
            log_vandermonde += log_gaps[subsets[i], subsets[j]]
    logs = axis.log_weights[subsets].sum(axis=0) + axis.beta * log_vandermonde
    logs -= logsumexp(logs)
    if is_gaussian or size == 1:
        weights = numpy.exp(logs)
        doubts = 2.0**-52 * (count + abs(logs)) * weights
    else:
        roots = numpy.exp(logs / 2)
        vector, residual = _stationary(_Generator(axis, beta, subsets, log_vandermonde), roots)
        weights = vector * roots
        doubts = count * (2.0**-52 * abs(weights) + residual * roots / math.sqrt(size))
    return Rule(numpy.ascontiguousarray(axis.eigenvalues[subsets.T]), weights / weights.sum(), doubts)


def exact_rule(family: Family, degree: int) -> Rule:
    """Return the rule of a degree. At a large beta rounding can spoil it, so it is tried on two squares."""
    count = node_count(family, degree)
    rule = subset_rule(family, count)
    if not _is_gaussian(family, count) and (half := degree // 2):
        rows = min(half, family.n)
        shapes = [(half,), tuple((half + rows - 1 - row) // rows for row in range(rows))]
        values = orthonormal_values(family, shapes, rule.nodes)
        if not (defect := abs(rule.weights @ values**2 - 1).max()) < _WORST_DEFECT:
            raise OutOfReach(
                f"at this beta and degree, rounding leaves it with errors of {defect:.1g}",
                advice="Lower the degree, or use expect().",
            )
    return rule
