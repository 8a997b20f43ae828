"""Pages, groups, boosts, several sorts, and lists."""

import pytest

from fuzzydedup.search.refine.lists import holds_lists, items_of

COLUMNS = ("name", "line", "sales", "price", "tags")
ROWS = [
    ("Desk Lamp", "desk", "5", "20", "red, metal"),
    ("Desk Lamp", "desk", "900", "30", "blue, metal"),
    ("Tall Floor Lamp", "floor", "40", "30", "Red"),
    ("Wall Lamp", "", "", "20", "dark red, wood"),
    ("Clip Lamp", "", "7", "10", ""),
    ("Desk Lemp", "odd", "99999", "30", "red"),
    ("Oak Desk", "desk", "1", "90", "wood"),
]


@pytest.fixture(scope="module")
def shop(catalogue):
    return catalogue([dict(zip(COLUMNS, row, strict=True)) for row in ROWS])


def ids(hits):
    return "".join(hit.id for hit in hits)


@pytest.mark.parametrize(
    "options",
    [{}, {"group": "line"}, {"boost": "sales"}, {"sort": "price"}, {"mode": "substring"}],
)
@pytest.mark.parametrize("query", ["lamp", "desk lamp"])
def test_pages_join_up(shop, query, options):
    whole = shop.search(query, limit=20, **options)
    pages = [shop.search(query, limit=2, offset=offset, **options) for offset in range(0, 10, 2)]
    assert [hit for page in pages for hit in page] == list(whole)
    assert {page.total for page in pages} == {whole.total}


def test_an_offset_without_a_limit_gives_the_rest(shop):
    assert shop.search("lamp", limit=0, offset=2) == shop.search("lamp", limit=0)[2:]


def test_each_sort_breaks_the_ties_of_the_one_before(shop):
    assert ids(shop.search("lamp", sort=["-price", "sales"])) == "32145"
    assert ids(shop.search("lamp", sort=["price", "-sales"])) == "51423"


def test_a_group_is_its_best_hit_and_blanks_stand_alone(shop):
    hits = shop.search("lamp -lemp", group="line", facets="price")
    assert (ids(hits), hits.total) == ("1453", 4)
    assert hits.facets == {"price": {"20": 2, "30": 2, "10": 1}}
    assert ids(shop.search("lamp", group="line", sort="-sales")) == "2354"


def test_no_related_hit_repeats_a_group(shop):
    assert ids(shop.search("desk lamp", group="line")).startswith("16")
    assert not {"2", "7"} & set(ids(shop.search("desk lamp", group="line")))


def test_a_boost_orders_like_hits_but_never_lifts_a_typo(shop):
    assert ids(shop.search("lamp", boost="sales")) == "235146"


@pytest.mark.parametrize(
    ("filters", "found"),
    [
        ("tags=red", "136"),
        ("tags=red|wood", "13467"),
        (["tags=red", "tags=metal"], "1"),
        ("tags!=red", "2457"),
        ("tags=red, metal", "1"),
        ("tags=", "5"),
    ],
)
def test_a_filter_takes_each_item_of_a_list(shop, filters, found):
    assert ids(shop.search("", filters=filters)) == found


def test_a_facet_counts_each_item(shop):
    counts = shop.search("desk", facets="tags").facets["tags"]
    assert counts == {"metal": 2, "red": 2, "blue": 1, "wood": 1}


@pytest.mark.parametrize(
    ("cell", "items"),
    [
        ("a, b;c | a", ["a", "b", "c"]),
        ('["x, y", 2]', ["x, y", "2"]),
        ("['x', 'y']", ["x", "y"]),
        ("1,5 l, 2 l", ["1,5 l", "2 l"]),
        ("[draft]", ["[draft]"]),
    ],
)
def test_items(cell, items):
    assert items_of(cell) == items


@pytest.mark.parametrize(
    ("cells", "is_list"),
    [
        (["vegan, organic", "organic", "local, vegan"], True),
        (["Austin, TX", "Dallas, TX", "Reno, NV"], False),
        (["Acme, Inc.", "Bolt, Ltd"], False),
        (["1,200", "200"], False),
    ],
)
def test_a_column_of_any_name_may_hold_lists(cells, is_list):
    assert holds_lists("x", cells) == is_list
