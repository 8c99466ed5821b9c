"""Sage, SymPy, python-flint and the package may be imported in any order."""

import os
import subprocess
import sys
from itertools import permutations

import pytest

from sage_mops._support._flint import _flint_version

SAGE = "sage.all__sagemath_combinat" if "sage.all__sagemath_combinat" in sys.modules else "sage.all"
USE = "import sage_mops; print(round(sage_mops.Wishart(10, 20).largest_eigenvalue().cdf(50), 10))"
# Long coefficients, which the two libraries would keep differently.
USE_SYMPY = (
    "import sympy; x = sympy.Symbol('x'); f = (3**90 * x + 1)**5 * (x**2 - 7**50 - 1); "
    "assert sympy.factor(sympy.expand(f)) == f; assert sympy.Matrix([[3**90, 1], [1, 2]]).inv().det() > 0"
)
# A wrong binding need not crash at once, but a setting of python-flint's then reaches Sage's library.
APART = (
    "import ctypes, flint; flint.ctx.threads = 2; own = ctypes.CDLL(flint.types.fmpz.__file__).flint_get_num_threads; "
    "sages = getattr(ctypes.CDLL(None), 'flint_get_num_threads', own); "
    "assert own() == 2 and (bytes(sages) == bytes(own) or sages() == 1), 'the two FLINTs are mixed'"
)
# As when the package is found through PYTHONPATH, or was installed after Python started.
WITHOUT_HOOK = (
    "import sys; sys.meta_path[:] = [f for f in sys.meta_path if getattr(f, '__name__', '') != 'FlintFinder']"
)
CURE = "import sage_mops before sympy or flint"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a library keeps to its own symbols")


def run(program, **variables):
    return subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, env=os.environ | variables)


# SymPy imports python-flint, so python-flint's place matters only before SymPy's.
@pytest.mark.parametrize(
    "order", [", ".join(names) for first in ("sympy", "flint") for names in permutations([SAGE, first, "sage_mops"])]
)
def test_every_order(order):
    done = run(f"import {order}; {USE}; {USE_SYMPY}; {APART}")
    assert done.stdout == "0.5749823925\n" and done.returncode == 0, done.stderr


@on_linux
def test_sympy_works_in_sage_without_the_package():
    check = "assert flint.types.acb_theta.__spec__.loader.binds_deeply and 'sage_mops' not in sys.modules"
    done = run(f"import sys, {SAGE}; {USE_SYMPY}; {APART}; import flint.types.acb_theta; {check}")
    assert done.returncode == 0, done.stderr


def test_other_programs_are_left_alone():
    done = run(
        "import sys; assert not {'flint', 'sage', 'sage_mops'} & set(sys.modules); flags = sys.getdlopenflags(); "
        "import flint; assert not hasattr(flint.types.fmpz.__spec__.loader, 'binds_deeply'); "
        f"import {SAGE}, flint.types.acb_theta; assert sys.getdlopenflags() == flags"
    )
    assert done.returncode == 0, done.stderr


# SymPy first is not among them: in an older Sage, its import of mpmath starts Sage before it loads python-flint.
@pytest.mark.parametrize("order", [f"flint, {SAGE}", f"{SAGE}, sage_mops", f"sage_mops, sympy, {SAGE}"])
def test_safe_orders_without_the_hook(order):
    done = run(f"{WITHOUT_HOOK}; import {order}; {USE}; {USE_SYMPY}; {APART}")
    assert done.stdout == "0.5749823925\n" and done.returncode == 0, done.stderr


def test_without_the_hook_flint_after_sage_works_only_with_the_same_version():
    done = run(f"{WITHOUT_HOOK}; import {SAGE}, flint; {USE}")
    if _flint_version(None) in (None, _flint_version(sys.modules["flint.types.fmpz"].__file__)):
        assert done.stdout == "0.5749823925\n", done.stderr
    else:
        assert done.returncode == 1 and CURE in done.stderr


@on_linux
def test_another_version_is_refused_with_the_cure():
    other = "import ctypes; versions = iter([b'3.9.0', b'2.9.0']); ctypes.string_at = lambda _: next(versions)"
    done = run(f"{WITHOUT_HOOK}; import {SAGE}, flint; {other}; import sage_mops")
    assert "Sage's FLINT 2.9.0 in place of its own 3.9.0" in done.stderr and CURE in done.stderr


def test_sympy_can_be_kept_from_flint():
    done = run("import sys, sympy; assert 'flint' not in sys.modules; " + USE, SYMPY_GROUND_TYPES="python")
    assert done.stdout == "0.5749823925\n", done.stderr
