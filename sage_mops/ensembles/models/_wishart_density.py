"""The joint density of the eigenvalues of a Wishart matrix with any covariance (James)."""

from itertools import combinations
from math import inf, nan, prod

from flint import arb, fmpq

from sage_mops.ensembles.models._covariance_matrix import NumericalCovariance
from sage_mops.hypergeometric import two_argument_exponential
from sage_mops.numeric.balls import Gaussian, working_precision
from sage_mops.numeric.laws.weights import LaguerreWeight
from sage_mops.numeric.series import map_distinct


def log_joint_density(covariance: NumericalCovariance, gamma: fmpq, beta: fmpq, row: list[float]) -> float:
    """
    Return the logarithm, or NaN where a pole meets a zero. ``gamma`` is the exponent of the weight.

    The mean over the eigenvectors of exp(-(beta/2) tr(W/S)) is a 0F0 of two arguments. With many degrees of
    freedom the terms are far larger than their sum, so they are added in balls.
    """
    if min(row) < 0:
        return -inf
    has_pole = min(row) == 0 and gamma < 0
    has_zero = len(set(row)) < len(row) or min(row) == 0 and gamma > 0
    if has_pole or has_zero:
        return nan if has_pole and has_zero else inf if has_pole else -inf
    n, scale = len(row), 2 * covariance.unit / beta
    x = [fmpq(*value.as_integer_ratio()) / scale for value in row]
    variances = [variance for variance, count in covariance.spectrum for _ in range(count)]
    rates = map_distinct(lambda variance: Gaussian(-1) / variance, variances)
    coupling = two_argument_exponential(rates, [Gaussian(value) for value in x], 2 / beta)
    # A power loses as many bits as its exponent has.
    with working_precision(256 + int(abs(gamma) + beta).bit_length()):
        determinant = prod(variance.ball().real for variance in variances)
        constant = LaguerreWeight(gamma).partition_function(n, beta) * determinant ** (gamma + 1 + beta * (n - 1) / 2)
        repulsion = arb(prod((abs(s - t) for s, t in combinations(x, 2)), start=fmpq(1))) ** beta
        powers = arb(prod(x)) ** gamma if gamma else arb(1)
        return float((coupling.real * repulsion * powers / constant / arb(scale) ** n).log())
