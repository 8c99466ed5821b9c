"""The laws of Wilks' lambda and of the two traces."""

from sage_mops.numeric.laws.manova._beta_products import BetaProduct
from sage_mops.numeric.laws.manova._hotelling_lawley import HotellingLawleyNull
from sage_mops.numeric.laws.manova._pillai import PillaiNull
from sage_mops.numeric.laws.manova._traces import TraceLaw, TraceNull

__all__ = [
    "BetaProduct", "HotellingLawleyNull", "PillaiNull", "TraceLaw", "TraceNull",
]  # fmt: skip
