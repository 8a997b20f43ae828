"""A merged frame has the caller's own values, down to those that read as the same text."""

from datetime import date
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset
import pyarrow.parquet
import pytest

import fuzzydedup as fd

# The first two rows are one person, and the first survives.
EMAILS = ["ann@a.org", "ann@a.org", "bo@b.org", "cy@c.org", "di@d.org", "ed@e.org"]
VIEW = pa.string_view()
MOMENTS = [None, *(1_700_000_000_000_000_000 + n for n in (1, 2, 3, 4)), None]
TEXTS = [None, "x", "", None, "x", ""]
AS_KIND = {
    "arrow": lambda table: table,
    "polars": pl.from_arrow,
    "pandas": lambda table: table.to_pandas(types_mapper=pd.ArrowDtype),
}


def dedup(frame):
    return fd.dedup(frame, fields=["email"], together=["email"])


def merged(frame, rule="longest"):
    return dedup(frame).merged_frame({"v": rule}, survivor="email=ann@a.org")


def table_of(column):
    return pa.table({"email": EMAILS, "v": column})


@pytest.mark.parametrize("kind", AS_KIND.values(), ids=AS_KIND)
@pytest.mark.parametrize(
    "column",
    [
        pa.array(TEXTS),
        pa.array(TEXTS).dictionary_encode(),
        pa.array(MOMENTS, pa.timestamp("ns")),
        pa.array(MOMENTS, pa.timestamp("ns", "Europe/Oslo")),
        pa.array(MOMENTS, pa.duration("ns")),
        pa.array([None, [1], [2], [3], [], None], pa.list_(pa.timestamp("ns"))),
        pa.array([None, b"\xff", b"0xff", b"", None, b"\xff"]),
        pa.array([None, 2**63 + 1, 2**63 + 2, None, 0, 1], pa.uint64()),
    ],
    ids=lambda column: str(column.type),
)
def test_only_the_merged_cell_changes(kind, column):
    given = kind(table_of(column))
    result = merged(given)
    if isinstance(given, pd.DataFrame):
        pd.testing.assert_series_equal(result["v"], given["v"][1:].set_axis(result.index))
    elif isinstance(given, pl.DataFrame):
        assert result["v"].equals(given["v"][1:], check_dtypes=True)
    else:
        assert result["v"].equals(given["v"][1:])


@pytest.mark.parametrize("kind", [AS_KIND["arrow"], pl.from_arrow])
def test_nan_null_and_the_sign_of_zero(kind):
    result = merged(kind(table_of([1.5, 2.0, float("nan"), None, -0.0, 0.0])), "sum")
    assert str(pl.DataFrame(result)["v"].to_list()) == "[3.5, nan, None, -0.0, 0.0]"


@pytest.mark.parametrize(
    "values",
    [
        [None, "x", np.nan, pd.NA, "", None],
        [None, "x", "y", None, "y", None],
        [None, 1, "1", 1.0, Decimal(1), pd.NaT],
        [None, pd.Timestamp(1), pd.Timestamp(2), None, pd.NaT, None],
    ],
)
def test_a_column_of_objects_keeps_each_one(values):
    frame = pd.DataFrame({"email": EMAILS, "v": pd.Series(values, dtype=object)})
    result = merged(frame.set_axis([7] * 6))["v"]
    assert (result.dtype, list(map(id, result))) == (object, list(map(id, values[1:])))


@pytest.mark.parametrize("kind", AS_KIND.values(), ids=AS_KIND)
@pytest.mark.parametrize(
    ("column", "rule", "first"),
    [
        (pa.array([100, 90, None, 1, 2, 3], pa.int8()), "sum", 190),
        (pa.array([2**60, 1, None, 2**60 + 3, 2, 3]), "sum", 2**60 + 1),
        (pa.array([Decimal("9.5"), Decimal("0.6"), None, 1, 2, 3]), "sum", Decimal("10.1")),
        (pa.array([[1], [2], None, [], [None], [3]]), "all", [1, 2]),
        (pa.array(["a", "b", "", None, "a", ""]), "all", "a; b"),
        (pa.array(["a", "b", "", None, "a", ""]).dictionary_encode(), "all", "a; b"),
        (
            pa.array([[date.min], [date.max], None, [], [date.min], None]),
            "all",
            [date.min, date.max],
        ),
    ],
    ids=lambda value: str(getattr(value, "type", "")),
)
def test_a_value_that_the_merge_made_leaves_the_others_alone(kind, column, rule, first):
    result = pa.table(merged(kind(table_of(column)), rule))
    assert result["v"].to_pylist() == [first, *column[2:].to_pylist()]


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        (pd.Categorical(["1", "2", None, "", "1", "2"]), pd.Categorical(["3", None, "", "1", "2"])),
        (np.array([200, 90, 1, 2, 3, 4], np.uint8), np.array([290, 1, 2, 3, 4])),
        (np.array([1, 2.5, None, 4, 5, 6], object), np.array([3.5, None, 4, 5, 6], object)),
    ],
)
def test_a_sum_in_pandas_own_types(column, expected):
    result = merged(pd.DataFrame({"email": EMAILS, "v": column}), "sum")["v"]
    pd.testing.assert_series_equal(
        result, pd.Series(expected, result.index, name="v"), check_categorical=False
    )


def test_a_text_among_numbers():
    table = table_of([1, 2, None, 4, 5, 6])
    as_text = ["1; 2", None, "4", "5", "6"]
    assert merged(table, "all")["v"].to_pylist() == as_text
    assert merged(pl.from_arrow(table), "all")["v"].to_list() == as_text
    frame = pd.DataFrame({"email": EMAILS, "v": [True, False, True, True, False, True]})
    assert merged(frame, "all")["v"].tolist() == ["true; false", True, True, False, True]


@pytest.mark.parametrize("kind", [pl.from_pandas, lambda frame: frame, pa.table])
def test_a_slot_that_no_row_had_filled(kind):
    phones = ["+1 415 555 0142", "+44 20 7946 0000", *[None] * 4]
    frame = pd.DataFrame({"email": EMAILS, "phone": phones, "phone 2": np.nan})
    result = dedup(kind(frame)).merged_frame()
    result = result if isinstance(result, pd.DataFrame) else result.to_pandas()
    assert {result["phone"][0], result["phone 2"][0]} == set(phones[:2])
    assert result["phone 2"][1:].isna().all()


def test_an_arrow_field_keeps_its_metadata():
    field = pa.field("v", pa.int64(), nullable=False, metadata={"unit": "kg"})
    table = table_of([1, 2, 3, 4, 5, 6]).cast(pa.schema([("email", pa.string()), field]))
    assert merged(table, "sum").field("v").equals(field, check_metadata=True)


@pytest.mark.parametrize(
    "column",
    [
        pa.array(TEXTS, VIEW),
        pa.array([text and text.encode() for text in TEXTS], pa.binary_view()),
        pa.array([[text] if text else None for text in TEXTS], pa.list_(VIEW)),
        pa.array([n and [n] for n in MOMENTS], pa.list_view(pa.int64())),
        pa.DictionaryArray.from_arrays([None, 0, 1, None, 0, 1], pa.array(["x", ""], VIEW)),
        pa.RunEndEncodedArray.from_arrays([1, 4, 6], [None, "x", ""]),
        pa.array(
            [n and {"a": "x", "at": n} for n in MOMENTS],
            pa.struct({"a": VIEW, "at": pa.timestamp("ns")}),
        ),
    ],
    ids=lambda column: str(column.type),
)
def test_types_of_which_arrow_cannot_take_rows(column):
    table = pa.table({"email": pa.array(EMAILS, VIEW), "v": column})
    table = pa.concat_tables([table[:3], table[3:]])
    assert merged(table)["v"].equals(table["v"][1:])
    assert dedup(table).to_frame().select(["email", "v"]).equals(table)
    joined = fd.link(table[2:], table[1:], fields=["email"]).to_frame()
    assert joined["left.v"].equals(table["v"][2:]) and joined["right.v"].equals(table["v"][2:])


def test_a_view_takes_a_new_text():
    result = merged(table_of(pa.array(["a", "b", "", None, "a", ""], VIEW)), "all")
    assert result["v"].equals(pa.chunked_array([["a; b", "", None, "a", ""]], VIEW))


@pytest.mark.parametrize(
    "source",
    [
        lambda table, _: table.to_batches()[0],
        lambda table, _: table.to_reader(),
        lambda table, _: pa.dataset.dataset(table),
        lambda _, path: pa.dataset.dataset(path),
        lambda _, path: pa.dataset.dataset(path).scanner(),
        lambda _, path: pa.parquet.ParquetDataset(path),
    ],
    ids=["batch", "reader", "dataset", "files", "scanner", "parquet"],
)
def test_any_of_arrows_tables_gives_a_table(source, tmp_path):
    table, path = table_of(TEXTS), tmp_path / "t.parquet"
    pa.parquet.write_table(table, path)
    assert merged(source(table, path)).select(["email", "v"]).equals(table[1:])
    assert dedup(source(table, path)).to_frame().select(["email", "v"]).equals(table)
    joined = fd.link(source(table, path), table[2:], fields=["email"]).to_frame()
    assert joined["left.v"].equals(table["v"][2:])


@pytest.mark.parametrize("kind", [AS_KIND["arrow"], pl.from_arrow])
def test_a_link_with_a_pandas_frame_on_the_right(kind):
    right = pd.DataFrame({"email": EMAILS[2:], "v": pd.array([1, None, 3, 4], "Int64")})
    right["w"] = ["a", 1, None, 2.5]
    joined = pl.DataFrame(fd.link(kind(table_of(TEXTS)), right, fields=["email"]).to_frame())
    assert joined["right.v"].to_list() == [1, None, 3, 4]
    assert joined["right.w"].to_list() == ["a", "1", None, "2.5"]
