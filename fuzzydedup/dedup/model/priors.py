"""What is believed about the levels of agreement before the file is seen.

Learning starts from here and is pulled back here, so a file too small to teach anything is judged
by these figures alone.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.fields import Field, are_people
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.levels import BY_DISTANCE, Level, Method

Shares = NDArray[np.float64]
"""One figure for each level."""


def among_matches(field: Field) -> Shares:
    """The expected share of each level among duplicates."""
    shares, changes = _between(field, 0), KINDS[field.kind].changes
    shares[Level.SAME], shares[Level.DIFFERENT] = 1 - changes - shares.sum(), changes
    return shares


def by_chance(field: Field) -> Shares:
    """The expected share of each level among unrelated pairs."""
    shares, chance = _between(field, 1), KINDS[field.kind].chance
    shares[Level.SAME], shares[Level.DIFFERENT] = chance, 1 - chance - shares.sum()
    return shares


def _between(field: Field, side: int) -> Shares:
    known = {**tuning.LEVEL_SHARES[field.method], **KINDS[field.kind].level_shares}
    shares = np.array([known.get(level, tuning.UNFORESEEN)[side] for level in Level])
    shares[[Level.BLANK, Level.SAME, Level.DIFFERENT]] = 0
    return shares


def most_by_chance(field: Field, *, is_lone: bool) -> Shares:
    """The most that learning may make of ``by_chance``. ``is_lone``: there is no other field."""
    limits = {}
    is_name = field.role == Role.NAME
    if is_name and (
        field.kind in ("organisation", "product") or (field.kind == "text" and is_lone)
    ):
        limits = tuning.OWN_NAMES
    elif is_lone or (
        is_name and field.kind in ("email", "phone", "identifier", "unique", "website", "street")
    ):
        limits = {Level.SAME: tuning.OWN_NAMES[Level.SAME]}  # nothing else could say who a row is
    return np.array([limits.get(level, 1.0) for level in Level])


def of_copies(prior: Shares) -> Shares:
    """The shares for nameless rows. There, rows that are merely near are of one sort, not one."""
    shares = prior * tuning.CHANGED_IN_COPIES / (1 - prior[Level.SAME])
    shares[Level.SAME] = 1 - tuning.CHANGED_IN_COPIES
    return np.asarray(shares)


def credible(
    field: Field, learned: Shares, prior: Shares, *, beside: Sequence[Field], is_across: bool
) -> Shares:
    """Learned shares among duplicates, cut back to what duplicates could really show."""
    shares = learned.copy()
    if field.kind == "unique" and not are_people(beside):  # more would be a range of siblings
        differing = ~np.isin(np.arange(len(shares)), [Level.SAME, Level.CONTAINED])
        shares[differing] = np.minimum(shares[differing], 2 * prior[differing])
        return np.asarray(shares / shares.sum())
    if field.method not in (Method.WORDS, *BY_DISTANCE):
        vague = slice(Level.SIMILAR_1, Level.DIFFERENT)
        shares[vague] = np.minimum(shares[vague], tuning.MOST_OF_PRIOR * prior[vague])
        most_vague = tuning.MOST_RENAMED if field.role == Role.NAME else tuning.MOST_VAGUE
        shares[vague] *= min(most_vague / shares[vague].sum(), 1)
    elif field.method == Method.WORDS and field.role == Role.NAME and not is_across:
        shares[Level.NUMBER] = min(shares[Level.NUMBER], prior[Level.NUMBER])
        loose = shares[Level.CONTAINED :].sum() + shares[Level.LOOKALIKE]
        scale = min(
            tuning.MOST_REWORDED / (1 - tuning.MOST_REWORDED) * (shares.sum() - loose) / loose, 1
        )
        shares[Level.CONTAINED :] *= scale
        shares[Level.LOOKALIKE] *= scale
    if field.kind == "street":  # more would be neighbours
        shares[Level.NUMBER] = min(shares[Level.NUMBER], tuning.MOST_RENUMBERED)
    most = tuning.MOST_RENAMED if field.role == Role.NAME else KINDS[field.kind].most_changes
    if field.kind == "date" and field.role == Role.PERSONAL:
        most = tuning.MOST_REBORN
    is_telling = any(f.role == Role.PERSONAL and f.kind != "given" for f in beside)
    if (field.role, field.kind) == (Role.NAME, "given") and not is_telling:
        most = tuning.MOST_RENAMED_UNSEEN
    unlike = shares[tuning.UNLIKE :].sum()
    kept = min(unlike / shares.sum(), most)
    shares[tuning.UNLIKE :] *= kept / unlike
    shares[: tuning.UNLIKE] *= (1 - kept) / shares[: tuning.UNLIKE].sum()
    return shares
