"""
Make python-flint call its own FLINT, whoever imports it.

Sage's Singular puts the symbols of Sage's FLINT in the global namespace, and on Linux a library loaded later binds to
those. If the two versions differ, python-flint then crashes, and so does SymPy, which imports it unasked.

``setup.py`` installs a copy of this file that runs whenever Python starts. So it imports next to nothing, and changes
nothing until python-flint is loaded after Sage or by this package.
"""

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from importlib.abc import Loader
    from importlib.machinery import ModuleSpec
    from types import ModuleType


def _binding_deeply(name: str, path: str) -> "Loader":
    from importlib.machinery import ExtensionFileLoader

    class DeepLoader(ExtensionFileLoader):
        binds_deeply = True

        def create_module(self, spec: "ModuleSpec") -> "ModuleType":
            flags = sys.getdlopenflags()
            sys.setdlopenflags(flags & ~os.RTLD_GLOBAL | os.RTLD_DEEPBIND)
            try:
                return super().create_module(spec)
            finally:
                sys.setdlopenflags(flags)

    return DeepLoader(name, path)


class FlintFinder:
    """Finds the compiled modules of python-flint where Python would, and has them prefer their own libraries."""

    @staticmethod
    def find_spec(name: str, path: "Sequence[str] | None", target: "ModuleType | None" = None) -> "ModuleSpec | None":
        if not name.startswith("flint.") or sys.modules.keys().isdisjoint(["sage", "sage_mops"]):
            return None
        from importlib.machinery import ExtensionFileLoader, PathFinder

        spec = PathFinder.find_spec(name, path, target)
        if spec is None or not isinstance(spec.loader, ExtensionFileLoader):
            return None
        spec.loader = _binding_deeply(name, spec.loader.path)
        return spec


if hasattr(os, "RTLD_DEEPBIND"):
    sys.meta_path.insert(0, FlintFinder)
