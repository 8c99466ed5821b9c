"""
Means of a symmetric function, and of its products with the orthonormal polynomials, by ever larger cubatures.

The error is estimated from the changes between rules and the rate at which those fall. A Laguerre ensemble has two
sequences of rules, one for functions like polynomials and one for those with a singularity near 0. The sequence
that is ahead takes the next step.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy
from numpy.typing import NDArray

from sage_mops._support import Shape, TooLargeError, check_time
from sage_mops.numeric.balls import OutOfReach
from sage_mops.numeric.laws.weights import LaguerreWeight
from sage_mops.numeric.methods import Algorithm, Answer, TooSlow, is_within_limit
from sage_mops.numeric.orthogonal._cubature import AxisMaker, Rule, check_rule, node_count, rule_cost, subset_rule
from sage_mops.numeric.orthogonal._gauss import compact_axis, plain_axis
from sage_mops.numeric.orthogonal._ladder import TOLERANCE, Doubles, Family, Ladder
from sage_mops.numeric.orthogonal._roughness import roughness

# A value, real or complex, for each row of eigenvalues.
SymmetricFunction = Callable[[Doubles], NDArray]

CUBATURE = Algorithm("cubature", "cubature on the subsets of Gauss nodes")

# A mean that cancels to under this share of the mean of the modulus has its error measured against that share.
_LEAST_SHARE = 1e-3
_FIRST_DEGREE, _MOST_NODES, _ROWS_AT_ONCE = 4, 1500, 2**16
# A node this light adds nothing to a mean that doubles can find, and a function may overflow there.
_LEAST_WEIGHT = 1e-200
# Early rates mislead, so none is trusted to refuse a function before a rule has cost this much.
_COST_OF_A_FAIR_TRIAL = 1e9
# From this exponent on, the mass is many of its own widths from any singularity near 0.
_FAR_FROM_ZERO = 200
# Rounding alone may give this much.
_LEAST_ROUGHNESS = 1e-12


class NotFinite(ValueError):
    """The function is not finite at a node."""


@dataclass(frozen=True)
class Sums:
    """Integrals by one rule, the ``size`` against which their error is measured, and what rounding adds to that."""

    values: NDArray
    size: float
    noise: float


Summer = Callable[[Rule, NDArray], Sums]


def _values_at(function: SymmetricFunction, nodes: Doubles) -> NDArray:
    parts = []
    for start in range(0, len(nodes), _ROWS_AT_ONCE):
        check_time()
        parts.append(function(nodes[start : start + _ROWS_AT_ONCE].copy()))
    values = numpy.concatenate(parts)
    if not numpy.isfinite(values).all():
        where = numpy.isfinite(values).argmin()
        raise NotFinite(f"f must be finite, but it is {values[where]} at the eigenvalues {nodes[where].tolist()}")
    return values


def _typical_rows(rule: Rule, count: int) -> NDArray:
    """Return the places of some nodes that are spread over the mass."""
    masses = abs(rule.weights).cumsum()
    return numpy.searchsorted(masses, masses[-1] * numpy.linspace(0.002, 0.998, count))


def _check_symmetry(function: SymmetricFunction, rule: Rule, values: NDArray) -> None:
    """Try a swap, a cycle and some shuffles at typical nodes. The nodes themselves increase."""
    rows, n = _typical_rows(rule, 48), rule.nodes.shape[1]
    orders = numpy.random.default_rng(0).permuted(numpy.tile(numpy.arange(n), (len(rows), 1)), axis=1)
    orders[::4], orders[1::4] = numpy.roll(numpy.arange(n), 1), numpy.arange(n)[::-1]
    shuffled = rule.nodes[rows[:, None], orders]
    others = _values_at(function, shuffled)
    changes = abs(others - values[rows])
    if changes.max() > 1e-9 * abs(values[rows]).max():
        k = changes.argmax()
        raise ValueError(
            f"f must be symmetric in the eigenvalues, but it is {values[rows[k]]:.6g} at "
            f"{rule.nodes[rows[k]].round(4).tolist()} and {others[k]:.6g} at {shuffled[k].round(4).tolist()}"
        )


class _Sequence:
    """The sums by ever larger rules on one kind of axis."""

    def __init__(self, family: Family, make_axis: AxisMaker, function: SymmetricFunction, degree: int) -> None:
        self._family, self._make_axis, self._function = family, make_axis, function
        self.next_count = max(min(node_count(family, degree + _FIRST_DEGREE), family.n + degree + 2), family.n + 1)
        self._counts: list[int] = []
        self.sums: list[Sums] = []
        self.error = self._rate = math.inf
        self._roughness = 0.0

    def advance(self, summer: Summer) -> None:
        count = self.next_count
        if count > _MOST_NODES:
            raise OutOfReach(f"rules on {_MOST_NODES} nodes do not settle it")
        if not self.sums:
            # The first estimate of the error takes four rules.
            check_rule(self._family, count + 6)
        whole = subset_rule(self._family, count, self._make_axis)
        kept = abs(whole.weights) > _LEAST_WEIGHT
        rule = whole if kept.all() else Rule(whole.nodes[kept], whole.weights[kept], whole.doubts[kept])
        values = _values_at(self._function, rule.nodes)
        if len(self.sums) < 3:
            _check_symmetry(self._function, rule, values)
        if len(self.sums) == 3:
            typical, family = rule.nodes[_typical_rows(rule, 6)[1:-1]], self._family
            self._roughness = roughness(family.weight, float(family.beta), partial(_values_at, self._function), typical)
        self.sums.append(summer(rule, values))
        self._counts.append(count)
        # About twice the work. An even step keeps the parity, on which the error of a symmetric rule depends.
        self.next_count += 2 * max(1, round(count / (3 * self._family.n + 3)))
        self._estimate()
        if max(self.error, _LEAST_ROUGHNESS) < self._roughness:
            # These rules cannot beat a far finer one, so they agree only because none has a node past the feature.
            self.error = math.inf
            if rule_cost(self._family, count) > _COST_OF_A_FAIR_TRIAL / 10:
                raise OutOfReach("f is too rough: it has a jump or a kink that the rules within reach do not resolve")

    def _estimate(self) -> None:
        latest = self.sums[-1]
        if len(self.sums) < 4 or not latest.size:
            return
        changes = [float(abs(b.values - a.values).max()) for a, b in pairwise(self.sums[-4:])]
        if max(changes[1:]) <= 4 * latest.noise:
            self.error, self._rate = max(*changes[1:], latest.noise) / latest.size, 0
            return
        # One change may be small by chance, so it is taken to be at least what the two before it foretell.
        rate = min(changes[1] / max(changes[0], latest.noise), 1)
        change = max(changes[2], changes[1] * rate)
        self._rate = min(max(rate, changes[2] / max(changes[1], latest.noise)), 1)
        tail = 2 * self._rate / max(1 - self._rate, 1 / self._counts[-1])
        self.error = (change * max(1, tail) + latest.noise) / latest.size

    def is_hopeless(self, rtol: float) -> bool:
        """Tell whether rounding bars the tolerance, or twice the present rate would need a rule out of reach."""
        if self.error == math.inf:
            return False
        if not self._rate:
            return self.error > rtol
        # Sums that grow a hundredfold with each rule are far from settling, and get a shorter trial.
        is_diverging = all(later.size > 100 * earlier.size for earlier, later in pairwise(self.sums[-4:]))
        if rule_cost(self._family, self._counts[-1]) < _COST_OF_A_FAIR_TRIAL / (10 if is_diverging else 1):
            return False
        last = float(abs(self.sums[-1].values - self.sums[-4].values).max())
        first = float(abs(self.sums[-1].values - self.sums[max(-7, -len(self.sums))].values).max())
        rate = min(self._rate, (last / first) ** (1 / 3) if 0 < last < first else 1, 0.95)
        steps = math.log(rtol / self.error) / (2 * math.log(rate))
        needed = self._counts[-1] + int(steps * (self._counts[-1] - self._counts[-2]))
        return needed > _MOST_NODES or not is_within_limit(rule_cost(self._family, needed))


def _refusal(best: float, failure: Exception | None) -> Exception:
    if isinstance(failure, NotFinite):
        return ValueError(str(failure))
    if best == math.inf:
        if isinstance(failure, TooSlow | TooLargeError):
            advice = "For so many eigenvalues, average f over sample()."
            return failure if isinstance(failure, TooLargeError) else TooSlow(str(failure), failure.cost, advice=advice)
        return failure or OutOfReach("f is 0 at every node, and may be anything between them")
    advice = f"Ask for rtol={10 ** math.ceil(math.log10(2 * best)):g}, or average" if best < 0.04 else "Average"
    return OutOfReach(
        f"the rules within reach leave a relative error of about {best:.1g}: f is too rough, grows too fast or has "
        "too many variables for this tolerance",
        advice=f"{advice} f over sample().",
    )


def _converged(
    family: Family, function: SymmetricFunction, summer: Summer, degree: int, rtol: float
) -> tuple[NDArray, float]:
    """Return the integrals and their error."""
    is_near_zero = isinstance(family.weight, LaguerreWeight) and family.weight.exponents[0] < _FAR_FROM_ZERO
    makers = [plain_axis, compact_axis] if is_near_zero else [plain_axis]
    sequences = [_Sequence(family, make_axis, function, degree) for make_axis in makers]
    best, failure = math.inf, None
    while sequences:
        # One that lags far behind may yet overtake, so it gets a share of the work.
        sequence = min(sequences, key=lambda each: (len(each.sums) >= 4, each.error))
        cheapest = min(sequences, key=lambda each: each.next_count)
        if 8 * rule_cost(family, cheapest.next_count) < rule_cost(family, sequence.next_count):
            sequence = cheapest
        try:
            sequence.advance(summer)
        except (OutOfReach, TooLargeError, NotFinite) as error:
            # Far out, a function may overflow on one axis and not on the other.
            if isinstance(error, NotFinite) and not any(each.sums for each in sequences):
                raise ValueError(str(error)) from None
            failure = failure or error
            sequences.remove(sequence)
            continue
        if sequence.error <= rtol:
            return sequence.sums[-1].values, sequence.error * sequence.sums[-1].size
        best = min(best, sequence.error)
        is_blank = len(sequence.sums) >= 8 and not sequence.sums[-1].size
        if is_blank or sequence.is_hopeless(rtol):
            sequences.remove(sequence)
    raise _refusal(best, failure)


def mean(family: Family, function: SymmetricFunction, rtol: float) -> Answer[tuple[complex | float, float]]:
    """Return the mean with its estimated error."""

    def summer(rule: Rule, values: NDArray) -> Sums:
        total, moduli = (rule.weights * values).sum(keepdims=True), abs(values)
        size = max(float(abs(total[0])), _LEAST_SHARE * abs(float(rule.weights @ moduli)))
        # The errors of the weights are of all signs.
        return Sums(total, size, float(_norm(rule.doubts * moduli) + 2.0**-51 * abs(rule.weights) @ moduli))

    values, error = _converged(family, function, summer, 0, rtol)
    return Answer((values[0].item(), float(error)), CUBATURE, False, lambda: [CUBATURE.name])


def _norm(vector: Doubles) -> float:
    largest = float(vector.max())
    return largest and largest * float(numpy.linalg.norm(vector / largest))


def orthonormal_coefficients(
    family: Family, function: SymmetricFunction, shapes: Sequence[Shape], rtol: float
) -> NDArray:
    """Return the means of the function times each orthonormal polynomial, to ``rtol`` times the mean of |f|."""
    ladder = Ladder(family, shapes)

    def summer(rule: Rule, values: NDArray) -> Sums:
        # An orthonormal polynomial is at most about the reciprocal root of a weight, which bounds each node's term.
        bounds, terms = numpy.sqrt(abs(rule.weights)) * abs(values), rule.weights * values
        size, totals, noise = abs(float(rule.weights @ abs(values))), numpy.zeros(len(shapes), values.dtype), 0.0
        rows = numpy.flatnonzero(bounds > 1e-22 * size)
        step = max(2**22 // len(shapes), 8)
        for start in range(0, len(rows), step):
            check_time()
            part = rows[start : start + step]
            table = ladder.values(rule.nodes[part], (1e-16 * size / bounds[part]).clip(TOLERANCE))
            totals += terms[part] @ table
            noise = math.hypot(noise, _norm(rule.doubts[part] * abs(values[part]) * abs(table).max(axis=1)))
        return Sums(totals, size, noise + 2e-15 * _norm(bounds))

    return _converged(family, function, summer, max(map(sum, shapes)), rtol)[0]
