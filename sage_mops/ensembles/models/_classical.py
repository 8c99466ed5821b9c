"""The eigenvalues follow a classical weight."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations
from math import prod
from typing import ClassVar

import numpy
from flint import fmpq, fmpq_poly
from numpy.random import Generator
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Element
from sage.structure.parent import Parent

from sage_mops._interop import DoubleArray, Scalar, as_fmpq, as_rational, in_field
from sage_mops.algebra import MOPS
from sage_mops.distributions import IN_SYMBOLS, symbolic_ring
from sage_mops.ensembles.models._joint_density import log_densities
from sage_mops.ensembles.models._linear_statistic import sum_over_spectrum
from sage_mops.ensembles.models._model import Laws, Model, rescaled
from sage_mops.numeric.balls import nearest_float
from sage_mops.numeric.laws.classical import (
    AllAbove,
    ConditionNumber,
    CountedEigenvalue,
    ExtremeEigenvalue,
    JointIntegrals,
    RankedEigenvalue,
    level_law,
)
from sage_mops.numeric.laws.core import Sampler
from sage_mops.numeric.laws.limits import edge_limit
from sage_mops.numeric.laws.linear import Line, NullEnsemble
from sage_mops.numeric.laws.operations import Variable
from sage_mops.numeric.laws.weights import BELOW, Weight, characteristic_moment
from sage_mops.numeric.orthogonal import Family
from sage_mops.numeric.sampling import sample_hermite

_NO_INVERSE = "the inverse has no moments, since the density of eigenvalues is positive at 0"


class ClassicalModel(Model):
    # The orthogonal polynomials, given an algebra and the weight's exponents.
    family: ClassVar[Callable[..., Parent]]
    # The sampler, given 1 more than each exponent, and then n, beta, a size and a generator.
    tridiagonal: ClassVar[Callable[..., DoubleArray]]

    @property
    def scale(self) -> fmpq:
        return as_fmpq(self.setting.scale)

    def expectation(self, element: Element) -> Scalar:
        field = element.base_ring()
        algebra = MOPS(field, alpha=self.alpha, n=self.rank)
        scale = in_field(field, self.setting.scale, "the scale")
        return self.family(algebra, *self.weight.exponents).expectation()(rescaled(element, algebra, scale))

    def characteristic_moment(self, n: int, power: int) -> list[Scalar]:
        field, rank = self.setting.field, self.count
        if self.setting.is_symbolic:
            x = PolynomialRing(field, "x_" + "_".join(field.variable_names())).gen()
            moment = list(characteristic_moment(self.weight, rank, 2 / self.alpha, power, x))
        else:
            x = fmpq_poly([0, 1])
            moment = list(map(as_rational, characteristic_moment(self.rational_weight, rank, self.beta, power, x)))
        scaled = [c * self.setting.scale ** (rank * power - k) for k, c in enumerate(moment)]
        return [field.zero()] * ((n - rank) * power) + scaled

    def orthogonal_family(self, purpose: str) -> Family:
        return Family(self.rational_weight, self.count, self.beta)

    def standard_sampler(self, weight: Weight) -> Sampler:
        """Return the sampler of the nonzero eigenvalues with ``weight`` and the scale 1."""
        orders = [float(exponent + 1) for exponent in weight.exponents]
        return partial(self.tridiagonal, *orders, self.count, float(self.beta))

    def sample(self, size: int, generator: Generator) -> DoubleArray:
        spectra = self.standard_sampler(self.rational_weight)(size, generator)
        spectra *= nearest_float(self.scale)
        zeros = int(as_fmpq(self.n)) - self.count
        return numpy.pad(spectra, ((0, 0), (zeros, 0))) if zeros else spectra

    def _symbolic_weight(self) -> Weight:
        """Return the weight of the eigenvalues themselves, scale and all, with symbolic parameters."""
        return self.weight.with_parameters(symbolic_ring())

    def normalizing_constant(self, n: int) -> Scalar:
        self.check_full_rank("the joint density")
        return self._symbolic_weight().partition_function(n, symbolic_ring()(2 / self.alpha), IN_SYMBOLS)

    def unnormalized_density(self, symbols: list[Scalar]) -> Scalar:
        weight, beta = self._symbolic_weight(), symbolic_ring()(2 / self.alpha)
        repulsion = prod(abs(x - y) ** beta for x, y in combinations(symbols, 2))
        return repulsion * prod(weight.at(x, IN_SYMBOLS) for x in symbols)

    def log_density(self, rows: DoubleArray) -> DoubleArray:
        self.check_full_rank("the joint density")
        return log_densities(self.rational_weight, self.beta, self.scale, rows)

    def laws(self) -> Laws:
        return {
            "eigenvalue": self._eigenvalue,
            "level": self._level,
            "all_above": self._all_above,
            "condition_number": self._condition_number,
            "edge_limit": self._edge_limit,
            "linear": self._linear,
        }

    def _extreme(self, weight: Weight, side: int) -> ExtremeEigenvalue:
        return ExtremeEigenvalue(weight, self.count, self.beta, side, self.standard_sampler(weight))

    def _smallest(self) -> Variable:
        raise NotImplementedError

    def _classical_beta(self, purpose: str, advice: str) -> int:
        if self.beta not in (1, 2, 4):
            raise NotImplementedError(f"{purpose} is covered for beta = 1, 2 and 4, not {self.beta}; {advice}")
        return int(self.beta)

    def _joint_integrals(self, purpose: str) -> JointIntegrals:
        advice = "the law of each eigenvalue takes any beta"
        beta = 2 if self.count == 1 else self._classical_beta(purpose, advice)
        return JointIntegrals(self.rational_weight, self.count, beta)

    def _eigenvalue(self, purpose: str, k: int) -> Variable:
        weight, draw = self.rational_weight, self.standard_sampler(self.rational_weight)
        if k == 1:
            return Variable(self._extreme(weight, BELOW), self.scale)
        if k == self.count:
            return self._smallest()
        if self.beta in (1, 2, 4):
            return Variable(RankedEigenvalue(self._joint_integrals(purpose), k, draw), self.scale)
        return Variable(CountedEigenvalue(weight, self.count, self.beta, self.count - k, draw), self.scale)

    def _level(self, purpose: str) -> Variable:
        weight = self.rational_weight
        return Variable(level_law(weight, self.count, self.beta, self.standard_sampler(weight)), self.scale)

    def _all_above(self, purpose: str, low: fmpq) -> Variable:
        return Variable(AllAbove(self._joint_integrals(purpose), low / self.scale), self.scale)

    def _condition_number(self, purpose: str) -> Variable:
        draw = self.standard_sampler(self.rational_weight)
        return Variable(ConditionNumber(self._joint_integrals(purpose), draw), shift=fmpq(1))

    def _edge_limit(self, purpose: str) -> Variable:
        beta = self._classical_beta(purpose, "largest_eigenvalue() gives the exact law")
        limit = edge_limit(self.rational_weight, self.count, beta)
        return replace(limit, scale=self.scale * limit.scale, shift=self.scale * limit.shift)

    def _linear(self, purpose: str, function: Callable[[DoubleArray], DoubleArray]) -> Variable:
        beta = 2 if self.count == 1 else self._classical_beta(purpose, "expect() gives its moments at any beta")
        line = Line(tuple(float(exponent + 1) for exponent in self.rational_weight.exponents))
        return sum_over_spectrum(self, NullEnsemble(line, self.count, beta), self.scale, function)

    def in_no_scale(self) -> Sampler:
        return self.standard_sampler(self.rational_weight)


class HermiteModel(ClassicalModel):
    family = staticmethod(MOPS.hermite)
    tridiagonal = staticmethod(sample_hermite)

    def expectation_of_inverse(self, element: Element) -> Scalar:
        if element.degree():
            raise ValueError(_NO_INVERSE)
        return element.coefficient([])

    def moment_with_both_signs(self, powers: list[int]) -> Scalar:
        raise ValueError(_NO_INVERSE)

    def determinant_moment(self, n: int, power: int) -> Scalar:
        if power < 0:
            raise ValueError(_NO_INVERSE)
        return self.expectation(self.algebra().m()[[power] * n])

    def fractional_determinant_moment(self, n: int, power: Scalar) -> Scalar:
        raise ValueError(f"power must be an integer, since the determinant can be negative, not {power}")

    def _smallest(self) -> Variable:
        return Variable(self._extreme(self.rational_weight, BELOW), fmpq(-1))
