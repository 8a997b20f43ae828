import json
from urllib.parse import quote

import pytest

from fuzzydedup.api.collection import stored
from fuzzydedup.api.duplicates.browse import View

PRODUCTS, CUSTOMERS = "/collections/products", "/collections/customers"


@pytest.fixture
def command(cli, store):
    return lambda *words: cli(*words, "--db", store.path, "--format", "jsonl").lines()


def test_collections_are_as_info_gives_them_less_their_files(client, command):
    assert client.get("/health").json()["status"] == "ok"
    expected = [{k: v for k, v in line.items() if k != "files"} for line in command("info")]
    assert client.get("/collections").json() == expected


@pytest.mark.parametrize(
    ("query", "flags"),
    [
        ("memory stik", []),
        ("hammer", ["sort=brand", "sort=-price", "group=brand", "offset=2"]),
        ("carbide hammer", ["boost=price", "limit=30"]),
        ("hamer", ["filter=price<50", "filter=price>5", "sort=-price", "facet=brand", "limit=3"]),
        (
            "prunning shears",
            ["mode=substring", "max_edits=2", "metric=levenshtein", "field=name^2"],
        ),
    ],
)
def test_search_answers_as_the_command_does(client, command, query, flags):
    options = [tuple(flag.split("=")) for flag in flags]
    found = client.get(f"{PRODUCTS}/search", params=[("q", query), *options]).json()
    assert found["hits"]
    words = (f"--{flag.replace('_', '-')}" for flag in flags)
    assert [found] == command("search", query, "-c", "products", *words)


def test_match_and_explain_answer_as_the_commands_do(client, command, store):
    record = {"first_name": "Tylor", "last_name": "Kawada", "phone": "395 908 2811"}
    found = client.post(f"{CUSTOMERS}/match", json=record).json()
    assert found["candidates"][0]["id"] == "1"
    assert [found] == command("match", *map("=".join, record.items()), "-c", "customers")
    assert len(store["customers"]) == 1000
    why = client.get(f"{CUSTOMERS}/explain?left_id=1&right_id=2").json()
    assert [why] == command("explain", 1, 2, "-c", "customers")


def test_the_pages_of_clusters_add_up_to_the_commands_result(client, command):
    expected = command("dedup", "-c", "customers")

    def page(**options):
        return client.get(f"{CUSTOMERS}/clusters", params=options).json()

    pages = [page(offset=offset) for offset in range(0, len(expected) + 50, 50)]
    assert [cluster for page in pages for cluster in page["clusters"]] == expected
    assert {(page["total"], page["current"]) for page in pages} == {(len(expected), True)}
    assert page(offset=10**30)["clusters"] == []
    sizes = [cluster["size"] for cluster in page(order="size", limit=1000)["clusters"]]
    assert sizes == sorted((cluster["size"] for cluster in expected), reverse=True)
    doubts = [min(m["confidence"] for m in c["members"]) for c in page(order="doubt")["clusters"]]
    assert doubts == sorted(min(m["confidence"] for m in c["members"]) for c in expected)[:50]
    assert client.get(f"{CUSTOMERS}/clusters/{expected[3]['cluster_id']}").json() == expected[3]


def test_the_merged_list_is_the_commands(client, cli, store):
    answer = client.get(f"{CUSTOMERS}/merged", params={"keep": "email=all"})
    assert "customers-merged.csv" in answer.headers["Content-Disposition"]
    words = "dedup", "--merged", "--keep", "email=all", "-c", "customers", "--db", store.path
    assert answer.text == cli(*words).stdout


def test_the_dropped_values_are_the_commands(client, cli, store, folder):
    answer = client.get(f"{CUSTOMERS}/dropped", params={"keep": "*=oldest"})
    assert "customers-dropped.csv" in answer.headers["Content-Disposition"]
    options = "--keep", "*=oldest", "--dropped", "lost.csv", "-c", "customers", "--db", store.path
    cli("dedup", "--merged", *options)
    assert answer.content == (folder / "lost.csv").read_bytes()
    assert ",email," in answer.text


def test_the_merged_list_has_new_records_and_saves_nothing(client, people):
    lines = client.get(f"{people.url}/merged?format=jsonl").text.splitlines()
    assert sorted(id for line in lines for id in json.loads(line)["ids"]) == list(people)
    assert client.get(f"{people.url}/clusters").json()["current"] is False


def test_a_record_is_added_found_replaced_and_deleted(client, people):
    records = f"{people.url}/records"
    added = client.post(records, json={"Name": "Dora Quill", "city": None}).json()
    assert added == {"ids": ["5"], "added": 1, "updated": 0, "unchanged": 0}
    dora = {"id": "5", "name": "Dora Quill", "city": ""}
    assert client.get(f"{records}/5").json() == {"id": "5", "record": dora}
    assert client.get(f"{people.url}/search?q=quil").json()["hits"][0]["record"] == dora

    changed = [{"id": 6, "name": "Ed"}, {"id": 5, "name": "Dora Pen"}]
    refused = client.post(records, json=changed)
    assert (refused.status_code, len(people)) == (409, 5)
    assert "update=true" in refused.json()["detail"]
    assert client.post(f"{records}?update=true", json=changed).json()["updated"] == 1
    assert people["5"]["name"] == "Dora Pen"

    assert [client.delete(f"{records}/5").status_code for _ in range(2)] == [204, 404]
    assert client.get(f"{people.url}/search?q=dora").json()["hits"] == []


def test_names_and_ids_may_hold_any_character(client, store):
    name, id = "a/b é", "x/search?%2F#\n"
    store.ingest([{"id": id, "name": "Ann"}], collection=name)
    url = f"/collections/{quote(name, safe='')}/records/{quote(id, safe='')}"
    assert client.get(url).json()["id"] == id
    del store[name]


def test_decisions_bind_the_next_dedup(client, people, finished):
    def decide(left, right, decision):
        body = {"left_id": left, "right_id": right, "decision": decision}
        return client.post(f"{people.url}/decisions", json=body)

    assert decide(1, 3, "different").json() == {"saved": 1, "reversed": []}
    assert decide("1", "3", "same").json()["reversed"][0]["decision"] == "different"
    decide(3, 4, "same")
    refused = decide(1, 4, "different")
    assert refused.status_code == 409
    assert '"1" is the same as "3"' in refused.json()["detail"]
    assert "fuzzydedup" not in refused.text
    decide(3, 4, "unknown")
    decide(1, 2, "different")

    assert client.get(f"{people.url}/dedup").json() == {"state": "idle"}
    started = client.post(f"{people.url}/dedup")
    assert client.post(f"{people.url}/dedup").status_code == 409
    assert client.get(f"{people.url}/search?q=stone").json()["total"] == 1
    result = finished(client, started)["result"]
    assert (result["records"], result["clusters"], result["entities"]) == (4, 1, 3)
    [cluster] = client.get(f"{people.url}/clusters").json()["clusters"]
    assert [member["id"] for member in cluster["members"]] == ["1", "3"]
    people.delete("4")
    assert client.get(f"{people.url}/clusters").json()["current"] is False


def test_a_dedup_keeps_the_last_options_and_reports_its_failure(client, people, finished):
    status = finished(client, client.post(f"{people.url}/dedup", json={"ignore": ["city", "name"]}))
    assert status["state"] == "failed"
    assert "nothing to compare" in status["detail"]
    people.dedup(threshold=0.999999)
    status = finished(client, client.post(f"{people.url}/dedup", json={"retrain": True}))
    assert (status["state"], View(stored(people)).threshold) == ("done", 0.999999)


def test_no_value_is_taken_for_a_file(client, people, samples):
    file = str(samples / "products.csv")
    for route in ("records", "match", "decisions", "dedup"):
        for body in (file, [file], "-"):
            assert client.post(f"{people.url}/{route}", json=body).status_code == 422
    assert len(people) == 4
    assert client.get(f"/collections/{quote(file, safe='')}/search?q=a").status_code == 404
    assert client.get("/static/..%2Fapp.py").status_code == 404


@pytest.mark.parametrize(
    ("route", "body", "status", "cause"),
    [
        ("search?q=a&limit=0", None, 422, '"limit"'),
        ("search?q=a&limit=1001", None, 422, "1000"),
        ("search?q=a&limt=1", None, 422, '"limt": There is no such option'),
        ("search?q=a&mode=x", None, 422, "'substring'"),
        ("search?q=" + "a" * 1001, None, 422, "1000 characters"),
        ("search?q=" + "a" * 17_000, None, 414, "16,384 bytes"),
        ("search?q=a&sort=citty", None, 404, 'The nearest is "city"'),
        ("search?q=a&filter=city", None, 422, "needs a column"),
        ("search?q=a&field=name^x", None, 422, "weight"),
        ("search?q=a&field=id", None, 422, "searchable"),
        ("search?q=%3F", None, 200, "use mode=substring"),
        ("records/9", None, 404, 'no record with the id "9"'),
        ("clusters/" + "9" * 30, None, 404, "no cluster"),
        ("clusters?limit=1001", None, 422, "1000"),
        ("explain?left_id=1", None, 422, '"right_id"'),
        ("merged?keep=name=eldest", None, 404, 'no rule "eldest"'),
        ("merged?keep=name", None, 422, "COLUMN=RULE"),
        ("records", None, 405, "There is no route GET"),
        ("records", b'"Ann"', 422, "one JSON object"),
        ("records", b"", 422, "Body"),
        ("records", b"[]", 422, "at least 1"),
        ("records", b"{", 400, "not JSON"),
        ("records", b"[" * 100_000, 400, "recursion"),
        ("records", b'{"name": NaN}', 400, "not JSON"),
        ("records", b'{"name": "\xff"}', 400, "UTF-8"),
        ("records", b" " * (4 * 2**20 + 1), 413, "4,194,304 bytes"),
        ("records", b'{"nmae": "Di"}', 404, 'The nearest is "name"'),
        ("records", b'[{"name": "Di"}, {"NAME": "Ed"}]', 422, "two ways"),
        ("records", b'[{"id": "7"}, {"name": "Ed"}]', 422, "Give every record an id"),
        ("records", b'{"name": ' + b"[" * 70 + b"]" * 70 + b"}", 422, "nested deeper"),
        ("match", b'{"name": "\\ud800"}', 400, "not JSON"),
        ("match", b'{"name": " "}', 422, "nothing to match"),
        ("dedup", b'{"threshold": 1}', 422, '"threshold"'),
        ("dedup", b'{"fields": ["name:colour"]}', 404, 'no kind "colour"'),
        ("decisions", b'{"left_id": 1, "right_id": 1, "decision": "same"}', 422, "two records"),
        ("decisions", b'{"left_id": 1, "right_id": 9, "decision": "same"}', 404, '"9"'),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bad_input_is_told_its_cause(client, store, people, route, body, status, cause):
    answer = client.request(
        "GET" if body is None else "POST",
        f"{people.url}/{route}",
        content=body,
        headers={"Content-Type": "application/json"},
    )
    message = answer.json()["note" if status == 200 else "detail"]
    assert (answer.status_code, cause in message) == (status, True), message
    assert not any(word in message for word in ("--", "shell", store.path.name))
    assert (len(people), people.columns) == (4, ["id", "name", "city"])


def test_the_id_map_and_the_cards_are_the_commands(client, cli, folder, store):
    options = "--db", store.path, "-c", "customers", "--survivor", "newest"
    cli("dedup", *options, "--merged", "--id-map", "id-map.csv", "-o", "merged.vcf")
    for name in ("id-map.csv", "merged.vcf"):
        route, format = name.split(".")
        answer = client.get(f"{CUSTOMERS}/{route}", params={"survivor": "newest", "format": format})
        assert answer.content == (folder / name).read_bytes()
