"""The little that is asked of a file system to find a folder's parts, so that Spark can answer."""

import os
from pathlib import PurePath
from typing import NamedTuple, Protocol


class Entry(NamedTuple):
    name: str
    is_folder: bool
    size: int


class Disk(Protocol):
    def entries(self, folder: PurePath) -> list[Entry]: ...

    def is_folder(self, path: PurePath) -> bool:
        """False also where we may not look."""


class LocalDisk:
    def entries(self, folder: PurePath) -> list[Entry]:
        with os.scandir(folder) as found:
            return [Entry(e.name, e.is_dir(), e.stat(follow_symlinks=False).st_size) for e in found]

    def is_folder(self, path: PurePath) -> bool:
        return os.path.isdir(path)  # noqa: PTH112 (Path.is_dir raises where we may not look)
