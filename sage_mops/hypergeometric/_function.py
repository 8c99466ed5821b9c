"""Hypergeometric functions of one or two matrix arguments."""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import NamedTuple

from numpy.typing import NDArray
from sage.misc.latex import latex
from sage.misc.lazy_string import lazy_string
from sage.rings.integer_ring import ZZ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element
from sage.structure.sage_object import SageObject

from sage_mops._interop import (
    Explanation,
    MatrixArgument,
    Rows,
    Scalar,
    as_element,
    bits_for,
    explanation,
    for_doubles,
    read_complex_parameter,
    read_integer,
    read_list,
    read_options,
    recipe,
    register_saved_form,
    rounded_error,
    sage_ball,
    sage_number,
)
from sage_mops._support import check_size, interruptible
from sage_mops.hypergeometric._batch import Batch
from sage_mops.hypergeometric._evaluation import evaluate, logarithm
from sage_mops.hypergeometric._exact import ExactSeries, formal_series, rational_terms
from sage_mops.hypergeometric._failures import explained
from sage_mops.hypergeometric._parameters import read_alpha, read_precision
from sage_mops.hypergeometric._points import Point, gradient_at
from sage_mops.hypergeometric._terms import term_balls
from sage_mops.numeric.balls import Gaussian, are_gaussian
from sage_mops.numeric.methods import EXACT, Answer, Options, needing_no_method
from sage_mops.numeric.series import DOUBLE_BITS, SeriesParameters

BYTES_PER_NUMBER = 200


class MatrixHypergeometric(SageObject):
    r"""
    The hypergeometric function `{}_pF_q^{(\alpha)}` of one or two matrix arguments,

    .. MATH::

        {}_pF_q(a; b; X) = \sum_\kappa \frac{(a_1)_\kappa \cdots (a_p)_\kappa}
        {(b_1)_\kappa \cdots (b_q)_\kappa} \frac{C_\kappa(X)}{|\kappa|!}.

    A second argument `Y` multiplies each term by `C_\kappa(Y) / C_\kappa(I)`. A term whose
    numerator is zero is left out, unless an equal lower parameter makes it 0/0, which is an error.

    INPUT:

    - ``upper``, ``lower`` -- the lists of parameters `a` and `b`: real, complex or symbolic. A
      decimal is the exact value typed
    - ``alpha`` -- a positive number or a symbol (default: 2, for real symmetric matrices); or
      give ``beta`` = 2/alpha

    REFERENCES: [Mui1982]_ and [Kan1993]_ for the differential equations, [DK2006]_ and [KE2006]_ for the sum over
    partitions, [GR1989]_ for the determinant. :doc:`hypergeometric` says when each method runs.

    EXAMPLES::

        sage: from sage_mops import MatrixHypergeometric
        sage: F = MatrixHypergeometric([3/2], [37/10]); F
        Hypergeometric function 1F1(3/2; 37/10) of a matrix argument with alpha = 2
        sage: F([-10, -20, -30])  # rel tol 1e-13
        0.0000343053553331360
        sage: F == MatrixHypergeometric([1.5], [3.7], beta=1) == loads(dumps(F))
        True
    """

    def __init__(self, upper: object, lower: object, alpha: object = None, *, beta: object = None) -> None:
        self._upper = _read_parameters(upper, "upper")
        self._lower = _read_parameters(lower, "lower")
        self._alpha = read_alpha(alpha, beta)

    def upper_parameters(self) -> tuple[Scalar, ...]:
        r"""
        Return the parameters `a_1, \ldots, a_p`.

        OUTPUT: a tuple

        EXAMPLES::

            sage: from sage_mops import MatrixHypergeometric
            sage: MatrixHypergeometric([1, 0.25], [3]).upper_parameters()
            (1, 1/4)
        """
        return tuple(map(as_element, self._upper))

    def lower_parameters(self) -> tuple[Scalar, ...]:
        r"""
        Return the parameters `b_1, \ldots, b_q`.

        OUTPUT: a tuple

        EXAMPLES::

            sage: from sage_mops import MatrixHypergeometric
            sage: MatrixHypergeometric([1, 0.25], [3]).lower_parameters()
            (3,)
        """
        return tuple(map(as_element, self._lower))

    def alpha(self) -> Scalar:
        r"""
        Return the Jack parameter.

        OUTPUT: a number

        EXAMPLES::

            sage: from sage_mops import MatrixHypergeometric
            sage: MatrixHypergeometric([], [], beta=4).alpha()
            1/2
        """
        return as_element(self._alpha)

    @interruptible
    def __call__(
        self,
        x: object,
        y: object = None,
        *,
        degree: object = None,
        prec: object = None,
        largest_part: object = None,
        rtol: object = None,
        algorithm: str | None = None,
        proof: bool = False,
    ) -> Scalar:
        r"""
        Return the value at ``x``, or at ``x`` and ``y``.

        INPUT:

        - ``x``, ``y`` -- eigenvalues or square matrices, as lists or from NumPy or Sage
        - ``degree`` -- if given, return the partial sum over `|\kappa| \le` ``degree``
        - ``prec`` -- the number of bits. By default the relative error is about `10^{-13}` or
          less, or that of the arguments if they are Sage numbers of more than 53 bits
        - ``largest_part`` -- if given, leave out the partitions with a longer first row
        - ``rtol`` -- the relative error allowed. A looser one saves work, and one under `2^{-52}` gives a result
          of more bits
        - ``algorithm`` -- the only method to use, from the names that :meth:`explain` lists
        - ``proof`` -- whether to use only a method that proves its error (default: ``False``)

        OUTPUT: a Sage real or complex number. A finite sum at an exact or symbolic point is exact,
        unless ``prec`` is given. Where the accuracy is out of reach, :class:`PrecisionError` is raised.

        EXAMPLES::

            sage: from sage_mops import MatrixHypergeometric
            sage: F = MatrixHypergeometric([3/2], [37/10])
            sage: F([0.4, 0.7, 1.0])  # rel tol 1e-13
            2.41784019511738
            sage: F(matrix([[2, 1], [1, 3]]), prec=100)
            10.813750782241656227223885292
            sage: F([1, 2], degree=2)
            21341/6956
            sage: MatrixHypergeometric([], [], alpha=1)([1, 2], [1/2, 3/2])
            20.9329579979888
            sage: F([1, 2], largest_part=1)
            353/148
            sage: F([1, 2, 3], algorithm="partitions", rtol=1e-6) / F([1, 2, 3], proof=True)  # rel tol 1e-6
            1.00000000000000

        A series that terminates is a polynomial::

            sage: t = polygen(QQ, "t")
            sage: MatrixHypergeometric([-1, 2], [])([t, t])
            3*t^2 - 4*t + 1

        Poles and divergent series are errors::

            sage: MatrixHypergeometric([13/10], [1/2])([1/5, 3/10])
            Traceback (most recent call last):
            ...
            PoleError: the lower parameter 1/2 is a pole: its Pochhammer symbol vanishes at ... [1, 1]
            sage: MatrixHypergeometric([1, 2], [])([0.1])
            Traceback (most recent call last):
            ...
            ValueError: the series of 2F0 diverges unless it terminates, and this one does not; ...
        """
        options = read_options(rtol, algorithm, proof)
        return self._value(x, y, degree, prec, largest_part, options, log=False).value.number

    @interruptible
    def log(
        self,
        x: object,
        y: object = None,
        *,
        degree: object = None,
        prec: object = None,
        largest_part: object = None,
        rtol: object = None,
        algorithm: str | None = None,
        proof: bool = False,
    ) -> Scalar:
        r"""
        Return the principal logarithm of the value, with the arguments and the relative accuracy of a call.

        INPUT:

        - ``x``, ``y``, ``degree``, ``prec``, ``largest_part``, ``rtol``, ``algorithm``, ``proof`` -- as for a call

        OUTPUT: a real or complex number

        EXAMPLES::

            sage: from sage_mops import MatrixHypergeometric
            sage: bingham = MatrixHypergeometric([1/2], [3/2])
            sage: bingham.log([1000, 2000, 3000])  # rel tol 1e-13
            2992.05289932595
            sage: bingham.log([1e-30, 2e-30, 3e-30])
            2.00000000000000e-30
        """
        options = read_options(rtol, algorithm, proof)
        return self._value(x, y, degree, prec, largest_part, options, log=True).value.number

    @interruptible
    def explain(
        self,
        x: object,
        y: object = None,
        *,
        log: bool = False,
        degree: object = None,
        prec: object = None,
        largest_part: object = None,
        rtol: object = None,
        algorithm: str | None = None,
        proof: bool = False,
    ) -> Explanation:
        r"""
        Return the value with its error, whether that is proved, its method, and the other methods that could serve.

        INPUT:

        - ``log`` -- whether to explain the logarithm (default: ``False``)
        - the others are those of a call

        OUTPUT: an :class:`Explanation`

        EXAMPLES::

            sage: from sage_mops import MatrixHypergeometric
            sage: F = MatrixHypergeometric([3/2], [37/10])
            sage: e = F.explain([1, -2, 3]); e.algorithm, e.proved
            ('subsets', False)
            sage: sorted(e.algorithms)
            ['partitions', 'pfaffian', 'subsets']
            sage: F.explain([1, -2, 3], proof=True).proved
            True
            sage: F.explain([1, 2], degree=2)
            value       21341/6956
            error       0 (proved)
            algorithm   exact: exact arithmetic
            algorithms  exact
        """
        answer = self._value(x, y, degree, prec, largest_part, read_options(rtol, algorithm, proof), log)
        return explanation(answer, answer.value.number, answer.value.error())

    @interruptible
    def enclosure(
        self,
        x: object,
        y: object = None,
        *,
        degree: object = None,
        prec: object = 53,
        largest_part: object = None,
        rtol: object = None,
        algorithm: str | None = None,
    ) -> Scalar:
        r"""
        Return a ball of ``prec`` bits that is proved to contain the value.

        The ball covers the tail of the series and every rounding. Where no proof is in reach,
        :class:`PrecisionError` is raised. A float stands for its exact binary value.

        INPUT:

        - ``x``, ``y``, ``degree``, ``prec``, ``largest_part``, ``rtol``, ``algorithm`` -- as for a call

        OUTPUT: a real or complex ball

        EXAMPLES::

            sage: from sage_mops import MatrixHypergeometric
            sage: F = MatrixHypergeometric([1/2], [3/2])
            sage: F.enclosure([0, -30, -60])
            [0.01193870782998726 +/- ...]
            sage: F.enclosure([0, -30, -60], prec=100).rad() < 2^-100
            True
        """
        point = self._point(_read_arguments(x, y), _read_bound(largest_part, "largest_part"))
        degree, options = _read_bound(degree, "degree"), read_options(rtol, algorithm, proof=True)
        precision = read_integer(prec, "prec", 2)
        bits = _bits(precision, options)
        with self._explained(precision if rtol is None else bits, point, degree):
            value = evaluate(point.request(degree, bits, options)).value
        return sage_ball(value, precision, point.is_real)

    @interruptible
    def gradient(
        self,
        x: object,
        y: object = None,
        log: bool = False,
        *,
        rtol: object = None,
        algorithm: str | None = None,
        proof: bool = False,
    ) -> NDArray:
        r"""
        Return the derivatives in ``x``, as a NumPy array of the same shape.

        For a matrix, entry `(i, j)` is the derivative in `X_{ij}` with all others held fixed. For a symmetric
        matrix that is `V \operatorname{diag}(g) V^T`, where `g` is the gradient in the eigenvalues.

        Each derivative in an eigenvalue is as accurate as a value, unless it is under `2^{-40}` of the largest.
        Those in a matrix's entries are accurate relative to the largest.

        INPUT:

        - ``x``, ``y``, ``rtol``, ``proof`` -- as for a call
        - ``algorithm`` -- ``"closed_form"``, ``"subsets"``, ``"pairings"`` or ``"differences"``
        - ``log`` -- whether to differentiate the logarithm (default: ``False``)

        OUTPUT: a real or complex array

        EXAMPLES:

        The second moments of a Bingham distribution add up to 1::

            sage: from sage_mops import MatrixHypergeometric
            sage: bingham = MatrixHypergeometric([1/2], [3/2])
            sage: bingham.gradient([-250, -50, 0], log=True)
            array([0.00200407, 0.01010449, 0.98789143])
            sage: MatrixHypergeometric([], []).gradient([[0, 1], [1, 0]])
            array([[1., 0.],
                   [0., 1.]])
        """
        arguments, options = _read_arguments(x, y), for_doubles(read_options(rtol, algorithm, proof))
        with explained(f"the gradient of {self._name()}", options.bits(DOUBLE_BITS), takes_degree=False):
            return gradient_at(self._numeric_parameters(), arguments, log, options)

    @interruptible
    def batch(
        self,
        rows: object,
        degree: object = None,
        *,
        log: bool = False,
        y: object = None,
        gradient: bool = False,
        largest_part: object = None,
        rtol: object = None,
        algorithm: str | None = None,
        proof: bool = False,
    ) -> NDArray | tuple[NDArray, NDArray]:
        r"""
        Return a NumPy array of the values at many points, each as accurate as a call.

        Points of one argument are summed together, on all cores.

        INPUT:

        - ``rows`` -- a two-dimensional array or list, with one row of eigenvalues for each point
        - ``degree``, ``largest_part`` -- if given, return the partial sums
        - ``log`` -- whether to return the logarithms (default: ``False``)
        - ``y`` -- the eigenvalues of a second argument: one list for all the rows, or a row for each
        - ``gradient`` -- whether to return a pair, whose second array has the :meth:`gradient` of each row
        - ``rtol``, ``algorithm``, ``proof`` -- as for a call. With either of the last two, each row is a call

        OUTPUT: an array with an entry for each row, or a pair of arrays

        EXAMPLES::

            sage: from sage_mops import MatrixHypergeometric
            sage: F = MatrixHypergeometric([3/2], [37/10])
            sage: F.batch([[0.4, 0.7, 1.0], [-10, -20, -30]])
            array([2.41784020e+00, 3.43053553e-05])
            sage: F.batch([[0.4, 0.7, 1.0], [-10, -20, -30]], log=True)
            array([  0.88287466, -10.28020908])
            sage: values, gradients = MatrixHypergeometric([], []).batch([[1, 2]], y=[1, 1], log=True, gradient=True)
            sage: values, gradients
            (array([3.]), array([[1., 1.]]))
        """
        parameters = self._numeric_parameters(_read_bound(largest_part, "largest_part"))
        degree = _read_bound(degree, "degree")
        is_whole = degree is None and parameters.largest_part is None
        if gradient and not is_whole:
            raise ValueError("a gradient is that of the whole function: leave out degree and largest_part")
        options = for_doubles(read_options(rtol, algorithm, proof))
        explain = partial(
            explained,
            self._name(),
            options.bits(DOUBLE_BITS),
            takes_degree=is_whole and not gradient,
            is_limited=is_whole,
        )
        batch = Batch(parameters, Rows.read(rows), y, degree, log, options, explain)
        with explain():
            return batch.values_and_gradients() if gradient else batch.values()

    @interruptible
    def terms(self, x: object, degree: object, *, y: object = None, largest_part: object = None) -> list[Scalar]:
        r"""
        Return the sum of each degree of the series, from 0 to ``degree``.

        They are exact where the partial sum of a call is. Otherwise each is accurate relative to itself, or is 0
        if its partitions cancel to over 400 bits.

        INPUT:

        - ``x``, ``y``, ``largest_part`` -- as for a call
        - ``degree`` -- a nonnegative integer

        OUTPUT: a list of numbers

        EXAMPLES::

            sage: from sage_mops import MatrixHypergeometric
            sage: F = MatrixHypergeometric([3/2], [37/10])
            sage: F.terms([1, 2], 2)
            [1, 45/37, 5925/6956]
            sage: F.terms([1.0, -1.0], 2)
            [1.00000000000000, 0.000000000000000, 0.0593013225991949]
        """
        arguments, degree = _read_arguments(x, y), read_integer(degree, "degree")
        largest = _read_bound(largest_part, "largest_part")
        check_size(degree * BYTES_PER_NUMBER, f"a list of {degree} terms")
        if sums := self._exact_sums(arguments, degree, largest, by_degree=True):
            return sums + [0 * sums[0]] * (degree + 1 - len(sums))
        point = self._point(arguments, largest)
        precision = point.precision_for(None)
        with self._explained(precision or DOUBLE_BITS, point, degree):
            balls = term_balls(point.series, degree, bits_for(precision))
        return [sage_number(ball, precision or 53, point.is_real) for ball in balls]

    def series(self, algebra: object, degree: object) -> Element:
        r"""
        Return the terms up to ``degree`` of the formal series, in the basis ``algebra.C()``.

        INPUT:

        - ``algebra`` -- a :class:`MOPS` with the same alpha, whose base ring holds the parameters
        - ``degree`` -- a nonnegative integer

        OUTPUT: an element of ``algebra``

        EXAMPLES::

            sage: from sage_mops import MOPS, MatrixHypergeometric
            sage: K = PolynomialRing(ZZ, "a, alpha").fraction_field()
            sage: a, alpha = K.gens()
            sage: MatrixHypergeometric([a], [], alpha).series(MOPS(K), 2)
            C[] + a*C[1] + ((a^2*alpha-a)/(2*alpha))*C[1, 1] + ((a^2+a)/2)*C[2]
        """
        return formal_series(self._upper, self._lower, self._alpha, algebra, read_integer(degree, "degree"))

    def _value(
        self, x: object, y: object, degree: object, prec: object, largest_part: object, options: Options, log: bool
    ) -> "Answer[_Value]":
        arguments, last, given = _read_arguments(x, y), _read_bound(degree, "degree"), read_precision(prec)
        largest = _read_bound(largest_part, "largest_part")
        may_be_exact = not log and given is None and options.algorithm in (None, EXACT.name)
        if may_be_exact and (sums := self._exact_sums(arguments, last, largest, by_degree=False)):
            return needing_no_method(_Value(sum(sums[1:], sums[0]), lambda: ZZ(0)), options.algorithm)
        point = self._point(arguments, largest)
        precision = point.precision_for(given)
        bits = _bits(given, options) if given else options.bits(bits_for(precision))
        request = point.request(last, bits, options)
        with self._explained(precision if precision and options.rtol is None else bits, point, last):
            answer = logarithm(request, point.is_real) if log else evaluate(request)
        ball, precision = answer.value, max(precision or 53, 0 if options.rtol is None else bits)
        if not ball.is_finite():
            return answer.with_value(_Value(RealField(precision)(-math.inf), lambda: ZZ(0)))
        number = sage_number(ball, precision, point.is_real and (not log or ball.imag.is_zero()))
        return answer.with_value(_Value(number, partial(rounded_error, ball, precision)))

    def _is_numeric(self, arguments: list[MatrixArgument], degree: int | None) -> bool:
        if not are_gaussian([*self._upper, *self._lower, self._alpha]):
            return False
        for argument in arguments:
            if are_gaussian(argument.numbers):
                continue
            if None in argument.numbers or argument.is_matrix and degree is not None:
                return False
        return True

    def _exact_sums(
        self, arguments: list[MatrixArgument], degree: int | None, largest_part: int | None, by_degree: bool
    ) -> list[Scalar] | None:
        """Return parts that add up to the exact value, or ``None`` if the value is to be floating."""
        if self._is_numeric(arguments, degree if largest_part is None else 0):
            if any(argument.precision for argument in arguments):
                return None
            series = self._point(arguments, largest_part).series
            if degree is None and series.last_degree == math.inf:
                return None
            if are_gaussian(series.x + (series.y or ())):
                return rational_terms(series, degree)
        return ExactSeries(self._upper, self._lower, self._alpha, largest_part, arguments).sums(degree, by_degree)

    def _numeric_parameters(self, largest_part: int | None = None) -> SeriesParameters:
        for value in (*self._upper, *self._lower, self._alpha):
            if not isinstance(value, Gaussian):
                raise ValueError(f"a numerical value needs rational or decimal parameters, not {value}")
        return SeriesParameters(self._upper, self._lower, 1 / self._alpha, largest_part)

    def _point(self, arguments: list[MatrixArgument], largest_part: int | None) -> Point:
        return Point.of(self._numeric_parameters(largest_part), arguments)

    def _explained(self, bits: int, point: Point, degree: int | None) -> AbstractContextManager[None]:
        is_whole = degree is None and point.series.parameters.largest_part is None
        name = lazy_string(self._name)  # It is wanted only for an error.
        return explained(name, bits, takes_degree=is_whole, is_limited=is_whole)

    def _name(self) -> str:
        upper, lower = (", ".join(map(str, values)) for values in (self._upper, self._lower))
        return f"{len(self._upper)}F{len(self._lower)}({upper}; {lower})"

    def _repr_(self) -> str:
        return f"Hypergeometric function {self._name()} of a matrix argument with alpha = {self._alpha}"

    def _latex_(self) -> str:
        upper, lower = (", ".join(map(latex, z)) for z in (self.upper_parameters(), self.lower_parameters()))
        symbol = f"{{}}_{{{len(self._upper)}}}F_{{{len(self._lower)}}}^{{({latex(self.alpha())})}}"
        return rf"{symbol}\left({upper}; {lower}; \cdot\right)"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MatrixHypergeometric):
            return NotImplemented
        return (self._upper, self._lower, self._alpha) == (other._upper, other._lower, other._alpha)

    def __hash__(self) -> int:
        # Equal symbolic parameters of different rings need not hash alike.
        values = (*self._upper, None, *self._lower, self._alpha)
        return hash(tuple(z if isinstance(z, Gaussian) else 0 for z in values))

    def __reduce__(self) -> tuple[object, ...]:
        return recipe("MatrixHypergeometric", self.upper_parameters(), self.lower_parameters(), self.alpha())


class _Value(NamedTuple):
    number: Scalar
    error: Callable[[], Scalar]


def _bits(precision: int, options: Options) -> int:
    """Return the bits that must be right in a result whose precision the user has fixed."""
    bits = options.bits(bits_for(precision))
    if options.rtol is not None and bits > precision:
        raise ValueError(f"a result of {precision} bits cannot meet rtol={options.rtol:g}; raise prec to {bits}")
    return bits


def _read_parameters(values: object, name: str) -> tuple[Gaussian | Scalar, ...]:
    entries = read_list(values, f"the {name} parameters", "a list, such as [1/2]")
    return tuple(read_complex_parameter(value, f"each {name} parameter") for value in entries)


def _read_arguments(x: object, y: object) -> list[MatrixArgument]:
    arguments = [MatrixArgument.read(x, "x")] + ([] if y is None else [MatrixArgument.read(y, "y")])
    if arguments[0].size != arguments[-1].size:
        raise ValueError(f"x and y must have the same size, not {arguments[0].size} and {arguments[1].size}")
    return arguments


def _read_bound(value: object, name: str) -> int | None:
    return None if value is None else read_integer(value, name)


register_saved_form("MatrixHypergeometric", MatrixHypergeometric)
