#!/usr/bin/env bash
# Install a wheel and do the main jobs with it, in an empty folder and with no compiler on the PATH.
set -euo pipefail
wheel=$(realpath "$1")
samples=$(realpath "$(dirname "$0")/../../sample_data")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
"${PYTHON:-python3}" -m venv venv

bare() { PATH="$folder/venv/bin" PYTHONPATH= "$@"; }
bare pip install --quiet --only-binary :all: "$wheel"
bare fuzzydedup dedup "$samples/customers.csv" --merged -o cleaned.csv
test "$(wc -l <cleaned.csv)" -lt "$(wc -l <"$samples/customers.csv")"
bare fuzzydedup ingest "$samples/products.csv"
bare fuzzydedup search "memory stik" --limit 1 | grep -i "memory stick"
