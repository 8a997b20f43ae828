"""Writing a dedup's result, and saying what it was."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from fuzzydedup.api.results.clusters import (
    CLUSTER_COLUMNS,
    Cluster,
    Clusters,
    Pair,
    arrays_of,
    shown_for,
)
from fuzzydedup.api.results.leading import guessed_kinds, shown_columns
from fuzzydedup.api.tables.memory_table import MemoryTable, Places
from fuzzydedup.cli.options.output import Output
from fuzzydedup.cli.terminal.console import note, tell
from fuzzydedup.dedup.diagnostics import is_grave
from fuzzydedup.errors import counted, listed
from fuzzydedup.text.column import free_names
from fuzzydedup.threads import thread_count

if TYPE_CHECKING:
    from fuzzydedup.cli.terminal.tables import Shown
    from fuzzydedup.dedup.profile.profiler import ColumnUse
    from fuzzydedup.files import Cell
    from fuzzydedup.files.look import Look

_FEW_COLUMNS = 12
_MOST_NAMED = 2


def write_clusters(
    clusters: Clusters,
    limit: int | None,
    output: Output,
    *,
    singles: bool,
    ids: bool,
    workers: int | None,
) -> None:
    arrays = arrays_of(clusters)
    chosen = (np.arange(len(arrays.ids)) if singles else arrays.duplicated)[:limit]
    if output.is_json:
        output.write_objects(cluster.to_dict() for cluster in arrays.listed(chosen))
    elif output.kind == "table":
        from fuzzydedup.cli.terminal.tables import MOST_ROWS

        if len(chosen):
            first = list(arrays.listed(chosen[: MOST_ROWS + 1]))
            _print(first, shown_for(clusters, first).names)
    else:
        table = arrays.table
        rows: Iterable[Sequence[Cell]]
        rows = arrays.flat_rows(chosen, ids=ids, threads=thread_count(workers))
        if output.kind == "xlsx":
            rows = _typed(rows, table, arrays.places_in(chosen))
        _write_flat(rows, table.names, table.look, output, ids=ids)


def write_cluster(
    cluster: Cluster, names: Sequence[str], look: "Look", output: Output, *, ids: bool
) -> None:
    if output.is_json:
        output.write_objects([cluster.to_dict()])
    elif output.kind == "table":
        records = [member.record for member in cluster.members]
        names = [name for name in names if name.lower() != "id"]
        _print([cluster], shown_columns(names, records, guessed_kinds(names, records)).names)
    else:
        id, size = cluster.cluster_id, cluster.size
        _write_flat(
            ([*[m.id] * ids, id, size, m.confidence, *m.record.values()] for m in cluster.members),
            names,
            look,
            output,
            ids=ids,
        )


def write_pairs(clusters: Clusters, limit: int | None, output: Output) -> None:
    look = arrays_of(clusters).table.look.plain
    output.write_rows(Pair._fields, islice(clusters.pairs(), limit), look=look)


def summarise(clusters: Clusters, output: Output, merging: Iterable[tuple[str, str]]) -> None:
    describe_run(clusters.columns, clusters.notes)
    for label, line in merging:
        tell(line, label=label, style="bold")
    arrays = arrays_of(clusters)
    tell_totals(arrays.table.size, len(clusters), len(arrays.ids), output)


def tell_totals(rows: int, clusters: int, entities: int, output: Output) -> None:
    found = f"No duplicates among {counted(rows, 'row')}."
    if clusters:
        members = rows - entities + clusters
        found = (
            f"{members:,} of {rows:,} rows are duplicates, in {counted(clusters, 'cluster')}. "
            f"Merging them would leave {counted(entities, 'row')}."
        )
    tell(found + (f" Wrote {output.written}." if output.written else ""))


def describe_run(columns: Sequence["ColumnUse"], notes: Sequence[str]) -> None:
    """Say what was made of each column, so that the user can overrule it. Warnings come first."""
    for warning in filter(is_grave, notes):
        tell(warning, label="Warning: ", style="bold red")
    used = [c for c in columns if c.kind]
    if len(used) > _FEW_COLUMNS:
        tell(_grouped((str(c.kind), c.column) for c in used), label="Compared: ", style="bold")
    elif used:
        named = (c.column if c.kind == c.column else f"{c.column} ({c.kind})" for c in used)
        tell(f"{listed(named)}.", label="Compared: ", style="bold")
    if ignored := [(c.reason, c.column) for c in columns if not c.kind]:
        tell(_grouped(ignored), label="Ignored: ", style="bold")
    note(text for text in notes if not is_grave(text))


def _grouped(columns: Iterable[tuple[str, str]]) -> str:
    """Columns by what is said of them. Of many with one thing said, the rest are only counted."""
    groups: dict[str, list[str]] = {}
    for said, name in columns:
        groups.setdefault(said, []).append(name)
    parts = []
    for said, names in groups.items():
        rest = len(names) - _MOST_NAMED
        shown = ", ".join(names) if rest < 2 else f"{', '.join(names[:-rest])} and {rest} more"
        parts.append(f"{shown} ({said})")
    return f"{'; '.join(parts)}."


def _typed(
    rows: Iterable[Sequence["Cell"]], table: MemoryTable, places: Places
) -> Iterator[Sequence["Cell"]]:
    """Flat rows, which end with the table's cells, with the types and formats of those."""
    width = len(table.names)
    for row, place in zip(rows, places.tolist(), strict=True):
        yield [*row[:-width], *table.typed(place, list(map(str, row[-width:])))]


def _write_flat(
    rows: Iterable[Sequence["Cell"]],
    names: Sequence[str],
    look: "Look",
    output: Output,
    *,
    ids: bool,
) -> None:
    ours = free_names([*["record_id"] * ids, *CLUSTER_COLUMNS], names)
    output.write_rows([*ours, *names], rows, band_by=ours[ids], look=look)


def _print(clusters: Iterable[Cluster], names: Sequence[str]) -> None:
    """Each member under the first, with its differences from that marked."""
    from fuzzydedup.cli.terminal.tables import print_rows
    from fuzzydedup.cli.views.evidence import marked

    def rows() -> Iterator[list["Shown"]]:
        for cluster in clusters:
            lead = cluster.members[0].record
            for member in cluster.members:
                cells = (marked(lead[name], member.record[name])[1] for name in names)
                yield [cluster.cluster_id, member.confidence, member.id, *cells]

    ours = free_names(("cluster", "conf.", "id"), names)
    print_rows([*ours, *names], rows(), band_by=ours[0])
