"""vCards as phones and Google save them, in and out. vobject is the other reader."""

import pytest
import vobject

import fuzzydedup as fd
from fuzzydedup.files import open_table
from tests.clustered import customers
from tests.helpers import read_csv, write_csv

OLD_PHONE = """BEGIN:VCARD
VERSION:2.1
N;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:M=C3=BC=
ller;J=C3=BCrgen;;;
FN;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:J=C3=BCrgen M=C3=BCller
TEL;CELL;PREF:0171 2345678
TEL;HOME:030 901820
EMAIL;INTERNET:jm@example.org
ADR;HOME;ENCODING=QUOTED-PRINTABLE:;;Hof 2, links=0D=0AWeg 1;Berlin;;10115;
NOTE:C:\\new, old
PHOTO;ENCODING=BASE64;JPEG:QUJD
 REVG
R0hJ

X-ANDROID-CUSTOM:vnd.android.cursor.item/nickname;Jay;1
END:VCARD
"""
GOOGLE = """BEGIN:VCARD
VERSION:3.0
FN:Jürgen Müller
N:Müller;Jürgen;;;
item1.EMAIL;TYPE=INTERNET:JM@example.org
item1.X-ABLabel:Club
item2.URL:https\\://example.org/jm
item2.X-ABLabel:Blog
TEL;TYPE=WORK:+49 171 2345678
ADR;TYPE=WORK:;;Ring 9;Bonn;;53111;Ger
 many
BDAY:1970-03-04
CATEGORIES:myContacts,chess
END:VCARD
"""
NEW = """BEGIN:VCARD
VERSION:4.0
UID:urn:uuid:4fbe8971-0bc3-424c-9c26-36c3e1eff6b1
FN:Jurgen Muller
TEL;VALUE=uri;TYPE="voice,cell":tel:+49-171-2345678
item1.EMAIL:jurgen@example.net
item1.X-ABLabel:Old
EMAIL:jm@example.org
BDAY:19700403
X-SHOE;X-UNIT="eu;ish":44
END:VCARD
"""


def rows_of(path, data, **options):
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    with open_table(path, fd.files.ReadOptions(**options)) as table:
        return [dict(zip(table.columns, r, strict=True)) for b in table.batches() for r in b]


@pytest.mark.parametrize("end", ["\r\n", "\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_every_version_is_read(folder, end, encoding):
    text = (OLD_PHONE + GOOGLE + NEW).replace("\n", end)
    old, google, new = rows_of(folder / "any name.txt", text.encode(encoding))
    assert old["Last Name"] == google["Last Name"] == "Müller"
    assert (old["Phones"], old["Street"]) == ("0171 2345678; 030 901820", "Hof 2, links, Weg 1")
    assert (old["Note"], google["Country"]) == ("C:\\new, old", "Germany")
    assert "PHOTO;TYPE=JPEG;ENCODING=b:QUJDREVGR0hJ\n" in old["vCard"]
    assert (new["First Name"], new["Phones"]) == ("Jurgen", "+49-171-2345678")
    assert (new["Birthday"], google["Websites"]) == ("1970-04-03", "https://example.org/jm")


def test_a_fold_inside_a_character_a_character_set_and_an_agent(folder):
    data = b"BEGIN:VCARD\nVERSION:3.0\nFN:J\xc3\n \xbcrgen\nORG;CHARSET=cp1251:\xcc\xe8\xf0\n"
    data += b"AGENT:\nBEGIN:VCARD\nFN:Aide\nEND:VCARD\nEND:VCARD"
    (row,) = rows_of(folder / "a.vcf", data)
    assert (row["Full Name"], row["Organization"], "Aide" in row["vCard"]) == (
        "Jürgen",
        "Мир",
        True,
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOOGLE + NEW[:60], "line 15: the card has no END:VCARD"),
        (NEW[:-10] + GOOGLE, "line 1: the card has no END:VCARD"),
        (GOOGLE + "stray\n" + NEW, "line 15: the line is outside"),
    ],
)
def test_a_broken_card_is_refused_or_set_aside(folder, text, message):
    with pytest.raises(fd.DataError, match=message):
        rows_of(folder / "a.vcf", text)
    assert rows_of(folder / "a.vcf", text, rejects=folder / "r.csv")[0]["Birthday"] == "1970-03-04"


@pytest.fixture
def book(cli, folder):
    records = customers(200)[0]
    write_csv(folder / "crm.csv", records[0], *(record.values() for record in records))
    cli("ingest", "crm.csv")
    cli("export", "-o", "crm.vcf")
    data = (OLD_PHONE + GOOGLE + NEW).encode() + (folder / "crm.vcf").read_bytes()
    (folder / "book.vcf").write_bytes(data)


def cards_in(path):
    return list(vobject.readComponents(path.read_text("utf-8")))


def test_a_merged_card_keeps_every_property(cli, folder, book):
    cli("dedup", "book.vcf", "--merged", "-o", "clean.vcf", "--dropped", "dropped.csv")
    card = cards_in(folder / "clean.vcf")[0]

    def values(name):
        return [line.value for line in card.contents[name]]

    assert (values("version"), values("fn")) == (["3.0"], ["Jürgen Müller"])
    assert values("tel") == ["0171 2345678", "030 901820"]
    assert {kind.lower() for kind in card.tel.params["TYPE"]} == {"cell", "pref", "work", "voice"}
    assert [address.city for address in values("adr")] == ["Berlin", "Bonn"]
    labels = {line.group: line.value for line in card.contents["x-ablabel"]}
    emails = {line.value: labels[line.group] for line in card.contents["email"]}
    assert emails == {"jm@example.org": "Club", "jurgen@example.net": "Old"}
    days = values("bday") + values("x-merged-bday")
    assert sorted(day.replace("-", "") for day in days) == ["19700304", "19700403"]
    assert (values("photo"), values("note")) == ([b"ABCDEFGHI"], ["C:\\new, old"])
    assert card.contents["x-shoe"][0].params == {"X-UNIT": ["eu;ish"]}
    assert "x-android-custom" in card.contents
    assert read_csv(folder / "dropped.csv") == []


def test_a_rule_chooses_among_single_values(cli, folder, book):
    cli("dedup", "book.vcf", "--merged", "--keep", "Birthday=max", "-o", "clean.vcf")
    assert cards_in(folder / "clean.vcf")[0].bday.value == "19700403"


def test_a_card_with_no_duplicate_is_written_as_it_was(cli, folder):
    long = NEW.replace("END:", f"NOTE:{'é😀' * 60}\nEND:")
    (folder / "a.vcf").write_text(long, "utf-8")
    cli("dedup", "a.vcf", "--merged", "-o", "b.vcf")
    data = (folder / "b.vcf").read_bytes()
    assert max(map(len, data.split(b"\r\n"))) <= 75
    assert data.decode().replace("\r\n ", "").replace("\r\n", "\n") == long


def test_an_edit_in_a_spreadsheet_reaches_the_card(cli, folder):
    (row,) = rows_of(folder / "a.vcf", GOOGLE)
    write_csv(folder / "a.csv", row, (row | {"Phones": "+49 30 111111"}).values())
    cli("dedup", "a.csv", "--merged", "-o", "b.vcf")
    (card,) = cards_in(folder / "b.vcf")
    assert (card.tel.value, card.email.group) == ("+49 30 111111", "item1")


def test_any_table_becomes_cards(cli, folder):
    row = {
        "First Name": "Ann",
        "Last Name": "Lee; Jr",
        "E-mail 1 - Label": "* Work",
        "E-mail 1 - Value": "a@example.org ::: b@example.org",
        "Business Fax": "'+1 555 0100",
        "Home Street": "1 Elm St",
        "Home City": "Ayr",
        "Business City": "Perth",
        "Birthday": "5/24/1981",
        "Größe": "9, wide",
    }
    write_csv(folder / "a.csv", row, row.values())
    cli("dedup", "a.csv", "--merged", "-o", "a.vcf")
    (card,) = cards_in(folder / "a.vcf")
    assert (card.fn.value, card.n.value.family) == ("Ann Lee; Jr", "Lee; Jr")
    assert [(e.value, e.type_param) for e in card.email_list][1] == ("b@example.org", "WORK")
    assert (card.tel.value, card.tel.type_paramlist) == ("+1 555 0100", ["WORK", "FAX"])
    assert [(a.type_param, a.value.city) for a in card.adr_list] == [
        ("HOME", "Ayr"),
        ("WORK", "Perth"),
    ]
    assert (card.bday.value, card.x_grosse.value) == ("1981-05-24", "9, wide")


def test_cards_are_matched_as_well_as_their_table_and_with_it(folder, book):
    truth = list(customers(200)[1].values())
    assert fd.evaluate(fd.dedup("crm.vcf"), truth).pairwise.f1 > 0.93
    assert fd.evaluate(fd.dedup("crm.vcf", "crm.csv"), truth * 2).pairwise.f1 > 0.93
