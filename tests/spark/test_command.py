"""`dedup --engine spark`, on a local Spark."""

import os
import subprocess
import sys

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
import pytest

pytestmark = pytest.mark.spark

SPARK = ("--engine", "spark")
PEOPLE = (
    "id;name;email;note\r\n"
    '007;Zoë Müller;zoe@mueller.de;"two\nlines; ""quoted"" \\"\r\n'
    "008;Zoe Müller;zoe@mueller.de; NULL \r\n"
    "009;René Côté;rene@cote.ca\r\n"
)


def groups(rows):
    """The clusters, whatever their numbers."""
    clusters = {}
    for row in rows:
        clusters.setdefault(row["cluster_id"], []).append(list(row.values())[1:])
    return sorted(clusters.values())


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def run(*arguments, **environment):
    command = [sys.executable, "-m", "fuzzydedup", "dedup", *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


def test_parquet_to_parquet_says_only_what_one_machine_says(java, cli, folder, samples):
    types = pyarrow.csv.ConvertOptions(column_types={"signed_up": pa.timestamp("us")})
    table = pyarrow.csv.read_csv(samples / "customers.csv", convert_options=types)
    pq.write_table(table, "in [1].parquet")
    (folder / "scratch").mkdir()
    done = run(
        "in [1].parquet", *SPARK, "--master", "local[2]", "-o", "out.parquet", TMPDIR="scratch"
    )
    assert (done.returncode, done.stdout) == (0, "")
    written = pq.read_table("out.parquet")
    assert written.schema.types[3:] == table.schema.types
    assert written["cluster_id"].to_pylist() == sorted(written["cluster_id"].to_pylist())
    assert names_in(folder) == ["in [1].parquet", "out.parquet", "scratch"]
    assert not list(folder.glob("scratch/*.log"))

    local = cli("dedup", "in [1].parquet", "-o", "local.parquet")
    assert done.stderr == local.stderr.replace("local.parquet", "out.parquet")
    truth = samples / "customers_truth.csv"
    assert (
        cli("evaluate", "out.parquet", truth).stdout
        == cli("evaluate", "local.parquet", truth).stdout
    )


def test_a_master_that_is_none_gets_one_line(java, folder, samples):
    done = run(samples / "customers.csv", *SPARK, "--master", "nonsense", TMPDIR=str(folder))
    assert done.returncode == 1
    (line,) = done.stderr.splitlines()
    assert line.startswith("Error: Spark did not start: Could not parse Master URL")
    (log,) = folder.glob("*.log")
    assert str(log) in line


def test_csv_is_read_as_on_one_machine(spark, cli, folder):
    (folder / "in.csv").write_bytes(PEOPLE.encode("cp1252"))
    ours, theirs = cli("dedup", "in.csv", "--all", *SPARK), cli("dedup", "in.csv", "--all")
    assert groups(ours.rows()) == groups(theirs.rows())
    assert ours.rows()[0]["note"] == 'two\nlines; "quoted" \\'
    assert "too few cells" in ours.stderr
    assert set(ours.stderr.replace(f"{folder}/", "").split("\n")) == set(theirs.stderr.split("\n"))


def test_a_folder_of_csv_replaces_an_earlier_result_at_a_uri(spark, cli, folder, samples):
    header, *lines = (samples / "customers.csv").read_text().splitlines(keepends=True)
    (folder / "in").mkdir()
    for part in range(2):
        (folder / f"in/{part}.csv").write_text("".join([header, *lines[part::2]]))
    (folder / "out.parquet").mkdir()
    (folder / "out.parquet/part-old.parquet").touch()
    result = cli("dedup", "in", *SPARK, "--limit", 2, "-o", (folder / "out.parquet").as_uri())
    assert "of 1,000 rows" in result.stderr
    assert set(pq.read_table("out.parquet")["cluster_id"].to_pylist()) == {1, 2}
    assert names_in(folder) == ["in", "out.parquet"]


def test_bad_input_is_named_and_nothing_is_written(spark, cli, folder):
    (folder / "bad.csv").write_text("name,city\n" + "Ann,Leeds\n" * 500 + "Bob,York,UK\n")
    (folder / "cut.parquet").write_bytes(b"PAR1\x15" + bytes(100))
    for file, message in [
        ("bad.csv", "bad.csv, line 502: 3 cells"),
        ("cut.parquet", "Parquet data cannot be read"),
        ("absent.csv", "no such file"),
    ]:
        assert message in cli("dedup", file, *SPARK, "-o", "out.parquet", code=1).stderr
    assert names_in(folder) == ["bad.csv", "cut.parquet"]


def test_only_an_earlier_result_is_replaced(spark, cli, folder):
    for name in ("in.parquet", "mine.parquet"):
        (folder / name).mkdir()
        pq.write_table(pa.table({"name": ["Ann"]}), f"{name}/data.parquet")
    for output, message in [
        ("mine.parquet", "not an earlier result"),
        ("in.parquet", "overlaps the input"),
        ("in.parquet/out.parquet", "overlaps the input"),
    ]:
        assert message in cli("dedup", "in.parquet", *SPARK, "-o", output, code=2).stderr


def test_a_failed_write_leaves_the_earlier_result(spark, folder):
    from py4j.protocol import Py4JJavaError  # in Spark 3
    from pyspark.errors import PySparkException

    from fuzzydedup import DataError
    from fuzzydedup.spark.io.file_system import Location
    from fuzzydedup.spark.io.write import write_parquet

    (folder / "out.parquet").write_text("earlier")
    place, frame = Location(spark, str(folder / "out.parquet")), spark.range(0, 9, 1, 3)
    with pytest.raises((PySparkException, Py4JJavaError), match="halfway"):
        write_parquet(frame.selectExpr("if(id < 8, id, raise_error('halfway'))"), place, rows=9)
    with pytest.raises(DataError, match="9 of 10 rows arrived"):
        write_parquet(frame, place, rows=10)
    assert [(p.name, p.read_text()) for p in folder.iterdir()] == [("out.parquet", "earlier")]
