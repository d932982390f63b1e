PYTHON ?= python3
BIN := .venv/bin
# `make test CONSTRAINTS=` takes the newest dependencies instead.
CONSTRAINTS ?= -c constraints.txt
PYTEST := $(BIN)/python -m pytest

.NOTPARALLEL:
.DELETE_ON_ERROR:
.PHONY: lab test test-browser test-seeds refresh site bench

lab: .venv/course
	$(BIN)/pplab start . -- $(JUPYTER)

test: .venv/test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(PYTEST) --nbval --nbval-current-env -n auto --maxprocesses 4 --dist loadscope

test-browser: .venv/test site
	$(PYTEST) -m browser -n 2 tests/browser

test-seeds: .venv/test
	$(PYTEST) -m seeds -n auto tests

refresh: .venv/course
	$(BIN)/pplab refresh notebooks/*.ipynb solutions/*.ipynb
	$(BIN)/pplab build

site: .venv/site build/mathjax/tex-svg-full.js
	rm -rf build/site build/doctrees
	$(BIN)/sphinx-build -q -W -c docs -d build/doctrees . build/site

build/mathjax/tex-svg-full.js:
	mkdir -p $(@D)
	cd build && npm pack --silent mathjax@3.2.2
	tar -xzOf build/mathjax-3.2.2.tgz package/LICENSE > $(@D)/MathJax-LICENSE.txt
	tar -xzOf build/mathjax-3.2.2.tgz package/es5/$(@F) > $@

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

.venv/test .venv/site: .venv/course
	$(BIN)/python -m pip install $(CONSTRAINTS) -e '.[$(@F)]'
	touch $@
