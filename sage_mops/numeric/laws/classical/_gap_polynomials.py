"""
The probability of a gap at beta = 1, 2 and 4 in closed form, up to a constant factor.

By Pearson's equation each incomplete moment is a polynomial in x, the value of a weight at x, and the
weight's own integral. So are their determinant and Pfaffians, which fraction-free elimination finds.
"""

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from sage_mops._support import check_size, progress
from sage_mops.numeric.laws.weights import Weight


def gap_polynomial(weight: Weight, n: int, beta: int, side: int) -> fmpq_mpoly:
    """Return a polynomial in x, sigma w at x, and the integrals over the side of w and its companion."""
    check_size(100 * (n * max(beta, 2)) ** 5, f"the closed form at size {n}")
    ring = fmpq_mpoly_ctx.get(("x", "edge", "mass", "companion_mass"))
    x, edge, mass, companion_mass = ring.gens()

    def moment(polynomial: fmpq_poly) -> fmpq_mpoly:
        primitive, mean = (weight.companion(1) if beta == 1 else weight).integrate_by_parts(polynomial)
        boundary = side * sum(c * x**k for k, c in enumerate(primitive))
        return boundary * edge**2 + mean * companion_mass if beta == 1 else boundary * edge + mean * mass

    t = fmpq_poly([0, 1])
    if beta == 2:
        moments = [moment(t**k) for k in range(2 * n - 1)]
        return _determinant([moments[i : i + n] for i in range(n)])
    size, factor = (n - 1, weight.sigma_at(t)) if beta == 1 else (2 * n, 1)
    moments = [moment(factor * t**k) for k in range(2 * size - 3)]
    rows = [[(j - i) * moments[i + j - 1] for j in range(i + 1, size)] for i in range(size)]
    if beta == 1:
        # The basis is w, then the derivatives of sigma w x^j; for odd n a last column holds their integrals.
        rows.insert(0, [mass * edge * x**j - 2 * moment(t**j) for j in range(size)])
        if n % 2:
            integrals = [mass, *(side * edge * x**j for j in range(size))]
            rows = [*([*row, integral] for row, integral in zip(rows, integrals)), []]
    return _pfaffian(rows)


def _determinant(rows: list[list[fmpq_mpoly]]) -> fmpq_mpoly:
    pivot: fmpq_mpoly | int = 1
    for _ in progress(range(len(rows) - 1), "determinant"):
        top, *rest = rows
        rows = [[(top[0] * entry - row[0] * above) / pivot for entry, above in zip(row[1:], top[1:])] for row in rest]
        pivot = top[0]
    return rows[0][0]


def _pfaffian(rows: list[list[fmpq_mpoly]]) -> fmpq_mpoly:
    """``rows[i]`` holds the entries to the right of the diagonal."""
    pivot: fmpq_mpoly | int = 1
    for _ in progress(range(len(rows) // 2 - 1), "Pfaffian"):
        (corner, *first), second, *rest = rows
        rows = [
            [
                (corner * entry - first[i] * second[j] + first[j] * second[i]) / pivot
                for j, entry in enumerate(row, i + 1)
            ]
            for i, row in enumerate(rest)
        ]
        pivot = corner
    return rows[0][0]
