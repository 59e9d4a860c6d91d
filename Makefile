PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed

.PHONY: town test reference lint benchmark

town: $(READY)
	$(BIN)/energy run scenarios/town.xlsx --report

test: $(READY)
	$(BIN)/pytest -n 2 --dist worksteal -m "not reference"

reference: $(READY)
	$(BIN)/pytest -n 2 --dist worksteal -m reference

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

benchmark: $(READY)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[benchmark]"
	$(BIN)/python -m benchmarks

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev,solvers]"
	touch $@
