"""
The routines that take the optional ``[x]`` and ``'N'``.

``x`` is left out, a number of variables, a symbol for that number, a list of variables or values, or a matrix.
"""

from collections.abc import Callable
from decimal import Decimal

from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element

from sage_mops._interop import MatrixArgument, Scalar, is_floating, is_sequence, rational_value, read_exact, read_list
from sage_mops.algebra import MOPS
from sage_mops.classic import _arguments as read
from sage_mops.classic.maple import JACK_NAMES, NEAR_BASIS_NAMES
from sage_mops.hypergeometric import MatrixHypergeometric

# A decimal with more digits than a double holds gets a wider field.
MOST_DIGITS_OF_A_DOUBLE = 17


def _optional(x: object, basis: object) -> tuple[object, object]:
    """Return ``x`` read, and the basis, which takes the place of ``x`` when that is left out."""
    if basis is None and read.is_basis_name(x):
        return None, x
    if basis is None and isinstance(x, str) and x in NEAR_BASIS_NAMES:
        raise ValueError(f"{x!r} is no basis; if it is the number of variables, give the basis after it")
    x = read.parsed(x)
    if is_sequence(x):
        x = _point(x)
    return x, basis


def _point(x: object) -> list[object]:
    """Return the coordinates, or the rows of a matrix."""
    given = MatrixArgument.read(read.with_plain_text(x), "x", may_be_empty=True)
    if not given.is_matrix:
        return list(map(_coordinate, given.entries))
    # Only a decimal that stands alone in the list asks for floating point.
    entries = [read.scalar(z, "an entry") if isinstance(z, (Decimal, str)) else z for z in given.entries]
    return list(given.rows(entries))


def _without_floats(x: object) -> object:
    if isinstance(x, list):
        return list(map(_without_floats, x))
    return read_exact(x, "a coordinate") if is_floating(x) else x


def _coordinate(entry: object) -> object:
    entry = read.parsed(entry)
    if isinstance(entry, Decimal):
        digits = len(entry.as_tuple().digits)
        precision = 53 if digits <= MOST_DIGITS_OF_A_DOUBLE else digits * 10 // 3 + 1
        return RealField(precision)(read_exact(entry, "a coordinate"))
    return entry if is_floating(entry) else _exact_if_possible(entry)


def _exact_if_possible(entry: object) -> object:
    try:
        return read_exact(entry, "a coordinate")
    except TypeError:
        # Such as sqrt(2), or a ball; evaluation refuses what is no ring element.
        return entry


def _polynomial(build: Callable[..., Element], alpha: object, x: object, basis: str, **exponents: object) -> Element:
    """Return ``build(algebra, *exponents)`` in ``basis``, or its value if ``x`` is a point."""
    values = [read.scalar(value, name) for name, value in exponents.items()]
    if not isinstance(x, list):
        algebra = read.algebra(alpha, x, *values)
        return getattr(algebra, basis)()(build(algebra, *values))
    algebra = read.algebra(alpha, len(x), *values)
    element = build(algebra, *values)
    takes_floats = algebra.base_ring() is QQ and algebra.alpha() > 0
    return element.evaluate(x if takes_floats else _without_floats(x))


def _orthogonal(build: Callable[..., Element], alpha: object, x: object, basis: object, **exponents: object) -> Element:
    x, basis = _optional(x, basis)
    return _polynomial(build, alpha, "n" if x is None else x, read.basis_name(basis), **exponents)


def jack(alpha: object, kappa: object, x: object = None, basis: object = None) -> Element:
    r"""
    Return the Jack polynomial in monomials, or its value.

    INPUT:

    - ``x`` -- a number of variables, a symbol for it, or a list of variables or values (default:
      infinitely many variables)
    - ``basis`` -- the normalisation: ``'C'`` (default), ``'J'`` or ``'P'``

    OUTPUT: a scalar if ``x`` is a list, and otherwise an element of a basis

    EXAMPLES::

        sage: from sage_mops.classic import jack
        sage: jack('a', [2], 'J')
        2*m[1, 1] + (a+1)*m[2]
        sage: jack(2, [2], ['x', 'y'], 'J')
        3*x^2 + 2*x*y + 3*y^2
        sage: jack(3, [3, 2], [2.53, -1.09, 7.33], 'C')  # rel tol 1e-13
        23471.5978760409
    """
    x, basis = _optional(x, basis)
    name, shape = read.basis_name(basis, JACK_NAMES), read.shape(kappa)
    return _polynomial(lambda algebra: getattr(algebra, name)()[shape], alpha, x, "m")


def hermite(alpha: object, kappa: object, x: object = None, basis: object = None) -> Element:
    r"""
    Return the Hermite polynomial in a basis, or its value.

    INPUT:

    - ``x`` -- as for :func:`jack` (default: the symbol ``n``)
    - ``basis`` -- ``'C'`` (default), ``'J'``, ``'P'``, ``'m'`` or ``'p'``

    OUTPUT: a scalar if ``x`` is a list, and otherwise an element of a basis

    EXAMPLES::

        sage: from sage_mops.classic import hermite
        sage: hermite('a', [1, 1], 'n', 'C')
        ((n^2-n)/(a+1))*C[] + C[1, 1]
    """
    return _orthogonal(lambda algebra: algebra.hermite()[read.shape(kappa)], alpha, x, basis)


def hermite2(alpha: object, kappa: object, x: object = None, basis: object = None) -> Element:
    r"""
    Return the same as :func:`hermite`, computed as a limit of Laguerre polynomials.

    INPUT:

    - ``alpha``, ``kappa``, ``x``, ``basis`` -- as for :func:`hermite`

    OUTPUT: a scalar if ``x`` is a list, and otherwise an element of a basis

    EXAMPLES::

        sage: from sage_mops.classic import hermite, hermite2
        sage: hermite2('a', [3, 2, 1]) == hermite('a', [3, 2, 1])
        True
    """

    def build(algebra: MOPS) -> Element:
        shape = read.shape(kappa)
        return algebra.hermite()._by_limit(shape, algebra.m() if algebra._is_singular(sum(shape)) else algebra.C())

    return _orthogonal(build, alpha, x, basis)


def laguerre(alpha: object, kappa: object, g: object, x: object = None, basis: object = None) -> Element:
    r"""
    Return the Laguerre polynomial for the weight `x^g e^{-x}`; the rest is as for :func:`hermite`.

    INPUT:

    - ``alpha``, ``kappa``, ``x``, ``basis`` -- as for :func:`hermite`
    - ``g`` -- a number or a symbol

    OUTPUT: a scalar if ``x`` is a list, and otherwise an element of a basis

    EXAMPLES::

        sage: from sage_mops.classic import laguerre
        sage: laguerre(1, [1], 'g', 2, 'm')
        (2*g+4)*m[] - m[1]
    """
    return _orthogonal(lambda algebra, g: algebra.laguerre(g)[read.shape(kappa)], alpha, x, basis, g=g)


def jacobi(alpha: object, kappa: object, g1: object, g2: object, x: object = None, basis: object = None) -> Element:
    r"""
    Return the Jacobi polynomial for the weight `x^{g_1} (1-x)^{g_2}`.

    INPUT:

    - ``g1``, ``g2`` -- the exponents; the rest is as for :func:`hermite`

    OUTPUT: the polynomial in ``basis``, or its value. For a symbolic ``n`` and exponents over `-1`, it holds wherever
    ``kappa`` has at most `n` parts; see :ref:`symbolic-n`.

    EXAMPLES::

        sage: from sage_mops.classic import jacobi
        sage: jacobi(2, [2], 0, 0, ['x'])
        (6*x^2 - 6*x + 1)/6
    """
    return _orthogonal(lambda algebra, *g: algebra.jacobi(*g)[read.shape(kappa)], alpha, x, basis, g1=g1, g2=g2)


def _parameters(values: object, name: str) -> list[object]:
    values = read.with_plain_text(read.parsed(values))
    return [read.parsed(value) for value in read_list(values, name, "a list of parameters")]


def _last_degree(algebra: MOPS, upper: list[Scalar]) -> int:
    """Return the degree of a terminating series: an upper parameter -k bounds the columns, k/alpha the rows."""

    def least(values: list[Scalar]) -> list[int]:
        numbers = [rational_value(value) for value in values]
        return sorted(int(k) for k in numbers if k is not None and k >= 0 and k.denominator() == 1)[:1]

    columns, rows = least([-a for a in upper]), least([a * algebra.alpha() for a in upper])
    rows += [] if algebra._rows is None else [algebra._rows]
    if 0 in columns + rows or columns and rows:
        return min(columns, default=0) * min(rows, default=0)
    raise ValueError("the series does not terminate in these variables: give a limit, or a list of numbers for x")


def ghypergeom(
    alpha: object, A: object, B: object, x: object = None, basis: object = None, limit: object = None
) -> Element:
    r"""
    Return the hypergeometric function with upper parameters ``A`` and lower parameters ``B``.

    A terminating series is summed whole and any other up to the degree ``limit``, exactly unless ``x``
    holds decimals. With a list of numbers and no limit, the value is that of
    :class:`~sage_mops.MatrixHypergeometric`.

    INPUT:

    - ``alpha`` -- the Jack parameter
    - ``A``, ``B`` -- lists of numbers or symbols
    - ``x``, ``basis`` -- as for :func:`hermite`, but by default there are infinitely many variables
    - ``limit`` -- the highest degree to sum

    OUTPUT: a scalar if ``x`` is a list, and otherwise an element of a basis

    EXAMPLES::

        sage: from sage_mops.classic import ghypergeom
        sage: ghypergeom(1, [-1, 4], [], '[-2/x, -2/x]', 'm')
        (x^2 + 16*x + 48)/x^2
        sage: ghypergeom(2, [], [], 2, 'C', 2)
        C[] + C[1] + 1/2*C[1, 1] + 1/2*C[2]
        sage: ghypergeom(2, [1.5], [3.7], [-10, -20, -30])  # rel tol 1e-12
        0.0000343053553331360
    """
    if limit is None and basis is not None and not read.is_basis_name(basis):
        basis, limit = None, basis
    x, basis = _optional(x, basis)
    name, upper, lower = read.basis_name(basis), _parameters(A, "A"), _parameters(B, "B")
    degree = None if limit is None else read.integer(limit, "limit")
    function = MatrixHypergeometric(upper, lower, read.scalar(alpha, "alpha"))
    if isinstance(x, list):
        return function(x, degree=degree)
    algebra = read.algebra(alpha, x, *(read_exact(a, "a parameter") for a in upper + lower))
    if degree is None:
        degree = _last_degree(algebra, [algebra.m()(a)[[]] for a in upper])
    return getattr(algebra, name)()(function.series(algebra, degree))
