"""Is this record already here? And why are these two one, or not? Neither stores anything."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from numbers import Integral

import numpy as np

from fuzzydedup.api.duplicates.model_cache import CachedModel, ModelCache
from fuzzydedup.api.records.select import fetch_all
from fuzzydedup.api.results.candidates import Candidate, Candidates
from fuzzydedup.dedup.cluster.cluster_ids import NO_ID
from fuzzydedup.dedup.explain.evidence import Explanation, explain_cells, explain_pair
from fuzzydedup.dedup.explain.rules import with_rules
from fuzzydedup.dedup.incremental.rank_candidates import rank_candidates
from fuzzydedup.dedup.model.whole_row import with_closest_of_two
from fuzzydedup.errors import Message, UsageError, listed
from fuzzydedup.files.values import BadRecordError, flatten
from fuzzydedup.names import find_column
from fuzzydedup.store.snapshot import Snapshot

_COMPARED = 20  # rows, beyond the number asked for
_MOST_COMPARED = 1000

_LEARNED_IN_MEMORY = Message(
    "There is no saved model that fits these records, so one was learned in memory.",
    "`fuzzydedup dedup` saves it, which makes matching fast.",
    request="A dedup saves it, which makes matching fast.",
)


def match(
    snapshot: Snapshot, cache: ModelCache, record: Mapping[str, str], limit: int
) -> Candidates:
    """The stored records that may be this one."""
    names = snapshot.info.columns
    asked = _checked(record, names, limit)
    if not snapshot.info.size:
        return Candidates(asked)
    cached = cache.at(snapshot)
    notes = _notes(cached, asked)
    given = {name: asked.get(name, "") for name in names}
    wanted = min(_COMPARED + limit, _MOST_COMPARED) if limit else _MOST_COMPARED
    nearest, joined = cached.nearest(asked), list[int]()
    if cached.ruled:
        is_barred, joined = cached.ruled.applied(asked, cached.clusters)
        is_barred[joined] = True
        nearest = chain(joined, (number for number in nearest if not is_barred[number]))
    rows = _existing(snapshot, nearest, wanted)

    records = cached.records(names, [*(row for _, _, row in rows), list(given.values())])
    records.counts[records.codes[-1]] += 1
    numbers = [number for number, _, _ in rows]
    clusters, found = cached.clusters_of(numbers), []
    weighed = rank_candidates(records, clusters, cached.asking, np.isin(numbers, joined))
    for place, cells, share, contest in islice(zip(*weighed, strict=True), limit or None):
        _, id, row = rows[place]
        stored = dict(zip(names, row, strict=True))
        cluster = int(clusters[place]) if cached.run and clusters[place] != NO_ID else None
        why = explain_cells(cached.asking, cells, contest, given, stored)
        if cached.ruled:
            why = with_rules(why, cached.ruled.rules, given, stored)
        found.append(Candidate(id, round(float(share), 4), cluster, stored, why))
    return Candidates(asked, found, notes)


def explain_stored(snapshot: Snapshot, cache: ModelCache, ids: list[str]) -> Explanation:
    """The evidence on two stored records."""
    names, rows = snapshot.info.columns, fetch_all(snapshot, ids)
    cached = cache.at(snapshot)
    model = cached.learned.taught
    left, right = (dict(zip(names, row, strict=True)) for row in rows.cells)
    if model.row_view:
        nearest = (_existing(snapshot, cached.nearest(row), _COMPARED) for row in (left, right))
        others = [cells for found in nearest for _, _, cells in found]
        records = with_closest_of_two(cached.records(names, [*rows.cells, *others]), model)
    else:
        records = cached.records(names, rows.cells)
    one, other = cached.clusters_of(rows.numbers).tolist()
    together = ids[0] == ids[1] or one == other != NO_ID
    found = explain_pair(model, records, (0, 1), left, right)._replace(same_cluster=together)
    if not (ruled := cached.ruled):
        return found
    return with_rules(found, ruled.rules, left, right, ruled.held(rows.numbers, cached.clusters))


def columns_asked(given: Iterable[str], names: list[str]) -> list[str]:
    """Columns as the collection spells them. Each may be given only once."""
    columns = [names[find_column(name, names)] for name in given]
    if twice := next((name for name in columns if columns.count(name) > 1), None):
        raise UsageError(f'The column "{twice}" is given twice. A record has one value for each.')
    return columns


def _checked(record: Mapping[str, object], names: list[str], limit: int) -> dict[str, str]:
    """The record as text, read as one that is added would be."""
    if not isinstance(limit, int | Integral):
        raise UsageError(f"The limit must be a whole number, not {limit!r}.")
    if limit < 0:
        raise UsageError(f"The limit cannot be negative, but is {limit}. 0 means all.")
    if not isinstance(record, Mapping):
        raise UsageError("The record to match must be a mapping of columns to values.")
    try:
        cells = flatten(dict(record.items()))
    except BadRecordError as error:
        raise UsageError(f"In the record to match, {'. '.join(error.args)}.") from error
    asked = dict(zip(columns_asked(cells, names), cells.values(), strict=True))
    if not any(map(str.strip, asked.values())):
        raise UsageError(f"There is nothing to match. Give a value for one of {listed(names)}.")
    return asked


def _notes(cached: CachedModel, asked: dict[str, str]) -> list[str]:
    """Refuses a record of which nothing would be compared."""
    used = [column.column for column in cached.learned.columns if column.kind]
    used += cached.ruled.rules.together if cached.ruled else ()
    given = [name for name, value in asked.items() if value.strip()]
    unused = [name for name in given if name not in used]
    if unused == given:
        raise UsageError(
            f"The model does not compare {listed(unused)}. Give a value for one of {listed(used)}."
        )
    unused = [name for name in unused if not (cached.ruled and name in cached.ruled.rules.apart)]
    notes = [f"Not compared: {listed(unused)}."] if unused else []
    return notes if cached.is_saved else [*notes, _LEARNED_IN_MEMORY]


def _existing(
    snapshot: Snapshot, numbers: Iterator[int], wanted: int
) -> list[tuple[int, str, list[str]]]:
    """The first of these rows that have not been deleted."""
    found: list[tuple[int, str, list[str]]] = []
    batch_size = wanted
    while len(found) < wanted and (batch := list(islice(numbers, batch_size))):
        found += zip(*snapshot.fetch(batch), strict=True)
        batch_size *= 2
    return found[:wanted]
