"""
Apply a method of Sage's symmetric functions to one of our elements.

The element crosses in power sums, which do not depend on alpha and which Sage's methods mostly work in. A tower of
fields is flattened first, since Sage's arithmetic there is slow and its substitutions fail.
"""

from sage.combinat.free_module import CombinatorialFreeModule_Tensor
from sage.combinat.partition import Partition
from sage.combinat.sf.sf import SymmetricFunctions
from sage.modules.with_basis.indexed_element import IndexedFreeModuleElement
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Element, parent
from sage.structure.parent import Parent

from sage_mops._interop import (
    Scalar,
    allow_plethysm,
    common_field,
    embeds,
    flat_field,
    generators,
    in_field,
    narrowed,
    plethysm_keywords,
    read_list,
    tensor_factors,
)
from sage_mops.algebra._specialization import as_field
from sage_mops.algebra._symmetric_functions import is_sage_basis, to_sage
from sage_mops.algebra._tensors import converted_tensor, is_our_basis


def sage_power_sums(basis: Parent) -> Parent:
    return SymmetricFunctions(flat_field(basis.base_ring())).powersum()


def lifted(element: Element) -> Element:
    """Return a symmetric function that restricts to ``element``."""
    basis = element.parent()
    return to_sage(element, sage_power_sums(basis))


def flat_scalar(basis: Parent, value: object, name: str) -> Scalar:
    return None if value is None else in_field(flat_field(basis.base_ring()), value, name)


def brought_back(basis: Parent, result: Element) -> Element:
    """Return a result of Sage's in ``basis``, in its tensor square, or if it can be in its base ring."""
    if is_sage_basis(parent(result)):
        return basis(result.parent().realization_of().powersum()(result))
    if isinstance(parent(result), CombinatorialFreeModule_Tensor):
        return converted_tensor(result, basis.tensor_square())
    return narrowed(result, basis.base_ring()) if isinstance(result, Element) else basis.base_ring()(result)


def borrowed(element: Element, name: str, *arguments: object) -> Element:
    """Call the method ``name``, which needs infinitely many variables."""
    basis = element.parent()
    basis._algebra._with_free_power_sums(name)
    return brought_back(basis, getattr(lifted(element), name)(*arguments))


def borrowed_with(element: Element, name: str, other: object, *arguments: object) -> Element:
    """Likewise where the first argument is an element too."""
    return borrowed(element, name, lifted(element.parent()._adopt(other)), *arguments)


def as_polynomials(*elements: Element) -> list[Element]:
    """Return elements in one ring of polynomials, whose variables are the power sums."""
    functions = [lifted(element) for element in elements]
    count = max((part for f in functions for shape in f.support() for part in shape), default=1)
    ring = PolynomialRing(functions[0].base_ring(), count, "power_sum_")
    return [ring({tuple(shape.to_exp(count)): value for shape, value in f}) for f in functions]


def from_power_sum_polynomial(basis: Parent, polynomial: Element) -> Element:
    p = sage_power_sums(basis)
    return basis(p.sum_of_terms((Partition(exp=list(powers)), value) for powers, value in polynomial.dict().items()))


def _our_basis(inner: object) -> Parent | None:
    """Return the basis of one of our elements, or the first of ours among the factors of a tensor."""
    bases = tensor_factors(parent(inner)) or [parent(inner)]
    return next((basis for basis in bases if is_our_basis(basis)), None)


def _home_of_plethysm(outer: Element, inner: object) -> Parent:
    """Return a basis of ours, that of ``inner`` if it can be, over a ring that holds both sides."""
    basis, other = _our_basis(inner), outer
    if basis is None:
        basis, other = outer.parent(), inner
    if not isinstance(other, IndexedFreeModuleElement) or embeds(other.base_ring(), basis.base_ring()):
        return basis
    own, wider = basis.base_ring(), as_field(other.base_ring())
    if not embeds(own, wider):
        wider = common_field([*generators(own).values(), *generators(wider).values()])
    return basis.change_ring(wider)


def _read_variables(basis: Parent, values: object, name: str) -> list[Scalar]:
    variables = [flat_scalar(basis, value, name) for value in read_list(values, name, "a list of generators")]
    known = list(generators(flat_field(basis.base_ring())).values())
    if strangers := [value for value in variables if value not in known]:
        raise ValueError(f"{name} must be a list of generators of the base ring, and {strangers[0]} is not one")
    return variables


def _read_inner_scalar(basis: Parent, value: object) -> Scalar:
    """A basis would read a list as an index and a polynomial as an element, but here they can only mean a point."""
    try:
        return flat_scalar(basis, in_field(basis.base_ring(), value, "the argument"), "the argument")
    except (TypeError, ValueError) as error:
        advice = "f(x) is the plethysm with an element or a scalar; for the value at a point, use f.evaluate(point)"
        raise type(error)(f"{error}. {advice}") from None


def plethysm(outer: Element, inner: object, include: object = None, exclude: object = None) -> Element:
    """Either side may be Sage's. The result lies where ``inner`` does, if that holds its coefficients."""
    basis, home = _home_of_plethysm(outer, inner), parent(inner)
    field, p = basis.base_ring(), sage_power_sums(basis)
    if is_our_basis(outer.parent()):
        outer.parent()._algebra._with_free_power_sums("the outer function of a plethysm")
        function = to_sage(outer.parent()._algebra.p()(outer), p)
    else:
        # Sage's own Jack bases are slow, so it crosses through an algebra of ours.
        function = lifted(basis._algebra._with(basis._algebra.alpha(), float("inf")).p()(outer))
    variables = {
        name: _read_variables(basis, values, name)
        for name, values in (("include", include), ("exclude", exclude))
        if values is not None
    }
    variables = plethysm_keywords(variables, p.base_ring())
    if factors := tensor_factors(home):
        tensor = function.plethysm(converted_tensor(inner, p.tensor(*[p] * (len(factors) - 1))), **variables)
        if not embeds(field, home.base_ring()):
            first, *others = (factor.change_ring(field) for factor in factors)
            home = first.tensor(*others)
        return converted_tensor(tensor, home) if tensor else home.zero()
    if not is_our_basis(home) and not is_sage_basis(home):
        constant = p(function.plethysm(p(_read_inner_scalar(basis, inner)), **variables))
        return narrowed(constant.coefficient([]), field)
    result = p(function.plethysm(lifted(basis._adopt(inner)), **variables))
    if is_sage_basis(home) and embeds(field, home.base_ring()):
        return home(basis._algebra.p()(result))
    return basis(result)


allow_plethysm(lambda inner: _our_basis(inner) is not None, plethysm)
