"""The multivariate gamma function."""

from flint import acb, arb, fmpq

from sage_mops._interop import (
    Scalar,
    precision_error,
    precision_of,
    read_complex_parameter,
    read_integer,
    read_number,
    sage_number,
)
from sage_mops._support import PoleError
from sage_mops.hypergeometric._parameters import read_alpha, read_precision
from sage_mops.numeric.balls import Gaussian, Number, OutOfReach, refine


def multivariate_gamma(
    a: object, n: object, alpha: object = None, *, beta: object = None, prec: object = None
) -> Scalar:
    r"""
    Return the multivariate gamma function

    .. MATH::

        \Gamma_n^{(\alpha)}(a) = \pi^{n(n-1)/(2\alpha)} \prod_{i=0}^{n-1} \Gamma(a - i/\alpha).

    INPUT:

    - ``a`` -- a real or complex number; a decimal is the exact value typed
    - ``n`` -- a positive integer, the size of the matrices
    - ``alpha`` -- a positive number (default: 2, for real matrices); or give ``beta`` = 2/alpha
    - ``prec`` -- the bits of the result (default: those of ``a``, or 53)

    OUTPUT: a real or complex number

    EXAMPLES::

        sage: from sage_mops import multivariate_gamma
        sage: multivariate_gamma(3/2, 2)
        1.57079632679490
        sage: multivariate_gamma(3, 2, alpha=1, prec=100)
        6.2831853071795864769252867666
        sage: multivariate_gamma(CC(2, 1), 2)
        0.612203605439705 + 0.451921702277862*I
        sage: multivariate_gamma(1/2, 2)
        Traceback (most recent call last):
        ...
        PoleError: the multivariate gamma function has a pole at 1/2: a - 1/alpha is 0
    """
    return _evaluate(a, n, read_alpha(alpha, beta), prec, log=False)


def log_multivariate_gamma(
    a: object, n: object, alpha: object = None, *, beta: object = None, prec: object = None
) -> Scalar:
    r"""
    Return the logarithm of :func:`multivariate_gamma`, which takes the same input.

    It is the sum of the ``log_gamma`` of the factors: real for `a > (n - 1)/\alpha`, and analytic
    off the rest of the real axis, where it is continuous from above.

    INPUT:

    - ``a``, ``n``, ``alpha``, ``beta``, ``prec`` -- as for :func:`multivariate_gamma`

    OUTPUT: a real or complex number

    EXAMPLES::

        sage: from sage_mops import log_multivariate_gamma
        sage: log_multivariate_gamma(10, 5)
        58.8938418512374
        sage: log_multivariate_gamma(10^30, 50, beta=2)
        3.40387763949107e33
        sage: log_multivariate_gamma(1/4, 2)
        3.44996278017396 - 3.14159265358979*I
    """
    return _evaluate(a, n, read_alpha(alpha, beta), prec, log=True)


def _number(value: object, name: str) -> Number:
    number = value if isinstance(value, Number) else read_number(value, name)
    if number is None:
        raise ValueError(f"{name} must be a number, not the symbolic {value}")
    return number


def _evaluate(a: object, n: object, alpha: Gaussian | Scalar, prec: object, log: bool) -> Scalar:
    n, precision = read_integer(n, "n", 1), read_precision(prec) or precision_of(a) or 53
    start = _number(a, "a")
    if isinstance(start, Gaussian):
        start = read_complex_parameter(a, "a")
    theta = Gaussian(1) / _number(alpha, "alpha")
    points = [start - theta * i for i in range(n)]
    for i, z in enumerate(points):
        if isinstance(z, Gaussian) and z.integer() is not None and z.real <= 0:
            raise PoleError(f"the multivariate gamma function has a pole at {start}: a - {i}/alpha is {z}")

    def ball() -> acb:
        total = (theta * fmpq(n * (n - 1), 2)).ball() * arb.pi().log()
        if log:
            return sum((z.ball().lgamma() for z in points), total)
        total = acb(total).exp()
        for z in points:
            total *= z.ball().gamma()
        return total

    try:
        value = refine(ball, precision + 12)
    except OutOfReach as failure:
        raise precision_error("the gamma function", failure, precision, "The point may be a pole.") from None
    return sage_number(value, precision, value.imag.is_zero())
