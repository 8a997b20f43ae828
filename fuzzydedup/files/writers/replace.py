"""Writing a file so that it is either complete or as it was before."""

import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path

from fuzzydedup.errors import DataError, UsageError

_STANDARD_INPUT = "/dev/stdin"  # which is a file where the shell was told `< FILE`


@contextmanager
def replacing(path: str | PathLike[str]) -> Iterator[Path]:
    """Give a temporary path to write, and rename it to `path` if the block ends well."""
    with staged(Path(path)) as temporary, write_errors(path):
        yield temporary


@contextmanager
def staged(path: Path) -> Iterator[Path]:
    """`replacing` for a block that does other work too, whose errors are not about this file.

    A symbolic link stays a link, and a replaced file keeps its permissions. A device or a pipe,
    such as /dev/stdout, cannot be replaced and is given as it is.
    """
    with write_errors(path):
        if path.is_dir():
            raise DataError(f"{path} is a folder. Name a file to write.")
        is_device = path.exists() and not path.is_file()
    if is_device:
        yield path
        return
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.tmp")
    with write_errors(path):
        if target.exists() and not os.access(target, os.W_OK):
            raise DataError(f"{path} is read-only. Choose another name for the output.")
        temporary.touch(exist_ok=False)
    try:
        with suppress(OSError):  # there is no old file, or its file system has no permissions
            shutil.copymode(target, temporary)
        yield temporary
        with write_errors(path):
            _flush(temporary, os.O_RDWR)
            temporary.replace(target)
        with suppress(OSError):  # not every system can flush a folder
            _flush(target.parent, os.O_RDONLY)
    finally:
        temporary.unlink(missing_ok=True)


def _flush(path: Path, access: int) -> None:
    """Make a file, or a folder's list of names, last through a power cut."""
    descriptor = os.open(path, access)
    try:
        os.fsync(descriptor)
        if sys.platform == "darwin":  # where fsync stops at the disk's cache
            import fcntl

            with suppress(OSError):
                fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
    finally:
        os.close(descriptor)


@contextmanager
def write_errors(path: str | PathLike[str]) -> Iterator[None]:
    """Turn the system's refusal to write a file into a message that names the file."""
    try:
        yield
    except BrokenPipeError:
        raise
    except FileNotFoundError as error:
        raise DataError(f"{path} cannot be written: its folder does not exist.") from error
    except OSError as error:
        raise DataError(f"{path} cannot be written: {error.strerror or error}.") from error


def refuse_overwrite(
    output: str | PathLike[str], inputs: Iterable[str | PathLike[str] | None]
) -> None:
    """Refuse an output that is an input file or the store under any name, or SQLite's log of it."""
    for source in filter(None, inputs):
        if source == "-":
            source = _STANDARD_INPUT
        logs = (f"{os.path.realpath(source)}-{suffix}" for suffix in ("wal", "shm", "journal"))
        if any(_is_same_file(Path(output), Path(file)) for file in (source, *logs)):
            raise UsageError(
                f"{output} is an input of this command and will not be overwritten. "
                "Choose another name for the output."
            )


def _is_same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other) and one.is_file()
    except OSError:  # one is yet to be made, as a new store is
        return os.path.realpath(one) == os.path.realpath(other)
