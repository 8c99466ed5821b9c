"""
Moments of the characteristic polynomial, E prod (x - x_i)^k, for any beta.

Let E_p be that mean with the p-th elementary symmetric function of the x - x_i put in. Integration by
parts gives E_(p+1) from E_p, its derivative and E_(p-1), and E_n is the next moment. So the k-th moment
takes n k steps, where its expansion in Jack polynomials has exponentially many terms.
"""

from typing import Any, TypeAlias

from sage_mops._support import check_size, progress
from sage_mops.numeric.laws.weights._weights import Parameter, Weight

# An ``fmpq_poly``, or a polynomial over one of Sage's fields, which this layer cannot name.
Polynomial: TypeAlias = Any


def characteristic_moment(weight: Weight, n: int, beta: Parameter, power: int, x: Polynomial) -> Polynomial:
    """Return the moment as a polynomial in ``x``, a generator over the field of the parameters."""
    degree = n * power
    check_size(degree**2 * degree.bit_length(), f"a moment of the characteristic polynomial of degree {degree}")
    sigma, tau = weight.sigma_at(x), weight.tau_at(x)
    sigma_slope, moment = sigma.derivative(), x**0
    for k in progress(range(power), "characteristic polynomial"):
        # Dividing once, at the end, keeps fractions out of the steps.
        before, divisor = 0 * x, 0
        for p in range(n):
            following = (
                (n - p) * (tau + sigma_slope * (k + beta * (n - p - 1) / 2)) * moment
                - sigma * moment.derivative()
                + sigma * ((n - p + 1) * (k + 1 + beta * (n - p) / 2) * divisor) * before
            )
            divisor = (p + 1) * (weight.tau[1] + weight.sigma[2] * (k + beta * (2 * n - 2 - p) / 2))
            before, moment = moment, following
        moment = moment * (1 / moment[moment.degree()])
    return moment
