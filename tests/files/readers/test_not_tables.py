import gzip
import io
import sys
import tarfile
import zipfile
from random import Random

import pytest

from fuzzydedup import DataError

DOCUMENTS = [
    ("iCalendar", "BEGIN:VCALENDAR\nVERSION:2.0\nEND:VCALENDAR\n"),
    ("XML", '<?xml version="1.0"?>\n<people><person name="Lee, Ann"/></people>\n'),
    ("XML", "<people>\n  <person>Ann</person>\n</people>\n"),
    ("XML", "<people>" + "<person>Lee, Ann</person>" * 2000 + "</people>"),
    ("XML", '<row name="Lee, Ann"/>\n<row name="Ray, Bob"/>\n'),
    ("XML", "<!-- made today -->\n<people>\n<person/>\n</people>\n"),
    ("XML", "<doc><note>One\ntwo\nthree</note></doc>\n"),
    ("HTML", "<!DOCTYPE html>\n<title>People</title>\nAnn\n"),
    ("HTML", "<html><head><style>\n" + "td { color: red }\n" * 3000),
    ("HTML", "<table border=1><tr><td>Ann</td></tr></table>"),
    ("HTML", '<meta charset="utf-8">\n<table>\n<tr><td>Ann\n</table>\n'),
    ("PDF", "%PDF-1.4\n1 0 obj\n<< /Type /Catalog >>\nendobj\n"),
    ("RTF", "{\\rtf1\\ansi{\\fonttbl\\f0 Arial;}\nAnn\\par\n}"),
    ("SQL", "-- MySQL dump 10.13\n--\n/*!40101 SET NAMES utf8 */;\n"),
    ("SQL", "--\n-- PostgreSQL database dump\n--\n\nSET statement_timeout = 0;\n"),
    ("SQL", "PRAGMA foreign_keys=OFF;\nBEGIN TRANSACTION;\nCREATE TABLE t(a, b);\n"),
    ("SQL", "/* people */\ncreate table `my people` (\n  id int\n);\n"),
    ("SQL", "INSERT INTO t VALUES (1,'Ann');\nINSERT INTO t VALUES (2,'Bob');\n"),
    ("SQL", "INSERT INTO t (id, name) VALUES\n" + "(1, 'Ann'),\n" * 4000),
    ("SQL", "USE [shop]\nGO\nINSERT [dbo].[t] ([id]) VALUES (1)\nGO\n"),
    ("SQL", "CREATE VIEW v AS\nSELECT 1;\nGRANT SELECT ON v TO ann;\n"),
    ("mailbox", "From ann@lee.org Wed Jan 31 09:30:00 2024\nSubject: Hello\n\nHi\n"),
    ("e-mail", "Received: by lee.org;\n\tWed, 31 Jan\nFrom: ann@lee.org\nTo: b@ray.org\n\nHi\n"),
    ("MIME", "MIME-Version: 1.0\nContent-Type: multipart/related\n\n--part\n"),
    ("LDIF", "version: 1\n\n# Ann\ndn: cn=Ann,dc=org\ncn: Ann\n"),
    ("LDIF", "dn:: Y249Wm/Dqw==\nobjectclass: person\n"),
    ("YAML", "- name: Ann\n  city: York\n"),
    ("INI", "[ann]\ncity = York\n"),
    ("BibTeX", "@article{lee24,\n  author = {Lee, Ann},\n}\n"),
    ("RIS", "TY  - JOUR\nAU  - Lee, Ann\nER  - \n"),
    ("GEDCOM", "0 HEAD\n1 CHAR UTF-8\n"),
    ("script", "#!/bin/sh\necho Ann\n"),
]
LOOKALIKES = [
    *("BEGIN:VCARD", "BEGIN:VCALENDAR", "<html>", "<table>", "<unknown>", "<b>Ann</b>", "<3"),
    *("<ann@lee.org>", "<?xml version='1.0'?>", "<!DOCTYPE html>", "%PDF-1.7", "{\\rtf1", "[none]"),
    *("DROP TABLE students", "INSERT INTO t VALUES (1)", "Create table (oak)", "-- none --"),
    *("From Russia with Love", "From: Ann", "dn: cn=Ann", "BMW", "ID3", "GIF89a", "MZ", "ORC"),
]
NOISE = Random(1).randbytes(3000)


def zipped(**parts):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return data.getvalue()


def tarred():
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w") as archive:
        archive.addfile(tarfile.TarInfo("people.csv"))
    return data.getvalue()


@pytest.mark.parametrize(("kind", "text"), DOCUMENTS, ids=[kind for kind, _ in DOCUMENTS])
def test_a_document_is_refused_by_name_however_it_is_saved(read, kind, text):
    for name, data in {
        "t.txt": text.encode(),
        "t.csv": text.replace("\n", "\r\n").encode("utf-8-sig"),
        "t.doc" if "<table" in text else "t.xls": text.encode("utf-16"),
        "t.tsv": text.encode("utf-16-be"),
        "t.json": text.replace("\n", "\r").encode("cp1252"),
        "t.csv.gz": gzip.compress(text.encode()),
    }.items():
        with pytest.raises(DataError, match=rf"^{name}: it is .*{kind}.*not a table.*--input-f"):
            read(data, name)
    lines = [[line] for line in text.split("\n") if line]
    assert read(text, format="lines").rows == lines


def test_a_piped_document_is_refused(load, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(DOCUMENTS[0][1].encode())))
    with pytest.raises(DataError, match="stdin: it is an iCalendar file"):
        load("-")


@pytest.mark.parametrize("cell", LOOKALIKES)
def test_a_first_cell_that_only_looks_like_a_document_is_read(read, cell):
    assert read(f"{cell}\nAnn\nBob\n", "t.txt", header=0).rows == [[cell], ["Ann"], ["Bob"]]
    for delimiter in ",;\t":
        rows = [[cell, "1"], ["Note: Ann", "2"], [cell, "3"]]
        assert read("\n".join(map(delimiter.join, rows)), header=0).rows == rows


@pytest.mark.parametrize(
    "lines",
    [
        ["<b>Ann</b>", "<b>Bob</b>"],
        ["<ann@lee.org>", "<bob@ray.org>"],
        ["dn: cn=Ann", "dn: cn=Bob"],
        ["INSERT INTO t VALUES (1);", "Ann", "Bob"],
        ["Set menu", "Create table x (oak)", "Drop leaf"],
    ],
)
def test_a_list_of_such_values_is_read(read, lines):
    assert read("\n".join(lines), "t.txt").rows == [[line] for line in lines]


@pytest.mark.parametrize(
    ("kind", "data"),
    {
        "PNG image": b"\x89PNG\r\n\x1a\n" + NOISE,
        "JPEG image": b"\xff\xd8\xff\xe0" + NOISE,
        "GIF image": b"GIF89a\x01\x00\x01\x00",
        "BMP image": b"BM:\0\0\0\0\0\0\0" + b"6\0" * 50,
        "PDF document": b"%PDF-1.7\n%\xe2\xe3\n" + NOISE,
        "tar archive": gzip.compress(tarred()),
        "Avro": b"Obj\x01" + NOISE,
        "Word document": zipped(**{"word/document.xml": "<w/>"}),
        "OpenDocument text": zipped(
            mimetype="application/vnd.oasis.opendocument.text", **{"content.xml": "<c/>"}
        ),
        "a Word": b"\xd0\xcf\x11\xe0" + bytes(508) + "WordDocument".encode("utf-16-le"),
        "binary data": NOISE,
        "is binary": NOISE[:120],
        "binary data in": b"\xff\xfe" + NOISE,
    }.items(),
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_binary_file_is_refused_by_name(read, kind, data):
    for name in ("t.csv", "t.xls"):
        with pytest.raises(DataError, match=kind):
            read(data, name)


def test_a_named_delimiter_is_no_sign_of_binary_data(read):
    assert read("id\x01name\n" + "1\x01Ann\n" * 50, delimiter="\x01").rows == [["1", "Ann"]] * 50
