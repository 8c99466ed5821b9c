"""A law with the methods of a frozen ``scipy.stats`` distribution."""

from functools import partial
from math import prod
from typing import TYPE_CHECKING, cast

import numpy
from flint import arb, fmpq
from sage.structure.sage_object import SageObject

from sage_mops._interop import (
    DoubleArray,
    Explanation,
    Scalar,
    as_rational,
    is_sequence,
    random_generator,
    read_counts,
    read_integer,
    read_list,
    read_options,
    read_real_point,
)
from sage_mops._support import interruptible
from sage_mops.distributions._closed_forms import law_formula
from sage_mops.distributions._means import mean_of
from sage_mops.distributions._plots import curve_over_histogram
from sage_mops.distributions._results import LawKeywords, enclosure_at, explain_at, law_options, quantiles_at, values_at
from sage_mops.distributions._sampling import sampler
from sage_mops.numeric.balls import as_dyadic, nearest_float, working_precision
from sage_mops.numeric.laws.core import Kind, limited
from sage_mops.numeric.laws.operations import (
    Variable,
    conditioned,
    integrate,
    log_density_at_node,
    probability_of_condition,
)
from sage_mops.numeric.methods import DEFAULTS

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _sort_key(x: fmpq | float) -> tuple[float, fmpq]:
    """Return a key that sorts rationals and infinite floats together."""
    return (x, fmpq(0)) if isinstance(x, float) else (0.0, x)


class Law(SageObject):
    r"""
    A continuous law on an interval.

    Methods take a number and return a float, or take an array and return an array of that shape. Densities
    and probabilities are enclosed in balls until they are right to the last digit or so of a double, in
    relative terms, however small they are. A long array is read from a fit that is checked against such values,
    to a relative error estimated at under `10^{-13}`. Each value, quantile or mean has the time that
    :func:`~sage_mops.set_time_limit` allows.

    Densities, probabilities and quantiles take these keywords, and :meth:`explain` says what a result rests on:

    - ``rtol`` -- the relative error allowed. A looser one saves work. Where a law takes both signs, the error of a
      quantile is relative to the law's spread if that is the larger
    - ``algorithm`` -- the only method to use: a name that :meth:`explain` lists, or ``'simulation'``. That samples
      until twice the standard error is within ``rtol``, which is then 0.01 by default
    - ``proof`` -- whether to use only a method that proves its error (default: ``False``)
    - ``seed`` -- for a simulation, as for an ensemble's ``sample``; by default a fixed one

    EXAMPLES::

        sage: from sage_mops import Wishart
        sage: law = Wishart(100, 200).largest_eigenvalue(); law
        Largest eigenvalue of the Wishart ensemble with dim = 100, dof = 200, beta = 1
        sage: law.cdf(580)  # rel tol 1e-14
        0.8223855389794609
        sage: law.cdf(580, rtol=1e-6, proof=True)  # rel tol 1e-6
        0.8223855
    """

    def __init__(self, variable: Variable) -> None:
        self._variable = variable
        self._standard, self._scale = variable.standard, variable.scale

    def _standard_kind(self, kind: str) -> Kind:
        if kind not in ("pdf", "cdf", "sf"):
            raise ValueError(f"kind must be 'pdf', 'cdf' or 'sf', not {kind!r}")
        return self._variable.standard_kind(cast(Kind, kind))

    def pdf(self, x: object, **options: "Unpack[LawKeywords]") -> float | DoubleArray:
        r"""
        Return the density at ``x``. At an end of the support it is the limit from inside.

        INPUT:

        - ``x`` -- a number, or an array of them
        - ``options`` -- ``rtol``, ``algorithm``, ``proof`` and ``seed``, as for the class

        OUTPUT: a float, or an array of the same shape

        EXAMPLES::

            sage: from sage_mops import LaguerreEnsemble
            sage: LaguerreEnsemble(3, 0).smallest_eigenvalue().pdf([-1, 0, 1])
            array([0.        , 3.        , 0.14936121])
        """
        return values_at(self._variable, "pdf", x, law_options(options))

    def cdf(self, x: object, **options: "Unpack[LawKeywords]") -> float | DoubleArray:
        r"""
        Return the probability of a value at most ``x``.

        INPUT:

        - ``x`` -- a number, or an array of them
        - ``options`` -- ``rtol``, ``algorithm``, ``proof`` and ``seed``, as for the class

        OUTPUT: a float, or an array of the same shape

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(40, 60).largest_eigenvalue().cdf(200)  # rel tol 1e-14
            0.9003219958976702
        """
        return values_at(self._variable, "cdf", x, law_options(options))

    def sf(self, x: object, **options: "Unpack[LawKeywords]") -> float | DoubleArray:
        r"""
        Return the probability of a value over ``x``, which stays accurate where ``1 - cdf`` is 0.

        INPUT:

        - ``x`` -- a number, or an array of them
        - ``options`` -- ``rtol``, ``algorithm``, ``proof`` and ``seed``, as for the class

        OUTPUT: a float, or an array of the same shape

        EXAMPLES::

            sage: from sage_mops import LaguerreEnsemble
            sage: LaguerreEnsemble(3, 0).smallest_eigenvalue().sf(100)  # rel tol 1e-14
            5.148200222412013e-131
        """
        return values_at(self._variable, "sf", x, law_options(options))

    def logpdf(self, x: object, **options: "Unpack[LawKeywords]") -> float | DoubleArray:
        r"""
        Return the logarithm of :meth:`pdf`, even where that underflows.

        INPUT:

        - ``x`` -- a number, or an array of them
        - ``options`` -- ``rtol``, ``algorithm``, ``proof`` and ``seed``, as for the class

        OUTPUT: a float, or an array of the same shape

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble
            sage: HermiteEnsemble(1).level_density().logpdf(100)  # rel tol 1e-14
            -5000.918938533205
        """
        return values_at(self._variable, "logpdf", x, law_options(options))

    def logcdf(self, x: object, **options: "Unpack[LawKeywords]") -> float | DoubleArray:
        r"""
        Return the logarithm of :meth:`cdf`, even where that underflows.

        INPUT:

        - ``x`` -- a number, or an array of them
        - ``options`` -- ``rtol``, ``algorithm``, ``proof`` and ``seed``, as for the class

        OUTPUT: a float, or an array of the same shape

        EXAMPLES::

            sage: from sage_mops import JacobiEnsemble
            sage: JacobiEnsemble(50, 0, 0, beta=2).largest_eigenvalue().logcdf(1/2)  # rel tol 1e-14
            -1732.8679513998634
        """
        return values_at(self._variable, "logcdf", x, law_options(options))

    def logsf(self, x: object, **options: "Unpack[LawKeywords]") -> float | DoubleArray:
        r"""
        Return the logarithm of :meth:`sf`, even where that underflows.

        INPUT:

        - ``x`` -- a number, or an array of them
        - ``options`` -- ``rtol``, ``algorithm``, ``proof`` and ``seed``, as for the class

        OUTPUT: a float, or an array of the same shape

        EXAMPLES::

            sage: from sage_mops import LaguerreEnsemble
            sage: LaguerreEnsemble(3, 0).smallest_eigenvalue().logsf(1000)
            -3000.0
        """
        return values_at(self._variable, "logsf", x, law_options(options))

    def ppf(self, q: object, **options: "Unpack[LawKeywords]") -> float | DoubleArray:
        r"""
        Return the point with probability ``q`` below it.

        INPUT:

        - ``q`` -- a probability, or an array of them
        - ``options`` -- ``rtol``, ``algorithm``, ``proof`` and ``seed``, as for the class

        OUTPUT: a float, or an array of the same shape

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(5, 10).largest_eigenvalue().ppf(0.95)  # rel tol 1e-13
            31.576406589581
        """
        return quantiles_at(self._variable, "cdf", q, law_options(options))

    def isf(self, q: object, **options: "Unpack[LawKeywords]") -> float | DoubleArray:
        r"""
        Return the point with probability ``q`` above it: the critical value of a test at level ``q``.

        INPUT:

        - ``q`` -- a probability, or an array of them
        - ``options`` -- ``rtol``, ``algorithm``, ``proof`` and ``seed``, as for the class

        OUTPUT: a float, or an array of the same shape

        EXAMPLES::

            sage: from sage_mops import Manova
            sage: Manova(2, 3, 13).largest_eigenvalue().isf(0.05)  # rel tol 1e-13
            0.564642201800192
        """
        return quantiles_at(self._variable, "sf", q, law_options(options))

    def median(self, **options: "Unpack[LawKeywords]") -> float:
        r"""
        Return the median.

        INPUT:

        - ``options`` -- ``rtol``, ``algorithm``, ``proof`` and ``seed``, as for the class

        OUTPUT: a float

        EXAMPLES::

            sage: from sage_mops import LaguerreEnsemble
            sage: LaguerreEnsemble(3, 0).smallest_eigenvalue().median()  # rel tol 1e-13
            0.23104906018664842
        """
        return float(self.ppf(0.5, **options))

    def interval(
        self, confidence: object, **options: "Unpack[LawKeywords]"
    ) -> tuple[float | DoubleArray, float | DoubleArray]:
        r"""
        Return the interval of probability ``confidence`` that leaves equal tails.

        INPUT:

        - ``confidence`` -- a probability, or an array of them
        - ``options`` -- ``rtol``, ``algorithm``, ``proof`` and ``seed``, as for the class

        OUTPUT: a pair of floats or of arrays

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble
            sage: HermiteEnsemble(1).largest_eigenvalue().interval(0.95)  # rel tol 1e-13
            (-1.959963984540054, 1.959963984540054)
        """
        at = partial(quantiles_at, self._variable, q=confidence, options=law_options(options), is_confidence=True)
        return at("cdf"), at("sf")

    def explain(self, x: object, kind: str = "cdf", **options: "Unpack[LawKeywords]") -> Explanation:
        r"""
        Return a value with its error, whether that is proved, its method, and the other methods that could serve.

        INPUT:

        - ``x`` -- a number
        - ``kind`` -- the function: ``'cdf'`` (default), ``'sf'``, ``'pdf'``, one of those after ``'log'``,
          ``'ppf'`` or ``'isf'``
        - ``options`` -- ``rtol``, ``algorithm``, ``proof`` and ``seed``, as for that function

        OUTPUT: an :class:`~sage_mops.Explanation`

        EXAMPLES::

            sage: from sage_mops import Manova
            sage: Manova(5, 2, 30).roy().explain(0.45, "sf")
            value       0.02227669001977...
            error       ...e-18 (proved)
            algorithm   pfaffian: a Pfaffian or a determinant of incomplete moments, by its recurrence
            algorithms  pfaffian, polynomial, series
            sage: law = Manova(5, 2, 30).pillai()
            sage: law.explain(0.6, "sf").proved
            False
            sage: e = law.explain(0.6, "sf", algorithm="simulation", rtol=0.1, seed=1)
            sage: abs(e.value - law.sf(0.6)) < 4 * e.error < 0.005
            True
        """
        return explain_at(self._variable, kind, x, law_options(options))

    def enclosure(
        self, x: object, kind: str = "cdf", *, prec: object = 53, rtol: object = None, algorithm: str | None = None
    ) -> Scalar:
        r"""
        Return a real ball that is proved to contain a value.

        Where no method proves its error, :class:`~sage_mops.PrecisionError` is raised.

        INPUT:

        - ``x``, ``kind``, ``rtol``, ``algorithm`` -- as for :meth:`explain`. A float stands for its exact binary value
        - ``prec`` -- the bits of the ball (default: 53), up to 1000. A quantile has at most 53

        OUTPUT: an element of a ``RealBallField``

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: law = Wishart(4, 10, beta=2, covariance=[1, 2, 3, 4]).smallest_eigenvalue()
            sage: law.enclosure(8, "sf")
            [0.104696735930868... +/- ...]
            sage: law.enclosure(8, "sf", prec=200).rad() < 2^-200
            True
        """
        options = read_options(rtol, algorithm, proof=True)
        return enclosure_at(self._variable, kind, x, read_integer(prec, "prec", 2), options)

    def support(self) -> tuple[float, float]:
        r"""
        Return the ends of the support.

        OUTPUT: a pair of floats, which may be infinite

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(2, 3).largest_eigenvalue().support()
            (0.0, inf)
        """
        low, high = map(nearest_float, self._variable.support())
        return low, high

    @interruptible
    @limited("the mean")
    def expect(self, func: object = None, lb: object = None, ub: object = None, conditional: bool = False) -> float:
        r"""
        Return the mean of a smooth function, by quadrature.

        The error is estimated, not enclosed, at under `10^{-11}` times the mean of its absolute value. Give a
        jump or a kink as an end of the interval: quadrature cannot see a feature between its nodes. A
        function that is singular at an end is given Sage reals of more bits there, in place of floats.

        INPUT:

        - ``func`` -- a Python function, or an expression in one variable (default: the identity)
        - ``lb``, ``ub`` -- integrate only between these bounds
        - ``conditional`` -- whether to divide by the probability between the bounds (default: ``False``)

        OUTPUT: a float

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: law = Wishart(1, 2).largest_eigenvalue()
            sage: law.expect(lambda x: exp(-x))  # rel tol 1e-11
            0.3333333333333333
            sage: law.expect(lb=100, conditional=True)  # rel tol 1e-11
            102.0
            sage: from sage_mops import Manova
            sage: Manova(2, 3, 4).largest_eigenvalue().expect(lambda x: x / (1 - x))  # rel tol 1e-11
            5.666666666666667
        """
        variable = self._variable
        first, last = variable.support()
        low = first if lb is None else read_real_point(lb, "a bound")
        high = last if ub is None else read_real_point(ub, "a bound")
        if lb is not None and ub is not None and _sort_key(low) > _sort_key(high):
            raise ValueError(f"lb must not be over ub, not {lb} and {ub}")
        low, high = max(low, first, key=_sort_key), min(high, last, key=_sort_key)
        if _sort_key(low) >= _sort_key(high):
            if conditional:
                raise ValueError("the interval has probability 0, so there is no conditional mean")
            return 0.0
        if (_sort_key(low), _sort_key(high)) == (_sort_key(first), _sort_key(last)):
            return mean_of(func, self._standard, variable.point, low, high)
        ends = [y if isinstance(y, fmpq) else None for y in map(variable.to_standard, (low, high))]
        part = conditioned(self._standard, *ends[:: variable.sign])
        mean = mean_of(func, part, lambda t: variable.point(part.point(t)), low, high)
        return mean if conditional else nearest_float(fmpq(*mean.as_integer_ratio()) * probability_of_condition(part))

    def entropy(self) -> float:
        r"""
        Return the differential entropy, by the quadrature of :meth:`expect`.

        OUTPUT: a float

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(1, 2).largest_eigenvalue().entropy()  # rel tol 1e-11
            1.6931471805599454
        """
        # Adding 1 keeps the integrand of a uniform law from being 0, which quadrature refuses.
        factor = 1 / abs(self._scale)
        return 1 - integrate(self._standard, lambda y: 1 + log_density_at_node(self._standard, y, factor))

    def moment(self, order: object) -> float:
        r"""
        Return the mean of the variable to the power ``order``.

        INPUT:

        - ``order`` -- a nonnegative integer

        OUTPUT: a float

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble
            sage: HermiteEnsemble(3).level_density().moment(4)
            19.0
        """
        return nearest_float(self._variable.moment(read_integer(order, "order")))

    def mean(self) -> float:
        r"""
        Return the mean.

        OUTPUT: a float

        EXAMPLES:

        This one is `2 + \pi/2`::

            sage: from sage_mops import Wishart
            sage: Wishart(2, 2).largest_eigenvalue().mean()  # rel tol 1e-13
            3.5707963267948966
        """
        return self.moment(1)

    def var(self) -> float:
        r"""
        Return the variance.

        OUTPUT: a float

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(1, 5).largest_eigenvalue().var()  # rel tol 1e-13
            10.0
        """
        return nearest_float(self._variable.central_moment(2))

    def std(self) -> float:
        r"""
        Return the standard deviation.

        OUTPUT: a float

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(1, 8).largest_eigenvalue().std()  # rel tol 1e-13
            4.0
        """
        return float(self._deviation())

    def _deviation(self) -> arb:
        variance = self._variable.central_moment(2)
        with working_precision(128):
            return arb(variance).sqrt()

    def _standardized_moment(self, order: int) -> float:
        return nearest_float(self._variable.central_moment(order) / as_dyadic(self._deviation()) ** order)

    def stats(self, moments: str = "mv") -> float | tuple[float, ...]:
        r"""
        Return those of the mean, variance, skewness and excess kurtosis whose initials are in ``moments``.

        INPUT:

        - ``moments`` -- some of the letters ``'mvsk'`` (default: ``'mv'``)

        OUTPUT: a tuple of floats, or one float for one letter

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(1, 2).largest_eigenvalue().stats('mvsk')  # rel tol 1e-12
            (2.0, 4.0, 2.0, 6.0)
        """
        statistics = {
            "m": self.mean,
            "v": self.var,
            "s": lambda: self._standardized_moment(3),
            "k": lambda: self._standardized_moment(4) - 3,
        }
        if not isinstance(moments, str) or not moments or set(moments) - set(statistics):
            raise ValueError(f"moments must be letters of 'mvsk', not {moments!r}")
        values = tuple(statistic() for letter, statistic in statistics.items() if letter in moments)
        return values if len(values) > 1 else values[0]

    def rvs(self, size: object = None, random_state: object = None) -> float | DoubleArray:
        r"""
        Return independent samples. For an ensemble's exact laws, each is from its own random matrix.

        INPUT:

        - ``size`` -- a count or a shape; by default, return one float
        - ``random_state`` -- a seed, as for the ensemble's ``sample``

        OUTPUT: a float, or an array of the shape ``size``

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: Wishart(3, 5).largest_eigenvalue().rvs((2, 4), random_state=1).shape
            (2, 4)
        """
        shape, generator = read_counts(size, "size"), random_generator(random_state)
        rows = sampler(self._variable)(prod(shape), generator)
        values = rows[numpy.arange(len(rows)), generator.integers(rows.shape[1], size=len(rows))]
        return values.reshape(shape) if shape else float(values[0])

    def exact(self, kind: str = "pdf") -> Scalar:
        r"""
        Return the density, or another function of the law, as a symbolic expression in ``x``.

        The expression holds inside the support.

        INPUT:

        - ``kind`` -- ``'pdf'``, ``'cdf'`` or ``'sf'``

        OUTPUT: an element of Sage's symbolic ring

        EXAMPLES::

            sage: from sage_mops import HermiteEnsemble, LaguerreEnsemble, Wishart
            sage: LaguerreEnsemble(2, 1, beta=3).smallest_eigenvalue().exact()
            4/5*(x^2 + 4*x)*e^(-2*x)
            sage: Wishart(2, 2).largest_eigenvalue().exact('cdf')
            -sqrt(1/2)*sqrt(pi)*sqrt(x)*erf(sqrt(1/2)*sqrt(x))*e^(-1/2*x) - e^(-x) + 1
            sage: HermiteEnsemble(2).level_density().exact()
            1/4*sqrt(2)*(x^2 + 1)*e^(-1/2*x^2)/sqrt(pi)
        """
        formula = law_formula(self._standard, self._standard_kind(kind), self._variable.shift, self._scale)
        return formula / as_rational(abs(self._scale)) if kind == "pdf" else formula

    def _default_window(self) -> tuple[float, float]:
        low, high = map(float, self.interval(0.999))
        first, last = self.support()
        margin = (high - low) / 10
        return max(low - margin, first), min(high + margin, last)

    def _window(self, xmin: object, xmax: object) -> tuple[float, float]:
        if is_sequence(xmin) and xmax is None and len(pair := read_list(xmin, "xmin", "a number or a pair")) == 2:
            xmin, xmax = pair
        low, high = (None if x is None else float(read_real_point(x, "an end of the plot")) for x in (xmin, xmax))
        if low is None or high is None:
            default_low, default_high = self._default_window()
            low = default_low if low is None else low
            high = default_high if high is None else high
        if not -numpy.inf < low < high < numpy.inf:
            raise ValueError(f"a plot needs finite xmin < xmax, not {low} and {high}")
        return low, high

    def plot(
        self,
        xmin: object = None,
        xmax: object = None,
        *,
        kind: str = "pdf",
        samples: object = 0,
        seed: object = None,
        bins: object = 50,
        plot_points: object = 300,
        **options: object,
    ) -> SageObject:
        r"""
        Return a Sage graphic of the law, with labelled axes.

        INPUT:

        - ``xmin``, ``xmax`` -- the window, also as one pair; by default it holds over 99.9% of the mass
        - ``kind`` -- ``'pdf'``, ``'cdf'`` or ``'sf'``
        - ``samples``, ``seed``, ``bins`` -- lay a histogram from this many random draws under the curve
        - ``plot_points`` -- the number of points on the curve
        - ``options`` -- passed to Sage's ``line``

        OUTPUT: a ``Graphics`` object

        EXAMPLES::

            sage: from sage_mops import Wishart
            sage: picture = Wishart(3, 6, beta=2).smallest_eigenvalue().plot(samples=1000, seed=1); picture
            Graphics object consisting of 2 graphics primitives
        """
        self._standard_kind(kind)
        count, bins = read_integer(samples, "samples"), read_integer(bins, "bins", 1)
        points = numpy.linspace(*self._window(xmin, xmax), read_integer(plot_points, "plot_points", 2))
        height, cumulative = {"pdf": ("density", 0), "cdf": ("CDF", 1), "sf": ("survival", -1)}[kind]
        drawn = sampler(self._variable)(count, random_generator(seed)).ravel() if count else numpy.empty(0)
        heights = numpy.asarray(values_at(self._variable, kind, points, DEFAULTS))
        return curve_over_histogram(points, heights, drawn, bins, [self._variable.subject, height], cumulative, options)
