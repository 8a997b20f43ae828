"""A result has the types, formats, sheet and line ends of what came in."""

import re
import subprocess
import zipfile
from contextlib import suppress
from datetime import datetime, time, timedelta
from pathlib import Path

import pytest
import xlsxwriter

from tests.helpers import COMMAND, read_csv
from tests.sheets import read_sheet, write_sheet

MONEY, DAY, PHONE = '"£"#,##0.00', "dd/mm/yyyy", r"0####\ ######"
NAMES = ["Ann Lee", "Bob Stone", "Carla Mendez", "Dev Patel", "Eve Novak", "Finn Berg"]
BY_EMAIL = "--field", "Email", "--max-edits", 0


def person(number, **changes):
    name = NAMES[number]
    return {
        "Name": name,
        "Email": f"{name.replace(' ', '.').lower()}@example.org",
        "Zip": (601 + number, "00000"),
        "Phone": (7700900100 + 1111 * number, PHONE),
        "Phone 2": (None, "@"),
        "Born": (datetime(1980, 3, 4 + number), "mm-dd-yy"),
        "Seen": (datetime(2024, 1, 31, 9, 30 + number), "dd/mm/yyyy hh:mm"),
        "Opens": (time(9, number), "h:mm"),
        "Worked": (timedelta(hours=30 + number), "[h]:mm:ss"),
        "Total Spent": (1200.25 + number, MONEY),
        "Discount": (0.15, "0%"),
        "Member": number % 2 == 0,
        "Code": "=1+1" if number else "007",
        "Lookup": "#N/A",
    } | changes


def own(row):
    return {name: cell for name, cell in row.items() if not re.match("cluster_|source|conf", name)}


@pytest.fixture
def mixed(folder):
    """Rows in which the same text stands for different cells."""
    odd = [12, "12", (12, "0.00"), (1 / 3, "0.0%"), ("n/a", "@"), (datetime(2024, 1, 2), DAY)]
    write_sheet("in.xlsx", [person(number, Odd=cell) for number, cell in enumerate(odd)])
    return read_sheet("in.xlsx")


@pytest.mark.parametrize("shape", [["--merged"], ["--all"]])
def test_every_cell_comes_back_in_its_own_type_and_format(cli, mixed, shape):
    cli("dedup", "in.xlsx", *shape, "-o", "out.xlsx")
    assert list(map(own, read_sheet("out.xlsx"))) == mixed


def test_a_number_keeps_all_its_digits(cli):
    write_sheet("in.xlsx", [person(0, Odd=0.25)])
    with zipfile.ZipFile("in.xlsx") as given, zipfile.ZipFile("exact.xlsx", "w") as exact:
        for name in given.namelist():
            exact.writestr(name, given.read(name).replace(b">0.25<", b">0.30000000000000004<"))
    cli("dedup", "exact.xlsx", "--merged", "-o", "out.xlsx")
    assert read_sheet("out.xlsx")[0]["Odd"] == (0.1 + 0.2, "General")


def test_a_date_counted_from_1904_is_the_same_day(cli):
    with xlsxwriter.Workbook("in.xlsx", {"date_1904": True, "default_date_format": DAY}) as book:
        sheet = book.add_worksheet("People")
        sheet.write_row(0, 0, ["Name", "Born"])
        sheet.write_row(1, 0, ["Ann Lee", datetime(1980, 3, 4)])
    cli("dedup", "in.xlsx", "--merged", "-o", "out.xlsx")
    assert read_sheet("out.xlsx")[0]["Born"] == (datetime(1980, 3, 4), DAY)


@pytest.mark.parametrize(
    ("spent", "total"), [((10.25, MONEY), 1210.5), ("£1,000.00", 2200.25)], ids=["number", "text"]
)
def test_a_picked_value_is_its_own_cell_and_a_sum_is_a_number(cli, spent, total):
    born, mobile = (datetime(1975, 5, 6), "d mmmm yyyy"), (447700900999, r"\+0")
    again = person(0, Born=born, Phone=mobile, **{"Total Spent": spent})
    write_sheet("in.xlsx", [person(0, Born=None), *map(person, range(1, 6)), again])
    cli("dedup", "in.xlsx", *BY_EMAIL, "--merged", "-o", "out.xlsx")
    ann = read_sheet("out.xlsx")[0]
    assert (ann["Born"], ann["Total Spent"]) == (born, (total, MONEY))
    assert sorted(tuple(ann[name]) for name in ("Phone", "Phone 2")) == [person(0)["Phone"], mobile]


def test_each_of_several_files_keeps_its_own_cells(cli):
    first, last = NAMES[1].split()
    write_sheet("a.xlsx", [person(0), person(2), person(4)])
    euros, day = (5.5, "0.00 [$€-407]"), (datetime(2020, 1, 2), DAY)
    other = {"First Name": first, "Last Name": last, "Total Spent": euros, "Joined": day}
    write_sheet("b.xlsx", [other | {"Email": "bob@example.org"}], "Others")
    Path("c.csv").write_text("Name,Email,Total Spent,Zip\nDev Patel,dev@example.org,12.50,K1A\n")
    cli("dedup", "a.xlsx", "b.xlsx", "c.csv", *BY_EMAIL, "--merged", "-o", "out.xlsx")
    *ours, bob, dev = read_sheet("out.xlsx")
    for row, given in zip(ours, read_sheet("a.xlsx"), strict=True):
        assert {name: row[name] for name in given} == given
    assert (bob["Total Spent"], bob["Joined"]) == (euros, day)
    assert (dev["Total Spent"], dev["Zip"]) == ((12.5, MONEY), ("K1A", "@"))


def test_another_files_point_for_thousands_is_not_taken_for_a_decimal_one(cli):
    write_sheet("a.xlsx", [person(n, **{"Total Spent": (900 + n, MONEY)}) for n in range(3)])
    Path("b.csv").write_text(
        "Name;Email;Total Spent\nAnn Lee;ann.lee@example.org;1.234\nDev Patel;d@example.org;2.345\n"
    )
    cli("dedup", "b.csv", "a.xlsx", *BY_EMAIL, "--merged", "-o", "out.xlsx")
    ann, dev, *_ = (row["Total Spent"] for row in read_sheet("out.xlsx"))
    assert (ann, dev) == ((2134, MONEY), ("2.345", "@"))


def test_links_keep_the_types_of_both_sides(cli):
    write_sheet("a.xlsx", list(map(person, range(6))))
    write_sheet("b.xlsx", [person(n, Discount=(0.5, "0.0%")) for n in range(6)], "Others")
    cli("link", "a.xlsx", "b.xlsx", "-o", "out.xlsx")
    row = read_sheet("out.xlsx")[0]
    assert (row["left.Discount"], row["right.Discount"]) == ((0.15, "0%"), (0.5, "0.0%"))


@pytest.mark.parametrize("command", [["export"], ["dedup", "--merged"], ["dedup", "--all"]])
def test_a_store_gives_each_column_its_types_and_formats(cli, command):
    odd = ["n/a", "none", "unknown", 12, (datetime(2024, 1, 2), DAY), "00601"]
    write_sheet("in.xlsx", [person(number, Odd=cell) for number, cell in enumerate(odd)])
    cli("ingest", "in.xlsx")
    cli(*command, "-o", "out.xlsx")
    assert list(map(own, read_sheet("out.xlsx"))) == read_sheet("in.xlsx")


def test_in_a_store_digits_stay_text_where_most_were_text(cli):
    write_sheet("in.xlsx", [person(n, Odd=str(n) if n else 7) for n in range(6)])
    cli("ingest", "in.xlsx")
    cli("export", "-o", "out.xlsx")
    assert [row["Odd"][0] for row in read_sheet("out.xlsx")] == list("712345")


def test_a_store_adds_up_numbers_and_follows_its_files_next_version(cli):
    write_sheet("in.xlsx", list(map(person, range(6))))
    cli("ingest", "in.xlsx")
    spent = ({"Total Spent": (amount, "0.0")} for amount in (1.25, 2.5, 3.5, 2.25))
    rows = [person(number % 3, **change) for number, change in enumerate(spent)]
    write_sheet("in.xlsx", rows, "Renamed")
    cli("ingest", "in.xlsx", "--replace")
    Path("more.csv").write_text("Name,Email,Total Spent\nDev Patel,dev@example.org,4.5\n")
    cli("ingest", "more.csv", "-c", "in")
    cli("dedup", *BY_EMAIL, "--merged", "-o", "out.xlsx")
    totals = [row["Total Spent"] for row in read_sheet("out.xlsx", "Renamed")]
    assert totals == [(amount, "0.0") for amount in (3.5, 2.5, 3.5, 4.5)]


def test_a_list_with_a_photo_goes_through_a_workbook(cli):
    photo = "QUJD" * 15_000
    card = "BEGIN:VCARD\r\nVERSION:3.0\r\nFN:{}\r\n{}END:VCARD\r\n"
    cards = card.format("Ann Lee", f"PHOTO;ENCODING=b;TYPE=JPEG:{photo}\r\n")
    Path("in.vcf").write_text(cards + card.format("Bob Stone", ""), newline="")
    assert "Long cells" in cli("dedup", "in.vcf", "--merged", "-o", "out.xlsx").stderr
    cli("dedup", "out.xlsx", "--merged", "-o", "back.vcf")
    assert photo in Path("back.vcf").read_text().replace("\n ", "")


@pytest.mark.parametrize("end", ["\r\n", "\n", "\r"])
def test_csv_keeps_its_line_ends_and_those_within_cells(cli, end):
    lines = ['name,"my\nnote"', 'Ann Lee,"a ""b""\nc"', 'Bob Stone,"d\r\ne"', "Carla Mendez,", ""]
    Path("in.csv").write_bytes(given := end.join(lines).encode())
    cli("ingest", "in.csv")
    cli("export", "-o", "out.csv")
    assert Path("out.csv").read_bytes() == given
    for arguments in (["in.csv", "--all"], ["in.csv", "--merged"], ["--merged"]):
        cli("dedup", *arguments, "-o", "out.csv", "--id-map", "ids.csv")
        pattern = end.join(line and f"([^,\r\n]+,){{3}}{line}" for line in lines)
        assert re.fullmatch(pattern, Path("out.csv").read_bytes().decode())
        assert Path("ids.csv").read_bytes().endswith(f"confidence{end}".encode())


def test_a_pipe_keeps_line_ends_too_but_json_has_none_to_give(folder):
    Path("in.csv").write_bytes(b"name,city\r\nAnn Lee,Leeds\r\n")
    Path("in.jsonl").write_bytes(b'{"name": "Ann Lee", "city": "Leeds"}\r\n')
    for name, end in (("in.csv", b"Leeds\r\n"), ("in.jsonl", b"Leeds\n")):
        run = subprocess.run([*COMMAND, "dedup", name, "--all"], capture_output=True, check=True)
        assert run.stdout.endswith(end)


def as_typed(text, name):
    """The cell that a spreadsheet's user would have made of an export's text."""
    bare = text.removeprefix("'")
    if bare.lower() in ("true", "false", "yes", "no"):
        return bare.lower() in ("true", "yes")
    if re.fullmatch(r"-?[\d,]+\.\d\d", bare):
        return float(bare.replace(",", "")), '"$"#,##0.00'
    if re.fullmatch(r"\+?\d{1,15}", bare):
        is_zip = re.search("Zip|Postal", name)
        return int(bare), r"\+0" if bare[0] == "+" else "00000" if is_zip else "General"
    dates = {"%Y-%m-%d": DAY, "%m/%d/%Y": "mm-dd-yy", "%Y-%m-%d %H:%M": "d mmm yyyy h:mm"}
    for spelling, format in dates.items() if bare[:1].isdigit() else ():
        with suppress(ValueError):
            return datetime.strptime(bare, spelling), format
    return text or None


@pytest.mark.shared
@pytest.mark.parametrize("name", ["google", "hubspot", "outlook", "quickbooks_vendors", "shopify"])
def test_an_export_as_a_workbook_comes_back_with_its_unmerged_rows_as_they_were(cli, shared, name):
    rows = [
        {column: as_typed(text, column) for column, text in row.items()}
        | {"Discount": (number % 7 / 30, "0.0%"), "Checked": number % 3 == 0}
        for number, row in enumerate(read_csv(shared / "exports" / name / "records.csv"))
    ]
    write_sheet("in.xlsx", rows, name)
    cli("dedup", "in.xlsx", "--merged", "-o", "out.xlsx")
    given, merged = read_sheet("in.xlsx", name), read_sheet("out.xlsx", name)
    singles = [row for row in merged if row["cluster_size"][0] == 1]
    assert len(given) / 2 < len(singles) < len(merged)
    for row in singles:
        assert own(row) == given[int(row["source_ids"][0]) - 1]
    for column in given[0]:
        kinds = {(row[column].type, row[column][1]) for row in given}
        if (types := {type for type, _ in kinds} - {False}) and "s" not in types:
            assert {(row[column].type, row[column][1]) for row in merged} <= kinds, column
