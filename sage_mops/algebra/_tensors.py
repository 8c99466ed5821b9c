"""Change the bases of a tensor, one factor at a time."""

from collections import defaultdict

from sage.combinat.free_module import CombinatorialFreeModule, CombinatorialFreeModule_Tensor
from sage.combinat.partition import Partition
from sage.structure.element import Element
from sage.structure.parent import Parent

from sage_mops._interop import Scalar, allow_conversions, basis_over, combination, in_field, tensor_factors
from sage_mops.algebra._ring_facts import RingFacts

TensorTerms = dict[tuple[Partition, ...], Scalar]


def _with_one_factor_converted(terms: TensorTerms, place: int, source: Parent, target: Parent) -> TensorTerms:
    slices: dict[tuple, dict[Partition, Scalar]] = defaultdict(dict)
    for indices, value in terms.items():
        slices[indices[:place], indices[place + 1 :]][indices[place]] = value
    return {
        (*before, index, *after): value
        for (before, after), coefficients in slices.items()
        for index, value in target(combination(source, coefficients))
    }


def converted_tensor(tensor: Element, target: Parent) -> Element:
    """Return a tensor of our elements or Sage's in the tensor product ``target``."""
    sources, targets, ring = tensor_factors(tensor.parent()), tensor_factors(target), target.base_ring()
    if len(sources) != len(targets):
        raise TypeError(f"a tensor of {len(sources)} factors cannot become one of {len(targets)}")
    field = ring.fraction_field()
    terms = {indices: in_field(field, value, "a coefficient") for indices, value in tensor}
    for place, (source, factor) in enumerate(zip(sources, targets)):
        if source is not factor:
            terms = _with_one_factor_converted(terms, place, basis_over(source, field), basis_over(factor, field))
    result = combination(target, {indices: ring(value) for indices, value in terms.items()})
    if sources != targets and any(is_our_basis(factor) and not factor._is_triangular for factor in targets):
        # Each slice is one of several expansions there. This raises PoleError if their poles no longer cancel.
        converted_tensor(result, monomial_tensors(target))
    return result


def monomial_tensors(product: Parent) -> Parent:
    """Return the tensor product with the monomials in place of each basis of ours."""
    first, *others = (factor._algebra.m() if is_our_basis(factor) else factor for factor in tensor_factors(product))
    return first.tensor(*others)


def is_our_basis(candidate: object) -> bool:
    return isinstance(candidate, RingFacts) and isinstance(candidate, CombinatorialFreeModule)


class _ByFactors(type):
    def __instancecheck__(cls, parent: object) -> bool:
        return any(map(is_our_basis, tensor_factors(parent)))


class _TensorProductWithOurFactor(metaclass=_ByFactors):
    """All tensor products have one class, so ours are told by their factors."""


allow_conversions(_TensorProductWithOurFactor, CombinatorialFreeModule_Tensor, converted_tensor)
