# Each target sets up what it needs in .venv.
PYTHON ?= python3
PROFILE ?= hour
SEED ?= 0
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
KERNELS := $(shell find src -name '*.pyx' -o -name '*.pxd' -o -name '*.pxi')

# The tests start many Python processes, which should not each compile the package again.
PYTEST := env -u PYTHONDONTWRITEBYTECODE OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist worksteal
ifneq ($(shell command -v ccache),)
export CC := ccache $(CC)
endif

.PHONY: demo test test-external test-thorough lint sanitize races proofs test-arm test-no-avx
.PHONY: test-newest test-windows docs figures faults package release bench performance soak
.PHONY: experiments clean

demo: .venv/built .venv/coupled
	$(BIN)/python examples/demo.py
	$(BIN)/focusgen plan examples/load.csv --threshold 60 --max-length 24 --price 4
	$(BIN)/focusgen roster examples/ward.xlsx

test: .venv/built .venv/dev
	$(PYTEST) -m "not external" --durations 10 $(ARGS)

# The tests that start MiniZinc, LibreOffice or a Dask cluster, those of the benchmarks, and the
# further seeds and sizes that do not fit in four minutes.
test-external: .venv/built .venv/dev
	$(PYTEST) -m external --durations 5 $(ARGS)

test-thorough: .venv/built .venv/dev
	FOCUSGEN_THOROUGH=1 FOCUSGEN_EXAMPLES=150 $(PYTEST) $(ARGS)

lint: .venv/built .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@PATH="$(BIN):$$PATH" cython-lint $(KERNELS)
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# The kernel tests on a build with our assertions, AddressSanitizer, UBSan and Cython's checks. It needs GCC.
sanitize: .venv/built .venv/dev
	FOCUSGEN_CHECKED=1 $(BIN)/python setup.py -q build --build-base build/checked --build-lib build/checked/lib
	PYTHONPATH=build/checked/lib FOCUSGEN_CHECKED=1 FOCUSGEN_EXAMPLES=25 \
	  ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
	  LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so)" \
	  $(PYTEST) --capture=sys tests/core tests/api/test_fuzz.py \
	  -k "not (reference] or (portable and (every_ or nine_variables)))" $(ARGS)

# The tests of threads on a build with ThreadSanitizer, which needs its addresses not randomised.
races: .venv/built .venv/dev
	FOCUSGEN_CHECKED=thread $(BIN)/python setup.py -q build --build-base build/races --build-lib build/races/lib
	setarch -R env PYTHONPATH=build/races/lib FOCUSGEN_CHECKED=thread TSAN_OPTIONS=halt_on_error=1 \
	  OPENBLAS_NUM_THREADS=1 LD_PRELOAD="$$(gcc -print-file-name=libtsan.so)" \
	  $(BIN)/python -m pytest --capture=sys tests/core -k "(thread or batch) and not writes_meanwhile" $(ARGS)

proofs: .venv/built .venv/dev
	.ci/install coqc:coq
	$(BIN)/python -m pytest tests/proofs/check_proofs.py $(ARGS)

test-arm: .venv/dev
	.ci/emulated arm $(ARGS)

test-no-avx: .venv/built .venv/dev
	.ci/emulated nehalem $(ARGS)

test-newest:
	.ci/newest $(ARGS)

test-windows: .venv/built .venv/dev
	.ci/windows $(ARGS)

faults: .venv/built .venv/dev
	$(BIN)/python tests/support/plant_faults.py $(ARGS)

docs: .venv/built .venv/dev
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env docs build/docs

figures: .venv/built .venv/dev
	$(BIN)/python -m bench.reporting.figures

package: .venv/built .venv/dev
	PYTHON=$(BIN)/python bash .ci/package $(ARGS)

# What is too slow for every change. Run it before a release, and after a change to what it covers.
release: proofs test-newest
	$(MAKE) package ARGS=--sdist

bench: .venv/built .venv/dev
	$(BIN)/python -m pytest bench/micro/test_engines.py --benchmark-columns=min,median --benchmark-max-time=0.2

performance: .venv/built .venv/dev
	$(BIN)/python -m bench.micro.performance

# A share of it runs first with the assertions on.
soak: .venv/built .venv/dev
	FOCUSGEN_CHECKED=assertions $(BIN)/python setup.py -q build --build-base build/asserted --build-lib build/asserted/lib
	PYTHONPATH=build/asserted/lib $(BIN)/python -m bench.micro.soak --seed 1$(SEED) --cases 1000000
	PYTHONPATH=build/asserted/lib $(BIN)/python -m bench.micro.soak_incremental --seed 1$(SEED) --nodes 5000000
	PYTHONPATH=build/asserted/lib $(BIN)/python -m bench.micro.soak_rules --seed 1$(SEED) --cases 100000
	$(BIN)/python -m bench.micro.soak_rules --seed $(SEED)
	$(BIN)/python -m bench.micro.soak --seed $(SEED)
	$(BIN)/python -m bench.micro.soak_incremental --seed $(SEED)

experiments: .venv/built .venv/dev
	$(BIN)/python -m bench.experiments --profile $(PROFILE) $(ARGS)

clean:
	rm -rf .venv build dist
	find src -name '*.so' -delete

$(BIN)/python:
	$(PYTHON) -m venv .venv

# pip would compile every kernel in a new folder each time, so it installs only the Python files.
.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -c 'import tomllib; p = tomllib.load(open("pyproject.toml", "rb")); \
	  print(*p["build-system"]["requires"], sep="\n")' > $@.txt
	$(PIP) --upgrade --requirement $@.txt
	FOCUSGEN_NO_KERNELS=1 $(PIP) --no-build-isolation --editable .
	touch $@

# It compiles what has changed, in build/, and copies it into src/.
.venv/built: $(KERNELS) setup.py .venv/installed
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

.venv/coupled: .venv/installed
	$(BIN)/python -c 'import tomllib; p = tomllib.load(open("pyproject.toml", "rb")); \
	  print(*p["project"]["optional-dependencies"]["coupled"], sep="\n")' > $@.txt
	$(PIP) --requirement $@.txt
	touch $@

# The requirements of every extra.
.venv/dev: .venv/installed
	$(BIN)/python -c 'import tomllib; p = tomllib.load(open("pyproject.toml", "rb")); \
	  print(*sum(p["project"]["optional-dependencies"].values(), []), sep="\n")' > $@.txt
	$(PIP) --requirement $@.txt
	touch $@
