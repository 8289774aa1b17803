PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
SNAKEMAKE := $(BIN)/snakemake --cores $(CORES)

.PHONY: all install quick test lint verify bench docs seeds

all: install
	$(SNAKEMAKE)

install: .venv/installed

.venv/installed: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --no-deps --requirement requirements.lock
	@# pip would compile on one core. A few packages ship files that are not meant to compile.
	$(BIN)/python -m compileall -qq -j0 -x /tests/ .venv/lib || true
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --editable .
	touch $@

quick: install
	$(SNAKEMAKE) --directory build/quick --configfile config/quick.yaml

test: install
	$(BIN)/pytest --quiet -rs --numprocesses auto --maxprocesses 4 --dist worksteal

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow

verify: install
	rm -rf build/verify
	$(SNAKEMAKE) --directory build/verify
	$(BIN)/python -m hiddenstate.replication.engine.running.verify results build/verify/results

# One thread each, so that no side gains from the number of cores.
bench: install build/peer/installed build/statsforecast/installed
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/linear.py
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/online.py
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/short.py build/statsforecast/bin/python
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/uneven.py
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/reading.py
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/nonlinear.py build/peer/bin/python build/error_against_time.png
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/pendulum.py build/peer/bin/python
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/misfit.py

# particles needs NumPy below 2, so it has an environment of its own.
build/peer/installed: benchmarks/peer/requirements.lock
	$(PYTHON) -m venv build/peer
	build/peer/bin/python -m pip install --quiet --disable-pip-version-check --requirement $<
	touch $@

# So does statsforecast, which needs pandas below 3.
build/statsforecast/installed: benchmarks/peer/statsforecast.lock
	$(PYTHON) -m venv build/statsforecast
	build/statsforecast/bin/python -m pip install --quiet --disable-pip-version-check --requirement $<
	touch $@

docs: install
	$(BIN)/python tools/update_docs.py

seeds: install
	$(BIN)/python tools/check_seeds.py 2 3 4
