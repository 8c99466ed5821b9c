"""What every ensemble shares: its identity, trace cumulants, sampling and the joint density."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import product
from math import comb, prod

import numpy
from flint import fmpq
from numpy.random import Generator
from sage.structure.element import Element
from sage.structure.sage_object import SageObject

from sage_mops._interop import (
    DoubleArray,
    Recipe,
    Ring,
    Scalar,
    as_fmpq,
    as_polynomial,
    common_field,
    flat_field,
    in_common_field,
    narrowed,
    random_generator,
    rational_value,
    read_doubles,
    read_integer,
    recipe,
    register_saved_form,
    used_names,
)
from sage_mops._support import interruptible
from sage_mops.algebra import MOPS
from sage_mops.distributions import symbolic_ring
from sage_mops.ensembles._statistics import read_statistic, ring_of_statistics

# Under this, not even a product of two parameters overflows a double.
HUGE_PARAMETER = 10**150


class Ensemble(SageObject):
    """A probability distribution of n eigenvalues that repel with exponent beta."""

    _title: str

    def __init_subclass__(cls) -> None:
        if cls.__module__.startswith("sage_mops.") and "_title" in vars(cls):
            register_saved_form(cls.__name__, cls)

    def __init__(self, parameters: dict[str, Scalar], alpha: Scalar, *others: Scalar) -> None:
        """``parameters`` are the constructor's positional arguments, the size first."""
        given = [*parameters.values(), alpha, *others]
        # Results lie in the user's ring. They are computed in ``_field``, which differs if that is a tower.
        self._ring = common_field(given)
        self._field, values = in_common_field(given)
        self._variables = {name for value in given for name in used_names(value)}
        self._parameters = dict(zip(parameters, values))
        self._n, self._alpha = values[0], values[len(parameters)]

    def _result(self, value: Scalar) -> Scalar:
        return narrowed(value, self._ring)

    def _keywords(self) -> dict[str, object]:
        return {"beta": self.beta()}

    def _repr_(self) -> str:
        given = {**self._parameters, "beta": self.beta()}
        return f"{self._title} ensemble with " + ", ".join(f"{key} = {value}" for key, value in given.items())

    def _key(self) -> tuple[object, ...]:
        return type(self).__name__, self._ring, *self._parameters.values(), self._alpha

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._key() == other._key()

    def __hash__(self) -> int:
        # Equal fractions need not hash alike in Sage.
        return hash((type(self).__name__, *map(rational_value, self._parameters.values())))

    def __reduce__(self) -> Recipe:
        return recipe(type(self).__name__, *map(self._result, self._parameters.values()), **self._keywords())

    def n(self) -> Scalar:
        r"""
        Return the number of eigenvalues.

        OUTPUT: an integer, or the symbol that was given

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(3, 10).n()
            3
        """
        return self._result(self._n)

    def alpha(self) -> Scalar:
        r"""
        Return the Jack parameter `\alpha = 2/\beta`.

        OUTPUT: an element of the field of the parameters

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble
            sage: HermiteEnsemble(3, beta=4).alpha()
            1/2
        """
        return self._result(self._alpha)

    def beta(self) -> Scalar:
        r"""
        Return the exponent of the repulsion: 1, 2 and 4 for real, complex and quaternion matrices.

        OUTPUT: an element of the field of the parameters

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble
            sage: HermiteEnsemble(3, alpha=2).beta()
            1
        """
        return self._result(2 / self._alpha)

    def base_ring(self) -> Ring:
        r"""
        Return the field of the parameters, in which the moments lie.

        OUTPUT: a field

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble
            sage: HermiteEnsemble(polygen(QQ, 'n')).base_ring()
            Fraction Field of Univariate Polynomial Ring in n over Rational Field
        """
        return self._ring

    def _algebra(self) -> MOPS:
        return MOPS(self._field, alpha=self._alpha, n=self._n)

    def _mean(self, mean: Callable[..., Scalar], *statistics: object) -> Scalar:
        """Apply ``mean`` to the statistics, read in one algebra with this ensemble's alpha and n."""
        statistics = tuple(map(as_polynomial, statistics))
        ring = ring_of_statistics(self._ring, statistics)
        algebra = MOPS(flat_field(ring), alpha=self._alpha, n=self._n)
        exponents = {key: value for key, value in self._parameters.items() if key in ("gamma", "g1", "g2")}
        value = mean(*(read_statistic(f, algebra, exponents, self._variables) for f in statistics))
        return self._result(narrowed(value, ring))

    def _size(self, purpose: str) -> int:
        size = rational_value(self._n)
        if size is None:
            raise ValueError(f"{purpose} needs an integer {next(iter(self._parameters))}, not {self._n}")
        return int(size)

    def _rational_beta(self) -> fmpq:
        return as_fmpq(2 / self._alpha)

    def _numerical(self, purpose: str) -> tuple[int, fmpq]:
        """Return n and beta, after checking that no parameter is symbolic."""
        if self._variables:
            names = ", ".join(sorted(self._variables))
            raise ValueError(f"{purpose} needs numbers as parameters, and this ensemble depends on {names}")
        return self._size(purpose), self._rational_beta()

    @contextmanager
    def _naming_a_huge_parameter(self) -> Iterator[None]:
        """Make an overflow of doubles name the parameter that caused it. No parameter may be symbolic."""
        try:
            yield
        except OverflowError:
            given = {**self._parameters, "beta": 2 / self._alpha}
            name = max(given, key=lambda key: as_fmpq(given[key]))
            if as_fmpq(given[name]) < HUGE_PARAMETER:
                raise
            raise OverflowError(
                f"{name} is too large: laws, samples and the joint density use doubles, which end near 1e308"
            ) from None

    def expectation(self, f: object) -> Scalar:
        r"""
        Return the exact mean of a symmetric polynomial of the eigenvalues.

        INPUT:

        - ``f`` -- an element of a :class:`.MOPS` algebra, a symmetric function, or a symmetric element of a
          polynomial ring. The symbols ``alpha``, ``n``, ``gamma``, ``g1`` and ``g2`` of an algebra take this
          ensemble's values, unless its own parameters are written in them.

        OUTPUT: an element of the field of the parameters and the coefficients. For a symbolic `n` it holds as
        :meth:`trace_moment` says, with the degree of ``f`` for `k`.

        EXAMPLES::

            sage: from sage_mops import MOPS, HermiteEnsemble, Wishart
            sage: A = MOPS()
            sage: HermiteEnsemble(A.n(), alpha=A.alpha()).expectation(A.p()[2])
            (alpha*n + n^2 - n)/alpha
            sage: Wishart(2, 5).expectation(A.C()[1, 1])
            80/3
            sage: x, y = QQ['x, y'].gens()
            sage: Wishart(2, 5).expectation((x - y)^2)
            40
            sage: HermiteEnsemble(3).expectation(SymmetricFunctions(QQ).schur()[2])
            6
        """
        return self._mean(self._expectation, f)

    def _expectation(self, element: Element) -> Scalar:
        raise NotImplementedError

    def trace_moment(self, *powers: object) -> Scalar:
        r"""
        Return the mean of `\prod_i \operatorname{tr} X^{k_i}` for the given powers `k_i`.

        INPUT:

        - ``powers`` -- integers of any signs. Negative powers are those of the inverse. If a weight vanishes as `x^g`
          at 0, the sizes of the negative powers must add up to less than `g + 1`, or the mean diverges. With one
          eigenvalue, only the sum of all the powers counts.

        OUTPUT: an element of :meth:`base_ring`.

        Let `k` be the sum of the positive powers. A formula in a symbolic `n` holds, where the mean exists, at every
        `n` for Hermite, Laguerre and Wishart; at `2n > k` for Jacobi; at ``hypothesis_dof + error_dof`` `> k - 1` for
        MANOVA; and at `n \ge k` for the circular ensemble. An integer `n` always gives the right value. See
        :ref:`symbolic-n`.

        ALGORITHM: with both signs, integration by parts removes the positive powers, and [Kad1997]_ gives the rest.

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble, Wishart
            sage: n = polygen(QQ, 'n')
            sage: HermiteEnsemble(n).trace_moment(4, 2)
            2*n^5 + 9*n^3 + 4*n
            sage: Wishart(3, n).trace_moment(-1)
            3/(n - 4)
            sage: Wishart(3, n).trace_moment(1, -1)
            (9*n - 6)/(n - 4)

        This formula of degree 2 holds from `n = 2` on::

            sage: from sage_mops import JacobiEnsemble
            sage: JacobiEnsemble(n, -1/2, -1/2, beta=2).trace_moment(2)
            3/8*n + 1/16
            sage: JacobiEnsemble(1, -1/2, -1/2, beta=2).trace_moment(2)
            3/8
        """
        return self._result(self._mixed_moment([read_integer(power, "a power", None) for power in powers]))

    def _mixed_moment(self, integers: list[int]) -> Scalar:
        positive = sorted((k for k in integers if k > 0), reverse=True)
        negative = sorted((-k for k in integers if k < 0), reverse=True)
        return self._n ** integers.count(0) * self._trace_moment(positive, negative)

    def _trace_moment(self, positive: list[int], negative: list[int]) -> Scalar:
        raise NotImplementedError

    def trace_cumulant(self, *powers: object) -> Scalar:
        r"""
        Return the joint cumulant of the `\operatorname{tr} X^{k_i}`. For two powers it is the covariance.

        INPUT:

        - ``powers`` -- one or more integers, as for :meth:`trace_moment`

        OUTPUT: an element of :meth:`base_ring`. For a symbolic `n` it holds where the moment with these powers does.

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble
            sage: HermiteEnsemble(polygen(QQ, 'n')).trace_cumulant(4, 4)
            36*n^4 + 60*n^2
        """
        if not powers:
            raise ValueError("a cumulant needs at least one power")
        counts = Counter(read_integer(power, "a power", None) for power in powers)

        @cache
        def moment(copies: tuple[int, ...]) -> Scalar:
            return self._mixed_moment([k for k, count in zip(counts, copies) for _ in range(count)])

        # Sum over the block that holds one copy of the first power. Smaller blocks come first.
        whole = tuple(counts.values())
        cumulants: dict[tuple[int, ...], Scalar] = {}
        moment(whole)  # If this one does not exist, say so before working on the others.
        for copies in product(range(1, whole[0] + 1), *(range(count + 1) for count in whole[1:])):
            total = moment(copies)
            for block, cumulant in cumulants.items():
                ways = comb(copies[0] - 1, block[0] - 1) * prod(map(comb, copies[1:], block[1:]))
                if ways:
                    total -= ways * cumulant * moment(tuple(c - b for c, b in zip(copies, block)))
            cumulants[copies] = total
        return self._result(cumulants[whole])

    @interruptible
    def sample(self, size: object, seed: object = None) -> DoubleArray:
        r"""
        Return an array of shape ``(size, n)`` whose rows are independent spectra, in increasing order.

        INPUT:

        - ``size`` -- the number of random matrices
        - ``seed`` -- a nonnegative integer or a NumPy generator; by default Sage's ``set_random_seed`` rules

        OUTPUT: an array of floats

        EXAMPLES::

            sage: from sage_mops import LaguerreEnsemble
            sage: X = LaguerreEnsemble(3, 1/2, beta=5/2)
            sage: spectra = X.sample(10000, seed=1); spectra.shape
            (10000, 3)
            sage: float(spectra.sum(axis=1).mean())  # abs tol 0.15
            12.0
            sage: X.trace_moment(1)
            12
        """
        n, beta = self._numerical("sampling")
        with self._naming_a_huge_parameter():
            return self._sample(n, beta, read_integer(size, "size"), random_generator(seed))

    def _sample(self, n: int, beta: fmpq, size: int, generator: Generator) -> DoubleArray:
        raise NotImplementedError

    def normalizing_constant(self) -> Scalar:
        r"""
        Return the integral of `\prod_{i<j} |x_i - x_j|^\beta \prod w(x_i)` over unordered eigenvalues.

        It is a symbolic expression. The size must be an integer; the other parameters may be symbols.

        OUTPUT: an element of Sage's symbolic ring

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble, JacobiEnsemble
            sage: HermiteEnsemble(2).normalizing_constant()
            4*pi
            sage: JacobiEnsemble(3, 1, 2, beta=2).normalizing_constant()
            1/3528000
        """
        return self._normalizing_constant(self._size("the normalizing constant"))

    def _normalizing_constant(self, n: int) -> Scalar:
        raise NotImplementedError

    def joint_density(self) -> Scalar:
        r"""
        Return the density of the unordered eigenvalues, as a symbolic expression in ``x0``, ``x1``, ...

        OUTPUT: an element of Sage's symbolic ring

        EXAMPLES::

            sage: from sage_mops import LaguerreEnsemble
            sage: LaguerreEnsemble(2, 1, beta=2).joint_density()
            1/4*x0*x1*abs(x0 - x1)^2*e^(-x0 - x1)
        """
        names = [f"x{i}" for i in range(self._size("the joint density"))]
        if clash := self._variables.intersection(names):
            raise ValueError(f"the parameters use the name {min(clash)}, which is needed for an eigenvalue")
        constant = self.normalizing_constant()
        return self._unnormalized_density([symbolic_ring().symbol(name) for name in names]) / constant

    def _unnormalized_density(self, symbols: list[Scalar]) -> Scalar:
        raise NotImplementedError

    def joint_logpdf(self, eigenvalues: object) -> float | DoubleArray:
        r"""
        Return the logarithm of the density of the unordered eigenvalues, in floating point.

        INPUT:

        - ``eigenvalues`` -- `n` numbers, or an array whose last axis has length `n`

        OUTPUT: a float, or an array without that axis

        EXAMPLES::

            sage: from sage_mops import LaguerreEnsemble
            sage: LaguerreEnsemble(2, 1, beta=2).joint_logpdf([[1, 4], [-1, 2]])
            array([-2.80277542,        -inf])
        """
        n, beta = self._numerical("the joint density")
        points = read_doubles(eigenvalues, "the eigenvalues", n)
        if points.shape[-1:] != (n,):
            raise ValueError(f"expected {n} eigenvalues along the last axis, not the shape {points.shape}")
        rows = points.reshape(-1, n)
        with self._naming_a_huge_parameter(), numpy.errstate(divide="ignore", invalid="ignore"):
            values = self._log_density(rows, beta)
        if numpy.isnan(values).any():
            raise ValueError("the joint density has no limit at a point that is both a pole and a zero of it")
        return values.reshape(points.shape[:-1]) if points.ndim > 1 else float(values[0])

    def _log_density(self, rows: DoubleArray, beta: fmpq) -> DoubleArray:
        raise NotImplementedError

    def joint_pdf(self, eigenvalues: object) -> float | DoubleArray:
        r"""
        Return the density of the unordered eigenvalues, with the argument of :meth:`joint_logpdf`.

        INPUT:

        - ``eigenvalues`` -- `n` numbers, or an array whose last axis has length `n`

        OUTPUT: a float, or an array without that axis

        EXAMPLES::

            sage: from sage_mops import LaguerreEnsemble
            sage: LaguerreEnsemble(2, 1, beta=2).joint_pdf([1, 4])  # rel tol 1e-13
            0.0606415229917692
        """
        values = numpy.exp(self.joint_logpdf(eigenvalues))
        return values if values.ndim else float(values)
