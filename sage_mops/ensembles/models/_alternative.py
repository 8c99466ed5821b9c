"""Read the eigenvalues that set an ensemble apart from its null case."""

from collections import Counter
from dataclasses import dataclass, field
from math import prod

import numpy
from flint import fmpq, fmpq_poly
from numpy.typing import NDArray

from sage_mops._interop import (
    MatrixArgument,
    Scalar,
    as_fmpq,
    as_rational,
    imaginary_unit,
    is_sequence,
    rational_value,
    read_complex_parameter,
    significant_bits,
)
from sage_mops.ensembles.models._rounding import Rounding, size_in_any_units
from sage_mops.numeric.balls import Gaussian, Number, eigenvalues, power_traces
from sage_mops.numeric.laws.non_null import Spectrum

MEAN, RATIO, CORRELATIONS = "noncentrality", "covariance_ratio", "correlations"

# The eigenvalue that changes nothing, and what all must be.
_NEUTRAL = {MEAN: 0, RATIO: 1, CORRELATIONS: 0}
_CONDITIONS = {MEAN: "real and at least 0", RATIO: "real and positive", CORRELATIONS: "at least 0 and under 1"}
LEAST_SAMPLED = 1e-250


@dataclass(frozen=True)
class Alternative:
    """
    The argument named ``keyword``. ``values`` are its eigenvalues other than the neutral one, the largest first.

    ``polynomial`` has the coefficients of the monic polynomial with those roots. ``saved`` rebuilds the argument.
    """

    keyword: str
    polynomial: tuple[fmpq, ...]
    values: tuple[Number, ...] = field(compare=False)
    saved: list[Scalar] = field(compare=False)

    def __str__(self) -> str:
        if all(isinstance(value, Gaussian) for value in self.values):
            return f"{self.keyword} = {self.saved}"
        return f"{self.keyword} = [{', '.join(f'{value.rough.real:.6g}...' for value in self.values)}]"

    @property
    def rank(self) -> int:
        return len(self.values)

    def padded(self, size: int) -> list[Number]:
        return [*self.values, *[Gaussian(_NEUTRAL[self.keyword])] * (size - self.rank)]

    def power_sums(self, count: int) -> list[fmpq]:
        """Return the sums of the powers 0, ..., count of ``values``, by Newton's identities."""
        signed = [*self.polynomial[::-1], *[fmpq(0)] * count]
        sums = [fmpq(self.rank)]
        for k in range(1, count + 1):
            sums.append(-k * signed[k] - sum(signed[i] * sums[k - i] for i in range(1, k)))
        return sums


def spectrum_of(values: list[Number]) -> Spectrum:
    """Group equal values, and put any zeros last."""
    return tuple(sorted(Counter(values).items(), key=lambda group: group[0] == 0))


def as_doubles(values: list[Number], keyword: str) -> NDArray[numpy.float64]:
    """Return the values in falling order, for a sampler."""
    doubles = numpy.sort([value.rough.real for value in values])[::-1]
    if doubles[0] > 1 / LEAST_SAMPLED or keyword == RATIO and doubles[-1] < LEAST_SAMPLED:
        raise ValueError(f"sampling works in doubles, and this {keyword} is beyond their range")
    # A weaker mean or correlation changes no digit of a sample.
    return numpy.maximum(doubles, LEAST_SAMPLED)


def read_alternative(dim: Scalar, rank: Scalar, dof: Scalar, **arguments: object) -> Alternative | None:
    """
    Return the one argument that is given, or ``None`` if there is none or it changes nothing.

    ``dof`` counts all the degrees of freedom, with which the effect of a ratio or a correlation grows.
    """
    given = [keyword for keyword, value in arguments.items() if value is not None]
    if len(given) > 1:
        raise ValueError(f"give one alternative, not both {given[0]} and {given[1]}")
    if not given:
        return None
    keyword = given[0]
    if (size := rational_value(dim)) is None:
        raise ValueError(f"{keyword} needs an integer dim, not {dim}")
    most_values = int(size if keyword == RATIO else as_fmpq(rank))
    weight = 1.0 if keyword == MEAN else float(min(rational_value(dof) or 1, 1 / LEAST_SAMPLED))
    alternative = _read(keyword, arguments[keyword], int(size), most_values, weight)
    if alternative.rank > most_values:
        raise ValueError(
            f"{keyword} has {alternative.rank} nonzero values, but {rank} degrees of freedom allow at most {rank}"
        )
    return alternative if alternative.rank else None


def _read(keyword: str, argument: object, dim: int, rank: int, weight: float) -> Alternative:
    if not is_sequence(argument):
        argument = [argument] * (dim if keyword == RATIO else 1)
    given = MatrixArgument.read(argument, keyword, may_be_empty=True)
    if given.size > dim or given.is_matrix and (given.size < dim or keyword == CORRELATIONS):
        matrix = "" if keyword == CORRELATIONS else f", or a {dim} by {dim} matrix"
        raise ValueError(f"{keyword} must be a list of at most dim = {dim} numbers{matrix}")
    entries = [_number(entry, keyword) for entry in given.entries]
    bits = [significant_bits(entry) for entry in given.entries]
    values = eigenvalues(given.rows(entries))[0] if given.is_matrix else list[Number](entries)
    if all(value == 0 for value in values) and any(entry != 0 for entry in entries):
        raise ValueError(f"{keyword} must be a quotient of Hermitian matrices, and this matrix is nilpotent")
    if any(bits):
        size = size_in_any_units(given.rows(entries)) if given.is_matrix else 0.0
        size = max(size, *(abs(value.rough) for value in values))
        rounding = Rounding(keyword, min(filter(None, bits)), size * size if keyword == CORRELATIONS else size, weight)
        cleaned = _without_rounding(rounding, values, rank)
        if given.is_matrix:
            return _from_rationals(keyword, cleaned)
        # An exact entry of a list is meant as it is.
        return _from_rationals(keyword, [new if rounded else old for old, new, rounded in zip(entries, cleaned, bits)])
    rationals = [value for value in values if isinstance(value, Gaussian)]
    if len(rationals) == len(values):
        return _from_rationals(keyword, rationals)
    return _from_exact_matrix(keyword, values, given.rows(entries))


def _number(entry: object, keyword: str) -> Gaussian:
    value = read_complex_parameter(entry, f"an entry of {keyword}")
    if not isinstance(value, Gaussian):
        raise TypeError(f"{keyword} must hold rationals or decimals, not {value}")
    return value


def _refused(keyword: str, value: Number) -> ValueError:
    subject = keyword if keyword == CORRELATIONS else f"the eigenvalues of {keyword}"
    shown = value.rough.real if value.is_real else value.rough
    return ValueError(f"{subject} must be {_CONDITIONS[keyword]}, not {shown:.6g}")


def _from_rationals(keyword: str, values: list[Gaussian]) -> Alternative:
    for value in values:
        is_too_large = keyword == CORRELATIONS and value.real >= 1
        if not value.is_real or value.real < 0 or is_too_large or keyword == RATIO and not value.real:
            raise _refused(keyword, value)
    kept = sorted((value.real for value in values if value != _NEUTRAL[keyword]), reverse=True)
    polynomial = prod((fmpq_poly([-root, 1]) for root in kept), start=fmpq_poly([1]))
    return Alternative(keyword, tuple(polynomial.coeffs()), tuple(map(Gaussian, kept)), list(map(as_rational, kept)))


def _without_rounding(rounding: Rounding, values: list[Number], rank: int) -> list[Gaussian]:
    """Drop what rounding explains. Rational values keep all their digits, and the others become doubles."""
    doubles = [value.rough for value in values]
    if rounding.name == RATIO:
        cleaned = rounding.ratios(doubles)
    else:
        cleaned = (rounding.semidefinite if rounding.name == MEAN else rounding.correlations)(doubles, rank)
    return [
        Gaussian(value.real, value.imag if new.imag else fmpq(0))
        if isinstance(value, Gaussian) and new.real == old.real
        else _number(new, rounding.name)
        for value, old, new in zip(values, doubles, cleaned)
    ]


def _from_exact_matrix(keyword: str, values: list[Number], rows: list[list[Gaussian]]) -> Alternative:
    """Keep a matrix whose eigenvalues are irrational."""
    for value in values:
        if not value.is_real or not (value.rough.real > 0 or value == 0 and keyword == MEAN):
            raise _refused(keyword, value)
    kept = sorted((value for value in values if value != _NEUTRAL[keyword]), key=lambda value: -value.rough.real)
    traces, signed = power_traces(rows, len(kept)), [fmpq(1)]
    sums = [trace.real - _NEUTRAL[keyword] * (len(rows) - len(kept)) for trace in traces]
    for k in range(1, len(kept) + 1):
        signed.append(-sum((e * p for e, p in zip(signed[::-1], sums)), fmpq(0)) / k)
    saved = [[as_rational(z.real) + (as_rational(z.imag) * imaginary_unit() if z.imag else 0) for z in r] for r in rows]
    return Alternative(keyword, tuple(signed[::-1]), tuple(kept), saved)
