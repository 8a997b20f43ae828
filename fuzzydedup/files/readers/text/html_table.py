"""Reading the table of an HTML page, which is what many a web program's "Export to Excel" saves.

Cells are read as a spreadsheet shows them: runs of spaces are one, and a cell that spans several
has its text in the first.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser
from itertools import islice
from pathlib import Path

from fuzzydedup.files import limits
from fuzzydedup.files.readers.footer import MOST_FOOTER_ROWS, footer_start, note_footer
from fuzzydedup.files.readers.header import SAMPLE_ROWS, Line, numbered_columns, settle_header
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.readers.text.encoding import evident_encoding
from fuzzydedup.files.readers.text.text_file import TextFile
from fuzzydedup.files.table import Contents, Ending, Row, batched, used_width
from fuzzydedup.files.values import BadRecordError, check_row
from fuzzydedup.names import unknown

_START_BYTES = 2**20  # enough to get past the styles that Excel writes
_OPENING = re.compile(r"(?i)[\ufeff\s]*<[!?a-z]")
_TABLE = re.compile(r"(?i)<table[\s>]")
_SPACES = re.compile(r"[ \t\r\n\f]+")
_UNSEEN = ("script", "style", "title", "xml")
_BLOCKS = ("br", "p", "div", "li", "table", "tr", "td", "th", "h1", "h2", "h3", "h4", "h5", "h6")
_MOST_QUOTED = 300


@dataclass(eq=False)
class _Table:
    rows: list[dict[int, slice]] = field(default_factory=list)
    """By column, the pieces of the page's text that each cell holds."""
    spanned: dict[int, int] = field(default_factory=dict)
    """By column, the number of the last row that a cell has reached."""
    column: int = 0
    is_in_row: bool = False
    open_cell: tuple[int, int] | None = None
    """Its column and its first piece."""


def holds_html_table(file: Path) -> bool:
    """Excel 2003's XML has a Table too, but other cells."""
    with file.open("rb") as stream:
        data = stream.read(_START_BYTES)
    start = data.decode(evident_encoding(data[:4096]) or "latin-1", "replace")
    return bool(_OPENING.match(start) and _TABLE.search(start)) and "<Workbook" not in start


def read_html(text: TextFile, reading: Reading) -> Contents:
    page = _Page(reading)
    for block in text.blocks():
        page.feed(block)
    page.close()
    cells = _chosen(page, reading).rows
    reading.unit, reading.done, reading.total = "row", 0, len(cells)

    def row_at(number: int) -> Row:
        own = cells[number - 1]
        return [page.text(own[n]) if n in own else "" for n in range(max(own, default=-1) + 1)]

    def lines(start: int, end: int) -> Iterator[Line]:
        every = (Line(number, row_at(number)) for number in range(max(start, 1), end + 1))
        return (line for line in every if used_width(line.cells))

    end = len(cells)
    sample = list(islice(lines(reading.options.header or 0, end), SAMPLE_ROWS))
    if not sample and not reading.options.header:
        raise reading.empty()
    header = settle_header(sample, reading)
    top = header.number if header else 0
    width = max(used_width(line.cells) for line in lines(top, end))
    if reading.options.format is None:
        last = list(map(row_at, range(max(top, end - MOST_FOOTER_ROWS, 1), end + 1)))
        if start := footer_start(last, [line for line in sample if line.number >= top], width):
            note_footer(last[start:], reading, "html")
            end -= len(last) - start

    def fitted(row: Row) -> Row:
        return row[:width] + [""] * (width - len(row))

    def rows() -> Iterator[Row]:
        for reading.done, row in lines(top + 1, end):
            try:
                if fault := text.bad_bytes("".join(row)):
                    raise BadRecordError(*fault)
                check_row(row)
            except BadRecordError as error:
                reading.reject(reading.done, "\t".join(row), *error.args)
            else:
                yield fitted(row)

    if header and (fault := text.bad_bytes("".join(header.cells))):
        raise reading.error(*fault, top)
    names = fitted(header.cells) if header else numbered_columns(width)
    return Contents(names, lambda: batched(rows(), width))


def _chosen(page: "_Page", reading: Reading) -> _Table:
    """The table that --sheet numbers, or else the largest, with a note on what is left out."""
    numbered = {str(n): table for n, table in enumerate(filter(_size, page.tables), start=1)}
    if not numbered:
        raise reading.error("it is an HTML page with no table on it", "Export the records again")
    wanted = reading.options.sheet
    number = max(numbered, key=lambda n: _size(numbered[n])) if wanted is None else str(wanted)
    if number not in numbered:
        raise unknown("sheet", number, list(numbered))
    table = numbered[number]
    if wanted is None and len(numbered) > 1:
        reading.note(f"read table {number} of {len(numbered)}, the largest; --sheet picks another")
    if len(numbered) > 1:
        reading.section, reading.sections = number, list(numbered)
    if table in page.unclosed:
        reading.note("its table is never closed, so the file may be cut short")
        reading.ending = Ending.MID_ROW
    around, at = [], 0
    for cell in (cell for row in table.rows for cell in row.values()):
        around += page.pieces[at : cell.start]
        at = cell.stop
    if rest := " ".join("".join((*around, *page.pieces[at:])).split()):
        shown = repr(rest[:_MOST_QUOTED]) + "..." * (len(rest) > _MOST_QUOTED)
        reading.note(f"the text around the table is left out: {shown}")
    return table


def _size(table: _Table) -> int:
    return sum(map(len, table.rows))


class _Page(HTMLParser):
    """Gathers the text and the tables. As in a browser, a cell or a row needs no closing tag."""

    def __init__(self, reading: Reading) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self.tables: list[_Table] = []
        self.unclosed: list[_Table] = []
        self._reading, self._unseen = reading, ""

    def text(self, cell: slice) -> str:
        lines = "".join(self.pieces[cell]).replace("\xa0", " ").split("\n")
        return "\n".join(re.sub(" +", " ", line).strip() for line in lines).strip()

    def close(self) -> None:
        super().close()
        for table in self.unclosed:
            self._end_cell(table)

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self.pieces.append(_SPACES.sub(" ", data))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _UNSEEN:
            self._unseen = self._unseen or tag
        elif tag in _BLOCKS:
            self._unseen = ""
            self.pieces.append("\n")
        if tag == "table":
            if len(self.unclosed) == limits.MAX_DEPTH:
                problem = f"tables are nested deeper than the limit of {limits.MAX_DEPTH}"
                raise self._reading.error(problem, "Check that this is a table")
            self.tables.append(_Table())
            self.unclosed.append(self.tables[-1])
        elif tag in ("tr", "td", "th") and self.unclosed:
            table = self.unclosed[-1]
            self._end_cell(table)
            if tag == "tr" or not table.is_in_row:
                table.rows.append({})
                table.column, table.is_in_row = 0, True
            if tag != "tr":
                self._start_cell(table, dict(attrs))

    def handle_endtag(self, tag: str) -> None:
        if tag == self._unseen:
            self._unseen = ""
        elif tag in ("table", "tr", "td", "th") and self.unclosed:
            table = self.unclosed.pop() if tag == "table" else self.unclosed[-1]
            self._end_cell(table)
            table.is_in_row &= tag != "tr"

    def _start_cell(self, table: _Table, attributes: dict[str, str | None]) -> None:
        row = len(table.rows)
        while table.spanned.get(table.column, 0) >= row:
            table.column += 1
        start = table.column
        table.open_cell = start, len(self.pieces)
        table.column += _span(attributes.get("colspan"))
        if table.column > limits.MAX_COLUMNS:
            raise self._reading.error(limits.too_many_columns(), "Check that this is a table")
        if below := _span(attributes.get("rowspan")) - 1:
            table.spanned |= dict.fromkeys(range(start, table.column), row + below)

    def _end_cell(self, table: _Table) -> None:
        if table.open_cell:
            column, start = table.open_cell
            table.rows[-1][column], table.open_cell = slice(start, len(self.pieces)), None


def _span(attribute: str | None) -> int:
    digits = re.match(r"\s*([0-9]{1,9})", attribute or "")
    return max(int(digits[1]), 1) if digits else 1
