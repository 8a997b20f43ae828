"""The details of an xls sheet, for which a second parser reads it."""

from io import StringIO
from pathlib import Path

import xlrd
from xlrd.formatting import std_format_strings

from fuzzydedup.files.readers.workbooks.details import Detail, Details
from fuzzydedup.files.sheets.cells import GENERAL, Format


def xls_details(file: Path, name: str) -> Details:
    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True}
    with xlrd.open_workbook(file, StringIO(), ignore_workbook_corruption=True, **options) as book:
        codes = {key: format.format_str for key, format in book.format_map.items()}
        formats = [_format(xf.format_key, codes.get(xf.format_key)) for xf in book.xf_list]
        sheet = book.sheet_by_name(name)
        for row in range(sheet.nrows):
            cells = {}
            for column, cell in enumerate(sheet.row(row)):
                is_error, is_date = (
                    cell.ctype == xlrd.XL_CELL_ERROR,
                    cell.ctype == xlrd.XL_CELL_DATE,
                )
                error = xlrd.error_text_from_code.get(cell.value) if is_error else None
                cells[column] = Detail(
                    formats[cell.xf_index], cell.value if is_date else None, error
                )
            yield row + 1, cells


def _format(key: int, code: str | None) -> Format:
    """A built-in format goes by its number, unless the file spells it its own way."""
    if key and code == std_format_strings.get(key):
        return key
    return code if code and code.lower() != "general" else GENERAL
