"""The Hermite ensemble."""

from flint import fmpq
from sage.structure.element import Element

from sage_mops._interop import Scalar
from sage_mops.algebra import MOPS
from sage_mops.ensembles._parameters import alpha_parameter, size_parameter
from sage_mops.ensembles._placed import Placed
from sage_mops.ensembles._real_ensemble import RealEnsemble
from sage_mops.numeric.laws.weights import BELOW, HermiteWeight, Weight
from sage_mops.numeric.sampling import sample_hermite

_NO_INVERSE = "the inverse has no moments, since the density of eigenvalues is positive at 0"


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
    _family = staticmethod(MOPS.hermite)
    _model = staticmethod(sample_hermite)

    def __init__(self, n: object, beta: object = None, *, alpha: object = None) -> None:
        super().__init__({"n": size_parameter(n, "n")}, alpha_parameter(alpha, beta, 2))
        self._describe(HermiteWeight())

    def _expectation_of_inverse(self, element: Element) -> Scalar:
        if element.degree():
            raise ValueError(_NO_INVERSE)
        return element.coefficient([])

    def _moment_with_both_signs(self, powers: list[int]) -> Scalar:
        raise ValueError(_NO_INVERSE)

    def _determinant_moment(self, n: int, power: int) -> Scalar:
        if power < 0:
            raise ValueError(_NO_INVERSE)
        return self._expectation(self._algebra().m()[[power] * n])

    def _fractional_determinant_moment(self, n: int, power: Scalar) -> Scalar:
        raise ValueError(f"power must be an integer, since the determinant can be negative, not {power}")

    def _smallest_of(self, weight: Weight) -> Placed:
        return Placed(self._extreme(weight, BELOW), fmpq(-1))
