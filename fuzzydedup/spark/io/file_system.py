"""Paths as Spark sees them: on any file system that Hadoop knows."""

import re
from pathlib import Path, PurePath, PurePosixPath

from py4j.protocol import Py4JJavaError
from pyspark.sql import SparkSession

from fuzzydedup.files.readers.folders.file_system import Entry

_SCHEME = re.compile(r"[a-z][\w+.-]+:/")


class Location:
    """A path or URI. Without a scheme it is on Spark's default file system."""

    def __init__(self, session: SparkSession, name: str) -> None:
        self.name, self._session = name, session
        hadoop, conf = session._jvm.org.apache.hadoop.fs, session._jsc.hadoopConfiguration()
        if not _SCHEME.match(name) and hadoop.FileSystem.getDefaultUri(conf).getScheme() == "file":
            name = str(Path(name).absolute())  # the JVM has a working folder of its own
        path = hadoop.Path(name)
        self._system = path.getFileSystem(conf)
        self._path = self._system.makeQualified(path)

    @property
    def uri(self) -> str:
        return str(self._path.toString())

    @property
    def pattern(self) -> str:
        """The URI for Spark's readers, which would take brackets and stars for wildcards."""
        return re.sub(r"[\\{}\[\]*?]", r"\\\g<0>", self.uri)

    @property
    def local(self) -> Path | None:
        uri = self._path.toUri()
        return Path(uri.getPath()) if uri.getScheme() == "file" else None

    @property
    def path(self) -> PurePath:
        """Where it is in its file system."""
        return PurePosixPath(self._path.toUri().getPath())

    def at(self, path: PurePath) -> "Location":
        """Another place in the same file system."""
        return Location(self._session, self.uri.removesuffix(str(self.path)) + str(path))

    def beside(self, suffix: str) -> "Location":
        return Location(self._session, self.uri + suffix)

    def holds(self, other: "Location") -> bool:
        """Whether the other is this, or inside it."""
        if self.local and other.local:
            return other.local.resolve().is_relative_to(self.local.resolve())
        return f"{other.uri}/".startswith(f"{self.uri}/")

    def exists(self) -> bool:
        return bool(self._system.exists(self._path))

    def is_folder(self) -> bool:
        return bool(self._system.isDirectory(self._path))

    def entries(self) -> list[Entry]:
        """What a folder holds."""
        found = self._system.listStatus(self._path)
        return [Entry(e.getPath().getName(), e.isDirectory(), e.getLen()) for e in found]

    def rename(self, other: "Location") -> None:
        if not self._system.rename(self._path, other._path):
            raise OSError(f"{self.uri} could not be renamed to {other.uri}")

    def delete(self) -> None:
        self._system.delete(self._path, True)


class RemoteDisk:
    """The file system that a place is in."""

    def __init__(self, place: Location) -> None:
        self._place = place

    def entries(self, folder: PurePath) -> list[Entry]:
        return self._place.at(folder).entries()

    def is_folder(self, path: PurePath) -> bool:
        try:
            return self._place.at(path).is_folder()
        except Py4JJavaError:  # rights often end above the table
            return False
