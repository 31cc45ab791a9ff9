# Each target sets up what it needs. `make run ARGS="--port 9000"` passes flags on.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PIP = $(BIN)/python -m pip install --quiet --disable-pip-version-check
PYTEST = pytest --numprocesses 2 --dist loadfile

.PHONY: run test test-slow test-lowest lint bench bench-honesty bench-load validation docs requirements

run: $(VENV)/.run
	$(BIN)/gou $(ARGS)

test: $(VENV)/.dev
	$(BIN)/python -m benchmarks.harness.chromium
	$(BIN)/python -m $(PYTEST) -m "not slow" $(ARGS)

test-slow: $(VENV)/.dev
	$(BIN)/python -m benchmarks.harness.chromium
	$(BIN)/python -m $(PYTEST) -m slow $(ARGS)

# Both sets of tests, on the lowest version of each dependency that pyproject.toml allows. Needs uv.
# pandas 3.0 cannot read the time zones of dateutil 4.
test-lowest:
	uv venv --quiet --clear --seed --python $(PYTHON) $(VENV)-lowest
	echo 'python-dateutil<3' | uv pip compile pyproject.toml --constraint - --quiet --extra cluster --extra figures --extra parquet --resolution lowest-direct --python $(VENV)-lowest --output-file $(VENV)-lowest/lowest.txt
	uv pip install --quiet --python $(VENV)-lowest --constraint $(VENV)-lowest/lowest.txt --editable ".[cluster,figures,parquet,dev]"
	$(VENV)-lowest/bin/python -m $(PYTEST) $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks.harness.chromium
	$(BIN)/python -m benchmarks.search
	$(BIN)/python -m benchmarks.waits
	$(BIN)/python -m benchmarks.page
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.strucchange
	$(BIN)/python -m benchmarks.screening
	$(BIN)/python -m benchmarks.outlook

bench-honesty: $(VENV)/.dev
	$(BIN)/python -m benchmarks.honesty $(ARGS)

bench-load: $(VENV)/.dev
	$(BIN)/python -m benchmarks.load $(ARGS)

# BRENT names a file of Brent futures.
validation: $(VENV)/.run
	$(BIN)/python -m benchmarks.validation "$(BRENT)"

docs: $(VENV)/.dev
	$(BIN)/python -m docs.tools.reference
	$(BIN)/python -m docs.tools.pictures

# Needs uv.
requirements:
	uv pip compile $(PINNING) --output-file requirements.txt
	uv pip compile $(PINNING) --extra cluster --extra figures --extra parquet --extra dev --constraint requirements.txt --output-file requirements-dev.txt

PINNING = pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("Python 3.11 or newer is needed. Name one: make run PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: requirements.txt pyproject.toml | $(BIN)/python
	@echo "Installing into $(VENV). This takes a minute or two, once."
	$(PIP) --requirement requirements.txt
	$(PIP) --no-deps --editable .
	touch $@

$(VENV)/.dev: requirements-dev.txt $(VENV)/.run
	$(PIP) --requirement requirements-dev.txt
	touch $@

$(VENV)/.bench: $(VENV)/.dev
	$(PIP) --constraint requirements.txt --editable ".[bench]"
	touch $@
