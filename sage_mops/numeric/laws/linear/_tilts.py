"""The ensemble tilted by exp(c times the sum), on a grid that is refined until it resolves what is asked of it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy
from numpy.typing import NDArray

from sage_mops._support import cached, check_size, check_time
from sage_mops.numeric.balls import OutOfReach
from sage_mops.numeric.laws.core import Doubles
from sage_mops.numeric.laws.linear._forms import Ensemble, Form
from sage_mops.numeric.laws.linear._grid import ORDER, are_unresolved, halved, nodes_and_weights
from sage_mops.numeric.laws.linear._summand import Cap, Summand

EPSILON = 2.0**-52
_MOST_ROUNDS, _MOST_PANELS = 80, 2**13
# A panel within this power of e of the peak is halved at once if the weight changes by more than that on it.
_STEEP = 60
_NEGLIGIBLE_MASS = 1e-22


@dataclass(frozen=True)
class Sum:
    """The sum of a function over the eigenvalues."""

    ensemble: Ensemble
    summand: Summand


@dataclass(frozen=True, eq=False)
class Tilted:
    """The form of a tilt, with the summand's ``values`` and their ``noise`` at the nodes of its ``panels``."""

    panels: Doubles
    form: Form
    values: Doubles
    noise: Doubles

    def mean_and_deviation(self, count: int) -> tuple[float, float]:
        masses = self.form.masses
        center = float(masses @ self.values / masses.sum())
        offsets = numpy.where(masses > _NEGLIGIBLE_MASS, self.values - center, 0)
        unit = float(masses @ abs(offsets)) or 1.0
        first, second = self.form.cumulants(offsets / unit, 2)
        return count * center + unit * first, unit * math.sqrt(max(second, 0))

    def finished(self) -> "Tilted":
        return replace(self, form=self.form.finished())

    def extent(self) -> tuple[float, float]:
        """Return the range of the summand where there is any mass to speak of."""
        values = self.values[self.form.masses > _NEGLIGIBLE_MASS]
        return float(values.min()), float(values.max())

    def heavy_panels(self) -> Doubles:
        return self.panels[self.form.masses.reshape(-1, ORDER).sum(axis=1) > _NEGLIGIBLE_MASS]


def tilted(
    total: Sum,
    c: float,
    caps: tuple[Cap, ...] = (),
    panels: Doubles | None = None,
    probe: Callable[[Doubles, Form], tuple[NDArray, NDArray | float]] = lambda values, form: (values * 0 + 1, 0),
) -> Tilted:
    """Resolve the basis times a ``probe``, which returns a function of the summand and its logarithmic slope."""
    ensemble = total.ensemble
    panels = ensemble.line.panels() if panels is None else panels
    for _ in range(_MOST_ROUNDS):
        check_time()
        if len(panels) > _MOST_PANELS:
            break
        check_size(200 * ORDER * len(panels) * ensemble.count, "the grid of this statistic")
        x = ensemble.line.eigenvalues(nodes_and_weights(panels)[0])
        values, noise = total.summand.values_and_noise(x)
        is_missing = numpy.isnan(values)
        values[is_missing] = noise[is_missing] = 0
        for cap in caps:
            values, noise = cap(values, noise)
        envelope, tilt = ensemble.log_envelope(panels), (c * values).clip(-1e300, 1e300)
        logs = (envelope + tilt).reshape(-1, ORDER)
        chosen = (logs.max(axis=1) > logs.max() - _STEEP) & (numpy.ptp(logs, axis=1) > _STEEP)
        if not chosen.any():
            form = ensemble.form(panels, tilt)
            if not numpy.isfinite(form.right).all():
                break
            if (form.masses[is_missing] > _NEGLIGIBLE_MASS).any():
                point = x[numpy.where(is_missing, form.masses, 0).argmax()]
                raise ValueError(f"f must be a real number at every eigenvalue, but it is not at {point:.6g}")
            factor, slope = probe(values, form)
            columns = form.left if form.is_skew or form.right is form.left else numpy.hstack([form.left, form.right])
            rounding = EPSILON * (20 * ensemble.count * form.growth + abs(tilt) + abs(envelope))
            rounding += (abs(c) + slope) * noise
            chosen = are_unresolved(columns * factor[:, None], rounding.clip(max=1))
            if not chosen.any():
                return Tilted(panels, form, values, noise)
        panels = halved(panels, chosen)
    raise OutOfReach("no grid resolves it, since f is too rough or the point is too far out")


@cached(16)
def untilted(total: Sum) -> Tilted:
    return tilted(total, 0).finished()


def cumulants(total: Sum, center: float, deviation: float, order: int) -> tuple[Doubles, Doubles]:
    """Return the cumulants of the sum of (summand - ``center``)/``deviation``, and their errors."""

    def standardised(values: Doubles, form: Form) -> Doubles:
        return numpy.where(form.masses > 1e-150, (values - center) / deviation, 0)

    def probe(values: Doubles, form: Form) -> tuple[Doubles, Doubles]:
        sizes = numpy.hypot(1, standardised(values, form))
        # The factor that turns makes the grid follow the summand where its modulus is flat.
        turning = (1 + 1j * standardised(values, form)) / sizes
        return turning * sizes ** (order * form.powers_of_m), 2 * order / (deviation * sizes)

    first = tilted(total, 0, (), untilted(total).panels, probe).finished()
    second = tilted(total, 0, (), halved(first.panels, numpy.ones(len(first.panels), bool)), probe).finished()
    rough, fine = (each.form.cumulants(standardised(each.values, each.form), order) for each in (first, second))
    masses, sizes = second.form.masses, abs(standardised(second.values, second.form))
    # A moment that does not exist leans on the farthest nodes, or on those that doubles cannot tell from an end.
    noise = numpy.where(masses > 1e-120, second.noise / deviation, sizes)
    doubts = [k * (masses * noise) @ sizes ** (k - 1) for k in range(1, order + 1)]
    return fine, abs(fine - rough) + doubts
