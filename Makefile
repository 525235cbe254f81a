PYTHON ?= python3
BIN := .venv/bin
NATIVE := $(shell find ape/native -name '*.cpp' -o -name '*.hpp')
# All rules run in the environment of Snakemake itself.
INTENDED_LINT := Specify a conda environment
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: run test test-wheel test-slurm lint build

run: build
	$(BIN)/snakemake --cores 16

test: lint
	$(BIN)/pytest

lint: build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow
	! $(BIN)/snakemake --lint 2>&1 | grep -E '^ +\* |rror' | grep -v '$(INTENDED_LINT)'
	$(BIN)/clang-format --dry-run --Werror $(NATIVE)

build: .venv/built

.venv/tools: constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -c constraints.txt scikit-build-core nanobind cmake ninja
	touch $@

.venv/built: .venv/tools pyproject.toml CMakeLists.txt $(NATIVE)
	$(BIN)/python -m pip install -q -c constraints.txt --no-build-isolation \
		-C cmake.define.APE_WERROR=ON -e '.[dev]'
	touch $@

test-wheel: .venv/tools
	PYTHON="$(PYTHON)" tests/workflow/wheel.sh

# Not part of `make test`: it needs root and Debian's slurmctld, slurmd, slurm-client and munge.
# The plugin slows every start of Snakemake, so it stays out of the main environment.
test-slurm: build
	$(BIN)/python -m pip install -q -c constraints.txt --no-warn-script-location \
		--prefix .venv/slurm snakemake-executor-plugin-slurm
	PYTHONPATH="$$(echo "$$PWD"/.venv/slurm/lib/*/site-packages)" tests/workflow/one_node_slurm.sh
