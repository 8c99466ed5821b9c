"""Every private part of Sage that is used, every difference between its versions, and every patch of it."""

import sys
from collections.abc import Callable, Mapping
from functools import wraps
from operator import attrgetter

from sage.categories.homset import Hom
from sage.categories.morphism import Morphism, SetMorphism
from sage.categories.sets_with_partial_maps import SetsWithPartialMaps
from sage.combinat.free_module import CombinatorialFreeModule_Tensor
from sage.combinat.partition import Partition
from sage.combinat.sf.sfa import SymmetricFunctionAlgebra_generic_Element
from sage.rings.fraction_field_element import FractionFieldElement
from sage.structure.element import Element
from sage.structure.parent import Parent

from sage_mops._interop._types import Ring, Scalar

# Private parts


def fraction_as_given(field: Ring, numerator: Scalar, denominator: Scalar) -> Scalar:
    """Return the fraction of two coprime polynomials, without the gcd that Sage's constructor would take."""
    return field._element_class(field, numerator, denominator, False, False)


def whole_fraction(field: Ring, polynomial: Scalar, one: Scalar) -> Scalar:
    """Return a polynomial over 1, without the division by the leading coefficient that some fields would do."""
    fraction = field._element_class.__new__(field._element_class)
    FractionFieldElement.__init__(fraction, field, polynomial, one, False, False)
    return fraction


def polynomial_constructor(ring: Ring) -> Callable[[object], Scalar]:
    """Return the ring's constructor, without the search for a coercion that a call of the ring starts with."""
    return ring._element_constructor_


def combination(module: Parent, coefficients: Mapping[Partition, Scalar]) -> Element:
    """Return the element of one of Sage's free modules with these nonzero coefficients."""
    return module._from_dict(coefficients)


# Sage hashes and compares a partition in Python, which costs more than making a tuple of this list.
parts_of: Callable[[Partition], list[Scalar]] = attrgetter("_list")


def tensor_factors(candidate: object) -> tuple[Parent, ...]:
    """Return the factors of a tensor product of free modules, or none. Older Sage has no method for this."""
    product: Parent = candidate
    return tuple(product._sets) if isinstance(candidate, CombinatorialFreeModule_Tensor) else ()


def printed_terms(element: Element, in_latex: bool) -> list[tuple[Scalar, str]]:
    """Return the coefficients of an element of a free module with the names of their terms, as Sage orders them."""
    name = element.parent()._latex_term if in_latex else element.parent()._repr_term
    return [(coefficient, name(index)) for index, coefficient in element._sorted_items_for_printing()]


# Differences between versions

# In Sage 9.5 this is `frobenius`, and `adams_operator` is a convolution power of the Hopf algebra.
ADAMS_OPERATOR = (
    "adams_operator" if hasattr(SymmetricFunctionAlgebra_generic_Element, "adams_operator") else "frobenius"
)


def is_symbolic_ring(ring: object) -> bool:
    """Sage 10.9 has no abstract class for this, and a modular Sage may lack the real one. None exists unloaded."""
    return isinstance(ring, getattr(sys.modules.get("sage.symbolic.ring"), "SymbolicRing", ()))


def is_unregistered_mpf(kind: type) -> bool:
    """Older Sage gives mpmath a type of its own, which it does not register as a ``numbers.Real``."""
    return kind.__name__ == "mpf" and hasattr(kind, "_mpf_")


def basis_over(basis: Parent, field: Ring) -> Parent:
    """Return a basis of symmetric functions, ours or Sage's, over this field."""
    if basis.base_ring() is field:
        return basis
    try:
        return basis.change_ring(field)
    except NotImplementedError:
        # Sage 9.5 has another name for this, and returns None for a basis with parameters.
        if (moved := basis.corresponding_basis_over(field)) is None:
            raise
        return moved


def plethysm_keywords(variables: dict[str, list[Scalar]], field: Ring) -> dict[str, list[Scalar]]:
    """Return ``include`` and ``exclude`` as every Sage reads them. Sage 9.5 takes an empty list for none given."""
    return {"exclude": list(field.gens())} if variables == {"include": []} else variables


# Patches


def allow_plethysm(is_ours: Callable[[object], bool], plethysm: Callable[..., Element]) -> None:
    """
    Make ``f(x)`` and ``f.plethysm(x)`` call ``plethysm``, for a symmetric function of Sage's and an ``x`` of ours.

    Sage looks only for a coercion, and there is none from our bases. Other calls go on as before.
    """

    def taking_ours(method: Callable[..., Element]) -> Callable[..., Element]:
        @wraps(method)
        def call(self: Element, x: object, *arguments: object, **keywords: object) -> Element:
            return (plethysm if is_ours(x) else method)(self, x, *arguments, **keywords)

        return call

    owner = SymmetricFunctionAlgebra_generic_Element
    for name in "plethysm", "__call__":
        setattr(owner, name, taking_ours(getattr(owner, name)))


def allow_conversions(sources: type, targets: type, convert: Callable[[Element, Parent], Element]) -> None:
    """
    Make ``target(element)`` call ``convert(element, target)``, for parents of these two classes.

    Sage asks only the target for a conversion, and the targets cannot be listed in advance, so this
    fills in their hook. Every other source gets the answer that it got before.
    """
    hook = "_convert_map_from_"
    previous = getattr(targets, hook)

    def convert_map_from(target: Parent, source: Parent) -> Morphism | None:
        if not isinstance(source, sources):
            return previous(target, source)
        return SetMorphism(Hom(source, target, SetsWithPartialMaps()), lambda element: convert(element, target))

    setattr(targets, hook, convert_map_from)


def replace_tensor_products(replacement: Callable[[Parent], Parent]) -> None:
    """
    Pass each tensor product of free modules that Sage builds or loads through ``replacement``.

    Sage lets only the first factor choose the class of a product, and a saved product names Sage's own class.
    """
    build = CombinatorialFreeModule_Tensor.__classcall_private__

    def classcall(*arguments: object, **options: object) -> Parent:
        return replacement(build(*arguments, **options))

    CombinatorialFreeModule_Tensor._set_classcall(classcall)
