"""The exact moments of a Wishart matrix with any covariance, or with a mean."""

from itertools import accumulate, count
from math import comb, factorial, prod
from operator import mul

from flint import fmpq
from sage.matrix.special import identity_matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Matrix

from sage_mops._interop import Ring, Scalar, as_rational, flattened, in_field, read_integer
from sage_mops._support import Shape, check_size, subpartitions
from sage_mops.algebra import MOPS
from sage_mops.distributions import symbolic_ring
from sage_mops.ensembles._laguerre import LaguerreType
from sage_mops.ensembles._matrix_moments import MatrixMoments
from sage_mops.ensembles._non_null import NonNullEnsemble
from sage_mops.ensembles._statistics import rescaled


class WishartMoments(NonNullEnsemble, LaguerreType):
    """The covariance is ``_variance`` times ``_matrix``. One of them is trivial: 1, or ``None`` for the identity."""

    # Wishart supplies these.
    _dof: Scalar
    _variance: Scalar
    _matrix: Matrix | None
    _is_complex: bool

    def _matrix_over(self, field: Ring) -> Matrix:
        if self._matrix is None:
            return identity_matrix(field, self._size("a matrix"))
        if self._is_complex:
            return self._matrix
        return self._matrix.apply_map(lambda entry: in_field(field, entry, "covariance"), field)

    def _power_sums(self, element: Element, sign: int) -> tuple[dict[Shape, Scalar], list[Matrix], list[Scalar]]:
        """Return ``element`` in power sums, the powers of covariance^sign, and their traces."""
        field = element.base_ring()
        terms = element.parent().realization_of().p()(element)._vector()
        base = self._matrix_over(field) ** sign
        powers = [base.parent().one()]
        for _ in range(max((shape[0] for shape in terms if shape), default=0)):
            powers.append(powers[-1] * base)
        return terms, powers, [in_field(field, power.trace(), "a trace") for power in powers]

    def _at_covariance(self, element: Element, sign: int) -> Scalar:
        terms, _, traces = self._power_sums(element, sign)
        return sum((c * prod(traces[k] for k in shape) for shape, c in terms.items()), element.base_ring().zero())

    def _averaged(self, element: Element) -> Element:
        """Return the polynomial whose value at the covariance is the mean of ``element``."""
        algebra = element.parent().realization_of()
        scale, order = in_field(algebra.base_ring(), self._scale, "the scale"), self._dof / self._alpha
        jacks = algebra.C()(element)._vector()
        return algebra.C()._from_any_shapes(
            {shape: c * scale ** sum(shape) * algebra.pochhammer(order, shape) for shape, c in jacks.items()}
        )

    def _averaged_inverse(self, element: Element) -> Element:
        """Return the polynomial whose value at the inverse covariance is the mean at the inverse."""
        algebra, jacks = element.parent().realization_of(), self._checked_for_inverse(element)._vector()
        scale, start = in_field(algebra.base_ring(), -self._scale, "the scale"), -self._weight.exponents[0]
        return algebra.C()._from_any_shapes(
            {shape: c / (scale ** sum(shape) * algebra.pochhammer(start, shape)) for shape, c in jacks.items()}
        )

    def _expectation_with_mean(self, element: Element, power_sums: list[fmpq]) -> Scalar:
        """The mean of C_kappa(h W) is the Laguerre polynomial at -h times the noncentrality, with h = beta/2."""
        field = element.base_ring()
        algebra, alpha = MOPS(field, alpha=self._alpha, n=self._rank), in_field(field, self._alpha, "alpha")
        jacks = algebra.C()(rescaled(element, algebra, in_field(field, self._scale, "the scale")))._vector()
        terms = algebra.p()(algebra.laguerre(*self._weight.exponents)._from_any_shapes(jacks))._vector()
        traces = [as_rational(total) / (-alpha) ** k for k, total in enumerate(power_sums)]
        return sum((c * prod(traces[k] for k in shape) for shape, c in terms.items()), field.zero())

    def _expectation(self, element: Element) -> Scalar:
        if self._alternative is not None:
            degree = max(map(sum, element._vector()), default=0)
            return self._expectation_with_mean(element, self._alternative.power_sums(degree))
        if self._matrix is None:
            return super()._expectation(element)
        return self._at_covariance(self._averaged(element), 1)

    def _expectation_of_inverse(self, element: Element) -> Scalar:
        if self._matrix is None:
            return super()._expectation_of_inverse(element)
        return self._at_covariance(self._averaged_inverse(element), -1)

    def _convergent_mixed_moment(self, powers: list[int]) -> Scalar:
        if self._matrix is None:
            return super()._convergent_mixed_moment(powers)
        return self._matrix_moments(powers)[0].of_traces(powers)

    def matrix_moment(self, power: object, *trace_powers: object) -> Matrix:
        r"""
        Return the exact mean of the matrix `W^r \prod_i \operatorname{tr} W^{k_i}`.

        INPUT:

        - ``power`` -- the integer `r`
        - ``trace_powers`` -- the integers `k_i`

        OUTPUT: a matrix of size ``dim``. The powers may have any signs, and the mean exists under the condition of
        :meth:`~.Ensemble.trace_moment`.

        ALGORITHM:

        With traces, integration by parts in the normal entries lowers the degree by one.

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: W = Wishart(2, 10, covariance=[[2, 1], [1, 3]])
            sage: W.matrix_moment(1)
            [20 10]
            [10 30]
            sage: W.matrix_moment(-1)
            [ 3/35 -1/35]
            [-1/35  2/35]
            sage: W.matrix_moment(1, 2)
            [45600 28800]
            [28800 74400]
            sage: W.matrix_moment(1, -1)
            [18/7 10/7]
            [10/7    4]
        """
        power = read_integer(power, "power", None)
        traces = [read_integer(k, "a power", None) for k in trace_powers]
        if not power:
            return self._matrix_over(self._ring) ** 0 * self.trace_moment(*traces)
        self._check_null("a matrix moment")
        if self._is_complex and self._field is not QQ:
            raise NotImplementedError("with a complex covariance this needs numbers as parameters")
        if self._n == 1:
            return self._matrix_over(self._ring) ** 0 * self.trace_moment(power, *traces)
        nonzero = list(filter(None, traces))
        moment = self._moment_with_traces(power, nonzero) if nonzero else self._moment_of_power(power)
        moment *= self._n ** traces.count(0)
        return moment if self._is_complex else moment.apply_map(self._result, self._ring)

    def _matrix_moments(self, powers: list[int]) -> tuple[MatrixMoments, dict[int, Matrix]]:
        """Return the recurrence that reaches a moment with these powers, and the powers of the covariance in it."""
        degrees = {sign: sum(abs(k) for k in powers if k * sign > 0) for sign in (1, -1)}
        if degrees[-1]:
            self._check_inverse_moment(degrees[-1])
        above, below = (min(degree, 10**3) ** 0.5 for degree in degrees.values())
        check_size(100 * 13 ** (above + 1.8 * below), "this moment")
        covariance = self._matrix_over(self._field) * self._variance
        matrices = {0: covariance.parent().one()}
        for sign, degree in degrees.items():
            if degree:
                matrices |= zip(count(sign, sign), accumulate([covariance**sign] * degree, mul))
        traces = {k: in_field(self._field, matrix.trace(), "a trace") for k, matrix in matrices.items()}
        return MatrixMoments(self._dof, self._alpha, traces), matrices

    def _moment_with_traces(self, power: int, traces: list[int]) -> Matrix:
        moments, matrices = self._matrix_moments([power, *traces])
        return sum(c * matrices[k] for k, c in moments.moment(power, traces).items())

    def _moment_of_power(self, power: int) -> Matrix:
        trace = self._algebra().p()[abs(power)]
        averaged = self._averaged(trace) if power > 0 else self._averaged_inverse(trace)
        terms, powers, traces = self._power_sums(averaged, 1 if power > 0 else -1)
        # Differentiate the mean of tr W^k along S -> (1 + H) S (1 + H), which moves W in the same way.
        return sum(
            c * k / abs(power) * prod(traces[j] for j in shape[:i] + shape[i + 1 :]) * powers[k]
            for shape, c in terms.items()
            for i, k in enumerate(shape)
        )

    def _determinant(self) -> Scalar:
        if self._matrix is None:
            return self._field.one()
        return in_field(self._field, self._matrix_over(self._field).determinant(), "the determinant")

    def _determinant_moment(self, n: int, power: int) -> Scalar:
        if self._alternative is not None and power >= 0:
            return self._expectation(self._algebra().P()[[power] * n if power else []])
        return super()._determinant_moment(n, power) * self._determinant() ** power

    def _fractional_determinant_moment(self, n: int, power: Scalar) -> Scalar:
        ring = symbolic_ring()
        return super()._fractional_determinant_moment(n, power) * ring(self._determinant()) ** ring(flattened(power))

    def _characteristic_moment(self, power: int) -> list[Scalar]:
        if self._matrix is None and self._alternative is None:
            return super()._characteristic_moment(power)
        # det(1 - W/x)^k is the terminating series 1F0(-k; W/x).
        algebra, n = self._algebra(), self._size("the characteristic polynomial")
        check_size(200 * comb(n + power, n) ** 2, "this moment of the characteristic polynomial")
        layers: list[dict[Shape, Scalar]] = [{} for _ in range(n * power + 1)]
        for shape in subpartitions((power,) * n if power else ()):
            layers[sum(shape)][shape] = algebra.pochhammer(-power, shape) / factorial(sum(shape))
        return [self._expectation(algebra.C()._from_any_shapes(layer)) for layer in reversed(layers)]
