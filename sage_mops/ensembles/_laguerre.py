"""The Laguerre ensemble, and what it shares with Wishart matrices."""

from sage_mops._interop import as_fmpq
from sage_mops.algebra import MOPS
from sage_mops.distributions import symbolic_ring
from sage_mops.ensembles._parameters import alpha_parameter, parameter, size_parameter
from sage_mops.ensembles._placed import Placed
from sage_mops.ensembles._positive_ensemble import PositiveEnsemble
from sage_mops.numeric.laws.weights import ABOVE, LaguerreWeight, Weight
from sage_mops.numeric.sampling import sample_laguerre


class LaguerreType(PositiveEnsemble):
    """An ensemble with the Laguerre weight, in some scale."""

    _family = staticmethod(MOPS.laguerre)
    _model = staticmethod(sample_laguerre)

    def _symbolic_weight(self) -> Weight:
        ring = symbolic_ring()
        return LaguerreWeight(ring(self._weight.exponents[0]), 1 / ring(self._scale))

    def _smallest_of(self, weight: Weight) -> Placed:
        return Placed(self._extreme(weight, ABOVE), as_fmpq(self._scale))


class LaguerreEnsemble(LaguerreType):
    r"""
    The `n` eigenvalues with density proportional to `\prod |x_i - x_j|^\beta \prod x_i^\gamma e^{-x_i}`.

    See :class:`Wishart` for the same family in the statistician's scale.

    INPUT:

    - ``n`` -- a positive integer or a symbol
    - ``gamma`` -- over `-1`, or symbolic
    - ``beta`` or ``alpha`` -- positive or symbolic, with `\alpha = 2/\beta` (default: `\beta = 1`)

    REFERENCES: [DE2002]_ for the sampler.

    EXAMPLES::

        sage: from sage_mops import LaguerreEnsemble
        sage: n, gamma = QQ['n, gamma'].gens()
        sage: LaguerreEnsemble(n, gamma, beta=2).trace_moment(1)
        n^2 + n*gamma
        sage: LaguerreEnsemble(3, -1)
        Traceback (most recent call last):
        ...
        ValueError: gamma must be greater than -1, not -1
    """

    _title = "Laguerre"

    def __init__(self, n: object, gamma: object, beta: object = None, *, alpha: object = None) -> None:
        parameters = {"n": size_parameter(n, "n"), "gamma": parameter(gamma, "gamma", -1)}
        super().__init__(parameters, alpha_parameter(alpha, beta, 1))
        self._describe(LaguerreWeight(self._parameters["gamma"]))
