import re
import zipfile
from datetime import date, datetime, time

import pytest
import xlsxwriter
import xlwt

from fuzzydedup.errors import DataError, UsageError
from tests.sheets import read_sheet, write_sheet

ODS_CONTENT = """<?xml version="1.0" encoding="UTF-8"?>
<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
 xmlns:style="urn:oasis:names:tc:opendocument:xmlns:style:1.0"
 xmlns:number="urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0"
 xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0">
<office:automatic-styles>{}</office:automatic-styles>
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


def write_ods(rows, styles="", columns=""):
    with zipfile.ZipFile("t.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
        archive.writestr("content.xml", ODS_CONTENT.format(styles, columns + body))


def ods_text(value):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    return cell.format(value)


def test_ods(folder, load):
    write_ods(
        [
            ods_text("id") + ods_text("born") + ods_text("zip"),
            '<table:table-cell office:value-type="float" office:value="7"/>'
            '<table:table-cell office:value-type="date" office:date-value="1980-03-12"/>'
            + ods_text("00601"),
        ]
    )
    assert load("t.ods").rows == [["7", "1980-03-12", "00601"]]


def test_ods_cells_keep_their_types_and_formats(cli, load):
    number = '<number:number number:decimal-places="{}" number:min-integer-digits="{}" {}'
    money = "<number:currency-symbol>€</number:currency-symbol>" + number.format(
        2, 1, 'number:grouping="true"/>'
    )
    dash = '><number:embedded-text number:position="4">-</number:embedded-text></number:number>'
    dot = "<number:text>.</number:text>"
    data_styles = {
        "zip": ("number", number.format(0, 5, "/>")),
        "phone": ("number", number.format(0, 7, dash)),
        "share": ("percentage", number.format(1, 1, "/><number:text>%</number:text>")),
        "born": (
            "date",
            f'<number:day/>{dot}<number:month number:style="long"/>{dot}<number:year/>',
        ),
        "gain": ("currency", money),
        "owed": (
            "currency",
            f"<number:text>-</number:text>{money}"
            '<style:map style:condition="value()&gt;=0" style:apply-style-name="gain"/>',
        ),
    }
    styles = "".join(
        f'<number:{kind}-style style:name="{name}">{parts}</number:{kind}-style><style:style '
        f'style:name="c-{name}" style:family="table-cell" style:data-style-name="{name}"/>'
        for name, (kind, parts) in data_styles.items()
    )
    styles += '<style:style style:name="heir" style:family="table-cell" '
    styles += 'style:parent-style-name="c-phone"/>'
    cell = '<table:table-cell office:value-type="{}" office:{}value="{}" table:style-name="{}"/>'
    row = (
        '<table:table-cell office:value-type="float" office:value="601" '
        'table:number-columns-repeated="2"/>'
        + cell.format("float", "", 550100, "heir")
        + cell.format("percentage", "", 0.125, "c-share")
        + cell.format("date", "date-", "1980-03-12", "c-born")
        + cell.format("date", "date-", "1880-03-12", "c-born")
        + cell.format("currency", "", -1200.5, "c-owed")
        + '<table:table-cell table:number-columns-repeated="16000"/>'
    )
    names = ["zip", "count", "phone", "share", "born", "founded", "owed"]
    columns = '<table:table-column table:default-cell-style-name="c-zip"/>'
    write_ods(["".join(map(ods_text, names)), row], styles, columns)
    texts = ["00601", "601", "055-0100", "0.125", "1980-03-12", "1880-03-12", "-1200.5"]
    assert load("t.ods").rows == [texts]
    cli("dedup", "t.ods", "--merged", "-o", "out.xlsx")
    assert list(read_sheet("out.xlsx", "People")[0].values())[3:] == [
        (601, "00000"),
        (601, "General"),
        (550100, "000-0000"),
        (0.125, "0.0%"),
        (datetime(1980, 3, 12), "d.mm.yy"),
        ("1880-03-12", "d.mm.yy"),
        (-1200.5, "[$€]#,##0.00;-[$€]#,##0.00"),
    ]


def test_xls_cells_keep_their_types_and_formats(cli, load):
    cells = {
        "zip": ((601, "00000"), "00601"),
        "phone": ((447700900123, "\\+0"), "+447700900123"),
        "price": ((1200.5, '"£"#,##0.00'), "1200.5"),
        "share": ((0.15, "0%"), "0.15"),
        "born": ((datetime(1980, 3, 12), "dd/mm/yyyy"), "1980-03-12"),
        "member": ((True, "General"), "TRUE"),
    }
    book = xlwt.Workbook()
    book.dates_1904 = True
    sheet = book.add_sheet("Old")
    for place, (name, ((value, format), _)) in enumerate(cells.items(), start=1):
        sheet.write(1, place, name)
        sheet.write(2, place, value, xlwt.easyxf(num_format_str=format))
    book.save("t.xls")
    assert load("t.xls").rows == [[text for _, text in cells.values()]]
    cli("dedup", "t.xls", "--merged", "-o", "out.xlsx")
    (row,) = read_sheet("out.xlsx", "Old")
    assert [row[name] for name in cells] == [cell for cell, _ in cells.values()]


def test_a_day_before_1900_is_not_lost(folder, load):
    write_sheet("t.xlsx", [{"name": "Ann", "born": (datetime(1880, 3, 12), "dd/mm/yyyy")}])
    assert load("t.xlsx").rows == [["Ann", "1880-03-12"]]


def rewrite_part(name, change):
    with zipfile.ZipFile("t.xlsx") as archive:
        parts = {part: archive.read(part).decode() for part in archive.namelist()}
    with zipfile.ZipFile("t.xlsx", "w") as archive:
        for part, xml in parts.items():
            archive.writestr(part, change(xml) if part.endswith(name) else xml)


def test_formats_are_found_in_a_sheet_with_prefixes_and_no_references(folder, load):
    def respell(xml):
        xml = re.sub(r' r="\w+"', "", xml).replace("xmlns=", "xmlns:x=")
        return re.sub(r"<(/?)(?=\w)", r"\n<\1x:", xml).replace("\n</", "</").strip()

    write_sheet("t.xlsx", [{"name": "Ann", "zip": (601, "00000")}, {"name": "Bob", "zip": 602}])
    rewrite_part("sheet1.xml", respell)
    assert load("t.xlsx").rows == [["Ann", "00601"], ["Bob", "602"]]


def test_a_number_that_no_spreadsheet_holds_is_written_as_text(cli):
    write_sheet("t.xlsx", [{"name": "Ann", "ratio": 0.25}])
    rewrite_part("sheet1.xml", lambda xml: xml.replace(">0.25<", ">INF<"))
    cli("dedup", "t.xlsx", "--merged", "-o", "out.xlsx")
    assert read_sheet("out.xlsx")[0]["ratio"] == ("inf", "General")


def test_formats_that_cannot_be_read_are_pointed_out(folder, load):
    write_sheet("t.xlsx", [{"name": "Ann", "zip": (601, "00000")}])
    rewrite_part("styles.xml", lambda xml: xml + "<")
    table = load("t.xlsx")
    assert table.rows == [["Ann", "601"]] and "formats cannot be read" in table.notes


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
