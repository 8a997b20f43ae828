import numpy as np
import pytest

from fuzzydedup.dedup.cluster.cluster_ids import carry_ids, number_clusters


def test_duplicates_are_numbered_first_in_the_order_of_their_first_record():
    assert number_clusters(np.array([7, 5, 9, 3, 3, 5])).tolist() == [3, 1, 4, 2, 2, 1]
    assert number_clusters(np.array([], int)).tolist() == []


@pytest.mark.parametrize(
    ("labels", "old", "ids", "retired"),
    [
        pytest.param([1, 1, 0, 1], [4, 4, 2, 0], [4, 4, 2, 4], {}, id="a new row joins"),
        pytest.param([0, 0, 0, 0], [5, 5, 5, 2], [2, 2, 2, 2], {5: 2}, id="the older id survives"),
        pytest.param([0, 1, 1], [3, 3, 3], [10, 3, 3], {}, id="the larger part keeps it"),
        pytest.param([1, 0], [3, 3], [3, 10], {}, id="a tie goes to the earlier record"),
        pytest.param([0, 0, 1, 1, 1], [1, 1, 1, 2, 2], [1, 1, 2, 2, 2], {}, id="a record moves"),
    ],
)
def test_ids_are_carried(labels, old, ids, retired):
    found = carry_ids(np.array(labels), np.array(old), 10)
    assert found.ids.tolist() == ids
    assert dict(zip(found.retired.tolist(), found.successors.tolist(), strict=True)) == retired
    assert found.next_id == max(9, *ids) + 1
