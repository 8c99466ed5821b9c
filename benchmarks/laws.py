"""
Time the laws, with empty caches.

    python benchmarks/laws.py [--write] [units] [cases] [orthogonal]
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy
from flint import arb, arb_mat
from tables import cold, duration, plain_logarithm, publish

from sage_mops import MOPS, HermiteEnsemble, JacobiEnsemble, LaguerreEnsemble, Manova, TracyWidom, Wishart
from sage_mops.numeric.balls import working_precision

SIZE = 100
# About the precision with which the laws work at this size.
BITS = 1024
TESTS = "wilks", "pillai", "hotelling_lawley", "roy"


def spread(size: int, condition: float) -> list[float]:
    return numpy.geomspace(1, condition, size).tolist()


def row(job: str, seconds: float, unit: str, unit_seconds: float) -> list[str]:
    return [job, duration(seconds), unit, f"{float(f'{seconds / unit_seconds:.2g}'):g}"]


def in_determinants() -> Iterator[list[str]]:
    with working_precision(BITS):
        matrix = arb_mat(SIZE, SIZE, [arb(x).exp() for x in numpy.random.default_rng(0).random(SIZE**2).tolist()])
        unit = cold(matrix.det)[0]
    nulls = {f"``Wishart(100, 200, beta={beta})``": Wishart(SIZE, 200, beta) for beta in (1, 2, 4)}
    nulls |= {
        "``Manova(100, 120, 300)``": Manova(SIZE, 120, 300),
        "``HermiteEnsemble(100, 1)``": HermiteEnsemble(SIZE, 1),
    }
    for name, ensemble in nulls.items():
        law = ensemble.largest_eigenvalue()
        yield row(f"Largest eigenvalue of {name}", cold(partial(law.cdf, law.ppf(0.95)))[0], "Determinant", unit)
    for test in TESTS:
        law = getattr(Manova(10, 4, 100), test)()
        job = partial(law.cdf, law.ppf(0.05)) if test == "wilks" else partial(law.sf, law.isf(0.05))
        yield row(f"p-value of ``{test}`` for ``Manova(10, 4, 100)``", cold(job)[0], "Determinant", unit)
    for test in TESTS:
        job = partial(Manova(10, 4, 100, noncentrality=[20]).power, test)
        yield row(f"Power of ``{test}`` there, at the noncentrality 20", cold(job)[0], "Determinant", unit)


def units() -> Iterator[list[str]]:
    yield from in_determinants()
    rates = numpy.arange(1.25, 11)
    plain = cold(partial(plain_logarithm, [5.5], 11.5, 14 * rates))[0]
    seconds = cold(lambda: Wishart(10, 12, covariance=0.5 / rates).largest_eigenvalue().cdf(14))[0]
    yield row("Largest eigenvalue with a covariance of size 10", seconds, "Plain recurrence", plain)
    law, points = Wishart(100, 200).largest_eigenvalue(), numpy.random.default_rng(1).uniform(520, 660, 100_000)
    one, many = (cold(partial(law.sf, x))[0] for x in (points[0], points))
    yield row("100,000 points for ``Wishart(100, 200)``", many, "One point", one)


def case(law: str, beta: str, size: str, make: Callable[[], object]) -> list[str]:
    """Time the distribution function at the median of a few samples."""
    point = numpy.median(make().rvs(9, random_state=1))
    return [law, beta, size, duration(cold(lambda: make().cdf(point), 0.2)[0])]


def cases() -> Iterator[list[str]]:
    def correlated(size: int, dof: int, beta: float, condition: float, which: str) -> list[str]:
        X = Wishart(size, dof, beta, spread(size, condition))
        label = f"{size}, with {dof:,} dof and condition {condition:,.0f}"
        return case(f"Covariance, {which}", f"{beta:g}", label, getattr(X, f"{which}_eigenvalue"))

    yield case("Laguerre, largest", "1", "1,000", LaguerreEnsemble(1000, 10).largest_eigenvalue)
    yield case("Laguerre, largest", "3", "50", LaguerreEnsemble(50, 2.5, beta=3).largest_eigenvalue)
    yield case("Laguerre, smallest", "3", "15", LaguerreEnsemble(15, 2.5, beta=3).smallest_eigenvalue)
    yield case("Hermite, largest", "3", "50", HermiteEnsemble(50, 3).largest_eigenvalue)
    yield case("Hermite, level density", "2", "200", HermiteEnsemble(200).level_density)
    yield case("Hermite, level density", "3", "15", HermiteEnsemble(15, 3).level_density)
    yield case("Jacobi, level density", "3", "12", JacobiEnsemble(12, 1, 2, beta=3).level_density)
    yield case("Wishart, 5th largest", "1", "60", partial(Wishart(60, 100).eigenvalue, 5))
    yield case("Wishart, condition number", "1", "40", Wishart(40, 100).condition_number)
    for beta, size, size_with_many_dof in (1, 40, 40), (2, 50, 50), (3, 12, 7):
        yield correlated(size, 2 * size, beta, 3, "largest")
        yield correlated(size, 2 * size, beta, 1e6, "largest")
        yield correlated(size_with_many_dof, 100_000, beta, 1e6, "largest")
    for beta, size, dof in (1, 40, 80), (1, 40, 100_000), (2, 50, 100), (4, 8, 20):
        yield correlated(size, dof, beta, 1e6, "smallest")
    for beta, size, effects in (1, 20, [150]), (1, 10, [15, 10, 5, 2]), (2, 50, range(1, 51)):
        X = Wishart(size, 300, beta, noncentrality=effects)
        yield case(
            "Non-central, largest",
            str(beta),
            f"{size}, rank {len(effects)}, trace {sum(effects):,}",
            X.largest_eigenvalue,
        )
    yield case("Tracy-Widom", "1", "", partial(TracyWidom, 1))
    for test in TESTS[:3]:
        yield case(f"MANOVA, ``{test}``", "1", "(20, 25, 300)", getattr(Manova(20, 25, 300), test))
        X = Manova(10, 4, 100, noncentrality=[8, 4, 2, 1])
        yield case(f"MANOVA, ``{test}``", "1", "(10, 4, 100), rank 4, trace 15", getattr(X, test))


def orthogonal() -> Iterator[list[str]]:
    hermite, points = MOPS(alpha=2, n=5).hermite(), numpy.random.default_rng(0).normal(size=(10_000, 5))
    jacobi, roots = MOPS(alpha=2, n=3).jacobi(0, 0), JacobiEnsemble(3, 0, 0).sample(100, seed=0)
    jobs = {
        "``H[8, 6, 4, 2]`` of 5 variables at 10,000 points": lambda: hermite[8, 6, 4, 2].evaluate_batch(points),
        "The 30,787 Jacobi polynomials of 3 variables to degree 100, at 100 points": (
            lambda: jacobi.vandermonde(roots, 100)
        ),
        "``Wishart(5, 8).cubature(15)``, of 15,504 nodes": lambda: Wishart(5, 8).cubature(15),
    }
    for size, beta in (4, 1), (6, 2):
        jobs[f"The mean of log det(1 + W) for ``Wishart({size}, 10, beta={beta})``"] = partial(
            Wishart(size, 10, beta).expect, lambda x: numpy.log1p(x).sum(axis=1)
        )
    for beta in 1, 2:
        law = Wishart(20, 20, beta).linear_statistic(numpy.log1p)
        jobs[f"Its 1% quantile for ``Wishart(20, 20, beta={beta})``"] = partial(law.ppf, 0.01)
    for name, job in jobs.items():
        yield [name, duration(cold(job, 0.2)[0])]


if __name__ == "__main__":
    publish("units", ["Job", "Time", "Unit", "Units"], units())
    publish("cases", ["Law", "Beta", "Size", "Time"], cases())
    publish("orthogonal", ["Job", "Time"], orthogonal())
