import pytest

from fuzzydedup.files.sheets.cells import PLAIN_TEXT, Style, Type, guessed

MONEY, ZIP = Style(Type.FRACTION, "#,##0.00"), Style(Type.WHOLE, "00000")
DAY, MOMENT = Style(Type.DATE, 14), Style(Type.DATE_TIME, 22)


@pytest.mark.parametrize(
    ("text", "usual", "number"),
    [
        ("12.5", [MONEY], 12.5),
        ("-12.50", [MONEY], -12.5),
        ("12", [MONEY], 12),
        ("00601", [MONEY, ZIP], 601),
        ("2023-03-15", [MOMENT, DAY], 45000),
        ("2023-03-15 12:00:00", [DAY, MOMENT], 45000.5),
        ("1900-01-01", [DAY], 1),
        ("06:00:00", [Style(Type.TIME, 20)], 0.25),
        ("1 day, 12:00:00", [Style(Type.DURATION, 46)], 1.5),
        ("FALSE", [DAY, Style(Type.BOOLEAN, "General")], 0),
    ],
)
def test_a_text_takes_the_style_that_reads_as_it(text, usual, number):
    cell = guessed(text, usual)
    assert (cell, cell.style, cell.number) == (text, usual[-1], number)


@pytest.mark.parametrize(
    "text",
    [
        *("007", "+5", " 5", "1e5", "1.100", "1,200", "٣", "4111111111111111", "nan", "9" * 400),
        *("2023-03-15T12:00", "2023-03-15 12:00:00+01:00", "1880-03-12", "2023-02-30", "true"),
    ],
    ids=lambda text: text[:30],
)
def test_a_text_that_no_cell_would_read_as_stays_text(text):
    usual = [Style(type, "General") for type in Type if type not in (Type.TEXT, Type.BLANK)]
    assert guessed(text, [MONEY, ZIP, *usual]).style == PLAIN_TEXT
