"""The list of an index's segments: the one blob that every search reads first."""

import json
from dataclasses import dataclass

from fuzzydedup.index.shelf import Shelf
from fuzzydedup.text.normalize import TEXT_RULES_VERSION

FORMAT_VERSION = 2
"""Raise this when saved arrays change in layout or meaning, gram hashes and sound keys included."""

MANIFEST_KEY = "search/manifest"
_VERSIONS = [FORMAT_VERSION, TEXT_RULES_VERSION]


@dataclass
class Entry:
    """A segment. It never changes once written, except that rows are marked as removed."""

    name: str
    first: int
    """Its rows have numbers in the store from ``first`` to ``last``; later segments have higher."""
    last: int
    rows: int
    characters: int
    removed: int = 0

    @property
    def prefix(self) -> str:
        return f"search/{self.name}/"


def parse_manifest(data: bytes | None) -> list[Entry] | None:
    """The segments, or None if there is no index that this release can read."""
    manifest = json.loads(data or b"{}")
    if manifest.get("versions") != _VERSIONS:
        return None
    return [Entry(**entry) for entry in manifest["segments"]]


def save_manifest(shelf: Shelf, entries: list[Entry]) -> None:
    manifest = {"versions": _VERSIONS, "segments": list(map(vars, entries))}
    shelf.put(MANIFEST_KEY, json.dumps(manifest).encode())
