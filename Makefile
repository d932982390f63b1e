PYTHON ?= python3
BIN := .venv/bin
# `make test CONSTRAINTS=` takes the newest dependencies instead.
CONSTRAINTS ?= -c constraints.txt
PYTEST := $(BIN)/python -m pytest

.PHONY: lab test test-browser test-seeds refresh bench

lab: .venv/course
	$(BIN)/pplab start . -- $(JUPYTER)

test: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(PYTEST) --nbval --nbval-current-env -n auto --maxprocesses 4 --dist loadscope

test-browser: .venv/tools
	$(PYTEST) -m browser -n 2 tests/browser

test-seeds: .venv/tools
	$(PYTEST) -m seeds -n auto tests

refresh: .venv/course
	$(BIN)/pplab refresh notebooks/*.ipynb solutions/*.ipynb
	$(BIN)/pplab build

bench: .venv/course
	$(BIN)/python -m pip install -q $(CONSTRAINTS) -e '.[bench]'
	$(BIN)/python -m tests.benchmarks.samplers

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

# Matplotlib builds its font cache now, so that its notice cannot land in a notebook's output.
.venv/course: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install $(CONSTRAINTS) -e .
	$(BIN)/python -c 'import matplotlib.font_manager'
	touch $@

.venv/tools: .venv/course
	$(BIN)/python -m pip install $(CONSTRAINTS) -e '.[test]'
	touch $@
