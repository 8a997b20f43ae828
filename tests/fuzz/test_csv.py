"""The CSV kernels against plain Python, and the reader and writer against the csv module."""

import csv
import io

import pytest

from fuzzydedup.errors import DataError
from fuzzydedup.files.kernels.lines import join_lines, split_cells
from fuzzydedup.files.writers import delimited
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
    stream = io.StringIO(newline="")
    delimited.write_rows(stream, rows, **options)
    return stream.getvalue()


def join_slowly(rows, delimiter, starts, write):
    """What the kernel does, without its short cut for plain cells."""

    def cell_text(cell):
        return write(cell) if isinstance(cell, str) else "" if cell is None else str(cell)

    return "".join((delimiter.join(map(cell_text, row)) or '""') + "\n" for row in rows if row)


def test_splitting_is_as_by_str_split(rng):
    for _ in rounds(3000):
        delimiter = rng.choice(",;\t| \0\x7f\x80é中😀")
        lines = [text(rng, [*PIECES, *delimiter * 8], 12) for _ in range(rng.randint(0, 4))]
        assert split_cells(lines, delimiter) == [line.split(delimiter) for line in lines]


def test_joining_is_as_in_plain_python(rng, monkeypatch):
    for _ in rounds(1000):
        rows = table(rng, rng.randint(0, 4))
        rows.append(rng.choices([None, "", 0, -7, 1.5, 10**30], k=rng.randint(0, 3)))
        options = {"delimiter": rng.choice(",\t"), "raw": rng.random() < 0.3}
        monkeypatch.setattr(delimited, "join_lines", join_slowly)
        expected = written(rows, **options)
        monkeypatch.setattr(delimited, "join_lines", join_lines)
        assert written(rows, **options) == expected, rows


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
        for place, column in enumerate(encode_columns(["a", "b"], batches)):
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
            assert rows == filled(parsed(body, ",")), body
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
