"""The loops and special cases of everyday research, each beside its yardstick. A wrong result stops the run."""

import gc
from collections.abc import Callable, Iterator
from itertools import combinations, product
from math import factorial, prod
from time import process_time
from typing import NamedTuple

import cases
import oracles
from measure import REPEATS, in_own_process, measure, plain_builder
from oracles import coefficients
from sage.combinat.partition import Partitions
from sage.combinat.sf.sf import SymmetricFunctions
from sage.rings.rational_field import QQ

from sage_mops import MOPS, clear_caches

WHOLE_DEGREE = 20
# The floor of a matrix is timed on every so many of its entries, and so many rows are checked.
FLOOR_STRIDE = 11
CHECK_STRIDE = 90


class Row(NamedTuple):
    work: str
    seconds: float
    yardstick: str
    reference: float


def require(is_right: bool, work: str) -> None:
    if not is_right:
        raise SystemExit(f"wrong result: {work}")


def timed(job: Callable, repeats: int = REPEATS, cold: bool = True) -> tuple[float, object]:
    """Return the least time of a job, and its result. A warm job has run once before."""
    best, result = float("inf"), None if cold else job()
    for _ in range(repeats):
        if cold:
            clear_caches()
        gc.collect()
        start = process_time()
        result = job()
        best = min(best, process_time() - start)
    return best, result


def small_loops() -> Iterator[Row]:
    """Each row shows the pair of bases in which Sage does best against us."""
    algebra, functions = MOPS(QQ, alpha=2), SymmetricFunctions(QQ)
    jack = functions.jack(2)
    sage = {"m": functions.m(), "p": functions.p(), "J": jack.J(), "P": jack.P(), "Q": jack.Q()}
    sides = {name: getattr(algebra, name)() for name in sage}, sage
    shapes = [shape for size in range(1, 7) for shape in Partitions(size)]
    pairs = [(a, b) for a, b in product(shapes, repeat=2) if sum(a) + sum(b) <= 6]

    def conversions(bases, source, target):
        return lambda: [bases[target](bases[source][shape]) for shape in shapes]

    def products(bases, name):
        return lambda: [bases[name][a] * bases[name][b] for a, b in pairs]

    def lookups(bases, name):
        images = conversions(bases, "J", name)()
        return lambda: [image.coefficient(shape) for image in images for shape in shapes]

    def subscripts(bases, name):
        images = conversions(bases, "J", name)()
        return lambda: [image[shape] for image in images for shape in shapes]

    loops = {
        "Conversions": (conversions, [(a, b) for a, b in product(sage, repeat=2) if a != b]),
        "Products": (products, sage),
        "f.coefficient(kappa)": (lookups, "mp"),
        "f[kappa]": (subscripts, "mp"),
    }
    for work, (loop, choices) in loops.items():
        rows = []
        for names in choices:
            (ours, found), (theirs, expected) = (timed(loop(side, *names), cold=False) for side in sides)
            read = coefficients if loop in (conversions, products) else QQ
            require(list(map(read, found)) == list(map(read, expected)), work)
            rows.append(Row(f"{work} up to degree 6, alpha = 2, warm", ours, "Sage, warm", theirs))
        yield max(rows, key=lambda row: row.seconds / row.reference)


def whole_degree(source_name: str, target_name: str) -> Iterator[Row]:
    algebra, shapes = MOPS(), oracles.shapes(WHOLE_DEGREE)
    source, target = getattr(algebra, source_name)(), getattr(algebra, target_name)()
    work = f"Degree {WHOLE_DEGREE}, {source_name} to {target_name}"
    seconds, matrix = timed(lambda: source.transition_matrix(target, WHOLE_DEGREE), 1)
    entries = [entry for entry in matrix.list() if entry]
    plain, build = plain_builder(algebra.base_ring())
    data = list(map(plain, entries[::FLOOR_STRIDE]))
    floor = timed(lambda: list(map(build, data)))[0] * len(entries) / len(data)
    rows = {i: {s: c for s, c in zip(shapes, matrix.row(i)) if c} for i in range(1, len(shapes), CHECK_STRIDE)}
    matrix = entries = None
    yield Row(f"{work}: transition_matrix", seconds, "the floor", floor)
    seconds, images = timed(lambda: [target(source[shape]) for shape in shapes], 1)
    for i, row in rows.items():
        case = cases.Conversion(f"{source_name}{list(shapes[i])}".replace(" ", ""))
        require(coefficients(images[i]) == row and case.holds(images[i], target_name), work)
    yield Row(f"{work}: a loop", seconds, "the floor", floor)


def scalar_products() -> Iterator[Row]:
    algebra = MOPS()
    J, shapes = algebra.J(), list(Partitions(10))
    products = [J[a] * J[b] for a, b in product(Partitions(5), repeat=2)]

    def by_norms():
        norms = [algebra.upper_hook_product(shape) * algebra.lower_hook_product(shape) for shape in shapes]
        return [f.coefficient(shape) * norm for f in products for shape, norm in zip(shapes, norms)]

    ours, found = timed(lambda: [f.scalar(J[shape]) for f in products for shape in shapes])
    theirs, expected = timed(by_norms)
    in_power_sums = [algebra.p()(products[10]).scalar(algebra.p()(J[shape])) for shape in shapes]
    require(found == expected and found[10 * len(shapes) : 11 * len(shapes)] == in_power_sums, "scalar products")
    yield Row(f"{len(found):,} scalar products of degree 10 in J", ours, "coefficient by norm", theirs)


def laughlin_state(n: int, alpha: int):
    algebra = MOPS(QQ, alpha=alpha, n=n)
    return algebra.m()(algebra.P()[range(2 * n - 2, 0, -2)])


def is_laughlin_state(state, n: int) -> bool:
    """It vanishes at (1, ..., 1), and Dyson's identity gives the coefficient of its most even monomial."""
    terms = coefficients(state)
    orbits = {s: factorial(n) // prod(factorial((s + (0,) * n)[:n].count(p)) for p in {*s, 0}) for s in terms}
    is_right = sum(c * orbits[s] for s, c in terms.items()) == 0
    if n <= 8:
        point = [2, 3, -1, 5, 7, -4, 11, 1][:n]
        is_right &= state.evaluate(point) == prod((x - y) ** 2 for x, y in combinations(point, 2))
    return is_right and terms[(n - 1,) * n] == (-1) ** (n * (n - 1) // 2) * factorial(n)


def laughlin(n: int) -> Iterator[Row]:
    repeats = REPEATS if n <= 8 else 1
    positive, _ = timed(lambda: len(laughlin_state(n, 2)), repeats)
    negative, state = timed(lambda: laughlin_state(n, -2), repeats)
    require(is_laughlin_state(state, n), "the Laughlin state")
    yield Row(f"The Laughlin state in m, n = {n}", negative, "alpha = 2", positive)


def slater_determinants(n: int, terms: int) -> Iterator[Row]:
    in_monomials, state = timed(lambda: laughlin_state(n, -2), 1)
    seconds, image = timed(lambda: MOPS(QQ, alpha=1, n=n).P()(state), 1)
    require(len(image) == terms and abs(image[[n - 1] * n]) == prod(range(1, 2 * n, 2)), "Slater determinants")
    yield Row(f"The Laughlin state from m to Schur functions, n = {n}", seconds, "the state in m", in_monomials)


def large_operands() -> Iterator[Row]:
    algebra = MOPS(QQ, alpha=-3, n=10)
    m = algebra.m()
    expansion, state = timed(lambda: m(algebra.P()[8, 8, 6, 6, 4, 4, 2, 2]))
    seconds, image = timed(lambda: m.differential_operator("epsilon")(state))
    require(not image, "epsilon on the Moore-Read state")
    yield Row("epsilon on the Moore-Read state, n = 10", seconds, "the state in m", expansion)
    laguerre = MOPS(QQ, alpha=2, n=6).laguerre(1)
    small, _ = timed(lambda: laguerre[6, 5, 4, 3, 2, 1] * laguerre[1])
    large, image = timed(lambda: laguerre[60, 50, 40, 30, 20, 10] * laguerre[1])
    require(len(image) == 13, "the Pieri rule")
    yield Row("L[60,50,40,30,20,10]·L[1], n = 6", large, "L[6,5,4,3,2,1]·L[1]", small)


def schur_products() -> Iterator[Row]:
    P, s = MOPS(QQ, alpha=1).P(), SymmetricFunctions(QQ).s()
    workloads = {
        "All products of degrees 6 and 6": list(product(Partitions(6), repeat=2)),
        "P[5,3,2]·P[4,4,2]": [([5, 3, 2], [4, 4, 2])],
        "P[6,5,4,3,2,1]·P[5,4,3,2,1]": [([6, 5, 4, 3, 2, 1], [5, 4, 3, 2, 1])],
    }
    for work, pairs in workloads.items():
        ours, found = timed(lambda pairs=pairs: [P[a] * P[b] for a, b in pairs])
        theirs, expected = timed(lambda pairs=pairs: [s[a] * s[b] for a, b in pairs], cold=False)
        require(list(map(coefficients, found)) == list(map(coefficients, expected)), work)
        yield Row(f"{work}, alpha = 1", ours, "Sage's Schur basis", theirs)


def single_jobs() -> Iterator[Row]:
    jacobi, hermite = measure(cases.TraceMoment("p[12]", family="jacobi")), measure(cases.TraceMoment("p[60]"))
    yield Row("E[tr J^12], all symbolic", jacobi.seconds, "E[tr H^60]", hermite.seconds)
    polynomial = measure(cases.Orthogonal("C[6,4,3,2,2,1,1,1]"))
    yield Row("Hermite [6,4,3,2,2,1,1,1] in C", polynomial.seconds, "the floor", polynomial.floor)


def listed(rows: Callable[..., Iterator[Row]], *arguments) -> list[Row]:
    return list(rows(*arguments))


def rows() -> Iterator[Row]:
    groups = [(small_loops,), (whole_degree, "J", "p"), (whole_degree, "m", "C"), (scalar_products,)]
    groups += [(slater_determinants, 10, 135_281), (large_operands,)]
    for group in *groups, (laughlin, 8), (laughlin, 11), (schur_products,):
        yield from in_own_process(listed, *group)
    yield from single_jobs()
