"""
A Pfaffian of size N: 1F1 and 2F1 at alpha = 2, if a transformation makes an upper parameter N/2.

Its cost is linear in the size of the matrix, and a power of N and of the largest eigenvalue.
"""

from functools import partial

from flint import acb

from sage_mops.hypergeometric._perturbations import with_perturbation_error
from sage_mops.hypergeometric._request import Offers, Request, multiplied
from sage_mops.hypergeometric._transformations import Form, forms
from sage_mops.numeric.methods import Algorithm, Offer
from sage_mops.numeric.series import HalfIntegerPfaffian

PFAFFIAN = Algorithm("pfaffian", "a Pfaffian")


def _value(form: Form, index: int, request: Request, perturbation_bits: int) -> list[acb]:
    pfaffian = HalfIntegerPfaffian(form.series, index, request.bits, perturbation_bits)
    with multiplied(form.factor, request.bits) as product:
        return [product(pfaffian.value())]


def pfaffian_offers(request: Request) -> Offers:
    series, parameters = request.series, request.series.parameters
    applies = 2 * parameters.theta == 1 and parameters.orders in ((1, 1), (2, 1)) and series.y is None
    if not applies or request.gradient or request.degree is not None:
        return
    for form in forms(series):
        moved = form.series
        if not moved.widths or parameters.excess == 0 and moved.moduli[0] >= 1:
            continue
        for index, a in enumerate(moved.parameters.upper):
            size = (2 * a).integer() or 0
            # A pole that only the other upper parameter hides would show once that is perturbed.
            if size < 1 or not parameters.is_regular(parameters.lower[0], min(size, len(moved.x))):
                continue
            pfaffian, run = HalfIntegerPfaffian(moved, index, request.bits, request.bits), partial(_value, form, index)
            if pfaffian.is_perturbed:
                yield Offer(PFAFFIAN, 1.5 * pfaffian.cost(), False, partial(with_perturbation_error, request, run))
            else:
                yield Offer(PFAFFIAN, pfaffian.cost(), pfaffian.is_proved, partial(run, request, 0))
