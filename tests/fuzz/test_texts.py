"""Packed strings against lists of them, and cleaning with cues against cleaning without."""

import re
from dataclasses import replace

import numpy as np
import pytest

from fuzzydedup.dedup.clean.values import read
from fuzzydedup.dedup.fields import Field
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.text.column import Column
from fuzzydedup.text.texts import PackedRows, Texts
from tests.fuzz.inputs import rounds, text

PIECES = [*"ab@*\0 \t\u3000é中한😀\udc80", "x" * 17]
IN_CELLS = [
    *"abs@.<>():;|,/\n&'\"-+ \x1f",
    *("gmail", "GMAIL", "@gmail.com", "ann@b.org", "5551234567", "12345", "str", "Str", "asse"),
    *(" or ", ":::", "&amp;", "née", " nee ", " and ", "c/o", "Dr", "\t"),
]


def strings(rng):
    return [text(rng, PIECES, 5) for _ in range(rng.randint(0, 30))]


def test_texts_behave_as_lists(rng):
    for _ in rounds(500):
        one, other = strings(rng), strings(rng)
        texts = Texts.of(one)
        assert (texts + Texts.of(other)).tolist() == one + other
        assert texts.count_blank() == sum(not string.strip() for string in one)
        assert texts.has_surrogates() == any("\ud800" <= c <= "\udfff" for c in "".join(one))
        some = np.array(sorted(rng.sample(range(len(one)), min(len(one), len(other)))), np.int32)
        assert texts.take(some) == [one[number] for number in some]
        new = dict(zip(some.tolist(), other, strict=False))
        changed = texts.replaced(some, list(new.values()))
        assert changed.tolist() == [new.get(number, old) for number, old in enumerate(one)]


def test_integers_are_spelled_as_by_str():
    numbers = [0, 9, 10, -1, -10, 12345, 2**63 - 1, -(2**63)]
    assert Texts.of_integers(np.array(numbers)).tolist() == list(map(str, numbers))


def test_the_parts_of_a_column_pack_its_values_only_once():
    column = Column("name", ["Ann", "Bob"], np.int32([0, 1, 0]))
    first, second = column.take(slice(1)), column.take(slice(1, 3))
    assert first.texts is second.texts
    assert (first.cells(), second.cells()) == (["Ann"], ["Bob", "Ann"])


def test_cues_are_found_as_by_a_pattern(rng):
    for _ in rounds(500):
        given, cues = strings(rng), rng.sample(["a", "ab", "b a", "@*@", "a*b*a", "xx", "\t"], 3)
        pattern = re.compile("|".join([*cues, "[^\0-\x7f]"]).replace("*", ".*"))
        expected = [number for number, string in enumerate(given) if pattern.search(string)]
        assert Texts.of(given).with_cues(cues).tolist() == expected


def test_what_is_out_of_range_is_refused():
    rows = PackedRows.of([["a", "b"], ["c", "d"]], 2)
    assert (rows[-1], rows[:1], list(rows)) == (["c", "d"], [["a", "b"]], [["a", "b"], ["c", "d"]])
    with pytest.raises(IndexError):
        rows.cells.take(np.array([4]))
    with pytest.raises(ValueError, match="2 cells"):
        PackedRows.of([["a"], ["b", "c", "d"]], 2)


@pytest.mark.parametrize("kind", [name for name, kind in KINDS.items() if kind.parse_cues])
def test_a_cell_without_a_cue_needs_no_parsing(rng, monkeypatch, kind):
    def layers():
        return [t.tolist() for t in read(Field("", kind), cells, is_part=False, most=3)]

    cells = Texts.of([text(rng, IN_CELLS, 6) for _ in rounds(20_000)])
    with_cues = layers()
    monkeypatch.setitem(KINDS, kind, replace(KINDS[kind], parse_cues=None))
    assert layers() == with_cues
