"""A dedup from PostgreSQL beside one of the same rows as CSV: ``python -m benchmarks.databases``.

Each is a whole process that writes the clusters as CSV. The server is on the same machine, and its
memory is not counted. ROWS sets the size.
"""

import os
import sys

from benchmarks.common import SCRATCH, paired_runs, print_table
from benchmarks.postgres import server
from fuzzydedup.files import open_table
from fuzzydedup.files.database_address import Address
from fuzzydedup.files.writers.database import write_rows
from sample_data import write_customers


def main() -> None:
    rows, path = int(os.environ.get("ROWS", 1_000_000)), SCRATCH / "database.csv"
    SCRATCH.mkdir(parents=True, exist_ok=True)
    write_customers(path, rows)
    with server() as url:
        with open_table(path) as table:
            cells = (row for batch in table.batches() for row in batch)
            write_rows(Address(url), "customers", table.columns, cells)
        dedup = sys.executable, "-m", "fuzzydedup", "dedup", "-o", SCRATCH / "clusters.csv"
        theirs, ours, ratio = paired_runs([*dedup, url], [*dedup, path], pairs=5)
    lines = [
        ["CSV", f"{ours.seconds:.1f}", f"{ours.peak_mb:,.0f}"],
        ["PostgreSQL", f"{theirs.seconds:.1f}", f"{theirs.peak_mb:,.0f}"],
        ["ratio", f"{ratio.seconds:.2f}", f"{ratio.peak_mb:.2f}"],
    ]
    print_table(f"{rows:,} customers", ["from", "seconds", "peak MB"], lines)


if __name__ == "__main__":
    main()
