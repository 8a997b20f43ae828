"""Which earlier record each row is: by the export's key while it can be trusted, else by content.

A key is trusted until the rows contradict it: until records turn up under other keys while
strangers have theirs, as happens to row numbers, or most keys have been issued anew.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.identity.by_content import NO_PAIRS, Pairs, joined, pair_by_content, without
from fuzzydedup.dedup.identity.claims import Claim
from fuzzydedup.dedup.identity.evidence import Flags, Lines, Lineup
from fuzzydedup.dedup.identity.hashes import UNKNOWN, Hashes, loosely

_FEWEST_MOVED = 3  # fewer may be records that someone deleted and entered again


class Key(NamedTuple):
    column: int
    is_counter: bool
    """Whether it counts the rows, which a real key can do by chance."""
    is_own_id: bool
    """Whether its name says that it is the record's id, and not perhaps its company's."""
    is_named: bool
    """Whether the user named it, and so vouches for it even if it is a counter."""


class Followed(NamedTuple):
    pairs: Pairs
    is_key_trusted: bool = True


def follow(
    lineup: Lineup,
    old: Lines,
    claims: NDArray[np.integer],
    new: Lines,
    key: Key | None,
    unchanged: int,
) -> Followed:
    """Pair earlier records, which have these ``claims``, with rows."""
    claim_of = np.zeros(lineup.hashes.shape[1], np.int8)
    claim_of[old] = claims

    def by_content(taken: Pairs) -> Pairs:
        found = NO_PAIRS
        for claim in (Claim.OWN, Claim.LOOSE, Claim.FOREIGN):
            olds = without(old[claims == claim], taken.old)
            news = without(new, np.append(taken.new, found.new))
            found = joined([found, pair_by_content(lineup, olds, news, unchanged + len(taken.old))])
        return found

    if key is None:
        return Followed(by_content(NO_PAIRS))
    lineup.leave_out([key.column])
    keys = lineup.hashes[key.column]
    keyed = _by_key(lineup, keys, old, claims, new)
    is_stranger = lineup.weigh(*keyed).is_stranger
    alike = by_content(keyed.where(~is_stranger))

    def is_rekeyed(pairs: Pairs) -> Flags:
        before, after = keys[pairs.old], keys[pairs.new]
        return np.asarray(
            (claim_of[pairs.old] == Claim.OWN)
            & (np.minimum(before, after) > UNKNOWN)
            & (before != after)
        )

    moved, strangers = alike.where(is_rekeyed(alike)), keyed.where(is_stranger)
    displaced = np.sum(np.isin(moved.old, strangers.old) | np.isin(moved.new, strangers.new))
    stayed = len(keyed.old) - len(strangers.old)
    if (
        (key.is_counter and displaced)
        or displaced >= max(_FEWEST_MOVED, stayed)
        or len(moved.old) >= max(_FEWEST_MOVED, stayed + unchanged)
    ):
        return Followed(by_content(NO_PAIRS) if stayed else alike, is_key_trusted=False)

    if not key.is_own_id:
        return Followed(joined([keyed.where(~is_stranger), alike]))
    is_vouched = (
        (claim_of[keyed.old] == Claim.OWN)
        & ~is_rekeyed(keyed)
        & (key.is_named or not key.is_counter)
    )
    keyed = keyed.where(is_vouched | ~is_stranger)
    is_taken = np.isin(alike.old, keyed.old) | np.isin(alike.new, keyed.new)
    return Followed(joined([keyed, alike.where(~is_taken & ~is_rekeyed(alike))]))


def _by_key(
    lineup: Lineup, keys: Hashes, old: Lines, claims: NDArray[np.integer], new: Lines
) -> Pairs:
    """The pairs that are alone in having a key: as it is written, or else but for its form."""
    found, ranks = NO_PAIRS, 2 * claims + ~lineup.has_cells(old)
    for form in (keys, loosely(keys)):
        for rank in np.unique(ranks):
            olds = _sole_holders(form, without(old[ranks == rank], found.old))
            news = _sole_holders(form, without(new, found.new))
            _, ones, others = np.intersect1d(form[olds], form[news], True, return_indices=True)
            found = joined([found, Pairs(olds[ones], news[others])])
    return found


def _sole_holders(keys: Hashes, lines: Lines) -> Lines:
    values, firsts, counts = np.unique(keys[lines], return_index=True, return_counts=True)
    return np.asarray(lines[firsts[(counts == 1) & (values > UNKNOWN)]])
