"""A collection's suppression list, which keeps forgotten people from coming back."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.identity.digests import digests_of
from fuzzydedup.dedup.identity.hashes import Hasher, Hashes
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


def suppressed(editor: Editor, hashes: Hashes, hasher: Hasher) -> NDArray[np.bool_]:
    """Whether each of some rows is of someone who was forgotten.

    All that such a row says is added to the list, so the person is still known after many edits.
    """
    is_listed, info = np.zeros(hashes.shape[1], np.bool_), editor.info
    listed = load_forgotten(editor)
    for recipes in info.settings.get(RECIPES, ()):
        for row, digests in enumerate(digests_by(recipes, info.columns, hashes, hasher)):
            if not listed.isdisjoint(digests):
                is_listed[row] = True
                add_forgotten(editor, digests)
    return is_listed
