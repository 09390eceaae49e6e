#!/usr/bin/env bash
# Runs a Windows Python, such as one under Wine, with this checkout importable: PYTHON ARGUMENT...
set -euo pipefail
links=$(mktemp -d)
trap 'rm -r "$links"' EXIT
ln -s "$PWD" "$links/split_tweak"
# Such a Python may have no pip, so it gets the bundled libraries from here.
for wheel in "$(python3.11 scripts/bundle.py)"/*.whl; do python3.11 -m zipfile -e "$wheel" "$links"; done

# Wine's Python starts only if its standard streams are pipes or a console.
true | PYTHONPATH=$links PYTHONDONTWRITEBYTECODE=1 "$@" 2>&1 | cat
