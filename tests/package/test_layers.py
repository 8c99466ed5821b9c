"""Every file imports from earlier layers only, and through their ``__init__``. The first layers do not know Sage."""

import ast
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

import sage_mops

PACKAGE = Path(sage_mops.__file__).parent
WITHOUT_SAGE = [
    "_support",
    "exact.arithmetic",
    "exact",
    "numeric",
    "numeric.balls",
    "numeric.methods",
    "numeric.series",
    "numeric.holonomic",
    "numeric.sampling",
    "numeric.laws",
    "numeric.laws.core",
    "numeric.laws.weights",
    "numeric.orthogonal",
    "numeric.laws.operations",
    "numeric.laws.classical",
    "numeric.laws.mixtures",
    "numeric.laws.non_null",
    "numeric.laws.linear",
    "numeric.laws.manova",
    "numeric.laws.limits",
]
# The empty name stands for the files at the top.
LAYERS = [*WITHOUT_SAGE, "_interop", "algebra", "hypergeometric", "distributions", "ensembles.models"]
LAYERS += ["ensembles", "stats", "classic.maple", "classic", ""]
SOURCES = sorted(path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".pyi", ".pyx", ".pxd"))
PRIVATE_PARTS = r"\._(element_class|element_constructor_|from_dict|sorted_items_for_printing|repr_term)\b"


def imports(text):
    """Yield the modules that a source names. ``from package import _module`` names that module."""
    for module, names in re.findall(r"^\s*from ([\w.]+) c?import (\([^)]*\)|.*)", text, re.MULTILINE):
        yield module
        names = [name.split()[0] for name in names.partition("#")[0].strip("()").split(",") if name.strip()]
        folder = PACKAGE.parent.joinpath(*module.split("."))
        if module.startswith("sage_mops"):
            yield from (f"{module}.{n}" for n in names if (folder / n).is_dir() or any(folder.glob(f"{n}.py*")))
    yield from re.findall(r"^\s*c?import ([\w.]+)", text, re.MULTILINE)


def violations(layer, text):
    for module in imports(text):
        package, _, name = module.partition(".")
        if not package or package == "sage" and layer in WITHOUT_SAGE:
            yield module
        elif package == "sage_mops" and name:
            home, _, file = (name, "", "") if name in LAYERS else name.rpartition(".")
            if home != layer and (LAYERS.index(home) > LAYERS.index(layer) or file.startswith("_")):
                yield module
        elif package == "sage_mops" and layer and not re.search(r"^from sage_mops import __version__$", text, re.M):
            yield module


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: str(path.relative_to(PACKAGE)))
def test_imports_keep_the_rule(path):
    layer, text = ".".join(path.relative_to(PACKAGE).parts[:-1]), path.read_text()
    assert layer in LAYERS and list(violations(layer, text)) == []
    if layer and path.name not in ("_sage.py", "_flint.py"):
        assert "import_module" not in text


def is_from_sage(node, names):
    while isinstance(node, ast.Attribute):
        node = node.value
    return isinstance(node, ast.Name) and node.id in names


def dealings_with_sage(text):
    """Yield the private parts, the patches and the tests of a version of Sage in a source."""
    yield from re.findall(PRIVATE_PARTS, text)
    nodes, names = list(ast.walk(ast.parse(text))), {"sage"}
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and (node.module or "").partition(".")[0] == "sage":
            names |= {alias.asname or alias.name for alias in node.names}
            if node.module == "sage.version" or any(re.match("_|SAGE_VERSION|version$", a.name) for a in node.names):
                yield node.module
    for node in nodes:
        match node:
            case ast.Call(func=ast.Name("setattr" | "delattr")):
                yield ast.unparse(node)
            case ast.Call(func=ast.Name("hasattr" | "getattr"), args=[owner, *_]) if is_from_sage(owner, names):
                yield ast.unparse(node)
            case ast.Attribute(ctx=ast.Store()) if is_from_sage(node, names):
                yield ast.unparse(node)
            case ast.Attribute(attr="SymbolicRing") | ast.alias(name="SymbolicRing" | "sage.version"):
                yield ast.unparse(node)
            case ast.Try(body=[ast.Import() | ast.ImportFrom() as first, *_]) if "sage" in ast.unparse(first):
                yield ast.unparse(first)


def test_one_module_holds_the_versions_and_patches_of_sage():
    found = {path: list(dealings_with_sage(path.read_text())) for path in SOURCES if path.suffix == ".py"}
    assert found.pop(PACKAGE / "_interop" / "_compatibility.py")
    assert {path: uses for path, uses in found.items() if uses} == {}
    assert not any(re.search(PRIVATE_PARTS, path.read_text()) for path in SOURCES if path.suffix != ".py")


@pytest.mark.parametrize(
    "text",
    [
        "ring._element_constructor_(1)",
        "setattr(owner, name, method)",
        "from sage.combinat.sf import sfa; sfa.SymmetricFunctionAlgebra_generic.plethysm = method",
        "from sage.combinat.partition import Partition as P; hasattr(P, 'cells')",
        "from sage.combinat.partition import _Partitions",
        "from sage.version import version",
        "from sage.rings import abc; abc.SymbolicRing",
        "try: from sage.rings.abc import Order\nexcept ImportError: pass",
    ],
)
def test_a_stray_patch_or_test_of_a_version_is_seen(text):
    assert list(dealings_with_sage(text))


@pytest.mark.parametrize(
    ("layer", "line"),
    [
        ("algebra", "    from sage_mops.classic import m"),
        ("algebra", "from sage_mops.exact._jack import by_elimination"),
        ("ensembles", "from sage_mops.algebra import (\n    MOPS,\n    _basis,\n)"),
        ("_interop", "import sage_mops"),
        ("exact", "from sage.rings.integer import Integer"),
        ("exact", "from . import _jack"),
    ],
)
def test_the_rule_is_enforced(layer, line):
    assert list(violations(layer, line))


def test_lower_layers_load_without_sage():
    modules = ", ".join(f"sage_mops.{layer}" for layer in WITHOUT_SAGE)
    subprocess.run([sys.executable, "-c", f"import sys, {modules}; assert 'sage' not in sys.modules"], check=True)


def test_a_missing_sage_names_the_extra():
    program = "import sys; sys.modules['sage'] = None; import sage_mops; sage_mops.MOPS"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert re.match(r"ImportError: .*\[passagemath\]", done.stderr.splitlines()[-1])


@pytest.mark.skipif(not find_spec("passagemath_combinat"), reason="a monolithic Sage cannot start without these parts")
@pytest.mark.parametrize(
    ("missing", "call", "advice"),
    [("sage.plot", "plot()", "passagemath-plot"), ("sage.symbolic.all", "exact()", "passagemath-symbolics")],
)
def test_a_missing_optional_part_is_named(missing, call, advice):
    program = (
        f"import sys; sys.modules['{missing}'] = None; import sage_mops; "
        f"sage_mops.Wishart(2, 3, beta=2).smallest_eigenvalue().{call}"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert re.match(f"ImportError: .*pip install {advice}", done.stderr.splitlines()[-1])
