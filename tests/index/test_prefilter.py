"""The prefilter and the DP behind it return exactly what a scan does."""

import itertools
import random

import numpy as np
import pytest
from rapidfuzz.distance import OSA, Levenshtein

from fuzzydedup.dp.kernels.strings import metric_code
from fuzzydedup.index.join import self_join
from fuzzydedup.index.pages import blobs_of, open_arrays
from fuzzydedup.index.shelf import MemoryShelf
from fuzzydedup.index.strings import Funnel, StringSet, build_strings

ORACLES = {"osa": OSA.distance, "levenshtein": Levenshtein.distance}
metrics = pytest.mark.parametrize("metric", ORACLES)


def saved(strings):
    shelf = MemoryShelf()
    shelf.put_many(blobs_of("", build_strings(strings).items()))
    return shelf


def found(shelf, query, k, metric, *, whole, funnel=None):
    """Search a set opened afresh, so that every page it looks at must be asked for."""
    strings = StringSet(shelf, open_arrays(shelf, ""), "")
    numbers, edits = strings.within(
        shelf, query, k, metric_code(metric), whole=whole, funnel=funnel or Funnel()
    )
    return dict(zip(numbers.tolist(), edits.tolist(), strict=True))


def scan(strings, query, metric, *, whole):
    def parts(text):
        ends = itertools.combinations_with_replacement(range(len(text) + 1), 2)
        return [text] if whole else [text[start:end] for start, end in ends]

    return [min(ORACLES[metric](query, part) for part in parts(text)) for text in strings]


def within(distances, k):
    return {number: edits for number, edits in enumerate(distances) if edits <= k}


def mistype(rng, text, alphabet, edits):
    for _ in range(edits):
        i, char = rng.randint(0, len(text)), rng.choice(alphabet)
        swapped = text[i : i + 2][::-1] + text[i + 2 :]
        text = text[:i] + rng.choice(
            [char + text[i:], char + text[i + 1 :], text[i + 1 :], swapped]
        )
    return text


def families(rng, alphabet, lengths, count):
    stems = ["".join(rng.choices(alphabet, k=rng.choice(lengths))) for _ in range(count // 8)]
    made = {mistype(rng, stem, alphabet, rng.randint(0, 3)) for stem in stems * 8}
    return sorted(sorted(made), key=len)


@metrics
@pytest.mark.parametrize("whole", [True, False])
def test_every_short_string_of_a_small_alphabet(metric, whole):
    strings = ["".join(chars) for n in range(6) for chars in itertools.product("abc", repeat=n)]
    shelf = saved(strings)
    for query in strings[:: 1 if whole else 9]:
        distances = scan(strings, query, metric, whole=whole)
        for k in range(3):
            assert found(shelf, query, k, metric, whole=whole) == within(distances, k)


@metrics
@pytest.mark.parametrize(
    ("alphabet", "lengths", "count", "whole"),
    [
        ("abcdefghijklmnopqrstuvwxyz ", range(14), 30_000, True),
        ("abcdefghijklmnopqrstuvwxyz ", range(60, 140), 400, True),
        ("aé\0中😀\ud800\U0010ffff", range(12), 1500, True),
        ("abcdefghé中😀", range(16), 300, False),
    ],
    ids=["many", "long", "wide", "substrings"],
)
def test_random_strings(metric, alphabet, lengths, count, whole):
    rng = random.Random(7)
    strings = families(rng, alphabet, lengths, count)
    shelf = saved(strings)
    for text in rng.sample(strings, 12):
        query = mistype(rng, text if whole else text[2:-1], alphabet, rng.randint(0, 3))
        distances = scan(strings, query, metric, whole=whole)
        for k in (0, 1, 2, 3, 5, 20):
            assert found(shelf, query, k, metric, whole=whole) == within(distances, k)


def test_a_swap_is_one_edit():
    shelf = saved(["john"])
    assert found(shelf, "jhon", 1, "osa", whole=True) == {0: 1}
    assert found(shelf, "jhon", 1, "levenshtein", whole=True) == {}


def test_the_filter_spares_the_dp_most_strings():
    strings = families(random.Random(1), "abcdefghijklmnopqrstuvwxyz", range(6, 14), 5000)
    funnel = Funnel()
    found(saved(strings), strings[2000], 2, "osa", whole=True, funnel=funnel)
    assert funnel.strings > funnel.after_length > 50 * funnel.after_grams > 0


@metrics
@pytest.mark.parametrize("k", [0, 1, 2, 3])
def test_self_join_equals_all_pairs(metric, k):
    from rapidfuzz.process import cdist

    rng = random.Random(k)
    strings = families(rng, "abcdeé😀", range(10), 3500)
    rng.shuffle(strings)
    distances = cdist(strings, strings, scorer=ORACLES[metric])
    left, right, edits = self_join(strings, k, metric, 2)
    order = np.lexsort((right, left))
    expected = np.nonzero(np.triu(distances <= k, 1))
    np.testing.assert_array_equal([left[order], right[order]], expected)
    np.testing.assert_array_equal(edits, distances[left, right])


@pytest.mark.parametrize("strings", [[], [""], ["one"]])
def test_self_join_of_too_few_strings(strings):
    assert [len(array) for array in self_join(strings, 2)] == [0, 0, 0]
