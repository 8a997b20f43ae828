"""What is believed about the levels of agreement before the file is seen.

Learning starts from here and is pulled back here, so a file too small to teach anything is judged
by these figures alone.
"""

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.levels import Level, Method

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
    shares = np.array(
        [tuning.LEVEL_SHARES[field.method].get(level, tuning.UNFORESEEN)[side] for level in Level]
    )
    shares[[Level.BLANK, Level.SAME, Level.DIFFERENT]] = 0
    return shares


def most_by_chance(field: Field, *, is_lone: bool) -> Shares:
    """The most that learning may make of ``by_chance``. ``is_lone``: there is no other field."""
    limits = {}
    is_name = field.role == Role.NAME
    if is_name and (field.kind == "organisation" or (field.kind == "text" and is_lone)):
        limits = tuning.OWN_NAMES
    elif is_lone or (is_name and field.kind in ("email", "phone", "identifier", "street")):
        limits = {Level.SAME: tuning.OWN_NAMES[Level.SAME]}  # nothing else could say who a row is
    return np.array([limits.get(level, 1.0) for level in Level])


def credible(field: Field, learned: Shares, prior: Shares, *, is_across: bool) -> Shares:
    """Learned shares among duplicates, cut back to what duplicates could really show."""
    shares = learned.copy()
    if field.method != Method.WORDS:
        vague = slice(Level.SIMILAR_1, Level.DIFFERENT)
        shares[vague] = np.minimum(shares[vague], tuning.MOST_OF_PRIOR * prior[vague])
        most_vague = tuning.MOST_RENAMED if field.role == Role.NAME else tuning.MOST_VAGUE
        shares[vague] *= min(most_vague / shares[vague].sum(), 1)
    elif field.role == Role.NAME and not is_across:
        loose = shares[Level.CONTAINED :].sum() + shares[Level.LOOKALIKE]
        scale = min(
            tuning.MOST_REWORDED / (1 - tuning.MOST_REWORDED) * (shares.sum() - loose) / loose, 1
        )
        shares[Level.CONTAINED :] *= scale
        shares[Level.LOOKALIKE] *= scale
    most = tuning.MOST_RENAMED if field.role == Role.NAME else KINDS[field.kind].most_changes
    if field.kind == "date" and field.role == Role.PERSONAL:
        most = tuning.MOST_REBORN
    unlike = shares[tuning.UNLIKE :].sum()
    kept = min(unlike / shares.sum(), most)
    shares[tuning.UNLIKE :] *= kept / unlike
    shares[: tuning.UNLIKE] *= (1 - kept) / shares[: tuning.UNLIKE].sum()
    return shares
