"""Generated requests, sound and unsound, against the service's own description."""

import subprocess
import sys
from urllib.parse import quote

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import fuzzydedup as fd

# Most requests get a real collection, or they would all stop at the first 404.
CONFIG = """
[[operations]]
include-path-regex = "^/collections/"
parameters = { "path.name" = "customers" }
"""
CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,"
    "response_schema_conformance"
)


@pytest.mark.browser
def test_no_request_gets_a_server_error(serving, samples, tmp_path):
    pytest.importorskip("schemathesis")
    with fd.Store(tmp_path / "shop.db") as store:
        store.ingest(samples / "customers.csv").dedup()
    (tmp_path / "schemathesis.toml").write_text(CONFIG)
    with serving(tmp_path / "shop.db") as client:
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{client.url}/openapi.json"]
        options = ["--seed=1", "--max-examples=20", f"--checks={CHECKS}", "--no-color"]
        phases = ["--phases=coverage,fuzzing", "--suppress-health-check=all"]
        run = subprocess.run(
            [*command, *options, *phases], cwd=tmp_path, capture_output=True, text=True
        )
        paths = client.get("/openapi.json").json()["paths"]
    assert run.returncode == 0, run.stdout + run.stderr
    assert f"Tested: {sum(map(len, paths.values()))}" in run.stdout
    with fd.Store(tmp_path / "shop.db") as store:
        assert store.check() == []


# Keys made from the schema are never a real column's, so these go further in.
TEXTS = st.text(max_size=12) | st.text('a1 "-^=<|.\0é😀', max_size=8)
VALUES = st.recursive(
    TEXTS | st.none() | st.booleans() | st.integers() | st.floats(-1e300, 1e300),
    st.lists,
    max_leaves=3,
)


@settings(max_examples=25, suppress_health_check=list(HealthCheck))
@given(st.dictionaries(st.sampled_from(["id", "name", "city"]), VALUES, min_size=1), TEXTS)
def test_any_values_in_real_columns_get_no_server_error(client, people, record, text):
    added = client.post(f"{people.url}/records?update=true", json=record)
    [id] = added.json().get("ids", ["1"])
    search = {"q": text, "filter": f"name!={text}", "sort": "city", "facet": "name"}
    answers = [
        added,
        client.post(f"{people.url}/match", json=record),
        client.get(f"{people.url}/records/{quote(id, safe='')}"),
        client.get(f"{people.url}/search", params=search),
        client.get(f"{people.url}/search", params={"q": text, "field": f"name^{text}"}),
        client.get(f"/page/{people.name}/hits", params={"q": text}),
        client.get(f"/page/{people.name}/evidence", params={"left_id": id, "right_id": "2"}),
        client.post(
            f"{people.url}/decisions", json={"left_id": id, "right_id": "2", "decision": "same"}
        ),
    ]
    assert all(answer.status_code < 500 for answer in answers)
