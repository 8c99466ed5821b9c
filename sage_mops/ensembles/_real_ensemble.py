"""What the ensembles with real eigenvalues share: exact moments, and the laws of eigenvalues."""

from itertools import combinations
from math import prod
from typing import Any

import numpy
from flint import arb, fmpq, fmpq_poly
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from scipy.special import xlog1py, xlogy

from sage_mops.algebra import MOPS
from sage_mops.algebra import _arguments as read
from sage_mops.ensembles._closed_forms import partition_formula, symbolic_gamma, symbolic_ring, weight_formula
from sage_mops.ensembles._ensemble import Ensemble
from sage_mops.ensembles._inputs import parameter, to_flint, to_sage
from sage_mops.ensembles._laws import EigenvalueLaw
from sage_mops.ensembles._statistics import narrowed, rescaled
from sage_mops.numeric._characteristic_moments import characteristic_moment
from sage_mops.numeric._distributions import Distribution
from sage_mops.numeric._extreme_eigenvalues import ExtremeEigenvalue
from sage_mops.numeric._level_densities import RandomEigenvalue
from sage_mops.numeric._precision import working_precision
from sage_mops.numeric._samplers import sample_eigenvalues
from sage_mops.numeric._weights import ABOVE, BELOW, HermiteWeight, JacobiWeight, LaguerreWeight


class RealEnsemble(Ensemble):
    """
    ``_scale`` times the ``_rank`` eigenvalues of the classical ensemble with ``_weight``, and zeros.

    The constructors of subclasses call ``_describe``.
    """

    def _describe(self, weight: Any, rank: Any = None, scale: Any = 1) -> None:
        self._weight, self._scale = weight, self._field(scale)
        self._rank = self._n if rank is None else rank

    def _full_rank(self, purpose: str) -> None:
        if self._rank != self._n:
            raise ValueError(
                f"{purpose} does not exist, since this matrix has rank {self._rank} and size {self._n}; "
                f"its nonzero eigenvalues are those of the {self._nonzero_part()}"
            )

    def _nonzero_part(self) -> Any:
        return self

    def _check_invariant(self, purpose: str) -> None:
        """Raise an error if the eigenvalues do not simply follow the weight."""

    def _expectation(self, element: Any) -> Any:
        field = element.base_ring()
        algebra = MOPS(field, alpha=self._alpha, n=self._rank)
        family = (algebra.hermite, algebra.laguerre, algebra.jacobi)[len(self._weight.exponents)]
        scale = read.in_field(field, self._scale, "the scale")
        return family(*self._weight.exponents).expectation()(rescaled(element, algebra, scale))

    def _trace_moment(self, positive: list[int], negative: list[int]) -> Any:
        if positive and negative:
            raise NotImplementedError("the powers must be all nonnegative or all nonpositive")
        element = self._algebra().p()[positive or negative]
        return self._expectation_of_inverse(element) if negative else self._expectation(element)

    def inverse_expectation(self, f: Any) -> Any:
        r"""
        Return the exact mean of a symmetric polynomial ``f`` of the eigenvalues of the inverse.

        It exists if the degree of ``f`` in one variable is under `g + 1`, where the weight vanishes as `x^g`
        at 0. If `g` is symbolic, the result holds under that condition.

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
        return narrowed(self._expectation_of_inverse(*self._read(f)), self._field)

    def _check_inverse_moment(self, order: int) -> None:
        if isinstance(self._weight, HermiteWeight):
            raise ValueError("the inverse has no moments, since the density of eigenvalues is positive at 0")
        self._full_rank("the inverse")
        limit = read.rational_value(self._weight.tau[0])
        if limit is not None and order >= limit:
            raise ValueError(
                f"the inverse has moments only of order under {limit} in each eigenvalue, and this has order {order}"
            )

    def _averaged_inverse(self, element: Any) -> Any:
        """Return the polynomial whose value at the inverse covariance is the mean at the inverse."""
        algebra = element.parent().realization_of()
        field, jacks = algebra.base_ring(), algebra.C()(element)._vector()
        if order := max((shape[0] for shape in jacks if shape), default=0):
            self._check_inverse_moment(order)
        exponents, scale = self._weight.exponents, read.in_field(field, self._scale, "the scale")

        def factor(shape: Any) -> Any:
            # Kadell's integral, with the partition turned round and negated.
            if isinstance(self._weight, JacobiWeight):
                above = algebra.pochhammer(-sum(exponents) - 1 - (self._n - 1) / self._alpha, shape)
            else:
                above = (-scale) ** -sum(shape)
            return above / algebra.pochhammer(-exponents[0], shape)

        return algebra.C()._from_any_shapes({s: c * factor(s) if s else c for s, c in jacks.items()})

    def _expectation_of_inverse(self, element: Any) -> Any:
        averaged = self._averaged_inverse(element)
        terms = (c * averaged.parent().value_at_identity(shape) for shape, c in averaged._vector().items())
        return sum(terms, element.base_ring().zero())

    def determinant_moment(self, power: Any) -> Any:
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
        n, power = self._size("a moment of the determinant"), parameter(power, "power")
        if read.rational_value(power) is not None and power.denominator() == 1:
            return self._determinant_moment(n, int(power))
        if isinstance(self._weight, HermiteWeight):
            raise ValueError(f"power must be an integer, since the determinant can be negative, not {power}")
        self._full_rank("a fractional moment of the determinant")
        if read.rational_value(power) is not None and power < 0:
            self._check_inverse_moment(-power)
        return self._fractional_determinant_moment(n, symbolic_ring()(power))

    def _fractional_determinant_moment(self, n: int, power: Any) -> Any:
        symbolic = symbolic_ring()

        def ratio(start: Any) -> Any:
            return symbolic_gamma(symbolic(start) + power) / symbolic_gamma(start)

        return self._determinant_from(n, symbolic(self._scale) ** (n * power), ratio)

    def _determinant_from(self, n: int, total: Any, rising_by_power: Any) -> Any:
        for j in range(n):
            total *= rising_by_power(self._weight.tau[0] + j / self._alpha)
            if isinstance(self._weight, JacobiWeight):
                total /= rising_by_power((n - 1 + j) / self._alpha - self._weight.tau[1])
        return total

    def _determinant_moment(self, n: int, power: int) -> Any:
        if power < 0:
            self._check_inverse_moment(-power)
        if isinstance(self._weight, HermiteWeight):
            return (-1) ** (n * power) * self._characteristic_moment(power)[0]
        if self._rank != self._n:
            return self._field(int(power == 0))
        return self._determinant_from(n, self._scale ** (n * power), lambda start: rising(start, power))

    def characteristic_polynomial_moment(self, power: Any = 1, name: str = "x") -> Any:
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
        if name in (read.variable_names(self._field) or ()):
            raise ValueError(f"the field of the parameters already has a variable {name}: give another name")
        return PolynomialRing(self._field, name)(self._characteristic_moment(read.integer(power, "power")))

    def _characteristic_moment(self, power: int) -> list[Any]:
        """Return the coefficients, from the constant one up."""
        n = self._size("a moment of the characteristic polynomial")
        rank = int(to_flint(self._rank))
        if self._variables:
            x = PolynomialRing(self._field, "x_" + "_".join(self._field.variable_names())).gen()
            moment = list(characteristic_moment(self._weight, rank, self.beta(), power, x))
        else:
            weight, beta = self._weight.with_parameters(to_flint), to_flint(self.beta())
            moment = list(map(to_sage, characteristic_moment(weight, rank, beta, power, fmpq_poly([0, 1]))))
        scaled = [c * self._scale ** (rank * power - k) for k, c in enumerate(moment)]
        return [self._field.zero()] * ((n - rank) * power) + scaled

    def _sample(self, n: int, beta: fmpq, size: int, generator: Any) -> Any:
        rank = int(to_flint(self._rank))
        spectra = sample_eigenvalues(self._weight.with_parameters(to_flint), rank, beta, size, generator)
        spectra *= float(to_flint(self._scale))
        return spectra if rank == n else numpy.pad(spectra, ((0, 0), (n - rank, 0)))

    def _degree(self) -> Any:
        """Return the power of the scale in the normalising constant of a Laguerre weight."""
        return self._n * (self._weight.tau[0] + (self._n - 1) / self._alpha)

    def _normalizing_constant(self, n: int) -> Any:
        self._full_rank("the joint density")
        ring = symbolic_ring()
        constant = partition_formula(self._weight.with_parameters(ring), n, ring(1 / self._alpha))
        return constant * ring(self._scale) ** ring(self._degree())

    def _unnormalized_density(self, symbols: list[Any]) -> Any:
        self._check_invariant("a closed form of the joint density")
        ring = symbolic_ring()
        weight, scale = self._weight.with_parameters(ring), ring(self._scale)
        if isinstance(weight, LaguerreWeight):
            weight = LaguerreWeight(weight.gamma, 1 / scale)
        repulsion = prod(abs(x - y) ** ring(self.beta()) for x, y in combinations(symbols, 2))
        return repulsion * prod(weight_formula(weight, x) for x in symbols)

    def _log_density(self, rows: Any, beta: fmpq) -> Any:
        self._full_rank("the joint density")
        n, weight, scale = rows.shape[1], self._weight.with_parameters(to_flint), to_flint(self._scale)
        with working_precision(256):
            constant = float((weight.partition_function(n, beta) * arb(scale) ** n).log())
        x, exponents = rows / float(scale), [float(exponent) for exponent in weight.exponents]
        if isinstance(weight, HermiteWeight):
            logarithms = -x * x / 2
        else:
            logarithms = xlogy(exponents[0], x) + (xlog1py(exponents[1], -x) if exponents[1:] else -x)
        lower, upper = weight.support
        outside = (x < (-numpy.inf if lower is None else lower)) | (x > (upper or numpy.inf))
        repulsion = sum(numpy.log(abs(x[:, :i] - x[:, i : i + 1])).sum(axis=1) for i in range(n))
        values = logarithms.sum(axis=1) + float(beta) * repulsion - constant
        return numpy.where(outside.any(axis=1), -numpy.inf, values)

    def _law(self, name: str, standard: Distribution, mirror: int | None = None) -> EigenvalueLaw:
        """Return the law of the scale times ``standard``, or of ``mirror`` minus it."""
        if mirror is None:
            return EigenvalueLaw(self, name, standard, fmpq(0), to_flint(self._scale))
        return EigenvalueLaw(self, name, standard, fmpq(mirror), fmpq(-1))

    def _largest(self, purpose: str) -> ExtremeEigenvalue:
        n, beta = self._numerical(purpose)
        self._check_invariant(purpose)
        if isinstance(self._weight, HermiteWeight) and n > 1 and beta not in (1, 2, 4):
            raise NotImplementedError(
                f"{purpose} of the Hermite ensemble is covered for beta = 1, 2 and 4, not {beta}; "
                "the Laguerre and Jacobi laws, and sample(), take any beta"
            )
        return ExtremeEigenvalue(self._weight.with_parameters(to_flint), int(to_flint(self._rank)), beta, BELOW)

    def largest_eigenvalue(self) -> EigenvalueLaw:
        r"""
        Return the law of the largest eigenvalue. For the Hermite ensemble `\beta` must be 1, 2 or 4.

        EXAMPLES::

            sage: from sage_mops import JacobiEnsemble, LaguerreEnsemble
            sage: JacobiEnsemble(2, 0, 5, beta=1).largest_eigenvalue().cdf(0.565)  # rel tol 1e-14
            0.950214648839827
            sage: LaguerreEnsemble(5, 1/2, beta=3).largest_eigenvalue().median()  # rel tol 1e-13
            19.174309196696274
        """
        return self._law("largest_eigenvalue", self._largest_law())

    def _largest_law(self) -> Distribution:
        return self._largest("the law of the largest eigenvalue")

    def smallest_eigenvalue(self) -> EigenvalueLaw:
        r"""
        Return the law of the smallest eigenvalue. For the Hermite ensemble `\beta` must be 1, 2 or 4.

        EXAMPLES:

        A symmetric Gaussian matrix of size 2 is positive definite with probability `(2 - \sqrt 2)/4`::

            sage: from sage_mops import HermiteEnsemble
            sage: HermiteEnsemble(2, beta=1).smallest_eigenvalue().sf(0)  # rel tol 1e-14
            0.14644660940672624
        """
        name, largest = "smallest_eigenvalue", self._largest("the law of the smallest eigenvalue")
        self._full_rank("a density of the smallest eigenvalue")
        weight, n, beta = largest.weight, largest.n, largest.beta
        if isinstance(weight, JacobiWeight):
            return self._law(name, ExtremeEigenvalue(weight.reflected(), n, beta, BELOW), mirror=1)
        if isinstance(weight, HermiteWeight):
            return self._law(name, largest, mirror=0)
        return self._law(name, ExtremeEigenvalue(weight, n, beta, ABOVE))

    def level_density(self) -> EigenvalueLaw:
        r"""
        Return the law of an eigenvalue picked at random, for `\beta = 1` or an even integer.

        Its density integrates to 1.

        EXAMPLES::

            sage: from sage_mops import JacobiEnsemble
            sage: JacobiEnsemble(2, 0, 0, beta=2).level_density().exact()
            6*x^2 - 6*x + 2
        """
        n, beta = self._numerical("the level density")
        self._check_invariant("the level density")
        self._full_rank("a level density")
        if n > 1 and beta != 1 and (beta / 2).q != 1:
            raise NotImplementedError(
                f"level densities are covered for beta = 1 and for even integers, not {beta}; "
                "trace_moment() and sample() take any beta"
            )
        return self._law("level_density", RandomEigenvalue(self._weight.with_parameters(to_flint), n, beta))


def rising(base: Any, count: int) -> Any:
    """Return Gamma(base + count) / Gamma(base)."""
    factors = prod((base + k for k in range(min(count, 0), max(count, 0))), start=base.parent().one())
    return factors if count >= 0 else 1 / factors
