"""No spreadsheet runs a cell of our CSV, at whichever usual delimiter it splits."""

import csv
import io
from itertools import product

import pytest

from fuzzydedup.files import write_table

FORMATS = {"csv": ",", "tsv": "\t"}


def written(format, cells, **options):
    stream = io.StringIO()
    write_table(stream, format, cells, [], **options)
    return stream.getvalue()


def split(text, delimiter):
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    return [cell for row in rows for cell in row]


@pytest.mark.parametrize(
    ("format", "cell", "guarded"),
    [
        ("csv", "x;=1+1", "x;'=1+1"),
        ("csv", "é; @SUM(1);+A1", "é;' @SUM(1);'+A1"),
        ("csv", "x\t-2+3", "x\t'-2+3"),
        ("csv", "\v=1", "'\v=1"),
        ("csv", "\x1c=1", "'\x1c=1"),
        ("csv", "\t=1", "'\t'=1"),
        ("csv", "x\r\n＝1", "x\r\n'＝1"),
        ("csv", 'x;"=1+1"', 'x;\'"=1+1"'),
        ("csv", "x;-1\t*cmd|a!A0", "x;'-1\t*cmd|a!A0"),
        ("csv", "x\n- cmd|a!A0", "x\n'- cmd|a!A0"),
        ("csv", "-5;cmd|a!A0", "'-5;cmd|a!A0"),
        ("csv", "+1 555 0100 ::: +SUM(1)", "'+1 555 0100 ::: +SUM(1)"),
        ("csv", "+1 555 0100 ext(1)", "'+1 555 0100 ext(1)"),
        ("csv", "+1 555 0100|+cmd!A0", "'+1 555 0100|+cmd!A0"),
        ("csv", "+X12", "'+X12"),
        ("csv", "x,=1+1", "x,=1+1"),
        ("tsv", "x,=1+1", "x,'=1+1"),
        ("tsv", "x;=1+1", "x;'=1+1"),
    ],
)
def test_what_follows_another_delimiter_is_guarded_unless_raw(format, cell, guarded):
    assert split(written(format, ["1", cell]), FORMATS[format]) == ["1", guarded]
    assert split(written(format, ["1", cell], raw=True), FORMATS[format]) == ["1", cell]


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    "cell",
    [
        *("+1 555 0100; +1 555 0101", "+1 555 0100, +1 555 0101 x12", "a;-5", "-1,5;-2,5", "a;-"),
        *("+1 555 0100 ::: +44 20 7946 0000", "+1 555 0100 x3 ::: (555) 0101 ::: (+33) 1 23"),
        *("+1 555 0100 Ext. 12", "+1 555 0100 x 12", "+1 555 0100, extension 12", "+1 555 0100 #4"),
        *("+1-555-0100;ext=12", "+1 555 0100 (ext: 12)", "+33 1 23 45 67 89 poste 12"),
        *("+1 555 0100 / +1 555 0101", "+1 555\u20110100\u202c", "+7 495 123-45-67 доб. 12"),
        *("51.5, -0.12", "ann@lee.org; bob@ray.org", "a=1;b=2", "To do:\n- call Ann\n- pay"),
    ],
)
def test_ordinary_cells_are_left_alone(format, cell):
    assert split(written(format, ["1", cell]), FORMATS[format]) == ["1", cell]


def test_a_number_in_a_cell_does_not_run_on_into_the_next():
    assert written("csv", ["a;-5", "1+cmd|a!A0"]) == '"a;-5",1+cmd|a!A0\n'
    assert written("csv", ["a;-5", "b"], raw=True) == "a;-5,b\n"


@pytest.mark.parametrize("format", FORMATS)
def test_no_short_cell_gives_a_formula_under_any_delimiter(format):
    """Cells in ASCII may take the compiled path, and must come out as those that cannot."""
    cells = [
        "".join(letters) for size in range(5) for letters in product('a=;,\t\n" ', repeat=size)
    ]
    for cell in cells:
        for row in ([cell, "b"], ["b", cell, cell]):
            text = written(format, row)
            assert text == written(format, [c.replace("a", "é") for c in row]).replace("é", "a")
            for delimiter in ",;\t":
                assert not any(c.lstrip().startswith("=") for c in split(text, delimiter)), row
