PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
SAGE_VENV := .venv-sage

.PHONY: demo test lint pytest doctest doc benchmarks test-sage test-install clean

demo: $(VENV)/.base
	$(BIN)/tcss decouple gross

test: lint pytest doctest

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

pytest: $(VENV)/.dev
	$(BIN)/pytest -q -n 2

doctest: $(VENV)/.dev
	$(BIN)/python tests/run_doctests.py

$(VENV)/.base: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet -e ".[passagemath]"
	touch $@

$(VENV)/.dev: $(VENV)/.base
	$(BIN)/pip install --quiet -e ".[dev]"
	touch $@

clean:
	rm -rf $(VENV) $(SAGE_VENV) build dist doc/_build *.egg-info
