"""Check an index against itself, and against the records that it should hold."""

from collections import Counter

import numpy as np

from fuzzydedup.errors import StoreError
from fuzzydedup.index.pages import Array, blobs_of, damaged
from fuzzydedup.index.shelf import Shelf
from fuzzydedup.search.segments.build import Rows, build_segment, terms_of
from fuzzydedup.search.segments.manifest import MANIFEST_KEY, Entry, parse_manifest
from fuzzydedup.search.segments.segment import Segment
from fuzzydedup.search.segments.variants import Batches
from fuzzydedup.search.segments.writer import Layout


def verify_index(shelf: Shelf, layout: Layout, batches: Batches) -> list[str]:
    """What is wrong with the index, given all the records."""
    entries = parse_manifest(shelf.get(MANIFEST_KEY))
    if entries is None:
        return ["The search index is missing, or was made by another release."]
    problems = []
    indexed, expected = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    for entry in entries:
        try:
            indexed.append(_verified_rows(shelf, entry, layout.width))
        except (StoreError, ValueError, LookupError):
            problems.append(f"Segment {entry.name} of the search index is damaged.")
    for numbers, ids, rows in batches:
        expected.append(_fingerprints(numbers, ids, layout.values(rows)))
    held, wanted = np.concatenate(indexed), np.concatenate(expected)
    if missing := np.count_nonzero(~np.isin(wanted, held)):
        problems.append(f"The search index lacks {missing:,} of the records as they are now.")
    if extra := len(held) - (len(wanted) - missing):
        problems.append(f"{extra:,} of the search index's rows are not among the records.")
    return problems


def _fingerprints(numbers: list[int], ids: list[str], values: list[list[str]]) -> Array:
    return np.fromiter(map(hash, zip(numbers, ids, *values, strict=True)), np.int64)


def _verified_rows(shelf: Shelf, entry: Entry, fields: int) -> Array:
    """Build a segment again from its own rows, compare, and fingerprint the live ones."""
    segment, rows = Segment(shelf, entry), Rows([[] for _ in range(fields)])
    segment.read_rows(shelf, rows, removed_too=True)
    for key, data in blobs_of(entry.prefix, build_segment(rows)):
        if shelf.get(key) != data:
            raise damaged(key)
    removed = np.flatnonzero(segment.alive == 0).tolist()
    gone = Counter(terms_of(cells[i] for cells in rows.values for i in removed))
    if len(removed) != entry.removed or segment.removed_terms(shelf) != segment.numbered(
        shelf, gone
    ):
        raise damaged(entry.prefix)
    return _fingerprints(rows.numbers, rows.ids, rows.values)[segment.alive > 0]
