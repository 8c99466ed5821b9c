"""Balls and their results between Sage and the numerical layer."""

import math

from flint import acb, arb
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer_ring import ZZ
from sage.rings.real_arb import RealBallField
from sage.rings.real_mpfr import RR, RealField
from sage.structure.element import Element

from sage_mops._interop._bridge import as_fmpq, as_rational
from sage_mops._interop._floats import DOUBLE
from sage_mops._interop._rings import imaginary_unit
from sage_mops._interop._types import Scalar
from sage_mops._support import PrecisionError
from sage_mops.numeric.balls import Gaussian, Number, OutOfReach, current_precision, working_precision
from sage_mops.numeric.methods import reason_and_advice
from sage_mops.numeric.series import DOUBLE_BITS


def enclosed_constant(value: Scalar, name: str) -> Number:
    """Return an irrational constant of Sage as a number that can be had to any precision."""

    def ball() -> acb:
        z = ComplexBallField(current_precision())(value)
        return acb(_flint_ball(z.real()), _flint_ball(z.imag()))

    try:
        with working_precision(128):
            first = ball()
    except (TypeError, ValueError):
        raise TypeError(f"{name} holds {value}, which cannot be enclosed; round it with .n(prec)") from None
    return Gaussian(0) if first.is_zero() else Number(ball, first.imag.is_zero())


def _flint_ball(ball: Element) -> arb:
    return arb(as_fmpq(ball.mid().exact_rational()), as_fmpq(ball.rad().exact_rational()))


def as_element(value: Gaussian | Scalar) -> Scalar:
    """Return a Gaussian rational as an exact Sage element, and a Sage element unchanged."""
    if not isinstance(value, Gaussian):
        return value
    real = as_rational(value.real)
    return real if value.is_real else real + as_rational(value.imag) * imaginary_unit()


def sage_number(ball: acb, precision: int, is_real: bool) -> Scalar:
    """Round the midpoint of a complex ball to a Sage real or complex number."""
    if precision == DOUBLE and is_real and 1e-300 < abs(nearest := float(ball.real)) < 1e300:
        return RR(nearest)
    parts = [tuple(map(int, part.mid().man_exp())) for part in ([ball.real] if is_real else [ball.real, ball.imag])]
    if abs(max([exponent for mantissa, exponent in parts if mantissa], default=0)) > 2**61:
        raise OverflowError("the value is beyond the exponents of Sage's real numbers; take its logarithm")
    field = RealField(precision)
    rounded = [field(ZZ(mantissa)) * field(2) ** ZZ(exponent) for mantissa, exponent in parts]
    return rounded[0] if is_real else ComplexField(precision)(*rounded)


def sage_ball(ball: acb, precision: int, is_real: bool) -> Scalar:
    """Return a Sage ball that contains a complex ball, or its real part."""
    field = RealBallField(precision)

    def enclose(point: arb) -> Scalar:
        mantissa, exponent = point.man_exp()
        return field(ZZ(int(mantissa))) << ZZ(int(exponent))

    real, imag = (enclose(part.mid()).add_error(enclose(part.rad())).round() for part in (ball.real, ball.imag))
    return real if is_real else ComplexBallField(precision)(real, imag)


def bits_for(precision: int | None) -> int:
    """Return the bits that must be right in a result of this precision; ``None`` is the default accuracy."""
    return DOUBLE_BITS if precision is None else precision + 2


def rounded_error(ball: acb, precision: int) -> Scalar:
    """Return a Sage real that bounds the error of :func:`sage_number`."""
    with working_precision(30):
        is_kept = max(ball.real.bits(), ball.imag.bits()) <= precision
        error = ball.rad() + (0 if is_kept else ball.mid().abs_upper() * arb((1, -precision)))
        return sage_number(acb(error.upper()), DOUBLE, True)


def precision_error(subject: str, failure: OutOfReach, bits: int, advice: str) -> PrecisionError:
    """Return the error for a method that gave up, with what it reached."""
    reason, advice = reason_and_advice(failure, advice)
    reached = "no digit is known"
    if failure.bits >= 4:
        digits = min(int(failure.bits * math.log10(2)), 20)
        value = failure.value.mid() if not failure.value.imag.is_zero() else failure.value.real.mid()
        reached = f"it reached {failure.bits} bits, {value.str(digits, radius=False)}"
    return PrecisionError(f"{subject} was not found to {bits} bits: {reason}; {reached}. {advice}".rstrip())
