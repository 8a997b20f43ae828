import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from fuzzydedup import DataError
from fuzzydedup.files import open_table


@pytest.fixture
def parts(tmp_path):
    for number, names in enumerate([["Ann", "Bob"], ["Cy"]]):
        pq.write_table(pa.table({"name": names}), tmp_path / f"part-{number}.parquet")
    (tmp_path / "_SUCCESS").touch()
    return tmp_path


def test_a_folder_of_parts_is_one_table(parts):
    with open_table(parts) as table:
        assert [row for batch in table.batches() for row in batch] == [["Ann"], ["Bob"], ["Cy"]]


@pytest.mark.parametrize(
    ("name", "message"), [("part-2.parquet", "different columns"), ("notes.txt", "is a folder")]
)
def test_a_folder_of_other_things_is_refused(parts, name, message):
    pq.write_table(pa.table({"city": ["York"]}), parts / name)
    with pytest.raises(DataError, match=message), open_table(parts):
        pass
