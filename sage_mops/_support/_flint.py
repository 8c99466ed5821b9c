"""
Load python-flint, and refuse one that is bound to Sage's FLINT of another version.

That happens only if it was imported after Sage in a process that did not run ``_flint_binding`` at its start. It
cannot be mended: Python cannot unload a compiled module, and its numbers are already laid out by the wrong library.
"""

import ctypes
import sys

import sage_mops._support._flint_binding  # noqa: F401

# isort: split

import flint.types.fmpz

_SINGULAR = "sage.libs.singular.singular"


def _flint_version(library: str | None) -> str | None:
    """Return the version of FLINT that a loaded library links to, or for ``None`` that in the global namespace."""
    try:
        return ctypes.string_at(ctypes.addressof(ctypes.c_char.in_dll(ctypes.CDLL(library), "flint_version"))).decode()
    except ValueError:
        return None


def _check_binding() -> None:
    loaded, module = list(sys.modules), flint.types.fmpz
    is_after_sage = _SINGULAR in loaded[: loaded.index("flint")]
    if sys.platform != "linux" or not is_after_sage or hasattr(module.__spec__.loader, "binds_deeply"):
        return
    own, of_sage = _flint_version(module.__file__), _flint_version(None)
    if own and of_sage and own != of_sage:
        raise ImportError(
            f"python-flint was imported after Sage, perhaps by SymPy, and is bound to Sage's FLINT {of_sage} in place "
            f"of its own {own}, which would crash. If you have just installed sage_mops, start again. If it is found "
            "through PYTHONPATH, install it with pip instead, or import sage_mops before sympy or flint"
        )


_check_binding()
