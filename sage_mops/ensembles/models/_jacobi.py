"""The Jacobi weight, which the roots of MANOVA follow under the null hypothesis."""

from functools import partial

from flint import fmpq
from sage.combinat.partition import Partitions
from sage.rings.rational_field import QQ

from sage_mops._interop import DoubleArray, as_fmpq, as_rational
from sage_mops.algebra import MOPS
from sage_mops.ensembles.models._model import Laws, Model, sampler_of
from sage_mops.ensembles.models._positive import PositiveModel
from sage_mops.numeric.laws.manova import BetaProduct, HotellingLawleyNull, PillaiNull, TraceLaw, TraceNull
from sage_mops.numeric.laws.operations import Variable
from sage_mops.numeric.laws.weights import BELOW, JacobiWeight
from sage_mops.numeric.sampling import sample_jacobi


def wilks_lambda(roots: DoubleArray) -> DoubleArray:
    return (1 - roots).prod(axis=1, keepdims=True)


def pillai_trace(roots: DoubleArray) -> DoubleArray:
    return roots.sum(axis=1, keepdims=True)


def hotelling_lawley_trace(roots: DoubleArray) -> DoubleArray:
    return (roots / (1 - roots)).sum(axis=1, keepdims=True)


def trace_sizes(model: Model) -> tuple[int, fmpq, fmpq, fmpq]:
    """Return the arguments of ``TraceNull``: the count of nonzero roots, beta/2, and that times their two dofs."""
    half = model.beta / 2
    a, b = (exponent + 1 + half * (model.count - 1) for exponent in model.rational_weight.exponents)
    return model.count, half, a, b


def _hotelling_lawley_moment(null: TraceNull, order: int) -> fmpq:
    """The mean of C_kappa is its value at the identity times (a)_kappa over (-1)^|kappa| (1 + h (m - 1) - b)_kappa."""
    algebra = MOPS(QQ, alpha=QQ(1 / as_rational(null.h)), n=null.m)
    jacks, top, bottom = algebra.C(), as_rational(null.a), as_rational(1 + null.h * (null.m - 1) - null.b)
    shapes = Partitions(order, max_length=null.m)
    terms = (jacks.value_at_identity(s) * algebra.pochhammer(top, s) / algebra.pochhammer(bottom, s) for s in shapes)
    return as_fmpq((-1) ** order * sum(terms))


class JacobiModel(PositiveModel):
    family = staticmethod(MOPS.jacobi)
    tridiagonal = staticmethod(sample_jacobi)

    def laws(self) -> Laws:
        return super().laws() | {
            "wilks": self._wilks,
            "pillai": self._pillai,
            "hotelling_lawley": self._hotelling_lawley,
        }

    def _smallest(self) -> Variable:
        mirror_image = JacobiWeight(*self.rational_weight.exponents[::-1])
        return Variable(self._extreme(mirror_image, BELOW), scale=fmpq(-1), shift=fmpq(1))

    def _wilks(self, purpose: str) -> Variable:
        law = BetaProduct(TraceNull(*trace_sizes(self)).wilks_factors, sampler_of(wilks_lambda, self.sample))
        return Variable(law, exact_moment=law.null_moment)

    def _pillai(self, purpose: str) -> Variable:
        def moment(order: int) -> fmpq:
            return as_fmpq(self.expectation(self.algebra().p()[[1] * order]))

        law = TraceLaw(PillaiNull(*trace_sizes(self)), sampler_of(pillai_trace, self.sample, self.count))
        return Variable(law, fmpq(self.count), exact_moment=moment)

    def _hotelling_lawley(self, purpose: str) -> Variable:
        null = HotellingLawleyNull(*trace_sizes(self))
        law = TraceLaw(null, sampler_of(hotelling_lawley_trace, self.sample))
        return Variable(law, exact_moment=partial(_hotelling_lawley_moment, null))
