from itertools import combinations
from statistics import mean

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzzydedup.dedup.evaluate import evaluate
from fuzzydedup.errors import UsageError


@given(st.lists(st.tuples(st.integers(0, 4), st.sampled_from("abc")), min_size=1, max_size=25))
def test_scores_equal_their_definitions(rows):
    scores = evaluate(*zip(*rows, strict=True))
    for side, pairwise, bcubed in zip((0, 1), scores.pairwise, scores.bcubed, strict=False):
        together = [a == b for a, b in combinations(rows, 2) if a[side] == b[side]]
        assert pairwise == pytest.approx(mean(together) if together else 1)
        shares = [mean(a == b for b in rows if a[side] == b[side]) for a in rows]
        assert bcubed == pytest.approx(mean(shares))


def test_f1_is_the_harmonic_mean():
    assert evaluate([1, 1, 1, 2], [1, 1, 2, 3]).pairwise == pytest.approx((1 / 3, 1, 0.5))
    assert evaluate([1, 1, 2, 2], [1, 2, 1, 2]).pairwise == (0, 0, 0)


def test_labels_of_different_lengths_are_refused():
    with pytest.raises(UsageError, match="2 labels to score but 3"):
        evaluate([1, 2], [1, 2, 3])
