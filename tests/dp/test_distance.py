from itertools import product

import edlib
import numpy as np
import pytest
from rapidfuzz.distance import OSA, Indel, Levenshtein

import fuzzydedup as fd
from tests.dp.reference import METRICS, every_string, mistyped, pairs_of, plain_distance, text_of

ORACLES = {"levenshtein": Levenshtein, "osa": OSA, "indel": Indel}
each_metric = pytest.mark.parametrize("metric", METRICS)


def check(a, b, metric, edits):
    assert fd.distance(a, b, metric=metric) == edits
    for bound in {0, 1, edits // 2, max(edits - 1, 0), edits, edits + 1}:
        assert fd.distance(b, a, metric=metric, max_edits=bound) == min(edits, bound + 1)


@pytest.mark.parametrize(
    ("a", "b", "metric", "edits"),
    [
        ("DOOF", "BLOED", "levenshtein", 4),
        ("GRAU", "RAUM", "levenshtein", 2),
        ("MEXIKO", "AMERIKA", "levenshtein", 3),
        ("baac", "abac", "levenshtein", 2),
        ("abbc", "babb", "levenshtein", 2),
        ("SPAKE", "PARK", "levenshtein", 3),
        ("mathematician", "multiplication", "levenshtein", 10),
        ("One fine day", "On the final day", "levenshtein", 5),
        ("howdy", "throw", "indel", 4),
        ("DARVAD", "RAVAD", "indel", 3),
        ("john", "jhon", "osa", 1),
        ("ca", "abc", "osa", 3),
    ],
)
def test_textbook_values(a, b, metric, edits):
    check(a, b, metric, edits)


@each_metric
def test_agrees_with_the_plain_table(rng, metric):
    for a, b in [*product(every_string("abc", 3), repeat=2), *pairs_of(rng, 60)]:
        check(a, b, metric, plain_distance(a, b, metric))


@each_metric
def test_agrees_with_rapidfuzz(rng, metric):
    for a, b in [*pairs_of(rng, 4000), *pairs_of(rng, 1500, [192, 257, 320, 700, 2000])]:
        check(a, b, metric, ORACLES[metric].distance(a, b))


@pytest.mark.parametrize("edits", [3, 200, 1500])
def test_long_strings_agree_with_edlib(rng, edits):
    a = text_of(rng, "acgt", 30_000)
    b = mistyped(rng, a, "acgt", edits)
    check(a, b, "levenshtein", edlib.align(a, b)["editDistance"])


@each_metric
def test_repetitive_strings_and_bursts_of_edits(rng, metric):
    body = text_of(rng, "acgt", 3000)
    noise = [text_of(rng, "acgt", 400) for _ in range(2)]
    for a, b in [
        ("x" + "a" * 5000 + "y", mistyped(rng, "a" * 5000, "bc", 30)),
        ("ab" * 2000, mistyped(rng, "ba" * 2000, "ab", 40)),
        (noise[0] + body + "x", noise[1] + body),
        ("x" + body + noise[0], body + noise[1]),
        (noise[0] + body, body + noise[0]),
    ]:
        check(a, b, metric, ORACLES[metric].distance(a, b))


def test_a_swap_is_one_edit_wherever_it_meets_a_block(rng):
    a = "".join(map(chr, range(40, 440)))
    tail = text_of(rng, "xyz", 70)  # too long a gap for the diagonals, so the band is used
    for at in range(1, len(a) - 1):
        b = "!" + a[1:at] + a[at + 1] + a[at] + a[at + 2 :] + tail
        check(a, b, "osa", 2 + len(tail))


def test_takes_subclasses_and_any_integer():
    assert fd.distance(np.str_("abc"), "x", metric=np.str_("osa"), max_edits=np.int8(1)) == 2
    assert fd.distance("abc", "x", max_edits=10**30) == 3
