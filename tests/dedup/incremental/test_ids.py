import pytest

import fuzzydedup as fd
from tests.clustered import cluster_ids, person, stranger


def members(collection, cluster_id):
    return [member.id for member in collection.cluster(cluster_id).members]


@pytest.fixture(params=[False, True], ids=["incremental", "retrained"])
def run(known, request):
    return lambda: cluster_ids(known.dedup(retrain=request.param))


def test_a_cluster_keeps_its_id_through_new_rows_updates_and_deletes(known, run):
    known.add([person("a")])
    id = run()["a"]
    known.add([person("b", phone="")])
    assert run()["b"] == id
    known.delete("a")
    known.add([person("b", city="Ixworth")], update=True)
    assert run()["b"] == id
    assert members(known, id) == ["b"]


def test_on_a_merge_the_older_id_survives_and_the_other_leads_to_it(known, run, cli):
    known.add([person("a")])
    older = run()["a"]
    known.add([stranger("b"), stranger("c")])
    newer = run()["b"]
    known.add([person("b"), person("c")], update=True)
    assert run()["c"] == older < newer
    assert known.cluster(newer).cluster_id == older
    assert members(known, newer) == ["a", "b", "c"]
    assert f"merged into cluster {older}" in cli("dedup", "--cluster", newer).stderr


def test_on_a_split_the_larger_part_keeps_the_id(known, run):
    known.add([person("a"), person("b"), person("c")])
    before = run()
    known.add([stranger("a")], update=True)
    after = run()
    assert after["b"] == after["c"] == before["a"]
    assert after["a"] > max(before.values())


def test_an_id_is_never_given_to_others(known, run):
    known.add([person("a")])
    id = run()["a"]
    known.delete("a")
    run()
    known.add([stranger("a")])
    assert run()["a"] > id
    with pytest.raises(fd.NotFoundError, match="retired"):
        known.cluster(id)


def test_a_record_that_returns_gets_its_cluster_back(known, run):
    known.add([person("a")])
    id = run()["a"]
    known.delete("a")
    run()
    known.add([person("a")])
    assert (run()["a"], members(known, id)) == (id, ["a"])


@pytest.mark.parametrize("larger", ["older", "newer"])
def test_undoing_a_join_gives_each_cluster_its_id_back(known, run, larger):
    known.add([person(id) for id in ("abc" if larger == "older" else "a")])
    run()
    known.add([stranger(id) for id in "xy"])
    before = run()
    known.decide("a", "x", same=True)
    known.decide("x", "y", same=True)
    assert run()["y"] == before["a"]
    known.decide("a", "x", same=None)
    assert run() == before
    assert members(known, before["x"]) == ["x", "y"]


def test_an_emptied_collection_retires_its_ids(known, run):
    before = run()
    known.delete(list(known))
    assert run() == {}
    known.add([person("a"), stranger("b")])
    assert min(run().values()) > max(before.values())
    with pytest.raises(fd.NotFoundError, match="retired"):
        known.cluster(1)
