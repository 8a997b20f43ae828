"""Ids for rows that bring none."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import chain

from fuzzydedup.store import cells
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import Source


def new_ids(editor: Editor) -> Iterator[str]:
    """Numbers above every one that the collection has ever held."""
    info = editor.info
    while True:
        info.next_id += 1
        yield str(info.next_id - 1)


def earlier_ids(
    editor: Editor, source: Source | None, batches: Callable[[], Iterator[list[list[str]]]]
) -> list[str | None]:
    """For each row of a file, the id that it has in a source, or else anywhere in the collection.

    A row that is unchanged keeps its id wherever it moved. Within a source, so does a row that
    stands where a vanished one stood and has at least half of its cells.
    """
    ids: list[str] = []
    places: defaultdict[bytes, list[int]] = defaultdict(list)
    for stored in editor.stored_from(source):
        places[_fingerprint(stored.text)].append(len(ids))
        ids.append(stored.id)
    for same in places.values():
        same.reverse()
    matches: list[int | None] = []
    for row in chain.from_iterable(batches()):
        found = places.get(_fingerprint(cells.encode(row)))
        matches.append(found.pop() if found else None)

    vanished = set(chain.from_iterable(places.values()))
    if source and vanished:
        expected = 0
        for i, row in enumerate(chain.from_iterable(batches())):
            stands_in = matches[i] is None and expected in vanished
            if stands_in and _is_edit(editor.fetch_ids([ids[expected]]).cells[0], row):
                vanished.remove(expected)
                matches[i] = expected
            if (match := matches[i]) is not None:
                expected = match + 1
    return [None if match is None else ids[match] for match in matches]


def _fingerprint(text: str) -> bytes:
    return hashlib.blake2b(text.encode(), digest_size=16).digest()


def _is_edit(old: list[str], new: list[str]) -> bool:
    same = [before == after for before, after in zip(old, new, strict=True) if before]
    return 2 * sum(same) >= len(same)
