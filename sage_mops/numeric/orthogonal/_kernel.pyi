from collections.abc import Sequence

from numpy.typing import NDArray

from sage_mops.numeric.orthogonal._lattice import Lattice

Digits = list[float]

class Kernel:
    def __init__(
        self, family: int, lattice: Lattice, parameters: Sequence[Digits], weights: Sequence[Digits], bits: int
    ) -> None: ...
    def run(self, points: NDArray, values: NDArray, errors: NDArray) -> None: ...
