"""Erasing a person: their records, all that was derived from them, and the bytes that they left."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from fuzzydedup.api.duplicates.dedup_collection import clusters_now
from fuzzydedup.api.duplicates.history import History
from fuzzydedup.api.duplicates.saved_clusters import SavedClusters
from fuzzydedup.api.records.indexing import IndexedEditor
from fuzzydedup.api.records.scrub import UNSCRUBBED, scrub
from fuzzydedup.api.records.select import fetch_all
from fuzzydedup.api.records.suppression import RECIPES, suppress, suppress_keys
from fuzzydedup.api.results.clusters import arrays_of
from fuzzydedup.api.tables.collection_table import CollectionTable
from fuzzydedup.api.tables.id_column import NOT_IDS, counts_rows, key_column
from fuzzydedup.dedup.cluster.decisions import Decision, Decisions
from fuzzydedup.dedup.identity.recipes import recipes_for
from fuzzydedup.dedup.identity.traits import Part, Trait, traits_of
from fuzzydedup.dedup.incremental.saved_state import STATE_PREFIX
from fuzzydedup.errors import Caution, NotFoundError, StoreError, listed
from fuzzydedup.progress import Progress
from fuzzydedup.store import catalogue
from fuzzydedup.store.collection import StoredCollection
from fuzzydedup.store.connections.driver import Connection
from fuzzydedup.store.decisions import (
    load_decisions,
    load_entries,
    remove_decisions,
    replace_entries,
)
from fuzzydedup.store.departures import load_departed, remove_departed
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.runs import add_former_ids, blank_former_ids
from fuzzydedup.store.snapshot import Snapshot
from fuzzydedup.text.column import encode_columns

_SERIAL = re.compile(r"\d{1,7}(~\d+)?")  # an id that says no more than an assigned one would
_CONTACTS = (Part.EMAIL, Part.NUMBER, Part.CONTACT)
_SHORTEST_TELLING = 7  # characters of a value that is looked for in other records


@dataclass
class Person:
    """The records of one cluster, by id: those in the collection, and those that have left it."""

    records: dict[str, dict[str, str]]
    departed: list[str]


@dataclass
class Erasure:
    """The ids of the records that were erased, and warnings of what may be left."""

    ids: list[str]
    notes: list[str] = field(default_factory=list)


def find_person(collection: StoredCollection, id: str, progress: Progress) -> Person:
    """The cluster that a record is in now, or that it left."""
    with collection.reading() as snapshot:
        gone = load_departed(snapshot, [id])
        if not gone:
            _refuse_key(snapshot, id, progress)
            fetch_all(snapshot, [id])
    clusters = clusters_now(collection, progress)
    table, labels = arrays_of(clusters).table, clusters.labels()
    with collection.reading() as snapshot:
        departed = load_departed(snapshot)
        linked = Decisions(Decision(*d) for d in load_decisions(snapshot) if d[2]).groups()
        left = History(snapshot, SavedClusters(snapshot)).last_clusters(snapshot, departed)
    cluster = left.get(id) if gone else labels[table.place_of(id)]
    rows = table.rows(np.flatnonzero(labels == cluster))
    records = {own: dict(zip(table.names, cells, strict=True)) for own, cells in rows}
    theirs = {id, *records, *(other for other, its in left.items() if its == cluster)}
    theirs.update(*(group for group in linked if theirs.intersection(group)))
    return Person(records, [record.id for record in departed if record.id in theirs])


def _refuse_key(snapshot: Snapshot, id: str, progress: Progress) -> None:
    """Say which record is meant if an id is no record's, but its number in the export.

    That number is not simply taken, since it could as well be another record's id.
    """
    if snapshot.fetch_ids([id]).ids:
        return
    table = CollectionTable(snapshot, progress)
    for name in table.own_id_columns:
        if id in (keys := table.columns[table.names.index(name)].cells()):
            (own,) = table.ids(np.array([keys.index(id)]))
            raise NotFoundError(
                f'"{snapshot.info.name}" has no record with the id "{id}". That is the {name} of '
                f'the record with the id "{own}".'
            )


def erase(collection: StoredCollection, person: Person, progress: Progress) -> Erasure:
    database = collection.database
    with database.writing("forget") as connection:
        editor = Editor(connection, collection.name)
        info, rows = editor.info, editor.fetch_ids(person.records)
        departed = load_departed(editor, [*person.records, *person.departed])
        progress("Erasing", 0, None)
        recipes, traits, key = _study(editor)
        departed = suppress(editor, recipes, rows.numbers, rows.cells, departed)
        stored = editor.stored_at(rows.numbers)
        if key is not None:
            suppress_keys(editor, key, stored, departed)
        origins = {s.id: s.origin for s in stored} | {d.id: d.origin for d in departed}
        add_former_ids(editor, ((record.origin, record.id) for record in stored))
        blank_former_ids(editor, origins.values(), _SERIAL.fullmatch)
        remove_departed(editor, origins)
        remove_decisions(editor, (d[:2] for d in load_decisions(editor) if origins.keys() & d[:2]))
        _redact_notes(editor, _phrases(rows.cells, traits, *_CONTACTS, Part.STREET, Part.NAME))
        editor.shelf.drop(STATE_PREFIX)
        info.settings |= {"erasures": info.erasures + 1, UNSCRUBBED: True}
        records = IndexedEditor(editor, progress, rebuild=True)
        records.remove(rows.numbers)
        records.finish()
        for source in editor.sources():  # a file of one person may be named after them
            if source.key in {record.source for record in stored} and not editor.count_from(source):
                editor.save_source(source._replace(path=None, section=None, digest=None))
        notes = list(_elsewhere(connection, _phrases(rows.cells, traits, *_CONTACTS)))
    progress("Rewriting the store", 0, None)
    try:
        scrub(database)
    except StoreError as error:
        raise StoreError(
            f"The records are erased, but {database.path} may still hold their bytes: {error} "
            "`fuzzydedup check --rebuild` finishes the work."
        ) from error
    if logs := database.orphans():
        names = listed(log.name for log in logs)
        notes.append(Caution(f"Logs of an earlier store lie beside this one, untouched: {names}."))
    return Erasure(list(origins), notes)


def _study(editor: Editor) -> tuple[list[list[str]], list[Trait], int | None]:
    """The recipes for the collection as it is, its columns' traits, and the column of its key."""
    info, first = editor.info, next(editor.scan(), None)
    sample = encode_columns(info.columns, [first.cells if first else [[""] * len(info.columns)]])
    traits, highest = traits_of(sample), info.next_id + info.next_row
    serials = [c for c, own in enumerate(sample) if counts_rows(own, highest, in_order=False)]
    recipes = [[info.columns[c] for c in recipe] for recipe in recipes_for(traits, serials)]
    if recipes not in info.settings.setdefault(RECIPES, []):
        info.settings[RECIPES].append(recipes)
    key = info.columns.index(info.id_column) if info.id_column else key_column(sample)
    if key is not None and info.columns[key] in info.settings.get(NOT_IDS, ()):
        key = None
    filler = Trait(Part.FILLER, 0)
    return recipes, [filler if c in serials else trait for c, trait in enumerate(traits)], key


def _phrases(rows: list[list[str]], traits: list[Trait], *parts: Part) -> list[str]:
    """The rows' cells of some parts that are long enough to look for. A name counts whole."""
    found: set[str] = set()
    for row in rows:
        cells = sorted((trait.part, cell.strip()) for trait, cell in zip(traits, row, strict=True))
        found.update(cell for part, cell in cells if part in parts and part != Part.NAME)
        if Part.NAME in parts:
            found.add(" ".join(cell for part, cell in cells if part <= Part.SURNAME and cell))
    return sorted((text for text in found if len(text) >= _SHORTEST_TELLING), key=len, reverse=True)


def _redact_notes(editor: Editor, phrases: list[str]) -> None:
    """Take a person out of the notes on others' decisions."""
    mention = re.compile("|".join(map(re.escape, phrases)) or "$^", re.IGNORECASE)
    before = load_entries(editor)
    after = [
        entry._replace(note=entry.note and mention.sub("[erased]", entry.note)) for entry in before
    ]
    replace_entries(editor, before, after)


def _elsewhere(connection: Connection, values: list[str]) -> Iterator[str]:
    """A warning for each collection in which a record still holds one of a person's values."""
    for name in catalogue.names(connection):
        if ids := Snapshot(connection, name).holders_of(values):
            yield Caution(
                f'Records of "{name}" that were not erased share an e-mail address, a phone or '
                f"another number with those that were: {listed(ids)}."
            )
