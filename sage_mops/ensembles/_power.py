"""The power of a test, from the laws of its statistic under the null hypothesis and under an alternative."""

from dataclasses import dataclass, replace
from typing import cast

from flint import arb, fmpq

from sage_mops._interop import Explanation, as_rational
from sage_mops._support import PrecisionError, cached
from sage_mops.distributions import answer_at, explain_at, explained_double, values_at
from sage_mops.numeric.balls import nearest_float, working_precision
from sage_mops.numeric.laws.core import Distribution, Kind, is_outside
from sage_mops.numeric.laws.operations import SIMULATION, Variable, bracketed_quantile, quantile
from sage_mops.numeric.methods import Options, needing_no_method

# The critical value takes this share of a tolerance.
_CRITICAL_SHARE = 1 / 8


@cached(256)
def _standard_quantile(law: Distribution, probability: fmpq, options: Options) -> fmpq | float:
    """It is kept so that the points of a power curve meet the same tilts."""
    return quantile(law, probability, options)


def _read_level(level: fmpq | float) -> fmpq:
    if isinstance(level, float) or not 0 < level < 1:
        raise ValueError(f"level must lie strictly between 0 and 1, not {nearest_float(level)}")
    return level


def _halves(options: Options) -> tuple[Options, Options]:
    """Return the options for the critical value, and for the law at it."""
    if options.rtol is None or options.algorithm == SIMULATION.name:
        return Options(proof=options.proof), options
    return Options(options.rtol * _CRITICAL_SHARE, proof=options.proof), replace(options, rtol=options.rtol / 2)


@dataclass(frozen=True)
class Comparison:
    """The test rejects in the ``tail`` of the statistic."""

    null: Variable
    alternative: Variable
    tail: Kind
    is_null: bool

    def _probability_below(self, level: fmpq) -> fmpq:
        return level if self.null.standard_kind(self.tail) == "cdf" else 1 - level

    def _critical_value(self, level: fmpq, options: Options) -> fmpq:
        """Return it as a rational, since a double keeps few digits of its distance to an end of the support."""
        y = _standard_quantile(self.null.standard, self._probability_below(level), options)
        if is_outside(self.null.standard, y):
            raise PrecisionError(
                f"the critical value at the level {nearest_float(level)} is too near an end of its range"
            )
        return self.null.point(cast(fmpq, y))

    def power(self, given: fmpq | float, options: Options) -> float:
        level, (for_null, for_alternative) = _read_level(given), _halves(options)
        if self.is_null and options.algorithm != SIMULATION.name:
            return needing_no_method(nearest_float(level), options.algorithm).value
        critical = as_rational(self._critical_value(level, for_null))
        return float(values_at(self.alternative, self.tail, critical, for_alternative))

    def explain(self, given: fmpq | float, options: Options) -> Explanation:
        level, (for_null, for_alternative) = _read_level(given), _halves(options)
        if options.algorithm == SIMULATION.name:
            return explain_at(self.alternative, self.tail, as_rational(self._critical_value(level, for_null)), options)
        if self.is_null:
            with working_precision(128):
                return explained_double(needing_no_method((nearest_float(level), arb(level)), options.algorithm))
        answer = answer_at(self.alternative, self.tail, self._critical_value(level, for_null), for_alternative)
        # The power is monotonic in the critical value, so it lies between those at the ends of its bracket.
        bracket = bracketed_quantile(self.null.standard, self._probability_below(level), for_null)
        low, high = (
            answer_at(self.alternative, self.tail, self.null.from_standard(y), for_alternative)
            for y in bracket.value[1:]
        )
        with working_precision(128):
            ball = low.value[1].union(high.value[1])
        proved = bracket.proved and low.proved and high.proved
        return explained_double(replace(answer, value=(answer.value[0], ball), proved=proved))
