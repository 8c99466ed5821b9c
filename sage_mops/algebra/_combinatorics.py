"""The scalars that depend on alpha and on partitions: methods of ``MOPS``."""

from collections.abc import Callable

from sage_mops._interop import Scalar, in_field, read_arm_and_leg, read_shape
from sage_mops._support import Shape
from sage_mops.algebra._computation import compute
from sage_mops.exact import JackParameters, binomial, jack_character
from sage_mops.exact.arithmetic import Factored


class Combinatorics:
    _rows: int | None
    alpha: Callable[[], Scalar]
    base_ring: Callable[[], Scalar]

    def _of_shape(self, name: str, function: Callable[[JackParameters, Shape], Factored], kappa: object) -> Scalar:
        shape = read_shape(kappa, "kappa")
        return compute(self, lambda parameters: function(parameters, shape), what=lambda: f"{name} of {list(shape)}")

    def binomial(self, kappa: object, sigma: object) -> Scalar:
        r"""
        Return the generalised binomial coefficient.

        It is the coefficient of `C_\sigma(x)/C_\sigma(1)` in `C_\kappa(1 + x)/C_\kappa(1)`, for any `n`.

        INPUT:

        - ``kappa``, ``sigma`` -- partitions

        OUTPUT: an element of the base ring

        REFERENCES: [Kan1993]_; [DES2007]_, Sections 2.5 and 2.6.

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().binomial([2, 1], [2])
            (alpha + 2)/(alpha + 1)
        """
        inner = read_shape(sigma, "sigma")
        return self._of_shape("the binomial", lambda parameters, shape: binomial(parameters, shape, inner), kappa)

    def jack_character(self, kappa: object, mu: object) -> Scalar:
        r"""
        Return the coefficient of `p_\mu` in `J_\kappa`, without the rest of the expansion.

        An integer `n` must be at least `|\kappa|`, since in fewer variables the power sums have relations.

        INPUT:

        - ``kappa``, ``mu`` -- partitions of one size

        OUTPUT: an element of the base ring

        ALGORITHM: binomial inversion on the partitions inside `\kappa`. Where `\mu` has few parts above 1, a sum of
        binomials times characters of a lower degree.

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS()
            sage: A.jack_character([3, 1], [2, 2]), A.jack_character([40, 30, 20], [2] + [1] * 88)
            (-alpha, 1405*alpha - 70)
        """
        cycles, size = read_shape(mu, "mu"), sum(read_shape(kappa, "kappa"))
        if self._rows is not None and self._rows < size:
            raise ValueError(
                f"a Jack character of degree {size} needs at least {size} variables, or infinitely many, "
                f"and n = {self._rows} here"
            )
        return self._of_shape(
            "the character", lambda parameters, shape: jack_character(parameters, shape, cycles), kappa
        )

    def pochhammer(self, a: object, kappa: object) -> Scalar:
        r"""
        Return the Pochhammer symbol `(a)_\kappa = \prod_i (a - (i-1)/\alpha)_{\kappa_i}`.

        INPUT:

        - ``a`` -- a scalar
        - ``kappa`` -- a partition

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().pochhammer(3, [2, 1])
            (36*alpha - 12)/alpha
        """
        shape = read_shape(kappa, "kappa")
        return compute(
            self,
            lambda parameters, start: parameters.over_boxes(shape, parameters.plus_content(start)),
            in_field(self.base_ring(), a, "a"),
            what=lambda: f"the Pochhammer symbol of {list(shape)}",
        )

    def upper_hook(self, kappa: object, i: object, j: object) -> Scalar:
        r"""
        Return leg + `\alpha` (arm + 1) at the cell ``(i, j)``, counted from 0 as in Sage.

        INPUT:

        - ``kappa`` -- a partition
        - ``i``, ``j`` -- the row and the column

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().upper_hook([3, 1], 0, 0)
            3*alpha + 1
        """
        arm, leg = read_arm_and_leg(kappa, i, j, first=0)
        return leg + self.alpha() * (arm + 1)

    def lower_hook(self, kappa: object, i: object, j: object) -> Scalar:
        r"""
        Return leg + 1 + `\alpha` arm at the cell ``(i, j)``, counted from 0 as in Sage.

        INPUT:

        - ``kappa`` -- a partition
        - ``i``, ``j`` -- the row and the column

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().lower_hook([3, 1], 0, 0)
            2*alpha + 2
        """
        arm, leg = read_arm_and_leg(kappa, i, j, first=0)
        return leg + 1 + self.alpha() * arm

    def upper_hook_product(self, kappa: object) -> Scalar:
        r"""
        Return the product `c'_\kappa` of the upper hooks, so that `C_\kappa = \alpha^k k! P_\kappa/c'_\kappa`.

        INPUT:

        - ``kappa`` -- a partition

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().upper_hook_product([2, 1])
            2*alpha^3 + alpha^2
        """
        return self._of_shape("the hook product", JackParameters.upper_hooks, kappa)

    def lower_hook_product(self, kappa: object) -> Scalar:
        r"""
        Return the product `c_\kappa` of the lower hooks, so that `J_\kappa = c_\kappa P_\kappa`.

        INPUT:

        - ``kappa`` -- a partition

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().lower_hook_product([2, 1])
            alpha + 2
        """
        return self._of_shape("the hook product", JackParameters.lower_hooks, kappa)

    def rho(self, kappa: object) -> Scalar:
        r"""
        Return `\rho_\kappa = \sum_i \kappa_i (\kappa_i - 1 - 2(i-1)/\alpha)`.

        INPUT:

        - ``kappa`` -- a partition

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: MOPS().rho([2, 1])
            (2*alpha - 2)/alpha
        """
        return self._of_shape("rho", JackParameters.rho, kappa)
