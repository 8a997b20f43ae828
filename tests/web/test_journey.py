"""From an empty folder to a cleaned list on the page alone, in headless Chromium."""

import csv
import random
import re
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import httpx
import pytest
from xlsxwriter import Workbook

import fuzzydedup as fd
from fuzzydedup.files import open_table

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.browser


@pytest.fixture
def service(serving, tmp_path):
    with serving(tmp_path / "new.db") as client:
        yield client


def button(page, name):
    return page.get_by_role("button", name=name).first


def downloaded(page, name, folder):
    with page.expect_download() as download:
        button(page, f"Download the {name}").click()
    download.value.save_as(file := folder / download.value.suggested_filename)
    with open_table(file) as table:
        rows = [dict(zip(table.columns, r, strict=True)) for b in table.batches() for r in b]
    return file.suffix, rows


def left(page):
    return int(page.locator("#counts b").nth(1).inner_text().replace(",", ""))


def becomes(page, entities):
    expect(page.locator("#counts b").nth(1)).to_have_text(f"{entities:,}")


def test_two_files_become_one_cleaned_workbook(page, service, samples, tmp_path):
    with (samples / "customers.csv").open(encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    with Workbook(tmp_path / "crm.xlsx") as book:
        book.add_worksheet("Notes").write_column(0, 0, ["note", "exported on Monday"])
        sheet = book.add_worksheet("People")
        for number, row in enumerate([header, *rows[:600]]):
            sheet.write_row(number, 0, row)
    with (tmp_path / "<b>news.csv").open("w", encoding="utf-16", newline="") as file:
        renamed = [name.replace("last_name", "Surname") for name in header]
        csv.writer(file, delimiter=";").writerows([renamed, *rows[600:]])

    page.goto(service.url)
    page.set_input_files("#chooser", [tmp_path / "crm.xlsx", tmp_path / "<b>news.csv"])
    first, second = (page.locator(".preview").nth(n) for n in range(2))
    expect(second).to_contain_text(re.compile("<b>news.csv.*by semicolons", re.DOTALL))
    first.get_by_label("Sheet").select_option("People")
    expect(first).to_contain_text("Kawada")
    assert page.fits_a_phone()
    button(page, "Use these files").click()

    expect(page.locator("#news")).to_contain_text("last_name = Surname")
    expect(page.get_by_label("email is taken for")).to_have_value("email")
    page.get_by_label("city is taken for").select_option("")
    page.get_by_label("Rule for state").select_option("apart")
    assert page.fits_a_phone()
    button(page, "Find duplicates in 1,000 records").click()

    entities = left(page)
    assert entities < 850
    assert page.fits_a_phone()
    page.keyboard.press("2")
    expect(page.get_by_label("city is taken for")).to_have_value("")
    expect(page.get_by_label("Rule for state")).to_have_value("apart")

    page.keyboard.press("5")
    page.get_by_text("Which value each column keeps").click()
    page.locator("[data-column=state]").select_option("all")
    expect(page.locator("#rules summary")).to_contain_text("1 rule of yours")
    page.get_by_label("Keep the id of").select_option("fullest")
    assert page.fits_a_phone()
    suffix, cleaned = downloaded(page, "cleaned list", tmp_path)
    assert (suffix, len(cleaned)) == (".xlsx", entities)
    assert not any(";" in row["state"] for row in cleaned)
    _, moves = downloaded(page, "id map", tmp_path)
    assert len(moves) == 1000 - entities
    assert {move["surviving_id"] for move in moves} <= {row["id"] for row in cleaned}
    _, dropped = downloaded(page, "dropped values", tmp_path)
    assert "email" in {row["column"] for row in dropped}


def test_by_keyboard_alone_with_every_change_and_its_undoing(page, service, tmp_path):
    def reach(target):
        expect(target).to_be_enabled()
        for _ in range(400):
            if target.evaluate("(element) => element === document.activeElement"):
                return
            page.keyboard.press("Tab")
        pytest.fail(f"Tab never reaches {target}")

    def press(target, key="Enter"):
        reach(target)
        page.keyboard.press(key)

    def said(text):
        expect(page.locator("#message")).to_contain_text(text)

    def decisions():
        with fd.Store(tmp_path / "new.db") as store:
            return store["sample"].decisions()

    page.goto(service.url)
    for name in ("Try the sample data", "Use this file", "Find duplicates in"):
        press(button(page, name))
    entities, nearest = left(page), page.locator("#borderline tbody").all_inner_texts()

    press(page.locator("#threshold"), "End")
    expect(page.locator("#borderline summary")).to_contain_text("99%")
    assert left(page) > entities
    assert page.locator("#borderline tbody").all_inner_texts() != nearest
    page.locator("#threshold").fill("50")
    becomes(page, entities)

    press(button(page, "Take out"))
    said("out of its cluster")
    becomes(page, entities + 1)
    page.keyboard.press("u")
    said("Undone")
    becomes(page, entities)

    for number in range(2):
        press(page.locator("[name=pick]").nth(number), "Space")
    page.keyboard.press("j")
    said("Joined 2 clusters")
    becomes(page, entities - 1)
    page.keyboard.press("a")
    said("Accepted 25 clusters")
    assert len(decisions()) >= 25
    page.keyboard.press("u")
    said("Undone")
    press(button(page, "Undo"))
    becomes(page, entities)
    assert decisions() == []

    page.keyboard.press("5")
    with page.expect_download() as download:
        press(button(page, "Download the cleaned list"))
    with download.value.path().open(encoding="utf-8-sig") as file:
        assert len(list(csv.DictReader(file))) == entities


def test_a_dropped_file_that_is_bad_and_one_that_cannot_be_trusted(page, service):
    def drop(name, text):
        page.evaluate(
            """([name, text]) => {
              const dataTransfer = new DataTransfer();
              dataTransfer.items.add(new File([text], name));
              dispatchEvent(new DragEvent("drop", { dataTransfer }));
            }""",
            [name, text],
        )

    page.goto(service.url)
    expect(button(page, "Choose files")).to_be_visible()
    drop("survey.csv", "%PDF-1.4\n")
    expect(page.get_by_role("alert")).to_contain_text("PDF")
    expect(button(page, "Use this file")).to_be_disabled()

    chance = random.Random(0).randrange
    answers = (f"{chance(18, 80)},{'mf'[chance(2)]},r{chance(9)},e{chance(5)}" for _ in range(3000))
    drop("survey.csv", "\n".join(["age,sex,region,education", *answers]))
    button(page, "Use this file").click()
    button(page, "Find duplicates in").click()
    for tab in "35":
        expect(page.locator(".warning")).to_be_in_viewport()
        page.keyboard.press(tab)
    expect(page.locator("[data-what=merged]")).to_be_visible()
    expect(page.locator(".warning")).to_contain_text("Do not trust")

    page.keyboard.press("1")
    page.once("dialog", lambda dialog: dialog.accept())
    button(page, "Delete the list").click()
    expect(button(page, "Clusters")).to_be_disabled()
    assert service.get("/collections").json() == []


def test_behind_a_proxy_under_a_path_with_no_port_in_host(page, service):
    class Proxy(BaseHTTPRequestHandler):
        def pass_on(self):
            if not self.path.startswith("/tools/clean/"):
                return self.send_error(404)
            answer = httpx.request(
                self.command,
                service.url + self.path.removeprefix("/tools/clean"),
                content=self.rfile.read(int(self.headers.get("Content-Length", 0))),
                headers=dict(self.headers) | {"Host": "127.0.0.1"},
                timeout=60,
                trust_env=False,
            )
            self.send_response_only(answer.status_code)
            for name, value in answer.headers.items():
                if name != "transfer-encoding":
                    self.send_header(name, value)
            self.end_headers()
            return self.wfile.write(answer.content)

        do_GET = do_PUT = do_POST = pass_on

    with ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as proxy:
        Thread(target=proxy.serve_forever, daemon=True).start()
        page.goto(f"http://127.0.0.1:{proxy.server_port}/tools/clean/")
        for name in (
            "Try the sample data",
            "Use this file",
            "Find duplicates in",
            "See the cleaned",
        ):
            button(page, name).click()
        with page.expect_download() as download:
            button(page, "Download the id map").click()
        assert download.value.path().read_text("utf-8-sig").startswith("old_id,")
        proxy.shutdown()
