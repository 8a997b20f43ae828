"""Signs that a version is not what its user thinks, and what it did to their decisions."""

import shlex
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, islice

from fuzzydedup.api.ingest.version import Version
from fuzzydedup.api.records.files import file_names, short_name
from fuzzydedup.errors import Caution, DataError, Message, counted
from fuzzydedup.files.table import Ending
from fuzzydedup.store import catalogue, cells
from fuzzydedup.store.connections.driver import Connection
from fuzzydedup.store.decisions import load_decisions
from fuzzydedup.store.editor import Editor
from fuzzydedup.store.snapshot import BATCH_ROWS, Snapshot, Source

_MUCH, _FEWEST_FOR_MUCH = 0.1, 3  # of a file's rows
_PROBES = 200  # rows
_ALIKE = 0.7  # of two files' sizes, of their columns, and of two rows' cells
_MOST_HOLDERS = 3


def on_removals(
    version: Version, removed: int, supplanted: int, held: int, most: float | None
) -> list[str]:
    """Notes on the rows that a version lacks, and on how it ends. Refuses more than ``most``%.

    A row whose id a stranger has taken is lacking too.
    """
    label, ending, lost = version.label, version.spool.table.ending(), removed + supplanted
    share = f"{lost:,} of the {held:,} rows that it had ({lost / max(held, 1):.1%})"
    share = "every row that it had" if lost == held else share
    if most is not None and 100 * lost > most * held:
        cut = " It ends in mid-row." * (ending == Ending.MID_ROW)
        raise DataError(
            Message(
                f"{label} lacks {share}, and at most {most:g}% may be removed, so nothing was "
                f"changed.{cut}",
                "Export it again or, if it is whole, raise --max-removed.",
                request="Export it again or, if it is whole, raise max_removed.",
            )
        )
    notes: list[str] = []
    if ending == Ending.MID_ROW:
        notes.append(Caution(f"{label} ends in mid-row, so it was probably cut short."))
    if lost >= _FEWEST_FOR_MUCH and lost > _MUCH * held:
        is_open = ending == Ending.NO_LINE_END
        notes.append(
            Caution(
                f"{label} lacks {share}{', and may end in mid-row' * is_open}. If that is a "
                "mistake, the whole file can bring them back with their ids and decisions.",
                "--max-removed PERCENT refuses such a version.",
            )
        )
    return notes


def count_lapsed(snapshot: Snapshot) -> int:
    """How many decisions name a record that is not in the collection."""
    decisions = load_decisions(snapshot)
    present = set(snapshot.fetch_ids({id for each in decisions for id in each[:2]}).ids)
    return sum(not {left, right} <= present for left, right, _ in decisions)


def on_decisions(lapsed: int) -> list[str]:
    """A note on how many more decisions have lapsed than before."""
    if lapsed > 0:
        return [
            Message(
                f"{counted(lapsed, 'decision')} lapsed, as a record left or could not be "
                "recognised. A decision holds again if its record returns.",
                "`fuzzydedup review --list` shows which.",
            )
        ]
    return [f"Records have returned, and with them {counted(-lapsed, 'decision')}."] * bool(lapsed)


def on_twins(connection: Connection, editor: Editor, version: Version) -> list[str]:
    """A warning if a table that was not said to replace a file is plainly its next version."""
    name, label = editor.info.name, version.label
    for other in [name] if editor.info.size else catalogue.names(connection):
        holder = editor if other == name else Editor(connection, other)
        for old in _twins(holder, version, is_target=other == name):
            cause = (
                f"{label} looks like a new version of the stored {short_name(old)}, but is added "
            )
            undo: list[str] = []
            if other != name:
                cause += f'as the list "{name}", beside "{other}".'
                undo = ["delete", "--all", "-c", name]
            else:
                cause += f'as another file, so "{name}" has both.'
                if version.source.path is None:
                    undo = ["delete", "--file", file_names(editor)[version.source], "-c", name]
            redo = ["ingest", label if version.source.path else "-", "-c", other, "--replaces", old]
            steps = (f"`fuzzydedup {shlex.join(words)}`" for words in (undo, redo) if words)
            return [
                Caution(
                    cause,
                    f"If it replaces that, run {' and then '.join(steps)}.",
                    request=f"If it replaces that, send it with replaces={short_name(old)}.",
                )
            ]
    return []


def _twins(holder: Editor, version: Version, *, is_target: bool) -> Iterator[str]:
    """The files of about the table's size and columns that hold most of its rows, or nearly."""
    spool, names = version.spool, holder.info.columns
    shared = [name for name in spool.table.columns if name in names]
    if len(shared) < _ALIKE * len(spool.table.columns) or version.like != version.source:
        return
    for source, name in file_names(holder).items():
        is_itself = source.key == version.source.key or (
            source.path and source[1:3] == version.source[1:3]
        )
        if (is_itself and is_target) or not source.digest:
            continue
        size = holder.count_from(source)
        if size and min(size, spool.size) >= _ALIKE * max(size, spool.size):
            places = list(map(spool.table.columns.index, shared))
            rows = islice(chain.from_iterable(spool.batches()), 0, None, -(-spool.size // _PROBES))
            probes = [[row[place] for place in places] for row in rows]
            if 2 * _count_held(holder, source, list(map(names.index, shared)), probes) > len(
                probes
            ):
                yield name


def _count_held(holder: Editor, source: Source, places: list[int], probes: list[list[str]]) -> int:
    """How many of some rows agree with a record of the source in most of their telling cells."""
    holders: list[defaultdict[str, list[int]]] = [defaultdict(list) for _ in places]
    for number, probe in enumerate(probes):
        for own, cell in zip(holders, probe, strict=True):
            own[cell].append(number)
    rare = [
        {c: rows for c, rows in own.items() if c and len(rows) <= _MOST_HOLDERS} for own in holders
    ]
    telling = [sum(c in own for own, c in zip(rare, probe, strict=True)) for probe in probes]
    held, records = set[int](), holder.stored_from(source)
    while batch := [record.text for record in islice(records, BATCH_ROWS)]:
        for row in cells.decode(batch, len(holder.info.columns)):
            hits = [n for own, i in zip(rare, places, strict=True) for n in own.get(row[i], ())]
            held.update(
                n for n in hits if hits.count(n) >= min(_ALIKE * telling[n], max(telling[n] - 1, 2))
            )
    return len(held)
