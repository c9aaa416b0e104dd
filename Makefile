PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
KERNELS := $(shell find lig repair ltfg -name '*.pxd')
PYTEST := "$(CURDIR)/$(BIN)/python" -m pytest -q -n auto --dist loadfile
HASS := $(CURDIR)/.venv/hass
QUICK := not slow and not browser and not speech and not hass

# Without bytecode, each process that a test starts would compile all that it imports.
unexport PYTHONDONTWRITEBYTECODE

# Installs only what some extras list: installing ltfg with them would compile the kernels once more.
define install_extras
$(BIN)/python -c 'import sys, tomllib; extras = tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]; print(*(each for name in sys.argv[1:] for each in extras[name]), sep="\n")' $(1) >$@.txt
$(PIP) --no-compile --requirement $@.txt
endef

.PHONY: demo test test-uncompiled test-slow test-browser test-speech test-hass lint bench

demo: .venv/installed
	@$(BIN)/python -m bench.demo

test: .venv/tools
	@echo "Skipped here: what takes long (make test-slow), or needs a browser (make test-browser), speech models (make test-speech) or Home Assistant (make test-hass)."
	$(PYTEST) -m "$(QUICK)" $(OPTIONS)

# In a copy that has no compiled kernel, so that the processes that tests start find none either.
test-uncompiled: .venv/tools
	copy=$$(mktemp -d) && trap 'rm -rf "$$copy"' EXIT && \
	tar -c --exclude '*.so' --exclude '*.pyd' --exclude __pycache__ $(filter-out build dist,$(wildcard *)) | tar -x -C "$$copy" && \
	cd "$$copy" && PYTHONPATH="$$copy" $(PYTEST) -m "$(QUICK)" --kernels python $(OPTIONS)

test-slow: .venv/tools
	$(PYTEST) -m "(slow or hypothesis) and not browser and not speech and not hass" --hypothesis-profile thorough $(OPTIONS)

test-browser: .venv/browser
	@$(BIN)/python tests/chromium.py
	$(BIN)/python -m pytest -q -m browser

test-speech: .venv/speech
	$(BIN)/python -m pytest -q -m speech

# The agent's types are checked here, since only Home Assistant's Python can read what it imports.
test-hass: .venv/tools .venv/hass/installed
	LTFG_HASS_PYTHON="$(HASS)/env/bin/python" $(BIN)/python -m pytest -q tests/hass $(OPTIONS)
	"$(HASS)/env/bin/python" -m mypy --config-file tests/hass/mypy.ini --cache-dir "$(HASS)/mypy"

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# make bench DATA=folder OPTIONS="--only forest --rounds 1"
bench: .venv/bench
	$(BIN)/python -m bench.speed $(if $(DATA),--data "$(DATA)") $(OPTIONS)

# A compiled kernel hides its source, so it is built again when that changes.
.venv/installed: pyproject.toml setup.py $(KERNELS) $(KERNELS:.pxd=.py)
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP) --editable .
	$(BIN)/python -m compileall -q lig repair ltfg
	@touch $@

.venv/tools: .venv/installed
	$(call install_extras,dev serve sphinx wyoming)
	@touch $@

.venv/browser: .venv/tools
	$(PIP) playwright
	@touch $@

.venv/speech: .venv/tools
	$(call install_extras,listen record)
	@touch $@

.venv/hass/installed: tests/hass/install | .venv/installed
	bash tests/hass/install "$(HASS)"
	@touch $@

.venv/bench: .venv/installed
	$(call install_extras,bench)
	@touch $@
