"""Merging rows that hold vCards, and keeping the groups among them whole."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from fuzzydedup.api.results.id_map import Survivors
from fuzzydedup.api.tables.memory_table import MemoryTable
from fuzzydedup.dedup.merge.merger import Merger
from fuzzydedup.dedup.merge.plan import Plan
from fuzzydedup.dedup.merge.values import Loss
from fuzzydedup.files.vcard.columns import CARD, COLUMNS, SHOWN_IN
from fuzzydedup.files.vcard.members import names_others, uid_key, with_successors
from fuzzydedup.files.vcard.merge import merge_cards

_JOINED = (*SHOWN_IN["ORG"], *SHOWN_IN["TITLE"])  # elsewhere, "all" is what a card does anyway


class CardMerger:
    """Turns a merged row into the row of the merged card."""

    def __init__(
        self, table: MemoryTable, plan: Plan, survivors: Survivors, duplicates: Iterable[list[int]]
    ) -> None:
        self._table = table
        self._ruled = {
            name
            for name, rule in plan.asked.items()
            if name in COLUMNS and (rule.name != "all" or name in _JOINED)
        }
        if CARD not in plan.named:  # a rule for * would drop photos and all else that has no column
            self._ruled.discard(CARD)
        self._successors: dict[str, str] = {}
        cards = table.columns[table.names.index(CARD)].values
        if "UID" in table.names and any(map(names_others, cards)):
            self._successors = self._find_successors(Merger(plan), survivors, duplicates)

    def merge(
        self, rows: list[int], survivor: int, record: dict[str, str], losses: list[Loss]
    ) -> tuple[dict[str, str], list[Loss]]:
        """The record and what it lacks. A card loses a value only to a rule."""
        places = np.array(sorted(rows, key=lambda row: row != survivor))
        cards = [
            dict(zip(self._table.names, row, strict=True)) for row in self._table.cells(places)
        ]
        united = merge_cards(cards, record, self._ruled)
        whole = () if CARD in self._ruled else united.keys() - self._ruled
        record = record | united
        lost = [x for x in losses if x.column not in whole and x.value != record[x.column]]
        return self.renamed(record), lost

    def renamed(self, record: dict[str, str]) -> dict[str, str]:
        """The record, with the surviving UIDs in place of the retired ones that its card names."""
        if self._successors and names_others(record[CARD]):
            return record | {CARD: with_successors(record[CARD], self._successors)}
        return record

    def _find_successors(
        self, merger: Merger, survivors: Survivors, duplicates: Iterable[list[int]]
    ) -> dict[str, str]:
        """Merge every cluster ahead, as a group may come before its members.

        A UID that a card of another cluster has too is not retired.
        """
        uids = list(map(uid_key, self._table.columns[self._table.names.index("UID")].cells()))
        holders, successors = Counter(uids), {}
        for rows in duplicates:
            survivor = survivors.of(rows)
            kept = self.merge(rows, survivor, *merger.merge(rows, survivor))[0]["UID"]
            for uid, count in Counter(uids[row] for row in rows).items():
                if kept and uid not in ("", uid_key(kept)) and count == holders[uid]:
                    successors[uid] = kept
        return successors
