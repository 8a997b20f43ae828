import json

import pytest

from fuzzydedup.errors import DataError, UsageError

RECORDS = [{"id": 1, "name": "Ann"}, {"name": "Bo", "id": 2, "zip": "00601"}]
LINES = "\n".join(map(json.dumps, RECORDS))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("t.json", json.dumps(RECORDS)),
        ("t.json", "\ufeff" + json.dumps(RECORDS, indent=2).replace("\n", "\r\n")),
        ("t.json", json.dumps({"count": 2, "tags": ["a"], "data": RECORDS, "page": {}}, indent=1)),
        ("t.json", LINES),
        ("t.json", "".join(json.dumps(record, indent=1) for record in RECORDS)),
        ("t.jsonl", f"\n{LINES}\n \n"),
        ("t.ndjson", json.dumps(RECORDS)),
        ("t.txt", LINES),
        ("t", json.dumps(RECORDS, indent=2)),
    ],
)
def test_every_usual_shape_gives_the_same_rows(read, name, text):
    table = read(text, name)
    assert table.columns == ["id", "name", "zip"]
    assert table.rows == [["1", "Ann", ""], ["2", "Bo", "00601"]]


def test_values_keep_their_spelling_and_objects_become_columns(read):
    table = read(
        '[{"n": 1.50, "big": 12345678901234567890123, "ok": true, "no": null,'
        ' "at": {"city": "Oslo", "geo": {"lat": 1E2}}, "tags": ["é", 2.0, {"a": null}]}]',
        "t.json",
    )
    assert dict(zip(table.columns, table.rows[0], strict=True)) == {
        "n": "1.50",
        "big": "12345678901234567890123",
        "ok": "true",
        "no": "",
        "at.city": "Oslo",
        "at.geo.lat": "1E2",
        "tags": '["é", 2.0, {"a": null}]',
    }


def test_one_record_that_holds_a_list_can_be_read_as_a_record(read):
    text = json.dumps({"name": "Ann", "orders": [{"id": 1}]}, indent=1)
    assert "--input-format jsonl overrules" in read(text, "t.json").notes
    assert read(text, "t.json", format="jsonl").rows == [["Ann", '[{"id": 1}]']]


def test_no_value_is_lost_to_a_repeated_key(read):
    table = read('{"a": "x", "a": "y"}', "t.jsonl")
    assert (table.columns, table.rows) == (["a", "a_2"], [["x", "y"]])


def test_a_list_of_values_is_one_column_even_across_the_window(read):
    numbers = [f"{n}.25e+3" for n in range(60_000)]
    assert read(f"[{','.join(numbers)}]", "t.json").rows == [[n] for n in numbers]


def test_one_of_several_lists_must_be_chosen(read):
    text = json.dumps({"people": RECORDS, "shops": [{"name": "Acme"}]})
    with pytest.raises(DataError, match=r"several lists: people, shops\. Choose one with --table"):
        read(text, "t.json")
    assert read(text, "t.json", table="shops").rows == [["Acme"]]
    with pytest.raises(UsageError, match='nearest is "shops"'):
        read(text, "t.json", table="shop")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[\n{"a": 1},\n{"a": }\n]', "line 3: this is not valid JSON: expecting value"),
        ('[\n{"a": 1}\n{"a": 2}]', "line 3: this is not valid JSON: expecting ',' or ']'"),
        ('[{"a": 1},\n{"a": 2}', "line 2: .* found the end of the file"),
        ('[{"a": 1},\n[2]]', "line 2: a record has no keys"),
        ('{"a": {"0": 1}, "b": {"0": 2}}', "object of objects"),
        ('[{"a.b": 1, "a": {"b": 2}}]', "two values belong in the column 'a.b'"),
        ('[{"a": "\\ud800"}]', "lone surrogate"),
        ("[]", "is empty"),
    ],
)
def test_broken_or_ambiguous_json_is_refused(read, text, message):
    with pytest.raises(DataError, match=message):
        read(text, "t.json")


def test_bad_lines_can_be_set_aside(read, folder):
    text = '{"a": 1}\n{"a": \n7\n{"a": 4}\n'
    with pytest.raises(DataError, match=r"t.jsonl, line 2: this is not valid JSON.*--rejects"):
        read(text, "t.jsonl")
    assert read(text, "t.jsonl", rejects="bad.csv").rows == [["1"], ["4"]]
    assert (folder / "bad.csv").read_text().count("t.jsonl") == 2


@pytest.mark.parametrize(
    "table",
    [
        {"name": ["A", "B"], "age": [1, None]},
        {"columns": ["name", "age"], "data": [["A", 1], ["B", None]]},
        {"columns": ["name", "age"], "index": [0, 1], "data": [["A", 1], ["B", None]]},
    ],
)
def test_an_object_of_lists_is_a_table(read, table):
    found = read(json.dumps(table), "t.json")
    assert (found.columns, found.rows) == (["name", "age"], [["A", "1"], ["B", ""]])
    assert "--input-format jsonl" in found.notes
    assert len(read(json.dumps(table), "t.json", format="jsonl").rows) == 1


def test_an_index_of_labels_is_kept(read):
    table = read('{"columns": ["a", "a"], "index": ["x"], "data": [[1, 2]]}', "t.json")
    assert (table.columns, table.rows) == (["index", "a", "a_2"], [["x", "1", "2"]])


def test_lists_that_make_no_table_are_never_silent(read):
    with pytest.raises(DataError, match="2 in 'a' and 1 in 'b'"):
        read('{"a": [1, 2], "b": [1]}', "t.json")
    with pytest.raises(DataError, match="line 2: a row is not a list of 1 values"):
        read('{"columns": ["a"], "data": [[1],\n[1, 2]]}', "t.json")
    assert "single record" in read('{"count": 2, "names": ["A", "B"]}', "t.json").notes


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'{"a\xff": [1, 2], "b": [3, 4]}', "is not valid utf-8"),
        (b'{"r\xff": [{"a": 1}]}', "is not valid utf-8"),
        (b'{"columns": ["a\xff"], "data": [[1]]}', "is not valid utf-8"),
        (b'{"columns": [' + b"[" * 100 + b"]" * 100 + b'], "data": [[1]]}', "nested deeper"),
    ],
)
def test_a_name_that_cannot_be_read_is_an_error(read, data, message):
    with pytest.raises(DataError, match=f"line 1: .*{message}"):
        read(data, "t.json", encoding="utf-8")


def test_a_repeated_list_loses_no_value(read):
    table = read('{"columns": ["a"], "data": [[1]], "data": [[2]]}', "t.json")
    assert (table.columns, table.rows) == (["columns", "data", "data_2"], [["a", "[1]", "[2]"]])


def test_infinity_in_a_list_keeps_its_spelling(read):
    assert read('[{"a": [-Infinity]}]', "t.json").rows == [["[-Infinity]"]]
