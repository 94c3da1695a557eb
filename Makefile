PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# The compat mode is a plain path entry, which costs no start-up time.
EDITABLE := $(BIN)/pip install -q --no-build-isolation --config-settings editable_mode=compat -e
TYPES := $(shell find ballsat -name '*.pxd')

.PHONY: run test lint build bench clean

run: build
	$(BIN)/ballsat solve examples/pigeons.cnf --method cover; test $$? -eq 20

test: build $(VENV)/.dev
	$(BIN)/python -m pytest -q -n 2

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: build $(VENV)/.bench
	$(BIN)/python -m benchmarks $(ARGS)

# A stale extension would shadow its edited source, so everything that runs code comes through here.
build: $(VENV)/.built
	@$(BIN)/python -m compileall -q ballsat

$(VENV)/.built: $(VENV)/.installed $(TYPES) $(TYPES:.pxd=.py)
	$(BIN)/python setup.py -q build_ext --inplace
	touch $@

$(VENV)/.installed: pyproject.toml setup.py
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q 'setuptools>=77' 'Cython>=3.1'
	$(BIN)/python setup.py -q build_ext --inplace
	$(EDITABLE) .
	touch $@

$(VENV)/.dev $(VENV)/.bench: $(VENV)/.%: $(VENV)/.installed
	$(EDITABLE) '.[$*]'
	touch $@

clean:
	rm -rf build dist *.egg-info $(VENV)/.built
	find ballsat -name '*.so' -delete
