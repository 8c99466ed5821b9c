"""The law of an eigenvalue, with the methods of a frozen ``scipy.stats`` distribution."""

from collections.abc import Callable
from math import prod, sqrt
from typing import Any

import numpy
from flint import fmpq
from sage.structure.sage_object import SageObject

from sage_mops._saving import recipe
from sage_mops.algebra._arguments import integer
from sage_mops.ensembles._closed_forms import law_formula
from sage_mops.ensembles._inputs import elementwise, random_generator, real_function, real_point, to_sage
from sage_mops.ensembles._plots import curve_over_histogram
from sage_mops.numeric._conditioned import conditioned, probability
from sage_mops.numeric._distributions import Distribution, Kind, evaluate, integrate, quantile

_MIRRORED: dict[Kind, Kind] = {"pdf": "pdf", "cdf": "sf", "sf": "cdf"}


class EigenvalueLaw(SageObject):
    r"""
    The law of the largest, the smallest or a randomly picked eigenvalue.

    Methods take a number and return a float, or take an array and return an array of that shape. Densities
    and probabilities are enclosed in balls until they are right to the last digit or so of a double, in
    relative terms, however small they are.

    EXAMPLES::

        sage: from sage_mops import Wishart
        sage: law = Wishart(100, 200).largest_eigenvalue(); law
        Largest eigenvalue of the Wishart ensemble with dim = 100, dof = 200, beta = 1
        sage: law.cdf(580)  # rel tol 1e-14
        0.8223855389794609
    """

    def __init__(self, ensemble: Any, name: str, standard: Distribution, shift: fmpq, scale: fmpq) -> None:
        """This is the law of ``shift + scale * y``, where y follows ``standard``."""
        self._ensemble, self._name = ensemble, name
        self._standard, self._shift, self._scale = standard, shift, scale

    def _repr_(self) -> str:
        return f"{self._name.replace('_', ' ').capitalize()} of the {self._ensemble}"

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and (self._ensemble, self._name) == (other._ensemble, other._name)

    def __hash__(self) -> int:
        return hash((self._ensemble, self._name))

    def __reduce__(self) -> tuple[Any, ...]:
        return recipe("method", self._ensemble, self._name)

    def ensemble(self) -> Any:
        r"""
        Return the ensemble whose eigenvalue this is.

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble
            sage: HermiteEnsemble(3).level_density().ensemble()
            Hermite ensemble with n = 3, beta = 2
        """
        return self._ensemble

    def _standard_kind(self, kind: Any) -> Kind:
        if kind not in ("pdf", "cdf", "sf"):
            raise ValueError(f"kind must be 'pdf', 'cdf' or 'sf', not {kind!r}")
        return _MIRRORED[kind] if self._scale < 0 else kind

    def _values(self, kind: str, x: Any, logarithm: bool = False) -> Any:
        standard_kind, factor = self._standard_kind(kind), 1 / abs(self._scale) if kind == "pdf" else 1

        def value(x: Any) -> float:
            y = x * float(self._scale) if isinstance(x, float) else (x - self._shift) / self._scale
            return evaluate(self._standard, y, standard_kind, logarithm, factor)

        return elementwise(value, x, "x")

    def _point(self, y: Any) -> float:
        return y * float(self._scale) if isinstance(y, float) else float(self._shift + self._scale * y)

    def _quantiles(self, q: Any, below: Callable[[fmpq], fmpq]) -> Any:
        def value(level: Any) -> float:
            if isinstance(level, float) or not 0 <= level <= 1:
                raise ValueError(f"a probability must lie in [0, 1], not {float(level)}")
            mass = below(level)
            return self._point(quantile(self._standard, mass if self._scale > 0 else 1 - mass))

        return elementwise(value, q, "a probability")

    def pdf(self, x: Any) -> Any:
        r"""
        Return the density at ``x``. At an end of the support it is the limit from inside.

        EXAMPLES::

            sage: from sage_mops import LaguerreEnsemble
            sage: LaguerreEnsemble(3, 0).smallest_eigenvalue().pdf([-1, 0, 1])
            array([0.        , 3.        , 0.14936121])
        """
        return self._values("pdf", x)

    def cdf(self, x: Any) -> Any:
        r"""
        Return the probability of a value at most ``x``.

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(40, 60).largest_eigenvalue().cdf(200)  # rel tol 1e-14
            0.9003219958976702
        """
        return self._values("cdf", x)

    def sf(self, x: Any) -> Any:
        r"""
        Return the probability of a value over ``x``, which stays accurate where ``1 - cdf`` is 0.

        EXAMPLES::

            sage: from sage_mops import LaguerreEnsemble
            sage: LaguerreEnsemble(3, 0).smallest_eigenvalue().sf(100)  # rel tol 1e-14
            5.148200222412013e-131
        """
        return self._values("sf", x)

    def logpdf(self, x: Any) -> Any:
        r"""
        Return the logarithm of :meth:`pdf`, even where that underflows.

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble
            sage: HermiteEnsemble(1).level_density().logpdf(100)  # rel tol 1e-14
            -5000.918938533205
        """
        return self._values("pdf", x, True)

    def logcdf(self, x: Any) -> Any:
        r"""
        Return the logarithm of :meth:`cdf`, even where that underflows.

        EXAMPLES::

            sage: from sage_mops import JacobiEnsemble
            sage: JacobiEnsemble(50, 0, 0, beta=2).largest_eigenvalue().logcdf(1/2)  # rel tol 1e-14
            -1732.8679513998634
        """
        return self._values("cdf", x, True)

    def logsf(self, x: Any) -> Any:
        r"""
        Return the logarithm of :meth:`sf`, even where that underflows.

        EXAMPLES::

            sage: from sage_mops import LaguerreEnsemble
            sage: LaguerreEnsemble(3, 0).smallest_eigenvalue().logsf(1000)
            -3000.0
        """
        return self._values("sf", x, True)

    def ppf(self, q: Any) -> Any:
        r"""
        Return the point with probability ``q`` below it.

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(5, 10).largest_eigenvalue().ppf(0.95)  # rel tol 1e-13
            31.576406589581
        """
        return self._quantiles(q, lambda p: p)

    def isf(self, q: Any) -> Any:
        r"""
        Return the point with probability ``q`` above it: the critical value of a test at level ``q``.

        EXAMPLES::

            sage: from sage_mops import Manova
            sage: Manova(2, 3, 13).largest_eigenvalue().isf(0.05)  # rel tol 1e-13
            0.564642201800192
        """
        return self._quantiles(q, lambda p: 1 - p)

    def median(self) -> float:
        r"""
        Return the median.

        EXAMPLES::

            sage: from sage_mops import LaguerreEnsemble
            sage: LaguerreEnsemble(3, 0).smallest_eigenvalue().median()  # rel tol 1e-13
            0.23104906018664842
        """
        return self.ppf(0.5)

    def interval(self, confidence: Any) -> tuple[Any, Any]:
        r"""
        Return the interval of probability ``confidence`` that leaves equal tails.

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble
            sage: HermiteEnsemble(1).largest_eigenvalue().interval(0.95)  # rel tol 1e-13
            (-1.959963984540054, 1.959963984540054)
        """
        lower = self._quantiles(confidence, lambda p: (1 - p) / 2)
        return lower, self._quantiles(confidence, lambda p: (1 + p) / 2)

    def support(self) -> tuple[float, float]:
        r"""
        Return the ends of the support.

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(2, 3).largest_eigenvalue().support()
            (0.0, inf)
        """
        return self.interval(1)

    def expect(self, func: Any = None, *, lb: Any = None, ub: Any = None, conditional: bool = False) -> float:
        r"""
        Return the mean of a smooth function of the eigenvalue, by quadrature.

        The error is estimated, not enclosed, at under `10^{-11}` times the mean of its absolute value. Give a
        jump or a kink as an end of the interval: quadrature cannot see a feature between its nodes.

        INPUT:

        - ``func`` -- a Python function, or an expression in one variable (default: the identity)
        - ``lb``, ``ub`` -- integrate only between these bounds
        - ``conditional`` -- whether to divide by the probability between the bounds (default: ``False``)

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: law = Wishart(1, 2).largest_eigenvalue()
            sage: law.expect(lambda x: exp(-x))  # rel tol 1e-11
            0.3333333333333333
            sage: law.expect(lb=100, conditional=True)  # rel tol 1e-11
            102.0
        """
        function = real_function(func)
        first, last = self.support()
        low, high = (end if x is None else real_point(x, "a bound") for x, end in ((lb, first), (ub, last)))
        if lb is not None and ub is not None and float(low) > float(high):
            raise ValueError(f"lb must not be over ub, not {lb} and {ub}")
        if float(low) >= min(last, float(high)) or float(high) <= first:
            if conditional:
                raise ValueError("the interval has probability 0, so there is no conditional mean")
            return 0.0
        # In the standard variable; a bound outside the support gives way to its end, and None is infinite.
        step = 1 if self._scale > 0 else -1
        bounds: Any = zip((low, high), (float(low) > first, float(high) < last), self._standard.support[::step])
        ends = [(x - self._shift) / self._scale if inside else end for x, inside, end in bounds][::step]
        if tuple(ends) == self._standard.support:
            return integrate(self._standard, lambda y: function(self._point(y)))
        part = conditioned(self._standard, *ends)
        mean = integrate(part, lambda t: function(self._point(part.point(t))))
        return mean if conditional else mean * float(probability(part))

    def entropy(self) -> float:
        r"""
        Return the differential entropy, by the quadrature of :meth:`expect`.

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(1, 2).largest_eigenvalue().entropy()  # rel tol 1e-11
            1.6931471805599454
        """
        # Adding 1 keeps the integrand of a uniform law from being 0, which quadrature refuses.
        factor = 1 / abs(self._scale)
        return 1 - integrate(self._standard, lambda y: 1 + evaluate(self._standard, y, "pdf", True, factor))

    def moment(self, order: Any) -> float:
        r"""
        Return the mean of the eigenvalue to the power ``order``.

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble
            sage: HermiteEnsemble(3).level_density().moment(4)
            19.0
        """
        order = integer(order, "order")
        if self._name == "level_density":
            return float(self._ensemble.trace_moment(order) / self._ensemble.n())
        return self.expect(lambda x: x**order) if order else 1.0

    def mean(self) -> float:
        r"""
        Return the mean.

        EXAMPLES:

        This one is `2 + \pi/2`::

            sage: from sage_mops import Wishart
            sage: Wishart(2, 2).largest_eigenvalue().mean()  # rel tol 1e-13
            3.5707963267948966
        """
        return self.moment(1)

    def _central_moment(self, order: int) -> float:
        # Subtracting exactly keeps the digits of a law that is narrow beside its mean.
        center = (real_point(self.mean(), "the mean") - self._shift) / self._scale
        return integrate(self._standard, lambda y: float(self._scale * (y - center)) ** order)

    def var(self) -> float:
        r"""
        Return the variance.

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(1, 5).largest_eigenvalue().var()  # rel tol 1e-13
            10.0
        """
        return self._central_moment(2)

    def std(self) -> float:
        r"""
        Return the standard deviation.

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(1, 8).largest_eigenvalue().std()  # rel tol 1e-13
            4.0
        """
        return sqrt(self.var())

    def stats(self, moments: str = "mv") -> Any:
        r"""
        Return those of the mean, variance, skewness and excess kurtosis whose initials are in ``moments``.

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(1, 2).largest_eigenvalue().stats('mvsk')  # rel tol 1e-12
            (2.0, 4.0, 2.0, 6.0)
        """
        statistics = {
            "m": self.mean,
            "v": self.var,
            "s": lambda: self._central_moment(3) / self.var() ** 1.5,
            "k": lambda: self._central_moment(4) / self.var() ** 2 - 3,
        }
        if not isinstance(moments, str) or not moments or set(moments) - set(statistics):
            raise ValueError(f"moments must be letters of 'mvsk', not {moments!r}")
        values = tuple(statistic() for letter, statistic in statistics.items() if letter in moments)
        return values if len(values) > 1 else values[0]

    def _eigenvalues(self, size: int, seed: Any) -> Any:
        """Return a row for each of ``size`` matrices, holding its eigenvalues that follow this law."""
        columns = {"largest_eigenvalue": slice(-1, None), "smallest_eigenvalue": slice(1)}
        return self._ensemble.sample(size, seed)[:, columns.get(self._name, slice(None))]

    def rvs(self, size: Any = None, random_state: Any = None) -> Any:
        r"""
        Return independent samples, each from its own random matrix.

        INPUT:

        - ``size`` -- a count or a shape; by default, return one float
        - ``random_state`` -- a seed, as for the ensemble's ``sample``

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(3, 5).largest_eigenvalue().rvs((2, 4), random_state=1).shape
            (2, 4)
        """
        lengths = () if size is None else size if isinstance(size, (tuple, list)) else (size,)
        shape, generator = [integer(length, "size") for length in lengths], random_generator(random_state)
        rows = self._eigenvalues(prod(shape), generator)
        values = rows[numpy.arange(len(rows)), generator.integers(rows.shape[1], size=len(rows))]
        return values.reshape(shape) if shape else float(values[0])

    def exact(self, kind: str = "pdf") -> Any:
        r"""
        Return the density, or another function of the law, as a symbolic expression in ``x``.

        The expression holds inside the support.

        INPUT:

        - ``kind`` -- ``'pdf'``, ``'cdf'`` or ``'sf'``

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble, LaguerreEnsemble, Wishart
            sage: LaguerreEnsemble(2, 1, beta=3).smallest_eigenvalue().exact()
            4/5*(x^2 + 4*x)*e^(-2*x)
            sage: Wishart(2, 2).largest_eigenvalue().exact('cdf')
            -sqrt(1/2)*sqrt(pi)*sqrt(x)*erf(sqrt(1/2)*sqrt(x))*e^(-1/2*x) - e^(-x) + 1
            sage: HermiteEnsemble(2).level_density().exact()
            1/4*sqrt(2)*(x^2 + 1)*e^(-1/2*x^2)/sqrt(pi)
        """
        formula = law_formula(self._standard, self._standard_kind(kind), self._shift, self._scale)
        return formula / to_sage(abs(self._scale)) if kind == "pdf" else formula

    def _window(self, xmin: Any, xmax: Any) -> tuple[float, float]:
        if isinstance(xmin, (tuple, list)) and len(xmin) == 2 and xmax is None:
            xmin, xmax = xmin
        ends: list[Any] = [None if x is None else float(real_point(x, "an end of the plot")) for x in (xmin, xmax)]
        if None in ends:
            low, high = self.interval(0.999)
            margin, (first, last) = (high - low) / 10, self.support()
            defaults = max(low - margin, first), min(high + margin, last)
            ends = [default if x is None else x for x, default in zip(ends, defaults)]
        low, high = ends
        if not -numpy.inf < low < high < numpy.inf:
            raise ValueError(f"a plot needs finite xmin < xmax, not {low} and {high}")
        return low, high

    def plot(
        self,
        xmin: Any = None,
        xmax: Any = None,
        *,
        kind: str = "pdf",
        samples: Any = 0,
        seed: Any = None,
        bins: Any = 50,
        plot_points: Any = 300,
        **options: Any,
    ) -> Any:
        r"""
        Return a Sage graphic of the law, with labelled axes.

        INPUT:

        - ``xmin``, ``xmax`` -- the window, also as one pair; by default it holds over 99.9% of the mass
        - ``kind`` -- ``'pdf'``, ``'cdf'`` or ``'sf'``
        - ``samples``, ``seed``, ``bins`` -- lay a histogram from this many random matrices under the curve
        - ``plot_points`` -- the number of points on the curve
        - ``options`` -- passed to Sage's ``line``

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: picture = Wishart(3, 6, beta=2).smallest_eigenvalue().plot(samples=1000, seed=1); picture
            Graphics object consisting of 2 graphics primitives
        """
        self._standard_kind(kind)
        count, bins = integer(samples, "samples"), integer(bins, "bins", 1)
        points = numpy.linspace(*self._window(xmin, xmax), integer(plot_points, "plot_points", 2))
        subject = "eigenvalue" if self._name == "level_density" else self._name.replace("_", " ")
        height, cumulative = {"pdf": ("density", 0), "cdf": ("CDF", 1), "sf": ("survival", -1)}[kind]
        drawn = self._eigenvalues(count, seed).ravel() if count else []
        heights = self._values(kind, points)
        return curve_over_histogram(points, heights, drawn, bins, [subject, height], cumulative, options)
