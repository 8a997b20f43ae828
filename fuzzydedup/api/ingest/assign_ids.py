"""The id of each row of a table, and making way for it.

Decisions and clusters belong to a record and not to its id. So where a file's column gives a
record another id they go with it, and where it gives an old id to a stranger they do not.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, count, islice, repeat

from fuzzydedup.api.ingest.earlier import NO_ROW
from fuzzydedup.api.ingest.recognise import Recognition
from fuzzydedup.api.ingest.version import Version
from fuzzydedup.api.records.departures import change_ids, depart
from fuzzydedup.api.records.indexing import IndexedEditor
from fuzzydedup.api.tables.id_column import NOT_IDS
from fuzzydedup.dedup.identity.claims import Claim
from fuzzydedup.errors import Message, counted
from fuzzydedup.store.decisions import rename_in_decisions
from fuzzydedup.store.departures import (
    load_departed,
    remembers_anyone,
    remove_departed,
    rename_departed,
)
from fuzzydedup.store.editor import Editor

_MOST_NAMED = 5


@dataclass
class Assignment:
    ids: Iterator[str | None]
    """For each row; None if it is to be left out."""
    origins: dict[int, int] = field(default_factory=dict)
    """By row, those of the records that return."""
    supplanted: int = 0
    """How many of the file's records have left their ids to strangers."""


def assign_ids(
    records: IndexedEditor,
    version: Version,
    known: Recognition,
    notes: list[str],
    *,
    is_new_column: bool,
) -> Assignment:
    """Take the ids from the table's column, unless it is unfit and the user has not named it."""
    editor = records.editor
    returning = {row: old for row, old in known.followed.items() if old.row == NO_ROW}
    remove_departed(editor, (old.id for old in returning.values()))
    editor.give(
        version.source,
        (old.row for old in known.followed.values() if version.mirror and old.claim != Claim.OWN),
    )
    own = list(version.own_ids()) if known.ids else []
    is_free = not version.is_id_named
    if is_free and (fault := _fault(editor, version, known, own, is_new_column=is_new_column)):
        notes.append(fault)
        version.id_place = None
    supplanted, ids = 0, own or version.own_ids()
    if version.id_place is None:
        fresh = _new_ids(editor)
        ids = (
            id or ("" if row in known.forgotten else next(fresh))
            for row, id in enumerate(chain(known.ids, repeat(None)))
        )
    elif own:
        supplanted = _make_way(records, version, known, own, notes)
    return Assignment(
        (None if row in known.forgotten else id for row, id in enumerate(ids)),
        {row: old.origin for row, old in returning.items()},
        supplanted,
    )


def _new_ids(editor: Editor) -> Iterator[str]:
    """Numbers above every one that the collection has ever held."""
    info = editor.info
    while True:
        info.next_id += 1
        yield str(info.next_id - 1)


def _fault(
    editor: Editor, version: Version, known: Recognition, own: list[str], *, is_new_column: bool
) -> str | None:
    """A note if the table's key is unfit to give ids. The collection then remembers that."""
    info, key = editor.info, None if known.is_key_trusted else known.key
    if key and key.is_counter:
        column, why = key.column, "only numbers the rows"
    elif key and version.id_place is not None:
        column, why = key.column, "has other values for the same records"
    elif is_new_column and version.id_place is not None and _passes_ids(known, own):
        column, why = version.id_place, "would give the ids of some records to others"
    else:
        return None
    name = info.columns[column]
    if name in info.settings.get(NOT_IDS, {}):
        return None
    info.settings.setdefault(NOT_IDS, {})[name] = bool(key and key.is_counter)
    info.id_column = None if info.id_column == name else info.id_column
    editor.save_info()
    return Message(
        f'The column "{name}" of {version.label} {why}, so records keep the ids that they had.',
        "`fuzzydedup export --ids` shows them, and --id takes a column all the same.",
    )


def _passes_ids(known: Recognition, own: list[str]) -> bool:
    held = {*known.ids, *(old.id for old in known.unclaimed if old.claim == Claim.OWN)}
    return any(id != before and id in held for id, before in zip(own, known.ids, strict=False))


def _make_way(
    records: IndexedEditor, version: Version, known: Recognition, own: list[str], notes: list[str]
) -> int:
    """Free the ids that rows bring and strangers hold, and move records to their new ids.

    Gives the number of the file's own records that were among those strangers.
    """
    editor, renamed, wanted = records.editor, dict[str, str](), set[str]()
    for row, (id, before) in enumerate(zip(own, known.ids, strict=True)):
        if id != before and row not in known.forgotten:
            wanted.add(id)
            if before is not None:
                renamed[before] = id
                known.unchanged[row : row + 1] = NO_ROW
    strangers = [old for old in known.unclaimed if old.row != NO_ROW and old.id in wanted]
    supplanted = [old.row for old in strangers if old.claim == Claim.OWN]
    depart(records, supplanted)
    departed = load_departed(editor, wanted) if remembers_anyone(editor) else []
    retired = {old.id: _spare_id(editor, old.id, wanted) for old in departed}
    moved = {s.id: _spare_id(editor, s.id, wanted) for s in strangers if s.claim != Claim.OWN}
    rename_departed(editor, retired)
    rename_in_decisions(editor, renamed | retired | moved)
    if renamed or moved:
        change_ids(records, renamed | moved)
    if renamed:
        notes.append(
            f"{version.label} has other ids for {counted(len(renamed), 'record')}: "
            f"{_some(renamed)}. Clusters and decisions follow the records."
        )
    if moved:
        notes.append(
            f"{version.label} gives the ids of added records to others, so {_some(moved)}."
        )
    if supplanted:
        former = {old.id: retired[old.id] for old in strangers if old.claim == Claim.OWN}
        notes.append(
            Message(
                f"In {version.label}, {counted(len(former), 'id')} that may only be a row's number "
                "went to someone or something else. The earlier records have left with their "
                f"decisions, in which {_some(former)}.",
                "If the column holds true ids, say so with --id.",
            )
        )
    return len(supplanted)


def _some(ids: dict[str, str]) -> str:
    rest = len(ids) - _MOST_NAMED
    named = ", ".join(f"{old} is now {new}" for old, new in islice(ids.items(), _MOST_NAMED))
    return named + f", and {rest:,} more" * (rest > 0)


def _spare_id(editor: Editor, id: str, wanted: set[str]) -> str:
    """An id such as 17~1, which no export will give out."""
    spares = (f"{id}~{number}" for number in count(1))
    return next(
        spare
        for spare in spares
        if not (spare in wanted or editor.stored(spare) or load_departed(editor, [spare]))
    )
