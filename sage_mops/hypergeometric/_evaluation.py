"""
The choice of method, which :func:`evaluate` makes in this order.

1. Drop what cannot matter: zero eigenvalues, a scalar second argument, parameters that cancel.
2. Eigenvalues 1 of 2F1 come out by Gauss's formula.
3. Each of ``METHODS`` offers what it can do, with its cost, and ``numeric.methods`` chooses.

A new method is a file that states its cases and its cost, and an entry in ``METHODS``.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from flint import acb, arb

from sage_mops._support import PoleError
from sage_mops.hypergeometric._by_closed_form import CLOSED_FORM, closed_form_offers
from sage_mops.hypergeometric._by_determinant import determinant_offers
from sage_mops.hypergeometric._by_dunkl_kernel import dunkl_offers
from sage_mops.hypergeometric._by_extrapolation import extrapolation_offers, is_at_identity
from sage_mops.hypergeometric._by_partitions import partition_offers
from sage_mops.hypergeometric._by_pfaffian import pfaffian_offers
from sage_mops.hypergeometric._by_subsets import subset_offers
from sage_mops.hypergeometric._failures import Diverges
from sage_mops.hypergeometric._request import Offers, Request, multiplied
from sage_mops.hypergeometric._transformations import ONE, without_common_parameters
from sage_mops.numeric.balls import Attempt, OutOfReach, shortfall, until_accurate, working_precision
from sage_mops.numeric.methods import Answer, NoMethod, choose, needing_no_method
from sage_mops.numeric.series import Series, converges_at_identity, exact_sum, plan_series

# Those whose forecasts are themselves quickest come first.
METHODS: list[Callable[[Request], Offers]] = [
    closed_form_offers,
    determinant_offers,
    subset_offers,
    dunkl_offers,
    partition_offers,
    pfaffian_offers,
    extrapolation_offers,
]


def offers(request: Request) -> Offers:
    for method in METHODS:
        yield from sorted(method(request), key=lambda offer: offer.cost)


def simplified(series: Series, degree: int | None) -> Series:
    series.parameters.check_poles(series.rank, degree)
    parameters = without_common_parameters(series.parameters, series.dimension)
    return series if parameters is series.parameters else replace(series, parameters=parameters)


def evaluate(request: Request) -> Answer[acb]:
    """Return a complex ball with about the bits asked for right, or raise."""
    series, degree = simplified(request.series, request.degree), request.degree
    if not series.widths or degree == 0:
        return needing_no_method(acb(1), request.algorithm)
    if series.parameters.largest_part is not None:
        degree = int(min(series.last_degree, math.inf if degree is None else degree))
    if series is not request.series or degree != request.degree:
        request = replace(request, series=series, degree=degree)
    if degree is None and series.parameters.orders == (2, 1) and series.y is None and _gauss_converges(series):
        return _by_gauss(request)
    try:
        answer = choose(offers(request), request.algorithm, request.proved)
    except NoMethod:
        raise divergence(series) from None
    return answer.with_value(answer.value[0])


def logarithm(request: Request, is_real: bool) -> Answer[acb]:
    """Return a ball around the principal logarithm, which is exactly minus infinity at a zero."""
    series, bits = request.series, request.bits
    last = series.last_degree if request.degree is None else request.degree

    def attempt(wanted: int) -> Attempt[Answer[acb]]:
        answer = evaluate(replace(request, bits=wanted, for_logarithm=wanted == bits))
        if answer.value.is_zero():
            return Attempt(answer.with_value(acb(arb.neg_inf())), 0)
        with working_precision(wanted + 32):
            result = (acb(answer.value.real) if is_real else answer.value).log()
        # A value near 1 must be known better than its logarithm. Two bits are the slack of the radii.
        missing = shortfall(result, bits - 2)
        if (
            missing > 0
            and wanted > 256
            and last < math.inf
            and exact_sum(plan_series(series, int(last)), series.x) == 1
        ):
            return Attempt(answer.with_value(acb(0)), 0)
        return Attempt(answer.with_value(result), missing)

    return until_accurate(attempt, bits, bits + 4096, "the value cannot be told from 1, or from a negative number")


def _gauss_converges(series: Series) -> bool:
    (a, b), (c,) = series.parameters.upper, series.parameters.lower
    margin = c - a - b - series.parameters.theta * (series.x.count(ONE) - 1)
    return ONE in series.x and series.is_regular and margin.real > 0


def _by_gauss(request: Request) -> Answer[acb]:
    """2F1(a, b; c; 1, X) = 2F1(a, b; c; 1) 2F1(a, b; c - 1/alpha; X), with Gauss's sum for the first."""
    series = request.series
    (a, b), (c,) = series.parameters.upper, series.parameters.lower
    theta, ones = series.parameters.theta, series.x.count(ONE)

    def factor() -> acb:
        total = acb(1)
        for d in (c - theta * i for i in range(ones)):
            total *= d.ball().gamma() * (d - a - b).ball().gamma()
            total *= (d - a).ball().rgamma() * (d - b).ball().rgamma()
        return total

    rest = Series.at(series.with_parameters([a, b], [c - theta * ones]).parameters, [z for z in series.x if z != 1])
    with multiplied(factor, request.bits) as product:
        answer = evaluate(replace(request, series=rest, for_logarithm=False))
    answer = answer.with_value(product(answer.value))
    return answer if rest.x else replace(answer, algorithm=CLOSED_FORM, algorithms=lambda: [CLOSED_FORM.name])


def divergence(series: Series) -> Exception:
    """Return the error that says why no method applies."""
    p, q = series.parameters.orders
    if p > q + 1:
        return Diverges(f"the series of {p}F{q} diverges unless it terminates, and this one does not")
    radius = series.moduli[0]
    if series.y is None and (p, q) == (1, 0):
        if ONE in series.x and series.parameters.upper[0].real >= 0:
            return PoleError("1F0 has a pole at the eigenvalue 1")
        return ValueError("the series of 1F0 diverges, and a real eigenvalue above 1 is on its branch cut")
    if series.y is None and (p, q) == (2, 1) and ONE in series.x and series.is_regular:
        return Diverges("the series of 2F1(a, b; c) diverges at m eigenvalues 1 unless Re(c - a - b) > (m - 1)/alpha")
    if is_at_identity(series) and not converges_at_identity(series):
        return Diverges(f"the series of {p}F{q} diverges at the identity unless Re(sum b - sum a) > (n - 1)/alpha")
    if radius < 1 + 1e-15:
        return OutOfReach("the point is on the edge of the series' disc of convergence, or too near it")
    where = "an eigenvalue" if series.y is None else "a product of eigenvalues"
    return Diverges(
        f"the series of {p}F{q} diverges, since {where} has modulus {radius:.6g} > 1, "
        "and no transformation reaches this point"
    )
