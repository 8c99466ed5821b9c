"""The package's own exceptions."""


class PoleError(ZeroDivisionError, ValueError):
    r"""
    The result has no finite limit at the given parameters, or the basis there cannot hold it.

    EXAMPLES::

        sage: from sage_mops import MOPS, PoleError
        sage: A = MOPS(QQ, alpha=-1)
        sage: try:
        ....:     A.m()(A.P()[2])
        ....: except PoleError as error:
        ....:     print(error)
        P[2] in the m basis has a pole at alpha = -1
    """


class PrecisionError(ArithmeticError):
    r"""
    No method reached the accuracy asked for. The message says what was reached and what to try.

    EXAMPLES::

        sage: from sage_mops import PrecisionError
        sage: issubclass(PrecisionError, ArithmeticError)
        True
    """


class TooLargeError(MemoryError):
    r"""
    A job was refused because its estimated size is over :func:`memory_limit`.

    EXAMPLES::

        sage: from sage_mops import MOPS, TooLargeError
        sage: A = MOPS()
        sage: try:
        ....:     A.m()(A.J()[200, 1])
        ....: except TooLargeError as error:
        ....:     print(error)
        the Jack polynomial [200, 1] in monomials needs about ... GB, over the limit of 12 GB; ...
    """


# Pickles and tracebacks name a class by its module, which must outlast any change of layout.
for _error in (PoleError, PrecisionError, TooLargeError):
    _error.__module__ = "sage_mops"
