"""What a law's refusal advises: a looser tolerance, if its forecast fits the time limit, and simulation."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import cast

from flint import fmpq

from sage_mops._support import PrecisionError, shorter_limit
from sage_mops.numeric.balls import OutOfReach, nearest_float
from sage_mops.numeric.laws.core import GOAL_BITS, Distribution, Kind, Query, is_outside
from sage_mops.numeric.laws.operations import Variable, rtol_within_reach
from sage_mops.numeric.methods import Options, is_within_limit

_LOOSER_TOLERANCES = (1e-12, 1e-9, 1e-6, 1e-4, 1e-2)
_FORECAST_SECONDS = 1.0


def _looser_tolerance(law: Distribution, y: fmpq, kind: Kind, options: Options) -> float | None:
    def fits(goal: int, margin: float) -> bool:
        offers = law.offers(Query(y, kind, goal, proof=options.proof))
        usable = (offer for offer in offers if offer.proved or not options.proof)
        named = (offer for offer in usable if options.algorithm in (None, offer.algorithm.name))
        return any(is_within_limit(margin * offer.cost) for offer in named)

    with suppress(OutOfReach, ArithmeticError, NotImplementedError), shorter_limit(_FORECAST_SECONDS):
        # If the forecast did fit, the call was refused for a cause that the forecasts do not see.
        if not fits(options.bits(GOAL_BITS), 1):
            looser = (rtol for rtol in _LOOSER_TOLERANCES if rtol > (options.rtol or 0))
            return next((rtol for rtol in looser if fits(Options(rtol).bits(GOAL_BITS), 2)), None)
    return None


def _advice(
    variable: Variable, kind: Kind, x: fmpq | float | None, options: Options, masses: Iterable[fmpq]
) -> Iterator[str]:
    y = None if x is None else variable.to_standard(x)
    is_inside = isinstance(y, fmpq) and not is_outside(variable.standard, y)
    if is_inside and (
        rtol := _looser_tolerance(variable.standard, cast(fmpq, y), variable.standard_kind(kind), options)
    ):
        yield f"With rtol={rtol:g} it should fit in the time."
    if options.proof or variable.draw is None:
        return
    mass = min((z for z in masses if 0 < z < 1), key=lambda z: min(z, 1 - z), default=fmpq(1, 2))
    if kind == "pdf":
        yield "algorithm='simulation' estimates probabilities and quantiles."
    elif rtol := rtol_within_reach(
        variable.draw, None if x is None else nearest_float(x), kind, mass if kind == "cdf" else 1 - mass
    ):
        yield f"algorithm='simulation' gives an estimate, and should reach rtol={rtol:.1g} in the time."
    else:
        yield "algorithm='simulation' gives an estimate, but a short trial found no rtol that would fit in the time."


@contextmanager
def advising(
    variable: Variable, kind: Kind, x: fmpq | float | None, options: Options, masses: Iterable[fmpq] = ()
) -> Iterator[None]:
    """Add advice to the refusal of a function at ``x``, or if that is ``None`` of the quantiles at ``masses``."""
    try:
        yield
    except (PrecisionError, NotImplementedError) as error:
        message = " ".join([f"{str(error).rstrip('.')}.", *_advice(variable, kind, x, options, masses)])
        raise type(error)(message) from None
