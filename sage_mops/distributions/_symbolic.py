"""Sage's symbolic ring and functions, which are optional and so loaded on first use."""

from math import prod

from sage.rings.rational_field import QQ
from sage.structure.element import Element

from sage_mops._interop import Ring, Scalar, require
from sage_mops.numeric.laws.weights import Functions


def symbolic_function(module: str, name: str) -> Element:
    # On a modular Sage, rational arithmetic in the symbolic ring fails until all of it is loaded.
    require("sage.symbolic.all", "a closed form", "passagemath-symbolics")
    return getattr(require(f"sage.{module}", "a closed form", "passagemath-symbolics"), name)


def symbolic_ring() -> Ring:
    return symbolic_function("symbolic.ring", "SR")


def symbolic_pi() -> Scalar:
    return symbolic_function("symbolic.constants", "pi")


def symbolic_gamma(value: Scalar) -> Scalar:
    """Return Gamma at a positive number or a symbol. Numbers move into (0, 1], so that quotients cancel."""
    value = symbolic_ring()(value)
    steps = int(QQ(value.pyobject()).ceil()) - 1 if value.is_numeric() else 0
    return prod(value - k for k in range(1, steps + 1)) * symbolic_function("functions.gamma", "gamma")(value - steps)


class InSymbols(Functions):
    """The special functions of weights and their integrals, as symbolic expressions."""

    def number(self, value: Scalar | int) -> Scalar:
        return symbolic_ring()(value)

    def pi(self) -> Scalar:
        return symbolic_pi()

    def exp(self, x: Scalar) -> Scalar:
        return self.number(x).exp()

    def power(self, base: Scalar | int, exponent: Scalar | int) -> Scalar:
        return self.number(base) ** exponent

    def gamma(self, x: Scalar) -> Scalar:
        return symbolic_gamma(x)

    def reciprocal_gamma(self, x: Scalar) -> Scalar:
        return 1 / symbolic_gamma(x)


IN_SYMBOLS = InSymbols()
