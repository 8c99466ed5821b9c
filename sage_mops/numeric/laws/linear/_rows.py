"""
Complex matrices with a covariance, a mean or correlations, whose density is det[x_k^j] det[f_i(x_k)] times the weights.

The functions f_i of ``ComplexRows`` are nearly dependent, so the basis that is dual to the polynomials is found in
balls, and only then rounded.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, cast

import numpy
from flint import arb, arb_mat

from sage_mops._support import cached, check_time
from sage_mops.numeric.balls import Attempt, accuracy, until_accurate, working_precision
from sage_mops.numeric.laws.core import Doubles
from sage_mops.numeric.laws.linear._forms import Ensemble, Form, tilted_basis
from sage_mops.numeric.laws.linear._grid import ORDER, Line, halved, nodes_and_weights
from sage_mops.numeric.laws.non_null import ComplexRows, SeriesRows

_KEPT_BITS, _MOST_BITS = 70, 2**13
_MOST_BALANCINGS, _TOLERATED_GROWTH = 4, 20
# Up to these conditions, doubles can balance a basis, and can refine its grid.
_WORST_CONDITION, _TRUSTED_CONDITION = 1e15, 1e8
# Nodes under the largest mass by this power of e are left out.
_NEGLIGIBLE = 400


def _functions(rows: ComplexRows, x: arb) -> list[arb]:
    """Return the f_i at x. A repeated eigenvalue brings derivatives in it, up to constant factors."""
    values = []
    for value, count in rows.spectrum:
        s = value.ball().real
        if isinstance(rows, SeriesRows):
            values += [x**p * (_series(rows, p, s * x) if value != 0 else 1) for p in range(count)]
        elif rows.error_dof is None:
            decay = (-x / s).exp()
            values += [(-x) ** p * decay for p in range(count)]
        else:
            base = 1 - x + x / s
            decay = base ** -arb(rows.dof + rows.error_dof - rows.size + 1)
            values += [(x / base) ** p * decay for p in range(count)]
    return values


def _series(rows: SeriesRows, p: int, z: arb) -> arb:
    lower, upper = arb(rows.lower + p), arb(rows.upper + p)
    if rows.upper_count == 2:
        # Euler's transformation leaves fewer terms, and none that are large.
        return z.hypgeom_2f1(lower - upper, lower - upper, lower) * (1 - z) ** (lower - 2 * upper)
    return z.hypgeom_1f1(upper, lower) if rows.upper_count else z.hypgeom_0f1(lower)


def _borders(rows: ComplexRows) -> list[list[arb]]:
    """Each eigenvalue that is 0 has a column of powers of 1/s, with their derivatives."""
    return [
        [math.perm(j, p) * value.ball().real ** (p - j) for j in range(rows.zeros)]
        for value, count in rows.spectrum
        for p in range(count)
    ]


@cached(2**10)
def _on_panel(ensemble: "ComplexAlternative", low: float, high: float, bits: int) -> list[list[arb]]:
    check_time()
    points = ensemble.line.eigenvalues(nodes_and_weights(numpy.array([[low, high]]))[0])
    with working_precision(bits):
        return [_functions(ensemble.rows, arb(x)) for x in points.tolist()]


@cached(2**12)
def _log_sizes(ensemble: "ComplexAlternative", low: float, high: float) -> Doubles:
    values = _on_panel(ensemble, low, high, ensemble.usual_bits)
    with working_precision(53):
        return numpy.array([[float(value.abs_upper().log()) for value in row] for row in values])


@dataclass(frozen=True)
class ComplexAlternative(Ensemble):
    rows: ComplexRows

    @property
    def line(self) -> Line:  # type: ignore[override]
        orders = [float(exponent + 1) for exponent in self.rows.weight.exponents]
        return Line((1.0, *orders[1:]) if self.rows.zeros else tuple(orders))

    @property
    def count(self) -> int:  # type: ignore[override]
        return self.rows.size - self.rows.zeros

    @property
    def usual_bits(self) -> int:
        return 128 + 64 * (self.rows.size // 4)

    def _log_weight(self, v: Doubles) -> Doubles:
        """Under a covariance the f_i bring the exponential."""
        is_power = self.rows.error_dof is None and not isinstance(self.rows, SeriesRows)
        return self.line.orders[0] * v if is_power else self.line.log_weight(v)

    def _log_mixture(self, panels: Doubles, tilt: Doubles | float) -> Doubles:
        v, weights = nodes_and_weights(panels)
        logs = numpy.vstack([_log_sizes(self, *ends) for ends in panels.tolist()])
        logs += (self._log_weight(v) + tilt)[:, None]
        logs -= numpy.logaddexp.reduce(logs + numpy.log(weights)[:, None], axis=0)
        return numpy.logaddexp.reduce(logs, axis=1)

    def log_envelope(self, panels: Doubles) -> Doubles:
        return self._log_mixture(panels, 0.0)

    def form(self, panels: Doubles, tilt: Doubles) -> Form:
        log_roots = (self._log_mixture(panels, tilt) + numpy.log(nodes_and_weights(panels)[1])) / 2
        roughly = partial(self._rough_form, panels, tilt)
        form, log_roots = _balanced(roughly, log_roots, ORDER)
        if form.growth > _TRUSTED_CONDITION:
            form = self.exact_form(panels, tilt, log_roots)
        return _RoughForm(form, lambda: self.exact_form(panels, tilt, _balanced(roughly, log_roots, 1)[1]))

    def _log_factors(self, panels: Doubles, tilt: Doubles | float, log_roots: Doubles) -> Doubles:
        """Return what the f_i take of the measure, beside the polynomials."""
        v, weights = nodes_and_weights(panels)
        return self._log_weight(v) + tilt + numpy.log(weights) - log_roots

    def _rough_form(self, panels: Doubles, tilt: Doubles, log_roots: Doubles) -> Form:
        """Tilt the dual basis of the untilted weight, in doubles. That loses digits, but serves to find the grid."""
        columns = tilted_basis(self.line, nodes_and_weights(panels)[0], log_roots, self.count)[0]
        directions, sizes = map(numpy.concatenate, zip(*(_duals_on_panel(self, *ends) for ends in panels.tolist())))
        logs = sizes + self._log_factors(panels, tilt, log_roots)
        functions = directions * numpy.exp(logs - logs.max())[:, None]
        matrix = functions.T @ columns
        if not numpy.isfinite(matrix).all() or not (condition := numpy.linalg.cond(matrix)) < _WORST_CONDITION:
            return self.exact_form(panels, tilt, log_roots)
        return Form(columns, numpy.linalg.solve(matrix, functions.T).T, [], float(condition))

    def dual_basis(self, panels: Doubles, tilt: Doubles | float, log_roots: Doubles) -> "_DualBasis":
        columns, _, logs = tilted_basis(self.line, nodes_and_weights(panels)[0], log_roots, self.count)
        kept = numpy.flatnonzero(abs(columns).max(axis=1) > math.exp(-_NEGLIGIBLE / 2))
        exponents, size = self._log_factors(panels, tilt, log_roots)[kept].tolist(), self.rows.size

        def attempt(bits: int) -> Attempt[_DualBasis | None]:
            tables = {p: _on_panel(self, *panels[p].tolist(), bits) for p in set((kept // ORDER).tolist())}
            with working_precision(bits):
                factors = zip(kept.tolist(), (arb(exponent).exp() for exponent in exponents))
                functions = arb_mat([[factor * f for f in tables[k // ORDER][k % ORDER]] for k, factor in factors])
                integrals = (functions.transpose() * arb_mat(columns[kept].tolist())).tolist()
                matrix = arb_mat([row + border for row, border in zip(integrals, _borders(self.rows))])
                if accuracy(determinant := matrix.det()) < _KEPT_BITS:
                    # Doubling keeps to the few precisions at which the functions are cached.
                    return Attempt(None, math.inf)
                change = matrix.transpose().solve(arb_mat(numpy.eye(size, self.count).tolist()), algorithm="approx")
                duals = numpy.zeros_like(columns)
                duals[kept] = _as_doubles(functions * change)
                return Attempt(_DualBasis(columns, duals, [*logs, float(abs(determinant).log())], change, bits), 0)

        return cast(_DualBasis, until_accurate(attempt, self.usual_bits, _MOST_BITS))

    def exact_form(self, panels: Doubles, tilt: Doubles | float, log_roots: Doubles) -> Form:
        columns, duals, logs, *_ = self.dual_basis(panels, tilt, log_roots)
        growth = float(numpy.linalg.norm(duals, axis=1) @ numpy.linalg.norm(columns, axis=1)) / self.count
        return Form(columns, duals, logs, growth)


class _DualBasis(NamedTuple):
    """The f_i times ``change``, which has so many ``bits``, are dual to the polynomials."""

    columns: Doubles
    duals: Doubles
    logs: list[float]
    change: arb_mat
    bits: int


class _RoughForm(Form):
    def __init__(self, form: Form, exactly: Callable[[], Form]) -> None:
        super().__init__(form.left, form.right, [], form.growth)
        self._exactly = exactly

    def finished(self) -> Form:
        return self._exactly()


def _balanced(make_form: Callable[[Doubles], Form], log_roots: Doubles, run: int) -> tuple[Form, Doubles]:
    """
    Move the weight of the polynomials until they are about as large as their duals, on every ``run`` of nodes.

    Whole panels keep both smooth, as the search for a grid needs. Single nodes leave less rounding.
    """
    form = make_form(log_roots)
    for _ in range(_MOST_BALANCINGS):
        parts = (part.reshape(len(part) // run, -1) for part in (form.left, form.right))
        left, right = (numpy.linalg.norm(part, axis=1) for part in parts)
        if not left @ right > _TOLERATED_GROWTH * form.left.shape[1]:
            break
        ratios = numpy.divide(right, left, numpy.ones(len(left)), where=left * right > 0)
        log_roots = log_roots + numpy.log(ratios).repeat(run) / 2
        form = make_form(log_roots)
    return form, log_roots


def _as_doubles(matrix: arb_mat) -> Doubles:
    return numpy.array(list(map(float, matrix.entries()))).reshape(matrix.nrows(), matrix.ncols())


@cached(8)
def _untilted_basis(ensemble: ComplexAlternative) -> _DualBasis:
    """Any grid that sees the mass will do, since this basis only has to be far from dependent."""
    panels = ensemble.line.panels()
    for _ in range(2):
        logs = ensemble.log_envelope(panels).reshape(-1, ORDER).max(axis=1)
        panels = halved(panels, logs > logs.max() - 60)
    log_masses = ensemble.log_envelope(panels) + numpy.log(nodes_and_weights(panels)[1])
    log_roots = _balanced(partial(ensemble.exact_form, panels, 0.0), log_masses / 2, ORDER)[1]
    return ensemble.dual_basis(panels, 0.0, log_roots)


@cached(2**12)
def _duals_on_panel(ensemble: ComplexAlternative, low: float, high: float) -> tuple[Doubles, Doubles]:
    """Return the untilted dual basis at the nodes, as rows of size 1 and the logarithms of their factors."""
    *_, change, bits = _untilted_basis(ensemble)
    with working_precision(bits):
        rows = (arb_mat(_on_panel(ensemble, low, high, bits)) * change).mid().tolist()
        sizes = [max(map(abs, row), key=arb.mid).mid() or arb(1) for row in rows]
        directions = [[float(z / size) for z in row] for row, size in zip(rows, sizes)]
        return numpy.array(directions), numpy.array([float(size.log()) for size in sizes])
