"""Reading CSV and its relatives.

The file is read in blocks of whole lines, which a kernel splits for as long as the rows are sound
and of the header's width. From any other row on, some lines are read by the csv module, so that a
short row can be filled and a bad one named or set aside. A file whose backslashes are escapes is
read by the csv module throughout.
"""

import csv
import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TextIO

from fuzzydedup.files import limits
from fuzzydedup.files.kernels.lines import Splitter
from fuzzydedup.files.readers.footer import MOST_FOOTER_ROWS, footer_start, note_footer
from fuzzydedup.files.readers.header import SAMPLE_ROWS, Line, numbered_columns, settle_header
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.readers.text.dialect import Dialect, find_dialect
from fuzzydedup.files.readers.text.escapes import with_escapes
from fuzzydedup.files.readers.text.lines import read_lines
from fuzzydedup.files.readers.text.text_file import BLOCK_CHARACTERS, TextFile
from fuzzydedup.files.table import Batch, Contents, Ending, Row, batched, is_blank, used_width
from fuzzydedup.text.texts import PackedRows

_JUDGED_CHARACTERS = 2**20
_CAREFUL_LINES = 512  # so that a file of odd rows still comes in batches of some size
_LINE_END = re.compile(rb"\r\n?|\n")
_LINE_ENDS = ("\n", "\r")
_END_MARKS = (["\x1a"], ["```"])  # of a file from DOS, and of a table pasted from Markdown
_EMPTY_ROW = " ,;\t|\r\n"  # its characters, whatever the delimiter
_QUOTE_ADVICE = 'Put the cell in quotes and double the quotes inside it ("")'


@dataclass(frozen=True)
class _Layout:
    dialect: Dialect
    first_line: int
    """Where the header begins, or the data if there is no header."""
    has_header: bool
    width: int
    """Without any empty columns at the end."""
    usual_length: int
    """With them."""
    last_can_be_blank: bool


def read_delimited(text: TextFile, format: str | None, reading: Reading) -> Contents:
    # The csv module has one limit for the whole process, so it is only ever raised.
    csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_ROW_CHARACTERS))
    lines = _first_lines(text, reading)
    dialect = find_dialect(lines, format, reading)
    if dialect is None:
        return read_lines(text, reading)
    # What is above a named header is not parsed, so a stray quote in a title does no harm.
    skipped = max((reading.options.header or 0) - 1, 0)
    dialect = with_escapes(text, lines[skipped:], dialect, reading)

    def sampled(lines: list[str]) -> list[Line]:
        return list(islice(dialect.rows([""] * skipped + lines[skipped:]), SAMPLE_ROWS))

    sample = sampled(lines)
    if not sample and not skipped:
        raise reading.empty()
    header = settle_header(sample, reading)
    if (
        header
        and not reading.options.format
        and _cut_footer(text, dialect, sample, header, reading)
    ):
        sample = sampled(_first_lines(text, reading))
    layout = _lay_out(text, dialect, sample, header)
    if header is None:
        names = numbered_columns(layout.width)
    else:
        with text.open() as stream:
            names = _Rows(text, stream, layout, reading).header()

    def batches() -> Iterator[Batch]:
        with text.open() as stream:
            yield from _Rows(text, stream, layout, reading).batches()

    return Contents(names[: layout.width], batches)


def _first_lines(text: TextFile, reading: Reading) -> list[str]:
    """Enough to judge the file by: some hundred lines, or fewer if they are long."""
    lines, size, filled = [], 0, 0
    with text.open() as stream:
        for number, line in text.lines(stream):
            if not filled and not line.strip(_EMPTY_ROW):
                line = "\n"
            lines.append(line)
            if number >= (reading.options.header or 0) and line.strip():
                size, filled = size + len(line), filled + 1
            if filled > 2 * SAMPLE_ROWS or size > _JUDGED_CHARACTERS:
                break
    return lines


def _cut_footer(
    text: TextFile, dialect: Dialect, sample: list[Line], header: Line, reading: Reading
) -> bool:
    """End the text before a report's footer, if it has one."""
    width = used_width(header.cells)

    def cells(line: str) -> Row:
        """A line with an odd quote may be part of a longer cell, and so passes for a record."""
        if line.count('"') % 2 or '\\"' in line:
            return [line] * width
        return next(dialect.parse([line], strict=False), [])

    lines = text.last_lines()[-MOST_FOOTER_ROWS:]
    last = list(map(cells, lines))
    start = footer_start(last, sample[sample.index(header) :], width)
    if start is None or not text.leave_out("".join(lines[start:])):
        return False
    note_footer(last[start:], reading, "csv")
    return True


def _lay_out(text: TextFile, dialect: Dialect, sample: list[Line], header: Line | None) -> _Layout:
    top = header or sample[0]
    body = [line.cells for line in sample if line.number > top.number]
    lengths = [len(cells) for cells in (top.cells, *body)]
    commonest = max(dict.fromkeys(lengths), key=lengths.count)
    length = len(top.cells) if header else max(len(top.cells), commonest)
    width = used_width(top.cells)
    if width < length:  # The last columns have no name. They stay if any row at all uses them.
        with text.open() as stream:
            for line in dialect.rows(line for _, line in text.lines(stream)):
                if line.number > top.number and len(line.cells) <= length:
                    width = max(width, used_width(line.cells))
    if all(used_width(cells) <= width for cells in body):  # rows may end with a delimiter
        length = max(length, commonest)
    return _Layout(
        dialect=dialect,
        first_line=top.number,
        has_header=header is not None,
        width=width,
        usual_length=length,
        last_can_be_blank=any(used_width(cells) < width for cells in body),
    )


class _Rows:
    """One pass over a file."""

    def __init__(self, text: TextFile, stream: TextIO, layout: _Layout, reading: Reading) -> None:
        self._text, self._stream, self._layout, self._reading = text, stream, layout, reading
        self._block, self._at = b"", 0  # read from the stream, and parsed up to there
        self._waiting: deque[str] = deque()  # lines taken from the block but not yet parsed
        self._taken: list[str] = []  # the lines of the row being parsed
        self._line = layout.first_line  # where that row begins
        self._retried_up_to = 0
        for number in range(1, layout.first_line):
            text.next_line(stream, number)

    def header(self) -> Row:
        try:
            names = self._parse_row()
        except csv.Error as error:
            raise self._reading.error(_explain(error), _QUOTE_ADVICE, self._line) from error
        if fault := self._text.bad_bytes("".join(names)):
            raise self._reading.error(*fault, self._line)
        self._line += len(self._taken)
        return names

    def batches(self) -> Iterator[Batch]:
        layout = self._layout
        if layout.has_header:
            self.header()
        splitter = Splitter(
            layout.dialect.delimiter,
            is_spaced=layout.dialect.spaced,
            width=layout.width,
            length=layout.usual_length,
            longest=limits.MAX_ROW_CHARACTERS,
        )
        while self._at < len(self._block) or self._read_block():
            if not layout.dialect.escapes:
                cells, self._at, lines = splitter.split(self._block, self._at)
                self._line += lines
                if cells:
                    yield PackedRows(cells, layout.width)
            self._waiting.extend(islice(iter(self._line_of_block, ""), _CAREFUL_LINES))
            yield from batched(self._careful_rows(), layout.width)

    def _read_block(self) -> bool:
        text = self._stream.read(BLOCK_CHARACTERS)
        text += self._stream.readline(limits.MAX_ROW_CHARACTERS)
        self._text.report_progress(self._stream)
        self._block, self._at = text.encode("utf-8", "surrogatepass"), 0
        if text and not text.endswith(_LINE_ENDS):  # only the last block can
            self._reading.ending = Ending.NO_LINE_END
        return bool(text)

    def _line_of_block(self) -> str:
        start, end = self._at, _LINE_END.search(self._block, self._at)
        self._at = end.end() if end else len(self._block)
        return self._block[start : self._at].decode("utf-8", "surrogatepass")

    def _careful_rows(self) -> Iterator[Row]:
        while self._waiting:
            try:
                row = self._fit(self._parse_row())
            except csv.Error as error:
                row = self._recover(error)
            self._line += len(self._taken)
            if row is not None:
                yield row

    def _parse_row(self) -> Row:
        self._taken = []
        return next(self._layout.dialect.parse(self._feed()), [])

    def _feed(self) -> Iterator[str]:
        size = 0
        while line := self._next_line():
            self._taken.append(line)
            size += len(line)
            if size > limits.MAX_ROW_CHARACTERS:
                if len(self._taken) > 1:
                    raise csv.Error("unexpected end of data")
                advice = "Check that this is a table"
                raise self._reading.error(limits.row_too_long(), advice, self._line)
            yield line

    def _next_line(self) -> str:
        if self._waiting:
            return self._waiting.popleft()
        number = self._line + len(self._taken)
        return self._line_of_block() or self._text.next_line(self._stream, number)

    def _fit(self, row: Row) -> Row | None:
        """The row at the table's width, or None if it is blank or has been set aside."""
        layout, width = self._layout, self._layout.width
        if is_blank(row) or row in _END_MARKS:
            return None
        if fault := self._text.bad_bytes("".join(row)):
            self._reject(*fault)
            return None
        if len(row) > layout.usual_length or used_width(row) > width:
            # An extra cell that is blank may be a blank last column, pushed out by a stray comma.
            if layout.last_can_be_blank or used_width(row) > width:
                self._reject_long(row)
                return None
            self._reading.tally("with empty cells past the last column", self._line)
        elif len(row) < width:
            self._reading.tally("with too few cells, filled with blanks", self._line)
            if not self._taken[-1].endswith(_LINE_ENDS):
                self._reading.ending = Ending.MID_ROW
        if len(self._taken) > 1 and all(map(self._could_be_a_row, self._taken)) and width > 1:
            self._reading.tally("whose quotes enclose what may be other rows", self._line)
        return row[:width] + [""] * (width - len(row))

    def _recover(self, error: csv.Error) -> Row | None:
        """Deal with a row whose quotes do not pair up.

        If sound rows seem to follow its first line, only that line is at fault and the rest are
        read again; but no line more than twice, so that time stays linear.
        """
        first, *rest = self._taken
        if rest and self._could_be_a_row(rest[0]) and self._line >= self._retried_up_to:
            self._retried_up_to = self._line + len(rest)
            self._waiting.extendleft(reversed(rest))
            self._taken = [first]
        if self._layout.dialect.delimiter == "\t" and len(self._taken) == 1:
            # Many programs write tab-separated text with no quoting at all.
            row = first.rstrip("\r\n").split("\t")
            if len(row) == self._layout.width:
                self._reading.tally("whose unpaired quotes are kept as text", self._line)
                return self._fit(row)
        advice = _QUOTE_ADVICE
        if "end of data" in str(error) and not self._taken[-1].endswith(_LINE_ENDS):
            self._reading.ending = Ending.MID_ROW
            advice = "The file ends there, so it was probably cut short. Export it again"
        self._reject(_explain(error, spans_lines=bool(rest)), advice)
        return None

    def _could_be_a_row(self, line: str) -> bool:
        return line.count(self._layout.dialect.delimiter) + 1 >= self._layout.width

    def _reject_long(self, row: Row) -> None:
        layout = self._layout
        others = "the header has" if layout.has_header else "other rows have"
        delimiter = layout.dialect.delimiter
        held = {",": "a comma", ";": "a semicolon", "\t": "a tab"}.get(delimiter, repr(delimiter))
        advice = f"Quote the cell that holds {held}"
        if self._line == layout.first_line + 1:
            advice += ", name the real header's line with --header"
        self._reject(f"{len(row):,} cells but {others} {layout.width:,}", advice)

    def _reject(self, problem: str, advice: str) -> None:
        self._reading.reject(self._line, "".join(self._taken), problem, advice)


def _explain(error: csv.Error, *, spans_lines: bool = False) -> str:
    if spans_lines or "expected after" not in str(error):
        return "a quote is opened and not closed at the end of a cell"
    return "text follows the quote that closes a cell"
