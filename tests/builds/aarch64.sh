#!/usr/bin/env bash
# Cross-compile the kernels in a copy of the source, and test them on Debian's Python for aarch64.
# Needs Debian's qemu-user and gcc-aarch64-linux-gnu, and a host Python of the version that Debian has.
set -euo pipefail
root=$PWD/root
version=$(.venv/bin/python -c 'import sys; print("%d.%d" % sys.version_info[:2])')

# apt keeps its lists and downloads here, so the system's are left alone.
mkdir -p apt/lists/partial apt/archives/partial "$root" && touch apt/status
apt=(apt-get -qq -o "Dir::State=$PWD/apt" -o "Dir::State::status=$PWD/apt/status"
    -o "Dir::Cache=$PWD/apt" -o APT::Architecture=arm64 -o APT::Architectures=arm64)
"${apt[@]}" update
"${apt[@]}" install -y --download-only --no-install-recommends \
    "python$version" "libpython$version-dev" libstdc++6 python3-edlib
for package in apt/archives/*.deb; do dpkg -x "$package" "$root"; done

.venv/bin/pip install --quiet setuptools Cython --upgrade
CC=aarch64-linux-gnu-gcc LDSHARED="aarch64-linux-gnu-gcc -shared" \
    CFLAGS="-fwrapv -DNDEBUG -I$root/usr/include/python$version -idirafter $root/usr/include" \
    SETUPTOOLS_EXT_SUFFIX=".cpython-${version/./}-aarch64-linux-gnu.so" \
    .venv/bin/python setup.py --quiet build_ext --inplace

mapfile -t libraries < <(.venv/bin/python -c "import tomllib
print(*tomllib.load(open('pyproject.toml', 'rb'))['project']['dependencies'], sep='\n')")
.venv/bin/pip install --quiet --target site --only-binary :all: \
    --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 \
    "${libraries[@]}" biopython hypothesis pytest rapidfuzz

ln -s ../migrations fuzzydedup/migrations
# The tests of limits start child processes, which the host could not run unaided.
PYTHONPATH=site qemu-aarch64 -L "$root" "$root/usr/bin/python$version" -m pytest -q \
    -m "not shared" --ignore tests/dp/test_limits.py \
    tests/dp tests/index tests/fuzz tests/dedup/test_pipeline.py tests/search/ranking
