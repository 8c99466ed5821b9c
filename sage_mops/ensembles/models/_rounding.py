"""
Tell the rounding in computed eigenvalues from their content.

Every threshold is a share of a size that no change of units moves. A value that rounding cannot explain is returned
as it came, for the caller to refuse.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import hypot, sqrt

from sage_mops.numeric.balls import Number

# Rounding errors are of like sizes, so a value this many times a certain error is taken for another.
SPREAD_OF_ERRORS = 16


def size_in_any_units(rows: Sequence[Sequence[Number]]) -> float:
    """Return a norm of A that is also that of D A D^-1, for every diagonal D. For a Hermitian A it is Frobenius's."""
    roots = [[sqrt(abs(entry.rough)) for entry in row] for row in rows]
    return hypot(*(root * roots[j][i] for i, row in enumerate(roots) for j, root in enumerate(row)))


@dataclass(frozen=True)
class Rounding:
    """
    The errors of the eigenvalues of the argument ``name``, a matrix of this ``size`` in floats of so many ``bits``.

    Moving an eigenvalue by 1 moves the logarithm of a probability by about ``weight``.
    """

    name: str
    bits: int
    size: float
    weight: float

    @property
    def _largest(self) -> float:
        """The most that rounding explains: a third of the digits, which an ill-conditioned inverse may lose."""
        return 2 ** (-2 * self.bits / 3) * self.size

    @property
    def _negligible(self) -> float:
        """A value that is allowed may be meant. It is moved only by a few last places, and if no result would show."""
        return min(2 ** (-5 * self.bits / 6) * self.size, 2 ** (-2 * self.bits / 3) / self.weight)

    def _check_harmless(self, error: float, least: float) -> None:
        """The values that are kept have errors as large as those that are seen."""
        if error > 2 ** (-self.bits / 4) * least:
            raise ValueError(
                f"{self.name} has a negative, imaginary or surplus part of size {error:.3g}. If that is rounding, it "
                "leaves the smaller values in doubt: give a list of those that you mean"
            )

    def _real(self, value: complex) -> complex:
        return value.real if abs(value.imag) <= self._largest else value

    def semidefinite(self, values: list[complex], rank: int) -> list[complex]:
        """Clean values that should be at least 0, with at most ``rank`` above it."""
        falling = sorted((value.real for value in values), reverse=True)
        parts = [abs(value.imag) for value in values] + [-value for value in falling] + falling[rank:]
        error = max((part for part in parts if 0 < part <= self._largest), default=0.0)
        self._check_harmless(error, max(min(falling[:rank]), 1 / self.weight))
        floor = max(self._negligible, error, min(SPREAD_OF_ERRORS * error, self._largest, 1e-4 / self.weight))
        return [0 if not value.imag and abs(value) <= floor else value for value in map(self._real, values)]

    def correlations(self, values: list[complex], rank: int) -> list[complex]:
        """Likewise for their square roots. ``size`` is that of the squares."""
        squares = self.semidefinite([value * value for value in values], rank)
        return [
            value if square.imag or square.real < 0 or value.real * sqrt(self.size) < -self._largest
            else value.real if square and value.real > 0 else 0
            for value, square in zip(values, squares)
        ]  # fmt: skip

    def ratios(self, values: list[complex]) -> list[complex]:
        """Clean values that should be positive, some of them perhaps 1. However small, none is taken for 0."""
        for value in values:
            if value.real > 0 and abs(value.imag) <= self._largest:
                self._check_harmless(abs(value.imag), value.real)
        return [1 if abs(value - 1) <= self._negligible else value for value in map(self._real, values)]
