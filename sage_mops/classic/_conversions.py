"""The routines that rewrite an expression in one basis."""

import re

from sage.structure.element import Element

from sage_mops.classic import _arguments as read
from sage_mops.classic.maple import JACK_NAMES, symbols_in


def _in_jacks(alpha: object, exp: object, n: object, basis: object) -> Element:
    if basis is None and read.is_basis_name(n) and str(n) in JACK_NAMES:
        n, basis = None, n
    expression = read.expression(exp)
    return expression._in(getattr(read.algebra_for(expression, alpha, n), read.basis_name(basis))())


def _without_alpha(exp: object, n: object, basis: str) -> Element:
    expression = read.expression(exp)
    if any(name in JACK_NAMES for monomial in expression._terms for (name, _), _ in monomial):
        raise ValueError(f"a Jack polynomial needs alpha: use jack2jack(alpha, exp, n, '{basis}')")
    # The paper's tables print p[4] with a subscript, which would pass here for a constant.
    for name in symbols_in(expression):
        if match := re.fullmatch(r"p_?(\d+)", name):
            raise ValueError(f"{name} would be a constant: write the power sum as p[{match[1]}]")
    return expression._in(getattr(read.algebra_for(expression, 1, n), basis)())


def m2jack(alpha: object, exp: object, n: object = None, basis: object = None) -> Element:
    r"""
    Return an expression in monomials as a combination of Jack polynomials in ``n`` variables.

    INPUT:

    - ``alpha`` -- the Jack parameter
    - ``exp`` -- the expression
    - ``n`` -- the number of variables (default: infinitely many)
    - ``basis`` -- ``'C'`` (default), ``'J'`` or ``'P'``

    OUTPUT: an element of that basis

    EXAMPLES::

        sage: from sage_mops.classic import m2jack, m
        sage: m2jack('a', m[2], 3)
        -1/a*C[1, 1] + C[2]
    """
    return _in_jacks(alpha, exp, n, basis)


def jack2jack(alpha: object, exp: object, n: object = None, basis: object = None) -> Element:
    r"""
    Return an expression in Jack polynomials as a linear combination of them in ``n`` variables.

    INPUT:

    - ``alpha`` -- the Jack parameter
    - ``exp`` -- the expression
    - ``n`` -- the number of variables (default: infinitely many)
    - ``basis`` -- ``'C'`` (default), ``'J'`` or ``'P'``

    OUTPUT: an element of that basis

    EXAMPLES::

        sage: from sage_mops.classic import jack2jack
        sage: jack2jack('a', 'J[2,1]*C[1,1,1]', 3).factored()
        (2*a + 1)^2*(3*a + 2)/(120*a*(a + 1))*C[3, 2, 1]
    """
    return _in_jacks(alpha, exp, n, basis)


def m2m(exp: object, n: object = None) -> Element:
    r"""
    Return an expression in monomials as a linear combination of them in ``n`` variables.

    This and :func:`p2m` and :func:`m2p` do not depend on alpha, and return elements of the algebra with
    ``alpha = 1``.

    INPUT:

    - ``exp`` -- the expression
    - ``n`` -- the number of variables (default: infinitely many)

    OUTPUT: an element of the monomial basis

    EXAMPLES::

        sage: from sage_mops.classic import m2m, m
        sage: m2m(m[1]^3, 2)
        3*m[2, 1] + m[3]
    """
    return _without_alpha(exp, n, "m")


def p2m(exp: object, n: object = None) -> Element:
    r"""
    Return an expression in power sums as a combination of monomials in ``n`` variables.

    INPUT:

    - ``exp`` -- the expression
    - ``n`` -- the number of variables (default: infinitely many)

    OUTPUT: an element of the monomial basis

    EXAMPLES::

        sage: from sage_mops.classic import p2m, p
        sage: p2m(p[2] * p[1]^2)
        2*m[2, 1, 1] + 2*m[2, 2] + 2*m[3, 1] + m[4]
    """
    return _without_alpha(exp, n, "m")


def m2p(exp: object) -> Element:
    r"""
    Return an expression in monomials as a combination of power sums.

    INPUT:

    - ``exp`` -- the expression

    OUTPUT: an element of the basis of power sums

    EXAMPLES::

        sage: from sage_mops.classic import m2p
        sage: m2p('m[1,1]')
        1/2*p[1, 1] - 1/2*p[2]
    """
    return _without_alpha(exp, None, "p")
