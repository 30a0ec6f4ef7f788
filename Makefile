# Each target makes its own environment in .venv. Choose the interpreter with: make PYTHON=python3.12 test
ifeq ($(OS),Windows_NT)
PYTHON ?= py -3
BIN := .venv/Scripts
# The tests' own files are UTF-8, which is not the default here.
test: export PYTHONUTF8 := 1
else
PYTHON ?= python3
BIN := .venv/bin
endif
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.DEFAULT_GOAL := demo
.PHONY: demo test lint bench docs hardware

demo: .venv/product
	$(BIN)/quaylog demo

test: .venv/tools
	$(BIN)/python -m pytest -q -n auto --dist worksteal

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --config-file firmware/mypy.ini
	$(BIN)/lint-imports

# make bench NAMES="kernel audio", or NAMES=long or all. See docs/internals/benchmarks.md.
bench: .venv/tools
	$(BIN)/python tests/benchmarks $(NAMES)

# The pages of docs/reference that are made from the code.
docs: export PYTHONPATH := tests
docs: .venv/product
	$(BIN)/python -m docs

# Gerber files, parts lists and STL files, in build/hardware. See hardware/boards.md.
hardware: export PYTHONPATH := hardware
hardware: .venv/product
	$(BIN)/python -m design.order

.venv/product: pyproject.toml
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Quaylog needs Python 3.11 or later: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	$(PIP) --editable .
	echo installed > $@

# The PIO assembler declares board drivers that it does not use. The board's stubs would shadow CPython's own modules.
.venv/tools: .venv/product
	$(PIP) --editable ".[dev]"
	$(PIP) --no-deps adafruit-circuitpython-pioasm
	$(PIP) --upgrade --target .stubs "micropython-rp2-rpi-pico2-w-stubs==1.28.*"
	echo installed > $@
