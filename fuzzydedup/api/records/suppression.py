"""A collection's suppression list, which keeps forgotten people from coming back."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.identity.digests import digests_of
from fuzzydedup.dedup.identity.hashes import Hasher, Hashes
from fuzzydedup.dedup.merge.contacts.words import slot_name
from fuzzydedup.store.departures import add_forgotten, load_forgotten
from fuzzydedup.store.editor import Editor

RECIPES = "recipes"
"""The setting that has each set of recipes by which digests were made, with columns by name."""


def digests_by(
    recipes: Sequence[Sequence[str]], names: list[str], hashes: Hashes, hasher: Hasher
) -> Iterator[list[bytes]]:
    """The digests of each line of ``hashes``. A column that is gone counts as blank."""
    places = [[names.index(n) if n in names else len(names) for n in own] for own in recipes]
    return digests_of(np.pad(hashes, ((0, 1), (0, 0))), places, hasher)


def key_digest(source: int, key: np.uint64, hasher: Hasher) -> bytes:
    """The digest of a record's key, which means nothing in another file."""
    return hasher.digest(f"{source}:{key}".encode())


def suppressed(
    editor: Editor, hashes: Hashes, hasher: Hasher, keyed: tuple[int, int] | None
) -> NDArray[np.bool_]:
    """Whether each of some rows is of someone who was forgotten. ``keyed`` has the rows' source
    and the column of their key, if that can be trusted.

    All that such a row says is added to the list, so the person is still known after many edits.
    """
    is_listed, info = np.zeros(hashes.shape[1], np.bool_), editor.info
    if not info.erasures:
        return is_listed
    listed = load_forgotten(editor)
    if keyed:
        is_listed[:] = [key_digest(keyed[0], key, hasher) in listed for key in hashes[keyed[1]]]
    slots = {name: slot_name(name) for name in info.columns}
    mailboxes = [[name] for name, slot in slots.items() if slot.kind == "email" and not slot.owner]
    for recipes in info.settings[RECIPES]:
        recipes = [*(own for own in mailboxes if own not in recipes), *recipes]
        for row, digests in enumerate(digests_by(recipes, info.columns, hashes, hasher)):
            if is_listed[row] or not listed.isdisjoint(digests):
                is_listed[row] = True
                add_forgotten(editor, digests)
    return is_listed
