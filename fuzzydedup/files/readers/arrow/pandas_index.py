"""The index of a pandas table that has become Arrow or Parquet: only a named one is a column."""

import json
import re
from contextlib import suppress
from typing import Any, NamedTuple

_UNNAMED = re.compile(r"__index_level_\d+__")


class CountedIndex(NamedTuple):
    """A named index of evenly spaced numbers, which pandas saves as a range and not as a column."""

    name: str
    values: range


def is_unnamed_index(column: str) -> bool:
    return _UNNAMED.fullmatch(column) is not None


def counted_index(schema: Any, rows: int) -> CountedIndex | None:
    """It holds only while the table has all the rows that it had in pandas."""
    with suppress(KeyError, TypeError, ValueError):  # no such metadata, or no such index
        (index,) = json.loads(schema.metadata[b"pandas"])["index_columns"]
        name, values = index["name"], range(index["start"], index["stop"], index["step"])
        if name is not None and str(name) not in schema.names and len(values) == rows:
            return CountedIndex(str(name), values)
    return None
