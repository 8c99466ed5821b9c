"""The Tracy-Widom laws."""

from flint import fmpq

from sage_mops._interop import Recipe, Scalar, as_rational, read_exact, recipe, register_saved_form
from sage_mops.distributions._law import Law
from sage_mops.numeric.laws.limits import TracyWidomDistribution
from sage_mops.numeric.laws.operations import Variable


class TracyWidom(Law):
    r"""
    The limit law of the largest eigenvalue of a real, complex or quaternion random matrix.

    The scale is that of Tracy and Widom, in which the mean at `\beta = 4` is `-2.3069`. Both tails keep their
    relative accuracy, and their logarithms reach any distance. An ensemble's ``edge_limit`` gives the law
    centred and scaled for it.

    INPUT:

    - ``beta`` -- 1, 2 or 4

    ALGORITHM:

    Let `q` solve `q'' = sq + 2q^3` with `q \sim \operatorname{Ai}` at `+\infty`, and put
    `u = \int_s^\infty (t - s) q^2` and `v = \int_s^\infty q`. Then `F_2(s) = e^{-u}`, `F_1(s) = e^{-(u + v)/2}`
    and `F_4(s/\sqrt 2) = e^{-u/2} \cosh(v/2)`. Taylor steps join the expansions of `q` at the two infinities,
    with an error that is estimated at `2^{-100}`.

    REFERENCES: [TW1994]_, [TW1996]_.

    EXAMPLES::

        sage: from sage_mops import TracyWidom
        sage: law = TracyWidom(1); law
        Tracy-Widom law with beta = 1
        sage: law.isf(0.05)  # rel tol 1e-13
        0.9793160534695545
        sage: law.sf(8)  # rel tol 1e-14
        8.045424879869738e-09
        sage: TracyWidom(2).stats()  # rel tol 1e-11
        (-1.7710868074116016, 0.8131947928329579)
        sage: TracyWidom(2).logcdf(-100)  # rel tol 1e-14
        -83334.04551957088
    """

    def __init__(self, beta: object) -> None:
        exact = read_exact(beta, "beta")
        if exact not in (1, 2, 4):
            raise NotImplementedError(f"the Tracy-Widom law is covered for beta = 1, 2 and 4, not {exact}")
        self._beta = int(exact)
        standard = TracyWidomDistribution(self._beta)
        super().__init__(Variable(standard, subject="Tracy-Widom variable"))

    def _repr_(self) -> str:
        return f"Tracy-Widom law with beta = {self._beta}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TracyWidom) and self._beta == other._beta

    def __hash__(self) -> int:
        return hash(("TracyWidom", self._beta))

    def __reduce__(self) -> Recipe:
        return recipe("TracyWidom", self._beta)

    def beta(self) -> Scalar:
        r"""
        Return 1, 2 or 4, for real, complex or quaternion matrices.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_mops import TracyWidom
            sage: TracyWidom(4).beta()
            4
        """
        return as_rational(fmpq(self._beta))


register_saved_form("TracyWidom", TracyWidom)
