"""The paper's algorithms, corrected, with every operation done in a Sage field. Shares no code with the package."""

from collections import defaultdict
from functools import cache
from itertools import combinations
from math import factorial, prod

from sage.combinat.partition import Partitions


@cache
def hook_lengths(shape: tuple) -> dict:
    """Return (arm, leg) by cell."""
    return {
        (i, j): (part - j - 1, sum(lower > j for lower in shape[i + 1 :]))
        for i, part in enumerate(shape)
        for j in range(part)
    }


def corners(shape: tuple) -> list:
    """Return the pairs of a shape with one cell less, and that cell."""
    rows = [i for i, part in enumerate(shape) if (i + 1, part - 1) not in hook_lengths(shape)]
    return [(tuple(filter(None, (p - (k == i) for k, p in enumerate(shape)))), (i, shape[i] - 1)) for i in rows]


class Plain:
    """Polynomials are dictionaries by shape. ``rows`` is n where that is an integer."""

    def __init__(self, alpha, n=None, rows: int | None = None) -> None:
        self.alpha, self.n, self.rows = alpha, n, rows
        self.monic_jack, self.contiguous = cache(self.monic_jack), cache(self.contiguous)

    def content(self, cell: tuple):
        return cell[1] - cell[0] / self.alpha

    def rho(self, shape: tuple):
        return sum(part * (part - 1) for part in shape) - 2 / self.alpha * sum(i * p for i, p in enumerate(shape))

    def pochhammer(self, start, shape: tuple):
        return prod(start + self.content(cell) for cell in hook_lengths(shape))

    def lower(self, arm: int, leg: int):
        return self.alpha * arm + leg + 1

    def upper(self, arm: int, leg: int):
        return self.alpha * (arm + 1) + leg

    def over_monic(self, name: str, shape: tuple):
        hooks = hook_lengths(shape).values()
        if name == "C":
            return self.alpha ** sum(shape) * factorial(sum(shape)) / prod(self.upper(*hook) for hook in hooks)
        return prod(self.lower(*hook) for hook in hooks) if name == "J" else 1

    def c_at_identity(self, shape: tuple):
        j_at_identity = self.alpha ** sum(shape) * self.pochhammer(self.n / self.alpha, shape)
        return j_at_identity * self.over_monic("C", shape) / self.over_monic("J", shape)

    def monic_jack(self, top: tuple) -> dict:
        return self.jack(top, "P")

    def jack(self, top: tuple, name: str) -> dict:
        found = {top: self.alpha**0 * self.over_monic(name, top)}
        for shape in map(tuple, Partitions(sum(top), max_part=top[0])):
            if shape >= top or len(shape) > (self.rows or len(shape)):
                continue
            weights = defaultdict(int)
            for i, j in combinations(range(len(shape)), 2):
                for moved in range(1, shape[j] + 1):
                    parts = [*shape[:i], shape[i] + moved, *shape[i + 1 : j], shape[j] - moved, *shape[j + 1 :]]
                    weights[tuple(sorted(filter(None, parts), reverse=True))] += shape[i] - shape[j] + 2 * moved
            total = sum(weight * found[upper] for upper, weight in weights.items() if upper in found)
            if total:
                found[shape] = 2 * total / (self.alpha * (self.rho(top) - self.rho(shape)))
        return found

    def monomials_in_c(self, monomials: dict) -> dict:
        left = defaultdict(int, {s: c for s, c in monomials.items() if len(s) <= (self.rows or len(s))})
        found = {}
        while left := defaultdict(int, {shape: c for shape, c in left.items() if c}):
            top = max(left)
            leading = left[top]
            found[top] = leading / self.over_monic("C", top)
            for shape, value in self.monic_jack(top).items():
                left[shape] -= leading * value
        return found

    def contiguous(self, larger: tuple, smaller: tuple, cell: tuple):
        value, after = self.alpha**0, hook_lengths(larger)
        for other, before in hook_lengths(smaller).items():
            if after[other] != before:
                hook = self.lower if other[1] == cell[1] else self.upper
                value *= hook(*after[other]) / hook(*before)
        return value

    def descent(self, top: tuple, divisor, lowest: int = 0) -> dict:
        found = {top: self.alpha**0}
        for size in range(sum(top), lowest, -1):
            totals = defaultdict(int)
            for shape in [shape for shape in found if sum(shape) == size]:
                for smaller, cell in corners(shape):
                    totals[smaller] += found[shape] * self.contiguous(shape, smaller, cell)
            found |= {shape: total / divisor(shape) for shape, total in totals.items()}
        return found

    def binomial(self, top: tuple, inner: tuple):
        return self.descent(top, lambda shape: sum(top) - sum(shape), sum(inner))[inner]

    def start(self, exponent):
        return exponent + 1 + (self.n - 1) / self.alpha

    def in_c(self, top: tuple, exponent, divisor) -> dict:
        scale = cache(lambda shape: self.pochhammer(self.start(exponent), shape) * self.c_at_identity(shape))
        return {s: (-1) ** sum(s) * c * scale(top) / scale(s) for s, c in self.descent(top, divisor).items()}

    def laguerre(self, top: tuple, gamma) -> dict:
        return self.in_c(top, gamma, lambda shape: sum(top) - sum(shape))

    def jacobi(self, top: tuple, g1, g2) -> dict:
        total = self.start(g1) + self.start(g2)
        return self.in_c(top, g1, lambda shape: total * (sum(top) - sum(shape)) + self.rho(top) - self.rho(shape))

    def hermite(self, top: tuple) -> dict:
        found = {top: self.alpha**0}
        for size in range(sum(top), 1, -2):
            totals = defaultdict(int)
            for shape in [shape for shape in found if sum(shape) == size]:
                for middle, first in corners(shape):
                    for smallest, second in corners(middle):
                        chain = self.contiguous(shape, middle, first) * self.contiguous(middle, smallest, second)
                        totals[smallest] += (self.content(second) - self.content(first)) * chain * found[shape]
            found |= {shape: total / (sum(top) - size + 2) for shape, total in totals.items()}
        leading = self.c_at_identity(top)
        return {shape: value * leading / self.c_at_identity(shape) for shape, value in found.items() if value}

    def expectation(self, family: str, shape: tuple, exponents: tuple):
        """Return E[C_shape]."""
        if family == "hermite":
            return (-1) ** (sum(shape) // 2) * self.hermite(shape).get((), 0)
        value = self.pochhammer(self.start(exponents[0]), shape) * self.c_at_identity(shape)
        return value if family == "laguerre" else value / self.pochhammer(sum(map(self.start, exponents)), shape)
