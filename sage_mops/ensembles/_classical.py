"""The Hermite, Laguerre and Jacobi ensembles."""

from typing import Any

from sage_mops.ensembles._inputs import alpha_parameter, parameter, size_parameter
from sage_mops.ensembles._real_ensemble import RealEnsemble
from sage_mops.numeric._weights import HermiteWeight, JacobiWeight, LaguerreWeight


class HermiteEnsemble(RealEnsemble):
    r"""
    The `n` eigenvalues with density proportional to `\prod_{i<j} |x_i - x_j|^\beta \prod e^{-x_i^2/2}`.

    For `\beta = 1, 2, 4` they are those of `(G + G^*)/2`, where each real component of `G` is standard
    normal.

    INPUT:

    - ``n`` -- a positive integer or a symbol
    - ``beta`` or ``alpha`` -- positive or symbolic, with `\alpha = 2/\beta` (default: `\beta = 2`)

    EXAMPLES::

        sage: from sage_mops import HermiteEnsemble
        sage: HermiteEnsemble(polygen(QQ, 'n')).trace_moment(6)
        5*n^4 + 10*n^2
        sage: HermiteEnsemble(200, beta=1).largest_eigenvalue().median()  # rel tol 1e-13
        19.603115591281096
    """

    _title = "Hermite"

    def __init__(self, n: Any, beta: Any = None, *, alpha: Any = None) -> None:
        super().__init__({"n": size_parameter(n, "n")}, alpha_parameter(alpha, beta, 2))
        self._describe(HermiteWeight())


class LaguerreEnsemble(RealEnsemble):
    r"""
    The `n` eigenvalues with density proportional to `\prod |x_i - x_j|^\beta \prod x_i^\gamma e^{-x_i}`.

    See :class:`Wishart` for the same family in the statistician's scale.

    INPUT:

    - ``n`` -- a positive integer or a symbol
    - ``gamma`` -- over `-1`, or symbolic
    - ``beta`` or ``alpha`` -- positive or symbolic, with `\alpha = 2/\beta` (default: `\beta = 1`)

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

    def __init__(self, n: Any, gamma: Any, beta: Any = None, *, alpha: Any = None) -> None:
        parameters = {"n": size_parameter(n, "n"), "gamma": parameter(gamma, "gamma", -1)}
        super().__init__(parameters, alpha_parameter(alpha, beta, 1))
        self._describe(LaguerreWeight(self._parameters["gamma"]))


class JacobiEnsemble(RealEnsemble):
    r"""
    The `n` eigenvalues in `[0, 1]` with weight `x^{g_1} (1 - x)^{g_2}` and repulsion `|x_i - x_j|^\beta`.

    Roy's parameters `(s, m, n)` are ``JacobiEnsemble(s, m, n)``; see also :class:`Manova`.

    INPUT:

    - ``n`` -- a positive integer or a symbol
    - ``g1``, ``g2`` -- over `-1`, or symbolic
    - ``beta`` or ``alpha`` -- positive or symbolic, with `\alpha = 2/\beta` (default: `\beta = 1`)

    EXAMPLES::

        sage: from sage_mops import JacobiEnsemble
        sage: X = JacobiEnsemble(10, -1/2, 94.5, alpha=2); X
        Jacobi ensemble with n = 10, g1 = -1/2, g2 = 189/2, beta = 1
        sage: X.largest_eigenvalue().cdf(0.2)  # rel tol 1e-14
        0.9654966235450679
    """

    _title = "Jacobi"

    def __init__(self, n: Any, g1: Any, g2: Any, *, alpha: Any = None, beta: Any = None) -> None:
        parameters = {
            "n": size_parameter(n, "n"),
            "g1": parameter(g1, "g1", -1),
            "g2": parameter(g2, "g2", -1),
        }
        super().__init__(parameters, alpha_parameter(alpha, beta, 1))
        self._describe(JacobiWeight(self._parameters["g1"], self._parameters["g2"]))
