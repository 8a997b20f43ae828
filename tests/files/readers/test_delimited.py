import csv
import json
from pathlib import Path

import pytest

from fuzzydedup.errors import DataError, UsageError
from fuzzydedup.files import ReadOptions, open_tables

CLEAN = 'id,name,zip\n1,"Null, Ann",00601\n2,Bo,4111111111111111\n'
COLUMNS = ["id", "name", "zip"]
ROWS = [["1", "Null, Ann", "00601"], ["2", "Bo", "4111111111111111"]]


def rejected():
    with Path("bad.csv").open(encoding="utf-8", newline="") as file:
        return [(row["file"], int(row["line"]), row["text"]) for row in csv.DictReader(file)]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (CLEAN, ""),
        (CLEAN.rstrip(), ""),
        (CLEAN.replace("\n", "\r\n"), ""),
        (CLEAN.replace("\n", "\r"), ""),
        (CLEAN.replace("\n", "\r\r\n"), ""),
        (CLEAN.replace("\n", ",,\n"), ""),
        (CLEAN.replace("1\n", "1,\n"), ""),
        (f"\n\n{CLEAN}  \n,,\n , ,\n\x1a", ""),
        (CLEAN.replace("id,name", " id ,name\xa0"), ""),
        ("sep=;\nid;name;zip\n1;Null, Ann;00601\n2;Bo;4111111111111111\n", ""),
        ("id;name;zip\n1;Null, Ann;00601\n2;Bo;4111111111111111\n", "semicolons; --delimiter"),
        ("id|name|zip\n1|Null, Ann|00601\n2|Bo|4111111111111111\n", "bars; --delimiter"),
        ("id\tname\tzip\n1\tNull, Ann\t00601\n2\tBo\t4111111111111111\n", "tabs; --delimiter"),
        ('id, name, zip\n1, "Null, Ann", 00601\n2, Bo, 4111111111111111\n', "spaces after"),
        ('id, name, zip\n1,"Null, Ann", 00601\n2, Bo, 4111111111111111\n', "spaces after"),
        (f"```csv\n{CLEAN}```\n", "names are in line 2"),
        (f"Customers\n{CLEAN}", "names are in line 2"),
        (f"Customer list,,\n,,\n{CLEAN}", "names are in line 3"),
        (f"Report, March, final\n\n{CLEAN}", "names are in line 3"),
        (f"# Exported: 2025-06-13\nRows:,2\n{CLEAN}", "names are in line 3"),
    ],
)
def test_a_file_as_it_is_really_saved_reads_like_a_clean_one(read, text, note):
    table = read(text)
    assert (table.columns, table.rows) == (COLUMNS, ROWS)
    assert note in table.notes and bool(note) == bool(table.notes)


def test_decimal_commas_are_not_delimiters(read):
    assert read("Ware;Betrag\nTee;1,50\nMilch;0,99\n").rows == [["Tee", "1,50"], ["Milch", "0,99"]]
    assert read("Tee;1,50\nMilch;0,99\n").rows == [["Tee", "1,50"], ["Milch", "0,99"]]


def test_a_list_inside_a_cell_does_not_choose_the_delimiter(read):
    table = read("item,tags\nhat,a|b|c\ncap,d|e|f\nmug,g|h|i\n")
    assert table.rows[0] == ["hat", "a|b|c"]


def test_blank_and_repeated_names_are_told_apart(read):
    table = read(",name,name,name_2,\n0,a,b,c,d\n")
    assert table.columns == ["column_1", "name", "name_3", "name_2", "column_5"]
    assert table.rows == [["0", "a", "b", "c", "d"]]


def test_an_unnamed_last_column_stays_if_only_a_late_row_uses_it(read):
    table = read("id,name,,\n" + "1,a,,\n" * 1000 + "2,b,late,\n")
    assert table.columns == ["id", "name", "column_3"]
    assert table.rows[-1] == ["2", "b", "late"]


def test_a_first_row_that_looks_like_data_is_data(read):
    text = "1,Ann Price,ann@example.com\n2,Bo,bo@example.com\n"
    table = read(text)
    assert table.columns == ["column_1", "column_2", "column_3"]
    assert len(table.rows) == 2 and "--header 1" in table.notes
    assert read(text, header=1).columns == ["1", "Ann Price", "ann@example.com"]


def test_a_header_that_nothing_speaks_for_is_a_stated_guess(read):
    assert "--header 0" in read("Ann,Lee\nBo,Ray\n").notes
    assert read("Ann,Lee\nBo,Ray\n", header=0).rows == [["Ann", "Lee"], ["Bo", "Ray"]]


@pytest.mark.parametrize(
    "header", ["land,2019,2020,2021", "Kunde,1st visit,Q2,Umsatz", "land,2024 in,2024 out,30 days"]
)
def test_names_with_digits_are_names(read, header):
    assert read(f"{header}\nPeru,1,2,3\nChad,4,5,6\n").columns == header.split(",")


def test_a_named_header_line_skips_even_a_broken_title(read):
    assert read(f'"Unclosed title\n{CLEAN}', header=2).rows == ROWS
    with pytest.raises(DataError, match="no row of names begins at line 9"):
        read(CLEAN, header=9)


def test_a_table_may_begin_far_down(read):
    assert read(",,\n" * 5000 + CLEAN).rows == ROWS


def test_a_header_alone_is_a_table_with_no_rows(read):
    table = read("id,name\n")
    assert (table.columns, table.rows) == (["id", "name"], [])


def test_one_column_keeps_its_commas(read):
    table = read('name\nAcme, Inc.\n"Bolt, Ltd"\nCog\n')
    assert table.rows == [["Acme, Inc."], ["Bolt, Ltd"], ["Cog"]]
    assert "one column" in table.notes


def test_a_text_file_is_one_value_a_line(read):
    table = read('Smith, John\n"Bud" Lee, Ann\n\nRay, Bo\n', "names.txt")
    assert table.columns == ["value"]
    assert table.rows == [["Smith, John"], ['"Bud" Lee, Ann'], ["Ray, Bo"]]
    assert read("Company\nAcme\n", "t.txt").columns == ["Company"]
    assert read("Company\nAcme\n", format="lines").rows == [["Company"], ["Acme"]]
    assert read(CLEAN, "t.txt").rows == ROWS


def test_a_row_of_totals_is_kept_and_pointed_out(read):
    table = read("id,name,price\n1,Tea,2\nTotal,,2\n")
    assert len(table.rows) == 2 and "looks like a total" in table.notes


def test_short_rows_are_filled_and_counted(read):
    table = read("id,name,zip\n1,a,b\n2,c\n3\n")
    assert table.rows[1:] == [["2", "c", ""], ["3", "", ""]]
    assert "2 rows with too few cells, filled with blanks, the first at line 3" in table.notes


def test_a_long_row_is_named_by_its_line_past_blocks_and_line_breaks(read):
    text = "id,name\n" + "1,plain\n" * 40_000 + '2,"two\nlines"\n' * 30_000 + "3,Lee, Ann\n"
    with pytest.raises(DataError, match=r"t.csv, line 100002: 3 cells but the header has 2\. Q"):
        read(text)
    assert read(text, rejects="bad.csv").rows[40_000:] == [["2", "two\nlines"]] * 30_000
    assert rejected() == [("t.csv", 100_002, "3,Lee, Ann")]


def test_a_stray_comma_is_not_hidden_by_a_blank_last_cell(read):
    with pytest.raises(DataError, match="line 3: 4 cells"):
        read("name,city,note\nBo,Oslo,\nLee, Ann,Rome,\nCy,Bern,x\n")


def test_rows_wider_than_a_one_word_header_are_not_taken_whole(read):
    with pytest.raises(DataError, match="line 2: 2 cells but the header has 1"):
        read("name\n1,Ann\n2,Bo\n")


def test_an_unclosed_quote_costs_only_its_own_line(read):
    text = 'id,name\n1,"Ann\n2,Bo\n3,"Cy"\n4,"Di'
    with pytest.raises(DataError, match="line 2: a quote is opened"):
        read(text)
    table = read(text, rejects="bad.csv")
    assert table.rows == [["2", "Bo"], ["3", "Cy"]]
    assert rejected() == [("t.csv", 2, '1,"Ann'), ("t.csv", 5, '4,"Di')]
    assert "2 rows set aside in bad.csv" in table.notes


def test_stray_quotes_that_happen_to_pair_up_are_pointed_out(read):
    assert "may be other rows, at line 2" in read('id,name,size\n1,"pipe,5\n2,rod 6",7\n').notes


def test_tab_separated_text_may_be_unquoted(read):
    table = read('id\tname\n1\t"Best" mug\n2\t"big\n3\t5" pipe\n', "t.tsv")
    assert [name for _, name in table.rows] == ['"Best" mug', '"big', '5" pipe']


def test_several_files_share_one_rejects_file(folder):
    Path("a.csv").write_text("id,name\n1,a\n2,b,c\n")
    Path("b.csv").write_text("id,name\n=3,d,e\n4,f\n")
    with open_tables(["a.csv", "b.csv"], ReadOptions(rejects="bad.csv")) as tables:
        rows = [[row for batch in table.batches() for row in batch] for table in tables]
        assert rows == [[["1", "a"]], [["4", "f"]]]
    assert rejected() == [("a.csv", 3, "2,b,c"), ("b.csv", 2, "'=3,d,e")]


def test_the_rejects_file_is_never_the_input_and_never_left_by_a_failure(read, folder):
    with pytest.raises(UsageError, match="is an input"):
        read(CLEAN, rejects="./t.csv")
    with pytest.raises(DataError, match="empty"):
        read("\n", rejects="bad.csv")
    assert [path.name for path in folder.iterdir()] == ["t.csv"]


@pytest.mark.parametrize(
    "options",
    [{"delimiter": d} for d in ("", "::", '"')]
    + [{"encoding": e} for e in ("klingon", "base64", "idna")]
    + [{"header": -1}, {"header": True}, {"format": "cvs"}],
)
def test_senseless_options_are_refused(options):
    with pytest.raises(UsageError):
        ReadOptions(**options)


@pytest.mark.shared
def test_csv_spectrum(shared, load):
    cases = sorted((shared / "csv-spectrum" / "csvs").glob("*.csv"))
    assert len(cases) >= 11
    for case in cases:
        table = load(case)
        expected = json.loads((case.parents[1] / "json" / f"{case.stem}.json").read_bytes())
        assert [dict(zip(table.columns, row, strict=True)) for row in table.rows] == expected
