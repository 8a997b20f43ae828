"""The kind of one column: from its name where its values bear that out, else from its values."""

import re
from typing import NamedTuple

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.kinds.contacts import EMAIL_ADDRESS
from fuzzydedup.dedup.kinds.sample import ColumnSample

ROW_ID = "a row id"

_TIMESTAMP = re.compile(r"[\d./-]{8,10}[ t]\d\d?:\d\d.*")
_MIDNIGHT = re.compile(r".*[ t]0?0:00.*")
_FILE = re.compile(r".+\.(csv|tsv|txt|xlsx?|json|xml|parquet)")
_SEPARATOR = re.compile(r"[,;|]|:::")
_UUID = re.compile(r"[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}")


class Guess(NamedTuple):
    kind: str | None
    """None if the column is to be ignored."""
    reason: str


def guess(column: ColumnSample) -> Guess:
    """Decide a column's kind, or that it says nothing about who a row is."""
    if useless := _why_useless(column):
        return Guess(None, useless)
    for kind in KINDS.values():
        if any(header.hint == column.hint and header.fits(column) for header in kind.headers):
            return Guess(kind.name, "by its name")
    if column.hint == "gender":  # in words that we do not know
        return Guess("category", "by its name")
    return Guess(kind_by_values(column), "by its values")


def kind_by_values(column: ColumnSample) -> str:
    """The kind that a column's values look like."""
    return next(
        (kind.name for kind in KINDS.values() if column.values and kind.fits(column)), "text"
    )


def _why_useless(column: ColumnSample) -> str | None:
    if not column.filled:
        return "empty"
    if column.hint == "provenance" or column.share(_FILE.fullmatch) > 0.8:
        return "says where or when the row was made"
    if column.hint == "initials":
        return "made from the name"
    is_list = column.share(_SEPARATOR.search) > 0.1
    is_kept_by_staff = column.hint == "bookkeeping" and (column.is_few or is_list)
    if is_kept_by_staff or (column.hint == "activity" and not column.is_wordy):
        return "about the record"
    if column.share(_TIMESTAMP.fullmatch) > 0.8 and column.share(_MIDNIGHT.fullmatch) < 0.5:
        return None if column.hint == "birth" else "a timestamp"
    if (
        column.distinct == 1
        and len(column.filled) >= tuning.ENOUGH_ROWS
        and column.hint != "suffix"
    ):
        return "always the same"
    return ROW_ID if _is_row_id(column) else None


def _is_row_id(column: ColumnSample) -> bool:
    if (
        column.distinct < len(column.filled)
        or column.fill < 0.9
        or column.hint not in (None, "identifier", "numbered")
    ):
        return False
    if column.hint or column.share(_UUID.fullmatch) == 1:
        return column.share(EMAIL_ADDRESS.fullmatch) == 0
    if column.distinct >= tuning.ENOUGH_ROWS:
        return kind_by_values(column) in ("identifier", "number")
    numbers = [int(value) for value in column.values if value.isdecimal()]
    return len(numbers) == column.distinct > 1 and max(numbers) - min(numbers) < 2 * len(numbers)
