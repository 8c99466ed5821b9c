"""The closed forms 0F0 = exp(tr X) and 1F0 = det(I - X)^(-a), with gradients."""

from functools import partial

from flint import acb

from sage_mops.hypergeometric._request import Offers, Request
from sage_mops.hypergeometric._transformations import ONE, Form, forms
from sage_mops.numeric.balls import OutOfReach, refine, working_precision
from sage_mops.numeric.methods import Algorithm, Offer
from sage_mops.numeric.series import Series

CLOSED_FORM = Algorithm("closed_form", "the closed form")


def has_closed_form(series: Series) -> bool:
    return series.y is None and series.parameters.orders in ((0, 0), (1, 0))


def _results(request: Request, form: Form) -> list[acb]:
    if not request.gradient:
        return [refine(form.factor, request.bits + 24)]
    with working_precision(request.bits + 64):
        results = form.times_factor(acb(1), *[acb(0)] * len(form.bases))
    if request.missing_bits(results) > 0:
        raise OutOfReach("the closed form cancels", results[0])
    return results


def closed_form_offers(request: Request) -> Offers:
    series = request.series
    is_at_branch_point = series.parameters.orders == (1, 0) and ONE in series.x
    if has_closed_form(series) and request.degree is None and not (request.gradient and is_at_branch_point):
        for form in forms(series):
            yield Offer(CLOSED_FORM, 1e5, True, partial(_results, request, form))
