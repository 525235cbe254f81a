PYTHON ?= python3
BIN := .venv/bin
NATIVE := $(shell find ape/native -name '*.cpp' -o -name '*.hpp')
# All rules run in the environment of Snakemake itself.
INTENDED_LINT := Specify a conda environment
export PATH := $(CURDIR)/$(BIN):$(PATH)
# Containers often set this, and then every job of the workflow compiles ape anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run bench test test-quick test-lowest test-wheel test-slurm test-weblate lint build sanitize sanitized-build fuzz

run: build
	$(BIN)/snakemake --cores 16

test: lint .venv/neural
	$(BIN)/pytest --numprocesses 2 --dist loadfile

# The tests that train no model and start no server.
test-quick: build
	$(BIN)/pytest -q --numprocesses 2 $(addprefix tests/,engines lm metrics rules search test_manual.py)

# DATA holds the corpora that docs/results.md describes.
DATA ?= ../shared/data
# The commit that it is measured beside, in an environment of its own.
BASELINE ?= 7017d3f
BASELINE_APE := build/$(BASELINE)/.venv/bin/ape
bench: build $(BASELINE_APE)
	$(BIN)/python benchmarks/speed.py "$(DATA)" results/benchmarks $(BASELINE_APE)

$(BASELINE_APE):
	mkdir -p build/$(BASELINE)
	git archive $(BASELINE) | tar -x -C build/$(BASELINE)
	$(MAKE) -C build/$(BASELINE) build

lint: build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow
	! $(BIN)/snakemake --lint 2>&1 | grep -E '^ +\* |rror' | grep -v '$(INTENDED_LINT)'
	$(BIN)/clang-format --dry-run --Werror $(NATIVE)

build: .venv/built

# Without build isolation, dependencies that come as source are built by this setuptools.
.venv/tools: constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -c constraints.txt scikit-build-core nanobind cmake ninja setuptools
	touch $@

.venv/built: .venv/tools pyproject.toml CMakeLists.txt $(NATIVE)
	$(BIN)/python -m pip install -q -c constraints.txt --no-build-isolation \
		-C cmake.define.APE_WERROR=ON -e '.[dev]'
	touch $@

# Only the tests need it. Compiling all its modules would take ten times as long as installing them.
.venv/neural: .venv/built
	$(BIN)/python -m pip install -q -c constraints.txt --no-compile \
		onnx onnxruntime tokenizers torch transformers
	touch $@

test-wheel: .venv/tools
	PYTHON="$(PYTHON)" tests/workflow/wheel.sh

test-lowest: .venv/tools
	$(BIN)/python -m pip install -q uv
	PYTHON="$(PYTHON)" tests/workflow/wheel.sh lowest

# Not part of `make test`: it needs root and Debian's slurmctld, slurmd, slurm-client and munge.
# The plugin slows every start of Snakemake, so it stays out of the main environment.
test-slurm: build
	$(BIN)/python -m pip install -q -c constraints.txt --no-warn-script-location \
		--prefix .venv/slurm snakemake-executor-plugin-slurm
	PYTHONPATH="$$(echo "$$PWD"/.venv/slurm/lib/*/site-packages)" tests/workflow/one_node_slurm.sh

# Not part of `make test`: docs/weblate.md lists what it needs. Weblate has its own environment.
WEBLATE_PYTHON ?= python3.13
WEBLATE_ENV ?= .venv/weblate
test-weblate: build $(WEBLATE_ENV)/bin/weblate
	WEBLATE_ENV="$(WEBLATE_ENV)" $(BIN)/pytest tests/weblate/with_real_weblate.py

$(WEBLATE_ENV)/bin/weblate:
	$(WEBLATE_PYTHON) -m venv $(WEBLATE_ENV)
	$(WEBLATE_ENV)/bin/python -m pip install -q 'weblate[postgres]==2026.10.1'

# Not part of `make test` either. They need GCC's libasan and libubsan. Python is not built with
# ASan, so its runtime is preloaded, and libstdc++ with it so that it can follow exceptions.
FUZZ_SECONDS ?= 120
FUZZ_SEED ?= 1
SANITIZED = LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1 \
	$(BIN)/python tests/fuzz/sanitized.py build/sanitize/_native.*.so

sanitized-build: build
	$(BIN)/cmake -S . -B build/sanitize -G Ninja -DAPE_SANITIZE=ON --log-level=WARNING \
		-DPython_EXECUTABLE="$$PWD/$(BIN)/python" \
		-Dnanobind_DIR="$$($(BIN)/python -m nanobind --cmake_dir)"
	$(BIN)/cmake --build build/sanitize

sanitize: sanitized-build
	$(SANITIZED) pytest --capture=sys \
		$(addprefix tests/,adapt align gate inputs/test_texts.py interactive lm metrics rules search tune)

fuzz: sanitized-build
	$(SANITIZED) fuzz.loader $(FUZZ_SECONDS) $(FUZZ_SEED)
	PYTHONPATH=tests $(BIN)/python -m fuzz.tokeniser $(FUZZ_SECONDS) $(FUZZ_SEED)
