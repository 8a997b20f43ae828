"""Finding the lines that a report prints below its table.

A record taken for a footer would be lost, so a footer must pass three tests. Its lines fill only
their first cell. One of them says what only a footer says. And any other, such as the report's
title, is set apart by a blank line, in a table whose records never look like that.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from fuzzydedup.files.readers.header import Line, is_value
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.table import Row, used_width

MOST_FOOTER_ROWS = 40

# Whole phrases, as the Copyright Clearance Center and Printed by Design are companies.
_FOOTER_PHRASE = re.compile(
    r"""
    (copyright\W*)?(©|\(c\)\ *\d{4}) | copyright\W+(\(c\)|\d{4}) | .*\ball\ rights\ reserved
    | .*\b(do\ not\ distribute|not\ for\ distribution)
    | (report\ )?(generated|exported|downloaded)(\ (by|on|at|from)\b|\ *:)
    | (report\ )?(printed|created|prepared|run)(\ (by|on|at|date))?(\ *:|\ .*\d[-/.:]\d)
    | page\ \d+\ of\ \d+$ | \W*end\ of\ report\W*$
    | \(?\d[\d,.]*\ (row|record)(s|\(s\))?(\ (affected|selected|exported|found))?[.)]?$
    | (total|number\ of)\ (rows|records)\W+\d[\d,.]*$ | (row|record)\ count\W+\d[\d,.]*$
    """,
    re.IGNORECASE | re.VERBOSE,
)


def footer_start(last: Sequence[Row], first: Sequence[Line], width: int) -> int | None:
    """Where a footer begins among the last rows, blank ones included, if there is one.

    ``first`` is the header and the rows after it, which show what a record looks like.
    """
    start = len(last)
    while start and _is_lone(last[start - 1], width):
        start -= 1
    phrases = [place for place in range(start, len(last)) if _is_phrase(last[place])]
    if width < 2 or not start or not phrases:
        return None
    if not _has_loose_records(first, width):
        for place in reversed(range(start, phrases[0])):
            if not used_width(last[place]):
                return place
            if is_value(last[place][0]) or len(last[place]) >= width > len(last[phrases[0]]):
                break
    start = len(last)
    while not used_width(row := last[start - 1]) or (start - 1 in phrases and len(row) == 1):
        start -= 1
    return start if start <= phrases[-1] else None


def note_footer(rows: Sequence[Row], reading: Reading, format: str) -> None:
    """Quote every line that is left out."""
    lines = (",".join(row[: used_width(row)]).strip() for row in rows)
    reading.note(
        f"the report's footer is left out: {', '.join(map(repr, filter(None, lines)))}; "
        f"--input-format {format} reads it as rows"
    )


def _is_phrase(row: Row) -> bool:
    return bool(row and _FOOTER_PHRASE.match(row[0].strip()))


def _is_lone(row: Row, width: int) -> bool:
    """Whether a row is blank or has one cell, or is a phrase that a bare comma has split."""
    return used_width(row) < 2 or (len(row) < width and _is_phrase(row))


def _has_loose_records(lines: Sequence[Line], width: int) -> bool:
    """Whether some records fill only their first cell, or have blank lines between them."""
    records = list(lines[1:])
    while records and _is_lone(records[-1].cells, width):
        records.pop()
    return any(_is_lone(line.cells, width) for line in records) or any(
        below.number > line.number + 1 + "".join(line.cells).count("\n")
        for line, below in pairwise(records)
    )
