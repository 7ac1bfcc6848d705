PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c infra/constraints.txt
OLD_DUCKDB := $(VENV)/old-duckdb

.PHONY: demo test lint docs benchmark

demo: $(VENV)/.installed
	$(BIN)/ekijo demo

# Without cached bytecode, every process that a test starts would compile Ekijo again.
test: $(VENV)/.installed-dev $(OLD_DUCKDB)/.tried
	PYTHONDONTWRITEBYTECODE= EKIJO_OLD_DUCKDB=$(abspath $(OLD_DUCKDB)) $(BIN)/pytest -n 2

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.installed
	$(BIN)/python docs/generate.py

benchmark: $(VENV)/.installed-dev
	$(BIN)/python -m benchmarks.scale

$(VENV)/.installed: pyproject.toml infra/constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Ekijo needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) -e .
	@touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(INSTALL) -e '.[dev]'
	@touch $@

# The warehouse must open in DuckDB 1.x. Where this Python has no wheel of it, those tests say that they are skipped.
$(OLD_DUCKDB)/.tried: | $(VENV)/.installed
	-$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --only-binary :all: --target $(@D) duckdb==1.1.3
	@test ! -d $(@D)/duckdb || touch $@
