"""What the ensembles with real eigenvalues share: the model that they ask, and their exact moments."""

import numpy
from flint import fmpq
from numpy.random import Generator
from numpy.typing import NDArray
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Element

from sage_mops._interop import Scalar, read_integer, variable_names
from sage_mops.ensembles._numerical_means import NumericalMeans
from sage_mops.ensembles.models import Setting, parameter
from sage_mops.numeric.laws.weights import Weight


class RealEnsemble(NumericalMeans):
    """An ensemble whose eigenvalues are real: a multiple of those of a classical ensemble, and perhaps zeros."""

    def _setting(self, weight: Weight, rank: Scalar | None = None, scale: Scalar | int = 1, *dofs: Scalar) -> Setting:
        """Say that under the null, ``rank`` eigenvalues are ``scale`` times those with ``weight``."""
        field, rank = self._field, self._n if rank is None else rank
        return Setting(
            field, bool(self._variables), self._n, self._alpha, weight, rank, field(scale), dofs, self._nonzero_part
        )

    def _keywords(self) -> dict[str, object]:
        return super()._keywords() | self._model.keywords()

    def _key(self) -> tuple[object, ...]:
        return *super()._key(), self._model.key()

    def _repr_(self) -> str:
        return super()._repr_() + self._model.description()

    def _nonzero_part(self) -> object:
        """Return the null ensemble of the nonzero eigenvalues, which an error message names."""
        return self

    def _expectation(self, element: Element) -> Scalar:
        return self._model.expectation(element)

    def _trace_moment(self, positive: list[int], negative: list[int]) -> Scalar:
        if positive and negative:
            powers = [*positive, *(-k for k in negative)]
            # The powers of a single eigenvalue cancel, so more of its moments exist.
            return self._mixed_moment([sum(powers)]) if self._n == 1 else self._model.moment_with_both_signs(powers)
        element = self._algebra().p()[positive or negative]
        return self._model.expectation_of_inverse(element) if negative else self._expectation(element)

    def inverse_expectation(self, f: object) -> Scalar:
        r"""
        Return the exact mean of a symmetric polynomial ``f`` of the eigenvalues of the inverse.

        It exists if the degree of ``f`` in one variable is under `g + 1`, where the weight vanishes as `x^g`
        at 0.

        INPUT:

        - ``f`` -- as for :meth:`~.Ensemble.expectation`

        OUTPUT: an element of the field of the parameters. If `g` or `n` is symbolic, it holds wherever that
        condition does.

        EXAMPLES::

            sage: from sage_mops import MOPS, Wishart
            sage: p = MOPS().p()
            sage: Wishart(3, 10).inverse_expectation(p[2])
            9/56
            sage: Wishart(3, 6).inverse_expectation(p[2])
            Traceback (most recent call last):
            ...
            ValueError: the inverse has moments only of order under 2 in each eigenvalue, and this has order 2
        """
        return self._mean(self._model.expectation_of_inverse, f)

    def determinant_moment(self, power: object) -> Scalar:
        r"""
        Return the exact mean of the determinant to a ``power``. The size must be an integer.

        A fractional or symbolic power, which needs positive eigenvalues, gives a quotient of gamma functions.

        INPUT:

        - ``power`` -- a number or a symbol

        OUTPUT: an element of the field of the parameters, or a symbolic expression

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble, Wishart
            sage: a = polygen(QQ, 'a')
            sage: HermiteEnsemble(5, alpha=a).determinant_moment(2).factor()
            a^-4 * (a^4 + 10*a^3 + 45*a^2 + 80*a + 89)
            sage: Wishart(2, a).determinant_moment(1)
            a^2 - a
            sage: Wishart(1, 1).determinant_moment(1/2)
            sqrt(2)/sqrt(pi)
        """
        n, exponent = self._size("a moment of the determinant"), parameter(power, "power")
        if exponent.parent() is QQ and exponent.denominator() == 1:
            return self._result(self._model.determinant_moment(n, int(exponent)))
        return self._model.fractional_determinant_moment(n, exponent)

    def characteristic_polynomial_moment(self, power: object = 1, name: str = "x") -> Element:
        r"""
        Return the exact mean of `\det(x - X)^k` for `k` = ``power``, as a polynomial in ``name``.

        The size must be an integer.

        INPUT:

        - ``power`` -- a nonnegative integer (default: 1)
        - ``name`` -- that of the variable (default: ``'x'``)

        OUTPUT: a polynomial over the field of the parameters

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble
            sage: HermiteEnsemble(4).characteristic_polynomial_moment()
            x^4 - 6*x^2 + 3
            sage: HermiteEnsemble(2, beta=1).characteristic_polynomial_moment(2)
            x^4 + x^2 + 7/4
        """
        if name in (variable_names(self._field) or ()):
            raise ValueError(f"the field of the parameters already has a variable {name}: give another name")
        exponent = read_integer(power, "power")
        coefficients = self._model.characteristic_moment(
            self._size("a moment of the characteristic polynomial"), exponent
        )
        return PolynomialRing(self._ring, name)(list(map(self._result, coefficients)))

    def _sample(self, n: int, beta: fmpq, size: int, generator: Generator) -> NDArray[numpy.float64]:
        return self._model.sample(size, generator)

    def _normalizing_constant(self, n: int) -> Scalar:
        return self._model.normalizing_constant(n)

    def _unnormalized_density(self, symbols: list[Scalar]) -> Scalar:
        return self._model.unnormalized_density(symbols)

    def _log_density(self, rows: NDArray[numpy.float64], beta: fmpq) -> NDArray[numpy.float64]:
        return self._model.log_density(rows)
