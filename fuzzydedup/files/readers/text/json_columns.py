"""JSON that gives a table as an object of lists, as data frames are often saved.

{"name": ["A", "B"], "age": [1, 2]}                        a list for each column
{"columns": ["name", "age"], "data": [["A", 1], ["B", 2]]}    pandas' "split" shape
"""

from collections.abc import Iterator

from fuzzydedup.files.readers.dicts import Record
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.values import BadRecordError, keep_repeats, to_text

Lists = list[tuple[str, list[Record]]]
"""The keys of an object, each with the items of its list."""

_SPLIT_KEYS = (["columns", "data"], ["columns", "data", "index"])
_OVERRULE = "--input-format jsonl reads it as one record"


def records_of(lists: Lists, reading: Reading) -> Iterator[Record]:
    parts = dict(lists)
    has_split_keys = sorted(key for key, _ in lists) in _SPLIT_KEYS
    if has_split_keys and any(isinstance(row.value, list) for row in parts["data"]):
        reading.note(f"the records are the list 'data', named by 'columns'; {_OVERRULE}")
        return _split_records(parts, reading)
    _check_lengths(lists, reading)
    reading.note(f"each list is a column; {_OVERRULE}")
    names = [name for name, _ in lists]
    rows = zip(*(items for _, items in lists), strict=True)
    return (_record(names, [item.value for item in row], row[0].position) for row in rows)


def _split_records(parts: dict[str, list[Record]], reading: Reading) -> Iterator[Record]:
    """The index is a column, unless it only counts the rows."""
    names = [_name(name, reading) for name in parts["columns"]]
    index = [label.value for label in parts.get("index", [])]
    if labelled := index != [str(number) for number in range(len(index))]:
        _check_lengths([(key, parts[key]) for key in ("index", "data")], reading)
    for number, (line, row, text) in enumerate(parts["data"]):
        if isinstance(row, BadRecordError):
            yield Record(line, row, text)
        elif not isinstance(row, list) or len(row) != len(names):
            problem = f"a row is not a list of {len(names)} values"
            yield Record(line, BadRecordError(problem, "Give one for each column"), text)
        elif labelled:
            yield _record(["index", *names], [index[number], *row], line)
        else:
            yield _record(names, row, line)


def _name(item: Record, reading: Reading) -> str:
    try:
        if isinstance(item.value, BadRecordError):
            raise item.value
        return to_text(item.value)
    except BadRecordError as fault:
        problem, advice = fault.args
        raise reading.error(problem, advice, item.position) from fault


def _record(names: list[str], values: list[object], line: int) -> Record:
    for value in values:
        if isinstance(value, BadRecordError):
            return Record(line, value, repr(values))
    return Record(line, keep_repeats(list(zip(names, values, strict=True))))


def _check_lengths(lists: Lists, reading: Reading) -> None:
    first, rows = lists[0]
    for name, items in lists:
        if len(items) != len(rows):
            sizes = f"{len(rows):,} in {first!r} and {len(items):,} in {name!r}"
            problem = f"its lists look like columns, but their values number {sizes}"
            raise reading.error(problem, f"Make them equally long; {_OVERRULE}")
