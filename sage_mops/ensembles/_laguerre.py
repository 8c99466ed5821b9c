"""The Laguerre ensemble."""

from sage_mops.ensembles._real_ensemble import RealEnsemble
from sage_mops.ensembles.models import LaguerreModel, alpha_parameter, parameter, size_parameter
from sage_mops.numeric.laws.weights import LaguerreWeight


class LaguerreEnsemble(RealEnsemble):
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
        self._model = LaguerreModel(self._setting(LaguerreWeight(self._parameters["gamma"])))
