#!/usr/bin/env bash
# Builds the sdist, installs the wheel made from it in a new environment outside the checkout,
# and trains and applies there. PYTHON chooses the interpreter.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT

cd "$root"
.venv/bin/python -c \
  'import sys, scikit_build_core.build as backend; backend.build_sdist(sys.argv[1])' "$folder"
cd "$folder"
"${PYTHON:-python3}" -m venv environment
environment/bin/pip install -q -c "$root/constraints.txt" ./*.tar.gz

cp -r "$root/data" .
environment/bin/ape train data/train --lang es --out model
environment/bin/ape apply model data/test.mt --src data/test.src -o corrected
environment/bin/ape evaluate --mt data/test.mt --pe data/test.pe corrected | grep ' saves '
