import numpy as np
import pytest
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

import fuzzydedup as fd
from fuzzydedup.dp.bulk import matrix
from tests.dp.reference import ALPHABETS, LENGTHS, METRICS, mistyped, plain_distance, text_of


def one_by_one(queries, choices, **options):
    return [[fd.distance(query, choice, **options) for choice in choices] for query in queries]


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.usefixtures("each_vector_width")
class TestEachVectorWidth:
    def test_mixed_lengths(self, rng, metric):
        for alphabet in ALPHABETS:
            choices = [text_of(rng, alphabet, n) for n in LENGTHS * 8]
            queries = [mistyped(rng, choice, alphabet, 2) for choice in choices[: len(LENGTHS)]]
            for bound in (None, 0, 3):
                found = fd.distance_matrix(queries, choices, metric=metric, max_edits=bound)
                assert found.tolist() == one_by_one(
                    queries, choices, metric=metric, max_edits=bound
                )

    @pytest.mark.parametrize("lengths", [range(17), range(17, 33), range(33, 65)])
    def test_full_tiles(self, rng, metric, lengths):
        choices = [text_of(rng, "abc", rng.choice(lengths)) for _ in range(1100)]
        found = fd.distance_matrix(choices[:5], choices, metric=metric)
        assert found.tolist() == one_by_one(choices[:5], choices, metric=metric)
        assert found[0, :5].tolist() == [plain_distance(choices[0], c, metric) for c in choices[:5]]

    def test_a_query_longer_than_a_lane_can_count(self, rng, metric):
        queries, choices = [text_of(rng, "ab", 70_000)], ["", "abba", "c" * 16]
        found = fd.distance_matrix(queries, choices, metric=metric)
        assert found.tolist() == one_by_one(queries, choices, metric=metric)


@pytest.mark.parametrize("workers", [1, 3, -1])
@pytest.mark.parametrize("shape", [(1, 700), (700, 1), (600, 90)])
def test_blocks_and_threads_agree_with_rapidfuzz(rng, monkeypatch, workers, shape):
    monkeypatch.setattr(matrix, "_BLOCK_CELLS", 20_000)
    many_letters = [chr(0x4E00 + i) for i in range(900)]
    queries, choices = (
        [text_of(rng, rng.choice(["ab", many_letters]), rng.randrange(20)) for _ in range(count)]
        for count in shape
    )
    found = fd.distance_matrix(iter(queries), np.array(choices), workers=workers)
    assert found.dtype == np.int32
    assert found.flags.c_contiguous
    assert (found == process.cdist(queries, choices, scorer=Levenshtein.distance)).all()


def test_nothing_to_compare():
    assert fd.distance_matrix([], ["a"]).shape == (0, 1)
    assert fd.distance_matrix(["a"], []).shape == (1, 0)
    assert fd.distance_matrix([""], ["", ""]).tolist() == [[0, 0]]
