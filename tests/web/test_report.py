import csv
import re
import subprocess
import sys

import pytest

import fuzzydedup as fd
from fuzzydedup.web import report
from fuzzydedup.web.render import against, marked


def figure(page, label):
    return int(re.search(rf"<dt>{label}</dt><dd>([\d,]+)", page)[1].replace(",", ""))


def listed_ids(page):
    return list(map(int, re.findall(r'<tbody data-id="(\d+)"', page)))


@pytest.fixture(scope="module")
def clusters(samples):
    return fd.dedup(samples / "customers.csv")


def test_the_report_has_the_counts_the_columns_and_every_cluster(cli, folder, samples, clusters):
    cli("dedup", samples / "customers.csv", "-o", "report.html")
    page = (folder / "report.html").read_text()
    assert figure(page, "Rows") == 1000
    assert figure(page, "Clusters") == len(clusters)
    assert figure(page, "Duplicated rows") == sum(cluster.size for cluster in clusters)
    assert figure(page, "Rows after merging") == len(list(clusters.all()))
    assert sorted(listed_ids(page)) == [cluster.cluster_id for cluster in clusters]
    assert all(f"{c.weight:.1f}</td>" in page for c in clusters.columns if c.kind)
    for chart in re.findall(r'<ol class="chart">.*?</ol>', page, re.DOTALL):
        assert sum(map(int, re.findall(r"<b>(\d+)</b>", chart))) == len(clusters)
    assert 'id="selection"' not in page
    assert not re.search(r"\b(src|href)=|url\(|@import", page)
    assert str(samples) not in page


def test_what_does_not_fit_is_selected_and_said(clusters, tmp_path, monkeypatch):
    monkeypatch.setattr(report, "MOST_CELLS", 1200)
    report.write_report(clusters, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    ids = listed_ids(page)
    assert f"lists {len(ids)} of the {len(clusters)} clusters" in page
    assert len(set(ids)) == len(ids)
    assert 1000 < page.count("<td", page.index("<thead")) <= 1200
    doubt = {c.cluster_id: min(member.confidence for member in c.members) for c in clusters}
    assert doubt[ids[0]] == min(doubt.values())
    assert max(c.size for c in clusters if c.cluster_id in ids) == max(c.size for c in clusters)
    assert figure(page, "Clusters") == len(clusters)


def test_a_huge_cluster_and_a_huge_cell_are_cut(tmp_path):
    rows = [{"name": "Ann Lee", "notes": "x" * 5000}] * 500
    report.write_report(fd.dedup(rows, fields=["name"], max_edits=0), tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert "500 records; the first and the 19 least certain are shown" in page
    assert len(page) < 40_000


def test_html_in_a_cell_a_header_or_an_id_is_text(cli, folder):
    with (folder / "<u>.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["id", "<em>"], ["<s>", "<img src=x>"], ["2", "<img src=y>"]])
    cli("dedup", "<u>.csv", "--max-edits", 1, "-o", "report.html")
    page = (folder / "report.html").read_text()
    assert "&lt;img src=<mark>y</mark>&gt;" in page
    assert not re.search("<(u|em|s|img)[ >]", page)


@pytest.mark.parametrize("text", ["name\n", "name\nAnn Lee\nBo Diddley\n"])
def test_no_duplicates_make_a_report_too(cli, folder, text):
    (folder / "few.csv").write_text(text)
    cli("dedup", "few.csv", "-o", "report.html")
    assert "No duplicates were found." in (folder / "report.html").read_text()


@pytest.mark.parametrize(
    "words",
    ["dedup --pairs", "dedup --merged", "dedup --all", "dedup --limit 3", "export", "search ann"],
)
def test_only_a_plain_dedup_writes_a_report(cli, folder, words):
    (folder / "few.csv").write_text("name\nAnn Lee\nAnn Lee\n")
    cli("ingest", "few.csv")
    assert "only dedup writes an HTML report" in cli(*words.split(), "-o", "x.html", code=2).stderr
    assert not (folder / "x.html").exists()


def test_the_report_does_not_import_the_serve_extra():
    code = "import sys, fuzzydedup.web.report; sys.exit('starlette' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_marks():
    assert marked("a<b>c", [(1, 4)]) == "a<mark>&lt;b&gt;</mark>c"
    assert marked("x" * 400, [(299, 310), (350, 360)]) == "x" * 299 + "<mark>x</mark>…"
    assert against("Jon Smith", "John Smith") == "Jo<mark></mark>n Smith"
    assert against("ANN", "ann") == "ANN"
    assert against("Ann", "") == "Ann"
