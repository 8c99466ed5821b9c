"""The Jacobi ensemble."""

from sage_mops.ensembles._real_ensemble import RealEnsemble
from sage_mops.ensembles.models import JacobiModel, alpha_parameter, parameter, size_parameter
from sage_mops.numeric.laws.weights import JacobiWeight


class JacobiEnsemble(RealEnsemble):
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
        self._model = JacobiModel(self._setting(JacobiWeight(self._parameters["g1"], self._parameters["g2"])))
