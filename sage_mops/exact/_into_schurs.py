"""Monomials with rational coefficients into Schur functions, which are the Jack polynomials P at alpha = 1."""

from math import lcm

from flint import fmpq

from sage_mops.exact._parameters import JackParameters, Vector
from sage_mops.exact._recurrence import dominance_bounds
from sage_mops.exact._sizes import check_dominated
from sage_mops.exact._slater import slater_coefficients

# The kernel numbers the shapes by a table with an entry for each row, partial sum and part.
LARGEST_TABLE = 20_000_000


def suits_schurs(parameters: JackParameters, component: Vector) -> bool:
    if not parameters.alpha.is_constant() or parameters.alpha.scale != 1 or () in component:
        return False
    top = max(component)
    if parameters.most_rows(sum(top)) * sum(top) * top[0] > LARGEST_TABLE:
        return False
    return all(value.is_constant() for value in component.values())


def into_schurs(parameters: JackParameters, component: Vector) -> Vector:
    size = sum(next(iter(component)))
    bounds, rows = dominance_bounds(component), parameters.most_rows(size)
    check_dominated(bounds, rows, f"the Schur expansion of monomials of degree {size}", parameters.alpha)
    denominator = lcm(*{int(value.scale.q) for value in component.values()})
    integers = {shape: int((value.scale * denominator).p) for shape, value in component.items()}
    schurs = slater_coefficients(integers, (list(bounds) + [size] * rows)[:rows])
    return {shape: parameters.field.constant(fmpq(value, denominator)) for shape, value in schurs.items()}
