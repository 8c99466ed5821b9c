"""Non-null laws as mixtures of the tilts of a null law."""

from sage_mops.numeric.laws.mixtures._tilt_nulls import ExtremeNull
from sage_mops.numeric.laws.mixtures._tilt_recurrence import NullLaw, Recurrence, Step, tilts_at
from sage_mops.numeric.laws.mixtures._tilt_weights import Caps, TiltWeights
from sage_mops.numeric.laws.mixtures._tilted_law import LawFromNull, TiltedLaw

__all__ = [
    "Caps", "ExtremeNull", "LawFromNull", "NullLaw", "Recurrence", "Step", "TiltWeights", "TiltedLaw", "tilts_at",
]  # fmt: skip
