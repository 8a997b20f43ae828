import json
import subprocess
import sys

import pyarrow as pa
import pyarrow.parquet as pq

MOMENT = 1_706_693_400_123_456_789
WITHOUT_PANDAS = """
import json, sys

class NoPandas:
    def find_spec(self, name, path=None, target=None):
        if name == "pandas":
            raise ModuleNotFoundError(name)

sys.meta_path.insert(0, NoPandas())
from fuzzydedup.files import open_table
with open_table(sys.argv[1]) as table:
    print(json.dumps([row for batch in table.batches() for row in batch]))
"""


def test_nanoseconds_read_the_same_with_and_without_pandas(load, folder):
    stamp, cut = pa.timestamp("ns"), '"2024-01-31 09:30:00.123456"'
    cases = [
        (MOMENT, stamp, "2024-01-31 09:30:00.123456789"),
        (0, stamp, "1970-01-01"),
        (-1, stamp, "1969-12-31 23:59:59.999999999"),
        (1, pa.timestamp("ns", "UTC"), "1970-01-01 00:00:00.000000001+00:00"),
        (1_000_000_001, pa.duration("ns"), "0:00:01.000000001"),
        (1_001, pa.time64("ns"), "00:00:00.000001001"),
        ([MOMENT], pa.list_(stamp), f"[{cut}]"),
        ({"at": MOMENT}, pa.struct([("at", stamp)]), f'{{"at": {cut}}}'),
        ([("at", MOMENT)], pa.map_(pa.string(), stamp), f'[["at", {cut}]]'),
    ]
    table = pa.table({f"c{n}": pa.array([v, None], kind) for n, (v, kind, _) in enumerate(cases)})
    rows = [[text for _, _, text in cases], [""] * len(cases)]
    assert load(table).rows == rows
    pq.write_table(table, folder / "t.parquet")
    command = [sys.executable, "-c", WITHOUT_PANDAS, folder / "t.parquet"]
    assert json.loads(subprocess.check_output(command)) == rows
