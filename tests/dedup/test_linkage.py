import numpy as np
import pytest

from fuzzydedup.dedup.linkage import link
from fuzzydedup.dedup.settings import Settings
from fuzzydedup.errors import DataError, UsageError
from fuzzydedup.text.column import encode_columns


@pytest.fixture(scope="module")
def halves(people):
    """Each person's first row, and their second if they have one."""
    _, rows, entities = people
    firsts = np.unique(entities, return_index=True)[1]
    later = np.setdiff1d(np.arange(len(rows)), firsts)
    seconds = later[np.unique(entities[later], return_index=True)[1]]
    return [([rows[row] for row in half], entities[half]) for half in (firsts, seconds)]


def found_pairs(linkage):
    return sorted(zip(linkage.pairs.left.tolist(), linkage.pairs.right.tolist(), strict=True))


@pytest.mark.parametrize("one_to_one", [False, True])
def test_tables_with_other_columns_are_linked(people, halves, one_to_one):
    (left, left_entities), (right, right_entities) = halves
    right = [[row[8], row[4], f"{row[0]} {row[1]}", row[2], row[3]] for row in right]
    linkage = link(
        encode_columns(people[0], [left]),
        encode_columns(["b", "where", "who", "Courriel", "Tel"], [right]),
        Settings(),
        one_to_one=one_to_one,
    )
    assert linkage.mapping == {
        "first_name + last_name": "who",
        "email": "Courriel",
        "phone": "Tel",
        "street": "where",
        "birth_date": "b",
    }
    correct = (left_entities[linkage.pairs.left] == right_entities[linkage.pairs.right]).sum()
    assert 2 * correct / (len(right) + len(linkage.pairs.left)) > 0.96


def test_one_to_one_gives_each_row_its_best_partner(table):
    left = table("company\nAcme Paper\nGlobex\nGlobex\nUmbrella")
    right = table("firm\nAcme Papper\nAcme Paper Inc\nGlobex Ltd\nGlobex\nInitech")
    assert found_pairs(link(left, right, Settings(), one_to_one=True)) == [(0, 1), (1, 2), (2, 3)]
    everything = [(0, 0), (0, 1), (1, 2), (1, 3), (2, 2), (2, 3)]
    assert found_pairs(link(left, right, Settings())) == everything


def test_a_mapping_overrules_equal_names(table):
    left, right = table("a | b\nAcme Paper | x"), table("a | c\nx | Acme Paper")
    assert link(left, right, Settings(), {"a": "c"}).mapping["a"] == "c"


def test_tables_with_nothing_in_common_give_no_pairs(table):
    linkage = link(table("company\nAcme"), table("company\nZyx"), Settings(), one_to_one=True)
    assert found_pairs(linkage) == []


def test_what_cannot_be_linked_is_refused(table):
    left, right = table("a | b\n1.5 | x@y.example"), table("c | d\nred shoe | 1990-01-02")
    with pytest.raises(UsageError, match="--map"):
        link(left, right, Settings())
    with pytest.raises(UsageError, match='no column "e"'):
        link(left, right, Settings(), {"a": "e"})
    with pytest.raises(DataError, match="right table has no rows"):
        link(left, table("c | d"), Settings())


def test_blank_columns_and_other_days_than_the_birthday_get_no_partner(table):
    left = table("name | Title | Birthday | Spouse Name | Tax ID\nAnn Lee | Mrs | 1980-02-03 | | ")
    right = table("who | Create Date | Record ID\nAnn Lee | 2021-05-06 | 9012")
    linkage = link(left, right, Settings())
    assert linkage.mapping == {"name": "who"}
    assert not any("holds names" in note for note in linkage.notes)
