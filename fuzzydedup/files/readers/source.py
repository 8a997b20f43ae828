"""Getting from what the user named to a plain file, and telling its format from its first bytes.

Pipes and gzip files are copied to a temporary file first. Every reader can then look through the
whole input before it commits to a guess, in constant memory.
"""

import gzip
import shutil
import sys
import zlib
from pathlib import Path
from typing import BinaryIO

from fuzzydedup.errors import DataError
from fuzzydedup.files import limits
from fuzzydedup.files.readers.reading import Reading
from fuzzydedup.files.readers.sqlite.sqlite_files import is_database

_GZIP = b"\x1f\x8b"
_SQLITE = b"SQLite format 3\x00"
_SIGNATURES = {
    b"PK\x03\x04": "xlsx",  # or ods: the workbook reader tells them apart
    b"\xd0\xcf\x11\xe0": "xls",
    b"PAR1\x15": "parquet",
    _SQLITE: "sqlite",
}
_OTHER_COMPRESSION = {
    b"BZh91AY": "bzip2",
    b"\xfd7zXZ": "xz",
    b"\x28\xb5\x2f\xfd": "Zstandard",
    b"7z\xbc\xaf": "7-Zip",
    _GZIP: "gzip twice",
}


def plain_file(path: Path | None, reading: Reading) -> Path:
    """A regular, uncompressed file with the contents of `path`, or of standard input."""
    if path is None:
        if sys.stdin is None or sys.stdin.isatty():
            raise reading.error("nothing is piped in", "Pipe a table in, or name a file")
        file = _copy(sys.stdin.buffer, reading)
    elif path.is_fifo():
        with path.open("rb") as pipe:
            file = _copy(pipe, reading)
    elif path.is_file():
        file = path
    elif path.exists():
        raise DataError(f"{path} is a {'folder' if path.is_dir() else 'device'}. Name a file.")
    else:
        raise reading.error("there is no such file", "Check the name and the folder")
    return _gunzip(file, reading) if _start(file).startswith(_GZIP) else file


def binary_format(file: Path, reading: Reading) -> str | None:
    """The format that a file's first bytes announce. Text announces none."""
    start = _start(file)
    if not start:
        raise reading.empty()
    for signature, method in _OTHER_COMPRESSION.items():
        if start.startswith(signature):
            raise reading.error(f"it is compressed with {method}", "Unpack it first")
    return next((name for mark, name in _SIGNATURES.items() if start.startswith(mark)), None)


def _start(file: Path) -> bytes:
    """The first bytes. A database, even one that is still empty, is never opened for them."""
    if is_database(file):
        return _SQLITE
    if not file.stat().st_size:
        return b""
    with file.open("rb") as stream:
        return stream.read(16)


def _copy(stream: BinaryIO, reading: Reading) -> Path:
    copy = reading.scratch_file()
    with copy.open("wb") as target:
        shutil.copyfileobj(stream, target)
    return copy


def _gunzip(file: Path, reading: Reading) -> Path:
    unpacked = reading.scratch_file()
    most = limits.most_unpacked(file.stat().st_size)
    try:
        with gzip.open(file) as stream, unpacked.open("wb") as target:
            while chunk := stream.read(2**20):
                target.write(chunk)
                if target.tell() > most:
                    raise reading.error(limits.expands_too_far(), "If you trust it, gunzip it")
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        problem = f"the gzip data is damaged or cut short ({error})"
        raise reading.error(problem, "Copy or export the file again") from error
    return unpacked
