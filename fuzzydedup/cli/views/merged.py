"""Writing the cleaned list and the id map, and saying what they hold."""

from collections import Counter, deque
from collections.abc import Iterable
from itertools import islice

from fuzzydedup.api.results.clusters import Clusters, arrays_of, id_changes
from fuzzydedup.api.results.id_map import IdChange, Survivors
from fuzzydedup.api.results.leading import Kinds, shown_columns
from fuzzydedup.api.results.merged import Dropped, Entity, Merged, flat_columns, flat_row
from fuzzydedup.api.results.typed import typed_entities
from fuzzydedup.api.tables.memory_table import MemoryTable
from fuzzydedup.cli.options.output import Output
from fuzzydedup.errors import counted, listed
from fuzzydedup.text.column import free_names

_RULES = {
    "consent": "Refusals win in: ",
    "total": "Added up: ",
    "slot": "Filled with distinct values: ",
    "label": "Moved with their values: ",
    "list": "Lists united: ",
    "notes": "Notes joined: ",
    "earliest": "The earliest is kept in: ",
    "latest": "The latest is kept in: ",
}
_SUMS = ("total", "sum")
_MOST_LOSERS = 4


def write_merged(
    merged: Merged,
    table: MemoryTable,
    limit: int | None,
    output: Output,
    dropped: Output | None,
    kinds: Kinds,
    *,
    ids: bool,
) -> list[tuple[str, str]]:
    """Write the cleaned list and what it lacks. Gives the summary's lines, each with its label."""
    lost: list[Dropped] = []
    counts: Counter[str] = Counter()

    def noting(entity: Entity) -> Entity:
        for value in entity.dropped:
            counts[value.column] += 1
        if dropped:
            lost.extend(entity.dropped)
        return entity

    entities = map(noting, islice(merged, limit))
    closed = None
    try:
        _write(entities, merged, table, output, kinds, ids=ids)
    except BrokenPipeError as error:
        if not dropped:
            raise
        closed = error
    deque(entities, maxlen=0)  # a table on the screen stops early, and so may a pipe
    if dropped:
        dropped.write_rows(Dropped._fields, lost, look=table.look.plain)
    if closed:
        raise closed
    lines = [
        (label, f"{', '.join(names)}.")
        for rule, label in _RULES.items()
        if (names := [name for name, its in merged.rules.items() if its == rule])
    ]
    lines.append(("Not kept: ", _count_lost(counts, merged, dropped)))
    return lines + [("Note: ", text) for text in merged.notes]


def _write(
    entities: Iterable[Entity],
    merged: Merged,
    table: MemoryTable,
    output: Output,
    kinds: Kinds,
    *,
    ids: bool,
) -> None:
    if output.is_json:
        output.write_objects(entity.to_dict() for entity in entities)
    elif output.kind == "table":
        _print(entities, merged.columns, kinds)
    elif output.kind == "vcf":  # an address book has no use for our columns
        output.write_rows(merged.columns, (list(entity.record.values()) for entity in entities))
    else:
        header = [*free_names(["record_id"] * ids, merged.columns), *flat_columns(merged.columns)]
        if output.kind == "xlsx":
            entities = typed_entities(entities, table, merged.rules)
        rows = ((*[e.survivor] * ids, *flat_row(e)) for e in entities)
        output.write_rows(header, rows, look=table.look)


def _print(entities: Iterable[Entity], columns: list[str], kinds: Kinds) -> None:
    from fuzzydedup.cli.terminal.tables import MOST_ROWS, print_rows

    first = list(islice(entities, MOST_ROWS + 1))
    names = shown_columns(columns, (entity.record for entity in first), kinds).names
    rows = ([";".join(entity.ids), *map(entity.record.get, names)] for entity in first)
    print_rows([*free_names(["source_ids"], names), *names], rows)


def _count_lost(counts: Counter[str], merged: Merged, dropped: Output | None) -> str:
    """Name the columns that lost most, and every total that lacks something."""
    lost = counts.total()
    named = dict(counts.most_common(_MOST_LOSERS))
    parts = [f"{name} {number:,}" for name, number in named.items()]
    if rest := lost - sum(named.values()):
        parts.append(f"other columns {rest:,}")
    text = counted(lost, "value") + (f" ({', '.join(parts)})." if lost else ".")
    if unadded := [
        f"{name} {counts[name]:,}" for name in counts if merged.rules.get(name) in _SUMS
    ]:
        text += f" Not added, as no number, another currency or an older figure: {listed(unadded)}."
    if dropped:
        return f"{text} Wrote {dropped.output}."
    return f"{text} --dropped FILE lists them." if lost else text


def write_id_map(clusters: Clusters, survivors: Survivors, output: Output) -> list[tuple[str, str]]:
    table, changes = arrays_of(clusters).table, list(id_changes(clusters, survivors))
    output.write_rows(IdChange._fields, changes, look=table.look.plain)
    by = listed(table.own_id_columns) or ("record id" if table.seniority else "row number")
    return [
        ("Id map: ", f"{counted(len(changes), 'id')} to retire, by {by}. Wrote {output.output}.")
    ]
