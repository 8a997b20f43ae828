from itertools import product

import edlib
import pytest

import fuzzydedup as fd
from fuzzydedup.dp.find import matching_lines
from tests.dp.reference import ALPHABETS, LENGTHS, every_string, mistyped, plain_table, text_of

each_metric = pytest.mark.parametrize("metric", ["levenshtein", "osa"])


def planted(rng, alphabet, m, copies, filler):
    """A pattern, and a text with misspelt copies of it."""
    pattern = text_of(rng, alphabet, m)
    parts = [mistyped(rng, pattern, alphabet, rng.randrange(5)) for _ in range(copies)]
    return pattern, "".join(text_of(rng, alphabet, rng.randint(1, filler)) + p for p in parts)


def plain_matches(pattern, text, metric, bound):
    """Try every substring, best first, and keep those that overlap none kept before."""
    spans = [(i, j) for j in range(len(text) + 1) for i in range(j)]
    scored = [fd.Match(i, j, fd.distance(pattern, text[i:j], metric=metric)) for i, j in spans]
    bound = min(m.edits for m in scored) if bound is None else min(bound, len(pattern))
    kept = []
    for match in sorted(scored, key=lambda m: (m.edits, m.start, -m.end)):
        if match.edits <= bound and all(match.end <= k.start or k.end <= match.start for k in kept):
            kept.append(match)
    return sorted(kept)


@pytest.mark.parametrize(
    ("pattern", "text", "bound", "expected"),
    [
        ("adbbc", "abbdadcbc", None, [(4, 9, 1)]),
        ("stik", "sticks stik", None, [(7, 11, 0)]),
        ("stik", "sticks stik", 1, [(0, 5, 1), (7, 11, 0)]),
        ("aa", "aaaaa", 0, [(0, 2, 0), (2, 4, 0)]),
        ("abc", "abcbc", 1, [(0, 3, 0), (3, 5, 1)]),
        ("abc", "xyz", 2, []),
        ("abc", "", None, [(0, 0, 3)]),
        ("abc", "", 2, []),
        ("", "abc", 0, [(0, 0, 0)]),
    ],
)
def test_known_matches(pattern, text, bound, expected):
    assert fd.find(pattern, text, max_edits=bound) == expected


@each_metric
def test_overlaps_are_reduced_as_trying_every_substring_would(rng, metric):
    cases = [
        *product(every_string("ab", 3)[1:], every_string("ab", 6)[1:]),
        *(planted(rng, rng.choice(ALPHABETS), rng.randint(1, 8), 2, 5) for _ in range(150)),
        *(planted(rng, "acgt", m, 2, 5) for m in (64, 65, 70)),
    ]
    for pattern, text in cases:
        bound = rng.choice([None, 0, 1, 2, 4])
        found = fd.find(pattern, text, max_edits=bound, metric=metric)
        assert found == plain_matches(pattern, text, metric, bound), (pattern, text, bound)


@each_metric
def test_every_end_is_that_of_the_plain_table(rng, metric):
    for m in [*LENGTHS[1:], 200]:
        pattern, text = planted(rng, rng.choice(ALPHABETS), m, 2, 60)
        feet = plain_table(pattern, text, metric, anchored=False)[-1]
        for bound in (0, 2, 5, m // 3, m // 2, m):
            found = fd.find(pattern, text, max_edits=bound, metric=metric, overlapping=True)
            ends = [(end, edits) for end, edits in enumerate(feet) if end and edits <= bound]
            assert [match[1:] for match in found] == ends
            for start, end, edits in found:
                assert fd.distance(pattern, text[start:end], metric=metric) == edits


@pytest.mark.usefixtures("each_vector_width")
def test_the_best_ends_in_long_texts_are_edlibs(rng):
    for m in LENGTHS[4:]:
        pattern, text = planted(rng, "acgt", m, 8, 4000)
        theirs = edlib.align(pattern, text, mode="HW")
        ends = [(last + 1, theirs["editDistance"]) for _, last in theirs["locations"]]
        assert [match[1:] for match in fd.find(pattern, text, overlapping=True)] == ends


@each_metric
@pytest.mark.usefixtures("each_vector_width")
def test_screening_on_lanes_loses_nothing(rng, metric):
    def ends(text, shift=0):
        found = fd.find(pattern, text, max_edits=bound, metric=metric, overlapping=True)
        return {end + shift: edits for _, end, edits in found if end > 128 or not shift}

    for m, alphabet in product([1, 5, 16, 33, 63, 64], ALPHABETS):
        pattern, text = planted(rng, alphabet, m, 40, 700)
        bound = rng.choice([0, 1, 2, 4])
        in_short_pieces = {}
        for start in range(0, len(text), 2000):
            in_short_pieces |= ends(text[start : start + 2128], start)
        assert ends(text) == in_short_pieces


@pytest.mark.usefixtures("each_vector_width")
def test_the_longest_match_is_found_across_every_edge_of_a_segment():
    for at in [*range(30), *range(490, 540), *range(4080, 4130)]:
        text = ("." * at + "abcd--efgh").ljust(9000, ".")
        assert fd.find("abcdefgh", text, max_edits=2) == [(at, at + 10, 2)]


@each_metric
def test_lines_match_one_by_one(rng, metric):
    for m, bound in product([0, 1, 4, 70], [0, 1, 3]):
        pattern, text = planted(rng, "abcd" * 8 + "\n", m, 30, 20)
        lines = text.split("\n")
        assert list(matching_lines(pattern, text, max_edits=bound, metric=metric)) == [
            i
            for i, line in enumerate(lines)
            if fd.find(pattern, line, max_edits=bound, metric=metric)
        ]
