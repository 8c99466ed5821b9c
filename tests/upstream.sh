#!/usr/bin/env bash
# Install the package into conda-forge's SageMath as a user does, and run every test on what was installed:
# upstream.sh VERSION FOLDER [options of pytest]. An environment that is already in FOLDER is used again.
set -euo pipefail
[[ $# -ge 2 ]] || { echo "usage: $0 VERSION FOLDER [options of pytest]" >&2; exit 2; }
command -v micromamba > /dev/null || { echo "$0 needs micromamba on the PATH" >&2; exit 2; }
root=$(cd "$(dirname "$0")/.." && pwd)
version=$1 prefix=$(realpath -m "$2")
shift 2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset PYTHONPATH SYMPY_GROUND_TYPES
inside() { micromamba run --prefix "$prefix" "$@"; }

[[ -x $prefix/bin/sage ]] ||
    micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge "sage=$version" pip
found=$(inside python -c 'from sage.version import version; print(version)')
[[ $found == "$version" ]] || { echo "$prefix holds SageMath $found, not $version" >&2; exit 2; }

# conda-forge pairs the older releases with an mpmath that they cannot call.
inside sage -c 'erf(1).n(200)' &> /dev/null ||
    micromamba install --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge "mpmath<1.4"

# A copy, so that nothing left by another build is installed, and the tests stay those of the installed code.
mkdir "$work/source"
(cd "$root" && git ls-files -z --cached --others --exclude-standard | tar --null --ignore-failed-read -cT -) |
    tar -xC "$work/source"
cd "$work/source"
inside pip install --quiet .
inside python tools/extras.py test > ../requirements.txt
cd ..
inside pip list --format=freeze > installed.txt
if grep -i passagemath installed.txt; then
    echo "the installation brought passagemath into a monolithic Sage" >&2
    exit 1
fi
# Sage was built against these.
grep -iE '^(numpy|scipy|mpmath|sympy|gmpy2)==' installed.txt > constraints.txt
inside pip install --quiet --requirement requirements.txt --constraint constraints.txt

test "$(inside sage-mops 'expH(1, m[6], n)')" = "5*n^4 + 10*n^2"
test "$(inside sage -c 'import sympy, sage_mops; print(sage_mops.Manova(5, 2, 30).trace_moment(1))')" = 5/16
inside python source/doc/demo.py | tail -n 1
inside python -m pytest source/tests -o cache_dir="$prefix/.pytest_cache" "$@"

inside pip uninstall --quiet --yes sage_mops python-flint
if find "$prefix/bin" "$prefix"/lib/python3*/site-packages -maxdepth 2 -name '*sage?mops*' | grep .; then
    echo "uninstalling left these files" >&2
    exit 1
fi
test "$(inside sage -c 'import sympy; print(factor(2**32 + 1), sympy.factorint(12))')" = "641 * 6700417 {2: 2, 3: 1}"
echo "Everything works on SageMath $version."
