import zipfile
from datetime import date, datetime, time

import pytest
import xlsxwriter

from fuzzydedup.errors import DataError, UsageError

ODS_CONTENT = """<?xml version="1.0" encoding="UTF-8"?>
<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
 xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0">
<office:body><office:spreadsheet><table:table table:name="People">{}</table:table>
</office:spreadsheet></office:body></office:document-content>"""


def test_cells_read_as_the_sheet_shows_them(folder, load):
    with xlsxwriter.Workbook("t.xlsx", {"default_date_format": "dd/mm/yyyy"}) as book:
        sheet = book.add_worksheet()
        sheet.write("B2", "Customer list")
        cells = {
            "id": (7, "7"),
            "zip": ("00601", "00601"),
            "card": (4111111111111111, "4111111111111111"),
            "price": (0.1 + 0.2, "0.3"),
            "born": (date(1980, 3, 12), "1980-03-12"),
            "seen": (datetime(2024, 1, 31, 9, 30), "2024-01-31 09:30:00"),
            "opens": (time(9, 30), "09:30:00"),
            "member": (True, "TRUE"),
            "surname": ("Null", "Null"),
        }
        sheet.write_row("B4", [*cells, "postcode", "ssn", "lookup", "sum"])
        sheet.write_row("B6", [typed for typed, _ in cells.values()])
        sheet.write("K6", 601, book.add_format({"num_format": "00000"}))
        sheet.write("L6", 12345678, book.add_format({"num_format": "000\\-00\\-0000"}))
        sheet.write_formula("M6", "=NA()", None, "#N/A")
        sheet.write_formula("N6", "=1+1", None, 2)
    table = load("t.xlsx")
    assert table.columns == [*cells, "postcode", "ssn", "lookup", "sum"]
    assert table.rows == [
        [text for _, text in cells.values()] + ["00601", "012-34-5678", "#N/A", "2"]
    ]
    assert "names are in row 4" in table.notes
    assert load("t.xlsx", header=4).rows == table.rows


def test_the_first_visible_sheet_with_a_table_is_read_unless_one_is_named(folder, load):
    with xlsxwriter.Workbook("misnamed.csv") as book:
        book.add_worksheet("Blank")
        for name in ("Hidden", "Cover", "People", "Shops"):
            book.add_worksheet(name).write_column("A1", ["name", name])
        book.get_worksheet_by_name("People").write_column("B1", ["id", 1])
        book.get_worksheet_by_name("Hidden").hide()
    table = load("misnamed.csv")
    assert table.rows == [["People", "1"]] and "--sheet picks another" in table.notes
    assert load("misnamed.csv", sheet="shops").rows == [["Shops"]]
    assert load("misnamed.csv", sheet="2").rows == [["Hidden"]]
    with pytest.raises(UsageError, match='nearest is "People"'):
        load("misnamed.csv", sheet="Peple")
    with pytest.raises(DataError, match="is empty"):
        load("misnamed.csv", sheet="Blank")


def test_formulas_that_were_never_computed_are_pointed_out(folder, load):
    with xlsxwriter.Workbook("t.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", ["id", "name"])
        sheet.write("A2", 1)
        sheet.write_formula("B2", "=UPPER(A2)", None, "")
    assert "no saved result" in load("t.xlsx").notes


def test_ods(folder, load):
    def text(value):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return cell.format(value)

    rows = [
        text("id") + text("born") + text("zip"),
        '<table:table-cell office:value-type="float" office:value="7"/>'
        '<table:table-cell office:value-type="date" office:date-value="1980-03-12"/>'
        + text("00601"),
    ]
    with zipfile.ZipFile("t.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
        archive.writestr("content.xml", ODS_CONTENT.format(body))
    assert load("t.ods").rows == [["7", "1980-03-12", "00601"]]


def test_xls(load, request):
    table = load(request.path.with_name("people.xls"))
    assert table.columns == ["id", "name", "born", "zip"]
    assert table.rows == [["7", "Zoë Null", "1980-03-12", "00601"]]


@pytest.mark.parametrize("corner", ["CZ900000", "XFD1048576"])
def test_a_stray_cell_in_the_far_corner_cannot_exhaust_memory(folder, load, corner):
    with xlsxwriter.Workbook("t.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "name")
        sheet.write(corner, "stray")
    with pytest.raises(DataError, match="Delete stray cells"):
        load("t.xlsx")


def test_files_that_only_seem_to_be_workbooks(read, folder, load):
    assert read("id\tname\n1\tAnn\n", "t.xls").rows == [["1", "Ann"]]
    assert "--sheet does not apply" in read("id,name\n", sheet="2").notes
    assert read("<html><table><tr><td>1</td></tr></table>", "t.xls").rows == [["1"]]
    with pytest.raises(DataError, match="damaged or cut short"):
        read(b"PK\x03\x04" + bytes(100), "t.xlsx")
    with pytest.raises(DataError, match="workbook cannot be read"):
        read(b"\xd0\xcf\x11\xe0" + bytes(100), "t.xls")
    with zipfile.ZipFile("t.zip", "w") as archive:
        archive.writestr("t.csv", "id\n1\n")
    with pytest.raises(DataError, match="Unpack it"):
        load("t.zip")
