"""The page's changes to whole clusters."""

import pytest


@pytest.fixture
def edit(client, people):
    def run(action, *ids):
        people.dedup()
        answer = client.post(f"/page/{people.name}/edit", json={"action": action, "ids": ids})
        assert answer.status_code == 200, answer.text
        return answer.json()

    return run


def clusters(people):
    return [[member.id for member in cluster.members] for cluster in people.dedup()]


def test_those_joined_through_a_record_stay_joined_when_it_is_taken_out(people, edit):
    for other in "234":
        people.decide("1", other, same=True)
    edit("take-out", "1")
    assert clusters(people) == [["2", "3", "4"]]


def test_joining_overrules_an_earlier_decision_and_undoing_brings_it_back(client, people, edit):
    people.decide("1", "2", same=True)
    people.decide("2", "3", same=False)
    before = people.decisions()
    undo = edit("join", "1", "3")
    assert clusters(people) == [["1", "2", "3"]]
    client.post(f"{people.url}/decisions", json=undo)
    assert sorted(people.decisions()) == sorted(before)


def test_an_accepted_cluster_outlasts_a_higher_threshold(client, store, samples):
    customers = store.ingest(samples / "customers.csv", collection="accepted")
    doubtful = min(
        customers.dedup(), key=lambda cluster: min(m.confidence for m in cluster.members)
    )
    ids = [member.id for member in doubtful.members]

    def stands():
        return any([m.id for m in c.members] == ids for c in customers.dedup(threshold=0.999))

    assert not stands()
    customers.dedup()
    client.post("/page/accepted/edit", json={"action": "accept", "ids": ids[:1]})
    assert stands()
    del store["accepted"]
