"""Reading records whose keys name the columns: JSON objects and Python's dicts.

Any record may bring a new key, so the columns are known only after the last. Until then the records
wait, flattened, in a private temporary file.
"""

import marshal
from collections.abc import Iterable, Iterator, Mapping
from itertools import starmap
from tempfile import SpooledTemporaryFile
from typing import NamedTuple

from fuzzydedup.files import limits
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.table import VALUE_COLUMN, Contents, Row, batched
from fuzzydedup.files.values import BadRecordError, check_row, flatten, to_text

_SPOOL_MEMORY = 2**23  # a smaller table never touches the disk
_USUAL_WIDTH = 200  # sizes the groups in the file, before the real width is known


class Record(NamedTuple):
    position: int
    value: object
    """A BadRecordError if the record could not be parsed."""
    text: str | None = None
    """As the file has it."""


def read_records(records: Iterable[Record], reading: Reading) -> Contents:
    columns: dict[str, None] = {}
    spool = reading.cleanup.enter_context(SpooledTemporaryFile(_SPOOL_MEMORY))  # noqa: SIM115
    sizes, count = [], 0
    for group in batched(_flat_records(records, columns, reading), _USUAL_WIDTH):
        sizes.append(spool.write(marshal.dumps(group)))
        count += len(group)
    reading.done, reading.total = 0, count

    def rows() -> Iterator[Row]:
        spool.seek(0)
        for size in sizes:
            group = marshal.loads(spool.read(size))
            reading.done += len(group)
            yield from ([cells.get(column, "") for column in columns] for cells in group)

    return Contents(list(columns), lambda: batched(rows(), len(columns)))


def read_dicts(dicts: Iterable[object], reading: Reading) -> Contents:
    reading.unit = "record"
    return read_records(starmap(Record, enumerate(dicts, start=1)), reading)


def _flat_records(
    records: Iterable[Record], columns: dict[str, None], reading: Reading
) -> Iterator[dict[str, str]]:
    """The cells of each sound record. Keys are added to `columns` as they appear."""
    is_list = None  # of bare values, as the first sound record tells
    for position, value, text in records:
        try:
            cells = _cells(value, is_list)
            check_row([*cells, *cells.values()])
        except BadRecordError as fault:
            reading.reject(position, text or _describe(value), *fault.args)
            continue
        if is_list is None:
            is_list = not isinstance(value, Mapping)
        if not cells.keys() <= columns.keys():
            columns |= dict.fromkeys(cells)
            if len(columns) > limits.MAX_COLUMNS:
                advice = "Use the same keys in every record"
                raise reading.error(limits.too_many_columns(), advice, position)
        yield cells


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
