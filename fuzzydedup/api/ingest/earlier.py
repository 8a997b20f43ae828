"""The earlier records that a table's rows may be: its file's own, added ones and departed ones."""

from collections.abc import Iterator
from itertools import compress
from typing import NamedTuple

from fuzzydedup.api.ingest.version import Version
from fuzzydedup.api.records.files import TAKEN_OUT
from fuzzydedup.dedup.identity.claims import Claim
from fuzzydedup.store.departures import Departed, load_departed
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import BATCH_ROWS

NO_ROW = -1


class Earlier(NamedTuple):
    """A record that a row may be."""

    id: str
    origin: int
    row: int
    """``NO_ROW`` if it has departed."""
    claim: Claim


def in_question(
    editor: Editor, version: Version, unclaimed: list[Earlier], key: int | None
) -> tuple[list[Earlier], dict[Departed, Claim]]:
    """The stored and the departed ones, given the stored records that no row equals."""
    stored = _with_keys(editor, version, unclaimed + _loose(editor, version), key)
    return stored, _departed(editor, version)


def _loose(editor: Editor, version: Version) -> list[Earlier]:
    """The records that belong to no file. Only a file that is known may have them by content."""
    if not version.mirror:
        return []
    claim = Claim.BY_KEY if version.is_first else Claim.LOOSE
    copied = editor.copies_in(version.like)
    return [
        Earlier(record.id, record.origin, record.row, claim)
        for source in editor.sources()
        if source.digest is None
        for record in editor.stored_from(source)
        if record.source == source.key and record.row not in copied
    ]


def _with_keys(
    editor: Editor, version: Version, stored: list[Earlier], key: int | None
) -> list[Earlier]:
    """The records, less those that only a key could give to a row, and whose key no row has."""
    by_key = [record for record in stored if record.claim == Claim.BY_KEY]
    kept = [record for record in stored if record.claim != Claim.BY_KEY]
    if key is None or not by_key:
        return kept
    keys = {row[key].strip() for rows in version.batches() for row in rows} - {""}
    held = (row[key].strip() in keys for rows in cells_of(editor, by_key) for row in rows)
    return [*kept, *compress(by_key, held)]


def _departed(editor: Editor, version: Version) -> dict[Departed, Claim]:
    """Those that may return with this table. One that left another file may yet return to that."""
    if not (version.mirror or (version.track and version.id_place is None)):
        return dict.fromkeys(load_departed(editor, version.own_ids()), Claim.BY_KEY)
    claims = {s.key: Claim.FOREIGN for s in editor.sources() if s.digest in (None, TAKEN_OUT)}
    claims |= dict.fromkeys((version.source.key, version.like.key), Claim.OWN)
    if not version.mirror:
        claims = dict.fromkeys((source.key for source in editor.sources()), Claim.FOREIGN)
    return {d: claims[d.source] for d in load_departed(editor) if d.source in claims}


def cells_of(editor: Editor, records: list[Earlier]) -> Iterator[list[list[str]]]:
    for start in range(0, len(records), BATCH_ROWS):
        yield editor.fetch(record.row for record in records[start : start + BATCH_ROWS]).cells
