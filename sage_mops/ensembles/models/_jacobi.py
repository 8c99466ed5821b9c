"""The Jacobi weight, which the roots of MANOVA follow under the null hypothesis."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from flint import fmpq
from sage.combinat.partition import Partitions
from sage.rings.rational_field import QQ

from sage_mops._interop import as_fmpq, as_rational
from sage_mops.algebra import MOPS
from sage_mops.ensembles.models._model import Laws
from sage_mops.ensembles.models._positive import PositiveModel
from sage_mops.numeric.laws.manova import Roots, TraceNull
from sage_mops.numeric.laws.operations import Variable
from sage_mops.numeric.laws.weights import BELOW, JacobiWeight
from sage_mops.numeric.sampling import sample_jacobi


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
        return super().laws() | {"test": self._test}

    def _smallest(self) -> Variable:
        mirror_image = JacobiWeight(*self.rational_weight.exponents[::-1])
        return Variable(self._extreme(mirror_image, BELOW), scale=fmpq(-1), shift=fmpq(1))

    def _test(self, purpose: str, test: str) -> Variable:
        roots = Roots(self.rational_weight, self.count, self.beta)
        moments: dict[str, Callable[[int], fmpq]] = {
            "wilks": TraceNull(*roots.sizes).wilks_moments.moment,
            "pillai": lambda order: as_fmpq(self.expectation(self.algebra().p()[[1] * order])),
            "hotelling_lawley": partial(_hotelling_lawley_moment, TraceNull(*roots.sizes)),
        }
        return replace(roots.variable(test), exact_moment=moments[test])
