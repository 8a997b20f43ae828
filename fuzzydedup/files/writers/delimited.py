"""Writing CSV in which no cell runs as a formula when a spreadsheet opens it.

A spreadsheet may split the file at another delimiter than ours: in much of Europe, at semicolons.
Quotes do not hold a cell together then, because they count only where that spreadsheet sees a cell
begin. So whatever follows another usual delimiter or a line break is guarded as a cell of its own:
``x;=1+1`` becomes ``x;'=1+1``.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from fuzzydedup.files.kernels.lines import byte_meanings, join_lines, judge_cells
from fuzzydedup.files.table import Cell, batched
from fuzzydedup.files.writers.coded_rows import CodedRows, Part, packed
from fuzzydedup.text.kernels.cells import as_texts
from fuzzydedup.text.texts import PackedRows, Texts
from fuzzydedup.threads import streamed

_FORMULA_SIGNS = "=+-@＝＋－＠"
_DELIMITERS = ",;\t"  # at which spreadsheets split unasked

_SIGN = f"[{re.escape(_FORMULA_SIGNS)}]"
_BREAK = re.compile(f"[{_DELIMITERS}\r\n]")
# A spreadsheet may drop spaces, and take the doubled quotes of a cell for an empty quotation.
_SIGN_FIRST = re.compile(rf'[\s"]*+{_SIGN}')
_SIGN_AFTER_BREAK = re.compile(rf'{_BREAK.pattern}(?:[^\S\t\r\n]|")*+{_SIGN}')
# A number or amount, a phone number, or dashes: with no name in it, it can call nothing.
# Nor can the word before a phone's extension, as only digits follow it.
_EXTENSION = (
    r"(?i:[x#]|ext|extn|extension|poste|dw|durchwahl|int|interno|ramal|anexo|toestel|wew|доб|内線)"
    r"\.?[ :=#]{0,2}\d+\)?\s*"
)
_NUMBER = re.compile(
    r"\s*+\(?\+?[\d\s.()/%$€£‐-–\u200e\u202a-\u202c-]*+"
    rf"(?:(?<=\d)[eE][+-]?\d+|(?<![-+/]){_EXTENSION})?"
)
_BETWEEN_NUMBERS = re.compile(rf"{_BREAK.pattern}|:::|(?<=\d) ?[/|] ?(?=\+)")
# Nor can words with no bracket or operator among them, as in a note's list of points.
_BULLET = re.compile(r" *+- [\w .,'’?%/-]*")


def guard(cell: str, delimiter: str) -> str:
    """Put an apostrophe, a spreadsheet's mark for text, before all that would be a formula."""
    text = cell.lstrip()
    is_formula = text and text[0] in _FORMULA_SIGNS and not _is_numbers(text)
    if _SIGN_AFTER_BREAK.search(cell):
        for pieces in _pieces(delimiter):
            cell = pieces.sub(_guard_piece, cell)
    return f"'{cell}" if is_formula else cell


@cache
def _pieces(delimiter: str) -> list[re.Pattern[str]]:
    """For each other way to split a cell, what finds the pieces after its first."""
    others = [*_DELIMITERS.replace(delimiter, ""), "\r\n"]
    return [re.compile(f"(?<=[{other}])[^{other}\r\n]+") for other in others]


def _guard_piece(match: re.Match[str]) -> str:
    piece = match[0]
    is_formula = _SIGN_FIRST.match(piece) and not (_is_numbers(piece) or _BULLET.fullmatch(piece))
    return f"'{piece}" if is_formula else piece


def _is_numbers(text: str) -> bool:
    return all(map(_NUMBER.fullmatch, _BETWEEN_NUMBERS.split(text)))


def csv_blocks(
    columns: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    delimiter: str,
    raw: bool,
    line_end: str = "\n",
) -> Iterator[memoryview]:
    """The header and the rows as UTF-8."""

    def of_part(part: Part) -> memoryview:
        return _ended(_lines(packed(part), delimiter, raw), len(part[0]), line_end)

    def of_batch(batch: Sequence[Sequence[Cell]]) -> memoryview:
        return _ended(csv_lines(batch, delimiter, raw), len(batch), line_end)

    yield of_batch([columns])
    if isinstance(rows, CodedRows):
        yield from streamed(of_part, rows.parts(), rows.threads if rows.threads > 1 else 0)
    else:
        yield from map(of_batch, batched(rows, len(columns)))


def _ended(lines: memoryview, rows: int, line_end: str) -> memoryview:
    """Some rows with another end than the line feed. One within a cell's quotes stays."""
    if line_end == "\n":
        return lines
    data, end = bytes(lines), line_end.encode()
    if data.count(b"\n") == rows:
        return memoryview(data.replace(b"\n", end))
    pieces = data.split(b'"')
    pieces[::2] = [piece.replace(b"\n", end) for piece in pieces[::2]]
    return memoryview(b'"'.join(pieces))


def csv_lines(
    rows: Sequence[Sequence[Cell]], delimiter: str = ",", raw: bool = False
) -> memoryview:
    """Some rows of one width."""
    (width,) = set(map(len, rows))
    return _lines(PackedRows(Texts.of(as_texts(rows, str)), width), delimiter, raw)


def _lines(rows: PackedRows, delimiter: str, raw: bool) -> memoryview:
    """Only the cells that may hold a formula become strings on the way."""
    cells = rows.cells
    judged, suspects = judge_cells(cells.data, cells.offsets, _meanings(delimiter, raw))
    cells = cells.replaced(suspects, [_guarded(cell, delimiter) for cell in cells.take(suspects)])
    return join_lines(cells.data, cells.offsets, judged, rows.width, delimiter).data


@cache
def _meanings(delimiter: str, raw: bool) -> bytes:
    return byte_meanings(delimiter, f"{_DELIMITERS}\r\n", "" if raw else _FORMULA_SIGNS)


def _guarded(cell: str, delimiter: str) -> str:
    # Split at its semicolon, a;-5 would run on into the next cell. A closing quote spoils that.
    is_quoted = any(mark in cell for mark in f'"\r\n{delimiter}') or _SIGN_AFTER_BREAK.search(cell)
    cell = guard(cell, delimiter)
    return '"{}"'.format(cell.replace('"', '""')) if is_quoted else cell
