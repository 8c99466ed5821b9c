"""Compile the kernels, and ask for the modular Sage only where no other Sage is installed."""

import os
import subprocess
import sys
from configparser import ConfigParser
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

FIND_MONOLITHIC_SAGE = """
import importlib.metadata, importlib.util, os
names = {(d.metadata["Name"] or "").lower() for d in importlib.metadata.distributions()}
spec = importlib.util.find_spec("sage")
folders = spec and spec.submodule_search_locations or []
has_sage = any(os.path.exists(os.path.join(folder, "all.py")) for folder in folders)
print(has_sage and not any(name.startswith("passagemath") for name in names))
"""


def has_monolithic_sage() -> bool:
    # pip's build isolation works through PYTHON* variables and would hide the target's packages.
    environment = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}
    command = [sys.executable, "-E", "-c", FIND_MONOLITHIC_SAGE]
    return subprocess.check_output(command, env=environment, text=True).split()[-1] == "True"


def requirements() -> list[str]:
    config = ConfigParser()
    config.read("setup.cfg")
    wanted = config["options"]["install_requires"].split()
    # passagemath wheels overwrite the files of a monolithic Sage. A wheel for distribution cannot
    # know where it will land, so `make dist` leaves them to the extra.
    if not os.environ.get("SAGE_MOPS_PORTABLE_WHEEL") and not has_monolithic_sage():
        wanted += config["options.extras_require"]["passagemath"].split()
    return wanted


def kernel(source: Path) -> Extension:
    return Extension(".".join(source.with_suffix("").parts), [str(source)], extra_compile_args=["-O3"])


setup(
    install_requires=requirements(),
    ext_modules=cythonize(
        [kernel(source) for source in sorted(Path("sage_mops").rglob("*.pyx"))],
        build_dir="build",
        compiler_directives={"language_level": 3},
    ),
)
