"""Spark reads Parquet and folders to the cells that one machine gives."""

import gzip
from datetime import date, datetime
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import fuzzydedup
from fuzzydedup.files import ReadOptions, open_table
from tests.files.readers import lakes

pytestmark = [pytest.mark.spark, pytest.mark.filterwarnings("ignore:PySpark does not yet")]

SPARK = ("--engine", "spark")


@pytest.fixture
def remote(spark, folder):
    """The working folder, as a file system that only Hadoop can reach."""
    host = folder.name.replace("_", "-").lower()
    spark._jsc.hadoopConfiguration().set(f"fs.viewfs.mounttable.{host}.link./in", folder.as_uri())
    return f"viewfs://{host}/in"


def frame_of(spark, name, *, keeps_types=False):
    from fuzzydedup.spark.io.file_system import Location
    from fuzzydedup.spark.io.read import read_input

    return read_input(
        spark, Location(spark, str(name)), ReadOptions(), keeps_types=keeps_types
    ).frame


def cells_of(frame):
    rows = [["" if cell is None else str(cell) for cell in row] for row in frame.collect()]
    return frame.columns, sorted(rows)


def local_cells(name):
    with open_table(name) as table:
        return table.columns, sorted(row for batch in table.batches() for row in batch)


def test_escapes_and_a_footer_are_read_as_on_one_machine(spark, folder):
    (folder / "a.csv").write_text('id,name\n1,"\\"Bob\\" Lee"\n2,\\N\n\nPage 1 of 1\n')
    expected = ["id", "name"], [["1", '"Bob" Lee'], ["2", ""]]
    assert cells_of(frame_of(spark, folder / "a.csv")) == expected


def test_hive_partitions_are_text_as_written(spark, folder, remote):
    lakes.write_hive(folder / "a+b [1]")
    for name in (folder / "a+b [1]", f"{remote}/a+b [1]"):
        frame = frame_of(spark, name)
        assert cells_of(frame) == (lakes.HIVE_COLUMNS, lakes.HIVE_ROWS)
        assert dict(frame.dtypes)["age"] == "bigint"


def test_the_command_gives_one_machines_cells_guarded(spark, cli, folder):
    lakes.write_hive(folder / "in")
    lakes.write_part("in/zip=x;%3D1+1/0.parquet", name=["Ed Orr"], __index_level_0__=[5])
    ours, theirs = (cli("dedup", "in", "--all", *engine) for engine in (SPARK, ()))
    rows = [sorted(list(row.items())[3:] for row in result.rows()) for result in (ours, theirs)]
    assert rows[0] == rows[1]
    assert list(ours.rows()[0])[3:] == lakes.HIVE_COLUMNS
    assert "x;'=1+1" in ours.stdout and "blank in age, email, town" in ours.stderr


def test_parts_that_spark_cannot_unite_lose_nothing(spark, folder):
    lakes.write_part("in/k=1/0.parquet", zip=[601], name=["Ann"])
    lakes.write_part("in/k=2/0.parquet", zip=["00602"], at=pa.array([1], pa.timestamp("ns")))
    assert cells_of(frame_of(spark, folder / "in", keeps_types=True)) == local_cells("in")


@pytest.mark.parametrize("odd", [{}, {"tags": [["a", "b"]]}])
def test_typed_cells_become_the_same_text(spark, folder, odd):
    from fuzzydedup.spark.io.frames import cells, numbered, to_tables

    plain = {"on": [date(1, 1, 1)], "at": [datetime(9999, 12, 31, 23, 59, 59)], "ok": [True]}
    plain |= {"paid": [Decimal("1.50")], "share": pa.array([0.1], pa.float32()), "n": [5e9]}
    lakes.write_part("in/k=1/0.parquet", **plain, **odd)
    (folder / "in/k=1/1.parquet").touch()
    frame = frame_of(spark, folder / "in")
    table = numbered(frame)
    (text,) = to_tables(table.select(*cells(table)), frame.columns, as_they_are=0).collect()
    assert local_cells(text) == local_cells("in")


def test_gzipped_csv(spark, folder):
    (folder / "in.csv.gz").write_bytes(gzip.compress(b"name\nAnn\n"))
    assert cells_of(frame_of(spark, folder / "in.csv.gz")) == (["name"], [["Ann"]])


def test_a_folders_name_outranks_the_column_in_its_files(spark, folder):
    lakes.write_part("in/zip=00601/0.parquet", zip=[601], name=["Ann"])
    assert cells_of(frame_of(spark, folder / "in")) == (["zip", "name"], [["00601", "Ann"]])


def test_partitioned_csv(spark, folder):
    for zip, text in [("00601", "name\nAnn\n"), ("00602", "name,city\nBob,York\n")]:
        (folder / f"in/zip={zip}").mkdir(parents=True)
        (folder / f"in/zip={zip}/part-0.csv").write_text(text)
    assert cells_of(frame_of(spark, folder / "in")) == local_cells("in")


@pytest.mark.parametrize("kind", lakes.MARKERS)
def test_a_table_with_versions_is_refused(spark, cli, folder, remote, kind):
    lakes.write_managed(folder / "t", kind)
    for name in ("t", "t/data/zip=1", f"{remote}/t", f"{remote}/t/data"):
        assert f"{kind} table" in cli("dedup", name, *SPARK, code=1).stderr


def test_a_document_is_refused_by_name(spark, cli, folder):
    (folder / "in.csv").write_text("BEGIN:VCALENDAR\nVERSION:2.0\nEND:VCALENDAR\n")
    assert "it is an iCalendar file" in cli("dedup", "in.csv", *SPARK, code=1).stderr


def test_vcards_are_read_as_on_one_machine(spark, folder):
    (folder / "in.vcf").write_text("BEGIN:VCARD\nFN:Ann Lee\nEND:VCARD\n" * 2)
    assert cells_of(frame_of(spark, folder / "in.vcf")) == local_cells("in.vcf")


def test_int96_over_its_whole_range(spark, cli, folder):
    moments = [(date(9999, 12, 31), 0), (date(1, 1, 1), 0), (date(2024, 1, 31), 1)]
    lakes.write_int96("in.parquet", moments, name=["Ann Lee", "Bob Ray", "Cy Poe"])
    assert cells_of(frame_of(spark, folder / "in.parquet")) == local_cells("in.parquet")
    cli("dedup", "in.parquet", "--all", *SPARK, "-o", "out.parquet")
    written = pq.read_table("out.parquet").sort_by("name")["at"].cast(pa.timestamp("us"))
    assert written.to_pylist() == [datetime(d.year, d.month, d.day) for d, _ in moments]


def test_only_a_named_pandas_index_is_a_column(spark, folder):
    people = pd.DataFrame({"name": ["Ann", "Bob", "Cy"]})
    people.set_axis(pd.RangeIndex(10, 16, 2, name="id")).to_parquet("named.parquet")
    expected = ["name", "id"], [["Ann", "10"], ["Bob", "12"], ["Cy", "14"]]
    assert cells_of(frame_of(spark, folder / "named.parquet")) == expected
    people.set_axis([5, 1, 2]).to_parquet("unnamed.parquet")
    frame = spark.read.parquet(str(folder / "unnamed.parquet"))
    assert frame.columns == ["name", "__index_level_0__"]
    assert fuzzydedup.spark.dedup(frame.limit(0)).columns[3:] == ["name"]
