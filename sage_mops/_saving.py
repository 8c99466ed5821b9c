"""
The saved form of the package's objects.

A pickle calls ``sage_mops.restore(version, name, arguments, keywords)`` and refers to nothing else in
the package. ``name`` is a public name, a kind of formal expression or a key of ``BUILDERS``. The
arguments are plain data, other saved objects of the package, or Sage objects that Sage saves itself.
"""

from collections.abc import Callable
from typing import Any

FORMAT_VERSION = 1


def recipe(name: str, *arguments: Any, **keywords: Any) -> tuple[Callable[..., Any], tuple[Any, ...]]:
    """Return the ``__reduce__`` value for the call ``sage_mops.<name>(*arguments, **keywords)``."""
    from sage_mops.algebra._plain_data import plain

    return restore, (FORMAT_VERSION, name, plain(arguments), plain(keywords))


def restore(version: int, name: str, arguments: Any, keywords: Any) -> Any:
    r"""
    Rebuild a saved object. Sage's ``load`` and Python's ``pickle`` call this.

    EXAMPLES::

        sage: from sage_mops import MOPS
        sage: J = MOPS().J()
        sage: loads(dumps(J[2, 1]))
        J[2, 1]
    """
    if version > FORMAT_VERSION:
        raise ValueError(
            f"this object was saved in format {version}, and this sage_mops reads formats up to "
            f"{FORMAT_VERSION}: upgrade sage_mops"
        )
    import sage_mops
    from sage_mops.algebra._plain_data import BUILDERS

    if name in ("formal", "formal basis"):
        from sage_mops.classic._formal import FORMAL_BASES, Formal

        return Formal(*arguments) if name == "formal" else FORMAL_BASES[arguments[0]]
    build = BUILDERS[name] if name in BUILDERS else getattr(sage_mops, name)
    return build(*arguments, **keywords)


restore.__module__ = "sage_mops"
