"""Which column holds a table's record ids, and whether it is fit to."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from fuzzydedup.dedup.kinds.headers import header_words
from fuzzydedup.errors import DataError, Message
from fuzzydedup.names import find_column
from fuzzydedup.text.column import Column

if TYPE_CHECKING:
    from fuzzydedup.store.catalogue import CollectionInfo

NOT_IDS = "not_ids"
"""The setting that names the columns which proved unfit for ids; True where one counts the rows."""

_ID = r"(?:id|uuid|guid|no|nr|num|number|nummer|numero|code|codigo|ref)"
_SUBJECT = (
    r"(?:record|contact|customer|cust|cliente?|member|donor|constituent|subscriber|person|profile"
    r"|user|lead|vendor|supplier|patient|student|kunden|kontakt|mitglieds|klant|relatie)"
)
# These name the record itself, so a value that repeats is one record given twice.
_OWN_ID = re.compile(
    rf"id|u?uid|guid|(?:\w+ )?record ?id|{_SUBJECT} ?{_ID}|(?:{_ID}|n|no) (?:de |du )?{_SUBJECT}"
)
# These may name another record, as "Company ID" does in a list of people.
_ANY_ID = re.compile(rf"(?:\w+ ){{1,2}}id|leid|euid|account ?{_ID}")
_MOST_ROWS_AN_ID = 10  # on average; a column with fewer ids is mostly blank, or names groups
_FEWEST_DISTINCT = 0.95
_COUNTER = re.compile(r"([^\d\s]{0,4})(\d{1,12})\s*")
_PHONE_NUMBER = re.compile(r"(?:contact|kontakt) ?(?:no|nr|num|number|nummer)|numero de contact")


def id_column_of(columns: Sequence[str], asked: str | None) -> int | None:
    """The column asked for, or else the one called ``id`` in any case."""
    if asked is not None:
        return find_column(asked, columns)
    return next((i for i, name in enumerate(columns) if name.strip().lower() == "id"), None)


def row_counters(info: "CollectionInfo") -> list[str]:
    """A collection's columns that proved only to number the rows."""
    return [name for name, is_counter in info.settings.get(NOT_IDS, {}).items() if is_counter]


def names_the_record(name: str) -> bool:
    """Whether a column's name says that it holds the record's own id, and no other's."""
    words = header_words(name)
    return bool(_OWN_ID.fullmatch(words) and not _PHONE_NUMBER.fullmatch(words))


def key_column(columns: Sequence[Column]) -> int | None:
    """The place of the ``own_id_column``, if it has a value of its own for nearly every row."""
    if not len(columns[0]) or (name := own_id_column(columns)) is None:
        return None
    place = [column.name for column in columns].index(name)
    filled = list(filter(str.strip, columns[place].cells()))
    return place if len(set(filled)) >= _FEWEST_DISTINCT * len(filled) else None


def counts_rows(column: Column, size: int, *, in_order: bool) -> bool:
    """Whether the first rows of a table of this size may only be numbered, as 1, 2, 3 or R1, R2."""
    found = [_COUNTER.fullmatch(cell) for cell in column.cells()]
    numbers = [int(each[2]) for each in found if each]
    if len(numbers) < len(found) or len({each[1] for each in found if each}) != 1:
        return False
    if in_order:  # a spreadsheet's rows are numbered from 2
        return numbers[0] <= 2 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return len(set(numbers)) == len(numbers) and max(numbers) <= size + 1


def own_id_column(columns: Sequence[Column]) -> str | None:
    """The column in which the system that exported a table numbers its records: "Customer ID"."""

    def rank(column: Column) -> int:
        words = header_words(column.name)
        filled = len(column.texts) - column.texts.count_blank()
        is_unique = filled == len(column)
        if names_the_record(column.name):
            return 3 if is_unique else 2 if _MOST_ROWS_AN_ID * filled >= len(column) else 0
        return int(is_unique and bool(_ANY_ID.fullmatch(words)))

    best = max(columns, key=rank)
    return best.name if rank(best) else None


class IdCheck:
    """Watches a column go by for the first id that is blank or repeated."""

    def __init__(self, label: str, columns: Sequence[str], column: int | None) -> None:
        self.column = column
        self.name = None if column is None else columns[column]
        self.fault: str | None = None
        self._label = label
        self._seen: dict[str, None] = {}

    def see(self, batch: Sequence[Sequence[str]]) -> None:
        if self.column is not None:
            self.see_ids([cells[self.column] for cells in batch])

    def see_ids(self, ids: Sequence[str]) -> None:
        if self.fault:
            return
        seen = self._seen
        for id in ids:
            if id in seen or not id.strip():
                row = len(seen) + 1
                if id in seen:
                    self.fault = (
                        f'is "{id}" in both row {list(seen).index(id) + 1:,} and row {row:,}'
                    )
                else:
                    self.fault = f"is blank in row {row:,}"
                return
            seen[id] = None

    def finish(self) -> None:
        self._seen = {}

    def settle(self, *, required: bool, notes: list[str]) -> int | None:
        """The id column, or None where ids are to be assigned."""
        if not self.fault:
            return self.column
        problem = f'{self._label}: the column "{self.name}" {self.fault}'
        if required:
            raise DataError(
                Message(
                    f"{problem}, but ids must be unique and never blank.",
                    "Mend the file, or name another column with --id.",
                    request="Give every record an id, or none.",
                )
            )
        notes.append(f"{problem}, so ids were assigned instead. --id names another column.")
        return None
