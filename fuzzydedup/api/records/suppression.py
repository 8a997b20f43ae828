"""A collection's suppression list, which keeps forgotten people from coming back."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.api.records.departures import hasher_of, hashes_of
from fuzzydedup.dedup.identity.digests import digests_of
from fuzzydedup.dedup.identity.hashes import UNKNOWN, Hasher, Hashes
from fuzzydedup.dedup.merge.contacts.words import slot_name
from fuzzydedup.store.cells import decode
from fuzzydedup.store.departures import Departed, add_forgotten, load_departed, load_forgotten
from fuzzydedup.store.editor import Editor, Stored
from fuzzydedup.text.column import encode_columns

RECIPES = "recipes"
"""The setting that has each set of recipes by which digests were made, with columns by name."""


def _digests_by(
    recipes: Sequence[Sequence[str]], names: list[str], hashes: Hashes, hasher: Hasher
) -> Iterator[list[bytes]]:
    """The digests of each line of ``hashes``. A column that is gone counts as blank."""
    places = [[names.index(n) if n in names else len(names) for n in own] for own in recipes]
    return digests_of(np.pad(hashes, ((0, 1), (0, 0))), places, hasher)


def _key_digest(source: int, key: np.uint64, hasher: Hasher) -> bytes:
    """The digest of a record's key, which means nothing in another file."""
    return hasher.digest(f"{source}:{key}".encode())


def suppressed(editor: Editor, hashes: Hashes, keyed: tuple[int, int] | None) -> NDArray[np.bool_]:
    """Whether each of some rows is of someone who was forgotten. ``keyed`` has the rows' source
    and the column of their key, if that can be trusted.

    All that such a row says is added to the list, so the person is still known after many edits.
    """
    is_listed, info = np.zeros(hashes.shape[1], np.bool_), editor.info
    if not info.erasures:
        return is_listed
    listed, hasher = load_forgotten(editor), hasher_of(editor)
    if keyed:
        is_listed[:] = [_key_digest(keyed[0], key, hasher) in listed for key in hashes[keyed[1]]]
    slots = {name: slot_name(name) for name in info.columns}
    mailboxes = [[name] for name, slot in slots.items() if slot.kind == "email" and not slot.owner]
    for recipes in info.settings[RECIPES]:
        recipes = [*(own for own in mailboxes if own not in recipes), *recipes]
        for row, digests in enumerate(_digests_by(recipes, info.columns, hashes, hasher)):
            if is_listed[row] or not listed.isdisjoint(digests):
                is_listed[row] = True
                add_forgotten(editor, digests)
    return is_listed


def suppress_keys(editor: Editor, key: int, stored: list[Stored], departed: list[Departed]) -> None:
    """List the keys that a person's records have in the column ``key``."""
    hasher, width = hasher_of(editor), len(editor.info.columns)
    keys = [
        *hasher.of_texts(row[key] for row in decode([s.text for s in stored], width)),
        *hashes_of(departed, width)[key],
    ]
    sources = [*(record.source for record in stored), *(record.source for record in departed)]
    pairs = zip(sources, keys, strict=True)
    add_forgotten(
        editor, [_key_digest(source, own, hasher) for source, own in pairs if own > UNKNOWN]
    )


def suppress(
    editor: Editor,
    recipes: list[list[str]],
    numbers: list[int],
    rows: list[list[str]],
    departed: list[Departed],
) -> list[Departed]:
    """List what identifies a person, less what others share. Gives their departed records.

    Those include any that left before a dedup saw them, and have all that one of theirs says.
    """
    names, hasher = editor.info.columns, hasher_of(editor)

    def hashed(cells: Sequence[Sequence[str]]) -> Hashes:
        return hasher.of_columns(encode_columns(names, [cells]))

    def digests(hashes: Hashes) -> list[list[bytes]]:
        return list(_digests_by(recipes, names, hashes * (hashes != UNKNOWN), hasher))

    own = digests(np.hstack([hashed(rows), hashes_of(departed, len(names))]))
    listed, theirs = set(chain.from_iterable(own)), set(numbers)
    for batch in editor.scan():
        others = [c for n, c in zip(batch.numbers, batch.cells, strict=True) if n not in theirs]
        listed.difference_update(*digests(hashed(others)))
    wholes = {each[-1] for each in own if each}
    everyone = load_departed(editor)
    for record, each in zip(everyone, digests(hashes_of(everyone, len(names))), strict=True):
        if record not in departed:
            if wholes.intersection(each):
                departed = [*departed, record]
            else:
                listed.difference_update(each)
    add_forgotten(editor, sorted(listed | wholes))
    return departed
