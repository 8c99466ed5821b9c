"""The laws of the eigenvalues of an ensemble, which it asks of its model."""

from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING

import numpy
from flint import fmpq

from sage_mops._interop import DoubleArray, as_fmpq, as_rational, read_integer, read_real_point
from sage_mops._support import interruptible
from sage_mops.distributions import LawKeywords, law_options, values_at
from sage_mops.ensembles._eigenvalue_law import EigenvalueLaw
from sage_mops.ensembles._ensemble import Ensemble
from sage_mops.ensembles.models import Model
from sage_mops.numeric.balls import nearest_float
from sage_mops.numeric.laws.core import Sampler, Uncovered, sampler_of
from sage_mops.numeric.laws.operations import Variable
from sage_mops.numeric.methods import needing_no_method

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _ordinal(k: int) -> str:
    return f"{k}{'th' if k % 100 in (11, 12, 13) else {1: 'st', 2: 'nd', 3: 'rd'}.get(k % 10, 'th')}"


def only_sampled(support: tuple[int | None, int | None], scale: fmpq | int = 1, shift: fmpq | int = 0) -> Variable:
    return Variable(Uncovered(support, ""), fmpq(scale), fmpq(shift))


class OrderStatistics(Ensemble):
    """More methods of the ensembles with real eigenvalues."""

    _model: Model

    def _variable(
        self, name: str, subject: str, draw: Sampler, *arguments: object, otherwise: Variable | None = None
    ) -> Variable:
        """
        Return the model's law of this name, which ``draw`` samples.

        If the model lacks it, it can still be sampled. It then has the support and scale of ``otherwise``, which by
        default are those of an eigenvalue.
        """
        purpose = f"the law of {subject}" if subject[0].isupper() else f"the law of the {subject}"
        try:
            with self._naming_a_huge_parameter():
                variable = self._model.law(name, purpose, *arguments)
        except NotImplementedError as error:
            variable = otherwise or only_sampled(self._model.weight.support)
            variable = replace(variable, standard=Uncovered(variable.standard.support, str(error)))
        return replace(variable, subject=subject, draw=draw)

    def _eigenvalue(self, k: int, subject: str) -> Variable:
        return self._variable("eigenvalue", subject, sampler_of(lambda spectra: spectra[:, [-k]], self.sample), k)

    def _largest(self) -> Variable:
        return self._eigenvalue(1, "largest eigenvalue")

    def _smallest(self) -> Variable:
        return self._eigenvalue(self._model.count, "smallest eigenvalue")

    def largest_eigenvalue(self) -> EigenvalueLaw:
        r"""
        Return the law of the largest eigenvalue.

        OUTPUT: an :class:`.EigenvalueLaw`

        REFERENCES: [Bru1955]_ for the Pfaffians, which [Chi2014]_ applies to real matrices.

        EXAMPLES::

            sage: from sage_mops import JacobiEnsemble, LaguerreEnsemble
            sage: JacobiEnsemble(2, 0, 5, beta=1).largest_eigenvalue().cdf(0.565)  # rel tol 1e-14
            0.950214648839827
            sage: LaguerreEnsemble(5, 1/2, beta=3).largest_eigenvalue().median()  # rel tol 1e-13
            19.174309196696274
        """
        self._numerical("the law of the largest eigenvalue")
        return EigenvalueLaw(self._largest(), "Largest eigenvalue", self.largest_eigenvalue)

    def smallest_eigenvalue(self) -> EigenvalueLaw:
        r"""
        Return the law of the smallest eigenvalue.

        OUTPUT: an :class:`.EigenvalueLaw`

        EXAMPLES:

        A symmetric Gaussian matrix of size 2 is positive definite with probability `(2 - \sqrt 2)/4`::

            sage: from sage_mops import HermiteEnsemble
            sage: HermiteEnsemble(2, beta=1).smallest_eigenvalue().sf(0)  # rel tol 1e-14
            0.14644660940672624
        """
        self._numerical("the law of the smallest eigenvalue")
        self._model.check_full_rank("a density of the smallest eigenvalue")
        return EigenvalueLaw(self._smallest(), "Smallest eigenvalue", self.smallest_eigenvalue)

    def level_density(self) -> EigenvalueLaw:
        r"""
        Return the law of an eigenvalue picked at random.

        Its density integrates to 1.

        OUTPUT: an :class:`.EigenvalueLaw`

        EXAMPLES::

            sage: from sage_mops import JacobiEnsemble
            sage: JacobiEnsemble(2, 0, 0, beta=2).level_density().exact()
            6*x^2 - 6*x + 2

        Under an alternative or with a general covariance, `\beta` must be 2::

            sage: from sage_mops import Manova
            sage: Manova(2, 3, 10, beta=2, noncentrality=[6]).level_density().mean()  # rel tol 1e-11
            0.3381144863059248
        """
        n, _ = self._numerical("the level density")
        self._model.check_full_rank("a level density")
        variable = (
            self._largest() if n == 1 and self._model.feature else self._variable("level", "level density", self.sample)
        )
        variable = replace(variable, subject="eigenvalue")
        if self._model.has_exact_moments:
            variable = replace(variable, exact_moment=lambda order: as_fmpq(self.trace_moment(order)) / n)
        return EigenvalueLaw(variable, "Level density", self.level_density)

    def eigenvalue(self, k: object) -> EigenvalueLaw:
        r"""
        Return the law of the ``k``-th largest eigenvalue, counted from 1.

        INPUT:

        - ``k`` -- an integer from 1 to the rank

        OUTPUT: an :class:`.EigenvalueLaw`

        ALGORITHM:

        For `\beta` = 1, 2 or 4 the mean of `z^N`, where `N` eigenvalues lie above `x`, is a determinant or a Pfaffian
        of incomplete moments. Its coefficients are found by interpolation, in balls. For other `\beta`, the chances
        of all the counts solve one linear differential system.

        EXAMPLES::

            sage: from sage_mops import LaguerreEnsemble, Wishart
            sage: law = LaguerreEnsemble(5, 2).eigenvalue(2); law
            2nd largest eigenvalue of the Laguerre ensemble with n = 5, gamma = 2, beta = 1
            sage: law.cdf(7)  # rel tol 1e-14
            0.599103361101384
            sage: Wishart(5, 2).eigenvalue(3)
            Traceback (most recent call last):
            ...
            ValueError: the 3rd largest eigenvalue is always 0 and has no density, since this matrix has rank 2
        """
        k, (n, _) = read_integer(k, "k", 1), self._numerical("the law of an eigenvalue")
        if k > n:
            raise ValueError(f"k must be at most the number of eigenvalues, {n}, not {k}")
        subject = f"{_ordinal(k)} largest eigenvalue"
        if k > self._model.rank:
            raise ValueError(
                f"the {subject} is always 0 and has no density, since this matrix has rank {self._model.rank}"
            )
        if k in (1, n):
            return self.largest_eigenvalue() if k == 1 else self.smallest_eigenvalue()
        return EigenvalueLaw(self._eigenvalue(k, subject), subject, self.eigenvalue, k)

    @interruptible
    def probability_within(self, low: object, high: object, **options: "Unpack[LawKeywords]") -> float:
        r"""
        Return the probability that every eigenvalue lies in the closed interval from ``low`` to ``high``.

        If both lie inside the support, `\beta` must be 1, 2 or 4. The zero eigenvalues
        of a singular matrix count.

        INPUT:

        - ``low``, ``high`` -- numbers, which may be infinite
        - ``options`` -- those of a law: ``rtol``, ``algorithm``, ``proof`` and ``seed``

        OUTPUT: a float

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble, LaguerreEnsemble
            sage: LaguerreEnsemble(3, 3/2).probability_within(1, 6)  # rel tol 1e-14
            0.20894789314438303
            sage: HermiteEnsemble(2, beta=1).probability_within(0, oo)  # rel tol 1e-14
            0.14644660940672624
        """
        n, _ = self._numerical("the probability of an interval")
        start, stop = read_real_point(low, "low"), read_real_point(high, "high")
        chosen = law_options(options)
        certain, impossible = (needing_no_method(value, chosen.algorithm).value for value in (1.0, 0.0))
        if start == inf and stop == inf or start == -inf and stop == -inf:
            return impossible
        if start == inf or stop == -inf or isinstance(start, fmpq) and isinstance(stop, fmpq) and start > stop:
            raise ValueError(f"low must not be over high, not {low} and {high}")
        first, last = self._model.weight.support
        # An end that cuts nothing off the support becomes None.
        bottom = start if isinstance(start, fmpq) and (first is None or start > first) else None
        top = stop if isinstance(stop, fmpq) and (last is None or stop < last) else None
        if bottom is None:
            return certain if top is None else float(values_at(self._largest(), "cdf", as_rational(top), chosen))
        if self._model.rank != n or bottom == top or last is not None and bottom >= last:
            return impossible
        if top is None:
            return float(values_at(self._smallest(), "sf", as_rational(bottom), chosen))

        def largest_if_all_above(spectra: DoubleArray) -> DoubleArray:
            return numpy.where(spectra[:, :1] < nearest_float(bottom), inf, spectra[:, -1:])

        variable = self._variable(
            "all_above", "eigenvalues in an interval", sampler_of(largest_if_all_above, self.sample), bottom
        )
        with self._naming_a_huge_parameter():
            return float(values_at(variable, "cdf", as_rational(top), chosen))

    def condition_number(self) -> EigenvalueLaw:
        r"""
        Return the law of the largest eigenvalue over the smallest, for `\beta` = 1, 2 or 4.

        For a Wishart matrix `X^* X`, that is the square of the condition number of `X`. If the weight vanishes
        as `x^g` at 0, moments exist only of order under `g + 1`.

        OUTPUT: an :class:`.EigenvalueLaw`

        ALGORITHM:

        The probability of an interval is integrated over the largest eigenvalue by the trapezoidal rule, whose
        error is estimated and not enclosed.

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(5, 20).condition_number().cdf(8)  # rel tol 1e-13
            0.910935567883457
            sage: Wishart(3, 3).condition_number().mean()
            Traceback (most recent call last):
            ...
            ValueError: the condition number has moments only of order under 1/2, and this has order 1
        """
        purpose = "the law of the condition number"
        n, _ = self._numerical(purpose)
        if self._model.weight.support[0] is None:
            raise ValueError("the condition number needs positive eigenvalues, and these take both signs")
        self._model.check_full_rank(purpose)
        if n == 1:
            raise ValueError("the condition number of a matrix of size 1 is always 1, and has no density")
        with self._naming_a_huge_parameter():
            draw = sampler_of(lambda spectra: spectra[:, -1:] / spectra[:, :1], self._model.in_no_scale())
        variable = self._variable(
            "condition_number", "condition number", draw, otherwise=only_sampled((0, None), shift=1)
        )
        return EigenvalueLaw(variable, "Condition number", self.condition_number)

    def edge_limit(self) -> EigenvalueLaw:
        r"""
        Return the :class:`~sage_mops.TracyWidom` law, centred and scaled to approximate the largest eigenvalue.

        It is a limit, whose error falls as `n^{-2/3}`; ``largest_eigenvalue`` is exact. For the Jacobi and MANOVA
        ensembles the variable that is centred and scaled is `\log(x/(1 - x))`, and the law returned is that of
        `x`. The value of `\beta` must be 1, 2 or 4.

        OUTPUT: an :class:`.EigenvalueLaw`

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: W = Wishart(100, 200)
            sage: W.edge_limit().isf(0.05), W.largest_eigenvalue().isf(0.05)  # abs tol 0.01
            (593.88, 593.79)
        """
        self._numerical("the edge limit")
        variable = replace(self._model.law("edge_limit", "the edge limit"), subject="largest eigenvalue")
        return EigenvalueLaw(variable, "Tracy-Widom limit of the largest eigenvalue", self.edge_limit)
