"""
pFq at alpha = 1, or in one variable, as a determinant of classical hypergeometric functions.

With f_s the classical pFq whose parameters are all moved by s, and V the Vandermonde determinant,

    pFq(X) = det[x_i^j f_(j + 1 - n)(x_i)] / V(x),                        j = 0, ..., n - 1,
    pFq(X, Y) = det[f_(1 - n)(x_i y_j)] / (V(x) V(y) c_0 ... c_(n - 1)),

where c_j are the Taylor coefficients of f_(1 - n) (Khatri; Gross and Richards). An eigenvalue of
multiplicity m gives m rows of Taylor coefficients.

For 0F1, 1F1 and 2F1, the derivative of f_s is a multiple of f_(s + 1). So their differential equations read
f_0 = u f_1 + v f_2, and a row of the first determinant takes only two classical values. With w = z / (c (c + 1)),

    0F1(c):        u = 1,                      v = w
    1F1(a; c):     u = 1 - z / c,              v = w (a + 1)
    2F1(a, b; c):  u = 1 - (a + b + 1) z / c,  v = w (a + 1) (b + 1) (1 - z).
"""

import math
from collections import Counter
from itertools import combinations

from flint import acb, acb_mat

from sage_mops.numeric.balls import Gaussian, Number, current_precision, modulus, working_precision
from sage_mops.numeric.series._classical import ClassicalFunction
from sage_mops.numeric.series._series import Series, SeriesParameters

# A shorter row would save too few classical values to pay for its extra precision.
SHORTEST_RECURRENCE = 4
# At an eigenvalue so large that each step loses more, the classical values are the quicker way.
MOST_BITS_FOR_A_STEP = 64


def has_determinant(series: Series) -> bool:
    parameters, n = series.parameters, series.dimension
    if not (parameters.theta == 1 or n == 1) or not series.is_regular or parameters.excess > 0:
        return False
    if parameters.excess == 0 and series.moduli[0] >= 1 and (parameters.orders != (2, 1) or series.y):
        return False
    return series.y is None or all((a - i).integer() != 0 for a in parameters.upper for i in range(1, n))


def determinant_cost(series: Series, bits: int, lost_bits: int | None = None) -> float:
    """Estimate the work, with the runs at lower precisions that find how many bits are lost."""
    n, distinct = series.dimension, len(set(series.x))
    precision = bits + (12 * n if lost_bits is None else lost_bits)
    losses = _recurrence_losses(series)
    functions = 2 * len(losses) + (distinct - len(losses)) * (n if series.y is None else len(set(series.y)))
    steps, row_precision = n * len(losses), precision + max(losses.values(), default=0)
    points = series.x if series.y is None else [z * max(series.y, key=modulus) for z in series.x]
    # The cost rises with the modulus, and differs on the two sides of the imaginary axis.
    hardest = {max(points, key=modulus), *(pick(points, key=lambda z: z.rough.real) for pick in (min, max))}
    each = max(_shifted(series.parameters, -1 if z in losses else 1 - n).cost(z, row_precision) for z in hardest)
    rows = each * (functions + n) * (1 + row_precision / 200) + 1.5e4 * steps * (1 + row_precision / 3000)
    # An entry in the row of a k-th derivative is a sum of up to k terms.
    multiplicities = [*Counter(series.x).values(), n - len(series.x)]
    terms = n * sum(count * (count + 1) / 2 for count in multiplicities)
    return rows + 2500 * terms + 200 * n**3 * (1 + (precision / 1000) ** 1.5)


def _shifted(parameters: SeriesParameters, shift: int) -> ClassicalFunction:
    return ClassicalFunction(*(tuple(z + shift for z in values) for values in (parameters.upper, parameters.lower)))


def _recurrence_losses(series: Series) -> dict[Number, int]:
    """For each eigenvalue whose row is to follow the recurrence, guess the bits by which its balls grow."""
    n = series.dimension
    if series.y is not None or series.parameters.orders not in ((0, 1), (1, 1), (2, 1)) or n < SHORTEST_RECURRENCE:
        return {}
    divisor = modulus(series.parameters.lower[0]) + n
    growth = {z: math.log2(3 + 3 * modulus(z) / divisor) for z in series.x}
    return {z: math.ceil(n * bits) for z, bits in growth.items() if bits < MOST_BITS_FOR_A_STEP}


def _weights(upper: list[acb], c: acb, z: acb) -> tuple[acb, acb]:
    """Return u and v of the recurrence, for these parameters."""
    v = z / (c * (c + 1))
    if len(upper) == 0:
        return acb(1), v
    if len(upper) == 1:
        return 1 - z / c, v * (upper[0] + 1)
    a, b = upper
    return 1 - (a + b + 1) * z / c, v * (a + 1) * (b + 1) * (1 - z)


class _Classical:
    """The functions f_s and their Taylor coefficients, each computed once."""

    def __init__(self, parameters: SeriesParameters) -> None:
        self._parameters = parameters
        self._values: dict[tuple[Number, int], acb] = {}
        self._coefficients: dict[int, list[Gaussian]] = {}

    def descend(self, z: Number, lowest: int) -> None:
        """Find f_s at z for each s from 0 down to ``lowest``."""
        values, ball = self._values, z.ball()
        upper, (c,) = [a.ball() for a in self._parameters.upper], self._parameters.lower
        for shift in 0, -1:
            values[z, shift] = _shifted(self._parameters, shift).value(z)
        for shift in range(-2, lowest - 1, -1):
            u, v = _weights([a + shift for a in upper], (c + shift).ball(), ball)
            values[z, shift] = u * values[z, shift + 1] + v * values[z, shift + 2]

    def coefficient(self, shift: int, order: int) -> Gaussian:
        """Return the Taylor coefficient of f_shift at 0, exactly."""
        known = self._coefficients.setdefault(shift, [Gaussian(1)])
        for k in range(len(known) - 1, order):
            top = math.prod((a + (shift + k) for a in self._parameters.upper), start=known[k])
            bottom = math.prod((b + (shift + k) for b in self._parameters.lower), start=Gaussian(k + 1))
            known.append(top / bottom)
        return known[order]

    def taylor(self, shift: int, order: int, z: Number) -> acb:
        """Return the Taylor coefficient of f_shift at z."""
        coefficient = self.coefficient(shift, order)
        if coefficient == 0:
            return acb(0)
        if (z, shift + order) not in self._values:
            self._values[z, shift + order] = _shifted(self._parameters, shift + order).value(z)
        return coefficient.ball() * self._values[z, shift + order]


def _orders(eigenvalues: Counter[Number]) -> list[tuple[Number, int]]:
    return [(z, order) for z, multiplicity in eigenvalues.items() for order in range(multiplicity)]


def _vandermonde(eigenvalues: Counter[Number]) -> acb:
    pairs = combinations(eigenvalues.items(), 2)
    return math.prod(((w - z).ball() ** (m * k) for (z, m), (w, k) in pairs), start=acb(1))


def determinant(series: Series) -> acb:
    """Return a ball that is proved to hold the value, at the working precision."""
    n, classical = series.dimension, _Classical(series.parameters)
    x = Counter(series.x + (Gaussian(0),) * (n - len(series.x)))
    for z, loss in _recurrence_losses(series).items():
        with working_precision(current_precision() + loss):
            classical.descend(z, 1 - n)
    if series.y is None:
        entries = [_entry(classical, j + 1 - n, j, z, s) for z, s in _orders(x) for j in range(n)]
        return acb_mat(n, n, entries).det() / _vandermonde(x)
    y = Counter(series.y + (Gaussian(0),) * (n - len(series.y)))
    products = {(z, w): z * w for z in x for w in y}
    entries = [
        _mixed_entry(classical, 1 - n, (z, s), (w, t), products[z, w]) for z, s in _orders(x) for w, t in _orders(y)
    ]
    constant = math.prod((classical.coefficient(1 - n, j).ball() for j in range(n)), start=acb(1))
    return acb_mat(n, n, entries).det() / (_vandermonde(x) * _vandermonde(y) * constant)


def _entry(classical: _Classical, shift: int, power: int, z: Number, order: int) -> acb:
    """Return the Taylor coefficient of x^power f_shift(x) at z."""
    ball = z.ball()
    terms = (
        math.comb(power, u) * ball ** (power - u) * classical.taylor(shift, order - u, z)
        for u in range(min(power, order) + 1)
    )
    return sum(terms, acb(0))


def _mixed_entry(
    classical: _Classical, shift: int, row: tuple[Number, int], column: tuple[Number, int], product: Number
) -> acb:
    """Return the Taylor coefficient of f_shift(x y) of orders s and t at z and w."""
    (z, s), (w, t) = row, column
    terms = (
        math.comb(t, u)
        * math.comb(t + s - u, t)
        * z.ball() ** (t - u)
        * w.ball() ** (s - u)
        * classical.taylor(shift, t + s - u, product)
        for u in range(min(s, t) + 1)
    )
    return sum(terms, acb(0))
