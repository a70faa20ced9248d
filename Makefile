# Each target builds the virtual environment that it needs, from the versions in pins/.

PORT ?= 8000
PYTHON ?= $(shell for name in python3 python3.13 python3.12 python3.11; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
INSTALL = -m pip install --quiet --disable-pip-version-check

.PHONY: run test lint load bench pins

run: .venv/.installed-run
	@NINEFOLD_PARENT_PID=$$PPID exec .venv/bin/ninefold serve --port $(PORT) $(ARGS)

test: .venv/.installed-test
	.venv/bin/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: .venv/.installed-lint
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports
	.venv/bin/ninefold makemigrations --check --dry-run

load: .venv/.installed-test
	.venv/bin/python -m benchmarks.load $(ARGS)

bench: .venv-bench/.installed
	.venv-bench/bin/python -m benchmarks.solvers $(ARGS)

# Keeps the versions that still fit pyproject.toml. ARGS=--upgrade takes the newest.
pins: COMPILE = .venv/bin/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 \
	--no-header --no-annotate $(ARGS)
pins: .venv/.installed-lint
	$(COMPILE) --extra test --extra lint --output-file pins/main.txt
	$(COMPILE) --extra bench --output-file pins/bench.txt

.venv/pyvenv.cfg .venv-bench/pyvenv.cfg:
	@test -n "$(PYTHON)" || { echo "Ninefold needs Python 3.11 or later."; exit 1; }
	@$(PYTHON) -m venv $(@D) || { rm -f $@; exit 1; }

.venv/.installed-test: EXTRAS = [test]
.venv/.installed-lint: EXTRAS = [test,lint]
.venv/.installed-run .venv/.installed-test .venv/.installed-lint: pyproject.toml pins/main.txt | .venv/pyvenv.cfg
	@echo "Installing into .venv. The first time takes a minute or two."
	@.venv/bin/python $(INSTALL) --constraint pins/main.txt --editable ".$(EXTRAS)"
	@touch $@ .venv/.installed-run $(if $(EXTRAS),.venv/.installed-test)

.venv-bench/.installed: pyproject.toml pins/bench.txt | .venv-bench/pyvenv.cfg
	@echo "Installing into .venv-bench. The first time takes a minute or two."
	@.venv-bench/bin/python $(INSTALL) --constraint pins/bench.txt --editable ".[bench]"
	@touch $@
