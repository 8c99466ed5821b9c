"""
The saved form of the package's objects.

A pickle calls ``sage_mops.restore(version, name, arguments, keywords)`` and refers to nothing else in the
package. Each layer registers the names that it saves under. The arguments are plain data, other saved objects
of the package, or Sage objects that Sage saves itself.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from sage_mops._interop._plain_data import PLAIN_BUILDERS, is_plain_field, plain_call, plain_call_for_field
from sage_mops._interop._types import Ring
from sage_mops._support import cached

FORMAT_VERSION = 1

Recipe = tuple[Callable[..., object], tuple[object, ...]]

# Saved files name these keys: add to them, and never change one.
_BUILDERS: dict[str, Callable[..., object]] = {
    "method": lambda owner, name, *arguments: getattr(owner, name)(*arguments),
    **PLAIN_BUILDERS,
}


def register_saved_form(name: str, build: Callable[..., object]) -> None:
    _BUILDERS[name] = build


class _StandIn:
    """Pickles as a call on plain data that rebuilds ``value``."""

    def __init__(self, value: object, name: str, *arguments: object) -> None:
        self.value = value
        self._recipe = recipe(name, *arguments)

    def __reduce__(self) -> Recipe:
        return self._recipe


def _mapped(function: Callable[[object], object], data: Any) -> Any:
    """Apply a function to the leaves of nested lists, tuples and dictionaries."""
    if type(data) in (tuple, list):
        return type(data)(_mapped(function, item) for item in data)
    if type(data) is dict:
        return {key: _mapped(function, item) for key, item in data.items()}
    return function(data)


def _stand_in(value: object) -> object:
    if type(value) is int:
        return value
    if is_plain_field(value):
        return _stand_in_for_field(value)
    call = plain_call(value)
    return value if call is None else _StandIn(value, *call)


@cached(16)
def _stand_in_for_field(field: Ring) -> _StandIn:
    """Return one object for each field, which a pickle then holds once."""
    return _StandIn(field, *plain_call_for_field(field))


def _original(value: object) -> object:
    return value.value if isinstance(value, _StandIn) else value


def recipe(name: str, *arguments: object, **keywords: object) -> Recipe:
    """Return the ``__reduce__`` value for a call of the builder registered as ``name``."""
    return restore, (FORMAT_VERSION, name, _mapped(_stand_in, arguments), _mapped(_stand_in, keywords))


def restore(version: int, name: str, arguments: Sequence[object], keywords: Mapping[str, object]) -> object:
    r"""
    Rebuild a saved object. Sage's ``load`` and Python's ``pickle`` call this.

    INPUT:

    - ``version`` -- that of the saved format
    - ``name`` -- the registered name of what was saved
    - ``arguments``, ``keywords`` -- those that rebuild it

    OUTPUT: the object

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
    if name not in _BUILDERS:
        raise ValueError(f"this sage_mops does not know the saved object {name!r}: upgrade sage_mops")
    # A shallow copy passes the recipe on as it is, stand-ins and all.
    return _BUILDERS[name](*_mapped(_original, arguments), **_mapped(_original, keywords))


restore.__module__ = "sage_mops"
