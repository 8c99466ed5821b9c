"""What the ensembles with real eigenvalues share: exact moments, and the laws of eigenvalues."""

from collections.abc import Callable
from functools import partial
from itertools import combinations
from math import prod
from typing import ClassVar

import numpy
from flint import fmpq, fmpq_poly
from numpy.random import Generator
from numpy.typing import NDArray
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from sage_mops._interop import Scalar, as_fmpq, as_rational, in_field, read_integer, variable_names
from sage_mops.algebra import MOPS
from sage_mops.distributions import IN_SYMBOLS, Variable, symbolic_ring
from sage_mops.ensembles._eigenvalue_law import EigenvalueLaw
from sage_mops.ensembles._joint_density import log_densities
from sage_mops.ensembles._order_statistics import OrderStatistics
from sage_mops.ensembles._parameters import parameter
from sage_mops.ensembles._placed import Placed
from sage_mops.ensembles._statistics import rescaled
from sage_mops.numeric.balls import nearest_float
from sage_mops.numeric.laws.classical import ExtremeEigenvalue, level_law
from sage_mops.numeric.laws.core import Sampler
from sage_mops.numeric.laws.weights import BELOW, Weight, characteristic_moment


class RealEnsemble(OrderStatistics):
    """An ensemble whose eigenvalues are real: a multiple of those of a classical ensemble, and perhaps zeros."""

    # The orthogonal polynomials, given an algebra and the weight's exponents.
    _family: ClassVar[Callable[..., Parent]]
    # The sampler, given 1 more than each exponent, and then n, beta, a size and a generator.
    _model: ClassVar[Callable[..., NDArray[numpy.float64]]]

    def _describe(self, weight: Weight, rank: Scalar | None = None, scale: Scalar | int = 1) -> None:
        """Say that ``rank`` eigenvalues are ``scale`` times those with ``weight``. Every constructor calls this."""
        self._weight, self._scale = weight, self._field(scale)
        self._rank = self._n if rank is None else rank

    def _check_full_rank(self, purpose: str) -> None:
        if self._rank != self._n:
            raise ValueError(
                f"{purpose} does not exist, since this matrix has rank {self._rank} and size {self._n}; "
                f"its nonzero eigenvalues are those of the {self._nonzero_part()}"
            )

    def _nonzero_part(self) -> object:
        """Return what an error message names as having the nonzero eigenvalues of this singular ensemble."""
        return self

    def _check_invariant(self, purpose: str) -> None:
        """Raise an error if the eigenvalues do not simply follow the weight."""

    def _expectation(self, element: Element) -> Scalar:
        field = element.base_ring()
        algebra = MOPS(field, alpha=self._alpha, n=self._rank)
        scale = in_field(field, self._scale, "the scale")
        return self._family(algebra, *self._weight.exponents).expectation()(rescaled(element, algebra, scale))

    def _trace_moment(self, positive: list[int], negative: list[int]) -> Scalar:
        if positive and negative:
            powers = [*positive, *(-k for k in negative)]
            # The powers of a single eigenvalue cancel, so more of its moments exist.
            return self._mixed_moment([sum(powers)]) if self._n == 1 else self._moment_with_both_signs(powers)
        element = self._algebra().p()[positive or negative]
        return self._expectation_of_inverse(element) if negative else self._expectation(element)

    def _moment_with_both_signs(self, powers: list[int]) -> Scalar:
        raise NotImplementedError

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
        return self._mean(self._expectation_of_inverse, f)

    def _expectation_of_inverse(self, element: Element) -> Scalar:
        raise NotImplementedError

    def determinant_moment(self, power: object) -> Scalar:
        r"""
        Return the exact mean of the determinant to a ``power``. The size must be an integer.

        A fractional or symbolic power, which needs positive eigenvalues, gives a quotient of gamma functions.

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
            return self._result(self._determinant_moment(n, int(exponent)))
        return self._fractional_determinant_moment(n, exponent)

    def _determinant_moment(self, n: int, power: int) -> Scalar:
        raise NotImplementedError

    def _fractional_determinant_moment(self, n: int, power: Scalar) -> Scalar:
        raise NotImplementedError

    def characteristic_polynomial_moment(self, power: object = 1, name: str = "x") -> Element:
        r"""
        Return the exact mean of `\det(x - X)^k` for `k` = ``power``, as a polynomial in ``name``.

        The size must be an integer.

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble
            sage: HermiteEnsemble(4).characteristic_polynomial_moment()
            x^4 - 6*x^2 + 3
            sage: HermiteEnsemble(2, beta=1).characteristic_polynomial_moment(2)
            x^4 + x^2 + 7/4
        """
        if name in (variable_names(self._field) or ()):
            raise ValueError(f"the field of the parameters already has a variable {name}: give another name")
        coefficients = self._characteristic_moment(read_integer(power, "power"))
        return PolynomialRing(self._ring, name)(list(map(self._result, coefficients)))

    def _characteristic_moment(self, power: int) -> list[Scalar]:
        """Return the coefficients, from the constant one up."""
        n = self._size("a moment of the characteristic polynomial")
        rank = self._integer_rank()
        if self._variables:
            x = PolynomialRing(self._field, "x_" + "_".join(self._field.variable_names())).gen()
            moment = list(characteristic_moment(self._weight, rank, 2 / self._alpha, power, x))
        else:
            weight, beta = self._weight.with_parameters(as_fmpq), self._rational_beta()
            moment = list(map(as_rational, characteristic_moment(weight, rank, beta, power, fmpq_poly([0, 1]))))
        scaled = [c * self._scale ** (rank * power - k) for k, c in enumerate(moment)]
        return [self._field.zero()] * ((n - rank) * power) + scaled

    def _standard_sampler(self, weight: Weight) -> Sampler:
        """Return the sampler of the nonzero eigenvalues with ``weight`` and the scale 1."""
        with self._naming_a_huge_parameter():
            orders = [float(exponent + 1) for exponent in weight.exponents]
            return partial(self._model, *orders, self._integer_rank(), float(self._rational_beta()))

    def _sample(self, n: int, beta: fmpq, size: int, generator: Generator) -> NDArray[numpy.float64]:
        spectra = self._standard_sampler(self._weight.with_parameters(as_fmpq))(size, generator)
        spectra *= nearest_float(as_fmpq(self._scale))
        return spectra if spectra.shape[1] == n else numpy.pad(spectra, ((0, 0), (n - spectra.shape[1], 0)))

    def _symbolic_weight(self) -> Weight:
        """Return the weight of the eigenvalues themselves, scale and all, with symbolic parameters."""
        return self._weight.with_parameters(symbolic_ring())

    def _normalizing_constant(self, n: int) -> Scalar:
        self._check_full_rank("the joint density")
        return self._symbolic_weight().partition_function(n, symbolic_ring()(2 / self._alpha), IN_SYMBOLS)

    def _unnormalized_density(self, symbols: list[Scalar]) -> Scalar:
        self._check_invariant("a closed form of the joint density")
        weight, beta = self._symbolic_weight(), symbolic_ring()(2 / self._alpha)
        repulsion = prod(abs(x - y) ** beta for x, y in combinations(symbols, 2))
        return repulsion * prod(weight.at(x, IN_SYMBOLS) for x in symbols)

    def _log_density(self, rows: NDArray[numpy.float64], beta: fmpq) -> NDArray[numpy.float64]:
        self._check_full_rank("the joint density")
        weight, scale = self._weight.with_parameters(as_fmpq), as_fmpq(self._scale)
        return log_densities(weight, beta, scale, rows)

    def _draw(self, columns: slice) -> Sampler:
        """Return the sampler of some of the eigenvalues, counted from the smallest."""
        return lambda size, generator: self.sample(size, generator)[:, columns]

    def _numerical_weight(self, purpose: str) -> Weight:
        self._numerical(purpose)
        self._check_invariant(purpose)
        return self._weight.with_parameters(as_fmpq)

    def _extreme(self, weight: Weight, side: int) -> ExtremeEigenvalue:
        rank, beta = self._integer_rank(), self._rational_beta()
        return ExtremeEigenvalue(weight, rank, beta, side, self._standard_sampler(weight))

    def _largest(self) -> Placed:
        weight = self._numerical_weight("the law of the largest eigenvalue")
        return Placed(self._extreme(weight, BELOW), as_fmpq(self._scale))

    def _smallest(self) -> Placed:
        return self._smallest_of(self._numerical_weight("the law of the smallest eigenvalue"))

    def _smallest_of(self, weight: Weight) -> Placed:
        raise NotImplementedError

    def _level(self) -> Placed:
        n, beta = self._numerical("the level density")
        weight = self._numerical_weight("the level density")
        return Placed(level_law(weight, n, beta, self._standard_sampler(weight)), as_fmpq(self._scale))

    def largest_eigenvalue(self) -> EigenvalueLaw:
        r"""
        Return the law of the largest eigenvalue.

        REFERENCES: [Bru1955]_ for the Pfaffians, which [Chi2014]_ applies to real matrices.

        EXAMPLES::

            sage: from sage_mops import JacobiEnsemble, LaguerreEnsemble
            sage: JacobiEnsemble(2, 0, 5, beta=1).largest_eigenvalue().cdf(0.565)  # rel tol 1e-14
            0.950214648839827
            sage: LaguerreEnsemble(5, 1/2, beta=3).largest_eigenvalue().median()  # rel tol 1e-13
            19.174309196696274
        """
        variable = Variable("largest eigenvalue", self._draw(slice(-1, None)), *self._largest())
        return EigenvalueLaw(variable, "Largest eigenvalue", self.largest_eigenvalue)

    def smallest_eigenvalue(self) -> EigenvalueLaw:
        r"""
        Return the law of the smallest eigenvalue.

        EXAMPLES:

        A symmetric Gaussian matrix of size 2 is positive definite with probability `(2 - \sqrt 2)/4`::

            sage: from sage_mops import HermiteEnsemble
            sage: HermiteEnsemble(2, beta=1).smallest_eigenvalue().sf(0)  # rel tol 1e-14
            0.14644660940672624
        """
        self._numerical("the law of the smallest eigenvalue")
        self._check_full_rank("a density of the smallest eigenvalue")
        variable = Variable("smallest eigenvalue", self._draw(slice(1)), *self._smallest())
        return EigenvalueLaw(variable, "Smallest eigenvalue", self.smallest_eigenvalue)

    def level_density(self) -> EigenvalueLaw:
        r"""
        Return the law of an eigenvalue picked at random.

        Its density integrates to 1.

        EXAMPLES::

            sage: from sage_mops import JacobiEnsemble
            sage: JacobiEnsemble(2, 0, 0, beta=2).level_density().exact()
            6*x^2 - 6*x + 2
        """
        n, _ = self._numerical("the level density")
        self._check_full_rank("a level density")
        variable = Variable(
            "eigenvalue",
            self._draw(slice(None)),
            *self._level(),
            exact_moment=lambda order: as_fmpq(self.trace_moment(order)) / n,
        )
        return EigenvalueLaw(variable, "Level density", self.level_density)
