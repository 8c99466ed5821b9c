import gc
import signal

import pytest
from hypothesis import HealthCheck, settings

import sage_mops._sage  # noqa: F401

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def interruptible():
    """
    Keep the garbage collector off, since Python drops an interrupt that lands in one of its callbacks.

    A job that goes on all the same fails its test, instead of running for hours.
    """
    previous = signal.signal(signal.SIGPROF, lambda *_: pytest.fail("the job did not stop"))
    signal.setitimer(signal.ITIMER_PROF, 30, 1)
    gc.disable()
    yield
    gc.enable()
    signal.setitimer(signal.ITIMER_PROF, 0)
    signal.signal(signal.SIGPROF, previous)
