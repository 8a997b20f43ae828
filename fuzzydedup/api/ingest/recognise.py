"""Which record, if any, each row of a table is.

Most rows of a new version are unchanged, and are known by their whole text. Only the others, and
the records that are then unaccounted for, are hashed and handed to ``dedup.identity``.
"""

import hashlib
from array import array
from collections import deque
from dataclasses import dataclass, field
from itertools import chain, compress, islice
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from fuzzydedup.api.ingest.earlier import NO_ROW, Earlier, cells_of, in_question
from fuzzydedup.api.ingest.version import Version
from fuzzydedup.api.records.departures import hasher_of, hashes_of
from fuzzydedup.api.records.suppression import suppressed
from fuzzydedup.api.tables.id_column import counts_rows, key_column, names_the_record, row_counters
from fuzzydedup.dedup.identity.claims import Claim
from fuzzydedup.errors import DataError
from fuzzydedup.progress import Progress
from fuzzydedup.store import cells
from fuzzydedup.store.departures import Departed, remembers_anyone
from fuzzydedup.store.editor import Editor
from fuzzydedup.text.column import encode_columns

if TYPE_CHECKING:
    from fuzzydedup.dedup.identity.evidence import Lineup
    from fuzzydedup.dedup.identity.follow import Key

_CONTEXT_ROWS = 2000  # other records, which show how common each value is


@dataclass
class Recognition:
    """What is known of a table's rows, by their numbers from 0. The others are new."""

    ids: list[str | None] = field(default_factory=list)
    """The id of the record that each row is."""
    unchanged: NDArray[np.int64] = field(default_factory=lambda: np.empty((0, 3), np.int64))
    """The row number, source and position of the record that a row equals; else ``NO_ROW``."""
    followed: dict[int, Earlier] = field(default_factory=dict)
    """For the rows that were edited or have returned."""
    unclaimed: list[Earlier] = field(default_factory=list)
    """The records in question that no row is."""
    forgotten: set[int] = field(default_factory=set)
    key: "Key | None" = None
    is_key_trusted: bool = True
    """False if the rows showed that the key does not stay with its records."""

    def count_stale(self) -> int:
        """How many of the file's stored records are to be replaced or removed."""
        earlier = chain(self.followed.values(), self.unclaimed)
        return sum(old.row != NO_ROW and old.claim == Claim.OWN for old in earlier)


def recognise(
    editor: Editor, version: Version, progress: Progress, *, readmit: bool
) -> Recognition:
    """With ``readmit``, no row is taken for someone who was forgotten."""
    found, has_gone = Recognition(), remembers_anyone(editor)
    by_id = version.id_place is not None and not version.mirror
    if by_id and version.track and editor.info.size and not version.is_id_named:
        _refuse_renumbered(editor, version)
    if not has_gone and (not editor.info.size or by_id or not version.track):
        return found
    progress(f"Comparing {version.label} with the store", 0, None)
    found.ids, stored = [None] * version.spool.size, list[Earlier]()
    if by_id:
        found.ids = [id if editor.stored(id) else None for id in version.own_ids()]
    elif version.track:
        stored = _find_unchanged(editor, version, found)
    found.unclaimed = stored
    if is_open := _open_rows(editor, version, found):
        _follow(editor, version, found, is_open)
    if readmit:
        found.forgotten.clear()
    return found


def _refuse_renumbered(editor: Editor, version: Version) -> None:
    """Refuse to update by a column that only numbers the rows. A shift shows in the last ones."""
    column, names = int(version.id_place or 0), editor.info.columns
    sample = version.sample
    if not counts_rows(sample[column], version.spool.size, in_order=True):
        return
    is_open = [False] * (version.spool.size - _CONTEXT_ROWS) + [True] * len(sample[column])
    records = filter(None, map(editor.stored, compress(version.own_ids(), is_open)))
    trial = Recognition([None] * len(is_open))
    trial.unclaimed = [Earlier(own.id, own.origin, own.row, Claim.OWN) for own in records]
    _follow(editor, version, trial, is_open)
    if not trial.is_key_trusted:
        raise DataError(
            f'The column "{names[column]}" of {version.label} only numbers the rows, so --update '
            "would put some in the place of others, and nothing was changed. Ingest the whole "
            "list without --update, or take the column all the same with --id."
        )


def _find_unchanged(editor: Editor, version: Version, found: Recognition) -> list[Earlier]:
    """Note the rows that equal a stored record, and give the file's records that none does.

    Equal rows take equal records in turn. A table of changes may equal any file's.
    """
    ids, numbers = list[str](), array("q")
    firsts: dict[bytes, int] = {}
    others: dict[bytes, deque[int]] = {}
    for place, record in enumerate(editor.stored_from(version.like if version.mirror else None)):
        ids.append(record.id)
        numbers.extend((record.row, record.source, record.position, record.origin))
        if firsts.setdefault(mark := _fingerprint(record.text), place) != place:
            others.setdefault(mark, deque()).append(place)
    if not ids:
        return []
    places = array("q")
    for row in chain.from_iterable(version.batches()):
        places.append(firsts.pop(mark := _fingerprint(cells.encode(row)), NO_ROW))
        if later := others.get(mark):
            firsts[mark] = later.popleft()
    records = np.append(numbers, [NO_ROW] * 4).reshape(-1, 4)
    found.unchanged = records[places, :3]
    found.ids = list(map([*ids, None].__getitem__, places))
    is_left = np.ones(len(records), np.bool_)
    is_left[places] = is_left[-1] = False
    left = zip(compress(ids, is_left.tolist()), records[is_left].tolist(), strict=True)
    claim = Claim.OWN if version.mirror else Claim.BY_KEY
    return [Earlier(id, origin, row, claim) for id, (row, _, _, origin) in left]


def _fingerprint(text: str) -> bytes:
    return hashlib.blake2b(text.encode(), digest_size=16).digest()


def _open_rows(editor: Editor, version: Version, found: Recognition) -> list[bool]:
    """Whether each row is still in question; empty if none is. One that has the id of another
    file's record is not: that is a copy, or a conflict.
    """
    is_open = [id is None for id in found.ids]
    files = {s.key for s in editor.sources() if s.digest} - {version.source.key, version.like.key}
    if version.mirror and files and any(is_open):
        own = {record.id for record in found.unclaimed}
        for row, id in enumerate(version.own_ids()):
            if is_open[row] and id not in own and (holder := editor.stored(id)):
                is_open[row] = holder.source not in files
    return is_open if any(is_open) else []


def _follow(editor: Editor, version: Version, found: Recognition, is_open: list[bool]) -> None:
    """Settle the open rows: edited, returned, forgotten or new."""
    sample, numbers = version.sample, np.flatnonzero(is_open)
    column = _key_column(editor, version)
    stored, departed = in_question(editor, version, found.unclaimed, column)
    earlier = stored + [Earlier(d.id, d.origin, NO_ROW, claim) for d, claim in departed.items()]
    found.unclaimed = earlier
    if not (earlier or editor.info.erasures):
        return
    from fuzzydedup.dedup.identity.follow import Key, follow

    if column is not None:
        is_own_id = version.id_place is not None or names_the_record(sample[column].name)
        is_counter = counts_rows(sample[column], version.spool.size, in_order=True)
        found.key = Key(column, is_counter, is_own_id, version.is_id_named)
    lineup, key = _line_up(editor, version, is_open, stored, list(departed)), found.key
    first = lineup.hashes.shape[1] - len(earlier)
    old, new = first + np.arange(len(earlier)), np.arange(len(numbers))
    claims = np.array([record.claim for record in earlier], np.int8)
    lineup.excuse_blanks(old[claims == Claim.LOOSE])  # a form asks for less than an export has
    pairs, found.is_key_trusted = follow(lineup, old, claims, new, key, len(is_open) - len(new))

    is_sure = key and key.is_own_id and found.is_key_trusted and not key.is_counter
    keyed = (version.source.key, key.column) if key and is_sure else None
    arrivals = np.setdiff1d(new, pairs.new[lineup.has_cells(pairs.old)], assume_unique=True)
    barred = arrivals[suppressed(editor, lineup.hashes[:, arrivals], keyed)]
    found.forgotten, pairs = set(numbers[barred].tolist()), pairs.where(~np.isin(pairs.new, barred))
    for row, place in zip(numbers[pairs.new].tolist(), (pairs.old - first).tolist(), strict=True):
        found.followed[row], found.ids[row] = earlier[place], earlier[place].id
    found.unclaimed = list(compress(earlier, np.isin(old, pairs.old, invert=True).tolist()))


def _key_column(editor: Editor, version: Version) -> int | None:
    if version.id_place is not None or not version.track:
        return version.id_place
    column = key_column(version.sample)
    is_counter = column is not None and version.sample[column].name in row_counters(editor.info)
    return None if is_counter else column


def _line_up(
    editor: Editor,
    version: Version,
    is_open: list[bool],
    stored: list[Earlier],
    departed: list[Departed],
) -> "Lineup":
    """The open rows and the records in question, less the columns that can tell nothing."""
    from fuzzydedup.dedup.identity.evidence import Lineup

    names, flags, in_doubt = editor.info.columns, iter(is_open), {old.row for old in stored}
    others = next(editor.scan(batch=_CONTEXT_ROWS), None) if stored or departed else None
    context = [c for n, _, c in zip(*others, strict=True) if n not in in_doubt] if others else []
    rows = (list(compress(batch, islice(flags, len(batch)))) for batch in version.batches())
    columns = encode_columns(names, chain(rows, [context], cells_of(editor, stored)))
    count, hashes = sum(is_open), hashes_of(departed, len(names))
    lineup = Lineup(columns, count, count + len(context), hashes, hasher_of(editor))
    counters = (
        place
        for place, column in enumerate(version.sample)
        if counts_rows(column, len(is_open), in_order=False)
        or column.name in row_counters(editor.info)
    )
    lineup.leave_out([*version.absent, *version.new_columns, *counters])
    return lineup
