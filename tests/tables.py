"""A small unbalanced study, made by a formula so that it never changes."""

import numpy
import pandas


def scrambled(count, key):
    """Numbers from 0 to 1."""
    return (numpy.arange(1, count + 1) ** 3 * key + 17 * key * key) % 1009 / 1009


def study(rows=41):
    a, b = (3 * scrambled(rows, 101) ** 1.3).astype(int), (scrambled(rows, 211) > 0.42).astype(int)
    x = (10 + 4 * scrambled(rows, 307) + a).round(2)
    noise = [scrambled(rows, key) + scrambled(rows, key + 2) for key in (401, 503, 601)]
    responses = {
        "u": noise[0] + 0.3 * a + 0.1 * x,
        "v": noise[1] + 0.2 * b * a + noise[0] / 2,
        "w": 2 * noise[2] - 0.3 * b,
    }
    return pandas.DataFrame(responses).round(3).assign(a=numpy.array(list("xyz"))[a], b=numpy.array(list("pq"))[b], x=x)
