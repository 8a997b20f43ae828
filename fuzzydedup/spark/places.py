"""Paths as Spark sees them: on any file system that Hadoop knows."""

import re
from pathlib import Path

from pyspark.sql import SparkSession

_SCHEME = re.compile(r"[a-z][\w+.-]+:/")


class Place:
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

    def beside(self, suffix: str) -> "Place":
        return Place(self._session, self.uri + suffix)

    def holds(self, other: "Place") -> bool:
        """Whether the other is this, or inside it."""
        if self.local and other.local:
            return other.local.resolve().is_relative_to(self.local.resolve())
        return f"{other.uri}/".startswith(f"{self.uri}/")

    def exists(self) -> bool:
        return bool(self._system.exists(self._path))

    def is_folder(self) -> bool:
        return bool(self._system.isDirectory(self._path))

    def names(self) -> list[str]:
        """What a folder holds."""
        return [entry.getPath().getName() for entry in self._system.listStatus(self._path)]

    def rename(self, other: "Place") -> None:
        if not self._system.rename(self._path, other._path):
            raise OSError(f"{self.uri} could not be renamed to {other.uri}")

    def delete(self) -> None:
        self._system.delete(self._path, True)
