PYTHON ?= python3
# `make test CONSTRAINTS=` takes the newest dependencies instead, in an environment of their own.
CONSTRAINTS ?= -c constraints.txt
VENV ?= $(if $(CONSTRAINTS),.venv,build/newest)
BIN := $(VENV)/bin
SOLUTIONS ?= yes
PORT ?= 8000
PYTEST := $(BIN)/python -m pytest
CONDA ?= $(firstword $(foreach name,micromamba mamba conda,$(shell command -v $(name))))
IN_CONDA = $(CONDA) run -p '$(CURDIR)/build/conda'
PINS := build/pins/bin/uv pip compile -q pyproject.toml --extra test --only-binary :all:

.NOTPARALLEL:
.DELETE_ON_ERROR:
.PHONY: lab test lint pytest test-notebooks test-conda test-oldest test-browser test-seeds test-pins \
	pins refresh site serve bench

lab: $(VENV)/course
	$(BIN)/pplab start . -- $(JUPYTER)

test: lint pytest

lint: $(VENV)/test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

pytest: $(VENV)/test
	$(PYTEST) --nbval --nbval-current-env -n auto --maxprocesses 4 --dist loadscope $(ONLY)

test-notebooks:
	$(MAKE) pytest ONLY='notebooks solutions'

# What a user of conda gets, made afresh and with nothing added.
test-conda:
	@test -n '$(CONDA)' || { echo 'This needs conda, mamba or micromamba: set CONDA to its path.'; exit 1; }
	rm -rf build/conda
	$(CONDA) env create -q -y -p '$(CURDIR)/build/conda' -f environment.yml
	$(IN_CONDA) pplab --version
	$(IN_CONDA) pytest --nbval notebooks solutions tests/course/test_launch.py

test-oldest:
	$(MAKE) pytest VENV=build/oldest CONSTRAINTS='-c tests/colab.txt' \
		ONLY='notebooks solutions pplab tools tests/checks tests/data tests/plot'

test-browser: $(VENV)/test site
	$(PYTEST) -m browser -n 2 --dist worksteal tests/browser

test-seeds: $(VENV)/test
	$(PYTEST) -m seeds -n auto tests

test-pins: build/pins/bin/uv
	for python in 3.11.0 3.12 3.13 3.14 3.15; do \
		for platform in linux macos x86_64-apple-darwin windows; do \
			echo "Python $$python on $$platform"; \
			$(PINS) -c constraints.txt --python-version $$python --python-platform $$platform \
				>/dev/null || exit 1; \
		done; \
	done

pins: build/pins/bin/uv
	$(PINS) --extra site --universal --python-version 3.11.0 --upgrade --no-annotate \
		--custom-compile-command 'make pins' -o constraints.txt

build/pins/bin/uv:
	$(PYTHON) -m venv build/pins
	build/pins/bin/python -m pip install -q uv

refresh: $(VENV)/course
	$(BIN)/pplab refresh notebooks/*.ipynb solutions/*.ipynb
	$(BIN)/pplab build

site: $(VENV)/site build/runtime/packs.json build/frames/.drawn
	rm -rf build/site build/doctrees
	$(BIN)/python -m sphinx -q -W -c docs -d build/doctrees . build/site
	$(BIN)/python -m docs.site.live build/pinned build/runtime build/site/live --solutions $(SOLUTIONS)

serve:
	@test -d build/site || $(MAKE) site
	$(PYTHON) -m http.server --bind 127.0.0.1 --directory build/site $(PORT)

build/frames/.drawn: docs/site/frames.py $(VENV)/course $(wildcard notebooks/*.ipynb pplab/*/*.py)
	$(BIN)/python -m docs.site.frames $(@D)
	touch $@

build/runtime/packs.json: $(addprefix build/pinned/,npm lab pure $(if $(PYODIDE),,carrier)) \
		$(addprefix docs/site/,runtime.py packs.py packs.mjs kernel/wide_indices.py)
	$(BIN)/python -m docs.site.runtime build/pinned $(@D) $(if $(PYODIDE),--pyodide '$(PYODIDE)')

# npm and pip each refuse a download that lacks its pinned hash.
build/pinned/npm: docs/site/pins/package.json docs/site/pins/package-lock.json
	rm -rf $@ $@.new && mkdir -p $@.new && cp $^ $@.new
	cd $@.new && npm ci --ignore-scripts --no-audit --no-fund
	mv $@.new $@

# These wheels hold no compiled code for this computer, but the carrier asks for an older Python.
build/pinned/%: docs/site/pins/%.txt | $(BIN)/python
	rm -rf $@ $@.new
	$(BIN)/python -m pip download -q --require-hashes --no-deps --only-binary :all: \
		--python-version 3.12 -r $< -d $@.new
	mv $@.new $@

bench: $(VENV)/course
	$(BIN)/python -m pip install -q $(CONSTRAINTS) -e '.[bench]'
	$(BIN)/python -m tests.benchmarks.samplers
	$(BIN)/python -m tests.benchmarks.sliders

# A half-made environment is removed, as when Debian's package python3-venv is missing.
$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

# Matplotlib builds its font cache now, so that its notice cannot land in a notebook's output.
$(VENV)/course: pyproject.toml $(filter-out -c,$(CONSTRAINTS)) | $(BIN)/python
	$(BIN)/python -m pip install $(CONSTRAINTS) -e .
	$(BIN)/python -c 'import matplotlib.font_manager'
	touch $@

$(VENV)/test $(VENV)/site: $(VENV)/course
	$(BIN)/python -m pip install $(CONSTRAINTS) -e '.[$(@F)]'
	touch $@
