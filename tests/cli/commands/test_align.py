import math

import pytest


def test_shows_the_distance_the_strings_and_the_edits(cli):
    assert cli("align", "recieve it", "received").stdout.splitlines() == [
        "Distance 4 (osa)",
        "",
        "recieve it",
        "|||xx||--*",
        "receive--d",
        "",
        'swap    "ie" → "ei" at 3',
        'delete  " " at 7',
        'delete  "i" at 8',
        'replace "t" → "d" at 9',
    ]


@pytest.mark.parametrize(("metric", "edits"), [("osa", 2), ("levenshtein", 3), ("indel", 4)])
def test_metrics(cli, metric, edits):
    [result] = cli("align", "johnny", "jhonni", "--metric", metric, "--format", "json").lines()
    assert result["distance"] == len(result["alignments"][0]["edits"]) == edits


def test_wide_combining_and_control_characters_stay_in_their_columns(cli):
    lines = cli("align", "日e\u0301\x1b", "xe\u0301\x1b").stdout.splitlines()
    assert lines[2:5] == ["日e◌\u0301␛", "**|||", "x e◌\u0301␛"]


def test_long_strings_wrap(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    lines = cli("align", "a" * 50, "a" * 50).stdout.splitlines()
    assert list(map(len, lines[2:])) == [40, 40, 40, 0, 10, 10, 10]


def test_the_table_has_its_path_marked(cli):
    assert cli("align", "ab", "b", "--table").stdout.splitlines()[-4:] == [
        "      b ",
        "  [0] 1 ",
        " a[1] 1 ",
        " b 2 [1]",
    ]
    [result] = cli("align", "ab", "b", "--table", "--format", "json").lines()
    assert result["table"] == [[0, 1], [1, 1], [2, 1]]


def test_all_alignments_are_counted_and_the_first_shown(cli):
    result = cli("align", "a" * 60, "a" * 30, "--all")
    assert f"{math.comb(60, 30):,}" in result.stdout
    assert result.stdout.count("Alignment ") == 10
    assert "--limit" in result.stderr
    [every] = cli("align", "a" * 6, "aaa", "--all", "--limit", "0", "--format", "json").lines()
    assert every["count"] == len({found["aligned"][1] for found in every["alignments"]}) == 20


def test_local_alignment_of_fasta_files_places_edits_in_the_whole(cli, folder):
    (folder / "a.fa").write_bytes(b">one\r\nGAGCACTTG\r\nGATTCTCGG\r\n")
    arguments = "align", "--files", "a.fa", "-", "--local"
    assert cli(*arguments, input="CACGTGG\n").stdout.startswith(
        "Score 5 (local): A[3:10] and B[0:7]"
    )
    assert cli(*arguments, "--format", "csv", input="CACGTGG\n").rows() == [
        {"alignment": "1", "op": "replace", "source": "6", "target": "3", "old": "T", "new": "G"}
    ]


def test_scores(cli, folder):
    (folder / "scores").write_text("# vowels\n   a  e\na  4  2\ne  2  5\n")
    assert cli("align", "GACGGATTAG", "GATCGGAATAG", "--scored").stdout.startswith("Score 6 ")
    result = cli("align", "axxxa", "ea", "--substitutions", "scores", "--gap-extend", "-0.25")
    assert result.stdout.startswith("Score 3.5 (global)")


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ("a b --local --all", 2, "cannot be combined"),
        ("a b --gap 0 --metric osa", 2, "cannot be combined"),
        ("a b --limit 3", 2, "Add --all"),
        ("a b --gap 2", 2, "negative"),
        ("a b --table --format csv", 2, "only the edits"),
        (f"a {'b' * 201} --table", 2, "up to 200"),
        ("--files - -", 2, "Only one"),
        ("--files missing two.fa", 1, "missing: No such file"),
        ("--files two.fa two.fa", 1, "2 FASTA sequences"),
        ("--files latin two.fa", 1, "latin, line 2"),
        ("a b --substitutions two.fa", 1, "two.fa, line 2"),
    ],
)
def test_wrong_calls(cli, folder, arguments, code, words):
    (folder / "two.fa").write_text(">1\nAC\n>2\nGT\n")
    (folder / "latin").write_bytes(b"one\ncaf\xe9\n")
    result = cli("align", *arguments.split(), code=code)
    assert words in result.stderr
    assert not result.stdout
