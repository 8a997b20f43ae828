"""The evidence on two records."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from fuzzydedup.api.options import compared, for_table
from fuzzydedup.api.tables.memory_table import FileTable, MemoryTable
from fuzzydedup.dedup.cluster.decisions import Decision, Decisions
from fuzzydedup.dedup.explain.evidence import Explanation, explain
from fuzzydedup.dedup.explain.rules import deciding_rule, with_rules
from fuzzydedup.dedup.pipeline import find_duplicates
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.files import ReadOptions, open_table
from fuzzydedup.progress import Progress


def explain_file(
    file: str,
    left_id: str,
    right_id: str,
    id: str | None,
    settings: Settings,
    reading: Mapping[str, Any],
    progress: Progress,
) -> Explanation:
    with open_table(file, ReadOptions(**reading)) as opened:
        table = FileTable(opened, id, progress)
    settings = for_table(settings, table.names, table.id_column)
    return explain_table(table, left_id, right_id, settings, progress)


def explain_table(
    table: MemoryTable, left_id: str, right_id: str, settings: Settings, progress: Progress
) -> Explanation:
    """Learn a table's model, as dedup would, and apply it to two of its rows."""
    rows = table.place_of(left_id), table.place_of(right_id)
    found = find_duplicates(compared(table, settings), settings, progress)
    keys = found.rules.keys(found.columns).apart
    held = np.array([keys[found.labels == found.labels[row]].max(axis=0) for row in rows])
    left, right = (dict(zip(table.names, row, strict=True)) for row in table.cells(np.array(rows)))
    return with_rules(explain(found, *rows), found.rules, left, right, held)


def decision_notes(
    decisions: Iterable[Decision], left_id: str, right_id: str, explanation: Explanation
) -> list[str]:
    """What saved decisions say of two records, directly or through others."""
    same, chain = Decisions(decisions).verdict(left_id, right_id)
    if not chain:
        return []
    if same and explanation.confidence == 0 and deciding_rule(explanation):
        return ["It was decided that they are the same, but the rule wins."]
    effect = "keeps them together" if same else "keeps them apart"
    when = "Every" if same == explanation.same_cluster else "The next"
    decided = ", and ".join(map(str, chain))
    return [f"It was decided that {decided}. {when} dedup {effect}, whatever the evidence."]
