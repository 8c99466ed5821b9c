"""A variable's functions as the user gets them: by the method asked for, as numbers, balls or explanations."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TypedDict, cast

from flint import acb, arb, fmpq
from sage.rings.infinity import infinity
from sage.rings.real_arb import RealBallField

from sage_mops._interop import (
    DoubleArray,
    Explanation,
    Scalar,
    exact_points,
    explanation,
    for_doubles,
    is_sequence,
    read_array,
    read_options,
    read_real_point,
    sage_ball,
)
from sage_mops._support import PrecisionError, interruptible
from sage_mops.distributions._arrays import computed_quantiles, computed_values, shaped, tail_mass
from sage_mops.distributions._refusals import advising
from sage_mops.distributions._sampling import simulated_points, simulated_values
from sage_mops.numeric.balls import UNDERFLOW_BITS, nearest_float, working_precision
from sage_mops.numeric.laws.core import Kind, Query, as_exact, as_float, is_outside, law_answer
from sage_mops.numeric.laws.operations import SIMULATION, Variable, bracketed_quantile
from sage_mops.numeric.methods import DEFAULTS, EXACT, Answer, Options, serving

# Each function by name: the density or the tail that it rests on, and whether it is its logarithm.
_FUNCTIONS: dict[str, tuple[Kind, bool]] = {
    "pdf": ("pdf", False), "cdf": ("cdf", False), "sf": ("sf", False),
    "logpdf": ("pdf", True), "logcdf": ("cdf", True), "logsf": ("sf", True),
}  # fmt: skip
_INVERSES: dict[str, Kind] = {"ppf": "cdf", "isf": "sf"}
# A tolerance is a double.
_MOST_ENCLOSED_BITS = 1000


class LawKeywords(TypedDict, total=False):
    rtol: object
    algorithm: str | None
    proof: bool
    seed: object


def law_options(keywords: LawKeywords) -> Options:
    if unknown := set(keywords) - set(LawKeywords.__annotations__):
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}; a law takes rtol, algorithm, proof and seed")
    return for_doubles(read_options(**keywords)) if keywords else DEFAULTS


@interruptible
def values_at(variable: Variable, name: str, x: object, options: Options) -> float | DoubleArray:
    kind, logarithm = _FUNCTIONS[name]
    if options.algorithm != SIMULATION.name:
        return computed_values(variable, kind, logarithm, x, options)
    array = read_array(x, "x")
    return shaped(
        [z.value for z in simulated_values(variable, kind, logarithm, exact_points(array, "x"), options)], array
    )


@interruptible
def quantiles_at(
    variable: Variable, kind: Kind, q: object, options: Options, is_confidence: bool = False
) -> float | DoubleArray:
    """Return the points where the tail ``kind`` is q, or (1 - q)/2 if q is a confidence."""
    array = read_array(q, "a probability")

    def masses() -> Iterator[fmpq]:
        yield from (tail_mass(level, is_confidence) for level in exact_points(array, "a probability"))

    if options.algorithm == SIMULATION.name:
        return shaped([z.value for z in simulated_points(variable, kind, list(masses()), options)], array)
    with advising(variable, kind, None, options, masses()):
        return computed_quantiles(variable, kind, array, is_confidence, options)


def _read_call(name: object, x: object) -> tuple[str, fmpq | float]:
    if not isinstance(name, str) or name not in (*_FUNCTIONS, *_INVERSES):
        raise ValueError(f"kind must be one of {', '.join(map(repr, [*_FUNCTIONS, *_INVERSES]))}, not {name!r}")
    if is_sequence(x):
        raise TypeError("x must be one number; to explain or enclose an array, take its entries in turn")
    return name, read_real_point(x, "x")


def answer_at(
    variable: Variable, name: str, x: fmpq | float, options: Options, negligible: float = UNDERFLOW_BITS
) -> Answer[tuple[float, arb]]:
    """Return the double that a call returns, and a ball around the true value."""
    law = variable.standard
    if name in _INVERSES:
        mass, kind = tail_mass(x), variable.standard_kind(_INVERSES[name])
        with advising(variable, _INVERSES[name], None, options, [mass]):
            bracket = bracketed_quantile(law, mass if kind == "cdf" else 1 - mass, options)
        point, low, high = map(variable.from_standard, bracket.value)
        with working_precision(128):
            return bracket.with_value((nearest_float(point), arb(low) if low == high else arb(low).union(arb(high))))
    kind, logarithm = _FUNCTIONS[name]
    factor = 1 / abs(variable.scale) if kind == "pdf" else 1
    with advising(variable, kind, x, options):
        answer = law_answer(
            law, variable.to_standard(x), variable.standard_kind(kind), logarithm, factor, negligible, options
        )
    return answer.with_value((as_float(answer.value, kind, logarithm), answer.value))


def explained_double(answer: Answer[tuple[float, arb]]) -> Explanation:
    value, ball = answer.value
    if math.isinf(value):
        return explanation(answer, value, math.inf if ball.is_finite() else 0.0)
    with working_precision(64):
        distance = (ball - value).abs_upper()
    # A double that is not exact is never said to be closer than its rounding allows.
    error = 0.0 if distance.is_zero() else max(math.nextafter(float(distance), math.inf), math.ulp(value) / 2)
    return explanation(answer, value, error)


def _other_methods(variable: Variable, x: float | fmpq, kind: Kind) -> list[str]:
    y = variable.to_standard(as_exact(x) if isinstance(x, float) and math.isfinite(x) else x)
    if is_outside(variable.standard, y):
        return [EXACT.name]
    try:
        return serving(variable.standard.offers(Query(cast(fmpq, y), variable.standard_kind(kind))), proof=False)
    except (NotImplementedError, PrecisionError):
        return []


@interruptible
def explain_at(variable: Variable, kind: object, x: object, options: Options) -> Explanation:
    name, point = _read_call(kind, x)
    if options.algorithm != SIMULATION.name:
        return explained_double(answer_at(variable, name, point, options))
    if name in _INVERSES:
        (estimate,) = simulated_points(variable, _INVERSES[name], [tail_mass(point)], options)
        others = partial(_other_methods, variable, estimate.value, _INVERSES[name])
    else:
        (estimate,) = simulated_values(variable, *_FUNCTIONS[name], [point], options)
        others = partial(_other_methods, variable, point, _FUNCTIONS[name][0])
    return explanation(Answer(estimate, SIMULATION, False, others), *estimate)


@interruptible
def enclosure_at(variable: Variable, kind: object, x: object, precision: int, options: Options) -> Scalar:
    name, point = _read_call(kind, x)
    if options.algorithm == SIMULATION.name:
        raise ValueError("a simulation proves nothing, so it gives no enclosure; explain gives its standard error")
    if precision > _MOST_ENCLOSED_BITS or name in _INVERSES and precision > 53:
        raise ValueError(
            f"prec must be at most {53 if name in _INVERSES else _MOST_ENCLOSED_BITS} here, not {precision}"
        )
    if options.rtol is None and precision != 53:
        options = replace(options, rtol=2.0 ** -(precision + 2))
    _, ball = answer_at(variable, name, point, options, negligible=math.inf).value
    if not ball.is_finite():
        return RealBallField(precision)(infinity if ball.mid() > 0 else -infinity)
    return sage_ball(acb(ball), precision, is_real=True)
