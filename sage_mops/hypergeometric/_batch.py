"""
Values at many points. A row means what the call at that row means.

Similar rows are first tried together in machine numbers, each with its own error. That only saves time: every row
that it does not settle is passed to the call.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager

import numpy
from numpy.typing import NDArray

from sage_mops._interop import MatrixArgument, Rows, as_vector, fill_in, read_array
from sage_mops.hypergeometric._in_doubles import gradients_in_doubles, values_in_doubles
from sage_mops.hypergeometric._points import Point, gradient_at
from sage_mops.numeric.methods import Options
from sage_mops.numeric.series import DOUBLE_BITS, SeriesParameters


class Batch:
    def __init__(
        self,
        parameters: SeriesParameters,
        rows: Rows,
        y: object,
        degree: int | None,
        log: bool,
        options: Options,
        explain: Callable[[], AbstractContextManager[None]],
    ) -> None:
        self._parameters, self._rows, self._degree, self._log, self._explain = parameters, rows, degree, log, explain
        self._second = None if y is None else _read_second(y, rows)
        self._options, bits = options, options.bits(DOUBLE_BITS)
        self._tolerance = 2.0**-bits
        self._starts_in_doubles = y is None and len(rows) > 0 and options.leaves_the_method_open and bits <= DOUBLE_BITS

    def _arguments(self, index: int) -> list[MatrixArgument]:
        second = [] if self._second is None else [self._second.row(index if len(self._second) > 1 else 0)]
        return [self._rows.row(index), *second]

    def _value(self, index: int) -> complex:
        with self._explain():
            return Point.of(self._parameters, self._arguments(index)).as_double(self._degree, self._log, self._options)

    def _gradient(self, index: int) -> NDArray:
        with self._explain():
            return gradient_at(self._parameters, self._arguments(index), self._log, self._options)

    def _nothing(self, shape: tuple[int, ...]) -> tuple[NDArray, NDArray[numpy.bool_]]:
        is_complex = numpy.iscomplexobj(self._rows.doubles) or not self._parameters.is_real
        return numpy.zeros(shape, complex if is_complex else float), numpy.ones(shape[0], bool)

    def values(self) -> NDArray:
        rows = self._rows
        values, missing = self._nothing((len(rows),))
        if self._starts_in_doubles:
            missing = values_in_doubles(self._parameters, rows, self._degree, self._log, self._tolerance, values)
        if self._parameters.is_real and numpy.iscomplexobj(values):
            # A negative value has the logarithm that the call gives it.
            paired = rows.are_self_conjugate()
            missing |= paired & (abs(values.imag) > 1) & self._log
            values.imag[paired] = 0
        return fill_in(values, missing, self._value)

    def values_and_gradients(self) -> tuple[NDArray, NDArray]:
        gradients, missing = self._nothing(self._rows.doubles.shape)
        if self._starts_in_doubles:
            missing = gradients_in_doubles(self._parameters, self._rows, self._log, self._tolerance, gradients)
        return self.values(), fill_in(gradients, missing, self._gradient)


def _read_second(y: object, rows: Rows) -> Rows:
    given = as_vector(y, read_array(y, "y"))
    second = Rows.read(given[None] if given.ndim == 1 else given, "y")
    count, n = rows.doubles.shape
    if count and (second.doubles.shape[1] != n or given.ndim == 2 and len(second) != count):
        raise ValueError(f"y must be {n} eigenvalues, or {count} rows of them, not of the shape {given.shape}")
    return second
