PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: run test lint kernels floors

# Options go in ARGS: make run ARGS="--port 9000"
run: .venv/installed
	$(BIN)/primafacie serve $(ARGS)

test: kernels
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --quiet --numprocesses auto --maxprocesses 4 \
		--dist loadfile --no-loadscope-reorder

# Once, or every test process and every server would compile them at the same time.
kernels: .venv/installed-for-tests
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m cache.compiling

# The quick tests, on the oldest version of each dependency that pyproject.toml allows.
FLOORS ?= build/floors
QUICK_TESTS ?= tests --ignore tests/browser --ignore tests/test_reference_files.py --ignore-glob '*/test_exactness.py'
floors: $(FLOORS)/installed
	OPENBLAS_NUM_THREADS=1 NUMBA_CACHE_DIR=$(abspath $(FLOORS))/compiled \
		$(FLOORS)/bin/python -m pytest --quiet $(QUICK_TESTS)

$(FLOORS)/installed: pyproject.toml
	$(PYTHON) -m venv $(FLOORS)
	sed -nE '/^dependencies/,/^]/s/^ *"([a-z0-9-]+)[^>]*>=([0-9.]+).*/\1==\2/p' pyproject.toml >$(FLOORS)/floors.txt
	$(FLOORS)/bin/python -m pip install --constraint $(FLOORS)/floors.txt --editable '.[test]'
	touch $@

lint: .venv/installed-for-tests node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	node_modules/.bin/biome lint --error-on-warnings
	$(BIN)/mypy

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("Prima Facie needs Python 3.11 or later: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv. The first time takes a minute or two."
	$(INSTALL) .
	touch $@

.venv/installed-for-tests: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) '.[test]'
	touch $@ .venv/installed

node_modules/installed: package.json package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund --no-update-notifier
	touch $@
