PYTHON ?= python3
BIN := .venv/bin
KERNELS := $(wildcard lig/*.pxd repair/*.pxd)

.PHONY: demo test lint bench

demo: .venv/installed
	@$(BIN)/python -m bench.demo

test: .venv/tools
	$(BIN)/python -m pytest -q -n auto

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# make bench CORPUS=other.jsonl
GRAMMAR ?= coffee
CORPUS ?= corpora/coffee.jsonl
bench: .venv/installed
	$(BIN)/python -m bench.strategies $(GRAMMAR) $(CORPUS)
	$(BIN)/python -m bench.speed $(GRAMMAR) $(CORPUS)

# A compiled kernel hides its source, so it is built again when that changes.
.venv/installed: pyproject.toml setup.py $(KERNELS) $(KERNELS:.pxd=.py)
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

# Only what the extra `dev` lists: installing ltfg with it would compile the kernels once more.
.venv/tools: .venv/installed
	$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["dev"], sep="\n")' >.venv/dev.txt
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --requirement .venv/dev.txt
	@touch $@
