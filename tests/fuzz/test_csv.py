"""The CSV kernels against plain Python, and the reader and writer against the csv module."""

import csv
import io
import re

import numpy as np
import pytest

from fuzzydedup.errors import DataError
from fuzzydedup.files import ReadOptions, open_table
from fuzzydedup.files.kernels.lines import Splitter
from fuzzydedup.files.readers.text import delimited as reader
from fuzzydedup.files.writers import delimited
from fuzzydedup.files.writers.coded_rows import CodedRows
from fuzzydedup.text.column import encode_columns
from tests.fuzz.inputs import mutated, rounds, text
from tests.helpers import read_csv

PLAIN = [*"abc019. ", "word", "x" * 40]
PIECES = [*PLAIN, *",;\t|\"'\\=+-@\r\n", "\r\n", '""']
BYTES = [*(piece.encode() for piece in PIECES), b"\0", b"\xff", b"\xc3", b"\xff\xfe", b"sep=;\n"]
NAMES = ["id", "name", "city", "price", "notes"]


def table(rng, width):
    pieces = rng.choice([PLAIN, PIECES])
    return [[text(rng, pieces, 4) for _ in range(width)] for _ in range(rng.randint(1, 12))]


def as_csv(rng, rows, delimiter):
    quoting, end = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), rng.choice(["\n", "\r\n", "\r"])
    lines = []
    for row in rows:
        line = io.StringIO()
        csv.writer(line, delimiter=delimiter, quoting=quoting).writerow(row)
        lines.append(line.getvalue().removesuffix("\r\n"))
    return end.join(lines) + rng.choice(["", end])


def parsed(content, delimiter):
    return list(csv.reader(io.StringIO(content, newline=""), delimiter=delimiter, strict=True))


def written(rows, **options):
    return str(delimited.csv_lines(rows, **options), "utf-8")


def join_slowly(rows, delimiter, raw):
    """What the kernels do, without their short cuts."""

    def cell_text(cell):
        if not raw:
            return delimited._guarded(cell, delimiter)
        is_quoted = set(cell) & set(f'"\r\n{delimiter}')
        return '"{}"'.format(cell.replace('"', '""')) if is_quoted else cell

    return "".join((delimiter.join(map(cell_text, row)) or '""') + "\n" for row in rows)


class NoSplitter:
    """Leaves every row to the csv module."""

    def __init__(self, *_, **__):
        pass

    def split(self, _, start):
        return None, start, 0


def test_splitting_changes_no_row_note_or_reject(rng, folder, monkeypatch):
    def outcome(splitter, delimiter):
        monkeypatch.setattr(reader, "Splitter", splitter)
        options = ReadOptions(delimiter=delimiter, header=1, encoding="utf-8", rejects="no.csv")
        with open_table("t.csv", options) as opened:
            rows = [row for batch in opened.batches() for row in batch]
        return rows, opened.notes, (folder / "no.csv").read_bytes()

    for _ in rounds(600):
        monkeypatch.setattr(reader, "BLOCK_CHARACTERS", rng.choice([17, 64, 4096]))
        monkeypatch.setattr(reader, "_CAREFUL_LINES", rng.choice([1, 2, 512]))
        delimiter = rng.choice([*",,,;\t| é中😀", ", "])
        gap, width = delimiter[0], rng.randint(1, 4)
        names, tail = NAMES[:width], [""] * rng.choice([0, 0, 1])
        body = as_csv(rng, [row + tail for row in table(rng, width)], gap).encode()
        body = mutated(rng, body, [*BYTES, gap.encode(), "\u3000".encode(), "한".encode()])
        (folder / "t.csv").write_bytes(f"{gap.join(names + tail)}\n".encode() + body)
        assert outcome(Splitter, delimiter) == outcome(NoSplitter, delimiter), (body, delimiter)


def test_joining_is_as_in_plain_python(rng):
    pieces = [*PIECES, *"＝＋－＠€$%()/e\u3000\xa0\x1c\vｱ", "+1", "-5"]
    for _ in rounds(3000):
        width, delimiter, raw = rng.randint(1, 4), rng.choice(",\t;"), rng.random() < 0.3
        rows = [[text(rng, pieces, 4) for _ in range(width)] for _ in range(rng.randint(1, 5))]
        assert written(rows, delimiter=delimiter, raw=raw) == join_slowly(rows, delimiter, raw)


def test_numbers_are_written_as_they_are():
    assert written([[None, 0, -7, 1.5, -1e-07, 10**30]]) == f",0,-7,1.5,-1e-07,{10**30}\n"


@pytest.mark.parametrize("threads", [1, 3])
def test_columns_are_written_as_their_rows_are(rng, threads):
    def csv_of(rows):
        return b"".join(delimited.csv_blocks(["n", "p", "a", "b"], rows, ",", raw=False))

    for _ in rounds(40):
        parts = []
        for batch in (table(rng, 2) for _ in range(rng.randint(0, 20))):
            numbers = np.array(rng.choices(range(-5, 2000), k=len(batch)))
            parts.append([numbers, numbers / 1000, *encode_columns(["a", "b"], [batch])])
        rows = CodedRows(parts.__iter__, threads)
        assert csv_of(rows) == csv_of(list(rows))


def test_what_is_written_is_read_back_by_the_csv_module(rng):
    def without_guards(rows):
        return [[cell.replace("'", "") for cell in row] for row in rows]

    for _ in rounds(500):
        rows, delimiter = table(rng, rng.randint(1, 4)), rng.choice(",\t")
        assert parsed(written(rows, delimiter=delimiter, raw=True), delimiter) == rows
        guarded = parsed(written(rows, delimiter=delimiter), delimiter)
        assert without_guards(guarded) == without_guards(rows)


def test_cells_become_columns_as_with_a_dict(rng):
    for _ in rounds(100):
        batches = [table(rng, 2) * rng.choice([0, 1, 9]) for _ in range(rng.randint(0, 8))]
        for place, column in enumerate(encode_columns(["a", "b"], batches, rng.choice([1, 2]))):
            cells = [row[place] for batch in batches for row in batch]
            assert (column.values, column.cells()) == (list(dict.fromkeys(cells)), cells)


def test_what_the_csv_module_writes_is_read_back(rng, read):
    for _ in rounds(300):
        names, delimiter = NAMES[: rng.randint(1, 5)], rng.choice(",;\t|.")
        rows = [row for row in table(rng, len(names)) if "".join(row).strip() not in ("", "\x1a")]
        content = as_csv(rng, [names, *rows], delimiter)
        encoding = rng.choice(["utf-8", "utf-16"])
        options = {"delimiter": delimiter, "header": 1, "encoding": encoding}
        assert read(content.encode(encoding), "t.csv", **options) == (names, rows), content


def test_what_mysql_writes_is_read_back(rng, read):
    def written_by_mysql(cell):
        return '"{}"'.format(re.sub(r'[\\"\n]', r"\\\g<0>", cell)) if cell else "\\N"

    for _ in rounds(200):
        rows = [["1", 'a "b" c', "x"], *(row for row in table(rng, 3) if "".join(row).strip())]
        rng.shuffle(rows)
        content = "".join(",".join(map(written_by_mysql, row)) + "\n" for row in [NAMES[:3], *rows])
        assert read(content.encode(), "t.csv", header=1) == (NAMES[:3], rows), content


def test_damaged_rows_are_read_as_by_the_csv_module_or_refused(rng, read):
    def filled(rows):
        """Short rows are filled, and blank rows, blank last cells and DOS's end mark dropped."""
        rows = [row for row in rows if "".join(row).strip() and row != ["\x1a"]]
        assert not any(cell.strip() for row in rows for cell in row[3:]), rows
        return [[*row, "", ""][:3] for row in rows]

    refusals = 0
    for _ in (cases := rounds(400)):
        body = mutated(rng, as_csv(rng, table(rng, 3), ","), PIECES)
        data = f"id,name,city\n{body}".encode()
        try:
            _, rows = read(data, "t.csv", delimiter=",", header=1, encoding="utf-8")
        except DataError as error:
            assert "t.csv, line " in str(error), body
            refusals += 1
        else:
            try:
                assert rows == filled(parsed(body, ",")), body
            except csv.Error:  # which only escapes can mend
                assert '\\"' in body, body
    assert 0 < refusals < len(cases)


@pytest.mark.parametrize("name", ["t.csv", "t.tsv", "t.txt"])
def test_any_bytes_give_rows_or_an_error_that_names_the_file(rng, read, name):
    for _ in rounds(120):
        width = rng.randint(1, 5)
        content = as_csv(rng, [NAMES[:width], *table(rng, width)], rng.choice(",;\t|"))
        data = mutated(rng, content.encode(rng.choice(["utf-8"] * 5 + ["utf-16"])), BYTES)
        options = {
            "header": rng.choice([None, None, 0, 1, 3]),
            "delimiter": rng.choice([None, None, None, ",", ", ", "tab", " ", "\\"]),
            "encoding": rng.choice([None, "utf-8", "utf-8", "cp1252"]),
            "rejects": rng.choice([None, "rejects.csv"]),
        }
        try:
            columns, rows = read(data, name, **options)
        except DataError as error:
            assert name in str(error), data
            continue
        assert all(columns) and len(set(columns)) == len(columns), data
        assert parsed(written([columns, *rows], raw=True), ",") == [columns, *rows], data
        if options["rejects"]:
            assert all(int(row["line"]) <= len(data) for row in read_csv("rejects.csv")), data
