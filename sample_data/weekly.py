"""Any table as it is exported week after week: reordered, edited, with arrivals and departures."""

import csv
import io
import random
import re
from collections.abc import Iterator, Sequence
from string import ascii_lowercase
from typing import NamedTuple

WEEKS = 10
CUT_WEEK, RENAMING_WEEK = 4, 7

_LATECOMERS, _TURNOVER, _RETURNS, _CUT_AT = 0.25, 0.02, 0.2, 0.16
_NAME = re.compile("name|vendor", re.IGNORECASE)


class Week(NamedTuple):
    text: str
    """The export, as CSV."""
    tags: list[int]
    """For each whole row, its place in the table. A row that was cut short follows those."""


def make_weeks(
    header: Sequence[str],
    table: Sequence[Sequence[str]],
    *,
    seed: int,
    edited: float,
    key: str | None = None,
    numbered: bool = False,
) -> Iterator[Week]:
    """Ten exports. In each, a share of the rows has one cell ``edited``, never the ``key``.

    The arrivals are rows of the table, so many are duplicates, relatives or colleagues of earlier
    ones. ``numbered`` puts a column called id in front, which only counts the rows.
    """
    rng, names = random.Random(seed), list(header)
    rows = dict(enumerate(map(list, table)))
    waiting = rng.sample(sorted(rows), int(_LATECOMERS * len(rows)))
    present, gone = sorted(rows.keys() - set(waiting)), list[int]()
    turnover = round(_TURNOVER * len(present))
    editable = [place for place, name in enumerate(header) if name != key]
    for week in range(1, WEEKS + 1):
        if week > 1:
            rng.shuffle(present)
            back = [gone.pop(0) for _ in range(min(len(gone), round(_RETURNS * turnover)))]
            gone += present[:turnover]
            present = present[turnover:] + back + [waiting.pop() for _ in range(turnover)]
            for tag in rng.sample(present, round(edited * len(present))):
                if len(filled := [place for place in editable if rows[tag][place]]) > 1:
                    place = rng.choice(filled)
                    rows[tag][place] = _edited(rng, rows[tag][place], header[place], table, place)
            rng.shuffle(present)
        if week == RENAMING_WEEK:
            fullest = max(editable, key=lambda place: len({row[place] for row in table}))
            names[fullest] = f"Primary {header[fullest]}"
        lines = [_line(["id"] * numbered + names)]
        lines += (_line([str(n)] * numbered + rows[tag]) for n, tag in enumerate(present, 1))
        if week == CUT_WEEK:
            whole = int(_CUT_AT * len(present))
            stump = lines[whole + 1].split(",")[: 2 + numbered]
            yield Week(
                "".join(lines[: whole + 1]) + ",".join(stump).replace('"', ""), present[:whole]
            )
        else:
            yield Week("".join(lines), list(present))


def _edited(
    rng: random.Random, cell: str, name: str, table: Sequence[Sequence[str]], place: int
) -> str:
    """A name gets a typo. Any other cell may also be cleared, or get a value like another row's."""
    how = "typo" if _NAME.search(name) else rng.choice(("typo", "other", "other", "blank"))
    if how == "other":
        cell = rng.choice(table)[place] or cell
    return "" if how == "blank" else _slip(rng, cell)


def _slip(rng: random.Random, cell: str) -> str:
    places = [place for place, char in enumerate(cell) if char.isalnum()]
    if not places:
        return cell
    at = rng.choice(places)
    char = rng.choice("0123456789" if cell[at].isdigit() else ascii_lowercase)
    return cell[:at] + char + cell[at + rng.choice((0, 1)) :]


def _line(cells: list[str]) -> str:
    text = io.StringIO()
    csv.writer(text).writerow(cells)
    return text.getvalue()
