"""Compare the methods of a law, through its public interface."""

import pytest

KINDS = "cdf", "sf", "pdf"


def assert_algorithms_agree(law, first, second, points, kinds=KINDS, rel=4e-16):
    for x in points:
        for kind in kinds:
            value, expected = (getattr(law, kind)(x, algorithm=name) for name in (first, second))
            assert value == pytest.approx(expected, rel=rel, abs=0), (x, kind)


def assert_error_holds(law, x, kind, algorithm, proved_by):
    """The error that a method states must cover its distance from a far tighter proved ball."""
    explained, ball = law.explain(x, kind, algorithm=algorithm), law.enclosure(x, kind, prec=100, algorithm=proved_by)
    assert explained.algorithm == algorithm
    assert (
        abs(ball - ball.parent()(explained.value)).lower() <= explained.error <= 3e-16 * abs(explained.value) + 1e-320
    )
