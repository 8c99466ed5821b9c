"""
Tensor products at a singular parameter. A tensor stands for its limit in monomials, one factor after another.

Sage converts a tensor term by term, which fails where the poles of the terms cancel, and compares coefficients.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from operator import add, mul, sub

from sage.categories.action import Action
from sage.categories.homset import Hom
from sage.categories.morphism import Morphism, SetMorphism
from sage.combinat.free_module import CombinatorialFreeModule_Tensor
from sage.modules.with_basis.indexed_element import IndexedFreeModuleElement
from sage.structure.element import Element, parent
from sage.structure.parent import Parent

from sage_mops._interop import Recipe, recipe, replace_tensor_products, tensor_factors
from sage_mops._support import PoleError
from sage_mops.algebra._tensors import converted_tensor, is_our_basis, monomial_tensors


def _tensor_product(plain: Parent) -> Parent:
    """Return Sage's tensor product, or ours if a factor has a singular parameter."""
    factors = tensor_factors(plain)
    if not any(is_our_basis(f) and (f._may_be_singular or f._algebra._degenerate) for f in factors):
        return plain
    return SingularTensorProduct(factors, category=plain.category())


def _polynomial(tensor: Element, home: Parent) -> Element | None:
    """Return a tensor in the monomials of the algebras of ``home``, or ``None`` if it has a pole."""
    try:
        return converted_tensor(tensor, monomial_tensors(home))
    except PoleError:
        return None


class SingularTensor(IndexedFreeModuleElement):
    def __bool__(self) -> bool:
        polynomial = _polynomial(self, self.parent())
        return polynomial is None or bool(len(polynomial))

    def __eq__(self, other: Element) -> bool:
        home, theirs = self.parent(), parent(other)
        if not tensor_factors(theirs) or not home.has_coerce_map_from(theirs):
            return IndexedFreeModuleElement.__eq__(self, other)
        first, second = _polynomial(self, home), _polynomial(other, home)
        if first is None or second is None:
            return first is second and not self - other
        return first.monomial_coefficients(copy=False) == second.monomial_coefficients(copy=False)

    def __ne__(self, other: Element) -> bool:
        return self.__eq__(other) is not True

    def __hash__(self) -> int:
        polynomial = _polynomial(self, self.parent())
        return 0 if polynomial is None else IndexedFreeModuleElement.__hash__(polynomial)


class _AcrossProducts(Action):
    """An operation with the tensors of other bases. The result is in monomials if ``home`` cannot hold it."""

    def __init__(self, other: Parent, home: Parent, from_left: bool, operation: Callable[..., Element]) -> None:
        Action.__init__(self, other, home, from_left, operation)

    def _applied(self, home: Parent, other: Element, tensor: Element) -> Element:
        operands = (other, tensor) if self.is_left() else (tensor, other)
        return self.operation()(*(converted_tensor(operand, home) for operand in operands))

    def _act_(self, other: Element, tensor: Element) -> Element:
        with suppress(PoleError):
            return self._applied(tensor.parent(), other, tensor)
        return self._applied(monomial_tensors(tensor.parent()), other, tensor)


class SingularTensorProduct(CombinatorialFreeModule_Tensor):
    Element = SingularTensor

    def __reduce__(self) -> Recipe:
        first, *others = tensor_factors(self)
        return recipe("method", first, "tensor", *others)

    def _coerce_map_from_(self, source: Parent) -> Morphism | bool | None:
        by_terms = super()._coerce_map_from_(source)
        if not by_terms or not tensor_factors(source):
            return by_terms
        return SetMorphism(Hom(source, self), partial(converted_tensor, target=self))

    def _get_action_(self, other: Parent, operation: object, self_on_left: bool) -> Action | None:
        if operation not in (add, sub, mul) or other is self or not tensor_factors(other):
            return None
        if self.has_coerce_map_from(other) and (self_on_left or not other.has_coerce_map_from(self)):
            return _AcrossProducts(other, self, not self_on_left, operation)
        return None

    def product(self, left: SingularTensor, right: SingularTensor) -> SingularTensor:
        """Return the product of two tensors, through the monomials if a product of terms has a pole."""
        with suppress(PoleError):
            return self.linear_combination((self.product_on_basis(i, j), a * b) for i, a in left for j, b in right)
        monomials = monomial_tensors(self)
        return converted_tensor(monomials(left) * monomials(right), self)


replace_tensor_products(_tensor_product)
