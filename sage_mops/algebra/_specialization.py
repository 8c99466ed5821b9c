"""Substitute values for the parameters of an element, and move a basis to another ring."""

from collections.abc import Callable, Mapping
from functools import partial

from sage.categories.fields import Fields
from sage.categories.integral_domains import IntegralDomains
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from sage_mops._interop import (
    Ring,
    Scalar,
    bridge_type,
    generators,
    in_field,
    quoted,
    rational_value,
    read_jack_parameter,
    used_names,
    variable_names,
)
from sage_mops._support import PoleError, Shape
from sage_mops.algebra._computation import parameters_of, pole
from sage_mops.algebra._limits import are_equal, in_monomials, kept, spanned
from sage_mops.exact.arithmetic import Substitution


def _by_generator(algebra: Parent, values: Mapping[str, object]) -> dict[str, Scalar]:
    field = algebra.base_ring()
    names, values = variable_names(field) or (), dict(values)
    if "beta" in values and "beta" not in names:
        values["alpha"] = read_jack_parameter(values.get("alpha"), values.pop("beta"))
    parameters = {"alpha": algebra.alpha(), "n": algebra.n()}
    settings = {}
    for name, value in values.items():
        generator = name
        if name in parameters and name not in used_names(parameters[name]):
            generator = str(parameters[name])
            if generator not in names:
                raise ValueError(f"cannot specialize {name}: it is {generator} here, not a generator")
        if generator not in names:
            raise ValueError(f"cannot specialize {name}: it is not a generator of {field}")
        settings[generator] = in_field(field, value, name)
    return settings


def substitution(
    field: Ring, settings: dict[str, Scalar], error: Callable[[], Exception], main: int = 0
) -> Callable[[Scalar], Scalar]:
    """Return the map of a field of rational functions that gives some generators values, all at once."""
    kind = bridge_type(field)
    if kind is None:
        raise TypeError(f"only rational functions over the rationals can be specialized, not elements of {field}")
    bridge = kind(field, main=main)
    images = [bridge.load(settings.get(name, generator)) for name, generator in generators(field).items()]
    substitute = Substitution(bridge.field, bridge.field, images)

    def image(scalar: Scalar) -> Scalar:
        try:
            return bridge.store(substitute(bridge.load(scalar)))
        except ZeroDivisionError:
            raise error() from None

    return image


def specialize(element: Element, values: Mapping[str, object]) -> Element:
    basis = element.parent()
    algebra, field = basis._algebra, basis.base_ring()
    alpha, n = algebra.alpha(), algebra.n()
    exponents = list(basis._exponents.values())
    given, values = dict(values), dict(values)
    if not algebra._finite and "n" in values:
        n = values.pop("n")
    settings = _by_generator(algebra, values)
    if settings:
        image = substitution(field, settings, lambda: pole(quoted(element), given), algebra._main_variable)
        alpha, exponents = image(alpha), [image(exponent) for exponent in exponents]
        n = image(n) if algebra._finite else n
    target = algebra._with(alpha, n)
    if not basis._restricts and target._rows is not None:
        return specialize(algebra.p()(element), given)

    def coefficients(source: Element) -> dict[Shape, Scalar]:
        return {shape: image(value) for shape, value in source._vector().items()} if settings else source._vector()

    return with_parameters_moved(element, basis._in_algebra(target, *exponents), coefficients)


def is_same_scalar(theirs: Scalar, mine: Scalar) -> bool:
    try:
        return bool(in_field(mine.parent(), theirs, "a parameter") == mine)
    except (TypeError, ValueError):
        return False


def _has_constant_coefficients(element: Element) -> bool:
    return all(rational_value(value) is not None for value in element.coefficients())


def _has_long_jacobi_terms(element: Element, rows: int | None) -> bool:
    """A Jacobi polynomial with more than n parts is 0, but its formula in n can have another limit there."""
    return rows is not None and element.parent()._method == "jacobi" and any(len(s) > rows for s in element._vector())


def _reaches_poles(source: Parent, target: Parent) -> bool:
    """Tell whether ``target`` may be singular in a parameter that moves. The others commute with its limits."""
    if not target._may_be_singular:
        return False
    before, after = parameters_of(source), parameters_of(target)
    return not all(is_same_scalar(before[name], after[name]) for name in after)


def with_parameters_moved(element: Element, target: Parent, image: Callable[[Element], dict[Shape, Scalar]]) -> Element:
    """Return an element in the same kind of basis at other parameters. ``image`` substitutes in coefficients."""
    has_long_terms = _has_long_jacobi_terms(element, target._rows)
    if not has_long_terms and not _reaches_poles(element.parent(), target):
        return target._from_any_shapes(image(element))
    what = partial(quoted, element)

    def limits(source: Element = element) -> dict[Shape, Scalar]:
        try:
            return image(source)
        except ZeroDivisionError:
            raise pole(what(), parameters_of(target)) from None

    def polynomial() -> Element:
        return target._algebra.m()._from_any_shapes(limits(in_monomials(element)))

    if not _has_constant_coefficients(element):
        return kept(target, limits, polynomial, what)
    # This is the limit by definition, or has the same pole, unless the parameters go in by another order or path.
    plain = target._from_any_shapes(limits())
    if target._homogeneous or all(map(target._is_finite, element._vector())):
        return plain
    try:
        expected = polynomial()
    except PoleError:
        return plain
    if are_equal(plain, expected):
        return plain
    if has_long_terms:
        raise PoleError(f"{pole(what(), parameters_of(target))}: its limit depends on whether n goes in first or last")
    return spanned(target, expected, what)


def _substituted(field: Ring, image: Callable[[Scalar], object], value: Scalar) -> Scalar | None:
    """Return the image of a parameter, unless the map is plainly no substitution, as one that doubles is not."""
    try:
        found, following, square = (in_field(field, image(c), "a parameter") for c in (value, value + 1, value**2))
    except (TypeError, ValueError, ArithmeticError):
        return None
    return found if following == found + 1 and square == found**2 else None


def over_ring(basis: Parent, ring: object, image: Callable[[Scalar], object] | None = None) -> Parent:
    """Return the same kind of basis over ``ring``. A parameter that it lacks goes through ``image``, if given."""
    algebra = basis._algebra
    if ring is basis.base_ring():
        return basis
    # Sage tries a change of ring while it looks for a coercion, and expects a TypeError if there is none.
    try:
        field = as_field(ring)
    except ValueError as error:
        raise TypeError(str(error)) from None

    def moved(name: str, value: Scalar, default: Scalar = None) -> Scalar:
        constant = rational_value(value)
        try:
            return in_field(field, value if constant is None else constant, name)
        except (TypeError, ValueError):
            found = None if image is None or default is Infinity else _substituted(field, image, value)
        if found is None and default is None:
            raise TypeError(f"{name} = {value} does not lie in {field}: give it a value with specialize")
        return default if found is None else found

    alpha = moved("alpha", algebra.alpha(), None if basis._depends_on_alpha else QQ(1))
    n = moved("n", algebra.n(), Infinity if basis._homogeneous else None) if algebra._finite else Infinity
    exponents = [moved(name, value) for name, value in basis._exponents.items()]
    return basis._in_algebra(algebra._over(field, alpha, n), *exponents)


def as_field(ring: Parent) -> Ring:
    if not isinstance(ring, Parent) or hasattr(ring, "symmetric_function_ring") or ring not in IntegralDomains():
        raise TypeError(f"base_ring must be a field, such as QQ, not {ring!r}")
    if not ring.is_exact() or ring.characteristic():
        raise ValueError(
            f"base_ring must be exact and of characteristic 0, and {ring} is not: use QQ or a field of "
            "rational functions, which accept decimals and symbolic variables as parameters"
        )
    return ring if ring in Fields() else ring.fraction_field()


def in_variables(element: Element, count: int) -> Element:
    """Return the element in the algebra with ``count`` variables."""
    algebra = element.parent()._algebra
    if algebra._rows == count:
        return element
    if algebra._rows is not None:
        raise ValueError(f"this element is a polynomial in n = {algebra._rows} variables, not in {count}")
    if algebra._finite and str(algebra.n()) not in (variable_names(algebra.base_ring()) or ()):
        raise ValueError(f"n is {algebra.n()} here, so it cannot be set to {count}: specialize the element first")
    try:
        return specialize(element, {"n": QQ(count)})
    except PoleError:
        if _has_long_jacobi_terms(element, count) and _has_constant_coefficients(element):
            raise
        # The basis at this n may not hold the polynomial.
        return specialize(in_monomials(element), {"n": QQ(count)})
