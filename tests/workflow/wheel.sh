#!/usr/bin/env bash
# Builds the sdist, installs the wheel made from it in a new environment outside the checkout,
# and runs the README's commands, its Python example and the server there.
# PYTHON chooses the interpreter.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT

cd "$root"
.venv/bin/python -c \
  'import sys, scikit_build_core.build as backend; backend.build_sdist(sys.argv[1])' "$folder"
cd "$folder"
"${PYTHON:-python3}" -m venv environment
# Only the modules that are used get compiled, on their first import.
unset PYTHONDONTWRITEBYTECODE
# The same CMake, flags and relative paths as in `make build`, so that ccache can serve this build.
export CMAKE_EXECUTABLE="$root/.venv/bin/cmake" TMPDIR="$folder" CCACHE_BASEDIR="$folder"
environment/bin/pip install -q --no-compile \
  -c "$root/constraints.txt" -C cmake.define.APE_WERROR=ON ./*.tar.gz

cp -r "$root/data" .
PATH="$folder/environment/bin:$PATH"
readme_block() { sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p}" "$root/README.md"; }
readme_block sh | bash -e > commands.log
grep 'corrected.txt.* saves ' commands.log
grep -xF "$(sed -n 's/^ape  \+//p' "$root/README.md")" corrected.txt
readme_block python | python - | grep -x 'Descarga tus datos.'
python "$root/tests/workflow/ask_server.py" model
