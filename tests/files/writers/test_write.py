import csv
import io
import json
import os
import zipfile
from pathlib import Path

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from fuzzydedup.errors import DataError, UsageError
from fuzzydedup.files import WRITE_FORMATS, format_of, refuse_overwrite, write_json, write_table
from fuzzydedup.files.look import Look

AWKWARD = ["00601", "=1+1", " padded ", 'a "b", c', "one\rtwo", "one\r\ntwo", "\x1b[31m", "李 😀"]
AWKWARD += ["<r><t>x</t></r>", "_x0041_", "https://example.com", "4111111111111111"]


def as_csv(cell, **options):
    stream = io.StringIO()
    write_table(stream, "csv", [cell], [[cell]], **options)
    (name,), (value,) = csv.reader(io.StringIO(stream.getvalue(), newline=""))
    assert name == value
    return value


@pytest.mark.parametrize("format", sorted({*WRITE_FORMATS} - {"vcf"}))
def test_every_format_gives_the_cells_back(folder, load, format):
    rows = [[str(i), cell, ""] for i, cell in enumerate(AWKWARD)]
    write_table(f"t.{format}", format, ["id", "name", "note"], iter(rows), raw=True)
    assert load(f"t.{format}").rows == rows


@pytest.mark.parametrize(
    "cell",
    ["=1+1", "+SUM(A1)", "-2+3+cmd|' /C calc'!A0", "@SUM(1)", " =1", "＝1", "-A1", "-E1"],
)
def test_a_formula_is_guarded_in_csv_unless_raw(cell):
    assert as_csv(cell) == f"'{cell}"
    assert as_csv(cell, raw=True) == cell


@pytest.mark.parametrize(
    "cell",
    ["-12.5", "-1,5", "+1e-3", "-5%", "+1 (290) 555-0100", "+44 20 7946 0000 x12", "-", " a"],
)
def test_numbers_and_phone_numbers_are_left_alone(cell):
    assert as_csv(cell) == cell


def test_a_workbook_has_text_numbers_a_frozen_header_and_bands(folder):
    rows = [[1, "=1+1"], [1, "b"], [2, "c"], [3, "d"]]
    write_table("t.xlsx", "xlsx", ["cluster_id", "name"], rows, band_by="cluster_id")
    with zipfile.ZipFile("t.xlsx") as archive:
        xml = archive.read("xl/worksheets/sheet1.xml").decode()
    assert "<f>" not in xml and "<t>=1+1</t>" in xml and "<v>3</v>" in xml
    assert 'state="frozen"' in xml
    first, second, third, fourth = (xml.split(f'r="B{n}" s="')[1][0] for n in range(2, 6))
    assert first == second == fourth != third


@pytest.mark.parametrize("long", ["x y" * 40_000, "😀" * 16_384, "<r>" * 20_000 + "</r>"], ids=len)
def test_a_cell_too_long_for_a_workbook_goes_on_in_a_second_sheet(folder, load, long):
    rows = [["1", long], ["2", "x" * 32_767], ["3", long[::-1]]]
    (note,) = write_table("t.xlsx", "xlsx", ["id", "note"], rows)
    assert '2 longer cells is on the sheet "Long cells"' in note
    cells = [c for sheet in openpyxl.load_workbook("t.xlsx") for row in sheet.values for c in row]
    assert max(len(cell.encode("utf-16-le")) // 2 for cell in cells if cell) == 32_767
    back = load("t.xlsx")
    assert back.rows == rows and not back.notes


@pytest.mark.parametrize(
    ("given", "written"),
    [("Q1/Q2: 'all'", "Q1 Q2  'all"), ("😀" * 20, "😀" * 15), ("long cells", "Sheet1")],
)
def test_a_sheet_gets_the_nearest_name_that_excel_allows(folder, given, written):
    write_table("t.xlsx", "xlsx", ["name"], [], look=Look(sheet=given))
    assert openpyxl.load_workbook("t.xlsx").sheetnames == [written]


def test_parquet_types_come_from_the_whole_column(folder):
    rows = [[1, None, "007", None]] * 3000 + [[0.5, 2, "8", None]]
    write_table("t.parquet", "parquet", ["a", "b", "c", "d"], rows)
    assert pq.read_schema("t.parquet").types == [pa.float64(), pa.int64(), pa.string(), pa.string()]


@pytest.mark.parametrize("objects", [[], [{"a": "é\x9b\u2028"}, {"b": [1]}]])
def test_json_is_one_list_with_nothing_for_a_terminal_to_act_on(objects):
    stream = io.StringIO()
    write_json(stream, "json", objects)
    assert json.loads(stream.getvalue()) == objects
    assert stream.getvalue().replace("\n", "").isprintable()


@pytest.mark.parametrize("format", WRITE_FORMATS)
def test_a_failure_leaves_the_old_file_and_nothing_else(folder, format):
    def rows():
        yield from [["a"]] * 3000
        raise KeyboardInterrupt

    Path("out").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_table("out", format, ["name"], rows())
    assert [(path.name, path.read_text()) for path in folder.iterdir()] == [("out", "old")]


def test_links_and_permissions_survive(folder):
    Path("real.csv").touch(mode=0o600)
    Path("link.csv").symlink_to("real.csv")
    write_table("link.csv", "csv", ["name"], [])
    assert Path("link.csv").is_symlink() and Path("real.csv").read_text() == "name\n"
    assert Path("real.csv").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("path", "message"), [("no/t.csv", "folder does not exist"), (".", "folder")]
)
def test_a_place_that_cannot_be_written(folder, path, message):
    with pytest.raises(DataError, match=message):
        write_table(path, "csv", ["name"], [])


def test_an_input_is_never_the_output_under_any_name(folder):
    Path("in.csv").touch()
    Path("soft.csv").symlink_to("in.csv")
    os.link("in.csv", "hard.csv")
    for output in ("./in.csv", "soft.csv", "hard.csv", folder / "new.db"):
        with pytest.raises(UsageError, match="is an input"):
            refuse_overwrite(output, [None, "in.csv", "new.db"])
    refuse_overwrite("out.csv", [None, "in.csv", "new.db"])


def test_the_extension_picks_the_format():
    assert (format_of("a.XLSX"), format_of("a.ndjson")) == ("xlsx", "jsonl")
    with pytest.raises(UsageError, match=r"\.csv"):
        format_of("a.docx")
