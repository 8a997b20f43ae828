"""Which product a shopper means, and what fills a short page."""

import csv
import random
import string

import pytest

ROOM = [
    {
        "name": "Picnic Set",
        "about": "A green rug, two cups and a lamp that suits any desk or tent.",
    },
    {"name": "Desk Lamp", "about": ""},
    {"name": "Folding Desk Lamp", "about": ""},
    {"name": "Green Vase", "about": ""},
    {"name": "Oak Desk", "about": ""},
    {"name": "Cork Mat", "about": ""},
]


def names(hits):
    return [hit.record["name"] for hit in hits]


@pytest.mark.parametrize(
    ("query", "product", "others"),
    [
        ("camera", "Aria Compact Digital Camera 20 MP Silver", ["Camera Bag", "Lens for Camera"]),
        ("cameras", "Aria Digital Camera", ["Tripod for Cameras", "Cameras Case"]),
        ("zeno 8", "Zeno 8 Tablet 64 GB Grey", ["Zeno 8 Cover", "Stylus for Zeno 8"]),
        ("drill", "Cordless Drill with Two Batteries", ["Drill Bit", "Drill Holster"]),
        ("vacuum", "Upright Vacuum Cleaner", ["Vacuum Bags", "Filter for Vacuum"]),
        ("camera bag", "Padded Camera Bag", ["Camera with Bag", "Strap for Camera Bag"]),
        ("kamera", "Aria Digitale Kamera", ["Stativ für Kamera", "Kamera Tasche"]),
    ],
)
def test_the_product_comes_before_its_accessories(catalogue, query, product, others):
    assert names(catalogue([*others, product]).search(query))[0] == product


@pytest.mark.parametrize(
    ("query", "name"),
    [
        ("ladders on sale", "Step Ladder"),
        ("cheap ladder", "Step Ladder"),
        ("best kettle", "Steel Kettle"),
        ("kettle for camping", "Steel Kettle"),
        ("tall wooden ladder", "Step Ladder"),
    ],
)
def test_the_word_that_names_the_product_is_kept(catalogue, query, name):
    others = ["Sale Sign", "Best Friend Mug", "Camping Chair", "Tall Wooden Vase"]
    assert names(catalogue([*others, "Step Ladder", "Steel Kettle"]).search(query))[0] == name


def test_words_scattered_in_a_description_do_not_hide_titles(catalogue):
    hits = catalogue(ROOM).search("green desk lamp")
    assert (names(hits)[:2], hits.dropped) == (["Desk Lamp", "Folding Desk Lamp"], ["green"])
    assert "Picnic Set" in names(hits)


def test_a_right_word_is_not_rewritten_to_fit(catalogue):
    rows = [
        {"name": "Warm Coat Hanger", "description": "Comes with a hook."},
        {"name": "Warm Winter Coat", "description": "Lined."},
    ]
    hits = catalogue(rows).search("warm goth coat")
    assert (names(hits)[0], hits.correction) == ("Warm Winter Coat", None)
    shop = catalogue(["Slide Dimmer Control", "Spider Control Spray", "Spider Trap", "Fan Control"])
    assert shop.search("spider fan control").correction is None


def test_a_misspelling_that_a_few_share_does_not_hide_the_many(catalogue):
    shop = catalogue(["Ceramic Plamter"] * 2 + [f"Clay Planter {n}" for n in range(30)])
    assert shop.search("plamter").total == 32


def test_related_hits_fill_a_short_page_and_are_not_counted(catalogue):
    shop = catalogue(ROOM)
    hits = shop.search("folding lamp", facets="name", limit=3)
    assert [(hit.id, hit.related) for hit in hits] == [("3", False), ("2", True), ("1", True)]
    assert (hits.total, hits.facets) == (1, {"name": {"Folding Desk Lamp": 1}})
    assert hits[0].score > hits[1].score > hits[2].score
    assert hits[1].spans == {"name": [(5, 9)]}


@pytest.mark.parametrize("words", [2, 3, 5, 10, 18])
def test_a_short_page_of_related_hits_is_the_start_of_a_long_one(catalogue, words):
    rng = random.Random(words)
    terms = ["".join(rng.choices("bdfgklmnprst", k=7)) for _ in range(40)]
    weights = [1 / rank for rank in range(1, 41)]
    rows = (
        {"name": " ".join(rng.choices(terms, weights, k=rng.randint(1, 9))), "about": about}
        for about in (" ".join(rng.choices(terms, k=rng.randint(0, 14))) for _ in range(600))
    )
    shop, related = catalogue(rows), 0
    shop.delete([str(id) for id in range(1, 600, 7)])
    for _ in range(30):
        query = " ".join(rng.sample(terms, words))
        everything = shop.search(query, limit=1000)
        for offset, limit in ((0, 10), (everything.total, 1), (everything.total + 7, 20)):
            page = shop.search(query, offset=offset, limit=limit)
            assert page == everything[offset : offset + limit]
            related += sum(hit.related for hit in page)
    assert related > 30


@pytest.mark.parametrize(
    "options", [{"related": False}, {"limit": 0}, {"limit": 1}, {"sort": "name"}, {"max_edits": 1}]
)
def test_when_nothing_is_related(catalogue, options):
    assert names(catalogue(ROOM).search("folding lamp", **options)) == ["Folding Desk Lamp"]


def test_related_hits_obey_filters_phrases_and_exclusions(catalogue):
    shop = catalogue(ROOM)
    assert names(shop.search("oak desk", filters="about=")) == [
        "Oak Desk",
        *names(shop.search("lamp"))[:2],
    ]
    assert names(shop.search('"oak" desk')) == names(shop.search("oak desk -lamp")) == ["Oak Desk"]


def test_a_little_word_or_a_number_alone_relates_nothing(catalogue):
    shop = catalogue(["Rack for 12 Bottles", "Box for Hats", "12 Pencils"])
    assert names(shop.search("rack for 12")) == ["Rack for 12 Bottles"]


@pytest.mark.parametrize("words", [1, 2])
def test_short_nonsense_seldom_finds_anything(catalogue, samples, words):
    with (samples / "products.csv").open(encoding="utf-8", newline="") as file:
        shop, rng = catalogue([row["name"] for row in csv.DictReader(file)]), random.Random(0)
    letters = string.ascii_lowercase
    queries = [
        " ".join("".join(rng.choices(letters, k=4)) for _ in range(words)) for _ in range(300)
    ]
    assert sum(bool(shop.search(query)) for query in queries) < 9


def test_a_short_word_with_any_typo_is_found_in_a_small_catalogue(catalogue):
    assert (
        names(catalogue(ROOM).search("vaxe"))
        == names(catalogue(ROOM).search("vame"))
        == ["Green Vase"]
    )
