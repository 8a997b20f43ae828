"""What words mode understands, and how it ranks."""

import pickle
import random
import string

import pytest

import fuzzydedup as fd

NAMES = [
    "USB Memory Stick",
    "Memory Foam Pillow",
    "Glue Stick",
    "Wireless Headphones",
    "Sony WH-1000XM4",
    "Sony WH-1000XM5",
    "Mobile Phone Case",
    "Chef's Knife",
    "Storage Boxes",
    "AA Battery",
    "Wall Shelves",
    "Calendar 2000",
    "Müller Yoghurt",
    "Schroeder Piano",
    "Drill Bit 1/2 in.",
    "Drill Bit 12 mm",
    "Ladder 40 ft.",
    "Paint 5 gal.",
    "Mac & Cheese",
    "L.E.D. Torch",
    "Toilet Seat",
    "Spare Part 920.123.45",
    "Ann Lee",
    "无线蓝牙耳机",
    "有线键盘",
    "デジタルカメラ",
    "ข้าวหอมมะลิ",
    "ขาวสะอาด",
    "हिंदी किताब",
    "Электрический чайник",
    "Akkuschrauber",
]


@pytest.fixture(scope="module")
def shop(catalogue):
    return catalogue(NAMES)


def names(hits):
    return [hit.record["name"] for hit in hits if not hit.related]


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("memory stik", "USB Memory Stick"),
        ("nemory stick", "USB Memory Stick"),
        ("xase", "Mobile Phone Case"),
        ("caxenxar", "Calendar 2000"),
        ("drill12", "Drill Bit 12 mm"),
        ("stick memroy", "USB Memory Stick"),
        ("memory sti", "USB Memory Stick"),
        ("memory f", "Memory Foam Pillow"),
        ("wirless headpj", "Wireless Headphones"),
        ("memorystick", "USB Memory Stick"),
        ("memorystik", "USB Memory Stick"),
        ("memrystick", "USB Memory Stick"),
        ("usbmemorystick", "USB Memory Stick"),
        ("head phones", "Wireless Headphones"),
        ("hed phones", "Wireless Headphones"),
        ("wire le ss", "Wireless Headphones"),
        ("wh1000xm4", "Sony WH-1000XM4"),
        ("WH 1000 XM-5", "Sony WH-1000XM5"),
        ("sonywh1000xm5", "Sony WH-1000XM5"),
        ("92012345", "Spare Part 920.123.45"),
        ("fone case", "Mobile Phone Case"),
        ("nife", "Chef's Knife"),
        ("chefs knives", "Chef's Knife"),
        ("box storage", "Storage Boxes"),
        ("batteries", "AA Battery"),
        ("shelf", "Wall Shelves"),
        ("glue stock", "Glue Stick"),
        ("t0ilet", "Toilet Seat"),
        ("MULLER", "Müller Yoghurt"),
        ("mueller", "Müller Yoghurt"),
        ("Schröder", "Schroeder Piano"),
        ("ＵＳＢ", "USB Memory Stick"),
        ("bit 12", "Drill Bit 12 mm"),
        ("½ bit", "Drill Bit 1/2 in."),
        ("40ft ladder", "Ladder 40 ft."),
        ("5 gallon paint", "Paint 5 gal."),
        ("mac and cheese", "Mac & Cheese"),
        ("led torch", "L.E.D. Torch"),
        ("耳机", "无线蓝牙耳机"),
        ("无线耳机", "无线蓝牙耳机"),
        ("ｶﾒﾗ", "デジタルカメラ"),
        ("ข้าว", "ข้าวหอมมะลิ"),
        ("ขาว", "ขาวสะอาด"),
        ("किताब", "हिंदी किताब"),
        ("чайнек", "Электрический чайник"),
        ("schrauber", "Akkuschrauber"),
    ],
)
def test_understands(shop, query, first):
    hits = shop.search(query)
    assert names(hits)[:1] == [first]
    assert hits.dropped == []


@pytest.mark.parametrize(
    "query",
    ["2001", "200", "xqzjv", "asdf qwer", "leeds", "xq7zk12", "汽车轮胎", "机耳牙", "the xqzjv"],
)
def test_finds_nothing(shop, query):
    assert shop.search(query) == []


def test_random_letters_find_nothing(shop):
    rng = random.Random(0)
    for length in [7, 9, 12] * 50:
        assert not shop.search("".join(rng.choices(string.ascii_lowercase, k=length)))


def test_a_word_that_matches_nothing_is_dropped_and_lowers_the_score(shop):
    hits = shop.search("memory xqzjv stick")
    assert (names(hits), hits.dropped) == (["USB Memory Stick"], ["xqzjv"])
    assert (
        hits[0].score < shop.search("memory stik")[0].score < shop.search("memory stick")[0].score
    )


def test_another_number_is_dropped_not_corrected(shop):
    hits = shop.search("calendar 2001")
    assert (hits.correction, hits.dropped) == (None, ["2001"])


def test_the_commoner_word_is_the_one_dropped(catalogue):
    shop = catalogue(["Red Hat", "Red Cup", "Red Pen", "Red Sofa", "Velvet Sofa"])
    hits = shop.search("red velvet sofa")
    assert (names(hits)[0], hits.dropped) == ("Velvet Sofa", ["red"])


@pytest.mark.parametrize(
    ("query", "correction", "edits"),
    [
        ("Memory Stik", "memory stick", 1),
        ("memorystik", "memory stick", 1),
        ("hed phones", "headphones", 1),
        ("memroy xqzjv stik", "memory stick", 2),
        ("memory stick", None, 0),
        ("memory stic", None, 0),
    ],
)
def test_correction_and_edits(shop, query, correction, edits):
    hits = shop.search(query)
    assert (hits.correction, hits[0].edits) == (correction, edits)


@pytest.mark.parametrize(
    ("name", "query", "marked"),
    [
        ("USB Memory Stick", "stik memory", ["Memory", "Stick"]),
        ("Sony WH-1000XM4", "wh1000xm4", ["WH", "1000XM4"]),
        ("  Große  Cafe\u0301™ ½ ﬁlter", "grosse cafe filter", ["Große", "Cafe\u0301™", "ﬁlter"]),
        ("无线蓝牙耳机", "无线耳机", ["无线", "耳机"]),
    ],
)
def test_spans_mark_the_original_text(catalogue, name, query, marked):
    (hit,) = catalogue([name]).search(query)
    assert [name[start:end] for start, end in hit.spans["name"]] == marked


def test_order_is_spelling_then_nearness_then_length_then_id(catalogue):
    best_first = [
        "Green Tea",
        "Green Tea",
        "Loose Green Tea",
        "Green Teas",
        "Green Mint and Lemon Tea",
        "Tea, Loose and Sweet and Green",
        "Greene Tea",
    ]
    hits = catalogue(best_first[::-1]).search("green tea")
    assert [hit.id for hit in hits] == ["6", "7", "5", "4", "3", "2", "1"]
    assert [hit.score for hit in hits] == sorted((hit.score for hit in hits), reverse=True)


def test_the_catalogue_decides_between_corrections(catalogue):
    for common, rare in (("Cart", "Card"), ("Card", "Cart")):
        shop = catalogue([f"{rare} Holder", *[f"{common} Holder"] * 5])
        assert shop.search("carz holder").correction == f"{common.lower()} holder"


def test_far_spellings_join_only_when_near_ones_are_few(catalogue):
    assert catalogue(["Smith"] * 2 + ["Smyth"]).search("smith").total == 3
    assert catalogue(["Smith"] * 10 + ["Smyth"]).search("smith").total == 10
    assert names(catalogue(["Smith", "Smyth"]).search("smith", sort="-name")) == ["Smith"]
    assert names(catalogue(["Lamp", "Clamp"]).search("lamp")) == ["Lamp"]


def test_a_misspelled_plural_finds_the_plural_first(catalogue):
    assert names(catalogue(["Potato", "Potatoes"]).search("potatos")) == ["Potatoes", "Potato"]


def test_an_umlaut_finds_both_spellings_however_common_it_is(catalogue):
    people = catalogue(["Müller"] * 10 + ["Mueller", "Muller", "Miller"])
    assert set(names(people.search("Müller", limit=0))) == {"Müller", "Mueller", "Muller"}


def test_phrases_and_exclusions(catalogue):
    shop = catalogue(["Hot Dog Buns", "Dog Bed, Hot Pink", "Hot Dogs", '24" Hot Plate'])
    assert names(shop.search('"hot dog"')) == ["Hot Dog Buns"]
    assert names(shop.search("“hot dog” bnus")) == ["Hot Dog Buns"]
    assert shop.search('"dog hot" pink') == []
    assert names(shop.search("hot dog -buns -pink")) == ["Hot Dogs"]
    assert "Dog Bed, Hot Pink" in names(shop.search('dog -"hot dog"'))
    assert names(shop.search("-dog -dogs")) == names(shop.search('24" hot-plate'))


def test_max_edits_caps_each_word(shop):
    assert shop.search("memroy", max_edits=0) == []
    assert shop.search("memroy", max_edits=1, metric="levenshtein") == []
    assert shop.search("memroy stik", max_edits=1)[0].edits == 2
    assert shop.search("schrauber", max_edits=0) == []
    assert shop.search("pxllxw") == []
    assert names(shop.search("pxllxw", max_edits=2)) == ["Memory Foam Pillow"]


def test_fields_and_weights(catalogue):
    shop = catalogue([{"brand": "Apple", "title": "Phone"}, {"brand": "Acme", "title": "Apple"}])

    def ids(fields):
        return [hit.id for hit in shop.search("apple", fields=fields)]

    assert ids(None) == ids({"title": 5, "brand": 1}) == ["2", "1"]
    assert ids(["brand^3", "title"]) == ["1", "2"]
    assert ids("BRAND") == ["1"]
    assert shop.search("aple fone")[0].spans == {"brand": [(0, 5)], "title": [(0, 5)]}


def test_a_corrected_title_beats_words_scattered_in_prose(catalogue):
    prose = f"Drill a hole. {'Then wait. ' * 30} Keep the house cool: fit a fan."
    rows = [{"name": "Drill", "text": prose}] * 10 + [{"name": "Whole House Fan", "text": ""}]
    hits = catalogue(rows).search("hole house fan")
    assert (names(hits)[0], hits.total) == ("Whole House Fan", 11)


def test_very_many_long_synonyms(catalogue):
    shop = catalogue(["Sofa"])
    shop.synonyms = [["sofa", *(f"{n} b c d e f g h i j" for n in range(49))]]
    assert shop.search("sofa " * 20).total == 1


def test_synonyms(catalogue):
    shop = catalogue(["Leather Sofa", "Leather Couch", "USB Flash Drive", "Drive Belt, Flash Red"])
    assert names(shop.search("couch")) == ["Leather Couch"]
    shop.synonyms = [["sofa", "Couch"], ["memory stick", "flash drive"]]
    assert names(shop.search("lether couch")) == ["Leather Couch", "Leather Sofa"]
    assert names(shop.search("usb memory stick")) == ["USB Flash Drive"]
    assert shop.search("ubs memory stick").correction == "usb memory stick"
    assert names(shop.search('"couch"')) == ["Leather Couch"]
    for wrong in (["sofa", "couch"], [["sofa", "SOFA"]], [["sofa", "!"]]):
        with pytest.raises(fd.UsageError):
            shop.synonyms = wrong
    assert len(shop.synonyms) == 2


@pytest.mark.parametrize(("query", "note"), [("", "empty"), (" \t", "empty"), ("?!", "no letters")])
def test_nothing_to_look_for(shop, query, note):
    hits = shop.search(query)
    assert hits == []
    assert note in hits.note


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"query": "x" * 1001}, "limit is 1,000"),
        ({"query": "a " * 101}, "limit is 100"),
        ({"query": "a1" * 51}, "limit is 100"),
        ({"query": None}, "must be text"),
        ({"mode": "fuzzy"}, "words, whole or substring"),
        ({"metric": "indel"}, "osa or levenshtein"),
        ({"max_edits": -1}, "0 or more"),
        ({"limit": 1.5}, "whole number"),
        ({"fields": ["nmae"]}, 'nearest is "name"'),
        ({"fields": ["id"]}, "not searchable"),
        ({"fields": ["name^0"]}, "above 0"),
        ({"fields": ["name^x"]}, "above 0"),
    ],
)
def test_wrong_calls(shop, arguments, message):
    with pytest.raises(fd.UsageError, match=message):
        shop.search(**{"query": "stick"} | arguments)


def test_a_query_that_would_take_too_long_is_refused(catalogue):
    echoes = catalogue(["ha " * 1000] * 40)
    assert echoes.search("ha ha").total == 40
    with pytest.raises(fd.UsageError, match="too many and too common"):
        echoes.search("ha " * 90)


def test_any_query_gets_an_answer_that_can_be_shown(shop):
    rng = random.Random(3)
    scraps = [*" ".join(NAMES).split(), *'"-  -.,/0½\0\ud800\u0301😀', "a" * 70, "1" * 70]
    for _ in range(600):
        query = rng.choice(["", " "]).join(rng.choices(scraps, k=rng.randint(1, 7)))
        mode = rng.choice(["words", "words", "whole", "substring"])
        edits = rng.choice([None, None, 0, 2, 10**30])
        for hit in shop.search(query, mode=mode, max_edits=edits, explain=True).to_dict()["hits"]:
            size = len(hit["record"]["name"])
            assert 0 < hit["score"] <= 1
            assert all(0 <= start < end <= size for start, end in hit["spans"].get("name", []))


@pytest.mark.parametrize(
    "spellings",
    [
        ("Womens", "Women's", "Women’s"),
        ("OReilly", "O'Reilly"),
        ("tshirt", "T-Shirt"),
        ("LED", "L.E.D."),
    ],
)
def test_exclusions_ignore_punctuation(catalogue, spellings):
    kept = ["Men's Jeans", "Jeans S for Women"]
    shop = catalogue([*kept, *(f"{word} Jeans" for word in spellings)])
    for word in spellings:
        assert sorted(names(shop.search(f"jeans -{word}"))) == sorted(kept)


def test_signs_tell_lone_letters_apart(catalogue):
    books = ["C++ Primer", "C# in Depth", "Modern C", "F# in Action"]
    shop = catalogue(books)
    for query, book in zip(["c++", "c#", "modern c", "f#"], books, strict=True):
        assert names(shop.search(query))[0] == book
    assert shop.search("c#")[0].spans == {"name": [(0, 2)]}
    assert set(names(shop.search("c"))) == set(books[:3])
    assert set(names(shop.search("c -c++"))) == set(books[1:3])
    assert names(shop.search("c# primer"))
    assert names(catalogue(["Vitamin D", "Vitamin C"]).search("vitamin d+"))[0] == "Vitamin D"


@pytest.mark.parametrize("query", ["이어폰", "무선 이어폰", "삼성무선", "이어폰을", "무선이어펀"])
def test_korean_words_are_found_inside_compounds(catalogue, query):
    shop = catalogue(["삼성 무선이어폰", "엘지 냉장고", "어린이 스마트폰"])
    assert names(shop.search(query))[0] == "삼성 무선이어폰"


@pytest.mark.parametrize("mode", ["words", "whole", "substring"])
@pytest.mark.parametrize("query", ["glue stik", "glue stick xqzjv", ""])
def test_hits_can_be_pickled(shop, mode, query):
    hits = shop.search(query, mode=mode, facets="name", explain=True)
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(hits))))
    assert copy.to_dict() == hits.to_dict()
