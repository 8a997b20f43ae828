"""The names of the file formats, and the extensions that stand for them."""

import re
from os import PathLike
from pathlib import PurePath
from typing import Any

from fuzzydedup.errors import UsageError, listed

READ_FORMATS = (
    *("csv", "tsv", "lines", "json", "jsonl"),
    *("xlsx", "xls", "ods", "parquet", "sqlite", "vcf", "html"),
)
WRITE_FORMATS = ("csv", "tsv", "json", "jsonl", "xlsx", "parquet", "vcf")

_OTHER_EXTENSIONS = {"ndjson": "jsonl", "tab": "tsv", "pq": "parquet", "vcard": "vcf"}
_URL = re.compile(r"[a-z][\w+]+://")


def is_url(source: object) -> bool:
    return isinstance(source, str) and bool(_URL.match(source))


def named_format(path: PurePath) -> str:
    """The format that a file's extension claims, which may be none that we know."""
    extension = path.suffix.lower().removeprefix(".")
    return _OTHER_EXTENSIONS.get(extension, extension)


def without_gz(path: PurePath) -> PurePath:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def format_of(path: str | PathLike[str]) -> str:
    """The format in which to write a file, by its extension."""
    format = named_format(PurePath(path))
    if format not in WRITE_FORMATS:
        endings = listed(f".{known}" for known in WRITE_FORMATS)
        raise UsageError(
            f"{path}: the name does not tell what format to write. "
            f"End it with one of {endings}, or give --format."
        )
    return format


def import_parquet() -> Any:
    try:
        import pyarrow.parquet
    except ImportError as error:
        raise UsageError("Parquet needs pyarrow: pip install 'fuzzydedup[parquet]'") from error
    return pyarrow.parquet
