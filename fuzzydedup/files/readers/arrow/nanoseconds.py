"""Arrow's times that Python's own types cannot hold: nanoseconds, and years beyond 1 to 9999."""

import re
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pyarrow as pa

from fuzzydedup.files.values import to_text

_SECONDS = re.compile(r"(:\d\d:\d\d)(\.\d{6})?")
_EPOCH = datetime(1970, 1, 1)
_NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 1000}


def python_values(column: Any) -> list[Any]:
    """A column's values. Times keep every digit, except inside lists and structures."""
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    coarse = _in_microseconds(column.type)
    if not pa.types.is_temporal(coarse):
        return list(column.cast(coarse, safe=False).to_pylist())
    counts = column.cast(pa.int64()).to_pylist()
    times = pa.array([count and count // 1000 for count in counts], coarse).to_pylist()
    return [_text(time, (count or 0) % 1000) for time, count in zip(times, counts, strict=True)]


def far_values(column: Any) -> list[Any]:
    """A column of timestamps, with those beyond Python's years as text in UTC."""

    def value(moment: Any) -> Any:
        try:
            return moment.as_py()
        except OverflowError:
            nanoseconds = moment.value * _NANOSECONDS[column.type.unit]
            return moment_text(nanoseconds) + ("+00:00" if column.type.tz else "")

    return list(map(value, column))


def moment_text(nanoseconds: int) -> str:
    """The time so long after 1970 began, in any year."""
    days, rest = divmod(nanoseconds, 86_400 * 10**9)
    text = _text(_EPOCH + timedelta(microseconds=rest // 1000), rest % 1000)
    return f"{np.datetime64(days, 'D')}{text.removeprefix('1970-01-01')}"


def _text(time: object, nanoseconds: int) -> str:
    if not nanoseconds:
        return to_text(time)
    return _SECONDS.sub(lambda at: f"{at[1]}{at[2] or '.000000'}{nanoseconds:03}", str(time), 1)


def has_nanoseconds(kind: Any) -> bool:
    return "[ns" in str(kind) and bool(_in_microseconds(kind) != kind)


def _in_microseconds(kind: Any) -> Any:
    if getattr(kind, "unit", None) == "ns":
        if pa.types.is_timestamp(kind):
            return pa.timestamp("us", kind.tz)
        return pa.duration("us") if pa.types.is_duration(kind) else pa.time64("us")
    if pa.types.is_dictionary(kind):
        return _in_microseconds(kind.value_type)
    if pa.types.is_struct(kind):
        return pa.struct([field.with_type(_in_microseconds(field.type)) for field in kind])
    if pa.types.is_map(kind):
        return pa.map_(_in_microseconds(kind.key_type), _in_microseconds(kind.item_type))
    if hasattr(kind, "value_field"):  # any sort of list
        return pa.large_list(_in_microseconds(kind.value_type))
    return kind
