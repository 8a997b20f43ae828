"""Parquet's INT96 timestamps, which Spark, Hive and Impala write: a day, and nanoseconds in it.

No unit of Arrow's holds them. In nanoseconds they wrap round every 584 years, so that 9999-12-31
becomes 1816-03-29; in microseconds they lose three digits. So they are read both ways. The first
reading is still right modulo 2**64, which gives the digits that the second lacks.
"""

from typing import Any

import pyarrow as pa

from fuzzydedup.files.readers.arrow.nanoseconds import moment_text

_WRAP = 2**64
_SECOND = 10**9


def int96_columns(opened: Any) -> list[str]:
    """The names of a ParquetFile's INT96 columns, apart from those in lists and structures."""
    leaves = (opened.schema.column(number) for number in range(len(opened.schema)))
    return [c.name for c in leaves if c.physical_type == "INT96" and c.path == c.name]


def int96_texts(micro: Any, nano: Any, *, writer: str) -> list[str]:
    """A column's cells, from its readings in microseconds and in nanoseconds."""
    is_by_arrow = writer.startswith("parquet-cpp")
    texts = []
    for coarse, wrapped in zip(
        *(c.cast(pa.int64()).to_pylist() for c in (micro, nano)), strict=True
    ):
        if coarse is None:
            texts.append("")
            continue
        moment = coarse * 1000 + (wrapped - coarse * 1000) % _WRAP
        texts.append(moment_text(moment - _WRAP * (is_by_arrow and _is_one_wrap_late(moment))))
    return texts


def _is_one_wrap_late(moment: int) -> bool:
    """Arrow 16 writes a time of day before 1970 as a negative count, which is read as unsigned.

    Such a moment shows in its last digits. They are those of 2**64, or else are nanoseconds at a
    date at which Arrow cannot have had any.
    """
    if moment >= _WRAP or not moment % 1000:
        return False
    if -_WRAP // 2 <= moment < _WRAP // 2:
        return moment % _SECOND == _WRAP % _SECOND
    return moment > 0 or moment % 1000 == _WRAP % 1000
