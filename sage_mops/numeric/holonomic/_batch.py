"""The series over subsets at many points, in machine numbers, with an error for each result."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy
from flint import fmpq
from numpy.typing import NDArray

from sage_mops._support import map_on_cores
from sage_mops.numeric.balls import Gaussian, total
from sage_mops.numeric.holonomic._program import Indices
from sage_mops.numeric.holonomic._solving import SAFETY_BITS
from sage_mops.numeric.holonomic._subset_systems import TILT_INPUT, subset_series, subset_system
from sage_mops.numeric.holonomic._subsets import SubsetSeries
from sage_mops.numeric.holonomic._summation import Rounding, Schedule, as_gaussians, encoded, log2_unit, summed
from sage_mops.numeric.series import DOUBLE_BITS, Doubles, OutOfRange, SeriesParameters, Twofolds

PIECE_COST = 1e7
# An input that was rounded to a double is off by at most 2 to this power.
LOG2_INPUT_ERROR = -51


@dataclass
class ScaledSums:
    """By point, the value and any derivatives, with log2 of their errors, all times exp(``logarithms``)."""

    values: NDArray
    log2_errors: NDArray[numpy.float64]
    logarithms: NDArray[numpy.float64]
    log_errors: NDArray[numpy.float64]


class _Points:
    def __init__(self, model: SubsetSeries, points: NDArray, are_exact: bool, gradient: bool) -> None:
        self._model, self._layout, self._points = model, model.layout, points
        self._program = subset_series(model.layout, "gradient" if gradient else "value")
        self._are_exact = are_exact and self._layout.upper_count < 2
        self._is_complex = numpy.iscomplexobj(points) or not model.parameters.is_real
        self.tilts = -numpy.sort(points.real.clip(max=0))[:, : self._layout.rank].sum(axis=1) * model.is_tilted
        self.are_positive = (points.real >= 0).all(axis=1) & (model.is_positive and not self._is_complex)

    def _inputs(self, numbers: Doubles | Twofolds, rows: Indices) -> tuple[NDArray, Schedule]:
        layout, parameters, points = self._layout, self._model.parameters, self._points[rows]
        system = subset_system(layout)[0]
        inputs, schedule = system.series_inputs(as_gaussians(self._model.inputs, numbers), fmpq(1), numbers)
        varying = [self.tilts[rows, None], points]
        if layout.upper_count == 2:
            pull = (total(parameters.upper) + 1 - parameters.theta - parameters.lower[0]).rough
            varying.append(points * (pull if self._is_complex else pull.real))
        columns = numbers.encode_array(numpy.concatenate(varying, axis=1))
        inputs = inputs.repeat(len(rows), axis=0)
        for start in (TILT_INPUT, system.inputs + TILT_INPUT):
            inputs[:, start : start + columns.shape[1]] = columns
        return inputs, schedule

    def _piece(self, numbers: Doubles | Twofolds, rounding: Rounding, rows: Indices) -> list[NDArray]:
        inputs, schedule = self._inputs(numbers, rows)
        seeds = encoded([Gaussian(1)], numbers)
        sums = summed(self._program, schedule, numbers, inputs, seeds, 60, rounding, sweeps=self._model.fixed_sweeps)
        errors = sums.log2_errors()
        if not self._are_exact:
            # A term of degree k is k times as sensitive as the inputs, and its rounding error is in that proportion.
            errors = numpy.logaddexp2(
                errors, sums.log2_roundings - log2_unit(self._program, numbers) + LOG2_INPUT_ERROR
            )
        errors[~sums.in_range] = math.inf
        values = numbers.parts(sums.values)[0] if isinstance(numbers, Twofolds) else sums.values
        return [values, errors - sums.exponents[:, None], sums.exponents]

    def run(self, precision: int, rounding: Rounding, rows: Indices) -> list[NDArray]:
        """Return the values, log2 of their errors, and their exponents."""
        numbers = Doubles(self._is_complex) if precision == Doubles.precision else Twofolds(self._is_complex)
        cost = self._model.sweeps(60) * self._model.sweep_cost(numbers)
        pieces = numpy.array_split(rows, min(len(rows), math.ceil(len(rows) * cost / PIECE_COST)))
        parts = map_on_cores(partial(self._piece, numbers, rounding), pieces, math.inf)
        return [numpy.concatenate(arrays) for arrays in zip(*parts)]

    def signed(self, rows: Indices) -> list[NDArray]:
        if not self._are_exact or self._model.parameters.may_cancel_exactly:
            return self.run(Twofolds.precision, Rounding.SHADOWED, rows)
        rough, rough_errors, rough_exponents = self.run(Doubles.precision, Rounding.LEFT_OUT, rows)
        values, errors, exponents = self.run(Twofolds.precision, Rounding.LEFT_OUT, rows)
        differences = abs(values - rough * numpy.exp2(rough_exponents - exponents)[:, None])
        estimates = numpy.log2(differences) - (Twofolds.precision - Doubles.precision - SAFETY_BITS)
        return [values, numpy.where(rough_errors < math.inf, numpy.logaddexp2(errors, estimates), math.inf), exponents]


def generic_series(
    parameters: SeriesParameters, bounds: NDArray[numpy.float64], gradient: bool = False
) -> SubsetSeries:
    """Return the series at distinct positive eigenvalues near ``bounds``, whose system serves every point."""
    x = [Gaussian.of_machine(max(z, 1e-30)) * (1 - fmpq(i, 2**90)) for i, z in enumerate(bounds.tolist())]
    return SubsetSeries(parameters, x, DOUBLE_BITS, gradient)


def subset_sums(model: SubsetSeries, points: NDArray, are_exact: bool, gradient: bool) -> ScaledSums:
    """Sum the series of a :func:`generic_series` at each row of ``points``. An unknown sum has an infinite error."""
    batch = _Points(model, points, are_exact, gradient)
    shape = len(points), 1 + gradient * points.shape[1]
    is_complex = numpy.iscomplexobj(points) or not model.parameters.is_real
    values, errors = numpy.zeros(shape, complex if is_complex else float), numpy.full(shape, math.inf)
    exponents = numpy.zeros(len(points), int)
    rows = numpy.flatnonzero(batch.are_positive)
    with numpy.errstate(all="ignore"), suppress(OutOfRange):
        for precision in (Doubles.precision, Twofolds.precision):
            if rows.size:
                values[rows], errors[rows], exponents[rows] = batch.run(precision, Rounding.POSITIVE, rows)
                rows = rows[(errors[rows] > numpy.log2(abs(values[rows])) - DOUBLE_BITS - 2).any(axis=1)]
        if (rows := numpy.flatnonzero(~batch.are_positive)).size:
            values[rows], errors[rows], exponents[rows] = batch.signed(rows)
        errors = numpy.logaddexp2(errors, numpy.log2(abs(values)) - 53)
    scales = exponents * math.log(2)
    return ScaledSums(values, errors, scales - batch.tilts, 2.0**-52 * (abs(scales) + batch.tilts * (scales != 0)))
