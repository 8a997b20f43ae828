"""Writing a workbook. A cell that came from one is as it was, and any other text stays text:
never a formula, a link or a number.
"""

import re
import tempfile
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from fuzzydedup.errors import DataError, counted
from fuzzydedup.files.look import NO_LOOK, Look
from fuzzydedup.files.sheets import long_cells
from fuzzydedup.files.sheets.cells import (
    GENERAL,
    NUMBERS,
    PLAIN_TEXT,
    TEXTS,
    Format,
    SheetCell,
    Style,
    Type,
    guessed,
)
from fuzzydedup.files.table import Cell

# Excel's own limits.
_MOST_ROWS = 1_048_575
_LONGEST_NAME = 31
_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\\x00-\x1f]")

_ROWS_MEASURED = 200
_WIDEST_COLUMN = 50
_BAND = {"bg_color": "#E8F0FA"}
_COMPUTED = Style(Type.FRACTION, GENERAL)


def write_xlsx(
    file: Path,
    columns: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    band_by: str | None,
    look: Look | None,
) -> list[str]:
    """Write the rows as a sheet, and give any notes for the user."""
    look = look or NO_LOOK
    with tempfile.TemporaryDirectory(prefix="fuzzydedup-") as scratch:
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        workbook = xlsxwriter.Workbook(file, options)
        try:
            filler = _Filler(workbook, columns, look)
            filler.fill(rows, None if band_by is None else columns.index(band_by))
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError that it wraps
        finally:
            for sheet in workbook.worksheets():
                sheet.row_data_fh.close()
    if not filler.long_cells:
        return []
    return [
        f"A workbook's cell holds at most {long_cells.MOST_UNITS:,} characters, so the rest of "
        f'{counted(filler.long_cells, "longer cell")} is on the sheet "{long_cells.SHEET}". '
        "Keep that sheet, and fuzzydedup reads them whole again."
    ]


class _ExactSheet(Worksheet):  # type: ignore[misc]
    """XlsxWriter rounds a number to 16 digits, and has errors only as the results of formulas."""

    def _xml_number_element(self, number: float, attributes: Any = ()) -> None:
        self._value_element(repr(number).removesuffix(".0"), attributes)

    def _xml_formula_element(self, formula: str, result: str, attributes: Any = ()) -> None:
        self._value_element(result, attributes)

    def _value_element(self, value: str, attributes: Any) -> None:
        spelled = "".join([f' {key}="{own}"' for key, own in attributes])
        self.fh.write(f"<c{spelled}><v>{value}</v></c>")


class _Filler:
    def __init__(self, workbook: Any, columns: Sequence[str], look: Look) -> None:
        self.long_cells = 0
        self._workbook, self._columns = workbook, columns
        self._sheet = workbook.add_worksheet(_sheet_name(look.sheet), _ExactSheet)
        self._usual = [look.styles.get(name) for name in columns]
        self._widths = [len(name) + 2 for name in columns]
        self._formats: dict[tuple[Format, bool], Any] = {}

    def fill(self, rows: Iterable[Sequence[Cell]], key: int | None) -> None:
        """The shading changes whenever the cell at the place ``key`` does."""
        sheet = self._sheet
        heading = self._workbook.add_format({"num_format": "@", "bold": True, "bottom": 1})
        for place, name in enumerate(self._columns):
            self._write_text(0, place, name, heading)
        number, bands, previous = 0, -1, object()
        for number, row in enumerate(rows, start=1):
            if number > _MOST_ROWS:
                raise DataError(f"A sheet holds at most {_MOST_ROWS:,} rows. Write CSV or Parquet.")
            if (group := None if key is None else row[key]) != previous:
                bands, previous = bands + 1, group
            for place, cell in enumerate(row):
                self._write(number, place, cell, bands % 2 == 1)
        for place, width in enumerate(self._widths):
            sheet.set_column(place, place, min(width + 2, _WIDEST_COLUMN))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, number, len(self._columns) - 1)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})

    def _write(self, row: int, place: int, cell: Cell, is_shaded: bool) -> None:
        if type(cell) is str and (usual := self._usual[place]):
            cell = guessed(cell, usual)
        if isinstance(cell, SheetCell):
            text, style, number = str(cell), cell.style, cell.number
        elif cell is None or isinstance(cell, str):
            text, style, number = cell or "", PLAIN_TEXT, 0
        else:
            text, style, number = str(cell), _COMPUTED, float(cell)
        format = self._format(style.format, is_shaded)
        if style.type in TEXTS:
            self._write_text(row, place, text, format)
        elif style.type is Type.BOOLEAN:
            self._sheet.write_boolean(row, place, bool(number), format)
        elif style.type is Type.ERROR:
            self._sheet.write_formula(row, place, text, format, text)
        else:
            self._sheet.write_number(row, place, number, format)
        if row <= _ROWS_MEASURED or style.type not in TEXTS:  # too narrow, a number shows as ###
            self._widths[place] = max(self._widths[place], len(text) + _extra_width(style))

    def _format(self, code: Format, is_shaded: bool) -> Any:
        if (key := (code, is_shaded)) not in self._formats:
            shade = _BAND if is_shaded else {}
            self._formats[key] = self._workbook.add_format({"num_format": code, **shade})
        return self._formats[key]

    def _write_text(self, row: int, place: int, text: str, format: Any) -> None:
        if long_cells.is_too_long(text):
            if not self.long_cells:
                self._workbook.add_worksheet(long_cells.SHEET)
            text, rest = long_cells.cut(text, self.long_cells + 1)
            for at, piece in enumerate(rest):
                _write_string(self._workbook.worksheets()[1], self.long_cells, at, piece, None)
            self.long_cells += 1
        _write_string(self._sheet, row, place, text, format)


def _write_string(sheet: Any, row: int, column: int, text: str, format: Any) -> None:
    if not text:
        sheet.write_blank(row, column, None, format)
    elif text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy such a text into the sheet as XML. In pieces, it is escaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [format]))
    else:
        sheet.write_string(row, column, text, format)


@cache
def _extra_width(style: Style) -> int:
    """About how much wider than its text a cell shows: by a currency, commas or a month's name."""
    if style.type in TEXTS or style.format == GENERAL:
        return 0
    names = re.findall("mmmm|dddd", str(style.format).lower())
    return 7 if style.type in NUMBERS else 2 + 9 * len(names)


def _sheet_name(name: str | None) -> str | None:
    """The nearest that Excel allows, as other programs allow more. None stands for its default."""
    name = _NOT_IN_NAMES.sub(" ", name or "")
    name = name.encode("utf-16-le")[: 2 * _LONGEST_NAME].decode("utf-16-le", "ignore").strip("'")
    return name if name.strip() and name.lower() != long_cells.SHEET.lower() else None
