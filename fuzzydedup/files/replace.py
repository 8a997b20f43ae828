"""Writing a file so that it is either complete or as it was before."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path

from fuzzydedup.errors import DataError, UsageError


@contextmanager
def replacing(path: str | PathLike[str]) -> Iterator[Path]:
    """Give a temporary path to write, and rename it to `path` if the block ends well.

    A symbolic link stays a link, and a replaced file keeps its permissions. A device or a pipe,
    such as /dev/stdout, cannot be replaced and is given as it is.
    """
    try:
        if Path(path).is_dir():
            raise DataError(f"{path} is a folder. Name a file to write.")
        if Path(path).exists() and not Path(path).is_file():
            yield Path(path)
        else:
            with _temporary_for(Path(os.path.realpath(path))) as temporary:
                yield temporary
    except BrokenPipeError:
        raise
    except FileNotFoundError as error:
        raise DataError(f"{path} cannot be written: its folder does not exist.") from error
    except OSError as error:
        raise DataError(f"{path} cannot be written: {error.strerror or error}.") from error


@contextmanager
def _temporary_for(target: Path) -> Iterator[Path]:
    temporary = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.tmp")
    temporary.touch(exist_ok=False)
    try:
        if target.exists():
            shutil.copymode(target, temporary)
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def refuse_overwrite(
    output: str | PathLike[str], inputs: Iterable[str | PathLike[str] | None]
) -> None:
    """Refuse an output that is one of the input files or the store, under any name."""
    for source in inputs:
        if source is not None and _is_same_file(Path(output), Path(source)):
            raise UsageError(
                f"{output} is an input of this command and will not be overwritten. "
                "Choose another name for the output."
            )


def _is_same_file(one: Path, other: Path) -> bool:
    with suppress(OSError):
        return (
            one.is_file() and one.samefile(other)
            if one.exists()
            else (os.path.realpath(one) == os.path.realpath(other))
        )
    return False
