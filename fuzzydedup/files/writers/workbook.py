"""Writing a workbook in which users' text is text: never a formula, a link or a number."""

import tempfile
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from fuzzydedup.errors import DataError
from fuzzydedup.files.table import Cell

# Excel's own limits.
_MOST_ROWS = 1_048_575
_MOST_CHARACTERS = 32_767

_ROWS_MEASURED = 200
_WIDEST_COLUMN = 50
_BAND = {"bg_color": "#E8F0FA"}
_TEXT = {"num_format": "@"}  # so that a cell stays text even after it is edited


def write_xlsx(
    file: Path, columns: Sequence[str], rows: Iterable[Sequence[Cell]], band_by: str | None
) -> None:
    with tempfile.TemporaryDirectory(prefix="fuzzydedup-") as scratch:
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        workbook = xlsxwriter.Workbook(file, options)
        sheet = workbook.add_worksheet()
        try:
            _fill(workbook, sheet, columns, rows, band_by)
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError that it wraps
        finally:
            sheet.row_data_fh.close()


def _fill(
    workbook: Any,
    sheet: Any,
    columns: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    band_by: str | None,
) -> None:
    rows = iter(rows)
    first_rows = list(islice(rows, _ROWS_MEASURED))
    heading = workbook.add_format(_TEXT | {"bold": True, "bottom": 1})
    for i, name in enumerate(columns):
        widest = max([len(name) + 2, *(len(str(row[i] or "")) for row in first_rows)])
        sheet.set_column(i, i, min(widest + 2, _WIDEST_COLUMN))
        _write_text(sheet, 0, i, name, heading)

    styles = [
        (workbook.add_format(_TEXT | band), workbook.add_format(band)) for band in ({}, _BAND)
    ]
    key = None if band_by is None else columns.index(band_by)
    number, bands, previous = 0, -1, object()
    for number, row in enumerate(chain(first_rows, rows), start=1):
        if number > _MOST_ROWS:
            raise DataError(f"A sheet holds at most {_MOST_ROWS:,} rows. Write CSV or Parquet.")
        if (group := None if key is None else row[key]) != previous:
            bands, previous = bands + 1, group
        text_style, number_style = styles[bands % 2]
        for i, cell in enumerate(row):
            if cell is None or isinstance(cell, str):
                _write_text(sheet, number, i, cell or "", text_style)
            else:
                sheet.write_number(number, i, cell, number_style)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, number, len(columns) - 1)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if len(text) > _MOST_CHARACTERS:
        raise DataError(
            f"Row {row + 1:,}, column {column + 1} has {len(text):,} characters, but a workbook's "
            f"cell holds at most {_MOST_CHARACTERS:,}. Write CSV or Parquet."
        )
    if not text:
        sheet.write_blank(row, column, None, style)
    elif text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy such a text into the sheet as XML. In pieces, it is escaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
