"""Arrow's nanosecond times, which Python's own types cannot hold and pyarrow leaves to pandas."""

import re
from typing import Any

import pyarrow as pa

from fuzzydedup.files.values import to_text

_SECONDS = re.compile(r"(:\d\d:\d\d)(\.\d{6})?")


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
