"""Expectations over the three ensembles, each basis by its cheapest route."""

from collections import deque
from math import comb, prod

from sage_mops._support import Shape, progress
from sage_mops.exact._bases import Basis, Classical, Monomials
from sage_mops.exact._classical import orbit_size
from sage_mops.exact._families import Family, Hermite, Jacobi, Laguerre
from sage_mops.exact._jacobi_moments import interpolated_moment
from sage_mops.exact._loop_equations import LoopEquations
from sage_mops.exact._parameters import JackParameters, Vector, by_degree
from sage_mops.exact._sizes import check_subpartitions
from sage_mops.exact.arithmetic import Factored

# In so few variables there are fewer monomials than products of power sums to visit.
FEW_VARIABLES = 3


def expectation(family: Family, source: Basis, vector: Vector) -> Factored:
    parameters = family.parameters
    if isinstance(family, Jacobi) and isinstance(source, Classical):
        moment = interpolated_moment(family, source, vector)
        if moment is not None:
            return moment
    if not isinstance(family, (Hermite, Laguerre)) or not isinstance(source, Classical):
        return _of_jacks(family, source.to_jacks(vector))
    # A power of the determinant is one Jack polynomial.
    determinants = {
        shape: value
        for shape, value in vector.items()
        if isinstance(source, Monomials) and len(shape) == parameters.rows and _is_rectangle(shape)
    }
    rest = {shape: value for shape, value in vector.items() if shape not in determinants}
    as_jacks = {shape: value / parameters.lower_hooks(shape) for shape, value in determinants.items()}
    return _of_jacks(family, as_jacks) + _by_parts(family, source, rest)


def inverse_expectation(family: Family, source: Basis, vector: Vector) -> Factored:
    """Return the mean at the inverse of the matrix, continued to where the integral diverges."""
    return _by_kadell(family, source.to_jacks(vector), is_inverse=True)


def _is_rectangle(shape: Shape) -> bool:
    return len(set(shape)) == 1


def _by_parts(family: Hermite | Laguerre, source: Basis, vector: Vector) -> Factored:
    parameters, rows = family.parameters, family.parameters.rows
    equations = LoopEquations(parameters, None if isinstance(family, Hermite) else family.exponents[0])
    if rows is not None and rows <= FEW_VARIABLES:
        monomials = source.to_monomials(vector)
        vector = {s: value * orbit_size(s, rows) for s, value in monomials.items()}
        moments = equations.monomial_moments(vector)
    else:
        vector = source.to_power_sums(vector)
        moments = equations.power_sum_moments(vector)
    return parameters.field.sum([moment * vector[shape] for shape, moment in moments.items()])


def _of_jacks(family: Family, jacks: Vector) -> Factored:
    parameters = family.parameters
    if isinstance(family, Hermite):
        components = [item for item in by_degree(jacks).items() if item[0] % 2 == 0]
        return parameters.field.sum([_hermite_of_component(family, *item) for item in components])
    return _by_kadell(family, jacks, is_inverse=False)


def _by_kadell(family: Family, jacks: Vector, is_inverse: bool) -> Factored:
    parameters = family.parameters
    identity, weights = parameters.identity_weights(), family.kadell_weights(is_inverse)
    terms = [jacks[s] * parameters.over_boxes(s, identity) * parameters.over_boxes(s, weights) for s in sorted(jacks)]
    # Neighbouring shapes share most factors, so they are added first.
    pending = deque(terms or [parameters.field.zero])
    for _ in progress(range(len(pending) - 1), "Jack expectations"):
        pending.append(parameters.field.sum([pending.popleft(), pending.popleft()]))
    return pending[0]


def _hermite_of_component(family: Hermite, size: int, component: Vector) -> Factored:
    parameters, shape = family.parameters, next(iter(component))
    if len(component) == 1 and _is_rectangle(shape):
        # E[J]/J(1, ..., 1) does not depend on n, and in len(shape) variables J is a power of the determinant.
        at_identity = parameters.over_boxes(shape, parameters.identity_weights())
        return component[shape] * at_identity * _determinant_moment(parameters, len(shape), shape[0])
    check_subpartitions(parameters, shape, "the Hermite expectation")
    return deque(family.series(size, component, 1), maxlen=1)[0].get((), parameters.field.zero)


def _determinant_moment(parameters: JackParameters, n: int, power: int) -> Factored:
    """
    Return E[det^power] from the tridiagonal model of the Hermite ensemble.

    Its minors obey D[j+1] = a D[j] - b D[j-1], with a standard normal and b of law Gamma(j/alpha).
    """
    field, theta = parameters.field, parameters.field.one / parameters.alpha
    # mixed[r] is E[D[j]^r D[j-1]^(power - r)].
    mixed = [field.zero] * power + [field.one]
    for j in range(n):
        weighted, gamma_moment = [], field.one
        for s in range(power + 1):
            weighted.append(gamma_moment * mixed[power - s])
            gamma_moment *= -(theta * j + s).split()
        mixed = [
            field.sum([weighted[s] * (comb(r, s) * prod(range(1, r - s, 2))) for s in range(r % 2, r + 1, 2)])
            for r in range(power + 1)
        ]
    return mixed[power]
