"""
Time the tests on a large table, against NumPy's QR of the same numbers.

    python benchmarks/stats.py [--write]
"""

from collections.abc import Iterator

import numpy
import pandas
from tables import cold, duration, publish

from sage_mops import stats


def large_table() -> Iterator[list[str]]:
    random = numpy.random.default_rng(0)
    numbers = random.normal(size=(10**6, 20))
    frame = pandas.DataFrame(numbers).add_prefix("y")
    design = frame.assign(a=random.choice(list("pqr"), len(frame)), b=random.choice(list("st"), len(frame)))
    formula = " + ".join(frame.columns) + " ~ a*b"
    jobs = {
        "``manova`` of ``a*b``, with factors as text": lambda: stats.manova(formula, design),
        "``equal_covariances`` of 3 groups": lambda: stats.equal_covariances(frame, groups=design.a),
        "``sphericity``": lambda: stats.sphericity(frame),
        "``independence`` of 4 blocks": lambda: stats.independence(*numpy.hsplit(numbers, 4)),
        "``canonical_correlation`` of 5 with 15": lambda: stats.canonical_correlation(*numpy.hsplit(numbers, [5])),
        "``largest_eigenvalue_test`` with a variance": lambda: stats.largest_eigenvalue_test(frame, 1),
        "``largest_eigenvalue_test`` without": lambda: stats.largest_eigenvalue_test(frame),
    }
    unit = cold(lambda: numpy.linalg.qr(numbers, "r"))[0]
    for name, job in jobs.items():
        seconds = cold(job)[0]
        yield [name, duration(seconds), f"{seconds / unit:.2f}"]


if __name__ == "__main__":
    publish("stats", ["Test", "Time", "Over that of QR"], large_table())
