PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
SNAKEMAKE := $(BIN)/snakemake --cores $(CORES)
# Without stored bytecode, every job would compile the modules that it imports.
WITH_BYTECODE := PYTHONDONTWRITEBYTECODE=

.PHONY: all install lock quick test lint verify bench docs seeds search mutants

all: .venv/runtime
	$(WITH_BYTECODE) $(SNAKEMAKE)

install: .venv/installed

# Regenerating needs none of the development tools, so it does not wait for them. Nor does it wait
# for the filters, which it compiles as it goes.
.venv/runtime: requirements.lock pyproject.toml
	@HIDDENSTATE_PRECOMPILE=0 $(PYTHON) tools/install.py
	@touch $@

.venv/installed: requirements.lock pyproject.toml
	@$(PYTHON) tools/install.py dev
	@touch .venv/runtime $@

.venv/peers: .venv/installed
	@$(PYTHON) tools/install.py bench
	@touch $@

lock:
	@test -x $(BIN)/uv || $(MAKE) install
	$(BIN)/python tools/update_lock.py

quick: .venv/runtime
	$(WITH_BYTECODE) $(SNAKEMAKE) --directory build/quick --configfile config/quick.yaml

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
bench: .venv/peers build/peer/installed build/statsforecast/installed
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/linear.py
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/online.py
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/short.py build/statsforecast/bin/python
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/uneven.py
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/reading.py
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/nonlinear.py build/peer/bin/python build/error_against_time.png
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/pendulum.py build/peer/bin/python
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/misfit.py
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/scalar.py
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/many_series.py
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/small_noise.py
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/general.py
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/sums.py
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/sum_intervals.py
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/optimum.py
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/releases.py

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
	$(BIN)/python tools/check_seeds.py 2 3 4 $(addprefix --only ,$(ONLY))

search: install
	$(SNAKEMAKE) search

mutants: .venv/runtime
	$(WITH_BYTECODE) $(BIN)/python -m hiddenstate.replication.engine.mutants $(ONLY)
