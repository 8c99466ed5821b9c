"""The interpolation, or shifted, Jack polynomials."""

from sage.structure.parent import Parent

from sage_mops._interop import Scalar, read_shape
from sage_mops.algebra._basis import Basis
from sage_mops.exact import Interpolation


class InterpolationBasis(Basis):
    r"""
    The interpolation polynomials `I_\kappa = P_\kappa + \text{lower degrees}`, from ``MOPS.interpolation``.

    EXAMPLES::

        sage: from sage_mops import MOPS
        sage: I = MOPS(QQ, alpha=2, n=2).interpolation()
        sage: I[1]^2
        I[1] + 4/3*I[1, 1] + I[2]
    """

    _exact = Interpolation
    _homogeneous = False
    _is_monic = True

    def __init__(self, algebra: Parent) -> None:
        super().__init__(algebra, "interpolation", "interpolation", "I")

    def node(self, kappa: object) -> list[Scalar]:
        r"""
        Return the point `x_i = \kappa_i + (n - i)/\alpha`, for an integer `n`.

        There `I_\mu` is ``binomial(kappa, mu)`` times `c'_\mu/\alpha^{|\mu|}`, so it is 0 unless `\kappa`
        contains `\mu`.

        INPUT:

        - ``kappa`` -- a partition of at most `n` parts

        OUTPUT: a list of `n` scalars

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: I = MOPS(QQ, alpha=2, n=3).interpolation()
            sage: I.node([3, 1])
            [4, 3/2, 0]
            sage: I[2, 2].evaluate(I.node([3, 1]))
            0
        """
        shape, rows, alpha = read_shape(kappa, "kappa"), self._algebra._rows, self._algebra.alpha()
        if rows is None:
            raise ValueError(f"a node needs an integer n, not {self._algebra.n()}")
        if len(shape) > rows:
            raise ValueError(f"kappa = {list(shape)} has more than n = {rows} parts")
        if not alpha:
            raise ValueError("the nodes divide by alpha, which is 0 here")
        parts = shape + (0,) * (rows - len(shape))
        return [part + (rows - i) / alpha for i, part in enumerate(parts, 1)]
