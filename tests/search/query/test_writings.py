"""Codes, sizes, models and words, however the shop and the shopper write them."""

import pytest

SIZES = [
    "Olive Oil 0.5 l",
    "Olive Oil 250 ml",
    "Olive Oil 5 l",
    "Rye Flour 1500 g",
    "Rye Flour 1 kg",
    "Garden Hose 3/4\" x 50'",
    "Garden Hose 1 in. x 25 ft.",
    "Pine Stud 2×4",
    "Pine Stud 2×6",
    "Pine Stud 4 x 4",
    "Desk Monitor 24-inch",
    "Desk Monitor 27 in",
    "Copper Elbow 1-1/2 in.",
    "Copper Elbow 1/2 in.",
    "Hex Key 2.50 mm",
    "Hex Key 25 mm",
    "Dumbbell 10 lb",
    "Dumbbell 10 kg",
    "Tea Chest 3 Drawer",
    "Tea Chest Five Drawer",
    "Star Quest II",
    "Star Quest III",
    "Star Quest 4",
    "Nova S9",
    "Nova S9+",
    "Orbit 7 Plus",
    "Orbit 7s",
    "New Orbit 7",
    "Extension Lead 12 m 5 Socket",
    "Extension Lead 5 m 12 Socket",
    "Solid State Drive 1 TB",
    "Solid State Drive 500 GB",
]
LANGUAGES = [
    "Кружка керамическая белая",
    "Чайник Бош электрический",
    "Lenovo ThinkPad ноутбук",
    "Kinderfahrradhelm rot",
    "Wanderschuhe für Damen",
    "Chevaux de bois",
    "Lámparas solares",
    "Running Shoes",
    "Foldable Table",
    "りんごジュース",
    "コーヒーカップ",
    "電腦鍵盤",
    "机械手表",
    "블루투스 키보드",
    "무선 마우스",
    "Nikon Lens Cap",
]
PARTS = [
    {"name": "Wall Hook", "item": "480213", "sku": "'00731", "ean": "0036000291452", "qty": "5120"},
    {"name": "Door Stop", "item": "480214", "sku": "DS-77410-BK", "ean": "96385074", "qty": "4801"},
    {
        "name": "Key Safe",
        "item": "913377",
        "sku": "KSX4471920B",
        "ean": "4006381333931",
        "qty": "7",
    },
]


def first(shop, query):
    hits = shop.search(query)
    assert hits.total
    assert not hits.dropped
    return hits[0].record["name"]


@pytest.fixture(scope="module")
def sizes(catalogue):
    return catalogue(SIZES)


@pytest.mark.parametrize(
    ("query", "name"),
    [
        ("olive oil 500ml", "Olive Oil 0.5 l"),
        ("olive oil 0,5 litre", "Olive Oil 0.5 l"),
        ("oil 25 cl", "Olive Oil 250 ml"),
        ("flour 1.5kg", "Rye Flour 1500 g"),
        ("flour 1000 grams", "Rye Flour 1 kg"),
        ("hose 50 feet", "Garden Hose 3/4\" x 50'"),
        ("hose 0.75 inch", "Garden Hose 3/4\" x 50'"),
        ("25' hose", "Garden Hose 1 in. x 25 ft."),
        ("2x4", "Pine Stud 2×4"),
        ("stud 2 by 6", "Pine Stud 2×6"),
        ("4×4 stud", "Pine Stud 4 x 4"),
        ('27" monitor', "Desk Monitor 27 in"),
        ("24” monitor", "Desk Monitor 24-inch"),
        ("24in monitor", "Desk Monitor 24-inch"),
        ("1.5 inch elbow", "Copper Elbow 1-1/2 in."),
        ("1/2 inch elbow", "Copper Elbow 1/2 in."),
        ("hex key 2.5mm", "Hex Key 2.50 mm"),
        ("10 pound dumbbell", "Dumbbell 10 lb"),
        ("10 kilo dumbbell", "Dumbbell 10 kg"),
        ("three drawer chest", "Tea Chest 3 Drawer"),
        ("5 drawer chest", "Tea Chest Five Drawer"),
        ("star quest 3", "Star Quest III"),
        ("star quest two", "Star Quest II"),
        ("star quest iv", "Star Quest 4"),
        ("nova s9", "Nova S9"),
        ("nova s9+", "Nova S9+"),
        ("nova s9 plus", "Nova S9+"),
        ("orbit 7+", "Orbit 7 Plus"),
        ("orbit 7", "New Orbit 7"),
        ("orbit 7s", "Orbit 7s"),
        ("extension lead 5 metres", "Extension Lead 5 m 12 Socket"),
        ("1000gb drive", "Solid State Drive 1 TB"),
    ],
)
def test_sizes_and_models(sizes, query, name):
    assert first(sizes, query) == name


@pytest.mark.parametrize("query", ["olive oil 50 ml", "flour 15 kg", "monitor 25 inch"])
def test_a_size_is_never_a_typo_of_another(sizes, query):
    hits = sizes.search(query)
    assert (hits.correction, bool(hits.dropped)) == (None, True)


def test_a_numeral_is_never_a_typo_of_another(sizes):
    assert sizes.search("star quest ii").total == 1


@pytest.fixture(scope="module")
def languages(catalogue):
    return catalogue(LANGUAGES)


@pytest.mark.parametrize(
    ("query", "name"),
    [
        ("белые керамические кружки", "Кружка керамическая белая"),
        ("bosch чайник", "Чайник Бош электрический"),
        ("леново", "Lenovo ThinkPad ноутбук"),
        ("helm", "Kinderfahrradhelm rot"),
        ("fahrrad", "Kinderfahrradhelm rot"),
        ("schuh damen", "Wanderschuhe für Damen"),
        ("cheval bois", "Chevaux de bois"),
        ("lampara solar", "Lámparas solares"),
        ("run shoe", "Running Shoes"),
        ("folding table", "Foldable Table"),
        ("リンゴ", "りんごジュース"),
        ("こーひー", "コーヒーカップ"),
        ("电脑键盘", "電腦鍵盤"),
        ("機械手錶", "机械手表"),
        ("블루투스 킵", "블루투스 키보드"),
        ("마웃", "무선 마우스"),
        ("마ㅇ", "무선 마우스"),
        ("ニコン", "Nikon Lens Cap"),
        ("никон", "Nikon Lens Cap"),
    ],
)
def test_endings_compounds_and_scripts(languages, query, name):
    assert first(languages, query) == name


def test_endings_follow_the_catalogues_language(catalogue):
    english = catalogue(["Pane", *["Bag for the Beach with Strap"] * 5])
    italian = catalogue(["Pane", *["Borsa per la Spiaggia di Tela"] * 5])
    assert [shop.search("pani")[0].edits for shop in (english, italian)] == [1, 0]


@pytest.mark.parametrize(
    ("query", "name"),
    [
        ("480214", "Door Stop"),
        ("00731", "Wall Hook"),
        ("36000291452", "Wall Hook"),
        ("036000291452", "Wall Hook"),
        ("04006381333931", "Key Safe"),
        ("77410", "Door Stop"),
        ("77410-bk", "Door Stop"),
        ("1920b", "Key Safe"),
        ("4719", "Key Safe"),
        ("333931", "Key Safe"),
    ],
)
def test_codes(catalogue, query, name):
    assert first(catalogue(PARTS), query) == name


@pytest.mark.parametrize("query", ["480215", "5120"])
def test_another_code_or_a_quantity_is_not_found(catalogue, query):
    assert catalogue(PARTS).search(query) == []
