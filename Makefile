PYTHON ?= python3
SAGE ?= sage
VENV := .venv
BIN := $(VENV)/bin
SAGE_VENV := .venv-sage

.PHONY: demo test lint pytest doctest doc benchmarks figures test-sage test-install clean

demo: $(VENV)/.base
	$(BIN)/tcss decouple gross

test: lint doctest doc pytest

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

pytest: $(VENV)/.dev
	$(BIN)/pytest -q -n 2

doctest: $(VENV)/.dev
	$(BIN)/python tests/run_doctests.py

doc: $(VENV)/.dev
	$(BIN)/sphinx-build -q -W -E --keep-going -b html doc doc/_build

benchmarks: $(VENV)/.dev
	$(BIN)/python benchmarks/run.py

figures: $(VENV)/.dev
	$(BIN)/python benchmarks/run.py --save

test-sage: $(SAGE_VENV)/.test
	$(SAGE_VENV)/bin/tcss decouple gross
	$(SAGE_VENV)/bin/python tests/run_doctests.py
	$(SAGE_VENV)/bin/python -m pytest -q -n 2

test-install: $(VENV)/.dev
	bash tests/installs.sh $(BIN)/python

$(VENV)/.base: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet -e ".[passagemath]"
	touch $@

$(VENV)/.dev: $(VENV)/.base
	$(BIN)/pip install --quiet -e ".[dev]"
	touch $@

$(SAGE_VENV)/.test: pyproject.toml
	command -v $(SAGE) || (apt-get update && apt-get install -y --no-install-recommends sagemath python3-venv)
	$(SAGE) -python -m venv --system-site-packages $(SAGE_VENV)
	$(SAGE_VENV)/bin/pip install --quiet -e ".[test]"
	touch $@

clean:
	rm -rf $(VENV) $(SAGE_VENV) build dist doc/_build *.egg-info
