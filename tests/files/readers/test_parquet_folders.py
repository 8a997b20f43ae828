import gzip
from pathlib import Path

import pytest

from fuzzydedup import DataError
from fuzzydedup.files import open_table
from tests.files.readers import lakes
from tests.files.readers.lakes import write_part


@pytest.fixture
def parts(folder):
    for number, names in enumerate([["Ann", "Bob"], ["Cy"]]):
        write_part(f"t/part-{number}.parquet", name=names)
    Path("t/_SUCCESS").touch()
    return folder / "t"


def write_text(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(gzip.compress(text.encode()) if ".gz" in path else text.encode())


def test_a_folder_of_parts_is_one_table(parts):
    with open_table(parts) as table:
        steps = [(list(batch), table.progress()) for batch in table.batches()]
    assert steps == [([["Ann"], ["Bob"]], (2, 3)), ([["Cy"]], (3, 3))]
    assert not table.notes


def test_parts_that_differ_lose_no_column(parts, load):
    write_part(parts / "part-2.parquet", city=["York"], name=[7])
    (parts / "part-3.parquet").touch()
    table = load(parts)
    assert table.columns == ["name", "city"]
    assert table.rows == [["Ann", ""], ["Bob", ""], ["Cy", ""], ["7", "York"]]
    assert "blank in city" in table.notes and "skipped (part-3.parquet)" in table.notes


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("notes.txt", "is a folder with files of several kinds"),
        ("README", "several kinds, such as README, part-1.parquet"),
        ("old/part-0.parquet", "holds the folder old, which is not named as a partition"),
    ],
)
def test_a_folder_of_other_things_is_refused(parts, load, name, message):
    write_text(f"t/{name}", "name\nDi\n")
    with pytest.raises(DataError, match=message):
        load(parts)


def test_hive_partitions_are_text_as_written(folder, load):
    lakes.write_hive(folder / "t")
    table = load("t")
    assert (table.columns, table.rows) == (lakes.HIVE_COLUMNS, lakes.HIVE_ROWS)
    assert load("t/zip=1e3").rows == [["Cy Poe", "7"]]


def test_a_folders_name_outranks_the_column_in_its_files(folder, load):
    write_part("t/zip=00601/_a%3Ab=%E9/0.parquet", zip=[601], name=["Ann"])
    table = load("t")
    assert (table.columns, table.rows) == (["zip", "name", "_a:b"], [["00601", "Ann", "é"]])


def test_partitions_may_hold_text(folder, load):
    write_text("t/zip=00601/0.csv.gz", "name;age\nAnn;1\nBob;2;3\n")
    write_text("t/zip=00602/0.csv", "name;age\nCy;4\n")
    table = load("t", rejects="bad.csv")
    assert table.rows == [["Ann", "1", "00601"], ["Cy", "4", "00602"]]
    assert table.notes.count("semicolons") == 1
    assert [row[:2] for row in load("bad.csv").rows] == [["t/zip=00601/0.csv.gz", "3"]]


def test_a_bad_record_of_a_part_is_set_aside_once(folder, load):
    write_text("t/k=1/0.jsonl", '{"name": "Ann"}\n{"name": }\n')
    assert load("t", rejects="bad.csv").rows == [["Ann", "1"]]
    assert len(load("bad.csv").rows) == 1


def test_text_files_that_merely_share_a_folder_are_no_table(folder, load):
    write_text("t/people.csv", "name\nAnn\n")
    with pytest.raises(DataError, match="is a folder, and not one of Parquet parts"):
        load("t")


@pytest.mark.parametrize("kind", lakes.MARKERS)
@pytest.mark.parametrize("name", ["lake/t", "lake/t/data", "lake/t/data/zip=1", "link", "lake"])
def test_a_table_with_versions_is_refused_wherever_it_is_entered(folder, load, kind, name):
    lakes.write_managed(folder / "lake/t", kind)
    Path("link").symlink_to("lake/t/data/zip=1")
    with pytest.raises(DataError, match=rf"^{name} .* {kind} table.*current\.parquet"):
        load(name)


@pytest.mark.parametrize("kind", lakes.MARKERS)
def test_a_partition_that_is_a_table_with_versions_is_refused(folder, load, kind):
    lakes.write_managed(folder / "t/year=2024", kind)
    with pytest.raises(DataError, match=f"t holds an? {kind} table"):
        load("t")


def test_one_file_of_a_table_with_versions_is_read_with_a_note(folder, load):
    lakes.write_managed(folder / "t", "Delta Lake")
    table = load("t/data/zip=1/part-0.parquet")
    assert table.rows == [["Ann Lee"]] and "one file of a Delta Lake table" in table.notes


def test_a_folder_called_metadata_makes_no_iceberg_table(parts, load):
    write_text("metadata/people.metadata.json", "{}")
    assert len(load(parts).rows) == 3
