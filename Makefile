# Each target makes the environment it needs, in .venv.

PYTHONS := python3 python3.13 python3.12 python3.11 python3.14 python
PYTHON ?= $(shell for python in $(PYTHONS); do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null \
	&& echo $$python && break; done)
BIN := .venv/bin
BROWSERS := chromium chromium-browser google-chrome

.PHONY: run test quick lint browser compiled

# make run ARGS="--port 8600 --no-browser"
run: .venv/app-installed
	$(BIN)/equipatrol app $(ARGS)

# make test ARGS="tests/geodata -x"
# Tests keep their order, so that the slow browser tests start first.
test: compiled browser
	$(BIN)/python -m pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder -ra $(ARGS)

# No browser and no long solve.
quick: compiled
	$(BIN)/python -m pytest --numprocesses 2 --dist loadgroup --ignore tests/browser -m "not slow" -q $(ARGS)

# Once, where each test process would otherwise compile the search for itself.
compiled: .venv/dev-installed
	$(BIN)/python -c 'from equipatrol.planning.solving import compile_search; compile_search()'

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

browser: .venv/dev-installed
	@test -n "$$EQUIPATROL_CHROMIUM$$(for name in $(BROWSERS); do command -v $$name; done)" \
	|| $(BIN)/playwright install chromium \
	|| echo "No Chromium: install it, or set EQUIPATROL_CHROMIUM, to run the browser tests."

.venv/pyvenv.cfg:
	@test -n "$(PYTHON)" || { echo "Install Python 3.11 or later, or pass PYTHON=path."; exit 1; }
	$(PYTHON) -m venv .venv || { rm -f $@; exit 1; }

.venv/app-installed: pyproject.toml requirements.txt | .venv/pyvenv.cfg
	$(BIN)/python -m pip install --editable .
	touch $@

.venv/dev-installed: pyproject.toml $(wildcard requirements*.txt) | .venv/pyvenv.cfg
	$(BIN)/python -m pip install --editable '.[dev]'
	touch .venv/app-installed $@
