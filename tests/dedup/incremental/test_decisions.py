import csv
import random
from collections import Counter
from itertools import islice
from statistics import mean

import pytest

import fuzzydedup as fd
from fuzzydedup.api.collection import stored
from fuzzydedup.api.duplicates import incremental_run
from fuzzydedup.api.duplicates.review import doubtful_pairs
from tests.clustered import cluster_ids, confidences, customers, f1, person, stranger


def test_unlike_rows_stay_joined_in_every_kind_of_run_until_that_is_withdrawn(known):
    known.add([person("a"), stranger("b")])
    known.decide("a", "b", same=True)
    found = known.dedup()
    assert [(m.id, m.confidence) for m in found[-1].members] == [("a", 1), ("b", 1)]
    known.add([person("c"), stranger("b") | {"phone": ""}], update=True)
    for options in ({}, {"retrain": True}, {"threshold": 0.999}):
        found = cluster_ids(known.dedup(**options))
        assert found["a"] == found["b"]
    known.decide("a", "b", same=None)
    found = cluster_ids(known.dedup(threshold=0.999))
    assert found["c"] == found["a"] != found["b"]


def test_equal_rows_stay_apart_and_no_third_row_joins_them(known):
    known.add([person("a"), person("b", first_name="OTTOLINE")])
    known.decide("a", "b", same=False)
    sure = confidences(known.dedup())
    assert min(sure["a"], sure["b"]) > 0.99
    known.add([person("c"), person("d", phone="")])
    for retrain in (False, True):
        found = cluster_ids(known.dedup(retrain=retrain))
        assert found["a"] != found["b"]
        assert {found["c"], found["d"]} <= {found["a"], found["b"]}
    known.decide("b", "a", same=None)
    found = cluster_ids(known.dedup())
    assert len({found[id] for id in "abcd"}) == 1


def test_a_decision_holds_through_a_deleted_row_and_for_one_that_comes_back(known):
    known.add([person("a"), stranger("b"), person("c")])
    known.decide("a", "1", same=True)
    known.decide("1", "b", same=True)
    known.decide("1", "c", same=False)
    known.dedup()
    known.delete(["1", "b"])
    found = cluster_ids(known.dedup())
    assert found["a"] != found["c"]
    known.add([stranger("b")])
    found = cluster_ids(known.dedup())
    assert found["a"] == found["b"]


def test_random_decisions_hold_through_random_changes(known):
    rng = random.Random(0)
    rows = customers(600)[0][:6]
    ids = [f"x{n}" for n in range(14)]
    side = {id: rng.randrange(4) for id in ids}
    known.add([rng.choice(rows) | {"id": id} for id in ids])
    for step in range(12):
        if step % 3 == 0:
            for left, right in (rng.sample(ids, 2) for _ in range(4)):
                known.decide(left, right, same=side[left] == side[right])
        known.add([rng.choice(rows) | {"id": id} for id in rng.sample(ids, 3)], update=True)
        found = cluster_ids(known.dedup())
        assert all((found[a] == found[b]) == same for a, b, same in known.decisions())


@pytest.mark.parametrize("same", [True, False])
def test_answers_move_the_confidence_of_other_pairs_of_their_kind(known, same):
    rows = [row for row in customers(600)[0] if row["last_name"] and row["first_name"]][:40]
    kept = ("first_name", "last_name") if same else ("first_name", "last_name", "state")
    known.add([{"id": f"x{row['id']}"} | {name: row[name] for name in kept} for row in rows])
    known.dedup()
    pairs = [(row["id"], f"x{row['id']}") for row in rows]

    def total():
        return mean(known.explain(*pair).total for pair in pairs[30:])

    before = total()
    for pair in pairs[:30]:
        known.decide(*pair, same=same)
    known.dedup()
    assert (total() - before) * (1 if same else -1) > 0.1
    for pair in pairs[:30]:
        known.decide(*pair, same=None)
    known.dedup()
    assert total() == before


def test_doubts_come_most_doubtful_first_and_do_not_repeat_a_question(store):
    rows, _ = customers(3000)
    collection = store.ingest(rows[:2900], collection="customers")
    collection.dedup(fields=["first_name", "last_name", "city"])
    collection.add(rows[2900:])
    gone = next(doubtful_pairs(stored(collection))).left_id
    collection.delete(gone)
    found = cluster_ids(collection.dedup(fields=["first_name", "last_name", "city"]))
    pairs = list(islice(doubtful_pairs(stored(collection)), 50))
    doubt = [abs(pair.confidence - 0.5) for pair in pairs]
    assert len(pairs) == 50
    assert doubt == pytest.approx(sorted(doubt), abs=1e-3)
    asked = Counter(frozenset((found[left], found[right])) for left, right, _ in pairs)
    assert all(count <= (3 if len(clusters) == 1 else 1) for clusters, count in asked.items())


SETS = ("chicago", "restaurants", "census", "fake_1000", "cora", "rldata10000", "dblp_acm")


@pytest.mark.shared
def test_fifty_true_answers_raise_the_mean_f1_and_the_model_adds_to_that(
    shared, tmp_path, monkeypatch
):
    before, bound, taught = [], [], []
    for name in SETS:
        with (shared / "dedup" / name / "truth.csv").open(newline="") as file:
            truth = dict(csv.reader(file))
        with fd.Store(tmp_path / f"{name}.db") as store:
            collection = store.ingest(shared / "dedup" / name / "records.csv")
            before.append(f1(cluster_ids(collection.dedup()), truth))
            for left, right, _ in islice(doubtful_pairs(stored(collection)), 50):
                collection.decide(left, right, same=truth[left] == truth[right])
            taught.append(f1(cluster_ids(collection.dedup()), truth))
            with monkeypatch.context() as patch:
                patch.setattr(incremental_run, "correct", lambda model, *_: model)
                bound.append(f1(cluster_ids(collection.dedup(retrain=True)), truth))
    assert mean(taught) > mean(bound) > mean(before) + 0.005
    assert all(after > start - 0.01 for start, after in zip(before, taught, strict=True))


def test_explain_tells_of_the_decisions_on_a_pair(known, cli):
    known.decide("1", "2", same=True)
    known.decide("2", "3", same=False)

    def told(*ids):
        return " ".join(cli("explain", *ids).stderr.split())

    assert '"1" is the same as "2". The next dedup keeps them together' in told("1", "2")
    assert '"2", and "2" differs from "3". Every dedup keeps them apart' in told("1", "3")
    assert "decided" not in told("1", "4") + told("1", "1")


def test_an_empty_export_imports_quietly(known, cli):
    cli("review", "--export", "none.csv")
    told = cli("review", "--import", "none.csv").stderr
    assert told.strip() == "none.csv holds no decisions, so nothing changed."


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda known: known.decide("1", "2", same="no"), "True, False or None"),
        (lambda known: known.cluster("one"), "whole number"),
        (lambda known: known.dedup(threshold="0.5"), "must be a number"),
        (lambda known: known.dedup(workers="2"), "whole number"),
        (lambda known: known.dedup(ignore=[3]), "by their names"),
        (lambda known: known.match({"last_name": "Lee"}, limit="3"), "whole number"),
    ],
)
def test_an_argument_of_the_wrong_type_is_refused(known, call, said):
    with pytest.raises(fd.UsageError, match=said):
        call(known)
    assert known.decisions() == []


def test_a_cluster_id_may_be_text(known):
    assert known.cluster("1") == known.cluster(1)
