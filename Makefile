ROOT := $(shell cd "$$(dirname "$(strip $(MAKEFILE_LIST))")" && pwd)
PYTHON ?= $(shell command -v python3.11 || command -v python3)
VENV := $(ROOT)/.venv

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

.PHONY: run install install-dev test lint bench

run: install
	@exec "$(VENV)/bin/python" "$(ROOT)/manage.py" up --demo

install:
	$(call sync,requirements.txt)

install-dev: install
	$(call sync,requirements-s3.txt)
	$(call sync,requirements-dev.txt)

test: install-dev
	cd "$(ROOT)" && .venv/bin/python -m pytest -n auto --maxprocesses 4 $(ARGS)

lint: install-dev
	cd "$(ROOT)" && .venv/bin/ruff check . && .venv/bin/ruff format --check .
	cd "$(ROOT)" && .venv/bin/mypy && .venv/bin/lint-imports
	cd "$(ROOT)" && .venv/bin/python manage.py makemigrations --check --dry-run

bench: install-dev
	$(call sync,requirements-bench.txt)
	cd "$(ROOT)" && .venv/bin/python -m tests.benchmarks $(ARGS)
