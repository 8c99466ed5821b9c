"""The eigenvalues of E^-1 H, from two matrices of sums of squares as a user gives them."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

from flint import fmpq
from sage.matrix.constructor import matrix
from sage.structure.element import Matrix

from sage_mops._interop import MatrixArgument, as_element, as_fmpq, read_number, significant_bits
from sage_mops.ensembles._manova import Manova
from sage_mops.numeric.balls import Gaussian, Number, as_dyadic, eigenvalues, nearest_float, refine

# Scaled to a unit diagonal, a matrix of floats with an eigenvalue this small is singular but for its rounding.
# Each holds for floats of at least so many bits.
SINGULAR_BY_BITS = {53: 1e-12, 24: 1e-5, 0: 1e-2}
# Matrices copied from a printed table keep few digits. A root under this share of the largest is put down to that.
ROUNDED_SHARE = fmpq(1, 1000)
# Likewise for a root this small outright, which a difference of two sums of squares may leave.
ROUNDED_ROOT = fmpq(1, 10**12)
# The roots that are kept have errors as large as a dropped root. So that must be under this share of the least of
# them, or of Pillai's trace.
HARMLESS_SHARE = fmpq(1, 100)
ROOT_BITS = 96


@dataclass(frozen=True)
class SumsOfSquares:
    """A Hermitian matrix, exactly. ``singular`` is the eigenvalue that its rounding could explain."""

    rows: list[list[Gaussian]]
    singular: float

    @classmethod
    def read(cls, value: object, name: str) -> "SumsOfSquares":
        demand = f"{name} must be a square matrix of sums of squares and products"
        try:
            given = MatrixArgument.read(value, name, may_be_empty=True)
        except TypeError:
            raise TypeError(f"{demand}, not this {type(value).__name__}") from None
        if not given.is_matrix:
            raise ValueError(f"{demand}, not {'a list of numbers' if given.size else 'empty'}")
        entries = []
        for entry in given.entries:
            if not isinstance(number := read_number(entry, f"an entry of {name}"), Gaussian):
                raise TypeError(f"{name} must hold rationals or decimals, not {entry}")
            entries.append(number)
        bits = min(filter(None, map(significant_bits, given.entries)), default=None)
        singular = 0.0 if bits is None else min(share for least, share in SINGULAR_BY_BITS.items() if bits >= least)
        return cls(_hermitian(given.rows(entries), name, singular), singular)

    @property
    def is_real(self) -> bool:
        return all(z.is_real for row in self.rows for z in row)

    def as_matrix(self) -> Matrix:
        return matrix([[as_element(z) for z in row] for row in self.rows])


def _hermitian(rows: list[list[Gaussian]], name: str, singular: float) -> list[list[Gaussian]]:
    """Average with the conjugate transpose, if they differ only by rounding."""
    mirror = [[Gaussian(z.real, -z.imag) for z in column] for column in zip(*rows)]
    for i, j in combinations_with_replacement(range(len(rows)), 2):
        defect = rows[i][j] - mirror[i][j]
        allowed = fmpq(*singular.as_integer_ratio()) * abs(rows[i][i].real * rows[j][j].real)
        if defect.real**2 + defect.imag**2 > allowed:
            raise ValueError(f"{name} must be symmetric or Hermitian, but its entry ({i}, {j}) is not")
    return [[(z + w) * fmpq(1, 2) for z, w in zip(*pair)] for pair in zip(rows, mirror)]


def _check_definite(errors: SumsOfSquares) -> None:
    variances = [row[i].real for i, row in enumerate(errors.rows)]
    if (least := min(variances)) <= 0:
        raise ValueError(f"E is singular or indefinite: its diagonal entry {variances.index(least)} is not positive")
    # Dividing each row by its variance gives the eigenvalues of the correlation matrix.
    scaled = [[z * (1 / variance) for z in row] for row, variance in zip(errors.rows, variances)]
    smallest = min(value.rough.real for value in eigenvalues(scaled)[0])
    if smallest < -errors.singular:
        raise ValueError("E must be positive definite, but it has a negative eigenvalue")
    if smallest <= errors.singular:
        raise ValueError(
            "E is singular: a variable is a linear combination of the others, or there are fewer error degrees of "
            "freedom than variables"
        )


def _as_rational(root: Number) -> fmpq:
    return root.real if isinstance(root, Gaussian) else as_dyadic(refine(root.ball, ROOT_BITS).real)


def check_labels(hypothesis: object, errors: object) -> None:
    """Tables are read by position, so two that name their variables must give a shared name one place."""
    labels = [
        list(table.columns) for table in (hypothesis, errors) if hasattr(table, "columns") and hasattr(table, "index")
    ]
    if len(labels) == 2 and any(z != w and z in labels[1] for z, w in zip(*labels)):
        raise ValueError(f"H and E list their variables in different orders: {labels[0]} and {labels[1]}")


def roots(hypothesis: SumsOfSquares, errors: SumsOfSquares, rank: int) -> list[fmpq]:
    """Return the ``rank`` largest roots, after checking that the others are 0 but for rounding."""
    _check_definite(errors)
    quotient = errors.as_matrix().solve_right(hypothesis.as_matrix())
    rows = [[Gaussian(as_fmpq(z.real()), as_fmpq(z.imag())) for z in row] for row in quotient.rows()]
    found = sorted(map(_as_rational, eigenvalues(rows)[0]), reverse=True)
    noise = max(found[0] * ROUNDED_SHARE, ROUNDED_ROOT)
    if found[-1] < -noise:
        least = nearest_float(found[-1])
        raise ValueError(f"H must be positive semidefinite, but E^-1 H has the eigenvalue {least:.3g}")
    if (count := sum(root > noise for root in found)) > rank:
        raise ValueError(
            f"H has rank {count}, more than hypothesis_dof = {rank} allows: are H and E, or their degrees of freedom, "
            "the wrong way round?"
        )
    kept = [max(root, fmpq(0)) for root in found[:rank]]
    dropped = max([-found[-1], *found[rank:]])
    if dropped > max(HARMLESS_SHARE * max(kept[-1], sum(root / (1 + root) for root in kept)), ROUNDED_ROOT):
        raise ValueError(
            f"H is not positive semidefinite of rank at most {rank}: E^-1 H has a stray eigenvalue of size "
            f"{nearest_float(dropped):.3g}, which leaves the smaller roots in doubt. Check hypothesis_dof, or give H "
            "with more digits"
        )
    return kept


def read_test(
    H: object, E: object, hypothesis_dof: object, error_dof: object, beta: object
) -> tuple[Manova, list[fmpq]]:
    """Return the null ensemble, and the nonzero eigenvalues of E^-1 H."""
    hypothesis, errors = SumsOfSquares.read(H, "H"), SumsOfSquares.read(E, "E")
    dim, is_real = len(errors.rows), hypothesis.is_real and errors.is_real
    if len(hypothesis.rows) != dim:
        raise ValueError(f"H and E must have the same size, not {len(hypothesis.rows)} and {dim}")
    check_labels(H, E)
    null = Manova(dim, hypothesis_dof, error_dof, (1 if is_real else 2) if beta is None else beta)
    if null._numerical("a test")[1] == 1 and not is_real:
        raise ValueError("H and E have complex entries, so beta cannot be 1")
    return null, roots(hypothesis, errors, null._model.count)
