r"""
Multivariate orthogonal polynomials and random-matrix statistics

EXAMPLES::

    sage: from sage_mops import MOPS
    sage: A = MOPS()
    sage: A.m()(A.J()[2, 1])
    6*m[1, 1, 1] + (alpha+2)*m[2, 1]
"""

from importlib import import_module
from typing import Any

from sage_mops import _former_modules, _support  # noqa: F401

__version__ = "0.1.0"

# Names load on first use, so that the Sage-free layers start without Sage.
_HOMES = {
    "algebra": ["MOPS"],
    "hypergeometric": ["MatrixHypergeometric", "multivariate_gamma", "log_multivariate_gamma"],
    "distributions": ["TracyWidom"],
    "ensembles": [
        "HermiteEnsemble",
        "LaguerreEnsemble",
        "JacobiEnsemble",
        "CircularEnsemble",
        "Wishart",
        "Manova",
    ],
    "stats": ["manova_test"],
    "_support": [
        "PoleError",
        "PrecisionError",
        "TooLargeError",
        "clear_caches",
        "memory_limit",
        "set_memory_limit",
        "time_limit",
        "set_time_limit",
    ],
    "_interop": ["Explanation", "restore"],
}

__all__ = [name for names in _HOMES.values() for name in names]


def __getattr__(name: str) -> Any:
    if name == "restore":
        # These import all the other layers, and each registers the forms that it saves.
        import_module(f"{__name__}.stats._saving")
        import_module(f"{__name__}.classic")
    if name == "stats":
        return import_module(f"{__name__}.stats")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
