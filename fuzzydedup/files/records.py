"""Reading records whose keys name the columns: JSON objects and Python's dicts.

Any record may bring a new key, so they are gone through twice: for the columns, then for the rows.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from fuzzydedup.files import limits
from fuzzydedup.files.reading import Reading
from fuzzydedup.files.table import VALUE_COLUMN, Contents, Row, batched
from fuzzydedup.files.values import BadRecordError, check_row, flatten, to_text


class Record(NamedTuple):
    position: int
    value: object
    """A BadRecordError if the record could not be parsed."""
    text: str | None = None
    """As the file has it."""


def read_records(records: Callable[[], Iterable[Record]], reading: Reading) -> Contents:
    columns: dict[str, None] = {}
    bad_records: set[int] = set()
    is_list = None  # of bare values, as the first sound record tells
    for index, (position, value, text) in enumerate(records()):
        try:
            cells = _cells(value, is_list)
            check_row([*cells, *cells.values()])
        except BadRecordError as fault:
            reading.reject(position, text or _describe(value), *fault.args)
            bad_records.add(index)
            continue
        is_list = not isinstance(value, Mapping)
        if not cells.keys() <= columns.keys():
            columns |= dict.fromkeys(cells)
            if len(columns) > limits.MAX_COLUMNS:
                advice = "Use the same keys in every record"
                raise reading.error(limits.too_many_columns(), advice, position)
    reading.done = 0

    def rows() -> Iterator[Row]:
        for index, record in enumerate(records()):
            if index not in bad_records:
                cells = _cells(record.value, is_list)
                yield [cells.get(column, "") for column in columns]

    return Contents(list(columns), lambda: batched(rows(), len(columns)))


def read_dicts(dicts: Iterable[object], reading: Reading) -> Contents:
    # Copied, because a generator may fill one dict anew for each record.
    values = [dict(value) if isinstance(value, Mapping) else value for value in dicts]
    reading.unit, reading.total = "record", len(values)

    def records() -> Iterator[Record]:
        for reading.done, value in enumerate(values, start=1):
            yield Record(reading.done, value)

    return read_records(records, reading)


def _cells(value: object, is_list: bool | None) -> dict[str, str]:
    if isinstance(value, BadRecordError):
        raise value
    if isinstance(value, Mapping):
        if not is_list:
            return flatten(value)
    elif is_list is not False and (value is None or isinstance(value, str | int | float)):
        return {VALUE_COLUMN: to_text(value)}
    problem = "a record has keys, unlike the first" if is_list else "a record has no keys"
    raise BadRecordError(problem, 'Write every record as {"column": value, ...}')


def _describe(value: object) -> str:
    try:
        return repr(value)
    except RecursionError:
        return ""
