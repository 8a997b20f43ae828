"""A collection of names alone, which is judged by whole rows, in every kind of run."""

import pytest

from sample_data import make_companies
from tests.clustered import cluster_ids, confidences, f1

LISTED = [
    {"id": "a", "name": "Quillfeather Therapeutics, Inc."},
    {"id": "b", "name": "Quillfeather Therapeutics Inc. Ordinary Shares"},
]


@pytest.fixture(scope="module")
def firms():
    return [{"id": row[0], "name": row[1]} for row in make_companies(2500, seed=4)[0]]


@pytest.fixture
def named(store, firms):
    shares = [{"id": f"s{f['id']}", "name": f"{f['name']} Ordinary Shares"} for f in firms[:300]]
    collection = store.ingest(firms[:600] + shares + LISTED, collection="firms")
    collection.dedup()
    return collection


def test_small_runs_agree_with_a_full_run(store, firms, stages):
    collection = store.ingest(firms[:2400], collection="firms")
    collection.dedup()
    for start in range(2400, 2500, 25):
        collection.add(firms[start : start + 25])
        collection.delete([firms[start - 2000]["id"]])
        found = collection.dedup(progress=stages)
    assert "Learning" not in stages
    assert f1(cluster_ids(found), cluster_ids(collection.dedup(retrain=True))) >= 0.99


def test_explain_gives_the_confidence_of_the_run_and_tells_of_the_words(named):
    found = named.explain("a", "b")
    assert found.same_cluster
    assert found.confidence == pytest.approx(confidences(named.dedup())["a"], abs=0.02)
    told = {item.column: item for item in found.evidence}
    assert told["(words in common)"].left == "Quillfeather Therapeutics Inc"
    assert told["(words left over)"][1:3] == ("", "Ordinary Shares")
    assert told["(other rows)"].agreement == "no other row comes close to either"
    assert found.prior + sum(item.bits for item in found.evidence) == pytest.approx(found.total)


def test_match_finds_a_name_with_words_added(named, cli):
    best = named.match({"name": "Quillfeather Therapeutics Accounts Payable"})[0]
    assert best.id in ("a", "b")
    assert best.confidence > 0.5
    assert not [
        found for found in named.match({"name": "Zzyzx Quarrying"}) if found.confidence > 0.5
    ]
    shown = cli("match", "name=Quillfeather Therapeutics Accounts", "--format", "table").stdout
    assert "(words left over)" in shown


def test_decisions_bind_and_teach(named):
    before = named.dedup()
    pairs = [cluster for cluster in before if cluster.size == 2]
    pairs.sort(key=lambda cluster: cluster.members[0].confidence)
    for cluster in pairs[:12]:
        named.decide(*(member.id for member in cluster.members), same=False)
    after = named.dedup()
    assert all(len({cluster_ids(after)[m.id] for m in c.members}) == 2 for c in pairs[:12])
    ids = [member.id for member in pairs[12].members]
    assert named.explain(*ids).confidence < pairs[12].members[0].confidence - 0.01
