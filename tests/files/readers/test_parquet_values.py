from datetime import date, datetime

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.files.readers.lakes import write_int96

HOUR = 3600 * 10**9


def test_int96_over_its_whole_range(folder, load):
    cases = {
        (date(9999, 12, 31), 0): "9999-12-31",
        (date(9999, 12, 31), 24 * HOUR - 1): "9999-12-31 23:59:59.999999999",
        (date(1, 1, 1), 0): "0001-01-01",
        (date(1, 1, 1), 1): "0001-01-01 00:00:00.000000001",
        (date(1969, 12, 31), 24 * HOUR - 1): "1969-12-31 23:59:59.999999999",
        (date(2024, 1, 31), 9 * HOUR + 123_456_789): "2024-01-31 09:00:00.123456789",
        (date(2300, 1, 1), HOUR + 5000): "2300-01-01 01:00:00.000005",
        (date.max.toordinal() + 1, 5 * HOUR): "10000-01-01 05:00:00",
        (0, 23 * HOUR): "0000-12-31 23:00:00",
    }
    write_int96("t.parquet", list(cases))
    assert load("t.parquet").rows == [[text] for text in cases.values()]


def test_int96_with_the_negative_times_that_arrow_16_writes(folder, load):
    cases = {
        (date(1950, 3, 5), -HOUR): "1950-03-04 23:00:00",
        (date(1970, 1, 1), -1): "1969-12-31 23:59:59.999999999",
        (date(1500, 1, 2), -HOUR): "1500-01-01 23:00:00",
        (date(1, 1, 2), -1000): "0001-01-01 23:59:59.999999",
    }
    write_int96("t.parquet", list(cases))
    assert load("t.parquet").rows == [[text] for text in cases.values()]


def test_int96_stays_in_step_across_row_groups_and_beside_lists(folder, load):
    far = datetime(9999, 12, 31)
    times = [None if n % 7 == 0 else far.replace(microsecond=n) for n in range(5000)]
    table = pa.table({"all": [[far]] * 5000, "a.b": times, "n": range(5000)})
    pq.write_table(table, "t.parquet", use_deprecated_int96_timestamps=True, row_group_size=1500)
    expected = [['["9999-12-31"]', str(time or ""), str(n)] for n, time in enumerate(times)]
    assert load("t.parquet").rows == expected


def test_a_time_zone_may_carry_a_timestamp_past_the_last_year(load):
    last = pa.array([253_402_300_799, 0, None], pa.timestamp("s", "+09:00"))
    rows = [["9999-12-31 23:59:59+00:00"], ["1970-01-01 09:00:00+09:00"], [""]]
    assert load(pa.table({"at": last})).rows == rows


@pytest.mark.parametrize(
    ("index", "cells"),
    [
        (pd.RangeIndex(3), []),
        (pd.Index([5, 1, 2]), []),
        (pd.Index(["x", "y", "z"], name="name"), []),
        (pd.Index([5, 1, 2], name="id"), ["5", "1", "2"]),
        (pd.RangeIndex(10, 16, 2, name="id"), ["10", "12", "14"]),
        (pd.MultiIndex.from_arrays([[0, 0, 1], list("abc")], names=[None, "id"]), list("abc")),
    ],
)
def test_only_a_named_pandas_index_is_a_column(folder, load, index, cells):
    frame = pd.DataFrame({"name": ["x", "y", "z"]}, index=index)
    frame.to_parquet("t.parquet")
    expected = {"name": ["x", "y", "z"]} | ({"id": cells} if cells else {})
    for table in (load("t.parquet"), load(pa.Table.from_pandas(frame))):
        columns = map(list, zip(*table.rows, strict=True))
        assert dict(zip(table.columns, columns, strict=True)) == expected


def test_a_counted_index_does_not_number_what_is_left_of_its_table(load):
    frame = pd.DataFrame({"name": ["x", "y", "z"]}, index=pd.RangeIndex(3, name="id"))
    assert load(pa.Table.from_pandas(frame).slice(1)).rows == [["y"], ["z"]]
