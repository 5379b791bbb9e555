PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: prove test lint benchmark clean

prove: $(VENV)/.with-core
	$(BIN)/lasalle prove --jobs 2

test: $(VENV)/.with-test
	$(BIN)/python -m pytest -q -rs -n auto --maxprocesses 8

lint: $(VENV)/.with-test $(VENV)/.with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: $(VENV)/.with-benchmark
	$(BIN)/python benchmarks/speed.py

clean:
	rm -rf .venv build dist .hypothesis .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "lasalle needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.with-core: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@$(BIN)/python -m compileall -q lasalle numeric_checks symbolic
	@touch $@

$(VENV)/.with-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@$(BIN)/python -m compileall -q lasalle numeric_checks symbolic
	@touch $@
