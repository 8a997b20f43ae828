import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzzydedup.api.results.differences import align_values, differing_spans


@pytest.mark.parametrize(
    ("left", "right", "spans"),
    [
        ("Smith", "SMITH", ([], [])),
        ("Jonh Smith", "John Smyth", ([(2, 4), (7, 8)], [(2, 4), (7, 8)])),
        ("Elm St", "Elm Street", ([], [(6, 10)])),
        ("Leeds", "Dover", ([(0, 5)], [(0, 5)])),
    ],
)
def test_differences_are_marked(left, right, spans):
    assert differing_spans(left, right) == spans


@given(st.text("abAİ ", max_size=12), st.text("abAİ ", max_size=12))
def test_the_pieces_make_up_both_values(left, right):
    ones, others, _ = zip(*align_values(left, right), strict=True)
    assert ("".join(ones), "".join(others)) == (left, right)
