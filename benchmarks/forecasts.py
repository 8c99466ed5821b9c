"""
Compare the methods' forecasts with their times, on a seeded grid of calls, with empty caches.

    python benchmarks/forecasts.py [--write] [--verbose] [forecasts] [tolerances]
"""

import logging
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from random import Random
from statistics import median
from typing import Any, NamedTuple

import numpy
from tables import cold, duration, publish, ratio

from sage_mops import (
    HermiteEnsemble,
    JacobiEnsemble,
    LaguerreEnsemble,
    Manova,
    MatrixHypergeometric,
    PrecisionError,
    Wishart,
    set_time_limit,
)
from sage_mops.numeric.methods import seconds_for

CALLS_OF_A_KIND = 15
# Methods forecast to take longer than this are left out.
MOST_SECONDS = 2
# Under this, a call is mostly the reading of its arguments and the choice itself.
LEAST_SECONDS = 3e-3
FACTOR = 3


class Call(NamedTuple):
    group: str
    label: str
    run: Callable[..., Any]
    explain: Callable[..., Any]


class FirstForecast(logging.Handler):
    """Keep the cost of the first method that a call runs."""

    cost: float | None = None

    def emit(self, record: logging.LogRecord) -> None:
        if self.cost is None and record.msg.startswith("running"):
            self.cost = record.args[1]


def function_calls(random: Random) -> Iterator[Call]:
    for orders in (0, 1), (1, 1), (1, 1), (2, 1), (2, 1), (2, 2), "two arguments":
        for _ in range(CALLS_OF_A_KIND):
            p, q = (0, random.choice([0, 1])) if orders == "two arguments" else orders
            n = random.choice([2, 3, 4, 5] if orders in ((2, 2), "two arguments") else [2, 3, 5, 8, 12])
            upper = [random.choice([1.5, 2, 3.5, 1.6, 5.6, 10.3]) for _ in range(p)]
            lower = [random.choice([7.3, 13.7, 24.1]) for _ in range(q)]
            F = MatrixHypergeometric(upper, lower, random.choice([2, 2, 1, 0.7]))
            top = random.choice([0.3, 0.8, 0.99]) if p > q else random.choice([1, 10, 100, 1000])
            x = [top * random.uniform(random.choice([0, 0, -1]), 1) for _ in range(n)]
            y = [random.random() for _ in range(n)] if orders == "two arguments" else None
            yield Call("pFq", f"{F} at {n} up to {top}", partial(F, x, y), partial(F.explain, x, y))


def laws(random: Random) -> Iterator[Any]:
    pick = random.choice
    beta, any_beta, n = pick([1, 2, 4]), pick([0.7, 2.5, 3]), pick([2, 3, 5, 8, 12])
    large, exponent, dof = pick([5, 20, 60, 150]), pick([0, 2, 0.5, 2.3, 20]), n + pick([1, 5, 20, 100])
    extreme, effects = (
        pick(["largest_eigenvalue", "smallest_eigenvalue"]),
        [pick([2, 10, 30]), 3, 1][: pick([1, 2, 3])][:n],
    )
    variances = numpy.geomspace(1, pick([2, 10, 1000]), n)
    yield getattr(LaguerreEnsemble(large, exponent, beta=beta), extreme)()
    yield getattr(LaguerreEnsemble(n, exponent, beta=any_beta), extreme)()
    yield JacobiEnsemble(pick([n, large]), 1.5, exponent, beta=pick([beta, any_beta])).largest_eigenvalue()
    yield HermiteEnsemble(pick([n, 30]), pick([beta, any_beta])).largest_eigenvalue()
    yield pick([HermiteEnsemble(n, beta), LaguerreEnsemble(n, exponent, beta=pick([beta, any_beta]))]).level_density()
    yield Wishart(pick([4, 10, 25]), 40, beta).eigenvalue(2)
    yield Wishart(n, dof, beta).condition_number()
    yield Wishart(n, dof, pick([1, 2, 3]), variances).largest_eigenvalue()
    yield Wishart(n, dof, pick([1, 2]), variances).smallest_eigenvalue()
    yield Wishart(n, dof, pick([1, 2]), noncentrality=effects).largest_eigenvalue()
    yield Manova(n, 5, dof, pick([1, 2]), covariance_ratio=[3, 2, 0.5][:n]).roy()
    yield Manova(1, 4, dof, pick([1, 2]), correlations=pick([0.2, 0.7])).roy()
    for test in "wilks", "pillai", "hotelling_lawley", "roy":
        yield getattr(Manova(n, 4, dof + 10, noncentrality=pick([None, effects[:2]])), test)()


def law_calls(random: Random) -> Iterator[Call]:
    for _ in range(CALLS_OF_A_KIND):
        for law in laws(random):
            x = numpy.quantile(law.rvs(40, random_state=1), random.choice([0.1, 0.5, 0.95]))
            kind = random.choice(["cdf", "sf", "pdf"])
            yield Call("Laws", f"{kind} of {law}", partial(getattr(law, kind), x), partial(law.explain, x, kind))


def measured(call: Call, algorithm: str) -> tuple[float, float]:
    """Return the forecast and the time, in seconds. A method that is then refused counts as endless."""
    logger, handler = logging.getLogger("sage_mops"), FirstForecast()
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG)
    try:
        seconds = cold(partial(call.run, algorithm=algorithm), 0.03)[0]
    except PrecisionError:
        seconds = numpy.inf
    finally:
        logger.removeHandler(handler)
        logger.setLevel(logging.NOTSET)
    return seconds_for(handler.cost or 0), seconds


def share(ratios: list[float]) -> str:
    return f"{sum(1 / FACTOR <= z <= FACTOR for z in ratios) / len(ratios):.0%} of {len(ratios)}"


def forecasts() -> Iterator[list[str]]:
    errors: dict[str, list[float]] = defaultdict(list)
    choices: dict[str, list[float]] = defaultdict(list)
    for call in (*function_calls(Random(2)), *law_calls(Random(2))):
        set_time_limit(MOST_SECONDS)
        try:
            explained = cold(call.explain, 1e-9)[1]
        except PrecisionError:
            continue
        set_time_limit(FACTOR * MOST_SECONDS)
        runs = {name: measured(call, name) for name in explained.algorithms if name not in ("exact", "bound")}
        for name, (forecast, seconds) in runs.items():
            if max(forecast, seconds) > LEAST_SECONDS:
                errors[call.group].append(seconds / forecast)
            if "--verbose" in sys.argv:
                print(
                    f"{name}{'*' * (name == explained.algorithm)}|{forecast:.3g}|{seconds:.3g}|{call.label}", flush=True
                )
        if len(runs) > 1:
            choices[call.group].append(runs[explained.algorithm][1] / min(seconds for _, seconds in runs.values()))
    set_time_limit(60)
    for group, ratios in errors.items():
        yield [group, share(ratios), f"{median(ratios):.2g}", share(choices[group]), ratio(max(choices[group]))]


def tolerances() -> Iterator[list[str]]:
    strong, variances = Manova(6, 3, 40, noncentrality=[20, 10, 5]), numpy.geomspace(1, 10, 20)
    jobs = {
        "Power of Roy's test, rank 3": partial(strong.power, "roy"),
        "Power of Wilks' test, rank 3": partial(strong.power, "wilks"),
        "Power of Pillai's test, rank 3": partial(strong.power, "pillai"),
        "p-value of the Hotelling-Lawley trace, 10 roots": partial(Manova(10, 10, 100).hotelling_lawley().sf, 1.5),
        "Quantile of the condition number, size 10": partial(Wishart(10, 30).condition_number().isf, 0.05),
        "Largest eigenvalue with a covariance of size 20": partial(
            Wishart(20, 40, 1, variances).largest_eigenvalue().cdf, 550
        ),
        "Largest eigenvalue of ``Wishart(100, 200)``": partial(Wishart(100, 200).largest_eigenvalue().sf, 590),
        "2F2 at 6 eigenvalues up to 6": partial(MatrixHypergeometric([1.6, 2.3], [3.7, 5.1]), numpy.arange(1.0, 7)),
    }
    for name, job in jobs.items():
        full = cold(job)[0]
        yield [name, duration(full), *(ratio(full / cold(partial(job, rtol=rtol))[0]) for rtol in (1e-6, 1e-3))]


if __name__ == "__main__":
    header = [
        "Calls",
        "Forecast within 3×",
        "Median time over forecast",
        "Choice within 3× the quickest",
        "Worst choice",
    ]
    publish("forecasts", header, forecasts())
    publish("tolerances", ["Job", "Time by default", "Speed-up at ``rtol=1e-6``", "At ``rtol=1e-3``"], tolerances())
