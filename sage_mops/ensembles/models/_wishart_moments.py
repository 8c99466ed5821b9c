"""The exact moments of a Wishart matrix with any covariance."""

from itertools import accumulate, count
from math import prod
from operator import mul

from sage.rings.rational_field import QQ
from sage.structure.element import Element, Matrix

from sage_mops._interop import Ring, Scalar, in_field
from sage_mops._support import Shape, check_size
from sage_mops.ensembles.models._covariance_matrix import is_complex
from sage_mops.ensembles.models._matrix_moments import MatrixMoments
from sage_mops.ensembles.models._positive import PositiveModel


class WishartMoments:
    """The covariance is ``matrix`` times that of ``null``."""

    def __init__(self, null: PositiveModel, matrix: Matrix) -> None:
        self._null, self._matrix = null, matrix
        self._field, (self._dof,) = null.setting.field, null.setting.dofs

    def _matrix_over(self, field: Ring) -> Matrix:
        if is_complex(self._matrix):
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
        scale, order = (
            in_field(algebra.base_ring(), self._null.setting.scale, "the scale"),
            self._dof / self._null.alpha,
        )
        jacks = algebra.C()(element)._vector()
        return algebra.C()._from_any_shapes(
            {shape: c * scale ** sum(shape) * algebra.pochhammer(order, shape) for shape, c in jacks.items()}
        )

    def _averaged_inverse(self, element: Element) -> Element:
        """Return the polynomial whose value at the inverse covariance is the mean at the inverse."""
        algebra, jacks = element.parent().realization_of(), self._null.checked_for_inverse(element)._vector()
        scale, start = (
            in_field(algebra.base_ring(), -self._null.setting.scale, "the scale"),
            -self._null.weight.exponents[0],
        )
        return algebra.C()._from_any_shapes(
            {shape: c / (scale ** sum(shape) * algebra.pochhammer(start, shape)) for shape, c in jacks.items()}
        )

    def _matrix_moments(self, powers: list[int]) -> tuple[MatrixMoments, dict[int, Matrix]]:
        """Return the recurrence that reaches a moment with these powers, and the powers of the covariance in it."""
        degrees = {sign: sum(abs(k) for k in powers if k * sign > 0) for sign in (1, -1)}
        if degrees[-1]:
            self._null.check_inverse_moment(degrees[-1])
        above, below = (min(degree, 10**3) ** 0.5 for degree in degrees.values())
        check_size(100 * 13 ** (above + 1.8 * below), "this moment")
        covariance = self._matrix_over(self._field) * (self._null.setting.scale / self._null.alpha)
        matrices = {0: covariance.parent().one()}
        for sign, degree in degrees.items():
            if degree:
                matrices |= zip(count(sign, sign), accumulate([covariance**sign] * degree, mul))
        traces = {k: in_field(self._field, matrix.trace(), "a trace") for k, matrix in matrices.items()}
        return MatrixMoments(self._dof, self._null.alpha, traces), matrices

    def _moment_of_power(self, power: int) -> Matrix:
        trace = self._null.algebra().p()[abs(power)]
        averaged = self._averaged(trace) if power > 0 else self._averaged_inverse(trace)
        terms, powers, traces = self._power_sums(averaged, 1 if power > 0 else -1)
        # Differentiate the mean of tr W^k along S -> (1 + H) S (1 + H), which moves W in the same way.
        return sum(
            c * k / abs(power) * prod(traces[j] for j in shape[:i] + shape[i + 1 :]) * powers[k]
            for shape, c in terms.items()
            for i, k in enumerate(shape)
        )

    def expectation(self, element: Element) -> Scalar:
        return self._at_covariance(self._averaged(element), 1)

    def expectation_of_inverse(self, element: Element) -> Scalar:
        return self._at_covariance(self._averaged_inverse(element), -1)

    def moment_with_both_signs(self, powers: list[int]) -> Scalar:
        return self._matrix_moments(powers)[0].of_traces(powers)

    def matrix_moment(self, power: int, traces: list[int]) -> Matrix:
        if is_complex(self._matrix) and self._field is not QQ:
            raise NotImplementedError("with a complex covariance this needs numbers as parameters")
        if not traces:
            return self._moment_of_power(power)
        moments, matrices = self._matrix_moments([power, *traces])
        return sum(c * matrices[k] for k, c in moments.moment(power, traces).items())

    def determinant(self) -> Scalar:
        return in_field(self._field, self._matrix_over(self._field).determinant(), "the determinant")
