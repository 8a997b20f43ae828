"""A file as a request's body."""

import asyncio
import codecs
import io
import socket
import time
from types import SimpleNamespace
from urllib.parse import quote

import pytest
from fastapi import HTTPException
from xlsxwriter import Workbook

import fuzzydedup as fd
from fuzzydedup.web import uploads
from fuzzydedup.web.schemas import LARGEST_FILE
from tests.sheets import read_sheet, write_sheet

PEOPLE = b"id,name,city\n1,Ann Lee,Leeds\n2,Bob Stone,York\n"


@pytest.fixture(scope="module")
def service(serving, tmp_path_factory):
    """It starts with no store, and keeps its temporary files in .scratch."""
    folder, scratch = tmp_path_factory.mktemp("empty"), tmp_path_factory.mktemp("scratch")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TMPDIR", str(scratch))
        with serving(folder / "new.db") as client:
            client.folder, client.scratch = folder, scratch
            yield client


def put(client, name, filename, body, **options):
    path = f"/collections/{name}/files/{quote(filename, safe='')}"
    return client.put(path, content=body, params=options)


def records(client, name):
    with fd.Store(client.folder / "new.db") as store:
        return {id: store[name][id] for id in store[name]}


def copies(client):
    return list(client.scratch.glob("fuzzydedup-*"))


def test_the_first_good_file_makes_the_store(serving, tmp_path):
    with serving(tmp_path / "new.db") as client:
        assert client.head("/health").status_code == 200
        assert client.get("/collections").json() == []
        assert client.get("/collections/people/search?q=ann").status_code == 404
        assert put(client, "people", "a.pdf", b"%PDF-1.4\n").status_code == 422
        assert client.get("/collections").json() == []
        assert put(client, "people", "a.csv", PEOPLE).json()["added"] == 2
        assert client.get("/collections/people/search?q=ann").json()["total"] == 1


def test_a_file_of_the_same_name_is_its_next_version(service):
    put(service, "again", "a.csv", PEOPLE)
    answer = put(service, "again", "a.csv", b"id,name,city\n1,Ann Lee,Hull\n3,Cy Doe,Bath\n").json()
    assert [answer[key] for key in ("added", "updated", "removed", "records")] == [1, 1, 1, 2]


def test_another_export_is_paired_and_may_have_the_same_ids(service):
    put(service, "two", "a.csv", b"id,name,email\n1,Ann Lee,ann@a.example\n")
    other = b"id;Name;E-mail Address\n1;Bob Stone;bob@b.example\n"
    assert put(service, "two", "b.csv", other).status_code == 409
    assert put(service, "two", "b.csv", other, own_ids=True).json()["records"] == 2
    emails = [record["email"] for record in records(service, "two").values()]
    assert emails == ["ann@a.example", "bob@b.example"]


def test_a_sheet_is_picked(service):
    file = io.BytesIO()
    with Workbook(file) as book:
        for title in ("Old", "New"):
            book.add_worksheet(title).write_column(0, 0, ["name", f"{title} Ann"])
    put(service, "sheets", "a.xlsx", file.getvalue(), sheet="New")
    assert records(service, "sheets") == {"1": {"name": "New Ann"}}


@pytest.mark.parametrize(
    "name", ["../../escaped.csv", "..\\escaped.csv", "sqlite:///escaped.csv", "-", "a b?.csv"]
)
def test_the_name_is_never_a_path(service, name):
    assert put(service, "named", name, PEOPLE, update=True).json()["records"] == 2
    assert not list(service.folder.parent.rglob("escaped.csv"))
    assert not copies(service)


@pytest.mark.parametrize(
    ("name", "body", "options", "status", "said"),
    [
        ("a.csv", b"", {}, 422, "empty"),
        ("a.csv", PEOPLE + b'3,"Cy,Bath\n', {}, 422, "line 4"),
        ("a.xlsx", b"PK\x03\x04 cut short", {}, 422, "a.xlsx"),
        ("a.html", b"<!doctype html><html></html>", {}, 422, "HTML"),
        ("a.csv", PEOPLE, {"encoding": "morse"}, 422, "morse"),
        ("a.csv", PEOPLE, {"rejects": "out.csv"}, 422, "rejects"),
        ("a\nb.csv", PEOPLE, {}, 422, "printable"),
    ],
)
def test_a_bad_file_says_why_and_changes_nothing(service, name, body, options, status, said):
    put(service, "kept", "a.csv", PEOPLE)
    before = records(service, "kept")
    answer = put(service, "kept", name, body, **options)
    assert answer.status_code == status
    assert said in answer.json()["detail"]
    assert str(service.scratch) not in answer.text
    assert " --" not in answer.text
    assert records(service, "kept") == before
    assert not copies(service)


def test_a_form_is_not_taken_for_a_file(service):
    answer = service.put("/collections/form/files/a.csv", files={"file": PEOPLE})
    assert answer.status_code == 415


def begin(client, name, length):
    connection = socket.create_connection(("127.0.0.1", client.base_url.port))
    head = f"PUT /collections/{name}/files/a.csv HTTP/1.1\r\nHost: localhost\r\n"
    connection.sendall(f"{head}Content-Length: {length}\r\n\r\n".encode() + PEOPLE)
    return connection


def test_one_that_is_broken_off_leaves_nothing(service):
    with begin(service, "broken", len(PEOPLE) + 1):
        while not copies(service):
            time.sleep(0.01)
    while copies(service):
        time.sleep(0.01)
    assert service.get("/collections/broken/search?q=ann").status_code == 404


def test_one_that_says_it_is_too_large_is_refused_at_once(service):
    with begin(service, "large", LARGEST_FILE + 1) as connection:
        assert connection.recv(12) == b"HTTP/1.1 413"


def test_one_of_no_stated_length_is_stopped_at_the_limit(monkeypatch):
    async def endless():
        while True:
            yield PEOPLE

    async def receive():
        async with uploads.received(SimpleNamespace(headers={}, stream=endless), "a.csv"):
            pass

    monkeypatch.setattr(uploads, "LARGEST_FILE", 1000)
    with pytest.raises(HTTPException, match="413"):
        asyncio.run(receive())


def test_a_file_may_be_larger_than_a_json_body(service):
    rows = (f"{n},{'x' * 50_000}\n".encode() for n in range(100))
    assert (
        put(service, "big", "a.csv", (r for p in ([b"id,text\n"], rows) for r in p)).json()["added"]
        == 100
    )


@pytest.mark.parametrize("path", ["/collections/foreign/files/a.csv", "/page/preview/a.csv"])
def test_another_site_cannot_upload(service, path):
    answer = service.put(path, content=PEOPLE, headers={"Origin": "http://other.example"})
    assert answer.status_code == 403


@pytest.mark.parametrize(
    ("origin", "host", "status"),
    [
        ("http://localhost:8080", "localhost", 200),
        ("http://localhost:8080", "localhost:8000", 403),
        ("http://localhost.other.example:8080", "localhost", 403),
    ],
)
def test_a_proxy_may_drop_the_hosts_port(service, origin, host, status):
    headers = {"Origin": origin, "Host": host}
    answer = service.put("/collections/proxied/files/a.csv", content=PEOPLE, headers=headers)
    assert answer.status_code == status


def test_a_csv_for_excel_has_its_mark_and_delimiter(service):
    put(service, "excel", "a.csv", "name,city\nZoë,Köln\n".encode())
    plain, marked = (service.get(f"/collections/excel/merged{q}") for q in ("", "?excel=%3B"))
    assert "Zoë,Köln" in plain.text
    assert not plain.content.startswith(codecs.BOM_UTF8)
    assert "Zoë;Köln" in marked.text
    assert marked.content.startswith(codecs.BOM_UTF8)


def test_a_download_looks_like_the_upload(service, folder):
    people = [{"name": "Ann Lee", "zip": (601, "00000"), "paid": (12.5, "0.00"), "vip": True}]
    write_sheet("in.xlsx", people)
    put(service, "typed", "in.xlsx", (folder / "in.xlsx").read_bytes()).raise_for_status()
    download = service.get("/collections/typed/merged", params={"format": "xlsx"})
    (row,), (given,) = read_sheet(io.BytesIO(download.content)), read_sheet("in.xlsx")
    assert {name: row[name] for name in given} == given
    put(service, "ended", "in.csv", PEOPLE.replace(b"\n", b"\r\n")).raise_for_status()
    assert service.get("/collections/ended/merged").content.endswith(b"York\r\n")
