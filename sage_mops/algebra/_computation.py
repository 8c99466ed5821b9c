"""Run an algorithm of the exact layer on Sage's objects, taking limits where parameters are special."""

from collections.abc import Callable, Hashable, Sequence
from typing import TypeAlias

from sage.categories.number_fields import NumberFields
from sage.structure.parent import Parent

from sage_mops._interop import LimitBridge, Scalar, as_fmpq, rational_value
from sage_mops._support import PoleError, Shape, interruptible, progress
from sage_mops.exact import JackParameters, Vector
from sage_mops.exact.arithmetic import Factored, Substitution

Input: TypeAlias = "Parent | Scalar | dict[Shape, Scalar]"
Result: TypeAlias = Factored | Vector | dict[tuple, Factored]


@interruptible
def compute(
    algebra: Parent, job: Callable[..., Result], *inputs: Input, what: Callable[[], str], with_zeros: bool = False
) -> Scalar:
    """
    Return ``job(parameters, *inputs)``: a scalar, or a dictionary of nonzero scalars.

    Each input is a basis, a scalar or a dictionary of scalars, and reaches the job in its exact form.
    ``what`` names the result in the error at a pole. ``with_zeros`` keeps the scalars that vanish in the limit only.
    """
    symbols: dict[Hashable, Scalar] = {}
    bases = [item for item in inputs if isinstance(item, Parent)]
    if not algebra._bridge_type:
        ring = algebra.base_ring()
        # Poles cancel by the linear relations of the coefficients, which a symbol for each would hide.
        by_generator = any(basis._may_be_singular for basis in bases) and ring in NumberFields() and ring.is_absolute()
        scalars = [*_scalars(algebra, bases), ("generator", ring.gen())] if by_generator else _scalars(algebra, inputs)
        symbols = {key: value for key, value in scalars if rational_value(value) is None}
    # At a rational alpha <= 0 hooks can vanish, so zeros and poles may meet anywhere on the way.
    if algebra._degenerate:
        symbols = {"alpha": algebra.alpha(), **symbols}
    try:
        bridge, result = _run(algebra, job, inputs, symbols)
        store = bridge.store
    except ZeroDivisionError:
        exponents = {key: value for basis in bases for key, value in _exponents(basis) if key not in symbols}
        symbols |= exponents
        bridge, result = _run(algebra, job, inputs, symbols)
        store = _exponents_first(bridge, list(exponents.values())) if algebra._degenerate else bridge.store
    try:
        if not isinstance(result, dict):
            return store(result)
        # Each value is dropped as soon as it is stored, which halves the peak of memory.
        pending: dict = result
        stored = {}
        for key in progress(list(pending), "building the result"):
            value = store(pending.pop(key))
            if not symbols or with_zeros or value:
                stored[key] = value
        return stored
    except ZeroDivisionError:
        place = {"alpha": algebra.alpha()}
        if not algebra._degenerate or len(symbols) > 1:
            place |= {"n": algebra.n()} | dict(item for basis in bases for item in basis._exponents.items())
        raise pole(what(), place) from None


def pole(what: str, place: dict[str, Scalar]) -> PoleError:
    settings = ", ".join(f"{name} = {value}" for name, value in place.items() if name != str(value))
    return PoleError(f"{what} has a pole at {settings}")


def parameters_of(basis: Parent) -> dict[str, Scalar]:
    """Return the parameters that can make a basis singular."""
    algebra = basis._algebra
    return {"alpha": algebra.alpha()} | ({"n": algebra.n(), **basis._exponents} if basis._exponents else {})


def _exponents_first(bridge: LimitBridge, exponents: list[Scalar]) -> Callable[..., Scalar]:
    """Put in the last variables before alpha, so that the limit is the one taken where they never became symbols."""
    field = bridge.field
    images = [*map(field.variable, range(field.variables - len(exponents))), *map(bridge.load, exponents)]
    substitute = Substitution(field, field, images)
    return lambda value: bridge.store(value if isinstance(value, list) else substitute(value))


def _exponents(basis: Parent) -> list[tuple[Hashable, Scalar]]:
    """Return the exponents of a basis's weight. Bases that share a name and a value share a key."""
    return [((name, value), value) for name, value in basis._exponents.items()]


def _scalars(algebra: Parent, inputs: Sequence[Input]) -> list[tuple[Hashable, Scalar]]:
    """Return every scalar with the key under which it can become a symbol."""
    found: list[tuple[Hashable, Scalar]] = [("alpha", algebra.alpha())]
    if algebra._finite:
        found.append(("n", algebra.n()))
    for item in inputs:
        if isinstance(item, Parent):
            found += _exponents(item)
        else:
            found += [(id(value), value) for value in (item.values() if isinstance(item, dict) else [item])]
    return found


def _run(
    algebra: Parent, job: Callable[..., Result], inputs: Sequence[Input], symbols: dict[Hashable, Scalar]
) -> tuple[LimitBridge, Result]:
    ring = algebra.base_ring()
    kind = algebra._bridge_type
    if symbols or not kind:
        bridge = LimitBridge(ring, list(symbols.values()))
        variables = dict(zip(symbols, bridge.variables))
    else:
        bridge, variables = kind(ring, main=algebra._main_variable), {}

    def load(key: Hashable, value: Scalar) -> Factored:
        if not variables:
            return bridge.load(value)
        if key not in variables and "generator" in variables:
            terms = [variables["generator"] ** power * as_fmpq(c) for power, c in enumerate(value.list()) if c]
            return bridge.field.sum(terms)
        return variables[key] if key in variables else bridge.load(value)

    n = load("n", algebra.n()) if algebra._finite else None
    limit = as_fmpq(algebra.alpha()) if algebra._degenerate and len(symbols) == 1 else None
    parameters = JackParameters(bridge.field, load("alpha", algebra.alpha()), n, limit)

    def load_input(item: Input) -> object:
        if isinstance(item, Parent):
            return item._exact(parameters, *(load(key, value) for key, value in _exponents(item)))
        if isinstance(item, dict):
            return {shape: load(id(value), value) for shape, value in progress(item.items(), "reading")}
        return load(id(item), item)

    return bridge, job(parameters, *map(load_input, inputs))
