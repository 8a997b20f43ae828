"""The page and the report in headless Chromium, which must be on PATH."""

import csv

import pytest

import fuzzydedup as fd
from fuzzydedup.web.report import write_report

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.browser

HOSTILE = '<img src=x onerror="document.title=1"><b>Ann</b>'


def test_search_as_you_type_with_highlights_and_facets(page, client, store):
    page.goto(f"{client.url}/#collection=products")
    expect(page.locator("#view")).to_contain_text("1,000 records")
    page.keyboard.type("hamer")
    expect(page.locator("#view")).to_contain_text("found for hammer")
    expect(page.locator(".hits mark").first).to_have_text("Hammer")
    facet = page.locator("aside section", has_text="brand").get_by_role("button").first
    brand = facet.locator("span").inner_text()
    facet.click()
    expected = store["products"].search("hamer", filters=f"brand={brand}")
    expect(page.locator(".hits .id")).to_have_text([hit.id for hit in expected])
    assert page.fits_a_phone()
    page.locator(".chip").click()
    page.fill("#query", "qqqqzzzz")
    expect(page.locator("#view")).to_contain_text("Nothing matches")


def test_hits_are_paged_sorted_grouped_and_boosted(page, client, store):
    def shows(query, limit=25, **options):
        hits = store["products"].search(query, limit=limit, **options)
        expect(page.locator(".hits .id")).to_have_text([hit.id for hit in hits])

    page.goto(f"{client.url}/#collection=products")
    page.fill("#query", "tools")
    shows("tools")
    page.get_by_role("button", name="Show more").click()
    shows("tools", 50)
    for column, sort in (("brand", ["brand"]), ("price", ["brand", "price"])):
        page.locator(f"[data-sort={column}]").click()
        shows("tools", sort=sort)
    for sort in (["-brand", "price"], ["price"]):
        page.locator("[data-sort=brand]").click()
        shows("tools", sort=sort)
    page.get_by_label("One for each").select_option("brand")
    shows("tools", sort="price", group="brand")
    page.reload()
    page.get_by_label("Favour high").select_option("price")
    shows("", boost="price")
    page.fill("#query", "carbide hammer")
    shows("carbide hammer", boost="price")
    expect(page.locator(".hits .title")).to_contain_text("Related")


def test_from_finding_duplicates_through_review_to_the_merged_list(page, client, store, samples):
    customers = store.ingest(samples / "customers.csv", collection="mine")
    page.goto(f"{client.url}/#collection=mine&tab=clusters")
    page.locator("#view").get_by_role("button", name="Find duplicates").click()
    page.get_by_role("button", name="why?").first.click()
    expect(page.locator(".why")).to_contain_text("that they are one")
    assert page.fits_a_phone()
    page.keyboard.press("ArrowRight")
    expect(page.locator(".summary")).to_contain_text("26–50 of")

    def press(key, tally):
        page.keyboard.press(key)
        expect(page.locator("#tally")).to_have_text(tally)
        return [page.locator(".same").get_attribute(f"data-{side}") for side in ("left", "right")]

    first = press("4", "0 decisions saved")
    second = press("y", "1 decision saved")
    third = press("s", "1 decision saved, 1 skipped")
    press("n", "2 decisions saved, 1 skipped")
    assert customers.decisions() == [(*first, True), (*third, False)]
    assert press("u", "1 decision saved, 1 skipped") == third
    assert press("u", "1 decision saved") == second
    assert page.fits_a_phone()

    page.keyboard.press("5")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the cleaned list").click()
    with download.value.path().open(encoding="utf-8-sig") as file:
        entities = [set(row["source_ids"].split(";")) for row in csv.DictReader(file)]
    assert sum(map(len, entities)) == 1000
    assert any(entity >= set(first) for entity in entities)
    del store["mine"]


def test_the_token_html_in_cells_and_a_service_that_stops(page, serving, tmp_path):
    rows = [{"id": f'"><b>{n}', "<b>name": f"😀 {HOSTILE} Lee"} for n in range(2)]
    with fd.Store(tmp_path / "shop.db") as store:
        store.ingest(rows, collection="<b>people").dedup()
    with serving(tmp_path / "shop.db", "--read-only", token="t" * 16) as client:
        page.goto(client.url)
        page.fill("#token", "wrong")
        page.keyboard.press("Enter")
        expect(page.locator("#message")).to_have_text("That is not the token.")
        page.fill("#token", "t" * 16)
        page.keyboard.press("Enter")
        page.fill("#query", "lee")
        expect(page.locator(".hits mark")).to_have_text(["Lee", "Lee"])
        expect(page.locator(".hits")).to_contain_text(HOSTILE)
        page.get_by_role("button", name="Clusters").click()
        page.get_by_role("button", name="why?").click()
        expect(page.locator(".why")).to_contain_text(HOSTILE)
        expect(
            page.locator(".records :is(img, b), [data-decision], [data-act=dedup]")
        ).to_have_count(0)
    page.get_by_role("button", name="Review").click()
    expect(page.locator("#message")).to_contain_text("does not answer")


def test_the_report_is_searchable_and_shows_html_as_text(page, samples, tmp_path):
    with (samples / "customers.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    rows += [rows[0] | {"id": f"x{n}", "city": f"Zürich {HOSTILE}"} for n in range(2)]
    clusters = fd.dedup(rows)
    write_report(clusters, tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    shown = page.locator(".clusters tbody")
    expect(shown).to_have_count(100)
    page.get_by_role("button", name="Show more").click()
    expect(shown).to_have_count(len(clusters))
    page.select_option("#order", "size")
    expect(shown.first).to_have_attribute("data-size", str(max(c.size for c in clusters)))
    page.fill("#find", "ZURICH kawada")
    expect(shown).to_have_count(1)
    expect(shown).to_contain_text(HOSTILE)
    expect(page.locator(".clusters :is(img, b)")).to_have_count(0)
    assert page.fits_a_phone()
