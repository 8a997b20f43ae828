"""Typed values as the text that a person would have typed, and nested records as flat ones."""

import json
import math
from collections.abc import Mapping
from datetime import datetime, time
from decimal import Decimal
from typing import Any

from fuzzydedup.files import limits
from fuzzydedup.files.bad_bytes import first_mark

# Whole floats up to here were integers, such as card numbers; beyond it they are measurements.
_LARGEST_WHOLE = 1e19
_MISSING_TYPES = ("NAType", "NaTType")  # of pandas


class BadRecordError(Exception):
    """A record cannot become a row. Its arguments are the problem and the advice."""


class Numeral(str):
    """A JSON number, as it was written."""


def to_text(value: object) -> str:
    if type(value) in (str, int, Numeral):
        return str(value)
    if value is None or type(value).__name__ in _MISSING_TYPES:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return _float_text(float(value))
    if isinstance(value, Decimal):
        return "" if value.is_nan() else f"{value:f}"
    if isinstance(value, datetime):
        return str(value.date() if value.tzinfo is None and value.time() == time() else value)
    if isinstance(value, bytes | memoryview):
        return _bytes_text(bytes(value))
    if isinstance(value, Mapping | list | tuple):
        return _json_text(value, depth=1)
    if hasattr(value, "tolist"):  # NumPy's scalars and arrays
        return _numpy_text(value)
    return str(value)


def flatten(record: Mapping[object, object], prefix: str = "", depth: int = 1) -> dict[str, str]:
    """A record's cells by column; {"address": {"city": ...}} gives the column address.city."""
    _check_depth(depth)
    cells: dict[str, str] = {}
    for key, value in record.items():
        name = f"{prefix}{key}"
        if isinstance(value, dict) and value:
            inner = flatten(value, f"{name}.", depth + 1)
            if repeats := inner.keys() & cells.keys():
                raise _repeated(min(repeats))
            cells |= inner
        elif name in cells:
            raise _repeated(name)
        else:
            cells[name] = value if type(value) is str else to_text(value)
    return cells


def keep_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """A repeated key becomes key_2, as a repeated column name does, so that no value is lost."""
    record = dict(pairs)
    if len(record) == len(pairs):
        return record
    record = {}
    copies: dict[str, int] = {}
    given = {key for key, _ in pairs}
    for key, value in pairs:
        name = key
        while name in record or (name != key and name in given):
            copies[key] = copies.get(key, 1) + 1
            name = f"{key}_{copies[key]}"
        record[name] = value
    return record


def check_row(row: list[str]) -> None:
    """Refuse a row that is too long or that cannot be written as UTF-8."""
    text = "".join(row)
    if len(text) > limits.MAX_ROW_CHARACTERS:
        raise BadRecordError(limits.row_too_long(), "Shorten it")
    if first_mark(text):
        raise BadRecordError("a text holds half of a character (a lone surrogate)", "Correct it")


def _repeated(column: str) -> BadRecordError:
    return BadRecordError(f"two values belong in the column {column!r}", "Rename one")


def _float_text(value: float) -> str:
    if value != value:  # NaN, with which data frames mark a blank
        return ""
    if value.is_integer() and abs(value) < _LARGEST_WHOLE:
        return f"{Decimal(repr(value)).to_integral():f}"
    return repr(value)


def _numpy_text(value: Any) -> str:
    kind = str(getattr(value, "dtype", ""))
    if kind.startswith("datetime64"):  # finer than microseconds, it would become an int
        value = value.astype("datetime64[us]")
    plain = value.tolist()
    return to_text(float(str(value)) if kind == "float32" and type(plain) is float else plain)


def _bytes_text(value: bytes) -> str:
    try:
        return value.decode()
    except UnicodeDecodeError:
        return f"0x{value.hex()}"


def _json_text(value: object, depth: int) -> str:
    _check_depth(depth)
    if isinstance(value, Mapping):
        pairs = (f"{_quote(str(k))}: {_json_text(v, depth + 1)}" for k, v in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(_json_text(item, depth + 1) for item in value) + "]"
    if isinstance(value, float) and math.isinf(value):
        return json.dumps(value)  # Infinity, which lenient parsers read, unlike inf
    if value is None or isinstance(value, Numeral | int | float):
        return to_text(value) or "null"
    return _quote(to_text(value))


def _quote(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _check_depth(depth: int) -> None:
    if depth > limits.MAX_DEPTH:
        raise BadRecordError(limits.too_deep(), "Flatten the record")
