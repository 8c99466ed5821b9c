"""
Extrapolation of partial sums: a convergent pFq with p = q + 1 at the identity. It is never proved.

It costs the number of partitions inside a rectangle some tens wide.
"""

import math

from sage_mops.hypergeometric._request import Offers, Request
from sage_mops.numeric.methods import Algorithm, Offer
from sage_mops.numeric.series import Series, at_identity, converges_at_identity, identity_cost

EXTRAPOLATION = Algorithm("extrapolation", "the extrapolation of partial sums")


def is_at_identity(series: Series) -> bool:
    return series.y is None and series.parameters.excess == 0 and all(z == 1 for z in series.x)


def extrapolation_offers(request: Request) -> Offers:
    series, bits = request.series, request.bits
    if request.gradient or request.degree is not None or series.last_degree < math.inf:
        return
    if is_at_identity(series) and converges_at_identity(series):
        yield Offer(EXTRAPOLATION, identity_cost(series, bits), False, lambda: [at_identity(series, bits)])
