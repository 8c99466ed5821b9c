"""The least sample with which a test reaches a power."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy
from numpy.typing import NDArray
from scipy.linalg import solve_triangular
from scipy.special import chdtri, chndtrinc, ndtri

from sage_mops._support import interruptible, progress
from sage_mops.numeric.laws.manova import TESTS
from sage_mops.stats._matrices import labels_of, read_matrix
from sage_mops.stats._results import Table, check_installed, data_frame, saved_as
from sage_mops.stats._triangle import quoted_names

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

# A power is found this closely, and more closely only if that leaves it in doubt which side of the target it is on.
_SEARCH_RTOL = 1e-4
_MOST_STEPS = 10**15
_CURVE_POINTS = 12


@dataclass(frozen=True)
class Study:
    """
    A test of ``dim`` variables, in a sample that grows by steps.

    With ``ratios``, each step adds that many observations to each group, and ``effects`` to the eigenvalues of the
    noncentrality. Without, it adds one observation, and the ``effects`` are canonical correlations.
    """

    dim: int
    hypothesis_dof: int
    effects: list[float]
    ratios: list[int]
    test: str
    level: float

    def __reduce__(self) -> tuple[Any, ...]:
        return saved_as("study", self.dim, self.hypothesis_dof, self.effects, self.ratios, self.test, self.level)

    @property
    def step(self) -> int:
        return sum(self.ratios) or 1

    @property
    def fewest_steps(self) -> int:
        return math.ceil((self.dim + self.hypothesis_dof + 1) / self.step)

    def power(self, steps: int, rtol: float | None = _SEARCH_RTOL) -> float:
        from sage_mops.ensembles import Manova

        alternative = (
            {"noncentrality": [steps * z for z in self.effects]} if self.ratios else {"correlations": self.effects}
        )
        ensemble = Manova(self.dim, self.hypothesis_dof, steps * self.step - self.hypothesis_dof - 1, 1, **alternative)
        return float(ensemble.power(self.test, self.level, rtol=rtol))

    def rough_steps(self, target: float) -> float:
        """Return the steps with which the limiting chi-square law has this power."""
        dof = self.dim * self.hypothesis_dof
        gain = sum(self.effects) if self.ratios else -sum(math.log1p(-z * z) for z in self.effects)
        return float(chndtrinc(chdtri(dof, self.level), dof, 1 - target)) / gain + self.fewest_steps / 2


def _secant_root(misses: dict[int, float]) -> float:
    """Return the steps at which the miss would be 0. A power's probit is nearly linear in the root of the steps."""
    best, *others = sorted(misses, key=lambda steps: abs(misses[steps]))
    slope = 4 / math.sqrt(best)
    if others:
        slope = (misses[others[0]] - misses[best]) * (math.sqrt(others[0]) + math.sqrt(best)) / (others[0] - best)
    return max(math.sqrt(best) - misses[best] / slope, 0) ** 2 if slope > 0 else math.inf


def _least_steps(study: Study, target: float) -> int:
    """Close in on it from both sides."""
    known: dict[int, float] = {}
    short, enough, guess = study.fewest_steps - 1, math.inf, study.rough_steps(target)
    while enough - short > 1:
        if not guess < _MOST_STEPS:
            raise ValueError("the effect is too small for any sample to reach this power")
        steps = int(min(max(math.ceil(guess), short + 1), enough - 1))
        power = study.power(steps, None if steps * _SEARCH_RTOL > 0.1 else _SEARCH_RTOL)
        power = study.power(steps, None) if abs(power - target) < 2 * _SEARCH_RTOL else power
        short, enough = (short, steps) if power >= target else (steps, enough)
        known[steps] = float(ndtri(min(max(power, 1e-300), 1 - 1e-15)) - ndtri(target))
        guess = _secant_root(known)
        if enough < math.inf and (len(known) % 4 == 0 or not short <= guess <= enough):
            guess = (short + enough) / 2
        guess = min(guess, 2 * steps)
    return int(enough)


class SampleSize(Table):
    r"""
    The least sample that reaches a power. ``int`` of it is ``total``. Its attributes are:

    - ``total`` -- the number of observations
    - ``group_sizes`` -- a list of the number in each group, which is empty for canonical correlations
    - ``power`` -- the power of that sample, to four digits
    - ``test``, ``level`` -- as they were given

    EXAMPLES::

        sage: from sage_mops.stats import sample_size
        sage: needed = sample_size([0, 1], 1)
        sage: int(needed), needed.group_sizes, round(needed.power, 3)
        (34, [17, 17], 0.807)
    """

    def __init__(self, study: Study, steps: int, power: float, target: float) -> None:
        self._study, self._steps, self._target = study, steps, target
        self.total, self.group_sizes = steps * study.step, [steps * ratio for ratio in study.ratios]
        self.power, self.test, self.level = power, study.test, study.level

    def curve(self, totals: Iterable[object] | None = None) -> tuple[NDArray, NDArray]:
        r"""
        Return the power at other sizes of the sample.

        INPUT:

        - ``totals`` -- numbers of observations, each rounded up to one that keeps the groups' ratios. By default, a
          dozen up to one and a half times the sample needed

        OUTPUT: an array of the totals, and one of their powers to four digits

        EXAMPLES::

            sage: from sage_mops.stats import sample_size
            sage: totals, powers = sample_size([0, 1], 1).curve([10, 20, 41])
            sage: totals, powers.round(3r)
            (array([10, 20, 42]), array([0.286, 0.562, 0.885]))
        """
        study = self._study
        if totals is None:
            spread = numpy.linspace(study.fewest_steps, 1.5 * self._steps + 1, _CURVE_POINTS)
            steps = sorted({self._steps, *map(round, spread.tolist())})
        else:
            steps = [math.ceil(total / study.step) for total in read_matrix(totals, "totals").real.ravel().tolist()]
        if min(steps) < study.fewest_steps:
            raise ValueError(f"the test needs at least {study.fewest_steps * study.step} observations")
        return numpy.array(steps) * study.step, numpy.array([study.power(z) for z in progress(steps, "powers")])

    def plot(self, totals: Iterable[object] | None = None, ax: "Axes | None" = None) -> "Axes":
        r"""
        Plot the power against the size of the sample, with the target and the sample that reaches it.

        INPUT:

        - ``totals`` -- as for :meth:`curve`
        - ``ax`` -- Matplotlib's axes to draw on; by default those of a new figure

        OUTPUT: the axes

        EXAMPLES::

            sage: from sage_mops.stats import sample_size
            sage: sample_size([0, 1], 1).plot().get_xlabel()
            'Observations'
        """
        check_installed("matplotlib", "a plot")
        from matplotlib import pyplot

        sizes, powers = self.curve(totals)
        axes = ax or pyplot.subplots()[1]
        (line,) = axes.plot(sizes, powers, label=TESTS[self.test])
        axes.plot([self.total], [self.power], "o", color=line.get_color())
        axes.axhline(self._target, color="gray", linestyle=":")
        axes.set(xlabel="Observations", ylabel=f"Power at the level {self.level:g}", ylim=(0, 1))
        axes.legend(loc="lower right")
        return axes

    def to_frame(self) -> "DataFrame":
        r"""
        Return the sample as a table.

        OUTPUT: a pandas DataFrame of one row

        EXAMPLES::

            sage: from sage_mops.stats import sample_size
            sage: list(sample_size([0, 1], 1).to_frame().columns)
            ['total', 'group_sizes', 'power', 'level']
        """
        row = self.total, self.group_sizes, self.power, self.level
        return data_frame([row], [self.test], ["total", "group_sizes", "power", "level"])

    def _fields(self) -> tuple[Any, ...]:
        return self._study, self._steps, self.power, self._target

    def __index__(self) -> int:
        return self.total

    def __eq__(self, other: object) -> bool:
        return self._fields() == other._fields() if isinstance(other, SampleSize) else NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        return saved_as("SampleSize", *self._fields())

    def _layout(self) -> tuple[str, Sequence[str], Iterable[Sequence[str]]]:
        groups = ", ".join(map(str, self.group_sizes)) or "-"
        row = TESTS[self.test], f"{self.level:g}", str(self.total), groups, f"{self.power:.4f}"
        return "lrrrr", ("Test", "Level", "Observations", "In each group", "Power"), [row]


def _read_counts(values: object, count: int, name: str, labels: Sequence[str] = ()) -> list[int]:
    counts = read_matrix(values, name, labels).ravel().tolist()
    if len(counts) != count or not all(isinstance(z, float) and z >= 1 and z.is_integer() for z in counts):
        raise ValueError(f"{name} must be {count} positive integers, not {values!r}")
    return list(map(int, counts))


def _read_probability(value: Any, name: str) -> float:
    number = read_matrix(value, name)
    if number.size != 1 or number.imag.any() or not 0 < number.real.item() < 1:
        raise ValueError(f"{name} must be one number between 0 and 1, not {value}")
    return number.real.item()


def _noncentralities(means: NDArray, matrix: NDArray, ratios: list[int]) -> list[float]:
    """Return the nonzero eigenvalues for one step."""
    dim = means.shape[1]
    if numpy.iscomplexobj(means) or numpy.iscomplexobj(matrix):
        raise ValueError("means and covariance must be real")
    if matrix.shape in ((1, 1), (dim, 1)):
        matrix = numpy.diag(matrix.ravel() * numpy.ones(dim))
    if matrix.shape != (dim, dim):
        raise ValueError(
            f"means has {dim} variables, so covariance must be {dim} by {dim}, their variances, or one variance"
        )
    deviations = numpy.sqrt(abs(matrix.diagonal()))
    correlation = (
        matrix / numpy.where(deviations > 0, deviations, 1) / numpy.where(deviations > 0, deviations, 1)[:, None]
    )
    if abs(correlation - correlation.T).max() > 1e-8 or not numpy.linalg.eigvalsh(correlation)[0] > 1e-12:
        raise ValueError("covariance must be symmetric and positive definite")
    differences = means - means[0]
    centred = (differences - numpy.average(differences, 0, ratios)) * numpy.sqrt(ratios)[:, None] / deviations
    roots = numpy.linalg.svd(
        solve_triangular(numpy.linalg.cholesky(correlation), centred.T, lower=True), compute_uv=False
    )
    return [root**2 for root in roots[: len(means) - 1].tolist() if root > 1e-10 * roots[0]]


@interruptible
def sample_size(
    means: object = None,
    covariance: object = None,
    *,
    correlations: object = None,
    dims: object = None,
    power: object = 0.8,
    level: object = 0.05,
    test: str = "wilks",
    ratios: object = None,
) -> SampleSize:
    r"""
    Return the least sample with which a one-way MANOVA, or a test of canonical correlations, has a power.

    INPUT:

    - ``means`` -- a table with a row for each group, and a column for each variable
    - ``covariance`` -- that within a group: a matrix, a list of variances, or one variance for all
    - ``ratios`` -- integers to which the sizes of the groups are proportional; by default they are equal
    - ``correlations`` -- in place of those three, the canonical correlations that are not 0
    - ``dims`` -- with ``correlations``, the numbers of variables in the two sets
    - ``power`` -- the chance of rejection to reach (default: 0.8)
    - ``level`` -- that of the test (default: 0.05)
    - ``test`` -- ``'wilks'`` (default), ``'pillai'``, ``'hotelling_lawley'`` or ``'roy'``

    OUTPUT: a :class:`SampleSize`

    EXAMPLES::

        sage: from sage_mops.stats import sample_size
        sage: sample_size([[0, 0], [1, 0], [0, 1]], [[1, 0.3], [0.3, 1]])
        Test            Level   Observations   In each group    Power
        Wilks' lambda    0.05             27         9, 9, 9   0.8350
        sage: sample_size(correlations=[0.4, 0.2], dims=(3, 4), power=0.9).total
        104
    """
    if not isinstance(test, str) or test not in TESTS:
        raise ValueError(f"test must be one of {quoted_names(TESTS)}, not {test!r}")
    target, chance = _read_probability(power, "power"), _read_probability(level, "level")
    if target <= chance:
        raise ValueError(f"power must be over the level, {chance:g}, which any sample has")
    if means is not None and covariance is not None and correlations is None and dims is None:
        rows = read_matrix(means, "means")
        if len(rows) < 2:
            raise ValueError("means must have a row for each of at least two groups")
        groups, variables = labels_of(means)
        variables = variables or labels_of(covariance)[1]
        within = read_matrix(covariance, "covariance", variables, variables)
        given = [1] * len(rows) if ratios is None else _read_counts(ratios, len(rows), "ratios", groups)
        shares = [ratio // math.gcd(*given) for ratio in given]
        study = Study(rows.shape[1], len(rows) - 1, _noncentralities(rows, within, shares), shares, test, chance)
    elif correlations is not None and dims is not None and all(z is None for z in (means, covariance, ratios)):
        (p, q), values = _read_counts(dims, 2, "dims"), read_matrix(correlations, "correlations").ravel()
        if (
            values.imag.any()
            or not ((values.real >= 0) & (values.real < 1)).all()
            or numpy.count_nonzero(values) > min(p, q)
        ):
            raise ValueError(f"correlations must be at most {min(p, q)} numbers that are at least 0 and under 1")
        study = Study(p, q, [z for z in values.real.tolist() if z], [], test, chance)
    else:
        raise TypeError("give either means and covariance, or correlations and dims")
    if not sum(z * z for z in study.effects) > 0:
        raise ValueError("there is no effect to find: the means are equal, or the correlations are 0")
    steps = _least_steps(study, target)
    return SampleSize(study, steps, study.power(steps), target)
