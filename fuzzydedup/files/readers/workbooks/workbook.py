"""Reading a sheet of an xlsx, xls or ods workbook.

The parser holds a whole sheet in memory as a rectangle, so one stray cell far from the table can
cost gigabytes, and it aborts the process if they cannot be had. It therefore runs in a child
process with a cap on its memory (workbook_child.py), and the rows come back in a temporary file.
"""

import json
import os
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from itertools import islice, takewhile
from pathlib import Path
from typing import Any

from fuzzydedup.errors import listed
from fuzzydedup.files import limits
from fuzzydedup.files.readers.header import SAMPLE_ROWS, Line, numbered_columns, settle_header
from fuzzydedup.files.readers.not_tables import refuse_ole_document, refuse_zipped_document
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.readers.workbooks.column_styles import column_styles
from fuzzydedup.files.sheets.cells import Style, Type
from fuzzydedup.files.table import Contents, Row, batched
from fuzzydedup.names import unknown

_SIGNS_OF_SIZE = (b"memory", b"capacity overflow", b"cell limit")  # in the child's last words
_SAVE_AGAIN = "Open it in a spreadsheet program and save it again, or as CSV"


def read_workbook(file: Path, reading: Reading) -> Contents:
    reading.unit = "row"
    _check_archive(file, reading)
    copy = reading.scratch_file()
    outcome = _run_child(file, copy, reading)
    _report(outcome, reading)

    def lines(after: int) -> Iterator[Line]:
        with copy.open(encoding="utf-8") as stream:
            yield from (Line(*row) for row in map(json.loads, stream) if row[0] > after)

    sample = list(islice(lines((reading.options.header or 0) - 1), SAMPLE_ROWS))
    if not sample and not reading.options.header:
        raise reading.empty()
    header = settle_header(sample, reading)
    top = header.number if header else 0
    width = max(len(line.cells) for line in lines(top - 1))

    def padded(cells: Row) -> Row:
        return cells + [""] * (width - len(cells))

    def rows() -> Iterator[Row]:
        for reading.done, cells in lines(top):
            yield padded(cells)

    styles = [Style(Type(type), format) for type, format in outcome["styles"]]
    skipped = sum(1 for _ in takewhile(lambda line: line.number <= top, lines(0)))
    body = (padded(line.cells) for line in lines(top))
    reading.styles = column_styles(copy, styles, outcome["span"], skipped, body)[:width]
    names = padded(header.cells) if header else numbered_columns(width)
    return Contents(names, lambda: batched(rows(), width))


def _check_archive(file: Path, reading: Reading) -> None:
    """xlsx and ods files are zip archives, which declare the size of their parts."""
    with file.open("rb") as stream:
        if stream.read(2) != b"PK":
            return
    try:
        with zipfile.ZipFile(file) as archive:
            parts = archive.infolist()
            refuse_zipped_document(archive, reading)
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise reading.error("the workbook is damaged or cut short", _SAVE_AGAIN) from error
    if not any(part.filename.startswith(("xl/", "xl\\", "content.xml")) for part in parts):
        raise reading.error("it is a zip archive but not a workbook", "Unpack it first")
    if sum(part.file_size for part in parts) > limits.most_unpacked(file.stat().st_size):
        raise reading.error(limits.expands_too_far(), "If you trust it, save it as CSV")


def _run_child(file: Path, copy: Path, reading: Reading) -> dict[str, Any]:
    sheet = reading.options.sheet
    request = {
        "workbook": str(file),
        "output": str(copy),
        "sheet": None if sheet is None else str(sheet),
        "memory": 2 * limits.most_unpacked(file.stat().st_size),
    }
    child = subprocess.run(
        [sys.executable, "-P", "-m", "fuzzydedup.files.readers.workbooks.workbook_child"],
        input=json.dumps(request).encode(),
        capture_output=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        check=False,
    )
    if child.returncode == 0:
        outcome: dict[str, Any] = json.loads(child.stdout)
        return outcome
    if any(sign in child.stderr.lower() for sign in _SIGNS_OF_SIZE):
        problem = "a sheet spans far more cells than the file's size accounts for"
        raise reading.error(problem, "Delete stray cells far from the table, or save it as CSV")
    refuse_ole_document(file, reading)
    last_line = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    kind, _, cause = last_line.partition(": ")
    advice = "Check that the temporary folder has room" if kind == "OSError" else _SAVE_AGAIN
    raise reading.error(f"the workbook cannot be read ({cause[:200] or 'damaged'})", advice)


def _report(outcome: dict[str, Any], reading: Reading) -> None:
    if outcome.get("locked"):
        raise reading.error("the workbook has a password", "Save a copy without one")
    sheet, sheets = outcome["sheet"], outcome["sheets"]
    if sheet is None:
        if reading.options.sheet is None:
            raise reading.empty()
        raise unknown("sheet", str(reading.options.sheet), sheets)
    if reading.options.sheet is None and len(sheets) > 1:
        others = listed(name for name in sheets if name != sheet)
        reading.note(f"read the sheet {sheet!r}; --sheet picks another ({others})")
    if unsaved := outcome["unsaved_formulas"]:
        reading.note(
            f"formulas with no saved result are read as blank ({unsaved:,} of them); "
            "saving the workbook in a spreadsheet program computes them"
        )
    if outcome["lacks_details"]:
        reading.note("its number formats cannot be read, so codes may lack their leading zeros")
    reading.section, reading.sections, reading.total = sheet, sheets, outcome["rows"]
