# Needs Python 3.11 or later, make and a C compiler. Each target sets up .venv as far as it needs.
SHELL := bash -o pipefail
PYTHON ?= python3
BIN := .venv/bin
DEMO := $(BIN)/fuzzydedup
BUILD_INPUTS := pyproject.toml setup.py \
	$(shell find fuzzydedup -name '*.pxd' -o -name '*.h' -o -path '*/kernels/*.py')
LIST_LIBRARIES := import tomllib; p = tomllib.load(open('pyproject.toml', 'rb')); \
	print(*p['build-system']['requires'], *p['project']['dependencies'], sep='\n')
TEST := $(BIN)/pytest -q -n auto -m "not shared and not spark and not browser and not postgres and not mariadb"

# How many times longer than in `make test` the parsers are fuzzed under the sanitizers.
FUZZ ?= 10
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fwrapv
SANITIZED = FUZZYDEDUP_CHECKED=1 FUZZYDEDUP_FUZZ=$(FUZZ) \
	LD_PRELOAD="$(shell $(CC) -print-file-name=libasan.so) $(shell $(CC) -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS="detect_leaks=0:quarantine_size_mb=8:allocator_may_return_null=1" \
	PYTHONMALLOC=malloc PYTHONPATH="$$PWD/tests/builds/startup"

# A copy of the source with an empty .venv of its own, so that no process can import another build.
define copy_to
	rm -rf $(1) && mkdir -p $(1)
	tar -c --exclude='*.so' --exclude=__pycache__ $(filter-out build dist %.egg-info,$(wildcard *)) \
		| tar -x -C $(1)
	$(PYTHON) -m venv $(1)/.venv
endef

.PHONY: demo test test-shared test-browser test-postgres test-mariadb test-spark test-sanitized \
	test-lowest test-clang test-aarch64 wheel bench lint clean

demo: export FUZZYDEDUP_DB = build/demo.db
demo: .venv/installed
	@mkdir -p build && rm -f build/demo.db*
	$(DEMO) ingest sample_data/products.csv
	$(DEMO) ingest sample_data/customers.csv
	$(DEMO) search "memory stik" -c products --limit 5 --format table
	$(DEMO) dedup -c customers --limit 8 --format table

test: .venv/extra-test
	$(TEST)

# The quality floors on the public data in ../shared.
test-shared: .venv/extra-test
	$(BIN)/pytest -q -n auto -m "shared and not spark"

test-browser: .venv/extra-browser
	$(BIN)/pytest -q -m browser

# Each of these two starts a server of its own in a temporary folder, on loopback.
test-postgres: .venv/extra-test
	$(BIN)/pytest -q -m postgres

test-mariadb: .venv/extra-test
	$(BIN)/pytest -q -m mariadb

test-spark: .venv/extra-test .venv/extra-spark
	$(BIN)/pytest -q -m spark

# `make test` with the kernels' bounds checks on, under AddressSanitizer and UBSan. Needs Linux and GCC.
# pytest is kept from swallowing a sanitizer's report, and from replacing sitecustomize.py's hook.
test-sanitized:
	$(call copy_to,build/sanitized)
	cd build/sanitized && FUZZYDEDUP_CHECKED=1 CFLAGS="$(SANITIZE)" $(BIN)/pip install --quiet --no-deps --editable .
	cd build/sanitized && $(BIN)/pip install --quiet "fuzzydedup[test]"
	cd build/sanitized && $(SANITIZED) $(TEST) --capture=sys -p no:unraisableexception

# `make test`, built and run with the lowest version of each package that pyproject.toml allows.
test-lowest:
	$(call copy_to,build/lowest)
	cd build/lowest && $(BIN)/python tests/builds/lowest.py > lowest.txt
	cd build/lowest && $(BIN)/pip install --quiet --requirement lowest.txt
	cd build/lowest && $(BIN)/pip install --quiet --no-build-isolation --no-deps --editable .
	cd build/lowest && $(TEST)

test-clang:
	$(call copy_to,build/clang)
	CC=clang LDSHARED="clang -shared" $(MAKE) -C build/clang test

# The tests of the kernels and of what calls them, emulated. The script says what it needs.
test-aarch64:
	$(call copy_to,build/aarch64)
	cd build/aarch64 && tests/builds/aarch64.sh

# A manylinux wheel in dist/, for this Python. It is then tried where no compiler can be found.
wheel:
	$(call copy_to,build/wheel)
	cd build/wheel && $(BIN)/pip install --quiet auditwheel patchelf
	cd build/wheel && $(BIN)/pip wheel --quiet --no-deps --wheel-dir built .
	cd build/wheel && PATH="$$PWD/$(BIN):$$PATH" auditwheel repair --wheel-dir repaired built/*.whl
	PYTHON=$(PYTHON) tests/builds/try_wheel.sh build/wheel/repaired/*.whl
	mkdir -p dist && cp build/wheel/repaired/*.whl dist

# One benchmark, as in: make bench NAME="search quality"
bench: .venv/extra-bench
	$(BIN)/python -m benchmarks.$(NAME)

lint: .venv/extra-test .venv/extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports --no-cache

clean:
	rm -rf .venv build dist *.egg-info
	find fuzzydedup -name '*.so' -delete

.venv/installed: $(BUILD_INPUTS)
	@command -v $(firstword $(CC)) >/dev/null || { echo "There is no C compiler. Install one, or install a wheel that 'make wheel' made elsewhere." >&2; exit 1; }
	@echo "Installing the libraries in .venv"
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(BIN)/python -c "$(LIST_LIBRARIES)" > .venv/libraries.txt
	@$(BIN)/pip install --quiet --no-compile --requirement .venv/libraries.txt
	@echo "Compiling the kernels, which takes a quarter of a minute on two cores"
	@$(BIN)/pip install --verbose --no-build-isolation --no-deps --editable . 2>&1 | tee .venv/build.log \
		| grep --line-buffered -o 'Compiled [0-9].*' || { cat .venv/build.log; exit 1; }
	@touch $@

# An extra's packages alone, so that the kernels are not compiled again for each.
# Tests and benchmarks start many processes, so they get the bytecode that the demo does without.
.venv/extra-%: pyproject.toml | .venv/installed
	$(BIN)/pip install --quiet "fuzzydedup[$*]"
	-@$(BIN)/python -m compileall -qq -j 0 .venv/lib
	@touch $@
