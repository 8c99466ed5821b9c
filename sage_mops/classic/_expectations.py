"""The routines that return an expectation. Each takes an expression in any of the formal symbols."""

from sage_mops._interop import Scalar
from sage_mops.classic import _arguments as read


def _expectation(family: str, alpha: object, exp: object, n: object, **exponents: object) -> Scalar:
    expression = read.expression(exp)
    values = [read.scalar(value, name) for name, value in exponents.items()]
    algebra = read.algebra_for(expression, alpha, n, *values, default="n")
    expectation = getattr(algebra, family)(*values).expectation()
    return algebra.base_ring().sum(map(expectation, expression._parts(algebra)))


def expH(alpha: object, exp: object, n: object = None) -> Scalar:
    r"""
    Return the expectation of an expression in monomials over the Hermite ensemble of size ``n``.

    INPUT:

    - ``alpha`` -- the Jack parameter
    - ``exp`` -- the expression
    - ``n`` -- an integer or a symbol (default: the symbol ``n``)

    OUTPUT: a scalar. For a symbolic ``n`` it holds at every `n`.

    EXAMPLES::

        sage: from sage_mops.classic import expH
        sage: expH('a', 'm[2]', 'n')
        (a*n + n^2 - n)/a
    """
    return _expectation("hermite", alpha, exp, n)


def expHjacks(alpha: object, exp: object, n: object = None) -> Scalar:
    r"""
    Return the expectation of an expression in Jack polynomials over the Hermite ensemble of size ``n``.

    INPUT:

    - ``alpha`` -- the Jack parameter
    - ``exp`` -- the expression
    - ``n`` -- an integer or a symbol (default: the symbol ``n``)

    OUTPUT: a scalar. For a symbolic ``n`` it holds at every `n`.

    EXAMPLES::

        sage: from sage_mops.classic import expHjacks
        sage: expHjacks(2, 'C[2,2]', 2)
        28/5
    """
    return _expectation("hermite", alpha, exp, n)


def expL(alpha: object, exp: object, gamma: object, n: object = None) -> Scalar:
    r"""
    Return the expectation of an expression in monomials over the Laguerre ensemble of size ``n``.

    INPUT:

    - ``alpha`` -- the Jack parameter
    - ``exp`` -- the expression
    - ``gamma`` -- the exponent of the weight
    - ``n`` -- an integer or a symbol (default: the symbol ``n``)

    OUTPUT: a scalar. For a symbolic ``n`` it holds at every `n`.

    EXAMPLES::

        sage: from sage_mops.classic import expL
        sage: expL(1, 'm[1]', 'g', 'n')
        g*n + n^2
    """
    return _expectation("laguerre", alpha, exp, n, gamma=gamma)


def expLjacks(alpha: object, exp: object, gamma: object, n: object = None) -> Scalar:
    r"""
    Return the expectation of an expression in Jack polynomials over the Laguerre ensemble of size ``n``.

    INPUT:

    - ``alpha`` -- the Jack parameter
    - ``exp`` -- the expression
    - ``gamma`` -- the exponent of the weight
    - ``n`` -- an integer or a symbol (default: the symbol ``n``)

    OUTPUT: a scalar. For a symbolic ``n`` it holds at every `n`.

    EXAMPLES::

        sage: from sage_mops.classic import expLjacks
        sage: expLjacks(2, 'J[1,1]', 0, 2)
        3
    """
    return _expectation("laguerre", alpha, exp, n, gamma=gamma)


def expJ(alpha: object, exp: object, g1: object, g2: object, n: object = None) -> Scalar:
    r"""
    Return the expectation of an expression in monomials over the Jacobi ensemble of size ``n``.

    INPUT:

    - ``alpha`` -- the Jack parameter
    - ``exp`` -- the expression
    - ``g1``, ``g2`` -- the exponents of the weight
    - ``n`` -- an integer or a symbol (default: the symbol ``n``)

    OUTPUT: a scalar. For a symbolic ``n`` it holds where `2n` exceeds the degree; see :ref:`symbolic-n`.

    EXAMPLES::

        sage: from sage_mops.classic import expJ
        sage: expJ('a', 'm[1]', 1, 1, 'n')
        n/2
    """
    return _expectation("jacobi", alpha, exp, n, g1=g1, g2=g2)


def expJjacks(alpha: object, exp: object, g1: object, g2: object, n: object = None) -> Scalar:
    r"""
    Return the expectation of an expression in Jack polynomials over the Jacobi ensemble of size ``n``.

    INPUT:

    - ``alpha`` -- the Jack parameter
    - ``exp`` -- the expression
    - ``g1``, ``g2`` -- the exponents of the weight
    - ``n`` -- an integer or a symbol (default: the symbol ``n``)

    OUTPUT: a scalar. For a symbolic ``n`` it holds where `2n` exceeds the degree; see :ref:`symbolic-n`.

    EXAMPLES::

        sage: from sage_mops.classic import expJjacks
        sage: expJjacks(1, 'P[1,1]', 0, 0, 2)
        1/6
    """
    return _expectation("jacobi", alpha, exp, n, g1=g1, g2=g2)
