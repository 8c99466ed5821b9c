"""Read real, complex and symbolic parameters."""

from typing import Any

from sage.rings.rational_field import QQ

from sage_mops._sage import require
from sage_mops.algebra._arguments import exact, integer, jack_parameter
from sage_mops.algebra._bridge import as_fmpq
from sage_mops.algebra._number_bridge import (
    precision_of,
    read_number,
    real_and_imaginary,
)
from sage_mops.numeric._numbers import Gaussian, Number


def read_parameter(value: Any, name: str) -> Any:
    """Return a Gaussian rational if possible, else an exact Sage element. A decimal is as typed."""
    if precision_of(value):
        return Gaussian(*(as_fmpq(exact(part, name)) for part in real_and_imaginary(value)))
    element = exact(value, name)
    number = read_number(element, name) if element.parent().characteristic() == 0 else None
    return number if isinstance(number, Gaussian) else element


def read_alpha(alpha: Any, beta: Any) -> Any:
    """Return alpha, which is 2 by default, like a parameter."""
    value = jack_parameter(alpha, beta)
    value = Gaussian(2) if value is None else read_parameter(value, "alpha")
    number = value if isinstance(value, Gaussian) else read_number(value, "alpha")
    if isinstance(number, Number) and not (number.is_real and _is_positive(number)):
        raise ValueError(f"alpha must be positive, not {value}")
    return value


def _is_positive(number: Number) -> bool:
    return bool(number.real > 0 if isinstance(number, Gaussian) else number.rough.real > 0)


def read_precision(prec: Any) -> int | None:
    return None if prec is None else integer(prec, "prec", 2)


def as_element(value: Any) -> Any:
    """Return a parameter as an exact Sage element."""
    if not isinstance(value, Gaussian):
        return value
    real, imag = (QQ((int(part.p), int(part.q))) for part in (value.real, value.imag))
    return real + imag * _imaginary_unit() if imag else real


def _imaginary_unit() -> Any:
    return require("sage.rings.imaginary_unit", "an exact complex result", "passagemath-pari").I
