"""A store that a release wrote opens whole, and work on it goes on."""

import gzip
import json
from pathlib import Path

import pytest

import fuzzydedup as fd
from tests.clustered import cluster_ids
from tests.helpers import obey_permissions, run_command
from tests.released.store import contents

RELEASES = sorted((Path(__file__).parent / "fixtures").iterdir())


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request):
    return request.param


@pytest.fixture
def store(release, tmp_path):
    (tmp_path / "shop.db").write_bytes(gzip.decompress((release / "store.sqlite.gz").read_bytes()))
    with fd.Store(tmp_path / "shop.db", create=False) as store:
        yield store


@pytest.fixture
def recorded(release):
    return json.loads(gzip.decompress((release / "store.json.gz").read_bytes()))


def test_it_holds_what_it_held(store, recorded):
    assert contents(store) == recorded


def test_it_is_sound_before_anything_is_rebuilt(store):
    assert store.check() == []


def test_it_is_searched_with_its_synonyms(store):
    assert [hit.id for hit in store["products"].search("walnut sofa")] == ["1"]
    assert store["customers"].search("yarowby")[0].record["city"] == "Yarrowby"
    assert store.check() == []


def test_it_is_used_in_a_read_only_folder(release, folder):
    data = gzip.decompress((release / "store.sqlite.gz").read_bytes())
    (folder / "fuzzydedup.db").write_bytes(data)
    folder.chmod(0o555)
    try:
        search = run_command("search", "walnut sofa", "-c", "products", preexec_fn=obey_permissions)
        others = [
            run_command(*words.split(), preexec_fn=obey_permissions)
            for words in ("check", "dedup -c customers --merged", "review -c customers --list")
        ]
    finally:
        folder.chmod(0o755)
    assert [other.stderr for other in others if other.returncode] == []
    assert (search.returncode, search.stderr) == (0, "1 match.\n")
    assert (folder / "fuzzydedup.db").read_bytes() == data


def test_a_deleted_records_id_is_not_given_again(store):
    assert store["products"].add([{"name": "Oak Desk"}]).ids == ["5"]


@pytest.mark.parametrize("retrain", [False, True])
def test_the_next_dedup_keeps_its_ids_and_obeys_its_decisions(store, recorded, retrain):
    clusters = filter(None, recorded["customers"]["clusters"])
    before = {member: id for id, *members in clusters for member in members}
    after = cluster_ids(store["customers"].dedup(retrain=retrain))
    assert after.keys() == before.keys()
    # A better model may move a few rows.
    assert sum(after[id] == before[id] for id in after) >= 0.97 * len(after)
    decisions = recorded["customers"]["decisions"]
    assert [after[left] == after[right] for left, right, _ in decisions] == [True, False]


def test_a_record_is_matched(store):
    id, record = next(store["customers"].items())
    assert id in [found.id for found in store["customers"].match(record) if found.confidence > 0.5]
