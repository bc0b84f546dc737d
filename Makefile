ROOT := $(shell cd "$$(dirname "$(strip $(MAKEFILE_LIST))")" && pwd)
PYTHON ?= $(shell command -v python3.11 || command -v python3)
VENV := $(ROOT)/.venv
PYTEST := cd "$(ROOT)" && .venv/bin/python -m pytest
PARALLEL := -n auto --maxprocesses 4 --dist worksteal
QUICK := $(if $(findstring tests/operations,$(ARGS))$(findstring seasons,$(ARGS)),,-m "not slow")

# Or every test process compiles the whole project again.
unexport PYTHONDONTWRITEBYTECODE

# Installs a requirements file unless this .venv already has that very list.
define sync
	@test -x "$(VENV)/bin/pip" || { \
		"$(PYTHON)" -c 'import sys; sys.version_info < (3, 11) and sys.exit("Windrow needs Python 3.11 or later. Set PYTHON to one.")' \
		&& "$(PYTHON)" -m venv "$(VENV)"; }
	@cmp -s "$(ROOT)/$(1)" "$(VENV)/$(1)" || { \
		echo "Installing $(1) into .venv"; \
		"$(VENV)/bin/python" -m pip install --quiet --disable-pip-version-check -r "$(ROOT)/$(1)" \
		&& cp "$(ROOT)/$(1)" "$(VENV)/$(1)"; }
endef

.PHONY: run dev install install-dev test-rules test test-all coverage format lint lock bench fuzz

run: install
	@exec "$(VENV)/bin/python" "$(ROOT)/manage.py" up --demo

dev: install-dev
	@DEBUG=1 LOG_FORMAT=plain LOG_LEVEL=INFO WEB_CONCURRENCY=1 \
		exec "$(VENV)/bin/python" "$(ROOT)/manage.py" up --demo --reload

install:
	$(call sync,requirements.txt)

install-dev: install
	$(call sync,requirements-s3.txt)
	$(call sync,requirements-dev.txt)

# The rules need no Django, and loading it would take a third of the time.
test-rules: install-dev
	$(PYTEST) --disable-plugin-autoload -p xdist --noconftest -W "ignore:Unknown config option" \
		$(PARALLEL) tests/policies/provisions $(ARGS)

test: install-dev
	$(PYTEST) $(PARALLEL) $(QUICK) $(ARGS)
ifdef QUICK
	@echo 'The slow tests, which play whole seasons or kill servers, were left out. `make test-all` has them too.'
endif

test-all: install-dev
	$(PYTEST) $(PARALLEL) $(ARGS)

coverage: install-dev
	$(PYTEST) $(PARALLEL) $(QUICK) --cov --cov-report=term --cov-report=html $(ARGS)

format: install-dev
	cd "$(ROOT)" && .venv/bin/ruff check --fix-only --quiet . && .venv/bin/ruff format .

lint: install-dev
	cd "$(ROOT)" && .venv/bin/ruff check . && .venv/bin/ruff format --check .
	cd "$(ROOT)" && .venv/bin/mypy && .venv/bin/lint-imports
	cd "$(ROOT)" && .venv/bin/oxlint --deny-warnings static
	cd "$(ROOT)" && .venv/bin/djlint --lint templates
	cd "$(ROOT)" && .venv/bin/python manage.py makemigrations --check --dry-run

lock: export CUSTOM_COMPILE_COMMAND := make lock
lock: install-dev
	cd "$(ROOT)" && .venv/bin/pip-compile $(ARGS) requirements.in
	cd "$(ROOT)" && .venv/bin/pip-compile $(ARGS) requirements-s3.in

bench: install-dev
	$(call sync,requirements-bench.txt)
	cd "$(ROOT)" && .venv/bin/python -m tests.benchmarks $(ARGS)

fuzz: install-dev
	$(call sync,requirements-bench.txt)
	cd "$(ROOT)" && .venv/bin/python -m tests.fuzzing $(ARGS)
