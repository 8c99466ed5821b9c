"""A standard distribution, moved to the scale of an ensemble."""

from typing import NamedTuple

from flint import fmpq

from sage_mops.numeric.laws.core import Distribution


class Placed(NamedTuple):
    """The law of ``shift + scale * y``, where y follows ``standard``."""

    standard: Distribution
    scale: fmpq
    shift: fmpq = fmpq(0)
