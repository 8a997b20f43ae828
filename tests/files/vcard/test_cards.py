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


def card_text(*lines, version="3.0"):
    return "\n".join(["BEGIN:VCARD", f"VERSION:{version}", *lines, "END:VCARD", ""])


def lines_in(path):
    """Each card's lines after its version, once vobject has accepted them all."""
    for card in vobject.readComponents(path.read_text("utf-8"), validate=True):
        card.serialize()
    cards = path.read_text("utf-8").replace("\n ", "").split("END:VCARD\n")[:-1]
    return [card.splitlines()[2:] for card in cards]


@pytest.fixture
def merged(cli, folder):
    """Merges the cards of one name, and gives the lines of each card that is written."""

    def merged(text, *options):
        (folder / "a.vcf").write_text(text, "utf-8")
        cli("dedup", "a.vcf", "--together", "Nickname", "--merged", "-o", "b.vcf", *options)
        return lines_in(folder / "b.vcf")

    return merged


ANN = ("FN:Ann Lee", "N:Lee;Ann;;;", "NICKNAME:Annie")
CELL, BOAT = "TEL;TYPE=CELL:+1 415 555 2671", "item1.TEL;TYPE=pref:+1 415 555 1000"
HOME = "ADR;TYPE=HOME:Box 9;Apt 3;1 Main St\\nRear;Town;CA;90001;USA"
WORK = "ADR;TYPE=WORK:;;5 Mill Rd\\; Gate 2;City;NY;10001;USA"
EDITABLE = [
    *(
        "FN:Ann Lee",
        "N;LANGUAGE=en:Lee;Ann;Mae,Jo;;",
        CELL,
        BOAT,
        "item1.X-ABLabel:Boat",
        HOME,
        WORK,
    ),
    *("URL;TYPE=WORK:https://example.org/a;b", "ORG:Orbis;Sales;West", "TITLE:Chair", "TITLE:Cook"),
    *("NOTE:a\\n+b", "BDAY;X-APPLE-OMIT-YEAR=1604:1604-04-15"),
]


@pytest.mark.parametrize(
    ("column", "old", "new", "changes"),
    [
        ("Phones", "2671", "2672", {CELL: [CELL.replace("2671", "2672")]}),
        ("Phones", "+1 415 555 1000", "030 9018", {BOAT: ["item1.TEL;TYPE=pref:030 9018"]}),
        ("Phones", "+1 415 555 2671; ", "", {CELL: []}),
        ("Phones", "; +1 415 555 1000", "", {BOAT: [], "item1.X-ABLabel:Boat": []}),
        ("Phones", "+1 415 555 2671", "030 9018; +1 415 555 2671", {"": ["TEL:030 9018"]}),
        ("Phones", "2671; +1 415 555 1000", "1000; +1 415 555 2671", {}),
        ("City", "Town", "Towne", {HOME: [HOME.replace("Town", "Towne")]}),
        ("Street", "Apt 3", "Apt 4", {HOME: [HOME.replace("Apt 3", "Apt 4")]}),
        ("Street", "1 Main", "2 Elm", {HOME: [HOME.replace("1 Main", "2 Elm")]}),
        ("Other Addresses", "10001", "10002", {WORK: [WORK.replace("10001", "10002")]}),
        ("Other Addresses", "USA", "USA; 7 Quay", {"": ["ADR:;;7 Quay;;;;"]}),
        ("Websites", ";b", ";b; https://example.com", {"": ["URL:https://example.com"]}),
        ("Last Name", "Lee", "Li", {EDITABLE[1]: ["N;LANGUAGE=en:Li;Ann;Mae,Jo;;"]}),
        ("Organization", "Orbis", "Orb", {"ORG:Orbis;Sales;West": ["ORG:Orb;Sales;West"]}),
        ("Job Title", "Chair", "Head", {"TITLE:Chair": ["TITLE:Head"]}),
        ("Birthday", "--", "1985-", {EDITABLE[-1]: ["BDAY:1985-04-15"]}),
        ("Birthday", "--04-15", "'--04-16", {EDITABLE[-1]: [EDITABLE[-1][:-1] + "6"]}),
        ("Note", "\n+", "\r\n'+", {}),
    ],
)
def test_an_edit_changes_only_what_was_edited(cli, folder, column, old, new, changes):
    (row,) = rows_of(folder / "a.vcf", card_text(*EDITABLE))
    assert old in row[column]
    row = {"cluster_id": 1, "cluster_size": 1, "source_ids": 1} | row
    write_csv(folder / "a.csv", row, (row | {column: row[column].replace(old, new)}).values())
    cli("dedup", "a.csv", "--merged", "-o", "b.vcf")
    expected = [now for line in EDITABLE for now in changes.get(line, [line])] + changes.get("", [])
    assert sorted(lines_in(folder / "b.vcf")[0]) == sorted(expected)


@pytest.mark.parametrize("version", ["2.1", "3.0"])
def test_an_encoded_semicolon_is_text_beside_bare_ones(folder, version):
    lines = [
        "ADR;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:;;Apt=203=3B Stra=C3=9Fe;K=C3=B6ln;;50667;DE",
        "N;ENCODING=QUOTED-PRINTABLE:Lee=3BAnn=3B=3B=3B",
        "ORG;ENCODING=QUOTED-PRINTABLE:Orbis=3BSales",
    ]
    (row,) = rows_of(folder / "a.vcf", card_text(*lines, version=version))
    assert (row["Street"], row["City"], row["Country"]) == ("Apt 3; Straße", "Köln", "DE")
    assert (row["First Name"], row["Department"]) == ("Ann", "Sales")


NO_YEAR = "BDAY;X-APPLE-OMIT-YEAR=1604:1604-04-15"


@pytest.mark.parametrize(
    ("days", "expected"),
    [
        ([NO_YEAR, NO_YEAR, "BDAY:1985-04-15"], ["BDAY:1985-04-15"]),
        (["BDAY:1604-04-15", "BDAY:--0415", "BDAY:19850415"], ["BDAY:19850415"]),
        ([NO_YEAR, NO_YEAR, "BDAY:1985-06-01"], ["BDAY:1985-06-01", f"X-MERGED-{NO_YEAR}"]),
        ([NO_YEAR, "BDAY:--04-15"], [NO_YEAR]),
        (["BDAY:1990-04-11;", "BDAY:1990-04-11"], ["BDAY:1990-04-11"]),
    ],
)
def test_a_birthday_with_a_year_wins(merged, days, expected):
    assert merged("".join(card_text(*ANN, day) for day in days)) == [[*ANN, *expected]]


@pytest.mark.parametrize("first", [("N:;Ann Lee;;;", ANN[1]), ("N:;Ann Lee;;;",)])
def test_a_name_in_parts_wins_over_the_same_in_one(merged, first):
    (card,) = merged(card_text(ANN[0], *first, ANN[2]) + card_text(*ANN))
    assert card == [*ANN[:2], "X-MERGED-N:;Ann Lee;;;", ANN[2]]


@pytest.mark.parametrize(
    ("options", "uid"),
    [((), "a1"), (("--survivor", "newest"), "a2"), (("--keep", "UID=newest"), "a2")],
)
@pytest.mark.parametrize("name", ["X-ADDRESSBOOKSERVER-MEMBER", "MEMBER"])
def test_a_group_names_the_uid_that_survives(merged, name, options, uid):
    members = [f"{name}:urn:uuid:{uid}" for uid in ("A2", "b1", "a1")]
    text = card_text("FN:Book club", "UID:g1", *members, version="4.0")
    group, ann = merged(text + card_text(*ANN, "UID:a1") + card_text(*ANN, "UID:a2"), *options)
    assert f"UID:{uid}" in ann
    assert [line.lower() for line in group[2:]] == [
        f"{name.lower()}:urn:uuid:{member}" for member in (uid, "b1")
    ]


def test_a_uid_that_another_card_has_too_is_not_retired(merged):
    cards = [(*ANN, "UID:a1"), (*ANN, "UID:a2"), ("FN:Bob Stone", "NICKNAME:Bo", "UID:a2")]
    cards.append(("FN:Book club", "X-ADDRESSBOOKSERVER-MEMBER:urn:uuid:a2"))
    assert cards[-1][-1] in merged("".join(card_text(*card) for card in cards))[-1]


@pytest.mark.parametrize(
    ("version", "line", "expected"),
    [
        ("2.1", "GEO:37.24,-17.87", ["GEO:37.24;-17.87"]),
        ("2.1", "PHOTO;VALUE=URL:http://example.com/a", ["PHOTO;VALUE=uri:http://example.com/a"]),
        ("2.1", "LOGO;CID:<a@example.com>", ["LOGO;VALUE=uri:cid:a@example.com"]),
        ("2.1", "PHOTO;INLINE;BASE64:QUI", ["PHOTO;ENCODING=b:QUI="]),
        ("2.1", "CATEGORIES:C:\\new,old", ["CATEGORIES:C:\\\\new,old"]),
        ("2.1", "BDAY:--04-15", [NO_YEAR]),
        (
            "2.1",
            "TEL;X-CUSTOM(CHARSET=UTF-8,ENCODING=QUOTED-PRINTABLE,=42=C3=BC=72=6F):+49 222",
            ["item1.TEL:+49 222", "item1.X-ABLabel:Büro"],
        ),
        ("3.0", "TEL;X-Odd name=a=b:1", ['TEL;X-ODD-NAME="a=b":1']),
        ("3.0", "PHOTO;ENCODING=b:QUJDR", ["X-BROKEN-PHOTO:QUJDR"]),
        ("3.0", "PROFILE:mine", ["X-PROFILE:mine"]),
        ("3.0", "End:of note", ["X-END:of note"]),
        ("4.0", "PHOTO:data:image/png;base64,QUJD", ["PHOTO;ENCODING=b;TYPE=PNG:QUJD"]),
        (
            "4.0",
            "LOGO;MEDIATYPE=image/gif:http://a.example",
            ["LOGO;VALUE=uri;TYPE=GIF:http://a.example"],
        ),
        ("4.0", "GEO:geo:37.3,-122.0", ["GEO:37.3;-122.0"]),
        ("4.0", "BDAY:--0415", [NO_YEAR]),
        ("4.0", "BDAY;VALUE=text:circa 1800", ["X-BDAY:circa 1800"]),
        ("4.0", "TZ:-0500", ["TZ:-05:00"]),
        ("4.0", "TZ:Europe/Paris", ["TZ;VALUE=text:Europe/Paris"]),
        ("4.0", "GENDER:F", ["X-GENDER:F"]),
        ("4.0", "KIND:individual", ["X-ADDRESSBOOKSERVER-KIND:individual"]),
        ("4.0", "EMAIL;PREF=2;PID=1.1:a@example.org", ["EMAIL;X-PREF=2;X-PID=1.1:a@example.org"]),
        (
            "4.0",
            'TEL;VALUE=uri;PREF=1;TYPE="voice,home":tel:+1-415-555-9999;ext=12',
            ["TEL;TYPE=pref;TYPE=voice,home:+1-415-555-9999 x12"],
        ),
        (
            "4.0",
            'ADR;TYPE=home;LABEL="1 Main St^nTown, CA":;;1 Main St;Town;;;',
            ["ADR;TYPE=home:;;1 Main St;Town;;;", "LABEL;TYPE=home:1 Main St\\nTown\\, CA"],
        ),
    ],
)
def test_a_card_of_version_3_has_only_its_forms(merged, version, line, expected):
    assert merged(card_text(*ANN) + card_text(*ANN, line, version=version)) == [[*ANN, *expected]]


def test_a_single_card_with_two_names_is_written_with_one(merged):
    assert merged(card_text(*ANN, "N;ALTID=1:Li;Ann")) == [[*ANN, "X-MERGED-N;ALTID=1:Li;Ann"]]


OLDER = [CELL, "EMAIL:a@example.org", "TITLE:Cook", "ORG:Orbis", "NOTE:old", HOME, "X-SHOE:44"]
NEWER = ["TEL;TYPE=WORK:030 901820", "TITLE:Head chef", "ORG:Velmora", "NOTE:new", WORK]


@pytest.mark.parametrize(
    ("rule", "gone", "dropped"),
    [
        ("Phones=newest", [CELL], ["+1 415 555 2671"]),
        ("Phones=survivor", NEWER[:1], ["030 901820"]),
        ("Phones=all", [], []),
        ("Note=first", ["NOTE:new"], ["new"]),
        ("Job Title=longest", ["TITLE:Cook"], ["Cook"]),
        ("Organization=prefer:velmora", ["ORG:Orbis"], ["Orbis"]),
    ],
)
def test_a_rule_is_obeyed_and_its_losses_are_listed(merged, folder, rule, gone, dropped):
    text = card_text(*ANN, *OLDER) + card_text(*ANN, *NEWER)
    (card,) = merged(text, "--keep", rule, "--dropped", "d.csv")
    assert sorted(card) == sorted(line for line in (*ANN, *OLDER, *NEWER) if line not in gone)
    assert [row["value"] for row in read_csv(folder / "d.csv")] == dropped


def test_rules_for_an_address_a_spelling_the_whole_card_and_every_column(merged):
    text = card_text(*ANN, *OLDER) + card_text("FN:ANN LEE", *ANN[1:], *NEWER)
    (card,) = merged(text, "--keep", "City=newest", "--keep", "Full Name=newest")
    assert [line for line in card if line.startswith(("FN", "ADR"))] == ["FN:ANN LEE", WORK, HOME]
    assert merged(text, "--keep", "vCard=survivor") == [[*ANN, *OLDER]]
    assert sorted(merged(text, "--keep", "*=survivor")[0]) == sorted([*ANN, *OLDER])
    (card,) = merged(text, "--keep", "*=newest")
    assert sorted(card) == sorted(["FN:ANN LEE", *ANN[1:], *NEWER, OLDER[1], "X-SHOE:44"])


def test_googles_labels_and_several_addresses_become_properties(cli, folder):
    row = {
        "Name": "Ann Lee",
        "Birthday": "--04-15",
        "Photo": "https://example.com/p.jpg",
        "Labels": "Friends ::: * myContacts",
        "Phone 1 - Label": "* Work Fax",
        "Phone 1 - Value": "+1 415 555 2671 ::: +1 415 555 1000",
        "Phone 2 - Type": "Boat",
        "Phone 2 - Value": "+1 415 555 3333",
        "Phone 3 - Label": "Lost",
        "Phone 3 - Value": "",
        "Address 1 - Label": "Home",
        "Address 1 - Formatted": "1 Main St\nTown ::: ",
        "Address 1 - Street": "1 Main St ::: 2 Elm St",
        "Address 1 - City": "Town ::: City",
        "Address 1 - PO Box": " ::: 9",
        "Address 1 - Extended Address": "Apt 3 ::: ",
    }
    write_csv(folder / "a.csv", row, row.values())
    cli("dedup", "a.csv", "--merged", "-o", "a.vcf")
    assert {*lines_in(folder / "a.vcf")[0]} == {
        *(*ANN[:2], NO_YEAR, "CATEGORIES:Friends,myContacts", "X-PHONE-3-LABEL:Lost"),
        *("TEL;TYPE=WORK,FAX,PREF:+1 415 555 2671", "TEL;TYPE=WORK,FAX:+1 415 555 1000"),
        *("item1.TEL:+1 415 555 3333", "item1.X-ABLabel:Boat"),
        *("ADR;TYPE=HOME:;Apt 3;1 Main St;Town;;;", "ADR;TYPE=HOME:9;;2 Elm St;City;;;"),
        *("LABEL;TYPE=HOME:1 Main St\\nTown", "PHOTO;VALUE=uri:https://example.com/p.jpg"),
    }
