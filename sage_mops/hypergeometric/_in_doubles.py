"""The quick first pass over a batch: similar points share a method, and are summed together in machine numbers."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy
from flint import fmpq
from numpy.typing import NDArray

from sage_mops._interop import Rows
from sage_mops._support import PoleError
from sage_mops.hypergeometric._by_partitions import PARTITIONS, cheapest_form, converges
from sage_mops.hypergeometric._by_subsets import SUBSETS
from sage_mops.hypergeometric._transformations import Transformation, forms, without_common_parameters
from sage_mops.numeric.balls import Gaussian
from sage_mops.numeric.holonomic import (
    SubsetSeries,
    fits_in_memory,
    forecast_cost,
    generic_series,
    has_subset_system,
    subset_sums,
)
from sage_mops.numeric.methods import Offer, choose
from sage_mops.numeric.series import (
    DOUBLE_BITS,
    LANES,
    BatchSums,
    Doubles,
    Series,
    SeriesParameters,
    Twofolds,
    determinant_cost,
    finite_sums,
    has_determinant,
    is_nonnegative,
    plan_series,
    whole_sums,
)

EPSILON = 2.0**-53
# A row that costs more than this gains nothing from company.
MOST_ROW_COST = 2e7
# A call spends this much on reading a row and choosing its method.
CALL_COST = 5e5


def _without_poles(parameters: SeriesParameters, n: int, degree: int | None) -> SeriesParameters | None:
    try:
        parameters.check_poles(n, degree)
    except PoleError:
        # Zero eigenvalues may keep a point clear of the pole, so each is looked at alone.
        return None
    return without_common_parameters(parameters, n)


def values_in_doubles(
    given: SeriesParameters, batch: Rows, degree: int | None, log: bool, tolerance: float, values: NDArray
) -> NDArray[numpy.bool_]:
    """Fill in the values or their logarithms, and return which of them are not accurate enough."""
    points, is_complex = batch.doubles, numpy.iscomplexobj(values)
    if degree is None and given.largest_part is not None:
        degree = given.largest_part * points.shape[1]
    errors, parameters = numpy.full(len(points), math.inf), _without_poles(given, points.shape[1], degree)
    if parameters is None:
        return numpy.ones(len(points), bool)
    with numpy.errstate(all="ignore"):
        for rows in _groups(parameters, points, degree):
            # The logarithm of a value near 1 needs the sum without its first term.
            wants_start = log and not is_complex and degree != 0 and _is_near_one(parameters, points[rows])
            sums, start, exponent, error = _sum_group(
                parameters, points[rows], degree, batch.are_exact, int(wants_start)
            )
            if log:
                inner = numpy.log1p(sums.values) if start else numpy.log(sums.values)
                values[rows] = _principal(exponent + inner)
                error = error + numpy.exp2(sums.log2_errors) / abs(sums.values + start) + EPSILON * abs(inner)
                errors[rows] = error / abs(values[rows])
                if is_complex:
                    errors[rows[math.pi - abs(values[rows].imag) < 1e-9]] = math.inf
            else:
                factor = numpy.exp(exponent)
                values[rows] = factor * sums.values
                in_range = numpy.minimum(abs(factor), abs(values[rows])) > 1e-300
                errors[rows] = numpy.where(in_range, error + sums.relative_errors(), math.inf)
    return ~((errors <= tolerance) & numpy.isfinite(values))


def gradients_in_doubles(
    given: SeriesParameters, batch: Rows, log: bool, tolerance: float, gradients: NDArray
) -> NDArray[numpy.bool_]:
    """Fill in the gradients from the system over subsets, and return which of them are not accurate enough."""
    points = batch.doubles
    missing, parameters = numpy.ones(len(points), bool), _without_poles(given, points.shape[1], None)
    if parameters is None or not has_subset_system(parameters) or not parameters.widths(1):
        return missing
    with numpy.errstate(all="ignore"):
        for rows in _groups(parameters, points, None):
            model = generic_series(parameters, numpy.sort(abs(points[rows])).max(axis=0), gradient=True)
            if _row_cost(model) > MOST_ROW_COST:
                continue
            sums = subset_sums(model, points[rows], batch.are_exact, gradient=True)
            errors = numpy.exp2(sums.log2_errors) / abs(sums.values)
            factor = 1 / sums.values[:, :1] if log else numpy.exp(sums.logarithms)[:, None]
            gradients[rows] = sums.values[:, 1:] * factor
            worst = errors[:, 1:].max(axis=1) + (errors[:, 0] if log else sums.log_errors) + 2 * EPSILON
            sizes = abs(numpy.concatenate([gradients[rows], factor], axis=1))
            missing[rows] = ~((worst <= tolerance) & ((sizes > 1e-300) & (sizes < 1e300)).all(axis=1))
    return missing


def _row_cost(model: SubsetSeries) -> float:
    numbers = Twofolds(model.is_complex)
    if model.move or model.lost_bits > 40 or not fits_in_memory(model, numbers):
        return math.inf
    return model.sweeps(60) * model.sweep_cost(numbers)


def _is_near_one(parameters: SeriesParameters, points: NDArray) -> bool:
    """Return whether the term of degree 1 is small at some point."""
    slope = numpy.exp2(parameters.log2_box_factors(1, 1)[0, 0])
    return bool(slope * abs(points).sum(axis=1).min() < 0.5) and bool(parameters.widths(1))


def _principal(logarithms: NDArray) -> NDArray:
    if not numpy.iscomplexobj(logarithms):
        return logarithms
    return logarithms - 2j * math.pi * numpy.round(logarithms.imag / (2 * math.pi))


def _groups(parameters: SeriesParameters, points: NDArray, degree: int | None) -> list[NDArray[numpy.intp]]:
    """Return the indices of the rows, grouped by sign and size."""
    usable = numpy.flatnonzero(numpy.isfinite(points).all(axis=1))
    if degree is not None:
        return [usable] if usable.size else []
    points = points[usable]
    # The degree grows like the trace, or for p = q + 1 like 1 / (1 - largest), perhaps after Pfaff's map.
    largest = abs(points).max(axis=1, initial=0)
    if parameters.excess < 0:
        size = 1 + abs(points).sum(axis=1)
    else:
        moved = abs(points / (points - 1)).max(axis=1, initial=0) if parameters.orders == (2, 1) else largest
        size = 1 / (1 - numpy.fmin(largest, moved))
    magnitude = numpy.ceil(3 * numpy.log2(numpy.where(size > 0, numpy.minimum(size, 1e300), 1e300))).astype(int)
    is_outside = (largest >= 1) & (parameters.excess >= 0)
    has_positive, has_negative = (points.real > 0).any(axis=1), (points.real < 0).any(axis=1)
    traits = [magnitude, is_outside, points.real.sum(axis=1) < 0, has_positive, has_negative]
    keys = numpy.ravel_multi_index([trait.astype(int) for trait in traits], (magnitude.max(initial=0) + 1, 2, 2, 2, 2))
    return [usable[keys == key] for key in numpy.unique(keys)]


def _series_at(parameters: SeriesParameters, point: NDArray) -> Series:
    """Return the series at a point whose zeros are kept, since other rows have none there."""
    x = tuple(Gaussian.of_machine(z or 1e-30) for z in point.tolist())
    return Series(parameters, x, None, len(x))


class _GroupSums(NamedTuple):
    """Sums from the degree ``start`` on, the logarithms of the factors that multiply them, and their errors."""

    sums: BatchSums
    start: int
    exponent: NDArray | float = 0.0
    error: NDArray | float = 0.0


def _moved(transformation: Transformation, points: NDArray) -> tuple[NDArray, NDArray, NDArray]:
    """Return the moved points, largest first and without columns of zeros, the exponents and their errors."""
    points = numpy.pad(points, ((0, 0), (0, max(transformation.size - points.shape[1], 0))))
    least = numpy.take_along_axis(points, points.real.argmin(axis=1)[:, None], axis=1)
    moved = transformation.move(points, least)
    moved = numpy.take_along_axis(moved, numpy.argsort(-abs(moved), axis=1), axis=1)
    return moved[:, : max((moved != 0).sum(axis=1).max(), 1)], *_exponent(transformation, points, least[:, 0])


def _keeps_points_exact(transformation: Transformation) -> bool:
    return transformation.name not in ("Pfaff", "shift")


def _recurrences(series: Series) -> Iterator[tuple[float, Transformation]]:
    """Yield each transformation that suits the system over subsets, with its cost for a row."""
    for form in forms(series) if has_subset_system(series.parameters) else ():
        if form.transformation and form.series.widths and converges(form.series):
            is_signed = not is_nonnegative(form.series.x)
            # Rounded points cannot stand any cancellation.
            if not is_signed or _keeps_points_exact(form.transformation) and series.parameters.excess < 0:
                model = generic_series(form.series.parameters, form.series.moduli)
                penalty = 1 if model.is_positive and not is_signed else 3
                yield penalty * _row_cost(model), form.transformation


def _by_recurrence(transformation: Transformation, points: NDArray, are_exact: bool) -> _GroupSums:
    moved, exponent, error = _moved(transformation, points)
    model = generic_series(transformation.parameters, abs(moved).max(axis=0))
    if _row_cost(model) > 10 * MOST_ROW_COST:
        return _GroupSums(BatchSums.unknown(len(points), False), 0)
    found = subset_sums(model, moved, are_exact and _keeps_points_exact(transformation), gradient=False)
    sums = BatchSums.of(found.values[:, 0], found.log2_errors[:, 0])
    exponent = exponent + found.logarithms
    return _GroupSums(sums, 0, exponent, error + found.log_errors + EPSILON * abs(exponent) * (found.logarithms != 0))


def _by_partitions(transformation: Transformation, points: NDArray, are_exact: bool, start: int) -> _GroupSums:
    moved, exponent, error = _moved(transformation, points)
    bounds, sums = abs(moved).max(axis=0), BatchSums.unknown(len(points), False)
    if not transformation.parameters.widths(1):
        sums = BatchSums.of(numpy.full(len(points), 1.0 - start), numpy.full(len(points), -math.inf))
    elif numpy.isfinite(bounds).all() and converges(envelope := _series_at(transformation.parameters, bounds)):
        sums = whole_sums(envelope, moved, are_exact and _keeps_points_exact(transformation), start)
    return _GroupSums(sums, start, exponent, error)


def _partial_sums(series: Series, points: NDArray, degree: int, are_exact: bool, start: int) -> BatchSums:
    """Sum over partitions, unless calls to the recurrence over subsets would be quicker."""
    plan = plan_series(series, degree, scalar=bool((points == points[:, :1]).all()))
    cost = plan.cost(Doubles(not series.is_real)) / min(LANES, len(points))
    if cost > CALL_COST and has_subset_system(series.parameters):
        recurrence = SubsetSeries(series.parameters, series.x, DOUBLE_BITS, degree=degree)
        if CALL_COST + forecast_cost(recurrence, DOUBLE_BITS, False) < cost:
            return BatchSums.unknown(len(points), False)
    return finite_sums(plan, points, are_exact, start)


def _offers(series: Series, points: NDArray, are_exact: bool, start: int) -> Iterator[Offer[_GroupSums]]:
    """Yield the ways to sum the points together, each with its cost for a row."""
    if (best := cheapest_form(series, DOUBLE_BITS)) and best.form.transformation:
        run = partial(_by_partitions, best.form.transformation, points, are_exact, start)
        yield Offer(PARTITIONS, best.cost / min(LANES, len(points)), False, run)
    for cost, transformation in _recurrences(series):
        # It cannot leave out the first term, so rows near 1 would go on to the call.
        yield Offer(SUBSETS, cost + 2e5 * start, False, partial(_by_recurrence, transformation, points, are_exact))


def _sum_group(
    parameters: SeriesParameters, points: NDArray, degree: int | None, are_exact: bool, start: int
) -> _GroupSums:
    """One row chooses the method for its group. A poor choice for another row shows in that row's error."""
    series = _series_at(parameters, points[abs(points).sum(axis=1).argmax()])
    if degree is not None:
        return _GroupSums(_partial_sums(series, points, degree, are_exact, start), start)
    # A row that has repeats by chance would make the others seem cheap.
    series = replace(series, x=tuple(z * (1 - fmpq(i, 2**30)) for i, z in enumerate(series.x)))
    alone = min(determinant_cost(series, DOUBLE_BITS) if has_determinant(series) else math.inf, MOST_ROW_COST)
    offers = [offer for offer in _offers(series, points, are_exact, start) if offer.cost <= alone]
    if not offers:
        return _GroupSums(BatchSums.unknown(len(points), False), 0)
    return choose(sorted(offers, key=lambda offer: offer.cost)).value


def _exponent(transformation: Transformation, points: NDArray, least: NDArray) -> tuple[NDArray, NDArray]:
    """Return the logarithm of a transformation's factor and its error, which covers rounded points too."""
    if transformation.power == 0:
        terms = points * transformation.trace if transformation.trace else least[:, None] * transformation.shift
        slopes = abs(terms)
    else:
        power = transformation.power.rough
        power = power.real if transformation.power.is_real else power
        terms = power * numpy.log1p(-points)
        slopes = abs(terms) + abs(power * points / (1 - points))
        if numpy.iscomplexobj(points):
            # NumPy's complex log1p is accurate only absolutely, and the cut is left to the single points.
            slopes += numpy.where((points.imag == 0) & (points.real >= 1), math.inf, abs(power))
    return terms.sum(axis=1), EPSILON * (1 + math.sqrt(points.shape[1])) * slopes.sum(axis=1)
