"""Whole and substring modes: the rows with a value, or part of one, within k edits of the query.

Nothing is guessed here. The matches are exactly those of a scan of the normalised values, ordered
by edits, then the field's weight, then the value's length.
"""

import numpy as np

from fuzzydedup.dp.kernels.strings import metric_code
from fuzzydedup.index.pages import Array
from fuzzydedup.index.shelf import Shelf
from fuzzydedup.index.strings import Funnel
from fuzzydedup.search.segments.index import Index, Spans, joined
from fuzzydedup.text.normalize import normalize, origins

# Without --max-edits: the query lengths from which one edit, and two, are allowed. A substring
# has many more chances to match by accident.
_LENGTHS_FOR_EDITS = {"whole": (3, 6), "substring": (4, 9)}
_LENGTH_BITS = 20
_WEIGHT_BITS = 10
_EDITS_SHIFT = _LENGTH_BITS + _WEIGHT_BITS
_MOST_EDITS_RANKED = (1 << 13) - 1


class ValueMatches:
    """The ``Matches`` of a normalised query, taken as it is."""

    def __init__(self, query: str, mode: str, max_edits: int | None, metric: str) -> None:
        self._query, self._whole, self._metric = query, mode == "whole", metric
        usual = sum(len(query) >= length for length in _LENGTHS_FOR_EDITS[mode])
        self._max_edits = usual if max_edits is None else max_edits
        self._funnel = Funnel()

    def find(self, index: Index, shelf: Shelf, weights: tuple[float, ...]) -> None:
        code, heaviest_first = metric_code(self._metric), sorted(set(weights), reverse=True)
        slots, keys, edits, fields = [], [], [], []
        for field, weight in enumerate(weights):
            rank = min(heaviest_first.index(weight), (1 << _WEIGHT_BITS) - 1) << _LENGTH_BITS
            for segment, base in zip(index.segments if weight else (), index.bases, strict=False):
                strings = segment.values(shelf, field)
                values, distances = strings.within(
                    shelf,
                    self._query,
                    self._max_edits,
                    code,
                    whole=self._whole,
                    funnel=self._funnel,
                )
                rows, which = segment.rows_holding(shelf, field, values)
                key = np.minimum(distances, _MOST_EDITS_RANKED, dtype=np.int64) << _EDITS_SHIFT
                key |= np.minimum(strings.lengths(values), (1 << _LENGTH_BITS) - 1) | rank
                slots.append(np.add(rows, base, dtype=np.int64))
                keys.append(key[which])
                edits.append(distances[which])
                fields.append(np.full(len(rows), field))
        found = [joined(arrays) for arrays in (slots, keys, edits, fields)]
        if len(weights) - weights.count(0) > 1:
            order = found[1].argsort(kind="stable")
            best = order[np.unique(found[0][order], return_index=True)[1]]
            found = [array[best] for array in found]
        self.slots, self.keys, self._edits, self._fields = found

    def grades(self, matches: Array) -> tuple[list[float], list[int]]:
        edits, size = self._edits[matches].tolist(), len(self._query)
        return [size / (size + count) for count in edits], edits

    def spans(self, match: int, cells: list[str]) -> Spans:
        from fuzzydedup.dp.find import find

        field = int(self._fields[match])
        cell = cells[field]
        if self._whole:
            return {field: [(0, len(cell))]} if cell else {}
        places = origins(cell)
        found = find(self._query, normalize(cell), metric=self._metric)
        spans = [(places[at.start][0], places[at.end - 1][1]) for at in found if at.end > at.start]
        return {field: spans} if spans else {}

    def reasons(self, match: int, fields: list[str]) -> list[str]:
        edits, length = int(self._edits[match]), self.keys[match] & (1 << _LENGTH_BITS) - 1
        what = "" if self._whole else "part of "
        return [
            f"{edits} edit{'s' * (edits != 1)} from {what}{fields[self._fields[match]]}, "
            f"which has {length} characters"
        ]

    def reading(self, matches: Array) -> tuple[str | None, list[str]]:
        return None, []

    def tiers(self, matches: Array) -> Array:
        return self.keys[matches] >> _LENGTH_BITS

    def related(self, sought: int) -> None:
        return None

    def funnel(self) -> dict[str, int]:
        return {
            "distinct values": self._funnel.strings,
            "after the length filter": self._funnel.after_length,
            "after the q-gram filter": self._funnel.after_grams,
            "within the edit distance": self._funnel.after_distance,
            "matching records": len(self.slots),
        }
