"""The signs of the coefficients in Schur functions."""

from sage.rings.real_lazy import RealLazyField

from sage_mops._interop import Scalar, integer_terms, rational_value, variable_names
from sage_mops.algebra._mixins import ElementMixin


def _is_positive(coefficient: Scalar) -> bool:
    rational = rational_value(coefficient)
    if rational is not None:
        return bool(rational >= 0)
    if variable_names(coefficient.parent()) is None:
        # Sage orders every ring somehow, and finds the imaginary unit positive.
        if not RealLazyField().has_coerce_map_from(coefficient.parent()):
            raise ValueError(f"{coefficient} has no sign, since {coefficient.parent()} does not lie in the reals")
        return bool(coefficient >= 0)
    numerator, denominator = integer_terms(coefficient)
    if any(map(any, denominator)):
        return False
    [unit] = denominator.values()
    return all(value * unit > 0 for value in numerator.values())


class SchurPositivity(ElementMixin):
    def is_schur_positive(self) -> bool:
        r"""
        Tell whether every coefficient in Schur functions is a polynomial with no negative coefficient.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_mops import MOPS
            sage: A = MOPS(QQ, alpha=2)
            sage: A.J()[2].is_schur_positive(), A.J()[1, 1].is_schur_positive()
            (False, True)
        """
        algebra = self.parent()._algebra
        return all(map(_is_positive, algebra._with(1, algebra.n()).P()(self).coefficients()))
