"""
Answer to the names of modules that have moved.

A pickle of a function, a class or an exception names the module that defined it when it was saved.
"""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType

# Each former module, with the package that now offers its public names.
_SUCCESSORS = {
    "sage_mops._caches": "sage_mops",
    "sage_mops._errors": "sage_mops",
    "sage_mops._limits": "sage_mops",
    "sage_mops.ensembles._classical": "sage_mops",
    "sage_mops.ensembles._manova_test": "sage_mops.stats",
    "sage_mops.classic._interpreter": "sage_mops.classic",
    "sage_mops.classic._output": "sage_mops.classic",
}


def _moved(successor: str, name: str) -> object:
    if name.startswith("_"):
        raise AttributeError(name)
    return getattr(import_module(successor), name)


for _name, _successor in _SUCCESSORS.items():
    sys.modules[_name] = ModuleType(_name)
    vars(sys.modules[_name])["__getattr__"] = partial(_moved, _successor)
