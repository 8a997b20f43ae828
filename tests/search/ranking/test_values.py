"""Whole and substring modes equal a scan of the normalised values."""

import random

import pytest
from rapidfuzz.distance import OSA, Levenshtein

from fuzzydedup.text.normalize import normalize


@pytest.mark.parametrize("mode", ["whole", "substring"])
@pytest.mark.parametrize(("metric", "oracle"), [("osa", OSA), ("levenshtein", Levenshtein)])
def test_equals_a_scan(catalogue, mode, metric, oracle):
    rng = random.Random(5)

    def text():
        return "".join(rng.choices("abcÉß -", k=rng.randint(0, 7)))

    def edits(query, cell):
        value = normalize(cell)
        ends = range(len(value) + 1)
        parts = [value] if mode == "whole" else [value[i:j] for i in ends for j in ends[i:]]
        return min(oracle.distance(query, part) for part in parts)

    rows = [{"name": text(), "town": text()} for _ in range(120)]
    people = catalogue(rows)
    for query in filter(normalize, (text() for _ in range(25))):
        scan = [min(edits(normalize(query), cell) for cell in row.values()) for row in rows]
        for k in range(4):
            hits = people.search(query, mode=mode, max_edits=k, metric=metric, limit=0)
            expected = [(str(id), found) for id, found in enumerate(scan, 1) if found <= k]
            assert sorted((hit.id, hit.edits) for hit in hits) == sorted(expected)
            assert [hit.edits for hit in hits] == sorted(hit.edits for hit in hits)


def test_spans_and_default_edits(catalogue):
    people = catalogue(["John Smith", "Große Memory Stick (USB)", "Jo"])
    assert people.search("JHON SMYTH", mode="whole")[0].spans == {"name": [(0, 10)]}
    assert people.search("memry", mode="substring")[0].spans == {"name": [(6, 12)]}
    assert people.search("(", mode="substring")[0].spans == {"name": [(19, 20)]}
    assert people.search("ja", mode="whole") == []
