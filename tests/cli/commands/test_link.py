import pytest

from tests.helpers import files_in, write_csv

LEFT = [
    ["a", "Annabel Okafor", "annabel.okafor@example.com"],
    ["b", "Jürgen Müller", "jmueller@example.org"],
    ["c", "Priya Raman", "priya@example.net"],
]
RIGHT = [
    ["jmueller@example.org", "Jurgen Mueller"],
    ["tom.hale@example.com", "Tom Hale"],
    ["annabel.okafor@example.com", "Anabel Okafor"],
    ["annabel.okafor@example.com", "Annabel Okafor"],
]


@pytest.fixture(autouse=True)
def tables(folder):
    write_csv("shop.csv", ["id", "name", "email"], *LEFT)
    write_csv("news.csv", ["Courriel", "Nom"], *RIGHT)


def pairs(result):
    return sorted((row["left_id"], row["right_id"]) for row in result.rows())


def test_files_with_different_column_names_are_linked_and_no_store_is_left(cli, folder):
    result = cli("link", "shop.csv", "news.csv")
    assert result.stdout.startswith(
        "left_id,right_id,confidence,left.name,left.email,right.Courriel"
    )
    assert pairs(result) == [("a", "3"), ("a", "4"), ("b", "1")]
    assert "name = Nom" in result.stderr
    assert set(files_in(folder)) == {"shop.csv", "news.csv"}


def test_one_to_one_keeps_the_best_partner(cli):
    assert pairs(cli("link", "shop.csv", "news.csv", "--one-to-one")) == [("a", "4"), ("b", "1")]


def test_a_collection_stands_for_its_file(cli):
    cli("ingest", "shop.csv")
    assert cli("link", "shop", "news.csv").stdout == cli("link", "shop.csv", "news.csv").stdout


def test_json_holds_both_records(cli):
    links = cli("link", "shop.csv", "news.csv", "--map", "name=Nom", "--format", "jsonl").lines()
    (link,) = (link for link in links if link["left_id"] == "b")
    assert (list(link["left"].values()), list(link["right"].values())) == (LEFT[1], RIGHT[0])


@pytest.mark.parametrize(
    ("text", "said"), [("name=Nmo", 'nearest is "Nom"'), ("name", "LEFT_COLUMN=")]
)
def test_a_wrong_map_is_explained(cli, text, said):
    assert said in cli("link", "shop.csv", "news.csv", "--map", text, code=2).stderr
