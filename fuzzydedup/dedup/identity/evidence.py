"""The evidence that a row is an earlier record, edited.

As in dedup, an equal value counts by its rarity, in bits. But a row rarely changes in more than
one way between two exports, so every change after the first costs dearly; that is what tells an
edit from a namesake. And no sum of shared things makes up for another name: a household or a firm
shares everything else.
"""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.dedup.identity.hashes import BLANK, UNKNOWN, Hasher, Hashes, loosely, words_of
from fuzzydedup.dedup.identity.respelling import is_respelling, respellings
from fuzzydedup.dedup.identity.traits import Part, Trait, traits_of
from fuzzydedup.text.column import Column

Lines = NDArray[np.intp]
Flags = NDArray[np.bool_]

SURE = 8.0
"""The least evidence, in bits, on which a row is taken for a record."""

_CHANGED, _RESPELLED, _REFILLED = 8.0, 3.0, 2.0  # what a changed cell costs; the last, for filler
_FIRST_CHANGE = 5.0  # is let off: had it none, the row would not be in question
_ADDRESS_BITS = 17.0  # for all of its columns together, as they settle each other
_FEWEST_ROWS = 1000  # a smaller table's counts say nothing of how rare a value is
_FEWEST_PROFILED = 50
_COMMON_SHARE, _COMMON_ROWS = 1 / 16, 5  # a value that is on more than both is filler
_MOST_COPIES = 3  # of one entity; an e-mail address on more rows is a group's
_ADDRESS = (Part.STREET, Part.AREA)
_PERSON = [Part.SURNAME, Part.NUMBER, Part.PERSONAL]
_OWN = [*_PERSON, Part.EMAIL, Part.CONTACT]
_TELLING = [Part.NUMBER, Part.EMAIL, Part.CONTACT, Part.STREET]


class Verdict(NamedTuple):
    bits: NDArray[np.float32]
    """Minus infinity where the two may be two people, however much they share."""
    is_stranger: Flags
    """Whether they are plainly two, so that not even an equal row number joins them."""


class Lineup:
    """Rows and earlier records, numbered as the lines of one table.

    The first ``rows`` lines are rows of the new version. Stored records follow: up to ``context``
    those that are not in question, and only help to show how common each value is. Last come the
    ``departed`` ones, which have hashes and no cells.
    """

    def __init__(
        self, columns: Sequence[Column], rows: int, context: int, departed: Hashes, hasher: Hasher
    ) -> None:
        self._columns, self._new, self._rows, self._hasher = columns, rows, context, hasher
        self.hashes = np.hstack([hasher.of_columns(columns), departed])
        self.compared = [c for c, hashes in enumerate(self.hashes) if hashes.any()]
        self.volatile: set[int] = set()
        """Columns that have changed nearly everywhere, so that a change in them costs nothing."""
        self._holders: dict[int, NDArray[np.int32]] = {}

    @cached_property
    def parts(self) -> dict[int, Part]:
        """The part of each compared column, the names first."""
        parts = ((c, self._traits[c].part) for c in self.compared)
        return dict(sorted(parts, key=lambda item: item[1]))

    def leave_out(self, columns: Collection[int]) -> None:
        """Call it before any pair is weighed."""
        self.compared = [c for c in self.compared if c not in columns]

    def excuse_blanks(self, lines: Lines) -> None:
        """Let it cost nothing that a row fills what these records left blank."""
        own = self.hashes[:, lines]
        self.hashes[:, lines] = np.where(own == BLANK, UNKNOWN, own)

    def cells(self, column: int, lines: Lines) -> list[str]:
        return self._columns[column].cells(lines)

    def has_cells(self, lines: Lines) -> Flags:
        return lines < len(self._columns[0])

    def differs(self, column: int, old: Lines, new: Lines) -> Flags:
        """Whether the exact text of a cell has changed."""
        before = self.hashes[column, old]
        return np.asarray((before != self.hashes[column, new]) & (before != UNKNOWN))

    def summed(self, columns: Iterable[int], *, exact: bool = False) -> Hashes:
        """One hash for some cells of each line; ``BLANK`` if they all are."""
        total = np.zeros(self.hashes.shape[1], np.uint64)
        for column in columns:
            hashes = self.hashes[column]
            total += (hashes if exact else loosely(hashes)) * np.uint64(2 * column + 1)
        return total

    def weigh(self, old: Lines, new: Lines) -> Verdict:
        seen = self._compare(old, new)
        agreed, respelled = seen.agreed, seen.respelled
        replaced, shared = seen.replaced, seen.shared
        is_renamed, conflicts = replaced[Part.NAME] > 0, replaced[_PERSON].sum(axis=0)
        has_number, has_email = shared[Part.NUMBER] == 0, shared[Part.EMAIL] <= _MOST_COPIES
        is_proven, is_sole = has_number | has_email, seen.tally.changes <= 1

        is_named = agreed[Part.NAME] + respelled[Part.NAME] > 0
        is_edit = ~is_renamed & (is_named | is_proven | (seen.tally.changes == 0))
        # Twins have names alike; father and son, or two colleagues, may have one name.
        is_doubtful = (conflicts > 0) | (respelled[Part.NAME] > 0) & replaced[_OWN].any(axis=0)
        is_edit &= ~is_doubtful | is_sole | is_proven & (conflicts <= 1)
        is_bare = ~agreed[_TELLING].any(axis=0)
        is_namesake = is_bare & ((replaced[_TELLING] > 0).sum(axis=0) > 1)
        is_edit &= ~is_namesake
        is_bare &= is_edit & (seen.tally.total >= SURE)
        is_bare &= (shared[Part.NAME] > 0) & replaced[: Part.FILLER].any(axis=0)
        is_edit[is_bare] = ~self._have_siblings(old[is_bare], new[is_bare])

        is_corrected = is_renamed & is_sole & has_email
        is_corrected[is_corrected] = self._own_email(old[is_corrected], new[is_corrected])
        is_edit |= is_corrected | has_number & (conflicts == 0)
        is_other = is_renamed | is_namesake | (replaced[Part.PERSONAL] > 0)
        is_stranger = ~is_edit & (is_other | (conflicts > 0) & (seen.tally.total < SURE))
        return Verdict(np.where(is_edit, seen.tally.total, -np.inf).astype(np.float32), is_stranger)

    def _compare(self, old: Lines, new: Lines) -> "_Comparison":
        seen, address = _Comparison(len(old)), _Tally(len(old))
        for column, part in self.parts.items():
            before, after = self.hashes[column, old], self.hashes[column, new]
            is_filled = (before > UNKNOWN) & (after != BLANK)
            is_changed = (loosely(before) != loosely(after)) & (before != UNKNOWN)
            is_steady = column not in self.volatile or part <= Part.SURNAME
            if part == Part.FILLER:
                seen.tally.charge(is_changed * _REFILLED * is_steady)
                continue
            is_same, is_near = is_filled & ~is_changed, is_filled & is_changed
            is_near &= seen.replaced[Part.NAME] == 0  # which spares hopeless pairs the work
            is_near[is_near] = self._respelled(column, old[is_near], new[is_near])
            bits, others = self._bits(column, old, new)
            tally = address if part in _ADDRESS else seen.tally
            tally.bits += bits * (is_same | is_near) - _RESPELLED * is_near
            tally.charge(np.where(is_near, _RESPELLED, _CHANGED) * is_changed * is_steady)
            seen.agreed[part] += is_same
            seen.respelled[part] += is_near
            seen.replaced[part] += is_filled & is_changed & ~is_near & is_steady
            np.minimum(seen.shared[part], others, out=seen.shared[part], where=is_same)
        seen.tally.bits += np.minimum(address.bits, _ADDRESS_BITS)
        seen.tally.charge(address.dearest)
        return seen

    def _have_siblings(self, old: Lines, new: Lines) -> Flags:
        """Whether another row also has all that a pair agrees in, as a firm's branches do."""
        columns = [column for column, part in self.parts.items() if part != Part.FILLER]
        before, after = (loosely(self.hashes[:, lines][columns]) for lines in (old, new))
        patterns, of_pair = np.unique(before == after, axis=1, return_inverse=True)
        has_any = np.zeros(len(old), np.bool_)
        for number, pattern in enumerate(patterns.T):
            keys = self.summed(compress(columns, pattern))[: self._rows]
            values, counts = np.unique(keys, return_counts=True)
            chosen = of_pair.reshape(-1) == number
            has_any[chosen] = counts[values.searchsorted(keys[new[chosen]])] > 1
        return has_any

    @cached_property
    def _traits(self) -> list[Trait]:
        """By the stored records if there are enough, since a file of changes has few columns."""
        stored = len(self._columns[0]) - self._new
        lines = (
            slice(self._new, None)
            if stored >= min(self._new, _FEWEST_PROFILED)
            else slice(self._new)
        )
        return traits_of([column.take(lines) for column in self._columns])

    def _bits(
        self, column: int, old: Lines, new: Lines
    ) -> tuple[NDArray[np.float64], NDArray[np.int32]]:
        """The evidence of the commoner of two values, and the other rows that hold it."""
        if column not in self._holders:
            _, values = np.unique(loosely(self.hashes[column]), return_inverse=True)
            counts = np.bincount(values[: self._rows], minlength=len(values)).astype(np.int32)
            self._holders[column] = counts[values]
        holders = self._holders[column]
        others = np.maximum(holders[old], holders[new]) - 1
        chance = np.maximum(others / max(self._rows, _FEWEST_ROWS), 2 ** -self._traits[column].bits)
        is_filler = others > max(_COMMON_SHARE * self._rows, _COMMON_ROWS)
        return -np.log2(chance) * ~is_filler, others

    def _respelled(self, column: int, old: Lines, new: Lines) -> Flags:
        """For a departed record only names are tried, as each costs hundreds of hashes."""
        is_near, is_kept = np.zeros(len(old), np.bool_), self.has_cells(old)
        pairs = self.cells(column, old[is_kept]), self.cells(column, new[is_kept])
        is_near[is_kept] = list(map(is_respelling, *pairs))
        if self.parts[column] <= Part.SURNAME:
            gone = np.flatnonzero(~is_kept)
            texts = self.cells(column, new[gone])
            for text, places in _grouped(texts, gone.tolist()).items():
                guesses = list(respellings(text))
                tried = dict(zip(loosely(self._hasher.of_texts(guesses)).tolist(), guesses))  # noqa: B905
                found = map(tried.get, loosely(self.hashes[column, old[places]]).tolist())
                is_near[places] = [bool(guess and is_respelling(guess, text)) for guess in found]
        return is_near

    def _own_email(self, old: Lines, new: Lines) -> Flags:
        """Whether the address is spelled from the old name or the new, and so is no household's."""
        is_own = np.zeros(len(old), np.bool_)
        names = [c for c, part in self.parts.items() if part == Part.NAME]
        emails = [c for c, part in self.parts.items() if part == Part.EMAIL]
        for lines in (new, np.where(self.has_cells(old), old, new)):
            for name, email in ((name, email) for name in names for email in emails):
                pairs = self.cells(name, lines), self.cells(email, new)
                is_own |= np.fromiter(map(_spells, *pairs), np.bool_, len(old))
        return is_own


class _Tally:
    """The bits that pairs have gained, and what their changes cost."""

    def __init__(self, size: int) -> None:
        self.bits, self.cost, self.dearest = np.zeros((3, size))
        self.changes = np.zeros(size, np.int32)

    def charge(self, cost: NDArray[np.floating]) -> None:
        self.cost += cost
        self.changes += cost > 0
        np.maximum(self.dearest, cost, out=self.dearest)

    @property
    def total(self) -> NDArray[np.float64]:
        return np.asarray(self.bits - self.cost + np.minimum(self.dearest, _FIRST_CHANGE))


class _Comparison:
    """For each part and pair, how many filled cells ``agreed``, were ``respelled`` or were
    ``replaced``; and with how few other rows an agreeing value is ``shared``.
    """

    def __init__(self, size: int) -> None:
        self.tally = _Tally(size)
        self.agreed, self.respelled, self.replaced = np.zeros((3, len(Part), size), np.int16)
        self.shared = np.full((len(Part), size), np.iinfo(np.int32).max, np.int32)


def _grouped(texts: list[str], places: list[int]) -> dict[str, list[int]]:
    groups: dict[str, list[int]] = {}
    for text, place in zip(texts, places, strict=True):
        groups.setdefault(text, []).append(place)
    return groups


def _spells(name: str, email: str) -> bool:
    return any(first in words_of(email.partition("@")[0]) for first in words_of(name)[:1])
