"""A shop's export as it comes: HTML, lists of tags, and variants without a title."""

import pickle

import pytest

import fuzzydedup as fd
from tests.helpers import write_csv

HEADER = (
    "Handle,Title,Body (HTML),Vendor,Tags,Published,Option1 Name,Option1 Value,Variant SKU,"
    "Variant Grams,Variant Inventory Policy,Variant Price,Variant Barcode,Image Src"
)
BODY = '<p class="lead">Caf&eacute; <strong>blend</strong>&nbsp;weave &amp; trim</p>'
ROWS = [
    f"fjord,Fjord Sweater,{BODY},Norda,wool; winter,TRUE,Size,Small,'10441,400,deny,80,,",
    "fjord,,,,,,,Medium,'10442,420,deny,80,'0712345000024,",
    "fjord,,,,,,,Large,'10443,440,deny,85,'0712345000031,",
    "fjord,,,,,,,,,,,,,https://example.org/2.jpg",
    "dune,Dune Sweater,<p>Light</p>,Sahel,cotton; summer,TRUE,Size,Small,DN-S,300,deny,60,,",
    "dune,,,,,,,Large,DN-L,320,deny,60,,",
    "cap,Wool Cap,,Norda,wool,TRUE,Title,Default Title,CP-1,90,deny,20,,",
]


@pytest.fixture
def shop(folder):
    write_csv(folder / "shop.csv", HEADER.split(","), *(row.split(",") for row in ROWS))
    with fd.Store(folder / "shop.db") as store:
        yield store.ingest(folder / "shop.csv")
        assert store.check() == []


def ids(hits):
    return [hit.id for hit in hits if not hit.related]


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("sweater", ["1", "5"]),
        ("fjord sweater", ["1"]),
        ("fjord sweater large", ["3"]),
        ("sahel large", ["6"]),
        ("norda cap large", ["7"]),
        ("10442", ["2"]),
        ("712345000031", ["3"]),
        ("dn-l", ["6"]),
        ("cafe blend", ["1"]),
        *[(markup, []) for markup in ("strong", "lead", "nbsp", "eacute", "deny", "true")],
    ],
)
def test_a_product_is_one_hit_and_its_best_variant_stands_for_it(shop, query, found):
    assert ids(shop.search(query)) == found


def test_highlights_point_into_the_original_html(shop):
    spans = shop.search("cafe blend trim")[0].spans["Body (HTML)"]
    assert [BODY[start:end] for start, end in spans] == ["Caf&eacute;", "blend", "trim"]


def test_whole_and_substring_see_the_cells_as_they_are(shop):
    assert ids(shop.search("<strong>", mode="substring", max_edits=0)) == ["1"]
    assert ids(shop.search("fjord sweater", mode="whole", max_edits=0)) == ["1"]
    assert ids(shop.search("fjord", mode="whole", max_edits=0)) == ["1", "2", "3", "4"]


def test_a_variant_keeps_its_own_cells_and_tells_those_it_inherits(shop):
    (hit,) = pickle.loads(pickle.dumps(shop.search("10443")))
    assert (hit.record["Title"], hit.inherited["Title"]) == ("", "Fjord Sweater")
    assert hit.to_dict()["inherited"]["Vendor"] == "Norda"


def test_filters_and_facets_see_what_a_variant_inherits(shop):
    hits = shop.search("large", filters="Tags=wool", facets=["Vendor", "Tags"])
    assert ids(hits) == ["3"]
    assert hits.facets == {"Vendor": {"Norda": 1}, "Tags": {"winter": 1, "wool": 1}}
    assert ids(shop.search("sweater", filters="Variant Price>80")) == ["3"]
    assert shop.search("sweater", facets="Vendor").facets == {"Vendor": {"Norda": 1, "Sahel": 1}}


def test_grouping_by_the_code_shows_each_variant(shop):
    assert ids(shop.search("dune", group="Variant SKU")) == ["5", "6"]


def test_variants_follow_changes_to_their_product(shop):
    shop.add([{"Handle": "cap", "Option1 Value": "Tiny"}])
    assert ids(shop.search("wool cap tiny")) == ["8"]
    shop.delete("1")
    assert ids(shop.search("sweater")) == ["5"]
    assert shop.search("10443")[0].inherited == {}


def test_people_with_blank_names_inherit_nothing(catalogue):
    rows = [("Ann Lee", "Leeds"), ("", "Leeds"), ("Bo Ek", "York"), ("Cy Ito", "York")]
    people = catalogue([{"name": name, "city": city} for name, city in rows])
    assert ids(people.search("ann")) == ["1"]
    assert people.search("leeds").total == people.search("york").total == 2
