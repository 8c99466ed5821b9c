"""A finite sum over partitions: which kernel takes it, and the time and memory that it needs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy

from sage_mops._support import Shape, TooLargeError, cached, check_size, count_subpartitions, lazy, seconds_left
from sage_mops.numeric.balls import Gaussian, Number
from sage_mops.numeric.series._arithmetic import Arithmetic, Doubles, FieldElement, OutOfRange
from sage_mops.numeric.series._kernel import Kernel
from sage_mops.numeric.series._series import Series, SeriesParameters, is_scalar

# The kernel numbers partitions with 32 bits, and counting them takes a table as long as the degree.
MOST_PARTITIONS = 4e9
# The tables of a long sum do not stay in the cache.
COST_OF_AN_OPERATION = 1.5
MOST_DEGREE = 10**7


class Method(IntEnum):
    """The kernels: hook formulas at a scalar matrix, monomial coefficients, and the branching rule."""

    SCALAR = 0
    MONOMIAL = 1
    BRANCHING = 2


@dataclass(frozen=True)
class Plan:
    """
    A sum in ``n`` variables over the partitions within ``widths`` and ``degree``.

    It is hypergeometric unless ``terms`` gives coefficients: of m for the monomial method, else of P.
    """

    method: Method
    parameters: SeriesParameters
    n: int
    widths: tuple[int, ...]
    degree: int
    second: tuple[FieldElement, ...] | None = None
    dimension: int = 0
    terms: Mapping[Shape, Number] | None = None
    by_first_row: bool = False

    @lazy
    def is_real(self) -> bool:
        others = [*(self.second or ()), *(self.terms or {}).values()]
        return self.parameters.is_real and all(z.is_real for z in others)

    @lazy
    def count(self) -> float:
        """An upper bound for the number of partitions."""
        bound = _count(self.widths, self.degree, 1)
        return bound if self.terms is None else min(bound, count_subpartitions(self.widths))

    @lazy
    def _operations(self) -> float:
        rows = len(self.widths)
        tables = 20 * (1 + sum(self.parameters.orders)) * rows * max(self.widths, default=0)
        if self.method is Method.SCALAR:
            return tables + self.count * (4 + rows)
        distinct_parts = min(rows, math.sqrt(self.degree))
        variables = self.n - 0.7 * min(rows, 1.5 * math.sqrt(self.degree))
        if self.method is Method.MONOMIAL:
            return tables + self.count * (50 + distinct_parts * (12 + variables))
        if rows == 1:
            return tables + self.count * (20 + 3 * self.n)
        strips = _count(self.widths[: self.n - 1], self.degree, 2)
        weights = _count(self.widths[: self.n - 1], self.degree, 1) * self.widths[0] * (rows + variables) / 3
        values = self.count * (20 + 2 * rows) + strips * (4 + variables / 2) + weights
        return tables + values * (1 if self.second is None else 1.5)

    def cost(self, arithmetic: Arithmetic) -> float:
        """Estimate the work for one point."""
        return COST_OF_AN_OPERATION * self._operations * arithmetic.slowdown if self.widths else 0

    def bytes_for_a_point(self, arithmetic: Arithmetic) -> float:
        if self.method is Method.SCALAR:
            return 8 * self.degree * (arithmetic.itemsize + 8)
        has_table = self.method is Method.BRANCHING and len(self.widths) > 1
        return self.count * arithmetic.itemsize * (self.n + 1 if has_table else 1) * (1 if self.second is None else 2)

    def size(self, arithmetic: Arithmetic) -> float:
        """Estimate the bytes needed for one point."""
        tables = 5 * len(self.widths) * max(self.widths, default=0) * arithmetic.itemsize
        shared = 0 if self.method is Method.SCALAR else self.count * (60 + 4 * arithmetic.itemsize)
        return tables + shared + self.bytes_for_a_point(arithmetic)

    def kernel(self, arithmetic: Arithmetic, scale: int = 1) -> Kernel:
        """Set up the sum for points divided by ``scale``."""
        job = f"a sum over partitions of up to {self.degree} in {self.dimension or self.n} variables"
        too_many = self.count > MOST_PARTITIONS and self.method is not Method.SCALAR
        if self.count < math.inf:
            check_size(self.size(arithmetic), job)
        if too_many or self.count == math.inf:
            raise TooLargeError(f"{job} has too many terms for any memory limit; lower the degree")
        parameters, theta = self.parameters, self.parameters.theta
        one = theta / theta
        numbers = [one, theta, one * scale]
        for value in parameters.upper + parameters.lower:
            for row in range(len(self.widths)):
                numbers += parameters.split(value - theta * row)
        corrections = coefficients = None
        if isinstance(arithmetic, Doubles) and self.method is Method.MONOMIAL:
            corrections = arithmetic.rounding_errors(numbers)
        if self.terms is not None:
            coefficients = arithmetic.encode([c * scale ** sum(shape) for shape, c in self.terms.items()])
        kernel = Kernel(
            arithmetic.bits,
            arithmetic.is_complex,
            self.method,
            self.n,
            self.widths,
            self.degree,
            arithmetic.encode(numbers),
            p=len(parameters.upper),
            q=len(parameters.lower),
            dimension=self.dimension,
            corrections=corrections,
            support=list(self.terms or ()),
            coefficients=coefficients,
            two_arguments=self.second is not None,
            by_first_row=self.by_first_row,
            seconds=seconds_left(),
        )
        if not kernel.in_range:
            raise OutOfRange
        return kernel

    def variables(self, x: Sequence[FieldElement]) -> list[list[FieldElement]]:
        """Return each argument as the kernel takes it."""
        if self.second is None:
            return [list(x[: self.n])]
        return [[*z, *[z[0] - z[0]] * (self.n - len(z))] for z in (x, self.second)]


def plan_series(series: Series, degree: int, subtraction_free: bool = False, scalar: bool = True) -> Plan:
    """
    Return the fastest plan for a partial sum.

    The monomial method is the one that subtracts. Without ``scalar`` the plan serves any point.
    """
    degree = int(min(degree, series.last_degree))
    parameters, n = series.parameters, max(len(series.x), len(series.y or ()))
    widths = _within(series.widths, degree)
    if scalar and series.y is None and is_scalar(series.x):
        return Plan(Method.SCALAR, parameters, 1, widths, degree, dimension=n)
    plans = [Plan(Method.BRANCHING, parameters, n, widths, degree, series.y, series.dimension)]
    if widths and not subtraction_free and _has_equation(series, degree):
        # A Jack polynomial with few rows has monomials with many, but none with a longer first row.
        plans.append(Plan(Method.MONOMIAL, parameters, n, _within(series.widths[:1] * n, degree), degree))
    return min(plans, key=lambda plan: plan.cost(Arithmetic()))


def _has_equation(series: Series, degree: int) -> bool:
    """Return whether the recurrence of ``cpp/equation.hpp`` applies and never divides by zero."""
    parameters, n = series.parameters, len(series.x)
    p, q = parameters.orders
    if series.y is not None or p > 2 or q > 1 or not series.is_regular or parameters.largest_part is not None:
        return False
    # A first row k with t boxes below it divides by k (k - 1 + c) - t theta.
    for c in parameters.lower:
        for k in parameters.low_columns(c, n, int(min(degree, series.widths[0]))):
            t = parameters.nearly_integer((c + (k - 1)) * k / parameters.theta)
            if t is not None and 0 < t <= min(k * (n - 1), degree - k) and t % k:
                return False
    return True


def plan_combination(method: Method, theta: Gaussian, terms: Mapping[Shape, Number], n: int) -> Plan:
    """Return the plan for a combination of shapes, each with at most ``n`` rows."""
    rows = max(map(len, terms), default=0)
    widths = tuple(max(shape[i] for shape in terms if len(shape) > i) for i in range(rows))
    return Plan(method, SeriesParameters((), (), theta), n, widths, max(map(sum, terms), default=0), terms=terms)


def _within(widths: Sequence[float], degree: int) -> tuple[int, ...]:
    return tuple(int(min(width, degree // (row + 1))) for row, width in enumerate(widths[:degree]))


@cached(512)
def _count(widths: tuple[int, ...], degree: int, power: int) -> float:
    """
    Bound the number of partitions, or with ``power`` 2 estimate that of their horizontal strips.

    A shape is cut at the first row that its width limits; each piece lies in a rectangle, whose
    generating function is a Gaussian binomial.
    """
    rows = len(widths)
    if degree > MOST_DEGREE or rows * degree > 20 * MOST_DEGREE:
        return math.inf
    limited = [i for i in range(1, rows) if widths[i] < min(widths[i - 1], degree // (i + 1))]
    best = math.inf
    for cut in {0, *limited[:1], *limited[-1:]} if rows else ():
        counts = numpy.zeros(degree + 1)
        counts[0] = 1
        with numpy.errstate(over="ignore", invalid="ignore"):
            for height, width in [(cut, widths[0]), (rows - cut, widths[cut])] * power:
                for k in range(1, min(height, width) + 1):
                    top = max(height, width) + k
                    counts[top:] -= counts[: max(degree + 1 - top, 0)].copy()
                    padded = numpy.concatenate([counts, numpy.zeros(-len(counts) % k)])
                    counts = padded.reshape(-1, k).cumsum(axis=0).ravel()[: degree + 1]
            best = min(best, float(numpy.abs(counts).sum()))
    return best if rows else 1
