import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzzydedup.text.column import Column, encode_columns

CELLS = st.text("ab\0é\ud800", max_size=3)


@given(st.lists(st.lists(st.tuples(CELLS, CELLS), max_size=40), max_size=6))
def test_columns_hold_each_value_once_in_order_and_give_the_rows_back(batches):
    rows = [row for batch in batches for row in batch]
    for place, column in enumerate(encode_columns(["a", "b"], batches)):
        cells = [row[place] for row in rows]
        assert column.values == list(dict.fromkeys(cells))
        assert column.cells() == cells
        assert column.cells(np.arange(len(rows))[::-2]) == cells[::-2]


def test_many_values_keep_their_numbers_as_the_table_grows():
    batches = [
        [[str(n % 150_000)] for n in range(start, start + 1000)]
        for start in range(0, 200_000, 1000)
    ]
    [column] = encode_columns(["n"], batches)
    assert column.codes.tolist() == [n % 150_000 for n in range(200_000)]


def test_a_code_without_a_value_is_refused():
    with pytest.raises(IndexError):
        Column("a", ["x"], np.array([1], np.int32)).cells()
