# Needs Python 3.11 or later, make and a C compiler. Each target sets up .venv as far as it needs.
PYTHON ?= python3
BIN := .venv/bin
DEMO := $(BIN)/fuzzydedup
BUILD_INPUTS := pyproject.toml setup.py $(wildcard fuzzydedup/*.pxd) \
	$(foreach kind,py pxd h,$(wildcard fuzzydedup/*/kernels/*.$(kind)))
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fwrapv
PRELOAD = LD_PRELOAD="$(shell $(CC) -print-file-name=libasan.so) $(shell $(CC) -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS=detect_leaks=0:quarantine_size_mb=8 PYTHONMALLOC=malloc

.PHONY: demo test test-shared test-browser test-spark test-sanitized bench lint clean

demo: export FUZZYDEDUP_DB = build/demo.db
demo: .venv/installed
	@mkdir -p build && rm -f build/demo.db*
	$(DEMO) ingest sample_data/products.csv
	$(DEMO) ingest sample_data/customers.csv
	$(DEMO) search "memory stik" -c products --limit 5 --format table
	$(DEMO) dedup -c customers --limit 8 --format table

test: .venv/extra-test
	$(BIN)/pytest -q -n auto -m "not shared and not spark and not browser"

# The quality floors on the public data in ../shared.
test-shared: .venv/extra-test
	$(BIN)/pytest -q -n auto -m "shared and not spark"

test-browser: .venv/extra-browser
	$(BIN)/pytest -q -m browser

test-spark: .venv/extra-test .venv/extra-spark
	$(BIN)/pytest -q -m spark

# The tests of the kernels under AddressSanitizer, with bounds checks on, in a copy of the source.
test-sanitized: .venv/extra-test
	rm -rf build/sanitized && mkdir -p build/sanitized
	cp -r fuzzydedup migrations tests sample_data docs README.md pyproject.toml setup.py build/sanitized
	$(BIN)/pip install --quiet setuptools Cython
	cd build/sanitized && FUZZYDEDUP_CHECKED=1 CFLAGS="$(SANITIZE)" ../../$(BIN)/python setup.py --quiet build_ext --inplace --force
	cd build/sanitized && $(PRELOAD) ../../$(BIN)/python -m pytest -q --capture=sys -m "not shared" tests/dp tests/index tests/search tests/dedup

# One benchmark, as in: make bench NAME="search quality"
bench: .venv/extra-bench
	$(BIN)/python -m benchmarks.$(NAME)

lint: .venv/extra-test .venv/extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict

clean:
	rm -rf .venv build dist *.egg-info fuzzydedup/*/kernels/*.so fuzzydedup/*.so

.venv/installed: $(BUILD_INPUTS)
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	@touch $@

# An extra's packages alone, so that the kernels are not compiled again for each.
.venv/extra-%: pyproject.toml | .venv/installed
	$(BIN)/pip install --quiet "fuzzydedup[$*]"
	@touch $@
