"""The process that parses a workbook for workbook.py.

It takes a JSON request on standard input, writes one sheet's rows to a file as JSON lines of
[row number, cells], with the cells' styles and numbers beside it, and prints a JSON summary.
"""

import json
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from fuzzydedup.files.readers.workbooks.column_styles import side_files
from fuzzydedup.files.readers.workbooks.details import Details
from fuzzydedup.files.readers.workbooks.ods_details import ods_details
from fuzzydedup.files.readers.workbooks.sheet_rows import SheetRows
from fuzzydedup.files.readers.workbooks.xlsx_details import xlsx_details
from fuzzydedup.files.sheets import long_cells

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
    names, rests = workbook.sheet_names, {}
    if long_cells.SHEET in names and sheet.name != long_cells.SHEET:
        rests = long_cells.rests_in(workbook.get_sheet_by_name(long_cells.SHEET).to_python())
        names = [name for name in names if name != long_cells.SHEET]
    rows = SheetRows(sheet, _details(file, sheet), rests)
    _write(rows, output)
    return {
        "sheet": sheet.name,
        "sheets": names,
        "rows": sheet.end[0] + 1 if sheet.end else 0,
        "span": sheet.width,
        "styles": list(rows.styles),
        "unsaved_formulas": rows.unsaved_formulas,
        "lacks_details": rows.lacks_details,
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


def _details(file: Path, sheet: CalamineSheet) -> Details:
    with file.open("rb") as stream:
        is_archive = stream.read(2) == b"PK"
    if not is_archive:
        from fuzzydedup.files.readers.workbooks.xls_details import xls_details

        return xls_details(file, sheet.name)
    with zipfile.ZipFile(file) as archive:
        is_ods = "content.xml" in archive.namelist()
    bottom, right = sheet.end or (0, 0)
    if is_ods:
        return ods_details(file, sheet.name, bottom + 1, right + 1)
    return xlsx_details(file, sheet.name)


def _write(rows: SheetRows, output: Path) -> None:
    codes_file, numbers_file = side_files(output)
    with (
        output.open("w", encoding="utf-8") as lines,
        codes_file.open("wb") as codes,
        numbers_file.open("wb") as numbers,
    ):
        for row in rows:
            while not row.texts[-1]:
                row.texts.pop()
            lines.write(f"{json.dumps([row.number, row.texts])}\n")
            codes.write(row.codes)
            numbers.write(row.numbers)


if __name__ == "__main__":
    main()
