"""The Tracy-Widom distributions, and the limit laws of a largest eigenvalue that they give."""

from dataclasses import dataclass
from functools import partial, singledispatch

import numpy
from flint import arb, ctx, fmpq
from scipy.special import expit

from sage_mops.numeric.balls import as_dyadic, working_precision
from sage_mops.numeric.laws.core import Distribution, Doubles, Kind, Offers, Query
from sage_mops.numeric.laws.limits._painleve import hastings_mcleod
from sage_mops.numeric.laws.operations import Variable
from sage_mops.numeric.laws.weights import HermiteWeight, JacobiWeight, LaguerreWeight, Weight
from sage_mops.numeric.methods import Algorithm

PAINLEVE = Algorithm("differential_equation", "Painleve's second equation")
# The solution is kept, so a value costs little more than its exponentials.
_COST = 2e5


def _expm1(x: arb) -> arb:
    """Arb's own, like its sinh, keeps only 28 bits if the exponent of x is hugely negative."""
    size = x.abs_upper()
    return x * arb(1, size) if size < arb(2) ** -ctx.prec else x.expm1()


@dataclass(frozen=True)
class TracyWidomDistribution(Distribution):
    """F_2(s) = exp(-u), F_1(s) = exp(-(u + v)/2), and F_4(s / sqrt 2) = exp(-u/2) cosh(v/2)."""

    beta: int

    @property
    def support(self) -> tuple[None, None]:
        return None, None

    def offers(self, query: Query) -> Offers:
        yield query.offer(PAINLEVE, _COST, False, query.bits(128), lambda: self.at(arb(query.x), query.kind))

    def at(self, x: arb, kind: Kind) -> arb:
        stretch = arb(2).sqrt() if self.beta == 4 else arb(1)
        q, u, u_slope, v = hastings_mcleod(x * stretch)
        if self.beta == 4:
            half, whole = _expm1(v / 2), _expm1(v)
            logarithm = (half * half / (2 + 2 * half)).log1p() - u / 2
            slope = -(u_slope + q * whole / (whole + 2)) / 2
        else:
            logarithm, slope = (-u, -u_slope) if self.beta == 2 else (-(u + v) / 2, (q - u_slope) / 2)
        if kind == "pdf":
            return logarithm.exp() * slope * stretch
        # Going through the smaller tail keeps its digits in the logarithm of the larger.
        if logarithm.mid() < -1:
            return logarithm.exp() if kind == "cdf" else 1 - logarithm.exp()
        return 1 + _expm1(logarithm) if kind == "cdf" else -_expm1(logarithm)

    def typical_values(self) -> list[float]:
        spread = self.beta**-0.5
        return [-2.6 + (1.3 + step) * spread for step in (-1.5, -0.75, 0, 0.75)]


@dataclass(frozen=True)
class TracyWidomLogit(Distribution):
    """The law of y, where log(y/(1 - y)) = center + width * s and s follows ``limit``."""

    limit: TracyWidomDistribution
    center: fmpq
    width: fmpq

    @property
    def support(self) -> tuple[int, int]:
        return 0, 1

    def offers(self, query: Query) -> Offers:
        yield query.offer(PAINLEVE, _COST, False, query.bits(128), partial(self._enclose, query.x, query.kind))

    def _enclose(self, x: fmpq, kind: Kind) -> arb:
        value = self.limit.at((arb(x / (1 - x)).log() - self.center) / self.width, kind)
        return value / (self.width * x * (1 - x)) if kind == "pdf" else value

    def edge_order(self, end: int) -> fmpq:
        """The density vanishes faster than any power, of which only the sign is used."""
        return fmpq(1)

    def typical_values(self) -> Doubles:
        return expit(float(self.center) + float(self.width) * numpy.array(self.limit.typical_values()))


def edge_limit(weight: Weight, n: int, beta: int) -> Variable:
    """Return the limit law of the largest eigenvalue. Adding 1/2 - 1/beta to every size leaves an error O(n^(-2/3))."""
    # Where one exponent dwarfs the other, the angles of the Jacobi edge lie that close to 0 or pi.
    with working_precision(128 + 2 * sum(exponent.height_bits() for exponent in weight.exponents)):
        return _edge_limit(weight, n + fmpq(1, 2) - fmpq(1, beta), TracyWidomDistribution(beta))


def _width(width: arb, limit: TracyWidomDistribution) -> fmpq:
    """The classical scale at beta = 4 is 2^(1/6) times that in which the three formulas are the same."""
    return as_dyadic(width / arb(2).root(6) if limit.beta == 4 else width)


def _degrees_of_freedom(exponent: fmpq, size: fmpq, beta: int) -> fmpq:
    """Return those of the matrix model with this exponent of the weight, moved as the size is."""
    dof = 2 * (exponent + 1) / beta + size - 1
    if dof <= 0:
        raise ValueError("the edge limit needs more degrees of freedom: at size 1 and beta = 1, over 1/2")
    return dof


@singledispatch
def _edge_limit(weight: Weight, size: fmpq, limit: TracyWidomDistribution) -> Variable:
    raise NotImplementedError(f"no edge limit is known for {weight}")


@_edge_limit.register
def _hermite_edge(weight: HermiteWeight, size: fmpq, limit: TracyWidomDistribution) -> Variable:
    unit = arb(fmpq(limit.beta, 2 * weight.rate)).sqrt()
    return Variable(limit, _width(unit / arb(size).root(6), limit), as_dyadic(2 * unit * arb(size).sqrt()))


@_edge_limit.register
def _laguerre_edge(weight: LaguerreWeight, size: fmpq, limit: TracyWidomDistribution) -> Variable:
    p, q = arb(size).sqrt(), arb(_degrees_of_freedom(weight.gamma, size, limit.beta)).sqrt()
    unit = fmpq(limit.beta, 2) / weight.rate
    return Variable(limit, _width(unit * (p + q) * (1 / p + 1 / q).root(3), limit), as_dyadic(unit * (p + q) ** 2))


@_edge_limit.register
def _jacobi_edge(weight: JacobiWeight, size: fmpq, limit: TracyWidomDistribution) -> Variable:
    if 2 * (weight.g2 + 1) <= limit.beta:
        raise ValueError(
            "the largest eigenvalue lies against the end 1, where its limit is not Tracy-Widom: the edge limit "
            "needs error_dof over dim, that is g2 over beta/2 - 1"
        )
    hypothesis, error = (_degrees_of_freedom(exponent, size, limit.beta) for exponent in weight.exponents)
    total = hypothesis + error
    phi, psi = (2 * arb(part / total).sqrt().asin() for part in (size, hypothesis))
    width = (16 / (total**2 * (phi + psi).sin() ** 2 * phi.sin() * psi.sin())).root(3)
    center = 2 * ((phi + psi) / 2).tan().log()
    return Variable(TracyWidomLogit(limit, as_dyadic(center), _width(width, limit)), fmpq(1), fmpq(0))
