"""The digests by which a forgotten person is known again: each of several cells together.

Stores hold them and not the cells, so how they are made is part of the store's format.
"""

from collections.abc import Iterator, Sequence

from fuzzydedup.dedup.identity.hashes import Hasher, Hashes, loosely


def digests_of(
    hashes: Hashes, recipes: Sequence[Sequence[int]], hasher: Hasher
) -> Iterator[list[bytes]]:
    """The digests of each line, from the recipes that it has all the cells for.

    The last is of all that it says. One that fills no recipe is known by its name too.
    """
    *telling, numbered, name, everything = recipes
    for cells in loosely(hashes).T.tolist():
        chosen = [own for recipe in telling if all(own := [cells[c] for c in recipe])]
        if not chosen:
            chosen.append([cells[column] for column in name])
        if all(own := [cells[column] for column in numbered]):
            chosen.append(own)
        chosen.append([cells[column] for column in everything])
        filled = (sorted(filter(None, own)) for own in chosen)
        yield [hasher.digest(str(own).encode()) for own in filled if own]
