"""Coercions, expectations and differential operators."""

from functools import partial
from operator import mul

from sage.categories.action import Action
from sage.categories.homset import Hom
from sage.categories.morphism import Morphism
from sage.categories.rings import Rings
from sage.modules.with_basis.morphism import ModuleMorphismByLinearity
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from sage_mops._interop import Recipe, Scalar, in_field, quoted, recipe
from sage_mops.algebra._computation import compute
from sage_mops.algebra._limits import check_polynomials, compute_in, top_degree, unambiguous
from sage_mops.exact import (
    NAMED_OPERATORS,
    ExactBasis,
    Family,
    JackParameters,
    Monomials,
    Vector,
    expectation,
    operator_on_monomials,
)


class _Described:
    """Equality, hash and saved form from ``_call_that_makes``: an owner, a method's name, its arguments."""

    def _call_that_makes(self) -> tuple[object, ...]:
        raise NotImplementedError

    def __reduce__(self) -> Recipe:
        return recipe("method", *self._call_that_makes())

    def __hash__(self) -> int:
        return hash(self._call_that_makes())

    def _richcmp_(self, other: object, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        same = isinstance(other, _Described) and self._call_that_makes() == other._call_that_makes()
        return same == (op == op_EQ)


class Coercion(_Described, Morphism):
    """The change of basis into a basis of ``MOPS``."""

    def __init__(self, source: Parent, target: Parent) -> None:
        Morphism.__init__(self, Hom(source, target, Rings()))

    def _call_that_makes(self) -> tuple[object, ...]:
        return self.codomain(), "coerce_map_from", self.domain()

    def _repr_type(self) -> str:
        return "Change of basis"

    def _call_(self, element: Element) -> Element:
        return self.codomain()._take(element)


class ForeignScaling(Action):
    """Multiplication by a number of another library, or by a symbolic expression that lies in the base ring."""

    def __init__(self, scalars: Parent | type, basis: Parent, from_left: bool) -> None:
        Action.__init__(self, scalars, basis, from_left, mul)

    def _act_(self, scalar: Scalar, element: Element) -> Element:
        return element * in_field(element.base_ring(), scalar, "the scalar")


class _OnAnyBasis(_Described, ModuleMorphismByLinearity):
    """A linear map that takes each element in its own basis, since a coercion first could cost far more."""

    def __init__(self, domain: Parent, codomain: Parent) -> None:
        ModuleMorphismByLinearity.__init__(self, domain, codomain=codomain)

    def _on_basis(self, index: object) -> Element:
        return self(self.domain()[index])

    def __call__(self, element: Element) -> Element:
        return self._apply(self.domain()._adopt(element))

    _call_ = __call__

    def _apply(self, element: Element) -> Element:
        raise NotImplementedError


class Expectation(_OnAnyBasis):
    """The morphism that ``expectation`` returns."""

    def __init__(self, family: Parent) -> None:
        super().__init__(family, family.base_ring())

    def _call_that_makes(self) -> tuple[object, ...]:
        return self.domain(), "expectation"

    def _repr_type(self) -> str:
        return f"{self.domain()._basis_name} expectation"

    def _apply(self, element: Element) -> Element:
        family = self.domain()
        if family._may_be_singular and family._has_singular_moments(top_degree(element)):
            return unambiguous(self._limit, element, place=family, what=f"the {self._repr_type()} of {{}}")
        check_polynomials(element)
        return self._limit(element)

    def _limit(self, element: Element) -> Element:
        family = self.domain()
        if element.parent() is family:
            return element.coefficient([])
        return compute(
            family._algebra,
            lambda _, *inputs: expectation(*inputs),
            family,
            element.parent(),
            element._vector(),
            what=lambda: f"the {self._repr_type()} of {quoted(element)}",
        )


class DifferentialOperator(_OnAnyBasis):
    """An endomorphism of ``basis``: the operator with a given name, or that of an orthogonal basis."""

    def __init__(self, basis: Parent, operator: str | Parent) -> None:
        self._operator = operator
        super().__init__(basis, basis)

    def _call_that_makes(self) -> tuple[object, ...]:
        if isinstance(self._operator, str):
            return self.domain(), "differential_operator", self._operator
        return self._operator, "operator", self.domain()

    def _repr_type(self) -> str:
        name = self._operator if isinstance(self._operator, str) else self._operator._basis_name
        return f"{name} operator"

    def _apply(self, element: Element) -> Element:
        basis, what = self.codomain(), f"the {self._repr_type()} applied to {{}}"
        check_polynomials(element)
        if basis._algebra._degenerate and not basis._algebra.alpha():
            # The operators divide by alpha.
            unambiguous(partial(self._image, basis._algebra.m(), what), element, place=basis, what=what)
        return self._image(basis, what, element)

    def _image(self, basis: Parent, what: str, element: Element) -> Element:
        def job(
            parameters: JackParameters,
            target: ExactBasis,
            source: ExactBasis,
            vector: Vector,
            family: Family | None = None,
        ) -> Vector:
            if isinstance(source, Monomials):
                return target.take(source, operator_on_monomials(parameters, family or self._operator, vector))
            operator = family.operator if family else NAMED_OPERATORS[self._operator](parameters)
            return target.from_jacks(operator(source.to_jacks(vector)))

        family = [] if isinstance(self._operator, str) else [self._operator]
        inputs = (element.parent(), element._vector(), *family)
        return compute_in(basis, job, *inputs, what=lambda: what.format(quoted(element)))
