import csv
import gzip
import io
import json
from contextlib import suppress
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fuzzydedup.errors import DataError
from fuzzydedup.files import write_table
from fuzzydedup.files.readers.text import delimited, json_files
from fuzzydedup.files.readers.text.dialect import ONE_COLUMN

NAMES = ["id", "name", "e-mail", "Postal Code", "price"]
CELLS = st.text(st.sampled_from(",;|\t\"\r\n \\'=#01aé") | st.characters(codec="utf-8"), max_size=8)
PIECES = [*(bytes([b]) for b in b',;\t|"\r\n {}[]:\\\x00\xe9\xff1a'), b"sep=", b"name", b'"a":']
PIECES += [b"\xef\xbb\xbf", b"\xff\xfe", b"\x1f\x8b", b"\xc3\xa9", b"\\ud800", b"null", b'{"a":1}']


@st.composite
def tables(draw):
    width = draw(st.integers(1, len(NAMES)))
    row = st.lists(CELLS, min_size=width, max_size=width).filter(lambda r: "".join(r).strip())
    return NAMES[:width], draw(st.lists(row, min_size=1, max_size=6))


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("properties")


@pytest.fixture(scope="module", autouse=True)
def tiny_blocks():
    """Put the ends of blocks inside cells, quotes and line ends."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "BLOCK_CHARACTERS", 23)
        patch.setattr(json_files, "BLOCK_CHARACTERS", 5)
        yield


@settings(max_examples=400)
@given(
    table=tables(),
    delimiter=st.sampled_from(",;\t|"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    has_hint=st.booleans(),
    pack=st.sampled_from([bytes, gzip.compress]),
)
def test_any_table_in_any_dialect_reads_back_equal(
    load, scratch, table, delimiter, line_end, quoting, encoding, has_hint, pack
):
    columns, rows = table
    odd = [c for row in rows for c in "".join(row) if not (c.isprintable() or c in "\t\r\n")]
    assume(len(odd) <= 8 and "\ufffd" not in str(rows))  # with more, a file is taken for binary
    if len(columns) == 1 and not has_hint:  # if many rows split, it is the header that looks wrong
        assume(2 * sum(bool(set(cell) & set(",;\t|")) for (cell,) in rows) <= len(rows) - 1)
        assume(ONE_COLUMN.delimiter not in odd)
    lines = [f"sep={delimiter}"] if has_hint else []
    for row in [columns, *rows]:
        line = io.StringIO()
        # Nothing in a file of one column shows its delimiter, so it is written as plain CSV.
        shown = delimiter if has_hint or len(columns) > 1 else ","
        csv.writer(line, delimiter=shown, quoting=quoting).writerow(row)
        lines.append(line.getvalue().removesuffix("\r\n"))
    (scratch / "t.csv").write_bytes(pack(line_end.join(lines).encode(encoding)))
    found = load(scratch / "t.csv")
    assert (found.columns, found.rows) == (columns, rows)


@settings(max_examples=150)
@given(table=tables(), format=st.sampled_from(["csv", "tsv", "json", "jsonl", "parquet"]))
def test_whatever_is_written_reads_back_equal(load, scratch, table, format):
    write_table(scratch / f"t.{format}", format, *table, raw=True)
    found = load(scratch / f"t.{format}")
    assert (found.columns, found.rows) == table


@given(table=tables(), indent=st.sampled_from([None, 0, 2]), is_ascii=st.booleans())
def test_json_in_any_layout_reads_back_equal(load, scratch, table, indent, is_ascii):
    columns, rows = table
    records = [dict(zip(columns, row, strict=True)) for row in rows]
    text = json.dumps({"rows": records}, indent=indent, ensure_ascii=is_ascii)
    (scratch / "t.json").write_bytes(text.encode())
    assert load(scratch / "t.json").rows == rows


@settings(max_examples=600)
@given(
    data=st.binary(max_size=60) | st.lists(st.sampled_from(PIECES), max_size=40).map(b"".join),
    name=st.sampled_from(["t.csv", "t.tsv", "t.txt", "t.json", "t.jsonl"]),
    header=st.sampled_from([None, None, 0, 1, 2]),
    has_rejects=st.booleans(),
)
def test_arbitrary_bytes_give_rows_or_a_clear_error(load, scratch, data, name, header, has_rejects):
    (scratch / name).write_bytes(data)
    try:
        table = load(
            scratch / name, header=header, rejects=scratch / "bad" if has_rejects else None
        )
    except DataError as error:
        assert name in str(error)
    else:
        assert all(table.columns) and len(set(table.columns)) == len(table.columns)
        json.dumps([table.columns, table.rows], ensure_ascii=False).encode()  # can be stored


@pytest.mark.parametrize(("format", "tries"), [("parquet", 100), ("xlsx", 6)])
def test_a_damaged_binary_file_gives_rows_or_a_clear_error(load, scratch, format, tries):
    file = scratch / f"damaged.{format}"
    write_table(file, format, ["id", "name"], [[str(i), f"name {i}"] for i in range(50)])
    sound, rng, survivors = file.read_bytes(), Random(1), 0
    for _ in range(tries):
        data = bytearray(sound)
        for _ in range(3):
            data[rng.randrange(len(data))] = rng.randrange(256)
        file.write_bytes(data)
        with suppress(DataError):
            load(file)
            survivors += 1
    assert survivors < tries
