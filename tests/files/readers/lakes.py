"""Parquet files and folders as other programs write them, for one machine and for Spark."""

import struct
from datetime import date, datetime
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

MARKERS = {
    "Delta Lake": "_delta_log/00000000000000000000.json",
    "Iceberg": "metadata/00001-6f2b3c1e-0d4a-4e0b-9a55-1c2d3e4f5a6b.metadata.json",
    "Hudi": ".hoodie/hoodie.properties",
}
HIVE_COLUMNS = ["name", "age", "email", "zip", "town"]
HIVE_ROWS = [
    ["Ann Lee", "31", "", "00601", "a/b=c%20 +d"],
    ["Bob Ray", "", "bob@ray.org", "00601", "München"],
    ["Cy Poe", "7", "", "1e3", ""],
    ["Di Fox", "", "", "", "Zürich"],
]


def write_part(path, **columns):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    pq.write_table(pa.table(columns), path)


def write_managed(root, kind):
    """A table that was overwritten once, so that it has each row twice."""
    for version in range(2):
        write_part(root / f"data/zip=1/part-{version}.parquet", name=["Ann Lee"])
    (root / MARKERS[kind]).parent.mkdir()
    (root / MARKERS[kind]).write_text("{}")


def write_hive(root):
    write_part(root / "zip=00601/town=%61%2Fb%3Dc%2520 +d/0.parquet", name=["Ann Lee"], age=[31])
    write_part(root / "zip=00601/town=M%C3%BCnchen/0", email=["bob@ray.org"], name=["Bob Ray"])
    write_part(root / "zip=1e3/0.parquet", name=["Cy Poe"], age=[7])
    write_part(root / "zip=__HIVE_DEFAULT_PARTITION__/town=Zürich/0.parquet", name=["Di Fox"])
    write_part(root / "_temporary/0/0.parquet", name=["Not Yet"])
    (root / "_SUCCESS").touch()
    (root / "zip=1e3/.DS_Store").write_bytes(b"hidden")


def write_int96(path, moments, **others):
    """A column `at` of exactly these days and nanoseconds, whatever Arrow would make of them."""
    stand_ins = [datetime(2001, 1, 1, 0, 0, 0, number + 1) for number in range(len(moments))]
    table = pa.table({**others, "at": stand_ins})
    options = {"compression": None, "use_dictionary": False, "store_schema": False}
    pq.write_table(table, path, use_deprecated_int96_timestamps=True, **options)
    data = Path(path).read_bytes()
    for stand_in, moment in zip(stand_ins, moments, strict=True):
        data = data.replace(_int96(stand_in.date(), stand_in.microsecond * 1000), _int96(*moment))
    Path(path).write_bytes(data)


def _int96(day, nanoseconds):
    ordinal = day.toordinal() if isinstance(day, date) else day
    return struct.pack("<qi", nanoseconds, ordinal + 1_721_425)  # as a Julian day
