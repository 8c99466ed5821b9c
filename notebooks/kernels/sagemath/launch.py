"""Start Sage's own Jupyter kernel on a modular install, which lacks the module of global names that it imports."""

import runpy
import sys
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

if find_spec("sage.all_cmdline") is None:
    names = sys.modules["sage.all_cmdline"] = ModuleType("sage.all_cmdline")
    for part in "combinat", "modules", "flint", "repl", "symbolics", "plot":
        module = import_module(f"sage.all__sagemath_{part}")
        vars(names).update({key: value for key, value in vars(module).items() if not key.startswith("__")})

runpy.run_module("sage.repl.ipython_kernel", run_name="__main__")
