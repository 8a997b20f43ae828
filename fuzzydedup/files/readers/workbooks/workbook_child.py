"""The process that parses a workbook for workbook.py.

It takes a JSON request on standard input, writes one sheet's rows to a file as JSON lines of
[row number, cells], and prints a JSON summary.
"""

import json
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from fuzzydedup.files.readers.workbooks.xlsx_details import Details, find_details, zero_padded
from fuzzydedup.files.table import Row, is_blank
from fuzzydedup.files.values import to_text

# A sheet with one column of up to this many rows is likely a cover note.
_COVER_ROWS = 10


def main() -> None:
    request = json.load(sys.stdin)
    _cap_memory(request["memory"])
    try:
        summary = _convert(Path(request["workbook"]), request["sheet"], Path(request["output"]))
    except PasswordError:
        summary = {"locked": True}
    json.dump(summary, sys.stdout)


def _cap_memory(size: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has such a cap
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (size, size))


def _convert(file: Path, wanted: str | None, output: Path) -> dict[str, object]:
    with file.open("rb") as stream:  # given a path, the parser would trust its extension
        workbook = CalamineWorkbook.from_filelike(stream)
    sheet = _choose_sheet(workbook, wanted)
    if sheet is None:
        return {"sheet": None, "sheets": workbook.sheet_names}
    details = find_details(file, sheet.name) if zipfile.is_zipfile(file) else Details()
    with output.open("w", encoding="utf-8") as rows:
        rows.writelines(f"{json.dumps(row)}\n" for row in _rows(sheet, details))
    return {
        "sheet": sheet.name,
        "sheets": workbook.sheet_names,
        "rows": sheet.end[0] + 1 if sheet.end else 0,
        "unsaved_formulas": details.unsaved_formulas,
    }


def _choose_sheet(workbook: CalamineWorkbook, wanted: str | None) -> CalamineSheet | None:
    """The sheet with that name or number; by default the first visible one with a table on it."""
    names = workbook.sheet_names
    if wanted is not None:
        numbers = {str(number): name for number, name in enumerate(names, start=1)}
        name = (numbers | {name.casefold(): name for name in names}).get(wanted.casefold())
        return None if name is None else workbook.get_sheet_by_name(name)
    cover = None
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = workbook.get_sheet_by_name(about.name)
            if sheet.height > (1 if sheet.width > 1 else _COVER_ROWS):
                return sheet
            if cover is None and sheet.start is not None:
                cover = sheet
    return cover


def _rows(sheet: CalamineSheet, details: Details) -> Iterator[tuple[int, Row]]:
    if sheet.start is None:
        return
    left = sheet.start[1]  # the parser leaves out empty columns on the left, but not rows above
    for number, values in enumerate(sheet.iter_rows(), start=1):
        row = [value if type(value) is str else _cell_text(value) for value in values]
        for column, pattern in details.patterns.get(number, ()):
            row[column - left] = zero_padded(row[column - left], pattern)
        for column, error in details.errors.get(number, ()):
            row[column - left] = error
        if not is_blank(row):
            while not row[-1]:
                row.pop()
            yield number, row


def _cell_text(value: object) -> str:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float) and not value.is_integer():
        value = float(f"{value:.15g}")  # as a spreadsheet shows it: 0.3, not 0.30000000000000004
    return to_text(value)


if __name__ == "__main__":
    main()
