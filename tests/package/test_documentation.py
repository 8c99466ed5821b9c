"""Run every example: docstrings, the manual, the README, the demo and the notebooks."""

import inspect
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import sage_mops
from sage_mops import classic, stats

ROOT = Path(__file__).resolve().parents[2]
IS_MODULAR = find_spec("sage.all__sagemath_combinat") is not None


def doctester():
    if IS_MODULAR:
        return [sys.executable, "-m", "sage.doctest", "--environment=sage.all__sagemath_combinat"]
    # The newer SageMath has no `sage -t`, and the older no such module.
    return [sys.executable, "-m", "sage.doctest"] if find_spec("sage.doctest.__main__") else ["sage", "-t"]


def run_doctests(paths):
    done = subprocess.run([*doctester(), "--force-lib", *map(str, paths)], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    # Sage skips examples without a word, so compare its count with the text's.
    ran = sum(map(int, re.findall(r"\[(\d+) tests?,", done.stdout)))
    written = sum(len(re.findall(r"^\s*sage: ", path.read_text(), re.MULTILINE)) for path in paths)
    assert ran == written > 0


def test_docstrings():
    run_doctests(sorted(Path(sage_mops.__file__).parent.rglob("*.py")))


def test_manual():
    run_doctests(sorted((ROOT / "doc").glob("*.rst")))


def test_readme(tmp_path):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    page = tmp_path / "readme.rst"
    page.write_text("".join("Example::\n\n" + re.sub("(?m)^(?=.)", "    ", text) + "\n" for text in examples))
    run_doctests([page])


def public_objects():
    algebra, wishart = sage_mops.MOPS(), sage_mops.Wishart(2, 3)
    reachable = [algebra.m(), algebra.p(), algebra.C(), algebra.hermite(), algebra.C()[1], wishart.largest_eigenvalue()]
    reachable += [algebra.Qp(), algebra.interpolation()]
    named = {name: getattr(sage_mops, name) for name in sage_mops.__all__}
    named |= {name: getattr(classic, name) for name in [*classic.__all__, "read_maple", "to_maple"]}
    named |= {name: getattr(stats, name) for name in stats.__all__}
    yield from named.items()
    for cls in {base for item in [*named.values(), *map(type, reachable)] for base in getattr(item, "__mro__", ())}:
        if cls.__module__.startswith("sage_mops"):
            members = vars(cls).items()
            yield from ((f"{cls.__name__}.{k}", v) for k, v in members if k[0] != "_" and inspect.isfunction(v))


def test_every_public_name_has_an_example():
    objects = dict(public_objects())
    assert len(objects) > 100
    assert [name for name, item in objects.items() if "sage: " not in (item.__doc__ or "")] == []


def test_every_public_function_describes_its_input_and_output():
    for name, item in public_objects():
        if inspect.isfunction(item):
            has_input = any(parameter != "self" for parameter in inspect.signature(item).parameters)
            assert "OUTPUT:" in item.__doc__ and ("INPUT:" in item.__doc__) == has_input, name


def test_demo():
    done = subprocess.run([sys.executable, ROOT / "doc" / "demo.py"], capture_output=True, text=True, check=True)
    assert "Hermite expectation of z = -36*(alpha + 3)*(alpha - 1)/((alpha + 1)*(alpha + 2))" in done.stdout


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem)
def test_notebook(path, monkeypatch):
    if IS_MODULAR:
        monkeypatch.setenv("JUPYTER_PATH", str(ROOT / "notebooks"))
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, timeout=300).execute()
    outputs = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output for output in outputs) and any("text/latex" in output for output in outputs)
    assert not any(output.get("text/plain") == "False" for output in outputs)
