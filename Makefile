# Needs Python 3.11 or later, make and a C compiler. Each target sets up .venv as far as it needs.
PYTHON ?= python3
BIN := .venv/bin
DEMO := $(BIN)/fuzzydedup
BUILD_INPUTS := pyproject.toml setup.py $(wildcard fuzzydedup/*.pxd fuzzydedup/*/kernels/*.*)

.PHONY: demo test test-shared lint clean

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

lint: .venv/extra-test .venv/extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict

clean:
	rm -rf .venv build dist *.egg-info fuzzydedup/*/kernels/*.so

.venv/installed: $(BUILD_INPUTS)
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	@touch $@

# An extra's packages alone, so that the kernels are not compiled again for each.
.venv/extra-%: pyproject.toml | .venv/installed
	$(BIN)/pip install --quiet "fuzzydedup[$*]"
	@touch $@
