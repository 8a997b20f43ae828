"""A sheet's rows as text, with each cell's style and number."""

from array import array
from collections.abc import Iterator, Mapping
from datetime import date, time, timedelta
from typing import NamedTuple

from python_calamine import CalamineSheet

from fuzzydedup.files.readers.workbooks.details import Detail, Details
from fuzzydedup.files.sheets.cells import DAY_ZERO, ERRORS, GENERAL, Format, Type, described
from fuzzydedup.files.sheets.long_cells import rejoined
from fuzzydedup.files.table import Row, is_blank

_NO_DETAIL = Detail()
_DAYS_TO_1904 = 1462  # from which old Macs count
_ISO_FORMATS = {
    Type.DATE: "yyyy-mm-dd",
    Type.DATE_TIME: "yyyy-mm-dd hh:mm:ss",
    Type.TIME: "hh:mm:ss",
    Type.DURATION: "[h]:mm:ss",
}


class SheetRow(NamedTuple):
    number: int
    texts: Row
    codes: "array[int]"
    numbers: "array[float]"


class SheetRows:
    """The rows that are not blank. ``rests`` are those of long cells."""

    def __init__(self, sheet: CalamineSheet, details: Details, rests: Mapping[str, str]) -> None:
        self.styles: dict[tuple[Type, Format], int] = {}
        """The code of each style that was met."""
        self.unsaved_formulas = 0
        self.lacks_details = False
        self._sheet, self._details, self._rests = sheet, self._counted(details), rests

    def __iter__(self) -> Iterator[SheetRow]:
        if self._sheet.start is None:
            return
        reached, cells = 0, dict[int, Detail]()
        # The parser leaves out empty columns on the left, but not rows above.
        left, end = self._sheet.start[1], (2**63, cells)
        for number, values in enumerate(self._sheet.iter_rows(), start=1):
            while reached < number:
                reached, cells = next(self._details, end)
            own = cells if reached == number else {}
            row = SheetRow(number, [], array("I"), array("d"))
            for column, value in enumerate(values, left):
                self._add(row, value, own.get(column, _NO_DETAIL))
            if not is_blank(row.texts):
                yield row
        for _ in self._details:  # formulas below the last value
            pass

    def _add(self, row: SheetRow, value: object, detail: Detail) -> None:
        format, number = detail.format, 0.0
        if detail.error:
            text, type = detail.error, Type.ERROR if detail.error in ERRORS else Type.TEXT
        elif isinstance(value, str):
            text = rejoined(value, self._rests) if self._rests else value
            type = Type.TEXT if text else Type.BLANK
        else:
            text, type, number = described(value, format)
            if type in _ISO_FORMATS:
                text, type, number = _as_stored(value, (text, type, number), detail.serial)
                format = _ISO_FORMATS.get(type, format) if format == GENERAL else format
        row.texts.append(text)
        row.codes.append(self.styles.setdefault((type, format), len(self.styles)))
        row.numbers.append(number)

    def _counted(self, details: Details) -> Details:
        """A file that the parser can read is not refused because its details cannot be."""
        try:
            for number, cells in details:
                self.unsaved_formulas += sum(cell.is_unsaved for cell in cells.values())
                yield number, cells
        except (MemoryError, OSError):
            raise
        except Exception:  # the second parsers fail in many ways
            self.lacks_details = True


def _as_stored(
    value: object, parsed: tuple[str, Type, float], serial: float | None
) -> tuple[str, Type, float]:
    """A date or time with the file's own number, which the parser rounds and, below zero, loses."""
    text, type, number = parsed
    if serial is None:  # Excel cannot show a day before 1900
        return (text, Type.TEXT, 0) if isinstance(value, date) and value.year < 1900 else parsed
    if isinstance(value, time) and (date.min - DAY_ZERO.date()).days < serial < 0:
        text, type, _ = described(DAY_ZERO + timedelta(seconds=round(serial * 86400)), GENERAL)
    is_from_1904 = isinstance(value, date) and number - serial > _DAYS_TO_1904 / 2
    return text, type, serial + _DAYS_TO_1904 * is_from_1904
