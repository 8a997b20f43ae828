"""Results in the caller's kind of frame, and their scores."""

from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import fuzzydedup as fd
from tests.clustered import customers, person

RECORDS, PEOPLE = customers(300)
TRUTH = ["twin", "twin", *PEOPLE.values()]
OURS = ["cluster_id", "cluster_size", "confidence"]


@pytest.fixture(scope="module")
def frame():
    rows = [person(0, phone=None), person(0), *RECORDS]
    frame = pd.DataFrame(rows).drop(columns="id")
    frame.index = np.arange(len(rows))[::-1] * 10
    return frame.assign(
        signed_up=pd.to_datetime(frame["signed_up"]),
        state=frame["state"].astype("category"),
        total_orders=pd.array([100, 90, *[None] * 300], "Int8"),
        total_spent=[Decimal("0.10"), Decimal("0.20"), *[None] * 300],
        tags=[["a"], ["b"], *[["a"]] * 300],
    )


def test_labels_and_the_frame_follow_the_callers_rows(frame):
    found = fd.dedup(frame)
    shown = found.to_frame()
    pd.testing.assert_frame_equal(shown.iloc[:, 3:], frame)
    assert list(shown.columns[:3]) == OURS
    assert shown["cluster_id"].tolist() == list(found.labels())
    assert shown["cluster_size"].equals(shown.groupby("cluster_id")["cluster_id"].transform("size"))
    assert found.labels()[0] == found.labels()[1]


def test_the_merged_frame_has_the_survivors_index_and_the_types(frame):
    merged = fd.dedup(frame).merged_frame({"signed_up": "min"}, survivor="fullest")
    first = merged.iloc[0]
    assert (merged.index[0], first["total_orders"], first["tags"]) == (3000, 190, ["a", "b"])
    assert first["total_spent"] == Decimal("0.30")
    kept = frame.columns.drop("total_orders")  # whose sum needs more than eight bits
    assert (
        merged[kept]
        .dtypes.map(lambda kind: kind.name)
        .equals(frame[kept].dtypes.map(lambda kind: kind.name))
    )
    assert merged["cluster_size"].sum() == len(frame)


@pytest.mark.parametrize("kind", [pl.from_pandas, lambda f: pl.from_pandas(f).lazy(), pa.table])
def test_polars_and_arrow(frame, kind):
    given = kind(frame.reset_index(drop=True).astype({"total_orders": "Int32"}))
    found = fd.dedup(given)
    given = given.collect() if isinstance(given, pl.LazyFrame) else given
    names = list(frame.columns)
    assert found.to_frame().select(names).equals(given)
    merged = found.merged_frame()
    assert merged.select(names).schema == given.schema
    assert pl.DataFrame(merged).row(0, named=True)["total_orders"] == 190


def test_odd_frames_come_back_as_they_were(frame):
    odd = frame.set_axis([*frame.columns[:-3], 7, 7, "confidence"], axis=1).set_index(
        ["city", "street"]
    )
    found = fd.dedup(odd)
    odd_before = odd.copy()
    odd.sort_values("email", inplace=True)
    pd.testing.assert_frame_equal(found.to_frame().iloc[:, 3:], odd_before)
    assert found.to_frame().columns[2] == "_confidence"
    assert found.merged_frame().index.names == ["city", "street"]
    assert len(fd.dedup(frame[:0]).to_frame()) == len(fd.dedup(frame[:0]).merged_frame()) == 0


def test_rows_that_were_set_aside_are_left_out(tmp_path):
    frame = pd.DataFrame({"name": ["Ann Lee", "\ud800", "Bo Ek"]}, index=list("abc"), dtype=object)
    assert list(fd.dedup(frame, rejects=tmp_path / "r.csv").to_frame().index) == ["a", "c"]


def test_any_other_input_gives_a_frame_of_text():
    assert fd.dedup(RECORDS).to_frame().iloc[:, 3:].to_dict("records") == RECORDS


@pytest.mark.parametrize("other", [pd.DataFrame, pl.from_pandas])
def test_a_fuzzy_join(frame, other):
    left, right = frame.iloc[::2, :9], frame.iloc[1::2, :10]
    links = fd.link(left, other(right), one_to_one=True)
    joined = links.to_frame()
    assert joined["confidence"].tolist() == [link.confidence for link in links]
    assert joined["left.email"].equals(left["email"].loc[joined["left_id"]])
    assert joined["right.email"].tolist() == [link.right["email"] for link in links]
    assert joined["right.signed_up"].dtype.kind == "M"
    assert left.join(joined)["right.phone"].iloc[0] == "415-555-0142"


def test_evaluate_takes_the_truth_in_any_form(frame):
    found, by_id = fd.dedup(frame), dict(enumerate(TRUTH, 1))
    expected = fd.evaluate(found, TRUTH)
    assert 0.9 < expected.pairwise.f1 <= 1
    table = pd.DataFrame({"id": by_id.keys(), "entity": map(str, TRUTH)})
    for truth in (by_id, table, table.to_dict("records"), pd.Series(TRUTH, frame.index)[::-1]):
        assert fd.evaluate(found, truth).pairwise == expected.pairwise
    assert fd.evaluate([1, 1, 2, 3], ["a", "a", None, None]).pairwise.f1 == 1
    with pytest.raises(fd.UsageError, match="302 labels to score but 2"):
        fd.evaluate(found, TRUTH[:2])
    with pytest.raises(fd.DataError, match="which the truth lacks"):
        fd.evaluate(found, {"1": "a"})
    assert fd.evaluate(fd.link(RECORDS[::2], RECORDS[1::2]), PEOPLE).pairwise.precision > 0.9


def test_a_notebook_shows_cells_as_text(tmp_path):
    rows = [person(n, city="<b>Ayr</b>") for n in ("a", "b")] + RECORDS
    with fd.Store(tmp_path / "s.db") as store:
        hits = store.ingest(rows, collection="p").search("ottoline")
    for result in (fd.dedup(rows), fd.link(rows[::2], rows[1::2]), hits):
        html = result._repr_html_()
        assert ("<b>Ayr" in html, html.count("<tr>") > 2) == (False, True)
    assert "&lt;b&gt;Ayr" in hits._repr_html_()
