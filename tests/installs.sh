#!/usr/bin/env bash
# Install the package as users do, and use it from outside the checkout: installs.sh modular|debian.
# Run `make dist` first. The git URL and the clone take the last commit.
set -euo pipefail
[[ ${1-} =~ ^(modular|debian)$ ]] || { echo "usage: $0 modular|debian" >&2; exit 2; }
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
git clone --quiet "$root" clone

# Every kind of installation must keep python-flint from Sage's FLINT before the package is imported.
check_hook() {
    venv/bin/python -c '
import sage, flint
assert flint.types.fmpz.__spec__.loader.binds_deeply'
}

check() {
    check_hook
    test "$(venv/bin/sage-mops 'expH(1, m[6], n)')" = "5*n^4 + 10*n^2"
    venv/bin/python -c '
import sage_mops
assert "site-packages" in sage_mops.__file__
assert abs(sage_mops.MatrixHypergeometric([1.5], [3.7])([-10, -20, -30]) / 3.4305355333136e-5 - 1) < 1e-11
assert abs(sage_mops.Wishart(40, 60).largest_eigenvalue().cdf(200) - 0.90032199589767) < 1e-12'
    PYTHONPATH="$root/tests" venv/bin/python -c '
from saved_objects import FOLDER, objects
from sage.misc.persist import load
assert all(load(str(FOLDER / name)) == value for name, value in objects().items())'
    echo "works: $1"
}

reinstall() {
    venv/bin/python -m pip uninstall --quiet --yes sage_mops
    test -z "$(find venv -name '*sage?mops*')"
    "$@"
}

package() { venv/bin/python -c 'import sage_mops; print(sage_mops.__path__[0])'; }

modular() {
    "${PYTHON:-python3}" -m venv venv
    venv/bin/pip install --quiet --no-cache-dir "$root"/dist/*.tar.gz
    check "the sdist, with no Sage installed"
    for call in plot exact; do
        message=$(venv/bin/python -c "import sage_mops; sage_mops.Wishart(2, 3).smallest_eigenvalue().$call()" 2>&1 || true)
        grep "^ImportError.*pip install passagemath-" <<< "$message"
    done
    reinstall env CC=false CXX=false venv/bin/pip install --quiet "$root"/dist/*.whl
    check "the wheel, with no compiler"
    reinstall venv/bin/pip install --quiet "git+file://$root"
    check "a git URL"
    reinstall venv/bin/pip install --quiet --editable ./clone
    check_hook
    venv/bin/pip install --quiet passagemath-plot passagemath-symbolics formulaic
    reinstall venv/bin/sage -pip install --quiet ./clone
    check "sage -pip install"
    venv/bin/sage -t --force-lib --environment=sage.all__sagemath_combinat "$(package)"
    test "$(venv/bin/python -c 'from passagemath_combinat import *; print(Partitions(9).cardinality())')" = 30
}

debian() {
    if ! dpkg -s sagemath python3-venv python3-dev g++ > /dev/null 2>&1; then
        apt-get update && apt-get install --yes --no-install-recommends sagemath python3-venv python3-dev g++
    fi
    /usr/bin/python3 -m venv --system-site-packages venv
    venv/bin/pip install --quiet ./clone
    check "Debian's sagemath, from source"
    reinstall venv/bin/pip install --quiet "$root"/dist/*.whl
    check "Debian's sagemath, the wheel"
    test -z "$(venv/bin/pip list 2> /dev/null | grep -i passagemath)"
    venv/bin/pip install --quiet pytest pytest-xdist hypothesis pandas polars formulaic statsmodels "dask[distributed]" uv \
        "$(/usr/bin/python3 -c 'import numpy; print("numpy==" + numpy.__version__)')"
    PYTHONPATH=$(dirname "$(package)") /usr/bin/sage -t --force-lib --optional=sage "$(package)"
    # The documentation's own tests need the modular Sage's Jupyter kernel, and `sage -t` has just run the doctests.
    cp -r "$(package)" clone
    (cd clone && ../venv/bin/python -m pytest --numprocesses 2 --ignore tests/package/test_documentation.py)
    venv/bin/python -c 'from sage.all import *; assert factor(2**32 + 1)[0][0] == 641'
    test "$(/usr/bin/sage -c 'print(integrate(sin(x), x, 0, pi))')" = 2
}

"$1"
echo "All installs work."
