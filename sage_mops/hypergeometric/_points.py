"""The function at one numerical point, as a batch, a gradient or the layers above need it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy
from flint import acb, fmpq
from numpy.typing import NDArray

from sage_mops._interop import MatrixArgument, as_double, bits_for
from sage_mops.hypergeometric._evaluation import evaluate, logarithm
from sage_mops.hypergeometric._failures import explained
from sage_mops.hypergeometric._gradients import derivatives, in_matrix
from sage_mops.hypergeometric._request import Request
from sage_mops.numeric.balls import Gaussian, Number, log2_size, working_precision
from sage_mops.numeric.methods import Options
from sage_mops.numeric.series import DOUBLE_BITS, Series, SeriesParameters


@dataclass
class Point:
    series: Series
    is_real: bool
    precision: int | None  # Of the floating-point entries, if there are any.

    @classmethod
    def of(cls, parameters: SeriesParameters, arguments: Sequence[MatrixArgument]) -> "Point":
        spectra, are_real = zip(*[argument.spectrum for argument in arguments])
        precision = min([argument.precision for argument in arguments if argument.precision], default=None)
        return cls(Series.at(parameters, *spectra), parameters.is_real and all(are_real), precision)

    def precision_for(self, prec: int | None) -> int | None:
        """Return the bits that must all be right, or ``None`` for the default accuracy."""
        return prec or (self.precision if self.precision and self.precision > 53 else None)

    def request(self, degree: int | None, bits: int, options: Options) -> Request:
        return Request(self.series, bits, degree, options.proof, algorithm=options.algorithm)

    def as_double(self, degree: int | None, log: bool, options: Options) -> complex:
        request = self.request(degree, options.bits(DOUBLE_BITS), options)
        if log:
            return as_double(logarithm(request, self.is_real).value, "call log at this row")
        value = evaluate(request).value
        return as_double(acb(value.real) if self.is_real else value, "give log=True")


def gradient_at(
    parameters: SeriesParameters, arguments: Sequence[MatrixArgument], log: bool, options: Options
) -> NDArray:
    first, *second = arguments
    x, y = first.spectrum[0], second[0].spectrum[0] if second else None

    def slopes(bits: int) -> list[acb]:
        value, *found = derivatives(parameters, x, y, bits + 2, options)
        with working_precision(bits + 32):
            return [slope / value for slope in found] if log else found

    bits = options.bits(DOUBLE_BITS)
    balls = in_matrix(first.rows(first.numbers), x, slopes, bits) if first.is_matrix else slopes(bits)
    if not all(ball.is_finite() for ball in balls):
        raise ValueError("the function is 0 here, so its logarithm has no gradient")
    largest = max(map(log2_size, balls))
    if largest > 1023 or not log and not all(ball.contains(0) for ball in balls) and largest < -1022:
        raise OverflowError("the gradient is outside the range of doubles; give log=True")
    values = numpy.array([0j if ball.contains(0) else complex(ball.mid()) for ball in balls])
    is_real = parameters.is_real and all(z.is_real for z in first.numbers) and all(a.spectrum[1] for a in second)
    return (values.real.copy() if is_real else values).reshape((first.size,) * (1 + first.is_matrix))


def two_argument_exponential(x: Sequence[Number], y: Sequence[Number], alpha: fmpq) -> acb:
    """Return a ball around 0F0(X, Y), with the default accuracy."""
    with explained("0F0 of two arguments", bits_for(None), takes_degree=False):
        return evaluate(Request(Series.at(SeriesParameters((), (), Gaussian(1 / alpha)), x, y), bits_for(None))).value
