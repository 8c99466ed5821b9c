"""The circular ensemble."""

from itertools import combinations
from math import prod

from flint import fmpq
from numpy.random import Generator
from sage.structure.element import Element

from sage_mops._interop import DoubleArray, Scalar, read_integer
from sage_mops.distributions import symbolic_gamma, symbolic_pi, symbolic_ring
from sage_mops.ensembles._ensemble import Ensemble
from sage_mops.ensembles.models import alpha_parameter, circular_log_densities, rising, size_parameter
from sage_mops.numeric.sampling import sample_angles


class CircularEnsemble(Ensemble):
    r"""
    The `n` points `z_j` of the unit circle with density proportional to `\prod_{j<k} |z_j - z_k|^\beta`.

    At `\beta = 2` they are those of a Haar unitary matrix `U`. Samples and densities are in the angles, which
    lie in `[-\pi, \pi]`. A result for symbolic `n` holds where `n` is at least the degree.

    INPUT:

    - ``n`` -- a positive integer or a symbol
    - ``beta`` or ``alpha`` -- positive or symbolic, with `\alpha = 2/\beta` (default: `\beta = 2`)

    REFERENCES: [KN2004]_ for the sampler.

    EXAMPLES:

    A negative power is the complex conjugate, so these are the means of `|\operatorname{tr} U^k|^2`::

        sage: from sage_mops import CircularEnsemble
        sage: [CircularEnsemble(3).trace_moment(k, -k) for k in range(1, 6)]
        [1, 2, 3, 3, 3]
        sage: CircularEnsemble(polygen(QQ, 'n'), beta=1).trace_moment(1, -1)
        2*n/(n + 1)
    """

    _title = "Circular"

    def __init__(self, n: object, beta: object = None, *, alpha: object = None) -> None:
        super().__init__({"n": size_parameter(n, "n")}, alpha_parameter(alpha, beta, 2))

    def inner_product(self, f: object, g: object) -> Scalar:
        r"""
        Return the exact mean of `f(U) g(U^{-1})`, for which the Jack polynomials are orthogonal.

        INPUT:

        - ``f``, ``g`` -- as for :meth:`~.Ensemble.expectation`

        OUTPUT: an element of the field of the parameters

        EXAMPLES::

            sage: from sage_mops import MOPS, CircularEnsemble
            sage: P = MOPS().P()
            sage: X = CircularEnsemble(3, beta=1)
            sage: X.inner_product(P[2], P[1, 1]), X.inner_product(P[1, 1], P[1, 1])
            (0, 3/2)
        """
        return self._mean(self._inner_product, f, g)

    def _inner_product(self, f: Element, g: Element) -> Scalar:
        algebra = f.parent().realization_of()
        alpha, n, total = algebra.alpha(), algebra.n(), algebra.base_ring().zero()
        left, right = (algebra.P()(element)._vector() for element in (f, g))
        for shape in left.keys() & right.keys():
            hooks = algebra.upper_hook_product(shape) / algebra.lower_hook_product(shape)
            finite_size = algebra.pochhammer(n / alpha, shape) / algebra.pochhammer((n - 1) / alpha + 1, shape)
            total += left[shape] * right[shape] * hooks * finite_size
        return total

    def _expectation(self, element: Element) -> Scalar:
        return element.coefficient([])

    def _trace_moment(self, positive: list[int], negative: list[int]) -> Scalar:
        if sum(positive) != sum(negative):
            return self._field.zero()
        power_sums = self._algebra().p()
        return self._inner_product(power_sums[positive], power_sums[negative])

    def determinant_moment(self, power: object) -> Scalar:
        r"""
        Return the mean of the determinant to an integer ``power``. The determinant is uniform on the circle.

        INPUT:

        - ``power`` -- an integer

        OUTPUT: an element of the field of the parameters

        EXAMPLES::

            sage: from sage_mops import CircularEnsemble
            sage: [CircularEnsemble(3).determinant_moment(k) for k in range(3)]
            [1, 0, 0]
        """
        return self._ring(int(read_integer(power, "power", None) == 0))

    def absolute_characteristic_moment(self, power: object) -> Scalar:
        r"""
        Return the exact mean of `|\det(z - U)|^k` at `|z| = 1`, for an even `k` = ``power``.

        The size must be an integer.

        INPUT:

        - ``power`` -- an even nonnegative integer

        OUTPUT: an element of the field of the parameters

        EXAMPLES::

            sage: from sage_mops import CircularEnsemble
            sage: [CircularEnsemble(3).absolute_characteristic_moment(k) for k in (2, 4)]
            [4, 50]
        """
        half, odd = divmod(read_integer(power, "power"), 2)
        if odd:
            raise ValueError(f"power must be even, not {power}")
        bases = [1 + j / self._alpha for j in range(self._size("a moment of the characteristic polynomial"))]
        return self._result(prod(rising(base + half, half) / rising(base, half) for base in bases))

    def _sample(self, n: int, beta: fmpq, size: int, generator: Generator) -> DoubleArray:
        return sample_angles(n, float(beta), size, generator)

    def _normalizing_constant(self, n: int) -> Scalar:
        return (2 * symbolic_pi() / symbolic_gamma(1 + 1 / self._alpha)) ** n * symbolic_gamma(1 + n / self._alpha)

    def _unnormalized_density(self, symbols: list[Scalar]) -> Scalar:
        beta = symbolic_ring()(2 / self._alpha)
        return prod(abs(2 * ((s - t) / 2).sin()) ** beta for s, t in combinations(symbols, 2))

    def _log_density(self, rows: DoubleArray, beta: fmpq) -> DoubleArray:
        return circular_log_densities(beta, rows)
