"""Read the parameters of ensembles, and the points and seeds given to laws and samplers."""

from collections.abc import Callable
from math import isinf, isnan
from typing import Any

import numpy
from flint import fmpq
from sage.misc.randstate import current_randstate
from sage.rings.abc import SymbolicRing
from sage.rings.rational_field import QQ
from sage.structure.element import Element, parent

from sage_mops._progress import progress
from sage_mops.algebra._arguments import exact, integer, jack_parameter, rational_value, variable_names
from sage_mops.algebra._bridge import as_fmpq, as_rational


def parameter(value: Any, name: str, above: Any = None) -> Any:
    """Return a rational that is over ``above``, or a rational function."""
    value = exact(value, name)
    if variable_names(value.parent()) is None:
        raise TypeError(f"{name} must be rational, a decimal or a rational function, not {value}")
    if above is not None and value.parent() is QQ and value <= above:
        raise ValueError(f"{name} must be greater than {above}, not {value}")
    return value


def size_parameter(value: Any, name: str) -> Any:
    value = parameter(value, name)
    return QQ(integer(value, name, 1)) if value.parent() is QQ else value


def alpha_parameter(alpha: Any, beta: Any, default_beta: int) -> Any:
    if alpha is None:
        beta = parameter(default_beta if beta is None else beta, "beta", 0)
    return parameter(jack_parameter(alpha, beta), "alpha", 0)


def signed_integer(value: Any, name: str) -> int:
    number = exact(value, name)
    if number.parent() is not QQ or number.denominator() != 1:
        raise ValueError(f"{name} must be an integer, not {value}")
    return int(number)


def to_flint(value: Any) -> fmpq:
    return as_fmpq(rational_value(value))


def to_sage(value: Any) -> Any:
    return as_rational(fmpq(value))


def real_point(value: Any, name: str) -> Any:
    """Return a real number as an ``fmpq`` or an infinite float. A Python float keeps its binary value."""
    if isinstance(value, Element) and str(value).lstrip("+-").lower() in ("infinity", "nan"):
        value = float(str(value))
    if not isinstance(value, (float, numpy.floating)):
        try:
            return to_flint(exact(value, name))
        except (TypeError, AttributeError):
            value = _rounded(value, name)
    if isnan(value):
        raise ValueError(f"{name} must be a real number, not NaN")
    return float(value) if isinf(value) else fmpq(*value.as_integer_ratio())


def _rounded(value: Any, name: str) -> float:
    if isinstance(value, Element):
        try:
            if (number := complex(value)).imag == 0:
                return number.real
        except (TypeError, ValueError):
            pass
    raise TypeError(f"{name} must be a real number, not {value!r}")


def real_function(function: Any) -> Callable[[float], float]:
    """Return a callable or an expression in one variable as a function of floats; ``None`` is the identity."""
    if function is None:
        return float
    if isinstance(parent(function), SymbolicRing):
        if len(variables := function.variables()) > 1:
            raise ValueError(f"func must have one variable, not {variables}")
        return lambda x: float(function.subs(dict.fromkeys(variables, x)))
    if not callable(function):
        raise TypeError(f"func must be callable, not {function!r}")
    return lambda x: float(function(x))


def elementwise(function: Callable[[Any], float], values: Any, name: str) -> Any:
    """Apply a function of a :func:`real_point` to a number, or to each entry of an array."""
    if isinstance(values, Element) and not hasattr(values, "nrows") and not hasattr(values, "dot_product"):
        return function(real_point(values, name))
    array = numpy.asarray(list(values) if isinstance(values, Element) else values, dtype=object)
    points = [real_point(value, name) for value in array.flat]
    results = [function(point) for point in progress(points, "points")]
    return numpy.array(results, dtype=float).reshape(array.shape) if array.ndim else results[0]


def random_generator(seed: Any) -> numpy.random.Generator:
    """Return NumPy's generator for a seed. Without one, follow Sage's ``set_random_seed``."""
    if isinstance(seed, numpy.random.RandomState):
        return numpy.random.default_rng(seed.randint(2**31, size=4))
    if isinstance(seed, (numpy.random.Generator, numpy.random.SeedSequence)):
        return numpy.random.default_rng(seed)
    if seed is None:
        seed = current_randstate().python_random().getrandbits(128)
    return numpy.random.default_rng(integer(seed, "the seed"))


def rank_and_exponent(dim: Any, dof: Any, alpha: Any, name: str) -> tuple[Any, Any]:
    """
    Return the rank of a Wishart matrix, and the exponent at 0 of the weight of its nonzero eigenvalues.

    The moments are the same rational functions at every rank, so symbols are taken to give full rank.
    """
    size, count = rational_value(dim), rational_value(dof)
    if size is None or count is None or count > size - 1:
        return dim, (dof - dim + 1) / alpha - 1
    if count.denominator() != 1:
        raise ValueError(f"{name} must be an integer or greater than dim - 1 = {size - 1}, not {count}")
    return dof, (dim - dof + 1) / alpha - 1
