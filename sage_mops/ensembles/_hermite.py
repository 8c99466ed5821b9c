"""The Hermite ensemble."""

from sage_mops.ensembles._real_ensemble import RealEnsemble
from sage_mops.ensembles.models import HermiteModel, alpha_parameter, size_parameter
from sage_mops.numeric.laws.weights import HermiteWeight


class HermiteEnsemble(RealEnsemble):
    r"""
    The `n` eigenvalues with density proportional to `\prod_{i<j} |x_i - x_j|^\beta \prod e^{-x_i^2/2}`.

    For `\beta = 1, 2, 4` they are those of `(G + G^*)/2`, where each real component of `G` is standard
    normal.

    INPUT:

    - ``n`` -- a positive integer or a symbol
    - ``beta`` or ``alpha`` -- positive or symbolic, with `\alpha = 2/\beta` (default: `\beta = 2`)

    REFERENCES: [DE2002]_ for the sampler.

    EXAMPLES::

        sage: from sage_mops import HermiteEnsemble
        sage: HermiteEnsemble(polygen(QQ, 'n')).trace_moment(6)
        5*n^4 + 10*n^2
        sage: HermiteEnsemble(200, beta=1).largest_eigenvalue().median()  # rel tol 1e-13
        19.603115591281096
    """

    _title = "Hermite"

    def __init__(self, n: object, beta: object = None, *, alpha: object = None) -> None:
        super().__init__({"n": size_parameter(n, "n")}, alpha_parameter(alpha, beta, 2))
        self._model = HermiteModel(self._setting(HermiteWeight()))
