#!/usr/bin/env bash
# Builds the sdist, installs the wheel made from it in a new environment outside the checkout,
# and runs the README's commands, its Python example and the server there.
# PYTHON chooses the interpreter. With the argument `lowest`, each dependency is installed in the
# lowest version that pyproject.toml allows. WHEEL names a wheel that is built already.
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
package=${WHEEL:-$(echo ./*.tar.gz)}
if [ "${1:-}" = lowest ]; then
  # Only what is named here counts as direct, so the dependencies of a wheel would not.
  "$root/.venv/bin/uv" pip install -q --python environment --resolution lowest-direct \
    -r "$root/pyproject.toml"
  environment/bin/pip install -q --no-compile --no-deps "$package"
else
  environment/bin/pip install -q --no-compile \
    -c "$root/constraints.txt" -C cmake.define.APE_WERROR=ON "$package"
fi

cp -r "$root/data" .
PATH="$folder/environment/bin:$PATH"
readme_block() { sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p}" "$root/README.md"; }
readme_block sh | bash -e > commands.log
grep '^Yes. ' commands.log
grep -F ">$(sed -n 's/^ape   *//p' "$root/README.md")<" corrected.xlf
readme_block python | python - | grep -x 'Imprime el informe.'
python "$root/tests/workflow/ask_server.py" model
# `make test` follows the tutorial too, but only with the versions in constraints.txt.
if [ "${1:-}" = lowest ]; then python "$root/tests/follow_tutorial.py"; fi
