#!/usr/bin/env bash
# Builds the wheel, installs it in a fresh environment, and tests and type-checks what was installed.
# Arguments go to pytest. PYTHON must have pip, pytest, mypy, scipy, pandas, networkx, igraph and anndata.
# SKIP_MYPY=1 leaves out the type check.
set -euo pipefail

source=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" # so that nothing is imported from the checkout

"${PYTHON:-python3}" -m venv --system-site-packages --without-pip env
env/bin/python -m pip wheel --quiet --no-index --no-deps "$source"
# Go is not on this path, and the wheel must not need it.
PATH=$work/env/bin python -m pip install --quiet --no-index --ignore-installed --no-deps plouvain-*.whl
PATH=$work/env/bin PYTHONDONTWRITEBYTECODE=1 python -m pytest -q -p no:cacheprovider "$source/tests" "$@"
if [[ ${SKIP_MYPY:-} ]]; then exit; fi
env/bin/python -m mypy --strict --ignore-missing-imports -p plouvain
env/bin/python -m mypy --strict --ignore-missing-imports --allow-untyped-decorators \
  "$source"/{build_backend.py,plouvain_*.py,tests/*.py}
