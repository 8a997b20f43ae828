from hypothesis import given
from hypothesis import strategies as st

from fuzzydedup.text.column import encode_columns

CELLS = st.lists(st.sampled_from("a\0é€😀\ud800"), max_size=10).map("".join)


@given(st.lists(st.lists(st.tuples(CELLS, CELLS), max_size=40), max_size=4))
def test_columns_give_back_every_cell_and_hold_each_value_once(batches):
    for place, column in enumerate(encode_columns(["left", "right"], batches)):
        cells = [row[place] for batch in batches for row in batch]
        assert column.cells() == cells
        assert column.values == list(dict.fromkeys(cells))
