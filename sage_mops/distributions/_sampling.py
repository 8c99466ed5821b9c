"""A variable's samples, and its probabilities and quantiles by simulation."""

from collections.abc import Sequence

import numpy
from flint import fmpq
from numpy.random import Generator

from sage_mops._interop import DoubleArray, random_generator
from sage_mops.distributions._arrays import computed_quantiles
from sage_mops.numeric.balls import nearest_float
from sage_mops.numeric.laws.core import Kind, Sampler, is_outside, law_value
from sage_mops.numeric.laws.operations import Estimate, Variable, simulated_quantiles, simulated_tails
from sage_mops.numeric.methods import DEFAULTS, Options


def sampler(variable: Variable) -> Sampler:
    """Return that of its matrix model. Without one, its samples are quantiles at random levels."""

    def by_inversion(size: int, generator: Generator) -> DoubleArray:
        # No level is 0 or 1, whose quantiles may be infinite.
        levels = (generator.integers(2**52, size=(size, 1)) + 0.5) / 2**52
        return numpy.asarray(computed_quantiles(variable, "cdf", levels, False, DEFAULTS))

    return variable.draw or by_inversion


def _ends(variable: Variable) -> list[float]:
    return list(map(nearest_float, variable.support()))


def _generator(options: Options) -> Generator:
    if options.proof:
        raise ValueError("a simulation proves nothing: leave out proof or algorithm")
    # Without a seed it is still repeatable, as every other method is.
    return random_generator(0 if options.seed is None else options.seed)


def simulated_values(
    variable: Variable, kind: Kind, logarithm: bool, points: Sequence[fmpq | float], options: Options
) -> list[Estimate]:
    if kind == "pdf":
        raise ValueError("a simulation gives probabilities and quantiles, and no density")
    law, generator, standard_kind = variable.standard, _generator(options), variable.standard_kind(kind)
    inside = [x for x in points if not is_outside(law, variable.to_standard(x))]
    doubles = list(map(nearest_float, inside))
    found = iter(simulated_tails(sampler(variable), _ends(variable), generator, doubles, kind, logarithm, options.rtol))
    return [
        Estimate(law_value(law, y, standard_kind, logarithm), 0.0) if is_outside(law, y) else next(found)
        for y in map(variable.to_standard, points)
    ]


def simulated_points(variable: Variable, kind: Kind, masses: Sequence[fmpq], options: Options) -> list[Estimate]:
    """Return the points where the tail ``kind`` has these masses."""
    levels = [mass if kind == "cdf" else 1 - mass for mass in masses]
    inside = [level for level in levels if 0 < level < 1]
    found = iter(simulated_quantiles(sampler(variable), _ends(variable), _generator(options), inside, options.rtol))
    ends = [Estimate(end, 0.0) for end in _ends(variable)]
    return [next(found) if 0 < level < 1 else ends[int(level)] for level in levels]
