"""The routines about partitions, and those that return a scalar of alpha and a partition."""

from collections.abc import Iterable

from sage.combinat.partition import Partition
from sage.rings.integer import Integer

from sage_mops._interop import Scalar, as_partition, read_arm_and_leg
from sage_mops._support import Shape, check_size, contains, count_subpartitions, partitions, subpartitions
from sage_mops._support import conjugate as conjugate_shape
from sage_mops.classic import _arguments as read
from sage_mops.classic.maple import JACK_NAMES
from sage_mops.exact import BYTES_PER_TERM, count_dominated


def _arm_and_leg(kappa: object, i: object, j: object) -> tuple[int, int]:
    return read_arm_and_leg(read.shape(kappa), read.parsed(i), read.parsed(j), first=1)


def arm(kappa: object, i: object, j: object) -> Integer:
    r"""
    Return the number of squares to the right of the square ``(i, j)``, counted from 1.

    INPUT:

    - ``kappa`` -- a partition
    - ``i``, ``j`` -- the row and the column

    OUTPUT: an integer

    EXAMPLES::

        sage: from sage_mops.classic import arm
        sage: arm([4, 2, 1], 1, 2)
        2
    """
    return Integer(_arm_and_leg(kappa, i, j)[0])


def leg(kappa: object, i: object, j: object) -> Integer:
    r"""
    Return the number of squares below the square ``(i, j)``, counted from 1.

    INPUT:

    - ``kappa`` -- a partition
    - ``i``, ``j`` -- the row and the column

    OUTPUT: an integer

    EXAMPLES::

        sage: from sage_mops.classic import leg
        sage: leg([4, 2, 1], 1, 2)
        1
    """
    return Integer(_arm_and_leg(kappa, i, j)[1])


def conjugate(kappa: object) -> Partition:
    r"""
    Return the conjugate partition.

    INPUT:

    - ``kappa`` -- a partition

    OUTPUT: a partition

    EXAMPLES::

        sage: from sage_mops.classic import conjugate
        sage: conjugate([4, 2, 1])
        [3, 2, 1, 1]
    """
    return as_partition(conjugate_shape(read.shape(kappa)))


def issubpar(sigma: object, kappa: object) -> bool:
    r"""
    Return whether ``sigma`` lies inside ``kappa``.

    INPUT:

    - ``sigma``, ``kappa`` -- partitions

    OUTPUT: a boolean

    EXAMPLES::

        sage: from sage_mops.classic import issubpar
        sage: issubpar([2, 1], [3, 1]), issubpar([1, 1, 1], [3, 1])
        (True, False)
    """
    return contains(read.shape(kappa), read.shape(sigma, "sigma"))


def _as_partitions(shapes: Iterable[Shape]) -> list[Partition]:
    return list(map(as_partition, shapes))


def par(k: object) -> list[Partition]:
    r"""
    Return the partitions of ``k``, in decreasing lexicographic order.

    INPUT:

    - ``k`` -- a nonnegative integer

    OUTPUT: a list of partitions

    EXAMPLES::

        sage: from sage_mops.classic import par
        sage: par(4)
        [[4], [3, 1], [2, 2], [2, 1, 1], [1, 1, 1, 1]]
    """
    size = read.integer(k, "k")
    check_size(count_dominated([size], size) * BYTES_PER_TERM, f"the list of the partitions of {size}")
    return _as_partitions(partitions(size))


def subpar(kappa: object) -> list[Partition]:
    r"""
    Return the partitions inside ``kappa``, from the empty one to ``kappa`` itself.

    INPUT:

    - ``kappa`` -- a partition

    OUTPUT: a list of partitions

    EXAMPLES::

        sage: from sage_mops.classic import subpar
        sage: subpar([2, 1])
        [[], [1], [1, 1], [2], [2, 1]]
    """
    shape = read.shape(kappa)
    check_size(count_subpartitions(shape) * BYTES_PER_TERM, "the list of subpartitions")
    return _as_partitions(sorted(subpartitions(shape), key=lambda inner: (sum(inner), inner)))


def lhook(alpha: object, kappa: object) -> Scalar:
    r"""
    Return the product of the lower hooks leg + 1 + ``alpha`` arm over the diagram.

    INPUT:

    - ``alpha`` -- the Jack parameter
    - ``kappa`` -- a partition

    OUTPUT: a scalar

    EXAMPLES::

        sage: from sage_mops.classic import lhook
        sage: lhook('a', [2, 1])
        a + 2
    """
    return read.algebra(alpha, None).lower_hook_product(read.shape(kappa))


def uhook(alpha: object, kappa: object) -> Scalar:
    r"""
    Return the product of the upper hooks leg + ``alpha`` (arm + 1) over the diagram.

    INPUT:

    - ``alpha`` -- the Jack parameter
    - ``kappa`` -- a partition

    OUTPUT: a scalar

    EXAMPLES::

        sage: from sage_mops.classic import uhook
        sage: uhook('a', [2, 1])
        2*a^3 + a^2
    """
    return read.algebra(alpha, None).upper_hook_product(read.shape(kappa))


def rho(alpha: object, kappa: object) -> Scalar:
    r"""
    Return `\sum_i \kappa_i (\kappa_i - 1 - 2(i-1)/\alpha)`.

    INPUT:

    - ``alpha`` -- the Jack parameter
    - ``kappa`` -- a partition

    OUTPUT: a scalar

    EXAMPLES::

        sage: from sage_mops.classic import rho
        sage: rho(2, [3, 1])
        5
    """
    return read.algebra(alpha, None).rho(read.shape(kappa))


def gbinomial(alpha: object, kappa: object, sigma: object) -> Scalar:
    r"""
    Return the generalised binomial coefficient.

    INPUT:

    - ``alpha`` -- the Jack parameter
    - ``kappa``, ``sigma`` -- partitions

    OUTPUT: a scalar

    EXAMPLES::

        sage: from sage_mops.classic import gbinomial
        sage: gbinomial(2, [3, 1], [1, 1])
        7/3
    """
    return read.algebra(alpha, None).binomial(read.shape(kappa), read.shape(sigma, "sigma"))


def gsfact(alpha: object, r: object, kappa: object) -> Scalar:
    r"""
    Return the generalised shifted factorial `(r)_\kappa`.

    INPUT:

    - ``alpha`` -- the Jack parameter
    - ``r`` -- a number or a symbol
    - ``kappa`` -- a partition

    OUTPUT: a scalar

    EXAMPLES::

        sage: from sage_mops.classic import gsfact
        sage: gsfact('a', 'r', [1, 1])
        (a*r^2 - r)/a
    """
    r = read.scalar(r, "r")
    return read.algebra(alpha, None, r).pochhammer(r, read.shape(kappa))


def sfact(r: object, k: object) -> Scalar:
    r"""
    Return the shifted factorial `r (r + 1) \cdots (r + k - 1)`.

    INPUT:

    - ``r`` -- a number or a symbol
    - ``k`` -- a nonnegative integer

    OUTPUT: a scalar

    EXAMPLES::

        sage: from sage_mops.classic import sfact
        sage: sfact(1/2, 3)
        15/8
    """
    return gsfact(1, r, [read.integer(k, "k")])


def jackidentity(alpha: object, kappa: object, m: object, basis: object = "C") -> Scalar:
    r"""
    Return the Jack polynomial at `x_1 = \cdots = x_m = 1`, in the normalisation ``basis``.

    INPUT:

    - ``alpha`` -- the Jack parameter
    - ``kappa`` -- a partition
    - ``m`` -- an integer or a symbol
    - ``basis`` -- ``'C'`` (default), ``'J'`` or ``'P'``

    OUTPUT: a scalar

    EXAMPLES::

        sage: from sage_mops.classic import jackidentity
        sage: jackidentity(2, [2], 'm')
        (m^2 + 2*m)/3
    """
    return getattr(read.algebra(alpha, m), read.basis_name(basis, JACK_NAMES))().value_at_identity(read.shape(kappa))
