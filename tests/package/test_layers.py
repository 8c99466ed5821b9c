"""Imports point down the layers only, and the two lowest layers do not know Sage."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import sage_mops

PACKAGE = Path(sage_mops.__file__).parent
LAYERS = ["classic", "ensembles", "hypergeometric", "algebra", "exact", "numeric"]
WITHOUT_SAGE = ["exact", "numeric"]


def imported_by(layer):
    sources = [path for path in (PACKAGE / layer).iterdir() if path.suffix in (".py", ".pyx", ".pxd")]
    text = "\n".join(path.read_text() for path in sources)
    return set(re.findall(r"^\s*(?:from|c?import) ([\w.]+)", text, re.MULTILINE)) | {
        f"sage_mops.{name}" for name in re.findall(r"^\s*from sage_mops import (\w+)", text, re.MULTILINE)
    }


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_down(layer):
    used = {name.split(".")[1] for name in imported_by(layer) if name.startswith("sage_mops.")}
    assert layer in used and not used & set(LAYERS[: LAYERS.index(layer)])
    assert not any(name.startswith(".") for name in imported_by(layer))


@pytest.mark.parametrize("layer", WITHOUT_SAGE)
def test_lower_layers_load_without_sage(layer):
    assert not {name for name in imported_by(layer) if name.split(".")[0] == "sage" or name == "sage_mops._sage"}
    modules = [f"sage_mops.{layer}.{path.stem}" for path in (PACKAGE / layer).glob("_[a-z]*.py")]
    subprocess.run(
        [sys.executable, "-c", f"import sys, {', '.join(modules)}; assert 'sage' not in sys.modules"], check=True
    )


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
