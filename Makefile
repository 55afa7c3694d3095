PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint

# Options go in ARGS, as in: make run ARGS="spring --no-browser"
run: .venv/installed
	$(BIN)/paretolens open $(ARGS)

test: .venv/installed-dev
	$(BIN)/python -m tests.browser.get_chromium
	$(BIN)/pytest -n 3 --dist worksteal $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Paretolens needs Python 3.11 or later; name one, as in: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	@echo "Installing Paretolens into .venv, which takes about a minute."
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch .venv/installed $@
