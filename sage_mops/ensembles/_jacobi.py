"""The Jacobi ensemble, and what it shares with the roots of MANOVA."""

from flint import fmpq

from sage_mops.algebra import MOPS
from sage_mops.ensembles._parameters import alpha_parameter, parameter, size_parameter
from sage_mops.ensembles._placed import Placed
from sage_mops.ensembles._positive_ensemble import PositiveEnsemble
from sage_mops.numeric.laws.weights import BELOW, JacobiWeight, Weight
from sage_mops.numeric.sampling import sample_jacobi


class JacobiType(PositiveEnsemble):
    """An ensemble with the Jacobi weight."""

    _family = staticmethod(MOPS.jacobi)
    _model = staticmethod(sample_jacobi)

    def _smallest_of(self, weight: Weight) -> Placed:
        mirror_image = JacobiWeight(*weight.exponents[::-1])
        return Placed(self._extreme(mirror_image, BELOW), scale=fmpq(-1), shift=fmpq(1))


class JacobiEnsemble(JacobiType):
    r"""
    The `n` eigenvalues in `[0, 1]` with weight `x^{g_1} (1 - x)^{g_2}` and repulsion `|x_i - x_j|^\beta`.

    Roy's parameters `(s, m, n)` are ``JacobiEnsemble(s, m, n)``; see also :class:`Manova`.

    INPUT:

    - ``n`` -- a positive integer or a symbol
    - ``g1``, ``g2`` -- over `-1`, or symbolic
    - ``beta`` or ``alpha`` -- positive or symbolic, with `\alpha = 2/\beta` (default: `\beta = 1`)

    REFERENCES: [Kad1997]_ for the expectations, and [ES2008]_ for the sampler.

    EXAMPLES::

        sage: from sage_mops import JacobiEnsemble
        sage: X = JacobiEnsemble(10, -1/2, 94.5, alpha=2); X
        Jacobi ensemble with n = 10, g1 = -1/2, g2 = 189/2, beta = 1
        sage: X.largest_eigenvalue().cdf(0.2)  # rel tol 1e-14
        0.9654966235450679
    """

    _title = "Jacobi"

    def __init__(self, n: object, g1: object, g2: object, *, alpha: object = None, beta: object = None) -> None:
        parameters = {
            "n": size_parameter(n, "n"),
            "g1": parameter(g1, "g1", -1),
            "g2": parameter(g2, "g2", -1),
        }
        super().__init__(parameters, alpha_parameter(alpha, beta, 1))
        self._describe(JacobiWeight(self._parameters["g1"], self._parameters["g2"]))
