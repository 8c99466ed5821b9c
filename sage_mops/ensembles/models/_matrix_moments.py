"""
The mean of W^r times a product T of traces tr W^k, as a Laurent polynomial in the covariance S.

Integration by parts in the normal entries gives, for any integers r and k,

    S^-1 E[W^r T] = (dof + (alpha - 1)(r - 1)) E[W^(r-1) T] + sum_(0<j<r) E[W^(r-1-j) tr W^j T]
                    + alpha sum_k k E[W^(r-1+k) T/tr W^k],

where for r <= 0 the middle sum is minus that over r <= j <= 0. For r > 0 this lowers the positive degree. Otherwise it
is a linear system for all the moments with the same positive traces and the next negative degree.
"""

from collections.abc import Iterable, Iterator, Mapping

from sage.matrix.constructor import matrix
from sage.structure.element import Matrix

from sage_mops._interop import Scalar
from sage_mops._support import Shape, partitions, progress

# The powers in the traces, in decreasing order.
Powers = tuple[int, ...]
# The coefficient of each power of S.
Laurent = dict[int, Scalar]


def _sorted(*powers: int) -> Powers:
    return tuple(sorted(powers, reverse=True))


def _absorbed(powers: Powers) -> Iterator[tuple[int, Powers]]:
    return ((k, powers[:i] + powers[i + 1 :]) for i, k in enumerate(powers))


def _combination(terms: Iterable[tuple[Scalar, Laurent]], shift: int = 0) -> Laurent:
    """Return the weighted sum times S^shift."""
    total: Laurent = {}
    for weight, polynomial in terms:
        for j, c in polynomial.items():
            total[j + shift] = total.get(j + shift, 0) + weight * c
    return total


class MatrixMoments:
    """``traces`` holds tr S^j for each j from the negative degree to the positive one."""

    def __init__(self, dof: Scalar, alpha: Scalar, traces: Mapping[int, Scalar]) -> None:
        self._dof, self._alpha, self._traces = dof, alpha, traces
        self._known: dict[tuple[int, Powers], Laurent] = {(0, ()): {0: traces[0].parent().one()}}
        self._inverses: dict[int, Matrix] = {}

    def of_traces(self, powers: Iterable[int]) -> Scalar:
        """Return the mean of the product of the traces of some nonzero powers."""
        return self.moment(0, powers)[0]

    def moment(self, r: int, traces: Iterable[int]) -> Laurent:
        powers = _sorted(*traces)
        if (r, powers) not in self._known:
            if r > 0:
                self._known[r, powers] = self._lowered(r, powers)
            elif r == 0:
                polynomial = self.moment(powers[0], powers[1:])
                self._known[r, powers] = {0: sum(c * self._traces[j] for j, c in polynomial.items())}
            else:
                self._solve(tuple(k for k in powers if k > 0), -r - sum(k for k in powers if k < 0))
        return self._known[r, powers]

    def _lowered(self, r: int, powers: Powers) -> Laurent:
        terms = [(self._dof + (self._alpha - 1) * (r - 1), self.moment(r - 1, powers))]
        terms += [(1, self.moment(r - 1 - j, (*powers, j))) for j in range(1, r)]
        terms += [(self._alpha * k, self.moment(r - 1 + k, rest)) for k, rest in _absorbed(powers)]
        return _combination(terms, 1)

    def _solve(self, positive: Powers, size: int) -> None:
        """Find every moment of a negative power that has these positive traces and the negative degree ``size``."""
        moments = [(r, rest) for r in range(1, size + 1) for rest in partitions(size - r)]
        negatives = [[-k for k in rest] for _, rest in moments]
        sides = []
        for (r, _), negative in zip(progress(moments, "moments"), negatives):
            terms = [(1, _combination([(1, self.moment(1 - r, (*positive, *negative)))], -1))]
            terms += [(-self._alpha * k, self.moment(k - r, (*rest, *negative))) for k, rest in _absorbed(positive)]
            sides.append(_combination(terms))
        field, exponents = self._traces[0].parent(), sorted({j for side in sides for j in side})
        if size not in self._inverses:
            system = _system(moments, self._dof - self._traces[0], self._alpha)
            self._inverses[size] = system.change_ring(field).inverse()
        solution = self._inverses[size] * matrix(field, [[side.get(j, 0) for j in exponents] for side in sides])
        for (r, _), negative, row in zip(moments, negatives, solution):
            self._known[-r, _sorted(*positive, *negative)] = dict(zip(exponents, row))


def _system(moments: list[tuple[int, Shape]], excess: Scalar, alpha: Scalar) -> Matrix:
    """Return the terms of full degree in the identity whose first term is each moment. ``excess`` is dof - dim."""
    index = {moment: i for i, moment in enumerate(moments)}
    system = matrix(excess.parent(), len(moments), len(moments))
    for i, (r, shape) in enumerate(moments):
        system[i, i] += excess - (alpha - 1) * r
        for j in range(1, r):
            system[i, index[r - j, _sorted(*shape, j)]] -= 1
        for k, rest in _absorbed(shape):
            system[i, index[r + k, rest]] -= alpha * k
    return system
