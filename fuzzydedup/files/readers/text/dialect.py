"""Telling how a text file is split into cells.

The start of the file is parsed with each usual delimiter. The right one gives a convincing header
and rows as wide as it; a wrong one, such as the comma in `Tea;1,50`, splits the rows unevenly or
leaves the header whole.
"""

import csv
import re
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from itertools import islice
from typing import NamedTuple

from fuzzydedup.files.readers.header import NAME_SCORE, SAMPLE_ROWS, Line, find_header
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.table import Row, is_blank

# In order of preference where they do equally well: the comma is the likeliest to be just text.
DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_EXCEL_HINT = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*\s*', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_EVEN_ENOUGH = 0.9
_ESCAPE = re.compile(r"(?s)\\(.?)")
_NULL = "\ud800"  # which no decoded text holds


class Escapes(Enum):
    """What a backslash may escape. With either, a cell of just \\N is blank."""

    QUOTES = auto()
    """Only a quote, as PHP and others leave the backslashes of the text as they are."""
    ALL = auto()
    """Also itself, the delimiter and a line break, as MySQL writes."""


class Dialect(NamedTuple):
    delimiter: str
    spaced: bool = False
    """Spaces follow each delimiter and are not part of the cells."""
    escapes: Escapes | None = None

    def parse(self, lines: Iterable[str], *, strict: bool = True) -> Iterator[Row]:
        rows = csv.reader(
            map(self._marked, lines) if self.escapes else lines,
            delimiter=self.delimiter,
            skipinitialspace=self.spaced,
            escapechar="\\" if self.escapes else None,
            strict=strict,
        )
        return map(_without_nulls, rows) if self.escapes else rows

    def _marked(self, line: str) -> str:
        """Mark the nulls, and double the backslashes that are text, which the parser would drop."""
        if self.escapes is Escapes.QUOTES:
            return line.replace("\\N", _NULL).replace("\\", "\\\\").replace('\\\\"', '\\"')
        return _ESCAPE.sub(lambda found: {"N": _NULL, "0": "\0"}.get(found[1], found[0]), line)

    def rows(self, lines: Iterable[str]) -> Iterator[Line]:
        """The rows that are not blank, read leniently: faults are reported by the real reading."""
        count = 0

        def counted() -> Iterator[str]:
            nonlocal count
            for count, line in enumerate(lines, start=1):
                yield "" if count == 1 and excel_hint(line) else line

        number = 1
        try:
            for cells in self.parse(counted(), strict=False):
                if not is_blank(cells):
                    yield Line(number, cells)
                number = count + 1
        except csv.Error:
            return


ONE_COLUMN = Dialect("\x1f")
"""Split at the unit separator, which is to say nowhere."""


class _Trial(NamedTuple):
    """How well a delimiter does, the weightiest sign first."""

    header_score: int
    """Zero unless it is convincing."""
    has_no_title: bool
    evenness: float
    width: int


def excel_hint(line: str) -> str | None:
    """The delimiter that a first line such as `sep=;` names."""
    match = _EXCEL_HINT.fullmatch(line)
    return match[1] if match else None


def find_dialect(lines: list[str], format: str | None, reading: Reading) -> Dialect | None:
    """The dialect of a file that begins with these lines; None if it has one value a line.

    `format` is "csv" or "tsv" where the file's name or the user says so.
    """
    options = reading.options
    if options.delimiter is not None:
        return Dialect(options.delimiter[0], spaced=len(options.delimiter) > 1)
    if options.format == "tsv":
        return Dialect("\t")
    if lines and (hinted := excel_hint(lines[0])):
        return Dialect(hinted)
    lines = lines[max((options.header or 0) - 1, 0) :]
    trials = {d: trial for d in DELIMITERS if (trial := _try(lines, d))}
    if not trials:
        return _one_column(lines, reading) if format else None
    delimiter = max(trials, key=trials.__getitem__)
    best, spaced = trials[delimiter], _is_spaced(lines, delimiter)
    if format is None and not best.header_score:
        reads_as_prose = delimiter == "," and spaced
        if reads_as_prose or best.evenness < _EVEN_ENOUGH:
            return None
    if spaced:
        reading.note(
            f"the spaces after the {DELIMITERS[delimiter]} are dropped; "
            f"--delimiter '{delimiter}' keeps them"
        )
    elif delimiter != ("\t" if format == "tsv" else ","):
        reading.note(f"cells are separated by {DELIMITERS[delimiter]}; --delimiter overrules")
    return Dialect(delimiter, spaced)


def _without_nulls(row: Row) -> Row:
    return ["" if cell == _NULL else cell.replace(_NULL, "\\N") for cell in row]


def _try(lines: list[str], delimiter: str) -> _Trial | None:
    if not any(delimiter in line for line in lines):
        return None
    sample = list(islice(Dialect(delimiter, spaced=True).rows(lines), SAMPLE_ROWS))
    if not sample:  # nothing but delimiters
        return _Trial(0, True, 1.0, 0)
    position, score = find_header(sample)
    widths = [len(line.cells) for line in sample[position:]]
    evenness = widths.count(widths[0]) / len(widths)
    if widths[0] > 1:
        return _Trial(score if score >= NAME_SCORE else 0, position == 0, evenness, widths[0])
    # Rows that split below a header that does not are a table too, unless they read as prose.
    is_table = evenness <= 0.5 and len(set(widths[1:])) == 1 and not _is_spaced(lines, delimiter)
    return _Trial(0, False, 1 - evenness, 1) if is_table else None


def _one_column(lines: list[str], reading: Reading) -> Dialect:
    if "," in _QUOTED.sub("", "".join(lines)):
        reading.note("there is one column, so commas are part of its text; --delimiter overrules")
    return ONE_COLUMN


def _is_spaced(lines: list[str], delimiter: str) -> bool:
    """Whether a space comes between every delimiter and the unquoted cell after it."""
    bare = _QUOTED.sub('"', "".join(lines))
    unspaced = re.compile(re.escape(delimiter) + r'[^ "\r\n]')
    return delimiter != "\t" and f"{delimiter} " in bare and not unspaced.search(bare)
