PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
COMMA := ,

.PHONY: demo serve test lint bench wheel-check

demo: $(VENV)/.base
	$(BIN)/borderfield demo

serve: $(VENV)/.web
	$(BIN)/borderfield serve

test: $(VENV)/.dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel-check: $(VENV)/.dev
	bash scripts/check_wheel.sh $(BIN)/python

# The peer, pycraf, gets an environment of its own: it brings plug-ins that the tests must not load.
BENCHMARKS ?= paths map network masts campaign change desk_drive desk_map truth measured
bench: $(VENV)-bench/.bench
	set -e; for name in $(BENCHMARKS); do $(VENV)-bench/bin/python benchmarks/$$name.py; echo; done

$(VENV)/.base $(VENV)/.web $(VENV)/.dev $(VENV)-bench/.bench: pyproject.toml
	test -d $(@D)/bin || $(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --editable ".[gis$(filter-out $(COMMA)base,$(COMMA)$(@F:.%=%))]"
	touch $@
