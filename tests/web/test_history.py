"""A list over time, through the service."""

import csv
import io

import pytest

from tests.lists import HEADER, people, row, with_keys


@pytest.fixture
def url(store):
    yield "/collections/weekly"
    del store["weekly"]


def put(client, url, name, rows, header=HEADER, **options):
    text = io.StringIO()
    csv.writer(text).writerows([["id", *header], *rows])
    return client.put(f"{url}/files/{name}", content=text.getvalue(), params=options)


def test_two_weeks(client, finished, url):
    def dedup(**options):
        return finished(client, client.post(f"{url}/dedup", json=options))["result"]

    rows = with_keys([*people(), [*people()[0][:-1], "IE"], row("Zoe Abernathy", 14)])
    put(client, url, "week-1.csv", rows[:-1])
    first = dedup(apart=["country"], keep={"status": "all"}, save=True)
    assert (first["run"], first["clusters"], dedup(apart=[])["clusters"]) == (1, 0, 1)
    client.post(f"{url}/records", json={"id": rows[-1][0], "first name": "Zoe"})
    decision = {"left_id": "5113", "right_id": "5126", "decision": "same"}
    client.post(f"{url}/decisions", json=decision | {"note": "one firm"})

    header = [*HEADER[:-1], "Land"]
    cut = put(client, url, "week-2.csv", rows[:5], replace=True, max_removed=10)
    assert (cut.status_code, "raise max_removed" in cut.json()["detail"]) == (422, True)
    for dry_run in (True, False):
        told = put(client, url, "week-2.csv", rows, header, replace=True, dry_run=dry_run).json()
        assert (told["records"], told["updated"]) == (16, 1)
    assert client.get(f"{url}/records/5295/file").json()["file"] == "week-2.csv"
    assert dedup()["clusters"] == 1
    assert client.get(f"{url}/changes", params={"since": 1}).json() == {
        "since": 1,
        "run": 3,
        "changes": [
            {"change": "joined", "id": "5126", "old_cluster_id": 3, "cluster_id": 2},
            {"change": "added", "id": "5295", "old_cluster_id": None, "cluster_id": 16},
        ],
    }
    assert client.get(f"{url}/changes", params={"since": 9}).status_code == 404
    (listed,) = client.get(f"{url}/decisions").json()
    assert listed.items() >= (decision | {"note": "one firm", "lapsed": False}).items()
    assert '<option value="all" selected>' in client.get("/page/weekly/merged").text

    assert client.post(f"{url}/forget", json={"id": "5113"}).json()["ids"] == ["5113", "5126"]
    again = dict(zip([*HEADER[:4]], people()[1], strict=False))
    assert client.post(f"{url}/records", json=again).status_code == 409
    assert client.delete(f"{url}/files/week-2.csv").json() == {"removed": 14, "records": 0}
