"""Compile the kernels, add the start-up hook, and ask for the modular Sage only where there is certainly no other."""

import multiprocessing
import os
import runpy
from configparser import ConfigParser
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Command, Extension, setup
from setuptools.command.build import build

HEADERS = Path("sage_mops/numeric/include")
HOOK, HOOK_SOURCE = "_sage_mops_flint_binding", Path("sage_mops/_support/_flint_binding.py")
CORES = os.cpu_count() or 1
# Debug symbols and -O3 would only compile for longer: the headers unroll their own hot loops.
OPTIONS = ["-O2", "-ftree-vectorize", "-g0"]
# These modules spend their time in Python's own functions, so they run no faster for more optimisation.
MOSTLY_PYTHON = {"_expansion", "_factored", "_hooks", "_monomials", "_numbers", "_table"}
# The error bounds count each rounding, so the compiler must not fuse operations.
CPP_OPTIONS = ["-std=c++17", "-ffp-contract=off", "-Wno-psabi", "-pthread"]


def requirements() -> list[str]:
    config = ConfigParser()
    config.read("setup.cfg")
    wanted = config["options"]["install_requires"].split()
    certainly_lacks_sage = runpy.run_path("tools/target_environment.py")["certainly_lacks_sage"]
    if not os.environ.get("SAGE_MOPS_PORTABLE_WHEEL") and certainly_lacks_sage():
        wanted += config["options.extras_require"]["passagemath"].split()
    return wanted


def kernel(source: Path) -> Extension:
    """Describe one compiled module. Its C++, if it has any, is in the folder ``cpp`` beside it."""
    name, own = ".".join(source.with_suffix("").parts), source.parent / "cpp"
    options = ["-O1", "-g0"] if source.stem in MOSTLY_PYTHON else OPTIONS
    if not own.is_dir():
        return Extension(name, [str(source)], extra_compile_args=options)
    return Extension(
        name,
        [str(source)],
        language="c++",
        include_dirs=[str(HEADERS), str(own)],
        depends=[str(header) for folder in (HEADERS, own) for header in folder.glob("*.hpp")],
        extra_compile_args=options + CPP_OPTIONS,
        extra_link_args=["-pthread"],
    )


class BuildStartUpHook(Command):
    """Have Python run ``_flint_binding`` as it starts. A copy stands alone, so that the package is not imported."""

    user_options = []
    editable_mode = False

    def initialize_options(self) -> None:
        self.build_lib = None

    def finalize_options(self) -> None:
        self.set_undefined_options("build", ("build_lib", "build_lib"))

    def get_outputs(self) -> list[str]:
        # An editable wheel takes nothing from the folder of the build.
        folder = self.get_finalized_command("install").install_lib if self.editable_mode else self.build_lib
        return [os.path.join(folder, name) for name in (f"{HOOK}.py", f"{HOOK}.pth")]

    def run(self) -> None:
        module, launcher = map(Path, self.get_outputs())
        module.parent.mkdir(parents=True, exist_ok=True)
        module.write_text(HOOK_SOURCE.read_text())
        launcher.write_text(f"import {HOOK}\n")


class Build(build):
    sub_commands = [*build.sub_commands, ("build_start_up_hook", None)]


setup(
    cmdclass={"build": Build, "build_start_up_hook": BuildStartUpHook},
    install_requires=requirements(),
    ext_modules=cythonize(
        # The two kernels take longest, so they start first.
        list(map(kernel, sorted(Path("sage_mops").rglob("*.pyx"), key=lambda path: (path.stem != "_kernel", path)))),
        build_dir="build",
        # A worker that is not forked would run this file again.
        nthreads=CORES if multiprocessing.get_start_method() == "fork" else 0,
        compiler_directives={"language_level": 3, "binding": False},
    ),
    options={"build_ext": {"parallel": CORES}},
)
