import gzip
import io
import lzma
import sqlite3
import sys
import tempfile
from contextlib import closing
from datetime import date, datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from fuzzydedup.errors import DataError, UsageError
from fuzzydedup.files import open_table

TYPED = pa.table(
    {
        "id": [4111111111111111, None],
        "zip": ["00601", None],
        "ratio": pa.array([0.1, None], pa.float32()),
        "price": [Decimal("1.50"), None],
        "born": [date(1980, 3, 12), None],
        "seen": [datetime(2024, 1, 31, 9, 30), None],
        "member": [True, None],
        "tags": [["a", "b"], None],
    }
)
AS_TEXT = [
    [
        "4111111111111111",
        "00601",
        "0.1",
        "1.50",
        "1980-03-12",
        "2024-01-31 09:30:00",
        "true",
        '["a", "b"]',
    ],
    [""] * 8,
]


@pytest.mark.parametrize(
    "convert",
    [
        lambda table: table,
        lambda table: table.to_reader(),
        lambda table: table.to_pandas(),
        lambda table: table.to_pandas(types_mapper=pd.ArrowDtype),
        pl.from_arrow,
        lambda table: pl.from_arrow(table).lazy(),
    ],
)
def test_data_frames_give_the_text_that_a_person_would_type(load, convert):
    table = load(convert(TYPED))
    assert (table.name, table.columns, table.rows) == ("records", TYPED.column_names, AS_TEXT)


def test_a_named_pandas_index_is_a_column(load):
    frame = pd.DataFrame({"id": [7], "name": ["Ann"]})
    assert load(frame.set_index("id")).rows == load(frame).rows == [["7", "Ann"]]


def test_parquet(folder, load, read):
    pq.write_table(TYPED, "t.parquet")
    assert load("t.parquet").rows == AS_TEXT
    with pytest.raises(DataError, match="Parquet data cannot be read"):
        read((folder / "t.parquet").read_bytes()[:-20], "cut.parquet")


def test_dicts_may_differ_in_their_keys(load):
    table = load(iter([{"a": np.int64(1)}, {}, {"b": float("nan"), 3: {"c": np.float64(2)}}]))
    assert table.columns == ["a", "b", "3.c"]
    assert table.rows == [["1", "", ""], ["", "", ""], ["", "", "2"]]


def test_numpy_scalars(load):
    record = {"a": np.float32(0.1), "b": np.datetime64("2024-01-31", "ns"), "c": np.str_("x")}
    assert load([record]).rows == [["0.1", "2024-01-31", "x"]]


@pytest.mark.parametrize("source", [{"name": ["Ann"]}, 7, b"id\n1", io.StringIO("id\n1")])
def test_what_is_not_a_table_is_a_wrong_call(load, source):
    with pytest.raises(UsageError, match="is not a table"):
        load(source)


def test_a_sqlite_table_is_read_whatever_its_name(folder, load):
    name = 'x"; DROP TABLE shops; --'
    with closing(sqlite3.connect("a #1?.db")) as db:
        db.executescript("CREATE TABLE shops (id, zip); INSERT INTO shops VALUES (1, '00601')")
        assert load("a #1?.db").rows == [["1", "00601"]]
        db.execute('CREATE TABLE "x""; DROP TABLE shops; --" AS SELECT NULL a, 2.5 b')
    before = (folder / "a #1?.db").read_bytes()
    with pytest.raises(DataError, match=r"several tables: shops, x.*--table"):
        load("a #1?.db")
    assert load("a #1?.db", table=name).rows == [["", "2.5"]]
    assert (folder / "a #1?.db").read_bytes() == before


def test_gzip(read):
    packed = gzip.compress(b"id\tname\n1\tAnn\n")
    table = read(packed, "people.tsv.gz")
    assert (table.name, table.rows, table.notes) == ("people", [["1", "Ann"]], "")
    with pytest.raises(DataError, match="damaged or cut short"):
        read(packed[:-6], "people.tsv.gz")


@pytest.mark.parametrize(
    "data",
    [b"id,name\n1,Ann\n", b'{"id": 1, "name": "Ann"}', gzip.compress(b"id;name\n1;Ann", mtime=0)],
)
def test_standard_input_takes_any_format_and_leaves_no_file(load, monkeypatch, folder, data):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    table = load("-")
    assert (table.name, table.rows) == ("stdin", [["1", "Ann"]])
    assert not list(folder.iterdir())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "t.csv is empty"),
        (b"\xef\xbb\xbf \r\n,,\n", "t.csv is empty"),
        (bytes(range(256)) * 4, "binary data"),
        (bytes(1000), "binary data"),
        (b"%PDF-1.7\n", "not a table"),
        (lzma.compress(b"id\n1\n"), "compressed with xz"),
    ],
)
def test_a_file_with_no_table_in_it(read, content, message):
    with pytest.raises(DataError, match=message):
        read(content)


def test_a_path_that_is_no_file(folder, load):
    with pytest.raises(DataError, match=r"gone\.csv: there is no such file"):
        load("gone.csv")
    with pytest.raises(DataError, match="is a folder"):
        load(folder)


def test_progress_rises_to_the_file_size(folder):
    size = (folder / "t.csv").write_text("id,name\n" + "1,Ann\n" * 150_000)
    with open_table("t.csv") as table:
        steps = [table.progress() for _ in table.batches()]
    assert len(steps) > 2 and steps == sorted(steps) and steps[-1] == (size, size)
